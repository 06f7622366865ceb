"""Skims of several samples and shards, and runs that go wrong."""

import shutil
import subprocess
import sys

import awkward as ak
import pytest
import uproot
from skim_tools import CARD, figures, make_events, passes, read, same, write_events


@pytest.fixture(scope="module")
def parts():
    return [make_events(300, seed) for seed in (1, 2, 3)]


@pytest.fixture(scope="module")
def files(parts, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sources")
    return [write_events(folder / f"{number}.root", part) for number, part in enumerate(parts)]


@pytest.mark.repetitive
def test_submitted_shards_skim_every_sample(cutflow, write, files, tmp_path):
    card = write("card.yaml", CARD)
    listing = "samples:\n  a: {{files: {}, cross_section: 3 pb, k_factor: 2}}\n  b: {{files: {}, cross_section: 1 pb}}"
    whole = write("whole.yaml", listing.format(f"[{files[0]}, {files[1]}]", files[2]))
    options = "--shards=2", "--skim=skims/{sample}.parquet", "--dry-run"
    cutflow("submit", card, "--samples", whole, *options, cwd=tmp_path)
    for shard in "12":
        subprocess.run([tmp_path / "card.batch" / "shard.sh", shard], check=True)
    assert sorted(path.stem for path in (tmp_path / "skims").iterdir()) == ["a_1", "a_2", "b_1"]

    skimmed = write("skimmed.yaml", listing.format("skims/a_*.parquet", "skims/b_*.parquet"))
    for shard in "12":
        cutflow("run", card, "--samples", skimmed, f"--shard={shard}/2", "-o", tmp_path / f"{shard}.json")
    merged = cutflow("merge", tmp_path / "1.json", tmp_path / "2.json", "--lumi=1/fb", "--format=json")
    direct = cutflow("run", card, "--samples", whole, "--lumi=1/fb", "--format=json")
    for sample in 0, 1:
        assert figures(merged, sample=sample) == same(figures(direct, sample=sample))


@pytest.mark.repetitive
def test_an_empty_skim_still_counts_and_a_second_of_its_source_is_noticed(cutflow, write, files, parts, tmp_path):
    card, scaled = write("card.yaml", CARD), ("--xsec=1pb", "--lumi=1/fb", "--format=json")
    soft = write_events(tmp_path / "soft.root", parts[1][~passes(parts[1], 1)])
    skims = [tmp_path / "full.parquet", tmp_path / "empty.root"]
    for source, skim in zip((files[0], soft), skims, strict=True):
        cutflow("run", card, source, "--skim", skim)
    assert figures(cutflow("run", card, *skims, *scaled)) == same(
        figures(cutflow("run", card, files[0], soft, *scaled))
    )
    (tmp_path / "copy.root").write_bytes(skims[1].read_bytes())
    assert "several of its skims were made from" in cutflow("run", card, *skims, tmp_path / "copy.root").stderr


def test_a_skipped_file_leaves_no_event_and_is_remembered(cutflow, write, files, parts, tmp_path):
    card, skim = write("card.yaml", "cuts: [met > 50]"), tmp_path / "skim.parquet"
    (tmp_path / "bad.root").write_bytes(files[1].read_bytes()[:2000])
    cutflow("run", card, tmp_path / "bad.root", files[0], "--skip-bad-files", "--skim", skim)
    assert ak.array_equal(read(skim).MET_pt, parts[0].MET_pt[parts[0].MET_pt > 50])
    assert "when the skim was made" in cutflow("run", card, skim).stderr


@pytest.mark.repetitive
def test_columns_that_only_some_files_have(cutflow, write, files, parts, tmp_path):
    older = write_events(tmp_path / "older.root", ak.without_field(parts[1], "HLT_IsoMu24"))
    arguments = files[0], older, "--skim", tmp_path / "skim.parquet"
    done = cutflow("run", write("card.yaml", "cuts: [met > 50]\nskim: {keep: '*'}"), *arguments)
    assert "lacks 'HLT_IsoMu24', which only some" in done.stderr
    # An earlier skim may be replaced, so only the card is at fault.
    reading = write("reading.yaml", "cuts: ['default(HLT_IsoMu24, 1) > 0']")
    assert "whether they have 'HLT_IsoMu24'" in cutflow("run", reading, *arguments, status=1).stderr


@pytest.mark.parametrize(
    ("section", "error"),
    [
        ("{keep: [Jet_*, Jte_*]}", "'Jte_*' matches no column of the sample '0'. Did you mean 'Jet_*'?"),
        ("{region: rs}", "there is no region 'rs'"),
        ("{add: {Jet: good}}", "two columns"),
        ("{add: {x: nothing}}", "'nothing'"),
        ("{compression: zip}", "zstd, zlib"),
        ("{compression: lzma}", "Parquet has no compression lzma"),
    ],
)
def test_a_fault_in_the_section_leaves_no_file(cutflow, write, files, tmp_path, section, error):
    card = write("card.yaml", f"{CARD}skim: {section}")
    assert error in cutflow("run", card, files[0], "--skim", tmp_path / "skim.parquet", status=1).stderr
    assert list(tmp_path.iterdir()) == [card]


def test_a_failure_in_the_last_sample_leaves_no_skim_of_the_first(cutflow, write, ttbar, tmp_path):
    write("broken.lhco", "0 1 0\n1 4 0.1 0.2 50 1 1 0 1 0 0\n0 2 0\n1 4 oops\n")
    listing = write("list.yaml", f"samples: {{a: {{files: {ttbar}}}, b: {{files: broken.lhco}}}}")
    card = write("card.yaml", "cuts: [met > 200]")
    assert (
        "broken.lhco" in cutflow("run", card, "--samples", listing, "--skim", tmp_path / "x.parquet", status=1).stderr
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == ["broken.lhco", "card.yaml", "list.yaml"]


def test_other_events_are_not_replaced(cutflow, write, files):
    assert "holds events" in cutflow("run", write("card.yaml", CARD), files[0], "--skim", files[1], status=1).stderr


def test_one_line_says_what_to_install(cutflow, write, files, tmp_path, monkeypatch):
    arguments = "run", write("card.yaml", CARD), files[0], "--skim", tmp_path / "skim.root"
    bare = write("bare", f'#!/bin/sh\nexec "{sys.executable}" -S "$@"\n')  # It sees no installed packages.
    bare.chmod(0o755)
    for python, advice in (tmp_path / "absent", '"cutflow[files]"'), (bare, "-m pip install numpy uproot"):
        monkeypatch.setenv("CUTFLOW_PYTHON", str(python))
        (line,) = cutflow(*arguments, status=1).stderr.splitlines()
        assert advice in line


@pytest.mark.repetitive
def test_the_program_of_a_wheel_finds_its_python_without_the_path(program, write, files, tmp_path):
    folder = tmp_path / "env/lib/python3.14/site-packages/cutflow.scripts"
    folder.mkdir(parents=True)
    script = f'#!/bin/sh\nPYTHONPATH="{program.parent / "python"}" exec "{sys.executable}" "$@"\n'
    write("env/bin/python3.14", script).chmod(0o755)
    command = [shutil.copy(program, folder), "run", write("card.yaml", CARD), files[0], "--skim", tmp_path / "s.root"]
    done = subprocess.run(command, env={"PATH": "/absent"}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert uproot.open(tmp_path / "s.root")["Events"].num_entries > 0


def test_a_split_sample_is_skimmed_whole_and_keeps_its_normalisation(cutflow, write, files, tmp_path):
    card, scaled = write("card.yaml", CARD), ("--lumi=1/fb", "--format=json")
    listing = "samples: {top: {files: FILES, cross_section: 1 pb, split: {fired: HLT_IsoMu24, other: rest}}}"
    whole, skimmed = (
        write(f"{n}.yaml", listing.replace("FILES", str(x))) for n, x in enumerate([files[0], "s.parquet"])
    )
    first = cutflow("run", card, "--samples", whole, *scaled, "--skim", tmp_path / "s.parquet")
    again = cutflow("run", card, "--samples", skimmed, *scaled)
    for sample in 0, 1:
        assert figures(again, sample=sample) == same(figures(first, sample=sample))
    assert "warning" not in again.stderr


def test_a_skim_of_a_region_keeps_those_of_a_background_from_data(cutflow, write, files, parts, tmp_path):
    card = write("card.yaml", "regions: {tight: [met > 100], loose: [met < 20]}\nskim: {region: tight}")
    listing = """
    eras: {a: {luminosity: 1/fb}, b: {luminosity: 1/fb}}
    samples:
      data_a: {kind: data, era: a, files: FILES}
      data_b: {kind: data, era: b, files: OTHER}
      fakes: {from_region: loose, for_region: tight}
    """.replace("OTHER", str(files[1]))
    options = "--era=a", "--skim", tmp_path / "s.parquet"
    cutflow("run", card, "--samples", write("all.yaml", listing.replace("FILES", str(files[0]))), *options)
    met = parts[0].MET_pt
    assert ak.array_equal(read(tmp_path / "s_data_a.parquet").MET_pt, met[(met > 100) | (met < 20)])

    cutflow("run", card, files[0], "--kind=data", "--skim", tmp_path / "narrow.parquet")
    narrow = write("narrow.yaml", listing.replace("FILES", "narrow.parquet"))
    assert "needs the region 'loose'" in cutflow("run", card, "--samples", narrow).stderr


@pytest.mark.repetitive
def test_a_scan_is_skimmed_although_its_files_hold_different_points(cutflow, write, parts, tmp_path):
    for label, part in zip(("A_100", "A_200"), parts, strict=False):
        path = write_events(tmp_path / f"{label}.root", ak.with_field(part, True, f"GenModel_{label}"))
        with uproot.update(path) as file:
            sums = {f"genEventCount_{label}": [len(part)], f"genEventSumw_{label}": [1e5]}
            file.mktree("Runs", {name: type(values[0]) for name, values in sums.items()}).extend(sums)
    card, scaled = write("card.yaml", "cuts: [met > 50]"), ("--lumi=1/fb", "--format=json")
    listing = write("list.yaml", "samples: {scan: {files: A_*.root, cross_section: 1 pb, split: GenModel_*}}")
    cutflow("run", card, "--samples", listing, "--skim", tmp_path / "skims" / "{sample}.parquet")
    (skim,) = (tmp_path / "skims").glob("*200.parquet")
    passed = ak.sum(ak.values_astype(parts[1].genWeight[parts[1].MET_pt > 50], "f8"))
    assert figures(cutflow("run", card, skim, *scaled))["value"] == same(1000 * passed / 1e5)
