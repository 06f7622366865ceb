"""The files that a fit reads, and the JSON of `cutflow limit` and `cutflow reach`, as of release 1.2.0."""

import json
from pathlib import Path

import pytest
from pytest import approx
from test_stored_results import assert_keeps

FOLDER = Path(__file__).parent / "fit_v1"


@pytest.mark.parametrize("bins", ["bins.json", "correlated_bins.json"])
def test_the_stored_bins_give_the_stored_limit(cutflow, bins):
    found = json.loads(cutflow("limit", "--fit", FOLDER / bins, "--format=json").stdout)
    # The figure is that of tests/core/results/plain_fit.py.
    assert found["r"] == approx(0.70113, rel=1e-4)
    assert_keeps(json.loads((FOLDER / "limit.json").read_text()), found)


def test_the_stored_covariance_is_matched_by_its_names(cutflow, ttbar):
    (fit,) = json.loads(cutflow("run", FOLDER / "card.yaml", ttbar, "--format=json").stdout)["card"]["fits"]
    assert (fit["regions"], fit["covariance"]) == (["SR_1", "SR_2"], [[16, 4], [4, 4]])


def test_the_reach_keeps_its_keys(cutflow):
    options = "--lumi=1/fb,4/fb", "--background-uncertainty=published", "--format=json"
    found = json.loads(cutflow("reach", FOLDER.parent / "result_v1_fits.json", *options).stdout)
    assert_keeps(json.loads((FOLDER / "reach.json").read_text()), found)
