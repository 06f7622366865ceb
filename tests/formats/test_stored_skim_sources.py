"""What skims of release 1.2.0 record of their sources. Each source has four events, with x from 1 to 4.

The simulation has the weight x, and its branches state 2 pb and a sum of weights of 100. The data were blinded, and one
of their files was bad.
"""

import json
import shutil
from pathlib import Path

import pytest

HERE = Path(__file__).parent / "skim_sources_v1"


def test_the_normalisation_is_kept_with_the_names_of_its_branches(cutflow, write):
    run = "run", "card.yaml", "--samples=samples.yaml", "--lumi=100/pb", "--format=json"
    samples = json.loads(cutflow(*run, "--mapping=mapping.yaml", cwd=HERE).stdout)["samples"]
    assert [one["regions"][0]["steps"][-1]["yield"]["value"] for one in samples] == pytest.approx([2 * 7, 2 * 2])
    other = write("other.yaml", "weight: w\nsum_of_weights: x")
    assert "not made with the sum of weights 'x'" in cutflow(*run, "--mapping", other, cwd=HERE, status=1).stderr


def test_a_category_keeps_its_share(cutflow, write):
    card = write("card.yaml", "luminosity: 1/fb\nregions: {sr: {cuts: [x > 1], observed: 10, background: 10 +- 2}}")
    listing = (HERE / "samples.yaml").read_text().replace("background", "signal")
    samples = write("samples.yaml", listing.replace("simulation.parquet", str(HERE / "simulation.parquet")))
    limits = json.loads(cutflow("run", card, "--samples", samples, "--format=json").stdout)["limits"]
    assert {row["signal"]: row["cross_section_pb"] for row in limits} == pytest.approx({"high": 1.4, "low": 0.6})


def test_data_stay_blind_and_lack_their_bad_file(cutflow):
    done = cutflow("run", "card.yaml", "data.parquet", "--format=json", cwd=HERE)
    control = json.loads(done.stdout)["samples"][0]["regions"][-1]
    assert control["steps"][-1]["events"] == 2 and "overlaps_blind" not in control and "bad.root" in done.stderr
    refused = cutflow("run", "card.yaml", "data.parquet", "--unblind", cwd=HERE, status=1)
    assert "lacks the events of the blind" in refused.stderr


@pytest.mark.parametrize("name", ["data", "simulation"])
def test_a_repeated_source_is_noticed(cutflow, tmp_path, name):
    skims = HERE / f"{name}.parquet", shutil.copy(HERE / f"{name}.parquet", tmp_path / "copy.parquet")
    done = cutflow("run", HERE / "card.yaml", *skims, "--kind=data")
    assert f"skims were made from {name}_events.root (fingerprint" in done.stderr
