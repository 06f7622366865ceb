"""Workspaces of several bins."""

import json

import numpy as np
import pyhf
import pytest
from pytest import approx
from varied_study import flow, scale, shifts

pytestmark = pytest.mark.filterwarnings("ignore:jsonschema.RefResolver")


def test_pyhf_fits_several_bins_as_in_a_workspace_written_by_hand(varied_events, run_varied):
    def selection(region, low, high):
        def select(sample, jes):
            weights, second = flow(sample, jes), np.nan_to_num(sample.pt[:, 1])
            return (weights[4] if region == "hard" else weights[3] - weights[4]) * ((second >= low) & (second < high))

        return select

    def sample_by_hand(title, names, channel, bins):
        found = [shifts(varied_events, names, select) for select in bins]
        errors = [
            np.linalg.norm(np.concatenate([scale(varied_events, n) * f(varied_events[n], 1) for n in names]))
            for f in bins
        ]
        modifiers = [{"name": f"{channel} {title == 'signal'}", "type": "staterror", "data": errors}]
        for source in found[0][1]:
            hi, lo = ([value + changes[source][side] for value, changes in found] for side in (0, 1))
            modifiers.append({"name": source, "type": "histosys", "data": {"hi_data": hi, "lo_data": lo}})
        if title == "signal":
            modifiers.append({"name": "mu", "type": "normfactor", "data": None})
        return {"name": title, "data": [value for value, _ in found], "modifiers": modifiers}

    channels = {"a": [selection("soft", 0, np.inf)], "b": [selection("hard", 0, 60), selection("hard", 60, 2000)]}
    processes = {"signal": ["signal"], "top": ["pairs", "single"], "bosons": ["bosons"]}
    spec = [
        {"name": channel, "samples": [sample_by_hand(*process, channel, bins) for process in processes.items()]}
        for channel, bins in channels.items()
    ]
    by_hand = pyhf.Model({"channels": spec, "parameters": [{"name": "mu", "bounds": [[0, 500]]}]}, poi_name="mu")
    data = [np.count_nonzero(select(varied_events["observed"], 1)) for bins in channels.values() for select in bins]
    ours = pyhf.Workspace(json.loads(run_varied("--format=pyhf", "--channel=soft", "--channel=hard/second").stdout))
    expected = pyhf.infer.hypotest(5, data + by_hand.config.auxdata, by_hand, return_expected=True)
    found = pyhf.infer.hypotest(5, ours.data(ours.model()), ours.model(), return_expected=True)
    assert np.array(found) == approx(np.array(expected), rel=2e-3) and 0.001 < expected[0] < 0.9


@pytest.mark.parametrize(
    "channels, fault",
    [
        (["main", "hard"], "share events"),
        (["hard", "hard/second"], "share events"),
        (["hard/all"], "each object"),
        (["hard/secnod"], "Did you mean 'hard/second'"),
    ],
)
def test_channels_that_cannot_be_fitted_are_refused(run_varied, channels, fault):
    assert fault in run_varied("--format=pyhf", *(f"--channel={name}" for name in channels), status=1).stderr
