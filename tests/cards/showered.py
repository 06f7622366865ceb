"""HepMC events with decays, of which a test chooses every particle."""

import math
from dataclasses import dataclass, field

MASSES = {11: 0.000511, 13: 0.10566, 211: 0.13957, 421: 1.865, 511: 5.28, 1000022: 100.0}


@dataclass
class Particle:
    pdg: int
    p: tuple[float, float, float, float]
    products: list["Particle"] = field(default_factory=list)
    decay_vertex: tuple[float, float, float] | None = None


def stable(pdg, pt, eta, phi):
    px, py, pz = pt * math.cos(phi), pt * math.sin(phi), pt * math.sinh(eta)
    return Particle(pdg, (px, py, pz, math.hypot(px, py, pz, MASSES.get(abs(pdg), 0))))


def decayed(pdg, *products):
    return Particle(pdg, tuple(map(sum, zip(*(each.p for each in products), strict=True))), list(products))


def spray(pt, eta, phi, charged=5):
    """Pions and a photon of one direction, which make a jet of just this pT."""
    share = pt / (charged + 1)
    pions = [stable((-1) ** i * 211, share * (1 + 0.01 * (i - (charged - 1) / 2)), eta, phi) for i in range(charged)]
    return [*pions, decayed(111, stable(22, share, eta, phi))]


def tau(pt, eta, phi, prongs=1):
    """A negative one, of which this pT is seen."""
    pions = [
        stable((-1) ** (i + 1) * 211, pt / prongs * (1 + 0.01 * (i - prongs // 2)), eta, phi) for i in range(prongs)
    ]
    return decayed(15, *pions, stable(16, pt / 2, eta, phi))


def position_text(vertex):
    return " @ {} {} {} 0".format(*vertex) if vertex else ""


def event_text(number, particles, collision):
    lines = ["P 1 0 2212 0 0 6500 6500 0.938 4", "P 2 0 2212 0 0 -6500 6500 0.938 4"]
    lines.append("V -1 0 [1,2]" + position_text(collision))
    waiting, vertices = [(particle, -1) for particle in particles], 1
    for place, (particle, vertex) in enumerate(waiting, start=3):
        px, py, pz, energy = particle.p
        mass = math.sqrt(max(0, energy**2 - px**2 - py**2 - pz**2))
        status = 2 if particle.products else 1
        lines.append(f"P {place} {vertex} {particle.pdg} {px!r} {py!r} {pz!r} {energy!r} {mass!r} {status}")
        if particle.products:
            vertices += 1
            lines.append(f"V {-vertices} 0 [{place}]" + position_text(particle.decay_vertex))
            waiting += [(product, -vertices) for product in particle.products]
    return f"E {number} {vertices} {len(waiting) + 2}\nU GEV MM\n" + "\n".join(lines) + "\n"


def hepmc(events, collision=None):
    body = "".join(event_text(number, particles, collision) for number, particles in enumerate(events, start=1))
    return f"HepMC::Version 3.02.05\nHepMC::Asciiv3-START_EVENT_LISTING\n{body}HepMC::Asciiv3-END_EVENT_LISTING\n"
