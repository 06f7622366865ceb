"""The benchmarks of the shipped searches, as cards/searches/NAME/benchmarks.yaml describes them."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

TOP = Path(__file__).resolve().parents[2]
SEARCHES = TOP / "cards" / "searches"
FEMTOBARNS = {"ab": 1e-3, "fb": 1.0, "pb": 1e3, "nb": 1e6}


@dataclass
class Benchmark:
    """One model point. docs/adding-a-search.md explains the members, which are the keys of the file."""

    name: str
    model: str
    point: dict[str, float]
    events: int
    seed: int = 1
    settings: list[str] = field(default_factory=list)
    prescale: dict[str, dict[int, int]] = field(default_factory=dict)
    cross_section: str | None = None
    branching: float = 1.0
    set: dict[str, Any] = field(default_factory=dict)
    published: dict[str, float | str] = field(default_factory=dict)
    normalise_to: str | None = None
    limit: str | None = None
    r: float | None = None
    remarks: str = ""


@dataclass
class Search:
    name: str
    folder: Path
    source: str
    remarks: str
    benchmarks: list[Benchmark]

    @property
    def card(self) -> Path:
        return self.folder / "card.yaml"


def femtobarns(cross_section: str) -> float:
    number, unit = cross_section.split()
    return float(number) * FEMTOBARNS[unit]


def search_names(library: Path = SEARCHES) -> list[str]:
    return sorted(path.parent.name for path in library.glob("*/benchmarks.yaml"))


def read_search(name: str, library: Path = SEARCHES) -> Search:
    path = library / name / "benchmarks.yaml"
    if not path.exists():
        raise SystemExit(f"{path} does not exist. These searches have benchmarks: {', '.join(search_names(library))}.")
    content = yaml.safe_load(path.read_text())
    if content.get("format_version") != 1:
        raise SystemExit(f"{path}: format_version must be 1.")
    if unknown := content.keys() - {"format_version", "source", "remarks", "defaults", "benchmarks"}:
        raise SystemExit(f"{path}: unknown keys: {', '.join(sorted(unknown))}.")
    benchmarks = []
    for title, keys in content["benchmarks"].items():
        try:
            benchmarks.append(Benchmark(name=title, **content.get("defaults", {}) | keys))
        except TypeError as error:
            raise SystemExit(f"{path}: {title}: {error}") from error
    return Search(name, path.parent, content.get("source", ""), content.get("remarks", ""), benchmarks)
