"""A card with a blind region, a list with `unique_by`, and their result, as release 1.2.0 wrote it.

The events had a `missing` of 50, 170 and 250 GeV. `second` had all three of `first`, and one more with 50 GeV.
"""

import json
import shutil
from pathlib import Path

import numpy as np
import uproot

HERE = Path(__file__).parent / "blind_v1"


def check(result):
    counts = [[region["steps"][-1]["events"] for region in sample["regions"]] for sample in result["samples"]]
    assert counts == [[3, 1, 2, 1], [2, None, 1, 1], [1, None, 0, 1]]
    assert [variation["name"] for variation in result["samples"][0]["variations"]] == ["shift_1_up", "shift_2_up"]
    assert "second: 2 duplicates are left out, by run, luminosityBlock, event." in result["notes"]
    assert "Data skip the weight step 'scale_factor'." in result["notes"]
    assert any(warning.startswith("a blind region overlaps wide.") for warning in result["warnings"])


def test_the_stored_blind_result(cutflow):
    check(json.loads(cutflow("merge", HERE / "result.json", "--format=json").stdout))


def test_the_stored_blind_card_and_its_list(cutflow, tmp_path):
    shutil.copytree(HERE, tmp_path, dirs_exist_ok=True)
    for name, count in ("top", 3), ("first", 3), ("second", 4):
        ones = np.ones(count, "i8")
        columns = {"run": ones, "luminosityBlock": ones, "event": np.arange(count), "genWeight": ones}
        columns["missing"] = np.array([50.0, 170, 250, 50][:count])
        with uproot.recreate(tmp_path / f"{name}.root") as file:
            file.mktree("Events", {key: values.dtype for key, values in columns.items()}).extend(columns)
    card = ["card.yaml", "--samples=samples.yaml", "--format=json"]
    check(json.loads(cutflow("run", *card, cwd=tmp_path).stdout))
