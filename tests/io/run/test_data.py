"""What is data, the condition `is_data`, and weights on data."""

import json

import pytest
from collisions import counts, draw_events, simulated, write_events

DATA, TOP = draw_events(60, 1), simulated(50, 2, GenMET_pt=40.0)
BLIND = "regions: {sr: {cuts: met > 200, blind: true}}\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("data")
    write_events(made / "data.root", [event | {"Flag_ok": event["event"] % 2 == 0} for event in DATA])
    write_events(made / "top.root", TOP)
    write_events(made / "flat.root", [{"x": float(x), "genWeight": 1.0} for x in range(10)])
    write_events(made / "own.root", [event | {"is_data": event["event"] <= 7} for event in DATA])
    samples = (
        "  data: {kind: data, files: data.root}\n  top: {kind: background, files: top.root, cross_section: 1 pb}\n"
    )
    (made / "samples.yaml").write_text("samples:\n" + samples)
    return made


@pytest.fixture
def run(cutflow, write, folder):
    def run_card(text, *arguments, status=0):
        done = cutflow("run", write("card.yaml", text), *arguments, "--format=json", cwd=folder, status=status)
        return (json.loads(done.stdout) if status == 0 else None), done.stderr

    return run_card


def test_each_side_needs_only_its_own_branches(run):
    card = """\
objects:
  good: {from: jets, where: is_data or GenMET_pt > 30}
values:
  best_met: {formula: met if is_data else GenMET_pt, unit: GeV}
cuts: [not is_data or Flag_ok, best_met > 35, count(good) > 0, is_data]
"""
    found, messages = run(card, "--samples=samples.yaml", "--distributions")
    even = [event for event in DATA if event["event"] % 2 == 0 and event["MET_pt"] > 35]
    with_jets = sum(len(event["Jet"]) > 0 for event in even)
    assert [counts(sample)["main"] for sample in found["samples"]] == [
        [60, 30, len(even), with_jets, with_jets],
        [50, 50, 50, sum(len(event["Jet"]) > 0 for event in TOP), 0],
    ]
    labels = [[step["label"] for step in sample["regions"][0]["steps"]] for sample in found["samples"]]
    assert labels[0] == labels[1] and "warning" not in messages


def test_is_data_gives_way_to_the_files_branch(run):
    (sample,) = run("cuts: [is_data, {weight: 0.5}]\n", "own.root")[0]["samples"]
    assert sample["type"] is None and sample["regions"][0]["steps"][-1]["sum_w"] == 3.5


def test_a_weight_step_may_apply_to_data(run):
    card = "cuts: [{name: truth, weight: GenMET_pt}, {name: prescaled, weight: prescale, data: true}]\n"
    found, _ = run(card, "--samples=samples.yaml")
    data, top = (sample["regions"][0]["steps"][-1] for sample in found["samples"])
    assert data["yield"]["value"] == sum(event["prescale"] for event in DATA)
    assert data["yield"]["error"] == pytest.approx(sum(event["prescale"] ** 2 for event in DATA) ** 0.5)
    assert top["sum_w"] == 40 * sum(event["prescale"] for event in TOP)
    assert {"Data skip the weight step 'truth'.", "data (data): not scaled."} <= set(found["notes"])


def test_data_must_have_the_branch_of_their_weight(run):
    assert "GenMET_pt" in run("cuts: [{weight: GenMET_pt, data: true}]\n", "--samples=samples.yaml", status=1)[1]
    assert "'data' goes with 'weight'" in run("cuts: [{cut: met > 1, data: true}]\n", "top.root", status=1)[1]


@pytest.mark.parametrize(
    ("card", "arguments", "kind"),
    [
        (BLIND, ["data.root"], "data"),
        (BLIND, ["data.root", "--unblind"], "data"),
        ("cuts: [is_data]\n", ["data.root"], "data"),
        ("cuts: [met > 1]\n", ["data.root"], None),
        (BLIND, ["top.root"], None),
        (BLIND, ["data.root", "--kind=background"], "background"),
        (BLIND.replace("met", "x"), ["flat.root", "--xsec=1pb"], None),
        (BLIND.replace("met", "x"), ["flat.root", "--kind=data"], "data"),
    ],
)
def test_the_kind_of_files_without_a_list(run, card, arguments, kind):
    assert run(card, *arguments)[0]["samples"][0]["type"] == kind


def test_files_of_an_unknown_kind(run):
    assert "nothing tells whether these events are data" in run(BLIND.replace("met", "x"), "flat.root", status=1)[1]
    assert "a file holds data" in run(BLIND, "top.root", "data.root", status=1)[1]
    assert "a file holds data" in run(BLIND, "data.root", "--xsec=1pb", status=1)[1]
    assert "a file holds simulation" in run(BLIND, "data.root", "top.root", status=1)[1]
    found, messages = run("cuts: [is_data]\n", "flat.root")
    assert counts(found["samples"][0])["main"] == [10, 0] and "taken for simulation" in messages


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["data.root", "--kind=real"], "--kind takes data, background or signal"),
        (["data.root", "--kind=data", "--xsec=1pb"], "take no --xsec"),
        (["--samples=samples.yaml", "--kind=data"], "kinds belong in the list"),
    ],
)
def test_errors_in_the_kind(run, arguments, cause):
    assert cause in run(BLIND, *arguments, status=2)[1]
