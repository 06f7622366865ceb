"""Writes a skim as a ROOT file."""

import importlib.util
import json
from typing import Any

import numpy as np

from . import Channel
from .batches import Batch, Column, Skim


def _compression(skim: Skim) -> Any:
    import uproot

    if importlib.util.find_spec("deflate"):
        uproot.ZLIB.library = "deflate"
    return None if skim.compression == "none" else getattr(uproot, skim.compression.upper())(skim.level)


def _branch_type(column: Column) -> Any:
    if column.counter:
        return f"var * {column.group} * {column.type}" if column.group > 1 else f"var * {column.type}"
    return np.dtype((column.type, (column.group,)) if column.group > 1 else column.type)


def _branch(column: Column, batch: Batch) -> Any:
    import awkward as ak

    numbers = batch.numbers[column.name]
    if column.group > 1:
        numbers = numbers.reshape(-1, column.group)
    if not column.counter:
        return numbers
    offsets = ak.index.Index64(batch.offsets[column.counter])
    return ak.Array(ak.contents.ListOffsetArray(offsets, ak.contents.NumpyArray(numbers)))


def _add_metadata(file: Any, metadata: str) -> None:
    """A tree with one entry, since hadd keeps the entries of all the files that it joins."""
    import awkward as ak

    text = np.frombuffer(metadata.encode(), np.uint8)
    total = json.loads(metadata)["sum_of_weights"]
    tree = file.mktree("SkimMetadata", {"json": "var * uint8", "sum_of_weights": np.float64})
    tree.extend({"json": ak.unflatten(text, [len(text)]), "sum_of_weights": np.array([total], np.float64)})


def serve(channel: Channel) -> None:
    skim = Skim(channel)
    import uproot  # It takes a while, in which the first events arrive.

    columns = [column for column in skim.columns if column.name not in skim.counters]  # uproot writes the counters.
    counters = {column.name: column.counter for column in columns}
    with uproot.recreate(channel.file, compression=_compression(skim)) as file:
        types = {column.name: _branch_type(column) for column in columns}
        tree = file.mktree(skim.tree, types, counter_name=counters.get)
        for batch in skim.batches():
            tree.extend({column.name: _branch(column, batch) for column in columns})
        _add_metadata(file, skim.metadata())
