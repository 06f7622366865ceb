"""`merge --rebin` gives what a run with the wider bins gives."""

import json

import pytest
from toy_study import RUN
from varied_study import CARD

HISTOGRAMS = """\
  third: {{of: 'jets[2].pt', {third}}}
  share: {{of: 'jets[1].pt / jets[0].pt', {share}}}
  plane: {{of: ['jets[0].pt', 'jets[2].pt'], bins: {plane}, range: [[100, 300], [30, 120]]}}
  turn_on: {{efficiency: {{of: 'jets[0].pt', pass: 'jets[1].pt > 60'}}, bins: {turn_on}, range: [100, 400]}}
"""
NARROW = {"third": "bins: 10, range: [0, 200]", "share": "bins: 10, range: [0, 1]", "plane": [4, 6], "turn_on": 6}
WIDE = {"third": "edges: [40, 60, 140]", "share": "edges: [0.1, 0.4, 0.7]", "plane": [2, 2], "turn_on": 2}


@pytest.fixture(scope="module")
def stored(cutflow, varied_folder, varied_events):
    for name, bins in {"narrow": NARROW, "wide": WIDE}.items():
        (varied_folder / f"{name}.yaml").write_text(CARD + HISTOGRAMS.format(**bins))
        cutflow("run", f"{name}.yaml", *RUN[1:], "-o", f"{name}.json", cwd=varied_folder)
    return lambda name, *options, **more: cutflow("merge", varied_folder / f"{name}.json", *options, **more)


def histograms(done):
    samples = json.loads(done.stdout)["samples"]
    return {(one["name"], region["name"]): region["histograms"] for one in samples for region in one["regions"]}


def test_every_sum_is_that_of_a_run_with_these_bins(stored):
    wanted = "third=40,60,140", "share=0.1:0.7:0.3", "plane=2", "plane.y=3", "turn_on=3"
    found = histograms(stored("narrow", "--format=json", *(f"--rebin={one}" for one in wanted)))
    assert found == histograms(stored("wide", "--format=json")) != histograms(stored("narrow", "--format=json"))


def test_a_region_alone(stored):
    found = histograms(stored("narrow", "--format=json", "--rebin=hard/third=5"))
    edges = {region: [one["edges"] for one in found["pairs", region] if one["name"] == "third"] for _, region in found}
    assert edges["hard"] == [[0, 100, 200]] and edges["soft"] == [list(range(0, 201, 20))]


@pytest.mark.parametrize(
    "given, status, fault",
    [
        ("thrid=2", 1, "Did you mean 'third'"),
        ("third=3", 1, "10 bins of third cannot be joined in groups of 3"),
        ("third=0", 1, "groups of 0"),
        ("third=0,55,200", 1, "no edge at 55, and a bin cannot be split; the nearest is 60"),
        ("third=0,inf", 1, "no edge at inf"),
        ("third=60,20", 1, "must rise"),
        ("third.y=2", 1, "only one"),
        ("third=wide", 2, "takes numbers"),
        ("third=2:10:20", 2, "only one edge"),
        ("third", 2, "NAME=VALUE"),
    ],
)
def test_what_cannot_be_done_is_refused(stored, given, status, fault):
    assert fault in stored("narrow", f"--rebin={given}", status=status).stderr
