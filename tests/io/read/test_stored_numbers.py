"""Every numeric column of every event file, read through a card, is what uproot, pylhe or pyhepmc reads.

A list is compared by its length, its first, middle and last items, and its sum, least and greatest. All must agree to
the last bit.
"""

import csv
import gzip
import json
import math
import re
import shutil
from pathlib import Path

import awkward as ak
import numpy as np
import pyhepmc
import pylhe
import pytest
import uproot

TOP = Path(__file__).resolve().parents[3]
DATA = TOP / "tests" / "data"
SHARED = TOP.parent / "shared" / "data"
MOST_EVENTS = 50
COLUMNS_IN_A_CARD = 250
# The peers cannot read these: files of killed jobs, HepMC files without particles, and HepMC files whose names of
# weights are broken or too many. Other tests check what cutflow makes of them.
BEYOND_THE_PEERS = re.compile(
    r"killed|never_closed|line_break_in_a_name|hadrons\.hepmc3|runs/(delphes|merging_weights)/.*hepmc$"
)
# ROOT's own marks on an object, the private members of a four-vector, which test_objects.py reads as momenta, and an
# RNTuple's nameless collections, whose members have names of their own.
INTERNAL = re.compile(r"\.(fBits|fUniqueID)$|fCoordinates|^_collection\d")
# uproot rounds this double to a float. test_rntuple.py compares it with the formula that wrote it.
ROUNDED_BY_UPROOT = {"quantised64"}
# A card reaches these through a mapping, since the names are built in.
BUILT_IN = {"met"}


def is_copied(path):
    return path.is_relative_to(SHARED) and (DATA / path.relative_to(SHARED)).exists()


def files_like(*patterns):
    folders = [TOP / "tests", TOP / "cards", SHARED]
    found = [path for folder in folders for pattern in patterns for path in sorted(folder.rglob(pattern))]
    found = [path for path in found if not BEYOND_THE_PEERS.search(path.as_posix()) and not is_copied(path)]
    assert found, patterns
    cases = [
        pytest.param(
            path,
            id=path.relative_to(TOP.parent).as_posix().split("/", 1)[1],
            marks=[pytest.mark.repetitive] if path.is_relative_to(SHARED) or path.is_relative_to(DATA) else [],
        )
        for path in found
    ]
    if not SHARED.is_dir():
        skip = pytest.mark.skip(reason="it needs other people's files, and ../shared is missing")
        cases.append(pytest.param(None, id="shared", marks=skip))
    return cases


def formulas_of(name, is_list):
    if not is_list:
        return [name]
    length = f"sum(1 for x in {name})"
    places = [f"{name}[{place}]" for place in ("0", f"{length} // 2", "-1")]
    return [length, *places, *(f"{function}({name})" for function in ("sum", "min", "max"))]


