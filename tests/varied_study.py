"""The toy study under a card with a weight step and variations, and what numpy makes of it."""

import numpy as np
from toy_study import PICOBARNS

CARD = """\
luminosity: 2/pb
parameters: {jes: 1.0, least: 80, split: 150}
cuts:
  - count(jets) >= 2
  - {name: factor, weight: '0.5 + jets[1].pt / 200'}
  - jes * jets[0].pt > least
regions:
  soft: ['jes * jets[0].pt < split']
  hard: ['jes * jets[0].pt >= split']
variations:
  jes: {up: {jes: 1.1}, down: {jes: 0.95}}
  count: {up: {weight: '1 + count(jets) / 10'}, normalise: true, samples: [Top]}
  lumi: {rate: 2%}
histograms:
  second: {of: 'jets[1].pt', edges: [0, 60, 2000]}
  all: {of: jets.pt, edges: [50, 100, 400]}
  both: {of: ['jets[0].pt', 'jets[1].pt'], bins: [2, 3], range: [[100, 300], [30, 120]]}
"""
BACKGROUNDS = "pairs", "single", "bosons"


def flow(sample, jes=1.0, least=80, split=150):
    """Each event's weight at each step of the region hard, and 0 once it has failed."""
    first, second = jes * sample.pt[:, 0], sample.pt[:, 1]
    factors = [np.ones(len(first)), ~np.isnan(second), 0.5 + np.nan_to_num(second) / 200, first > least, first >= split]
    return sample.weight * np.cumprod(factors, axis=0)


def scale(events, name):
    return 2 * PICOBARNS[name] / events[name].weight.sum()


def named(items, name):
    return next(one for one in items if one["name"] == name)


def hard(owner):
    return named(owner["regions"], "hard")


def shifts(events, names, select=lambda sample, jes: flow(sample, jes)[-1]):
    """The yield, and each source's changes of it."""
    nominal, up, down = (sum(scale(events, n) * select(events[n], jes).sum() for n in names) for jes in (1, 1.1, 0.95))
    found = {"jes": (up - nominal, down - nominal), "lumi": (0.02 * nominal, -0.02 * nominal)}
    for name in {"pairs", "single"} & set(names):
        factor, kept = 1 + (~np.isnan(events[name].pt)).sum(axis=1) / 10, select(events[name], 1)
        varied = 2 * PICOBARNS[name] * (factor * kept).sum() / (factor * events[name].weight).sum()
        change = found.get("count", [0])[0] + varied - scale(events, name) * kept.sum()
        found["count"] = change, -change
    return nominal, found
