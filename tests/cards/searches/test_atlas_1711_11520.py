"""ATLAS's search for top squarks with one lepton, against plain loops."""

import math
from itertools import combinations
from types import SimpleNamespace

import pytest
from plain_atlas import (
    Draw,
    anti_kt,
    baseline_objects,
    boosted,
    distance,
    event_of,
    is_b_jet,
    least_dphi,
    overlaps,
    points_to_beam_line,
)
from plain_search import Particle, check_search, delta_phi, delta_r, hardest_first, mt, mt2, total

# For each range of |eta|, the terms of noise, sampling and a constant.
JET_RESOLUTION = {
    0.8: (3.34, 0.627, 0.0234),
    1.2: (3.05, 0.693, 0.0224),
    2.1: (3.29, 0.658, 0.03),
    2.8: (2.56, 0.607, 0.025),
}
# The pT that the first jets and the first b jets need, and then the lower limits on other quantities.
HARD_LEPTON = {
    "tN_med": (
        (60, 50, 40, 40),
        (25,),
        {"met": 250, "met_across": 230, "ht_sig": 14, "mt": 160, "amt2": 175, "m_top": 150},
    ),
    "tN_high": ((100, 80, 50, 30), (25,), {"met": 550, "ht_sig": 27, "mt": 160, "amt2": 175, "m_top": 130}),
    "bWN": ((50, 25, 25, 25), (25,), {"met": 300, "mt": 130}),
    "bC2x_diag": ((75, 75, 75, 30), (30, 30), {"dphi_2": 0.7, "ht_sig": 13, "mt": 180, "amt2": 175, "m_w": 50}),
    "bC2x_med": ((200, 140, 25, 25), (140, 140), {"dphi_2": 0.9, "ht_sig": 10, "mt": 120, "amt2": 300, "m_w": 50}),
    "bCbv": ((120, 80), (), {"met": 360, "dphi_2": 0.8, "ht_sig": 16, "mt": 200, "m_w": 70, "dphi_lepton": 1.2}),
    "DM_low_loose": (
        (60, 60, 40, 25),
        (25,),
        {"met": 300, "mt": 120, "ht_sig": 14, "amt2": 140, "dphi_lepton": 0.8, "dphi_4": 1.4},
    ),
    "DM_low": (
        (120, 85, 65, 25),
        (60,),
        {"met": 320, "mt": 170, "ht_sig": 14, "amt2": 160, "m_top": 130, "dphi_lepton": 1.2, "dphi_4": 1},
    ),
    "DM_high": (
        (125, 75, 65, 25),
        (25,),
        {"met": 380, "mt": 225, "amt2": 190, "m_top": 130, "dphi_lepton": 1.2, "dphi_4": 1},
    ),
}
SOFT_LEPTON = {
    "bffN": ((400, 25), (25,), {"met": 300, "met_over_lepton": 1 / 0.02}),
    "bCsoft_diag": ((400, 25), (25,), {"met": 300, "met_over_lepton": 1 / 0.02}),
    "bCsoft_med": ((120, 60, 40), (120, 60), {"pt_w": 400, "amt2": 200, "dphi_b": 0.8, "met_over_lepton": 1 / 0.03}),
    "bCsoft_high": ((100, 100), (100, 100), {"pt_w": 500, "amt2": 300, "dphi_b": 0.4, "met_over_lepton": 1 / 0.03}),
}


def draw_event(draw):
    met = draw.met(draw.between(220, 900))
    recoil = Particle(1, 0, met.phi + math.pi)
    tagged, spread = draw.choice([0, 0.4, 0.6]), draw.choice([0.25, 0.6, 1.2, 2])
    softest, hardest = draw.choice([(20, 600), (80, 500), (22, 90)])
    jets = [
        draw.jet(draw.between(softest, hardest), tagged, near=recoil, spread=spread) for _ in range(draw.randint(2, 6))
    ]
    if draw.chance(0.15):  # Soft decays that recoil against one jet.
        jets = [draw.jet(met.pt, 0.1, near=recoil), *(draw.jet(draw.between(22, 90), 0.6) for _ in jets[1:])]
    lepton = draw.lepton(draw.choice([draw.between(4, 15), draw.between(20, 200), draw.between(20, 200)]))
    taus = [Particle(draw.between(15, 80), *draw.direction(), charge=1) for _ in range(draw.choice([0, 0, 0, 1]))]
    return event_of(met, jets, [lepton, *draw.stray_leptons(0.05, jets)], Tau=taus)


def variance(jet):
    noise, sampling, constant = next(terms for end, terms in JET_RESOLUTION.items() if abs(jet.eta) < end)
    return (noise / jet.pt) ** 2 + sampling**2 / jet.pt + constant**2


