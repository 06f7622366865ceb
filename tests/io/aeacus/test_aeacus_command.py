"""`cutflow aeacus`: the folders, names and cross sections of aeacus.pl."""

import gzip
from pathlib import Path

import pytest
from events import banner, event, read_cut

CARD = "IET = CUT:50\n"


def sample(*mets, pb=None, generated=None):
    return ("" if pb is None else banner(pb, generated or len(mets))) + "".join(event(30, met=met) for met in mets)


@pytest.fixture
def aeacus(cutflow, write, tmp_path):
    def run(*arguments, card=CARD, status=0):
        write("Cards/cut_card.dat", card)
        return cutflow("aeacus", *arguments, status=status, cwd=tmp_path)

    return run


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def cross_sections(path):
    return [float(row["XPB"]) for row in read_cut(path)[0].values()]


def test_only_an_indexed_file_replaces_its_result(aeacus, write, tmp_path):
    write("Events/plain.lhco", sample(60, pb=1))
    write("Events/indexed_007.lhco", sample(60, pb=1))
    write("Events/indexed.lhco", "outranked by the indexed file")
    write("Events/tag_1_uncleaned_events.lhco", "never read")
    earlier, replaced = write("Cuts/plain_001.cut", "earlier"), write("Cuts/indexed_007.cut", "earlier")
    aeacus()
    assert names(tmp_path / "Cuts") == ["indexed_007.cut", "plain_001.cut", "plain_002.cut"]
    assert earlier.read_text() == "earlier" and cross_sections(replaced) == [1, 1]


@pytest.mark.parametrize(
    "arguments",
    [
        ["cut_card", "tt.lhco", "6", "0.3", "UNDEF", "mine__", "Elsewhere"],
        ["--OUT=Elsewhere/", "--xsc=6", "--pre=mine", "./Cards/", "tt", "0.3"],
    ],
)
def test_arguments_go_by_place_or_by_key(aeacus, write, tmp_path, arguments):
    write("Events/tt.lhco", sample(60, 10, 10, 10, pb=99))
    aeacus(*arguments)
    flow = read_cut(tmp_path / "Elsewhere" / "mine_tt_001.cut")[0]
    assert [(float(row["XPB"]), float(row["ERR"])) for row in flow.values()] == [(6, 0.3), (1.5, 0.15)]


def test_the_card_names_folders_and_files(aeacus, write, tmp_path):
    for name in ("tt_a_001.lhco", "tt_b.lhco", "tt_.lhco", "ww_001.lhco"):
        write(f"Mine/{name}", sample(60, pb=1))
    aeacus(card=CARD + 'CHN = DIR:"./Mine/", FIL:"tt_*", OUT:"./Out/", PRE:"v2"\n')
    assert names(tmp_path / "Out") == ["v2_tt_a_001.cut", "v2_tt_b_001.cut"]


@pytest.mark.parametrize(
    ("cap", "expected"),
    [(0, [[2, 1], [4, 4]]), (-1, [[3, 2.5]]), (3, [[2.4, 1.6], [4, 4]])],
)
def test_runs_are_merged_once_by_luminosity(aeacus, write, tmp_path, cap, expected):
    """Two events of 2 pb and four of 4 pb are 1/pb each."""
    write("Events/run_01/tag_1_pgs_events.lhco", sample(60, 10, pb=2))
    write("Events/run_02/tag_1_merged_xsecs.txt", "30 4.0 0.1\n")
    (tmp_path / "Events/run_02/tag_1_delphes_events.lhco.gz").write_bytes(
        gzip.compress(sample(60, 60, 60, 60, pb=99).encode())
    )
    for _ in range(2):
        aeacus(card=CARD + f'CHN = CAP:{cap}, LHC:"./Merged/"\n')
    merged = [f"tag_1_AEACuS_00{index}.lhco" for index in range(1, len(expected) + 1)]
    assert names(tmp_path / "Merged") == merged
    assert names(tmp_path / "Events") == ["run_01", "run_02", *merged]
    assert [cross_sections(path) for path in sorted((tmp_path / "Cuts").iterdir())] == expected


