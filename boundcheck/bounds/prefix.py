"""Finding prefix steps: the checker's own sweep, spread over the workers, with ever more time."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING

from boundcheck import tunables
from boundcheck.bounds import subset
from boundcheck.bounds.engine import Engine, Method
from boundcheck.bounds.interval import Interval
from boundcheck.checker.rules import elimination, prefix
from boundcheck.checker.rules.prefix import Prefix
from boundcheck.checker.rules.subset import Subset
from boundcheck.checker.step import Argument, Step
from boundcheck.checker.tuning import ENUMERATOR_WORK_PER_SECOND
from boundcheck.matrix import Matrix, bits
from boundcheck.matrix.reduction import Reduction, narrowed, unreduced

if TYPE_CHECKING:  # these load NumPy, which a quick run does without
    from boundcheck.bounds.prefix_planning import Choice
    from boundcheck.checker.kernels.sweep import Sets


class _GivenUpError(Exception):
    """A chain is sure to stay open, or the sweep is too long."""


def _search(
    columns: Sequence[int], sets: Sets, helpers: int, nodes: int, work: int
) -> tuple[str, int, int]:
    """Which sets are closed, as a hexadecimal bitmap; the most nodes that one took; the work."""
    import numpy as np

    from boundcheck.checker.kernels.prefix import judge

    _, closed, spent = judge(columns, sets, helpers, nodes, work, tunables.SEARCH_PATIENCE)
    return np.packbits(closed > 0).tobytes().hex(), int(closed.max()), spent


def _eliminated(matrix: Matrix, gates: int, work: int) -> Argument | None:
    narrow = narrowed(matrix)
    helpers = max(gates - narrow.floor, 0)
    outcome = elimination.eliminate(narrow.instance, helpers, helpers, work)
    step = elimination.Elimination(elimination.VERSION, helpers, helpers, outcome.work)
    return Argument.of(narrow, step) if outcome.helpers == helpers else None


class _Sweep:
    """One try to show that some rows of a core need `helpers` helpers."""

    def __init__(
        self, interval: Interval, matrix: Matrix, choice: Choice, helpers: int, seconds: float
    ) -> None:
        self._interval, self._matrix, self._choice = interval, matrix, choice
        self._helpers, self._seconds = helpers, seconds
        self._journal = interval.journals.open(repr(("prefix", prefix.VERSION, choice, helpers)))
        self._searched: list[int] = []
        self._closed: list[tuple[int, Argument]] = []
        self._size, self._nodes = 0, 0
        self.cost = 0.0

    def run(self) -> Prefix | None:
        from boundcheck.checker.kernels.sweep import open_children, sweep

        choice, rows = self._choice, self._matrix.outputs
        extend = partial(open_children, choice.columns, rows, self._helpers, choice.symmetries)
        most = min(int(tunables.OVERRUN * self._seconds / choice.seconds_per_set), prefix.MOST_SETS)
        limits = most, min(most, prefix.MOST_SETS_IN_A_LEVEL)
        try:
            left, visited = sweep(extend, rows, self._without_closed, *limits, self._extend)
        except _GivenUpError:
            return None
        found = choice.symmetries, tuple(self._searched), tuple(self._closed)
        return None if left else Prefix(prefix.VERSION, self._helpers, visited, self._nodes, *found)

    def _extend(self, tasks: Sequence[Callable[[], Sets]]) -> Iterable[Sets]:
        return self._interval.runner.stream(tasks, unit="")

    def _without_closed(self, level: Sets) -> Sets:
        self._size += 1
        if len(level):
            large = self._size > tunables.MOST_SEARCHED_ROWS
            level = self._without_eliminated(level) if large else self._without_searched(level)
        self.cost += len(level) * self._choice.seconds_per_set
        if len(level) and (
            self.cost > tunables.OVERRUN * self._seconds
            or len(self._searched) > tunables.MOST_SEARCHED_SETS
        ):
            raise _GivenUpError
        return level

    def _without_searched(self, level: Sets) -> Sets:
        import numpy as np

        from boundcheck.bounds.prefix_planning import search_limits

        nodes, work = search_limits(self._choice, self._size, len(level), self._seconds)
        if not nodes or len(self._searched) + len(level) > 4 * tunables.MOST_SEARCHED_SETS:
            return level
        count = max(
            round(work / ENUMERATOR_WORK_PER_SECOND / tunables.BATCH_SECONDS),
            tunables.LEAST_BATCHES,
        )
        count = min(count, tunables.MOST_BATCHES, len(level))
        tasks = {}
        for first in range(count):
            sets, share = level[first::count].copy(), 2 * work // count
            name = f"{nodes} {share} {hashlib.sha256(sets.tobytes()).hexdigest()}"
            tasks[name] = partial(_search, self._choice.columns, sets, self._helpers, nodes, share)
        closed = np.zeros(len(level), bool)
        outcomes = self._journal.resume(self._interval.runner, tasks, list, tuple)
        with closing(outcomes):
            for first, (bitmap, most_nodes, spent) in enumerate(outcomes):
                flags = np.unpackbits(np.frombuffer(bytes.fromhex(bitmap), np.uint8))
                closed[first::count] = flags[: len(closed[first::count])]
                self._nodes = max(self._nodes, most_nodes)
                self.cost += spent / ENUMERATOR_WORK_PER_SECOND
        self._searched += level[closed].tolist()
        return level[~closed]

    def _without_eliminated(self, level: Sets) -> Sets:
        """Counting shows less with each further row, so this is the last chance."""
        if len(level) > tunables.MOST_ELIMINATED:
            return level
        work = min(int(self._seconds * tunables.ELIMINATED_WORK), elimination.MOST_WORK)
        parts = [subset.part_of(self._matrix, tuple(bits(rows))) for rows in level.tolist()]
        tasks = [partial(_eliminated, part, self._size + self._helpers, work) for part in parts]
        for rows, argument in zip(level.tolist(), self._interval.runner.stream(tasks, unit="")):
            if argument is None:
                raise _GivenUpError
            self._closed.append((rows, argument))
        return level[:0]


class PrefixEngine(Engine):
    def __init__(self, interval: Interval) -> None:
        self._interval, self._sides = interval, subset.sides(interval)
        self._choices: list[tuple[Reduction, list[Choice]]] = []
        self._last: list[tuple[Reduction, Choice]] = []
        self._progress = interval.journals.open(
            repr(("prefix", interval.matrix.digest, interval.seed))
        )
        self._seconds = float(self._progress.take("seconds") or tunables.PREFIX_SECONDS)
        self._resumed, self._shown = self._seconds > tunables.PREFIX_SECONDS, interval.upper

    def share(self) -> float:
        interval = self._interval
        if interval.depth is not None:
            return tunables.PREFIX_DEPTH_SHARE
        ahead = self._shown >= interval.lower and interval.goal - interval.lower > 1
        return tunables.PREFIX_AHEAD_SHARE if ahead else tunables.PREFIX_SHARE

    def next_cost(self) -> float | None:
        if not self._sides or self._interval.settled_at_any_depth:
            return None
        return tunables.PREFIX_SECONDS if self._resumed else self._seconds

    def step(self) -> float:
        interval, cost, self._resumed = self._interval, tunables.PLANNING_SECONDS, False
        if self._seconds > tunables.PREFIX_GROWTH * tunables.PREFIX_SECONDS:
            self._progress.record("seconds", self._seconds)
        if not self._choices:
            cost += self._choose_rows()
        gates, arms = self._plan()
        self._shown *= bool(self._last)
        for side, choice in arms:
            # Go down from the plan until a sweep succeeds, or up while they are cheap.
            wanted, failed = min(max(gates, interval.lower + 1), interval.goal_at_any_depth), False
            while interval.lower < wanted <= interval.goal_at_any_depth:
                shown, spent = self._sweep(side, choice, wanted)
                cost, failed = cost + spent, failed or not shown
                if shown:
                    self._last, self._shown = [(side, choice)], wanted
                    if failed or spent > self._seconds / tunables.PREFIX_GROWTH:
                        break
                wanted += 1 if shown else -1
        self._seconds *= tunables.PREFIX_GROWTH
        return cost

    def _choose_rows(self) -> float:
        from boundcheck.bounds.prefix_planning import choices

        interval = self._interval
        interval.announce("choosing rows for prefixes")
        kinds = [(side, by_orbits) for side in self._sides for by_orbits in (False, True)]
        tasks = [partial(choices, side.core, by_orbits, interval.seed) for side, by_orbits in kinds]
        for (side, _), found in zip(kinds, interval.runner.stream(tasks, unit="")):
            known = [one for other, earlier in self._choices if other is side for one in earlier]
            if found := [choice for choice in found if choice not in known]:
                self._choices.append((side, found))
        return (
            tunables.CHOOSING_SECONDS * max(len(found[-1].rows) for _, found in self._choices) / 64
        )

    def _plan(self) -> tuple[int, list[tuple[Reduction, Choice]]]:
        """The bound to aim at, and the rows to try it on."""
        from boundcheck.bounds.prefix_planning import best_choice

        interval = self._interval
        interval.announce("planning a sweep of prefixes")
        tasks = [
            partial(
                best_choice, options, interval.lower - side.offset, self._seconds, interval.seed
            )
            for side, options in self._choices
        ]
        plans = [
            (side.offset + found[0], -found[1], side, found[2])
            for (side, _), found in zip(self._choices, interval.runner.stream(tasks, unit=""))
            if found
        ]
        if plans:
            gates, _, side, choice = max(plans, key=lambda plan: plan[:2])
            return gates, [(side, choice)]
        # Trials search less than sweeps do, which matters where the sets are few.
        whole = [
            (side, found[-1])
            for side, found in self._choices
            if len(found[-1].rows) == side.core.outputs <= 2 * tunables.MOST_SEARCHED_ROWS
        ]
        return 0, self._last or whole

    def _sweep(self, side: Reduction, choice: Choice, gates: int) -> tuple[bool, float]:
        interval, matrix = self._interval, subset.part_of(side.core, choice.rows)
        interval.announce(f"sweeping the prefixes of {matrix.outputs} rows for {gates}")
        helpers = max(gates - side.offset - matrix.outputs, 0)
        sweep = _Sweep(interval, matrix, choice, helpers, self._seconds)
        step: Step | None = sweep.run()
        if step:
            if matrix != side.core:
                step = Subset(choice.rows, Argument.of(unreduced(matrix), step))
            interval.accept(side, step, replayed=True)
        return step is not None, sweep.cost


def _obstacle(matrix: Matrix, depth: int | None, size: int) -> str | None:
    inputs, most = narrowed(matrix).core.inputs, prefix.MOST_INPUTS
    return (
        f"it has {inputs} inputs on its narrow side, past the limit of {most}"
        if inputs > most
        else None
    )


METHODS = {
    "prefix": Method(
        lambda interval, named: [subset.SubsetEngine(interval), PrefixEngine(interval)], _obstacle
    )
}
