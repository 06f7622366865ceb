"""Corrections against the correctionlib package, on files drawn at random from its schema."""

import json
import math
import random
import re

import correctionlib
import pytest
from events import event

REALS = ["a", "b", "c"]
INPUTS = [
    *({"name": name, "type": "real"} for name in REALS),
    {"name": "n", "type": "int"},
    {"name": "s", "type": "string"},
]
TEXTS = ["nominal", "up", "down"]
ONE_ARGUMENT = ["log", "log10", "exp", "erf", "sqrt", "abs"]
ONE_ARGUMENT += [a + name + h for a in ("", "a") for name in ("cos", "sin", "tan") for h in ("", "h")]
OPERATORS = ["||", "&&", "==", "!=", ">", "<", ">=", "<=", *"+-*/+-*/^"]


def correction(data, name="sf", inputs=INPUTS, **more):
    return {"name": name, "version": 1, "inputs": inputs, "output": {"name": "w", "type": "real"}, "data": data, **more}


def file_of(*corrections, **more):
    return json.dumps({"schema_version": 2, "corrections": corrections, **more})


def formula(expression, variables=REALS, **more):
    return {"nodetype": "formula", "parser": "TFormula", "expression": expression, "variables": variables, **more}


def binning(edges, content, flow="error", name="a"):
    return {"nodetype": "binning", "input": name, "edges": edges, "content": content, "flow": flow}


def category(name, **values):
    return {"nodetype": "category", "input": name, "content": [{"key": k, "value": v} for k, v in values.items()]}


class Draw(random.Random):
    def number(self):
        """Eighths are exact in every parser, and often fall on an edge."""
        return self.randint(-24, 24) / 8

    def expression(self, depth=2):
        def atom():
            if depth == 0 or self.random() < 0.6:
                return self.choice(["x", "y", "z", "-x", "x[1]", "[0]", "-[1]", "2", "-0.5", "3.", "25e-2"])
            first, second = self.expression(depth - 1), self.expression(depth - 1)
            calls = [
                f"{self.choice(ONE_ARGUMENT)}({first})",
                f"{self.choice(['atan2', 'pow', 'max', 'min'])}({first}, {second})",
            ]
            return self.choice(["", "-"]) + self.choice([f"({first})", *calls])

        return atom() + "".join(
            self.choice(["", " "]) + self.choice(OPERATORS) + atom() for _ in range(self.randint(0, 3))
        )

    def axis(self, finite):
        bins = self.randint(1, 4)
        if self.random() < 0.4:
            return bins, {"n": bins, "low": -2.0, "high": self.choice([1.0, 2.5])}
        edges = [edge / 4 for edge in sorted(self.sample(range(-10, 11), bins + 1))]
        if not finite and self.random() < 0.3:
            edges[0], edges[-1] = self.choice([("-inf", "inf"), (-math.inf, math.inf), (edges[0], "+inf")])
        return bins, edges

    def table(self, depth):
        flow = self.choice(["error", "clamp", "wrap", self.node(depth - 1)])
        names = self.sample([*REALS, "n"], self.randint(1, 3))
        bins, edges = zip(*(self.axis(flow == "wrap") for _ in names), strict=True)
        content = [self.node(depth - 1 if math.prod(bins) < 7 else 0) for _ in range(math.prod(bins))]
        if len(names) == 1:
            return binning(edges[0], content, flow, names[0])
        return {"nodetype": "multibinning", "inputs": names, "edges": edges, "content": content, "flow": flow}

    def node(self, depth):
        kind = self.choice(
            ["number", "formula", "formularef", "hashprng"] + ["table", "category", "transform"] * 2 * depth
        )
        if kind == "number":
            return self.number()
        if kind == "formula":
            return formula(self.expression(), self.sample(REALS, 3), parameters=[self.number(), self.number()])
        if kind == "table":
            return self.table(depth)
        if kind == "formularef":
            members = {"index": self.randint(0, 1), "parameters": [self.number(), self.number()]}
        elif kind == "hashprng":
            distribution = self.choice(["stdflat", "stdnormal", "normal"])
            members = {"inputs": self.sample([*REALS, "n"], self.randint(1, 4)), "distribution": distribution}
        elif kind == "transform":
            rule = self.choice([formula("x * y - 0.5"), self.number()])
            members = {"input": self.choice([*REALS, "n"]), "rule": rule, "content": self.node(depth - 1)}
        else:
            name, keys = self.choice([("s", self.sample(TEXTS, 3)), ("n", self.sample(range(-2, 3), 4))])
            content = [{"key": key, "value": self.node(depth - 1)} for key in keys]
            members = {"input": name, "content": content, "default": self.choice([None, self.node(0)])}
        return {"nodetype": kind, **members}

    def rows(self, count):
        return [
            [self.number(), self.number(), self.number(), self.randint(-2, 2), self.choice(TEXTS)] for _ in range(count)
        ]


