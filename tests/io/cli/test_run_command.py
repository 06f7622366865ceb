"""`cutflow run`, on events that are few enough to count by eye."""

import gzip
import json
import shutil

import pytest
from events import banner, event, read_cut

CARD = "JET = PTM:20, CUT:2\nJET_001 = SRC:0, PTM:100, OUT:[PTM_001]\nIET = CUT:50\n"
EVENTS = [event(30, 25, met=60), event(30, 10, met=90), event(150, 40, 30, met=50), event(80, 70, met=49.99)]


@pytest.fixture
def card(write):
    return write("card.dat", CARD)


@pytest.fixture
def events(write):
    return write("events.lhco", banner(8) + "".join(EVENTS))


def test_the_table_says_in_words_what_was_cut(cutflow, card, events):
    table = cutflow("run", card, events).stdout
    assert "At least 2 jets: pT >= 20 GeV" in table and "JET_000" in table and "the banner" in table


def test_values_name_the_file_and_the_event(select, card, events, write):
    other = write("a,b.lhco", banner(8) + EVENTS[1] + EVENTS[2])
    rows = select(card, events, other)["values"]
    assert [(row["file"], row["event"], row["PTM_001"]) for row in rows] == [
        (str(events), "1", ""),
        (str(events), "3", "150"),
        (str(other), "2", "150"),
    ]


def test_a_cut_file_scales_weights_to_the_cross_section(cutflow, card, events, tmp_path):
    cutflow("run", card, events, "--xsec", "2000fb", "--cut-file", tmp_path / "out.cut")
    flow, _, survivors = read_cut(tmp_path / "out.cut")
    assert [(key, int(row["EPW"]), float(row["XPB"])) for key, row in flow.items()] == [
        ("CHN_000", 4, 2),
        ("JET_000", 3, 1.5),
        ("IET_000", 2, 1),
    ]
    assert [(row["EID_000"], row["PTM_001"], row["WGT_000"]) for row in survivors] == [
        ("0000001", "UNDEF", "+5.00000E-01"),
        ("0000003", "150.0", "+5.00000E-01"),
    ]


def test_a_cut_file_rounds_as_printf_does(cutflow, write, tmp_path):
    values = [0.04, 0.05, 0.15, 0.25, 0.35, 9.95, 99.949999, 1234567.85, 3e11]
    events = write("events.lhco", banner(1) + "".join(event(met=value) for value in values))
    cutflow("run", write("card.dat", "IET = CUT:0"), events, "--cut-file", tmp_path / "out.cut")
    assert [row["IET_000"] for row in read_cut(tmp_path / "out.cut")[2]] == [f"{value:.1f}" for value in values]


def test_overlaps_share_out_the_weight_that_fails(cutflow, write, tmp_path):
    events = event(30, weight=1) + event(leptons=[30], weight=-2) + event(weight=5) + event(30, leptons=[30], weight=9)
    card = write("card.dat", "LEP = CUT:1\nJET = CUT:1\n")
    cutflow("run", card, write("events.lhco", events), "--cut-file", tmp_path / "out.cut")
    assert read_cut(tmp_path / "out.cut")[1] == {"OBJ_000": [[6 / 8, 5 / 8], [5 / 8, 7 / 8]]}


def test_a_channel_that_rounding_changes_is_reported(cutflow, write, events, tmp_path):
    card = write("card.dat", "ESC_001 = KEY:IET_000, CUT:50\nCHN_001 = ESC:+1\n")
    done = cutflow("run", card, events, "--cut-file", tmp_path / "out.cut")
    assert "CHN_001 has 3 events, but its .cut file has 4" in done.stderr
    assert len(read_cut(tmp_path / "CHN_001" / "out.cut")[2]) == 4


def test_the_names_of_a_yaml_card_get_keys_in_a_cut_file(cutflow, write, events, tmp_path):
    card = write("card.yaml", "cuts: [count(jets) >= 2]\nregions:\n  hard:\n    - jets[0].pt > 50\n")
    cutflow("run", card, events, "--cut-file", tmp_path / "out.cut")
    assert "# VAR_002: jets[0].pt\n" in (tmp_path / "out.cut").read_text()
    assert [row["VAR_002"] for row in read_cut(tmp_path / "CHN_001" / "out.cut")[2]] == ["150.0", "80.0"]


@pytest.mark.parametrize(("weights", "kept_pb"), [([None] * 4, 4), ([3, 5, -1, 1], 2)])
def test_a_skim_gives_the_same_yield_again(cutflow, select, card, write, tmp_path, weights, kept_pb):
    rows = [text.replace("0 1 0 ", f"0 1 0 {weight or ''}", 1) for text, weight in zip(EVENTS, weights, strict=True)]
    cutflow("run", card, write("events.lhco", banner(8) + "".join(rows)), "--skim", tmp_path / "skim.lhco.gz")
    again = select(card, tmp_path / "skim.lhco.gz")
    assert again["counts"]["main"] == [2, 2, 2]
    assert again["cross_section_pb"] == pytest.approx(kept_pb, rel=1e-14)
    assert [float(row["event_weight"]) for row in again["values"]] == [weights[0] or 1, weights[2] or 1]


