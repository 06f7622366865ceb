"""Weight steps, variations and scans, against numpy on events whose every value is known."""

import csv
import io
import json
import subprocess

import numpy as np
import pyhf
import pytest
import yaml
from events import read_cut
from hepdata_validator.data_file_validator import DataFileValidator
from pytest import approx
from toy_study import PICOBARNS, RUN, write_study

pytestmark = pytest.mark.filterwarnings("ignore:jsonschema.RefResolver")
CARD = """\
luminosity: 2/pb
parameters: {jes: 1.0, least: 80, split: 150}
cuts:
  - count(jets) >= 2
  - {name: factor, weight: '0.5 + jets[1].pt / 200'}
  - jes * jets[0].pt > least
regions:
  soft: ['jes * jets[0].pt < split']
  hard: ['jes * jets[0].pt >= split']
variations:
  jes: {up: {jes: 1.1}, down: {jes: 0.95}}
  count: {up: {weight: '1 + count(jets) / 10'}, normalise: true, samples: [Top]}
  lumi: {rate: 2%}
histograms:
  second: {of: 'jets[1].pt', edges: [0, 60, 2000]}
  all: {of: jets.pt, edges: [50, 100, 400]}
  both: {of: ['jets[0].pt', 'jets[1].pt'], bins: [2, 3], range: [[100, 300], [30, 120]]}
"""
BACKGROUNDS = "pairs", "single", "bosons"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("varied")


@pytest.fixture(scope="module")
def events(folder):
    found = write_study(folder)
    (folder / "card.yaml").write_text(CARD)
    return found


@pytest.fixture(scope="module")
def run(cutflow, folder, events):
    return lambda *options, **more: cutflow("run", *RUN, *options, cwd=folder, **more)


@pytest.fixture(scope="module")
def result(run):
    return json.loads(run("--n-minus-one", "--format=json").stdout)


def flow(sample, jes=1.0, least=80, split=150):
    """Each event's weight at each step of the region hard, and 0 once it has failed."""
    first, second = jes * sample.pt[:, 0], sample.pt[:, 1]
    factors = [np.ones(len(first)), ~np.isnan(second), 0.5 + np.nan_to_num(second) / 200, first > least, first >= split]
    return sample.weight * np.cumprod(factors, axis=0)


def scale(events, name):
    return 2 * PICOBARNS[name] / events[name].weight.sum()


def named(items, name):
    return next(one for one in items if one["name"] == name)


def hard(owner):
    return named(owner["regions"], "hard")


def test_efficiencies_and_their_errors_across_a_weight_step(events, result):
    weights, steps = flow(events["pairs"]), hard(named(result["samples"], "pairs"))["steps"]
    without = weights[2] * (events["pairs"].pt[:, 0] >= 150)
    cases = [(steps[i]["step_efficiency"], weights[i], weights[i - 1]) for i in range(1, 5)]
    cases += [(steps[i]["total_efficiency"], weights[i], weights[0]) for i in range(1, 5)]
    cases += [(steps[4]["n_minus_one"]["step_efficiency"], weights[4], weights[3])]
    cases += [(steps[3]["n_minus_one"]["total_efficiency"], without, weights[0])]
    for found, passed, tried in cases:
        share = passed.sum() / tried.sum()
        assert (found["value"], found["error"]) == approx((share, np.linalg.norm(passed - share * tried) / tried.sum()))
    assert "n_minus_one" not in steps[2]


@pytest.mark.parametrize("step", [2, 3])
def test_the_error_of_a_groups_efficiency_is_what_each_event_does_to_it(events, result, step):
    """Each event's part is the derivative by its own weight, taken here numerically."""
    flows = {name: flow(events[name]) for name in ("pairs", "single")}

    def share(changed=None, change=0):
        sums = {name: weights.sum(axis=1) + (change if name == changed else 0) for name, weights in flows.items()}
        total = sum(PICOBARNS[name] * own / own[0] for name, own in sums.items())
        return total[step] / total[step - 1]

    parts = [(share(name, 1e-4 * event) - share()) / 1e-4 for name in flows for event in flows[name].T]
    found = hard(result["groups"][0])["steps"][step]["step_efficiency"]
    assert (found["value"], found["error"]) == approx((share(), np.linalg.norm(parts)), rel=1e-5)


