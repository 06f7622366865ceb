"""Made-up NanoAOD files of two years, for the tests of sample lists. The expected figures come from their arrays."""

import json

import awkward as ak
import numpy as np
import uproot
import yaml

LUMINOSITY = {"2017": 40.0, "2018": 60.0}  # In 1/pb.
CROSS_SECTION = {"top": 3.0, "zz": 0.5, "herwig": 3.3, "stop": 0.2}  # In pb.
ERAS = {year: {"luminosity": f"{pb}/pb", "set": {"year": year}} for year, pb in LUMINOSITY.items()}
EDGES = [0, 50, 100, 1000]
CARD = {
    "parameters": {"year": "2018", "shift": 1},
    "cuts": ["x * shift > 10"],
    "regions": {
        "tight": ["iso < 0.3", "y >= 0.5"],
        "loose": ["iso >= 0.3", "y >= 0.5"],
        "low_tight": ["iso < 0.3", "y < 0.5"],
        "low_loose": ["iso >= 0.3", "y < 0.5"],
    },
    "histograms": {"x": {"of": "x", "edges": EDGES}},
}


def write_events(path, seed, size=400, *, is_data=False, runs=None, **more):
    """Gives the arrays. `runs` are the branches of a tree Runs."""
    random = np.random.default_rng(seed)
    events = {"x": random.exponential(60, size), "y": random.random(size), "iso": random.random(size)}
    events |= {"flavour": random.integers(0, 6, size), "event": np.arange(size)}
    events |= {"run": np.full(size, 300000 if is_data else 1), "luminosityBlock": np.full(size, 1)}
    if not is_data:
        events["genWeight"] = random.normal(1, 0.6, size)
    events |= {name: np.broadcast_to(values, size).copy() for name, values in more.items()}
    jet = {name: np.full((size, 1), 1.0) for name in ("pt", "eta", "phi", "mass")}
    arrays = {name: ak.Array(values) for name, values in events.items()}
    arrays["Jet"] = ak.zip({name: ak.from_regular(values) for name, values in jet.items()})
    with uproot.recreate(path) as file:
        for name, branches in {"Events": arrays, "Runs": runs}.items():
            if branches:
                typed = {key: ak.Array(values) for key, values in branches.items()}
                file.mktree(name, {key: values.type.content for key, values in typed.items()}).extend(typed)
    return events


class Study:
    """A folder with a file for each process and year, and the sample list that names them."""

    def __init__(self, folder):
        self.folder = folder
        self.events = {}
        for place, name in enumerate(f"{process}_{year}" for process in [*CROSS_SECTION, "data"] for year in ERAS):
            self.events[name] = write_events(folder / f"{name}.root", place, 400 + 20 * place, is_data="data" in name)

    def entry(self, name, **more):
        process, year = name.split("_")
        kind = {"stop": "signal", "data": "data"}.get(process, "background")
        entry = {"kind": kind, "era": year, "files": str(self.folder / f"{name}.root")}
        return entry | ({} if kind == "data" else {"cross_section": f"{CROSS_SECTION[process]} pb"}) | more

    def samples(self, *processes):
        return {f"{process}_{year}": self.entry(f"{process}_{year}") for process in processes for year in ERAS}

    def weights(self, name, region="main", shift=1):
        """What each event adds to the yield of a region."""
        events = self.events[name]
        process, year = name.split("_")
        weights = events.get("genWeight", np.ones(len(events["x"])))
        scale = 1 if process == "data" else CROSS_SECTION[process] * LUMINOSITY[year] / weights.sum()
        return scale * weights * passes(events, region, shift)

    def total(self, process, region="main", shift=1):
        return sum(self.weights(f"{process}_{year}", region, shift).sum() for year in ERAS)


def passes(events, region="main", shift=1):
    passed = events["x"] * shift > 10
    if region == "main":
        return passed
    return passed & ((events["iso"] < 0.3) == ("tight" in region)) & ((events["y"] < 0.5) == ("low" in region))


def write_inputs(folder, samples, eras=ERAS, **sections):
    """Gives the arguments of a run. `sections` go into the card."""
    listing = {"eras": eras, "samples": samples} if eras else {"samples": samples}
    (folder / "samples.yaml").write_text(yaml.safe_dump(listing, sort_keys=False))
    (folder / "card.yaml").write_text(yaml.safe_dump(CARD | sections, sort_keys=False))
    return folder / "card.yaml", "--samples", folder / "samples.yaml"


class Stored:
    """A JSON result."""

    def __init__(self, done):
        self.json = json.loads(done.stdout)
        self.warnings = " ".join(self.json["warnings"])

    def process(self, name):
        if name == "total":
            return self.json["total_background"]
        every = self.json["groups"] + self.json["samples"] + self.json.get("backgrounds_from_data", [])
        return next(one for one in every if one["name"] == name)

    def steps(self, name, region="main"):
        return next(one for one in self.process(name)["regions"] if one["name"] == region)["steps"]

    def final(self, name, region="main"):
        return self.steps(name, region)[-1]["yield"]

    def shifts(self, name, region="main"):
        return {one["source"]: [one["up"], one["down"]] for one in self.steps(name, region)[-1].get("systematics", [])}

    def limits(self, region):
        return [row for row in self.json["limits"] if row.get("region") == region]
