"""Cards drawn at random from the grammar, and events for them."""

import random

import awkward as ak
import numpy as np
import uproot
from plain_python import Thing, hardest_first

OPERATORS = ["+", "-", "*", "/", "%", "**", "<", "==", "!=", "in", "and", "or", "&"]
COLLECTIONS = {"Jet": ("jets", 0, 7), "Electron": ("electrons", 1, 3), "Muon": ("muons", 2, 3)}


def write_events(path, count, seed):
    """A NanoAOD-like file whose objects are not in order. Gives the names that a card sees in each event."""
    draw = np.random.default_rng(seed)
    met = {"MET_pt": draw.exponential(80, count), "MET_phi": draw.uniform(-3.14, 3.14, count)}
    branches = met | {"HLT_Test": draw.random(count) < 0.6, "PV_npvs": draw.integers(0, 40, count, dtype=np.int32)}
    events = [{name: values[i].item() for name, values in branches.items()} for i in range(count)]
    for event in events:
        event["met_vector"] = Thing(pt=event["MET_pt"], eta=0, signed_phi=event["MET_phi"], mass=0, charge=0)
    for stored, (name, flavour, most) in COLLECTIONS.items():
        sizes = draw.integers(0, most + 1, count)
        size = sizes.sum()
        columns = {
            "pt": 10 + draw.exponential(50, size),
            "eta": draw.normal(0, 1.5, size),
            "phi": draw.uniform(-3.14, 3.14, size),
            "mass": draw.uniform(1, 20, size),
            "quality": draw.integers(0, 8, size, dtype=np.int32),
            "score": draw.random(size),
            "tight": draw.random(size) < 0.5,
            "jetIdx": draw.integers(-1, 4, size, dtype=np.int32),
            "charge": draw.choice(np.int32([-1, 1] if flavour else [0]), size),
        }
        branches[stored] = ak.unflatten(ak.zip(columns), sizes)
        for event, rows in zip(events, branches[stored].tolist(), strict=True):
            event[stored] = [Thing(**row, signed_phi=row["phi"], flavour=flavour) for row in rows]
            for thing in event[stored]:
                del thing.own["phi"]
            event[name] = hardest_first(event[stored])
    with uproot.recreate(path) as file:
        file.mktree("Events", {name: ak.type(values).content for name, values in branches.items()}).extend(branches)
    return events


