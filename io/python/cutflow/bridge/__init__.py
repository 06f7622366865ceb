"""The tasks that the engine leaves to Python, each in a process of its own: see io/base/package_call.hpp.

A task is a module with a function `serve(channel)`. It is loaded without the rest of the package, so it may import
only `cutflow.errors` and its neighbours here.
"""

import importlib
import importlib.util
import json
import os
import signal
import socket
import struct
import sys
from functools import cached_property
from typing import Any, BinaryIO

from ..errors import CutflowError

PROTOCOL = "1"

LIBRARIES = {
    "shapes": ["uproot"],
    "write_root": ["uproot"],
    "write_parquet": ["pyarrow"],
    "read_table": ["pyarrow"],
}
"""What each task needs beyond NumPy."""

_SIZE = struct.Struct("=Q")


class Channel:
    """The task's end of its connection to the engine."""

    def __init__(self) -> None:
        self._socket = socket.socket(fileno=0)

    @cached_property
    def file(self) -> BinaryIO:
        """The output, which gets its name only when the engine commits it."""
        return open(3, "r+b", closefd=False)

    def receive(self) -> bytearray | None:
        """The next message, or None if there are no more."""
        size = self._read(_SIZE.size)
        return None if size is None else self._read(_SIZE.unpack(size)[0])

    def receive_json(self) -> Any:
        message = self.receive()
        return None if message is None else json.loads(message.decode(errors="replace"))

    def send(self, *parts: bytes | memoryview, kind: bytes = b"m") -> None:
        """Sends the parts as one message."""
        self._socket.sendall(kind + _SIZE.pack(sum(memoryview(part).nbytes for part in parts)))
        for part in parts:
            self._socket.sendall(part)

    def flush(self) -> None:
        if "file" in vars(self) and not self.file.closed:
            self.file.flush()

    def _read(self, size: int) -> bytearray | None:
        message = bytearray(size)
        rest = memoryview(message)
        while rest:
            count = self._socket.recv_into(rest, flags=socket.MSG_WAITALL)
            if count == 0:
                return None
            rest = rest[count:]
        return message


class _WithoutPandas:
    """pyarrow imports pandas if it can, which takes longer than most files do."""

    def find_spec(self, name: str, *_: Any) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name=name)


def _advice(protocol: str, task: str) -> str | None:
    """How to get what is missing, if anything is."""
    if protocol != PROTOCOL or task not in LIBRARIES:
        return f"the package of {sys.executable} is of another release than the program; install the same of both"
    missing = [name for name in ["numpy", *LIBRARIES[task]] if importlib.util.find_spec(name) is None]
    if not missing:
        return None
    return f"this needs {' and '.join(missing)}; get it with: {sys.executable} -m pip install {' '.join(missing)}"


def _serve(channel: Channel, task: str) -> None:
    if "pyarrow" in LIBRARIES[task]:
        sys.meta_path.insert(0, _WithoutPandas())
    try:
        importlib.import_module(f".{task}", __name__).serve(channel)
        channel.flush()
        channel.send(kind=b"d")
    except Exception as error:
        cause = error.strerror if isinstance(error, OSError) else None
        words = str(error) if isinstance(error, CutflowError) else cause or f"{type(error).__name__}: {error}"
        channel.send(words.encode(errors="replace"), kind=b"e")


def main(protocol: str, task: str) -> None:
    # The engine decides what an interrupt means. No task does linear algebra, whose threads take time to start.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    channel = Channel()
    try:
        if advice := _advice(protocol, task):
            channel.send(advice.encode(errors="replace"), kind=b"l")
        else:
            channel.send(kind=b"r")
            _serve(channel, task)
    except ConnectionError:
        os._exit(1)  # The engine is gone, so nobody waits for the work or for an error.