def shifts(events, names, select=lambda sample, jes: flow(sample, jes)[-1]):
    """The yield, and each source's changes of it."""
    nominal, up, down = (sum(scale(events, n) * select(events[n], jes).sum() for n in names) for jes in (1, 1.1, 0.95))
    found = {"jes": (up - nominal, down - nominal), "lumi": (0.02 * nominal, -0.02 * nominal)}
    for name in {"pairs", "single"} & set(names):
        factor, kept = 1 + (~np.isnan(events[name].pt)).sum(axis=1) / 10, select(events[name], 1)
        varied = 2 * PICOBARNS[name] * (factor * kept).sum() / (factor * events[name].weight).sum()
        change = found.get("count", [0])[0] + varied - scale(events, name) * kept.sum()
        found["count"] = change, -change
    return nominal, found


def test_sources_are_correlated_across_samples_and_add_in_quadrature(events, result):
    nominal, expected = shifts(events, BACKGROUNDS)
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


def test_every_format_has_the_systematic_errors(run, result, tmp_path):
    last = hard(named(result["samples"], "bosons"))["steps"][-1]
    figure, jes = last["yield"], last["systematics"][0]
    rows = csv.DictReader(io.StringIO(run("--format=csv").stdout))
    row = [row for row in rows if (row["sample"], row["region"]) == ("bosons", "hard")][-1]
    assert (float(row["yield_syst_up"]), float(row["yield_syst_down"])) == (figure["syst_up"], figure["syst_down"])
    percent = f"+{100 * jes['up'] / figure['value']:.2f}"
    for name in "text", "markdown", "latex":
        assert percent in run("--format", name, "--report", tmp_path / "report.html").stdout
    assert percent in (tmp_path / "report.html").read_text()
    run("-o", tmp_path / "table.yaml")
    assert DataFileValidator().validate(file_path=str(tmp_path / "table.yaml"))
    columns = yaml.safe_load((tmp_path / "table.yaml").read_text())["dependent_variables"]
    column = next(
        one for one in columns if (one["qualifiers"][0]["value"], one["header"]["name"]) == ("bosons", "Yield")
    )
    errors = {error["label"]: error.get("asymerror") for error in column["values"][-1]["errors"]}
    assert errors["sys,jes"] == approx({"plus": jes["up"], "minus": jes["down"]}, rel=0.005) and "stat" in errors


def test_histograms_of_objects_and_in_two_dimensions(events, result):
    sample, histograms = events["pairs"], hard(named(result["samples"], "pairs"))["histograms"]
    for jes, pick in (1, lambda one: one), (1.1, lambda one: one["variations"]["jes_up"]):
        weight = flow(sample, jes)[-1]
        pt = np.nan_to_num(sample.pt)
        expected = np.histogram(pt, [50, 100, 400], weights=np.broadcast_to(weight[:, None], pt.shape))[0]
        assert [pick(one)["sum_w"] for one in named(histograms, "all")["bins"]] == approx(expected)
        expected = np.histogram2d(pt[:, 0], pt[:, 1], (2, 3), [[100, 300], [30, 120]], weights=weight)[0]
        found = [[pick(one)["sum_w"] for one in row["bins"]] for row in named(histograms, "both")["bins"]]
        assert np.array(found) == approx(expected)


SCAN = "--scan", "least=40:200:80", "--scan", "split=100,250,900"