def test_a_banner_is_scaled_by_the_events_that_are_left(aeacus, write, tmp_path):
    write("Events/tt_001.lhco", sample(60, 10, pb=10, generated=5))
    aeacus()
    assert cross_sections(tmp_path / "Cuts" / "tt_001.cut") == [4, 2]


@pytest.mark.parametrize(("given", "expected"), [(["7"], [2, 3]), (["7", "UNDEF", "8"], [4, 6])])
def test_weights_yield_only_to_an_absolute_cross_section(aeacus, write, tmp_path, given, expected):
    write("Events/tt_001.lhco", event(met=60, weight=3) + event(met=10, weight=-1))
    assert "the weights add up to" in aeacus("cut_card", "tt", *given).stderr
    assert cross_sections(tmp_path / "Cuts" / "tt_001.cut") == expected


CHANNELS = """
ESC_001 = KEY:IET_000, CUT:70
ESC_002 = KEY:{ $1 / 2, PTM_001 }, CUT:100
CHN_001 = FIL:"tt*", ESC:[+1,-2]
CHN_002 = DIR:"./Cuts/CHN_001/", FIL:"ttbar", ESC:+2
"""


@pytest.fixture
def stored(aeacus, write, tmp_path):
    write("Events/ttbar_001.lhco", sample(10, 60, 80, 90, pb=4))
    aeacus(card=CARD + "JET_001 = OUT:PTM_001\n")
    (tmp_path / "Events" / "ttbar_001.lhco").unlink()
    return tmp_path / "Cuts" / "ttbar_001.cut"


def test_channels_filter_stored_files(aeacus, stored):
    aeacus(card=CHANNELS)
    flow, matrices, survivors = read_cut(stored.parent / "CHN_001" / stored.name)
    assert (list(flow)[-1], matrices["CHN_001"]) == ("CHN_001", [[1, 0], [0, 0]])
    assert [row["EID_000"] for row in survivors] == ["0000003", "0000004"]
    assert cross_sections(stored.parent / "CHN_001" / "CHN_002" / stored.name) == [4, 3, 2, 0]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[: text.rindex("0000004")], "holds 2 events, but its flow table ends with 3"),
        (lambda text: text[: text.index("EID_000")], "cut off"),
        (lambda text: text.replace("80.0", "8o.0"), "'8o.0' is neither a number nor UNDEF"),
        (lambda text: text.replace("PTM_001", "PTM_002"), "PTM_001, which is no column"),
        (lambda text: "something else\n", "no .cut file"),
    ],
)
def test_a_damaged_cut_file_gives_no_channel(aeacus, stored, damage, message):
    stored.write_text(damage(stored.read_text()))
    error = aeacus(card=CHANNELS, status=1).stderr
    assert message in error and stored.name in error
    assert not (stored.parent / "CHN_001" / stored.name).exists()


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({}, "no LHCO file"),
        ({"tt.lhco": sample(60)}, "cannot establish the cross section"),
        ({"run_01/unweighted_events.lhe.gz": ""}, "no banner run_01_TAG_banner.txt"),
        ({"run_01/unweighted_events.lhe.gz": "", "run_01/run_01_a_banner.txt": ""}, "DET:-1"),
        ({"run_01/a_pgs_events.lhco": "", "run_01/b_pgs_events.lhco": ""}, "two tags"),
    ],
)
def test_what_cannot_be_done_is_said(aeacus, write, tmp_path, files, message):
    for name, text in files.items():
        write(f"Events/{name}", text)
    assert message in aeacus(status=1).stderr
    assert not list(tmp_path.glob("Cuts/*"))


def test_the_weights_of_a_root_file_do_not_replace_its_cross_section(aeacus, tmp_path):
    aeacus("cut_card", Path(__file__).parents[1] / "read" / "root" / "files" / "delphes.root", 831.8)
    assert cross_sections(next((tmp_path / "Cuts").iterdir()))[0] == 831.8


def test_a_switch_takes_no_value(aeacus):
    assert "takes no value" in aeacus("--allow-external=false", status=2).stderr
