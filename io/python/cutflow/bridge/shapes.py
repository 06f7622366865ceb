"""Writes the histograms of io/write/fits/shapes.cpp to a ROOT file.

The first message says what made them. Each of the others is a folder, whose histograms have the same axes.
"""

import uuid
from typing import Any

import numpy as np
import uproot
from numpy.typing import NDArray
from uproot.writing import identify

from . import Channel

MARK = b"cfshapes"
"""The start of the file's UUID, by which io/base/replacement.cpp knows that the file holds no events."""

Numbers = NDArray[np.float64]


def _axis(name: str, title: str, edges: Numbers) -> Any:
    bins = len(edges) - 1
    # ROOT works out the edges of equal bins itself, and its users expect those for Rebin and for fits.
    equal = np.array_equal(edges, np.linspace(edges[0], edges[-1], bins + 1))
    return identify.to_TAxis(name, title, bins, edges[0], edges[-1], None if equal else edges.astype(">f8"))


def _with_flow(numbers: list[float], shape: list[int]) -> Numbers:
    """Bins that come without an underflow and an overflow get empty ones."""
    bins = np.array(numbers, np.float64)
    return bins.reshape(shape) if bins.size == np.prod(shape) else np.pad(bins, 1)


def _histogram(given: dict[str, Any], titles: list[str], edges: list[Numbers]) -> Any:
    shape = [len(own) + 1 for own in edges]
    values, variances = _with_flow(given["values"], shape), _with_flow(given["errors"], shape) ** 2
    inner = (slice(1, -1),) * len(shape)
    x, *others = np.meshgrid(*((own[1:] + own[:-1]) / 2 for own in edges), indexing="ij")
    moments = [np.ones_like(x), x, x * x, *(term for y in others for term in (y, y * y, x * y))]
    total, *sums = (float(np.sum(values[inner] * moment)) for moment in moments)
    # ROOT takes the effective number of entries for a histogram that was scaled.
    entries = values.sum() ** 2 / variances.sum() if variances.any() else 0.0
    axes = [_axis(f"{letter}axis", title, own) for letter, title, own in zip("xy", titles, edges, strict=False)]
    axes.append(_axis("zaxis" if others else "yaxis", given["measure"], np.array([0.0, 1.0])))
    # In ROOT, x runs fastest.
    data, squares = (bins.T.ravel().astype(">f8") for bins in (values, variances))
    make = identify.to_TH2x if others else identify.to_TH1x
    return make(None, given["title"], data, entries, total, variances[inner].sum(), *sums, squares, *axes)


def serve(channel: Channel) -> None:
    origin = (channel.receive() or b"").decode(errors="replace")
    file = uproot.recreate(channel.file, uuid_function=lambda: uuid.UUID(bytes=MARK + uuid.uuid4().bytes[len(MARK) :]))
    file["cutflow"] = origin
    while folder := channel.receive_json():
        titles = [axis["title"] for axis in folder["axes"]]
        edges = [np.array(axis["edges"], np.float64) for axis in folder["axes"]]
        # One update for each folder, since uproot writes a folder's list of keys anew with each.
        file.update({f"{folder['path']}/{one['name']}": _histogram(one, titles, edges) for one in folder["histograms"]})
    file.close()
