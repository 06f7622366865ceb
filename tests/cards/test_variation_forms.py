"""`for` in variations, and the weight of a variation that some events lack."""

import json

import pytest
from events import event

EVENTS = [(100, 90, 80, 70), (100, 90, 80, 40, 30), (100, 50), (60,), ()]


@pytest.fixture
def run(cutflow, write):
    events = write("events.lhco", "".join(event(*jets) for jets in EVENTS))

    def run_card(text, status=0):
        done = cutflow("run", write("card.yaml", text), events, "--format=json", status=status)
        return json.loads(done.stdout)["samples"][0] if status == 0 else done.stderr

    return run_card


def sums_under(sample, variation, region=0):
    return [step["variations"][variation]["sum_w"] for step in sample["regions"][region]["steps"]]


def test_for_gives_what_the_entries_would(run):
    start = """\
parameters: {shift: 0, source: none, other: 1}
cuts: ['jets[0].pt * other + shift * (20 if source == "Absolute" else 45) > 90']
variations:
"""
    repeated = """\
  jes_{source}:
    for: {source: [Absolute, Flavor]}
    up: {shift: 1, source: "{source}"}
    down: {shift: -1, source: {source}}
  "{name}_{size}":
    for: {name: other, size: [2, 3]}
    up: {"{name}": "{size}", weight: "1 + {size} / 10"}
"""
    written_out = """\
  jes_Absolute: {up: {shift: 1, source: Absolute}, down: {shift: -1, source: Absolute}}
  jes_Flavor: {up: {shift: 1, source: Flavor}, down: {shift: -1, source: Flavor}}
  other_2: {up: {other: 2, weight: 1 + 2 / 10}}
  other_3: {up: {other: 3, weight: 1 + 3 / 10}}
"""
    found = run(start + repeated)
    assert found == run(start + written_out)
    assert [sums_under(found, f"jes_{source}_up")[-1] for source in ("Absolute", "Flavor")] == [3, 4]


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ('jes: {for: {x: [1, 2]}, up: {a: "{x}"}}', "Put {x} in it, as in jes_{x}"),
        ("jes_{x}: {for: {x: [1, 2]}, up: {a: 2}}", "nothing but the name uses {x}"),
        ('jes_{x}: {for: {x: []}, up: {a: "{x}"}}', "at least one value"),
        ('jes_{x}: {for: [1, 2], up: {a: "{x}"}}', "give a name and its values"),
        ('jes_{x}: {for: {x: [2, 2]}, up: {a: "{x}"}}', "this name is taken"),
        ('jes_{x}: {for: {x: [a_long_unknown_name_at_the_end]}, up: {weight: "{x} + {x}"}}', "a_long_unknown_name"),
    ],
)
def test_errors_in_for(run, entry, cause):
    assert cause in run(f"parameters: {{a: 1}}\ncuts: [met < a]\nvariations:\n  {entry}", status=1)


FOURTH_JET = 'variations: {tag: {up: {weight: "jets[3].pt / 100"}}}\n'


def test_an_undefined_weight_counts_as_one_until_the_event_is_cut(run):
    found = run("cuts: [count(jets) >= 2, count(jets) >= 4]\n" + FOURTH_JET)
    assert sums_under(found, "tag_up") == pytest.approx([0.7 + 0.4 + 3, 0.7 + 0.4 + 1, 0.7 + 0.4])
    found = run("cuts: [count(jets) >= 2]\nregions: {four: count(jets) >= 4}\n" + FOURTH_JET)
    assert sums_under(found, "tag_up", region=1) == pytest.approx([0.7 + 0.4 + 3, 0.7 + 0.4 + 1, 0.7 + 0.4])


@pytest.mark.parametrize("steps", ["cuts: [count(jets) >= 2]", "regions: {a: count(jets) >= 4, b: count(jets) == 2}"])
def test_an_undefined_weight_is_an_error_at_the_end_of_a_region(run, steps):
    assert "that of 'tag_up' is undefined" in run(f"{steps}\n{FOURTH_JET}", status=1)


def test_a_correction_of_a_variation_must_cover_only_the_events_that_pass(run):
    card = """\
corrections: [{name: tag, edges: [80, 200], values: [1.5]}]
cuts: ["jets[0].pt > CUT"]
variations: {tag: {up: {weight: 'correction("tag", jets[0].pt)'}}}
"""
    assert sums_under(run(card.replace("CUT", "80")), "tag_up") == [6.5, 4.5]
    assert "60" in run(card.replace("CUT", "50"), status=1)
