"""The section `functions`, random numbers, large integers, and which setting of a parameter wins."""

import json

import numpy as np
import pytest
import uproot
from events import event

X = [1.0, 2.0, 5.0]


def write_tree(path, **columns):
    with uproot.recreate(path) as file:
        file.mktree("t", {name: np.asarray(values).dtype for name, values in columns.items()})
        file["t"].extend({name: np.asarray(values) for name, values in columns.items()})
    return path


@pytest.fixture
def tree(tmp_path):
    return write_tree(tmp_path / "x.root", x=X)


@pytest.fixture
def column(select, write):
    def run(card, *arguments, name="v"):
        return [float(row[name]) for row in select(write("card.yaml", card), *arguments)["values"]]

    return run


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("line(x, 3)", [3 * x + 1 for x in X]),
        ("line(x, 3, 10)", [3 * x + 10 for x in X]),
        ("line(slope=2, at=x, offset=x)", [3 * x for x in X]),
        ("square(line(x, 2))", [(2 * x + 1) ** 2 for x in X]),
        ("twice_square(x)", [2 * x * x for x in X]),
    ],
)
def test_a_call_is_the_formula_with_its_arguments_put_in(column, tree, call, expected):
    card = f"""
functions:
  twice_square(y): line(square(y), 2, 0)
  line(at, slope, offset=1): slope * at + offset
  square(x): x * x
values:
  v: {call}
"""
    assert column(card, tree) == expected


def test_objects_and_lists_are_arguments_too(select, write, ttbar):
    def counts(functions, condition):
        card = f"{functions}objects:\n  clean:\n    from: jets\n    where: {condition}\ncuts: [count(clean) >= 3]\n"
        return select(write("card.yaml", card), ttbar)["counts"]["main"]

    function = "functions:\n  apart(a, others, r=1.5): all(delta_r(a, o) > r for o in others)\n"
    every, passed = counts(function, "apart(this, leptons)")
    assert [every, passed] == counts("", "all(delta_r(this, o) > 1.5 for o in leptons)")
    assert 0 < passed < counts("", "pt > 0")[1]


def test_an_included_card_shares_its_functions(column, write, tree):
    write("common.yaml", "functions:\n  half(y): y / 2\n")
    assert column("include: common.yaml\nvalues: {v: half(x)}\n", tree) == [x / 2 for x in X]


@pytest.mark.parametrize(
    ("functions", "call", "words"),
    [
        ("f(a): f(a)", "f(1)", "cannot call itself"),
        ("f(a): g(a)\n  g(a): f(a)", "f(1)", "cannot call itself"),
        ("f(a): a", "f()", "f(a) is not given 'a'"),
        ("f(a): a", "f(1, 2)", "one argument too many"),
        ("f(a): a", "f(b=2)", "has no parameter 'b'"),
        ("f(a, a): a", "f(1, 2)", "two parameters of this name"),
        ("f: 1", "f()", "name with its parameters"),
        ("sqrt(a): a", "1", "a word of the language"),
        ("f(a): a.pt", "f(1)", "card.yaml:2:"),
        ("f(a): a.pt", "f(1)", "in the function 'f', as called at"),
    ],
)
def test_a_bad_function_or_call_is_refused(cutflow, write, functions, call, words):
    card = write("card.yaml", f"functions:\n  {functions}\nvalues:\n  v: {call}\n")
    assert words in cutflow("check", card, status=1).stderr


def test_each_call_draws_its_own_numbers_and_an_argument_is_drawn_once(column, tree):
    card = "functions:\n  draw(): random()\n  gap(a): a - a\nvalues:\n  v: {}\n"
    assert 0 not in column(card.format("draw() - draw()"), tree)
    assert column(card.format("gap(random())"), tree) == [0, 0, 0]


