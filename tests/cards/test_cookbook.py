"""The recipes and the phrasebook of docs/cookbook.md, each against plain loops over the same events."""

import json
import math
import random
import re
from itertools import combinations, permutations, product
from pathlib import Path
from types import SimpleNamespace as Record

import awkward as ak
import numpy as np
import pytest
import uproot

PAGE = (Path(__file__).resolve().parents[2] / "docs" / "cookbook.md").read_text()
SECTIONS = dict(re.findall(r"^## (.*?)\n(.*?)(?=^## |\Z)", PAGE, re.MULTILINE | re.DOTALL))
PHRASES = sorted(set(re.findall(r"^\| `.*` \| `(\w+)` \| `(.*)` \|$", SECTIONS.pop("Phrasebook"), re.MULTILINE)))
WHOLE = "A whole NanoAOD analysis"
READING = ["--btag", "Jet_btagDeepFlavB:0.5", "--collection", "met=PuppiMET"]
MOMENTUM = ["pt", "eta", "phi", "mass"]
COLUMNS = {
    "Electron": [*MOMENTUM, "charge", "cutBased"],
    "Muon": [*MOMENTUM, "charge", "looseId", "tightId", "pfRelIso04_all", "genPartIdx"],
    "Jet": [*MOMENTUM, "btagDeepFlavB", "genJetIdx"],
    "GenJet": MOMENTUM,
    "GenPart": [*MOMENTUM, "pdgId", "genPartIdxMother"],
    "TrigObj": ["pt", "eta", "phi", "id", "filterBits"],
}
FLAGS = ["HLT_IsoMu24", "HLT_Ele32_WPTight_Gsf", "Flag_goodVertices", "Flag_BadPFMuonFilter"]


def block(title, language="yaml"):
    (text,) = re.findall(rf"^```{language}\n(.*?)^```$", SECTIONS[title], re.MULTILINE | re.DOTALL)
    return text


def draw_event(draw):
    """Rich in leptons, many of them near a jet or a trigger object, so that every cut has work to do."""

    def some(most, near=(), spread=0.0, **columns):
        things = []
        for _ in range(draw.randint(0, most)):
            eta, phi = draw.uniform(-2.7, 2.7), draw.uniform(-math.pi, math.pi)
            if near and draw.random() < 0.4:
                other = draw.choice(near)
                eta, phi = draw.gauss(other["eta"], spread), math.remainder(draw.gauss(other["phi"], spread), math.tau)
            thing = {"pt": 5 + draw.expovariate(1 / 50), "eta": eta, "phi": phi, "mass": 0.0}
            things.append(thing | {name: draw.choice(values) for name, values in columns.items()})
        return things

    mostly = [True, True, True, False]
    jets = [jet | {"btagDeepFlavB": draw.random() ** 3} for jet in some(12, mass=[4.0, 9.0], genJetIdx=range(-1, 6))]
    identity = {"looseId": mostly, "tightId": mostly, "pfRelIso04_all": [0.0, 0.05, 0.1, 0.2, 0.3]}
    muons = some(3, jets, 0.2, charge=[-1, 1], genPartIdx=range(-1, 4), **identity)
    return {
        "Jet": jets,
        "Muon": muons,
        "Electron": some(3, jets, 0.2, charge=[-1, 1], cutBased=[0, 1, 3, 4, 4]),
        "GenJet": some(8),
        "GenPart": some(8, pdgId=[13, 24, -24, 5], genPartIdxMother=range(-1, 4)),
        "TrigObj": some(6, muons, 0.05, id=[11, 13, 13], filterBits=range(32)),
        "PuppiMET_pt": draw.expovariate(1 / 70),
        "PuppiMET_phi": draw.uniform(-math.pi, math.pi),
        "genWeight": draw.choice([2.0, 3.0, 3.0, -1.0]),
        "PSWeight": [draw.uniform(0.7, 1.3) for _ in range(4)],
    } | {name: draw.random() < 0.8 for name in FLAGS}


