#!/usr/bin/env python3
"""Writes the made-up files of the two-year analysis into the working folder: a folder for each year.

The events have the branches of NanoAOD, but come from simple distributions and not from a generator. The data are a
mixture of the two simulated backgrounds and of fake muons. They hold no signal.
"""

import json
import math
import random
from pathlib import Path
from typing import Any

import awkward as ak
import numpy as np
import uproot

Event = dict[str, Any]

LUMINOSITIES = {2017: 41.5, 2018: 59.8}  # In 1/fb.
FIRST_RUNS = {2017: 297050, 2018: 315257}
MUON_FACTORS = {2017: [0.96, 0.98], 2018: [0.99, 0.97]}  # Below and above PT_EDGE.
FAKE_FACTORS = {2017: [0.25, 0.15], 2018: [0.30, 0.20]}
PT_EDGE = 60.0
JET_SOURCES = {"Absolute": 0.02, "FlavorQCD": 0.03, "RelativeBal": 0.01}
# The cross section in fb, the mean of the muon's pT and of the missing momentum beyond 20 GeV, and the most jets.
PROCESSES = {"wjets": (40, 35, 4), "top": (15, 45, 7), "wprime": (2, 160, 4), "fakes": (25, 45, 5)}
SIMULATED_EVENTS = 3000
PROMPT_SHARE = 0.98  # Of the muons in simulation. The others are among the fakes.
BLOCKS, CERTIFIED_BLOCKS = 20, 18
TYPES = {"run": "u4", "luminosityBlock": "u4", "event": "u8"}


def draw_event(draw: random.Random, process: str, year: int) -> Event:
    _, mean, most_jets = PROCESSES[process]

    def particle(pt: float, mass: float) -> dict[str, float]:
        return {"pt": pt, "eta": draw.uniform(-2.4, 2.4), "phi": draw.uniform(-math.pi, math.pi), "mass": mass}

    muon = particle(20 + draw.expovariate(1 / mean), 0.106)
    fake_factor = FAKE_FACTORS[year][muon["pt"] >= PT_EDGE]
    is_isolated = draw.random() < (fake_factor / (1 + fake_factor) if process == "fakes" else 0.95)
    muon["pfRelIso04_all"] = draw.uniform(0, 0.14) if is_isolated else draw.uniform(0.16, 0.5)
    met = 20 + draw.expovariate(1 / mean)
    return {
        "Muon": [muon | {"charge": draw.choice([-1, 1])}],
        "Jet": [particle(20 + draw.expovariate(1 / 40), 8.0) for _ in range(draw.randint(1, most_jets))],
        "MET_pt": met,
        "MET_phi": math.remainder(muon["phi"] + draw.gauss(math.pi, 0.8), math.tau),
        "HLT_Mu27": muon["pt"] > 27 and draw.random() < 0.9,
        "HLT_PFMET120": met > 120,
    }


def simulation(draw: random.Random, process: str, year: int) -> list[Event]:
    """A few of its muons are no prompt ones, as in real simulation."""
    events = [draw_event(draw, process, year) for _ in range(SIMULATED_EVENTS)]
    for number, event in enumerate(events, 1):
        event["Muon"][0]["genPartFlav"] = 1 if draw.random() < PROMPT_SHARE else 5
        event |= {"run": 1, "luminosityBlock": 1, "event": number, "genWeight": -1.0 if draw.random() < 0.05 else 1.0}
    return events


def collisions(draw: random.Random, year: int) -> list[Event]:
    """The luminosity is that of the certified blocks, so the others come on top."""
    luminosity = LUMINOSITIES[year] * BLOCKS / CERTIFIED_BLOCKS
    shares = {"wjets": PROMPT_SHARE, "top": PROMPT_SHARE, "fakes": 1.0}
    processes = [name for name, share in shares.items() for _ in range(round(share * PROCESSES[name][0] * luminosity))]
    draw.shuffle(processes)
    events = [draw_event(draw, process, year) for process in processes]
    for place, event in enumerate(events):
        block = 1 + place * BLOCKS // len(events)
        event |= {"run": FIRST_RUNS[year], "luminosityBlock": block, "event": 5_000_000_000 + 7 * place}
    return events


def write_events(path: Path, events: list[Event]) -> None:
    columns = {name: [event[name] for event in events] for name in events[0]}
    arrays = {
        name: ak.Array(np.array(values, TYPES[name]) if name in TYPES else values) for name, values in columns.items()
    }
    with uproot.recreate(path) as file:
        file.mktree("Events", {name: array.type.content for name, array in arrays.items()}).extend(arrays)


def correction(name: str, inputs: dict[str, str], data: dict[str, Any]) -> dict[str, Any]:
    described = [{"name": key, "type": kind} for key, kind in inputs.items()]
    return {"name": name, "version": 1, "inputs": described, "output": {"name": name, "type": "real"}, "data": data}


def corrections(year: int) -> dict[str, Any]:
    """In the format of correctionlib."""

    def by_pt(values: list[float]) -> dict[str, Any]:
        return {"nodetype": "binning", "input": "pt", "edges": [0, PT_EDGE, 7000], "content": values, "flow": "clamp"}

    def by_text(name: str, values: dict[str, Any]) -> dict[str, Any]:
        return {"nodetype": "category", "input": name, "content": [{"key": k, "value": v} for k, v in values.items()]}

    shifts = {"nominal": 0, "systup": 0.01, "systdown": -0.01}
    muon_id = {key: by_pt([factor + shift for factor in MUON_FACTORS[year]]) for key, shift in shifts.items()}
    return {
        "schema_version": 2,
        "corrections": [
            correction("muon_id", {"pt": "real", "variation": "string"}, by_text("variation", muon_id)),
            correction("fake_factor", {"pt": "real"}, by_pt(FAKE_FACTORS[year])),
            correction("jes_uncertainty", {"source": "string"}, by_text("source", JET_SOURCES)),
        ],
    }


def write_year(folder: Path, year: int) -> None:
    draw = random.Random(year)
    folder.mkdir(exist_ok=True)
    for process in ("wjets", "top", "wprime"):
        write_events(folder / f"{process}.root", simulation(draw, process, year))
    data = collisions(draw, year)
    # Each trigger has a dataset of its own, so an event that fires both is in both.
    for dataset, trigger in ("SingleMuon", "HLT_Mu27"), ("MET", "HLT_PFMET120"):
        write_events(folder / f"{dataset}.root", [event for event in data if event[trigger]])
    (folder / "corrections.json").write_text(json.dumps(corrections(year)))
    (folder / "golden.json").write_text(json.dumps({FIRST_RUNS[year]: [[1, CERTIFIED_BLOCKS]]}))


if __name__ == "__main__":
    for each in LUMINOSITIES:
        write_year(Path(str(each)), each)
