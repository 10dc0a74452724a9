"""Gate elimination: a lower bound on the helpers, found by sending a first helper to zero.

The claim is about any pair (C, R) of vectors that are given and vectors that are wanted, and the
induction is over all such pairs. First move into C whatever of R needs no helper. If R is then
empty, nothing is shown. Otherwise take a circuit with the fewest helpers, and the first member t of
R that it computes. The gates below t are helpers, and there is one, since t is not in C + C.

1. Some helper w below t has both operands in C. Apply to every signal a linear map with kernel
   {0, w}. That gives a circuit for (C/w, R/w) in which w is zero, which saves a helper.
2. A gate g = w + u, which is t or below t, uses w; now g and u are equal. If either is a helper,
   that saves a second. If neither is, then g = t and u is in C. So two are saved unless w is in
   R + C. Version 1 knew less, and asked that w be outside R + R as well.
3. The h helpers below t and t itself are h + 1 connected gates, which have at most h + 2 leaves.
   So the h + 2 heaviest members of C together weigh at least as much as the lightest of R.

The bound is the larger of 3 and the least, over all w, of what is saved plus the bound for
(C/w, R/w). If exchanging two coordinates maps C and R onto themselves, one w for each orbit is
enough. Work is counted, not timed, so that a replay does exactly what the first run did.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from itertools import accumulate
from operator import or_
from typing import NamedTuple, Self

from boundcheck.checker.fields import get
from boundcheck.checker.step import (
    Json,
    Replay,
    Setting,
    Shown,
    Source,
    Step,
    require,
    require_version,
)
from boundcheck.english import counted
from boundcheck.matrix import bits
from boundcheck.matrix.instance import Instance, close, frontier, interchangeable

VERSION = 2
MOST_WORK = 5 * 10**9
MOST_INPUTS = 4096
MOST_REMEMBERED_BYTES = 300_000_000
MOST_FRONTIER_BYTES = 200_000_000


@dataclass(frozen=True)
class Elimination(Step):
    """Counting up from `start`, the rules show `helpers` helpers within `work`."""

    name = "elimination"

    version: int
    start: int
    helpers: int
    work: int

    @property
    def format(self) -> int:
        return 1 if self.version == 1 else 2

    @classmethod
    def from_json(cls, fields: Json, source: Source) -> Self:
        return cls(*(get(fields, key, int) for key in ("version", "start", "helpers", "work")))

    def show(self, setting: Setting) -> Shown:
        instance = setting.reduction.instance
        require_version(self.version, 1, VERSION)
        require(0 <= self.work <= MOST_WORK, f"its work is outside the limit of {MOST_WORK:,}")
        require(instance.inputs <= MOST_INPUTS, f"it is past the limit of {MOST_INPUTS} inputs")
        require(self.helpers >= 0, "its count of helpers is negative")
        replay = EliminationRun(instance, self.version, self.start, self.helpers, self.work)
        return Shown(len(instance.targets) + self.helpers, [replay])

    def describe(self, targets: int) -> str:
        return f"gate elimination in the checker shows {counted(self.helpers, 'helper')}"


class Reach(NamedTuple):
    """`helpers` were shown necessary after `work`. If `final`, more work cannot show more."""

    helpers: int
    work: int
    final: bool


@dataclass(frozen=True)
class EliminationRun(Replay):
    unit, speed = "steps of elimination", 1e7

    instance: Instance
    version: int
    start: int
    helpers: int
    work: int

    @property
    def most_work(self) -> int:
        return self.work

    def run(self) -> Reach:
        return plain(self.instance, self.start, self.helpers, self.work, self.version)

    def judge(self, outcome: Reach) -> None:
        shown = outcome.helpers
        require(shown == self.helpers, f"the replay shows {shown} helpers, not {self.helpers}")


class _ExhaustedError(Exception):
    """The work or the memory ran out."""


def counts_to_try(instance: Instance, start: int, goal: int) -> range:
    # If no target is one gate away, the lightest alone calls for this many.
    obvious = min(map(int.bit_count, instance.targets), default=0) - 2
    return range(max(start, min(obvious, goal), 1), goal + 1)


def plain(instance: Instance, start: int, goal: int, budget: int, version: int = VERSION) -> Reach:
    """Show that `start`, `start` + 1, ... `goal` helpers are needed, as far as the rules reach."""
    induction = _Induction(instance.inputs, budget, version)
    shown = work = 0
    try:
        for helpers in counts_to_try(instance, start, goal):
            if not induction.needs(instance.units, instance.targets, helpers, held=0):
                return Reach(shown, work, final=True)
            shown, work = helpers, induction.work
    except _ExhaustedError:
        return Reach(shown, work, final=induction.work <= budget)
    return Reach(shown, work, final=False)


class _Induction:
    def __init__(self, inputs: int, budget: int, version: int) -> None:
        self.work = 0
        self._budget, self._version = budget, version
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
        if held > MOST_FRONTIER_BYTES:
            raise _ExhaustedError
        operands = built | missing if self._version == 1 else built
        for first in self._first_helpers(built, missing):
            self._spend(3 * len(key))
            serves_directly = any(t ^ first in operands for t in missing)
            rest = helpers - (1 if serves_directly else 2)
            if rest > 0 and not self.needs(
                _along(first, built), _along(first, missing), rest, held
            ):
                return False
        if self._memory < MOST_REMEMBERED_BYTES:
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
