"""Made-up NanoAOD for the tests of skims, and what plain arrays make of it."""

import json

import awkward as ak
import numpy as np
import pytest
import uproot

CARD = """
parameters: {jes: 0}
objects:
  good: {from: jets, define: {pt: pt * (1 + 0.1 * jes), halfPt: pt / 2}, where: pt > 40}
values: {ht: sum(good.pt)}
cuts: [count(good) >= 2, {weight: 1 + met / 1000}]
regions: {sr: [ht > 200]}
variations:
  jes: {up: {jes: 1}, down: {jes: -1}}
  scale: {weights: Scales, combine: envelope, normalise: true}
  shape: {up: {weight: 1 + met / 500}, normalise: true}
"""


def make_events(count, seed=1):
    random = np.random.default_rng(seed)
    sizes = random.poisson(3, count)

    def for_jets(values, dtype="f4"):
        return ak.unflatten(values(sizes.sum()).astype(dtype), sizes)

    jets = {
        "pt": for_jets(lambda size: 15 + random.exponential(50, size)),
        "eta": for_jets(lambda size: random.normal(0, 1.5, size)),
        "phi": for_jets(lambda size: random.uniform(-3, 3, size)),
        "mass": for_jets(lambda size: random.uniform(1, 9, size)),
        "jetId": for_jets(lambda size: random.integers(0, 256, size), "u1"),
        "isTight": for_jets(lambda size: random.integers(0, 2, size), "?"),
        "stamp": for_jets(lambda size: random.integers(-(2**62), 2**62, size), "i8"),
    }
    columns = {
        "run": np.ones(count, "u4"),
        "luminosityBlock": np.full(count, seed, "u4"),
        "event": np.uint64(2**63 + 1) + np.arange(count, dtype="u8"),
        "genWeight": random.normal(80, 60, count).astype("f4"),
        "MET_pt": random.exponential(50, count).astype("f4"),
        "MET_phi": random.uniform(-3, 3, count).astype("f4"),
        "HLT_IsoMu24": random.random(count) < 0.4,
        "PV_xyz": random.normal(size=(count, 3)),
        "Scales": ak.from_regular(random.uniform(0.7, 1.4, (count, 3)).astype("f4")),
        "Jet": ak.zip(jets),
    }
    return ak.Array(columns)


def write_events(path, events):
    with uproot.recreate(path) as file:
        file.mktree("Events", {name: events[name].type.content for name in events.fields}).extend(
            {name: events[name] for name in events.fields}
        )
    return path


def good_jets(events, jes=0):
    pt = ak.values_astype(events.Jet.pt, "f8") * (1 + 0.1 * jes)
    jets = ak.with_field(events.Jet, pt, "pt")[pt > 40]
    return jets[ak.argsort(jets.pt, ascending=False)]


def passes(events, jes=0, least_ht=-1):
    jets = good_jets(events, jes)
    return ak.to_numpy((ak.num(jets) >= 2) & (ak.sum(jets.pt, axis=1) > least_ht))


def read(path):
    if path.suffix == ".parquet":
        return ak.from_parquet(path)
    with uproot.open(path) as file:
        return file["Events"].arrays()


def figures(done, region=-1, sample=0):
    """The last yield of a region, with its errors."""
    step = json.loads(done.stdout)["samples"][sample]["regions"][region]["steps"][-1]
    assert step["events"] > 0 and step["yield"]["value"] > 0
    return {"events": step["events"]} | {key: value for key, value in step["yield"].items() if np.isscalar(value)}


def same(expected):
    return pytest.approx(expected, rel=1e-12)
