"""The step `cluster` against FastJet."""

import fastjet
import numpy as np
import pytest

ALGORITHMS = {"anti_kt": fastjet.antikt_algorithm, "kt": fastjet.kt_algorithm, "cambridge": fastjet.cambridge_algorithm}
SHOWN = 8


def particles(random, count):
    """Rows of eta, phi, pT and mass: a few sprays, one of them across phi = 0, over soft particles everywhere."""
    axes = np.array([[0.3, 0.0], *random.uniform([-3, 0], [3, 2 * np.pi], (4, 2))])
    in_spray = random.random(count) < 0.5
    sprays = axes[random.integers(5, size=count)] + random.normal(0, 0.25, (count, 2))
    eta, phi = np.where(in_spray[:, None], sprays, random.uniform([-9, 0], [9, 2 * np.pi], (count, 2))).T
    pt = 0.1 + random.exponential(np.where(in_spray, 6, 0.7))
    return np.column_stack([eta, phi % (2 * np.pi), pt, random.choice([0, 0.14, 0.94, 5], count)]).tolist()


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    random = np.random.default_rng(802_1189)
    events = [particles(random, count) for count in [1, 2, 3, 5, 12, 40, 40, 150, 600, 2500]]
    path = tmp_path_factory.mktemp("particles") / "particles.lhco"
    with open(path, "w") as file:
        for number, event in enumerate(events, 1):
            file.write(f"0 {number} 0\n")
            file.writelines(f"{i} 4 {' '.join(map(repr, row))} 0 0 0 0 0\n" for i, row in enumerate(event, 1))
            file.write(f"{len(event) + 1} 6 0 0 0 0 0 0 0 0 0\n")
    return path, events


def pseudojet(eta, phi, pt, mass):
    return fastjet.PseudoJet(pt * np.cos(phi), pt * np.sin(phi), pt * np.sinh(eta), np.hypot(pt * np.cosh(eta), mass))


@pytest.mark.parametrize(
    ("algorithm", "radius", "more", "jets_of"),
    [
        *((name, radius, "", lambda s: s.inclusive_jets()) for name in ALGORITHMS for radius in (0.05, 0.4, 2.5)),
        ("anti_kt", 1.0, "min_pt: 20", lambda s: s.inclusive_jets(20)),
        ("kt", 0.6, "count: 3", lambda s: s.exclusive_jets_up_to(3)),
        ("kt", 1.0, "d_cut: 100", lambda s: s.exclusive_jets(100.0)),
        ("cambridge", 1000, "count: 4", lambda s: s.exclusive_jets_up_to(4)),
        ("cambridge", 1.0, "d_cut: 0.25", lambda s: s.exclusive_jets(0.25)),
    ],
)
def test_the_jets_are_those_of_fastjet(select, write, sample, algorithm, radius, more, jets_of):
    path, events = sample
    card = f"objects:\n  found: {{from: jets, cluster: {{algorithm: {algorithm}, radius: {radius}, {more}}}}}\n"
    card += "values:\n  n: count(found)\n  total: sum(found.pt)\n"
    card += "".join(f"  pt_{i}: found[{i}].pt\n  size_{i}: found[{i}].constituents\n" for i in range(SHOWN))
    rows = select(write("card.yaml", card), path)["values"]
    definition = fastjet.JetDefinition(ALGORITHMS[algorithm], radius)
    for row, event in zip(rows, events, strict=True):
        sequence = fastjet._swig.ClusterSequence([pseudojet(*particle) for particle in event], definition)
        jets = sorted(jets_of(sequence), key=lambda jet: -jet.pt())
        assert float(row["n"]) == len(jets)
        assert float(row["total"]) == pytest.approx(sum(jet.pt() for jet in jets), rel=1e-9)
        for i, jet in enumerate(jets[:SHOWN]):
            assert float(row[f"pt_{i}"]) == pytest.approx(jet.pt(), rel=1e-9)
            assert float(row[f"size_{i}"]) == len(jet.constituents())


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("radius: 0", "above 0"),
        ("radius: 0.4, count: 2", "anti-kt has no exclusive jets"),
        ("algorithm: kt, radius: 0.4, count: 2, d_cut: 9", "either a count or a d_cut"),
        ("algorithm: cambridge, radius: 0.4, d_cut: 9", "below 1"),
    ],
)
def test_settings_without_a_meaning_are_refused(cutflow, write, settings, message):
    card = write("card.yaml", f"objects:\n  found: {{from: jets, cluster: {{{settings}}}}}\ncuts: [count(found) > 0]\n")
    assert message in cutflow("check", card, status=1).stderr
