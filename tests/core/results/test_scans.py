"""Scans and settings, in one run and in shards."""

import json
import re
import subprocess

import numpy as np
import pytest
from events import event
from pytest import approx
from toy_study import PICOBARNS, RUN
from varied_study import flow, hard, scale

SCAN = "--scan", "least=40:200:80", "--scan", "split=100,250,900"


@pytest.mark.repetitive
def test_shards_carry_all_of_it_to_the_bit(cutflow, run_varied, varied_folder, tmp_path):
    options = *SCAN, "--n-minus-one", "--distributions", "--set=jes=1.01", "--seed=7"
    for index in range(1, 9):
        run_varied(*options, f"--shard={index}/8", "-o", tmp_path / f"{index}.json")
    shards = sorted(tmp_path.glob("*.json"), reverse=True)
    merged = cutflow("merge", *shards, "--format=json", "--report", tmp_path / "merged.html").stdout
    assert merged == run_varied(*options, "--format=json", "--report", tmp_path / "whole.html").stdout
    assert (tmp_path / "merged.html").read_text() == (tmp_path / "whole.html").read_text()
    for other, fault in ("--seed=8", "--seed"), ("--set=jes=1.02", "--set"):
        changed = [other if option[:5] == other[:5] else option for option in options]
        run_varied(*changed, "--shard=1/8", "-o", tmp_path / "1.json")
        assert fault in cutflow("merge", *shards, status=1).stderr


def test_submit_passes_the_settings_on(cutflow, run_varied, varied_folder, tmp_path):
    options = *SCAN, "--set=jes=1.01", "--seed=7"
    cutflow("submit", *RUN, *options, "--shards=2", "--dry-run", "--dir", tmp_path / "batch", cwd=varied_folder)
    for script in ["shard.sh", "1"], ["shard.sh", "2"], ["merge.sh"]:
        subprocess.run(["sh", *script], cwd=tmp_path / "batch", check=True, capture_output=True)
    assert (tmp_path / "batch/result.json").read_text() == run_varied(*options, "--format=json").stdout


def test_a_scan_ranks_the_points_that_keep_enough_background(varied_events, run_varied, tmp_path):
    scanned = json.loads(run_varied(*SCAN, "--format=json", "--report", tmp_path / "report.html").stdout)
    expected = {}
    for least, split in ((least, split) for least in (40, 120, 200) for split in (100, 250, 900)):
        kept = {name: scale(varied_events, name) * flow(varied_events[name], 1, least, split)[-1] for name in PICOBARNS}
        s, b = kept.pop("signal").sum(), np.concatenate(list(kept.values()))
        if b.sum() > 0 and b.sum() ** 2 >= 5 * (b**2).sum():
            expected[str(least), str(split)] = np.sqrt(2 * ((s + b.sum()) * np.log1p(s / b.sum()) - s))
    ranking = scanned["scan"][0]["ranking"]
    assert {tuple(one["settings"].values()): one["z"] for one in ranking if one["region"] == "hard"} == approx(expected)
    assert 0 < len(expected) < 9 and [one["z"] for one in ranking] == sorted(
        (one["z"] for one in ranking), reverse=True
    )
    assert f"the best point, {ranking[0]['name']}" in (tmp_path / "report.html").read_text()

    alone = json.loads(run_varied("--set", "least=120", "--set", "split=250", "--format=json").stdout)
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
def test_a_bad_setting_is_refused(run_varied, option, status, fault):
    assert fault in run_varied(option, status=status).stderr


def test_a_scan_steps_in_decimals(run_varied):
    sample = json.loads(run_varied("--scan=least=-0.3:0.3:0.1", "--format=json").stdout)["samples"][0]
    values = [one["settings"]["least"] for one in sample["variations"] if one["kind"] == "scan"]
    assert values == ["-0.3", "-0.2", "-0.1", "0", "0.1", "0.2", "0.3"]


def test_a_point_that_brings_weights_is_not_shown_as_a_count(cutflow, write):
    card, events = write("card.yaml", "parameters: {k: 1}\ncuts: [{weight: k}]"), write("a.lhco", event(30) * 3)
    table = cutflow("run", card, events, "--scan", "k=0.5,1,-1").stdout
    rows = dict(line.split(maxsplit=1) for line in table.splitlines() if line.startswith("k="))
    assert rows == {"k=0.5": "1.50 ± 0.87", "k=1": "3", "k=-1": "-3.0 ± 1.7"}


def test_the_bound_of_an_empty_point_has_the_weights_of_the_cards_own_values(cutflow, write):
    """A limit that docs/scans.md states. With none of 2 events left, the efficiency is below 1 - sqrt(0.158655)."""
    card = write("card.yaml", "parameters: {k: 1}\ncuts: [met > 1000, weight: k]")
    run = "run", card, write("two.lhco", event(50, met=20) + event(60, met=30)), "--xsec=1pb", "--lumi=100/pb"
    assert re.findall(r"k=\d+ +< (\d+)", cutflow(*run, "--scan=k=1,10").stdout) == ["60", "60"]
    assert "< 600" in cutflow(*run, "--set=k=10").stdout