def write_events(path, count, without=()):
    draw = random.Random(count)
    table = ak.Array([draw_event(draw) for _ in range(count)])
    branches = {name: table[name] for name in table.fields if name not in without}
    path.parent.mkdir(exist_ok=True)
    with uproot.recreate(path) as file:
        file.mktree("Events", {name: ak.type(values).content for name, values in branches.items()}).extend(branches)
    return path


def hardest_first(things):
    return sorted(things, key=lambda x: (-x.pt, abs(x.eta)))


def read_events(path):
    names = [f"{kind}_{column}" for kind, columns in COLUMNS.items() for column in columns]
    singles = [*FLAGS, "PuppiMET_pt", "PuppiMET_phi", "genWeight", "PSWeight"]
    with uproot.open(path) as file:
        rows = file["Events"].arrays(filter_name=names + singles).tolist()
    events = [Record(**{name: row.get(name) for name in singles}) for row in rows]
    for e, row in zip(events, rows, strict=True):
        for kind, columns in COLUMNS.items():
            stored = enumerate(zip(*(row[f"{kind}_{column}"] for column in columns), strict=True))
            setattr(e, kind, [Record(kind=kind, place=i, **dict(zip(columns, x, strict=True))) for i, x in stored])
        e.jets, e.muons, e.electrons = map(hardest_first, (e.Jet, e.Muon, e.Electron))
        e.light = hardest_first(e.electrons + e.muons)
        e.met = Record(pt=e.PuppiMET_pt, phi=e.PuppiMET_phi)
    return events


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    path = write_events(tmp_path_factory.mktemp("cookbook") / "ttbar" / "events.root", 2000)
    return path, read_events(path)


@pytest.fixture(scope="module")
def real(shared):
    path = shared / "data" / "root" / "nanoaod_tt_v15.root"
    return path, read_events(path)


def total(*things):
    px, py = sum(x.pt * math.cos(x.phi) for x in things), sum(x.pt * math.sin(x.phi) for x in things)
    pz = sum(x.pt * math.sinh(x.eta) for x in things)
    energy = sum(math.hypot(x.pt * math.cosh(x.eta), max(x.mass, 0)) for x in things)
    return Record(px=px, py=py, pt=math.hypot(px, py), mass=math.sqrt(max(energy**2 - px**2 - py**2 - pz**2, 0)))


def mass(*things):
    return total(*things).mass


def delta_phi(a, b):
    return abs(math.remainder(a.phi - b.phi, math.tau))


def delta_r(a, b):
    return math.hypot(a.eta - b.eta, delta_phi(a, b))


def mt(a, b):
    return math.sqrt(2 * a.pt * b.pt * (1 - math.cos(a.phi - b.phi)))


def ht(things):
    return sum(x.pt for x in things)


def at(things, index):
    return things[index] if 0 <= index < len(things) else None


# A recipe yields whether the event passes each cut in turn, and then its values. It is not resumed after a failure.


def tight_and_loose(e):
    electrons = [x for x in e.electrons if x.pt > 10 and abs(x.eta) < 2.5 and x.cutBased >= 1]
    muons = [x for x in e.muons if x.pt > 10 and abs(x.eta) < 2.4 and x.looseId and x.pfRelIso04_all < 0.25]
    tight = [x for x in electrons if x.pt > 30 and x.cutBased >= 4]
    tight += [x for x in muons if x.pt > 30 and x.tightId and x.pfRelIso04_all < 0.15]
    yield len(tight) == 1
    yield len(electrons + muons) == 1
    yield mt(tight[0], e.met) > 40
    yield {"mt_w": mt(tight[0], e.met)}


def overlap_removal(e):
    jets = [j for j in e.jets if j.pt > 25 and not any(x.pt > 10 and delta_r(j, x) <= 0.2 for x in e.electrons)]
    leptons = [x for x in e.light if x.pt > 10 and all(delta_r(x, j) > min(0.4, 0.04 + 10 / x.pt) for j in jets)]
    yield len(leptons) >= 1
    yield len(jets) >= 2
    yield {"ht": ht(jets), "lepton_pt": ht(leptons)}


