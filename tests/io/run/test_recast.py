"""`cutflow recast`: several searches in one pass, and one verdict from them."""

import csv
import json
import lzma
import subprocess

import pytest

SEARCH = """
title: {title}
energy: 13 TeV
luminosity: 10/fb
cuts: [met > 50]
regions:
  SR: {{cuts: [met > {met}], observed: {observed}, background: {background}}}
"""


def events_with(*mets):
    return "".join(f"0 {n} 0\n1 4 0.5 1 80 5 3 0 1 0 0\n2 6 0 4 {met} 0 0 0 0 0 0\n" for n, met in enumerate(mets, 1))


@pytest.fixture(scope="module")
def squarks(examples):
    return examples / "samples" / "squarks.hepmc.xz"


@pytest.fixture
def toy(write):
    """Of 400 events, 200 pass 'loose' and 100 pass 'tight'. 'tight' is the more sensitive, but has an excess."""
    loose = write("loose.yaml", SEARCH.format(title="Loose", met=100, observed=330, background="400 ± 20"))
    tight = write("tight.yaml", SEARCH.format(title="Tight", met=200, observed=30, background="15 ± 2"))
    events = write("model.lhco", events_with(*[60, 60, 150, 250] * 100))
    return [events, "--search", loose, "--search", tight, "--energy", "13TeV"]


def recast(cutflow, *arguments, **keywords):
    return json.loads(cutflow("recast", *arguments, "--format=json", **keywords).stdout)


def figures_of(result):
    return result["samples"][0]["regions"], result["limits"]


@pytest.mark.repetitive
def test_each_search_of_the_library_gives_what_it_gives_alone(cutflow, examples, squarks):
    together = recast(cutflow, squarks, "--xsec", "17.1fb")
    listed = json.loads(cutflow("searches", "--format=json").stdout)["searches"]
    assert [one["name"] for one in together["searches"]] == [one["name"] for one in listed]
    for search, result in zip(listed, together["results"], strict=True):
        # By its path a card is linted, which the program spares its own copy.
        card = examples.parent / "searches" / search["name"] / "card.yaml"
        alone = cutflow("run", card, squarks, "--xsec", "17.1fb", "--format=json")
        assert figures_of(result) == figures_of(json.loads(alone.stdout)), search["name"]
        assert ".yaml:" not in alone.stderr
    # ATLAS and CMS exclude this model with their searches in jets and missing momentum.
    assert together["verdicts"][0]["excluded"]


@pytest.mark.threads
def test_cards_in_one_pass_keep_their_own_tables_variations_and_histograms(cutflow, write, ttbar):
    def card(name, factor):
        more = f"""
parameters: {{least: 30}}
corrections: [{{name: scale, edges: [0, .inf], values: [{factor}]}}]
variations: {{soft: {{up: {{least: {30 * factor}}}}}}}
histograms: {{met: {{of: met, edges: [0, 100, 200]}}}}
"""
        cuts = "[met > least, {weight: 'correction(\"scale\", met)'}]"
        text = SEARCH.format(title=name, met=100, observed=5, background="5 ± 1").replace("[met > 50]", cuts)
        return write(f"{name}.yaml", text + more)

    cards = [card("half", 0.5), card("double", 2)]
    together = recast(cutflow, ttbar, "--search", cards[0], "--search", cards[1], "--threads=3")
    for path, result in zip(cards, together["results"], strict=True):
        assert figures_of(result) == figures_of(json.loads(cutflow("run", path, ttbar, "--format=json").stdout))
    half, double = (result["limits"][1]["s"] for result in together["results"])
    assert double == pytest.approx(4 * half) and half > 0


def test_the_verdict_is_that_of_the_best_expected_limit(cutflow, toy):
    (verdict,) = recast(cutflow, *toy, "--xsec", "8fb")["verdicts"]
    tight, loose = verdict["searches"]
    counts = ["--observed=30", "--background=15", "--error=2", "--signal=20", "--format=json"]
    alone = json.loads(cutflow("limit", *counts).stdout)
    assert (verdict["search"], verdict["region"], verdict["excluded"]) == ("tight", "SR", False)
    assert (tight["r"], tight["r_expected"]) == pytest.approx((alone["r"], alone["r_expected"]))
    assert tight["limit_pb"] == pytest.approx(0.008 / alone["r"])
    assert (tight["simulated_events"], loose["simulated_events"]) == pytest.approx((100, 200))
    assert loose["r"] > 1
    text = " ".join(cutflow("recast", *toy, "--xsec", "8fb").stdout.split())
    assert "model is not excluded at 95 % CL" in text and "loose has r above 1" in text and "not validated" in text


@pytest.mark.parametrize(
    "passing, xsec, warning",
    [(4, "8fb", "rests on only 4 simulated events"), (0, "1pb", "none is left"), (0, "1ab", ""), (100, "1pb", "")],
)
def test_few_simulated_events_get_a_warning(cutflow, toy, write, passing, xsec, warning):
    events = write("few.lhco", events_with(*[250] * passing, *[60] * 50))
    found = recast(cutflow, events, *toy[1:], "--xsec", xsec)
    assert found["verdicts"][0]["few_events"] == bool(warning)
    assert [warning in said for said in found["warnings"]] == [True] * bool(warning)


