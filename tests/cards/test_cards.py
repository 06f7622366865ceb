"""What cards mean, in both syntaxes and however they were saved."""

import pytest
from events import event

EVENTS = event(90, 40, met=100, leptons=[30]) + event(60, met=50) + event(met=150, leptons=[20, 15])


@pytest.fixture
def survivors(select, write):
    return lambda card: [int(row["event"]) for row in select(card, write("events.lhco", EVENTS))["values"]]


@pytest.mark.parametrize(
    ("cut", "expected"),
    [
        ("met > 100", [3]),
        ("met >= 100 GeV", [1, 3]),
        ("0.1 TeV == met", [1]),
        ("met != 100", [2, 3]),
        ("50 < met <= 100", [1]),
        ("met < 60 or met > 120", [2, 3]),
        ("count(jets) >= 1 and not count(leptons) == 0", [1]),
        ("met / 1 TeV > 0.12", [3]),
        ("met > 1 TeV / 8", [3]),
        ("invariant_mass(leptons[0], leptons[1]) >= 0", [3]),
        ("scalar_sum(jets[0], jets[1]) > 10", [1]),
        ("jets[0].pt > 50", [1, 2]),
        ("jets[1].pt < 50", [1]),
        ("jets[-1].pt > 50", [2]),
        ("jets[1].pt > 30 or met > 120", [1, 3]),
        ("not defined(jets[0].pt)", [3]),
        ("{veto: 'jets[1].pt > 30'}", [2, 3]),
        ("sum(jets.pt) + sum(leptons.pt) < 61", [2, 3]),
        ("abs(met.px) > 98 and met.px < 0", [1, 3]),
        ("-2^2 + met / 25 / 2 == -2", [1]),
        ("scalar_sum(jets, leptons) == 160", [1]),
    ],
)
def test_a_yaml_cut_means_what_it_says(survivors, write, cut, expected):
    assert survivors(write("card.yaml", f"cuts:\n  - {cut}\n")) == expected


@pytest.mark.parametrize(
    ("card", "expected"),
    [
        ("IET = CUT:100", [1, 3]),
        ("evt_iet_000 = cut:[undef,100]", [1, 2]),
        ("IET = CUT:[120,60]", [2, 3]),
        ("IET = CUT:[60,120,+1]", [1, 2]),
        ("IET = CUT:[60,120,-1]", [1, 3]),
        ("JET = PTM:50,\n   CUT:1 # a comment\n! LEP = PTM:1,\n  CUT:9\n* another", [1, 2]),
        ("JET_002 = SRC:[+000,-001], CUT:1\nJET_001 = CUT:[1,UNDEF,-1]", [1]),
        ("LEP = PTM:25, JET:1\nJET = CUT:[2,2]", [1, 3]),
        ("JET_001 = LEP:000\nJET_002 = SRC:[+000,-001], LEP:000, CUT:1", [1, 3]),
        ("LEP_001 = CUT:[0,3,+1]\nJET_002 = CMP:+001, CDR:0.4, CUT:1", [1, 2]),
        ("MHT_001 = JET:000, CUT:[UNDEF,1000]", [1, 2]),
    ],
)
def test_an_aeacus_cut_means_what_it_says(survivors, write, card, expected):
    assert survivors(write("card.dat", card)) == expected


def test_cuts_run_by_index_and_flow_groups_come_last(select, write):
    card = write(
        "card.dat", "VAR_001 = VAL:MET_000, CUT:0\nMET = CUT:0\nJET_001 = CUT:0, FLW:2\nJET = CUT:0\nLEP = CUT:0, FLW:1"
    )
    steps = select(card, write("events.lhco", EVENTS))["regions"][0]["steps"]
    assert [step["name"] for step in steps] == ["all", "JET_000", "MET_000", "VAR_001", "LEP_000", "JET_001"]


FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "legacy code page": lambda text: ("# Grüße\n" + text).encode("cp1252"),
    "CR LF": lambda text: text.replace("\n", "\r\n").encode(),
    "tabs": lambda text: text.replace("  ", "\t").encode(),
    "other case": lambda text: text.swapcase().encode(),
    "blank lines": lambda text: text.replace("\n", "\n\n").encode(),
    "a title": lambda text: ("My selection, second try\n" + text).encode(),
    "from a PDF": lambda text: text.replace("-1", "\u22121").replace(" ", "\u00a0").replace(">=", "\u2265").encode(),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "card",
    [
        "LEP = EMT:-1,\n  CUT:[0,0]\nJET = PTM:70, CUT:[0,0]\n",
        "objects:\n  jets:\n    where: eta >= -1\ncuts:\n  - sum(jets.pt) < 70\n",
    ],
    ids=["aeacus", "yaml"],
)
def test_a_card_means_the_same_however_it_was_saved(survivors, tmp_path, card, form):
    (tmp_path / "card.txt").write_bytes(FORMS[form](card))
    assert survivors(tmp_path / "card.txt") == [2, 3]


def test_the_stop_search_is_the_same_in_both_syntaxes(select, examples):
    events = examples / "samples" / "stop.lhco.gz"
    keyed, spoken = (select(examples / f"stop_search.{syntax}", events) for syntax in ("dat", "yaml"))
    assert keyed["counts"] == spoken["counts"] and keyed["values"]
    assert [row["MT2_002"] for row in keyed["values"]] == [row["mt2_w"] for row in spoken["values"]]


@pytest.mark.parametrize("name", ["dilepton.yaml", "all_hadronic.yaml"])
def test_an_example_favours_its_signal(select, examples, ttbar, name):
    def efficiency(events):
        counts = list(select(examples / name, events)["counts"].values())[-1]
        return counts[-1] / counts[0]

    assert efficiency(examples / "samples" / "stop.lhco.gz") > 20 * efficiency(ttbar)


def test_check_says_what_a_card_does(cutflow, examples):
    words = " ".join(cutflow("check", examples / "stop_search.dat").stdout.split())
    assert "JET_004 from JET_002: pT >= 50 GeV, then just the first 4" in words
    assert "MT2_002 MT2_W >= 175 GeV" in words


@pytest.mark.parametrize("word", ["MT2", "atm", "EVT_ATM_002", "mt2"])
def test_explain_knows_every_spelling(cutflow, word):
    assert "arXiv:1311.6219" in cutflow("explain", word).stdout


def test_explain_suggests_and_lists(cutflow):
    assert "Did you mean 'transverse_mass'?" in cutflow("explain", "transverse_mas", status=1).stderr
    assert "alpha_t" in cutflow("explain").stdout
