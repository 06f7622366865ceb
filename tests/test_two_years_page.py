"""The figures of docs/two-years.md, worked out again in plain Python from the files that the page makes."""

import json
import math
import re
import runpy
from pathlib import Path

import pytest
import uproot

TOP = Path(__file__).resolve().parent.parent
LUMINOSITIES = {2017: 41.5, 2018: 59.8}
CROSS_SECTIONS = {"wjets": 40, "top": 15, "wprime": 2}
MUON_FACTORS = {2017: (0.96, 0.98), 2018: (0.99, 0.97)}
FAKE_FACTORS = {2017: (0.25, 0.15), 2018: (0.30, 0.20)}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("two_years")
    write_year = runpy.run_path(TOP / "cards" / "examples" / "two_years" / "make_events.py")["write_year"]
    for year in LUMINOSITIES:
        write_year(made / str(year), year)
    page = (TOP / "docs" / "two-years.md").read_text()
    for name, text in re.findall(r"^```yml\n# (\w+\.yaml)\n(.*?)^```$", page, re.MULTILINE | re.DOTALL):
        (made / name).write_text(text)
    return made


@pytest.fixture(scope="module")
def events(folder):
    """By process and year. The data are the certified events of both datasets, each once."""

    def read(year, name):
        return uproot.open(folder / str(year) / f"{name}.root")["Events"].arrays().tolist()

    found = {(name, year): read(year, name) for name in CROSS_SECTIONS for year in LUMINOSITIES}
    for year in LUMINOSITIES:
        both = {event["event"]: event for event in read(year, "SingleMuon") + read(year, "MET")}
        found["data", year] = [event for event in both.values() if event["luminosityBlock"] <= 18]
    return found


def region_of(event, jet_scale):
    pt = event["Muon_pt"][0]
    is_prompt = event.get("Muon_genPartFlav", [1])[0] == 1
    jets = sum(jet_scale * jet > 30 for jet in event["Jet_pt"])
    if not ((event["HLT_Mu27"] or event["HLT_PFMET120"]) and pt > 30 and is_prompt and jets >= 2):
        return None
    mt = math.sqrt(2 * pt * event["MET_pt"] * (1 - math.cos(event["Muon_phi"][0] - event["MET_phi"])))
    return ("sr" if mt >= 250 else "cr") + ("" if event["Muon_pfRelIso04_all"][0] < 0.15 else "_loose")


def yield_of(events, name, region, jet_scale=1.0, shifted_year=None):
    if name == "fakes":
        prompt = sum(yield_of(events, each, f"{region}_loose", jet_scale, shifted_year) for each in ("wjets", "top"))
        return yield_of(events, "data", f"{region}_loose") - prompt
    total = 0.0
    for year, luminosity in LUMINOSITIES.items():
        generated = sum(event.get("genWeight", 0) for event in events[name, year])
        for event in events[name, year]:
            if region_of(event, jet_scale) != region:
                continue
            is_hard = event["Muon_pt"][0] >= 60
            weight = FAKE_FACTORS[year][is_hard] if region.endswith("_loose") else 1
            if name != "data":
                weight *= event["genWeight"] / generated * CROSS_SECTIONS[name] * luminosity
                weight *= MUON_FACTORS[year][is_hard] + (0.01 if year == shifted_year else 0)
            total += weight
    return total


def last_step(process, region):
    return next(each for each in process["regions"] if each["name"] == region)["steps"][-1]


def result_of(cutflow, folder, *options):
    return json.loads(
        cutflow("run", "search.yaml", "--samples=samples.yaml", "--format=json", *options, cwd=folder).stdout
    )


def test_the_blind_yields_and_their_errors(cutflow, folder, events):
    result = result_of(cutflow, folder)
    groups = {group["name"]: group for group in result["groups"]}
    for region in ("cr", "sr"):
        for name in CROSS_SECTIONS:
            assert last_step(groups[name], region)["yield"]["value"] == pytest.approx(yield_of(events, name, region))

        def background(region=region, **changes):
            return sum(yield_of(events, name, region, **changes) for name in ("wjets", "top", "fakes"))

        total, nominal = last_step(result["total_background"], region), background()
        assert total["yield"]["value"] == pytest.approx(nominal)
        shifts = {shift["source"]: shift for shift in total["systematics"]}
        assert shifts["jes_FlavorQCD"]["up"] == pytest.approx(background(jet_scale=1.03) - nominal)
        assert shifts["muon_id_2017"]["up"] == pytest.approx(background(shifted_year=2017) - nominal)
        assert len(shifts) == 3 + 2

    assert last_step(groups["data"], "cr")["events"] == yield_of(events, "data", "cr")
    assert last_step(groups["data"], "sr")["events"] is None
    certified = sum(len(events["data", year]) for year in LUMINOSITIES)
    assert groups["data"]["regions"][0]["steps"][0]["events"] == certified - yield_of(events, "data", "sr")


def test_the_unblinded_count(cutflow, folder, events):
    (limit,) = (row for row in result_of(cutflow, folder, "--unblind")["limits"] if row["region"] == "sr")
    assert limit["observed"] == yield_of(events, "data", "sr") > 0
