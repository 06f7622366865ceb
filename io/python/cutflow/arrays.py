"""Columns that are in memory, in the form in which the engine reads them."""

import sys
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

NAME = "<arrays>"


@dataclass(frozen=True)
class Column:
    numbers: NDArray[Any]
    offsets: NDArray[np.int64] | None = None
    """Where each event's numbers start, and where the last event's end, if their count varies."""
    group: int = 1
    """The numbers in each event, or in each element where the count varies."""


@dataclass(frozen=True)
class Table:
    events: int
    columns: dict[str, Column | str]
    """A text says what a column holds instead of numbers. That is an error only if the card reads it."""
    digest: int

    def errors_named_in(self, message: str) -> list[str]:
        """To a card, a column that holds no numbers is an unknown name."""
        unfit = ((name, holds) for name, holds in self.columns.items() if isinstance(holds, str))
        return [
            f"The column '{name}' is there, but it holds {holds}." for name, holds in unfit if f"'{name}'" in message
        ]


def _is_awkward(array: object) -> bool:
    return "awkward" in sys.modules and isinstance(array, sys.modules["awkward"].Array)


def _names_in(array: Any) -> list[Any] | None:
    if isinstance(array, Mapping):
        return list(array)
    if _is_awkward(array):
        return list(array.fields) or None
    if isinstance(array, np.ndarray):
        return list(array.dtype.names) if array.dtype.names else None
    return list(array.columns) if hasattr(array, "columns") and hasattr(array, "to_numpy") else None


def holds_columns(events: object) -> bool:
    return _names_in(events) is not None or _is_awkward(events)


