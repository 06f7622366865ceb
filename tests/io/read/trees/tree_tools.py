"""What the tests of ROOT input share."""

import json
from pathlib import Path

import awkward as ak
import numpy as np
import uproot

FILES = Path(__file__).parents[1] / "root" / "files"
PHOTON, ELECTRON, MUON, TAU, JET, MET = 0, 1, 2, 3, 4, 6
TYPE, ETA, PHI, PT, MASS, TRACKS, BTAG, HAD_EM, EXTRA = 0, 1, 2, 3, 4, 5, 6, 7, 10


def parse_lhco(text):
    """Each event as its number, its weight or None, and its rows from the type on."""
    events = []
    for words in (line.split() for line in text.splitlines() if not line.lstrip().startswith("#")):
        if words[0] == "0":
            events.append({"number": int(words[1]), "weight": float(words[3]) if words[3:] else None, "rows": []})
        else:
            events[-1]["rows"].append([float(word) for word in words[1:]])
    return events


def converted(cutflow, path, *options):
    return parse_lhco(cutflow("convert", path, "-", *options).stdout)


def column(events, kind, place):
    return [[row[place] for row in event["rows"] if row[TYPE] == kind] for event in events]


def write_tree(path, branches, name="Events", baskets=1, compression=None):
    """A list of lists becomes an array with the counter 'n' + its name, and records become NanoAOD's collections."""
    arrays = {key: ak.Array(values) for key, values in branches.items()}
    with uproot.update(path) if path.exists() else uproot.recreate(path, compression=compression) as file:
        tree = file.mktree(name, {key: array.type.content for key, array in arrays.items()})
        for part in np.array_split(np.arange(len(next(iter(arrays.values())))), baskets):
            tree.extend({key: array[part] for key, array in arrays.items()})
    return path


def nanoaod(events=3000):
    """The branches of a small NanoAOD tree."""
    random = np.random.default_rng(7)

    def collection(mean, **more):
        counts = random.poisson(mean, events)
        size = counts.sum()
        members = {"pt": 10 + random.exponential(40, size), "eta": random.normal(0, 1.5, size)}
        members |= {"phi": random.uniform(-3.14, 3.14, size), "mass": random.uniform(0, 9, size)}
        members = {key: values.astype("f4") for key, values in members.items()}
        return ak.unflatten(ak.zip(members | {key: make(size) for key, make in more.items()}), counts)

    return {
        "event": 2**40 + np.arange(events, dtype="u8"),
        "genWeight": random.normal(80, 60, events).astype("f4"),
        "HLT_IsoMu24": random.random(events) < 0.4,
        "MET_pt": random.exponential(50, events).astype("f4"),
        "MET_phi": random.uniform(-3.14, 3.14, events).astype("f4"),
        "Jet": collection(3, btagDeepFlavB=lambda size: random.random(size).astype("f4")),
        "Muon": collection(
            1, charge=lambda size: random.choice([-1, 1], size), tightId=lambda size: random.random(size) < 0.7
        ),
    }


def write(path, text):
    path.write_text(text)
    return path


def sample_of(cutflow, card, *arguments):
    return json.loads(cutflow("run", card, *arguments, "--format", "json").stdout)["samples"][0]


def counts_of(cutflow, card, *arguments):
    return [step["events"] for step in sample_of(cutflow, card, *arguments)["regions"][0]["steps"]]
