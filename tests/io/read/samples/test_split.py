"""Several samples from one entry of a list: categories, and the points of a signal scan."""

import csv
import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from two_years import ERAS, Stored, passes, write_events, write_inputs

SPLIT = {"tt_b": "flavour == 5", "tt_c": "max(flavour, 3) == 4", "tt_light": "rest"}
FLAVOURS = {"tt_b": [5], "tt_c": [4], "tt_light": [0, 1, 2, 3]}


def category(study, sample, name, region="main"):
    return study.weights(sample, region) * np.isin(study.events[sample]["flavour"], FLAVOURS[name])


def split_top(study):
    return {name: entry | {"split": SPLIT} for name, entry in study.samples("top").items()}


def test_categories_have_one_normalisation(run, study):
    result = run(split_top(study), "--n-minus-one", variations={"hf": {"rate": "50%", "samples": ["tt_b"]}})
    for name in SPLIT:
        expected = sum(category(study, f"top_{year}", name, "tight").sum() for year in ERAS)
        assert result.final(name, "tight")["value"] == approx(expected)
    events = study.events["top_2017"]
    first, cut = result.steps("top_2017_tt_b")
    assert first["events"] == cut["n_minus_one"]["events"] == sum(events["flavour"] == 5)
    assert result.final("total")["value"] == approx(study.total("top"))
    assert result.shifts("total")["hf"][0] == approx(0.5 * result.final("tt_b")["value"])


def test_normalise_keeps_the_sum_of_the_categories(run, study):
    variations = {"v": {"up": {"weight": "1 + flavour"}, "normalise": True}}
    result = run({"top": study.entry("top_2018", split=SPLIT)}, eras={"2018": ERAS["2018"]}, variations=variations)
    events = study.events["top_2018"]
    factors = (1 + events["flavour"]) / np.average(1 + events["flavour"], weights=events["genWeight"])
    assert result.shifts("tt_b")["v"][0] == approx(category(study, "top_2018", "tt_b") @ (factors - 1))


def test_a_stand_in_is_split_as_its_sample_is(run, study):
    herwig = {"variation": "shower", "of": "top_2018", "files": str(study.folder / "herwig_2018.root")}
    result = run(split_top(study) | {"herwig": herwig | {"cross_section": "3.3 pb"}})
    change = category(study, "herwig_2018", "tt_c").sum() - category(study, "top_2018", "tt_c").sum()
    assert result.shifts("tt_c") == {"shower": approx([change, -change])}


def test_the_values_of_events_name_their_category(cutflow, study, tmp_path):
    cutflow("run", *write_inputs(tmp_path, split_top(study)), "--values", tmp_path / "values.csv")
    rows = list(csv.DictReader((tmp_path / "values.csv").read_text().splitlines()))
    total = sum(float(row["yield_weight"]) for row in rows if row["sample"] == "top_2018_tt_c")
    assert total == approx(category(study, "top_2018", "tt_c").sum())
    assert len(rows) == sum(passes(study.events[f"top_{year}"]).sum() for year in ERAS)


@pytest.mark.parametrize(
    ("split", "error"),
    [
        (
            {"b": "flavour == 5", "heavy": "flavour >= 4"},
            "the categories 'b' and 'heavy' in the split of 'top' overlap",
        ),
        ({"a": "rest", "b": "rest"}, "takes the rest already"),
        ({"b": "flavor == 5"}, "Did you mean 'flavour'"),
        ({"b": "flavour =="}, "samples.yaml:"),
        ("GenModel_*", "no branch of the sample's files matches this"),
        ("flavour", "a split has categories"),
    ],
)
def test_errors_of_a_split(refusal, study, split, error):
    assert error in refusal({"top": study.entry("top_2018", split=split)})


class Scan:
    """Two skimmed files. Only the point in the middle is in both."""

    SUMS = ({"T2tt_500_1": 900.5, "T2tt_500_100": 700.25}, {"T2tt_500_100": 300.125, "T2tt_1000_0p5": 800.0})

    def __init__(self, folder):
        self.files = [str(folder / f"scan_{place}.root") for place in range(2)]
        self.events = []
        for place, sums in enumerate(self.SUMS):
            flags = {f"GenModel_{label}": np.arange(400) % 2 == turn for turn, label in enumerate(sums)}
            runs = {f"genEventSumw_{label}": [total] for label, total in sums.items()}
            runs |= {f"genEventCount_{label}": [1000] for label in sums}
            self.events.append(write_events(self.files[place], place, runs=runs, **flags))

    def efficiency(self, label):
        kept = sum(one["genWeight"] @ (passes(one) & one.get(f"GenModel_{label}", False)) for one in self.events)
        return kept / sum(sums.get(label, 0) for sums in self.SUMS)

    def entry(self, **more):
        cross_sections = {"T2tt_500_*": "0.6 pb", "T2tt_1000_*": "7 fb"}
        entry = {"kind": "signal", "files": self.files, "split": "GenModel_*", "cross_section": cross_sections}
        return entry | {"point": ["m_stop", "m_lsp"]} | more


