"""AEACuS cards against the paper's figures and against what AEACuS writes."""

import csv
import gzip
import itertools
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from events import read_cut
from mt2 import mt2

FOLDER = Path(__file__).parents[1] / "data" / "cards"
CARDS = [
    "event_statistics", "expressions", "flow_and_channels", "hemispheres", "levels", "mt2_general", "mt2_top",
    "object_filters", "object_sets", "substructure", "weights",
]  # fmt: skip

# A test below proves each of these.
WRONG_IN_THE_REFERENCE = {
    "hemispheres": ["flow row: 000", "flow row: 001", "flow row: 002"],
    "mt2_general": ["event 0000419 MT2_004", "event 0000761 MT2_004"],
    "substructure": [
        *(f"event 0000027 {name}" for name in ("RSM_001", "SFT_002", "RSM_002")),
        *(f"event 0000264 {name}" for name in ("RSM_002", "SFT_003")),
    ],
}


def events_for(shared, card):
    name = {"levels": "ttbar_levels", "weights": "ttbar_weighted"}.get(card, "ttbar_pgs_a")
    return shared / "data" / "lhco" / f"{name}.lhco.gz"


@pytest.fixture
def four_files(shared):
    return sorted((shared / "data" / "lhco").glob("ttbar_pgs_?.lhco.gz"))


@pytest.mark.threads
def test_card_a_gives_the_known_cut_flow(select, shared, four_files):
    sample = select(shared / "data" / "cards" / "paper_card_a.dat", *four_files, "--threads", 3)
    assert sample["counts"]["main"] == [3140, 930, 732, 85, 63, 8, 2, 2, 2]
    assert sample["cross_section_pb"] == pytest.approx(608.306, abs=5e-4)


def test_the_five_hypotheses_of_card_a_are_exact(select, shared, four_files, write):
    modes = {"mt2_bl": "1", "mt2_w": "2", "mt2_tau": "3", "mt2_tau_hardest_only": "TAU", "mt2_b": "MTB"}
    card = (shared / "data" / "cards" / "paper_card_a.dat").read_text().split("EVT_MET")[0]
    card += "".join(f"ATM_00{i} = MET:0, JET:4, LEP:3, MOD:{mode}\n" for i, mode in enumerate(modes.values(), 1))
    rows = select(write("card.dat", card), *four_files)["values"]
    with open(shared / "data" / "mt2" / "card_a_events.csv") as file:
        expected = list(csv.DictReader(file))
    assert [(Path(row["file"]).name, row["event"]) for row in rows] == [(e["file"], e["event"]) for e in expected]
    for row, exact in zip(rows, expected, strict=True):
        for index, name in enumerate(modes, 1):
            ours = float(row[f"ATM_00{index}"] or "nan")
            assert ours == pytest.approx(float(exact[name] or "nan"), abs=1e-4, nan_ok=True), (exact, name)


@pytest.mark.parametrize("card", CARDS)
def test_cut_files_are_those_of_aeacus(cutflow, shared, checks, tmp_path, card):
    cutflow("run", FOLDER / f"{card}.dat", events_for(shared, card), "--cut-file", tmp_path / "out.cut")
    references = sorted((shared / "data" / "expected").glob(f"{card}.*gz"))
    assert references
    for reference in references:
        ours = tmp_path.joinpath(*reference.name.split(".")[1:-2], "out.cut")
        command = [sys.executable, checks / "compare_cut.py", reference, ours]
        *differences, total = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
        wrong = WRONG_IN_THE_REFERENCE.get(card, [])
        assert total == f"{len(wrong)} differences", differences
        assert all(line.startswith(start) for line, start in zip(differences, wrong, strict=True)), differences


def test_the_hemispheres_reference_contradicts_its_own_counts(cutflow, shared, tmp_path):
    reference = tmp_path / "reference.cut"
    reference.write_bytes(gzip.decompress((shared / "data" / "expected" / "hemispheres.cut.gz").read_bytes()))
    card = FOLDER / "hemispheres.dat"
    cutflow("run", card, events_for(shared, "hemispheres"), "--cut-file", tmp_path / "out.cut")
    (flow, _, survivors), (our_flow, _, _) = read_cut(reference), read_cut(tmp_path / "out.cut")
    assert (flow["JET_001"]["EPW"], len(survivors)) == ("1", 754)
    assert [row["EPW"] for row in our_flow.values()] == ["797", "754", "754"]
    for key in ("XPB", "ABS", "EFF", "PRD"):
        assert [row[key] for row in our_flow.values()] == [row[key] for row in flow.values()]


