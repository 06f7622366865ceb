"""The statistics that other recasting tools have, against numpy and scipy on random events."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import least_squares

CARD = """
objects:
  bjets: {from: jets, where: btag > 0}
values:
  one: mt(leptons[0], met)
  several: mt(jets, met)
  contra: mct(a=jets, b=leptons)
  flat: aplanarity(jets, leptons)
  top: {topness: {leptons: leptons, jets: bjets, other_jets: jets, met: met}}
  modified: {modified_topness: {leptons: leptons, jets: bjets, met: met, w_mass: 81}}
"""


def momentum(eta, phi, pt, mass):
    return np.array([np.hypot(pt * np.cosh(eta), mass), pt * np.cos(phi), pt * np.sin(phi), pt * np.sinh(eta)])


def mass2(*momenta):
    e, x, y, z = map(sum, zip(*momenta, strict=True))
    return e * e - x * x - y * y - z * z


@pytest.fixture(scope="module")
def events(cutflow, tmp_path_factory):
    """Each has a lepton, four jets of which one or two are tagged, a missing momentum, and the card's values."""
    random, folder, text, made = np.random.default_rng(1212_4495), tmp_path_factory.mktemp("recast"), "", []
    for number in range(6):
        pts = [25 + random.exponential(60), *sorted(25 + random.exponential(90, 4), reverse=True), 60 + 90 * number]
        masses = [0, *random.uniform(3, 15, 4), 0]
        rows = np.column_stack([[*random.normal(0, 1, 5), 0], random.uniform(0, 6.28, 6), pts, masses]).tolist()
        tags = [0, 0, 1, 0, number % 2, 0]
        text += f"0 {number + 1} 0\n"
        for i, (kind, row, tag) in enumerate(zip([1, 4, 4, 4, 4, 6], rows, tags, strict=True), 1):
            text += f"{i} {kind} {' '.join(map(repr, row))} 1 {tag} 0 0 0\n"
        lepton, *jets, met = (momentum(*row) for row in rows)
        made.append((lepton, jets, [i for i in range(4) if tags[i + 1]], met))
    (folder / "events.lhco").write_text(text)
    (folder / "card.yaml").write_text(CARD)
    cutflow("run", "card.yaml", "events.lhco", "--values", "values.csv", cwd=folder)
    values = np.genfromtxt(folder / "values.csv", delimiter=",", names=True)
    return list(zip(made, values, strict=True))


def test_mt_mct_and_aplanarity(events):
    for (lepton, jets, _, met), values in events:
        for name, p in [("one", lepton), ("several", sum(jets))]:
            angle = np.arctan2(p[2], p[1]) - np.arctan2(met[2], met[1])
            assert values[name] == pytest.approx(
                np.sqrt(2 * np.hypot(*p[1:3]) * met[0] * (1 - np.cos(angle))), rel=1e-9
            )
        energies = sum(np.sqrt(p[0] ** 2 - p[3] ** 2) for p in (jets[0], lepton))
        assert values["contra"] == pytest.approx(np.sqrt(energies**2 - sum((jets[0] - lepton)[1:3] ** 2)), rel=1e-9)
        tensor = sum(np.outer(p[1:], p[1:]) for p in [lepton, *jets])
        assert values["flat"] == pytest.approx(1.5 * np.linalg.eigvalsh(tensor)[0] / np.trace(tensor), rel=1e-9)


def fitted_topness(lepton, near, far, met, w_mass, starts):
    """The paper's S in the components of the momenta, from random starts. Without `near`, the modified one."""

    lepton, far, met, near = lepton.tolist(), far.tolist(), met.tolist(), None if near is None else near.tolist()

    def terms(unknowns):
        x, y, z, w_z = unknowns.tolist()
        neutrino, lost = [math.hypot(x, y, z), x, y, z], [met[1] - x, met[2] - y, w_z]
        w = [math.hypot(w_mass, *lost), *lost]
        two = [(w_mass**2 - mass2(lepton, neutrino)) / 5**2, (172**2 - mass2(far, w)) / 15**2]
        if near is None:
            return [*two, 0, 0]
        top = lepton, neutrino, near
        return [*two, (172**2 - mass2(*top)) / 15**2, (4 * 172**2 - mass2(*top, far, w)) / 1000**2]

    points = np.random.default_rng(1).normal(0, 1, (starts, 4)) * [100, 100, 400, 400]
    least = min(2 * least_squares(terms, x, method="lm", max_nfev=300).cost for x in points)
    return np.log(max(least, np.exp(-20)))


def test_topness_is_the_least_that_scipy_finds(events):
    for (lepton, jets, tagged, met), values in events:
        pairs = [tagged] if len(tagged) == 2 else [(1, 0), (1, 2)]
        orders = [order for pair in pairs for order in itertools.permutations(pair)]
        least = min(fitted_topness(lepton, jets[near], jets[far], met, 80.4, 10) for near, far in orders)
        assert least - 1e-4 < values["top"] < least + 1e-6


def test_modified_topness_is_the_least_that_scipy_finds(events):
    for (lepton, jets, tagged, met), values in events:
        least = min(fitted_topness(lepton, None, jets[far], met, 81, 4) for far in tagged)
        assert least - 1e-4 < values["modified"] < least + 1e-6
    assert {values["modified"] > 0 for _, values in events} == {False, True}
