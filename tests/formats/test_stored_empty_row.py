"""The upper bound of a row that no event reaches, as release 1.2.0 stores it: see `constant_factor`.

None of 2 events passes, so the efficiency is below 1 - sqrt(0.158655), and a weight of 100 multiplies that wherever it
stands.
"""

import json
from pathlib import Path

import pytest

HERE = Path(__file__).parent / "empty_row_v1"
RUN = ["run", HERE / "card.yaml", HERE / "events.lhco", "--xsec=1pb", "--format=json"]


def bounds_in(done):
    regions = json.loads(done.stdout)["samples"][0]["regions"][1:]
    return [region["steps"][-1]["cross_section_pb"]["high"] for region in regions]


@pytest.mark.parametrize("words", [RUN, ["merge", HERE / "result.json", "--format=json"]])
def test_a_constant_weight_scales_the_bound(cutflow, words):
    assert bounds_in(cutflow(*words)) == pytest.approx([100 * (1 - 0.158655**0.5)] * 2, rel=1e-5)


def test_shards_without_events_leave_the_factor_as_it_is(cutflow, tmp_path):
    shards = [tmp_path / f"{shard}.json" for shard in (1, 2, 3)]
    for shard in shards:
        cutflow(*RUN, f"--shard={shard.stem}/3", "-o", shard)
    for order in (shards, shards[::-1]):
        assert bounds_in(cutflow("merge", *order, "--format=json")) == bounds_in(cutflow(*RUN))
