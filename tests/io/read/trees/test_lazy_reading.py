"""The ROOT reader unpacks a branch only when a card comes to use it. That must change no result."""

import awkward as ak
import numpy as np
import pytest
from tree_tools import FILES, nanoaod, write_tree

CARDS = [
    "objects:\n  jets: {where: [pt > 40, abs_eta < 1.5]}",
    "objects:\n  jets: {where: [pt < 40, abs_eta > 1]}",
    "objects:\n  jets: {pt: [60, 40], abs_eta: [1.5, 0.5]}",
    "objects:\n  jets: {where: pt != 40}",
    "objects:\n  jets: {abs_eta: {max: 1.5, mode: 1}}",
    "objects:\n  jets: {leading: 1, where: abs_eta < 1}",
    "objects:\n  muons: {where: pt > 40, rejects_become_jets: true}",
    "objects:\n  all: {leading: 2}",
]


@pytest.mark.parametrize("objects", CARDS)
def test_a_card_finds_the_same_objects_as_in_the_converted_file(cutflow, select, write, tmp_path, objects):
    card = write("card.yaml", objects + "\noutput: [count(jets), sum(jets.pt)]\n")
    cutflow("convert", FILES / "delphes.root", tmp_path / "events.lhco")
    direct, converted = (
        [list(row.values())[1:] for row in select(card, events)["values"]]
        for events in (FILES / "delphes.root", tmp_path / "events.lhco")
    )
    assert direct == converted and direct


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    """A file, and its jets and muons, hardest first, in the events that have one muon and two jets or more."""
    branches = nanoaod()
    kept = (ak.num(branches["Muon"]) == 1) & (ak.num(branches["Jet"]) >= 2)
    lists = (ak.values_astype(branches[name][kept], "f8") for name in ("Jet", "Muon"))
    jets, muons = (each[ak.argsort(each.pt, ascending=False)] for each in lists)
    return write_tree(tmp_path_factory.mktemp("tree") / "nano.root", branches, baskets=3), jets, muons


def energy(objects):
    return np.hypot(objects.pt * np.cosh(objects.eta), objects.mass)


def total_mass(objects):
    directions = np.cos(objects.phi), np.sin(objects.phi), np.sinh(objects.eta)
    return np.sqrt(ak.sum(energy(objects), axis=1) ** 2 - sum(ak.sum(objects.pt * d, axis=1) ** 2 for d in directions))


USES = {
    "jets[0].pt": ("", lambda jets, muons: jets.pt[:, 0]),
    "jets[1].mass": ("", lambda jets, muons: jets.mass[:, 1]),
    "sum(muons.mass)": ("", lambda jets, muons: muons.mass[:, 0]),
    "leptons[0].energy": ("", lambda jets, muons: energy(muons)[:, 0]),
    "scalar_sum(jets, massive=1)": ("", lambda jets, muons: ak.sum(np.hypot(jets.pt, jets.mass), axis=1)),
    "count(heavy)": ("heavy: {from: jets, where: mass > 4}", lambda jets, muons: ak.sum(jets.mass > 4, axis=1)),
    "invariant_mass(two)": ("two: {from: jets, leading: 2}", lambda jets, muons: total_mass(jets[:, :2])),
    "invariant_mass(both)": (
        "both: {from: [jets, leptons]}",
        lambda jets, muons: total_mass(ak.concatenate([jets[muons.fields[:4]], muons[muons.fields[:4]]], axis=1)),
    ),
    "leptons[0].charge": ("", lambda jets, muons: muons.charge[:, 0]),
    "count(plus)": ("plus: {from: leptons, charge: 1}", lambda jets, muons: ak.sum(muons.charge > 0, axis=1)),
    "sum(all.mass)": ("", lambda jets, muons: ak.sum(jets.mass, axis=1) + muons.mass[:, 0]),
}


@pytest.mark.parametrize("value", USES)
def test_masses_charges_and_jets_are_there_when_a_card_comes_to_use_them(select, write, tree, value):
    (path, jets, muons), (objects, expected) = tree, USES[value]
    card = f"objects:\n  {objects}\ncuts: [count(muons) == 1, count(jets) >= 2]\noutput:\n  - {value}\n"
    found = [float(list(row.values())[-2]) for row in select(write("card.yaml", card), path)["values"]]
    assert found == pytest.approx(expected(jets, muons).to_list(), rel=1e-9) and len(found) > 500


def test_pairs_of_opposite_sign_get_their_charges(select, write, tree):
    charges = nanoaod()["Muon"].charge
    expected = ak.sum((ak.num(charges) == 2) & (ak.sum(charges, axis=1) == 0))
    card = "objects:\n  pairs: {from: muons, dileptons: [-1, 0]}\ncuts: [count(muons) == 2, count(pairs) == 1]"
    assert select(write("card.yaml", card), tree[0])["counts"]["main"][-1] == expected > 100


@pytest.mark.parametrize("spoilt", [False, True])
def test_a_tie_goes_to_the_heavier_object_though_the_card_uses_no_mass(select, write, tmp_path, spoilt):
    def one(eta, mass, **more):
        return {"pt": 50.0, "eta": eta, "phi": 0.0, "mass": mass, **more}

    # In each event the heaviest has the highest eta, which would otherwise put it last.
    jets = [[one(0.0, 1.0) | {"pt": -1.0}]] * spoilt + [[one(-1.0, 5.0), one(1.0, 20.0)], [one(2.0, 9.0)], []]
    muons = [[]] * spoilt + [[], [one(-2.0, 0.1, charge=1)], [one(-0.5, 0.1, charge=1)]]
    taus = [[]] * spoilt + [[], [], [one(0.5, 1.0, charge=1)]]
    met = {"MET_pt": [1.0] * len(jets), "MET_phi": [0.0] * len(jets)}
    path = write_tree(tmp_path / "ties.root", {"Jet": jets, "Muon": muons, "Tau": taus} | met)
    card = write("card.yaml", "objects:\n  both: {from: [jets, leptons]}\noutput:\n  - both[0].eta\n")
    values = select(card, path, "--skip-bad-events")["values"]
    assert [float(list(row.values())[-2]) for row in values] == [1, 2, 0.5]
