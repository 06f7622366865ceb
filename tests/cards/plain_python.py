"""What a card means, in plain loops over one event. Formulas are parsed by Python itself. None is undefined."""

import ast
import itertools
import math
import operator
from functools import reduce

TURN = 2 * math.pi
FLAVOURS = {"electron": 1, "muon": 2, "tau": 3}


class Thing:
    """An object. Copies share the identity of their original."""

    def __init__(self, identity=None, **own):
        self.identity, self.own = identity or self, own

    @classmethod
    def of(cls, p, **own):
        energy, px, py, pz = p
        pt = math.hypot(px, py)
        mass = math.sqrt(max(energy**2 - px**2 - py**2 - pz**2, 0))
        eta = max(-9.999, min(9.999, math.asinh(pz / pt))) if pt else None
        return cls(p=p, pt=pt, mass=mass, eta=eta, signed_phi=math.atan2(py, px) if pt else None, flavour=0, **own)

    def p(self):
        if "p" in self.own:
            return self.own["p"]
        pt, eta, phi, mass = (self.own[name] for name in ("pt", "eta", "signed_phi", "mass"))
        pz = pt * math.sinh(eta)
        return math.sqrt(pt**2 + pz**2 + mass**2), pt * math.cos(phi), pt * math.sin(phi), pz

    def get(self, name):
        if name in self.own:
            return self.own[name]
        if name == "abs_eta":
            return strict(abs)(self.get("eta"))
        if name == "phi":
            return strict(operator.mod)(self.get("signed_phi"), TURN)
        if name == "et":
            return math.hypot(self.get("pt"), self.get("mass"))
        return self.p()[("energy", "px", "py", "pz").index(name)]

    def has(self, name):
        return name in self.own or name in ("abs_eta", "phi", "et", "energy", "px", "py", "pz")


def strict(function):
    def call(*arguments):
        try:
            return None if any(x is None for x in arguments) else function(*arguments)
        except (ZeroDivisionError, ValueError):
            return None

    return call


def total(things, **own):
    p = tuple(sum(thing.p()[i] for thing in things) for i in range(4))
    return Thing.of(p, charge=sum(thing.get("charge") for thing in things), **own)


def hardest_first(things):
    return sorted(things, key=lambda thing: (-thing.get("pt"), thing.get("abs_eta"), -thing.get("mass")))


def delta_phi(a, b):
    return strict(lambda x, y: abs((x - y + math.pi) % TURN - math.pi))(a.get("signed_phi"), b.get("signed_phi"))


def delta_r(a, b):
    return strict(lambda x, y, phi: math.hypot(x - y, phi))(a.get("eta"), b.get("eta"), delta_phi(a, b))


def settle(values, decisive):
    if any(x is not None and bool(x) == decisive for x in values):
        return decisive
    return None if None in values else not decisive


def over_numbers(function):
    def call(*arguments):
        values = arguments[0] if len(arguments) == 1 else arguments
        return strict(lambda *each: function(each))(*values)

    return call


def arithmetic(operation, a, b):
    if isinstance(a, Thing) and isinstance(b, Thing):
        p = tuple(operation(x, y) for x, y in zip(a.p(), b.p(), strict=True))
        return Thing.of(p, charge=operation(a.get("charge"), b.get("charge")))
    if isinstance(b, Thing):
        return Thing.of(tuple(a * x for x in b.p()), charge=b.get("charge"))
    return operation(a, b)


def compare(operation, a, b):
    return operation(a.identity, b.identity) if isinstance(a, Thing) else operation(a, b)


OPERATORS = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
    ast.Mod: operator.mod, ast.FloorDiv: operator.floordiv, ast.Pow: math.pow, ast.BitAnd: operator.and_,
    ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge,
    ast.Eq: operator.eq, ast.NotEq: operator.ne,
}  # fmt: skip
FUNCTIONS = {
    "abs": strict(abs), "sqrt": strict(math.sqrt), "cos": strict(math.cos), "bit": strict(lambda x, k: x >> k & 1),
    "delta_phi": strict(delta_phi), "delta_r": strict(delta_r), "count": len,
    "sum": over_numbers(sum),
    "product": over_numbers(math.prod), "min": over_numbers(min), "max": over_numbers(max),
    "mean": over_numbers(lambda x: sum(x) / len(x)),
    "any": lambda x: settle(x, True), "all": lambda x: settle(x, False),
    "defined": lambda x: x is not None, "default": lambda x, y: y if x is None else x,
}  # fmt: skip


