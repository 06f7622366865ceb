"""Gives the engine the columns of a Parquet or CSV file, as io/read/tables/table_file.cpp asks for them."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq
from numpy.typing import NDArray

from ..arrays import code_of, counter_of
from ..errors import InputError
from . import Channel


@dataclass(frozen=True)
class Leaf:
    """A column of numbers within one of the file's. Texts and nested lists are named as column_parts.hpp says."""

    name: str
    column: str
    type: str = ""
    """NumPy's name for the type, or else words for what the column holds."""
    varies: bool = False
    group: int = 1
    steps: tuple[str | int, ...] = ()
    """The way from the file's column to the numbers: the place of a record's member, or one of the words below."""

    def after(self, step: str | int, **changes: Any) -> "Leaf":
        return replace(self, steps=(*self.steps, step), **changes)


_LISTS, _FIXED, _LENGTHS, _CODES, _DECODED = "lists", "fixed", "lengths", "codes", "decoded"


def _leaves_of_lists(leaf: Leaf, item: Any, has_gaps: bool) -> Iterator[Leaf]:
    if leaf.group > 1:
        yield replace(leaf, type="arrays of lists")
    elif leaf.varies:
        yield replace(leaf, type="lists within lists")
        yield leaf.after(_LENGTHS, name=f"{leaf.name}@sizes", type="int64")
        yield from _leaves(leaf.after(_LISTS, name=f"{leaf.name}@items"), item, has_gaps)
    else:
        if pa.types.is_struct(item):
            yield leaf.after(_LENGTHS, name=f"n{leaf.name}", type="int64")
        yield from _leaves(leaf.after(_LISTS, varies=True), item, has_gaps)


def _leaves(leaf: Leaf, kind: Any, has_gaps: bool) -> Iterator[Leaf]:
    """The member pt of a record Jet is Jet_pt, as in NanoAOD."""
    types = pa.types
    if isinstance(kind, pa.BaseExtensionType):
        yield from _leaves(leaf, kind.storage_type, has_gaps)
    elif types.is_dictionary(kind):
        yield from _leaves(leaf.after(_DECODED), kind.value_type, has_gaps)
    elif types.is_struct(kind):
        for place, member in enumerate(kind):
            yield from _leaves(leaf.after(place, name=f"{leaf.name}_{member.name}"), member.type, has_gaps)
    elif types.is_fixed_size_list(kind) and kind.list_size > 0:
        yield from _leaves(leaf.after(_FIXED, group=leaf.group * kind.list_size), kind.value_type, has_gaps)
    elif types.is_list(kind) or types.is_large_list(kind):
        yield from _leaves_of_lists(leaf, kind.value_type, has_gaps)
    elif types.is_string(kind) or types.is_large_string(kind):
        yield replace(leaf, type="text")
        yield leaf.after(_CODES, name=f"{leaf.name}@codes", type="int64")
    elif types.is_floating(kind) or types.is_null(kind):
        yield replace(leaf, type="float32" if kind in (pa.float16(), pa.float32()) else "float64")
    elif types.is_integer(kind) or types.is_boolean(kind):
        # Only a real number can be undefined.
        yield replace(leaf, type="float64" if has_gaps else str(kind))
    else:
        yield replace(leaf, type=f"values of the type {kind}")


def _with_counters(leaves: list[Leaf]) -> list[Leaf]:
    known = {leaf.name: leaf for leaf in leaves}
    for leaf in leaves:
        if (name := counter_of(leaf.name)) and leaf.steps == (_LISTS,):
            known.setdefault(name, Leaf(name, leaf.column, "int64", steps=(_LENGTHS,)))
    return list(known.values())


def _lengths(array: Any) -> NDArray[np.int64]:
    return np.asarray(np.diff(array.offsets.to_numpy()), np.int64)


def _codes(texts: Any) -> Any:
    encoded = texts.fill_null("").dictionary_encode()
    return pa.array([code_of(text) for text in encoded.dictionary.to_pylist()], pa.int64()).take(encoded.indices)


def _buffers(leaf: Leaf, array: Any) -> list[NDArray[Any]]:
    """The offsets of the leaf's lists, if it has any, and its numbers."""
    offsets = None
    for step in (*leaf.steps, None):
        while isinstance(array, pa.ExtensionArray):
            array = array.storage
        if step in (_LISTS, _FIXED, _LENGTHS) and array.null_count:
            raise InputError(f"the column '{leaf.name}' has rows without a list; fill them with empty ones")
        if step == _LISTS:
            ends = np.concatenate([np.zeros(1, np.int64), np.cumsum(_lengths(array))])
            offsets = ends if offsets is None else ends[offsets]
        if step in (_LISTS, _FIXED):
            array = array.flatten()
        elif step == _LENGTHS:
            array = pa.array(_lengths(array))
        elif step == _CODES:
            array = _codes(array)
        elif step == _DECODED:
            array = array.dictionary_decode()
        elif step is not None:
            array = array.flatten()[step]
    if array.null_count and not leaf.type.startswith("float"):
        raise InputError(f"the column '{leaf.name}' of whole numbers has missing values; store it as real numbers")
    numbers = array.cast(leaf.type).to_numpy(zero_copy_only=False)
    return [numbers] if offsets is None else [offsets, numbers]


