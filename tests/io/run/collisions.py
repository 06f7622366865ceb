"""Made-up NanoAOD events, whose every number a test knows."""

import random

import awkward as ak
import numpy as np
import uproot

TYPES = {"run": "u4", "luminosityBlock": "u4", "event": "u8"}


def draw_events(count, seed, first=1, met=(0, 300), least_jets=0, **constants):
    draw = random.Random(seed)

    def jet():
        return {"pt": draw.uniform(20, 200), "eta": draw.uniform(-2, 2), "phi": draw.uniform(-3, 3), "mass": 5.0}

    return [
        {
            "run": 315257,
            "luminosityBlock": 1 + number % 7,
            "event": number,
            "MET_pt": draw.uniform(*met),
            "MET_phi": draw.uniform(-3, 3),
            "Jet": [jet() for _ in range(draw.randint(least_jets, 5))],
            "prescale": float(draw.randint(1, 3)),
        }
        | constants
        for number in range(first, first + count)
    ]


def simulated(count, seed, **more):
    return draw_events(count, seed, run=1, genWeight=1.0, **more)


def write_events(path, events, **types):
    types = TYPES | types
    columns = {name: [event[name] for event in events] for name in events[0]}
    arrays = {
        name: ak.Array(np.array(values, types[name]) if name in types else values) for name, values in columns.items()
    }
    path.parent.mkdir(parents=True, exist_ok=True)
    with uproot.recreate(path, compression=None) as file:
        file.mktree("Events", {name: array.type.content for name, array in arrays.items()}).extend(arrays)
    return path


def mixed(events, more, seed=0):
    """The further events at random places, with both lists in their order."""
    slots = [0] * len(events) + [1] * len(more)
    random.Random(seed).shuffle(slots)
    sources = iter(events), iter(more)
    return [next(sources[slot]) for slot in slots]


def counts(sample):
    return {region["name"]: [step["events"] for step in region["steps"]] for region in sample["regions"]}
