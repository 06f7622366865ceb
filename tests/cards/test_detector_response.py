"""The shipped detectors give the efficiencies and resolutions of their sources, on events with objects far apart.

The expected figures are written here once more, for the pT and the eta of each object.
"""

import math
import subprocess

import numpy as np
import pandas as pd
import pytest
from cards.showered import decayed, hepmc, spray, stable, tau

EVENTS = 3000
SIGMAS = 4
# Each object has an azimuth of its own, by which the card finds it again.
PLACES = {"e": 0.3, "mu": 1.0, "gamma": 1.7, "tau1": 2.4, "tau3": 3.1, "b": 3.8, "c": 4.5, "light": 5.2, "thin": 5.9}
PT = {"e": 42, "mu": 75, "gamma": 27, "tau1": 80, "tau3": 80, "b": 120, "c": 120, "light": 300, "thin": 120}
ETA = {"e": 0.5, "mu": -1.8, "gamma": 1.0, "tau1": 0.2, "tau3": -0.7, "b": 0.4, "c": -0.4, "light": 1.1, "thin": -1}
LISTS = {"e": "electrons", "mu": "muons", "gamma": "photons", "tau1": "taus", "tau3": "taus"}


def one_of_each():
    at = {name: (PT[name], ETA[name], PLACES[name]) for name in PLACES}
    seen = [stable(11, *at["e"]), stable(-13, *at["mu"]), stable(22, *at["gamma"]), tau(*at["tau1"])]
    seen += [tau(*at["tau3"], prongs=3), decayed(511, *spray(*at["b"])), decayed(421, *spray(*at["c"]))]
    return [*seen, *spray(*at["light"]), *spray(*at["thin"], charged=1)]


def norm(*terms):
    return math.hypot(*terms)


def energy(name):
    return PT[name] * math.cosh(ETA[name])


ATLAS = {
    "e": 0.97 * 0.930,
    "e.medium": 0.97 * 0.882,
    "e.tight": 0.97 * 0.782,
    "e.isolated": 0.97 * 0.930 * 0.997,
    "e.isolated_tight": 0.97 * 0.930 * 0.925,
    "mu": 0.989,
    "mu.medium": 0.975,
    "mu.tight": 0.940,
    "gamma": 0.86,
    "gamma.isolated": 0.86 * 0.758,
    "gamma.isolated_tight": 0.86 * 0.751,
    "tau1": 0.60,
    "tau1.medium": 0.55,
    "tau1.tight": 0.45,
    "tau3": 0.50,
    "tau3.medium": 0.40,
    "tau3.tight": 0.30,
    "b.btag_85": 0.80 ** (math.log(0.85) / math.log(0.77)),
    "b.btag_77": 0.80,
    "b.btag_70": 0.80 ** (math.log(0.70) / math.log(0.77)),
    "b.btag_60": 0.80 ** (math.log(0.60) / math.log(0.77)),
    "c.btag_85": 1 / 3,
    "c.btag_77": 1 / 5,
    "c.btag_70": 1 / 12,
    "light.btag_85": 1 / 33,
    "light.btag_77": 1 / 110,
    "fake": 1 / 30,
}
CMS = {
    "e": 0.95 * 0.95,
    "e.loose": 0.95 * 0.90,
    "e.medium": 0.95 * 0.80,
    "e.tight": 0.95 * 0.70,
    "mu": 0.98,
    "mu.medium": 0.98 * 0.975,
    "mu.tight": 0.98 * 0.95,
    "gamma": 0.95,
    "tau1": 0.6,
    "tau1.tight": 0.46,
    "tau3": 0.6,
    "b.btag_loose": 0.885,
    "b.btag_medium": 0.748,
    "b.btag_tight": 0.581,
    "c.btag_loose": 0.430,
    "c.btag_medium": 0.131,
    "c.btag_tight": 0.0269,
    "thin.btag_loose": 0.129,
    "thin.btag_medium": 0.0143,
    "fake": 0.01,
}
EFFICIENCIES = {"atlas_run2": ATLAS, "cms_run2": CMS}
RESOLUTIONS = {
    "atlas_run2": {
        "e": norm(0.0017, 0.101 / math.sqrt(energy("e"))),
        "gamma": norm(0.0017, 0.101 / math.sqrt(energy("gamma"))),
        "mu": 1.25 * math.sqrt(2) * (0.015 + 0.01 * (75 - 50) / 50),
        "tau1": norm(4.7 / 80, 0.86 / math.sqrt(80), 0.026),
        "b": norm(4.7 / 120, 0.86 / math.sqrt(120), 0.026),
        "light": norm(5.1 / 300, 0.90 / math.sqrt(300), 0.028),
    },
    "cms_run2": {
        "e": (1 + 0.64 * 0.5**2) * norm(0.008 * energy("e"), 0.11 * math.sqrt(energy("e")), 0.4) / energy("e"),
        "gamma": 1.64 * norm(0.008 * energy("gamma"), 0.11 * math.sqrt(energy("gamma")), 0.4) / energy("gamma"),
        "mu": norm(0.025, 0.00035 * 75),
        "tau1": 0.1,
        "b": 0.09,
        "light": 0.06,
    },
}
NESTED = {
    "atlas_run2": [
        "e.tight e.medium e",
        "mu.tight mu.medium mu",
        "tau1.tight tau1.medium",
        "b.btag_60 b.btag_70 b.btag_77 b.btag_85",
    ],
    "cms_run2": ["e.tight e.medium e.loose e", "mu.tight mu.medium mu", "b.btag_tight b.btag_medium b.btag_loose"],
}


