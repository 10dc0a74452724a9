"""Finding elimination steps: the checker's own routine, started again with ever larger budgets."""

from __future__ import annotations

from boundcheck import tunables
from boundcheck.bounds.attempt import Attempt
from boundcheck.bounds.engine import Engine, Method
from boundcheck.checker import tuning
from boundcheck.checker.rules import elimination
from boundcheck.checker.rules.elimination import Elimination, EliminationRun

_KERNEL_WORK_PER_SECOND = 150_000_000


class EliminationEngine(Engine):
    name = "elimination"

    def __init__(self, attempt: Attempt) -> None:
        super().__init__(attempt)
        interval, narrow = attempt.interval, attempt.interval.narrow
        self._shown, self._finished = narrow.floor, narrow.core.inputs > elimination.MOST_INPUTS
        entries = narrow.core.inputs * narrow.core.outputs
        self._start, self._budget = (
            0,
            tunables.ELIMINATION_WORK + tunables.ELIMINATION_ENTRY_WORK * entries,
        )
        self._leaps = interval.has_construction
        if self._leaps:
            # There is no search to share the time with, and going straight for the goal saves a
            # factor of k.
            self._start = interval.goal_at_any_depth - narrow.floor
            self._budget = elimination.MOST_WORK

    def share(self) -> float:
        near = self._interval.goal_at_any_depth - self._shown <= tunables.ELIMINATION_NEAR
        return tunables.ELIMINATION_NEAR_SHARE if near else tunables.ELIMINATION_SHARE

    def next_cost(self) -> float | None:
        if self._finished or self._interval.settled_at_any_depth:
            return None
        if self._leaps or self._budget < 2 * tunables.ELIMINATION_WORK:
            return 0
        compiled = self._interval.narrow.core.inputs <= tuning.MOST_ELIMINATION_KERNEL_INPUTS
        speed = _KERNEL_WORK_PER_SECOND if compiled else tuning.PLAIN_ELIMINATION_WORK_PER_SECOND
        return self._budget / speed

    def step(self) -> None:
        interval, narrow = self._interval, self._interval.narrow
        self._attempt.announce("eliminating gates")
        goal = interval.goal_at_any_depth - narrow.floor
        run = EliminationRun(narrow.instance, elimination.VERSION, self._start, goal, self._budget)
        [(helpers, work, final)] = self._attempt.ledger.eliminate([run])
        self._shown = narrow.floor + helpers
        self._finished = final or self._budget >= elimination.MOST_WORK
        self._budget = min(tunables.ELIMINATION_GROWTH * self._budget, elimination.MOST_WORK)
        if self._shown > interval.lower:
            step = Elimination(elimination.VERSION, self._start, helpers, work)
            self._attempt.accept(narrow, step)
        if self._start > helpers:  # the goal was too far: count up instead
            self._start, self._finished = 0, False


def _engines(attempt: Attempt, named: bool) -> list[Engine]:
    interval = attempt.interval
    if named and interval.lower == interval.narrow.floor > 0:
        # Counting is the base case of elimination, so this method has shown that much.
        attempt.accept(interval.narrow, Elimination(1, 0, 0, 0))
    return [EliminationEngine(attempt)]


METHODS = {"elimination": Method(_engines)}
