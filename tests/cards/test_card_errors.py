"""A mistake in a card is an error with its place and cause, and never a different selection."""

import pytest

AEACUS = [
    ("JET = PMT:30", "1:7", "Did you mean 'PTM'?"),
    ("JTE = PTM:30", "1:1", "Did you mean 'JET'?"),
    ("JET = PTM:30\nJET_000 = CUT:2", "2:1", "defined already, on line 1"),
    ("JET = PTM:30, PTM:40", "1:15", "twice"),
    ("JET_001 = SRC:+002\nJET_002 = PTM:5", "1:15", "not yet defined"),
    ("JET_001 = SET:[LDE,2]", "1:16", "Did you mean 'LED'?"),
    ("MHT_001 = JET:007", "1:15", "JET_007 is not defined"),
    ("VAR_001 = VAL:{ SRQT($1), MET_000 }", "1:17", "SRQT"),
    ("VAR_001 = VAL:{ $2, MET_000 }", "1:17", "$2"),
    ("VAR_001 = VAL:PTM_001", "1:15", "OUT:PTM_001"),
    ("MET = CUT:[1,2,3]", "1:16", "mode is -1, 0 or +1"),
    ("MET = CUT:[100", "1:", "]"),
    ("MET = CUT:100,5", "1:15", ""),
    ("MT2_001 = JET:000, LEP:000, MOD:MTX", "1:33", "MTW"),
    ("CHN_001 = ESC:+004", "1:15", "ESC_004 is not defined"),
    ("# nothing", "1:1", "no statement"),
]
RECAST = "leptons: {separation: {delta_r: {min: 0.4}, compare_with: jets}, rejects_become_jets: true}"
YAML = [
    ("cuts: [mte > 100]", "1:8", "Did you mean 'met'?"),
    ("cut: [met > 100]", "1:1", "Did you mean 'cuts'?"),
    ("cuts: [met]", "1:8", "no condition"),
    ("cuts: [jets > 2]", "1:8", "count(jets)"),
    ("cuts: [njets > 2]", "1:8", "count(jets)"),
    ("cuts: [mt(leptons) > 2]", "1:8", "mt needs 'met'"),
    ("cuts:\n  - delta_phi(jets, met) > 2", "2:21", "met_delta_phi"),
    ("cuts:\n  - ! met > 100", "2:5", "write 'not'"),
    ("cuts:\n  - met > 100\n    - count(jets) > 2", "3:5", "Line up the dashes"),
    ("cuts: [pt > 20]", "1:8", "jets[0].pt"),
    ("cuts: [jets.pt > 20]", "1:", "which object"),
    ("cuts: [100 < met < 50]", "1:", "no value meets both ends"),
    ("cuts:\n  - jets[0].ptt > 20", "2:", "Did you mean 'pt'?"),
    ("cuts: [met > 1]\ncuts: [met > 2]", "2:1", "cuts"),
    ("objects:\n  bjets: {where: btag > 0}", "2:3", "from: jets"),
    ("objects:\n  jets: {pt: 30}", "2:14", "which end"),
    ("values:\n  a: b + 1\n  b: a + 1", "3:6", "made from this very definition"),
    ("values:\n  m: mt2(mode=ww, jets=jets, leptons=leptons, met=met)", "2:15", "not among the choices"),
    ("histograms:\n  met: {edges: [3, 2]}", "2:3", "edges that rise"),
    ("cuts: [met > 7 GeV^1/2]", "1:16", "a unit takes no power"),
    ("cuts: [met > 10^5 MeV]", "1:14", "the one number before it"),
    ("cuts: [met > 1/2 TeV]", "1:14", "the one number before it"),
    ("cuts:[met > 300]\nregions:\n  a: [met > 1]", "", "not valid YAML"),
    ("cuts:\n  - met > 100\n    -met < 300", "3:5", "Line up the dashes"),
    ("cuts: [count() > 1]", "1:8", "count"),
    ("cuts: [mass(jets) > 1]", "1:8", "Did you mean 'invariant_mass'?"),
    ("cuts: [ht > 1]", "1:8", "Did you mean scalar_sum(...)?"),
    ("objects:\n  jets: {where: [pt > 30, eta]}", "2:27", "needs a condition"),
    ("objects:\n  jets: {where: pt > 30, abs_eta < 2.5}", "2:26", "several in brackets"),
    ("objects:\n  jets: [keep: 2, keep: 4]", "2:19", "given twice"),
    ("objects:\n  jets: {leading: pt}", "2:19", "fixed number"),
    ("objects:\n  jets: {leading: {count: 2, by: 3}}", "2:34", "must be a quantity"),
    ("objects:\n  jets: {kt_jets: {power: 0.5, radius: 1}}", "2:27", "whole number from -1 to 1"),
    ("objects:\n  jets: {kt_jets: {power: -1}}", "2:10", "give a radius"),
    (f"objects:\n  {RECAST}\n  jets: {{where: pt > 0}}", "3:3", "made from this very definition"),
    (f"objects:\n  jets: {{where: pt > 0}}\n  {RECAST}", "3:", "made from this very definition"),
    ("format_version: 2\ncuts: [met > 1]", "1:", "version"),
]


@pytest.mark.parametrize(
    ("name", "text", "place", "cause"), [("c.dat", *case) for case in AEACUS] + [("c.yaml", *case) for case in YAML]
)
def test_a_mistake_is_named(cutflow, write, name, text, place, cause):
    error = cutflow("check", write(name, text + "\n"), status=1).stderr
    assert f"{name}:{place}" in error and cause in error


def test_all_errors_come_at_once_each_with_a_caret(cutflow, write):
    lines = cutflow("check", write("c.dat", "JET = PMT:30\nLEP = CUT:1\nMET = CTU:5\n"), status=1).stderr.splitlines()
    assert "2 errors" in lines[0]
    assert lines[2:4] == ["    JET = PMT:30", "          ^~~"]
    assert lines[5:7] == ["    MET = CTU:5", "          ^~~"]


@pytest.mark.parametrize(
    ("name", "text", "warning"),
    [
        ("c.yaml", "cuts:\n  - mt2(mode=w, leptons=leptons, jets=jets) > 175", "2:5: mt2 is not given 'met'"),
        ("c.yaml", "cuts: [invariant_mass() > 1]", "1:8: invariant_mass is given no objects"),
        ("c.yaml", "objects:\n  none: {from: []}", "2:10: this names no list"),
        ("c.dat", "JET_001 = CUT:2, ANY:0", "1:18: ANY is left over"),
        ("c.dat", "JET = PTM:30,\n* at least six\n  CUT:6", "3:3: this is indented, so it belongs to the '*' comment"),
        ("c.dat", "MET = CUT:5\n!LEP = CUT:1\n JET = CUT:6", "3:2: this is indented, so it belongs to the '!' comment"),
        ("c.dat", "ESC_001 = KEY:MET_000, CUT:5", "1:1: no channel names this"),
    ],
)
def test_a_likely_slip_is_a_warning(cutflow, write, name, text, warning):
    assert f"{name}:{warning}" in cutflow("check", write(name, text)).stderr
