"""Blinding from Python."""

import pickle

import numpy as np
import pytest

CARD = {
    "regions": {"sr": {"cuts": ["y > 0", "x > 5"], "blind": True}, "cr": ["x < 3"]},
    "histograms": {
        "h": {"of": "x", "bins": 5, "range": [0, 10]},
        "map": {"of": ["x", "y"], "bins": [2, 2], "range": [[0, 10], [0, 10]]},
    },
}
PLAIN = {"x": np.array([1.0, 4, 7, 2]), "y": np.array([1.0, 1, -1, -1])}
EXCESS = {"x": np.array([9.0, 1, 4, 8, 7, 2, 6]), "y": np.array([1.0, 1, 1, 2, -1, -1, 3])}


def test_hidden_events_change_neither_results_nor_arrays(cf):
    plain, excess = (cf.run(CARD, events, kind="data", distributions=True) for events in (PLAIN, EXCESS))
    assert plain.to_dict() == excess.to_dict() == pickle.loads(pickle.dumps(excess)).to_dict()
    values = cf.values(CARD, EXCESS, kind="data")
    assert values["x"].tolist() == [1, 4, 7, 2] and values["event"].tolist() == [1, 2, 3, 4]
    assert len(cf.values(CARD, EXCESS, kind="data", unblind=True)["x"]) == 7


def test_a_blind_histogram_is_undefined_and_not_empty(cf):
    result = cf.run(CARD, EXCESS, kind="data", distributions=True)
    assert np.isnan(result.histogram("h", region="sr").values()).all()
    assert result.histogram("h", region="cr").values().tolist() == [1, 1, 0, 0, 0]
    assert np.nansum(result.histogram("cut_2", region="sr").values(flow=True)) == 2


@pytest.mark.repetitive
@pytest.mark.parametrize("name", [None, "h", "map", "cut_2"])
def test_plots_of_a_blind_region_can_be_drawn(cf, name):
    figure = cf.run(CARD, EXCESS, kind="data", distributions=True).plot(name, region="sr")
    figure.canvas.draw()
    drawn = [
        line.get_xydata()[:, 0 if name is None else 1] for line in figure.axes[0].lines if line.get_marker() == "o"
    ]
    assert np.nansum(drawn) == {None: 4 + 2, "cut_2": 2}.get(name, 0)


def test_arrays_must_say_whether_they_are_data(cf):
    with pytest.raises(cf.InputError, match="nothing tells whether these events are data"):
        cf.run(CARD, EXCESS)
