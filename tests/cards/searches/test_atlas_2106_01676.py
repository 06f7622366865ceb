"""ATLAS's search with three leptons, against plain loops."""

import math
from itertools import combinations

import pytest
from plain_atlas import Draw, baseline_objects, event_of, is_b_jet, lower_edge, points_to_beam_line, significance
from plain_search import Particle, check_search, delta_phi, delta_r, mt, mt2, total

Z_MASS, INF = 91.19, math.inf


def numbered(*rows):
    """Each row has a category, a range of mT, and edges in MET. The bins count from 1."""
    cells = [(kind, mts, mets) for kind, mts, edges in rows for mets in zip(edges, edges[1:], strict=False)]
    return dict(enumerate(cells, 1))


WZ = numbered(
    ("no jet", (100, 160), (50, 100, 150, 200, INF)),
    ("no jet", (160, INF), (50, 150, 200, 350, INF)),
    ("low HT", (100, 160), (100, 150, 250, 300, INF)),
    ("low HT", (160, INF), (50, 150, 250, 400, INF)),
    ("high HT", (100, INF), (150, 200, 300, 400, INF)),
)
WH = numbered(
    ("no jet", (0, 100), (50, 100, 150, INF)),
    ("no jet", (100, 160), (50, 100, INF)),
    ("no jet", (160, INF), (50, 100, INF)),
    ("low HT", (0, 50), (50, 100)),
    ("low HT", (50, 100), (50, 100)),
    ("low HT", (0, 100), (100, 150, INF)),
    ("low HT", (100, 160), (50, 100, 150, INF)),
    ("low HT", (160, INF), (50, 150, INF)),
    ("no jet, above the Z", (100, INF), (50, 100, 200, INF)),
)
# The bins of the least pair's mass, by their lower edges, and the most MT2 in each.
OFF_SHELL = {
    1: ("a", 112),
    12: ("b", 115),
    15: ("c", 120),
    20: ("d", 130),
    30: ("e", 140),
    40: ("f", 160),
    60: ("g", 175),
}


def draw_event(draw):
    """A pair of a chosen mass, and a third lepton. Half of the events are soft, as from off-shell bosons."""
    is_soft = draw.chance(0.55)
    pts = [draw.between(9, 60) if is_soft else draw.between(20, 160) for _ in range(3)]
    ranges = [(4, 12), (12, 15), (12, 40), (20, 75), (60, 75)] if is_soft else [(72, 108), (20, 160)]
    mass = draw.between(*draw.choice(ranges))
    first = draw.lepton(pts[0], charge=1)
    second = draw.lepton(pts[1], first.kind, charge=draw.choice([-1] * 11 + [1]))
    dphi = 2 * math.asin(min(mass / 2 / math.sqrt(pts[0] * pts[1]), 1))
    vars(second).update(vars(Particle(pts[1], first.eta, first.phi + dphi, **second.columns)))
    third = draw.lepton(pts[2], near=draw.choice([first, None]), spread=0.7)
    if is_soft and draw.chance(0.4):  # It balances the pair, as it must where there is little else.
        pair = first + second
        third = draw.lepton(pair.pt * draw.uniform(0.7, 1.3), near=Particle(1, 0, pair.phi + math.pi), spread=0.3)
    leptons = [first, second, third]
    jets = [draw.jet(draw.between(18, 300), tagged=0.03) for _ in range(draw.choice([0, 0, 1, 1, 2]))]
    size = draw.choice([draw.between(38, 55), draw.between(40, 500)]) if is_soft else draw.between(45, 550)
    met = Particle(size, 0, draw.gauss(third.phi + draw.choice([0, math.pi]), 0.8))
    return event_of(met, jets, leptons + draw.stray_leptons(0.03, jets, 2, 10))


def pairs_of(leptons):
    """Each pair of one flavour and opposite charges, with the lepton that is left."""
    pairs = [(a, b) for a, b in combinations(leptons, 2) if a.kind == b.kind and a.charge != b.charge]
    return [(a, b, next(x for x in leptons if x not in (a, b))) for a, b in pairs]


def with_a_pair(leptons, jets, met):
    a, b, third = min(pairs_of(leptons), key=lambda x: abs((x[0] + x[1]).mass - Z_MASS))
    mass, ht = (a + b).mass, sum(j.pt for j in jets)
    if mass < 12 or abs(total(leptons).mass - Z_MASS) < 15 or (ht > 200 and sum(x.pt for x in leptons) > 350):
        return
    category = "no jet" if not jets else "low HT" if ht < 200 else "high HT"
    category += ", above the Z" if mass > 105 else ""
    prefix, bins = ("SR-WZ", WZ) if 75 < mass < 105 else ("SR-Wh-SF", WH)
    for number, (kind, mts, mets) in bins.items():
        if kind == category and mts[0] < mt(third, met) < mts[1] and mets[0] < met.pt < mets[1]:
            yield f"{prefix}-{number:02}"