def z_pairs(leptons):
    return [(a, b) for a, b in combinations(leptons, 2) if a.kind == b.kind and a.charge == -b.charge]


def off_z(pair):
    return abs(mass(*pair) - 91.2)


def z_and_third_lepton(e):
    light = [x for x in e.light if x.pt > 10]
    yield len(light) >= 3
    pairs = z_pairs(light)
    yield len(pairs) >= 1
    yield all(mass(*pair) >= 12 for pair in pairs)
    z = min(pairs, key=off_z)
    yield off_z(z) < 15
    third = next(x for x in light if x not in z)
    yield third.pt > 20
    yield {"m_z": mass(*z), "mt_w": mt(third, e.met), "m_3l": mass(*z, third)}


def two_z(e):
    light = [x for x in e.light if x.pt > 7]
    yield len(light) >= 4
    apart = [(p, q) for p, q in permutations(z_pairs(light), 2) if not any(x in q for x in p)]
    good = [(p, q) for p, q in apart if 40 < mass(*p) < 120 and 12 < mass(*q) < 120 and off_z(p) < off_z(q)]
    yield len(good) > 0
    p, q = min(good, key=lambda both: (off_z(both[0]), -ht(both[1])))
    yield {"m_4l": mass(*p, *q), "m_z1": mass(*p), "m_z2": mass(*q)}


def top_candidate(e):
    def chi2(triple):
        return ((mass(*triple[1:]) - 80.4) / 10) ** 2 + ((mass(*triple) - 172.5) / 15) ** 2

    jets = [j for j in e.jets if j.pt > 30 and abs(j.eta) < 2.4]
    tagged, untagged = [j for j in jets if j.btagDeepFlavB >= 0.5], [j for j in jets if j.btagDeepFlavB < 0.5]
    yield len(tagged) >= 1
    yield len(untagged) >= 2
    top = min(((b, *w) for b in tagged for w in combinations(untagged, 2)), key=chi2)
    yield chi2(top) < 20
    other = next((b.pt for b in tagged if b is not top[0]), None)
    yield {"m_top": mass(*top), "m_w": mass(*top[1:]), "other_b_pt": other}


def triggers(e):
    yield e.HLT_IsoMu24
    muons = [x for x in e.muons if x.pt > 26 and x.tightId]
    yield len(muons) >= 1
    matched = [x for x in muons for t in e.TrigObj if t.id == 13 and t.filterBits & 8 and delta_r(x, t) < 0.1]
    yield len(matched) >= 1
    yield {"muon_pt": matched[0].pt}


def generator_matching(e):
    matched = [j for j in e.jets if at(e.GenJet, j.genJetIdx)]
    yield len(matched) >= 1
    particles = [at(e.GenPart, x.genPartIdx) for x in e.muons]
    mothers = [at(e.GenPart, x.genPartIdxMother) for x in particles if x]
    yield {
        "muons_from_w": sum(abs(x.pdgId) == 24 for x in mothers if x),
        "pileup_jets": len(e.jets) - len(matched),
        "response": matched[0].pt / e.GenJet[matched[0].genJetIdx].pt,
    }


def top_pairs(e, jes=1.0):
    yield e.Flag_goodVertices and e.Flag_BadPFMuonFilter
    light = [x for x in e.electrons if x.pt > 35 and abs(x.eta) < 2.5 and x.cutBased >= 4]
    light += [x for x in e.muons if x.pt > 30 and abs(x.eta) < 2.4 and x.tightId and x.pfRelIso04_all < 0.15]
    yield len(light) == 1
    (lepton,) = light
    yield e.HLT_IsoMu24 if lepton.kind == "Muon" else e.HLT_Ele32_WPTight_Gsf
    yield True  # The weight step rejects nothing.
    hadronic = [j for j in e.jets if delta_r(j, lepton) > 0.4]
    jets = [j for j in hadronic if jes * j.pt > 30 and abs(j.eta) < 2.4]
    yield len(jets) >= 4
    px = e.met.pt * math.cos(e.met.phi) + (1 - jes) * total(*hadronic).px
    py = e.met.pt * math.sin(e.met.phi) + (1 - jes) * total(*hadronic).py
    mt_w = mt(lepton, Record(pt=math.hypot(px, py), phi=math.atan2(py, px)))
    yield mt_w > 40
    yield {"mt_w": mt_w, "ht": jes * ht(jets)}
    yield lepton, jets


