"""ATLAS's search with two leptons and MT2, against plain loops."""

import math

import pytest
from plain_atlas import Draw, baseline_objects, event_of, is_b_jet, lower_edge, points_to_beam_line, significance
from plain_search import check_search, mt2

BINS = dict(zip((100, 105, 110, 120, 140, 160, 180, 220, 260), "abcdefghi", strict=True))
WIDE_BINS = {"INC100": (100, math.inf), "INC160": (160, math.inf), "EXC100": (100, 120), "EXC120": (120, 160)}


def draw_event(draw):
    leptons = [draw.lepton(draw.between(20, 300), charge=charge) for charge in (1, draw.choice([-1] * 9 + [1]))]
    jets = [draw.jet(draw.between(15, 150), tagged=0.05) for _ in range(draw.choice([0, 0, 1, 1, 1, 2]))]
    met = draw.met(draw.between(100, 400), against=leptons)
    return event_of(met, jets, leptons + draw.stray_leptons(0.1, jets))


def trigger_efficiency(leptons):
    electrons = [0.96 for x in leptons if x.kind == "electron"]
    muons = [0.68 if abs(x.eta) < 1.05 else 0.85 * (abs(x.eta) < 2.4) for x in leptons if x.kind == "muon"]
    return math.prod(electrons + muons)


def regions_of(event):
    found = baseline_objects(event, 10, 10)
    if len(found.leptons) != 2 or not all(x.isolated and (x.tight or x.kind == "muon") for x in found.leptons):
        return {}
    if not all(map(points_to_beam_line, found.leptons)):
        return {}
    a, b = found.leptons
    jets = [j for j in found.jets if abs(j.eta) < 2.4]
    flavours, least_mass = ("SF", 121.2) if a.kind == b.kind else ("DF", 100)
    if a.charge == b.charge or b.pt < 25 or (a + b).mass < least_mass:
        return {}
    if len(jets) > 1 or any(is_b_jet(j, 85) for j in jets):
        return {}
    mass = mt2(a, b, event.met)
    if event.met.pt < 110 or significance(found.jets + found.leptons, event.met) < 10 or mass < 100:
        return {}
    endings = [
        BINS[lower_edge(mass, BINS)],
        *(f"-{name}" for name, (low, high) in WIDE_BINS.items() if low < mass < high),
    ]
    return {f"SR-{flavours}-{len(jets)}J{ending}": trigger_efficiency(found.leptons) for ending in endings}


@pytest.mark.repetitive
def test_every_region_has_the_events_that_plain_loops_find(cutflow, tmp_path):
    draw = Draw(1)
    check_search(cutflow, tmp_path, "atlas_1908_08215", [draw_event(draw) for _ in range(3000)], regions_of)
