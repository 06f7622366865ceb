"""`cutflow merge` on results of different samples."""

import json

import pytest
from events import banner, event

CARD = "parameters: {least: 20}\ncuts: [met > least]\nhistograms: {met: {bins: 2, range: [0, 100]}}"
SAMPLES = {
    "top": "{kind: background, files: a.lhco, group: sm}",
    "dy": "{kind: background, files: [a.lhco, b.lhco], group: sm, cross_section: 9 pb}",
    "stop": "{kind: signal, files: b.lhco}",
}


@pytest.fixture
def store(cutflow, write, tmp_path):
    write("a.lhco", banner(2) + event(met=10) + event(met=60))
    write("b.lhco", banner(3) + event(met=30) + event(met=70) + event(met=5))

    def run(name, samples, *options, card=CARD):
        samples = write("list.yaml", "samples:\n" + "".join(f"  {key}: {entry}\n" for key, entry in samples.items()))
        output = tmp_path / f"{name}.json"
        cutflow("run", write("card.yaml", card), "--samples", samples, "--lumi", "10/pb", *options, "-o", output)
        return output

    return run


def only(*names):
    return {name: SAMPLES[name] for name in names}


def test_separate_runs_and_their_shards_give_the_result_of_one_run(cutflow, store):
    first, second = (store(f"sm{shard}", only("top", "dy"), "--shard", f"{shard}/2") for shard in (1, 2))
    signal = store("stop", only("stop"))
    assert cutflow("merge", second, signal, first, "--format", "json").stdout == store("all", SAMPLES).read_text()
    assert "shard 1 of 2 is missing" in cutflow("merge", second, signal, status=1).stderr


@pytest.mark.parametrize(
    ("samples", "options", "card", "cause"),
    [
        (only("top", "stop"), [], CARD, "other event files"),
        (only("top"), [], CARD, "given twice"),
        (only("stop"), [], CARD + "\ntitle: Another", "another card"),
        (only("stop"), ["--set", "least=30"], CARD, "other parameters"),
        (only("stop"), ["--n-minus-one"], CARD, "other steps, bins or tables"),
        (only("stop"), ["--scan", "least=1,2"], CARD, "another --scan"),
        ({"stop": "{kind: signal, files: b.lhco, group: sm}"}, [], CARD, "another kind in the group 'sm'"),
        ({"sm": "{kind: background, files: b.lhco}"}, [], CARD, "both a sample and a group"),
    ],
)
def test_what_cannot_stand_in_one_table_is_refused(cutflow, store, samples, options, card, cause):
    parts = store("first", only("top")), store("second", samples, *options, card=card)
    assert cause in cutflow("merge", *parts, status=1).stderr


def test_labels_that_hold_for_only_one_sample_get_a_warning(cutflow, store):
    parts = store("first", only("top")), store("second", {"stop": "{kind: signal, files: b.lhco, set: {least: 50}}"})
    assert "stop was run with others" in cutflow("merge", *parts).stderr


def test_a_sample_that_lacks_the_variation_of_a_background_from_data_is_refused(cutflow, store):
    card = """
parameters: {factor: 0.5}
regions: {loose: [met < 50, {weight: factor, data: true}], tight: [met >= 50]}
variations: {fake_factor: {up: {factor: 0.6}, samples: [fakes]}}
"""
    fakes = {"fakes": "{from_region: loose, for_region: tight}"}
    early, late = ({name: f"{{kind: data, files: {name}.lhco}}"} for name in "ab")
    first, lacking = store("first", early | fakes, card=card), store("lacking", late, card=card)
    for parts in (first, lacking), (lacking, first):
        assert "'b', which was run without its variation 'fake_factor'" in cutflow("merge", *parts, status=1).stderr
    merged = cutflow("merge", first, store("second", late | fakes, card=card), "--format", "json")
    assert merged.stdout == store("all", early | late | fakes, card=card).read_text()


def test_runs_of_one_era_each_form_the_groups_of_one_list(cutflow, write, tmp_path):
    def run(*years):
        eras = "".join(f"  {year}: {{luminosity: 10/pb}}\n" for year in years)
        samples = "".join(f"  stop_{year}: {{kind: signal, era: {year}, files: {year}.lhco}}\n" for year in years)
        output = tmp_path / f"{sum(years)}.json"
        listed = write("list.yaml", f"eras:\n{eras}samples:\n{samples}")
        cutflow("run", write("card.yaml", CARD), "--samples", listed, "-o", output)
        return output

    for year in 2017, 2018:
        write(f"{year}.lhco", banner(2) + event(met=10) + event(met=60))
    merged = json.loads(cutflow("merge", run(2017), run(2018), "--format", "json").stdout)
    assert [group["name"] for group in merged["groups"]] == ["stop"]
    assert merged["groups"] == json.loads(run(2017, 2018).read_text())["groups"]