@pytest.mark.threads
def test_every_output_is_the_same_on_any_number_of_threads(cutflow, examples, ttbar, tmp_path):
    events = tmp_path / "events.lhco"
    events.write_bytes(gzip.decompress(ttbar.read_bytes()))
    outputs = []
    for threads in (1, 4):
        options = ["--threads", threads, "--format", "json", "--n-minus-one", "-o", "result.json"]
        options += ["--values", "values.csv", "--cut-file", "out.cut", "--skim", "skim.lhco"]
        (tmp_path / str(threads)).mkdir()
        cutflow("run", examples / "stop_search.dat", events, *options, cwd=tmp_path / str(threads))
        outputs.append({path.name: path.read_bytes() for path in (tmp_path / str(threads)).iterdir()})
    assert len(outputs[0]) == 4 and outputs[0] == outputs[1]


@pytest.mark.parametrize("shards", [2, 3, 7])
def test_shards_share_out_every_event_once(cutflow, card, events, write, shards):
    files = [events, write("more.lhco", "".join(EVENTS * 50)), write("last.lhco", EVENTS[0])]
    results = [
        json.loads(cutflow("run", card, *files, "--shard", f"{index}/{shards}", "--format", "json").stdout)
        for index in range(1, shards + 1)
    ]
    counts = [[step["events"] for step in result["samples"][0]["regions"][0]["steps"]] for result in results]
    assert [sum(column) for column in zip(*counts, strict=True)] == [205, 154, 103]


@pytest.mark.parametrize("option", ["--values", "--cut-file", "--skim", "--output"])
def test_no_output_replaces_an_input(cutflow, card, events, tmp_path, option):
    (tmp_path / "link").symlink_to(events)
    for path in (card, events, tmp_path / "link"):
        before = path.read_text()
        assert path.name in cutflow("run", card, events, option, path, status=1).stderr
        assert path.read_text() == before


def test_a_fault_in_the_last_file_leaves_no_output(cutflow, card, events, write, tmp_path):
    damaged = write("damaged.lhco", EVENTS[0] + "0 2 0\n1 4 0.5 oops\n")
    before = sorted(tmp_path.iterdir())
    options = ["--values", "v.csv", "--cut-file", "c.cut", "--skim", "s.lhco"]
    done = cutflow("run", card, events, damaged, *options, status=1, cwd=tmp_path)
    assert "damaged.lhco:6" in done.stderr and done.stdout == ""
    assert sorted(tmp_path.iterdir()) == before


def test_a_file_given_twice_or_missing_is_refused(cutflow, card, events):
    assert "count double" in cutflow("run", card, events, events, status=1).stderr
    assert "nowhere.lhco" in cutflow("run", card, events, "nowhere.lhco", status=1).stderr


@pytest.mark.parametrize(
    "options", [["--xsec", "831.8"], ["--shard", "0/2"], ["--shard", "3/2"], ["--shard", "1"], ["--threads", "0"]]
)
def test_bad_usage_is_status_two(cutflow, card, events, options):
    assert options[0] in cutflow("run", card, events, *options, status=2).stderr


def test_arguments_in_the_wrong_place_are_named(cutflow, card, events, examples):
    assert "the card comes first" in cutflow("run", events, card, status=2).stderr
    assert "--samples" in cutflow("run", card, examples / "samples.yaml", status=2).stderr


def test_an_outside_program_runs_only_when_allowed(cutflow, select, write, events):
    card = write("card.dat", f'EXT_001 = EXE:"{shutil.which("echo")}", KEY:IET_000, CUT:55\n')
    assert "--allow-external" in cutflow("run", card, events, status=1).stderr
    assert select(card, events, "--allow-external")["counts"]["main"] == [4, 2]


@pytest.mark.parametrize("kept", [(0, 2), (1, 3), (0, 0, 1), (2, 0, 1, 0, 0)])
def test_skims_read_together_give_the_yield_of_all_their_files(cutflow, select, write, tmp_path, kept):
    card = write("card.dat", "IET = CUT:50")
    skims = [tmp_path / f"skim{i}.lhco" for i in range(len(kept))]
    for skim, count in zip(skims, kept, strict=True):
        events = write("events.lhco", banner(8) + event(30, met=60) * count + event(30, met=1) * (4 - count))
        cutflow("run", card, events, "--skim", tmp_path / "first.lhco")
        cutflow("run", card, tmp_path / "first.lhco", "--skim", skim)
    joined = write("joined.lhco", "".join(skim.read_text() for skim in skims))
    for files in skims, [joined]:
        assert select(card, *files)["cross_section_pb"] == pytest.approx(8 * sum(kept) / (4 * len(kept)), rel=1e-14)


@pytest.mark.parametrize(("option", "name"), [("--skim", "a.lhe"), ("--values", "a.csv.xz"), ("-o", "a.html")])
def test_a_name_that_promises_another_kind_of_file_is_refused(cutflow, card, events, tmp_path, option, name):
    assert "not ." + name.split(".")[-1] in cutflow("run", card, events, option, tmp_path / name, status=2).stderr


def test_options_for_trees_are_not_ignored_in_silence(cutflow, card, events):
    assert "--btag 1 has no effect" in cutflow("run", card, events, "--btag", 1).stderr


def test_a_jet_counts_however_its_numbers_are_written(select, write):
    rows = [f"0 1.2 0\n1 4 0 0 {pt} 0 1 0 1 0 0\n2 6 0 3 0 0 0 0 0 0 0\n" for pt in ("50.0", "5.0e1")]
    assert select(write("c.yaml", "cuts: [visible_ht > 10]"), write("e.lhco", "".join(rows)))["counts"]["main"] == [
        2,
        2,
    ]
