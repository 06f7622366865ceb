"""A cross section and a sum of weights that a sample's files hold in every event."""

import numpy as np
import pytest
from pytest import approx
from two_years import passes, write_events

BRANCHES = {"cross_section": {"branch": "XSection"}, "sum_of_weights": {"branch": "SumWeights"}}


def sample_of(folder, *files):
    """`files` are the further branches of each."""
    events = [write_events(folder / f"{place}.root", place, **branches) for place, branches in enumerate(files)]
    kept = sum(one["genWeight"] @ passes(one) for one in events)
    return {"kind": "background", "files": [f"{place}.root" for place in range(len(files))]} | BRANCHES, kept


def test_each_file_states_the_figures_of_the_whole_sample(run, tmp_path):
    entry, kept = sample_of(tmp_path, *[{"XSection": 1.25, "SumWeights": 5000.0, "filter": 0.5}] * 2)
    assert run({"zz": entry}, "--lumi=10/pb", eras=None).final("zz")["value"] == approx(10 * 1.25 * kept / 5000)
    entry["cross_section"] = {"branch": ["XSection", "filter"], "unit": "fb"}
    assert run({"zz": entry}, eras=None).process("zz")["cross_section_pb"] == approx(0.000625)


@pytest.mark.parametrize(
    ("second", "error"),
    [
        ({"XSection": np.where(np.arange(400) == 17, 2, 1.25)}, "it is 1.25 in entry 0, but 2 in entry 17"),
        ({"SumWeights": np.arange(400.0)}, "'SumWeights' normalises the sample, but is not constant"),
        ({"XSection": 2.0}, "the 'cross_section' of 'zz' is not constant"),
        ({"SumWeights": 10.0}, "the 'sum_of_weights' of 'zz' is not constant"),
        ({"XSection": 0.0}, "must be above zero"),
        ({"SumWeights": 0.0}, "no yield can be divided"),
    ],
)
def test_a_branch_must_hold_one_sound_number(refusal, tmp_path, second, error):
    first = {"XSection": 1.25, "SumWeights": 5000.0}
    assert error in refusal({"zz": sample_of(tmp_path, first, first | second)[0]}, eras=None)


def test_the_branch_must_be_there(refusal, tmp_path, ttbar):
    assert "XSection" in refusal({"zz": sample_of(tmp_path, {"SumWeights": 1.0})[0]}, eras=None)
    card = {"cuts": ["met > 0"], "regions": {}, "histograms": {}}
    assert "only a ROOT file has branches" in refusal({"tt": {"files": str(ttbar)} | BRANCHES}, eras=None, **card)
