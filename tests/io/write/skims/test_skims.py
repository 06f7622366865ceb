"""What a ROOT or Parquet skim holds, and what a card gives on it."""

import json

import awkward as ak
import numpy as np
import pyarrow.parquet
import pytest
import uproot
from skim_tools import CARD, figures, good_jets, make_events, passes, read, same, write_events

SCALED = "--xsec=5pb", "--lumi=10/fb", "--format=json"
AS_RECORDED = SCALED[1:]


@pytest.fixture(scope="module")
def events():
    return make_events(9000)


@pytest.fixture(scope="module")
def source(events, tmp_path_factory):
    return write_events(tmp_path_factory.mktemp("source") / "events.root", events)


@pytest.mark.threads
@pytest.mark.parametrize("name", ["skim.root", "skim.parquet"])
def test_a_skim_has_the_typed_columns_and_gives_the_same_errors(cutflow, write, events, source, tmp_path, name):
    added = "{ht: ht, Good: good, Good_share: good.pt / ht, third: 'good[2]', n: count(good), big: ht > 300, id: event}"
    card = write(
        "card.yaml", CARD + f"skim: {{also: [Jet, HLT_*, PV_xyz], drop: Good_stamp, add: {added}, region: sr}}"
    )
    first = cutflow("run", card, source, *SCALED, "--threads=3", "--skim", tmp_path / name)
    chosen = passes(events, -1, 200) | passes(events, 0, 200) | passes(events, 1, 200)
    kept, skim = events[chosen], read(tmp_path / name)
    good = good_jets(kept)
    ht = ak.sum(good.pt, axis=1)
    expected = {column: kept[column] for column in events.fields if column != "Jet"}
    expected |= {f"Jet_{member}": kept.Jet[member] for member in kept.Jet.fields}
    expected |= {f"Good_{member}": good[member] for member in ("pt", "jetId", "isTight")}
    expected |= {"id": kept.event, "big": ht > 300, "n": ak.values_astype(ak.num(good), "i4")}
    expected |= {"skim_nominal": ak.Array(passes(events, 0, 200)[chosen])}
    for column, values in expected.items():
        assert ak.array_equal(skim[column], values, same_content_types=False), column
    assert 0 < ak.sum(skim.skim_nominal) < len(skim) and "Good_stamp" not in skim.fields
    assert ak.almost_equal(skim.Good_share, good.pt / ht) and ak.all(skim.nGood == skim.n)
    assert np.array_equal(skim.third_pt, ak.fill_none(ak.pad_none(good.pt, 3)[:, 2], np.nan), equal_nan=True)
    assert "Good_halfPt" in skim.fields

    again = cutflow("run", card, tmp_path / name, *AS_RECORDED)
    weights = ak.to_numpy(events.genWeight).astype("f8")
    factors = 1 + ak.to_numpy(events.MET_pt).astype("f8") / 1000
    assert figures(again)["value"] == same(5e4 * (weights * factors)[passes(events, 0, 200)].sum() / weights.sum())
    assert figures(again) == same(figures(first)) and figures(again)["syst_up"] > 0
    assert "warning" not in again.stderr


def test_a_skim_of_a_skim_stays_right_and_other_weights_are_noticed(cutflow, write, source, tmp_path):
    loose, tight = write("loose.yaml", CARD), write("tight.yaml", CARD + "skim: {region: sr, compression: lz4}")
    first = cutflow("run", loose, source, *SCALED, "--skim", tmp_path / "a.parquet")
    cutflow("run", tight, tmp_path / "a.parquet", "--skim", tmp_path / "b.parquet")
    again = cutflow("run", tight, tmp_path / "b.parquet", *AS_RECORDED)
    assert figures(again) == same(figures(first))
    assert "HLT_IsoMu24" not in read(tmp_path / "b.parquet").fields

    changed = write("changed.yaml", CARD.replace("met / 500", "met / 400"))
    assert (
        "no usable sums over all generated events for shape" in cutflow("run", changed, tmp_path / "b.parquet").stderr
    )
    assert (
        "has its sums for the weight genWeight" in cutflow("run", tight, tmp_path / "b.parquet", "--weight=run").stderr
    )


def test_random_numbers_are_the_same_without_event_numbers(cutflow, write, events, tmp_path):
    source = write_events(tmp_path / "events.root", events[["genWeight", "Jet"]][:500])
    card = write(
        "card.yaml", "objects: {good: {from: jets, where: pt * (1 + gauss() / 3) > 50}}\ncuts: [count(good) > 1]"
    )
    first = cutflow("run", card, source, *SCALED, "--skim", tmp_path / "skim.root")
    again = cutflow("run", card, tmp_path / "skim.root", *AS_RECORDED)
    assert figures(again) == same(figures(first))
    assert figures(again)["events"] == len(read(tmp_path / "skim.root"))


