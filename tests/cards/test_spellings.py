"""Naming a part of a formula, putting it into a function, or writing a list form as a loop changes nothing.

The formulas are drawn from the grammar. Python's own parser takes them apart, since the syntax is the same.
"""

import ast
import csv
import random
import re
import subprocess

import pytest
import yaml
from drawn_cards import Grammar, write_events

REDUCTIONS = {"sum", "min", "max", "mean"}


@pytest.fixture(scope="module")
def events(tmp_path_factory):
    path = tmp_path_factory.mktemp("spellings") / "events.root"
    write_events(path, 60, seed=2)
    return path


def parts_of(formula):
    """The nodes that are formulas by themselves."""
    tree = ast.parse(formula, mode="eval").body
    called = [node.func for node in ast.walk(tree) if isinstance(node, ast.Call)]
    targets = [node.target for node in ast.walk(tree) if isinstance(node, ast.comprehension)]
    kinds = (
        ast.BinOp,
        ast.BoolOp,
        ast.UnaryOp,
        ast.Compare,
        ast.IfExp,
        ast.Call,
        ast.Attribute,
        ast.Subscript,
        ast.Name,
    )
    return [node for node in ast.walk(tree) if isinstance(node, kinds) and node not in called + targets]


def loop_variables_in(part):
    """Those that belong to a loop around the part."""
    own = {node.target.id for node in ast.walk(part) if isinstance(node, ast.comprehension)}
    used = {node.id for node in ast.walk(part) if isinstance(node, ast.Name) and re.fullmatch(r"x\d*", node.id)}
    return sorted(used - own)


def text_of(formula, part):
    return formula[part.col_offset : part.end_col_offset]


def replaced(formula, part, text):
    return formula[: part.col_offset] + text + formula[part.end_col_offset :]


def with_a_name(formula, draw, name):
    parts = [part for part in parts_of(formula) if not loop_variables_in(part)]
    if not parts:
        return formula, {}
    part = draw.choice(parts)
    return replaced(formula, part, name), {"values": {name: text_of(formula, part)}}


def with_a_function(formula, draw, name):
    if not parts_of(formula):
        return formula, {}
    part = draw.choice(parts_of(formula))
    call = f"{name}({', '.join(loop_variables_in(part))})"
    return replaced(formula, part, call), {"functions": {call: text_of(formula, part)}}


def with_a_loop(formula, draw, name):
    calls = [
        part for part in parts_of(formula) if isinstance(part, ast.Call) and getattr(part.func, "id", "") in REDUCTIONS
    ]
    columns = [call.args[0] for call in calls if len(call.args) == 1 and isinstance(call.args[0], ast.Attribute)]
    if not columns:
        return formula, {}
    column = draw.choice(columns)
    return replaced(formula, column, f"{name}.{column.attr} for {name} in {text_of(formula, column.value)}"), {}


def respelled(card, respell, draw):
    changed = card | {"values": dict(card["values"]), "functions": {}}
    for name in card["output"]:
        changed["values"][name], additions = respell(card["values"][name], draw, f"part_of_{name}")
        for section, members in additions.items():
            changed[section] |= members
    return changed


@pytest.fixture
def outcome(program, events, tmp_path):
    """Gives a card's exit status, its values, and its warnings without their places."""

    def run(card):
        (tmp_path / "card.yaml").write_text(yaml.safe_dump(card, sort_keys=False, width=1e6))
        command = [program, "run", "card.yaml", events, "--values", "values.csv"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode in (0, 1), done.stderr
        if done.returncode == 1:
            return 1, [], set()
        with open(tmp_path / "values.csv", newline="") as file:
            rows = list(csv.DictReader(file))
        return 0, rows, set(map(kind_of, re.findall(r"warning: card\.yaml:\d+:\d+: (.*)", done.stderr)))

    return run


def kind_of(warning):
    """Its first words. Later ones may quote the formula, as it is spelled."""
    return " ".join(re.findall(r"[a-z]+", warning)[:3])


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("respell", [with_a_name, with_a_function, with_a_loop])
@pytest.mark.repetitive
def test_another_spelling_gives_the_same_values_and_warnings(outcome, respell, seed):
    grammar = Grammar(seed)
    card = {"objects": grammar.objects()}
    card["values"] = {f"v{i}": (grammar.number if i % 3 else grammar.condition)([], 1 + i % 3) for i in range(30)}
    card["output"] = list(card["values"])
    changed = respelled(card, respell, random.Random(seed))
    assert changed["values"] != card["values"]
    expected = outcome(card)
    assert expected[0] == 0
    assert outcome(changed) == expected


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("respell", [with_a_name, with_a_function])
@pytest.mark.repetitive
def test_another_spelling_is_refused_just_as_the_first(outcome, respell, seed):
    grammar, draw, statuses = Grammar(seed), random.Random(seed), set()
    objects = {"one": {"from": "jets", "keep": 1}, "pair": {"combine": {"a": "jets", "b": "leptons"}}}
    for _ in range(40):
        formula = grammar.anything(grammar.pick(0, 1, 1, 2, 2))
        # Python has no function `if`, and each definition has random numbers of its own.
        if re.search(r"\bif\(|random\(|\b\d+(\.\d+)?\.[a-z]", formula):
            continue
        card = {"objects": objects, "values": {"v": "jets[0] + met", "w": formula}, "output": ["w"]}
        expected = outcome(card)
        changed = respelled(card, respell, draw)
        assert outcome(changed) == expected, (formula, changed)
        statuses.add(expected[0])
    assert statuses == {0, 1}
