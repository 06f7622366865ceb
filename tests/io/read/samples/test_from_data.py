"""Backgrounds that are the data of another region, less the simulation there."""

import json

import numpy as np
import pytest
from pytest import approx
from two_years import CARD, EDGES, ERAS, write_inputs

FAKES = {"from_region": "loose", "for_region": "tight", "data_minus": ["top", "zz"]}


def with_fakes(study, **more):
    return study.samples("top", "zz", "stop", "data") | {"fakes": FAKES | more}


def left_in(study, region, shift=1):
    """What each event adds to the data less the simulation, and its x."""
    names = [f"{process}_{year}" for process in ("data", "top", "zz") for year in ERAS]
    weights = [study.weights(name, region) if "data" in name else -study.weights(name, region, shift) for name in names]
    return np.concatenate(weights), np.concatenate([study.events[name]["x"] for name in names])


def test_the_yield_and_its_errors(run, study):
    variations = {"jes": {"up": {"shift": 1.5}}, "closure": {"rate": "30%", "samples": ["fakes"]}}
    result = run(with_fakes(study, transfer_factor="0.4 +- 0.1"), variations=variations)
    weights = 0.4 * left_in(study, "loose")[0]
    assert result.final("fakes", "tight")["value"] == approx(weights.sum())
    assert result.final("fakes", "tight")["error"] == approx(np.linalg.norm(weights))
    jes = 0.4 * left_in(study, "loose", 1.5)[0].sum() - weights.sum()
    assert result.shifts("fakes", "tight") == {
        "jes": approx([jes, -jes]),
        "closure": approx([0.3 * weights.sum(), -0.3 * weights.sum()]),
        "fakes_transfer_factor": approx([weights.sum() / 4, -weights.sum() / 4]),
    }
    assert "closure" not in result.shifts("top", "tight") | result.shifts("data", "tight")
    simulated = [study.total("top", "tight", shift) + study.total("zz", "tight", shift) for shift in (1, 1.5)]
    assert result.limits("tight")[0]["background"] == approx(simulated[0] + weights.sum())
    assert result.shifts("total", "tight")["jes"][0] == approx(simulated[1] - simulated[0] + jes)


def test_it_is_known_only_where_it_is_estimated(cutflow, run, study, write):
    result = run(with_fakes(study))
    assert [step["yield"] is None for step in result.steps("fakes", "tight")] == [True, True, True, False]
    assert result.final("fakes", "loose") is None
    for region, is_whole in {"main": False, "loose": False, "tight": True, "low_tight": True}.items():
        assert (result.limits(region)[0]["r_expected"] is not None) == is_whole
    table = cutflow("merge", write("result.json", json.dumps(result.json)), "--table=regions", "--sample=fakes").stdout
    assert table.count("n/a") == 4


def test_its_histogram_goes_into_a_workspace(cutflow, study, run, write):
    stored = write("result.json", json.dumps(run(with_fakes(study, transfer_factor=0.4)).json))
    workspace = json.loads(cutflow("merge", stored, "--format=pyhf", "--channel=tight/x").stdout)
    fakes = next(one for one in workspace["channels"][0]["samples"] if one["name"] == "fakes")
    weights, x = left_in(study, "loose")
    assert fakes["data"] == approx(np.histogram(x, EDGES, weights=0.4 * weights)[0])


def test_a_weight_for_each_event_and_its_variation(run, study):
    regions = CARD["regions"] | {"loose": [*CARD["regions"]["loose"], {"weight": "slope * x + 0.1", "data": True}]}
    variations = {"slope": {"up": {"slope": 0.003}, "samples": ["fakes"]}}
    parameters = CARD["parameters"] | {"slope": 0.002}
    result = run(with_fakes(study), regions=regions, parameters=parameters, variations=variations)
    weights, x = left_in(study, "loose")
    assert result.final("fakes", "tight")["value"] == approx(weights @ (0.002 * x + 0.1))
    assert result.shifts("total", "tight")["slope"][0] == approx(weights @ (0.001 * x))


