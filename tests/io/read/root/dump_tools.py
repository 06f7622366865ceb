"""What root_dump says of a file."""

import io
import subprocess
from pathlib import Path

import numpy as np

FILES = Path(__file__).parent / "files"


def run_dump(program, path, tree, step=1000, *leaf):
    return subprocess.run([program.with_name("root_dump"), path, tree, str(step), *leaf], capture_output=True)


def dumped(program, path, tree, step=1000, *leaf):
    """Yields each leaf's path, its count of values in each entry, and the values; None for those if it has none."""
    done = run_dump(program, path, tree, step, *leaf)
    assert done.returncode == 0, done.stderr
    stream = io.BytesIO(done.stdout)
    while line := stream.readline():
        name, kind, entries = line.decode().split("\t")
        if kind == "-":
            yield name, None, None
            continue
        counts = np.frombuffer(stream.read(8 * int(entries)), np.int64)
        yield name, counts, np.frombuffer(stream.read(8 * counts.sum()), np.int64 if kind == "i" else np.float64)


def numbers_of(program, path, tree):
    return {name: values.tolist() for name, _, values in dumped(program, path, tree) if values is not None}


def dump_refusal(program, path, tree):
    done = run_dump(program, path, tree)
    assert done.returncode == 1 and str(path) in done.stderr.decode()
    return done.stderr.decode()