def test_shards_carry_all_of_it_to_the_bit(cutflow, run, folder, tmp_path):
    options = *SCAN, "--n-minus-one", "--distributions", "--set=jes=1.01", "--seed=7"
    for index in range(1, 9):
        run(*options, f"--shard={index}/8", "-o", tmp_path / f"{index}.json")
    shards = sorted(tmp_path.glob("*.json"), reverse=True)
    merged = cutflow("merge", *shards, "--format=json", "--report", tmp_path / "merged.html").stdout
    assert merged == run(*options, "--format=json", "--report", tmp_path / "whole.html").stdout
    assert (tmp_path / "merged.html").read_text() == (tmp_path / "whole.html").read_text()
    for other, fault in ("--seed=8", "--seed"), ("--set=jes=1.02", "--set"):
        changed = [other if option[:5] == other[:5] else option for option in options]
        run(*changed, "--shard=1/8", "-o", tmp_path / "1.json")
        assert fault in cutflow("merge", *shards, status=1).stderr


def test_submit_passes_the_settings_on(cutflow, run, folder, tmp_path):
    options = *SCAN, "--set=jes=1.01", "--seed=7"
    cutflow("submit", *RUN, *options, "--shards=2", "--dry-run", "--dir", tmp_path / "batch", cwd=folder)
    for script in ["shard.sh", "1"], ["shard.sh", "2"], ["merge.sh"]:
        subprocess.run(["sh", *script], cwd=tmp_path / "batch", check=True, capture_output=True)
    assert (tmp_path / "batch/result.json").read_text() == run(*options, "--format=json").stdout


def test_a_scan_ranks_the_points_that_keep_enough_background(events, run, tmp_path):
    scanned = json.loads(run(*SCAN, "--format=json", "--report", tmp_path / "report.html").stdout)
    expected = {}
    for least, split in ((least, split) for least in (40, 120, 200) for split in (100, 250, 900)):
        kept = {name: scale(events, name) * flow(events[name], 1, least, split)[-1] for name in PICOBARNS}
        s, b = kept.pop("signal").sum(), np.concatenate(list(kept.values()))
        if b.sum() > 0 and b.sum() ** 2 >= 5 * (b**2).sum():
            expected[str(least), str(split)] = np.sqrt(2 * ((s + b.sum()) * np.log1p(s / b.sum()) - s))
    ranking = scanned["scan"][0]["ranking"]
    assert {tuple(one["settings"].values()): one["z"] for one in ranking if one["region"] == "hard"} == approx(expected)
    assert 0 < len(expected) < 9 and [one["z"] for one in ranking] == sorted(
        (one["z"] for one in ranking), reverse=True
    )
    assert f"the best point, {ranking[0]['name']}" in (tmp_path / "report.html").read_text()

    alone = json.loads(run("--set", "least=120", "--set", "split=250", "--format=json").stdout)
    point = hard(scanned["samples"][0])["steps"][-1]["variations"]["least=120,split=250"]
    assert point.items() <= hard(alone["samples"][0])["steps"][-1].items()


@pytest.mark.parametrize(
    "option, status, fault",
    [
        ("--set=least", 2, "NAME=VALUE"),
        ("--set=leest=3", 1, "Did you mean 'least'"),
        ("--scan=leest=3,4", 1, "Did you mean 'least'"),
        ("--scan=least=1:5", 2, "FIRST:LAST:STEP"),
        ("--scan=least=1:5:0", 2, "step"),
        ("--scan=least=5:1:1", 2, "step"),
        ("--scan=least=0:1e9:1", 2, "limit"),
        ("--scan=least=1,,2", 2, "empty"),
        ("--scan=least=1,2,1", 2, "twice"),
        ("--seed=-1", 2, "whole number"),
    ],
)
def test_a_bad_setting_is_refused(run, option, status, fault):
    assert fault in run(option, status=status).stderr


def test_a_scan_steps_in_decimals(run):
    sample = json.loads(run("--scan=least=-0.3:0.3:0.1", "--format=json").stdout)["samples"][0]
    values = [one["settings"]["least"] for one in sample["variations"] if one["kind"] == "scan"]
    assert values == ["-0.3", "-0.2", "-0.1", "0", "0.1", "0.2", "0.3"]


