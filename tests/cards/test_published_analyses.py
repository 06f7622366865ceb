"""The cards of cards/examples/analyses against plain loops, on random events that reach every region."""

import itertools
import json
import math
import random
from collections import Counter
from types import SimpleNamespace

import awkward as ak
import numpy as np
import pytest
import uproot
import yaml


def delta_phi(a, b):
    return abs(math.remainder(a - b, 2 * math.pi))


def delta_r(a, b):
    return math.hypot(a.Eta - b.Eta, delta_phi(a.Phi, b.Phi))


def write_events(path, tree, separator, events):
    """An event is a dictionary of collections, each a list of namespaces, or one namespace for a single object."""
    branches = {}
    for name, first in events[0].items():
        members = ak.Array(
            [list(map(vars, event[name])) if isinstance(first, list) else vars(event[name]) for event in events]
        )
        branches[name] = ak.zip({field: members[field] for field in members.fields})
    if tree == "Delphes":
        branches["Event"] = ak.zip({"Number": [[number] for number in range(len(events))], "Weight": 1.0})
    with uproot.recreate(path) as file:
        types = {name: array.type.content for name, array in branches.items()}
        counter = "{}_size" if tree == "Delphes" else "n{}"
        file.mktree(tree, types, field_name=f"{{}}{separator}{{}}".format, counter_name=counter.format).extend(branches)
    return path


@pytest.fixture
def compare(cutflow, examples):
    """`follow` gives an event's answer to each main cut, its answer to each region, and its weight."""

    def run(card, path, events, follow):
        passed, weights = Counter(), Counter()
        for event in events:
            cuts, regions, weight = follow(event)
            steps = len(list(itertools.takewhile(bool, cuts)))
            passed.update(range(steps + 1))
            weights.update({name: weight for name, holds in regions.items() if holds and steps == len(cuts)})
        result = json.loads(cutflow("run", examples / "analyses" / card, path, "--format", "json").stdout)
        found = {region["name"]: region["steps"] for region in result["samples"][0]["regions"]}
        assert [step["events"] for step in found.pop("main")][: len(passed)] == list(passed.values())
        assert {name: steps[-1]["sum_w"] for name, steps in found.items()} == pytest.approx(weights)
        assert len(set(passed.values())) == len(passed), "a cut that no event fails has not been tested"

    return run


def follow_razor(event):
    jets = sorted((j for j in event["Jet"] if j.pt > 30 and abs(j.eta) < 2.4), key=lambda j: -j.pt)
    fat = [j for j in event["FatJet"] if j.pt > 200 and abs(j.eta) < 2.4]
    w = [j for j in fat if 65 < j.msoftdrop < 105 and j.tau2 / j.tau1 < 0.4]
    tops = [j for j in fat if j.pt > 400 and 105 < j.msoftdrop < 210 and j.tau3 / j.tau2 < 0.65]
    tops = [
        j for j in tops if any(i >= 0 and event["SubJet"][i].btagDeepB > 0.1522 for i in (j.subJetIdx1, j.subJetIdx2))
    ]
    leptons = [
        e
        for e in event["Electron"]
        if e.pt > 5 and abs(e.eta) < 2.5 and e.miniPFRelIso_all < 0.1 and abs(e.dxy) < 0.05 and abs(e.dz) < 0.1
    ]
    leptons += [
        m
        for m in event["Muon"]
        if m.pt > 5
        and abs(m.eta) < 2.4
        and m.softId
        and m.miniPFRelIso_all < 0.2
        and abs(m.dxy) < 0.2
        and abs(m.dz) < 0.5
    ]
    leptons += [t for t in event["Tau"] if t.pt > 18 and abs(t.eta) < 2.5 and t.idMVAnewDM2017v2 >= 4]
    if leptons or len(jets) < 4:
        return [not leptons, False], {}, 1

    momenta = np.array(
        [
            [
                math.hypot(j.pt * math.cosh(j.eta), j.mass),
                j.pt * math.cos(j.phi),
                j.pt * math.sin(j.phi),
                j.pt * math.sinh(j.eta),
            ]
            for j in jets
        ]
    )
    splits = [
        (side @ momenta, (1 - side) @ momenta)
        for side in map(np.array, itertools.product([0, 1], repeat=len(jets)))
        if side[0] and not side.all()
    ]
    a, b = min(splits, key=lambda split: sum(p[0] ** 2 - p[1:] @ p[1:] for p in split))
    mr2 = (math.hypot(*a[1:]) + math.hypot(*b[1:])) ** 2 - (a[3] + b[3]) ** 2
    met = event["MET"]
    along = math.cos(met.phi) * (a[1] + b[1]) + math.sin(met.phi) * (a[2] + b[2])
    r2 = met.pt * (math.hypot(*a[1:3]) + math.hypot(*b[1:3]) - along) / 2 / mr2
    cuts = [True, True, mr2 > 800**2, r2 > 0.08, delta_phi(math.atan2(a[2], a[1]), math.atan2(b[2], b[1])) < 2.8]
    tagged = w and any(j.btagDeepB > 0.4941 for j in jets)
    return (
        cuts,
        {"w_1": tagged and len(jets) < 6, "w_2": tagged and len(jets) >= 6, "top": not w and tops and len(jets) >= 6},
        1,
    )


