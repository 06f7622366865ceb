"""What a later run needs of a skim's source, although the card that made the skim did not."""

import json

import awkward as ak
import numpy as np
import pytest
import uproot
from skim_tools import figures, make_events, read, same, write_events


@pytest.fixture(scope="module")
def events():
    made = make_events(200)
    made["Jet", "score"] = abs(made.Jet.phi) / 3
    return made


def last_count(done, region=-1):
    return json.loads(done.stdout)["samples"][0]["regions"][region]["steps"][-1]["events"]


def test_a_sum_of_weights_that_the_skim_was_made_without_is_not_passed_over(cutflow, write, events, tmp_path):
    source = write_events(tmp_path / "source.root", ak.with_field(events, 1e6, "SumW"))
    card = write("card.yaml", "cuts: [met > 50]\nskim: {keep: '*'}")
    mapping = "--mapping", write("mapping.yaml", "extends: NanoAOD\nsum_of_weights: SumW")
    skim, scaled = tmp_path / "skim.parquet", ("--xsec=1pb", "--lumi=1/fb", "--format=json")
    passed = ak.sum(ak.values_astype(events.genWeight[events.MET_pt > 50], "f8"))

    cutflow("run", card, source, "--skim", skim)
    assert "When it was made, 'SumW' was not used" in cutflow("run", card, skim, *scaled).stderr
    assert "not made with the sum of weights 'SumW'" in cutflow("run", card, skim, *mapping, status=1).stderr

    cutflow("run", card, source, *mapping, "--skim", skim)
    done = cutflow("run", card, skim, *mapping, *scaled)
    assert figures(done)["value"] == same(1000 * passed / 1e6) and "warning" not in done.stderr


def test_two_skims_of_the_same_data_are_noticed(cutflow, write, events, tmp_path):
    source, card = write_events(tmp_path / "source.root", events), write("card.yaml", "cuts: [met > 50]")
    skims = tmp_path / "new.parquet", tmp_path / "old.parquet"
    cutflow("run", card, source, "--kind=data", "--skim", skims[0])
    assert "warning" not in cutflow("run", card, skims[0], "--kind=data").stderr
    skims[1].write_bytes(skims[0].read_bytes())
    for shard in "12":
        cutflow("run", card, *skims, "--kind=data", f"--shard={shard}/2", "-o", tmp_path / f"{shard}.cfr")
    assert f"skims were made from {source}" in cutflow("merge", tmp_path / "1.cfr", tmp_path / "2.cfr").stderr


def test_keys_and_the_counters_of_padded_arrays_are_kept(cutflow, write, tmp_path):
    used = np.array([0, 3, 1, 4, 2, 3], "i4")
    columns = {"runNumber": np.full(6, 7), "key": np.array([1, 2, 3, 4, 5, 5]), "x": np.arange(6.0), "jet_n": used}
    columns |= {f"jet_{member}": np.ones((6, 4)) for member in ("pt", "eta", "phi", "m")}
    with uproot.recreate(tmp_path / "padded.root") as file:
        types = {name: np.dtype((column.dtype, column.shape[1:])) for name, column in columns.items()}
        file.mktree("mini", types).extend(columns)
    listing = "samples: {data: {kind: data, files: FILES, unique_by: [key]}}"
    card = write("card.yaml", "cuts: [x > 0]\nskim: {also: [jet_pt, jet_eta, jet_phi, jet_m]}")
    whole, skimmed = (write(f"{name}.yaml", listing.replace("FILES", name)) for name in ("padded.root", "s.parquet"))
    cutflow("run", card, "--samples", whole, "--skim", tmp_path / "s.parquet")
    assert read(tmp_path / "s.parquet").runNumber.tolist() == [7] * 4
    tighter = write("tighter.yaml", "cuts: [x > 0, count(jet) >= 3]")
    assert last_count(cutflow("run", tighter, "--samples", skimmed, "--format=json")) == 2


def test_the_tau_tag_goes_with_the_jets_of_delphes(cutflow, write, examples, tmp_path):
    source = examples / "atlas_stop" / "stop_500_200.root"
    card = write("card.yaml", "cuts: [met > 0]\nskim: {also: [Jet.PT, Jet.Eta, Jet.Phi, Jet.Mass]}")
    cutflow("run", card, source, "--skim", tmp_path / "skim.parquet")
    with uproot.open(source) as file:
        tags = file["Delphes"]["Jet.TauTag"].array()
    expected = ak.sum(ak.sum(tags == 0, axis=1) >= 5)
    assert expected < ak.sum(ak.num(tags) >= 5)
    tighter = write("tighter.yaml", "cuts: [count(jets) >= 5]")
    assert last_count(cutflow("run", tighter, tmp_path / "skim.parquet", "--format=json")) == expected


