"""What all plots share."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

import matplotlib.pyplot as plt
import mplhep
import numpy as np
from matplotlib.axes import Axes
from matplotlib.mathtext import MathTextParser
from numpy.typing import NDArray

from ..histogram import ESTIMATE
from ..layout import Layout

Estimates = NDArray[np.void]


def styled() -> AbstractContextManager[None]:
    """The user's own settings are back afterwards."""
    own = {
        "figure.figsize": (7.2, 6.2),
        "figure.constrained_layout.use": True,
        "font.size": 15,
        "axes.labelsize": 16,
        "xtick.labelsize": 14,
        "ytick.labelsize": 14,
        "legend.fontsize": 13,
        "axes.linewidth": 1.1,
        "xtick.major.size": 9,
        "ytick.major.size": 9,
        "xtick.minor.size": 4.5,
        "ytick.minor.size": 4.5,
        "xaxis.labellocation": "right",
        "yaxis.labellocation": "top",
        "mathtext.fontset": "stixsans",
        "font.family": ["TeX Gyre Heros", "DejaVu Sans"],
    }
    return plt.style.context([mplhep.style.ROOT, own])


def words(text: str, latex: str = "") -> str:
    """The card's `latex:` form if matplotlib can draw it, and else the plain text."""
    form = latex if "$" in latex else f"${latex}$"
    try:
        if latex and MathTextParser("path").parse(form):
            return form
    except ValueError:
        pass
    # A legend leaves out a name that starts with an underscore.
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def add_heading(axes: Axes, layout: Layout, label: str, region: int | None = None) -> None:
    conditions = []
    if energy := layout.document["card"].get("energy_gev"):
        conditions.append(r"$\sqrt{s}$ = " + (f"{energy:g} GeV" if energy < 1000 else f"{energy / 1000:g} TeV"))
    if per_pb := layout.document["luminosity_per_pb"]:
        conditions.append((f"{per_pb:g} pb" if per_pb < 100 else f"{per_pb / 1000:g} fb") + "$^{-1}$")
    left = [label] if label else []
    if region is not None and len(layout.regions) > 1:
        left.append(words(f"Region {layout.regions[region]['name']}"))
    if shard := layout.document["shard"]:
        left.append(f"Shard {shard['index']} of {shard['count']} only")
    axes.set_title(", ".join(left), loc="left", fontsize=14)
    axes.set_title(", ".join(conditions), loc="right", fontsize=14)


@dataclass(frozen=True)
class Series:
    label: str
    colour: str
    dashes: Any
    observed: bool
    bins: Estimates


class Layers:
    """The processes of a plot, as the report arranges them. Each layer of the stack includes those below it."""

    def __init__(self, native: Any) -> None:
        stack, overlays, total, self.measure, self.compares, self.negative = native
        self.stack, self.overlays = self._series(stack), self._series(overlays)
        self.total: Estimates = self.stack[0].bins if len(self.stack) == 1 else total.view(ESTIMATE)
        self.measure = words(self.measure)

    @staticmethod
    def _series(described: Iterable[Any]) -> list[Series]:
        def style(dashes: str) -> Any:
            return "-" if dashes in ("", "none") else (0, [float(length) / 2 for length in dashes.split()])

        return [
            Series(words(name, latex), colour, style(dashes), observed, rows.view(ESTIMATE))
            for name, latex, colour, dashes, observed, rows in described
        ]

    def band(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The total, less and plus its statistical and systematic errors."""
        value, error = self.total["value"], self.total["error"]
        return value - np.hypot(error, self.total["syst_down"]), value + np.hypot(error, self.total["syst_up"])

    def limits(self, log: bool, headroom: float) -> tuple[float, float]:
        """The headroom is the share of the axis to keep free."""
        shown = [each.bins["value"] for each in self.stack + self.overlays]
        shown += [each.bins["high"] for each in self.overlays if each.observed] + [self.band()[1], np.zeros(1)]
        values = np.concatenate(shown)
        values = values[np.isfinite(values)]
        if values.max() <= 0:
            return (0.1, 10) if log else (1.2 * values.min(), 1)
        if not log:
            return 1.2 * values.min(), values.max() + (values.max() - values.min()) * headroom / (1 - headroom)
        low = max(values[values > 0].min() / 3, values.max() * 1e-12)
        return low, low * (values.max() / low) ** (1 / (1 - headroom))


def error_bars(bins: Estimates) -> NDArray[np.float64]:
    return np.nan_to_num(np.maximum([bins["value"] - bins["low"], bins["high"] - bins["value"]], 0))
