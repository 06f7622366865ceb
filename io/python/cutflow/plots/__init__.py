"""Plots for a paper, drawn with matplotlib."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

try:
    import matplotlib.pyplot as plt
    import mplhep  # noqa: F401
except ImportError as missing:
    raise ImportError(f"plots need matplotlib and mplhep: pip install matplotlib mplhep ({missing})") from missing

from matplotlib.figure import Figure

from ..errors import UsageError
from ..layout import Layout, Place
from . import exclusion
from .flows import draw_flow
from .maps import draw_map
from .stacks import draw_histogram
from .style import PaperFigure, styled
from .turn_ons import draw_turn_on


def _kinds_of(place: Place | None) -> list[str]:
    """The default comes first."""
    if place is None:
        return ["cutflow", "exclusion"]
    return ["efficiency"] if "passed" in place.bins else ["map"] if "y_edges" in place.bins else ["stack", "shapes"]


def draw(
    layout: Layout,
    name: str | None,
    kind: str | None,
    region: str | None,
    sample: str | None,
    log: bool | None,
    label: str,
) -> Figure:
    place = None if name is None else layout.find(name, region)
    kinds = _kinds_of(place)
    kind = kind or kinds[0]
    if kind not in kinds:
        subject = "a plot without a histogram's name" if name is None else f"'{name}'"
        raise UsageError(f"the kind of {subject} is {' or '.join(kinds)}, not '{kind}'")
    if sample is not None and kind not in ("map", "exclusion"):
        raise UsageError("this kind of plot shows all samples; result.histogram() gives one alone")
    with styled():
        if name is not None and kind == "map":
            figure = draw_map(layout, name, region, sample, log, label)
        elif place is not None and kind == "efficiency":
            figure = draw_turn_on(layout, place, label)
        elif place is not None:
            figure = draw_histogram(layout, place, kind == "shapes", log, label)
        elif kind == "cutflow":
            figure = draw_flow(layout, layout.region(region), log, label)
        else:
            figure = exclusion.draw_plane(layout, exclusion.plane_of(layout, sample), label)
        figure.draw_without_rendering()  # Ticks are made late, and must be made within the style.
    figure.__class__ = PaperFigure
    return figure


def _all_plots(layout: Layout, regions: Sequence[str] | None) -> Iterator[tuple[str, Callable[..., Figure]]]:
    for region in regions or [flow["name"] for flow in layout.regions]:
        yield f"{region}_cutflow", partial(draw, layout, None, None, region, None)
        for name, place in layout.histograms_in(layout.region(region)).items():
            if regions is None and layout.repeats_main(place):
                continue
            if "y_edges" in place.bins:
                for sample in dict.fromkeys(process[0] for process in layout.processes if process[3]):
                    yield f"{region}_{name}_{sample}", partial(draw, layout, name, None, region, sample)
                continue
            yield f"{region}_{name}", partial(draw, layout, name, None, region, None)
            if len(layout.document["samples"]) > 1 and "shapes" in _kinds_of(place):
                yield f"{region}_{name}_shapes", partial(draw, layout, name, "shapes", region, None)
    for plane in exclusion.planes_of(layout):
        yield f"exclusion {plane.title}".strip(), partial(draw, layout, None, "exclusion", None, plane.signals[0])


def save_all(
    layout: Layout, folder: Path, formats: Sequence[str], regions: Sequence[str] | None, log: bool | None, label: str
) -> Iterator[Path]:
    """Yields each file once it is written."""
    plots = list(_all_plots(layout, regions))
    folder.mkdir(parents=True, exist_ok=True)
    taken: set[str] = set()
    for title, make in plots:
        stem = re.sub(r"[^\w+-]+", "_", title)[:150]
        while stem.lower() in taken:
            stem += "_"
        taken.add(stem.lower())
        figure = make(log, label)
        for extension in formats:
            figure.savefig(path := folder / f"{stem}.{extension}")
            yield path
        plt.close(figure)
