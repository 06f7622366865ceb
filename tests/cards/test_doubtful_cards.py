"""A card that cannot mean what it says is refused or gets a warning, and a sound one gets neither."""

from pathlib import Path

import pytest

CENTRAL = "objects:\n  jets: {where: abs_eta < 2.5}\n"
SCALED = (
    "parameters: {{jes: 1}}\ncuts: [count(scaled) > 1]\n"
    "objects: {{jets: {{where: pt > {}}}, scaled: {{from: jets, define: {{pt: jes * pt}}, where: pt > 30}}}}"
)
MISTAKES = [
    ("cuts: [mt(leptons[0], met) > 80, met > 1]", "in quotes"),
    ("cuts: ['leptons[0].flavour == 11']", "no PDG code"),
    ("objects: {e: {from: leptons, where: 'flavour in (11, 13)'}}", "no PDG code"),
    ("cuts: ['any(l.flavour != -13 for l in leptons)']", "no PDG code"),
    ("cuts: [\"leptons[0].flavour == 'muon'\"]", "without quotes"),
    ("objects: {dead: {from: jets, where: -1.57 < phi < -0.87}}", "signed_phi"),
    ("cuts: [met.phi < -1]", "signed_phi"),
    ("cuts: [count(leptons) == 1 or 2]", "x in (1, 2)"),
    ("cuts: [count(jets.pt > 50) > 1]", "count(j for j in jets if"),
    ("cuts: [count(j.pt > 50 for j in jets) > 1]", "count(j for j in jets if"),
    ("cuts: ['count(jets[jets.pt > 50]) > 1']", "use 'where'"),
    (
        "objects: {clean: {from: jets, where: 'delta_r(this, leptons) > 0.4'}}",
        "all(delta_r(this, b) > ... for b in leptons)",
    ),
    ("objects: {hard: {from: jets, where: jets.pt > 30}}", "write just pt"),
    ("objects: {hard: {from: jets, where: pt > 30 & abs_eta < 2}}", "Write 'and'"),
    ("cuts: ['delta_r(jets[0], met) > 1']", "delta_phi"),
    ("cuts: ['Jet_pt[0] > 50']", "jets[0].pt"),
    ("cuts: ['PT(j[0]) > 50']", "'jets'"),
    ("cuts: ['jets[0].Phi() > 0']", "signed_phi"),
    ("cuts: ['jets[0].DeltaR(jets[1]) > 1']", "delta_r(a, b)"),
    ("cuts: [nJet > 2]", "count(jets)"),
    ("cuts: ['(met > 5 ? 1 : 0) > 0']", "x if c else y"),
    ("cuts: ['jets[0] + jets[1] > 100']", ".pt"),
    ("cuts: [max(jets) > 100]", "max(jets.pt)"),
    ("cuts: [sum(jets.pt * leptons.pt) > 100]", "two lists"),
    ("cuts: [this.pt > 100]", "in a step"),
    ("cuts: [tightId]", "cutflow check CARD FILE"),
    ("objects: {good: {from: Muon}}", "cutflow check CARD FILE"),
    ("objects: {x: {from: jets, define: {energy: 3}}}", "only pt, eta"),
    ("objects: {x: {combine: {a: jets}}}", "2 to 8 members"),
    ("cuts: [count(a for a in jets for b in jets for c in jets for d in jets for e in jets) > 1]", "limit of 4"),
    ("regions: {a: {extends: b}, b: {extends: a}}", "in a circle"),
    ("regions: {a: {bins: {met: [3, 2]}}}", "edges that rise"),
    ("regions: {a: {bins: {met: [1, 2, 3]}, observed: 4}}", "each of the 2 bins"),
    ("include: card.yaml", "the one that includes it"),
    ("include: nowhere.yaml", "nowhere.yaml"),
    ("parameters: {jes: 1}\nvariations: {a: {up: {jse: 2}}}", "Did you mean 'jes'?"),
    ("parameters: {jes: 1}\ncuts: [met > 1]\nvariations: {a: {up: {jes: 2}}}", "changes nothing"),
    ("cuts: [met.eta > 1]", "no direction along the beam"),
    ("cuts: ['(muons[0] + met).mt > 1']", "mt(a, met)"),
    ("cuts: [count(muons + electrons) > 1]", "from: [electrons, muons]"),
    ("objects: {x: {from: jets, define: {a: pt / 2, b: a * 2}}}", "a second 'define'"),
    ("objects: {x: {from: jets, where: btag & 2}}", "(btag & 2) != 0"),
    ("objects: {jets: {without: muons}, muons: {without: jets}}", "a new name"),
    ("cuts: ['TMath::Abs(met) > 1']", "abs(x)"),
]
DOUBTS = [
    (
        "objects: {x: {from: jets, where: 'min(delta_r(this, m) for m in muons) > 0.4'}}",
        "all(delta_r(this, m) > 0.4 for",
    ),
    ("objects: {x: {from: jets, where: 'all(delta_r(this, j) > 0.4 for j in jets)'}}", "if j != this"),
    ("cuts: [all((a + b).mass > 12 for a in muons for b in muons)]", "if b != a"),
    ("objects: {x: {from: jets, where: count(m for m in muons if pt > 30) > 0}}", "put 'm.' before it"),
    ("objects: {z: {combine: {a: muons, b: muons}, where: a.charge > 0 and b.charge < 0}}", "'permute'"),
    ("objects: {t: {combine: {a: jets, b: jets, c: jets}, where: b.btag > 0}}", "'permute'"),
    ("objects: {t: {combine: {a: jets, b: jets, c: jets}, lowest: abs((a + b).mass - 80)}}", "'permute'"),
    ("histograms: {h: {of: jets.phi, bins: 4, range: [-3.2, 3.2]}}", "signed_phi"),
    ("objects: {leptons: {where: pt > 25}}\ncuts: [count(muons) > 0]", "do not narrow them"),
    (SCALED.format(30), "before it was scaled"),
    ("cuts: ['jets[0].phi > 0']", "signed_phi"),
    ("cuts: ['abs(jets[0].phi - met.phi) < 0.5']", "delta_phi"),
    ("cuts: ['(muons[0] + met).mass > 50']", "no pz"),
    (CENTRAL + "  forward: {from: jets, where: abs_eta > 2.5}", "can never hold in 'forward'"),
    (CENTRAL + "  forward: {from: jets, where: eta < -3}", "can never hold in 'forward'"),
    (CENTRAL + "  forward: {from: jets, abs_eta: {min: 3}}", "can never hold in 'forward'"),
    (CENTRAL + "cuts: [{veto: any(abs(j.eta) > 2.8 for j in jets)}]", "can never hold"),
    (CENTRAL + "cuts: [max(jets.abs_eta) > 3]", "can never hold"),
    ("objects: {jets: {where: -2 < eta < 2}, x: {from: jets, where: abs_eta > 2.5}}", "can never hold"),
    ("objects: {jets: {where: pt > 30}, soft: {from: jets, where: 2 * pt < 50}}", "can never hold"),
    ("objects: {jets: {where: pt > 30}, hard: {from: jets, where: pt > 20}}", "always holds"),
    ("objects: {leptons: {flavour: not_tau}, t: {from: leptons, where: flavour == tau}}", "can never hold"),
    ("objects: {two: {from: jets, keep: 2}}\ncuts: [count(two) >= 3]", "can never hold"),
    ("objects: {two: {from: jets, keep: 2}}\ncuts: ['two[2].pt > 3']", "never exists"),
    ("objects: {x: {from: jets, where: charge > 0}}", "can never hold"),
    ("cuts: [met > 100, met < 50]", "can never hold"),
    ("cuts: [count(jets) == 1.5]", "can never hold"),
    ("cuts: ['delta_phi(jets[0], met) > 4']", "can never hold"),
    ("cuts: ['jets[0].phi > -1']", "signed_phi"),
    ("cuts: ['abs(jets[0].phi) < 1']", "abs(signed_phi)"),
    ("cuts: [met > 5 and count(jets)]", "count(jets) != 0"),
    ("cuts: ['min(delta_r(jets, leptons)) > 0.4']", "for a in jets for b in leptons"),
    ("cuts: [delta_phi(jets) > 0.4]", "delta_phi(jets[0], jets[1])"),
    ("objects: {leptons: {where: isolation_pt < 5}}", "undefined for electrons and taus"),
    ("objects: {z: {from: leptons, sum: true}}", "transverse"),
    ("objects: {b: {from: jets, leading: {count: 2, by: btag}}}", "highest: {by: btag, count: 2}"),
    ("values: {mass: met}\nobjects: {x: {from: jets, where: pt > mass}}", "the object's own"),
]
SOUND = [
    SCALED.format(20),
    "objects: {x: {from: jets, where: 'count(muons) == 0 or min(delta_r(this, m) for m in muons) > 0.4'}}",
    "objects: {x: {from: jets, where: 'all(delta_r(this, j) > 0.4 for j in jets if j != this)'}}",
    "objects: {x: {from: jets, where: pt > sum(j.pt for j in jets) / 4}}",
    "objects: {z: {combine: {a: muons, b: muons}, where: a.charge == -b.charge and a.pt > 25}}",
    "cuts: ['0 < jets[0].phi < 1', 'cos(jets[0].phi - met.phi) < 0']",
    "cuts: [count(leptons) == 2, delta_r(leptons) > 0.4]",
    "objects: {leptons: {where: flavour != muon or isolation_pt < 5}}",
    "objects: {jets: {where: pt > 30}}\ncuts: ['jets[3].pt > 20']",
    "cuts: [met > 100]\nregions: {a: [met > 50], b: {bins: {met: [100, 200, .inf], count(jets): [0, 2, .inf]}}}",
    "objects: {jets: {where: pt > 30}, low: {from: jets, define: {pt: pt / 2}, where: pt < 20}}",
    "objects: {x: {from: jets, where: btag < 0}}",
    "objects: {tracks: {from: muons}, x: {from: jets, where: [tracks > 2, 'all(t.pt < pt for t in tracks)']}}",
]