RECIPES = {
    "Tight and loose leptons": tight_and_loose,
    "Overlap removal with a sliding cone": overlap_removal,
    "A Z candidate and the third lepton": z_and_third_lepton,
    "Two Z candidates": two_z,
    "A top candidate": top_candidate,
    "Triggers": triggers,
    "Generator matching": generator_matching,
    WHOLE: top_pairs,
}


def follow(steps):
    """The number of cuts that an event passes, and its values if it passes all."""
    for passed, step in enumerate(steps):
        if isinstance(step, dict):
            return passed, step
        if not step:
            return passed, None


def assert_column(sample, name, expected):
    found = [float(row[name] or "nan") for row in sample["values"]]
    np.testing.assert_allclose(found, np.array(expected, dtype=float), rtol=1e-6, equal_nan=True, err_msg=name)


def compare(sample, recipe, events):
    outcomes = [follow(recipe(e)) for e in events]
    counts = sample["counts"]["main"]
    assert counts == [sum(passed >= step for passed, _ in outcomes) for step in range(len(counts))]
    survivors = [values for _, values in outcomes if values]
    assert len(survivors) == counts[-1]
    for name in survivors[0] if survivors else ():
        assert_column(sample, name, [values[name] for values in survivors])
    return counts


@pytest.mark.parametrize("title", SECTIONS)
def test_a_recipe_gives_what_plain_loops_give(select, write, drawn, title):
    path, events = drawn
    counts = compare(select(write("card.yaml", block(title)), path, *READING), RECIPES[title], events)
    assert counts[-1] >= 20
    assert len(set(counts)) == len(counts) - block(title).count("- weight:"), "a cut drops no event"


@pytest.mark.parametrize("title", SECTIONS)
def test_a_recipe_works_on_a_file_from_cms(select, write, real, title):
    path, events = real
    compare(select(write("card.yaml", block(title)), path, *READING), RECIPES[title], events)


@pytest.mark.parametrize("title", [title for title in SECTIONS if not block(title).startswith("# reads:")])
def test_a_recipe_without_names_from_a_file_runs_on_lhco_with_no_warning(cutflow, write, ttbar, title):
    assert "warning" not in cutflow("run", write("card.yaml", block(title)), ttbar).stderr


def top_pair_regions(events, jes=1.0, shift=0, isr=None):
    """The weight and the jets of each event, by region."""
    regions = {"control": [], "signal_1": [], "signal_2": []}
    for e in events:
        steps = top_pairs(e, jes)
        if values := follow(steps)[1]:
            lepton, jets = next(steps)
            factor = [[0.96, 0.98], [0.92, 0.95]][abs(lepton.eta) >= 1.5][lepton.pt >= 50] + 0.01 * shift
            weight = (e.genWeight or 1) * factor * (1 if isr is None else e.PSWeight[isr])
            tagged = any(j.btagDeepFlavB > 0.3 for j in jets)
            regions["control" if not tagged else "signal_1" if values["ht"] < 400 else "signal_2"].append(
                (weight, jets)
            )
    return regions


