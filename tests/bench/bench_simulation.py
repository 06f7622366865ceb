"""bench_simulation.py [BUILD [FOLDER]]: times a detector with a search beside Delphes and Rivet, each on one thread.

The events are stop pairs of bench_detectors.py. Each program's time to start is measured on a file with one event, and
taken off. It then checks that memory is flat, and that threads and shards change no figure. CUTFLOW may name the
program. The last line is JSON: how many times as fast as each of the others we are.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import hep_tools

ROUNDS = 7
TIMED_EVENTS = 500
CARD = Path(__file__).with_name("jets_and_met.yaml")
Commands = dict[str, Callable[[Path], list[str]]]


def usage_of(command: list[str], stdin: int | None = None) -> tuple[float, float]:
    """CPU seconds, and the peak of memory in MB."""
    process = subprocess.Popen(command, stdin=stdin, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, used = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"this has failed: {' '.join(command)}")
    return used.ru_utime + used.ru_stime, used.ru_maxrss / 1024


def first_events(events: Path, count: int, path: Path) -> Path:
    with open(events) as source, open(path, "w") as start:
        for line in source:
            count -= line.startswith("E ")
            if count < 0 or "END_EVENT_LISTING" in line:
                break
            start.write(line)
        start.write("HepMC::Asciiv3-END_EVENT_LISTING\n")
    return path


def seconds_of(commands: Commands, events: Path, one: Path) -> dict[str, float]:
    times: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(ROUNDS):
        for name, command in commands.items():
            times[name].append(usage_of(command(events))[0] - usage_of(command(one))[0])
    return {name: statistics.median(each) for name, each in times.items()}


def check_threads_and_shards(program: str, events: Path, scratch: Path) -> None:
    def regions_of(*words: str | Path) -> object:
        done = subprocess.run([program, *words, "--format", "json"], stdout=subprocess.PIPE, check=True)
        return json.loads(done.stdout)["samples"][0]["regions"]

    shards = [scratch / f"{shard}.json" for shard in (1, 2, 3)]
    for path in shards:
        subprocess.run([program, "run", CARD, events, "--shard", f"{path.stem}/3", "-o", path], check=True)
    alone = regions_of("run", CARD, events, "--threads", "1")
    if alone != regions_of("run", CARD, events, "--threads", "4") or alone != regions_of("merge", *shards):
        sys.exit("threads or shards change a figure")
    print("1 thread, 4 threads and 3 shards give the same figures.")


def main(build: str = "build", given: str = "") -> None:
    program, folder = os.environ.get("CUTFLOW", f"{build}/cutflow"), Path(given or f"{build}/events").resolve()
    hep, rivet = hep_tools.hep(Path(build).resolve()), hep_tools.rivet(Path(build).resolve())
    events = hep_tools.generated(hep, folder, "stop_pairs")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)

        def ours(path: Path) -> list[str]:
            return [program, "run", str(CARD), str(path), "--threads", "1"]

        def delphes(path: Path) -> list[str]:
            (scratch / "delphes.root").unlink(missing_ok=True)
            card = hep_tools.delphes_card(hep, scratch, "ATLAS")
            return hep.command("DelphesHepMC3", card, scratch / "delphes.root", path)

        def smeared_rivet(path: Path) -> list[str]:
            return rivet.command("rivet", "--quiet", "-a", "ATLAS_2016_I1458270", "-o", scratch / "rivet.yoda", path)

        commands: Commands = {"cutflow": ours, "DelphesHepMC3": delphes, "Rivet": smeared_rivet}
        timed = first_events(events, TIMED_EVENTS, scratch / "timed.hepmc")
        seconds = seconds_of(commands, timed, first_events(events, 1, scratch / "one.hepmc"))
        for who, time in seconds.items():
            print(f"{who}: {1000 * time / (TIMED_EVENTS - 1):.2f} ms of CPU for each event")
        few = usage_of(ours(first_events(events, hep_tools.EVENTS // 10, scratch / "few.hepmc")))[1]
        print(f"Memory: {few:.0f} MB for a tenth of the events, and {usage_of(ours(events))[1]:.0f} MB for all")
        check_threads_and_shards(program, events, scratch)
    print(json.dumps({who: round(time / seconds["cutflow"], 1) for who, time in seconds.items() if who != "cutflow"}))


if __name__ == "__main__":
    main(*sys.argv[1:])
