"""A card against the files that it is meant for."""

import awkward as ak
import numpy as np
import pytest
import uproot
from events import event

BIG = [2**53 + 1, 2**63 + 3, 7]


@pytest.fixture
def nano(tmp_path):
    jets = {"pt": [[50.0], [20.0], []], "eta": [[0.0], [0.0], []], "phi": [[1.0], [1.0], []]}
    jets |= {"mass": jets["phi"], "puId": [[7], [0], []]}
    columns = {"Jet": ak.zip(jets), "MET_pt": np.ones(3), "MET_phi": np.ones(3), "run": np.ones(3, np.uint32)}
    columns |= {"luminosityBlock": columns["run"], "event": np.array(BIG, np.uint64)}
    with uproot.recreate(tmp_path / "nano.root") as file:
        file.mktree("Events", {name: ak.type(ak.Array(values)).content for name, values in columns.items()})
        file["Events"].extend(columns)
    return tmp_path / "nano.root"


def test_the_names_of_a_file_are_checked_and_its_first_events_tried(cutflow, write, nano):
    card = write("card.yaml", "parameters: {least: 4}\ncuts: ['any(j.puId > least for j in jets)']")
    cutflow("check", card, status=1)
    told = cutflow("check", card, nano).stdout
    assert "puId" in told and "Of the first 3 events, 1 pass" in told
    assert "2 pass" in cutflow("check", card, nano, "--set", "least=-1").stdout
    assert "puId" in cutflow("check", card, nano, write("events.lhco", event(30)), status=1).stderr


def test_submit_finds_a_misspelt_column_before_any_job(cutflow, write, nano, tmp_path):
    card = write("card.yaml", "cuts: ['jets[0].puIdd > 0']")
    assert "'puId'" in cutflow("submit", card, nano, "--dry-run", cwd=tmp_path, status=1).stderr
    assert not (tmp_path / "card.batch").exists()


def test_values_keep_every_digit_of_an_event_number(select, write, nano):
    found = select(write("card.yaml", "values: {number: event}"), nano)
    assert [int(row["number"]) for row in found["values"]] == BIG


def test_a_variation_must_name_samples_of_the_run(cutflow, write):
    card = write("card.yaml", "cuts: [met > 0]\nvariations:\n  rate: {rate: 5%, samples: [tpo]}")
    files = write("a.lhco", event(30)), write("b.lhco", event(30))
    samples = write("list.yaml", "samples:\n  top: {files: a.lhco}\n  other: {files: b.lhco}")
    fault = cutflow("run", card, "--samples", samples, status=1).stderr
    assert "card.yaml:3" in fault and "Did you mean 'top'" in fault
    assert "no sample or group" in cutflow("run", card, files[0]).stderr


def test_a_luminosity_needs_its_unit(cutflow, write):
    assert "card.yaml: the luminosity" in cutflow("check", write("card.yaml", "luminosity: 139"), status=1).stderr