def figures_of(value):
    """What those formulas must give."""
    if not isinstance(value, list):
        return [value]
    if not value:
        return [0, math.nan, math.nan, math.nan, 0, math.nan, math.nan]
    reals = np.array(value, dtype="f8")
    with np.errstate(invalid="ignore"):
        return [len(value), value[0], value[len(value) // 2], value[-1], np.cumsum(reals)[-1], reals.min(), reals.max()]


def is_same(text, expected):
    if isinstance(expected, int) and abs(expected) >= 2**53:
        return text == str(expected)
    found = float(text or "nan")
    return found == expected or (math.isnan(found) and math.isnan(expected))


@pytest.fixture
def differences(cutflow, tmp_path):
    """Takes the values of each event by the card's name for them, and gives the first difference for each formula."""

    def compare(path, columns, *options, objects=None):
        faults = []
        names = list(columns)
        for start in range(0, len(names), COLUMNS_IN_A_CARD):
            some = names[start : start + COLUMNS_IN_A_CARD]
            formulas = [each for name in some for each in formulas_of(name, isinstance(columns[name][0], list))]
            values = "".join(f"  v{i}: {json.dumps(formula)}\n" for i, formula in enumerate(formulas))
            (tmp_path / "card.yaml").write_text(f"objects: {json.dumps(objects or {})}\nvalues:\n{values}")
            cutflow("run", tmp_path / "card.yaml", path, *options, "--values", tmp_path / "values.csv")
            with open(tmp_path / "values.csv", newline="") as file:
                rows = [row for row, _ in zip(csv.DictReader(file), range(MOST_EVENTS), strict=False)]
            assert len(rows) == len(columns[some[0]])
            wrong = {}
            for event, row in enumerate(rows):
                expected = [figure for name in some for figure in figures_of(columns[name][event])]
                for i, figure in enumerate(expected):
                    if not is_same(row[f"v{i}"], figure):
                        wrong.setdefault(formulas[i], f"{formulas[i]} of event {event}: {row[f'v{i}']}, not {figure}")
            faults += wrong.values()
        return faults

    return compare


def numbers_in(array):
    """A number or a list of numbers for each entry. None for anything else."""
    kind = array.type.content
    if isinstance(kind, ak.types.ListType | ak.types.RegularType) and not kind.parameters:
        kind = kind.content
    return array.tolist() if isinstance(kind, ak.types.NumpyType) else None


def flat_columns_of(tree):
    """By the branch's or the field's name. One that two branches share cannot stand in a card."""
    if not isinstance(tree, uproot.TTree):
        arrays = tree.arrays(entry_stop=MOST_EVENTS)
        found = {name: numbers_in(arrays[name]) for name in arrays.fields}
        found |= {
            f"{name}.{part}": numbers_in(arrays[name][part]) for name in arrays.fields for part in arrays[name].fields
        }
        return {name.replace(".0", "._0").replace(".1", "._1"): values for name, values in found.items() if values}
    tops = [branch.name for branch in tree.branches]
    leaves = [branch for branch in tree.itervalues() if not branch.branches]
    names = [re.sub(r"\[.*", "", branch.name) for branch in leaves]
    found = {}
    for name, branch in zip(names, leaves, strict=True):
        plain = re.fullmatch(
            r"(std::vector<|ROOT::VecOps::RVec<)?(bool|float|double|u?int\d+_t)>?(\[\d*\])?", branch.typename
        )
        if plain and names.count(name) == 1 and tops.count(name.split(".")[0]) <= 1 and not INTERNAL.search(name):
            found[name] = numbers_in(branch.array(entry_stop=MOST_EVENTS))
    return {name: values for name, values in found.items() if values}


def collections_of(cutflow, path, tree):
    listing = cutflow("inspect", "--names", path, "--tree", tree).stdout
    return set(re.findall(r"^  ([\w.]+):", listing, re.MULTILINE))


def as_member(collection, member, values):
    """A card's phi runs from 0 to 2 pi, so the stored one is signed_phi, if it is in that range."""
    if collection.endswith("MissingET") and member != "size":
        values = [only for (only,) in values]
    if member.lower() != "phi":
        return {f"{collection}.{member}": values}
    is_signed = np.all(np.abs(ak.flatten(ak.Array(values), axis=None)) <= np.float32(np.pi))
    return {f"{collection}.signed_phi": values} if is_signed else {}


@pytest.mark.parametrize("path", files_like("*.root"))
def test_the_columns_of_a_tree(cutflow, differences, path):
    file = uproot.open(path)
    kinds = ("TTree", "TNtuple", "ROOT::RNTuple")
    trees = {name.split(";")[0] for name, kind in file.classnames().items() if kind in kinds}
    assert trees
    for tree in sorted(trees):
        if file[tree].num_entries == 0:
            assert re.search(r"Events: +0", cutflow("inspect", path, "--tree", tree).stdout)
            continue
        collections, columns = collections_of(cutflow, path, tree), {}
        stored = flat_columns_of(file[tree])
        if "MET_phi" not in stored:
            collections.discard("MET")  # Without a direction it is no object, and only the column MET_pt is read.
        for name, values in stored.items():
            if name in ROUNDED_BY_UPROOT or INTERNAL.search(name):
                continue
            if re.fullmatch(r"[A-Za-z_]\w*", name) and name not in BUILT_IN:
                columns[name] = values
            collection, member = re.fullmatch(r"([^._]*)[._]?(.*)", name).groups()
            # Of an array of fixed length, only so many places are objects as its counter says.
            if f"{collection}_n" in stored and isinstance(values[0], list):
                values = [row[:count] for row, count in zip(values, stored[f"{collection}_n"], strict=True)]
            if "." in name or (collection in collections and re.fullmatch(r"[A-Za-z]\w*", member)):
                columns |= as_member(*(name.rsplit(".", 1) if "." in name else (collection, member)), values)
        assert differences(path, columns, "--tree", tree) == [], tree


def particle_columns(events, **readers):
    return {f"Particle.{name}": [[read(one) for one in event] for event in events] for name, read in readers.items()}


@pytest.mark.parametrize("path", files_like("*.lhe"))
def test_the_particles_of_an_lhe_file(cutflow, differences, path):
    events = list(pylhe.LHEFile.fromfile(path).events)[:MOST_EVENTS]
    if not events:
        assert re.search(r"Events: +0", cutflow("inspect", path).stdout)
        return
    columns = particle_columns(
        [event.particles for event in events],
        px=lambda one: one.px,
        py=lambda one: one.py,
        pz=lambda one: one.pz,
        energy=lambda one: one.e,
        mass=lambda one: one.m,
        pdg=lambda one: one.id,
        status=lambda one: one.status,
        spin=lambda one: one.spin,
        mother1=lambda one: one.mother1 - 1,
    )
    for name, theirs in {"process_id": "pid", "event_scale": "scale", "alpha_qed": "aqed", "alpha_qcd": "aqcd"}.items():
        columns[name] = [getattr(event.eventinfo, theirs) for event in events]
    for name in events[0].weights:
        columns["Weight_" + re.sub(r"\W", "_", name)] = [event.weights[name] for event in events]
    assert differences(path, columns) == []


@pytest.mark.parametrize("path", files_like("*.hepmc", "*.hepmc[23]", "*.hepmc.gz"))
def test_the_particles_of_a_hepmc_file(differences, tmp_path, path):
    if path.suffix == ".gz":
        with gzip.open(path) as packed, open(tmp_path / "events.hepmc", "wb") as plain:
            shutil.copyfileobj(packed, plain)
        path = tmp_path / "events.hepmc"
    events = []
    with pyhepmc.open(path) as file:
        for event, _ in zip(file, range(MOST_EVENTS), strict=False):
            scale = 1000 if event.momentum_unit == pyhepmc.Units.MEV else 1
            rows = [
                (*(np.array(one.momentum) / scale), one.generated_mass / scale, one.pid, one.status)
                for one in event.particles
            ]
            events.append(rows)
    # pyhepmc renumbers the particles of HepMC 2, so both sides are put in the order of their values.
    names = ("px", "py", "pz", "energy", "mass", "pdg", "status")
    objects = {f"by_{name}": {"from": "Particle", "sort": name} for name in names}
    columns = {f"by_{name}.{name}": [sorted(row[i] for row in rows) for rows in events] for i, name in enumerate(names)}
    assert differences(path, columns, "--skip-bad-events", objects=objects) == []
