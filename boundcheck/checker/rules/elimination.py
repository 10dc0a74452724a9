"""Gate elimination: a lower bound on the helpers, found by sending the first helper to zero.

docs/methods.md proves each rule. Work is counted, not timed, so that a replay does exactly what
the first run did.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from itertools import accumulate
from operator import or_

from boundcheck.matrix import bits
from boundcheck.matrix.instance import Instance, close, frontier, interchangeable

VERSION = 1
MOST_WORK = 5 * 10**9
_MOST_REMEMBERED_BYTES = 300_000_000
_MOST_FRONTIER_BYTES = 200_000_000


@dataclass(frozen=True)
class Elimination:
    """`helpers` were shown necessary after `work`. If `final`, more work cannot show more."""

    helpers: int
    work: int
    final: bool


class _ExhaustedError(Exception):
    """The work or the memory ran out."""


def eliminate(instance: Instance, start: int, goal: int, budget: int) -> Elimination:
    """Show that `start`, `start` + 1, ... `goal` helpers are needed, as far as the rules reach."""
    argument = _Argument(instance.inputs, budget)
    shown = work = 0
    try:
        # If no target is one gate away, the lightest alone calls for this many.
        obvious = min(map(int.bit_count, instance.targets), default=0) - 2
        for helpers in range(max(start, min(obvious, goal), 1), goal + 1):
            if not argument.needs(instance.units, instance.targets, helpers, held=0):
                return Elimination(shown, work, final=True)
            shown, work = helpers, argument.work
    except _ExhaustedError:
        return Elimination(shown, work, final=argument.work <= budget)
    return Elimination(shown, work, final=False)


class _Argument:
    def __init__(self, inputs: int, budget: int) -> None:
        self.work = 0
        self._budget = budget
        self._vector_bytes = 40 + inputs // 8
        self._memory = 0
        self._shown: dict[tuple[int, ...], int] = {}

    def _spend(self, vector_operations: int) -> None:
        self.work += 20 + vector_operations * self._vector_bytes // 40
        if self.work > self._budget:
            raise _ExhaustedError

    def needs(self, have: Iterable[int], wanted: Iterable[int], helpers: int, held: int) -> bool:
        """Whether the rules show that `wanted` takes at least `helpers` helpers, given `have`.

        `held` is the memory that the callers' lists of first helpers take.
        """
        built, missing = close(have, wanted)
        self._spend(len(built) * min(len(built), len(missing)) + 4 * len(missing))
        if not missing:
            return False
        if helpers <= _helpers_before_first_target(built, missing):
            return True
        key = (*sorted(built), 0, *sorted(missing))
        if self._shown.get(key, 0) >= helpers:
            return True
        held += min(len(built) ** 2 // 2, 1 << max(built).bit_length()) * self._vector_bytes
        if held > _MOST_FRONTIER_BYTES:
            raise _ExhaustedError
        for first in self._first_helpers(built, missing):
            self._spend(3 * len(key))
            serves_directly = any(t ^ first in built or t ^ first in missing for t in missing)
            rest = helpers - (1 if serves_directly else 2)
            if rest > 0 and not self.needs(
                _along(first, built), _along(first, missing), rest, held
            ):
                return False
        if self._memory < _MOST_REMEMBERED_BYTES:
            self._memory += 150 + len(key) * self._vector_bytes
            self._shown[key] = helpers
        return True

    def _first_helpers(self, built: set[int], missing: set[int]) -> list[int]:
        """The possible first helpers, one for each orbit under exchanges of inputs."""
        positions = list(bits(reduce(or_, built)))
        self._spend(len(built) ** 2 + len(positions) * (4 * len(positions) + len(missing)))
        candidates = frontier(built)
        for group in interchangeable(positions, missing, built):
            if len(group) > 1:
                self._spend(len(candidates))
                prefixes = [0, *accumulate(1 << position for position in reversed(group))]
                packed = set(prefixes)
                candidates = {vector for vector in candidates if vector & prefixes[-1] in packed}
        return sorted(candidates)


def _helpers_before_first_target(built: set[int], missing: set[int]) -> int:
    """A gate with h helpers below it adds at most h + 2 of the signals already built."""
    lightest = min(map(int.bit_count, missing))
    reach = accumulate(sorted(map(int.bit_count, built), reverse=True))
    terms = 1 + sum(weight < lightest for weight in reach)
    return max(terms - 2, 1)


def _along(helper: int, vectors: set[int]) -> set[int]:
    """Project along `helper`: a linear map whose kernel is that one vector."""
    pivot = 1 << helper.bit_length() - 1
    return {vector ^ helper if vector & pivot else vector for vector in vectors} - {0}