def reclustered_mass(jets, mass):
    cores = []
    for parts in anti_kt(jets, 3):
        core = parts
        for least in (1.5, 0.75):
            radius = max(2 * mass / total(core).pt + 0.5, least)
            first = [j for j in core if distance(j, core[0]) < radius]
            rest = [j for j in core if j not in first]
            core = max(first, [j for j in rest if distance(j, rest[0]) < radius], key=len)
        cores.append(total(core))
    return hardest_first(cores)[0].mass if cores else 0


def met_across(lepton, b_like, others, met):
    def chi2(b, q1, q2):
        w, top, spread = (q1 + q2).mass, total([b, q1, q2]).mass, variance(q1) + variance(q2)
        return (1 - 170 / top) ** 2 / (spread + variance(b)) + (1 - 80 / w) ** 2 / spread

    if len(others) < 2:
        return 0
    hadronic = min(((b, *pair) for b in b_like for pair in combinations(others, 2)), key=lambda x: chi2(*x))
    leptonic = lepton + next(b for b in b_like if b not in hadronic)
    frame = total([leptonic, *hadronic])
    (top_x, top_y), (met_x, met_y) = boosted(leptonic, frame), boosted(met, frame)
    return abs(met_x * top_y - met_y * top_x) / math.hypot(top_x, top_y)


def quantities(lepton, jets, b_jets, met):
    ranked = sorted(jets, key=lambda j: (not is_b_jet(j), not is_b_jet(j, 85)))
    (b1, b2), seen = ranked[:2], total([lepton, *jets])
    cos, sin = math.cos(seen.phi), math.sin(seen.phi)
    return SimpleNamespace(
        met=met.pt,
        mt=mt(lepton, met),
        pt_w=(lepton + met).pt,
        met_over_lepton=met.pt / lepton.pt,
        dphi_2=least_dphi(jets[:2], met),
        dphi_4=least_dphi(jets[:4], met),
        dphi_b=least_dphi(b_jets, met),
        dphi_lepton=delta_phi(lepton, met),
        amt2=min(mt2(b1 + lepton, b2, met, 0, 80), mt2(b2 + lepton, b1, met, 0, 80)),
        ht_sig=(seen.pt - 100) / math.sqrt(sum(variance(j) * ((j.px * cos) ** 2 + (j.py * sin) ** 2) for j in jets)),
        met_across=met_across(lepton, ranked[:2], ranked[2:], met),
        m_top=reclustered_mass(jets, 175),
        m_w=reclustered_mass([j for j in jets if j not in b_jets], 80),
    )


def are_above(jets, thresholds):
    return len(jets) >= len(thresholds) and all(j.pt > pt for j, pt in zip(jets, thresholds, strict=False))


def regions_of(event):
    found = baseline_objects(event, 5, 4, b_jets_stay=True)
    jets, met = [j for j in found.jets if j.pt > 25 and abs(j.eta) < 2.5], event.met
    if (
        [x.isolated and points_to_beam_line(x) for x in found.leptons] != [True]
        or len(jets) < 2
        or met.pt < 230
        or least_dphi(jets[:2], met) < 0.4
    ):
        return
    (lepton,), b_jets = found.leptons, [j for j in jets if is_b_jet(j)]
    x = quantities(lepton, jets, b_jets, met)
    taus = [tau for tau in event.Tau if tau.pt > 20 and abs(tau.eta) < 2.5 and not overlaps(tau, [lepton], 0.1)]
    has_no_tau = all(mt2(tau, lepton, met) > 80 for tau in taus)
    is_from_top = any(delta_r(b, lepton) < 2 for b in b_jets[:1])
    recoils = jets[0] not in b_jets and x.dphi_b < 1.5 and (len(jets) < 4 or x.m_top < 150)
    further = {
        "tN_med": has_no_tau and is_from_top,
        "tN_high": has_no_tau and is_from_top,
        "bWN": has_no_tau and x.amt2 < 110 and x.dphi_lepton < 2.5,
        "bC2x_diag": has_no_tau,
        "bC2x_med": has_no_tau,
        "bCbv": not b_jets and lepton.pt > 60 and delta_phi(jets[0], met) > 2 and x.m_w < 100,
        "DM_low": has_no_tau,
        "bffN": recoils,
        "bCsoft_diag": recoils and x.mt < 50,
        "bCsoft_high": len(b_jets) > 1 and delta_r(*b_jets[:2]) > 0.8,
    }
    tables = HARD_LEPTON if lepton.pt > 25 else {}
    if x.mt < 160 and (lepton.tight or lepton.kind == "muon"):
        tables = tables | SOFT_LEPTON
    for name, (jet_pts, b_pts, limits) in tables.items():
        has_jets = are_above(jets, jet_pts) and are_above(b_jets, b_pts)
        if has_jets and further.get(name, True) and all(getattr(x, key) > least for key, least in limits.items()):
            yield name


@pytest.mark.repetitive
def test_every_region_has_the_events_that_plain_loops_find(cutflow, tmp_path):
    draw = Draw(1)
    check_search(cutflow, tmp_path, "atlas_1711_11520", [draw_event(draw) for _ in range(1500)], regions_of)
