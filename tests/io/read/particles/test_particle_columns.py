"""What a card can ask of an LHE or HepMC file by name."""

import json
import math

import pyhepmc
import pylhe
import pytest
from generated import drawn, lhe, write_hepmc

EVENTS = drawn(400)


@pytest.fixture
def values(select, write):
    def run(path, *formulas, objects="{}"):
        lines = "".join(f"  v{i}: {json.dumps(formula)}\n" for i, formula in enumerate(formulas))
        card = write(
            "card.yaml",
            f"objects: {objects}\nvalues:\n{lines}output: [{', '.join(f'v{i}' for i in range(len(formulas)))}]",
        )
        return [[float(row[f"v{i}"] or "nan") for i in range(len(formulas))] for row in select(card, path)["values"]]

    return run


def same(rows):
    return [pytest.approx(row, nan_ok=True, rel=1e-12) for row in rows]


@pytest.fixture(params=["lhe", 2, 3])
def path(request, write, tmp_path):
    if request.param == "lhe":
        return write("a.lhe", lhe(EVENTS))
    return write_hepmc(tmp_path / "a.hepmc", EVENTS, request.param, ["Weight", "1001", "1002", "1003"])


def test_the_record_and_the_columns_of_objects(values, path):
    def expected(event):
        every = event["particles"]
        neutrinos = [one for one in every if abs(one["pdg"]) in (12, 14)]
        thirds = {11: -3, -13: 3, 15: -3, 5: -1, -2: -2, 211: 3, -521: -3}
        return [
            len(every),
            sum(math.hypot(*one["p"][:2]) for one in neutrinos),
            sum(one["pdg"] == 21 and one["status"] == 1 for one in every),
            sum(thirds.get(one["pdg"], 0) for one in every) / 3,
            len(every) - 2,
        ]

    found = values(
        path,
        "count(Particle)",
        "sum(p.pt for p in Particle if abs(p.pdg) in (12, 14))",
        "count(gluons)",
        "sum(Particle.charge)",
        "count(p for p in Particle if p.mother1 == 0 and Particle[p.mother2].pdg == 21)",
        objects="{gluons: {from: jets, where: pdg == 21}}",
    )
    assert found == same(map(expected, EVENTS))


def test_named_weights(values, path):
    found = values(path, "Weight_1002", 'file_value("1003")', "Weights[-1]", "WeightRatios[-3]")
    assert found == same([w[1], w[2], w[2], w[0] / event["weight"]] for event in EVENTS for w in [event["weights"]])


def test_the_weights_of_a_file_give_variations(select, write, path):
    card = write("card.yaml", "{cuts: [met >= 0], variations: {scale: {weights: WeightRatios, combine: envelope}}}")
    last = list(select(card, path)["regions"][0]["steps"][-1]["variations"].values())[-1]
    assert last["sum_w"] == pytest.approx(sum(event["weights"][2] for event in EVENTS), rel=1e-12)


def test_weights_that_change_within_a_file_are_refused(cutflow, write):
    card = write("card.yaml", "cuts: [Weight_1001 > 0]")
    other = lhe(EVENTS[:2]).replace("1002", "2002")
    assert "lacks the weight '1002'" in cutflow("run", card, write("a.lhe", lhe(EVENTS[:2]) + other), status=1).stderr


def test_mothers_in_real_files(values, shared):
    runs, formula = shared / "data" / "runs", "sum(Particle[p.mother1].pdg for p in Particle if p.mother1 >= 0 and {})"
    path = runs / "lhe/Events/run_01/unweighted_events.lhe"
    expected = [
        [
            sum(event.particles[p.mother1 - 1].id for p in event.particles if p.mother1 and p.id > 0),
            event.eventinfo.scale,
        ]
        for event in pylhe.LHEFile.fromfile(path).events
    ]
    assert values(path, formula.format("p.pdg > 0"), "event_scale") == expected
    path = runs / "hepmc/Events/run_01/tag_1_pythia8_events.hepmc"
    with pyhepmc.open(path) as file:
        expected = [[sum(p.parents[0].pid for p in event.particles if len(p.parents) == 1)] for event in file]
    assert values(path, formula.format("p.mother2 < 0")) == expected
