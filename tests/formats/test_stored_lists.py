"""A list of events, a bad file and a trace, as release 1.2.0 has them. Of the events 5 and 8, the second passes."""

import json
from pathlib import Path

import pytest

HERE = Path(__file__).parent / "listed_v1"


@pytest.mark.parametrize("words", ["run card.yaml --samples samples.yaml --skip-bad-files", "merge result.json"])
def test_the_stored_list_and_its_bad_file(cutflow, words):
    notice, bad, *events = cutflow(*words.split(), "--list-events", "main", cwd=HERE).stdout.splitlines()
    assert notice.startswith("# DATA ARE MISSING: 1 of 2") and bad.startswith("# observed: left out bad.lhco:3")
    assert events == ["# observed: good.lhco", "8"]


def test_a_trace_keeps_its_keys(cutflow):
    stored = json.loads((HERE / "trace.json").read_text())
    found = json.loads(cutflow("trace", "card.yaml", "good.lhco", "--event", 8, "--format=json", cwd=HERE).stdout)
    assert (stored["position"], stored["values"]["met"]) == (2, 30)
    assert {key: found[key] for key in stored} == stored
