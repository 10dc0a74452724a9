"""The errors that boundcheck raises on purpose. Each message is one line that names the cause."""

import difflib
from collections.abc import Collection
from numbers import Integral, Real
from typing import SupportsInt, TypeGuard

_MOST_LISTED = 12


class BoundcheckError(Exception):
    """Base class of every error below."""


class InputError(BoundcheckError, ValueError):
    """A bad argument or file, a request past a limit, or a place that cannot be written."""


class RejectedError(BoundcheckError):
    """The checker does not accept a piece of evidence."""


class CrashError(BoundcheckError):
    """A worker or a solver failed, which says nothing about the question it was asked."""


def require_choice(kind: str, given: object, choices: Collection[str]) -> None:
    """Refuse a name that is not among `choices`, and suggest the nearest one."""
    if isinstance(given, str) and given in choices:
        return
    nearest = difflib.get_close_matches(str(given).lower(), list(choices), n=1, cutoff=0.4)
    hint = f"did you mean {nearest[0]}? " if nearest else ""
    listed = ", ".join(list(choices)[:_MOST_LISTED]) + ", ..." * (len(choices) > _MOST_LISTED)
    raise InputError(f"unknown {kind} {given!r}: {hint}Choose from {listed}")


def is_integer(given: object) -> TypeGuard[SupportsInt]:
    """NumPy's integers count, and truth values do not."""
    return isinstance(given, Integral) and not isinstance(given, bool)


def require_integer(name: str, given: object, least: int) -> int:
    """The number as a plain int."""
    if not is_integer(given) or int(given) < least:
        raise InputError(f"{name} must be a whole number, {least} or more; got {given!r}")
    return int(given)


def require_timeout(timeout: object) -> None:
    if isinstance(timeout, bool) or not isinstance(timeout, Real) or not float(timeout) >= 0:
        raise InputError(f"timeout must be a number of seconds, or 0 for none; got {timeout!r}")
