"""Taking typed values out of JSON that anyone may have written."""

from __future__ import annotations

import re
from typing import Any, TypeVar

from boundcheck.errors import RejectedError

_MOST_NUMBER = 2**62
_T = TypeVar("_T")


def typed(value: Any, kind: type[_T], name: str) -> _T:
    if type(value) is not kind or (isinstance(value, int) and abs(value) > _MOST_NUMBER):
        raise RejectedError(f"{name} is missing, out of range or not of type {kind.__name__}")
    return value


def get(parent: Any, key: str, kind: type[_T]) -> _T:
    return typed(typed(parent, dict, f"what holds {key!r}").get(key), kind, repr(key[:40]))


def optional(parent: dict[str, Any], key: str, kind: type[_T]) -> _T | None:
    return None if parent.get(key) is None else get(parent, key, kind)


def items(values: Any, kind: type[_T], name: str) -> tuple[_T, ...]:
    entry = f"an entry of {name}"
    return tuple(typed(value, kind, entry) for value in typed(values, list, name))


def listed(parent: Any, key: str, kind: type[_T]) -> tuple[_T, ...]:
    return items(get(parent, key, list), kind, repr(key))


def pairs(parent: Any, key: str) -> tuple[tuple[int, int], ...]:
    found = [items(pair, int, key) for pair in get(parent, key, list)]
    if any(len(pair) != 2 for pair in found):
        raise RejectedError(f"an entry of {key!r} is not a pair")
    return tuple((a, b) for a, b in found)


def hexadecimal(text: str, name: str) -> int:
    if not re.fullmatch("[0-9a-f]+", text):
        raise RejectedError(f"{name} is not a hexadecimal number")
    return int(text, 16)