def test_survivors_are_written_with_their_factors_but_a_skim_without(cutflow, folder, events, tmp_path):
    outputs = "--values", tmp_path / "values.csv", "--skim", tmp_path / "skim.lhco", "--cut-file", tmp_path / "a.cut"
    card = tmp_path / "card.yaml"
    card.write_text(CARD.split("regions:")[0])
    first = cutflow("run", card, folder / "single.lhco", "--xsec=7pb", *outputs, "--format=json").stdout
    weight = flow(events["single"])[3].sum()
    with open(tmp_path / "values.csv") as file:
        assert sum(float(row["event_weight"]) for row in csv.DictReader(file)) == approx(weight)
    pb = 7 * weight / events["single"].weight.sum()
    assert sum(float(row["WGT_000"]) for row in read_cut(tmp_path / "a.cut")[2]) == approx(pb, rel=1e-5)
    for text in first, cutflow("run", card, tmp_path / "skim.lhco", "--format=json").stdout:
        assert json.loads(text)["samples"][0]["regions"][0]["steps"][-1]["cross_section_pb"]["value"] == approx(pb)


def test_pyhf_fits_several_bins_as_in_a_workspace_written_by_hand(events, run):
    def selection(region, low, high):
        def select(sample, jes):
            weights, second = flow(sample, jes), np.nan_to_num(sample.pt[:, 1])
            return (weights[4] if region == "hard" else weights[3] - weights[4]) * ((second >= low) & (second < high))

        return select

    def sample_by_hand(title, names, channel, bins):
        found = [shifts(events, names, select) for select in bins]
        errors = [np.linalg.norm(np.concatenate([scale(events, n) * f(events[n], 1) for n in names])) for f in bins]
        modifiers = [{"name": f"{channel} {title == 'signal'}", "type": "staterror", "data": errors}]
        for source in found[0][1]:
            hi, lo = ([value + changes[source][side] for value, changes in found] for side in (0, 1))
            modifiers.append({"name": source, "type": "histosys", "data": {"hi_data": hi, "lo_data": lo}})
        if title == "signal":
            modifiers.append({"name": "mu", "type": "normfactor", "data": None})
        return {"name": title, "data": [value for value, _ in found], "modifiers": modifiers}

    channels = {"a": [selection("soft", 0, np.inf)], "b": [selection("hard", 0, 60), selection("hard", 60, 2000)]}
    processes = {"signal": ["signal"], "top": ["pairs", "single"], "bosons": ["bosons"]}
    spec = [
        {"name": channel, "samples": [sample_by_hand(*process, channel, bins) for process in processes.items()]}
        for channel, bins in channels.items()
    ]
    by_hand = pyhf.Model({"channels": spec, "parameters": [{"name": "mu", "bounds": [[0, 500]]}]}, poi_name="mu")
    data = [np.count_nonzero(select(events["observed"], 1)) for bins in channels.values() for select in bins]
    ours = pyhf.Workspace(json.loads(run("--format=pyhf", "--channel=soft", "--channel=hard/second").stdout))
    expected = pyhf.infer.hypotest(5, data + by_hand.config.auxdata, by_hand, return_expected=True)
    found = pyhf.infer.hypotest(5, ours.data(ours.model()), ours.model(), return_expected=True)
    assert np.array(found) == approx(np.array(expected), rel=2e-3) and 0.001 < expected[0] < 0.9


@pytest.mark.parametrize(
    "channels, fault",
    [
        (["main", "hard"], "share events"),
        (["hard", "hard/second"], "share events"),
        (["hard/all"], "each object"),
        (["hard/secnod"], "Did you mean 'hard/second'"),
    ],
)
def test_channels_that_cannot_be_fitted_are_refused(run, channels, fault):
    assert fault in run("--format=pyhf", *(f"--channel={name}" for name in channels), status=1).stderr
