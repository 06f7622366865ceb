"""`cutflow trace`. Expected figures are worked out by hand, read with uproot, or those of a full run."""

import json
import math

import generated
import numpy as np
import pytest
import uproot
from events import event

CARD = """
parameters: {least: 50}
objects:
  hard:
    from: jets
    where: pt > least
    define: {twice: 2 * pt}
    keep: 2
  others: {from: jets, without: hard}
  alone: {from: jets, where: "all(delta_phi(this, l) > 1.5 for l in leptons)"}
  pair: {combine: {a: jets, b: jets}, where: a.pt + b.pt > 165, highest: pt}
values:
  ht: sum(j.pt for j in hard)
  tough: ht > 150 and met > 20
cuts:
  - {name: two, cut: count(hard) >= 2}
  - {name: factor, weight: 0.5 * ht / met}
  - {name: tough, cut: tough}
regions:
  low: [{name: soft, cut: met < 30}, {name: close, cut: "any(j.pt < 45 for j in jets)"}]
  high: [met > 30, {weight: 3}]
"""


@pytest.fixture
def traced(cutflow):
    return lambda *arguments: json.loads(cutflow("trace", *arguments, "--format", "json").stdout)


@pytest.fixture
def toy(write):
    events = event(10, weight=1) + event(100, 80, 70, 40, met=45, weight=2, leptons=[25]).replace("0 1 0", "0 7 0", 1)
    return write("card.yaml", CARD), write("toy.lhco", events)


def pts(objects):
    return [each["pt"] for each in objects]


def test_each_object_is_kept_or_dropped_by_one_step(traced, toy):
    lists = traced(*toy, "--event", 7)["lists"]
    assert [(each["pt"], each["twice"]) for each in lists["hard"]["objects"]] == [(100, 200), (80, 160)]
    assert [(step["step"], step["entering"], pts(step["dropped"])) for step in lists["hard"]["steps"]] == [
        ("where: pt > least", 4, [40]),
        ("define: {twice: 2 * pt}", 3, []),
        ("keep: 2", 3, [70]),
    ]
    assert lists["hard"]["steps"][0]["dropped"][0]["least"] == 50
    assert pts(lists["others"]["objects"]) == [70, 40] and pts(lists["others"]["steps"][0]["dropped"]) == [100, 80]
    (near,) = lists["alone"]["steps"][0]["dropped"]
    assert near["pt"] == 40 and near["delta_phi(this, l)"] == [pytest.approx(1)]


def test_candidates_are_named_by_their_members(traced, toy):
    pair = traced(*toy, "--position", 2)["lists"]["pair"]
    members = [{(each["a"], each["b"]) for each in step["dropped"]} for step in pair["steps"]]
    assert members == [{(0, 3), (1, 2), (1, 3), (2, 3)}, {(0, 2)}]
    assert sorted(each["a.pt + b.pt"] for each in pair["steps"][0]["dropped"]) == [110, 120, 140, 150]
    (best,) = pair["objects"]
    assert (best["a"], best["b"]) == (0, 1)
    assert best["pt"] == pytest.approx(math.sqrt(100**2 + 80**2 + 2 * 100 * 80 * math.cos(1)))


def test_cuts_weights_and_regions_come_with_their_numbers(traced, toy):
    found = traced(*toy, "--event", 7)
    assert (found["position"], found["run"], found["block"], found["event"]) == (2, None, None, 7)
    assert (found["values"]["ht"], found["values"]["tough"], found["file_weight"]) == (180, True, 2)
    main, low, high = found["regions"].values()
    assert [step["numbers"] for step in main["steps"]] == [
        {"count(hard)": 2},
        {"ht": 180, "met": 45},
        {"tough": True, "ht": 180, "met": 45},
    ]
    assert [(each["passes"], each["weight"]) for each in (main, low, high)] == [(True, 4), (False, None), (True, 12)]
    assert [(step["reached"], step["passes"]) for step in low["steps"]] == [(True, False), (False, True)]
    assert low["steps"][1]["numbers"] == {"j.pt": [100, 80, 70, 40]}


