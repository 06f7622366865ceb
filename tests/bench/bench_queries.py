"""Times the eight queries of IRIS-HEP's benchmark beside uproot, and beside the unpacking of their columns alone.

The cards, the maker of the events and the comparison are in the folder of shared data. Given the binary of its rdf.cpp,
it times RDataFrame too. The last line is JSON: how many times as fast as the faster peer each query is.
"""

import argparse
import functools
import json
import shutil
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

SHARED = Path(__file__).resolve().parents[3] / "shared"
EVENTS = 2_000_000
MOMENTUM = ("pt", "eta", "phi", "mass")


def columns_of(collection: str, *names: str) -> list[str]:
    return [f"{collection}_{name}" for name in names]


COLUMNS = {
    "Q1": ["MET_pt"],
    "Q2": ["Jet_pt"],
    "Q3": ["Jet_pt", "Jet_eta"],
    "Q4": ["Jet_pt", "MET_pt"],
    "Q5": [*columns_of("Muon", *MOMENTUM, "charge"), "MET_pt"],
    "Q6": columns_of("Jet", *MOMENTUM, "btag"),
    "Q7": [column for each in ("Jet", "Electron", "Muon") for column in columns_of(each, "pt", "eta", "phi")],
    "Q8": [
        *(column for each in ("Electron", "Muon") for column in columns_of(each, *MOMENTUM, "charge")),
        *columns_of("MET", "pt", "phi"),
    ],
}


def seconds_to_open(program: Path, folder: Path) -> float:
    """For each of many real NanoAOD files, whose 200 events take next to no time."""
    files = [folder / f"{number}.root" for number in range(100)]
    for file in files:
        shutil.copyfile(SHARED / "data" / "root" / "nanoaod_tt_v15.root", file)
    command = [program, "run", SHARED / "data" / "analyses" / "queries" / "q4.yaml", "--threads=1"]
    run = functools.partial(subprocess.run, [*map(str, command), *files], check=True, capture_output=True)
    return min(timeit.repeat(run, number=1, repeat=3)) / len(files)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder that holds the cutflow program")
    parser.add_argument("rdf", nargs="*", help="the compiled rdf.cpp")
    parser.add_argument("--events", type=Path, help="a file that make_events.py has made")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        events = options.events or Path(folder) / "events.root"
        if not options.events:
            maker = SHARED / "data" / "analyses" / "queries" / "make_events.py"
            subprocess.run([sys.executable, maker, str(EVENTS), "1", events], check=True)
        for query, columns in COLUMNS.items():
            command = [options.build / "unpack_columns", events, "Events", *columns]
            rounds = [json.loads(subprocess.check_output(command))["unpacking_seconds"] for _ in range(3)]
            print(f"{query}: unpacking alone {min(rounds):.3f} s", flush=True)
        opening = seconds_to_open(options.build / "cutflow", Path(folder))
        print(f"opening a file of 2,656 branches: {1000 * opening:.1f} ms", flush=True)
        check = [sys.executable, SHARED / "checks" / "check_queries", options.build / "cutflow", events, *options.rdf]
        subprocess.run(check, check=True)


if __name__ == "__main__":
    main()