def test_the_whole_analysis_gives_the_yields_variations_and_histograms_of_plain_loops(cutflow, write, drawn):
    path, events = drawn
    folder = path.parent.parent
    data = read_events(write_events(folder / "data" / "events.root", 700, without=["genWeight", "PSWeight"]))
    (folder / "samples.yaml").write_text(block(WHOLE, "yml"))
    options = ["--samples", folder / "samples.yaml", "--lumi", "59.8/fb", "--format", "json"]
    samples = json.loads(cutflow("run", write("card.yaml", block(WHOLE)), *options).stdout)["samples"]
    simulated, observed = ({region["name"]: region for region in sample["regions"]} for sample in samples)

    for name, passed in top_pair_regions(data).items():
        assert observed[name]["steps"][-1]["sum_w"] == len(passed) > 0
    for name, passed in top_pair_regions(events).items():
        share = sum(weight for weight, _ in passed) / sum(e.genWeight for e in events)
        assert simulated[name]["steps"][-1]["yield"]["value"] == pytest.approx(365 * 59800 * share)
        fills = [(ht(jets), w) for w, jets in passed], [(j.pt, w) for w, jets in passed for j in jets]
        for histogram, filled, width in zip(simulated[name]["histograms"], fills, (100, 30), strict=True):
            expected = [sum(w for x, w in filled if x // width == i) for i in range(10)]
            assert [each["sum_w"] for each in histogram["bins"]] == pytest.approx(expected)
    changes = {"jes": ("jes", 1.03, 0.97), "lepton": ("shift", 1, -1), "isr": ("isr", 0, 2)}
    for source, (setting, up, down) in changes.items():
        for variation, value in ((f"{source}_up", up), (f"{source}_down", down)):
            for name, passed in top_pair_regions(events, **{setting: value}).items():
                found = simulated[name]["steps"][-1]["variations"][variation]["sum_w"]
                assert found == pytest.approx(sum(weight for weight, _ in passed)), (variation, name)


# What each cell of the phrasebook means. Asking for an object that the event lacks makes it undefined.
MEANINGS = {
    "values": {
        "count(j for j in jets if j.pt > 30)": lambda e: sum(j.pt > 30 for j in e.jets),
        "sum(j.pt for j in jets if j.abs_eta < 2.4)": lambda e: ht(j for j in e.jets if abs(j.eta) < 2.4),
        "max(jets.btagDeepFlavB)": lambda e: max((j.btagDeepFlavB for j in e.jets), default=None),
        "default(jets[3].pt, 0)": lambda e: ht(e.jets[3:4]),
        "muons[0].pt if count(muons) > 0 else -1": lambda e: e.muons[0].pt if e.muons else -1,
        "(jets[0] + jets[1]).mass": lambda e: mass(e.jets[0], e.jets[1]),
        "delta_r(jets[0], jets[1])": lambda e: delta_r(e.jets[0], e.jets[1]),
        "jets[0].signed_phi": lambda e: e.jets[0].phi,
        "count(jets)": lambda e: len(e.jets),
        "sum(jets.pt)": lambda e: ht(e.jets),
        "GenJet[jets[0].genJetIdx].pt": lambda e: e.GenJet[i].pt if (i := e.jets[0].genJetIdx) >= 0 else None,
        "mt(muons[0], met)": lambda e: mt(e.muons[0], e.met),
    },
    "objects": {
        "{from: jets, keep: 2}": lambda e: e.jets[:2],
        "{from: jets, highest: btagDeepFlavB}": lambda e: (
            [max(e.jets, key=lambda j: j.btagDeepFlavB)] if e.jets else []
        ),
        "{from: jets, where: pt > 30}": lambda e: [j for j in e.jets if j.pt > 30],
        "{from: jets, where: [pt > 30, abs_eta < 2.4]}": lambda e: [
            j for j in e.jets if j.pt > 30 and abs(j.eta) < 2.4
        ],
        "{from: muons, where: charge > 0}": lambda e: [x for x in e.muons if x.charge > 0],
        "{from: [electrons, muons]}": lambda e: e.light,
        "{combine: {a: muons, b: muons}}": lambda e: candidates(combinations(e.muons, 2)),
        "{combine: {a: muons, b: muons}, where: charge == 0}": lambda e: candidates(z_pairs(e.muons)),
        "{combine: {e: electrons, m: muons}}": lambda e: candidates(product(e.electrons, e.muons)),
        '{from: jets, where: "all(delta_r(this, m) > 0.4 for m in muons)"}': lambda e: [
            j for j in e.jets if all(delta_r(j, x) > 0.4 for x in e.muons)
        ],
        "{from: jets, sort: -btagDeepFlavB}": lambda e: sorted(e.jets, key=lambda j: -j.btagDeepFlavB),
        '{from: jets, lowest: "delta_r(this, muons[0])"}': lambda e: (
            sorted(e.jets, key=lambda j: delta_r(j, e.muons[0]))[:1] if e.muons else []
        ),
    },
    # The factor on the event's weight, which is 0 where the event is dropped.
    "cuts": {
        "jets[0].pt > 100 and count(jets) >= 4": lambda e: len(e.jets) >= 4 and e.jets[0].pt > 100,
        "{cut: any(muons.pt > 25), name: muon}": lambda e: any(x.pt > 25 for x in e.muons),
        '{weight: "PSWeight[0]", name: isr}': lambda e: e.PSWeight[0],
        "count(jets) >= 4": lambda e: len(e.jets) >= 4,
        "jets[0].pt > 100": lambda e: any(j.pt > 100 for j in e.jets),
        "{veto: met < 50}": lambda e: e.met.pt >= 50,
        "50 <= met <= 100": lambda e: 50 <= e.met.pt <= 100,
        '{veto: "delta_phi(jets[0], met) < 0.5"}': lambda e: not e.jets or delta_phi(e.jets[0], e.met) >= 0.5,
        "met > (30 if count(muons) > 0 else 80)": lambda e: e.met.pt > (30 if e.muons else 80),
    },
    # The bins that the event fills.
    "histograms": {
        "{of: jets.pt, bins: 10, range: [0, 300]}": lambda e: [j.pt // 30 for j in e.jets],
        "{of: met, bins: 10, range: [0, 300]}": lambda e: [e.met.pt // 30],
    },
    "regions": {
        "{bins: {met: [-.inf, 50, 100, 200, .inf]}}": lambda e: sum(e.met.pt >= edge for edge in (50, 100, 200)),
    },
}


def candidates(groups):
    return sorted((total(*group) for group in groups), key=lambda x: -x.pt)


def or_undefined(meaning, e):
    try:
        return meaning(e)
    except IndexError:
        return None


def test_every_recipe_and_every_row_of_the_phrasebook_is_tested():
    assert list(SECTIONS) == list(RECIPES)
    assert sorted((section, cell) for section, cells in MEANINGS.items() for cell in cells) == PHRASES
    rows = re.findall(r"^\| `.*", PAGE, re.MULTILINE)
    assert [row for row in rows if not any(row.endswith(f"`{a}` | `{b}` |") for a, b in PHRASES)] == []


@pytest.mark.parametrize(("section", "cell"), PHRASES)
def test_a_phrase_means_what_plain_loops_mean(select, write, drawn, section, cell):
    path, events = drawn
    card = f"{section}:\n  {'-' if section == 'cuts' else 'x:'} {cell}\n"
    if section == "objects":
        card += 'values: {size: count(x), ht: sum(x.pt), first: "x[0].pt"}\n'
    sample = select(write("card.yaml", card), path, *READING)
    main, *regions = sample["regions"]
    expected = [or_undefined(MEANINGS[section][cell], e) for e in events]
    if section == "values":
        assert_column(sample, "x", expected)
    elif section == "objects":
        assert_column(sample, "size", [len(things) for things in expected])
        assert_column(sample, "ht", [ht(things) for things in expected])
        assert_column(sample, "first", [things[0].pt if things else None for things in expected])
    elif section == "cuts":
        weights = [e.genWeight * factor for e, factor in zip(events, expected, strict=True) if factor]
        assert (main["steps"][-1]["events"], main["steps"][-1]["sum_w"]) == pytest.approx((len(weights), sum(weights)))
    elif section == "histograms":
        found = [each["events"] for each in main["histograms"][0]["bins"]]
        assert found == [sum(bins.count(i) for bins in expected) for i in range(10)]
    else:
        assert [region["steps"][-1]["events"] for region in regions] == [expected.count(i) for i in range(4)]
