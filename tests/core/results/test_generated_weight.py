"""Yields of skimmed samples, and what the notes say about the files of a run."""

import json

import pytest
from events import event
from pytest import approx


@pytest.fixture
def run(cutflow, write, tmp_path):
    write("card.yaml", "cuts: ['jets[0].pt > 50']")
    for name in "a.lhco", "b.lhco":
        write(name, (event(30, weight=3) + event(60, weight=2)) * 20)
    write("list.yaml", "samples:\n  top: {kind: background, cross_section: 8 pb, files: [a.lhco, b.lhco]}\n")
    return lambda *arguments: cutflow(*arguments, cwd=tmp_path)


def shards(run, write, count, **of_files):
    """As if the readers had found these things in the two files."""
    for index in range(1, count + 1):
        stored = json.loads(
            run("run", "card.yaml", "--samples=list.yaml", f"--shard={index}/{count}", "--format=json").stdout
        )
        for key, values in of_files.items():
            for file, value in zip(stored["samples"][0]["files"], values, strict=True):
                file[key] = value if file["format"] else None if key == "generated_weight" else type(value)()
        yield write(f"{index}.json", json.dumps(stored))


def final(done):
    return json.loads(done.stdout)["samples"][0]["regions"][0]["steps"][-1]


@pytest.mark.parametrize("count", [1, 5])
def test_each_files_generated_weight_counts_once(run, write, count):
    parts = list(shards(run, write, count, generated_weight=(1000, 600)))
    last = final(run("merge", *parts, "--lumi=1/fb", "--format=json"))
    assert (last["yield"]["value"], last["total_efficiency"]["value"]) == approx((8000 * 80 / 1600, 80 / 200))
    assert "sum of weights of 1600, from the files' record" in " ".join(run("merge", *parts).stdout.split())


def test_files_without_a_record_count_with_their_events_and_warn(run, write):
    done = run("merge", *shards(run, write, 1, generated_weight=(1000, None)), "--format=json")
    assert final(done)["cross_section_pb"]["value"] == approx(8 * 80 / 1100) and "1 of its 2 files" in done.stderr


def test_the_sample_list_may_give_the_sum_and_a_skim_keeps_it(run, write):
    write("list.yaml", "samples:\n  top: {cross_section: 8 pb, sum_of_weights: 4000, files: [a.lhco, b.lhco]}\n")
    done = run("run", "card.yaml", "--samples=list.yaml", "--format=json", "--skim=skim.lhco")
    assert final(done)["cross_section_pb"]["value"] == approx(8 * 80 / 4000) and "from the sample list" in done.stdout
    assert final(run("run", "card.yaml", "skim.lhco", "--format=json"))["cross_section_pb"]["value"] == approx(0.16)
    write("list.yaml", "samples:\n  top: {cross_section: 8 pb, sum_of_weights: 40, files: [a.lhco, b.lhco]}\n")
    assert "5 times as much" in run("run", "card.yaml", "--samples=list.yaml").stderr


def test_a_note_stands_once_and_differing_choices_warn(run, write):
    alike = run("merge", *shards(run, write, 4, notes=(["Taus leave jets."],) * 2, choices=({"met": "PFMET"},) * 2))
    assert alike.stdout.count("Taus leave jets.") == alike.stdout.count("PFMET") == 1 and alike.stderr == ""
    unlike = run("merge", *shards(run, write, 4, choices=({"met": "PFMET"}, {"met": "PuppiMET"})))
    assert "PFMET in a.lhco, but PuppiMET in b.lhco" in unlike.stderr


def test_a_sample_without_a_kind_is_not_left_out_in_silence(run, write):
    write("list.yaml", "samples:\n  top: {kind: background, files: a.lhco}\n  other: {files: b.lhco}\n")
    assert "other: it has no kind" in run("run", "card.yaml", "--samples=list.yaml").stderr
    write("list.yaml", "samples:\n  top: {files: a.lhco}\n  other: {files: b.lhco}\n")
    assert "kind" not in run("run", "card.yaml", "--samples=list.yaml").stderr
