"""Eras, splits, samples as variations and backgrounds from data, from Python."""

import pickle

import numpy as np
import pytest
from pytest import approx
from two_years import EDGES, Study, passes, write_events, write_inputs


def test_histograms_of_an_era(cf, tmp_path):
    study = Study(tmp_path)
    samples = study.samples("top", "data")
    samples["herwig"] = {"variation": "shower", "of": "top_2018", "files": "herwig_2018.root"}
    samples["fakes"] = {"from_region": "loose", "for_region": "tight", "data_minus": "top"}
    card, _, listing = write_inputs(tmp_path, samples)

    def bins(name, region):
        return np.histogram(study.events[name]["x"], EDGES, weights=study.weights(name, region))[0]

    # Dask sends the shards as pickles.
    shards = [pickle.loads(pickle.dumps(cf.run(card, samples=listing, shard=(part, 2)))) for part in (1, 2)]
    for result in (cf.merge(shards, era=2018), cf.run(card, samples=listing, era=["2018"])):
        fakes = result.histogram("x", sample="fakes", region="tight")
        assert fakes.values() == approx(bins("data_2018", "loose") - bins("top_2018", "loose"))
        top = result.histogram("x", sample="top", region="tight")
        assert top.values() == approx(bins("top_2018", "tight"))
        assert top.systematics()[1] == approx(abs(bins("herwig_2018", "tight") * 3 / 3.3 - bins("top_2018", "tight")))


@pytest.mark.filterwarnings("error:.*sum of weights may be too low")
def test_a_skim_of_a_scan_can_be_split(cf, tmp_path):
    is_light = np.arange(400) % 4 == 0
    runs = {"genEventSumw_T2tt_500": [900.5], "genEventSumw_T2tt_600": [700.25]}
    events = write_events(tmp_path / "scan.root", 1, runs=runs, GenModel_T2tt_500=is_light, GenModel_T2tt_600=~is_light)
    entry = {"kind": "signal", "files": "skim.root", "split": "GenModel_*", "cross_section": "2 pb"}
    card, _, listing = write_inputs(tmp_path, {"scan": entry}, eras=None, skim={"also": ["GenModel_*"]})
    with pytest.warns(cf.CutflowWarning, match="the tree Runs has a sum"):
        cf.run(card, tmp_path / "scan.root", skim=tmp_path / "skim.root")
    light = cf.run(card, samples=listing).to_dict()["samples"][0]["regions"][0]["steps"][-1]
    assert light["cross_section_pb"]["value"] == approx(2 * events["genWeight"] @ (passes(events) & is_light) / 900.5)
