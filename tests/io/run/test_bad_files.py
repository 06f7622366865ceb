"""--skip-bad-files. A run with it must give what a run over the good files alone gives."""

import gzip
import json
import lzma
import re
import subprocess

import awkward as ak
import generated
import numpy as np
import pytest
import uproot
from events import banner, event

CARD = "cuts: [count(jets) >= 1, 'jets[0].pt > 40', met >= 0]\nvalues: {lead: 'jets[0].pt'}"
# So long that whole batches are counted and written before the damage is met.
LONG = (banner(5) + event(50, 30, met=9, weight=7) * 40_000).encode()


@pytest.fixture
def card(write):
    return write("card.yaml", CARD)


@pytest.fixture
def good(write):
    return write("good.lhco", banner(2) + event(50, weight=1) + event(10, weight=3))


@pytest.fixture
def late(tmp_path):
    (tmp_path / "late.lhco").write_bytes(LONG[:-9])
    return tmp_path / "late.lhco"


@pytest.fixture
def figures(cutflow):
    def of_first_sample(*arguments):
        sample = json.loads(cutflow(*arguments, "--format", "json").stdout)["samples"][0]
        return sample["regions"], sample["cross_section_pb"], sample["generated_weight"]

    return of_first_sample


def with_hole(whole, start):
    return whole[:start] + bytes(200) + whole[start + 200 :]


