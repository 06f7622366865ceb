"""Datacards for Combine, and free normalisations. COMBINE_SOURCE may name a checkout of Combine, for its own parser."""

import importlib
import json
import optparse
import os
import sys
import types

import numpy as np
import pyhf
import pytest
import uproot
from events import event
from pytest import approx
from toy_study import RUN
from varied_study import flow, shifts

pytestmark = pytest.mark.filterwarnings("ignore:jsonschema.RefResolver")
CHANNELS = "--channel=soft", "--channel=hard/second", "--background-uncertainty=20%"


class Datacard:
    def __init__(self, path):
        self.path = path
        self.lines = [line.split() for line in path.read_text().splitlines() if line[0] not in "#-"]
        self.observed = dict(zip(self.rows("bin")[0], map(float, self.rows("observation")[0]), strict=True))
        self.columns = list(zip(self.rows("bin")[1], self.rows("process")[0], strict=True))
        self.rates = dict(zip(self.columns, map(float, self.rows("rate")[0]), strict=True))

    def rows(self, name):
        return [line[1:] for line in self.lines if line[0] == name]

    def nuisance(self, name):
        ((kind, *entries),) = self.rows(name)
        return kind, dict(zip(self.columns, entries, strict=True))

    def bins(self, channel, process, variation=""):
        rules = {line[0]: line[2:] for line in self.rows("shapes") if line[1] == channel}
        file, *patterns = rules.get(process, rules["*"])
        name = patterns[bool(variation)].replace("$PROCESS", process).replace("$SYSTEMATIC", variation)
        return uproot.open(self.path.parent / file)[name].values()


@pytest.fixture(scope="module")
def card(merge_fit, fit_folder):
    for folder in ("cards", "inputs"):
        (fit_folder / folder).mkdir()
    merge_fit("--format=combine", *CHANNELS, "-o", "cards/datacard.txt", "--shapes=inputs/shapes.root")
    return Datacard(fit_folder / "cards" / "datacard.txt")


@pytest.fixture
def small(cutflow, write, tmp_path):
    """Runs a card on samples that are given by each event's met, and that weigh 1 an event."""

    def run(text, samples, *options, status=0):
        write("card.yaml", "luminosity: 1/pb\n" + text)
        entries = {}
        for name, (kind, values) in samples.items():
            write(f"{name}.lhco", "".join(event(met=met) for met in values))
            scaled = {} if kind == "data" else {"cross_section": f"{len(values)} pb"}
            entries[name] = {"kind": kind.split()[0], "files": f"{name}.lhco", **scaled}
            entries[name] |= {"free": kind.split()[1]} if " " in kind else {}
        write("samples.yaml", json.dumps({"samples": entries}))
        return cutflow("run", *RUN, *options, cwd=tmp_path, status=status)

    return run


def test_the_rates_and_the_errors_are_those_of_the_events(card, fit_events):
    def soft(sample, jes):
        return flow(sample, jes)[3] - flow(sample, jes)[4]

    assert card.observed["soft"] == np.count_nonzero(soft(fit_events["observed"], 1))
    assert card.rows("process")[1] == ["0", "1", "2"] * 2 and card.rows("kmax") == [["4"]]
    for process, names in {"signal": ["signal"], "Top": ["pairs", "single"], "W_jets": ["bosons"]}.items():
        value, changes = shifts(fit_events, names, soft)
        assert card.rates["soft", process] == approx(value)
        assert card.bins("soft", process, "jesDown") == approx([value + changes["jes"][1]])
    assert card.nuisance("lumi") == ("lnN", dict.fromkeys(card.columns, "0.98/1.02"))
    assert card.nuisance("jes") == ("shape", dict.fromkeys(card.columns, "1"))
    assert list(card.nuisance("count")[1].values()) == ["-", "1", "-"] * 2
    assert list(card.nuisance("background_uncertainty")[1].values()) == ["-", "1.2", "1.2"] * 2
    assert card.rows("norm_W_jets") == [["rateParam", "*", "W_jets", "1", "[0,10]"]]
    assert card.rows("soft") == card.rows("hard_second") == [["autoMCStats", "10"]]


def test_the_datacard_and_the_workspace_hold_one_model(card, merge_fit):
    workspace = json.loads(merge_fit("--format=pyhf", *CHANNELS).stdout)
    for channel, observation in zip(workspace["channels"], workspace["observations"], strict=True):
        name = channel["name"]
        assert list(card.bins(name, "data_obs")) == observation["data"]
        for sample, process in zip(channel["samples"], ["signal", "Top", "W_jets"], strict=True):
            modifiers = {one["name"]: one["data"] for one in sample["modifiers"]}
            assert list(card.bins(name, process)) == sample["data"]
            assert card.rates[name, process] == approx(sum(sample["data"]))
            assert list(card.bins(name, process, "jesUp")) == modifiers["jes"]["hi_data"]
            assert ("norm_W + jets" in modifiers) == (process == "W_jets")


