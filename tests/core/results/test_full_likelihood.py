"""Our signal in an experiment's workspace."""

import json
import tarfile

import jsonpatch
import pyhf
import pytest
from met_study import sample, write_study
from pytest import approx

pytestmark = pytest.mark.filterwarnings("ignore:jsonschema.RefResolver")
CARD = """\
regions:
  SR: {bins: {met: [100, 200, .inf]}}
  CR: [met < 100]
fits:
  full: {workspace: background.json, channels: %s}
"""
NORM = {"name": "norm", "type": "normfactor", "data": None}
BACKGROUND = {
    "channels": [
        {"name": "control", "samples": [{"name": "model", "data": [100], "modifiers": [NORM]}]},
        {"name": "signal", "samples": [{"name": "model", "data": [20, 5], "modifiers": [NORM]}]},
    ],
    "observations": [{"name": "control", "data": [110]}, {"name": "signal", "data": [19, 6]}],
    "measurements": [{"name": "fit", "config": {"poi": "mu_SIG", "parameters": []}}],
    "version": "1.0.0",
}


@pytest.fixture
def study(write, tmp_path):
    def arguments(channels, workspace=BACKGROUND):
        write("background.json", json.dumps(workspace))
        return write_study(tmp_path, CARD % channels, model=sample("signal", 0.5, {50: 2, 150: 8, 250: 12}))

    return arguments


def cls_of(spec):
    workspace = pyhf.Workspace(spec)
    return float(pyhf.infer.hypotest(1, workspace.data(workspace.model()), workspace.model()))


def test_the_patch_and_the_workspace_hold_the_signal(cutflow, study, tmp_path):
    cutflow("run", *study("{signal: SR, control: CR}"), "-o", tmp_path / "result.json")
    (tmp_path / "background.json").unlink()
    patch, spec = (
        json.loads(cutflow("merge", tmp_path / "result.json", "--format", name).stdout)
        for name in ("pyhf-patch", "pyhf")
    )
    assert jsonpatch.apply_patch(BACKGROUND, patch) == spec
    factor = [{"name": "mu_SIG", "type": "normfactor", "data": None}]
    added = [channel["samples"][0] for channel in spec["channels"]]
    assert added == [{"name": "model_signal", "data": data, "modifiers": factor} for data in ([1], [4, 6])]
    assert pyhf.Workspace(spec).model().config.poi_name == "mu_SIG"
    assert (
        "cannot be scaled"
        in cutflow("merge", tmp_path / "result.json", "--format=pyhf", "--lumi=2/pb", status=1).stderr
    )


def test_a_channel_can_be_removed(cutflow, study):
    spec = json.loads(cutflow("run", *study("{signal: SR}, remove: [con*]"), "--format=pyhf").stdout)
    assert [one["name"] for one in spec["channels"] + spec["observations"]] == ["signal", "signal"]


def test_pyhf_takes_a_patch_that_removes_a_channel(cutflow, study):
    arguments = study("{signal: SR}, remove: [con*]")
    patch = json.loads(cutflow("run", *arguments, "--format=pyhf-patch").stdout)
    # As `pyhf cls --patch` does.
    workspace = pyhf.Workspace(BACKGROUND)
    model = workspace.model(patches=[patch])
    assert workspace.data(model) == [19, 6]
    assert list(model.expected_actualdata(model.config.suggested_init())) == approx([24, 11])


@pytest.mark.parametrize(
    "channels, change, fault",
    [
        ("{singal: SR}", {}, "It has control, signal"),
        ("{signal: SR}, remove: sig*", {}, "under 'channels' too"),
        ("{signal: SR_1}", {}, "each of its bins: 2, not 1"),
        ("{signal: SR, control: main}", {}, "share events"),
        ("{signal: SR}", {"observations": None}, "no list of 'observations'"),
        ("{signal: SR}", {"measurements": [{"config": {"poi": "norm"}}]}, "has a signal already"),
    ],
)
def test_a_bad_workspace_or_channel_is_refused(cutflow, study, channels, change, fault):
    assert fault in " ".join(cutflow("run", *study(channels, BACKGROUND | change), status=1).stderr.split())


@pytest.mark.repetitive
def test_atlas_sbottom_patch(cutflow, shared, write, tmp_path):
    with tarfile.open(shared / "data/limits/atlas_sbottom_likelihoods.tar.gz") as archive:
        wanted = "RegionB/BkgOnly.json", "RegionB/patch.sbottom_800_580_450.json"
        texts = {name: archive.extractfile(one).read() for one in archive for name in wanted if one.name.endswith(name)}
    background, patch = (json.loads(texts[name]) for name in wanted)
    samples, channels = {}, {}
    for index, step in enumerate(step for step in patch if step["op"] == "add"):
        step["value"]["modifiers"] = [one for one in step["value"]["modifiers"] if one["name"] == "mu_SIG"]
        channels[background["channels"][int(step["path"].split("/")[2])]["name"]] = f"bin_{index + 1}"
        if (events := step["value"]["data"][0]) > 0:
            samples[f"part{index}"] = sample("signal", events, {100 * index + 50: 1}, group="sbottom")
    write("background.json", json.dumps(background))
    card = "regions: {bin: {bins: {met: [0, 100, 200, 300]}}}\n"
    card += f"fits: {{full: {{workspace: background.json, channels: {channels}}}}}"
    ours = json.loads(cutflow("run", *write_study(tmp_path, card, **samples), "--format=pyhf").stdout)
    assert [channel["name"] for channel in ours["channels"]] == ["CRtt_cuts", "SR_cuts"]
    expected = cls_of(jsonpatch.apply_patch(background, patch))
    assert cls_of(ours) == approx(expected, rel=1e-4) and 1e-4 < expected < 0.9
