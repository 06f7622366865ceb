"""`unique_by`: an event of data counts once, and always as its first copy."""

import csv
import json

import pytest
from collisions import counts, draw_events, mixed, simulated, write_events

KEY = "unique_by: [run, luminosityBlock, event]\n"
CARD = "cuts: [met > 100]\noutput: [met]\n"


def key_of(event):
    return event["run"], event["luminosityBlock"], event["event"]


def copies_of(events, **changes):
    """A copy has another met, which tells which of them was counted."""
    return [event | {"MET_pt": 300 - event["MET_pt"]} | changes for event in events]


def run_list(cutflow, folder, samples, *options, status=0):
    (folder / "card.yaml").write_text(CARD)
    (folder / "samples.yaml").write_text(samples)
    return cutflow("run", "card.yaml", "--samples=samples.yaml", "--format=json", *options, cwd=folder, status=status)


def first_rows(done):
    return [counts(sample)["main"][0] for sample in json.loads(done.stdout)["samples"]]


@pytest.fixture(scope="module")
def datasets(tmp_path_factory):
    """Copies within a file, across the files of a sample, and across samples. Doubles cannot tell the numbers apart."""
    folder = tmp_path_factory.mktemp("duplicates")
    events = draw_events(5000, 1, first=2**64 - 6000)
    files = {
        "a1": mixed(events[:2500], copies_of(events[100:200])),
        "a2": mixed(events[2500:3000], copies_of(events[:50])),
        "b": mixed(events[3000:], copies_of(events[2000:3500]) + copies_of(events[:40], run=315258)),
    }
    for name, content in files.items():
        write_events(folder / f"{name}.root", content)
    write_events(folder / "top.root", 2 * simulated(30, 2))
    samples = """\
samples:
  a: {kind: data, files: a*.root}
  top: {kind: background, files: top.root, cross_section: 1 pb}
  b: {kind: data, files: b.root}
"""
    return folder, KEY + samples, files


@pytest.mark.threads
def test_the_first_copy_counts(cutflow, datasets):
    folder, samples, files = datasets
    seen, kept = set(), {name: [] for name in files}
    for name, events in files.items():
        for event in events:
            if key_of(event) not in seen:
                kept[name].append(event["MET_pt"])
            seen.add(key_of(event))

    done = run_list(cutflow, folder, samples, "--threads=3", "--values=values.csv")
    found = json.loads(done.stdout)
    assert first_rows(done) == [3000, 60, 2040]
    assert [[file.get("duplicate_events") for file in sample["files"]] for sample in found["samples"]] == [
        [100, 50],
        [None],
        [1500],
    ]
    assert "a: 150 duplicates are left out, by run, luminosityBlock, event." in found["notes"]
    with open(folder / "values.csv", newline="") as file:
        values = [float(row["met"]) for row in csv.DictReader(file) if row["kind"] == "data"]
    assert values == pytest.approx([met for mets in kept.values() for met in mets if met > 100])


@pytest.mark.parametrize("count", [2, 9])
def test_shards_keep_the_same_copies(cutflow, datasets, tmp_path, count):
    folder, samples, _ = datasets
    shards = [tmp_path / f"{shard}.json" for shard in range(1, count + 1)]
    for shard, path in enumerate(shards, 1):
        run_list(cutflow, folder, samples, f"--shard={shard}/{count}", "-o", path)
    assert cutflow("merge", *shards, "--format=json").stdout == run_list(cutflow, folder, samples, "--threads=1").stdout


def test_samples_may_name_and_store_their_keys_differently(cutflow, tmp_path):
    events = draw_events(40, 1, first=2**60)
    write_events(tmp_path / "a.root", events[:30])
    write_events(tmp_path / "b.root", [event | {"number": event["event"]} for event in events[20:]], number="i8")
    write_events(tmp_path / "c.root", events)
    samples = """\
samples:
  a: {kind: data, files: a.root, unique_by: [run, event]}
  b: {kind: data, files: b.root, unique_by: [run, number]}
  c: {kind: data, files: c.root}
"""
    assert first_rows(run_list(cutflow, tmp_path, samples)) == [30, 10, 40]


def test_a_copy_that_is_not_certified_hides_no_other(cutflow, tmp_path, write):
    events = draw_events(70, 1)
    for name in "ab":
        write_events(tmp_path / f"{name}.root", events)
    write("good.json", '{"315257": [[1, 2]]}')
    samples = "samples:\n  a: {kind: data, files: a.root, certified: good.json}\n  b: {kind: data, files: b.root}\n"
    assert first_rows(run_list(cutflow, tmp_path, KEY + samples)) == [20, 50]


@pytest.mark.parametrize("damage", ["cut short", "a bad value"])
def test_a_copy_in_a_skipped_file_hides_no_other(cutflow, tmp_path, damage):
    events = draw_events(50, 1)
    write_events(tmp_path / "a1.root", events[:10])
    bad = write_events(tmp_path / "a2.root", [*events[10:30], events[30] | {"MET_pt": -5.0}])
    if damage == "cut short":
        bad.write_bytes(bad.read_bytes()[:300])
    write_events(tmp_path / "b.root", events)
    samples = KEY + "samples:\n  a: {kind: data, files: a*.root}\n  b: {kind: data, files: b.root}\n"
    assert first_rows(run_list(cutflow, tmp_path, samples, "--skip-bad-files")) == [10, 40]
    refused = run_list(cutflow, tmp_path, samples, "--skip-bad-files", "--shard=1/2", status=1)
    assert "shards cannot skip bad files" in refused.stderr


def test_datasets_from_separate_runs_do_not_merge(cutflow, tmp_path):
    for name in "ab":
        write_events(tmp_path / f"{name}.root", draw_events(5, 1))
        run_list(cutflow, tmp_path, f"{KEY}samples:\n  {name}: {{kind: data, files: {name}.root}}\n", f"-o{name}.json")
    assert "only be found if both are in one run" in cutflow("merge", "a.json", "b.json", cwd=tmp_path, status=1).stderr


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("kind: background, unique_by: event", "only a sample of 'kind: data'"),
        ("kind: data, unique_by: [run, run]", "'run' is named twice"),
        ("kind: data, unique_by: [run, evnt]", "no such number for each event. Did you mean 'event'?"),
        ("kind: data, unique_by: Jet_pt", "no such number for each event"),
        ("kind: data, unique_by: MET_pt", "event 1: 'unique_by' needs one exact whole number in 'MET_pt'"),
        ("kind: data, unique_by: rounded", "needs one exact whole number in 'rounded'"),
        ("kind: data, unique_by: prescale", "stores it as a float"),
        ("kind: data, unique_by: event}\n  b: {kind: data, files: a.root, unique_by: [run, event]", "as many columns"),
    ],
)
def test_errors_in_the_key(cutflow, tmp_path, entry, cause):
    write_events(tmp_path / "a.root", draw_events(3, 1, rounded=2.0**60), prescale="f4")
    assert cause in run_list(cutflow, tmp_path, f"samples:\n  a: {{files: a.root, {entry}}}\n", status=1).stderr
