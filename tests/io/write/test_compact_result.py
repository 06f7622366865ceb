"""The compact result: it holds all that the JSON does, and notices damage."""

import gzip
import os
import resource
import subprocess

import pytest
from toy_study import CARD, RUN, write_study

MORE = """\
  plane: {of: ['jets[0].pt', 'jets[2].pt'], bins: [3, 2], range: [[80, 300], [20, 100]]}
  turn_on: {of: 'jets[0].pt', edges: [100, 150, 300], pass: 'count(jets) > 2'}
parameters: {least: 80}
variations:
  least: {up: {least: 95}}
  factor: {up: {weight: 1.1}, down: {weight: 0.7}, samples: [Top]}
"""
OPTIONS = *RUN, "--lumi=2/fb", "--n-minus-one", "--distributions", "--scan=least=70,120"


@pytest.fixture(scope="module")
def folder(tmp_path_factory, cutflow):
    folder = tmp_path_factory.mktemp("compact")
    write_study(folder)
    (folder / "card.yaml").write_text(CARD.replace("pt > 80", "pt > least") + MORE)
    for name in "result.json", "result.cfr":
        cutflow("run", *OPTIONS, "-o", name, cwd=folder)
    return folder


@pytest.fixture
def run(cutflow, folder):
    return lambda *arguments, **more: cutflow(*arguments, cwd=folder, **more)


def test_it_converts_to_the_json_of_a_direct_run_and_back(run, folder):
    compact, direct = (folder / "result.cfr").read_bytes(), (folder / "result.json").read_text()
    assert run("merge", "result.cfr", "--format=json").stdout == direct
    assert run("merge", "-", "--format=json", stdin=gzip.compress(compact)).stdout == direct
    for _ in "made", "replaced":
        run("merge", "result.json", "--format=compact", "-o", "again")
    assert (folder / "again").read_bytes() == compact
    assert len(compact) < len(direct) / 5


def test_shards_of_either_format_merge(run, folder):
    names = [f"{index}.{'json' if index == 2 else 'cfr'}" for index in range(1, 9)]
    for index, name in enumerate(names, 1):
        assert "takes only" not in run("run", *OPTIONS, f"--shard={index}/8", "-o", name).stderr
    run("merge", *reversed(names), "-o", "merged.cfr")
    assert (folder / "merged.cfr").read_bytes() == (folder / "result.cfr").read_bytes()
    assert "given twice" in run("merge", *names, names[0], status=1).stderr


def blocks_of(data):
    blocks, start = [], 12
    while start < len(data):
        blocks.append(data[start : start + 13 + int.from_bytes(data[start + 1 : start + 5], "little")])
        start += len(blocks[-1])
    return blocks


def test_damage_is_noticed_wherever_it_lies(run, folder):
    data = (folder / "result.cfr").read_bytes()
    arrays, text, end = blocks_of(data)
    assert arrays[:1] + text[:1] + end[:1] == b"TJE"
    places = [12, 13, 16, 17, 100, 12 + len(arrays) - 1, len(data) - len(end) - 20, len(data) - 1]
    damaged = [data[:place] + bytes([data[place] ^ 0x40]) + data[place + 1 :] for place in places]
    damaged += [data[:size] for size in (10, 12, 200, len(data) - len(end), len(data) - 1)]
    damaged += [data[:12] + text + end, data[:12] + text + arrays + end, data + data]
    for content in damaged:
        assert "standard input: this is damaged" in run("merge", "-", stdin=content, status=1).stderr
    later = run("merge", "-", stdin=data[:8] + b"\2" + data[9:], status=1).stderr
    assert "a compact result of version 2, but this cutflow reads version 1" in later


def test_submit_stores_compact_results_on_request(run, folder):
    submit = "submit", "--dry-run", *OPTIONS, "--shards=2"
    run(*submit, "--compact")
    batch = folder / "card.batch"
    for command in ["shard.sh", "1"], ["shard.sh", "2"], ["merge.sh"]:
        subprocess.run([batch / command[0], *command[1:]], check=True, capture_output=True)
    assert (batch / "result.cfr").read_bytes() == (folder / "result.cfr").read_bytes()
    assert "Nothing is missing" in run(*submit, "--compact").stdout
    os.truncate(batch / "shards/2.cfr", 500)
    assert "the scripts for shards 2 and" in run(*submit, "--compact").stdout
    assert "the format of the stored results has changed" in run(*submit, status=1).stderr


def large_card(folder, regions, variations):
    text = "histograms: {fine: {of: met, bins: 9998, range: [0, 500]}}\nregions:\n"
    text += "".join(f"  r{i}: [met > {i}]\n" for i in range(regions - 1)) + "variations:\n"
    text += "".join(f"  v{i}: {{up: {{weight: {2 + i}}}}}\n" for i in range(variations))
    (folder / "large.yaml").write_text(text)
    return "large.yaml", "--samples", "samples.yaml"


def test_json_that_could_not_be_read_back_is_refused_before_the_run(run, folder):
    large = large_card(folder, 20, 99)
    error = run("run", *large, "-o", "large.json", status=1).stderr
    assert "one sample would take at least 1.1 GB" in error and "-o result.cfr" in error
    assert not (folder / "large.json").exists()
    run("submit", "--dry-run", *large)
    assert "shards/$shard.cfr" in (folder / "large.batch/shard.sh").read_text()


@pytest.mark.repetitive  # The sanitizers cannot start within a limit on the address space.
def test_a_result_that_cannot_fit_into_memory_is_refused_before_the_run(program, folder):
    def run_within_2_gb(*options):
        return subprocess.run(
            [program, "run", *large_card(folder, 20, 99), "--threads=1", *options],
            cwd=folder,
            capture_output=True,
            text=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9)),
        )

    refused = run_within_2_gb("-o", "large.cfr")
    assert refused.returncode == 1 and "80 million bins" in refused.stderr and "may use 2.0 GB" in refused.stderr
    assert run_within_2_gb().returncode == 0
    # Every event has the same missing momentum, so nearly all bins stay empty.
    assert run_within_2_gb("-o", "large.cfr", "--force").returncode == 0