def test_a_factor_from_two_further_regions(run, study):
    result = run(with_fakes(study, transfer_factor="low_tight / low_loose"), variations={"xs": {"rate": "0.01%"}})
    a, b, c = (left_in(study, region)[0] for region in ("loose", "low_tight", "low_loose"))
    expected = a.sum() * b.sum() / c.sum()
    assert result.final("fakes", "tight")["value"] == approx(expected)
    shifts = result.shifts("fakes", "tight")
    relative = np.hypot(np.linalg.norm(b) / b.sum(), np.linalg.norm(c) / c.sum())
    assert shifts["fakes_transfer_factor"][0] == approx(expected * relative)
    data = [study.total("data", region) for region in ("loose", "low_tight", "low_loose")]
    a, b, c = (count - 1.0001 * (count - left.sum()) for count, left in zip(data, (a, b, c), strict=True))
    assert shifts["xs"][0] == approx(a * b / c - expected, rel=1e-3)


def with_movable_isolation():
    """The card's sections, with the parameter `cut` in the place of 0.3."""
    regions = {name: [cut.replace("0.3", "cut") for cut in cuts] for name, cuts in CARD["regions"].items()}
    return {"parameters": CARD["parameters"] | {"cut": 0.3}, "regions": regions}


def test_a_scan_measures_the_factor_at_each_point(run, study):
    samples = with_fakes(study, transfer_factor="low_tight / low_loose")
    result = run(samples, "--scan=cut=0.3,0.5", **with_movable_isolation())
    point = next(row for row in result.json["scan"][0]["ranking"] if row["settings"] == {"cut": "0.5"})

    def total(process, is_tight, is_low):
        events = [(study.weights(f"{process}_{year}"), study.events[f"{process}_{year}"]) for year in ERAS]
        return sum(w[((one["iso"] < 0.5) == is_tight) & ((one["y"] < 0.5) == is_low)].sum() for w, one in events)

    def simulated(*region):
        return total("top", *region) + total("zz", *region)

    a, b, c = (total("data", *region) - simulated(*region) for region in [(False, False), (True, True), (False, True)])
    assert point["region"] == "tight"
    assert point["b"] == approx(simulated(True, False) + a * b / c)


def test_a_point_of_a_scan_has_its_own_upper_limit(cutflow, study, tmp_path):
    samples = study.samples("data") | {"fakes": FAKES | {"data_minus": [], "transfer_factor": 0.5}}
    inputs = write_inputs(tmp_path, samples, **with_movable_isolation())
    options = ["--scan=cut=0.3,2", "--table=scan", "--sample=fakes", "--region=tight,loose"]
    rows = [line.split()[1:] for line in cutflow("run", *inputs, *options).stdout.splitlines() if line[:6] == "cut=2 "]
    assert rows == [["<", "0.92"], ["n/a"]]  # Half of 1.84 events, and no estimate for the source itself.


def test_its_histogram_follows_the_bins_of_its_own_region(cutflow, study, run, write):
    stored = write("result.json", json.dumps(run(with_fakes(study)).json))
    output = ["--format=pyhf", "--channel=tight/x"]
    workspace = json.loads(cutflow("merge", stored, "--rebin=tight/x=0,100,1000", *output).stdout)
    fakes = next(one for one in workspace["channels"][0]["samples"] if one["name"] == "fakes")
    weights, x = left_in(study, "loose")
    assert fakes["data"] == approx(np.histogram(x, [0, 100, 1000], weights=weights)[0])
    refusal = cutflow("merge", stored, "--rebin=loose/x=0,100,1000", *output, status=1).stderr
    assert "from loose, whose bins are wider" in refusal