@pytest.mark.parametrize(("card", "advice"), MISTAKES)
def test_a_mistake_is_refused_with_the_spelling_that_works(cutflow, write, card, advice):
    error = cutflow("check", write("card.yaml", card + "\n"), status=1).stderr
    assert "card.yaml:" in error and advice in error


@pytest.mark.parametrize(("card", "advice"), DOUBTS)
def test_a_doubtful_form_gets_a_warning(cutflow, write, card, advice):
    assert advice in cutflow("check", write("card.yaml", card + "\n")).stderr


@pytest.mark.parametrize("card", SOUND)
def test_a_sound_card_gets_none(cutflow, write, card):
    assert cutflow("check", write("card.yaml", card + "\n")).stderr == ""


def warnings_of(cutflow, card, *events):
    lines = cutflow("check", card, *events).stderr.splitlines()
    return [line for line in lines if "can never" in line or "always" in line or "Did you" in line]


def test_no_card_of_ours_gets_one(cutflow, examples, data):
    not_cards = {"flat_hzz.yaml", "samples.yaml"}
    cards = [*examples.glob("*.yaml"), *examples.glob("*.dat"), *Path(__file__).parents[1].rglob("*.dat")]
    assert len(cards) > 20
    assert [line for card in cards if card.name not in not_cards for line in warnings_of(cutflow, card)] == []
    assert warnings_of(cutflow, data / "analyses/top_weights/card.yaml", data / "root/nano_like_tt.root") == []


def test_the_papers_card_gets_none(cutflow, shared):
    assert warnings_of(cutflow, shared / "data" / "cards" / "paper_card_a.dat") == []
