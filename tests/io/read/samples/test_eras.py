"""Samples of several eras, each at its own luminosity."""

import csv
import json

import numpy as np
import pytest
from pytest import approx
from two_years import ERAS, LUMINOSITY, Stored, write_inputs


def test_tables_add_the_eras(run, study):
    result = run(study.samples("top", "zz", "stop", "data"))
    assert result.json["luminosity_per_pb"] == 100
    weights = study.weights("top_2017")
    assert result.final("top_2017")["value"] == approx(weights.sum())
    assert result.steps("top_2017")[-1]["cross_section_pb"]["value"] == approx(weights.sum() / 40)
    assert result.final("top")["value"] == approx(study.total("top"))
    assert result.final("top")["error"] == approx(np.linalg.norm([*weights, *study.weights("top_2018")]))
    assert result.steps("top")[-1]["total_efficiency"]["value"] == approx(study.total("top") / 300)
    [limit] = result.limits("tight")
    assert (limit["signal"], limit["cross_section_pb"]) == ("stop", approx(0.2))
    assert limit["s"] == approx(study.total("stop", "tight"))
    assert limit["observed"] == study.total("data", "tight")


def test_one_era_of_a_run_and_of_a_stored_result(cutflow, run, study, write):
    samples = study.samples("top", "stop", "data")
    alone = run(samples, "--era=2017")
    assert alone.json["luminosity_per_pb"] == 40
    assert alone.final("total")["value"] == approx(study.weights("top_2017").sum())
    whole = write("whole.json", json.dumps(run(samples).json))
    assert Stored(cutflow("merge", whole, "--era=2017", "--format=json")).json == alone.json
    assert "The eras are: 2017, 2018" in cutflow("merge", whole, "--era=2016", status=2).stderr
    parts = [write(f"{year}.json", json.dumps(run(samples, "--era", year).json)) for year in ERAS]
    assert Stored(cutflow("merge", *parts, "--format=json")).final("top")["value"] == approx(study.total("top"))


def test_another_luminosity_scales_every_era(cutflow, run, study, write):
    result = run(study.samples("top", "stop", "data"), "--lumi=300/pb")
    assert result.final("top_2018")["value"] == approx(3 * study.weights("top_2018").sum())
    assert result.final("data")["value"] == study.total("data")
    assert result.limits("tight")[0]["observed"] is None
    assert "never scaled" in result.warnings
    one = Stored(cutflow("merge", write("result.json", json.dumps(result.json)), "--era=2018", "--format=json"))
    assert one.json["luminosity_per_pb"] == approx(180)


def test_a_sample_may_stand_for_all_eras(run, study):
    samples = study.samples("top") | {"stop": study.entry("stop_2018", era="all", set={"year": "2018"})}
    weights = study.weights("stop_2018") / 60
    assert run(samples).final("stop")["error"] == approx(100 * np.linalg.norm(weights))
    assert run(samples, "--era=2017").final("stop")["value"] == approx(40 * weights.sum())


def test_an_era_that_a_process_lacks_is_said(run, study):
    result = run(study.samples("top") | {name: study.entry(name) for name in ("stop_2018", "data_2018")})
    assert "stop: it has no sample for 2017" in result.warnings
    assert "no data of 2017" in result.warnings
    assert result.limits("tight")[0]["observed"] is None


def test_a_variation_per_era_is_a_source_in_each(run, study):
    jes = {"up": {"shift": 1.5}, "down": {"shift": 0.5}, "per_era": True}
    result = run(study.samples("top"), variations={"jes": jes, "lumi": {"rate": "2%"}})
    expected = {"lumi": approx([0.02 * study.total("top"), -0.02 * study.total("top")])}
    for year in ERAS:
        sums = [study.weights(f"top_{year}", shift=shift).sum() for shift in (1.5, 0.5, 1)]
        expected[f"jes_{year}"] = approx([sums[0] - sums[2], sums[1] - sums[2]])
    assert result.shifts("top") == expected


def test_each_era_has_its_own_file_of_corrections(run, refusal, study, write):
    for year, factor in {"2017": 0.5, "2018": 0.9}.items():
        table = {"name": "sf", "version": 1, "inputs": [], "output": {"name": "w", "type": "real"}, "data": factor}
        write(f"{year}/sf.json", json.dumps({"schema_version": 2, "corrections": [table]}))
    card = {"corrections": ["{year}/sf.json"], "cuts": ["x > 10", {"weight": 'correction("sf")'}]}
    result = run(study.samples("top"), **card)
    expected = 0.5 * study.weights("top_2017").sum() + 0.9 * study.weights("top_2018").sum()
    assert result.final("top")["value"] == approx(expected)
    assert sorted(result.json["card"]["included"]) == ["2017/sf.json", "2018/sf.json"]
    assert "in the path of a file" in refusal(study.samples("top"), variations={"v": {"up": {"year": 2017}}}, **card)
    eras = ERAS | {"2017": {"luminosity": "1/fb", "set": {"year": "2016"}}}
    assert "2016/sf.json" in refusal(study.samples("top"), eras=eras, **card)


def test_each_row_of_a_csv_table_has_the_luminosity_of_its_yield(cutflow, study, tmp_path):
    rows = csv.DictReader(
        cutflow("run", *write_inputs(tmp_path, study.samples("top")), "--format=csv").stdout.split("\n")
    )
    assert {row["sample"]: float(row["luminosity_per_pb"]) for row in rows} == {
        "top_2017": 40,
        "top_2018": 60,
        "top": 100,
    }


def test_the_values_of_events_add_up_to_the_yield(cutflow, study, tmp_path):
    cutflow("run", *write_inputs(tmp_path, study.samples("top")), "--values", tmp_path / "values.csv")
    rows = list(csv.DictReader((tmp_path / "values.csv").read_text().splitlines()))
    for year in LUMINOSITY:
        total = sum(float(row["yield_weight"]) for row in rows if row["sample"] == f"top_{year}")
        assert total == approx(study.weights(f"top_{year}").sum())


@pytest.mark.parametrize(
    ("change", "eras", "error"),
    [
        ({}, ERAS | {"2017": {"set": {"year": "2017"}}}, "the era '2017' has no luminosity"),
        ({}, ERAS | {"2017": None}, "the era '2017' has no luminosity"),
        ({}, ERAS | {"2017": {"luminosity": 41.5}}, "unit"),
        ({}, None, "the era '2017' is not under 'eras:'"),
        ({"era": None}, ERAS, "this sample needs an 'era': one of 2017, 2018"),
        ({"era": "all"}, ERAS, "these eras differ in the parameter 'year'"),
        ({"era": "all", "kind": "data", "cross_section": None}, ERAS, "data belong to one era"),
    ],
)
def test_errors_of_eras(refusal, study, change, eras, error):
    entry = {key: value for key, value in study.entry("top_2017", **change).items() if value is not None}
    assert error in refusal({"top": entry}, eras=eras)


def test_one_point_in_two_eras_must_be_one_signal(refusal, study):
    samples = {name: study.entry(f"stop_{year}", point={"m": 500}) for name, year in {"a": 2017, "b": 2018}.items()}
    assert "Give both the same 'group'" in refusal(samples)


def test_published_counts_need_their_luminosity(refusal, study):
    regions = {"sr": {"cuts": ["x > 20"], "observed": 3, "background": "2 +- 1"}}
    assert "State the 'luminosity'" in refusal(study.samples("stop"), regions=regions)


def test_the_notes_leave_out_a_default_that_no_sample_takes(run, study):
    assert "Parameters: shift = 1." in run(study.samples("top")).json["notes"]
