"""The limits on a grid of signals: a contour in a plane, or the excluded cross section along one coordinate."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from ..errors import UsageError
from ..histogram import Numbers
from ..layout import Layout, choose
from .style import add_heading, symbols, words

_LINES: dict[str, dict[str, Any]] = {
    "Observed": {"color": "#cc3311", "linestyle": "-", "linewidth": 1.3},
    "Expected": {"color": "black", "linestyle": "--", "linewidth": 1.0},
}
_BAND, _INNER_BAND = "#f5d742", "#4fb55a"


@dataclass
class Plane:
    """The signals that differ in the first two coordinates only."""

    coordinates: list[str]
    title: str
    signals: list[str] = field(default_factory=list)
    points: list[list[float]] = field(default_factory=list)
    limits: list[dict[str, Any]] = field(default_factory=list)

    def column(self, key: str) -> Numbers:
        return np.array([limit[key] for limit in self.limits], np.float64)


def planes_of(layout: Layout) -> list[Plane]:
    limits = defaultdict(list)
    for limit in layout.document["limits"]:
        limits[limit["signal"]].append(limit)
    points: dict[str, dict[str, float]] = {}
    for sample in layout.document["samples"]:
        if (name := sample["group"] or sample["name"]) in limits and "point" in sample:
            points.setdefault(name, sample["point"])
    names = dict.fromkeys(name for point in points.values() for name in point)
    varied = [name for name in names if len({point[name] for point in points.values() if name in point}) > 1]
    planes: dict[str, Plane] = {}
    for signal, point in points.items():
        if varied and all(name in point for name in varied):
            title = ", ".join(f"{name} = {point[name]}" for name in varied[2:])
            plane = planes.setdefault(title, Plane(varied[:2], title))
            plane.signals.append(signal)
            plane.points.append([point[name] for name in varied[:2]])
            # A signal of which nothing is left has no best region, but its r = 0 helps to close the contour.
            rank = [(each["best"], each["r"] is not None, each["r_expected"] is not None) for each in limits[signal]]
            plane.limits.append(limits[signal][rank.index(max(rank))])
    return list(planes.values())


def plane_of(layout: Layout, signal: str | None) -> Plane:
    planes = planes_of(layout)
    if not planes:
        raise UsageError("an exclusion plot needs limits on several signals, each with a 'point' in the sample list")
    if signal is None and len(planes) == 1:
        return planes[0]
    owners = {name: plane for plane in planes for name in plane.signals}
    return list(owners.values())[choose("sample", signal, list(owners))]


def _heights(r: Numbers) -> Numbers:
    """r falls about exponentially with a mass, so its logarithm is what is interpolated."""
    return np.log10(np.clip(r, 1e-3, 1e6))


def _triangles(points: Numbers) -> Triangulation | None:
    """They are chosen with both coordinates on one scale. None if the points lie on a line."""
    if len(points) < 3 or np.linalg.matrix_rank(points - points.mean(axis=0)) < 2:
        return None
    x, y = points.T
    return Triangulation(x, y, Triangulation(x / np.ptp(x), y / np.ptp(y)).triangles)


def _draw_contours(axes: Axes, points: Numbers, lines: dict[str, Numbers], band: tuple[Numbers, Numbers]) -> None:
    known = np.isfinite(band).all(axis=0)
    if triangles := _triangles(points[known]):
        # The band is where the strong limit excludes and the weak one does not.
        for r, colour in zip(band, (_BAND, "white"), strict=True):
            axes.tricontourf(triangles, _heights(r[known]), [0, 7], colors=[colour], zorder=0.1)
        axes.fill([], [], color=_BAND, label=r"Expected $\pm 1\sigma$")
    for name, r in lines.items():
        known, style = np.isfinite(r), _LINES[name]
        if (triangles := _triangles(points[known])) and r[known].min() < 1 < r[known].max():
            axes.tricontour(triangles, _heights(r[known]), [0], **{key + "s": [item] for key, item in style.items()})
            axes.plot([], [], label=name, **style)


def _ratios(plane: Plane, key: str) -> Numbers:
    """The signal over one of its limits. It is 0 where no signal is left, for which a fit has no limit."""
    signal = plane.column("s")
    return np.where(signal == 0, 0, signal / plane.column(key))


def _draw_cross_sections(axes: Axes, plane: Plane) -> None:
    masses = np.array(plane.points, np.float64)[:, 0]
    order = np.argsort(masses, kind="stable")
    model = 1000 * plane.column("cross_section_pb")

    def excluded(key: str) -> tuple[Numbers, Numbers]:
        r = _ratios(plane, key)
        shown = order[r[order] > 0]
        return masses[shown], model[shown] / r[shown]

    handles: list[Any] = axes.plot(masses[order], model[order], color="#cc3311", marker="o", ms=2, label="Model")
    for name, key, dashes in ("Observed", "s95", "-"), ("Expected", "s95_expected", "--"):
        if len((curve := excluded(key))[0]):
            handles += axes.plot(*curve, color="black", linestyle=dashes, label=name)
    for width, colour in (1, _INNER_BAND), (2, _BAND):
        (x, low), (_, high) = excluded(f"s95_expected_minus_{width}"), excluded(f"s95_expected_plus_{width}")
        label = rf"Expected $\pm {width}\sigma$"
        handles.append(axes.fill_between(x, low, high, color=colour, lw=0, zorder=1 - width / 10, label=label))
    axes.set(yscale="log", ylabel="Cross section [fb]", xlim=(masses.min(), masses.max()))
    bottom, top = axes.get_ylim()
    axes.set_ylim(bottom, top * (top / bottom) ** 0.35)  # Room for the legend.
    axes.legend(handles=handles, loc="upper right", ncols=2)


def _draw_map(figure: Figure, axes: Axes, plane: Plane) -> None:
    points = np.array(plane.points, np.float64)
    lines = {"Observed": plane.column("r"), "Expected": plane.column("r_expected")}
    lines = {name: r for name, r in lines.items() if np.isfinite(r).any()}
    _draw_contours(axes, points, lines, (_ratios(plane, "s95_expected_minus_1"), _ratios(plane, "s95_expected_plus_1")))
    name, r = next(iter(lines.items()), ("Expected", plane.column("r_expected")))
    x, y = points.T
    dots = axes.scatter(x, y, 12, np.clip(r, 1e-2, 1e2), cmap="RdBu_r", norm=LogNorm(1e-2, 1e2), ec="#555555", lw=0.3)
    figure.colorbar(dots, pad=0.02).set_label(f"{name} r = signal / upper limit", loc="top")
    axes.use_sticky_edges = False
    axes.margins(0.05)
    axes.set_ylabel(symbols(plane.coordinates[1]))
    if axes.get_legend_handles_labels()[0]:
        figure.legend(loc="outside lower center", ncols=3)


def draw_plane(layout: Layout, plane: Plane, label: str) -> Figure:
    figure, axes = plt.subplots()
    if len(plane.coordinates) == 1:
        _draw_cross_sections(axes, plane)
    else:
        _draw_map(figure, axes, plane)
    axes.set_xlabel(symbols(plane.coordinates[0]))
    fixed = "normalisations fixed" if layout.has_free_backgrounds() else ""
    add_heading(axes, layout, ", ".join(filter(None, [label, "95% CL", fixed, words(plane.title)])))
    return figure
