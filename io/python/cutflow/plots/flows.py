"""The cut flow: what is left of each process after each step."""

import textwrap

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from .. import _core
from ..layout import Layout
from .stacks import BAND
from .style import Layers, add_heading, error_bars, words


def draw_flow(layout: Layout, region: int, log: bool | None, label: str) -> Figure:
    """The steps run down the page, so that their labels can be read."""
    layers = Layers(_core.flow_layers(layout.outcome, region))
    steps = layout.regions[region]["steps"]
    rows, edges = np.arange(len(steps)), np.arange(len(steps) + 1) - 0.5
    figure, axes = plt.subplots(figsize=(9, min(2.4 + 0.45 * len(steps), 60)))
    for layer in reversed(layers.stack):
        axes.barh(rows, layer.bins["value"], 0.76, color=layer.colour, label=layer.label)
    if layers.stack:
        low, high = layers.band()
        axes.barh(rows, high - low, 0.76, left=low, label="Uncertainty", **BAND)
    for each in layers.overlays:
        values = each.bins["value"]
        if each.observed:
            axes.errorbar(values, rows, xerr=error_bars(each.bins), fmt="o", color="black", ms=5, label=each.label)
        else:
            line = np.repeat(values, 2), np.repeat(edges, 2)[1:-1]
            axes.plot(*line, color=each.colour, ls=each.dashes, lw=2, label=each.label)
    log = not layers.negative if log is None else log
    axes.set_xscale("log" if log else "linear")
    axes.set_xlim(*layers.limits(log, headroom=0.05))
    axes.set_ylim(edges[-1], edges[0])
    names = [words(textwrap.fill(step["label"], 42, max_lines=2), step.get("latex", "")) for step in steps]
    axes.set_yticks(rows, names, fontsize=12)
    axes.tick_params(axis="y", which="both", left=False, right=False)
    axes.set_xlabel(layers.measure.partition(" at ")[0])
    if layers.stack or layers.overlays:
        figure.legend(loc="outside lower right", ncols=5)
    add_heading(axes, layout, label, region)
    return figure