def card_for(write, text, rows):
    """A card with one value for each row of a correction's name and its inputs, and an event to run it on."""
    write("sf.json", text)
    calls = [", ".join("jets[1].pt" if cell is None else json.dumps(cell) for cell in row) for row in rows]
    values = "".join(f"  v{i}: correction({call})\n" for i, call in enumerate(calls))
    return write("card.yaml", f"corrections: [sf.json]\nvalues:\n{values}"), write("one.lhco", event(50))


@pytest.fixture
def evaluate(select, write):
    def run(text, rows):
        found = select(*card_for(write, text, rows))["values"][0]
        return [float(found[f"v{i}"] or "nan") for i in range(len(rows))]

    return run


@pytest.fixture
def refusal(cutflow, write, tmp_path):
    def run(text, row=("sf", 0, 0, 0, 0, "up")):
        done = cutflow("run", *card_for(write, text, [row]), "--values", tmp_path / "refused.csv", status=1)
        return " ".join(done.stderr.split())

    return run


@pytest.fixture
def compare(evaluate, refusal):
    def run(text, rows):
        known, expected, refused = correctionlib.CorrectionSet.from_string(text), {}, []
        for row in rows:
            try:
                expected[tuple(row)] = (known.compound if row[0] in known.compound else known)[row[0]].evaluate(
                    *row[1:]
                )
            except (RuntimeError, IndexError):
                refused.append(row)
        assert sum(map(math.isfinite, expected.values())) > len(rows) / 2
        assert evaluate(text, expected) == pytest.approx(list(expected.values()), rel=1e-12, nan_ok=True)
        for row in refused[:: len(refused) // 5 + 1]:
            assert re.search("has no value where|does not list", refusal(text, row))

    return run


def test_every_node_gives_what_correctionlib_does(compare):
    draw = Draw(1)
    generic = [formula(draw.expression()), formula("[0] + [1] * x", ["c"])]
    text = file_of(*(correction(draw.node(3), f"c{i}", generic_formulas=generic) for i in range(60)))
    compare(text, [[f"c{i}", *row] for i in range(60) for row in draw.rows(15)])


class DrawOnFewAxes(Draw):
    """Many of its tables have the same axes, as those of jet corrections do, and every input has a value."""

    def axis(self, finite):
        return self.choice([(3, [-2.0, -0.5, 0.25, 1.5]), (2, {"n": 2, "low": -2.0, "high": 1.0})])

    def table(self, depth):
        name, flow = self.choice(REALS), self.choice(["clamp", "wrap", self.number(), self.node(0)])
        bins, edges = self.axis(True)
        return binning(edges, [self.node(depth - 1) for _ in range(bins)], flow, name)

    def node(self, depth):
        node = self.table(depth) if depth > 0 and self.random() < 0.5 else super().node(depth)
        if isinstance(node, dict) and node["nodetype"] == "category":
            node["default"] = self.number()
        return node


def card_and_events(write, text, names, rows):
    """A card with one value for each correction, and an event for each row of inputs, which its jets carry."""
    write("sf.json", text)
    numbers = "jets[0].pt - 50, jets[1].pt - 40, jets[2].pt - 30, jets[3].pt - 20"
    texts = "'nominal' if met < 1 else 'up' if met < 2 else 'down'"
    values = "".join(f"  {name}: correction('{name}', {numbers}, {texts})\n" for name in names)
    events = "".join(event(a + 50, b + 40, c + 30, n + 20, met=TEXTS.index(s) + 0.5) for a, b, c, n, s in rows)
    return write("card.yaml", f"corrections: [sf.json]\nvalues:\n{values}"), write("many.lhco", events)


def test_the_rows_of_a_batch_each_take_their_own_way(select, write):
    draw = DrawOnFewAxes(5)
    generic = [formula(draw.expression()), formula("[0] + [1] * x", ["c"])]
    plain = [correction(draw.table(3), f"c{i}", generic_formulas=generic) for i in range(12)]
    long = correction(formula("+".join(f"{i}*x" for i in range(20))), "long")
    stack = {"inputs_update": ["a"], "input_op": "+", "output_op": "*", "stack": ["long", "long"]}
    text = file_of(*plain, long, compound_corrections=[{**long, "name": "stack", **stack}])
    known = correctionlib.CorrectionSet.from_string(text)
    theirs, rows = {**known, **known.compound}, draw.rows(300)
    found = select(*card_and_events(write, text, theirs, rows))["values"]
    for name, their in theirs.items():
        expected = [their.evaluate(*row) for row in rows]
        assert [float(row[name] or "nan") for row in found] == pytest.approx(expected, rel=1e-12, nan_ok=True)


def test_only_the_row_without_a_value_fails(cutflow, select, write, tmp_path):
    first, last = correction(binning([0.0, 2.0], [0.5]), "first"), correction(formula("x"), "last")
    stack = {"inputs_update": ["a"], "input_op": "+", "output_op": "last", "stack": ["first", "first", "last"]}
    text = file_of(first, last, compound_corrections=[{**first, "name": "stack", **stack}])
    rows = [[1.75 if i == 280 else i % 8 / 8, 0, 0, 0, "up"] for i in range(300)]
    card, events = card_and_events(write, text, ["stack"], rows)
    done = cutflow("run", card, events, "--values", tmp_path / "refused.csv", status=1)
    assert "'first' has no value where its input 'a' is 2.25" in " ".join(done.stderr.split())
    # The second region keeps the event in the batch, while the first does not use its value.
    card.write_text(card.read_text() + "regions: {low: ['jets[0].pt < 51', stack > 1.5], all: [met > 0, met < 9]}\n")
    found = json.loads(cutflow("run", card, events, "--format", "json").stdout)["samples"][0]["regions"]
    assert [region["steps"][-1]["events"] for region in found[1:]] == [sum(0.5 < a < 1 for a, *_ in rows), 300]


def test_a_formula_may_be_very_long(evaluate):
    text = file_of(correction(formula("+".join(f"{i}*x" for i in range(3000)))))
    assert evaluate(text, [["sf", 0.5, 0, 0, 0, "up"]]) == [0.5 * sum(range(3000))]


def test_formulas_group_as_in_correctionlib(compare):
    draw = Draw(2)
    expressions = ["-x^2", "-2^2", "2^-x^2", "x - -2", "x<y<z", "x||y&&z", *(draw.expression() for _ in range(300))]
    text = file_of(*(correction(formula(each, parameters=[0.5, 2.0]), f"c{i}") for i, each in enumerate(expressions)))
    compare(text, [[f"c{i}", *row] for i in range(len(expressions)) for row in draw.rows(2)])


def test_compound_corrections(compare):
    first = correction(formula("1 + x * x / 8", ["b"]), "first", INPUTS[1:2])
    second = correction(
        category("s", **{text: formula(f"{i + 2} + x / 4 + sin(y)") for i, text in enumerate(TEXTS)}),
        "second",
        INPUTS[::-1],
    )
    common = {
        "inputs": INPUTS,
        "output": first["output"],
        "inputs_update": ["b", "a"],
        "stack": ["first", "second", "first"],
    }
    compounds = [{"name": a + b, "input_op": a, "output_op": b, **common} for a in "+*/" for b in [*"+*/", "last"]]
    rows = [[each["name"], *row] for each in compounds for row in Draw(3).rows(10)]
    compare(file_of(first, second, compound_corrections=compounds), rows)


def test_a_network_of_dense_layers(compare):
    draw, widths = Draw(4), [3, 5, 4, 4, 3, 2]
    activations = ["rectified", "tanh", "linear", "sigmoid", "softmax"]
    layers = [
        {
            "architecture": "dense",
            "activation": activation,
            "weights": [draw.number() / 4 for _ in range(before * after)],
            "bias": [draw.number() for _ in range(after)],
        }
        for activation, before, after in zip(activations, widths[:-1], widths[1:], strict=True)
    ]
    inputs = [{"name": name, "offset": draw.number(), "scale": 0.5} for name in ["c", "n", "a"]]
    model = {"inputs": inputs, "layers": layers, "outputs": ["p", "q"]}
    network = {"nodetype": "lwtnn", "opaque": model, "finalizer": formula("x / y", ["q", "p"])}
    compare(file_of(correction(network)), [["sf", *row] for row in draw.rows(30)])


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        (
            [2.5, 0, 0, 0, "up"],
            "'sf' has no value where its input 'a' is 2.5: the table reaches from 0 to just below 2.5",
        ),
        ([1, 0, 0, 0, "Up"], "does not list 'Up'"),
        ([1, 0, 0, 0.5, "up"], "'n' is 0.5: it must be a whole number"),
        ([1, 0, 0, 2**53, "up"], "below 2^53"),
    ],
)
def test_an_input_without_a_value_is_named(refusal, inputs, message):
    text = file_of(correction(category("s", up=binning([0.0, 2.5], [1.0]), down=2.0)))
    assert message in refusal(text, ["sf", *inputs])