def card_for(detector):
    def found(name, source):
        return f"(o for o in {source} if abs(o.phi - {PLACES[name]}) < 0.1)[0]"

    values = {f"the_{name}": found(name, LISTS.get(name, "Jet")) for name in PLACES}
    values |= {f"pt_{name}": f"the_{name}.pt" for name in PLACES}
    values |= {key.replace(".", "_"): f"the_{key}" for key in EFFICIENCIES[detector] if "." in key}
    values["fake"] = f"defined({found('thin', 'taus')}.pt)"
    # An electron or a photon that is lost is a jet, so only a lost muon is in none of these lists.
    values["rest"] = "met + sum(electrons) + sum(muons) + sum(photons) + sum(Jet)"
    values |= {"rest_x": "rest.px", "rest_y": "rest.py", "n_tracks": "count(Track)"}
    return "parameters: {detector.jet_min_pt: 0}\nvalues:\n" + "".join(
        f"  {name}: {formula}\n" for name, formula in values.items()
    )


@pytest.fixture(scope="module")
def events(tmp_path_factory):
    path = tmp_path_factory.mktemp("response") / "events.hepmc"
    path.write_text(hepmc([one_of_each()] * EVENTS))
    return path


@pytest.fixture(scope="module", params=EFFICIENCIES)
def seen(request, program, events):
    detector = request.param
    card, values = events.with_name(f"{detector}.yaml"), events.with_name(f"{detector}.csv")
    card.write_text(card_for(detector))
    subprocess.run([program, "run", card, events, "--detector", detector, "--values", values], check=True)
    return detector, pd.read_csv(values)


def passes(table, key):
    return table[f"pt_{key}"].notna() if key in PLACES else table[key.replace(".", "_")] == 1


def test_efficiencies_and_mistags(seen):
    detector, table = seen
    for key, expected in EFFICIENCIES[detector].items():
        error = math.sqrt(expected * (1 - expected) / EVENTS)
        assert passes(table, key).mean() == pytest.approx(expected, abs=SIGMAS * error), key
    # In the barrel: an electron, the taus' four pions and the jets' sixteen. Beyond it: the muon.
    assert table["n_tracks"].mean() == pytest.approx(21 * 0.95 + 0.99, abs=SIGMAS * math.sqrt(21 * 0.05 / EVENTS))


def test_resolutions(seen):
    detector, table = seen
    for name, expected in RESOLUTIONS[detector].items():
        pulls = (table[f"pt_{name}"].dropna() / PT[name] - 1) / expected
        assert pulls.mean() == pytest.approx(0, abs=SIGMAS / math.sqrt(len(pulls))), name
        assert pulls.std() == pytest.approx(1, abs=SIGMAS / math.sqrt(2 * len(pulls))), name


def test_a_tighter_point_is_a_subset_of_a_looser_one(seen):
    detector, table = seen
    for chain in map(str.split, NESTED[detector]):
        for tighter, looser in zip(chain, chain[1:], strict=False):
            assert not (passes(table, tighter) & ~passes(table, looser)).any(), tighter


