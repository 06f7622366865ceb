"""Times a skim of a million events beside RDataFrame's Snapshot, with the same compression, and measures its memory.

The events are those of the benchmark queries. ROOT comes from conda-forge, as for the benchmark of detectors. Snapshot
runs in a compiled program, their snapshot.cpp. Both have one thread for events, and cutflow has its writer beside that.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
import uproot
from hep_tools import hep

QUERIES = Path(__file__).resolve().parents[1] / "data" / "analyses" / "queries"
EVENTS = 1_000_000
CARD = """
objects: {{good: {{from: Jet, where: pt > 30}}}}
cuts: [count(good) >= {jets}]
skim: {{keep: "*", compression: {compression}}}
"""
# ROOT doubles the level that it passes to zstd.
COMPRESSIONS = {"zstd 2": ("zstd", 1), "zlib 1": ("zlib", 1)}


def measure(command: list[str]) -> tuple[float, float, float]:
    """The seconds on the clock, the seconds of CPU, and the megabytes of all its processes at their peak."""
    before, start, peak = os.times(), time.perf_counter(), 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            try:
                peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children()]))
            except psutil.Error:
                continue
            time.sleep(0.05)
    assert process.returncode == 0, command
    after = os.times()
    return time.perf_counter() - start, sum(after[2:4]) - sum(before[2:4]), peak / 1e6


def medians(commands: list[list[str]], repeats: int) -> list[list[float]]:
    rounds = [[measure(command) for command in commands] for _ in range(repeats)]
    return [[statistics.median(figure) for figure in zip(*runs, strict=True)] for runs in zip(*rounds, strict=True)]


def check_same(ours: Path, theirs: Path) -> int:
    with uproot.open(ours) as first, uproot.open(theirs) as second:
        for name in ("event", "MET_pt", "nJet"):
            assert np.array_equal(first["Events"][name].array(library="np"), second["Events"][name].array(library="np"))
        assert set(first["Events"].keys()) == set(second["Events"].keys())
        return int(first["Events"].num_entries)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder that holds the cutflow program")
    parser.add_argument("events", type=Path, nargs="?", help="a file of the queries' maker; by default it is made")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        events = options.events or folder / "events.root"
        if not events.exists():
            maker = QUERIES / "make_events.py"
            subprocess.run([sys.executable, maker, str(EVENTS), "1", events], check=True)
        snapshot = folder / "snapshot"
        compile_it = (
            '$(root-config --cxx) -O2 "$0" -o "$1" $(root-config --cflags --libs) -Wl,-rpath,"$(root-config --libdir)"'
        )
        subprocess.run(
            hep(options.build).command("sh", "-c", compile_it, QUERIES / "snapshot.cpp", snapshot), check=True
        )

        def ours(files: list[Path], jets: int, compression: str) -> list[str]:
            (folder / "card.yaml").write_text(CARD.format(jets=jets, compression=compression))
            words = [options.build / "cutflow", "run", folder / "card.yaml", *files, "--threads=1"]
            return [*map(str, words), "--ignore=*", f"--skim={folder}/ours.root"]

        for jets in (0, 3):
            for compression, (algorithm, level) in COMPRESSIONS.items():
                theirs = [*map(str, (snapshot, events, folder / "theirs.root", jets, algorithm, level))]
                timed = medians([ours([events], jets, compression), theirs], options.repeats)
                kept = check_same(folder / "ours.root", folder / "theirs.root")
                print(f"{kept} events kept, {compression}:")
                for who, file, (clock, cpu, _) in zip(("cutflow", "Snapshot"), ("ours", "theirs"), timed, strict=True):
                    size = (folder / f"{file}.root").stat().st_size / 1e6
                    print(f"  {who:9} {clock:5.2f} s, {cpu:5.2f} s of CPU, a file of {size:.0f} MB", flush=True)
        copies = [folder / f"copy{number}.root" for number in range(4)]
        for copy in copies:
            copy.write_bytes(events.read_bytes())
        for files in (copies[:1], copies):
            print(f"{len(files)} times the events: {measure(ours(files, 0, 'zstd'))[2]:.0f} MB at the peak")


if __name__ == "__main__":
    main()
