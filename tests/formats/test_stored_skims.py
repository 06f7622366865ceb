"""Skims of release 1.2.0, and a result from one. Of four events with the weights 1 to 4, the outer two are kept.

The variation multiplies the weights by 2, 1, 1 and 1.5, and the cross section is 2 pb.
"""

import json
from pathlib import Path

import pytest

HERE = Path(__file__).parent / "skim_v1"


@pytest.mark.parametrize("words", ["run card.yaml skim.root", "run card.yaml skim.parquet", "merge result.json"])
def test_a_stored_skim_keeps_its_sums(cutflow, words):
    result = json.loads(cutflow(*words.split(), "--lumi=100/pb", "--format=json", cwd=HERE).stdout)
    found = result["samples"][0]["regions"][-1]["steps"][-1]["yield"]
    assert (found["value"], found["syst_up"]) == pytest.approx((200 * 5 / 10, 200 * (8 / 13 - 5 / 10)))


def test_a_skim_that_does_not_state_its_normalisation_is_not_refused_for_it(cutflow, write):
    mapping = write("mapping.yaml", "sum_of_weights: scale_up")
    done = cutflow("run", "card.yaml", "skim.parquet", "--mapping", mapping, "--lumi=100/pb", "--format=json", cwd=HERE)
    assert json.loads(done.stdout)["samples"][0]["regions"][-1]["steps"][-1]["yield"]["value"] == pytest.approx(100)
