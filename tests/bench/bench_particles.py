"""bench_particles.py [BUILD [FILE...]]: times the reading of LHE and HepMC files beside pylhe and pyhepmc, on one core.

Without files, it makes one of each format. The others only read the events, and cutflow also counts their jets. CUTFLOW
may name the program. The last line is JSON: our time over the other's, for each file.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pyhepmc
import pylhe

sys.path.insert(0, str(Path(__file__).parents[1]))
from generated import drawn, lhe, write_hepmc  # noqa: E402

ROUNDS = 3


def made_files(folder: Path) -> list[Path]:
    (folder / "partons.lhe").write_text(lhe(drawn(1000) * 30))
    hadrons = drawn(20, codes=(211, -211, 22, 22, 2212), most=1500) * 40
    return [folder / "partons.lhe", *(write_hepmc(folder / f"hadrons.hepmc{v}", hadrons, v) for v in (2, 3))]


def theirs(path: Path) -> tuple[int, float]:
    start = time.process_time()
    if ".lhe" in path.name:
        events = sum(1 for _ in pylhe.LHEFile.fromfile(path).events)
    else:
        with pyhepmc.open(path) as file:
            events = sum(1 for _ in file)
    return events, time.process_time() - start


def ours(program: str, card: Path, path: Path) -> tuple[int, float]:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command = [program, "run", str(card), str(path), "--threads", "1", "--format", "json"]
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    events = result["samples"][0]["regions"][0]["steps"][0]["events"]
    return events, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main(build: str = "build", *files: str) -> None:
    program, ratios = os.environ.get("CUTFLOW", f"{build}/cutflow"), {}
    with tempfile.TemporaryDirectory() as scratch:
        card = Path(scratch) / "card.yaml"
        card.write_text("{objects: {hard: {from: jets, where: pt > 20}}, cuts: [count(hard) >= 2, met > 20]}")
        for path in [Path(file) for file in files] or made_files(Path(scratch)):
            events, own = min(ours(program, card, path) for _ in range(ROUNDS))
            counted, other = min(theirs(path) for _ in range(ROUNDS))
            if counted != events:
                sys.exit(f"{path.name}: {events} events, but the other program finds {counted}")
            megabytes = path.stat().st_size / 1e6
            print(f"{path.name}: {events} events, {megabytes:.0f} MB, {own:.3f} against {other:.3f} CPU seconds")
            ratios[path.name] = own / other
    print(json.dumps(ratios))


if __name__ == "__main__":
    main(*sys.argv[1:])
