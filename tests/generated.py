"""Generators' events whose every number a test chooses or draws, as LHE and HepMC."""

import math
import random

import pyhepmc

MASSES = {11: 0.000511, 13: 0.10566, 15: 1.777, 5: 4.7, 6: 173.0, 211: 0.1396, 521: 5.279, 2212: 0.938, 1000022: 100.0}


def particle(pdg, px, py, pz, status=1, mothers=(1, 2)):
    mass = MASSES.get(abs(pdg), 0.0)
    return {
        "pdg": pdg,
        "p": (px, py, pz, math.hypot(px, py, pz, mass)),
        "m": mass,
        "status": status,
        "mothers": mothers,
    }


def collision(*final, pz=(300.0, -200.0), weight=1.0, weights=()):
    incoming = [particle(21, 0.0, 0.0, each, -1, (0, 0)) for each in pz]
    return {"particles": [*incoming, *final], "weight": weight, "weights": weights}


def drawn(count, codes=(11, -13, 15, 22, 21, 5, -2, 12, -14, 211, -521, 1000022), most=8, seed=1):
    draw = random.Random(seed)

    def one():
        final = [
            particle(draw.choice(codes), *(draw.gauss(0, 60) for _ in "xyz")) for _ in range(draw.randint(1, most))
        ]
        weight = draw.gauss(2, 2)
        pz = (draw.uniform(100, 900), -draw.uniform(100, 900))
        return collision(*final, pz=pz, weight=weight, weights=[weight * draw.uniform(0.5, 2) for _ in range(3)])

    return [one() for _ in range(count)]


def lhe(events, strategy=-4, process="2.0 0.1 2.0 1", header=""):
    text = f'<LesHouchesEvents version="3.0">\n<header>\n{header}\n</header>\n<init>\n'
    text += f"2212 2212 6500 6500 0 0 0 0 {strategy} 1\n{process}\n</init>\n"
    for event in events:
        text += f"<event>\n {len(event['particles'])} 1 {event['weight']:+.16e} 91.2 0.0078 0.118\n"
        for one in event["particles"]:
            numbers = " ".join(f"{value:+.16e}" for value in (*one["p"], one["m"]))
            text += f" {one['pdg']} {one['status']} {one['mothers'][0]} {one['mothers'][1]} 0 0 {numbers} 0. 9.\n"
        named = "".join(f"<wgt id='{1001 + i}'> {weight:+.16e} </wgt>\n" for i, weight in enumerate(event["weights"]))
        text += (f"<rwgt>\n{named}</rwgt>\n" if named else "") + "</event>\n"
    return text + "</LesHouchesEvents>\n"


def write_hepmc(path, events, version=3, names=("Weight", "MUR0.5", "MUR2", "PDF1"), pb=lambda number: 2.0, mev=False):
    """By HepMC3's own writers. The cross section is a function of the event's number."""
    run = pyhepmc.GenRunInfo()
    run.weight_names = list(names)
    scale = 1000 if mev else 1
    with pyhepmc.open(path, "w", format=f"hepmc{version}") as file:
        for number, event in enumerate(events):
            record = pyhepmc.GenEvent(pyhepmc.Units.MEV if mev else pyhepmc.Units.GEV, pyhepmc.Units.MM)
            record.run_info, record.event_number = run, number
            record.weights = [event["weight"], *event["weights"]][: len(names)]
            vertex = pyhepmc.GenVertex()
            for one in event["particles"]:
                status = 21 if one["status"] == -1 else one["status"]
                made = pyhepmc.GenParticle([scale * value for value in one["p"]], one["pdg"], status)
                made.generated_mass = scale * one["m"]
                (vertex.add_particle_in if status == 21 else vertex.add_particle_out)(made)
            record.add_vertex(vertex)
            if pb:
                record.cross_section = pyhepmc.GenCrossSection()
                record.cross_section.set_cross_section(pb(number), 0.1)
            file.write(record)
    return path