def test_the_text_opens_with_the_outcome(cutflow, toy):
    assert cutflow("trace", *toy, "--position", 1).stdout.splitlines()[1].startswith("It fails two: At least 2")
    text = cutflow("trace", *toy, "--position", 2, "--region", "l*").stdout
    assert text.splitlines()[1] == "It passes the main cuts, and is in high"
    assert "1 of 4 dropped by where: pt > least" in text and "Region low fails soft" in text
    assert "Region high" not in text


def test_an_event_that_stops_a_run_can_be_traced(cutflow, traced, write):
    inputs = write("card.yaml", "cuts: [{name: w, weight: 1 / met}]"), write("a.lhco", event(met=0))
    cutflow("run", *inputs, status=1)
    main = traced(*inputs, "--position", 1)["regions"]["main"]
    assert not main["passes"] and main["steps"][0]["error"] == "the factor is not finite"


def test_run_block_and_event_keep_all_their_bits(cutflow, traced, write, tmp_path):
    numbers = np.array([2**63 + 1, 2**63 + 2, 2**63 + 2, 5], dtype=np.uint64)
    columns = {"run": np.array([1, 1, 2, 2]), "luminosityBlock": np.array([3, 3, 3, 4]), "event": numbers}
    with uproot.recreate(tmp_path / "a.root") as file:
        file["Events"] = columns | {"x": np.arange(4.0)}
    inputs = write("card.yaml", "values: {y: 10 * x, n: event}\ncuts: [y > 5]"), tmp_path / "a.root"
    found = traced(*inputs, "--event", f"2:3:{2**63 + 2}")
    assert (found["position"], found["event"], found["values"]) == (3, 2**63 + 2, {"y": 20, "n": 2**63 + 2})
    repeated = cutflow("trace", *inputs, "--event", 2**63 + 2)
    assert "at position 2 " in repeated.stdout and "give --position 3" in repeated.stderr
    assert "there is no event 1:4:5" in cutflow("trace", *inputs, "--event", "1:4:5", status=1).stderr


def test_no_identifier_is_made_up(cutflow, traced, toy, write):
    inputs = write("any.yaml", "cuts: [count(jets) > 0]"), write("a.lhe", generated.lhe(generated.drawn(3)))
    assert traced(*inputs, "--position", 3)["event"] is None
    assert "the events have no numbers" in cutflow("trace", *inputs, "--event", 1, status=1).stderr
    assert "only 3 events" in cutflow("trace", *inputs, "--position", 4, status=1).stderr
    assert "the events have no run" in cutflow("trace", *toy, "--event", "1:1:7", status=1).stderr


@pytest.mark.parametrize("words", ["", "--event 1 --position 1", "--event 1:2:3:4", "--event 1:", "--position 0"])
def test_the_event_must_be_named_properly(cutflow, toy, words):
    cutflow("trace", *toy, *words.split(), status=2)


def test_a_sample_list_gives_its_settings(traced, toy, write):
    samples = write("list.yaml", "samples:\n  a: {files: toy.lhco}\n  b: {files: toy.lhco, set: {least: 90}}")
    found = traced(toy[0], "--samples", samples, "--sample", "b", "--position", 2)
    assert found["sample"] == "b" and pts(found["lists"]["hard"]["objects"]) == [100]


def test_a_detector_smears_as_in_the_full_run(select, traced, write, examples):
    card = write("card.yaml", "values:\n  ht: sum(jets.pt)\n  m: met\n  r: random()\ncuts: [ht > 0]")
    inputs = card, examples / "samples/top_pairs.hepmc.xz", "--detector", "cms_run2", "--seed", 5
    rows = select(*inputs, "--threads", 2)["values"]
    for row in rows[0], rows[-1]:
        found = traced(*inputs, "--position", row["event"])
        assert [found["values"][name] for name in ("ht", "m", "r")] == [float(row[name]) for name in ("ht", "m", "r")]
        assert sum(pts(found["lists"]["jets"]["objects"])) == pytest.approx(float(row["ht"]))
        assert any(step["dropped"] for each in found["detector"]["lists"].values() for step in each["steps"])


