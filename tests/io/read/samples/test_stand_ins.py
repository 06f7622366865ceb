"""Samples that stand in for another as a systematic error."""

import pytest
from pytest import approx
from two_years import ERAS


def stand_in(study, name, variation, of, **more):
    return {"variation": variation, "of": of, "files": str(study.folder / f"{name}.root")} | more


def test_a_lone_one_is_mirrored_and_is_in_no_total(run, study):
    herwig = {
        f"herwig_{year}": stand_in(study, f"herwig_{year}", "shower", f"top_{year}", cross_section="3.3 pb")
        for year in ERAS
    }
    result = run(herwig | study.samples("top"), variations={"lumi": {"rate": "2%"}})
    change = study.total("herwig", "tight") - study.total("top", "tight")
    assert result.shifts("total", "tight")["shower"] == approx([change, -change])
    assert result.final("total", "tight")["value"] == approx(study.total("top", "tight"))
    assert result.process("herwig_2017")["type"] == "variation"
    assert "variations" not in result.process("herwig_2017")


def test_a_pair_takes_the_cross_section_of_its_sample(run, study):
    samples = study.samples("top")
    samples["top_2017"]["k_factor"] = 2
    samples["high"] = stand_in(study, "herwig_2017", "scale_up", "top_2017", per_era=True)
    samples["low"] = stand_in(study, "zz_2017", "scale_down", "top_2017", per_era=True)
    varied = study.weights("herwig_2017").sum() * 3 / 3.3, study.weights("zz_2017").sum() * 3 / 0.5
    expected = [2 * (one - study.weights("top_2017").sum()) for one in varied]
    assert run(samples).shifts("top") == {"scale_2017": approx(expected)}


@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"of": "top"}, "this is a group"),
        ({"of": "top_207"}, "Did you mean 'top_2017'"),
        ({"of": "data_2017"}, "a simulated sample"),
        ({"kind": "background"}, "takes no 'kind'"),
        ({"variation": "ue_up"}, "'other' is this variation of 'top_2017' already"),
        ({"variation": "lumi"}, "'top_2017' would be varied twice"),
    ],
)
def test_errors_of_stand_ins(refusal, study, change, error):
    samples = study.samples("top", "data") | {"other": stand_in(study, "zz_2017", "ue", "top_2017")}
    samples["herwig"] = stand_in(study, "herwig_2017", "shower", "top_2017") | change
    assert error in refusal(samples, variations={"lumi": {"rate": "2%"}})
