"""Histograms that follow the Unified Histogram Interface, so that hist, mplhep and uproot take them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from .errors import UsageError
from .layout import Layout

Numbers = NDArray[np.float64]
ESTIMATE = np.dtype([(name, np.float64) for name in ("value", "error", "low", "high", "syst_up", "syst_down")])


@dataclass(frozen=True)
class Traits:
    circular: bool = False
    discrete: bool = False
    underflow: bool = True
    overflow: bool = True


@dataclass(frozen=True, eq=False)
class Axis:
    """A sequence of bins, each a pair of edges. A bin holds its lower edge and not its upper one."""

    edges: Numbers
    name: str
    label: str
    traits: Traits = Traits()

    def __len__(self) -> int:
        return len(self.edges) - 1

    def __getitem__(self, index: int) -> tuple[float, float]:
        return float(self.edges[:-1][index]), float(self.edges[1:][index])

    def __iter__(self) -> Iterator[tuple[float, float]]:
        return (self[index] for index in range(len(self)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Axis) and np.array_equal(self.edges, other.edges)


@dataclass(frozen=True, eq=False, repr=False)
class Histogram:
    """One sample's histogram, in the measure of the tables, which `label` names."""

    name: str
    label: str
    axes: tuple[Axis, ...]
    undefined: float
    """What is in no bin, because a variable has no value."""
    _bins: NDArray[np.void]
    kind = "COUNT"

    def _field(self, name: str, flow: bool) -> Numbers:
        return np.array(self._bins[name][(slice(None) if flow else slice(1, -1),) * len(self.axes)], np.float64)

    def values(self, flow: bool = False) -> Numbers:
        """With flow, each axis has its underflow first and its overflow last."""
        return self._field("value", flow)

    def variances(self, flow: bool = False) -> Numbers:
        """The squares of the statistical errors."""
        return np.square(self._field("error", flow))

    def counts(self, flow: bool = False) -> Numbers:
        """The effective numbers of events."""
        variances = self.variances(flow)
        return np.divide(self.values(flow) ** 2, variances, out=np.zeros_like(variances), where=variances > 0)

    def systematics(self, flow: bool = False) -> tuple[Numbers, Numbers]:
        """The systematic errors, down and up, without signs."""
        return self._field("syst_down", flow), self._field("syst_up", flow)

    def to_numpy(self, flow: bool = False) -> tuple[Numbers, ...]:
        """The values and then the edges, as numpy.histogram gives them."""
        edges = (np.r_[-np.inf, axis.edges, np.inf] if flow else axis.edges for axis in self.axes)
        return self.values(flow), *edges

    def _to_boost_histogram_(self) -> Any:
        """What hist.Hist(histogram) calls."""
        import boost_histogram

        axes = [boost_histogram.axis.Variable(a.edges, __dict__={"name": a.name, "label": a.label}) for a in self.axes]
        made: Any = boost_histogram.Histogram(*axes, storage=boost_histogram.storage.Weight())
        made[...] = np.stack([self.values(True), self.variances(True)], axis=-1)
        made.name, made.label = self.name, self.label
        return made

    def to_boost(self) -> Any:
        """The same as a boost_histogram.Histogram, which can be sliced and rebinned."""
        return self._to_boost_histogram_()

    def __repr__(self) -> str:
        axes = " by ".join(f"{len(axis)} bins of {axis.label}" for axis in self.axes)
        return f"<Histogram '{self.name}': {axes}; {self.label} in them: {self.values().sum():.6g}>"


@dataclass(frozen=True, eq=False)
class Efficiency:
    """The share of one sample that passes, in each bin. It is NaN in an empty bin."""

    edges: Numbers
    values: Numbers
    low: Numbers
    """With `high`, the ends of the statistical 68.27 % interval."""
    high: Numbers


def efficiency_of(layout: Layout, name: str, sample: str | None, region: str | None) -> Efficiency:
    place = layout.find(name, region)
    if "passed" not in place.bins:
        raise UsageError(f"the histogram '{name}' is no efficiency; the card gives it no 'pass'")
    bins = _core.efficiencies(layout.outcome, layout.process(sample), place.region, place.index).view(ESTIMATE)
    return Efficiency(
        np.array(place.bins["edges"], np.float64), *(np.array(bins[key]) for key in ("value", "low", "high"))
    )


def histogram_of(
    layout: Layout, name: str, sample: str | None, region: str | None, variation: str | None = None
) -> Histogram:
    place, process = layout.find(name, region), layout.process(sample)
    axes = tuple(
        Axis(np.array(place.bins[key + "edges"], np.float64), letter, place.title(key))
        for key, letter in (("", "x"), ("y_", "y"))
        if key + "edges" in place.bins
    )
    if variation is None:
        bins = _core.bins(layout.outcome, process, place.region, place.index, place.of_cut).view(ESTIMATE)
    elif place.of_cut:
        raise UsageError(f"the distribution of the cut '{name}' has no variations; list it under the card's histograms")
    else:
        bins = _core.varied_bins(layout.outcome, process, place.region, place.index, variation).view(ESTIMATE)
    shaped = bins[:-1].reshape([len(axis) + 2 for axis in axes])
    return Histogram(name, layout.measure(process), axes, float(bins[-1]["value"]), shaped)
