"""The levels of rules/prefix.py as sorted NumPy arrays. Importing this loads no compiler."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

Sets = NDArray[np.uint64]
Map = Callable[[Sequence[Callable[[], Sets]]], Iterable[Sets]]

# So many sets have children that fit in a few megabytes, and take a hundredth of a second.
_CHUNK = 1 << 15
_MOST_UNMERGED = 8_000_000


def distinct(sets: Sets) -> Sets:
    sets.sort()
    return sets[np.append(True, sets[1:] != sets[:-1])] if len(sets) else sets


def _run_here(tasks: Sequence[Callable[[], Sets]]) -> Iterable[Sets]:
    return (task() for task in tasks)


def sweep(
    extend: Callable[[Sets], Sets],
    rows: int,
    without_closed: Callable[[Sets], Sets],
    most: int,
    most_in_a_level: int,
    run: Map = _run_here,
) -> tuple[bool, int]:
    """Whether open sets are left at the end or at a limit, and how many were met."""
    level, visited = np.zeros(1, np.uint64), 0
    for _ in range(rows):
        tasks = [partial(extend, level[n : n + _CHUNK]) for n in range(0, len(level), _CHUNK)]
        parts, unmerged = [level[:0]], 0
        for part in run(tasks):
            parts.append(part)
            unmerged += len(part)
            if unmerged > _MOST_UNMERGED:
                parts, unmerged = [distinct(np.concatenate(parts))], 0
                if len(parts[0]) > 2 * most_in_a_level:
                    return True, visited + len(parts[0])
        level = without_closed(distinct(np.concatenate(parts)))
        visited += len(level)
        if not len(level) or visited > most or len(level) > most_in_a_level:
            break
    return bool(len(level)), visited