@pytest.fixture(scope="module")
def scan(tmp_path_factory):
    return Scan(tmp_path_factory.mktemp("scan"))


def test_each_point_of_a_scan_has_its_own_sum(run, scan):
    result = run({"scan": scan.entry()}, "--lumi=100/pb", eras=None)
    points = {one["name"]: list(one["point"].values()) for one in result.json["samples"]}
    assert points == {"T2tt_500_1": [500, 1], "T2tt_500_100": [500, 100], "T2tt_1000_0p5": [1000, 0.5]}
    for label, pb in zip(points, (0.6, 0.6, 0.007), strict=True):
        assert result.final(label)["value"] == approx(100 * pb * scan.efficiency(label))
    assert result.warnings == ""


def test_a_point_of_two_eras_is_one_signal(run, scan, study):
    result = run(study.samples("top") | {f"scan_{year}": scan.entry(era=year) for year in ERAS})
    signals = {row["signal"]: row["s"] for row in result.limits("main")}
    assert list(signals) == ["T2tt_500_1", "T2tt_500_100", "T2tt_1000_0p5"]
    assert signals["T2tt_500_100"] == approx(100 * 0.6 * scan.efficiency("T2tt_500_100"))


def test_errors_of_a_scan(refusal, scan, tmp_path):
    def error_of(**more):
        return refusal({"scan": scan.entry(**more)}, eras=None)

    assert "gives the point T2tt_1000_0p5 a cross section" in error_of(cross_section={"T2tt_500_*": "1 pb"})
    assert "a sum of its own" in error_of(sum_of_weights=5)
    assert "would count twice" in refusal({"a": scan.entry(), "b": scan.entry()}, eras=None)
    write_events(tmp_path / "bare.root", 1, GenModel_T2tt_500_1=True)
    assert "genEventSumw_T2tt_500_1" in error_of(files=str(tmp_path / "bare.root"))


@pytest.mark.threads
def test_shards_and_batch_jobs_give_the_figures_of_one_run(cutflow, scan, study, tmp_path):
    samples = split_top(study) | study.samples("zz", "data") | {"scan": scan.entry(era="2018")}
    samples["herwig"] = {"variation": "shower", "of": "top_2018", "files": str(study.folder / "herwig_2018.root")}
    samples["fakes"] = {"from_region": "loose", "for_region": "tight", "data_minus": ["tt_light", "zz"]}
    variations = {"jes": {"up": {"shift": 1.5}, "per_era": True}, "ff": {"rate": "30%", "samples": ["fakes"]}}
    inputs = write_inputs(tmp_path, samples, variations=variations)
    whole = Stored(cutflow("run", *inputs, "--format=json", "--threads=3"))
    for shard in (1, 2):
        cutflow("run", *inputs, f"--shard={shard}/2", "--threads=1", "-o", tmp_path / f"{shard}.json")
    assert Stored(cutflow("merge", tmp_path / "2.json", tmp_path / "1.json", "--format=json")).json == whole.json

    batch, output = tmp_path / "batch", tmp_path / "2018.json"
    cutflow("submit", *inputs, "--dry-run", "--shards=7", "--era=2018", "--dir", batch, "-o", output)
    for shard in range(1, 8):
        subprocess.run([batch / "shard.sh", str(shard)], check=True, capture_output=True)
    subprocess.run([batch / "merge.sh"], check=True, capture_output=True)
    chosen = Stored(cutflow("merge", tmp_path / "1.json", tmp_path / "2.json", "--era=2018", "--format=json"))
    submitted = json.loads(output.read_text())
    for key in ("total_background", "backgrounds_from_data", "limits"):
        assert submitted[key] == chosen.json[key]


def test_the_points_of_a_scan_make_a_grid(cutflow, scan, study, tmp_path):
    inputs = write_inputs(tmp_path, study.samples("top") | {f"scan_{year}": scan.entry(era=year) for year in ERAS})
    table = cutflow("run", *inputs, "--table=signals", "--format=csv", "--report", tmp_path / "page.html").stdout
    assert [row[0] for row in csv.reader(table.splitlines())][1:] == ["T2tt_500_1", "T2tt_500_100", "T2tt_1000_0p5"]
    subscripts = re.findall(r">(\w+)</tspan>", (tmp_path / "page.html").read_text())
    assert {"stop", "lsp"} <= set(subscripts)  # The axes of the exclusion map.


def test_a_bad_file_of_a_scan_takes_its_sums_and_its_points_along(run, scan, tmp_path):
    bad = tmp_path / "cut_short.root"
    bad.write_bytes(Path(scan.files[1]).read_bytes()[:3000])
    result = run({"scan": scan.entry(files=[scan.files[0], str(bad)])}, "--skip-bad-files", eras=None)
    sums = {one["name"]: one["generated_weight"] for one in result.json["samples"]}
    assert sums == scan.SUMS[0]
    assert "scan: the scan lacks any point that only the files that were left out have" in result.warnings
