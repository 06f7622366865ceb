"""Times the ATLAS search for top squarks on a Delphes file, beside the same search in uproot, awkward and mt2.

The default file is the shipped one, which has only the branches that the card reads. Give a whole one, as Delphes
writes it, to see what its other branches cost. Times are CPU seconds on one thread. Only ours include the start.
"""

import argparse
import json
import resource
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import awkward as ak
import numpy as np
import uproot
from mt2 import mt2

EXAMPLE = Path(__file__).resolve().parents[2] / "cards" / "examples" / "atlas_stop"
ROUNDS = 5
LEPTON = ("PT", "Eta", "Phi", "SumPtCharged")
MEMBERS = {"Electron": LEPTON, "Muon": LEPTON, "Jet": ("PT", "Eta", "Phi", "Mass", "BTag"), "MissingET": ("MET", "Phi")}
Counts = dict[str, int]  # The events that end up in each region.


def with_cutflow(program: Path, events: Path) -> Counts:
    options = ["--threads=1", "--format=json", "--xsec=1pb", "--quiet"]
    output = subprocess.check_output([program, "run", EXAMPLE / "card.yaml", events, *options])
    regions = json.loads(output)["samples"][0]["regions"]
    return {region["name"]: region["steps"][-1]["events"] for region in regions}


def delta_phi(a: Any, b: Any) -> Any:
    return abs((a - b + np.pi) % (2 * np.pi) - np.pi)


def delta_r(a: Any, b: Any) -> Any:
    return np.hypot(a.Eta - b.Eta, delta_phi(a.Phi, b.Phi))


def apart_from(objects: Any, others: Any, least: float) -> Any:
    own, other = ak.unzip(ak.cartesian([objects, others], nested=True))
    return objects[ak.all(delta_r(own, other) >= least, axis=2)]


def momentum(each: Any) -> Any:
    """Energy, px, py and pz, along the first axis. Undefined where there is no object."""
    pt, eta, phi, mass = (ak.to_numpy(ak.fill_none(each[name], np.nan)) for name in ("PT", "Eta", "Phi", "Mass"))
    return np.array([np.hypot(pt * np.cosh(eta), mass), pt * np.cos(phi), pt * np.sin(phi), pt * np.sinh(eta)])


def mass_of(p: Any) -> Any:
    return np.sqrt(np.maximum(p[0] ** 2 - (p[1:] ** 2).sum(axis=0), 0))


def top_mass(jets: Any) -> Any:
    pairs = ak.combinations(jets, 2)
    total = momentum(ak.flatten(pairs["0"])) + momentum(ak.flatten(pairs["1"]))
    pt = np.hypot(total[1], total[2])
    found = {"PT": pt, "Eta": np.arcsinh(total[3] / pt), "Phi": np.arctan2(total[2], total[1]), "Mass": mass_of(total)}
    pairs["sum"] = ak.unflatten(ak.zip(found), ak.num(pairs))
    pairs = pairs[pairs["sum"].Mass > 60]
    pairs = pairs[ak.argsort(delta_r(pairs["0"], pairs["1"]))[:, :1]]
    w, third = ak.unzip(ak.cartesian([pairs, jets]))
    free = (third.place != w["0"].place) & (third.place != w["1"].place)
    w, third = w[free], third[free]
    nearest = ak.firsts(third[ak.argsort(delta_r(third, w["sum"]))])
    return mass_of(momentum(ak.firsts(pairs["sum"])) + momentum(nearest))


def preselected(arrays: Any) -> tuple[Any, Any, Any]:
    """The lepton, the jets and the missing momentum. Each cut works on the survivors of those before it."""

    def collection(name: str, **more: float) -> Any:
        own = {member: arrays[f"{name}.{member}"] for member in MEMBERS[name]}
        return ak.zip({key: x if key == "BTag" else ak.values_astype(x, "f8") for key, x in own.items()} | more)

    electrons, muons, jets = collection("Electron", Mass=0), collection("Muon", Mass=0), collection("Jet")
    electrons = electrons[(electrons.PT > 10) & (abs(electrons.Eta) < 2.47)]
    muons = muons[(muons.PT > 10) & (abs(muons.Eta) < 2.4)]
    electrons["isolated"], muons["isolated"] = electrons.SumPtCharged < 0.1 * electrons.PT, muons.SumPtCharged < 1.8
    jets = apart_from(jets[(jets.PT > 20) & (abs(jets.Eta) < 2.8)], electrons, 0.2)
    loose = apart_from(ak.concatenate([electrons, muons], axis=1), jets, 0.4)
    keep = (ak.num(loose) == 1) & ak.all((loose.PT > 25) & loose.isolated, axis=1)
    lepton, jets, met = loose[keep][:, 0], jets[keep], collection("MissingET")[keep][:, 0]
    jets = jets[(jets.PT > 25) & (abs(jets.Eta) < 2.5)]
    keep = ak.num(jets) >= 4
    lepton, jets, met = lepton[keep], jets[keep], met[keep]
    jets = jets[ak.argsort(jets.PT, ascending=False)]
    met["significance"] = met.MET / np.sqrt(ak.sum(jets.PT[:, :4], axis=1))
    keep = (jets.PT[:, 0] > 80) & (jets.PT[:, 1] > 60) & (jets.PT[:, 2] > 40) & ak.any(jets.BTag[:, :4] & 1, axis=1)
    keep = keep & (met.MET > 100) & (met.significance > 5) & (delta_phi(jets.Phi[:, 1], met.Phi) > 0.8)
    return lepton[keep], jets[keep], met[keep]


