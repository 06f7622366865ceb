"""Python's arguments, as the program's options and as the text of cards."""

import json
import math
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .errors import UsageError

PathLike = str | os.PathLike[str]
Document = PathLike | Mapping[str, Any]
"""A card or a mapping: a path, the text itself, or a dict with the keys of its YAML form."""

_SWITCHES = {"n_minus_one", "distributions", "skip_bad_events", "allow_external", "force"}
_REPEATABLE = {"set", "scan", "collection", "channel", "weight", "ignore", "visible", "invisible"}
_SWITCHES |= {"unblind", "no_errors", "transpose", "bare", "skip_bad_files", "all"}
_REPEATABLE |= {"table", "region", "sample", "columns", "search", "rebin", "era"}


def encoded(path: PathLike) -> bytes:
    name = os.fsencode(path)
    if not name or b"\0" in name:
        raise UsageError(f"{path!r} can be neither a path nor the value of an option")
    return name


def _word(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, str | int | float | np.number):
        return str(value)
    raise TypeError(f"expected a text, a path or a number, not {type(value).__name__}")


def _words(name: str, value: Any) -> list[str]:
    if name == "shard" and isinstance(value, tuple):
        return ["/".join(map(_word, value))]
    if name not in _REPEATABLE or isinstance(value, str) or not isinstance(value, Iterable):
        return [_word(value)]
    if not isinstance(value, Mapping):
        return [_word(each) for each in value]

    def joined(setting: object) -> str:
        several = name in ("scan", "rebin") and isinstance(setting, Iterable) and not isinstance(setting, str)
        return ",".join(map(_word, setting)) if several else _word(setting)  # type: ignore[call-overload]

    return [f"{key}={joined(setting)}" for key, setting in value.items()]


def check_keywords(given: Mapping[str, object], known: type) -> None:
    """Refuses a keyword that the TypedDict `known` lacks."""
    if unknown := sorted(given.keys() - known.__annotations__.keys()):
        raise TypeError(f"there is no option '{unknown[0]}'; the options are {', '.join(known.__annotations__)}")


def options_of(**given: Any) -> dict[str, list[bytes]]:
    """Leaves out what is None, and a switch that is off."""
    options = {}
    for name, value in given.items():
        if name in _SWITCHES and value:
            options[name.replace("_", "-")] = [b""]
        elif name not in _SWITCHES and value is not None:
            try:
                options[name.replace("_", "-")] = [encoded(word) for word in _words(name, value)]
            except TypeError as error:
                raise TypeError(f"{name}: {error}") from None
    return options


def _plain(value: object) -> object:
    """What JSON can hold. It has no infinity and no NaN, so those get YAML's words for them."""
    if isinstance(value, np.floating):
        value = float(value)
    if isinstance(value, np.generic | np.ndarray):
        return _plain(value.tolist())
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return ".nan" if math.isnan(value) else ".inf" if value > 0 else "-.inf"
    if value is None or isinstance(value, str | int | float):
        return value
    raise TypeError(f"a card cannot hold a {type(value).__name__}")


def text_of(document: Document) -> str | None:
    """None for a path. JSON is YAML too, and with a line for each item, errors can show the place."""
    if isinstance(document, Mapping):
        parts = (f"{key}: {json.dumps(_plain(item), indent=2, ensure_ascii=False)}" for key, item in document.items())
        return "".join(part.replace("\n", "\n  ") + "\n" for part in parts)
    if not isinstance(document, str | os.PathLike):
        raise TypeError(f"a card or a mapping is a path, a text or a dict, not {type(document).__name__}")
    if not isinstance(document, str) or os.path.exists(document):
        return None
    return document if "\n" in document or re.search(r":\s|^\s*\w+\s*=[^/]*$", document) else None
