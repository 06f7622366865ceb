"""The study of varied_study.py, in which the bosons have a free normalisation and a name that Combine cannot take."""

import pytest
from toy_study import RUN, SAMPLES, write_study
from varied_study import CARD

MORE = "  turn_on: {efficiency: {of: 'jets[0].pt', pass: 'jets[1].pt > 60'}, edges: [100, 200, 400], regions: [hard]}\n"


@pytest.fixture(scope="session")
def fit_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fits")


@pytest.fixture(scope="session")
def fit_events(cutflow, fit_folder):
    """Also leaves result.json in the folder."""
    events = write_study(fit_folder)
    (fit_folder / "card.yaml").write_text(CARD + MORE)
    free = SAMPLES.replace("bosons: {kind: background,", "W + jets: {kind: background, free: true,")
    (fit_folder / "samples.yaml").write_text(free)
    cutflow("run", *RUN, "-o", "result.json", cwd=fit_folder)
    return events


@pytest.fixture(scope="session")
def merge_fit(cutflow, fit_folder, fit_events):
    return lambda *options, **more: cutflow("merge", "result.json", *options, cwd=fit_folder, **more)