def test_objects_are_measured_independently(seen):
    _, table = seen
    columns = {name: table[f"pt_{name}"] for name in ("e", "mu", "b", "light")}
    columns |= {"tagged": table.filter(like="b_btag").sum(axis=1), "found": passes(table, "tau1")}
    correlations = pd.DataFrame(columns).corr().to_numpy() - np.eye(len(columns))
    assert np.abs(correlations).max() < SIGMAS / math.sqrt(0.8 * EVENTS)


def test_the_missing_momentum_follows_the_smearing(seen):
    """So what is left of it, with every object added, is the soft term alone. Here no particle is soft."""
    detector, table = seen
    expected, whole = {"atlas_run2": 8.9, "cms_run2": 2.0}[detector], table[passes(table, "mu")]
    for component in (whole["rest_x"], whole["rest_y"]):
        assert component.mean() == pytest.approx(0, abs=SIGMAS * expected / math.sqrt(len(whole)))
        assert component.std() == pytest.approx(expected, rel=SIGMAS / math.sqrt(2 * len(whole)))
    assert abs(whole["rest_x"].corr(whole["rest_y"])) < SIGMAS / math.sqrt(len(whole))


@pytest.mark.parametrize("collision", [(0, 0, 0), (0.5, -1, 30)])
def test_the_impact_parameter_is_measured_from_the_collision(select, write, collision):
    """The muon flies along y and starts 0.09 mm beside the collision. Its track has 0.0115 mm, and the beam 0.01 mm."""
    x, y, z = collision
    displaced = decayed(15, stable(13, 50, 0, math.pi / 2), stable(-14, 5, 0, 1), stable(16, 5, 0, 1))
    displaced.decay_vertex = (x - 0.09, y + 2, z)
    events = write("events.hepmc", hepmc([[stable(11, 40, 0.5, 0.3), displaced, *spray(50, 1, 4)]] * 400, collision))
    card = write("card.yaml", "values:\n  e: electrons[0].d0_significance\n  mu: muons[0].d0_significance\n")
    table = pd.DataFrame(select(card, events, "--detector", "atlas_run2")["values"])
    for name, expected in {"e": 0, "mu": 0.09 / norm(0.0115, 0.01)}.items():
        found = pd.to_numeric(table[name], errors="coerce").dropna()
        assert found.mean() == pytest.approx(expected, abs=SIGMAS / math.sqrt(len(found))), name
        assert found.std() == pytest.approx(1, abs=SIGMAS / math.sqrt(2 * len(found))), name


def test_the_truth_is_what_the_generator_wrote(select, write):
    event = [
        stable(11, 40, 0.5, 0.3),
        stable(22, 10, 0.5, 0.3),  # It dresses the electron.
        decayed(15, stable(13, 25, -1, 1.0), stable(-14, 5, -1, 1.0), stable(16, 5, -1, 1.0)),
        stable(22, 30, 1, 1.7),
        tau(60, 0.2, 2.4, prongs=3),
        decayed(511, stable(-13, 20, 0.4, 3.8), *spray(80, 0.4, 3.8)),  # This muon is part of the jet.
        stable(22, 15, 1.1, 5.2),  # So is this photon.
        *spray(200, 1.1, 5.2),
        stable(1000022, 70, 0, 2.4),
    ]
    expected = {
        "count(electrons) + count(muons) + count(photons) + count(taus)": 4,
        "electrons[0].pt": 50,
        "electrons[0].charge": -1,
        "muons[0].pt": 25,
        "photons[0].pt": 30,
        "taus[0].pt": 60,
        "taus[0].tracks * taus[0].charge": -3,
        "taus[0].flavour": 3,
        "count(jets)": 2,
        "count(Jet)": 3,
        "jets[0].pt": 215,
        "jets[1].pt": 100,
        "jets[0].btag + 2 * jets[1].btag": 2,
        "jets[1].tracks": 6,
        "FatJet[0].pt": 215,
        "sum(Track.charge)": -1 - 1 - 1 + 2 + 1,
        "met.px": 10 * math.cos(1.0) + 100 * math.cos(2.4),
        "met.py": 10 * math.sin(1.0) + 100 * math.sin(2.4),
    }
    card = "values:\n" + "".join(f"  v{i}: {formula}\n" for i, formula in enumerate(expected))
    (row,) = select(write("card.yaml", card), write("event.hepmc", hepmc([event])), "--detector", "truth")["values"]
    assert {formula: float(row[f"v{i}"]) for i, formula in enumerate(expected)} == pytest.approx(expected)