def momenta(cutflow, events, number, keep):
    rows = cutflow("convert", events, "-").stdout.split("\n   0 ")[number].splitlines()[1:]
    objects = [[float(word) for word in row.split()[1:6]] for row in rows]
    return [
        np.array([np.hypot(pt * np.cosh(eta), mass), pt * np.cos(phi), pt * np.sin(phi), pt * np.sinh(eta)])
        for kind, eta, phi, pt, mass in objects
        if keep(kind, eta, pt)
    ]


@pytest.mark.parametrize(("number", "printed"), [(419, 2.5), (761, 1.0)])
def test_no_split_into_hemispheres_gives_the_references_mt2(cutflow, select, shared, number, printed):
    events = events_for(shared, "mt2_general")
    visible = momenta(
        cutflow, events, number, lambda kind, eta, pt: abs(eta) <= 2.5 and pt >= {1: 15, 2: 15, 4: 30}.get(kind, np.inf)
    )
    (met,) = momenta(cutflow, events, number, lambda kind, eta, pt: kind == 6)
    sides = [sum(side) for size in range(1, len(visible)) for side in itertools.combinations(visible, size)]
    values = np.array([mt2(0, *side[1:3], 0, *(sum(visible) - side)[1:3], *met[1:3], 0, 0) for side in sides])
    rows = select(FOLDER / "mt2_general.dat", events)["values"]
    (ours,) = (float(row["MT2_004"]) for row in rows if row["event"] == str(number))
    assert min(abs(values - ours)) < 0.01 and min(abs(values - printed)) > 0.15


@pytest.mark.parametrize("number", [27, 264])
def test_sift_takes_the_closest_pair_where_the_reference_does_not(cutflow, select, shared, number):
    def et2(p):
        return p[0] ** 2 - p[3] ** 2

    def measure(a, b):
        return 2 * (a[0] * b[0] - a[1:] @ b[1:]) / (et2(a) + et2(b))

    events = events_for(shared, "substructure")
    jets, steps = momenta(cutflow, events, number, lambda kind, eta, pt: kind == 4 and pt >= 15), []
    while len(jets) > 1:
        a, b = min(itertools.combinations(jets, 2), key=lambda pair: measure(*pair))
        steps.insert(0, measure(a, b))
        dropped = 4 * et2(a) * et2(b) / (et2(a) + et2(b)) ** 2 < steps[0] < 1
        jets = [jet for jet in jets if jet is not a and jet is not b] + [max(a, b, key=et2) if dropped else a + b]
    rows = select(FOLDER / "substructure.dat", events)["values"]
    (row,) = (row for row in rows if row["event"] == str(number))
    assert [float(row[f"SFT_00{n}"]) for n in (1, 2, 3)] == pytest.approx(steps[:3], rel=1e-9)


def test_the_weighted_card_ends_with_the_known_sum(select, shared):
    sample = select(FOLDER / "weights.dat", events_for(shared, "weights"))
    last = sample["regions"][0]["steps"][-1]
    assert (last["events"], round(last["sum_w"], 3)) == (88, 39.684)


def check_translation(cutflow, select, write, original, events):
    """The translated card selects the same events, with the same values."""
    before = select(original, events)
    after = select(write("card.yaml", cutflow("translate", original).stdout), events)
    assert (after["counts"], after["values"]) == (before["counts"], before["values"])


# Our samples have the detector's level only.
@pytest.mark.parametrize("card", [card for card in CARDS if card != "levels"])
@pytest.mark.repetitive
def test_a_translated_card_on_our_events(cutflow, select, write, examples, card):
    check_translation(cutflow, select, write, FOLDER / f"{card}.dat", examples / "samples" / "stop.lhco.gz")


@pytest.mark.parametrize("card", [*CARDS, "paper_card_a"])
@pytest.mark.repetitive
def test_a_translated_card_on_the_events_of_aeacus(cutflow, select, write, shared, card):
    folder = FOLDER if card in CARDS else shared / "data" / "cards"
    check_translation(cutflow, select, write, folder / f"{card}.dat", events_for(shared, card))