def test_cms_razor_boosted(compare, tmp_path):
    draw = random.Random(1812_06302)

    def some(count, mean_pt, **columns):
        columns |= {"eta": (-2.7, 2.7), "phi": (-3.14, 3.14), "mass": (0, 10)}
        return [
            SimpleNamespace(
                pt=3 + draw.expovariate(1 / mean_pt),
                **{
                    name: draw.uniform(*span) if isinstance(span, tuple) else draw.choice(span)
                    for name, span in columns.items()
                },
            )
            for _ in range(count)
        ]

    lepton = {"miniPFRelIso_all": (0, 0.3), "dxy": (-0.1, 0.25), "dz": (-0.15, 0.6), "charge": [-1, 1]}
    shape = {"tau1": (0.3, 0.6), "tau2": (0.1, 0.3), "tau3": (0.02, 0.2), "msoftdrop": (50, 230)}
    events = [
        {
            "Jet": some(draw.randint(4, 8), 160, btagDeepB=(0, 0.7)),
            "FatJet": some(draw.randint(0, 5), 800, subJetIdx1=[-1, 0, 2], subJetIdx2=[-1, 1], **shape),
            "SubJet": some(3, 200, btagDeepB=(0, 0.4)),
            "Electron": some(draw.randint(0, 1), 20, **lepton),
            "Muon": some(draw.randint(0, 1), 20, softId=[False, True], **lepton),
            "Tau": some(draw.randint(0, 1), 20, idMVAnewDM2017v2=[0, 1, 3, 7], charge=[-1, 1]),
            "MET": SimpleNamespace(pt=draw.uniform(50, 1200), phi=draw.uniform(-3.14, 3.14)),
        }
        for _ in range(900)
    ]
    compare("cms_razor_boosted.yaml", write_events(tmp_path / "nano.root", "Events", "_", events), events, follow_razor)


def follow_multijet(event):
    all_jets = sorted((j for j in event["Jet"] if j.PT > 30 and abs(j.Eta) < 5), key=lambda j: -j.PT)
    jets, tracks, met = [j for j in all_jets if abs(j.Eta) < 2.4], event["Track"], event["MissingET"][0]
    x, y = -sum(j.PT * math.cos(j.Phi) for j in all_jets), -sum(j.PT * math.sin(j.Phi) for j in all_jets)
    ht, mht, n, b = sum(j.PT for j in jets), math.hypot(x, y), len(jets), sum(j.BTag & 1 for j in jets)
    leptons = isolated = 0
    for name, eta, share in [("Electron", 2.5, 0.1), ("Muon", 2.4, 0.2)]:
        for lepton in event[name]:
            cone = min(0.2, max(0.05, 10 / lepton.PT))
            nearby = sum(t.PT for t in tracks if 0.01 < delta_r(lepton, t) < cone)
            leptons += lepton.PT > 10 and abs(lepton.Eta) < eta and nearby < share * lepton.PT
    for track in tracks:
        least, share = (5, 0.2) if abs(track.PID) in (11, 13) else (10, 0.1)
        mt = math.sqrt(2 * track.PT * met.MET * (1 - math.cos(track.Phi - met.Phi)))
        if least < track.PT and abs(track.Eta) < 2.4 and mt < 100:
            isolated += sum(t.PT for t in tracks if t is not track and delta_r(track, t) < 0.3) < share * track.PT
    apart = [delta_phi(j.Phi, math.atan2(y, x)) for j in jets]
    cuts = [n >= 2, ht > 300, mht > 300, mht < ht, not leptons, not isolated]
    cuts += [not any(p.PT > 100 and abs(p.Eta) < 2.4 for p in event["Photon"])]
    cuts += [min(apart[:2], default=1) > 0.5, min(apart[2:4], default=1) > 0.3]
    hard = ht > 600 and mht > 600
    regions = {
        "A1": b == 0 and hard,
        "A2": n >= 4 and b == 0 and ht > 1700 and mht > 850,
        "A3": n >= 6 and b == 0 and hard,
    }
    regions |= {"A6": n >= 4 and b >= 2, "A7": b >= 2 and hard, "A8": n >= 6 and b >= 2 and ht > 350 and mht > 350}
    return cuts, regions, 1


