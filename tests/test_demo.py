"""The two searches of the demo end soundly, and the tutorial builds the one that is shipped."""

import json
import re

import pytest


@pytest.fixture(scope="module")
def stop_search(cutflow, examples):
    def run(card):
        return json.loads(
            cutflow("run", card, "--samples", examples / "atlas_stop/samples.yaml", "--format=json").stdout
        )

    return run


@pytest.fixture(scope="module")
def shipped(stop_search, examples):
    return stop_search(examples / "atlas_stop/card.yaml")


def counts_of(result):
    return {region["name"]: [step["events"] for step in region["steps"]] for region in result["samples"][0]["regions"]}


def test_the_stop_search_counts_what_plain_loops_count(shipped, shared):
    expected = json.loads((shared / "data/analyses/atlas_stop/expected.json").read_text())
    main = expected.pop("main")
    assert counts_of(shipped) == {"main": main} | {name: main + own for name, own in expected.items()}


def test_the_stop_search_gives_the_limits_of_pyhf(shipped):
    limits = [one for one in shipped["limits"] if one["s95"]]
    found = {one["region"]: (round(one["s95"], 2), round(one["s95_expected"], 2)) for one in limits}
    assert found == {"tN2": (10.73, 9.98), "tN3": (8.66, 7.04), "bC2": (19.34, 14.10), "bC3": (7.10, 7.74)}
    (best,) = (one for one in limits if one["best"])
    assert best["region"] == "bC2"
    assert best["r"] == pytest.approx(20.7 * 85.6 * 70 / 10000 / 19.34, rel=1e-3)
    assert shipped["warnings"] == []


def test_the_tutorial_builds_the_shipped_search(stop_search, shipped, examples, write):
    page = (examples.parent.parent / "docs/recasting.md").read_text()
    cards = {name: write(name, text) for name, text in re.findall(r"```yml\n# (\S+)\n(.*?)```", page, re.DOTALL)}
    built = stop_search(cards["search.yaml"])
    assert counts_of(built) == {name: row for name, row in counts_of(shipped).items() if not name.startswith("tN1")}
    assert built["limits"] == [one for one in shipped["limits"] if not one["region"].startswith("tN1")]
