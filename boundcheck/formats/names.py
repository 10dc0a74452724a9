"""Names that carry an index, such as p[2], p2, p_2 and "row 2"."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from itertools import groupby, pairwise

Bit = tuple[str, int | None]
"""A bus and an index, or the name of a single signal and None."""

_INDEXED = re.compile(r"(.*?)(?:[\[(] *([0-9]{1,9}) *[\])]|[_ ]?(?<![0-9])([0-9]{1,9}))")


def split_index(name: str) -> Bit:
    match = _INDEXED.fullmatch(name) if len(name) < 1000 else None
    return (match[1], int(match[2] or match[3])) if match else (name, None)


def first_gap(bus: str, indices: Collection[int]) -> int | None:
    """The first index that a bus skips. Hamming's p1 p2 p4 and d3 d5, or s1 s3 s5, skip none."""
    span = range(min(indices), max(indices) + 1)
    ordered = sorted(indices)
    if len(span) == len(ordered):
        return None
    if len(ordered) > 2 and len({after - before for before, after in pairwise(ordered)}) == 1:
        return None
    powers = [1 << power for power in range(span[-1].bit_length())]
    checks = bus.lower() in ("p", "c", "r", "cb")
    if checks and (ordered == powers or (ordered == [0, *powers] and len(powers) > 3)):
        return None
    skipped = [power for power in powers if power in span]
    if span[0] == 3 and len(span) - len(ordered) == len(skipped) and not {*skipped} & {*ordered}:
        return None
    return next(index for index in span if index not in indices)


def summary(names: Sequence[str], most: int = 8) -> str:
    """The names in order, with each run of consecutive indices as d[0..7] or d0..d7."""
    runs = []
    bits = [(name, *split_index(name)) for name in names]
    for _, run in groupby(
        enumerate(bits),
        lambda one: one[1][0] if one[1][2] is None else (one[1][1], one[1][2] - one[0]),
    ):
        (first, bus, low), *rest = (bit for _, bit in run)
        if not rest:
            runs.append(first)
        elif first == f"{bus}[{low}]":
            runs.append(f"{bus}[{low}..{rest[-1][2]}]")
        else:
            runs.append(f"{first}..{rest[-1][0]}")
    return ", ".join(runs[:most]) + (f" and {len(runs) - most} more" if len(runs) > most else "")
