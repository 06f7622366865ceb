"""The arithmetic and the page of ./quickstart validate, on stored events."""

import json

import page
import pytest
from benchmarks import SEARCHES, Benchmark, read_search, search_names
from comparison import Agreement, compare
from generate import write_settings
from running import run_benchmark

CARD = """
title: Toy
luminosity: 10/fb
parameters: {least: 200}
cuts: [{name: base, cut: met > 100}]
regions:
  SR: {cuts: [met > least], observed: 15, background: 15 ± 2}
  rare: [met > 400]
"""
BENCHMARKS = """
format_version: 1
defaults: {model: gluino_qq, point: {gluino: 1000, neutralino: 1}, events: 4, cross_section: 8 fb}
benchmarks:
  plain: {published: {base: 50, SR: 40%, rare: 2.5}, limit: 4 fb}
  scaled: {published: {base: 120, SR: 50}, normalise_to: base, set: {least: 300}, r: 2}
"""


def test_our_figures_stand_beside_the_official_ones(cutflow, program, write, tmp_path):
    write("toy/card.yaml", CARD)
    write("toy/benchmarks.yaml", BENCHMARKS)
    events = write("toy.lhco", "".join(f"0 1 0\n1 6 0 4 {met} 0 0 0 0 0 0\n" for met in (50, 150, 250, 450)))
    search = read_search("toy", tmp_path)
    found = [compare(one, *run_benchmark(str(program), search, one, events)) for one in search.benchmarks]
    # Each simulated event stands for 20. The official 2.5 events of 'rare' are too few to count.
    assert [row.ours for row in found[0].rows] == pytest.approx([60, 0.5, 20])
    assert Agreement.of(found).yield_ratios == [0.5 / 0.4, 2 * 20 / 50]
    counts = ["--observed=15", "--background=15", "--error=2", "--signal=40", "--format=json"]
    r = json.loads(cutflow("limit", *counts).stdout)["r"]
    assert Agreement.of(found).limit_ratios == pytest.approx([8 / r / 4, 2 / r], abs=1e-4)

    agreements = {"toy": Agreement.of(found)}
    section = page.search_section(search, "Toy", found)
    text = page.whole_page(agreements, {"toy": section})
    assert "the median deviation is 22.5 %, and 1 of them (50 %) are within 20 %" in text
    assert page.sections_of(text)["toy"] == section


@pytest.mark.parametrize("name", search_names())
def test_the_benchmarks_of_a_search_give_settings_for_pythia(name, tmp_path):
    for benchmark in read_search(name).benchmarks:
        assert f"Main:numberOfEvents = {benchmark.events}\n" in write_settings(benchmark, tmp_path).read_text()
        assert benchmark.published or benchmark.limit or benchmark.r, benchmark.name


def test_a_prescale_reaches_pythia(tmp_path):
    prescale = {"met": {250: 40, 550: 5}, "leptons": {2: 3}}
    benchmark = Benchmark("toy", "gluino_qq", {"gluino": 1000, "neutralino": 1}, events=4, prescale=prescale)
    settings = write_settings(benchmark, tmp_path).read_text()
    assert "Prescale:met = {250, 40, 550, 5}\nPrescale:leptons = {2, 3}\n" in settings


def test_the_program_shows_the_stored_validation(cutflow):
    for search in json.loads(cutflow("searches", "--format=json").stdout)["searches"]:
        stored = Agreement.read(SEARCHES / search["name"] / "validation.json")
        assert search["validation"]["benchmarks"] == len(read_search(search["name"]).benchmarks)
        expected = page.median_deviation(stored.yield_ratios or stored.limit_ratios)
        assert search["validation"]["median_deviation"] == pytest.approx(expected)
        close = page.within_tolerance(stored.yield_ratios or stored.limit_ratios)
        assert search["validation"]["within_20_percent"] == close