class _Parquet:
    def __init__(self, path: bytes) -> None:
        self._file = pq.ParquetFile(pa.OSFile(path))
        metadata = self._file.metadata
        self.schema = self._file.schema_arrow
        self.row_groups = [metadata.row_group(group).num_rows for group in range(metadata.num_row_groups)]
        self.skim = (metadata.metadata or {}).get(b"cutflow.skim", b"").decode() or None
        # Within a list, Parquet counts an empty one as a missing value, so only plain columns are known to have gaps.
        nullable = [place for place, column in enumerate(self._file.schema) if column.max_definition_level > 0]
        chunks = (metadata.row_group(group).column(at) for group in range(len(self.row_groups)) for at in nullable)
        self.with_gaps = {each.path_in_schema for each in chunks if each.statistics and each.statistics.null_count}

    def read(self, column: str, group: int) -> Any:
        return self._file.read_row_group(group, [column], use_threads=False)[column]


def _read_csv(path: bytes) -> Any:
    compression = "gzip" if path.lower().endswith(b".gz") else None
    with pa.input_stream(pa.OSFile(path), compression) as stream:
        heading, *rows = stream.read(1 << 16).decode(errors="replace").strip().splitlines() or [""]
    delimiter = max(",;\t", key=heading.count)
    has_decimal_commas = delimiter == ";" and any(re.search(r"\d,\d", row) for row in rows)
    with pa.input_stream(pa.OSFile(path), compression) as stream:
        return pyarrow.csv.read_csv(
            stream,
            parse_options=pyarrow.csv.ParseOptions(delimiter=delimiter, newlines_in_values=True),
            convert_options=pyarrow.csv.ConvertOptions(decimal_point="," if has_decimal_commas else "."),
        )


def _tidied(table: Any) -> Any:
    """Without the spaces around texts, columns without a name, and the rows of empty cells that spreadsheets leave."""
    names, columns, is_filled = [], [], np.zeros(len(table), bool)
    for name, column in zip(table.column_names, table.columns, strict=True):
        is_text = pa.types.is_string(column.type)
        cells = pc.utf8_trim_whitespace(column) if is_text else column
        is_filled |= (pc.not_equal(cells, "") if is_text else cells.is_valid()).to_numpy()
        if name.strip():
            names.append(name.strip())
            columns.append(cells)
    table = pa.table(columns, names=names)
    return table if is_filled.all() or len(names) == 1 else table.filter(is_filled)


class _Csv:
    """The whole file is held in memory, since its last row can still change the type of a column."""

    _ROWS = 1 << 16

    def __init__(self, path: bytes) -> None:
        self._table = _tidied(_read_csv(path))
        self.schema = self._table.schema
        rows = len(self._table)
        self.row_groups = [min(self._ROWS, rows - first) for first in range(0, rows, self._ROWS)]
        self.skim = None
        self.with_gaps = {field.name for field, data in zip(self.schema, self._table, strict=True) if data.null_count}

    def read(self, column: str, group: int) -> Any:
        return self._table[column].slice(group * self._ROWS, self._ROWS)


def _serve(channel: Channel, file: _Parquet | _Csv) -> None:
    if len(set(file.schema.names)) < len(file.schema):
        raise InputError(f"two columns are called '{max(file.schema.names, key=file.schema.names.count)}'")
    leaves = [
        leaf
        for field in file.schema
        for leaf in _leaves(Leaf(field.name, field.name), field.type, field.name in file.with_gaps)
    ]
    leaves = leaves if file.skim else _with_counters(leaves)
    columns = [{"name": leaf.name, "type": leaf.type, "varies": leaf.varies, "group": leaf.group} for leaf in leaves]
    channel.send(json.dumps({"row_groups": file.row_groups, "columns": columns, "skim": file.skim}).encode())

    @lru_cache(maxsize=8)  # The members of a record are asked for one by one.
    def read(column: str, group: int) -> Any:
        return file.read(column, group).combine_chunks()

    while request := channel.receive_json():
        leaf, group = leaves[request[0]], request[1]
        channel.send(*(part.view(np.uint8).data for part in _buffers(leaf, read(leaf.column, group))))


def serve(channel: Channel) -> None:
    kind = _Parquet if bytes(channel.receive() or b"") == b"Parquet" else _Csv
    try:
        _serve(channel, kind(bytes(channel.receive() or b"")))
    except pa.ArrowException as error:
        raise InputError(str(error).splitlines()[0]) from None
