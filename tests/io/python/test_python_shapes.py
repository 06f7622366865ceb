"""Histograms under a variation, rebinning, and shapes from Python."""

import re

import numpy as np
import pytest
import uproot
from pytest import approx
from toy_study import SAMPLES, write_study
from varied_study import CARD, flow, scale

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def study(cf, tmp_path_factory):
    folder = tmp_path_factory.mktemp("python_shapes")
    events = write_study(folder)
    (folder / "samples.yaml").write_text(SAMPLES.replace("0.3 nb,", "0.3 nb, free: true,"))
    card = CARD + "fits: {joint: {regions: [soft, hard]}}\n"
    return events, cf.run(card, samples=folder / "samples.yaml", distributions=True)


def by_hand(events, weigh):
    """The values and the variances of the histogram 'second' of the group Top in the region hard."""
    weights = np.concatenate([weigh(name, events[name]) for name in ("pairs", "single")])
    second = np.nan_to_num(np.concatenate([events[name].pt[:, 1] for name in ("pairs", "single")]))
    return np.array([np.histogram(second, [0, 60, 2000], weights=weights**power)[0] for power in (1, 2)])


def test_a_histogram_under_each_kind_of_variation(study):
    events, result = study

    def found(variation, sample="Top"):
        bins = result.histogram("second", region="hard", sample=sample, variation=variation)
        return np.array([bins.values(), bins.variances()])

    def normalised(name, own):
        factor = 1 + (~np.isnan(own.pt)).sum(axis=1) / 10
        return scale(events, name) * flow(own)[-1] * factor * own.weight.sum() / (factor * own.weight).sum()

    nominal, count = found(None), by_hand(events, normalised)
    assert found("jes_down") == approx(by_hand(events, lambda name, own: scale(events, name) * flow(own, 0.95)[-1]))
    assert found("count_up") == approx(count)
    assert found("count_down") == approx(np.array([2 * nominal[0] - count[0], nominal[1]]))
    for unmoved in ("bosons", "observed"):
        assert (found("count_up", unmoved) == found(None, unmoved)).all()


def test_one_weight_of_an_array_and_their_envelope(cf, data):
    path = data / "root" / "nano_like_tt.root"
    card = {
        "histograms": {"met": {"edges": [0, 40, 400]}},
        "variations": {"scale": {"weights": "LHEScaleWeight", "combine": "envelope"}},
    }
    result, tree = cf.run(card, path), uproot.open(path)["Events"]
    met, weight, factors = (
        tree[name].array().to_numpy().astype(float) for name in ("MET_pt", "genWeight", "LHEScaleWeight")
    )
    members = [np.histogram(met, [0, 40, 400], weights=weight * factor)[0] for factor in factors.T]
    assert result.histogram("met", variation="scale_3").values() == approx(members[3])
    assert result.histogram("met", variation="scale_down").values() == approx(np.min(members, axis=0))


def test_an_unknown_variation_and_a_cuts_distribution_are_refused(cf, study):
    with pytest.raises(cf.UsageError, match="add _up or _down to one of jes, count"):
        study[1].histogram("second", region="hard", sample="Top", variation="jes")
    with pytest.raises(cf.UsageError, match="has no variations"):
        study[1].histogram("cut_1", region="hard", sample="Top", variation="jes_up")


def test_our_own_fit_says_that_it_keeps_a_free_normalisation_fixed(cf, study):
    with pytest.warns(cf.CutflowWarning, match="keeps every normalisation fixed"):
        study[1].fit()


@pytest.mark.repetitive
def test_the_manuals_python_runs(cf, examples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (examples.parent.parent / "docs" / "shapes.md").read_text()
    names = {}
    with pytest.warns(cf.CutflowWarning, match="there is no observation"):
        exec(re.search(r"^```python\n(.*?)^```$", page, re.MULTILINE | re.DOTALL)[1], names)
    narrow = uproot.open("all_shapes.root")["main/met/ttbar"].values()
    assert names["raised"].values() == approx(1.017 * np.add.reduceat(narrow, [0, 1, 3]))
    assert uproot.open("shapes.root")["main/met/ttbar_lumiUp"].values() == approx(names["raised"].values())
    assert "shapes.root" in (tmp_path / "datacard.txt").read_text()
