"""Blind regions. The central property: adding events to a blind region of the data changes no output."""

import json
import re
import shutil
import subprocess

import pytest
import uproot
from collisions import counts, draw_events, mixed, simulated, write_events
from events import event

CARD = """\
luminosity: 10/fb
parameters: {met_cut: 200}
objects:
  hard: {from: jets, where: pt > 20}
values:
  ht: sum(hard.pt)
cuts:
  - count(hard) >= 1
  - {name: factor, weight: 0.9}
regions:
  cr: [met < 100]
  sr:
    cuts: [count(hard) >= 2, met > met_cut, {weight: prescale, data: true}]
    blind: true
    observed: OBSERVED
  tail: {extends: sr, cuts: [ht > 300]}
  binned: {cuts: [count(hard) == 1], bins: {met: [250, 280, .inf]}, blind: true}
fits:
  both: [cr, sr]
histograms:
  met: {of: met, bins: 6, range: [0, 300]}
  pts: {of: hard.pt, bins: 4, range: [0, 200], after: factor}
  map: {of: [met, ht], bins: [2, 2], range: [[0, 300], [0, 900]]}
  turn_on: {efficiency: {of: met, pass: ht > 200}, bins: 3, range: [0, 300]}
variations:
  lumi: {rate: 2%}
"""
SAMPLES = """\
unique_by: [run, luminosityBlock, event]
samples:
  top: {kind: background, files: ../top.root, cross_section: 0.3 pb}
  stop: {kind: signal, files: ../stop.root, cross_section: 0.02 pb}
  early: {kind: data, group: data, files: early.root}
  late: {kind: data, group: data, files: late.root}
"""
LISTED = ["card.yaml", "--samples", "samples.yaml"]


def is_hidden(one, met_cut=200):
    jets = len(one["Jet"])
    return (jets >= 2 and one["MET_pt"] > met_cut) or (jets == 1 and one["MET_pt"] >= 250)


EARLY, LATE = draw_events(2500, 1), draw_events(300, 2, first=10_000)
VISIBLE = [one for one in EARLY if not is_hidden(one)]
SECRET = draw_events(2300, 3, first=20_000, met=(251, 900), least_jets=1)


@pytest.fixture(scope="module")
def worlds(tmp_path_factory):
    """Two folders that differ in the blind regions alone: by events, by duplicates of those, and by a typed count.

    The second has whole batches of hidden events, and others that are mixed.
    """
    top = tmp_path_factory.mktemp("blinding")
    write_events(top / "top.root", simulated(400, 4))
    write_events(top / "stop.root", simulated(100, 5, met=(80, 400)))
    late = LATE + VISIBLE[:20]
    contents = {
        "plain": (VISIBLE, late, 86421),
        "excess": (mixed(EARLY, SECRET[:200]), SECRET + mixed(late, SECRET[:50]), 97531),
    }
    for name, (early, later, observed) in contents.items():
        write_events(top / name / "early.root", early)
        write_events(top / name / "late.root", later)
        (top / name / "card.yaml").write_text(CARD.replace("OBSERVED", str(observed)))
        (top / name / "samples.yaml").write_text(SAMPLES)
    return top / "plain", top / "excess"


@pytest.fixture(scope="module")
def result(cutflow, worlds):
    cutflow("run", *LISTED, "--n-minus-one", "--distributions", "-o", "../result.json", cwd=worlds[1])
    return worlds[1].parent / "result.json"


def everything_from(cutflow, folder, command, status=0):
    """All that a command prints, and all that it writes into the folder `out`."""
    shutil.rmtree(folder / "out", ignore_errors=True)
    (folder / "out").mkdir()
    done = cutflow(*command, cwd=folder, status=status)
    written = {path.relative_to(folder): path.read_bytes() for path in (folder / "out").rglob("*") if path.is_file()}
    assert done.stdout or written or status
    return done.stdout, re.sub(r"[\d.]+ m?s\b", "", done.stderr), written


