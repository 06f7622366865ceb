"""Histograms in one dimension: the stack of backgrounds with its ratio panel, and shapes."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter

from .. import _core
from ..histogram import Numbers
from ..layout import Layout, Place
from .style import Layers, add_heading, error_bars, words

BAND: dict[str, Any] = {"fill": False, "hatch": "////", "edgecolor": "#555555", "linewidth": 0}


def draw_layers(axes: Axes, layers: Layers, edges: Numbers, log: bool) -> None:
    for layer in reversed(layers.stack):
        axes.stairs(layer.bins["value"], edges, fill=True, facecolor=layer.colour, label=layer.label)
    if layers.stack:
        low, high = layers.band()
        axes.stairs(layers.total["value"], edges, color="black", linewidth=0.8)
        axes.stairs(high, edges, baseline=low, label="Uncertainty", **BAND)
    for each in layers.overlays:
        if each.observed:
            centres, values = (edges[1:] + edges[:-1]) / 2, each.bins["value"]
            axes.errorbar(centres, values, error_bars(each.bins), fmt="o", color="black", ms=5, label=each.label)
        else:
            axes.stairs(each.bins["value"], edges, color=each.colour, ls=each.dashes, lw=2, label=each.label)
    entries = len(axes.get_legend_handles_labels()[0])
    columns = 1 if entries < 4 else 2
    axes.set_yscale("log" if log else "linear")
    axes.set_ylim(*layers.limits(log, headroom=min(0.1 + 0.075 * -(-entries // columns), 0.6)))
    axes.set_xlim(edges[0], edges[-1])
    if entries:
        axes.legend(loc="upper right", ncols=columns)


def _draw_ratio(axes: Axes, layers: Layers, edges: Numbers) -> None:
    """Data over the background or, without data, each signal over it."""
    total = np.where(layers.total["value"] > 0, layers.total["value"], np.nan)
    if not layers.compares:
        for each in layers.overlays:
            axes.stairs(each.bins["value"] / total, edges, baseline=None, color=each.colour, ls=each.dashes, lw=2)
        if any(np.any(each.bins["value"] / total > 0) for each in layers.overlays):
            axes.set_yscale("log")
            least, most = np.log10(axes.get_ylim())
            axes.set_ylim(10 ** np.floor(least), 10 ** np.ceil(most))
            axes.yaxis.set_minor_formatter(NullFormatter())
        axes.set_ylabel("S / B", loc="center")
        return
    low, high = layers.band()
    axes.stairs(np.nan_to_num(high / total, nan=1), edges, baseline=np.nan_to_num(low / total, nan=1), **BAND)
    axes.axhline(1, color="black", linewidth=0.8)
    centres, top = (edges[1:] + edges[:-1]) / 2, 2.2
    for each in (each for each in layers.overlays if each.observed):
        ratio = each.bins["value"] / total
        axes.errorbar(centres, ratio, error_bars(each.bins) / total, fmt="o", color="black", ms=5)
        beyond = (ratio > top) | (np.isnan(total) & (each.bins["value"] > 0))
        axes.plot(centres[beyond], np.full(beyond.sum(), 0.94 * top), "^", color="black")
    axes.set_ylim(0, top)
    axes.set_ylabel("Data / Bkg.", loc="center")


def _mark_cut(axes: Axes, cut: dict[str, Any], edges: Numbers) -> None:
    """Shades what the cut rejects. A count is drawn as the bin around it."""
    low = -np.inf if cut["min"] is None else float(cut["min"])
    high = np.inf if cut["max"] is None else float(cut["max"])
    if np.all(np.diff(edges) == 1) and edges[0] % 1 == 0.5:
        low = (np.floor(low) + 1 if cut["min_excluded"] else np.ceil(low)) - 0.5
        high = (np.ceil(high) - 1 if cut["max_excluded"] else np.floor(high)) + 0.5
    low, high = np.clip([low, high], edges[0], edges[-1])
    for start, end in [(low, high)] if cut["inverted"] else [(edges[0], low), (high, edges[-1])]:
        axes.axvspan(start, end, color="black", alpha=0.07, linewidth=0)


def draw_histogram(layout: Layout, place: Place, shapes: bool, log: bool | None, label: str) -> Figure:
    layers = Layers(_core.histogram_layers(layout.outcome, place.region, place.index, place.of_cut, shapes))
    if shapes:  # Much of a systematic error is one of the rate, which a shape does not have.
        layers.total["syst_up"] = layers.total["syst_down"] = 0
    edges = np.array(place.bins["edges"], np.float64)
    comparable = not any(each.label.endswith("(unscaled)") or each.observed for each in layers.overlays)
    if layers.stack and layers.overlays and not shapes and (layers.compares or comparable):
        figure, (axes, lowest) = plt.subplots(2, sharex=True, height_ratios=[3, 1], figsize=(7.2, 7.2))
        _draw_ratio(lowest, layers, edges)
    else:
        figure, axes = plt.subplots()
        lowest = axes
    draw_layers(axes, layers, edges, not (shapes or layers.negative) if log is None else log)
    if place.of_cut:
        _mark_cut(axes, place.about, edges)
    widths = np.diff(edges)
    if np.all(widths == 1):
        lowest.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        lowest.tick_params(axis="x", which="minor", bottom=False, top=False)
    unit = place.about["unit"]
    per = f"{widths[0]:.3g} {words(unit)}" if unit and np.allclose(widths, widths[0]) else "bin"
    measure = layers.measure.partition(" at ")[0]  # The heading has the luminosity.
    axes.set_ylabel(f"{measure.replace('Events', 'Objects') if place.about.get('per_object') else measure} / {per}")
    lowest.set_xlabel(words(place.title()))
    add_heading(axes, layout, label, place.region)
    return figure