@pytest.mark.parametrize("moved", [["fakes"], ["fakes", "top", "zz"]])
def test_its_variation_must_not_reach_into_a_blind_region(run, refusal, study, moved):
    sections = with_movable_isolation()
    sections["regions"]["tight"] = {"cuts": CARD["regions"]["tight"], "blind": True}

    def varied(cut):
        return sections | {"variations": {"working_point": {"up": {"cut": cut}, "samples": moved}}}

    assert "loose, which shares events with a blind region" in refusal(with_fakes(study), **varied(0.2))
    weights = left_in(study, "loose")[0]
    iso = np.concatenate([study.events[f"{name}_{year}"]["iso"] for name in ("data", "top", "zz") for year in ERAS])
    shift = run(with_fakes(study), **varied(0.4)).shifts("fakes", "tight")["working_point"][0]
    assert shift == approx(-weights[iso < 0.4].sum())


def test_each_era_may_have_a_factor_of_its_own(run, study):
    factors = {"2017": 0.2, "2018": 0.5}
    samples = study.samples("top", "zz", "data")
    samples |= {f"fakes_{year}": FAKES | {"era": year, "transfer_factor": factors[year]} for year in ERAS}
    signs = {"data": 1, "top": -1, "zz": -1}
    own = {
        year: factors[year] * sum(sign * study.weights(f"{name}_{year}", "loose").sum() for name, sign in signs.items())
        for year in ERAS
    }
    assert run(samples).final("fakes", "tight")["value"] == approx(sum(own.values()))
    assert run(samples, "--era=2018", "--lumi=120/pb").final("fakes", "tight")["value"] == approx(2 * own["2018"])


def test_a_negative_estimate_is_kept_and_said(run, study):
    samples = with_fakes(study)
    samples["top_2017"]["k_factor"] = 30
    result = run(samples)
    expected = left_in(study, "loose")[0].sum() - 29 * study.weights("top_2017", "loose").sum()
    assert result.final("fakes", "tight")["value"] == approx(expected)
    assert "fakes: it is negative in tight" in result.warnings


def test_a_source_without_data_gives_an_upper_limit(run, study):
    samples = study.samples("data", "stop") | {"fakes": FAKES | {"data_minus": [], "transfer_factor": 0.5}}
    result = run(samples, regions={"tight": ["iso < 0.3"], "loose": ["iso > 2"]})
    assert "fakes rests on only 0 events of data in tight" in result.warnings
    fakes = result.final("fakes", "tight")
    assert (fakes["value"], fakes["high"]) == (0, approx(0.5 * 1.841, rel=0.01))


def test_without_eras_it_needs_the_luminosity(run, study):
    samples = {name: study.entry(f"{name}_2018") for name in ("top", "data")}
    for entry in samples.values():
        del entry["era"]
    samples["fakes"] = FAKES | {"data_minus": "top"}
    unknown = run(samples, eras=None)
    assert unknown.final("fakes", "tight") is None
    assert "give --lumi" in unknown.warnings
    expected = study.weights("data_2018", "loose").sum() - study.weights("top_2018", "loose").sum()
    assert run(samples, "--lumi=60/pb", eras=None).final("fakes", "tight")["value"] == approx(expected)
    projected = run(samples, "--lumi=120/pb", eras=None, luminosity="60/pb")
    assert projected.final("fakes", "tight")["value"] == approx(2 * expected)


@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"from_region": "lose"}, "Did you mean 'loose'"),
        ({"from_region": "tight"}, "whose data it also takes"),
        ({"for_region": ["tight", "low_tight"]}, "they pair up in order"),
        ({"data_minus": ["tpo"]}, "there is no sample or group 'tpo'"),
        ({"data_minus": ["stop"]}, "only simulated backgrounds are subtracted"),
        ({"transfer_factor": -1}, "a number above zero"),
        ({"cross_section": "1 pb"}, "takes no 'cross_section'"),
    ],
)
def test_errors_of_backgrounds_from_data(refusal, study, change, error):
    assert error in refusal(with_fakes(study, **change))


def test_it_needs_data_in_each_era(refusal, study):
    samples = with_fakes(study)
    del samples["data_2017"]
    assert "needs a sample of 'kind: data' of the era 2017" in refusal(samples)
