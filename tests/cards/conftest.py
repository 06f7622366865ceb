import pytest
from cookbook import read_events, write_events


@pytest.fixture(scope="session")
def drawn(tmp_path_factory):
    """A NanoAOD file of random events, and those events as Python objects."""
    path = write_events(tmp_path_factory.mktemp("cookbook") / "ttbar" / "events.root", 2000)
    return path, read_events(path)
