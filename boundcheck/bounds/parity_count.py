"""Finding parity counts: a part without short relations, its facts, and two heavy functionals."""

from __future__ import annotations

import random
from collections import Counter
from functools import partial
from itertools import product

from boundcheck import tunables
from boundcheck.bounds.attempt import Attempt
from boundcheck.bounds.decoding import heavy_functionals, rounds_in
from boundcheck.bounds.engine import Engine, Method
from boundcheck.bounds.subset import part_of
from boundcheck.checker.rules import parity_count
from boundcheck.checker.rules.parity_count import Facts, ParityCount, boundary, fits, parity_term
from boundcheck.checker.rules.subset import Subset
from boundcheck.checker.step import Argument, Step
from boundcheck.matrix import Matrix, bits
from boundcheck.matrix.reduction import Reduction, narrowed, turned

_Choices = list[tuple[Reduction, tuple[int, ...]]]
"""Each is a side of what the one before left, and the rows that are kept of it."""

_LEAST_SIDE, _MOST_CHOICES = 6, 4


def _within_reach(core: Matrix) -> bool:
    positions = core.inputs + core.outputs
    return min(core.inputs, core.outputs) >= _LEAST_SIDE and fits(positions, Facts(3, 1, 0, 0))


def _unrelated_rows(core: Matrix) -> tuple[int, ...]:
    """Drop the row in the most relations of up to 4 members, until there is none."""
    from boundcheck.checker.kernels.sums import shared_sums

    groups = shared_sums(boundary(core), 2)
    kept = (1 << core.outputs) - 1
    while groups:
        rows = (row for group in groups for one in group for row in bits(one >> core.inputs))
        [(worst, _)] = Counter(rows).most_common(1)
        kept, gone = kept ^ 1 << worst, 1 << worst + core.inputs
        groups = [left for g in groups if len(left := [s for s in g if not s & gone]) > 1]
    return tuple(bits(kept))


def _clean_part(matrix: Matrix) -> tuple[_Choices, Reduction] | None:
    """Drop rows, on either side in turn, until neither side has a relation of up to 4 members."""
    choices: _Choices = []
    while len(choices) <= _MOST_CHOICES and _within_reach((narrow := narrowed(matrix)).core):
        for side in (narrow, turned(narrow)):
            if len(rows := _unrelated_rows(side.core)) < side.core.outputs:
                choices, matrix = [*choices, (side, rows)], part_of(side.core, rows)
                break
        else:
            return choices, narrow
    return None


def true_facts(matrix: Matrix) -> Facts | None:
    """The strongest within the checker's limits, of a matrix with no relation of up to 4."""
    from boundcheck.checker.kernels.sums import shared_sums, surely_distinct

    vectors, radius = boundary(matrix), 2
    while (
        radius < parity_count.MOST_RADIUS
        and fits(len(vectors), Facts(radius + 1, 1, 0, 0))
        and surely_distinct(vectors, radius + 1)
    ):
        radius += 1
    if not fits(len(vectors), Facts(radius, 1, 0, 0)):
        return None
    with_capacity = fits(len(vectors), Facts(radius, 1, 0, 1))
    return parity_count.facts_at(radius, with_capacity, partial(shared_sums, vectors))


class ParityCountEngine(Engine):
    name = "parity-count"

    def __init__(self, attempt: Attempt) -> None:
        super().__init__(attempt)
        self._random, self._seconds = random.Random(attempt.seed), tunables.DECODING_SECONDS
        self._part: tuple[_Choices, Reduction] | None = None
        self._facts: tuple[Facts, ...] = ()
        self._found: list[dict[int, int]] = [{}, {}]
        # What it would show if every position were odd.
        narrow = attempt.interval.narrow
        self._ceiling = _within_reach(narrow.core) * _ceiling(narrow, narrow.core.outputs * 2)
        self._shown = 0

    def share(self) -> float:
        ahead = self._shown >= self._interval.lower
        first = not self._shown
        return tunables.PARITY_COUNT_SHARE if first else tunables.DECODING_SHARES[ahead]

    def next_cost(self) -> float | None:
        interval = self._interval
        if self._ceiling <= interval.lower or interval.settled_at_any_depth:
            return None
        if not self._facts:
            core = interval.narrow.core
            sums = parity_count.set_count(core.inputs + core.outputs, 4)
            seconds = min(sums / tunables.SUMS_PER_SECOND, tunables.MOST_SUMS_SECONDS)
            return tunables.DECODING_SECONDS + seconds
        return 2 * self._seconds if self._seconds <= tunables.MOST_DECODING_SECONDS else None

    def step(self) -> None:
        self._attempt.announce("counting parities")
        if not self._facts:
            self._learn_facts()
        if self._part and self._ceiling > self._interval.lower:
            self._decode(*self._part)

    def _learn_facts(self) -> None:
        runner, self._ceiling = self._attempt.runner, 0
        self._part = runner.call(partial(_clean_part, self._interval.matrix))
        if self._part:
            choices, narrow = self._part
            sides = narrow.core, narrow.core.transposed()
            facts = runner.stream([partial(true_facts, side) for side in sides], unit="")
            self._facts = tuple(filter(None, facts))
            if len(self._facts) == 2:
                surplus = map(parity_count.least_surplus, (s.outputs for s in sides), self._facts)
                offsets = sum(side.offset for side, _ in choices)
                self._ceiling = offsets + _ceiling(narrow, sum(surplus))

    def _decode(self, choices: _Choices, narrow: Reduction) -> None:
        core = narrow.core
        tasks = [
            partial(
                heavy_functionals,
                side,
                rounds_in(self._seconds, side),
                self._random.getrandbits(32),
            )
            for side in (core, core.transposed())
        ]
        self._seconds *= tunables.DECODING_GROWTH
        for known, found in zip(self._found, self._attempt.runner.stream(tasks, unit="")):
            known |= found
        best = [sorted(f, key=f.__getitem__)[-tunables.KEPT_FUNCTIONALS :] for f in self._found]
        functionals = max(product(*best), key=lambda pair: parity_term(core, *pair))
        step: Step = ParityCount(parity_count.VERSION, self._facts, functionals)
        side = narrow
        for outer, rows in reversed(choices):
            side, step = outer, Subset(rows, Argument.of(side, step))
        self._shown = Argument.of(side, step).show(self._interval.matrix, None).gates
        if self._shown > self._interval.lower:
            self._attempt.accept(side, step)
        elif self._shown + tunables.DECODING_GAIN <= self._interval.lower:
            self._ceiling = 0


def _ceiling(narrow: Reduction, surplus: int) -> int:
    core = narrow.core
    return narrow.offset + core.inputs - (-(2 * (core.inputs + core.outputs) + surplus) // 4)


def _obstacle(matrix: Matrix, depth: int | None, size: int) -> str | None:
    if _within_reach(narrowed(matrix).core):
        return None
    return f"its core needs {_LEAST_SIDE} or more inputs and targets, and at most 457 together"


METHODS = {"parity-count": Method(lambda attempt, named: [ParityCountEngine(attempt)], _obstacle)}
