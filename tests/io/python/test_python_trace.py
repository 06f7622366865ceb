"""Traces, lists of events and bad files from Python."""

import pickle
import re

import numpy as np
import pytest
from events import event

CARD = {"values": {"twice": "2 * x"}, "cuts": ["twice > 3"]}
COLUMNS = {"run": np.array([4, 4, 5]), "luminosityBlock": np.array([1, 2, 2]), "event": np.array([7, 8, 7])}


def test_a_listed_event_of_arrays_can_be_traced(cf):
    columns = COLUMNS | {"x": np.array([1.0, 2.0, 3.0])}
    listed = cf.run(CARD, columns, list_events="main").events()
    assert [(each["position"], each["run"], each["block"], each["event"]) for each in listed] == [
        (2, 4, 2, 8),
        (3, 5, 2, 7),
    ]
    trace = cf.trace(CARD, columns, event=(5, 2, 7))
    assert trace.to_dict()["values"] == {"twice": 6} and "twice = 6" in str(trace)
    assert not cf.trace(CARD, columns, position=1).to_dict()["regions"]["main"]["passes"]
    with pytest.raises(cf.InputError, match="no event 9"):
        cf.trace(CARD, columns, event=9)
    with pytest.raises(cf.UsageError, match="no list of events"):
        cf.run(CARD, columns).events()


@pytest.mark.filterwarnings("ignore:.*cross section")
def test_bad_files_are_left_out_of_values_and_of_pickled_shards(cf, write):
    card = {"values": {"m": "met"}}
    paths = [
        write("late.lhco", (event(met=1) * 100_000)[:-9]),
        write("cut.root", "root"),
        write("a.lhco", event(met=5)),
    ]
    with pytest.warns(cf.CutflowWarning, match="left out"):
        values = cf.values(card, paths, skip_bad_files=True)
        shards = [cf.run(card, paths, skip_bad_files=True, list_events="main", shard=(k, 4)) for k in range(1, 5)]
        whole = cf.merge(pickle.loads(pickle.dumps(shards)))
    assert (list(values["m"]), list(values["file"])) == ([5], [str(paths[2])])
    assert [each["file"] for each in whole.events()] == [str(paths[2])]
    assert "FILES ARE MISSING: 2 of 3" in whole.table()


def test_the_manuals_python_runs(cf, examples, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (examples.parent.parent / "docs" / "trace.md").read_text()
    blocks = dict(re.findall(r"^```(yaml|python)\n(.*?)^```$", page, re.MULTILINE | re.DOTALL))
    write("why.yaml", blocks["yaml"])
    names = {}
    exec(blocks["python"], names)
    assert names["trace"].to_dict()["values"]["met"] > 400
