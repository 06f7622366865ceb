"""Eras, a split, a sample as a variation and a background from data, as release 1.2.0 has them.

A simulated event counts 0.5 in 2017 and 1 in 2018. The region low has 6 events of data and 2.5 of simulation, so high
has 0.5 * 3.5 fakes beside 2.5 of simulation. The other shower moves one event of 2018 from low to high.
"""

from pathlib import Path

import pytest
from two_years import Stored

HERE = Path(__file__).parent / "eras_v1"


@pytest.mark.parametrize("words", ["run card.yaml --samples samples.yaml", "merge result.json.gz"])
def test_the_stored_analysis(cutflow, words):
    result = Stored(cutflow(*words.split(), "--format=json", cwd=HERE))
    yields = [result.final(name, "high")["value"] for name in ("hard", "soft", "fakes", "data")]
    assert yields == pytest.approx([1.5, 1, 1.75, 2])
    rises = {source: up for source, (up, _) in result.shifts("total", "high").items()}
    assert rises == pytest.approx(
        {"lumi_2017": 0.025, "lumi_2018": 0.1, "shower": 1.5, "closure": 0.875, "fakes_transfer_factor": 0.35}
    )
