"""Finding subset steps: a few rows whose transpose has many distinct targets, and then a search."""

from __future__ import annotations

import random
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from boundcheck import tunables
from boundcheck.bounds.attempt import Attempt
from boundcheck.bounds.engine import Engine, Method
from boundcheck.bounds.interval import Interval
from boundcheck.checker import tuning
from boundcheck.checker.kernels.costs import ENUMERATOR_WORK_PER_SECOND, node_work, search_work
from boundcheck.checker.rules import exhaustive, prefix
from boundcheck.checker.rules.counting import Counting
from boundcheck.checker.rules.subset import Subset
from boundcheck.checker.step import Argument
from boundcheck.matrix import Matrix, bits
from boundcheck.matrix.reduction import Reduction, narrowed, turned

if TYPE_CHECKING:  # it loads NumPy, which a quick run does without
    from boundcheck.checker.kernels.sweep import Sets


def sides(interval: Interval) -> list[Reduction]:
    """Those on which 64 rows could show more than is known."""
    narrow = interval.narrow
    other = [turned(narrow)] if narrow.core.outputs <= prefix.MOST_INPUTS else []
    return [
        side
        for side in (narrow, *other)
        if side.core.rows and side.core.inputs <= prefix.MOST_INPUTS
        for most in [min(side.core.outputs, prefix.MOST_ROWS) + 2 * side.core.inputs]
        if side.offset + most + exhaustive.MOST_HELPERS > interval.lower
    ]


def sampled_rows(core: Matrix, seed: int) -> tuple[int, ...]:
    """As many as fit in a set, the heavier ones more likely."""
    generator = random.Random(seed)
    weights = [row.bit_count() * generator.uniform(1, 1.5) for row in core.rows]
    heaviest = sorted(range(core.outputs), key=weights.__getitem__)[-prefix.MOST_ROWS :]
    return tuple(sorted(heaviest))


def part_of(core: Matrix, rows: tuple[int, ...]) -> Matrix:
    return Matrix(core.inputs, tuple(core.rows[row] for row in rows))


def _best_subset(core: Matrix, seconds: float, seed: int) -> tuple[int, Subset]:
    """A beam search that adds a row at a time."""
    import numpy as np

    from boundcheck.checker.kernels.prefix import open_children

    pool = sampled_rows(core, seed)
    columns, generator = part_of(core, pool).transposed().rows, np.random.default_rng(seed)
    sizes = min(len(pool), tunables.MOST_SEARCHED_ROWS)
    brief = search_work(
        tunables.TYPICAL_ROWS, core.inputs + tunables.TYPICAL_ROWS, tunables.BRIEF_NODES // 2
    )
    searches = seconds / 2 * ENUMERATOR_WORK_PER_SECOND / brief / sizes / len(tunables.STRIDES)
    width = min(int(searches / tunables.SEARCHED_PER_KEPT) + 1, tunables.WIDEST_BEAM)
    beam, scores = np.zeros(1, np.uint64), {}
    for size in range(1, sizes + 1):
        larger = generator.permutation(open_children(columns, len(pool), 1 << 30, (), beam))
        beam, helpers = _strongest(columns, larger, width)
        for one, shown in zip(beam[: tunables.SETS_PER_SIZE].tolist(), helpers):
            scores[tuple(pool[n] for n in bits(one))] = size + shown
    candidates = sorted(scores, key=scores.__getitem__)[-tunables.CANDIDATES :]
    briefly = seconds / 4 / tunables.CANDIDATES
    candidates.sort(key=lambda rows: -_searched(core, rows, briefly)[0])
    finals = (
        _searched(core, rows, seconds / 4 / tunables.FINALISTS)
        for rows in candidates[: tunables.FINALISTS]
    )
    return max(finals, key=lambda found: found[0])


def _strongest(columns: Sequence[int], sets: Sets, width: int) -> tuple[Sets, list[int]]:
    """Sets and their helpers: by counting, then by how far a brief search gets, and how soon."""
    import numpy as np

    from boundcheck.checker.kernels.prefix import NEVER, judge

    shown = judge(columns, sets, 0, 0, 0, 0)[0]
    order = np.argsort(-shown, kind="stable")[: tunables.SEARCHED_PER_KEPT * width]
    sets, shown, nodes = sets[order], shown[order], np.zeros(len(order), np.int64)
    for stride in tunables.STRIDES:
        closed = judge(columns, sets, shown + stride, tunables.BRIEF_NODES, NEVER, NEVER)[1]
        shown, nodes = shown + stride * (closed > 0), np.where(closed, closed, nodes)
    best = np.lexsort((nodes, -shown))[:width]
    return sets[best], shown[best].tolist()


def _searched(core: Matrix, rows: tuple[int, ...], seconds: float) -> tuple[int, Subset]:
    narrow = narrowed(part_of(core, rows))
    instance, helpers, argument = narrow.instance, 0, Argument.of(narrow, Counting())
    members = instance.inputs + len(instance.targets) + 4
    budget = int(seconds * ENUMERATOR_WORK_PER_SECOND / node_work(instance.inputs, members))
    while instance.targets and not exhaustive.obstacle(instance, helpers):
        search = exhaustive.CubeSearch(
            instance, exhaustive.VERSION, helpers, exhaustive.WHOLE, budget + 1
        )
        refuted, nodes, _ = tuning.search_cube(search)
        if not refuted:
            break
        step = exhaustive.Exhaustive(exhaustive.VERSION, helpers, 0, (((), nodes),))
        helpers, argument = helpers + 1, Argument.of(narrow, step)
    return narrow.floor + helpers, Subset(rows, argument)


class SubsetEngine(Engine):
    name = "subset"

    def __init__(self, attempt: Attempt) -> None:
        super().__init__(attempt)
        self._sides = sides(attempt.interval)
        self._seconds, self._shown = tunables.SUBSET_SECONDS, 0
        self._random = random.Random(self._attempt.seed)

    def share(self) -> float:
        ahead = self._shown >= self._interval.lower and not self._interval.limit_binds
        ahead |= self._seconds == tunables.SUBSET_SECONDS
        return tunables.SUBSET_AHEAD_SHARE if ahead else tunables.SUBSET_SHARE

    def next_cost(self) -> float | None:
        if not self._sides or self._interval.settled_at_any_depth:
            return None
        return 2 * self._seconds

    def step(self) -> None:
        interval = self._interval
        self._attempt.announce("choosing a few hard rows")
        tried = (self._sides * 2)[:2]
        tasks = [
            partial(_best_subset, side.core, self._seconds, self._random.getrandbits(32))
            for side in tried
        ]
        self._seconds *= tunables.SUBSET_GROWTH
        for side, (gates, step) in zip(tried, self._attempt.runner.stream(tasks, unit="")):
            self._shown = max(self._shown, side.offset + gates)
            if side.offset + gates > interval.lower:
                self._attempt.accept(side, step)


# `--method prefix` runs this engine too.
METHODS: dict[str, Method] = {}