COMMANDS = {
    "tables": ["run", *LISTED, "--n-minus-one", "--table", "all", "--report", "out/report.html"],
    "json": ["run", *LISTED, "--n-minus-one", "--distributions", "--format=json", "--values", "out/values.csv"],
    "scan": ["run", *LISTED, "--scan", "met_cut=150,220", "--format=json", "--threads=3"],
    "listed": ["run", *LISTED, "--list-events", "main"],
    "survivors": ["run", "card.yaml", "early.root", "--skim", "out/skim.lhco", "--cut-file", "out/data.cut"],
    "compact": ["run", *LISTED, "--n-minus-one", "-o", "out/result.cfr"],
    "trace": ["trace", "card.yaml", "late.root", "--position", "30"],
} | {
    name: ["run", *LISTED, "--n-minus-one", "--format", name, *(["-o", "out/saf"] if name == "saf" else [])]
    for name in ("csv", "markdown", "latex", "hepdata", "saf")
}
COMMANDS["pyhf"] = ["run", *LISTED, "--format", "pyhf", "--channel", "cr", "--channel", "sr"]
COMMANDS["combine"] = [
    "run",
    *LISTED,
    "--format",
    "combine",
    "--channel",
    "cr",
    "--channel",
    "sr",
    "-o",
    "out/card.txt",
]


@pytest.mark.repetitive
@pytest.mark.parametrize("name", COMMANDS)
def test_events_in_a_blind_region_change_no_output(cutflow, worlds, name):
    plain, excess = (everything_from(cutflow, folder, COMMANDS[name]) for folder in worlds)
    assert plain == excess


def test_the_trace_of_a_hidden_event_is_that_of_an_absent_one(cutflow, worlds):
    command = ["trace", "card.yaml", "late.root", "--event", SECRET[0]["event"]]
    plain, excess = (everything_from(cutflow, folder, command, status=1) for folder in worlds)
    assert plain == excess and "there is no event" in excess[1]
    assert "sr" in cutflow(*command, "--unblind", cwd=worlds[1]).stdout


@pytest.fixture(scope="module")
def skims(cutflow, program, worlds):
    if not any((program.parent / "python" / "cutflow").glob("_core*.so")):
        pytest.skip("this build has no Python module")
    for folder in worlds:
        cutflow("run", "card.yaml", "early.root", "--skim=skim.root", "-o", "shapes.root", cwd=folder)


@pytest.mark.repetitive
def test_a_blind_skim_gives_no_false_observation(cutflow, worlds, skims, write):
    folder = worlds[1]
    samples = SAMPLES.partition("  early")[0] + "  data: {kind: data, files: skim.root}\n"
    (folder / "skimmed.yaml").write_text(samples)
    (folder / "skimmed_fakes.yaml").write_text(samples + "  fakes: {from_region: cr, for_region: sr}\n")

    def run(card, *options, samples="skimmed.yaml", status=0):
        command = ["run", write("card.yaml", card), "--samples", samples, "--format=json", *options]
        return cutflow(*command, cwd=folder, status=status)

    def observed(done):
        return {row["region"]: row["observed"] for row in json.loads(done.stdout)["limits"] if "region" in row}

    card = CARD.replace("    observed: OBSERVED\n", "")
    in_control = sum(len(one["Jet"]) > 0 and one["MET_pt"] < 100 for one in EARLY)
    assert observed(run(card.replace("values:", "values:\n  more: 2 * met")))["cr"] == in_control
    assert "make the skim again with --unblind" in run(card, "--unblind", status=1).stderr
    opened = card.replace("blind: true", "blind: false")
    for done in run(opened), run(card, "--set=met_cut=280"):
        assert set(observed(done).values()) == {None} and "Any region may lack events" in done.stderr
    assert "blinded by another card" in run(opened, samples="skimmed_fakes.yaml", status=1).stderr


