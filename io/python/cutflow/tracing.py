"""What a card does with one event."""

import json
from collections.abc import Iterable
from typing import Any, Unpack

from . import _core
from .arguments import Document, check_keywords, options_of
from .running import InputOptions, call_with_card


class TraceOptions(InputOptions, total=False):
    """Those of `cutflow trace`, with underscores for dashes."""

    mapping: Document | None
    sample: str | Iterable[str] | None
    era: str | int | Iterable[str | int] | None
    region: str | Iterable[str] | None
    all: bool


class Trace:
    """One event on its way through a card. It prints as `cutflow trace` does."""

    def __init__(self, text: str, document: str) -> None:
        self._text = text
        self._document = document

    def to_dict(self) -> dict[str, Any]:
        """The JSON trace, which has every object and every digit."""
        return dict(json.loads(self._document))

    def __repr__(self) -> str:
        return self._text


def trace(
    card: Document,
    events: Any = None,
    *,
    event: str | int | Iterable[int] | None = None,
    position: int | None = None,
    **options: Unpack[TraceOptions],
) -> Trace:
    """Traces the event with these numbers, such as (run, block, event), or that at this position, counted from 1.

    The card and the events are given as for run().
    """
    check_keywords(options, TraceOptions)
    numbers = ":".join(map(str, event)) if isinstance(event, Iterable) and not isinstance(event, str) else event
    wanted = options_of(event=numbers, position=position)
    text, document = call_with_card(
        card,
        events,
        options,
        lambda monitor, operands, words, *inputs: _core.trace(monitor, operands, words | wanted, *inputs),
    )
    return Trace(text.decode(errors="replace"), document.decode(errors="replace"))
