"""The words that tables and `cutflow check` have for cuts and definitions."""

import pytest
from events import event

CARD = """parameters: {k: 2, least: 150}
objects:
  odd: {from: jets, where: pt > 50 or not abs_eta < 1}
values:
  ht: sum(jets.pt)
  seen: {missing_momentum: {}}
  mt_w: mt(leptons[0], met)
  mt2_ll: mt2(leptons[0], leptons[1], met)
  mt2_w: {mt2: {leptons: leptons, jets: jets, met: met, mode: w}}
"""
LABELS = {
    "met > least or ht > 300": "met > 150 GeV or ht > 300 GeV",
    "not met > 900": "not (met > 900 GeV)",
    "50 < met < 90 or count(jets) >= 2 and jets[0].pt > 1 TeV": (
        "(50 < met < 90 GeV) or (N(jets) >= 2 and pT(jets[0]) > 1000 GeV)"
    ),
    "(met < 10 or met > 20) and ht > met": "(met < 10 GeV or met > 20 GeV) and ht > met",
    "5 < met < 3 or ht > 1": "(met > 5 GeV and met < 3 GeV) or ht > 1 GeV",
    "any(j.pt > 100 for j in jets) or met > 300": "(any of jets: pT > 100 GeV) or met > 300 GeV",
    "(met if count(jets) > 1 else ht) > 3": "(met if count(jets) > 1 else ht) > 3 GeV",
    "k * met + 0.5 * ht > 100": "2 * met + 0.5 * ht > 100 GeV",
    "0.001 * met > 1": "0.001 * met > 1",
    "met / 125 > 1": "met / 125 > 1",
    "met * ht > 1": "met * ht > 1",
    "mt(leptons[0], met) > 40": "mT(leptons[0], met) > 40 GeV",
    "mt2(leptons[0], leptons[1], met) > 40": "MT2(leptons[0], leptons[1], met) > 40 GeV",
    "count(odd) >= 2": "At least 2 odd: pT > 50 GeV or not (|eta| < 1)",
}


@pytest.mark.parametrize("cut", LABELS)
def test_a_label_keeps_its_units_and_its_brackets(select, write, cut):
    sample = select(write("card.yaml", f"{CARD}cuts: ['{cut}']"), write("events.lhco", event(30)))
    assert sample["regions"][0]["steps"][1]["label"] == LABELS[cut]


def test_check_says_what_a_statistic_is_made_of(cutflow, write):
    told = " ".join(cutflow("check", write("card.yaml", CARD)).stdout.split())
    assert "seen missing momentum of all visible objects" in told
    assert "mt_w mT of leptons[0], with the missing momentum met" in told
    assert "mt2_ll MT2 of leptons[0] and leptons[1], with the missing momentum met" in told
    assert "mt2_w MT2_W of leptons and jets, with the missing momentum met, mode = w" in told


@pytest.mark.parametrize(("threshold", "gev"), [("2.01 TeV", 2010), ("1.005 TeV", 1005), ("4.1 MeV", 0.0041)])
def test_a_threshold_with_a_unit_is_the_very_number_in_gev(select, write, threshold, gev):
    card = write("card.yaml", f"cuts: [met <= {threshold}, met >= {threshold}]")
    sample = select(card, write("events.lhco", event(30, met=gev)))
    assert sample["counts"]["main"] == [1, 1, 1]
    assert sample["regions"][0]["steps"][1]["label"] == f"met <= {gev} GeV"