def test_random_numbers_of_a_tree_are_those_of_the_full_run(select, traced, write, data):
    objects = "objects:\n  smeared: {from: jets, define: {pt: pt * (1 + 0.1 * gauss())}, where: random() > 0.2}\n"
    inputs = write("card.yaml", objects + "values: {ht: sum(smeared.pt)}"), data / "root/nano_like_tt.root"
    row = select(*inputs, "--threads", 2)["values"][3210]
    assert traced(*inputs, "--position", 3211)["values"]["ht"] == float(row["ht"]) > 0


@pytest.mark.repetitive
@pytest.mark.parametrize("name", ["object_filters", "object_sets", "flow_and_channels", "hemispheres", "substructure"])
def test_aeacus_cards_give_the_values_of_the_run_and_lose_no_object(select, traced, data, examples, name):
    inputs = data / "cards" / f"{name}.dat", examples / "samples/stop.lhco.gz"
    row = select(*inputs)["values"][0]
    found = traced(*inputs, "--position", row["event"])
    shared = row.keys() & found["values"].keys()
    assert found["regions"]["main"]["passes"] and shared
    assert {key: found["values"][key] for key in shared} == {
        key: float(row[key]) if row[key] else None for key in shared
    }
    for each in found["lists"].values():
        after = [step["entering"] for step in each["steps"][1:]] + [len(each["objects"])]
        for step, left in zip(each["steps"], after, strict=False):
            assert not step["dropped"] or step["entering"] - len(step["dropped"]) == left, step["step"]


def test_a_blind_event_of_data_is_neither_listed_nor_told_from_an_absent_one(cutflow, traced, write):
    card = write("card.yaml", "regions:\n  sr: {cuts: [met > 100], blind: true}")
    events = [event(met=met).replace("0 1 0", f"0 {number} 0", 1) for number, met in ((4, 500), (6, 10))]
    inputs = card, write("a.lhco", "".join(events)), "--kind", "data"
    blind, absent = (cutflow("trace", *inputs, "--event", number, status=1).stderr for number in (4, 5))
    assert blind.replace("event 4", "event 5") == absent
    assert traced(*inputs, "--position", 1)["event"] == 6
    assert cutflow("run", *inputs, "--list-events", "main/all").stdout == "6\n"
    assert cutflow("run", *inputs, "--list-events", "sr").stdout == ""
    assert traced(*inputs, "--event", 4, "--unblind")["regions"]["sr"]["passes"]


def test_data_of_an_era_tell_what_they_skip_and_what_is_not_certified(cutflow, write, data):
    tree = data / "root/nano_like_tt.root"
    first = uproot.open(tree)["Events"].arrays(["run", "luminosityBlock", "event"])[0]
    write("good.json", json.dumps({str(first.run): [[int(first.luminosityBlock)] * 2]}))
    samples = f"""
eras: {{a: {{luminosity: 1/pb}}, b: {{luminosity: 1/pb}}}}
samples:
  simulated: {{era: a, files: {data}/root/nano_like_rntuple.root}}
  observed: {{kind: data, era: b, files: {tree}, certified: good.json}}
"""
    card = write("card.yaml", "cuts: [{name: factor, weight: 2}, count(jets) >= 0]")
    inputs = card, "--samples", write("list.yaml", samples), "--era", "b"
    done = cutflow("trace", *inputs, "--position", 1)
    assert f"Event {first.run}:{first.luminosityBlock}:{first.event}," in done.stdout
    assert "which data skip" in done.stdout and "b-tag" not in done.stderr
    assert "certified luminosity blocks" in cutflow("trace", *inputs, "--event", "0:0:0", status=1).stderr