def _leaves(record: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The member pt of a record Jet is Jet_pt, as in NanoAOD."""
    for key, count in Counter(_names_in(record) or []).items():
        # pandas gives the levels of a name as a tuple, and uproot puts a split branch's parent before it.
        own = "_".join(str(level) for level in key if level != "") if isinstance(key, tuple) else str(key)
        name = prefix + own.rpartition("/")[2]
        if count > 1:
            raise InputError(f"{NAME}: two columns are called '{name}'")
        if _names_in(record[key]) is None:
            yield name, record[key]
        else:
            yield from _leaves(record[key], name + "_")


def _regular(array: Any, offsets: NDArray[np.int64] | None = None) -> Column | str:
    if np.ma.is_masked(array):
        return "missing values"
    numbers = np.asarray(array)
    group = int(np.prod(numbers.shape[1:]))
    if numbers.dtype.kind not in "biuf" or numbers.dtype.itemsize > 8 or group == 0:
        return f"values of the type {numbers.dtype}" if group else "nothing"
    native = np.dtype(np.float32) if numbers.dtype.str[1:] == "f2" else numbers.dtype.newbyteorder("=")
    return Column(np.require(numbers, native, ["C", "A", "E"]).reshape(-1), offsets, group)


def _offsets(counts: Any) -> NDArray[np.int64]:
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(counts, dtype=np.int64)])


def _from_awkward(array: Any) -> Column | str:
    ak = sys.modules["awkward"]
    if array.ndim > 1 and ak.any(ak.is_none(array)):
        return "missing values"
    try:
        if array.ndim == 1 or isinstance(array.type.content, ak.types.RegularType):
            return _regular(ak.to_numpy(array))
        return _regular(ak.to_numpy(ak.flatten(array)), _offsets(ak.to_numpy(ak.num(array))))
    except (ValueError, TypeError):
        return str(array.type.content)


def _has_nulls(array: Any) -> bool:
    """For the nullable types of pandas, Arrow and Polars, whose gaps NumPy would fill with NaN."""
    if hasattr(array, "isna"):
        nan_is_a_value = array.dtype.kind == "f" and isinstance(getattr(array.dtype, "na_value", np.nan), float)
        return array.dtype != object and not nan_is_a_value and bool(array.isna().any())
    count = getattr(array, "null_count", 0)
    return bool(count() if callable(count) else count)


def _is_null(item: object) -> bool:
    return item is None or item is np.ma.masked or ("pandas" in sys.modules and item is sys.modules["pandas"].NA)


def _holds_null(items: Any) -> bool:
    if isinstance(items, np.ndarray) and items.dtype != object:
        return bool(np.ma.is_masked(items))
    return any(map(_is_null, items))


def _column(array: Any) -> Column | str:
    if _is_awkward(array):
        return _from_awkward(array)
    if _has_nulls(array):
        return "missing values"
    if not isinstance(array, list | tuple) and (array := np.asanyarray(array)).dtype != object:
        return _regular(array)
    if any(map(_is_null, array)):
        return "missing values"
    if not len(array) or not all(isinstance(each, np.ndarray | list | tuple) for each in array):
        try:
            return _regular(np.array(list(array)))
        except ValueError:
            return "both lists and numbers"
    # An array for each event, as uproot gives with library="np".
    filled = [each for each in array if len(each)]
    if any(_holds_null(each) for each in filled):
        return "missing values"
    try:
        numbers = np.concatenate(filled) if filled else np.zeros(0)
    except ValueError:
        return "lists within lists"
    return _regular(numbers, _offsets([len(each) for each in array]))


def code_of(text: str | bytes) -> int:
    """The number that stands for a text in the engine: the highest 53 bits of its FNV-1a hash."""
    code = 0xCBF29CE484222325
    for byte in text.encode(errors="surrogateescape") if isinstance(text, str) else text:
        code = (code ^ byte) * 0x100000001B3 % 2**64
    return code >> 11


def _codes(texts: list[str | bytes], offsets: NDArray[np.int64] | None) -> Column:
    known = {text: code_of(text) for text in set(texts)}
    return Column(np.array([known[text] for text in texts], np.int64), offsets)


def _parts(name: str, items: Any, offsets: NDArray[np.int64] | None = None) -> dict[str, Column | str]:
    """Texts and lists within lists as columns of numbers, named as core/event/column_parts.hpp says.

    Empty for other things. With offsets, the items are those of all events' lists, end to end.
    """
    if not _is_awkward(items):
        texts = list(items)
        are_texts = bool(texts) and all(isinstance(each, str | bytes) for each in texts)
        return {name: "text", f"{name}@codes": _codes(texts, offsets)} if are_texts else {}
    ak = sys.modules["awkward"]
    if ak.any(ak.is_none(items)):
        return {}
    if items.ndim == 1:
        if any(word in str(items.type.content) for word in ("string", "bytes")):
            return _parts(name, items.tolist(), offsets) or {name: "text", f"{name}@codes": _codes([], offsets)}
        return {} if offsets is None or "union" in str(items.type) else {name: _regular(ak.to_numpy(items), offsets)}
    sizes = ak.to_numpy(ak.num(items))
    if offsets is None:
        return _parts(name, ak.flatten(items), _offsets(sizes))
    inner = _parts(f"{name}@items", ak.flatten(items), _offsets(sizes)[offsets])
    return {name: "lists within lists", f"{name}@sizes": _regular(sizes, offsets)} | inner if inner else {}


def _collections(record: Any) -> Iterator[tuple[str, Column]]:
    """The lengths of lists of records, which tell the engine that their members belong together."""
    for key in _names_in(record) or []:
        if _is_awkward(array := record[key]) and array.fields and array.ndim > 1:
            counts = sys.modules["awkward"].num(array)
            if isinstance(column := _from_awkward(counts), Column):
                yield f"n{key}", column


def counter_of(name: str) -> str | None:
    """NanoAOD and Delphes are recognised by nJet and Jet_size, which a choice of columns often lacks."""
    if name.endswith("_pt"):
        return f"n{name[:-3]}"
    return f"{name.rpartition('.')[0]}_size" if name.endswith((".PT", ".MET")) else None


def _counts(columns: dict[str, Column | str]) -> dict[str, Column | str]:
    return {
        counter: Column(np.diff(column.offsets))
        for name, column in columns.items()
        if (counter := counter_of(name)) and isinstance(column, Column) and column.offsets is not None
    }


def table_of(events: Any) -> Table:
    columns: dict[str, Column | str] = {}
    lengths: dict[int, str] = {}
    for name, array in _leaves(events):
        if name in columns:
            raise InputError(f"{NAME}: two columns are called '{name}'")
        if isinstance(array, str) or not hasattr(array, "__len__") or getattr(array, "ndim", 1) == 0:
            raise InputError(f"{NAME}: '{name}' is no column, but a single {type(array).__name__}")
        columns[name] = _column(array)
        if isinstance(columns[name], str):
            columns |= _parts(name, array)
        lengths.setdefault(len(array), name)
    if not columns:
        raise InputError(f"{NAME}: there are no named columns")
    if len(lengths) > 1:
        found = " and ".join(f"'{name}' has {length}" for length, name in lengths.items())
        raise InputError(f"{NAME}: every column needs one entry for each event, but {found}")
    digest = 0
    for _, column in sorted(columns.items()):
        digest = zlib.crc32(column.numbers[:256].tobytes(), digest) if isinstance(column, Column) else digest
    return Table(next(iter(lengths)), dict(_collections(events)) | _counts(columns) | columns, digest)
