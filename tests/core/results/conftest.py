"""The study of varied_study.py, for the tests that run it many times."""

import pytest
from toy_study import RUN, write_study
from varied_study import CARD


@pytest.fixture(scope="module")
def varied_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("varied")


@pytest.fixture(scope="module")
def varied_events(varied_folder):
    found = write_study(varied_folder)
    (varied_folder / "card.yaml").write_text(CARD)
    return found


@pytest.fixture(scope="module")
def run_varied(cutflow, varied_folder, varied_events):
    return lambda *options, **more: cutflow("run", *RUN, *options, cwd=varied_folder, **more)
