"""A small search over made-up events, whose every value is known here without the program."""

from dataclasses import dataclass

import numpy as np

CARD = """\
title: Toy search
cuts:
  - count(jets) >= 2
  - jets[0].pt > 80
  - {veto: 'jets[1].pt > 150', label: Soft second jet}
regions:
  hard:
    - {cut: 'jets[0].pt > 200', name: harder}
  empty:
    - jets[0].pt > 1500
histograms:
  leading: {of: 'jets[0].pt', edges: [100, 150, 300]}
"""

SAMPLES = """\
samples:
  pairs: {kind: background, group: Top, cross_section: 80 pb, k_factor: 1.25, files: [pairs_a.lhco, pairs_b.lhco]}
  single: {kind: background, group: Top, cross_section: 7 pb, files: single.lhco}
  bosons: {kind: background, cross_section: 0.3 nb, files: bosons.lhco}
  signal: {kind: signal, cross_section: 900 fb, files: signal.lhco}
  observed: {kind: data, files: observed.lhco}
"""
PICOBARNS = {"pairs": 100, "single": 7, "bosons": 300, "signal": 0.9}
RUN = ("card.yaml", "--samples", "samples.yaml")


@dataclass
class Events:
    weight: np.ndarray
    pt: np.ndarray  # Of up to four jets, falling; NaN where there is none.

    def passes(self, region):
        """A row for each cut."""
        first, second = self.pt[:, 0], self.pt[:, 1]
        own = {"main": [], "hard": [first > 200], "empty": [first > 1500]}[region]
        return np.array([~np.isnan(second), first > 80, ~(second > 150), *own])


def write_events(path, events, weighted, banner=""):
    rows = [banner]
    for number, (weight, jets) in enumerate(zip(events.weight.tolist(), events.pt.tolist(), strict=True)):
        rows.append(f"0 {number} 0 {weight!r}" if weighted else f"0 {number} 0")
        rows += [f"{row} 4 0.5 {row} {pt!r} 5 3 0 1 0 0" for row, pt in enumerate(jets, 1) if not np.isnan(pt)]
        rows.append("5 6 0 1 20 0 0 0 0 0 0")
    path.write_text("\n".join(rows) + "\n")


def make_events(seed, count, mean_pt, weighted, most_pt=1400):
    random = np.random.default_rng(seed)
    pt = np.minimum(20 + random.exponential(mean_pt, (count, 4)), most_pt)
    pt[np.arange(4) >= random.integers(0, 5, (count, 1))] = np.nan
    weight = random.lognormal(0, 0.6, count) * random.choice([1, -1, 0], count, p=[0.83, 0.15, 0.02])
    return Events(weight if weighted else np.ones(count), -np.sort(-pt))


def write_study(folder):
    """Writes the files that RUN names, and returns the events by sample."""
    folder.mkdir(exist_ok=True)
    (folder / "card.yaml").write_text(CARD)
    (folder / "samples.yaml").write_text(SAMPLES)
    parts = {}
    recipes = [("pairs_a", 700, 70, True), ("pairs_b", 500, 70, True), ("single", 400, 50, True)]
    recipes += [("bosons", 1500, 40, False), ("signal", 600, 400, False), ("observed", 300, 45, False)]
    for seed, (name, count, mean_pt, weighted) in enumerate(recipes):
        parts[name] = make_events(seed, count, mean_pt, weighted, most_pt=3000 if name == "signal" else 1400)
        write_events(folder / f"{name}.lhco", parts[name], weighted)
    a, b = parts.pop("pairs_a"), parts.pop("pairs_b")
    return {"pairs": Events(np.r_[a.weight, b.weight], np.r_[a.pt, b.pt]), **parts}
