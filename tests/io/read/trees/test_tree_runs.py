"""Cards run on ROOT files: what is read, what is missing, threads and shards."""

import awkward as ak
import numpy as np
import pytest
import uproot
from tree_tools import FILES, counts_of, nanoaod, sample_of, write, write_tree

DELPHES = FILES / "delphes.root"
TAG = ["--btag", "Jet_btagDeepFlavB:0.5"]
SELECTION = """
objects:
  bjets: {from: jets, where: [pt > 30, btag > 0]}
cuts: [met > 20, count(bjets) >= 1, count(muons) >= 1]
"""


@pytest.fixture(scope="module")
def nano(tmp_path_factory):
    return write_tree(tmp_path_factory.mktemp("nano") / "nano.root", nanoaod(), baskets=7, compression=uproot.ZLIB(1))


@pytest.fixture
def card(tmp_path):
    return lambda text, name="card.yaml": write(tmp_path / name, text)


def cut_on(kind, condition):
    return f"objects:\n  chosen: {{from: {kind}, where: {condition}}}\ncuts: [count(chosen) > 0]"


@pytest.mark.threads
@pytest.mark.parametrize("threads", [1, 4])
def test_a_weighted_cut_flow(cutflow, nano, card, threads):
    tree = nanoaod()
    tagged = ak.any((tree["Jet"].pt > 30) & (tree["Jet"].btagDeepFlavB >= 0.5), axis=1)
    passes = np.logical_and.accumulate([np.ones(3000), tree["MET_pt"] > 20, tagged, ak.num(tree["Muon"]) > 0])
    steps = sample_of(cutflow, card(SELECTION), nano, *TAG, "--threads", threads)["regions"][0]["steps"]
    assert [step["events"] for step in steps] == passes.sum(axis=1).tolist()
    assert [step["sum_w"] for step in steps] == pytest.approx(passes @ tree["genWeight"].astype("f8"), rel=1e-12)


def test_the_same_card_on_a_file_and_on_its_conversion(cutflow, card, tmp_path):
    cutflow("convert", DELPHES, tmp_path / "copy.lhco")
    text = """
objects:
  muons: {where: isolation_pt < 8}
  jets: {where: [tracks > 0, em_fraction < 0.9]}
cuts: [visible_met > 30, count(muons) > 0, count(jets) > 0]
"""
    counts = counts_of(cutflow, card(text), DELPHES)
    assert counts == counts_of(cutflow, card(text), tmp_path / "copy.lhco") and 0 < counts[-1] < counts[-2]


@pytest.mark.parametrize("shards", [2, 7, 15])
def test_shards_split_a_file(cutflow, card, shards):
    parts = [counts_of(cutflow, card(SELECTION), DELPHES, "--shard", f"{k + 1}/{shards}") for k in range(shards)]
    assert np.sum(parts, axis=0).tolist() == counts_of(cutflow, card(SELECTION), DELPHES)
    assert np.ptp(parts, axis=0)[0] <= 1


@pytest.mark.parametrize("name", ["delphes.root", "delphes_cross_section.root", "nano"])
def test_merged_shards_give_the_whole_run(cutflow, nano, card, tmp_path, name):
    command = ["run", card(SELECTION), *([nano, *TAG] if name == "nano" else [FILES / name]), "--format", "json"]
    parts = [write(tmp_path / f"{k}.json", cutflow(*command, "--shard", f"{k}/3").stdout) for k in [1, 2, 3]]
    assert cutflow("merge", *parts, "--format", "json").stdout == cutflow(*command).stdout


def test_a_shard_takes_no_generator_weights_for_a_cross_section(cutflow, nano, card):
    assert sample_of(cutflow, card(SELECTION), nano, *TAG, "--shard", "2/3")["cross_section_pb"] is None


def test_only_the_branches_of_the_card_are_read(cutflow, nano, card, tmp_path):
    content = bytearray(nano.read_bytes())
    for name in ["Muon_pt", "Jet_btagDeepFlavB", "MET_pt", "event"]:
        start = uproot.open(nano)["Events"][name].basket_key(3).fSeekKey
        content[start : start + 200] = bytes(200)
    damaged = tmp_path / "damaged.root"
    damaged.write_bytes(content)
    expected = [3000, ak.sum(ak.num(nanoaod()["Jet"]) > 2)]
    assert counts_of(cutflow, card("cuts: [count(jets) > 2]"), damaged, *TAG) == expected
    done = cutflow("run", card(SELECTION), damaged, *TAG, status=1)
    assert "the file is damaged" in done.stderr and done.stdout == ""


def test_values_of_the_event_and_of_objects(cutflow, nano, card):
    tree = nanoaod()
    assert counts_of(cutflow, card('cuts: [file_value("HLT_IsoMu24") > 0]'), nano)[1] == tree["HLT_IsoMu24"].sum()
    mapping = card("extends: nanoaod\nmuons: {extras: [Muon_eta, Muon_tightId]}", "mapping.yaml")
    tight = ak.sum(ak.any(tree["Muon"].tightId, axis=1))
    assert counts_of(cutflow, card(cut_on("muons", "X01 > 0")), nano, "--mapping", mapping)[1] == tight


def test_weights_can_be_left_out(cutflow, card):
    sample = sample_of(cutflow, card("read: {weights: false}\ncuts: [met > 0]"), DELPHES)
    assert sample["regions"][0]["steps"][0]["sum_w"] == 12 and sample["cross_section_pb"] is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("cuts: [count(electrons) > 0]", "the card needs electrons, which the file lacks; it has 'Jet', 'MET', 'Muon'"),
        (SELECTION, "the card needs a b-tag; name one with --btag BRANCH:MIN, from 'Jet_btagDeepFlavB'"),
        (cut_on("jets", "tracks > 2"), "track counts, which the jets lack"),
        (cut_on("jets", "em_fraction < 0.9"), "electromagnetic fraction, which the jets lack"),
        (cut_on("muons", "isolation_pt < 5"), "isolation, which the muons lack"),
        (cut_on("muons", "X00 < 5"), "auxiliary column 1 (X00)"),
        ('cuts: [file_value("HLT_IsoMu27") > 0]', "Did you mean 'HLT_IsoMu24'?"),
        ('cuts: [file_value("Jet_pt") > 0]', "values, not one"),
        ("read: {levels: parton}\ncuts: [met > 0]", "only a MadGraph run's folder has"),
    ],
)
def test_what_the_card_needs_and_the_file_lacks(cutflow, nano, card, text, words):
    message = cutflow("run", card(text), nano, status=1).stderr
    assert f"{nano}: " in message and words in message


def test_the_visible_sum_of_nanoaod_gets_a_warning(cutflow, nano, card):
    leaning = card("EVT_MET_000 = CUT:50", "card.dat")
    assert "use MET:-1" in cutflow("run", leaning, nano).stderr
    assert "MET:-1" not in cutflow("run", leaning, DELPHES).stderr
    assert "warning" not in cutflow("run", card(SELECTION), nano, *TAG).stderr


def test_a_bare_discriminant_gets_a_warning_from_mt2(cutflow, nano, card):
    tops = card(
        "LEP_001 = SRC:+000\nJET_001 = SRC:+000\nATM_001 = MET:-1, LEP:001, JET:001, MOD:1, CUT:0\n", "tops.dat"
    )
    assert "is a discriminant" in cutflow("run", tops, nano, "--btag", "Jet_btagDeepFlavB").stderr
