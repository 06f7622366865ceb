"""ROOT files of shapes, against NumPy's histograms of the same events."""

import shutil
import subprocess

import numpy as np
import pytest
import uproot
from events import event
from pytest import approx
from toy_study import RUN
from varied_study import flow, scale

PROCESSES = {"Top": ["pairs", "single"], "W_jets": ["bosons"], "signal": ["signal"]}
SECOND = [-np.inf, 0, 60, 2000, np.inf]


@pytest.fixture(scope="module")
def shapes(merge_fit, fit_folder):
    merge_fit("-o", "shapes.root", "--region=hard")
    return uproot.open(fit_folder / "shapes.root")


def hard_events(events, names, jes=1.0):
    """The jets and the scaled weights of the events of the region hard."""
    weights = np.concatenate([scale(events, name) * flow(events[name], jes)[-1] for name in names])
    return np.concatenate([events[name].pt for name in names])[weights != 0], weights[weights != 0]


@pytest.mark.parametrize("process", PROCESSES)
@pytest.mark.parametrize(
    "ending, jes, rate", [("", 1, 1), ("_jesUp", 1.1, 1), ("_jesDown", 0.95, 1), ("_lumiDown", 1, 0.98)]
)
def test_every_bin_and_its_error(shapes, fit_events, process, ending, jes, rate):
    pt, weights = hard_events(fit_events, PROCESSES[process], jes)
    weights = weights * rate
    found = shapes[f"hard/second/{process}{ending}"]
    assert found.classname == "TH1D" and list(found.axis().edges()) == SECOND[1:-1]
    assert found.values(flow=True) == approx(np.histogram(pt[:, 1], SECOND, weights=weights)[0])
    assert found.variances(flow=True) == approx(np.histogram(pt[:, 1], SECOND, weights=weights**2)[0])
    whole = shapes[f"hard/yield/{process}{ending}"]
    assert (*whole.values(), *whole.variances()) == approx((weights.sum(), (weights**2).sum()))


def test_a_lone_variation_is_mirrored_and_only_where_it_applies(shapes):
    nominal, up, down = (shapes[f"hard/second/Top{ending}"].values() for ending in ("", "_countUp", "_countDown"))
    assert up != approx(nominal) and up + down == approx(2 * nominal)
    assert "hard/second/W_jets_countUp" not in shapes


def test_two_axes_with_their_overflows_and_unrolled(shapes, fit_events):
    pt, weights = hard_events(fit_events, ["pairs", "single"])
    edges = [-np.inf, 100, 200, 300, np.inf], [-np.inf, 30, 60, 90, 120, np.inf]
    expected = np.histogram2d(pt[:, 0], pt[:, 1], edges, weights=weights)[0]
    assert shapes["hard/both/Top"].values(flow=True) == approx(expected)
    assert shapes["hard/both/combine/Top"].values() == approx(expected[1:-1, 1:-1].ravel())


def test_data_and_the_two_parts_of_an_efficiency(shapes, fit_events):
    observed = fit_events["observed"]
    pt = observed.pt[flow(observed)[-1] > 0]
    for name in ("observed", "data_obs"):
        assert list(shapes[f"hard/turn_on/{name}"].values()) == list(np.histogram(pt[:, 0], [100, 200, 400])[0])
    passed = np.histogram(pt[pt[:, 1] > 60, 0], [100, 200, 400])[0]
    assert list(shapes["hard/turn_on/passed/data_obs"].values()) == list(passed)
    assert "Made by cutflow" in shapes["cutflow"]


@pytest.mark.skipif(not shutil.which("root"), reason="it needs ROOT")
def test_root_itself_reads_them(shapes, fit_folder):
    macro = """TFile f("shapes.root"); auto h = f.Get<TH1D>("hard/second/Top_jesUp");
        auto g = f.Get<TH2D>("hard/both/Top"); printf("= %.12g %.12g %.12g %.12g", h->Integral(), h->GetBinError(2),
        h->GetMean(), g->GetBinContent(1, 3)); fflush(stdout); gSystem->Exit(0);"""
    done = subprocess.run(
        ["root", "-l", "-b", "-q", "-e", macro], cwd=fit_folder, capture_output=True, text=True, check=True
    )
    one, two = shapes["hard/second/Top_jesUp"], shapes["hard/both/Top"]
    expected = one.values().sum(), one.errors()[1], np.average([30, 1030], weights=one.values()), two.values()[0, 2]
    assert [float(word) for word in done.stdout.split("=")[-1].split()] == approx(expected) and not done.stderr


def test_a_run_replaces_its_shapes_but_no_events(cutflow, shapes, fit_folder, tmp_path, data):
    output = shutil.copy(fit_folder / "shapes.root", tmp_path / "again.root")
    cutflow("run", *RUN, "-o", output, "--region=soft", "--sample=single", cwd=fit_folder)
    names = {name.split("/")[-1].split("_")[0] for name in uproot.open(output).keys(filter_name="*/*/*", cycle=False)}
    assert names == {"single", "data", "combine"} and "hard" not in uproot.open(output)
    events = shutil.copy(data / "cases" / "tree_weight.root", tmp_path / "events.root")
    assert "holds events" in cutflow("run", *RUN, "-o", events, cwd=fit_folder, status=1).stderr


@pytest.mark.parametrize(
    "options, fault",
    [
        ("--format=root", "-o shapes.root"),
        ("-o shapes.root.gz", "-o shapes.root"),
        ("-o table.root --format=csv", "--shapes"),
        ("-o shapes.root --format=combine", "--shapes"),
        ("-o part.root --shard=1/2", "cutflow merge"),
        ("--shapes=shapes.root", "--format combine"),
        ("--format=combine --shapes=shapes.txt", "ends in .root"),
    ],
)
def test_wrong_options_are_refused_before_the_run(cutflow, options, fault):
    assert fault in cutflow("run", "missing.yaml", "missing.lhco", *options.split(), status=2).stderr


def test_names_that_would_coincide_are_refused(cutflow, write, tmp_path):
    write("card.yaml", "cuts: [met > 0]\nvariations: {jes: {rate: 1%}, b_jes: {rate: 2%}}\n")
    write("a.lhco", event(met=20))
    write("b.lhco", event(met=20))
    write("samples.yaml", "samples: {tt: {files: a.lhco}, tt_b: {files: b.lhco}}\n")
    assert "tt_b_jesUp" in cutflow("run", *RUN, "-o", "shapes.root", cwd=tmp_path, status=1).stderr
    assert not (tmp_path / "shapes.root").exists()