def test_events_of_another_energy_are_refused(cutflow, squarks, write):
    lines = lzma.decompress(squarks.read_bytes()).decode().split("\nE ")[:4]
    text = "\nE ".join(lines).replace("6500 6500 ", "4000 4000 ") + "\nHepMC::Asciiv3-END_EVENT_LISTING\n"
    events = write("older.hepmc", text)
    assert "collisions at 8 TeV, but" in cutflow("recast", events, status=1).stderr
    assert "collisions at 8 TeV, but" in cutflow("run", "cms_1706_09933", events).stderr
    forced = recast(cutflow, events, "--energy=13TeV", "--search=cms_1706_09933")
    assert "--energy takes them for ones at 13 TeV" in forced["warnings"][0]


def test_what_cannot_be_recast_gets_a_clear_message(cutflow, toy, write, examples):
    assert "no cross section" in cutflow("recast", *toy, status=1).stderr
    assert "do not tell their collision energy" in cutflow("recast", *toy[:-2], "--xsec=1pb").stderr
    assert "atlas_2010_14293" in cutflow("recast", toy[0], "--search=atlas_2010_1429", status=2).stderr
    assert "is no signal" in cutflow("recast", "--samples", examples / "samples.yaml", *toy[1:], status=1).stderr
    assert "a search needs" in cutflow("recast", toy[0], "--search", examples / "dilepton.yaml", status=1).stderr
    assert "belongs to a single search" in cutflow("recast", *toy, "--format=saf", status=2).stderr
    unweighted = write("plain.yaml", toy[2].read_text() + "read: {weights: false}\n")
    assert "cannot share a pass" in cutflow("recast", *toy, "--search", unweighted, status=1).stderr


@pytest.mark.repetitive
def test_a_delphes_file_is_read_as_it_is(cutflow, examples):
    events = [examples / "atlas_stop" / "stop_500_200.root", "--xsec=1pb"]
    found = recast(cutflow, *events)
    assert found["skips_detectors"] and {"FatJet", "Track", "btag_77"} <= set(found["lacking"])
    assert all(name.isidentifier() for name in found["lacking"])
    assert any("That detector lacks " + ", ".join(found["lacking"]) in note for note in found["notes"])
    alone = cutflow("run", found["searches"][-1]["name"], *events, "--format=json")
    assert figures_of(found["results"][-1]) == figures_of(json.loads(alone.stdout))


def test_a_pipe_and_shards_give_the_same_result(cutflow, toy, tmp_path):
    options = [*toy[1:], "--xsec", "8fb", "--lumi", "30/fb"]
    whole = recast(cutflow, toy[0], *options)
    piped = recast(cutflow, "-", *options, stdin=toy[0].read_text())
    assert piped["verdicts"][0]["searches"] == whole["verdicts"][0]["searches"]
    shards = [tmp_path / f"{index}.json.gz" for index in (2, 1, 3)]
    for shard in shards:
        cutflow("recast", toy[0], *options, "--shard", f"{shard.name[0]}/3", "-o", shard)
    assert json.loads(cutflow("merge", *shards, "--format=json").stdout)["verdicts"] == whole["verdicts"]
    assert "3" in cutflow("merge", *shards[:2], status=1).stderr
    tight = json.loads(cutflow("merge", *shards, "--search=tight", "--format=json").stdout)
    assert figures_of(tight) == figures_of(whole["results"][1])


def test_submit_writes_jobs_that_recast(cutflow, toy, tmp_path):
    submit = ["submit", "recast", *toy, "--xsec=8fb", "--shards=2", "--dry-run", "-o", "table.csv"]
    cutflow(*submit, cwd=tmp_path)
    for script in (["shard.sh", "1"], ["shard.sh", "2"], ["merge.sh"]):
        subprocess.run([tmp_path / "recast.batch" / script[0], *script[1:]], check=True, capture_output=True)
    assert (tmp_path / "table.csv").read_text() == cutflow("recast", *toy, "--xsec=8fb", "--format=csv").stdout
    assert "Nothing is missing" in cutflow(*submit, cwd=tmp_path).stdout


def test_a_grid_gets_a_row_for_each_signal_and_a_map(cutflow, toy, write, tmp_path):
    samples = {}
    for n in range(9):
        files = write(f"{n}.lhco", toy[0].read_text()).name
        samples[f"p{n}"] = {"files": files, "cross_section": f"{2**n} fb", "point": {"x": n % 3, "y": n // 3}}
    grid = ["--samples", write("grid.yaml", json.dumps({"samples": samples})), *toy[1:]]
    # A quarter of the events pass 'tight', which excludes about 25 and is expected to exclude about 10.
    text = cutflow("recast", *grid, "--report", tmp_path / "report.html").stdout
    assert "5 of 9 signals are excluded at 95 % CL, where 6 were expected." in text
    assert 'class="observed"' in (tmp_path / "report.html").read_text()
    rows = list(csv.DictReader(cutflow("recast", *grid, "--format=csv").stdout.splitlines()))
    assert [float(row["S"]) for row in rows if row["Verdict"]] == pytest.approx([2.5 * 2**n for n in range(9)])
    assert "| p8 | tight | SR |" in cutflow("recast", *grid, "--format=markdown").stdout
    assert r"\begin{tabular}" in cutflow("recast", *grid, "--format=latex").stdout
