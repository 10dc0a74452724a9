"""When a replay runs in plain Python, and when as a kernel. Both give the same result.

Loading numba takes a second and compiling several, so each process starts out plain.
"""

from __future__ import annotations

import sys

_PLAIN_SECONDS = 0.6
_spent = 0.0


def plain_seconds_left() -> float:
    return 0 if "boundcheck.compiled" in sys.modules else max(_PLAIN_SECONDS - _spent, 0)


def spend_plain(seconds: float) -> None:
    global _spent
    _spent += seconds
