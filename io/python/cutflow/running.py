"""Running a card."""

import glob
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypedDict, TypeVar, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _core, arrays
from .arguments import Document, PathLike, check_keywords, encoded, options_of, text_of
from .errors import InputError, UsageError
from .result import Result
from .watching import Progress, watched

Setting = str | float | bool
_Found = TypeVar("_Found")


class InputOptions(TypedDict, total=False):
    """Those that say how events are read and put through a card."""

    samples: PathLike | None
    detector: PathLike | None
    set: Mapping[str, Setting] | None
    seed: int | None
    tree: str | None
    collection: Mapping[str, str] | None
    btag: str | int | None
    weight: str | Iterable[str] | None
    ignore: str | Iterable[str] | None
    visible: int | Iterable[int] | None
    invisible: int | Iterable[int] | None
    unblind: bool
    skip_bad_events: bool
    allow_external: bool
    progress: Progress


class SharedOptions(InputOptions, total=False):
    """Those that `cutflow run` and `cutflow recast` both take."""

    lumi: str | None
    xsec: str | None
    threads: int | None
    shard: tuple[int, int] | str | None
    skip_bad_files: bool


class Options(SharedOptions, total=False):
    """Those of `cutflow run`, with underscores for dashes. Quantities have their unit, as in lumi="139/fb"."""

    kind: str | None
    era: str | int | Iterable[str | int] | None
    background_uncertainty: str | None
    mc_stats: bool | None
    scan: Mapping[str, str | Iterable[Setting]] | None
    n_minus_one: bool
    distributions: bool
    list_events: str | None
    mapping: Document | None
    skim: PathLike | None
    force: bool


def _paths(events: Any) -> list[bytes]:
    """No shell has expanded the patterns."""
    paths = []
    for given in [events] if isinstance(events, str | bytes | os.PathLike) else events:
        if not isinstance(given, str | bytes | os.PathLike):
            raise TypeError(f"events are paths or named columns, but these hold a {type(given).__name__}")
        path = encoded(os.path.expanduser(os.fsdecode(given)))
        is_plain = b"://" in path or os.path.lexists(path)
        paths += [path] if is_plain else sorted(glob.glob(path)) or [path]
    return paths


def call_with_card(card: Document, events: Any, given: Mapping[str, Any], call: Callable[..., _Found]) -> _Found:
    """Calls call(monitor, operands, options, card's text, mapping's text, table), as _core.run and _core.trace take."""
    options: dict[str, Any] = dict(given)
    progress = options.pop("progress", None)
    mapping_text = None if options.get("mapping") is None else text_of(options["mapping"])
    if mapping_text is not None:
        del options["mapping"]
    card_text = text_of(card)
    operands = [encoded(card if card_text is None and not isinstance(card, Mapping) else "<card>")]
    table = arrays.table_of(events) if arrays.holds_columns(events) else None
    if table and options.get("tree"):
        raise UsageError("arrays have no trees to choose from")
    operands += [encoded(arrays.NAME)] if table else _paths(events if events is not None else [])
    words = options_of(**options)
    try:
        return watched(lambda monitor: call(monitor, operands, words, card_text, mapping_text, table), progress)
    except InputError as error:
        raise InputError("\n".join([str(error), *(table.errors_named_in(str(error)) if table else [])])) from None


def _run(card: Document, events: Any, given: Options, kept: _core.KeptValues | None) -> Result:
    check_keywords(given, Options)

    def call(*inputs: Any) -> _core.Outcome:
        monitor, operands, words, card_text, mapping_text, table = inputs
        return _core.run(monitor, operands, words, card_text, mapping_text, table, kept)

    return Result(call_with_card(card, events, given, call))


def run(card: Document, events: Any = None, **options: Unpack[Options]) -> Result:
    """Runs a card, which is a path, its text or a dict.

    The events are a path, a URL, a pattern such as "run_*.root", or a list of these, and form one sample. They may
    also be columns in memory: a dict of arrays, an awkward array of records, a structured array or a DataFrame.
    With samples=, leave them out.
    """
    return _run(card, events, options, None)


def _as_integers(column: NDArray[np.float64], low_parts: dict[int, float]) -> NDArray[Any]:
    """For a column with integers that a double cannot hold, such as event numbers."""
    exact = [
        int(value) + int(low_parts.get(row, 0)) if value.is_integer() else value
        for row, value in enumerate(column.tolist())
    ]
    if any(isinstance(value, float) for value in exact):
        return np.array(exact, dtype=object) if low_parts else column
    return np.array(exact, dtype=np.int64 if max(exact, default=0) < 2**63 else np.uint64)


def values(card: Document, events: Any = None, **options: Unpack[Options]) -> dict[str, NDArray[Any]]:
    """The card's values for each event that passes its main cuts, as `--values` writes them. Undefined is NaN.

    Beside them are "file", "event" (from 1 in each file) and "event_weight". With samples=, there are also "sample",
    "kind", "yield_weight" and one for each region.
    """
    kept = _core.KeptValues()
    result = _run(card, events, options, kept)
    first_rows, numbers, columns, low_parts, (regions, kind, yield_weight, yields_per_weight) = kept.take()
    samples = result._layout.document["samples"]
    read = [
        (place, sample["name"], sample["type"] or "", file["path"])
        for place, sample in enumerate(samples)
        for file in sample["files"]
        if file["format"] is not None or "error" in file
    ]
    origins = np.repeat(np.array(read, dtype=object).reshape(-1, 4), np.diff(first_rows, append=len(numbers)), axis=0)
    found: dict[str, NDArray[Any]] = {"sample": origins[:, 1]} if kind else {}
    found |= {"file": origins[:, 3], "event": numbers}

    def add(name: str, column: NDArray[Any]) -> None:
        while name in found:  # A value may itself be called "sample".
            name += "_"
        found[name] = column

    weight = len(columns) - regions - 1
    for place, (name, column) in enumerate(columns):
        lacking = {row: amount for row, of_column, amount in low_parts if of_column == place}
        add(name, _as_integers(column, lacking) if lacking or name == "stored_event" else column)
        if place == weight and kind:
            add(kind, origins[:, 2])
            add(yield_weight, column * yields_per_weight[origins[:, 0].astype(int)])
    if "stored_event" in found:
        found.setdefault("event_", found["stored_event"])  # Its name in earlier releases.
    return found
