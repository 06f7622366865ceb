"""A mapping's branches that are made from others."""

import pytest
from tree_tools import ETA, EXTRA, MUON, PT, TAU, TRACKS, column, converted, counts_of, write, write_tree

BRANCHES = {
    "pt1": [30.0, 10], "pt2": [20.0, 40], "eta1": [1.0, 2], "eta2": [3.0, 4], "phi": [[0.0, 1], [2.0, 3]],
    "w": [[0.5, 7.0, 9.0], [1.5, 8.0]],
}  # fmt: skip
MUONS = "unit: GeV\nmuons: {pt: [pt1, pt2], eta: [eta1, eta2], phi: phi, charge: [1, -1], extras: [['w[1]', 'w[0]']]}\n"


@pytest.fixture
def flat(tmp_path):
    return lambda mapping: (write_tree(tmp_path / "a.root", BRANCHES), "--mapping", write(tmp_path / "m.yaml", mapping))


def test_a_column_for_each_object_and_one_element_of_an_array(cutflow, flat):
    events = converted(cutflow, *flat(MUONS + "weight: w[0]"))
    assert [event["weight"] for event in events] == [0.5, 1.5]
    assert column(events, MUON, PT) == [[30, 20], [10, 40]] and column(events, MUON, ETA) == [[1, 3], [2, 4]]
    assert column(events, MUON, TRACKS) == [[1, -1]] * 2 and column(events, MUON, EXTRA) == [[7, 0.5], [8, 1.5]]


@pytest.mark.parametrize(
    ("mapping", "words"),
    [
        (MUONS + "weight: w[2]", "entry 1: 'w[2]' has 0 values"),
        (MUONS + "weight: pt1[1]", "the array's length is 1"),
        (MUONS + "weight: v[0]", "has no branch 'v'"),
        (MUONS.replace("[eta1, eta2]", "[eta1]"), "has 2 values, but '[eta1]' has 1"),
        (MUONS.replace("pt2", "pt3"), "has no branch 'pt3'"),
    ],
    ids=range(5),
)
def test_what_is_not_there_is_refused(cutflow, flat, mapping, words):
    assert words in cutflow("inspect", *flat(mapping), status=1).stderr


def test_a_mapping_names_friends_for_each_file(cutflow, flat, tmp_path):
    write_tree(tmp_path / "a_scores.root", {"score": [0.25, 0.75]}, "bdt")
    arguments = flat(
        MUONS + "weight: [score, extra.pt1]\nfriends: {bdt: {file: '{name}_scores.root'}, extra: {tree: More}}"
    )
    write_tree(tmp_path / "a.root", {"pt1": [2.0, 4.0]}, "More")
    assert [event["weight"] for event in converted(cutflow, *arguments, "--tree", "Events")] == [0.5, 3]
    card = write(tmp_path / "card.yaml", "cuts: [bdt.score > 0.5, extra.pt1 == 4]\n")
    assert counts_of(cutflow, card, *arguments, "--tree", "Events") == [2, 1, 1]


def test_the_charge_of_a_tau_does_not_pass_for_its_tracks(cutflow, select, flat, tmp_path):
    kinematics = "pt: [pt1, pt2], eta: [eta1, eta2], phi: phi, mass: 0"
    arguments = flat(f"unit: GeV\njets: {{{kinematics}, tracks: [3, 3]}}\ntaus: {{{kinematics}, charge: [-1, -1]}}")
    card = write(tmp_path / "card.yaml", "values: {j: 'jets[0].tracks', t: 'taus[0].tracks', q: 'taus[0].charge'}\n")
    values = select(card, *arguments, "--skim", tmp_path / "skim.lhco")["values"]
    assert [(row["j"], row["t"], row["q"]) for row in values] == [("3", "", "-1")] * 2
    assert column(converted(cutflow, tmp_path / "skim.lhco"), TAU, TRACKS) == [[-1, -1]] * 2
