import gzip
import json
import random

import pytest
from toy_study import CARD, RUN, make_events, write_events, write_study

OPTIONS = ("--lumi", "2/fb", "--background-uncertainty", "10%", "--n-minus-one", "--distributions")


@pytest.fixture
def run(cutflow, tmp_path):
    write_study(tmp_path)
    return lambda *arguments, **options: cutflow(*arguments, cwd=tmp_path, **options)


def make_shards(run, count, *arguments):
    names = [f"{index}.json" for index in range(1, count + 1)]
    for index, name in enumerate(names, 1):
        run("run", *arguments, "--shard", f"{index}/{count}", "--threads", 1 + index % 3, "-o", name)
    return names


@pytest.mark.parametrize("count", [1, 2, *(pytest.param(many, marks=pytest.mark.repetitive) for many in (6, 17))])
def test_any_shards_in_any_order_give_the_bytes_of_one_run(run, count):
    whole = run("run", *RUN, *OPTIONS, "--format", "json").stdout
    names = make_shards(run, count, *RUN, *OPTIONS)
    for order in names, names[::-1], random.Random(count).sample(names, count):
        assert run("merge", *order, "--format", "json").stdout == whole


@pytest.mark.repetitive
def test_every_format_and_the_report_are_those_of_one_run(run, tmp_path):
    names = make_shards(run, 3, *RUN, *OPTIONS)
    for name in "text", "csv", "markdown", "latex", "hepdata", "saf":
        merged = run("merge", *names, "--format", name, "--report", "merged.html").stdout
        assert merged == run("run", *RUN, *OPTIONS, "--format", name, "--report", "whole.html").stdout
    assert (tmp_path / "merged.html").read_text() == (tmp_path / "whole.html").read_text()


@pytest.mark.parametrize("count", [2, 9])
def test_banners_that_only_some_shards_see_and_weights_that_cancel(run, tmp_path, count):
    for seed, (name, picobarns) in enumerate([("a", 10), ("b", 12)]):
        events = make_events(seed, 300, 70, True)
        events.weight[[5, 290]] = 1e17, -1e17
        write_events(tmp_path / name, events, True, f"#  Integrated weight (pb)  :  {picobarns}")
    text = (tmp_path / "a").read_bytes() + (tmp_path / "b").read_bytes()
    (tmp_path / "both.lhco").write_bytes(text)
    (tmp_path / "both.lhco.gz").write_bytes(gzip.compress(text))
    arguments = "card.yaml", "both.lhco", "both.lhco.gz", *OPTIONS
    whole = run("run", *arguments, "--format", "json").stdout
    assert json.loads(whole)["samples"][0]["cross_section_sources"] == ["banner"]
    assert run("merge", *make_shards(run, count, *arguments)[::-1], "--format", "json").stdout == whole


def test_a_stored_result_can_be_scaled_anew(run):
    run("run", *RUN, "--lumi", "2/fb", "-o", "result.json.gz")
    assert run("merge", "result.json.gz", "--lumi", "3/ab").stdout == run("run", *RUN, "--lumi", "3/ab").stdout
    assert "--distributions" in run("merge", "result.json.gz", "--report", "report.html").stderr


def test_missing_and_repeated_shards_are_named(run, tmp_path):
    names = make_shards(run, 6, *RUN)
    assert "shard 3 of 6 is missing" in run("merge", *names[:2], *names[3:], status=1).stderr
    assert "shards 1,3-5 of 6 are missing" in run("merge", "6.json", "2.json", "-o", "out.txt", status=1).stderr
    assert not (tmp_path / "out.txt").exists()
    (tmp_path / "copy.json").write_bytes((tmp_path / "4.json").read_bytes())
    assert (
        "shard 4 of 6 is given twice, as 4.json and as copy.json" in run("merge", *names, "copy.json", status=1).stderr
    )
    assert "would replace the input" in run("merge", *names, "-o", "./1.json", status=1).stderr


