"""CMS's search with jets and missing momentum, against plain loops."""

import math
import random

import pytest
from plain_cms import clustered_jets, event_with, has_isolated_track, has_lepton, has_photon, made_up_jets
from plain_search import Particle, check_search, delta_phi, total

INF = math.inf
# The ranges of MHT and HT of the paper's ten intervals.
INTERVALS = [
    (300, 350, 300, 600),
    (300, 350, 600, 1200),
    (300, 350, 1200, INF),
    (350, 600, 350, 600),
    (350, 600, 600, 1200),
    (350, 600, 1200, INF),
    (600, 850, 600, 1200),
    (600, 850, 1200, INF),
    (850, INF, 850, 1700),
    (850, INF, 1700, INF),
]
# The least number of jets, the range of b jets, the least HT and the least MHT.
AGGREGATES = {
    "ASR1": (2, 0, 0, 600, 600),
    "ASR2": (4, 0, 0, 1700, 850),
    "ASR3": (6, 0, 0, 600, 600),
    "ASR4": (8, 0, 1, 600, 600),
    "ASR6": (4, 2, INF, 300, 300),
    "ASR7": (2, 2, INF, 600, 600),
    "ASR8": (6, 2, INF, 350, 350),
    "ASR9": (4, 2, INF, 600, 600),
    "ASR10": (8, 3, INF, 300, 300),
    "ASR11": (6, 1, INF, 600, 600),
    "ASR12": (10, 3, INF, 850, 850),
}
# The efficiency below each HT.
TRIGGER = {600: 0.974, 900: 0.984, 1500: 0.983, 1800: 0.976, INF: 0.964}


def made_up_event(rng):
    count, ht = rng.randint(1, 11), rng.uniform(280, 700) if rng.random() < 0.3 else rng.uniform(600, 2200)
    return event_with(rng, made_up_jets(rng, count, ht, rng.randint(0, 4), spread=0.4 + ht / 1000))


def bins_of(n_jets, n_b, ht, mht):
    jet_range = "10j" if n_jets >= 10 else f"{n_jets // 2 * 2}-{n_jets // 2 * 2 + 1}j"
    intervals = [one for number, one in enumerate(INTERVALS, 1) if n_jets < 8 or number not in (1, 4)]
    for number, (least_mht, most_mht, least_ht, most_ht) in enumerate(intervals, 1):
        if least_mht < mht < most_mht and least_ht < ht < most_ht:
            yield f"{jet_range}_{min(n_b, 2 if n_jets < 4 else 3)}b_{number}"


def regions_of(event):
    hard = [jet for jet in clustered_jets(event) if jet.pt > 30 and abs(jet.eta) < 5]
    jets = [jet for jet in hard if abs(jet.eta) < 2.4]
    recoil = total(hard)
    missing = Particle(recoil.pt, 0, recoil.phi + math.pi)
    ht, n_b = sum(jet.pt for jet in jets), sum(jet.tagged for jet in jets)
    if len(jets) < 2 or ht <= 300 or not 300 < missing.pt <= ht:
        return []
    if has_lepton(event) or has_isolated_track(event) or has_photon(event, 100):
        return []
    if any(delta_phi(jet, missing) <= least for jet, least in zip(jets, (0.5, 0.5, 0.3, 0.3), strict=False)):
        return []
    ht_ratio = sum(jet.pt for jet in hard) / ht
    if ht_ratio >= 1.2 and delta_phi(jets[0], missing) < 5.3 * ht_ratio - 4.78:
        return []
    found = list(bins_of(len(jets), n_b, ht, missing.pt))
    for name, (least_jets, least_b, most_b, least_ht, least_mht) in AGGREGATES.items():
        if len(jets) >= least_jets and least_b <= n_b <= most_b and ht > least_ht and missing.pt > least_mht:
            found.append(name)
    trigger = next(efficiency for end, efficiency in TRIGGER.items() if ht < end) if len(jets) > 2 else 1
    return dict.fromkeys(found, 0.99 * trigger)


@pytest.mark.repetitive
def test_regions_agree_with_plain_loops(cutflow, tmp_path):
    rng = random.Random(1)
    events = [made_up_event(rng) for _ in range(6000)]
    check_search(cutflow, tmp_path, "cms_1908_04722", events, regions_of, most_empty=8)
