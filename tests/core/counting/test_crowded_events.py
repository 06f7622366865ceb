"""A batch whose events have too many candidates together is run in slices, which no figure may show."""

import math
import os
import random
import subprocess

import pytest

CARD = """
objects:
  triples: {combine: {a: jets, b: jets, c: jets}}
values: {triples_found: count(triples), hardest: 'jets[0].pt'}
cuts:
  - met > 20
  - {weight: 0.5}
  - count(triples) > 3
variations:
  scale: {up: {weight: met / 64}, down: {weight: 0.25}}
histograms:
  missing: {of: met, edges: [0, 60, 200]}
"""


def write_events(write, sizes):
    """Gives the file, and for each event its count of jets, its weight and its missing momentum."""
    draw = random.Random(1)
    events = [(jets, draw.randrange(-2, 9), draw.randrange(1, 120)) for jets in sizes]
    rows = []
    for number, (jets, weight, met) in enumerate(events, 1):
        rows.append(f"0 {number} 0 {weight}")
        rows += [
            f"{row} 4 {row / 50 - 1:.2f} {row / 20} {300 + number - row} 0 1 0 1 0 0" for row in range(1, jets + 1)
        ]
        rows.append(f"{jets + 1} 6 0 1 {met} 0 0 0 0 0 0")
    return write("events.lhco", "\n".join(rows) + "\n"), events


def test_each_event_counts_once_among_crowded_ones(write, select):
    path, events = write_events(write, [5, 3, 100, 6, 100, 100, 4, 7, 120, 0, *[6] * 70, 100, 90, 90, 5])
    sample = select(write("card.yaml", CARD), path, "--threads=1")
    with_met = [(number, *event) for number, event in enumerate(events, 1) if event[2] > 20]
    kept = [event for event in with_met if math.comb(event[1], 3) > 3]
    assert sum(math.comb(jets, 3) for _, jets, _, _ in kept) > 3 * 2**18
    assert sample["counts"]["main"] == [len(events), len(with_met), len(with_met), len(kept)]
    found = [(int(row["event"]), float(row["triples_found"]), float(row["hardest"])) for row in sample["values"]]
    assert found == [(number, math.comb(jets, 3), 299 + number) for number, jets, _, _ in kept]
    first, *_, last = sample["regions"][0]["steps"]
    assert first["variations"]["scale_up"]["sum_w"] == sum(weight * met / 64 for _, weight, met in events)
    assert last["variations"]["scale_up"]["sum_w"] == sum(weight * met / 128 for _, _, weight, met in kept)
    low = sample["regions"][0]["histograms"][0]["bins"][0]
    assert low["sum_w"] == sum(weight / 2 for _, _, weight, met in kept if met < 60)


@pytest.mark.repetitive
def test_memory_follows_the_largest_event_and_not_the_batch(program, write):
    def peak(count):
        card = write("card.yaml", CARD.replace("count(triples) > 3", "max(triples.mass) > 0").replace("20", "0", 1))
        path, _ = write_events(write, [100] * count)
        process = subprocess.Popen([program, "run", card, path, "--threads=1"], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        return usage.ru_maxrss

    assert peak(40) < 2 * peak(1)