def test_a_skim_draws_the_same_numbers_as_its_source(column, tmp_path):
    numbers = {"run": np.full(50, 7, "u4"), "luminosityBlock": np.arange(50, dtype="u4") // 10}
    numbers["event"] = np.arange(50, dtype="u8") % 10 + 2**60
    whole = column("values: {v: random()}", write_tree(tmp_path / "whole.root", **numbers))
    skim = write_tree(tmp_path / "skim.root", **{name: values[::-3] for name, values in numbers.items()})
    assert column("values: {v: random()}", skim) == whole[::-3]
    assert len(set(whole)) == 50


def test_files_of_one_size_draw_other_numbers_and_a_copy_the_same(column, tmp_path):
    a, b = (write_tree(tmp_path / f"{name}.root", x=[x, x]) for name, x in (("a", 1.0), ("b", 2.0)))
    assert a.stat().st_size == b.stat().st_size
    (tmp_path / "copy.root").write_bytes(a.read_bytes())
    first, second, copy = (column("values: {v: random()}", path) for path in (a, b, tmp_path / "copy.root"))
    assert first == copy and not set(first) & set(second)


def test_a_dead_branch_moves_no_other_calls_numbers(column, tree):
    card = "parameters: {smear: true}\nvalues:\n  v: (0 * random() if smear else 0) + random()\n"
    assert column(card, tree) == column(card, tree, "--set", "smear=false")


@pytest.mark.parametrize(
    "formula",
    [
        "n in (1152921504606846977, 5)",
        "max(n, 1152921504606846976) == 1152921504606846977",
        "min(n, 1152921504606846978) == 1152921504606846977",
        "sum(n, 1) == 1152921504606846978",
        "1152921504606846977 in ns",
        "1152921504606846976 not in ns",
        "max(ns) == 1152921504606846979",
        "min(ns) == 1152921504606846977",
        "sum(ns) == 2305843009213693956",
    ],
)
def test_whole_numbers_keep_64_bits(column, tmp_path, formula):
    with uproot.recreate(tmp_path / "n.root") as file:
        file.mktree("t", {"n": "i8", "ns": ("i8", (2,))})
        file["t"].extend({"n": np.array([2**60 + 1]), "ns": np.array([[2**60 + 1, 2**60 + 3]])})
    assert column(f"values:\n  v: 1 if {formula} else 0\n", tmp_path / "n.root") == [1]


def test_a_number_in_quotes_serves_as_a_text_too(column, tree):
    card = 'parameters: {year: "2018"}\nvalues:\n  v: 1 if year == "2018" else 0\n'
    assert column(card, tree) == [1, 1, 1]
    assert column(card, tree, "--set", "year=2016preVFP") == [0, 0, 0]
    assert column('parameters: {year: "2018"}\nvalues: {v: year + 1}\n', tree) == [2019] * 3


def test_a_sample_wins_over_set_and_a_variation_over_both(cutflow, write, tree):
    card = write("card.yaml", "parameters: {least: 0}\ncuts: [x > least]\nvariations: {cut: {up: {least: 9}}}\n")
    samples = write("samples.yaml", f"samples:\n  - {{name: own, files: [{tree}], set: {{least: 3}}}}\n")
    done = cutflow("run", card, "--samples", samples, "--set", "least=1.5", "--format", "json")
    assert json.loads(done.stdout)["samples"][0]["regions"][0]["steps"][-1]["events"] == 1
    assert "the sample 'own' sets least = 3, and the variation 'cut' replaces that value" in done.stderr


def test_the_plan_has_a_shared_node_once(cutflow, write):
    card = write("card.yaml", "cuts:\n  - {name: low, cut: sqrt(met) > 5}\n  - {name: high, cut: sqrt(met) < 9}\n")
    plan = cutflow("check", card, "--plan").stdout
    assert plan.count("= sqrt(") == 1 and "  low = %" in plan and "  high = %" in plan


def test_terms_of_zero_cost_nothing_and_change_no_bit(cutflow, select, write):
    values = (
        "values:\n  shifted: met + 1 + unused + unused + unused\n  angle: atan2(-met + -met + unused + unused, -1)\n"
    )
    card = write("card.yaml", "parameters: {unused: 0}\n" + values + "cuts: [shifted > 0, angle > -9]\n")
    assert cutflow("check", card, "--plan").stdout.count("= add(") == 3
    # -0 + -0 is -0, whose angle would be -pi, and only the first + 0 makes it 0.
    (found,) = select(card, write("one.lhco", event(50, met=0)))["values"]
    assert (float(found["shifted"]), float(found["angle"])) == pytest.approx((1, 3.14159265))


def test_a_label_shows_a_call_and_not_the_functions_parameters(cutflow, write):
    function = "hard(js, least=30): (j for j in js if j.pt > least)"
    card = write("card.yaml", f"functions:\n  {function}\ncuts:\n  - count(hard(jets, 60)) >= 2\n")
    assert "At least 2 hard(jets, 60)" in cutflow("check", card).stdout


def test_a_function_with_the_name_of_a_statistic_is_announced(cutflow, write):
    card = write("card.yaml", "functions:\n  mt(a): a.pt\ncuts:\n  - mt(jets[0]) > 9\n")
    assert "takes the place of the built-in 'mt'" in cutflow("check", card).stderr