@pytest.mark.repetitive
def test_skims_and_shapes_hold_no_hidden_event(worlds, skims):
    """A ROOT file has the time of its writing, so its contents are compared."""

    def contents(path):
        with uproot.open(path) as file:
            names = file.classnames()
            found = {key: file[key].values().tolist() for key, kind in names.items() if kind.startswith("TH")}
            found |= {key: file[key].arrays().tolist() for key, kind in names.items() if kind == "TTree"}
            return found | {key: str(file[key]) for key, kind in names.items() if kind == "TObjString"}

    found = [[contents(folder / name) for name in ("skim.root", "shapes.root")] for folder in worlds]
    assert repr(found[0]) == repr(found[1])  # NaN is unequal to itself.
    assert len(found[0][0]["Events;1"]) == sum(len(one["Jet"]) > 0 for one in VISIBLE)
    assert {key.split("/")[0] for key in found[0][1] if "data_obs" in key or "early" in key} == {"cr"}


@pytest.mark.repetitive
@pytest.mark.parametrize("options", [[], ["--unblind"]])
def test_submitted_jobs_give_the_result_of_a_run(cutflow, worlds, tmp_path, options):
    batch = tmp_path / "batch"
    cutflow("submit", *LISTED, *options, "--dry-run", "--shards=2", "--dir", batch, "--format=json", cwd=worlds[1])
    for script in (["shard.sh", "1"], ["shard.sh", "2"], ["merge.sh"]):
        subprocess.run([batch / script[0], *script[1:]], check=True, capture_output=True)
    assert (batch / "table.json").read_text() == cutflow(
        "run", *LISTED, *options, "--format=json", cwd=worlds[1]
    ).stdout


@pytest.mark.threads
def test_shards_merge_to_the_same_blind_result(cutflow, worlds, result, tmp_path):
    shards = [tmp_path / f"{shard}.json" for shard in range(1, 8)]
    for shard, path in enumerate(shards, 1):
        cutflow("run", *LISTED, "--n-minus-one", "--distributions", f"--shard={shard}/7", "-o", path, cwd=worlds[1])
    assert cutflow("merge", *shards, "--format=json").stdout == result.read_text()

    cutflow("run", *LISTED, "--unblind", "--shard=1/7", "-o", shards[0], cwd=worlds[1])
    assert "is blind, and the other is not" in cutflow("merge", *shards, status=1).stderr


def test_the_counts_are_those_of_the_other_events(result):
    samples = {sample["name"]: counts(sample) for sample in json.loads(result.read_text())["samples"]}
    one, two = ([each for each in VISIBLE if len(each["Jet"]) >= least] for least in (1, 2))
    main = [len(VISIBLE), len(one), len(one)]
    assert samples["early"]["main"] == main
    assert samples["early"]["cr"] == [*main, sum(each["MET_pt"] < 100 for each in one)]
    assert samples["early"]["sr"] == [*main, len(two), None, None]
    assert samples["early"]["tail"] == [*main, len(two), None, None, None]
    assert samples["early"]["binned_2"] == [*main, len(one) - len(two), None]
    assert samples["top"]["main"][0] == 400
    assert samples["top"]["sr"][-1] == sum(len(each["Jet"]) >= 2 and is_hidden(each) for each in simulated(400, 4))


def test_unblinding_gives_the_result_of_a_card_without_blind_regions(cutflow, worlds, write):
    folder = worlds[1]
    card = write("open.yaml", (folder / "card.yaml").read_text().replace("blind: true", "blind: false"))
    found, expected = (
        json.loads(cutflow("run", *start, "--samples", "samples.yaml", "--format=json", cwd=folder).stdout)
        for start in (["card.yaml", "--unblind"], [card])
    )
    assert found | {"card": None} == expected | {"card": None}
    assert counts(found["samples"][2])["main"][0] == len(EARLY) + 200
    assert {row["observed"] for row in found["limits"] if row.get("region") == "sr"} == {97531}


def test_a_scan_hides_what_any_of_its_points_would_pass(cutflow, worlds):
    done = cutflow("run", "card.yaml", "early.root", "--scan", "met_cut=150,220", "--table=all", cwd=worlds[1])
    assert re.search(rf"All events +{sum(not is_hidden(one, 150) for one in EARLY)}\b", done.stdout)
    assert len(re.findall(r"met_cut=150 +blind", done.stdout)) == 4


