"""These tests import the package that was built beside the program."""

import importlib
import os
import sys

import pytest


@pytest.fixture(scope="session")
def package_path(program):
    if not any((program.parent / "python" / "cutflow").glob("_core*.so")):
        assert "CUTFLOW_PYTHON:BOOL=ON" not in (program.parent / "CMakeCache.txt").read_text()
        pytest.skip("this build has no Python module")
    return program.parent / "python"


@pytest.fixture(scope="session")
def cf(package_path):
    os.environ["MPLBACKEND"] = "agg"
    sys.path.insert(0, str(package_path))
    return importlib.import_module("cutflow")


@pytest.fixture
def environment(package_path):
    return os.environ | {"PYTHONPATH": str(package_path)}
