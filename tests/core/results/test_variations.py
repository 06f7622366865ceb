"""Weight steps and variations, against numpy on events whose every value is known."""

import csv
import io
import json

import numpy as np
import pytest
import yaml
from events import read_cut
from hepdata_validator.data_file_validator import DataFileValidator
from pytest import approx
from toy_study import PICOBARNS
from varied_study import BACKGROUNDS, CARD, flow, hard, named, shifts


@pytest.fixture(scope="module")
def result(run_varied):
    return json.loads(run_varied("--n-minus-one", "--format=json").stdout)


def test_efficiencies_and_their_errors_across_a_weight_step(varied_events, result):
    weights, steps = flow(varied_events["pairs"]), hard(named(result["samples"], "pairs"))["steps"]
    without = weights[2] * (varied_events["pairs"].pt[:, 0] >= 150)
    cases = [(steps[i]["step_efficiency"], weights[i], weights[i - 1]) for i in range(1, 5)]
    cases += [(steps[i]["total_efficiency"], weights[i], weights[0]) for i in range(1, 5)]
    cases += [(steps[4]["n_minus_one"]["step_efficiency"], weights[4], weights[3])]
    cases += [(steps[3]["n_minus_one"]["total_efficiency"], without, weights[0])]
    for found, passed, tried in cases:
        share = passed.sum() / tried.sum()
        assert (found["value"], found["error"]) == approx((share, np.linalg.norm(passed - share * tried) / tried.sum()))
    assert "n_minus_one" not in steps[2]


@pytest.mark.parametrize("step", [2, 3])
def test_the_error_of_a_groups_efficiency_is_what_each_event_does_to_it(varied_events, result, step):
    """Each event's part is the derivative by its own weight, taken here numerically."""
    flows = {name: flow(varied_events[name]) for name in ("pairs", "single")}

    def share(changed=None, change=0):
        sums = {name: weights.sum(axis=1) + (change if name == changed else 0) for name, weights in flows.items()}
        total = sum(PICOBARNS[name] * own / own[0] for name, own in sums.items())
        return total[step] / total[step - 1]

    parts = [(share(name, 1e-4 * event) - share()) / 1e-4 for name in flows for event in flows[name].T]
    found = hard(result["groups"][0])["steps"][step]["step_efficiency"]
    assert (found["value"], found["error"]) == approx((share(), np.linalg.norm(parts)), rel=1e-5)


def test_sources_are_correlated_across_samples_and_add_in_quadrature(varied_events, result):
    nominal, expected = shifts(varied_events, BACKGROUNDS)
    last = hard(result["total_background"])["steps"][-1]
    assert {one["source"]: (one["up"], one["down"]) for one in last["systematics"]} == {
        source: approx(pair) for source, pair in expected.items()
    }
    up, down = (np.linalg.norm([side(*pair, 0) for pair in expected.values()]) for side in (max, min))
    assert [last["yield"][key] for key in ("value", "syst_up", "syst_down")] == approx([nominal, up, down])
    limit = next(one for one in result["limits"] if one["region"] == "hard")
    assert limit["error"] == approx(np.hypot(last["yield"]["error"], max(up, down)))


@pytest.mark.parametrize(
    "kind, up, down", [("envelope", 0.3, 0.1), ("rms", (0.14 / 3) ** 0.5, None), ("hessian", 0.14**0.5, None)]
)
def test_a_set_of_weights_is_combined_as_asked(cutflow, write, result, kind, up, down):
    sample = json.loads(json.dumps(named(result["samples"], "bosons")))
    factors = {"pdf_0": 1.3, "pdf_1": 0.9, "pdf_2": 1.2}
    sample["variations"] = [{"name": name, "source": "pdf", "kind": kind, "normalise": False} for name in factors]
    for region in sample["regions"]:
        region["histograms"] = []
        for step in region["steps"]:
            tally = {"events": step["events"], "sum_w2": step["sum_w2"]}
            step["variations"] = {name: tally | {"sum_w": step["sum_w"] * by} for name, by in factors.items()}
    done = cutflow("merge", write("a.json", json.dumps(result | {"samples": [sample]})), "--format=json")
    found = hard(json.loads(done.stdout)["samples"][0])["steps"][-1]["yield"]
    assert (found["syst_up"], found["syst_down"]) == approx((up * found["value"], (down or up) * found["value"]))