def test_a_blind_skim_knows_the_working_point_that_has_hidden_its_events(cutflow, write, events, tmp_path):
    source, skim = write_events(tmp_path / "source.root", events), tmp_path / "skim.parquet"
    card = write(
        "card.yaml",
        """
        objects: {b: {from: jets, where: btag > 0}}
        regions: {sr: {cuts: [count(b) >= 1], blind: true}, cr: [count(b) == 0]}
        """,
    )
    cutflow("run", card, source, "--kind=data", "--btag=Jet_score:0.3", "--skim", skim)

    def control_region(working_point):
        done = cutflow("run", card, skim, f"--btag=Jet_score:{working_point}", "--format=json")
        return json.loads(done.stdout)["samples"][0]["regions"][-1]

    unchanged = control_region(0.3)
    assert "overlaps_blind" not in unchanged
    assert unchanged["steps"][-1]["events"] == ak.sum(ak.all(events.Jet.score < 0.3, axis=1))
    assert control_region(0.8)["overlaps_blind"]


def test_a_category_keeps_its_share_of_the_cross_section(cutflow, write, events, tmp_path):
    write_events(tmp_path / "source.root", events)
    regions = "regions: {sr: {cuts: [met > 80], observed: 10, background: 10 +- 2}}"
    card = write("card.yaml", f"luminosity: 1/fb\ncuts: [met > 50]\n{regions}")
    listing = "samples: {signal: {kind: signal, files: FILES, cross_section: 1 pb, split: {high: CUT, low: rest}}}"

    def stated_pb(files, cut, *options):
        samples = write("list.yaml", listing.replace("FILES", files).replace("CUT", cut))
        limits = json.loads(cutflow("run", card, "--samples", samples, "--format=json", *options).stdout)["limits"]
        return next(row["cross_section_pb"] for row in limits if row["signal"] == "high")

    weights = ak.values_astype(events.genWeight, "f8")
    share = ak.sum(weights[events.MET_pt > 60]) / ak.sum(weights)
    assert stated_pb("source.root", "met > 60", "--skim", tmp_path / "skim.parquet") == same(share)
    assert stated_pb("skim.parquet", "met > 60") == same(share)
    assert stated_pb("skim.parquet", "met > 70") is None


@pytest.mark.parametrize("kind", [["--kind=data"], []])
def test_skims_of_different_data_under_one_path_are_no_repeats(cutflow, write, tmp_path, kind):
    card = write("card.yaml", "cuts: [met > 50]")
    for seed, folder in enumerate([tmp_path / "a", tmp_path / "b"]):
        folder.mkdir()
        write_events(folder / "data.root", make_events(20, seed))
        cutflow("run", card, "data.root", *kind, "--skim=s.parquet", cwd=folder)
    assert "warning" not in cutflow("run", card, "a/s.parquet", "b/s.parquet", "--kind=data", cwd=tmp_path).stderr
    cutflow("run", card, "data.root", "--kind=data", "--skim=again.parquet", cwd=tmp_path / "a")
    again = cutflow("run", card, "a/s.parquet", "a/again.parquet", "--kind=data", cwd=tmp_path)
    assert "skims were made from data.root" in again.stderr


def test_a_blind_skim_knows_the_correction_that_has_hidden_its_events(cutflow, write, events, tmp_path):
    source, skim = write_events(tmp_path / "source.root", events), tmp_path / "skim.parquet"
    card = write(
        "card.yaml",
        """
        corrections: [limit.json]
        regions: {sr: {cuts: [met > correction("limit")], blind: true}, cr: [met <= correction("limit")]}
        """,
    )

    def control_region(file, limit, *options):
        entry = {"name": "limit", "version": 1, "inputs": [], "output": {"name": "x", "type": "real"}, "data": limit}
        write("limit.json", json.dumps({"schema_version": 2, "corrections": [entry]}))
        done = cutflow("run", card, file, "--kind=data", "--format=json", *options)
        return json.loads(done.stdout)["samples"][0]["regions"][-1]

    control_region(source, 50.0, "--skim", skim)
    unchanged = control_region(skim, 50.0)
    assert "overlaps_blind" not in unchanged and unchanged["steps"][-1]["events"] == ak.sum(events.MET_pt <= 50)
    assert control_region(skim, 90.0)["overlaps_blind"]
