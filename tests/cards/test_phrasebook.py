"""Each row of the phrasebook of docs/cookbook.md, against plain loops over the same events."""

import re
from itertools import combinations, product

import pytest
from cookbook import PAGE, PHRASES, READING, assert_column, delta_phi, delta_r, ht, mass, mt, total, z_pairs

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


def test_every_row_of_the_phrasebook_is_tested():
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
