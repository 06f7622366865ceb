"""bench_remote.py [BUILD [FILE]]: times selections on a file of about 200 MB, on disk and over HTTP with a delay.

The server is on loopback. It waits 20 ms before each reply, and 20 ms more on a new connection. FILE is a NanoAOD-like
file to use in place of a made-up one. CUTFLOW may name the program. The last line is JSON: the remote
time over the local.
"""

import json
import mmap
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import awkward as ak
import numpy as np
import uproot

sys.path.insert(0, str(Path(__file__).parents[1] / "io" / "base"))
from servers import RangeHandler, python_server  # noqa: E402

DELAY, ROUNDS, BASKETS, BASKET_EVENTS = 0.020, 5, 100, 20_000
CARDS = {
    "one branch": "cuts: [met > 50]",
    "jets": "{objects: {hard: {from: jets, where: [pt > 40, abs_eta < 2.4]}}, cuts: [count(hard) >= 2, met > 50]}",
    "jets and muons": """
        objects: {clean: {from: jets, where: pt > 30, separation: {compare_with: muons, delta_r: [0.4, undefined]}}}
        cuts: [count(muons) >= 1, count(clean) >= 2, met > 30, 'invariant_mass(clean) > 100']""",
}


def write_events(path: Path) -> None:
    random = np.random.default_rng(5)

    def collection(mean: float) -> Any:
        counts = random.poisson(mean, BASKET_EVENTS)
        size = counts.sum()
        members = {"pt": 10 + random.exponential(30, size), "eta": random.normal(0, 1.5, size)}
        members |= {"phi": random.uniform(-3.14, 3.14, size), "mass": random.uniform(0, 9, size)}
        return ak.unflatten(ak.zip({name: values.astype("f4") for name, values in members.items()}), counts)

    events = {"Jet": collection(4), "Muon": collection(1.2), "Electron": collection(0.5)}
    events["MET_pt"] = ak.Array(random.exponential(50, BASKET_EVENTS).astype("f4"))
    events["MET_phi"] = ak.Array(random.uniform(-3.14, 3.14, BASKET_EVENTS).astype("f4"))
    with uproot.recreate(path, compression=uproot.ZLIB(1)) as file:
        tree = file.mktree("Events", {name: values.type.content for name, values in events.items()})
        for _ in range(BASKETS):
            tree.extend(events)


def connect_late(handler: Any) -> None:
    time.sleep(DELAY)
    RangeHandler.setup(handler)


def answer_late(handler: Any) -> None:
    time.sleep(DELAY)
    RangeHandler.answer(handler)


def timed(program: str, card: Path, events: str) -> tuple[float, Any]:
    command = [program, "run", str(card), events, "--threads", "1", "--format", "json", "--quiet"]
    start = time.perf_counter()
    done = subprocess.run(command, stdout=subprocess.PIPE, check=True, env=os.environ | {"no_proxy": "127.0.0.1"})
    return time.perf_counter() - start, json.loads(done.stdout)["samples"][0]["regions"]


def main(folder: Path) -> None:
    program = os.environ.get("CUTFLOW", str(Path(sys.argv[1] if sys.argv[1:] else "build") / "cutflow"))
    path = Path(sys.argv[2]) if sys.argv[2:] else folder / "events.root"
    if not sys.argv[2:]:
        write_events(path)
    with path.open("rb") as file:
        content = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    ratios = {}
    print(f"{len(content) / 1e6:.0f} MB; wall seconds on one thread, the least of {ROUNDS} rounds")
    with python_server(content, setup=connect_late, answer=answer_late) as server:
        for name, text in CARDS.items():
            card = folder / "card.yaml"
            card.write_text(text)
            times: dict[str, list[float]] = {str(path): [], f"{server.url}/events.root": []}
            results = []
            for _ in range(ROUNDS):
                server.requests.clear()
                for events, seconds in times.items():
                    took, result = timed(program, card, events)
                    seconds.append(took)
                    results.append(result)
            if any(result != results[0] for result in results):
                sys.exit(f"{name}: the counts differ")
            local, remote = map(min, times.values())
            fetched = sum(end - first for request in server.requests for first, end in request.ranges) / 1e6
            print(
                f"{name:15} local {local:.3f}, remote {remote:.3f}: {fetched:.0f} MB in {len(server.requests)} requests"
            )
            ratios[name] = round(remote / local, 2)
    print(json.dumps(ratios))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