def evaluate(node, names, this=None):
    def value(part):
        return evaluate(part, names, this)

    match node:
        case str():
            return value(ast.parse(node, mode="eval").body)
        case ast.Constant():
            return node.value
        case ast.Name(id="this"):
            return this
        case ast.Name(id=name):
            return this.get(name) if name not in names and this and this.has(name) else (FLAVOURS | names)[name]
        case ast.Attribute():
            owner = value(node.value)
            if not isinstance(owner, list):
                return owner and owner.get(node.attr)
            each = [thing.get(node.attr) for thing in owner]
            return sum(each, []) if node.attr == "parts" else each
        case ast.Subscript(slice=ast.Slice() as ends):
            return value(node.value)[ends.lower and value(ends.lower) : ends.upper and value(ends.upper)]
        case ast.Subscript():
            items, place = value(node.value), value(node.slice)
            from_file = isinstance(node.slice, ast.Attribute | ast.Name)
            return (
                items[place] if place is not None and (0 if from_file else -len(items)) <= place < len(items) else None
            )
        case ast.UnaryOp():
            return strict(operator.not_ if isinstance(node.op, ast.Not) else operator.neg)(value(node.operand))
        case ast.BinOp():
            return strict(arithmetic)(OPERATORS[type(node.op)], value(node.left), value(node.right))
        case ast.BoolOp():
            return settle([value(part) for part in node.values], isinstance(node.op, ast.Or))
        case ast.Compare(ops=[ast.In()], comparators=[ast.Tuple() as group]):
            return strict(lambda x: x in [value(item) for item in group.elts])(value(node.left))
        case ast.Compare(ops=[ast.In()], comparators=[group]):
            return strict(lambda x: any(x.identity is y.identity for y in value(group)))(value(node.left))
        case ast.Compare():
            sides = [value(part) for part in (node.left, *node.comparators)]
            links = zip(node.ops, sides, sides[1:], strict=False)
            return settle([strict(compare)(OPERATORS[type(op)], a, b) for op, a, b in links], False)
        case ast.IfExp():
            test = value(node.test)
            return None if test is None else value(node.body if test else node.orelse)
        case ast.GeneratorExp():
            scopes = [names]
            for loop in node.generators:
                scopes = [s | {loop.target.id: item} for s in scopes for item in evaluate(loop.iter, s, this)]
                scopes = [s for s in scopes if all(evaluate(test, s, this) for test in loop.ifs)]
            return [evaluate(node.elt, scope, this) for scope in scopes]
        case ast.Call(func=ast.Name(id="sum"), args=[ast.Name() | ast.Subscript() as things]):
            return total(value(things))
    return FUNCTIONS[node.func.id](*map(value, node.args))


def candidates(members, permutes, names):
    lists = [evaluate(source, names) for source in members.values()]
    found = []
    for places in itertools.product(*(range(len(each)) for each in lists)):
        parts = [each[place] for each, place in zip(lists, places, strict=True)]
        pairs = itertools.combinations(zip(members.values(), places, strict=True), 2)
        in_order = permutes or all(a != b or i < j for (a, i), (b, j) in pairs)
        if in_order and len({id(part.identity) for part in parts}) == len(parts):
            found.append(total(parts, parts=parts, **dict(zip(members, parts, strict=True))))
    return found


def step(things, key, given, names):
    if key == "where":
        return [thing for thing in things if evaluate(given, names, thing)]
    if key == "without":
        return [thing for thing in things if all(thing.identity is not x.identity for x in evaluate(given, names))]
    if key == "define":
        new = [{name: evaluate(formula, names, thing) for name, formula in given.items()} for thing in things]
        things = [Thing(thing.identity, **(thing.own | own)) for thing, own in zip(things, new, strict=True)]
        return hardest_first(things) if "pt" in given else things
    sign = 1 if key == "lowest" else -1
    keys = [(evaluate(given["by"], names, thing), thing) for thing in things]
    ranked = sorted((pair for pair in keys if pair[0] is not None), key=lambda x: (sign * x[0], -x[1].get("pt")))
    return [thing for thing in things if any(thing is best for _, best in ranked[: given["count"]])]


def with_lists(objects, names):
    """The names, and the lists of a card whose definitions each use only earlier ones. Each is a list of steps."""
    names = dict(names)
    for name, (first, *steps) in objects.items():
        ((key, given),) = first.items()
        if key == "from":
            things = list({id(x.identity): x for source in reversed(given) for x in evaluate(source, names)}.values())
        else:
            things = candidates(given, key == "permute", names)
        names[name] = reduce(
            lambda so_far, one: step(so_far, *next(iter(one.items())), names), steps, hardest_first(things)
        )
    return names