def test_a_blind_region_has_expected_limits_only(cutflow, result):
    limits = {row.get("region") or row["fit"]: row for row in json.loads(result.read_text())["limits"]}
    for name in ("main", "sr", "tail", "binned_1", "both"):
        row = limits[name]
        assert (row["observed"], row["s95"], row["r"], row["cls"]) == (None,) * 4, name
        assert row["r_expected"] > 0 and row["undefined_because"] == "blind"
    assert limits["cr"]["observed"] == sum(len(one["Jet"]) > 0 and one["MET_pt"] < 100 for one in EARLY + LATE)
    assert limits["cr"]["r"] > 0 and not limits["cr"]["best"]
    text = cutflow("merge", result).stdout
    assert "expected to be excluded" in text and "sr, tail, binned_1, binned_2 are blind" in text


@pytest.mark.parametrize(
    ("form", "row"),
    [
        ("text", r"\nsr .* blind\b"),
        ("markdown", r"\| sr .*\| +blind +\|"),
        ("latex", r"\n +sr .*& blind"),
        ("hepdata", r"\{value: blind\}"),
        ("csv", r"\nflow,sr,data,group,data,cut_4,[^,]*,,+blind,"),
    ],
)
def test_a_blind_region_reads_blind(cutflow, result, form, row):
    text = cutflow("merge", result, "--format", form).stdout
    assert re.search(row, text) and "97531" not in text


def test_a_typed_count_is_taken_out_of_an_included_card(cutflow, write, ttbar):
    write("bins.yaml", "regions:\n\tsr: {bins: {met: [100, 200, .inf]}, blind: true, observed: [&n 7531, *n]}\n")
    card = write("card.yaml", "include: bins.yaml\nregions: {cr: {cuts: met < 100, observed: 7531}}\n")
    stored = json.loads(cutflow("run", card, ttbar, "--format=json").stdout)
    assert "observed: [&n blind, *n]" in stored["card"]["included"]["bins.yaml"]
    assert stored["card"]["text"] == card.read_text()
    assert [region.get("observed") for region in stored["samples"][0]["regions"]] == [None, None, None, 7531]


OVERLAPPING = "regions: {sr: {cuts: met > 200, blind: true}, vr: met > 150, cr: met < 100}\n"


def test_a_region_that_overlaps_a_blind_one_has_no_observation(cutflow, worlds, write):
    card = write("card.yaml", "luminosity: 10/fb\n" + OVERLAPPING)
    found = json.loads(cutflow("run", card, "--samples", worlds[1] / "samples.yaml", "--format=json").stdout)
    (warning,) = (text for text in found["warnings"] if "blind" in text)
    assert warning.startswith("a blind region overlaps vr.")
    assert [row["region"] for row in found["limits"] if row["observed"] is not None] == ["cr"]


def test_an_overlap_that_the_cuts_show_needs_no_simulation(cutflow, worlds, write):
    regions = """\
regions:
  loose: met > 200
  sr: {extends: loose, cuts: count(jets) > 1, blind: true}
  tight: [count(jets) > 1, met > 200, met > 250]
  cr: [count(jets) > 1, met < 100]
"""
    assert "overlaps loose, tight." in cutflow("run", write("card.yaml", regions), worlds[1] / "late.root").stderr


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("from_region: sr, for_region: cr", "region sr, which is blind"),
        ("from_region: vr, for_region: sr", "region vr, which shares events with a blind region"),
        ("from_region: main, for_region: sr", "region main, which shares events with a blind region"),
        ("from_region: cr, for_region: vr, transfer_factor: sr / cr", "region sr, which is blind"),
    ],
)
def test_a_background_from_blind_data_is_refused(cutflow, worlds, write, keys, cause):
    card = write("card.yaml", "luminosity: 10/fb\n" + OVERLAPPING)
    samples = worlds[1] / "fakes.yaml"
    samples.write_text(f"{SAMPLES}  fakes: {{{keys}}}\n")
    assert cause in cutflow("run", card, "--samples", samples, status=1).stderr
    cutflow("run", card, "--samples", samples, "--unblind")


