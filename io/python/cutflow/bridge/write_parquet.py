"""Writes a skim as a Parquet file."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ..errors import InputError
from . import Channel
from .batches import Batch, Column, Skim

_CODECS = {"zstd": "zstd", "zlib": "gzip", "lz4": "lz4", "none": "none"}


def _field(column: Column) -> Any:
    """Nothing is nullable, so that Awkward Array reads the columns without option types."""
    kind = pa.from_numpy_dtype(np.dtype(column.type))
    if column.group > 1:
        kind = pa.list_(pa.field("element", kind, nullable=False), column.group)
    if column.counter:
        kind = pa.list_(pa.field("element", kind, nullable=False))
    return pa.field(column.name, kind, nullable=False)


def _array(column: Column, kind: Any, batch: Batch) -> Any:
    array = pa.array(batch.numbers[column.name])
    if column.group > 1:
        array = pa.FixedSizeListArray.from_arrays(array, type=kind.value_type if column.counter else kind)
    if column.counter:
        array = pa.ListArray.from_arrays(batch.offsets[column.counter].astype(np.int32), array, type=kind)
    return array


def serve(channel: Channel) -> None:
    skim = Skim(channel)
    if skim.compression not in _CODECS:
        raise InputError(f"Parquet has no compression {skim.compression}; take one of {', '.join(_CODECS)}")
    needless = {column.counter for column in skim.columns if column.has_own_counter}
    columns = [column for column in skim.columns if column.name not in needless]
    schema = pa.schema(map(_field, columns))
    with pq.ParquetWriter(
        channel.file,
        schema,
        compression=_CODECS[skim.compression],
        compression_level=None if skim.compression == "none" else skim.level,
        use_dictionary=False,
    ) as writer:
        for batch in skim.batches():
            arrays = [_array(column, field.type, batch) for column, field in zip(columns, schema, strict=True)]
            writer.write_batch(pa.record_batch(arrays, schema=schema))
        writer.add_key_value_metadata({"cutflow.skim": skim.metadata()})
