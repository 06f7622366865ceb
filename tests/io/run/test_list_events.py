"""--list-events."""

import csv
import io
import subprocess

import generated
import pytest
import uproot
from events import event

CARD = """
cuts:
  - {name: some, cut: met > 20}
  - {name: jets, cut: count(jets) >= 1}
regions:
  high: [{name: more, cut: met > 60}]
  binned: {cuts: [met > 40], bins: {met: [40, 50, 70]}}
"""


def numbered(number, *jets, met):
    return event(*jets, met=met).replace("0 1 0", f"0 {number} 0", 1)


@pytest.fixture
def toy(write):
    events = [(11, [], 30), (12, [50], 45), (15, [50], 10), (13, [50], 65), (19, [50], 80)]
    return write("card.yaml", CARD), write("a.lhco", "".join(numbered(n, *jets, met=met) for n, jets, met in events))


@pytest.mark.parametrize(
    ("wanted", "numbers"),
    [
        ("main", "12 13 19"),
        ("main/all", "11 12 15 13 19"),
        ("high/some", "11 12 13 19"),
        ("high", "13 19"),
        ("binned", "12 13"),
        ("binned_2", "13"),
    ],
)
def test_a_region_or_one_of_its_steps(cutflow, toy, wanted, numbers):
    assert cutflow("run", *toy, "--list-events", wanted).stdout.split() == numbers.split()


def test_wrong_names_and_formats_are_refused(cutflow, toy, tmp_path):
    assert "Did you mean 'high'" in cutflow("run", *toy, "--list-events", "hihg", status=2).stderr
    assert "all, some, jets" in cutflow("run", *toy, "--list-events", "main/more", status=2).stderr
    cutflow("run", *toy, "--list-events", "main", "--format", "latex", status=2)
    cutflow("run", *toy, "--list-events", "main", "-o", tmp_path / "a.json")
    assert "the events of main" in cutflow("merge", tmp_path / "a.json", "--list-events", "high", status=1).stderr


def test_each_part_of_a_split_lists_its_own(cutflow, toy, write):
    samples = write("list.yaml", "samples: {a: {files: a.lhco, split: {soft: met < 50, hard: rest}}}")
    listed = cutflow("run", toy[0], "--samples", samples, "--list-events", "main/some", "--format", "csv").stdout
    rows = [(row["sample"], row["event"]) for row in csv.DictReader(io.StringIO(listed))]
    assert rows == [("soft", "11"), ("soft", "12"), ("hard", "13"), ("hard", "19")]
    chosen = cutflow("run", toy[0], "--samples", samples, "--list-events", "main/some", "--sample", "hard").stdout
    assert chosen.splitlines()[1:] == ["13", "19"]


def test_events_without_numbers_are_given_by_position(cutflow, write):
    inputs = write("card.yaml", "cuts: [met >= 0]"), write("a.lhe", generated.lhe(generated.drawn(2)))
    assert cutflow("run", *inputs, "--list-events", "main").stdout == "position 1\nposition 2\n"
    rows = csv.DictReader(io.StringIO(cutflow("run", *inputs, "--list-events", "main", "--format", "csv").stdout))
    assert [(row["position"], row["run"], row["event"]) for row in rows] == [("1", "", ""), ("2", "", "")]


@pytest.mark.threads
def test_the_order_is_that_of_the_files_with_threads_shards_and_submit(cutflow, write, data, tmp_path):
    paths = [data / "root/nano_like_tt.root", data / "root/nano_like_rntuple.root"]
    expected = ""
    for path in paths:
        columns = uproot.open(path)["Events"].arrays(["run", "luminosityBlock", "event", "nJet"])
        kept = columns[columns.nJet >= 5]
        expected += f"# nano_like: {path}\n"
        expected += "".join(f"{each.run}:{each.luminosityBlock}:{each.event}\n" for each in kept)
    run = write("card.yaml", "cuts: [nJet >= 5]"), *paths, "--list-events", "main"
    assert expected.count("\n") > 100
    assert cutflow("run", *run, "--threads", 4).stdout == expected

    cutflow("submit", *run, "--shards", 3, "--dry-run", "--dir", tmp_path / "jobs")
    for script in ["shard.sh", "3"], ["shard.sh", "1"], ["shard.sh", "2"], ["merge.sh"]:
        subprocess.run([tmp_path / "jobs" / script[0], *script[1:]], check=True)
    assert (tmp_path / "jobs/table.txt").read_text() == expected
    assert "All events" in cutflow("merge", tmp_path / "jobs/result.json").stdout
