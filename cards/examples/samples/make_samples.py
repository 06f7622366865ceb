#!/usr/bin/env python3
"""Simulates the example samples with Pythia 8 and a toy detector.

The samples have every decay mode, and each cross section is Pythia's own at leading order. They show how cutflow
works; they are not fit for a measurement.

ttbar and stop are unweighted. ttbar_filtered keeps each event with a chance p, which is high where a search with one
lepton looks, and gives it the weight 1/p. No p is zero, so the sample is unbiased under any cuts.

Pythia comes from PyPI (pythia8mc) or conda-forge (pythia8). The same events need the version in a file's header.
"""

import argparse
import cmath
import gzip
import math
import random
import tempfile
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

# PyPI and conda-forge name the module differently. It has no type hints.
pythia8: Any = import_module("pythia8mc" if find_spec("pythia8mc") else "pythia8")

ELECTRON, MUON, TAU, JET, MISSING = 1, 2, 3, 4, 6
LEPTON_TYPES = {11: ELECTRON, 13: MUON}
JET_RADIUS = 0.4
TRACKER_ETA, CALORIMETER_ETA = 2.5, 4.5
LEAST_LEPTON_PT, LEAST_JET_PT = 10.0, 20.0
LEPTON_EFFICIENCY, TAU_EFFICIENCY, B_EFFICIENCY, MISTAG_RATE = 0.9, 0.6, 0.7, 0.01

# A light stop and a bino; every other superpartner is out of reach.
HEAVY = [25, 35, 36, 37, 1000021, 1000023, 1000024, 1000025, 1000035, 1000037, 2000006, 2000011, 2000013, 2000015]
HEAVY += [family + quark for family in (1000000, 2000000) for quark in range(1, 6)] + list(range(1000011, 1000017))


def unit_block(name: str, size: int) -> str:
    rows = (f" {i} {j} {float(i == j)}\n" for i in range(1, size + 1) for j in range(1, size + 1))
    return f"BLOCK {name}\n" + "".join(rows)


STOP_SPECTRUM = (
    "BLOCK MODSEL\n 1 1\nBLOCK MINPAR\n 3 10.0\nBLOCK HMIX Q= 1000.0\n 1 5000.0\n 2 10.0\nBLOCK ALPHA\n -0.1\n"
    + "BLOCK MASS\n 1000006 600.0\n 1000022 100.0\n"
    + "".join(f" {particle} {125.0 if particle == 25 else 5000.0}\n" for particle in HEAVY)
    + "".join(unit_block(name, 2) for name in ("STOPMIX", "SBOTMIX", "STAUMIX", "UMIX", "VMIX"))
    + unit_block("NMIX", 4)
    + "DECAY 1000006 2.0\n 1.0 2 1000022 6\nDECAY 1000022 0.0\n"
)


@dataclass(frozen=True)
class Sample:
    name: str
    title: str
    events: int
    seed: int
    settings: tuple[str, ...]
    spectrum: str = ""
    filtered: bool = False  # Then `events` counts those before the filter.


TOP_PAIRS = ("Top:gg2ttbar = on", "Top:qqbar2ttbar = on")
EVENTS_IN_A_FILTERED_RUN = 20000  # Each run has its own seed, so a larger sample begins with the same events.
SAMPLES = (
    Sample("ttbar", "top-quark pairs", 10000, 1, TOP_PAIRS),
    Sample("ttbar_filtered", "top-quark pairs, filtered and weighted", 220000, 100, TOP_PAIRS, filtered=True),
    Sample(
        "stop",
        "pairs of 600 GeV stops, each to a top quark and a 100 GeV neutralino",
        3000,
        2,
        ("SUSY:gg2squarkantisquark = on", "SUSY:qqbar2squarkantisquark = on", "SUSY:idA = 1000006"),
        STOP_SPECTRUM,
    ),
)


@dataclass
class Row:
    """One object of an LHCO event."""

    type: int
    eta: float
    phi: float
    pt: float
    mass: float = 0
    tracks: float = 0
    btag: float = 0
    had_em: float = 0

    def text(self, number: int) -> str:
        kinematics = f"{self.eta:.3f} {self.phi:.3f} {self.pt:.1f} {self.mass:.1f}"
        return f"{number} {self.type} {kinematics} {self.tracks:.0f} {self.btag:.0f} {self.had_em:.1f} 0 0\n"


def distance(a: Any, b: Any) -> float:
    return float(pythia8.REtaPhi(a, b))