def test_an_undefined_input_is_not_clamped_into_a_bin(evaluate):
    table = binning([0.0, 1.0, 2.0], [3.0, 4.0], "clamp")
    logarithm = {"nodetype": "transform", "input": "a", "rule": formula("log(x)"), "content": table}
    rows = [[name, a, 0, 0, 0, "up"] for name, a in [("sf", 9), ("sf", None), ("log", -1)]]
    values = evaluate(file_of(correction(table), correction(logarithm, "log")), rows)
    assert values == pytest.approx([4, math.nan, math.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (binning([0, 1, 1], [1, 2]), "corrections[0].data.edges: the edges must rise, but 1 follows 1"),
        (binning([0, 1], [1, 2]), "corrections[0].data: the edges make 1 bins, but there are 2 values"),
        (binning([0, 1], [1], "clip"), "data.flow: the text 'clip' is not"),
        (binning([0, "inf"], [1], "wrap"), "cannot wrap around"),
        (binning([0, 1], [1], name="pt"), "data.input: the correction has no input 'pt'"),
        (binning([0, 1], [1], name="s"), "'s' is a text, not a number"),
        (binning({"n": 0, "low": 0, "high": 1}, []), "at least one bin"),
        (binning([0, 1], [{"nodetype": "spline"}]), "data.content[0].nodetype: 'spline' is not one of"),
        (category("n", up=1), "content[0].key: the text 'up' is not a number"),
        ({**category("s"), "content": [{"key": "up", "value": 1}] * 2}, "the key 'up' comes twice"),
        (formula("TMath::Log(x)"), "data.expression: at character 1 of 'TMath::Log(x)'"),
        (formula("x + t"), "needs 4 variables, but the node lists 3"),
        (formula("x * [2]", parameters=[1, 2]), "uses the parameter [2]"),
        (formula("(" * 500 + "x" + ")" * 500), "past the limit of 128 levels"),
        (formula("2" + "^2" * 500), "past the limit of 128 levels"),
        ({"nodetype": "formularef", "index": 0, "parameters": []}, "data.index: there are 0 generic formulas"),
    ],
)
def test_a_faulty_node_is_refused_with_its_place(refusal, data, message):
    assert message in refusal(file_of(correction(data)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            '{"schema_version": 2,\n "corrections": [}',
            "sf.json: this is not valid JSON: parse error at line 2, column 18",
        ),
        ('{"315257": [[1, 88]]}', "not a correctionlib file"),
        ('{"schema_version": 1, "corrections": []}', "only version 2"),
        ("[" * 1000, "past the limit of 128 levels"),
        (file_of(correction(1.0), correction(2.0)), "corrections[1]: the name 'sf' comes twice"),
    ],
    ids=range(5),
)
def test_a_faulty_file_is_refused(refusal, text, message):
    assert message in refusal(text)