def test_cms_multijet(compare, tmp_path):
    draw = random.Random(1908_04722)

    def particle(mean_pt, near=None, **more):
        eta = draw.gauss(near.Eta, 0.12) if near else draw.gauss(0, 1.6)
        phi = math.remainder(draw.gauss(near.Phi, 0.12) if near else draw.uniform(0, 7), 2 * math.pi)
        return SimpleNamespace(PT=1 + draw.expovariate(1 / mean_pt), Eta=eta, Phi=phi, **more)

    events = []
    for _ in range(1000):
        event = {name: [particle(60, Charge=1) for _ in range(draw.random() < 0.2)] for name in ("Electron", "Muon")}
        event["Photon"] = [particle(100) for _ in range(draw.random() < 0.2)]
        event["Jet"] = [
            particle(280, Mass=9.0, BTag=draw.choice([0, 0, 1, 2]), TauTag=draw.choice([0, 0, 1]), Charge=1)
            for _ in range(draw.randint(1, 9))
        ]
        seeds = [SimpleNamespace(**vars(lepton), PID=11) for lepton in event["Electron"] + event["Muon"]]
        seeds += [particle(12, Charge=1, PID=draw.choice([211, -211, -11, 13])) for _ in range(3)]
        event["Track"] = seeds + [
            particle(2, seed, Charge=-1, PID=-211) for seed in seeds for _ in range(draw.randint(0, 3))
        ]
        event["MissingET"] = [SimpleNamespace(MET=draw.uniform(50, 600), Phi=draw.uniform(-3.14, 3.14))]
        events.append(event)
    compare(
        "cms_multijet.yaml", write_events(tmp_path / "delphes.root", "Delphes", ".", events), events, follow_multijet
    )


def follow_displaced(event, maps):
    pair = sorted((p for p in event["Particle"] if p.Status == 1 and abs(p.PID) in (11, 13)), key=lambda p: -p.PT)[:2]
    if len(pair) < 2:
        return [False], {}, 1
    electrons, muons = [p for p in pair if abs(p.PID) == 11], [p for p in pair if abs(p.PID) == 13]
    impacts = [math.hypot(p.X, p.Y) * abs(math.sin(p.Phi - math.atan2(p.Y, p.X))) for p in pair]
    cuts = [True, all(abs(e.Eta) < 2.47 for e in electrons) and all(abs(m.Eta) < 2.5 for m in muons)]
    cuts += [all(p.PT > 65 for p in pair), min(impacts) > 3]
    cuts += [
        not muons or any(e.PT > 160 for e in electrons) or any(abs(m.Eta) < 1.07 for m in muons),
        delta_r(*pair) > 0.2,
    ]
    weight = 1
    for p, impact in zip(pair, impacts, strict=True):
        row, column = int((p.PT - 65) // 70), int(impact // 50)
        weight *= maps[abs(p.PID) == 13]["values"][row][column] if 0 <= row < 10 and column < 6 else 0
    return cuts, {"ee": not muons, "emu": len(muons) == 1, "mumu": not electrons}, weight


def test_atlas_displaced_leptons(compare, examples, tmp_path):
    draw = random.Random(2011_07812)

    def particle():
        kind = {"PID": draw.choice([11, -11, 13, -13, 211]), "Status": draw.choice([1, 1, 1, 23]), "Mass": 0.0}
        place = {"X": draw.gauss(0, 110), "Y": draw.gauss(0, 110)}
        return SimpleNamespace(
            PT=draw.expovariate(1 / 260), Eta=draw.gauss(0, 1.4), Phi=draw.uniform(-1, 1), **kind, **place
        )

    met = [SimpleNamespace(MET=0.0, Phi=0.0)]
    events = [{"Particle": [particle() for _ in range(4)], "MissingET": met} for _ in range(800)]
    card = "atlas_displaced_leptons.yaml"
    maps = yaml.safe_load((examples / "analyses" / card).read_text())["corrections"]
    compare(
        card,
        write_events(tmp_path / "delphes.root", "Delphes", ".", events),
        events,
        lambda event: follow_displaced(event, maps),
    )
