"""Long work runs on a thread of its own, while the caller's thread shows its progress and waits for Ctrl-C."""

import logging
import sys
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Future, wait
from pathlib import Path
from types import FrameType
from typing import TypeVar

from . import _core
from .errors import CutflowWarning

T = TypeVar("T")
Progress = bool | Callable[[str, float, int], object] | None
"""Whether to draw a bar, or a function of the file, the share of it that is read, and its events so far."""

_INTERVAL = 0.1
_BAR_DELAY = 0.5


class _Bar:
    def __init__(self) -> None:
        self._start = time.monotonic()
        self._width = 0

    def __call__(self, file: str, share: float, events: int) -> None:
        if time.monotonic() - self._start > _BAR_DELAY:
            bar = f"[{'#' * int(24 * share):.<24}] {share:4.0%}  " if share > 0 else ""
            self._draw(f"{bar}{events} events  {Path(file).name}"[:79])

    def erase(self) -> None:
        if self._width:
            self._draw("", end="\r")

    def _draw(self, line: str, end: str = "") -> None:
        print("\r" + line.ljust(self._width), end=end, file=sys.stderr, flush=True)
        self._width = len(line)


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def _depth_of_caller() -> int:
    """So that a warning names the user's own line."""
    frame: FrameType | None = sys._getframe(1)
    depth = 1
    while frame and frame.f_globals.get("__package__", "") == __package__:
        frame, depth = frame.f_back, depth + 1
    return depth


def pass_on_messages(monitor: _core.Monitor, bar: _Bar | None = None) -> None:
    for is_warning, text in monitor.take_messages():
        if bar:
            bar.erase()
        if is_warning:
            warnings.warn(text, CutflowWarning, stacklevel=_depth_of_caller())
        else:
            logging.getLogger("cutflow").info("%s", text)


def watched(work: Callable[[_core.Monitor], T], progress: Progress) -> T:
    monitor, bar = _core.Monitor(), _Bar()
    show = progress if callable(progress) else bar if progress or (progress is None and _is_watched()) else None
    future: Future[T] = Future()

    def work_to_the_end() -> None:
        try:
            future.set_result(work(monitor))
        except BaseException as error:
            future.set_exception(error)

    try:
        threading.Thread(target=work_to_the_end, name="cutflow", daemon=True).start()
        done = False
        while not done:
            done = bool(wait([future], _INTERVAL).done)
            pass_on_messages(monitor, bar)
            if show and (standing := monitor.standing())[0]:
                show(*standing)
        return future.result()
    except BaseException:
        # The run removes its unfinished files. If it hangs on a pipe or a server, a second Ctrl-C leaves it behind.
        monitor.cancel()
        wait([future])
        raise
    finally:
        bar.erase()