def test_every_format_has_the_systematic_errors(run_varied, result, tmp_path):
    last = hard(named(result["samples"], "bosons"))["steps"][-1]
    figure, jes = last["yield"], last["systematics"][0]
    rows = csv.DictReader(io.StringIO(run_varied("--format=csv").stdout))
    row = [row for row in rows if (row["sample"], row["region"]) == ("bosons", "hard")][-1]
    assert (float(row["yield_syst_up"]), float(row["yield_syst_down"])) == (figure["syst_up"], figure["syst_down"])
    percent = f"+{100 * jes['up'] / figure['value']:.2f}"
    for name in "text", "markdown", "latex":
        assert percent in run_varied("--format", name, "--report", tmp_path / "report.html").stdout
    assert percent in (tmp_path / "report.html").read_text()
    run_varied("-o", tmp_path / "table.yaml")
    assert DataFileValidator().validate(file_path=str(tmp_path / "table.yaml"))
    columns = yaml.safe_load((tmp_path / "table.yaml").read_text())["dependent_variables"]
    column = next(
        one for one in columns if (one["qualifiers"][0]["value"], one["header"]["name"]) == ("bosons", "Yield")
    )
    errors = {error["label"]: error.get("asymerror") for error in column["values"][-1]["errors"]}
    assert errors["sys,jes"] == approx({"plus": jes["up"], "minus": jes["down"]}, rel=0.005) and "stat" in errors


def test_histograms_of_objects_and_in_two_dimensions(varied_events, result):
    sample, histograms = varied_events["pairs"], hard(named(result["samples"], "pairs"))["histograms"]
    for jes, pick in (1, lambda one: one), (1.1, lambda one: one["variations"]["jes_up"]):
        weight = flow(sample, jes)[-1]
        pt = np.nan_to_num(sample.pt)
        expected = np.histogram(pt, [50, 100, 400], weights=np.broadcast_to(weight[:, None], pt.shape))[0]
        assert [pick(one)["sum_w"] for one in named(histograms, "all")["bins"]] == approx(expected)
        expected = np.histogram2d(pt[:, 0], pt[:, 1], (2, 3), [[100, 300], [30, 120]], weights=weight)[0]
        found = [[pick(one)["sum_w"] for one in row["bins"]] for row in named(histograms, "both")["bins"]]
        assert np.array(found) == approx(expected)


def test_data_do_not_follow_another_luminosity(run_varied):
    done = run_varied("--lumi=20/pb", "--format=json")
    assert "observed: data are never scaled" in done.stderr
    assert {one["s95"] for one in json.loads(done.stdout)["limits"]} == {None}


def test_survivors_are_written_with_their_factors_but_a_skim_without(cutflow, varied_folder, varied_events, tmp_path):
    outputs = "--values", tmp_path / "values.csv", "--skim", tmp_path / "skim.lhco", "--cut-file", tmp_path / "a.cut"
    card = tmp_path / "card.yaml"
    card.write_text(CARD.split("regions:")[0])
    first = cutflow("run", card, varied_folder / "single.lhco", "--xsec=7pb", *outputs, "--format=json").stdout
    weight = flow(varied_events["single"])[3].sum()
    with open(tmp_path / "values.csv") as file:
        assert sum(float(row["event_weight"]) for row in csv.DictReader(file)) == approx(weight)
    pb = 7 * weight / varied_events["single"].weight.sum()
    assert sum(float(row["WGT_000"]) for row in read_cut(tmp_path / "a.cut")[2]) == approx(pb, rel=1e-5)
    for text in first, cutflow("run", card, tmp_path / "skim.lhco", "--format=json").stdout:
        assert json.loads(text)["samples"][0]["regions"][0]["steps"][-1]["cross_section_pb"]["value"] == approx(pb)