@pytest.mark.parametrize(
    "arguments, fault",
    [
        (["other.yaml", "bosons.lhco", "--shard", "2/2"], "another card"),
        (["card.yaml", "signal.lhco", "--shard", "2/2"], "other event files"),
        (["card.yaml", "bosons.lhco", "--shard", "2/3"], "another number of shards"),
        (["card.yaml", "bosons.lhco", "--shard", "2/2", "--xsec", "1pb"], "cross sections"),
        (["card.yaml", "bosons.lhco", "--shard", "2/2", "--n-minus-one"], "other tables"),
        (["card.yaml", "bosons.lhco", "--shard", "2/2", "--skip-bad-events"], "reading options"),
        (["card.yaml", "bosons.lhco", "--shard", "2/2", "--values", "values.csv"], "shared out the events differently"),
        (["card.yaml", "bosons.lhco", "--shard", "2/2", "--lumi", "1/fb"], "another --lumi"),
    ],
)
def test_a_foreign_shard_is_named(run, tmp_path, arguments, fault):
    (tmp_path / "other.yaml").write_text(CARD.replace("> 80", "> 81"))
    run("run", "card.yaml", "bosons.lhco", "--shard", "1/2", "-o", "own.json")
    run("run", *arguments, "-o", "foreign.json")
    message = run("merge", "own.json", "foreign.json", status=1).stderr
    assert "foreign.json" in message and fault in message


def edited(change):
    def edit(text):
        result = json.loads(text)
        change(result, result["samples"][0]["regions"][0]["steps"])
        return json.dumps(result)

    return edit


@pytest.mark.parametrize(
    "damage, fault",
    [
        (lambda text: "", "no result in JSON"),
        (lambda text: "0 1 0\n", "no result in JSON"),
        (lambda text: text[: len(text) // 2], "cut short"),
        (lambda text: text + text, "damaged"),
        (lambda text: '{"a": ' + "[" * 10**6, "nested past the limit"),
        (lambda text: "{}", "is not one of 'cutflow run"),
        (edited(lambda top, steps: top.update(format_version=2)), "format_version 2"),
        (
            edited(lambda top, steps: steps[1].update(events=-1)),
            "samples[0].regions[0].steps[1].events must be a count",
        ),
        (edited(lambda top, steps: steps[1].update(events=10**6)), "gains events"),
        (edited(lambda top, steps: steps[1].update(sum_w=1)), "steps[1].exact disagrees"),
        (edited(lambda top, steps: steps[1].pop("sum_w2")), "steps[1] has no 'sum_w2'"),
        (edited(lambda top, steps: steps[1]["distribution"]["bins"].pop()), "one more edge than bins"),
        (edited(lambda top, steps: steps[1].pop("distribution")), "differ in their cuts"),
    ],
)
def test_a_damaged_result_is_refused(run, tmp_path, damage, fault):
    (tmp_path / "bad.json").write_text(damage(run("run", *RUN, *OPTIONS, "--format", "json").stdout))
    message = run("merge", "bad.json", status=1).stderr
    assert "bad.json: " in message and fault in message


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_result_saved_on_windows_is_read(run, encoding):
    whole = run("run", *RUN, "--format", "json").stdout
    assert run("merge", "-", "--format", "json", stdin=whole.replace("\n", "\r\n").encode(encoding)).stdout == whole


def test_a_file_that_grew_between_shards_is_named(run, tmp_path):
    arguments = "run", "card.yaml", "bosons.lhco", "--shard"
    run(*arguments, "1/2", "-o", "1.json")
    (tmp_path / "bosons.lhco").write_text((tmp_path / "bosons.lhco").read_text() * 2)
    run(*arguments, "2/2", "-o", "2.json")
    assert "2.json: bosons.lhco had" in run("merge", "1.json", "2.json", status=1).stderr


def test_a_shard_that_cannot_be_merged_says_so_at_once(run):
    assert "takes only JSON" in run("run", *RUN, "--shard", "1/2", "-o", "1.out").stderr


def test_empty_bins_are_read_alike_in_any_layout(run, tmp_path):
    """The reader has a short cut for the very text that the writer gives them, which must not touch a card's text."""
    empty = json.dumps({"events": 0, "sum_w": 0, "sum_w2": 0})
    (tmp_path / "card.yaml").write_text(f"{CARD}# {empty}\n")
    whole = run("run", *RUN, *OPTIONS, "--format", "json").stdout
    assert whole.count(empty) > 100
    for text in whole, json.dumps(json.loads(whole), indent=1):
        assert run("merge", "-", "--format", "json", stdin=text).stdout == whole
