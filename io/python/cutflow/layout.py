"""Finding the regions, samples and histograms of a result by their names."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from . import _core
from .errors import UsageError


def choose(what: str, name: str | None, names: Sequence[str]) -> int:
    """The place of the name, which may be left out if there is no choice."""
    if name in names:
        return names.index(name)
    if name is None and len(set(names)) == 1:
        return 0
    choices = ", ".join(dict.fromkeys(names)) or "none"
    raise UsageError(
        f"choose a {what}: {choices}" if name is None else f"there is no {what} '{name}'; there are: {choices}"
    )


@dataclass(frozen=True)
class Place:
    """Of a histogram, with what the JSON says of it."""

    region: int
    index: int
    of_cut: bool
    bins: dict[str, Any]
    about: dict[str, Any]

    def title(self, axis: str = "") -> str:
        variable, unit = self.about[axis + "variable"], self.about[axis + "unit"]
        return f"{variable} [{unit}]" if unit else str(variable)


class Layout:
    def __init__(self, outcome: _core.Outcome, document: dict[str, Any]) -> None:
        self.outcome = outcome
        self.document = document
        self.regions: list[dict[str, Any]] = document["samples"][0]["regions"]
        self.processes = _core.processes(outcome)

    def histograms_in(self, region: int) -> dict[str, Place]:
        flow = self.regions[region]
        cuts = {
            step["name"]: Place(region, index, True, step["distribution"], step["cut"])
            for index, step in enumerate(flow["steps"])
            if "distribution" in step
        }
        return cuts | {plot["name"]: Place(region, i, False, plot, plot) for i, plot in enumerate(flow["histograms"])}

    def region(self, name: str | None) -> int:
        return choose("region", name, [flow["name"] for flow in self.regions])

    def repeats_main(self, place: Place) -> bool:
        """Whether a region's histogram is filled among the main steps, where the region `main` has the same one."""
        main = self.regions[0]
        own = next((plot for plot in main["histograms"] if plot["name"] == place.about.get("name")), None)
        step = own and own.get("after", main["steps"][-1]["name"])
        return place.region > 0 and own is not None and place.about.get("after") == step

    def find(self, name: str, region: str | None) -> Place:
        everywhere = [self.histograms_in(i) for i in range(len(self.regions))]
        holders = [i for i, places in enumerate(everywhere) if name in places and not self.repeats_main(places[name])]
        if region is None and holders:
            index = holders[choose("region", None, [self.regions[i]["name"] for i in holders])]
        else:
            index = 0 if region is None else self.region(region)
        places = everywhere[index]
        if name not in places and any(step["name"] == name for step in self.regions[index]["steps"][1:]):
            raise UsageError(f"the result has no distribution for '{name}'; run with distributions=True")
        if name not in places and holders:
            names = ", ".join(self.regions[i]["name"] for i in holders)
            raise UsageError(f"the region '{region}' has no histogram '{name}'; the regions that have it are: {names}")
        if name not in places:
            choose("histogram", name, list(places) if region else [each for known in everywhere for each in known])
        return places[name]

    def process(self, name: str | None) -> int:
        names = [process[0] for process in self.processes]
        index = 0 if name is None and len(self.document["samples"]) == 1 else choose("sample", name, names)
        if not self.processes[index][3]:
            raise UsageError(f"the samples of '{names[index]}' cannot be added up, as not all have a cross section")
        return index

    def has_free_backgrounds(self) -> bool:
        """Whether some normalisation is free, which the limits in the result keep fixed."""
        return any(
            "free" in sample for key in ("samples", "backgrounds_from_data") for sample in self.document.get(key, [])
        )

    def measure(self, process: int) -> str:
        return " ".join(self.processes[process][1:3]).strip()