def test_lhco_data_are_blinded(cutflow, write, tmp_path):
    card = write("card.yaml", "values: {hardest: 'jets[0].pt'}\nregions: {sr: {cuts: met > 200, blind: true}}\n")
    visible = [event(50 + place, 30, met=place) for place in range(100)]
    secret = [event(900, 800, 700, met=300 + place) for place in range(70)]
    outputs = []
    for events in (visible, mixed(visible, secret)):
        write("data.lhco", "".join(events))
        command = ["run", card, "data.lhco", "--kind=data", "--format=json", "--values=out/v.csv", "--skim=out/s.lhco"]
        outputs.append(everything_from(cutflow, tmp_path, command))
    assert outputs[0] == outputs[1] and counts(json.loads(outputs[0][0])["samples"][0])["sr"] == [100, None]
    assert "--unblind cannot bring them back" in outputs[0][1]


def test_the_columns_of_a_generators_record_stay_with_their_events(select, write, examples):
    """Pseudo-data. The events that are left must have the values that they have under a veto of the others."""
    values = """\
objects:
  leptons: {where: pt > 10}
values:
  kin: sum(count(ancestors(l)) + parent(l).pdg for l in leptons)
  codes: sum(p.pdg * p.charge for p in Particle if p.prompt)
  scale: event_scale + sum(Weights)
output: [kin, codes, scale]
"""
    events = examples / "samples" / "top_pairs.hepmc.xz"
    cut = "count(l for l in leptons if l.prompt) == 1"
    blind = select(
        write("blind.yaml", f"{values}regions: {{sr: {{cuts: '{cut}', blind: true}}}}"), events, "--kind=data"
    )
    vetoed = select(write("veto.yaml", f"{values}cuts: [{{veto: '{cut}'}}]"), events, "--kind=data")
    assert 0 < blind["counts"]["main"][0] == vetoed["counts"]["main"][1] < vetoed["counts"]["main"][0]
    rows = [[(row["kin"], row["codes"], row["scale"]) for row in run["values"]] for run in (blind, vetoed)]
    assert rows[0] == rows[1]


@pytest.mark.parametrize(
    ("regions", "cause"),
    [
        ("{sr: {blind: true}}", "needs a cut of its own"),
        ("{sr: {cuts: [{weight: 2}], blind: true}}", "needs a cut of its own"),
        ("{sr: {cuts: met > 1, blind: maybe}}", "true or false"),
        (
            "{a: {cuts: met > 1, blind: true}, b: {extends: a, cuts: met > 2, blind: false}}",
            "extends 'a', which is blind",
        ),
    ],
)
def test_errors_in_a_blind_region(cutflow, write, regions, cause):
    assert cause in cutflow("check", write("card.yaml", f"regions: {regions}\n"), status=1).stderr


def test_a_workspace_cannot_fit_a_blind_region(cutflow, write, data):
    workspace = data.parent / "formats" / "workspace_v1.json"
    regions = "regions: {sr: {bins: {met: [100, 200, .inf]}, blind: true}}\n"
    card = write("card.yaml", f"{regions}fits: {{full: {{workspace: {workspace}, channels: {{signal: sr}}}}}}\n")
    assert "cannot fit the blind region 'sr_1'" in cutflow("check", card, status=1).stderr
    cutflow("check", card, "--unblind")


def test_rejected_leptons_become_jets_once(select, write):
    card = """\
objects:
  electrons: {where: pt > 50, rejects_become_jets: true}
cuts: [count(electrons) + count(jets) == 2]
output: [count(jets), "jets[0].flavour"]
regions: {sr: {cuts: met > 200, blind: true}}
"""
    events = write("data.lhco", event(90, leptons=[20]) + event(80, leptons=[60], met=300) + event(leptons=[70, 30]))
    blind, whole = (select(write("card.yaml", card), events, "--kind=data", *more) for more in ([], ["--unblind"]))
    assert [row | {"event": ""} for row in blind["values"]] == [row | {"event": ""} for row in whole["values"][::2]]
    assert blind["counts"]["main"] == [2, 2]
