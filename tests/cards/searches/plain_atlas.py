"""Made-up objects with ATLAS's working points, and what its searches do with them alike, in plain Python."""

import math
import random
from types import SimpleNamespace

import numpy as np
from plain_search import Particle, delta_phi, hardest_first, total

# For each kind of object and each range of |eta|, the terms of the relative resolution in 1/pT, 1/sqrt(pT), 1 and pT.
RESOLUTIONS = {
    "jet": {
        0.8: (4.7, 0.86, 0.026, 0),
        1.3: (5.1, 0.90, 0.028, 0),
        1.8: (5.3, 0.84, 0.042, 0),
        2.5: (3.7, 0.79, 0.028, 0),
        9: (2.8, 0.96, 0.030, 0),
    },
    "electron": {1.2: (0.77, 0.095, 0.004, 0), 1.8: (1.18, 0.205, 0.021, 0), 9: (0.62, 0.105, 0, 0)},
    "muon": {1.05: (0, 0, 0.016, 0.129e-3), 2: (0, 0, 0.023, 0.158e-3), 9: (0, 0, 0.023, 0.089e-3)},
}


class Draw(random.Random):
    """Makes objects. One that is `near` another lies about `spread` from it, in eta and in phi."""

    def between(self, low, high):
        return low * (high / low) ** self.random()

    def chance(self, share):
        return self.random() < share

    def direction(self, near=None, spread=0.2):
        if near:
            return self.gauss(near.eta, spread), self.gauss(near.phi, spread)
        return self.gauss(0, 1.1), self.uniform(-math.pi, math.pi)

    def jet(self, pt, tagged=0.0, mass=None, **place):
        is_tagged = self.chance(tagged)
        tags = {"btag": float(is_tagged), "btag_77": is_tagged, "btag_85": is_tagged or self.chance(0.05)}
        jet = Particle(
            pt, *self.direction(**place), mass or pt * self.uniform(0.05, 0.2), tracks=self.randint(1, 25), **tags
        )
        jet.kind = "jet"
        return jet

    def lepton(self, pt, kind=None, charge=None, **place):
        quality, isolation = self.random(), self.random()
        points = {"medium": quality < 0.98, "tight": quality < 0.94}
        points |= {"isolated": isolation < 0.98, "isolated_tight": isolation < 0.95}
        points["d0_significance"] = self.gauss(0, 8 if self.chance(0.05) else 1)
        lepton = Particle(pt, *self.direction(**place), charge=charge or self.choice([-1, 1]), **points)
        lepton.kind = kind or self.choice(["electron", "muon"])
        return lepton

    def stray_leptons(self, share, jets, softest=3, hardest=60):
        """Sometimes one lepton, which often lies in a jet, so that vetoes and the removal of overlaps have work."""
        near = self.choice([None, *jets[:2]])
        return [self.lepton(self.between(softest, hardest), near=near)] if self.chance(share) else []

    def met(self, size, against=(), spread=0.5):
        phi = self.gauss(total(against).phi + math.pi, spread) if against else self.uniform(-math.pi, math.pi)
        return Particle(size, 0, phi)


def event_of(met, jets, leptons, **others):
    electrons, muons = ([x for x in leptons if x.kind == kind] for kind in ("electron", "muon"))
    return SimpleNamespace(met=met, Jet=jets, Electron=electrons, Muon=muons, **others)


def distance(a, b):
    return math.hypot(a.rapidity - b.rapidity, delta_phi(a, b))


def overlaps(a, others, radius):
    return any(distance(a, other) < radius for other in others)


def is_b_jet(jet, point=77):
    return abs(jet.eta) < 2.5 and getattr(jet, f"btag_{point}")


def points_to_beam_line(lepton):
    return abs(lepton.d0_significance) < {"electron": 5, "muon": 3}[lepton.kind]


def baseline_objects(event, electron_pt, muon_pt, b_jets_stay=False):
    """Has the `jets` and `leptons` that survive the removal of overlaps, and the `electrons` and `muons` before it."""
    muons = [m for m in event.Muon if m.pt > muon_pt and abs(m.eta) < 2.7 and m.medium]
    electrons = [e for e in event.Electron if e.pt > electron_pt and abs(e.eta) < 2.47 and not overlaps(e, muons, 0.01)]
    jets = []
    for jet in hardest_first(event.Jet):
        is_lepton = overlaps(jet, electrons, 0.2) or (jet.tracks < 3 and overlaps(jet, muons, 0.2))
        if jet.pt > 20 and abs(jet.eta) < 4.5 and (not is_lepton or (b_jets_stay and is_b_jet(jet))):
            jets.append(jet)
    leptons = [x for x in hardest_first(electrons + muons) if not overlaps(x, jets, min(0.4, 0.04 + 10 / x.pt))]
    return SimpleNamespace(jets=jets, leptons=leptons, electrons=electrons, muons=muons)


def least_dphi(things, met):
    return min((delta_phi(x, met) for x in things), default=math.pi)


def significance(things, met):
    """The object-based significance of the missing momentum, with a soft term of 10 GeV."""
    covariance = 100 * np.eye(2)
    for x in things:
        terms = next(terms for end, terms in RESOLUTIONS[x.kind].items() if abs(x.eta) < end)
        in_pt = math.hypot(*(term * x.pt**power for term, power in zip(terms, (-1, -0.5, 0, 1), strict=True)))
        in_phi = {"electron": 0.004, "muon": 0.001}.get(x.kind, 0.055 if x.pt < 50 else 0.029 if x.pt < 100 else 0.017)
        cos, sin = math.cos(x.phi - met.phi), math.sin(x.phi - met.phi)
        errors = x.pt * np.array([[in_pt * cos, -in_phi * sin], [in_pt * sin, in_phi * cos]])
        covariance += errors @ errors.T
    correlation = covariance[0, 1] / math.sqrt(covariance[0, 0] * covariance[1, 1])
    return met.pt / math.sqrt(covariance[0, 0] * (1 - correlation**2 if abs(correlation) < 0.9 else 1))


def anti_kt(things, radius):
    """The jets, hardest first, each as the list of its parts."""
    waiting, jets = [(x, [x]) for x in things], []
    while waiting:
        choices = [(a.pt**-2, i, i) for i, (a, _) in enumerate(waiting)]
        choices += [
            ((distance(a, b) / radius / max(a.pt, b.pt)) ** 2, i, j)
            for j, (b, _) in enumerate(waiting)
            for i, (a, _) in enumerate(waiting[:j])
        ]
        _, i, j = min(choices)
        momentum, parts = waiting.pop(j)
        if i == j:
            jets.append(hardest_first(parts))
        else:
            waiting[i] = (waiting[i][0] + momentum, waiting[i][1] + parts)
    return sorted(jets, key=lambda parts: -total(parts).pt)


def boosted(x, frame):
    """The px and py of `x` in the rest frame of `frame`."""
    along = x.px * frame.px + x.py * frame.py + x.pz * frame.pz
    shift = (along / (frame.energy + frame.mass) - x.energy) / frame.mass
    return x.px + shift * frame.px, x.py + shift * frame.py


def lower_edge(value, edges):
    """That of the bin which holds the value, or None below the first."""
    return max((edge for edge in edges if edge <= value), default=None)
