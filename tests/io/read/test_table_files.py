"""Parquet and CSV files as input."""

import gzip

import awkward as ak
import pyarrow as pa
import pyarrow.parquet as pq
import pytest


def numbers(sample, name):
    return [float(row[name] or "nan") for row in sample["values"]]


@pytest.mark.threads
def test_records_lists_and_texts_of_parquet(select, write, tmp_path):
    def jet(pt, tracks):
        return {"pt": pt, "eta": 0.0, "phi": 1.0, "mass": 5.0, "tracks_pt": tracks}

    events = [
        {"Jet": [jet(50.0, [1, 2]), jet(70.0, [4])], "MET": {"pt": 10.0, "phi": 0.0}, "tag": "a", "id": 2**62 + 1},
        {"Jet": [], "MET": {"pt": 20.0, "phi": 0.0}, "tag": "b", "id": 2},
        {"Jet": [jet(30.0, [])], "MET": {"pt": 30.0, "phi": 0.0}, "tag": "a", "id": 3},
    ]
    ak.to_parquet(ak.Array(events), tmp_path / "events.parquet", row_group_size=2)
    card = write(
        "card.yaml",
        "values: {ht: sum(jets.pt), m: met, a: 'tag == \"a\"', i: id, t: 'sum(sum(j.tracks_pt) for j in Jet)'}",
    )
    found = select(card, tmp_path / "events.parquet")
    expected = {"ht": [120, 0, 30], "m": [10, 20, 30], "a": [1, 0, 1], "t": [7, 0, 0]}
    assert {name: numbers(found, name) for name in expected} == expected
    assert found["values"][0]["i"] == str(2**62 + 1)


def test_missing_values_are_undefined_and_missing_lists_are_refused(cutflow, select, write, tmp_path):
    pq.write_table(pa.table({"n": [1, None, 3], "ys": [[1.0], None, []]}), tmp_path / "gaps.parquet")
    assert select(write("n.yaml", "cuts: [n > 0]"), tmp_path / "gaps.parquet")["counts"]["main"] == [3, 2]
    done = cutflow("run", write("ys.yaml", "cuts: [count(ys) > 0]"), tmp_path / "gaps.parquet", status=1)
    assert "'ys' has rows without a list" in done.stderr


def test_csv_from_a_spreadsheet(cutflow, select, write, tmp_path):
    card = write("card.yaml", "cuts: [mass > 10, 'kind == \"e\"']")
    (tmp_path / "a.csv.gz").write_bytes(
        gzip.compress("\ufeffmass;kind;w\r\n20; e;2\r\n;e;3\r\n30,5;mu;4\r\n;;\r\n".encode())
    )
    steps = select(card, tmp_path / "a.csv.gz", "--weight=w")["regions"][0]["steps"]
    assert [step["sum_w"] for step in steps] == [9, 6, 2]
    assert "Expected 2 columns, got 1" in cutflow("run", card, write("b.csv", "mass,kind\n1\n"), status=1).stderr
