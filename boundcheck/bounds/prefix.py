"""Finding prefix steps: the checker's own sweep, spread over the workers, with ever more time."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from boundcheck import tunables
from boundcheck.bounds import subset
from boundcheck.bounds.attempt import Attempt
from boundcheck.bounds.engine import Engine, Method
from boundcheck.checker.kernels.costs import ENUMERATOR_WORK_PER_SECOND
from boundcheck.checker.ledger import Ledger
from boundcheck.checker.rules import elimination, prefix
from boundcheck.checker.rules.prefix import Prefix
from boundcheck.checker.rules.subset import Subset
from boundcheck.checker.step import Argument, Step
from boundcheck.matrix import Matrix, bits
from boundcheck.matrix.reduction import Reduction, narrowed, unreduced

if TYPE_CHECKING:  # these load NumPy, which a quick run does without
    from boundcheck.bounds.prefix_planning import Choice
    from boundcheck.checker.kernels.sweep import Sets


class _GivenUpError(Exception):
    """A chain is sure to stay open, or the sweep is too long."""


class _Closing:
    """Closes what it can of each level of one sweep, in about `seconds` in all."""

    def __init__(
        self, ledger: Ledger, matrix: Matrix, choice: Choice, helpers: int, seconds: float
    ) -> None:
        self._ledger, self._matrix, self._choice = ledger, matrix, choice
        self._helpers, self._seconds = helpers, seconds
        self._searched: list[int] = []
        self._closed: list[tuple[int, Argument]] = []
        self._size, self._nodes, self.cost = 0, 0, 0.0

    def sweep(self) -> Prefix | None:
        choice, helpers = self._choice, self._helpers
        most = min(int(tunables.OVERRUN * self._seconds / choice.seconds_per_set), prefix.MOST_SETS)
        planned = prefix.Sweep(
            choice.columns, len(choice.rows), helpers, choice.symmetries, frozenset(), most
        )
        with suppress(_GivenUpError):
            if (visited := self._ledger.sweep(planned, self._close)) is not None:
                found = choice.symmetries, tuple(self._searched), tuple(self._closed)
                return Prefix(prefix.VERSION, helpers, visited, self._nodes, *found)
        return None

    def _close(self, level: Sets) -> Any:
        self._size += 1
        closed = level != level
        if len(level):
            (self._eliminate if self._size > tunables.MOST_SEARCHED_ROWS else self._search)(
                level, closed
            )
        self.cost += (len(level) - int(closed.sum())) * self._choice.seconds_per_set
        late = not closed.all() and self.cost > tunables.OVERRUN * self._seconds
        if late or len(self._searched) > tunables.MOST_SEARCHED_SETS:
            raise _GivenUpError
        return closed

    def _search(self, level: Sets, closed: Any) -> None:
        from boundcheck.bounds.prefix_planning import search_limits

        nodes, work = search_limits(self._choice, self._size, len(level), self._seconds)
        if not nodes or len(self._searched) + len(level) > 4 * tunables.MOST_SEARCHED_SETS:
            return
        count = round(work / ENUMERATOR_WORK_PER_SECOND / tunables.BATCH_SECONDS)
        count = min(max(count, tunables.LEAST_BATCHES), tunables.MOST_BATCHES, len(level))
        batches = [level[first::count].copy() for first in range(count)]
        limits = self._helpers, nodes, 2 * work // count, tunables.SEARCH_PATIENCE
        outcomes = self._ledger.search_sets(self._choice.columns, batches, *limits)
        for first, (flags, most_nodes, spent) in enumerate(outcomes):
            closed[first::count], self._nodes = flags, max(self._nodes, most_nodes)
            self.cost += spent / ENUMERATOR_WORK_PER_SECOND
        self._searched += level[closed].tolist()

    def _eliminate(self, level: Sets, closed: Any) -> None:
        """Counting shows less with each further row, so this is the last chance."""
        work = min(int(self._seconds * tunables.ELIMINATED_WORK), elimination.MOST_WORK)
        for place, rows in enumerate(
            level.tolist() if len(level) <= tunables.MOST_ELIMINATED else ()
        ):
            narrow = narrowed(subset.part_of(self._matrix, tuple(bits(rows))))
            helpers = max(self._size + self._helpers - narrow.floor, 0)
            aim = elimination.VERSION, helpers, helpers
            [reach] = self._ledger.eliminate(
                [elimination.EliminationRun(narrow.instance, *aim, work)]
            )
            if reach.helpers < helpers:
                raise _GivenUpError
            closed[place] = True
            self._closed.append(
                (rows, Argument.of(narrow, elimination.Elimination(*aim, reach.work)))
            )


class PrefixEngine(Engine):
    name = "prefix"

    def __init__(self, attempt: Attempt) -> None:
        super().__init__(attempt)
        self._sides = subset.sides(interval := attempt.interval)
        self._choices: list[tuple[Reduction, list[Choice]]] = []
        self._last: list[tuple[Reduction, Choice]] = []
        question = "prefix", interval.matrix.digest, interval.depth, attempt.seed
        self._progress, self._shown = attempt.journals.open(repr(question)), interval.upper
        self.head_start = float(self._progress.take("seconds") or 0)
        self._seconds = self.head_start or tunables.PREFIX_SECONDS

    def share(self) -> float:
        interval = self._interval
        if interval.limit_binds:
            return tunables.PREFIX_DEPTH_SHARE
        ahead = self._shown >= interval.lower and interval.goal - interval.lower > 1
        return tunables.PREFIX_AHEAD_SHARE if ahead else tunables.PREFIX_SHARE

    def next_cost(self) -> float | None:
        if not self._sides or self._interval.settled_at_any_depth:
            return None
        return self._seconds

    def step(self) -> float:
        interval, cost = self._interval, tunables.PLANNING_SECONDS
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

        self._attempt.announce("choosing rows for prefixes")
        kinds = [(side, by_orbits) for side in self._sides for by_orbits in (False, True)]
        tasks = [
            partial(choices, side.core, by_orbits, self._attempt.seed) for side, by_orbits in kinds
        ]
        for (side, _), found in zip(kinds, self._attempt.runner.stream(tasks, unit="")):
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
        self._attempt.announce("planning a sweep of prefixes")
        tasks = [
            partial(
                best_choice,
                options,
                interval.lower - side.offset,
                self._seconds,
                self._attempt.seed,
            )
            for side, options in self._choices
        ]
        plans = [
            (side.offset + found[0], -found[1], side, found[2])
            for (side, _), found in zip(self._choices, self._attempt.runner.stream(tasks, unit=""))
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
        matrix = subset.part_of(side.core, choice.rows)
        self._attempt.announce(f"sweeping the prefixes of {matrix.outputs} rows for {gates}")
        helpers = max(gates - side.offset - matrix.outputs, 0)
        closing = _Closing(self._attempt.ledger, matrix, choice, helpers, self._seconds)
        step: Step | None = closing.sweep()
        if step:
            if matrix != side.core:
                step = Subset(choice.rows, Argument.of(unreduced(matrix), step))
            self._attempt.accept(side, step)
        return step is not None, closing.cost


def _obstacle(matrix: Matrix, depth: int | None, size: int) -> str | None:
    inputs, most = narrowed(matrix).core.inputs, prefix.MOST_INPUTS
    return (
        f"it has {inputs} inputs on its narrow side, past the limit of {most}"
        if inputs > most
        else None
    )


METHODS = {
    "prefix": Method(
        lambda attempt, named: [subset.SubsetEngine(attempt), PrefixEngine(attempt)], _obstacle
    )
}
