"""A result with weight steps, variations, a scan and published counts, which every later release must read."""

import gzip
import json
from pathlib import Path

import pytest
from pytest import approx
from test_stored_results import assert_keeps

HERE = Path(__file__).parent / "varied_v1"
RUN = "run", "card.yaml", "--samples", "samples.yaml", "--n-minus-one", "--scan", "least=50,130"


@pytest.mark.parametrize("command", [RUN, ("merge", "result.json.gz"), ("merge", "shard_2.json.gz", "shard_1.json.gz")])
def test_the_stored_result_is_read_and_made_again(cutflow, command):
    result = json.loads(cutflow(*command, "--format", "json", cwd=HERE).stdout)
    # Weights of 0.9 pass, times 0.5, of 4 that stand for 1000 events. The lower threshold lets in another 0.7, and
    # the higher one loses 0.1.
    top = result["samples"][0]["regions"][1]["steps"][-1]
    assert top["yield"]["value"] == approx(112.5)
    assert [(one["up"], one["down"]) for one in top["systematics"]] == [approx((22.5, -22.5)), approx((-12.5, 87.5))]
    assert top["variations"]["least=50"]["sum_w"] == approx(0.8)
    assert result["limits"][1]["r"] == approx(12.5 / 10.73, rel=1e-3)
    stored = json.loads(gzip.decompress((HERE / "result.json.gz").read_bytes()))
    del stored["notes"]
    assert_keeps(stored, result)
