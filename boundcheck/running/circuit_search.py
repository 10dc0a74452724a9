"""The portfolio's rounds of circuit search, with gate elimination running alongside."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial

from boundcheck.checker.elimination import Elimination
from boundcheck.circuit import Circuit
from boundcheck.proving.ascents import EliminationAscent
from boundcheck.proving.standing import Standing
from boundcheck.search.improve import improve
from boundcheck.workers.runner import OutOfTimeError

_WORK_PER_SECOND = 200_000_000
# Past this size a search needs all its time to improve one circuit, and restarts are wasted.
_LARGE_CIRCUIT = 400
_FLATTENING_ROUNDS = 3
_SOURCE = "local search"


class Descent:
    """Each round has more and longer searches. Half go on from the last round's best."""

    def __init__(
        self, standing: Standing, starts: Sequence[Circuit], rider: EliminationAscent | None
    ) -> None:
        self._standing, self._rider = standing, rider
        self._starts = list(starts)
        self._random = random.Random(standing.seed)
        self.rounds, self.spent = 0, 0.0

    def step(self) -> None:
        standing, problem, rider = self._standing, self._standing.problem, self._rider
        standing.announce("looking for a smaller circuit")
        count = 2 * round(1.3 ** min(self.rounds, 20))
        # Annealing gains more from many short runs than from a few long ones.
        longest = 3 if problem.depth is None or standing.upper > _LARGE_CIRCUIT else 1
        work = min(10_000_000 * 2 ** min(self.rounds, 10), longest * _WORK_PER_SECOND)
        cost = count * work / _WORK_PER_SECOND
        tasks: list[Callable[[], Circuit | Elimination]] = [
            partial(improve, problem.matrix, depth, start, work, self._random.getrandbits(62))
            for depth, start in self._plan(count)
        ]
        if rider and (rider.next_cost() or cost) < cost / 4:
            tasks.insert(0, rider.task())
        self.rounds, self.spent = self.rounds + 1, self.spent + cost

        arrived: dict[int, Circuit | Elimination] = {}
        outcomes = standing.runner.stream(tasks, arrived.__setitem__, unit="")
        try:
            with closing(outcomes):
                for outcome in outcomes:
                    self._enter(outcome)
                    if standing.settled:
                        return
        except (OutOfTimeError, KeyboardInterrupt):
            for outcome in arrived.values():
                self._enter(outcome)
            raise
        found = [one for _, one in sorted(arrived.items()) if isinstance(one, Circuit)]
        found = [one for one in found if problem.depth is None or one.depth <= problem.depth]
        self._starts = sorted([*found, standing.circuit], key=lambda one: one.size)[: count // 2]

    def _plan(self, count: int) -> list[tuple[int | None, Circuit | None]]:
        """A depth limit and a start for each search. None stands for a fresh start."""
        standing, starts, depth = self._standing, self._starts, self._standing.problem.depth
        if self.rounds and standing.upper > _LARGE_CIRCUIT:
            return [(depth, starts[0])] * count
        plan = [
            (depth, starts[number // 2 % len(starts)] if starts and number % 2 == 0 else None)
            for number in range(count)
        ]
        if depth is None:
            if count > 4 and standing.circuit.depth > standing.problem.matrix.least_depth:
                plan[-1] = (standing.circuit.depth - 1, standing.circuit)
        elif self.rounds < 3:  # the size at any depth says when depth-blind bounds are spent
            plan += [(None, None), (None, standing.smallest_at_any_depth)]
        else:
            plan[-1] = (depth, standing.smallest_at_any_depth)
        return plan

    def _enter(self, outcome: Circuit | Elimination) -> None:
        if isinstance(outcome, Circuit):
            self._standing.offer(outcome, _SOURCE)
            self._standing.announce("looking for a smaller circuit")
        elif self._rider:
            self._rider.enter(outcome)


def make_shallower(standing: Standing) -> None:
    """Spend a moment on lowering the depth at the same size."""
    matrix, dice = standing.problem.matrix, random.Random(standing.seed)
    work = min(standing.upper**2 * 30_000, 60_000_000)
    for _ in range(_FLATTENING_ROUNDS):
        if standing.circuit.depth == matrix.least_depth or standing.upper > _LARGE_CIRCUIT:
            return
        standing.announce("looking for a shallower circuit")
        circuit, least = standing.circuit, matrix.least_depth
        depths = (circuit.depth - 1, (least + circuit.depth - 1) // 2)
        tasks = [
            partial(improve, matrix, depth, start, work, dice.getrandbits(62))
            for depth in depths
            for start in (circuit, None)
        ]
        for candidate in standing.runner.stream(tasks, unit=""):
            standing.offer(candidate, _SOURCE)
        # Near the least depth a failure is probably final. Far from it, it is bad luck.
        if standing.circuit is circuit and circuit.depth <= least + 2:
            return
