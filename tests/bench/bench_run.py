"""Times the whole program on a million LHCO events, beside md5sum, wc and gzip. The last line is JSON.

The events are those of a sample, repeated: by default the shipped top pairs, printed in the columns of PGS. Times are
wall-clock, with the file in the page cache, and each is the best of several rounds in which the commands take turns.
"""

import argparse
import gzip
import json
import math
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "cards" / "examples"
EVENTS = 1_000_000
# A short command needs more rounds, since one busy moment of the machine spoils all of it.
QUICK_ROUNDS, SLOW_ROUNDS = 30, 5
EVERY_MT2 = "JET = PTM:20\nMT2_001 = MET:-1, MOD:[GEN,JET_000,JET_000,0,0], UDF:0, CUT:0\n"
KEEP_ALL = "JET = PTM:25, CUT:0\nMET = CUT:0\n"
# What two cores of the machine can give, since processes share nothing.
IN_HALVES = '"$0" "$@" --shard=1/2 & "$0" "$@" --shard=2/2 && wait $!'
Command = list[str | Path]


def in_pgs_columns(line: str) -> str:
    words = line.split()
    if len(words) == 3:
        return f"  0 {words[1]:>13} {words[2]:>6}\n"
    row, kind, eta, phi, pt, mass, tracks, btag, had_em, *_ = map(float, words)
    return (
        f"{row:3.0f}{kind:5.0f}{eta:9.3f}{phi % math.tau:7.3f}{pt:8.2f}{mass:8.2f}{tracks:6.1f}{btag:6.1f}"
        f"{had_em:9.2f}   0.0   0.0\n"
    )


def sample_text(path: Path | None) -> bytes:
    if path:
        return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    with gzip.open(EXAMPLES / "samples" / "ttbar.lhco.gz", "rt") as sample:
        return "".join(line if line.startswith("#") else in_pgs_columns(line) for line in sample).encode()


def seconds_of(command: Command) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def best_of(commands: dict[str, Command], rounds: int) -> dict[str, float]:
    times = [{name: seconds_of(command) for name, command in commands.items()} for _ in range(rounds)]
    return {name: min(each[name] for each in times) for name in commands}


def time_and_memory(command: Command, folder: Path) -> tuple[float, float]:
    """In seconds and MB. GNU time takes the peak, as a child of this process would count our own memory."""
    os.sync()
    seconds = seconds_of(["time", "--format=%M", f"--output={folder / 'peak'}", *command])
    return seconds, int((folder / "peak").read_text()) / 1000


def speeds(program: Path, folder: Path) -> dict[str, float]:
    plain, packed, card = folder / "events.lhco", folder / "events.lhco.gz", EXAMPLES / "stop_search.dat"
    (folder / "mt2.dat").write_text(EVERY_MT2)
    quick: dict[str, Command] = {
        "wc -l": ["wc", "-l", plain],
        "Card A, 1 thread": [program, "run", card, plain, "--threads=1"],
        "Card A, 2 threads": [program, "run", card, plain, "--threads=2"],
        "Card A, 2 processes": ["sh", "-c", IN_HALVES, program, "run", card, plain, "--threads=1"],
    }
    slow: dict[str, Command] = {
        "md5sum": ["md5sum", plain],
        "gzip -dc": ["gzip", "-dc", packed],
        "Card A, gzip, 2 threads": [program, "run", card, packed, "--threads=2"],
        "MT2 of every jet pair, 1 thread": [program, "run", folder / "mt2.dat", plain, "--threads=1"],
    }
    best = best_of(quick, QUICK_ROUNDS) | best_of(slow, SLOW_ROUNDS)
    for name, seconds in best.items():
        print(f"{name:34}{seconds:7.3f} s")
    return {
        "one_thread_over_wc": best["Card A, 1 thread"] / best["wc -l"],
        "one_thread_over_md5sum": best["Card A, 1 thread"] / best["md5sum"],
        "two_thread_speedup": best["Card A, 1 thread"] / best["Card A, 2 threads"],
        "two_process_speedup": best["Card A, 1 thread"] / best["Card A, 2 processes"],
        "gzip_over_gzip_dc": best["Card A, gzip, 2 threads"] / best["gzip -dc"],
        "every_mt2_over_md5sum": best["MT2 of every jet pair, 1 thread"] / best["md5sum"],
    }


def scaling(program: Path, folder: Path) -> dict[str, float]:
    (folder / "all.dat").write_text(KEEP_ALL)
    outputs = [f"--values={folder}/out.csv", f"--cut-file={folder}/out.cut", f"--report={folder}/out.html"]
    runs: dict[str, Command] = {"card_a": [EXAMPLES / "stop_search.dat"], "all_outputs": [folder / "all.dat", *outputs]}
    figures: dict[str, float] = {}
    for name, arguments in runs.items():
        once, tenfold = (
            min(time_and_memory([program, "run", *arguments, folder / file], folder) for _ in range(2))
            for file in ("events.lhco.gz", "tenfold.lhco.gz")
        )
        print(f"{name:12} 1x: {once[0]:5.2f} s, {once[1]:4.1f} MB   10x: {tenfold[0]:5.2f} s, {tenfold[1]:4.1f} MB")
        figures |= {
            f"{name}_tenfold_time": tenfold[0] / once[0],
            f"{name}_mb": once[1],
            f"{name}_tenfold_mb": tenfold[1],
        }
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder that holds the cutflow program")
    parser.add_argument("sample", type=Path, nargs="?", help="an LHCO file to repeat, plain or under gzip")
    arguments = parser.parse_args()
    build = arguments.build.resolve()
    if not shutil.which("time"):
        raise SystemExit("this needs GNU time")
    text = sample_text(arguments.sample)
    events = sum(len(words) > 2 and words[0] == b"0" for words in map(bytes.split, text.splitlines()))
    if events == 0:
        raise SystemExit(f"{arguments.sample} holds no LHCO events")
    copies = math.ceil(EVENTS / events)
    packed = gzip.compress(text, 6)
    # The temporary folder may be in memory, and too small.
    with tempfile.TemporaryDirectory(dir=build) as name:
        folder = Path(name)
        for file, piece, times in (
            ("events.lhco", text, copies),
            ("events.lhco.gz", packed, copies),
            ("tenfold.lhco.gz", packed, 10 * copies),
        ):
            with open(folder / file, "wb") as output:
                output.writelines([piece] * times)
        os.sync()
        print(f"{events * copies} events, {len(text) * copies / 1e6:.0f} MB")
        figures = speeds(build / "cutflow", folder) | scaling(build / "cutflow", folder)
    print(json.dumps({name: round(value, 2) for name, value in figures.items()}))


if __name__ == "__main__":
    main()
