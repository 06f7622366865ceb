"""Cards drawn from the grammar: the sound ones give what plain Python gives, and no other ends in a crash."""

import re
import subprocess

import pytest
import yaml
from drawn_cards import Grammar, write_events
from plain_python import evaluate, with_lists


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    path = tmp_path_factory.mktemp("drawn") / "events.root"
    return path, write_events(path, 60, seed=1)


@pytest.mark.parametrize("seed", range(40))
def test_a_drawn_card_gives_what_plain_loops_give(select, write, sample, seed):
    path, events = sample
    grammar = Grammar(seed)
    card = {"objects": grammar.objects()}
    card["values"] = {f"v{i}": (grammar.number if i % 3 else grammar.condition)([], 1 + i % 3) for i in range(30)}
    # Cuts that few events fail, so that columns made before them are closed up.
    card["cuts"] = [f"default({grammar.condition([], 2)}, true) or PV_npvs % 4 != {i}" for i in range(3)]
    found = select(write("card.yaml", yaml.safe_dump(card, sort_keys=False, width=1e6)), path)

    scopes = {number: with_lists(card["objects"], event | {"true": True}) for number, event in enumerate(events, 1)}
    counts = [len(scopes)]
    for cut in card["cuts"]:
        scopes = {number: names for number, names in scopes.items() if evaluate(cut, names)}
        counts.append(len(scopes))
    assert found["counts"]["main"] == counts
    for row in found["values"]:
        for name, formula in card["values"].items():
            expected = evaluate(formula, scopes[int(row["event"])])
            ours = float(row[name]) if row[name] else None
            assert ours == (expected if expected is None else pytest.approx(float(expected), rel=1e-7, abs=1e-5)), (
                formula
            )


@pytest.mark.parametrize("seed", range(8))
def test_any_formula_runs_or_is_refused_with_its_place(program, write, sample, seed):
    grammar = Grammar(seed)
    outcomes = set()
    for _ in range(40):
        formula = grammar.anything(grammar.pick(1, 2, 2, 3))
        objects = {"one": {"from": "jets", "keep": 1}, "pair": {"combine": {"a": "jets", "b": "leptons"}}}
        card = {"objects": objects, "values": {"v": "jets[0] + met"}} | grammar.pick(
            {"cuts": [formula]},
            {"cuts": [f"{formula} > 1"]},
            {"cuts": [f"defined({formula})"]},
            {"cuts": [{"weight": f"default({formula}, 1) != 0"}]},
            {"histograms": {"h": {"of": formula, "bins": 3, "range": [0, 3]}}},
            {"values": {"v": "met", "w": formula}},
            *(
                {"objects": objects | {"new": list_}, "cuts": ["count(new) > 0", "new[0].pt > 1"]}
                for list_ in (
                    {"from": formula},
                    {"from": "pair", "where": f"defined({formula})"},
                    {"combine": {"a": "jets", "b": formula}},
                    {"combine": {"a": "jets", "b": "jets"}, "lowest": formula},
                    {"from": "jets", "define": {"x": formula}, "where": "defined(x)"},
                )
            ),
        )
        path = write("card.yaml", yaml.safe_dump(card, sort_keys=False))
        done = subprocess.run([program, "run", path, sample[0]], capture_output=True, text=True)
        placed = re.search(r"card\.yaml:\d+:\d+: |events\.root: ", done.stderr)
        assert done.returncode == 0 or (done.returncode == 1 and placed), (path.read_text(), done.stderr)
        outcomes.add(done.returncode)
    assert outcomes == {0, 1}