@pytest.mark.skipif("COMBINE_SOURCE" not in os.environ, reason="it needs a checkout of Combine")
def test_combines_own_parser_reads_it(card, monkeypatch):
    for name in ("HiggsAnalysis", "HiggsAnalysis.CombinedLimit"):
        monkeypatch.setitem(sys.modules, name, types.ModuleType(name))
        sys.modules[name].__path__ = [os.path.join(os.environ["COMBINE_SOURCE"], "python")]
    theirs = importlib.import_module("HiggsAnalysis.CombinedLimit.DatacardParser")
    options = optparse.OptionParser()
    theirs.addDatacardParserOptions(options)
    with card.path.open() as file:
        parsed = theirs.parseCard(file, options.parse_args([])[0])
    assert (parsed.bins, parsed.signals, parsed.obs) == (["soft", "hard_second"], ["signal"], card.observed)
    assert {(channel, process): parsed.exp[channel][process] for channel, process in card.columns} == card.rates
    assert {one[0]: one[4]["soft"]["Top"] for one in parsed.systs} == {
        "count": 1,
        "jes": 1,
        "lumi": [0.98, 1.02],
        "background_uncertainty": 1.2,
    }
    assert parsed.rateParamsOrder == {"norm_W_jets"} and set(parsed.binParFlags) == set(parsed.bins)


def test_a_control_region_fixes_a_free_factor_that_two_backgrounds_share(small):
    samples = {
        "wanted": ("signal", [150] * 10),
        "one": ("background k", [50] * 30 + [150] * 6),
        "other": ("background k", [50] * 10 + [150] * 4),
        "seen": ("data", [50] * 80 + [150] * 50),
    }
    regions = "regions: {control: [met < 100], search: [met > 100]}\n"
    workspace = pyhf.Workspace(json.loads(small(regions, samples, "--format=pyhf", "--mc-stats=off").stdout))
    model = workspace.model()
    fitted = dict(zip(model.config.par_names, pyhf.infer.mle.fit(workspace.data(model), model), strict=True))
    assert (fitted["k"], fitted["mu"]) == approx((80 / 40, (50 - 2 * 10) / 10), rel=2e-3)
    lines = [line.split() for line in small(regions, samples, "--format=combine", "--mc-stats=off").stdout.splitlines()]
    assert lines[-2:] == [["k", "rateParam", "*", name, "1", "[0,10]"] for name in ("one", "other")]


@pytest.mark.parametrize("name", ["text", "json", "csv", "markdown", "latex", "hepdata", "saf"])
def test_the_other_formats_say_that_they_keep_it_fixed(merge_fit, name):
    printed = " ".join(merge_fit(f"--format={name}").stdout.replace("%", " ").replace("#", " ").split())
    assert "is free only in --format pyhf" in printed.replace("\\", "")


@pytest.mark.parametrize("background", [{}, {"rest": ("background", [50] * 5)}])
def test_a_bin_may_hold_only_the_measured_process(small, background):
    samples = {"measured": ("signal", [50] * 4 + [150] * 8), "seen": ("data", [150] * 200), **background}
    done = small("regions: {high: [met > 100]}\n", samples, "--format=pyhf")
    workspace = pyhf.Workspace(json.loads(done.stdout))
    model = workspace.model()
    assert pyhf.infer.mle.fit(workspace.data(model), model)[model.config.poi_index] == approx(25, rel=5e-3)
    assert "holds only measured" in done.stderr
    assert "--X-allow-no-background" in small("regions: {high: [met > 100]}\n", samples, "--format=combine").stdout
    assert "--rebin" in small("regions: {none: [met > 500]}\n", samples, "--format=combine", status=1).stderr