@pytest.mark.threads
def test_damage_of_every_kind_is_listed_and_left_out(cutflow, figures, card, data, tmp_path):
    tree = data / "root/nano_like_tt.root"
    jets = uproot.open(tree)["Events/Jet_pt"]
    generated.write_hepmc(tmp_path / "whole.hepmc", generated.drawn(20))
    hepmc, lhe = (tmp_path / "whole.hepmc").read_bytes(), generated.lhe(generated.drawn(20)).encode()
    damaged = {
        "cut.root": tree.read_bytes()[:400_000],
        "hole.root": with_hole(tree.read_bytes(), int(jets.member("fBasketSeek")[jets.num_baskets - 1]) + 100),
        "cut.lhco": LONG[:-9],
        "cut.lhco.gz": gzip.compress(LONG, 1)[:-100],
        "hole.hepmc": with_hole(hepmc, len(hepmc) // 2),
        "cut.hepmc.xz": lzma.compress(hepmc)[:-100],
        "cut.lhe": lhe[: lhe.rindex(b"<event>")],
        "picture.root": b"\x89PNG\r\n\x1a\n" + bytes(100),
        "empty.root": b"",
    }
    for name, content in damaged.items():
        (tmp_path / name).write_bytes(content)
    bad = [tmp_path / name for name in [*damaged, "absent.root"]]
    run = "run", card, *bad[:4], tree, *bad[4:], "--xsec", "3pb", "--skip-bad-files", "--threads", 3
    assert figures(*run) == figures("run", card, tree, "--xsec", "3pb")
    done = cutflow(*run)
    assert done.stdout.count("FILES ARE MISSING: 10 of 11 files") == 2
    assert [path.name for path in bad if f"left out {path}" not in done.stderr] == []


def test_without_the_option_the_error_names_the_file_and_the_option(cutflow, card, good, late):
    error = cutflow("run", card, good, late, status=1).stderr
    assert f"{late}:" in error and "--skip-bad-files" in error


@pytest.mark.threads
def test_nothing_of_a_file_that_fails_halfway_is_written(cutflow, card, good, late, tmp_path):
    def outputs(*inputs):
        paths = tmp_path / "values.csv", tmp_path / "skim.lhco"
        done = cutflow("run", card, *inputs, "--values", paths[0], "--skim", paths[1], "--list-events", "main")
        return done.stdout, *(path.read_text() for path in paths)

    (listed, values, skim), alone = outputs(late, good, "--skip-bad-files"), outputs(good)
    skim, notices = re.subn("# FILES ARE MISSING.*\n", "", skim)
    assert (re.sub("#.*\n", "", listed), values, skim) == alone and notices == 1
    error = cutflow("run", card, late, good, "--skip-bad-files", "--values", "-", "-o", tmp_path / "t.txt", status=1)
    assert "cannot start again" in error.stderr


def test_a_skim_in_columns_has_nothing_of_a_tree_that_fails_halfway(cutflow, card, data, tmp_path):
    tree, bad = data / "root/nano_like_tt.root", tmp_path / "hole.root"
    jets = uproot.open(tree)["Events/Jet_pt"]
    bad.write_bytes(with_hole(tree.read_bytes(), int(jets.member("fBasketSeek")[jets.num_baskets - 1]) + 100))
    run = "run", card, "--xsec", "3pb", "--lumi", "1/pb", "--format", "json"
    cutflow(*run, bad, tree, "--skip-bad-files", "--skim", tmp_path / "skim.root")
    skimmed, whole = (cutflow(*run, path) for path in (tmp_path / "skim.root", tree))
    last = [json.loads(done.stdout)["samples"][0]["regions"][0]["steps"][-1] for done in (skimmed, whole)]
    assert last[0]["events"] == last[1]["events"]
    assert last[0]["yield"]["value"] == pytest.approx(last[1]["yield"]["value"])
    assert "FILES ARE MISSING" in skimmed.stderr


def test_simulation_is_normalised_to_the_sums_of_the_files_that_were_read(cutflow, write, tmp_path):
    for name, total in ("a", 10.0), ("b", 30.0):
        with uproot.recreate(tmp_path / f"{name}.root") as file:
            numbers = {name: np.arange(2) for name in ("run", "luminosityBlock", "event")}
            jets = ak.zip({name: [[30.0], [40.0]] for name in ("pt", "eta", "phi", "mass")})
            file.mktree("Events", numbers | {"genWeight": np.ones(2), "Jet": jets})
            file.mktree("Runs", {"genEventSumw": np.array([total])})
    basket = int(uproot.open(tmp_path / "b.root")["Events/genWeight"].member("fBasketSeek")[0])
    whole = (tmp_path / "b.root").read_bytes()
    (tmp_path / "b.root").write_bytes(whole[:basket] + bytes(20) + whole[basket + 20 :])
    run = "run", write("card.yaml", "cuts: [count(jets) > 0]"), "--skip-bad-files", "--lumi", "1/pb", "--samples"
    samples = "samples: {mc: {kind: background, files: [a.root, b.root], cross_section: 50 pb%s}}"
    result = json.loads(cutflow(*run, write("list.yaml", samples % ""), "--format", "json").stdout)
    assert result["samples"][0]["regions"][0]["steps"][-1]["yield"]["value"] == pytest.approx(50 * 2 / 10)
    error = cutflow(*run, write("list.yaml", samples % ", sum_of_weights: 40"), status=1).stderr
    assert "cannot be normalised" in error and "b.root" in error


def test_a_shard_of_bad_files_leaves_its_mark_in_a_skim(cutflow, write, tmp_path):
    with uproot.recreate(tmp_path / "a.root") as file:
        file.mktree("Events", {"x": np.arange(3.0), "total": np.full(3, 9.0)})
    write("b.root", "root")
    card = write("card.yaml", "cuts: [x > 0]")
    run = "run", card, "--skip-bad-files", "--skim", tmp_path / "skim.root", "--samples"
    data = write("data.yaml", "samples: {d: {kind: data, files: [a.root, b.root]}}")
    for shard in "1/2", "2/2":
        cutflow(*run, data, "--shard", shard)
    skims = sorted(set(tmp_path.rglob("*.root")) - {tmp_path / "a.root", tmp_path / "b.root"})
    assert len(skims) == 2
    cutflow("run", card, *skims, "--kind", "data", "-o", tmp_path / "result.json")
    assert "DATA ARE MISSING: 1 file of data" in cutflow("merge", tmp_path / "result.json", "--format", "csv").stdout

    shared = write("mc.yaml", "samples: {mc: {files: [a.root, b.root], sum_of_weights: {branch: total}}}")
    error = cutflow("run", card, "--skip-bad-files", "--samples", shared, "--shard", "2/2", status=1).stderr
    assert "cannot be normalised" in error


def test_the_parts_of_a_split_count_their_files_once(cutflow, card, good, write):
    write("bad.lhco", event(50)[:-9])
    samples = write("list.yaml", "samples: {a: {files: [good.lhco, bad.lhco], split: {soft: met < 5, hard: rest}}}")
    assert "MISSING: 1 of 2 files" in cutflow("run", card, "--samples", samples, "--skip-bad-files").stdout


def test_every_output_says_that_data_are_missing(cutflow, card, good, write, tmp_path):
    write("bad.lhco", event(50)[:-9])
    samples = write("list.yaml", "samples: {observed: {kind: data, files: [good.lhco, bad.lhco]}}")
    stored = tmp_path / "result.json"
    assert "DATA ARE MISSING" in cutflow("run", card, "--samples", samples, "--skip-bad-files", "-o", stored).stderr
    for name in "text", "json", "csv", "markdown", "latex", "hepdata", "saf":
        assert "DATA ARE MISSING: 1 of 2 files of data" in cutflow("merge", stored, "--format", name).stdout, name
    cutflow("merge", stored, "--report", tmp_path / "report.html")
    assert "DATA ARE MISSING: 1 of 2 files of data" in (tmp_path / "report.html").read_text()


def test_outputs_without_a_place_for_the_notice_get_a_warning(cutflow, card, good, write, tmp_path):
    write("bad.lhco", event(50)[:-9])
    write("copy.lhco", good.read_text())
    samples = write(
        "list.yaml",
        """samples:
          top: {kind: background, files: [good.lhco, bad.lhco], cross_section: 1 pb}
          stop: {kind: signal, files: copy.lhco, cross_section: 1 fb}
        """,
    )
    outputs = "--format=pyhf", "--values", tmp_path / "values.csv"
    done = cutflow("run", card, "--samples", samples, "--skip-bad-files", "--lumi=1/fb", *outputs)
    for name in "values.csv", "a file for pyhf":
        assert f"{name} has no place for this, so tell whoever uses it. FILES ARE MISSING: 1 of 3" in done.stderr


def test_errors_of_the_card_and_samples_without_a_file_still_stop_the_run(cutflow, card, good, late, write):
    wrong = write("wrong.yaml", "cuts: [{weight: 1 / met}]")
    assert "event 1" in cutflow("run", wrong, good, late, "--skip-bad-files", status=1).stderr
    assert "no file of the sample 'late'" in cutflow("run", card, late, "--skip-bad-files", status=1).stderr


def test_no_shard_counts_the_sound_part_of_a_bad_file(cutflow, figures, card, good, late, tmp_path):
    run = "run", card, good, late
    parts = [tmp_path / f"{shard}.json" for shard in range(1, 5)]
    for shard, part in enumerate(parts, 1):
        cutflow(*run, "--skip-bad-files", "--shard", f"{shard}/4", "-o", part)
    assert figures("merge", *parts) == figures("run", card, good)
    cutflow(*run, "--shard", "3/4", "-o", parts[2])
    assert "shared out the events differently" in cutflow("merge", *parts, status=1).stderr


def test_submitting_again_with_the_option_keeps_the_shards_that_are_done(cutflow, card, good, late, tmp_path):
    jobs = tmp_path / "jobs"
    submit = "submit", card, late, good, "--dry-run", "--dir", jobs
    cutflow(*submit)
    assert [subprocess.run([jobs / "shard.sh", shard], capture_output=True).returncode for shard in "12"] == [1, 0]
    assert "Shards done: 1 of 2" in cutflow(*submit, "--skip-bad-files").stdout
    for command in [jobs / "shard.sh", "1"], [jobs / "merge.sh"]:
        subprocess.run(command, check=True, capture_output=True)
    assert "FILES ARE MISSING: 1 of 2" in (jobs / "table.txt").read_text()


@pytest.mark.parametrize("command", ["check", "inspect"])
def test_check_and_inspect_go_on_and_then_fail(cutflow, card, good, write, command):
    bad, absent = write("bad.lhco", event(50)[:-9]), good.with_name("absent.lhco")
    done = cutflow(command, *([card] if command == "check" else []), bad, good, absent, status=1)
    assert "good.lhco" in done.stdout
    assert all(words in done.stderr for words in ("2 of 3 files cannot be read", "bad.lhco:", "absent.lhco:"))
