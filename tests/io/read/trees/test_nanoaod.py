"""NanoAOD files, against what uproot reads."""

import awkward as ak
import numpy as np
import pytest
import uproot
from tree_tools import (
    BTAG,
    ELECTRON,
    ETA,
    EXTRA,
    JET,
    MASS,
    MET,
    MUON,
    PHI,
    PHOTON,
    PT,
    TAU,
    TRACKS,
    column,
    converted,
    nanoaod,
    write,
    write_tree,
)


def check_objects(events, path, met):
    tree = uproot.open(path)["Events"]
    assert [event["number"] for event in events] == tree["event"].array().tolist()
    assert [event["weight"] for event in events] == tree["genWeight"].array().tolist()
    for kind, name in {PHOTON: "Photon", ELECTRON: "Electron", MUON: "Muon", TAU: "Tau", JET: "Jet"}.items():
        for place, member in {PT: "pt", ETA: "eta", PHI: "phi", MASS: "mass", TRACKS: "charge"}.items():
            if f"{name}_{member}" in tree:
                values = tree[f"{name}_{member}"].array()
                assert column(events, kind, place) == (np.maximum(values, 0) if place == MASS else values).tolist()
    assert column(events, MET, PT) == tree[f"{met}_pt"].array()[:, None].tolist()
    assert column(events, MET, PHI) == tree[f"{met}_phi"].array()[:, None].tolist()


@pytest.mark.parametrize(
    ("name", "met", "options"),
    [("dy", "MET", []), ("dy", "PuppiMET", ["--collection", "met=PuppiMET"]), ("tt_v15", "PuppiMET", [])],
)
def test_real_files(cutflow, shared, name, met, options):
    path = shared / "data" / "root" / f"nanoaod_{name}.root"
    events = converted(cutflow, path, "--btag", "Jet_btagDeepFlavB", *options)
    check_objects(events, path, met)
    assert column(events, JET, BTAG) == uproot.open(path)["Events/Jet_btagDeepFlavB"].array().tolist()


@pytest.mark.parametrize("compression", [None, uproot.ZLIB(1), uproot.LZMA(1), uproot.LZ4(1), uproot.ZSTD(1)])
def test_baskets_that_do_not_match_batches(cutflow, tmp_path, compression):
    path = write_tree(tmp_path / "nano.root", nanoaod(), baskets=7, compression=compression)
    check_objects(converted(cutflow, path), path, "MET")


def test_a_working_point_makes_a_tag(cutflow, tmp_path):
    branches = nanoaod(50)
    path = write_tree(tmp_path / "nano.root", branches)
    events = converted(cutflow, path, "--btag", "Jet_btagDeepFlavB:0.75")
    assert column(events, JET, BTAG) == (branches["Jet"].btagDeepFlavB >= 0.75).tolist()
    assert "no b-tag is chosen" in cutflow("convert", path, "-").stderr
    assert "'Jet_btagDeepFlavB'" in cutflow("convert", path, "-", "--btag", "1", status=1).stderr


def test_a_mapping_adds_to_nanoaod(cutflow, tmp_path):
    branches = nanoaod(50)
    path = write_tree(tmp_path / "nano.root", branches)
    text = "extends: NanoAOD\nweight: [genWeight, MET_pt]\nmuons: {only: {Muon_tightId: 1}, extras: [Muon_eta]}\n"
    events = converted(cutflow, path, "--mapping", write(tmp_path / "more.yaml", text))
    assert column(events, MUON, EXTRA) == branches["Muon"].eta[branches["Muon"].tightId].tolist()
    assert column(events, JET, PT) == branches["Jet"].pt.tolist()
    assert [event["weight"] for event in events] == (branches["genWeight"].astype("f8") * branches["MET_pt"]).tolist()


def test_generator_weights_are_no_cross_section(cutflow, tmp_path):
    path = write_tree(tmp_path / "nano.root", nanoaod(50))
    cutflow("convert", path, tmp_path / "copy.lhco")
    for file in [path, tmp_path / "copy.lhco"]:
        assert "Cross section: unknown" in cutflow("inspect", file).stdout


def test_the_tree_is_found_by_content(cutflow, tmp_path):
    path = write_tree(tmp_path / "events.dat", {"run": [1]}, "Runs")
    write_tree(path, nanoaod(20), "skim/kept")
    assert len(converted(cutflow, path)) == 20
    write_tree(path, nanoaod(30), "other")
    assert "--tree; its trees are 'Runs', 'other', 'skim/kept'" in cutflow("inspect", path, status=1).stderr
    assert len(converted(cutflow, path, "--tree", "other")) == 30


def test_met_without_its_direction_is_still_a_number(cutflow, select, tmp_path):
    write_tree(tmp_path / "trimmed.root", {"MET_pt": [10.0, 70.0]})
    (tmp_path / "card.yaml").write_text("cuts: [MET.pt > 50]")
    error = cutflow("run", tmp_path / "card.yaml", tmp_path / "trimmed.root", status=1).stderr
    assert "has MET_pt and no MET_phi. For that number alone, write MET_pt" in error
    (tmp_path / "card.yaml").write_text("cuts: [MET_pt > 50]")
    assert select(tmp_path / "card.yaml", tmp_path / "trimmed.root")["counts"]["main"] == [2, 1]


def test_events_without_objects(cutflow, tmp_path):
    branches = nanoaod(20)
    path = write_tree(tmp_path / "nano.root", branches | {name: branches[name][:, :0] for name in ["Jet", "Muon"]})
    assert [ak.ravel(event["rows"])[0] for event in converted(cutflow, path)] == [MET] * 20
