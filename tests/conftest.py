"""Fixtures for the tests that use the program as a user does. CUTFLOW names the program; build/cutflow by default."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

TOP = Path(__file__).resolve().parent.parent


def pytest_configure(config):
    os.environ.setdefault("CUTFLOW_PYTHON", sys.executable)
    # The program starts Python for each skim, which must not compile uproot every time.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ.setdefault("PYTHONPYCACHEPREFIX", str(TOP / "build" / "pycache"))
    config.addinivalue_line("markers", "threads: worth running under the thread sanitizer")
    config.addinivalue_line("markers", "repetitive: repeats runs that other tests make, so the sanitizers leave it out")


@pytest.fixture(scope="session")
def program():
    return Path(os.environ.get("CUTFLOW", TOP / "build" / "cutflow")).resolve()


@pytest.fixture(scope="session")
def cutflow(program):
    """Runs the program, and checks its exit status."""

    def run(*arguments, status=0, stdin=None, cwd=None):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        done = subprocess.run([program, *map(str, arguments)], input=data or b"", capture_output=True, cwd=cwd)
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def data():
    return TOP / "tests" / "data"


@pytest.fixture(scope="session")
def checks():
    return TOP / "tests" / "checks"


@pytest.fixture(scope="session")
def shared():
    """Other people's files, which the repository may not hold."""
    folder = TOP.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("it needs other people's files, and ../shared is missing")
    return folder


@pytest.fixture(scope="session")
def examples():
    return TOP / "cards" / "examples"


@pytest.fixture(scope="session")
def ttbar(examples):
    return examples / "samples" / "ttbar.lhco.gz"


@pytest.fixture
def write(tmp_path):
    """Puts a text in a new file, and gives its path."""

    def write_file(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write_file


@pytest.fixture
def select(cutflow, tmp_path):
    """Runs a card. Gives its first sample's JSON, with each region's event "counts" and the survivors' "values"."""

    def run(card, *arguments):
        done = cutflow("run", card, *arguments, "--format", "json", "--values", tmp_path / "values.csv")
        sample = json.loads(done.stdout)["samples"][0]
        sample["counts"] = {each["name"]: [step["events"] for step in each["steps"]] for each in sample["regions"]}
        with open(tmp_path / "values.csv", newline="") as file:
            sample["values"] = list(csv.DictReader(file))
        return sample

    return run
