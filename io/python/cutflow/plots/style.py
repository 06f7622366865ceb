"""What all plots share. They are made for one column of a two-column paper, to be included at their own size."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

import matplotlib
import matplotlib.pyplot as plt
import mplhep
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from numpy.typing import NDArray

from .. import _core
from ..histogram import ESTIMATE
from ..layout import Layout, Place

Estimates = NDArray[np.void]
COLUMN_WIDTH = 3.4  # In inches, as in REVTeX.
POINTS: dict[str, Any] = {"fmt": "o", "color": "black", "ms": 2.6, "elinewidth": 0.7}

_STYLE = {
    "figure.figsize": (COLUMN_WIDTH, 2.8),
    "figure.dpi": 150,
    "figure.constrained_layout.use": True,
    "figure.constrained_layout.h_pad": 0.02,
    "figure.constrained_layout.w_pad": 0.02,
    "figure.constrained_layout.hspace": 0,
    "savefig.dpi": 300,
    "savefig.bbox": "standard",
    "font.size": 9,
    "axes.labelsize": 9.5,
    "axes.titlesize": 8.5,
    "axes.titlepad": 4,
    "axes.labelpad": 3,
    "axes.linewidth": 0.7,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-3, 4),
    "lines.linewidth": 1.1,
    "patch.linewidth": 0.6,
    "hatch.linewidth": 0.4,
    "legend.fontsize": 8,
    "legend.title_fontsize": 8,
    "legend.frameon": False,
    "legend.handlelength": 1.7,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.0,
    "legend.labelspacing": 0.25,
    "legend.borderpad": 0.2,
    "legend.borderaxespad": 0.7,
    "xaxis.labellocation": "right",
    "yaxis.labellocation": "top",
    # STIX ships with matplotlib, has the same letters for words and formulas, and embeds as TrueType.
    "mathtext.fontset": "stix",
    "mathtext.default": matplotlib.rcParamsDefault["mathtext.default"],  # As in TeX, where mplhep sets all upright.
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "pdf.fonttype": 42,  # Journals refuse the Type 3 fonts that matplotlib writes by default.
    "ps.fonttype": 42,
} | {
    f"{axis}tick.{key}": value
    for axis in "xy"
    for key, value in {
        "labelsize": 8.5,
        "major.size": 4.5,
        "minor.size": 2.2,
        "major.width": 0.6,
        "minor.width": 0.5,
        "major.pad": 3,
    }.items()
}


def styled() -> AbstractContextManager[None]:
    """The user's own settings are back afterwards."""
    return plt.style.context([mplhep.style.ROOT, _STYLE])


class PaperFigure(Figure):
    """A figure that keeps its style when it is saved, since the settings for a PDF's fonts act only then."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with styled():
            super().savefig(*arguments, **options)


def plain(text: str) -> str:
    # A legend leaves out a name that starts with an underscore.
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def _drawable(parts: list[tuple[str, bool]]) -> str:
    """Empty if matplotlib cannot draw the formulas among them."""
    form = "".join(f"${source}$" if is_math else source for source, is_math in parts if source)
    try:
        return form if form and MathTextParser("path").parse(form) else ""
    except ValueError:
        return ""


def words(text: str, latex: str = "") -> str:
    """The `latex:` form if there is one that matplotlib can draw, and else the plain text."""
    return (latex and _drawable(_core.label_parts(b"", latex.encode()))) or plain(text)


def symbols(text: str, latex: str = "") -> str:
    """The same for a variable or a unit, which is typeset even without such a form."""
    return _drawable(_core.label_parts(text.encode(), latex.encode())) or plain(text)


def axis_title(place: Place, axis: str = "") -> str:
    title, unit = (
        symbols(place.about[axis + "variable"], place.about.get(axis + "latex", "")),
        place.about[axis + "unit"],
    )
    return f"{title} [{symbols(unit)}]" if unit else title


def add_heading(axes: Axes, layout: Layout, label: str, region: int | None = None) -> None:
    """Above the frame: the label and the region, and beside or below them the energy and the luminosity."""
    conditions = []
    if energy := layout.document["card"].get("energy_gev"):
        conditions.append(r"$\sqrt{s}$ = " + (f"{energy:g} GeV" if energy < 1000 else f"{energy / 1000:g} TeV"))
    if per_pb := layout.document["luminosity_per_pb"]:
        conditions.append((f"{per_pb:g} pb" if per_pb < 100 else f"{per_pb / 1000:g} fb") + "$^{-1}$")
    left = [label] if label else []
    if region is not None and len(layout.regions) > 1:
        left.append(plain(layout.regions[region]["name"]) if region > 0 else "Preselection")
    if shard := layout.document["shard"]:
        left.append(f"Shard {shard['index']} of {shard['count']} only")
    if missing := layout.document.get("missing_files"):
        left.append(missing.partition(":")[0])
    titles = axes.set_title(", ".join(left), loc="left"), axes.set_title(", ".join(conditions), loc="right")
    if left and conditions and isinstance(axes.figure, Figure):
        axes.figure.draw_without_rendering()
        if titles[0].get_window_extent().padded(4).overlaps(titles[1].get_window_extent()):
            titles[0].set_text(titles[0].get_text() + "\n")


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
        self.measure = plain(self.measure)

    @staticmethod
    def _series(described: Iterable[Any]) -> list[Series]:
        def style(dashes: str) -> Any:
            return "-" if dashes in ("", "none") else (0, [float(length) / 1.6 for length in dashes.split()])

        return [
            Series(words(name, latex), colour, style(dashes), observed, rows.view(ESTIMATE))
            for name, latex, colour, dashes, observed, rows in described
        ]

    def band(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The total, less and plus its statistical and systematic errors."""
        value, error = self.total["value"], self.total["error"]
        return value - np.hypot(error, self.total["syst_down"]), value + np.hypot(error, self.total["syst_up"])

    def tops(self) -> NDArray[np.float64]:
        """The highest point that is drawn in each bin. Empty if nothing is drawn."""
        drawn = [each.bins["high" if each.observed else "value"] for each in self.overlays]
        drawn += [self.band()[1]] if self.stack else []
        return np.asarray(np.nan_to_num(drawn, posinf=0).max(axis=0, initial=0)) if drawn else np.zeros(0)

    def limits(self, log: bool, headroom: float) -> tuple[float, float]:
        """The headroom is the share of the axis to keep free."""
        values = np.concatenate(
            [each.bins["value"] for each in self.stack + self.overlays] + [self.tops(), np.zeros(1)]
        )
        values = values[np.isfinite(values)]
        if values.max() <= 0:
            return (0.1, 10) if log else (1.2 * values.min(), 1)
        if not log:
            return 1.2 * values.min(), values.max() + (values.max() - values.min()) * headroom / (1 - headroom)
        low = max(values[values > 0].min() / 3, values.max() * 1e-12)
        return low, low * (values.max() / low) ** (1 / (1 - headroom))


def error_bars(bins: Estimates) -> NDArray[np.float64]:
    return np.nan_to_num(np.maximum([bins["value"] - bins["low"], bins["high"] - bins["value"]], 0))