def is_bottom_hadron(code: int) -> bool:
    return code < 1000000 and 5 in (code // 100 % 10, code // 1000 % 10)


class Detector:
    """Isolated leptons, anti-kt jets with tags, and the missing momentum, each smeared by a Gaussian."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        visible_particles = 2
        self.finder = pythia8.SlowJet(-1, JET_RADIUS, LEAST_JET_PT / 2, CALORIMETER_ETA, visible_particles, 2)

    def observe(self, event: Any) -> list[Row]:
        particles = [event[i] for i in range(event.size())]
        visible = [p for p in particles if p.isFinal() and p.isVisible() and abs(p.eta()) < CALORIMETER_ETA]
        total = pythia8.Vec4()
        for particle in visible:
            total += particle.p()
        seen = self.leptons(visible) + self.jets(event, particles)

        # What the detector mismeasures, it also misses.
        x, y = self.random.gauss(-total.px(), 5), self.random.gauss(-total.py(), 5)
        for row, true_pt in seen:
            x -= (row.pt - true_pt) * math.cos(row.phi)
            y -= (row.pt - true_pt) * math.sin(row.phi)
        rows = [row for row, _ in seen if row.pt >= (LEAST_JET_PT if row.type >= TAU else LEAST_LEPTON_PT)]
        return sorted(rows, key=lambda row: (row.type, -row.pt)) + [Row(MISSING, 0, math.atan2(y, x), math.hypot(x, y))]

    def leptons(self, visible: list[Any]) -> list[tuple[Row, float]]:
        found = []
        for lepton in (p for p in visible if p.idAbs() in LEPTON_TYPES):
            if lepton.pT() < LEAST_LEPTON_PT or abs(lepton.eta()) > TRACKER_ETA:
                continue
            in_cone = sum(p.pT() for p in visible if distance(p.p(), lepton.p()) < 0.3)
            if in_cone > 1.15 * lepton.pT() or self.random.random() > LEPTON_EFFICIENCY:
                continue
            lepton.statusNeg()  # Keeps it out of the jets.
            pt = lepton.pT() * self.random.gauss(1, 0.02)
            row = Row(LEPTON_TYPES[lepton.idAbs()], lepton.eta(), lepton.phi(), pt, lepton.m(), lepton.charge())
            found.append((row, lepton.pT()))
        return found

    def jets(self, event: Any, particles: list[Any]) -> list[tuple[Row, float]]:
        bottoms = [p.p() for p in particles if is_bottom_hadron(p.idAbs()) and p.pT() > 5]
        taus = [p for p in particles if p.idAbs() == 15 and p.pT() > LEAST_JET_PT]
        self.finder.analyze(event)
        found = []
        for i in range(self.finder.sizeJet()):
            jet, members = self.finder.p(i), [particles[j] for j in self.finder.constituents(i)]
            scale = max(0.1, self.random.gauss(1, math.hypot(0.8 / math.sqrt(jet.pT()), 0.05)))
            row = Row(JET, jet.eta(), jet.phi(), scale * jet.pT(), scale * max(0, jet.mCalc()))
            electromagnetic = sum(p.e() for p in members if p.idAbs() in (11, 22))
            row.had_em = min(999.9, max(0, jet.e() / max(electromagnetic, 1e-9) - 1))
            if abs(row.eta) < TRACKER_ETA:
                row.tracks = sum(p.isCharged() and p.pT() > 1 for p in members)
                tau = next((tau for tau in taus if distance(tau.p(), jet) < 0.2), None)
                has_bottom = any(distance(bottom, jet) < JET_RADIUS for bottom in bottoms)
                if tau and not has_bottom and row.tracks in (1, 3) and self.random.random() < TAU_EFFICIENCY:
                    row.type, row.tracks = TAU, row.tracks * tau.charge()
                else:
                    row.btag = self.random.random() < (B_EFFICIENCY if has_bottom else MISTAG_RATE)
            found.append((row, jet.pT()))
        return found


def start_generator(sample: Sample, hooks: Any = None) -> Any:
    generator = pythia8.Pythia("", False)
    if hooks is not None:
        generator.setUserHooksPtr(hooks)
    common = ("Beams:eCM = 13000", "PartonLevel:MPI = off", "Print:quiet = on", "Random:setSeed = on")
    with tempfile.NamedTemporaryFile("w", suffix=".slha") as spectrum:
        spectrum.write(sample.spectrum)
        spectrum.flush()
        model = (f"SLHA:file = {spectrum.name}", "SLHA:verbose = 0") if sample.spectrum else ()
        settings = (*common, f"Random:seed = {sample.seed}", *sample.settings, *model)
        if not (all(generator.readString(setting) for setting in settings) and generator.init()):
            raise SystemExit(f"Pythia refuses the settings of {sample.name}")
    return generator


def chance_to_shower(process: Any) -> float:
    """Favours hard tops with hard neutrinos, from the hard process alone, which costs little to generate."""
    particles = [process[i] for i in range(process.size())]
    neutrinos = [p for p in particles if p.idAbs() in (12, 14, 16)]
    if not neutrinos:
        return 1 / 100
    missing = math.hypot(sum(p.px() for p in neutrinos), sum(p.py() for p in neutrinos))
    hardness: float = missing + 0.3 * next(p.pT() for p in particles if p.idAbs() == 6)
    return min(1, max(1 / 16, (hardness / 190) ** 3))


def chance_to_store(rows: list[Row]) -> float:
    """Favours what a search with one lepton selects, with looser cuts than such a search has."""
    *visible, missing = rows
    if not any(row.type in (ELECTRON, MUON) for row in visible):
        return 1 / 100
    imbalance = abs(sum(cmath.rect(row.pt, row.phi) for row in visible))
    jets = sum(row.type in (TAU, JET) and row.pt > 29 for row in visible)
    return 1 if jets >= 4 and max(missing.pt, imbalance) > 90 else 1 / 25


class HardProcessFilter(pythia8.UserHooks):  # type: ignore[misc]
    """Gives each event one lot between 0 and 1. It survives every stage whose chance is above its lot."""

    def __init__(self, seed: int) -> None:
        pythia8.UserHooks.__init__(self)
        self.random = random.Random(f"filter {seed}")
        self.generated, self.lot, self.chance = 0, 0.0, 1.0

    def canVetoProcessLevel(self) -> bool:
        return True

    def doVetoProcessLevel(self, process: Any) -> bool:
        self.generated += 1
        self.lot, self.chance = self.random.random(), chance_to_shower(process)
        return self.lot >= self.chance


def filtered_run(sample: Sample, count: int) -> tuple[list[tuple[float, list[Row]]], float]:
    """What is kept of about `count` events, each with its weight, and the cross section of all of them in pb."""
    hooks = HardProcessFilter(sample.seed)
    generator, detector = start_generator(sample, hooks), Detector(sample.seed)
    kept = []
    while hooks.generated < count:
        if generator.next():
            rows = detector.observe(generator.event)
            chance = min(hooks.chance, chance_to_store(rows))
            if hooks.lot < chance:
                kept.append((1 / chance, rows))
    info = generator.infoPython()  # Pythia takes the vetoed events out of its cross section.
    return kept, 1e9 * info.sigmaGen() * info.nSelected() / info.nAccepted()


def plain_run(sample: Sample, count: int) -> tuple[list[tuple[float, list[Row]]], float]:
    generator, detector = start_generator(sample), Detector(sample.seed)
    events: list[tuple[float, list[Row]]] = []
    while len(events) < count:
        if generator.next():
            events.append((1, detector.observe(generator.event)))
    return events, 1e9 * generator.infoPython().sigmaGen()


def simulate(sample: Sample, count: int) -> str:
    if sample.filtered:
        sizes = [min(EVENTS_IN_A_FILTERED_RUN, count - done) for done in range(0, count, EVENTS_IN_A_FILTERED_RUN)]
        runs = [filtered_run(replace(sample, seed=sample.seed + i), size) for i, size in enumerate(sizes)]
    else:
        sizes, runs = [count], [plain_run(sample, count)]
    picobarns = sum(size * cross_section for size, (_, cross_section) in zip(sizes, runs, strict=True)) / count
    events = [
        f"0 {number} 0"
        + (f" {weight:.4g}\n" if sample.filtered else "\n")
        + "".join(row.text(place) for place, row in enumerate(rows, 1))
        for number, (weight, rows) in enumerate((event for kept, _ in runs for event in kept), 1)
    ]
    version = pythia8.Pythia("", False).parm("Pythia:versionNumber")
    return (
        f"# Simulated events, not data: {sample.title}, in pp collisions at 13 TeV.\n"
        f"# Made by make_samples.py with Pythia {version:.3f} at leading order and a toy detector.\n"
        + (f"# Each weight is the number of events that it stands for, of about {count}.\n" if sample.filtered else "")
        + f"# <MGGenerationInfo>\n# Number of Events : {len(events)}\n# Integrated weight (pb) : {picobarns:.4g}\n"
        "# </MGGenerationInfo>\n# row type eta phi pt mass tracks btag had/em dum1 dum2\n" + "".join(events)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=Path(__file__).parent, help="where to write (default: here)")
    parser.add_argument("--events", type=int, help="events in each sample, in place of the shipped number")
    parser.add_argument("--only", choices=[sample.name for sample in SAMPLES], help="make just this sample")
    options = parser.parse_args()
    for sample in (sample for sample in SAMPLES if options.only in (None, sample.name)):
        text = simulate(sample, options.events or sample.events)
        path = options.folder / f"{sample.name}.lhco.gz"
        path.write_bytes(gzip.compress(text.encode(), mtime=0))
        print(f"{path}: {path.stat().st_size} bytes")


if __name__ == "__main__":
    main()
