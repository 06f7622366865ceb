"""The events of a skim, as io/write/skim/skim_file.cpp sends them."""

import json
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import Channel


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    group: int
    """The numbers in each event, or in each element of a list."""
    counter: str | None
    """For a list, the column with its lengths."""
    has_own_counter: bool
    """That column is there only because ROOT needs one."""


@dataclass(frozen=True)
class Batch:
    numbers: dict[str, NDArray[Any]]
    """The values of each column, end to end."""
    offsets: dict[str, NDArray[np.int64]]
    """For each counter, where each event's list starts, and where the last ends."""


class Skim:
    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        header = channel.receive_json()
        self.tree: str = header["tree"]
        self.compression: str = header["compression"]
        self.level: int = header["level"]
        self.columns = [Column(**column) for column in header["columns"]]
        self.counters = {column.counter for column in self.columns if column.counter}
        # A thread takes the next message while this one imports a library or compresses, so the engine need not wait.
        self._receiver = ThreadPoolExecutor(1)
        self._next = self._receiver.submit(self._receive)

    def _receive(self) -> bytearray:
        message = self._channel.receive()
        if message is None:
            raise ConnectionError("the engine has ended")
        return message

    def batches(self) -> Iterator[Batch]:
        while message := self._next.result():
            self._next = self._receiver.submit(self._receive)
            yield self._unpack(message)

    def metadata(self) -> str:
        """The JSON that follows the last batch."""
        text = self._receive().decode(errors="replace")
        return json.dumps(json.loads(text), separators=(",", ":"))

    def _unpack(self, message: bytearray) -> Batch:
        events, *sizes = np.frombuffer(message, np.uint64, 1 + len(self.columns)).tolist()
        start = 8 * (1 + len(self.columns))
        numbers = {}
        for column, size in zip(self.columns, sizes, strict=True):
            numbers[column.name] = np.frombuffer(memoryview(message)[start : start + size], column.type)
            start += size + -size % 8
        offsets = {counter: np.zeros(events + 1, np.int64) for counter in self.counters}
        for counter, ends in offsets.items():
            np.cumsum(numbers[counter], out=ends[1:])
        return Batch(numbers, offsets)
