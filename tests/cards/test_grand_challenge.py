"""The example of the Analysis Grand Challenge, against the calculation of grand_challenge.py."""

import csv
import gzip
import json
import runpy
import shutil
import subprocess
import sys

import correctionlib
import numpy as np
import pyhf
import pytest
import scipy.stats
import xgboost
from cards.grand_challenge import PICOBARNS, RANGES, analyse, read_events, write_events
from numpy.testing import assert_allclose
from pytest import approx

pytestmark = [pytest.mark.repetitive, pytest.mark.filterwarnings("ignore:jsonschema.RefResolver")]
STAND_INS = {"ME_var": "ME_var_up", "PS_var": "PS_var_up", "scaleup": "scale_up", "scaledown": "scale_down"}
REGIONS = {"one_b": "ht", "two_b": "m_bjj"}
SOURCES = ["pt_scale", "pt_res", "lumi", *(f"btag_var_{n}" for n in range(4))]
OWN_SOURCES = {"ttbar": ["ME_var", "PS_var", "scale"], "wjets": ["scale_var"]}
MOST_JETS = 16


def prepare(examples, folder, counts, models=(), more_top_pairs=()):
    """Makes a checkout of the challenge with made-up events, and gives the example for it and each sample's files."""
    example = shutil.copytree(examples / "grand_challenge", folder / "example")
    checkout = folder / "analyses" / "cms-open-data-ttbar"
    (checkout / "models").mkdir(parents=True)
    for half, model in dict(models).items():
        (checkout / "models" / f"model_{half}.json").write_bytes(model)
    samples = [(process, "nominal") for process in PICOBARNS] + [("ttbar", name) for name in STAND_INS]
    files = {sample: [folder / f"{'_'.join(sample)}.root"] for sample in samples}
    files["ttbar", "nominal"] += more_top_pairs
    catalogue = {process: {} for process in PICOBARNS}
    for seed, ((process, variation), paths) in enumerate(files.items(), 1):
        write_events(paths[0], seed, *counts.get(process, (80, 5.5)))
        catalogue[process][variation] = {"files": [{"path": str(path)} for path in paths]}
    (checkout / "nanoaod_inputs.json").write_text(json.dumps(catalogue))
    subprocess.run([sys.executable, example / "prepare.py", folder], check=True)
    return example, files


class Challenge:
    """The example with the real models, and the calculation that it should agree with."""

    def __init__(self, cutflow, examples, shared, folder):
        self.real_file = shared / "data" / "root" / "agc_ttbar.root"
        packed = {half: shared / "data" / "models" / f"agc_{half}.json.gz" for half in ("even", "odd")}
        models = {half: bytearray(gzip.decompress(path.read_bytes())) for half, path in packed.items()}
        self.boosters = {half: xgboost.Booster({"nthread": 1}, model_file=model) for half, model in models.items()}
        self.folder, self.files = prepare(examples, folder, {"ttbar": (200, 5.5)}, models, [self.real_file])
        self.btag = correctionlib.CorrectionSet.from_file(str(self.folder / "corrections.json"))["btag"].evaluate

        # The random number of each jet is the one thing that the calculation takes from cutflow.
        (self.folder / "draws.yaml").write_text(
            "read: {weights: false}\nobjects: {drawn: {from: Jet, define: {stored_pt: pt, deviation: gauss()}}}\n"
            "values:\n  number: event\n"
            + "".join(f"  eta_{n}: drawn[{n}].eta\n  draw_{n}: drawn[{n}].deviation\n" for n in range(MOST_JETS))
        )
        nominal = [path for process in PICOBARNS for path in self.files[process, "nominal"]]
        cutflow("run", "draws.yaml", *nominal, "--values=draws.csv", cwd=self.folder)
        with open(self.folder / "draws.csv") as file:
            rows = [(row, n) for row in csv.DictReader(file) for n in range(MOST_JETS) if row[f"eta_{n}"]]
        self.drawn = {(int(row["number"]), float(row[f"eta_{n}"])): float(row[f"draw_{n}"]) for row, n in rows}

    def reference(self, files, process, varied=True, **options):
        events = [event for path in files for event in read_events(path)]
        deviation = (lambda number, jet: self.drawn[number, jet["eta"]]) if varied else None
        return analyse(events, process, self.btag, deviation, self.boosters, **options)


@pytest.fixture(scope="module")
def package(program):
    if not any((program.parent / "python" / "cutflow").glob("_core*.so")):
        pytest.skip("this build has no Python module")
    sys.path.insert(0, str(program.parent / "python"))
    return __import__("cutflow")


@pytest.fixture(scope="module")
def challenge(cutflow, examples, shared, package, tmp_path_factory):
    return Challenge(cutflow, examples, shared, tmp_path_factory.mktemp("challenge"))