def test_a_blind_region_a_published_one_and_an_emptied_process(small, tmp_path):
    text = """\
parameters: {scale: 1.0}
regions:
  known: {cuts: [met < 40], observed: 7, background: 5 +- 1}
  control: [40 <= met < 100]
  search: {cuts: [scale * met > 140, met >= 100], blind: true}
histograms: {met: {edges: [100, 200, 300], regions: [search]}}
variations: {r: {up: {scale: 1.1}, down: {scale: 0.9}}}
"""
    samples = {
        "wanted": ("signal", [30, 150, 250, 250]),
        "main": ("background", [50] * 9 + [170, 170, 250]),
        "rare": ("background", [50, 150]),
        "seen": ("data", [50] * 12 + [150] * 33),
    }
    channels = "--channel=known", "--channel=control", "--channel=search/met"
    done = small(text, samples, "--format=combine", *channels, "-o", "datacard.txt", "--shapes=shapes.root")
    card = Datacard(tmp_path / "datacard.txt")
    assert card.observed == {"known": 7, "control": 12, "search_met": 4} and "no observation" in done.stderr
    assert list(card.bins("search_met", "data_obs")) == [3, 1]
    assert card.nuisance("background_known")[1]["known", "published_background"] == "1.2" and not card.rows("known")
    assert card.bins("search_met", "rare", "r_variationDown") == approx([0.001, 0]) and "leaves nothing" in done.stderr
    assert list(uproot.open(tmp_path / "shapes.root")["search/met/rare_r_variationDown"].values()) == [0, 0]

    assert "left out of main, search" in small(text, samples, "-o", "shapes.root").stderr
    names = uproot.open(tmp_path / "shapes.root").keys(cycle=False)
    with_data = {name.split("/")[0] for name in names if name.endswith(("/seen", "/data_obs"))}
    assert with_data == {"known", "control"}


def test_eras_and_a_background_from_data(cutflow, write, tmp_path):
    write(
        "card.yaml",
        "regions: {loose: [count(jets) == 0], tight: [count(jets) == 1]}\n"
        "histograms: {met: {edges: [0, 100, 200]}}\nvariations: {lumi: {rate: 10%, per_era: true}}\n",
    )
    write("signal.lhco", event(40, met=50) + event(40, met=150))
    for era in "ab":
        write(f"top_{era}.lhco", event(met=50) + event(40, met=150))
        write(f"data_{era}.lhco", event(met=50) * 12 + event(met=150) * 3 + event(40, met=50) * 4)
    write(
        "samples.yaml",
        """\
eras: {a: {luminosity: 1/pb}, b: {luminosity: 3/pb}}
samples:
  signal: {kind: signal, era: [a, b], files: signal.lhco, cross_section: 1 pb}
  top_a: {kind: background, era: a, files: top_a.lhco, cross_section: 2 pb, group: top}
  top_b: {kind: background, era: b, files: top_b.lhco, cross_section: 2 pb, group: top}
  data_a: {kind: data, era: a, files: data_a.lhco}
  data_b: {kind: data, era: b, files: data_b.lhco}
  fakes: {from_region: loose, for_region: tight, data_minus: [top], transfer_factor: 0.5 +- 0.1}
""",
    )
    options = *RUN, "--format=combine"
    cutflow("run", *options, "--channel=tight/met", "-o", "datacard.txt", "--shapes=shapes.root", cwd=tmp_path)
    card = Datacard(tmp_path / "datacard.txt")
    assert list(card.bins("tight_met", "data_obs")) == [8, 0]
    assert card.bins("tight_met", "fakes") == approx([0.5 * (24 - 4), 0.5 * 6])
    assert card.bins("tight_met", "top", "lumi_bUp") == approx([0, 1 + 3.3])
    assert card.bins("tight_met", "fakes", "lumi_bUp") == approx([0.5 * (24 - 4.3), 3])
    assert list(card.nuisance("fakes_transfer_factor")[1].values()) == ["-", "-", "0.8/1.2"]
    assert "imax 1" in cutflow("run", *options, cwd=tmp_path).stdout
    assert "lacks a background" in cutflow("run", *options, "--channel=loose", cwd=tmp_path, status=1).stderr


def test_a_wrong_channel_is_found_before_the_events_are_read(cutflow, fit_folder, fit_events, write):
    damaged = write("damaged.lhco", event(met=20) * 3 + "no event\n")
    options = "--format=combine", "--channel=hard/secnod"
    assert "Did you mean 'hard/second'" in cutflow("run", fit_folder / "card.yaml", damaged, *options, status=1).stderr


def test_the_error_that_is_lost_with_an_empty_process_is_named(small):
    text = """\
parameters: {scale: 1.0}
regions: {search: [scale * met > 140]}
variations: {jes: {up: {scale: 1.1}, down: {scale: 0.9}}}
"""
    samples = {"wanted": ("signal", [250]), "main": ("background", [250]), "near": ("background", [135] * 3)}
    done = small(text, samples, "--format=combine", "-o", "datacard.txt", "--shapes=shapes.root")
    assert "leaves out near in search" in done.stderr and "such as 3 events from jes" in done.stderr
