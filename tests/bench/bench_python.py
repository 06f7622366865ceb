"""bench_python.py: times cutflow.mt2 beside mt2.mt2, on one core, on a million top-pair role assignments.

The last line is JSON: how many times as fast ours is.
"""

import json
import os
import sys
import time

import cutflow
import mt2
import numpy as np
from bench_mt2 import ROUNDS, role_assignments

EVENTS = 1_000_000


def main() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    problems = role_assignments()["one_step"]
    columns = [np.resize(problems[:, i], EVENTS) for i in (5, 2, 3, 15, 12, 13, 0, 1, 6, 16)]
    best, values = {"cutflow": np.inf, "mt2": np.inf}, {}
    for _ in range(ROUNDS):  # Taking turns shares out whatever else the machine is doing.
        for name, solve in (("cutflow", cutflow.mt2), ("mt2", mt2.mt2)):
            start = time.process_time()
            values[name] = solve(*columns)
            best[name] = min(best[name], time.process_time() - start)
    if not np.median(abs(values["cutflow"] - values["mt2"])) < 1e-8:
        sys.exit("the two codes have not solved the same problems")
    for name, seconds in best.items():
        print(f"{name}.mt2: {1e9 * seconds / EVENTS:.1f} ns for each event")
    print(json.dumps({"mt2_arrays": round(best["mt2"] / best["cutflow"], 2)}))


if __name__ == "__main__":
    main()