class Grammar:
    """Each method gives a formula of one type. `things` are the objects that have a name at that place."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.lists = [name for name, _, _ in COLLECTIONS.values()]
        self.candidates = []
        self.loops = 0

    def pick(self, *choices):
        choice = self.random.choice(choices)
        return choice() if callable(choice) else choice

    def list(self):
        name = self.pick(*self.lists)
        members = [f"{each}.{self.pick('a', 'b', 'parts')}" for each in self.candidates]
        return self.pick(name, name, name, f"{name}[:3]", f"{name}[1:]", f"{name}[-2:]", "Jet", *members)

    def thing(self, things):
        return self.pick(*things, *things, *things, lambda: f"{self.list()}[{self.pick(0, 0, 1, -1, 2)}]")

    def vector(self, things):
        return self.pick(
            lambda: self.thing(things),
            lambda: f"({self.thing(things)} + {self.thing(things)})",
            lambda: f"(1.5 * {self.thing(things)})",
            lambda: f"Jet[{self.thing(things)}.jetIdx]",
            lambda: f"({self.thing(things)} if {self.condition(things, 0)} else {self.thing(things)})",
            lambda: f"sum({self.pick(*self.lists)})",
            *(f"{each}[0]" for each in self.candidates),
        )

    def loop(self, body, things, depth):
        clauses, before = "", self.loops
        for _ in range(self.pick(1, 1, 1, 2)):
            self.loops += 1
            things = [*things, f"x{self.loops}"]
            clauses += f" for {things[-1]} in {self.list()}"
            clauses += self.pick("", lambda inner=things: f" if ({self.condition(inner, 0)})")
        text = (body(things, depth - 1) if body else things[-1]) + clauses
        self.loops = before
        return text

    def whole(self, things):
        return self.pick("PV_npvs", lambda: f"count({self.list()})", lambda: f"{self.thing(things)}.quality")

    def number(self, things, depth):
        def inner():
            return self.number(things, depth - 1)

        simple = (
            lambda: self.pick("2.5", "40", "MET_pt"),
            lambda: self.whole(things),
            lambda: f"{self.thing(things)}.{self.pick('pt', 'eta', 'abs_eta', 'phi', 'signed_phi', 'score', 'charge')}",
            lambda: f"{self.vector(things)}.{self.pick('pt', 'mass', 'energy', 'px', 'pz', 'et', 'eta')}",
            lambda: f"{self.pick('sum', 'max', 'min', 'mean')}({self.list()}.{self.pick('pt', 'score', 'eta')})",
            *(
                [lambda: f"{self.pick('delta_r', 'delta_phi')}({self.pick(*things)}, {self.thing(things)})"]
                if things
                else []
            ),
        )
        loops = (
            lambda: f"{self.pick('sum', 'min', 'max', 'mean')}({self.loop(self.number, things, depth)})",
            lambda: f"product({self.loop(lambda each, _: each[-1] + '.score', things, depth)})",
            lambda: f"count({self.loop(None, things, depth)})",
        )
        compound = (
            lambda: f"({inner()} {self.pick('+', '-', '*')} {inner()})",
            lambda: f"({inner()} / (1 + {self.whole(things)}))",
            lambda: f"({self.whole(things)} - 3) {self.pick('%', '//')} {self.pick(2, -3, 0)}",
            lambda: f"{self.pick('abs({})', '(-{})', 'sqrt(abs({}))', '({}) ** 2')}".format(inner()),
            lambda: f"{self.pick('min', 'max', 'default')}({inner()}, {inner()})",
            lambda: f"({inner()} if {self.condition(things, depth - 1)} else {inner()})",
            *(loops if self.loops < 2 else ()),
        )
        return self.pick(*(simple if depth <= 0 else compound + simple[2:]))

    def condition(self, things, depth):
        def inner():
            return self.condition(things, depth - 1)

        def quantity():
            return f"{self.thing(things)}.{self.pick('pt', 'mass')}"

        # Odd thresholds, so that rounding decides nothing.
        simple = (
            "HLT_Test",
            lambda: f"{self.thing(things)}.tight",
            lambda: f"{quantity()} {self.pick('<', '>=')} {self.pick(15.5, 44.4)}",
            lambda: f"12.3 < {quantity()} <= 55.5",
            lambda: f"{self.whole(things)} {self.pick('in (1, 2, 5)', '!= 2', '& 2 == 2')}",
            lambda: f"bit({self.whole(things)}, 1)",
            lambda: f"{self.thing(things)}.flavour == {self.pick('electron', 'muon')}",
            lambda: f"{self.thing(things)} {self.pick('==', '!=')} {self.thing(things)}",
            lambda: f"{self.thing(things)} in {self.list()}",
        )
        compound = (
            lambda: f"({inner()} {self.pick('and', 'or')} {inner()})",
            lambda: f"(not {inner()})",
            lambda: f"{self.number(things, depth - 1)} {self.pick('<', '>')} {self.pick(0.3141, 2.718, 31.41)}",
            lambda: f"defined({self.number(things, depth - 1)})",
            *(
                [lambda: f"{self.pick('any', 'all')}({self.loop(self.condition, things, depth)})"] * 2
                if self.loops < 2
                else []
            ),
        )
        return self.pick(*(simple if depth <= 0 else compound))

    def steps(self, things, for_candidates):
        def best():
            by = self.pick(
                "a.quality + b.quality" if for_candidates else "quality",
                "abs(mass - 60)",
                "score" if not for_candidates else "pt",
            )
            return {self.pick("lowest", "highest"): {"by": by, "count": self.pick(1, 1, 2, 3)}}

        def where():
            return {"where": self.condition(things, self.pick(0, 1, 2))}

        def define():
            return {"define": {"score": f"default({self.number(things, 1)}, 0.5)"}}

        def scale():
            return {"define": {"pt": "pt * (1.7 if tight else 0.6)", "mass": "1.1 * mass"}}

        choices = (where, where, best, define) if for_candidates else (where, where, best, scale)
        return [self.pick(*choices) for _ in range(self.pick(0, 1, 2, 3))]

    def objects(self):
        objects = {}
        for name in ("one", "two", "three"):
            sources = self.pick([self.list()], ["electrons", "muons"], ["jets", "muons[:1]"], ["Jet", "jets"])
            without = self.pick([], [], [{"without": self.list()}])
            objects[name] = [{"from": sources}, *without, *self.steps(["this"], False)]
            self.lists.append(name)
        for name in ("pairs", "groups"):
            members = {
                member: self.pick(*self.lists) for member in ("ab" if name == "pairs" else self.pick("ab", "abc"))
            }
            members["b"] = self.pick(members["a"], members["b"])
            # The two orders of one pair have one pT, which would leave their order in the list to rounding.
            objects[name] = [{self.pick("combine", "permute"): members}, {"where": "a.score > b.score"}]
            objects[name] += [{"where": "b.score > c.score"}] * ("c" in members) + self.steps(["a", "b"], True)
            self.candidates.append(name)
        return objects

    def anything(self, depth):
        """A formula that heeds the syntax and not the types."""

        def inner():
            return self.anything(depth - 1)

        def loop():
            return f"{inner()} for x in {inner()}" + self.pick("", lambda: f" if {inner()}")

        names = (
            "jets",
            "leptons",
            "met",
            "visible_met",
            "Jet",
            "pt",
            "this",
            "parts",
            "x",
            "one",
            "pair",
            "v",
            "HLT_Test",
            "muon",
        )
        members = (
            "pt",
            "mass",
            "phi",
            "px",
            "parts",
            "a",
            "quality",
            "btag",
            "flavour",
            "constituents",
            "rapidity",
            "nothing",
        )
        functions = (
            "sum",
            "count",
            "max",
            "any",
            "abs",
            "mean",
            "delta_r",
            "delta_phi",
            "mt2",
            "mt",
            "invariant_mass",
            "default",
            "defined",
            "bit",
            "if",
            "random",
            "missing_momentum",
        )
        if depth <= 0:
            return self.pick(*names, *names[:3], "0", "1", "-1", "2.5", "'text'", "true", "undefined", "inf")
        return self.pick(
            inner,
            lambda: f"{inner()}.{self.pick(*members)}",
            lambda: f"{self.pick(*names)}.{self.pick(*members)}",
            lambda: f"{self.pick(*names[:2])}[{self.pick(0, 1, -1, ':2')}]",
            lambda: f"{inner()}[{self.pick(0, inner, ':2', lambda: inner() + ':')}]",
            lambda: f"({inner()} {self.pick(*OPERATORS)} {inner()})",
            lambda: f"({self.pick('-', 'not ')}{inner()})",
            lambda: f"({inner()} if {inner()} else {inner()})",
            lambda: f"{self.pick(*functions)}({', '.join(inner() for _ in range(self.pick(0, 1, 1, 1, 2, 2, 3)))})",
            lambda: f"{self.pick(*functions[:6])}({loop()})",
            lambda: f"({self.pick(loop, lambda: inner() + ', ' + inner())})",
        )
