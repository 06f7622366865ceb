"""Histograms that are large enough for the threads to share them, against sums of fractions."""

import json
import random
from collections import defaultdict
from fractions import Fraction

import pytest

# The fine histogram takes the card past the size at which the threads share all histograms.
CARD = """
parameters: {shift: 0, factor: 1}
cuts: [met + shift > 10, {weight: factor}]
variations:
  shift: {up: {shift: 25}}
  factor: {up: {factor: 1.1}, down: {factor: -0.3}}
  plain: {up: {weight: 0.7}}
histograms:
  coarse: {of: met + shift, bins: 4, range: [0, 200]}
  each_jet: {of: jets.pt, bins: 4, range: [0, 200]}
  fine: {of: met + shift, bins: 8192, range: [0, 256]}
"""
# The shift, the factor of the weight step, and that of the variation.
VERSIONS = {
    "": (0, 1, 1),
    "shift_up": (25, 1, 1),
    "factor_up": (0, 1.1, 1),
    "factor_down": (0, -0.3, 1),
    "plain_up": (0, 1, 0.7),
}
# Each kind of weight lasts for more than a batch, so the sums must change their format on the way.
WEIGHTS = [
    lambda draw: draw.uniform(0.5, 1),
    lambda draw: draw.choice([0, 1, -1]) * draw.uniform(0, 5000),
    lambda draw: 10 ** draw.uniform(-18, 3),
    lambda draw: draw.choice([-1, 1]) * 10 ** draw.uniform(-120, 45),
    lambda draw: draw.uniform(-1, 2),
]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder, draw = tmp_path_factory.mktemp("shared"), random.Random(1)
    events = [
        (weight(draw), draw.randrange(1, 220), [draw.randrange(1, 250) for _ in range(draw.randrange(3))])
        for weight in WEIGHTS
        for _ in range(1000)
    ]
    rows = []
    for number, (weight, met, jets) in enumerate(events, 1):
        rows += [f"0 {number} 0 {weight!r}", "#" + " " * 1200]
        rows += [f"{row} 4 0 1 {pt} 0 1 0 1 0 0" for row, pt in enumerate(jets, 1)]
        rows.append(f"{len(jets) + 1} 6 0 1 {met} 0 0 0 0 0 0")
    (folder / "events.lhco").write_text("\n".join(rows) + "\n")
    (folder / "card.yaml").write_text(CARD)
    return folder, events


def expected_bins(events):
    weights = defaultdict(list)
    for version, (shift, step, factor) in VERSIONS.items():
        for weight, met, jets in events:
            places = [("coarse", min((met + shift) // 50, 4)), ("fine", 32 * (met + shift))]
            for place in places + [("each_jet", min(pt // 50, 4)) for pt in jets] if met + shift > 10 else []:
                weights[*place, version].append(weight * step * factor)

    def sums(some):
        return sum(map(Fraction, some)), sum(Fraction(weight * weight) for weight in some)

    return {
        place: (len(all), sum(w < 0 for w in all), all.count(0), *sums(all), *sums([w for w in all if w < 0]))
        for place, all in weights.items()
    }


def stored_bins(text):
    found = {}
    for histogram in json.loads(text)["samples"][0]["regions"][0]["histograms"]:
        for index, stored in enumerate([*histogram["bins"], histogram["overflow"]]):
            for version, tally in {"": stored, **stored["variations"]}.items():
                if tally["events"]:
                    exact = tally.get("exact", {key: [tally[key]] for key in ("sum_w", "sum_w2")})
                    counts = tally["events"], exact.get("negative_events", 0), exact.get("zero_events", 0)
                    keys = "sum_w", "sum_w2", "sum_negative_w", "sum_negative_w2"
                    sums = [sum(map(Fraction, exact.get(key, []))) for key in keys]
                    found[histogram["name"], index, version] = (*counts, *sums)
    return found


@pytest.mark.threads
def test_every_bin_is_exact_on_any_threads_and_shards(cutflow, study):
    folder, events = study
    run = "run", "card.yaml", "events.lhco"
    whole = cutflow(*run, "--format=json", "--threads=1", cwd=folder).stdout
    assert stored_bins(whole) == expected_bins(events)
    for index in 1, 2:
        cutflow(*run, f"--shard={index}/2", "--threads=4", "-o", f"{index}.cfr", cwd=folder)
    assert cutflow("merge", "2.cfr", "1.cfr", "--format=json", cwd=folder).stdout == whole


def test_a_run_that_fills_less_shows_the_same(cutflow, study):
    folder, _ = study
    (folder / "narrow.yaml").write_text(CARD.replace("8192", "2048") + "regions: {a: [met > 50], b: [met > 90]}\n")
    run = "run", "narrow.yaml", "events.lhco"
    cutflow(*run, "--distributions", "-o", "all.cfr", cwd=folder)
    tables = cutflow("merge", "all.cfr", "--report=stored.html", cwd=folder).stdout
    assert cutflow(*run, "--report=direct.html", cwd=folder).stdout == tables
    assert (folder / "direct.html").read_text() == (folder / "stored.html").read_text()
    assert cutflow(*run, cwd=folder).stdout == tables


@pytest.mark.parametrize("weighted", [False, True])
def test_a_small_histogram_is_the_same_beside_a_large_one(cutflow, study, ttbar, tmp_path, weighted):
    """With so many factors, the threads share the histograms under those too."""
    events = study[0] / "events.lhco" if weighted else ttbar
    factors = "".join(f"  w{i}: {{up: {{weight: 1 + {i} * met / 999}}}}\n" for i in range(1, 17))
    large = CARD.replace("variations:\n", "variations:\n" + factors).replace(", {weight: factor}", "")
    large = large.replace("  factor: {up: {factor: 1.1}, down: {factor: -0.3}}\n", "")
    (tmp_path / "large.yaml").write_text(large)
    (tmp_path / "small.yaml").write_text(large.replace("8192", "2"))
    cutflow("run", "large.yaml", events, "--threads=3", "-o", "large.cfr", cwd=tmp_path)
    found = cutflow("merge", "large.cfr", "--rebin=fine=4096", "--format=json", cwd=tmp_path).stdout
    expected = stored_bins(cutflow("run", "small.yaml", events, "--format=json", cwd=tmp_path).stdout)
    assert stored_bins(found) == expected and ("each_jet", 1, "w16_up") in expected
