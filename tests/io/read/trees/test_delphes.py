"""Delphes files, against Delphes' own root2lhco and against what uproot reads."""

import re

import awkward as ak
import numpy as np
import pytest
import uproot
from tree_tools import (
    BTAG,
    ELECTRON,
    ETA,
    FILES,
    HAD_EM,
    JET,
    MASS,
    MET,
    MUON,
    PHI,
    PHOTON,
    PT,
    TAU,
    TRACKS,
    TYPE,
    column,
    converted,
    parse_lhco,
    write_tree,
)

OURS = FILES / "delphes.root"


def check_objects(events, path, jets="Jet"):
    tree = uproot.open(path)["Delphes"]
    assert [event["number"] for event in events] == ak.ravel(tree["Event.Number"].array()).tolist()
    is_tau = tree[f"{jets}.TauTag"].array() != 0
    for kind, name in {PHOTON: "Photon", ELECTRON: "Electron", MUON: "Muon", TAU: jets, JET: jets}.items():
        places = {PT: "PT", ETA: "Eta", PHI: "Phi"}
        places |= {} if kind == MUON else {HAD_EM: "EhadOverEem"}
        places |= {MASS: "Mass"} if name == jets else {}
        places |= {BTAG: "BTag"} if kind == JET else {} if kind == PHOTON else {TRACKS: "Charge"}
        for place, member in places.items():
            values = tree[f"{name}.{member}"].array()
            values = values[is_tau == (kind == TAU)] if name == jets else values
            assert column(events, kind, place) == (np.maximum(values, 0) if place == MASS else values).tolist()
    assert column(events, MET, PT) == tree["MissingET.MET"].array().tolist()
    assert column(events, MET, PHI) == tree["MissingET.Phi"].array().tolist()


def test_conversion_gives_the_digits_of_root2lhco(cutflow, shared):
    folder = shared / "data" / "root"
    ours, theirs = (
        converted(cutflow, folder / "delphes_pair.root"),
        parse_lhco((folder / "delphes_pair.lhco").read_text()),
    )
    assert len(theirs) == 10

    def printed(event):
        rows = [
            [*row[:TRACKS], np.sign(row[TRACKS]), *row[BTAG:]] if row[TYPE] == TAU else row for row in event["rows"]
        ]
        return event["number"], [list(map(round, row, [0, 3, 3, 2, 2, 1, 1, 2, 1, 1])) for row in rows]

    assert list(map(printed, ours)) == list(map(printed, theirs))


@pytest.mark.parametrize("name", ["all_objects", "pair"])
def test_real_files(cutflow, shared, name):
    path = shared / "data" / "root" / f"delphes_{name}.root"
    check_objects(converted(cutflow, path), path)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("all_objects", "Events: 100 Objects: 4 photons, 9 electrons, 8 muons, 10 taus, 348 jets"),
        ("two_cycles", "Events: 10 "),
        ("jets_only", "Events: 10 "),
        ("no_events", "Events: 0 Objects: none"),
    ],
)
def test_inspection_gives_the_counts_of_the_sources(cutflow, shared, name, words):
    report = cutflow("inspect", shared / "data" / "root" / f"delphes_{name}.root").stdout
    assert f"Format: ROOT, Delphes {words}" in " ".join(report.split())


def test_objects_and_weights(cutflow):
    events = converted(cutflow, OURS)
    check_objects(events, OURS)
    assert [event["weight"] for event in events] == [2.5] * 4 + [-2.5] + [2.5] * 7
    assert set(ak.ravel(column(events, MUON, MASS))) == {0.11}


def test_taus_follow_renamed_jets(cutflow):
    check_objects(converted(cutflow, OURS, "--collection", "jets=KTjet"), OURS, "KTjet")


def test_track_counts_and_muon_isolation(cutflow):
    tree, events = uproot.open(OURS)["Delphes"], converted(cutflow, OURS)

    def near(centres, others):
        eta, phi = (
            tree[f"{centres}.{x}"].array()[:, :, None] - tree[f"{others}.{x}"].array()[:, None] for x in ["Eta", "Phi"]
        )
        return np.hypot(eta, (phi + np.pi) % (2 * np.pi) - np.pi) < 0.5

    tracks = ak.sum(near("Jet", "Track"), axis=2)[tree["Jet.TauTag"].array() == 0]
    assert column(events, JET, TRACKS) == tracks.tolist() and ak.sum(tracks) > 5
    pt = ak.sum(near("Muon", "Track") * tree["Track.PT"].array()[:, None], axis=2)
    ratio = ak.sum(near("Muon", "Tower") * tree["Tower.ET"].array()[:, None], axis=2) / tree["Muon.PT"].array()
    expected = ak.ravel(np.rint(pt) + ak.where(ratio < 1, ratio, 0.99)).tolist()
    assert ak.ravel(column(events, MUON, HAD_EM)).tolist() == pytest.approx(expected, rel=1e-6) and max(expected) > 1


@pytest.mark.parametrize("bit", [0, 1, 2])
def test_a_bit_of_the_tag(cutflow, bit):
    tree = uproot.open(OURS)["Delphes"]
    masks = tree["Jet.BTag"].array()[tree["Jet.TauTag"].array() == 0]
    assert column(converted(cutflow, OURS, "--btag", bit), JET, BTAG) == (masks >> bit & 1).tolist()


def cross_section_of(cutflow, path):
    return re.search("Cross section: +(.*)", cutflow("inspect", path).stdout)[1]


def test_the_cross_section_survives_conversion(cutflow, tmp_path):
    assert cross_section_of(cutflow, OURS) == "2.08333 pb, from the mean of the weights"  # 2.5 * (11 - 1) / 12
    assert cross_section_of(cutflow, FILES / "delphes_cross_section.root").startswith("40 +- 5 pb")
    cutflow("convert", OURS, tmp_path / "copy.lhco.gz")
    assert cross_section_of(cutflow, tmp_path / "copy.lhco.gz").startswith("2.08333 pb")


def test_a_cross_section_that_delphes_left_unset_is_passed_over(cutflow, shared):
    path = shared / "data" / "root" / "delphes_two_cycles.root"
    mean = ak.mean(uproot.open(path)["Delphes/Event.Weight"].array())
    assert cross_section_of(cutflow, path) == f"{mean:.6g} pb, from the mean of the weights"


def test_weights_of_one_give_no_cross_section(cutflow, tmp_path):
    branches = {
        "MissingET_size": [1, 1],
        "MissingET.MET": [5.0, 6],
        "MissingET.Phi": [0.0, 1],
        "Event.Weight": [1.0, 1],
    }
    assert cross_section_of(cutflow, write_tree(tmp_path / "plain.root", branches)) == "unknown"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--collection", "jets=KTJet"], "there is no collection 'KTJet'; the file has Electron, Jet, KTjet"),
        (["--collection", "KTjet"], "--collection takes KIND=NAME"),
        (["--collection", "jets=Jet", "--collection", "jets=KTjet"], "names the jets twice"),
        (["--btag", "32"], "a bit from 0 to 31"),
        (["--btag", "Jet.PT:high"], "BRANCH:MIN"),
        (["--btag", "Jet.Btag"], "has no branch 'Jet.Btag'. Did you mean 'Jet.BTag'?"),
        (["--btag", "Jet.Tau:1"], "values, but 'Jet.Tau' has"),
        (["--tree", "Events"], "has no tree 'Events'; its tree is 'Delphes'"),
    ],
)
def test_wrong_options(cutflow, options, words):
    assert words in cutflow("inspect", OURS, *options, status=1).stderr