def without_a_pair(leptons, jets, met):
    for odd in leptons:
        a, b = (x for x in leptons if x is not odd)
        if a.kind == b.kind != odd.kind and a.charge == b.charge != odd.charge:
            gap = delta_r(odd, min(a, b, key=lambda x: delta_phi(x, odd)))
            if not jets and leptons[2].pt > 15 and gap < 1.2:
                yield "SR-Wh-DF-1"
            if len(jets) in (1, 2) and leptons[2].pt > 20 and gap < 1.0:
                yield "SR-Wh-DF-2"


def is_triggered(leptons, met):
    electrons, muons = ([x.pt for x in leptons if x.kind == kind] + [0] * 3 for kind in ("electron", "muon"))
    return met.pt > 200 or electrons[1] > 18 or muons[0] > 27.3 or muons[1] > 14.7 or muons[2] > 6.5


def split_by_mt(letter, mass, most):
    """The two heaviest bins have a part on either side of the W's edge."""
    return f"{letter}1" if mass < most else f"{letter}2" if mass > 90 else None


def low_met_bin(leptons, has_jet, letter, mass, balance, is_under_edge):
    pairs = pairs_of(leptons)
    gap = min(delta_r(a, b) for a, b, _ in pairs)
    if leptons[2].kind == "electron" and not (abs(total(leptons).mass - Z_MASS) > 20 and 0.6 < gap < 2.4):
        return None
    if letter in "fg":
        is_balanced = balance < 1.2 if has_jet else balance < 1.4 and total(leptons).mass > 100
        return split_by_mt(letter, mass, 60) if leptons[2].pt > 15 and is_balanced else None
    if letter == "a" or leptons[2].pt < 10 or any((a + b).mass > 60 for a, b, _ in pairs):
        return None
    if letter == "e":
        return letter if mass < 60 and balance < (1.0 if has_jet else 1.3) else None
    is_close = any(delta_r(a, b) < 1.6 for a, b in combinations(leptons, 2))
    return letter if mass < 50 and balance < (1.0 if has_jet else 1.1) and is_under_edge and is_close else None


def high_met_bin(leptons, has_jet, letter, mass, balance):
    if has_jet:
        return letter if balance < (0.2 if letter in "ab" else 0.3 if letter in "cde" else 1.0) else None
    if letter == "a" or leptons[0].pt < 25 or leptons[1].pt < 15 or leptons[2].pt < 10:
        return None
    if letter in "fg":
        return split_by_mt(letter, mass, 70)
    return letter if mass < (50 if letter in "bc" else 60) else None


def off_shell(leptons, jets, met, met_significance):
    pairs = sorted(((a + b, third) for a, b, third in pairs_of(leptons)), key=lambda x: x[0].mass)
    if not pairs or pairs[0][0].mass < 1 or pairs[-1][0].mass > 75 or not is_triggered(leptons, met):
        return None
    if any(delta_r(a, b) < 0.4 for a, b in combinations(leptons, 2)):
        return None
    (pair, third), has_jet = pairs[0], any(j.pt > 30 for j in jets)
    letter, edge = OFF_SHELL[lower_edge(pair.mass, OFF_SHELL)]
    is_under_edge = mt2(pair, third, met, 100, 100) < edge
    is_high = met.pt > (200 if has_jet else 50)
    if met_significance < (3 if is_high or has_jet else 1.5) or (is_high and not is_under_edge):
        return None
    figures = leptons, has_jet, letter, mt(third, met), total(leptons).pt / met.pt
    ending = high_met_bin(*figures) if is_high else low_met_bin(*figures, is_under_edge)
    return ending and f"SR-offWZ-{'high' if is_high else 'low'}-{'nj' if has_jet else '0j'}{ending}"


def regions_of(event):
    found = baseline_objects(event, 4.5, 3)
    leptons, jets, met = found.leptons, [j for j in found.jets if abs(j.eta) < 2.8], event.met
    if len(found.electrons + found.muons) != 3 or len(leptons) != 3 or any(is_b_jet(j, 85) for j in jets):
        return {}
    if not all(x.medium and x.isolated and points_to_beam_line(x) and abs(x.eta) < 2.5 for x in leptons):
        return {}
    regions, met_significance = {}, significance(found.jets + leptons, met)
    if met.pt > 50 and all(x.isolated_tight and x.pt > least for x, least in zip(leptons, (25, 20, 10), strict=True)):
        if pairs_of(leptons):
            regions = dict.fromkeys(with_a_pair(leptons, jets, met), 0.98)
        elif met_significance > 8:
            regions = dict.fromkeys(without_a_pair(leptons, jets, met), 0.98)
    if leptons[2].isolated_tight and (name := off_shell(leptons, jets, met, met_significance)):
        regions[name] = 1
    return regions


@pytest.mark.repetitive
def test_every_region_has_the_events_that_plain_loops_find(cutflow, tmp_path):
    draw = Draw(1)
    check_search(cutflow, tmp_path, "atlas_2106_01676", [draw_event(draw) for _ in range(8000)], regions_of)