@pytest.mark.parametrize(
    "source", ["tests/io/read/root/files/delphes_cross_section.root", "cards/examples/samples/stop.lhco.gz"]
)
def test_the_cross_section_of_delphes_and_lhco_is_carried(cutflow, write, examples, tmp_path, source):
    card = write("card.yaml", "cuts: [count(jets) >= 2, 'jets[0].pt > 60']")
    first = cutflow("run", card, examples.parents[1] / source, *AS_RECORDED, "--skim", tmp_path / "skim.parquet")
    assert figures(cutflow("run", card, tmp_path / "skim.parquet", *AS_RECORDED)) == same(figures(first))


def test_a_source_that_is_a_skim_keeps_its_runs(cutflow, write, events, tmp_path):
    source = write_events(tmp_path / "events.root", events[:300])
    with uproot.update(source) as file:
        file.mktree("Runs", {"genEventCount": "i8", "genEventSumw": "f8"}).extend(
            {"genEventCount": [5000], "genEventSumw": [4e5]}
        )
    card = write("card.yaml", "cuts: [met > 60]\nskim: {compression: zlib 6}")
    cutflow("run", card, source, "--skim", tmp_path / "skim.root")
    passed = ak.to_numpy(events.genWeight[:300][events.MET_pt[:300] > 60]).astype("f8").sum()
    assert figures(cutflow("run", card, tmp_path / "skim.root", *SCALED))["value"] == same(5e4 * passed / 4e5)
    with uproot.open(tmp_path / "skim.root") as file:
        assert file["SkimMetadata/sum_of_weights"].array().tolist() == [4e5]
        assert file.file.compression == uproot.ZLIB(6)


def join_as_hadd_does(paths, joined):
    with uproot.recreate(joined) as file:
        for tree, names in {"Events": ["MET_pt", "genWeight"], "SkimMetadata": ["json", "sum_of_weights"]}.items():
            columns = uproot.concatenate(dict.fromkeys(paths, tree), names, how=dict)
            file.mktree(tree, {name: column.type.content for name, column in columns.items()}).extend(columns)
    return joined


def test_joined_skims_add_up_unless_their_regions_differ(cutflow, write, events, tmp_path):
    regions = "regions: {low: [MET_pt < 30], sr: [MET_pt > 60]}\n"
    for name, part, region in [("a", events[:200], "sr"), ("b", events[200:500], "sr"), ("c", events[200:500], "low")]:
        card = write("card.yaml", regions + f"skim: {{region: {region}}}")
        source = write_events(tmp_path / f"source_{name}.root", part)
        cutflow("run", card, source, "--skim", tmp_path / f"{name}.root")
    card = write("card.yaml", "regions: {sr: [MET_pt > 60]}")

    alike = join_as_hadd_does([tmp_path / "a.root", tmp_path / "b.root"], tmp_path / "alike.root")
    weights = ak.to_numpy(events.genWeight[:500]).astype("f8")
    share = weights[events.MET_pt[:500] > 60].sum() / weights.sum()
    assert figures(cutflow("run", card, alike, *SCALED))["value"] == same(5e4 * share)

    mixed = join_as_hadd_does([tmp_path / "c.root", tmp_path / "a.root"], tmp_path / "mixed.root")
    assert "made for different regions" in cutflow("run", card, mixed, *SCALED, status=1).stderr


def test_blind_events_are_in_neither_the_skim_nor_its_metadata(cutflow, write, events, tmp_path):
    card = write("card.yaml", "cuts: [met > 20]\nregions: {sr: {cuts: [met > 100], blind: true}}")
    source = write_events(
        tmp_path / "data.root", events[["run", "luminosityBlock", "event", "MET_pt", "Jet", "MET_phi"]]
    )
    cutflow("run", card, source, "--kind=data", "--skim", tmp_path / "skim.parquet")
    visible = events[(events.MET_pt > 20) & (events.MET_pt <= 100)]
    assert ak.array_equal(read(tmp_path / "skim.parquet").event, visible.event)
    stored = json.loads(pyarrow.parquet.read_metadata(tmp_path / "skim.parquet").metadata[b"cutflow.skim"])
    assert stored["sum_of_weights"] is None and "origins" not in stored
    assert (
        "lacks the events of the blind" in cutflow("run", card, tmp_path / "skim.parquet", "--unblind", status=1).stderr
    )