def assert_agreement(result, sample, expected):
    for variation, histograms in expected.items():
        for name, (values, variances) in histograms.items():
            found = result.histogram(name, sample=sample, variation=variation)
            place = f"{sample} {name} {variation}"
            assert_allclose(found.axes[0].edges, np.linspace(*RANGES[name], 26), atol=1e-12)
            assert_allclose(found.values(flow=True), values, rtol=1e-8, atol=1e-9 * abs(values).max(), err_msg=place)
            assert_allclose(found.variances(flow=True), variances, rtol=1e-8, err_msg=place)
            assert variances.any(), place


def test_every_bin_under_every_variation(cutflow, challenge, package):
    assert scipy.stats.kstest(list(challenge.drawn.values()), "norm").pvalue > 1e-3
    assert challenge.btag("up", 100.0) == approx(1.15) and challenge.btag("down", 50.0) == approx(0.925)
    cutflow("run", "with_bdt.yaml", "--samples=samples.yaml", "-o", "result.json", cwd=challenge.folder)
    result = package.load(challenge.folder / "result.json")
    for (process, variation), files in challenge.files.items():
        expected = challenge.reference(files, process, varied=variation == "nominal")
        assert len(expected) == (15 if variation == "nominal" else 1)
        assert_agreement(
            result, process, expected if variation == "nominal" else {STAND_INS[variation]: expected[None]}
        )


def test_every_bin_of_the_challenges_own_events(cutflow, challenge, package):
    """None of these 200 has four good jets, until the jets are made harder."""
    expected = challenge.reference([challenge.real_file], "ttbar", jet_scale=2.5)
    options = "--xsec=729.84pb", "--set=jet_scale=2.5", "-o", "harder.json"
    cutflow("run", "with_bdt.yaml", challenge.real_file, *options, cwd=challenge.folder)
    names = [name for name in expected if name is None or name.startswith(("btag", "pt_res"))]
    assert_agreement(package.load(challenge.folder / "harder.json"), None, {name: expected[name] for name in names})


def channel_by_hand(result, region, name):
    def bins(process, variation=None, figure="values"):
        narrow = getattr(result.histogram(name, sample=process, variation=variation), figure)()
        return narrow[3:].reshape(11, 2).sum(axis=1)

    samples = []
    for process in PICOBARNS:
        errors = np.sqrt(bins(process, figure="variances")).tolist()
        modifiers = [{"name": f"stat_{region}_{name}", "type": "staterror", "data": errors}]
        for source in [*SOURCES, *OWN_SOURCES.get(process, [])]:
            nominal, up, down = (bins(process, side) for side in (None, f"{source}_up", f"{source}_down"))
            factors = {"hi": up.sum() / nominal.sum(), "lo": down.sum() / nominal.sum()}
            up, down = up / factors["hi"], down / factors["lo"]
            if source in ("pt_scale", "pt_res", "ME_var", "PS_var"):
                factors["lo"], down = 2 - factors["hi"], 2 * nominal - up
            for kind, sides in {"normsys": factors, "histosys": {"hi_data": list(up), "lo_data": list(down)}}.items():
                modifiers.append({"name": source.replace("lumi", "lumi_variation"), "type": kind, "data": sides})
        modifiers += [{"name": "mu", "type": "normfactor", "data": None}] * (process == "ttbar")
        samples.append({"name": process, "data": bins(process).tolist(), "modifiers": modifiers})
    pseudodata = (bins("ttbar", "ME_var_up") + bins("ttbar", "PS_var_up")) / 2 + bins("wjets")
    return {"name": name, "samples": samples}, pseudodata.tolist()


def test_the_fit_finds_the_best_point_of_a_likelihood_built_by_hand(cutflow, examples, package, tmp_path, request):
    folder, _ = prepare(examples, tmp_path, {"ttbar": (8000, 5.5), "wjets": (20000, 1.7)})
    cutflow("run", "card.yaml", "--samples=samples.yaml", "--lumi=10/pb", "-o", "result.json", cwd=folder)
    request.addfinalizer(lambda: pyhf.set_backend("numpy", "scipy"))
    script = runpy.run_path(folder / "fit.py")
    fitted = script["fit"](script["workspace_of"](folder / "result.json"))

    result = package.load(folder / "result.json")
    channels, data = zip(*(channel_by_hand(result, *one) for one in REGIONS.items()), strict=True)
    model = pyhf.Model({"channels": list(channels)}, poi_name="mu")
    assert set(fitted) == set(model.config.par_names) and sum("stat_" not in name for name in fitted) == 12
    best, errors = np.array([fitted[name] for name in model.config.par_names]).T
    observed = [*data[0], *data[1], *model.config.auxdata]
    for place, name in enumerate(model.config.par_names):
        step = 0.02 * errors[place] * (np.arange(len(best)) == place)
        below, here, above = (model.logpdf(best + side * step, observed)[0] for side in (-1, 0, 1))
        # This is what the logarithm of the likelihood could still gain, by the parabola through the three points.
        assert step[place] == 0 or 0 <= (above - below) ** 2 / (8 * (2 * here - above - below)) < 1e-3, name
    assert 0 < fitted["mu"][1] < 0.5 and abs(fitted["mu"][0] - 1) < 2 * fitted["mu"][1]