def regions_of(lepton: Any, jets: Any, missing: Any) -> dict[str, Any]:
    met, phi, significance = (ak.to_numpy(missing[name]) for name in ("MET", "Phi", "significance"))
    jets["place"] = ak.local_index(jets)
    by_tag = jets[ak.argsort(-(2.0 * (jets.BTag & 1) + (jets.BTag >> 1 & 1)), stable=True)]
    others = by_tag[:, 2:]
    first, second, light = momentum(by_tag[:, 0]), momentum(by_tag[:, 1]), momentum(lepton)

    def stransverse(a: Any, b: Any, hidden_b: float) -> Any:
        return mt2(mass_of(a), a[1], a[2], mass_of(b), b[1], b[2], met * np.cos(phi), met * np.sin(phi), 0, hidden_b)

    amt2 = np.minimum(stransverse(first + light, second, 80.4), stransverse(second + light, first, 80.4))
    mt2_tau = stransverse(light, momentum(ak.firsts(others[ak.argsort(others.place)])), 0)
    mt = np.sqrt(2 * lepton.PT * met * (1 - np.cos(delta_phi(lepton.Phi, phi))))
    meff = met + lepton.PT + ak.sum(jets.PT[jets.PT > 30], axis=1)
    b = ak.fill_none(ak.pad_none(jets.PT[jets.BTag & 1 == 1], 2), 0)
    apart, top = delta_phi(jets.Phi[:, 0], phi) > 0.8, abs(top_mass(jets) - 167.5) < 37.5
    tn1 = apart & (mt > 140) & top
    bc1 = apart & (met > 150) & (significance > 7) & (mt > 120)
    bc = bc1 & (met > 160) & (significance > 8)
    return {
        "main": met > 0,
        "tN1_1": tn1 & (met < 125),
        "tN1_2": tn1 & (met >= 125) & (met < 150),
        "tN1_3": tn1 & (met >= 150),
        "tN2": (met > 200) & (significance > 13) & (mt > 140) & (amt2 > 170) & top,
        "tN3": tn1 & (met > 275) & (significance > 11) & (mt > 200) & (amt2 > 175) & (mt2_tau > 80),
        "bC1": bc1,
        "bC2": bc & (meff > 550) & (amt2 > 175) & (b[:, 0] > 100) & (b[:, 1] > 50),
        "bC3": bc & (meff > 700) & (amt2 > 200) & (b[:, 0] > 120) & (b[:, 1] > 90),
    }


def with_uproot(events: Path) -> Counts:
    branches = [f"{name}.{member}" for name, members in MEMBERS.items() for member in members]
    counts: Counter[str] = Counter()
    with uproot.open(events, array_cache=None) as file:
        for arrays in file["Delphes"].iterate(filter_name=branches, step_size=100_000):
            counts.update({name: int(ak.sum(mask)) for name, mask in regions_of(*preselected(arrays)).items()})
    return counts


def timed(selection: Callable[[], Counts]) -> tuple[float, Counts]:
    def clock() -> float:
        return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    start = clock()
    counts = selection()
    return clock() - start, counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder that holds the cutflow program")
    parser.add_argument("events", type=Path, nargs="?", default=EXAMPLE / "stop_500_200.root", help="a Delphes file")
    options = parser.parse_args()
    selections = (lambda: with_cutflow(options.build / "cutflow", options.events), lambda: with_uproot(options.events))
    rounds = [[timed(selection) for selection in selections] for _ in range(ROUNDS)]
    (ours, found), (theirs, expected) = (min(each, key=lambda pair: pair[0]) for each in zip(*rounds, strict=True))
    print(f"cutflow {ours:.3f} s, uproot {theirs:.3f} s, events: {dict(expected)}")
    if found != expected:
        sys.exit(f"cutflow has selected other events: {found}")
    print(json.dumps({"times_faster": round(theirs / ours, 2)}))


if __name__ == "__main__":
    main()
