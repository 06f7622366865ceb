"""Files of format version 1, which every later release must read. Add to them; never write them again."""

import json
from pathlib import Path

from pytest import approx

HERE = Path(__file__).parent
RUN = ("run", "study_v1/card.yaml", "--samples", "sample_list_v1.yaml", "--n-minus-one", "--distributions")


def assert_keeps(stored, found, path="result"):
    """A later release may add keys, but not drop or change one."""
    if isinstance(stored, dict):
        for key in stored.keys() - {"cutflow_version", "warnings"}:
            assert_keeps(stored[key], found[key], f"{path}.{key}")
    elif isinstance(stored, list):
        for index, pair in enumerate(zip(stored, found, strict=True)):
            assert_keeps(*pair, f"{path}[{index}]")
    else:
        assert found == (approx(stored, rel=1e-9) if isinstance(stored, float) else stored), path


def check_figures(result):
    # Of weights that add up to 2, 1.6 pass the main cut and 1.8 the region's; 8 pb * 1.25 * 100/pb are 1000 events.
    top, signal = ([step["yield"]["value"] for step in one["regions"][1]["steps"]] for one in result["samples"])
    assert (top, signal) == (approx([1000, 800, 900]), approx([50, 37.5, 37.5]))
    assert result["groups"][0]["name"] == "Top quarks"
    assert_keeps(json.loads((HERE / "result_v1.json").read_text()), result)


def test_the_stored_result_is_read(cutflow):
    check_figures(json.loads(cutflow("merge", "result_v1.json", "--format", "json", cwd=HERE).stdout))


def test_the_stored_sample_list_gives_the_stored_result(cutflow):
    options = "--lumi", "100/pb", "--background-uncertainty", "10%", "--format", "json"
    check_figures(json.loads(cutflow(*RUN, *options, cwd=HERE).stdout))


def test_the_stored_shards_merge(cutflow):
    result = json.loads(cutflow("merge", "shard_2_v1.json", "shard_1_v1.json", "--format", "json", cwd=HERE).stdout)
    steps = result["samples"][0]["regions"][1]["steps"]
    assert [(step["events"], step["sum_w"]) for step in steps] == [(6, approx(2)), (5, approx(1.6)), (4, approx(1.8))]


def test_the_stored_skims_keep_their_luminosity_also_through_a_result(cutflow, write, tmp_path):
    # One event is left of twice four, at 8 pb. The first skim is empty.
    cutflow("run", write("card.dat", "IET = CUT:50"), HERE / "two_skims_v1.lhco", "-o", tmp_path / "result.json")
    result = json.loads(cutflow("merge", tmp_path / "result.json", "--format", "json").stdout)
    assert result["samples"][0]["cross_section_pb"] == approx(1)
