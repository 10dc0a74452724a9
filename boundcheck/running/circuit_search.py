"""The portfolio's rounds of search for a smaller circuit, and at the end for a shallower one."""

from __future__ import annotations

import random
from collections.abc import Sequence
from contextlib import closing
from functools import partial

from boundcheck.bounds.interval import Interval
from boundcheck.circuit import Circuit
from boundcheck.matrix.reduction import unreduced
from boundcheck.search import plateau
from boundcheck.search.improve import WORK_PER_SECOND, improve
from boundcheck.solvers.shallow import shallow_helpers
from boundcheck.workers.runner import OutOfTimeError

# Early rounds are short, since most matrices are settled by them. Each has more searches than the
# last, up to a number that fills a cluster, and each search is twice as long, up to a limit.
_FIRST_WORK = 10_000_000
_ROUND_GROWTH, _GROWING_ROUNDS = 1.3, 20
# Annealing gains more from many short runs than from a few long ones.
_LONGEST_WALK_SECONDS, _LONGEST_ANNEALING_SECONDS = 3, 1
# Past this size a search needs all its time to improve one circuit, and restarts are wasted.
_LARGE_CIRCUIT = 400
# Under a depth limit, these first rounds also search without it. That size says when the rules
# that ignore the limit are spent.
_ROUNDS_AT_ANY_DEPTH = 3
# A search that has found nothing for long leaves more of the time to the lower bounds.
_MOST_STAGNATION = 3
_FLATTENING_ROUNDS = 3
_FLATTENING_WORK_PER_PAIR, _MOST_FLATTENING_WORK = 30_000, 60_000_000
_SOURCE = "local search"


class CircuitSearch:
    """Half of a round's searches go on from the last round's best, and half start afresh."""

    def __init__(self, interval: Interval, starts: Sequence[Circuit]) -> None:
        self._interval, self._starts = interval, list(starts)
        self._random = random.Random(interval.seed)
        self.rounds, self.spent, self._spent_at_best = 0, 0.0, 0.0

    @property
    def stagnation(self) -> float:
        """1 while circuits get smaller, and growing once twice that time has passed in vain."""
        return min(max(self.spent / (2 * self._spent_at_best + 1), 1), _MOST_STAGNATION)

    def step(self) -> None:
        interval, limit, before = self._interval, self._interval.depth, self._interval.upper
        interval.announce("looking for a smaller circuit")
        count = 2 * round(_ROUND_GROWTH ** min(self.rounds, _GROWING_ROUNDS))
        walks = limit is None or interval.upper > _LARGE_CIRCUIT
        longest = _LONGEST_WALK_SECONDS if walks else _LONGEST_ANNEALING_SECONDS
        work = min(_FIRST_WORK << min(self.rounds, _GROWING_ROUNDS), longest * WORK_PER_SECOND)
        tasks = [
            partial(improve, interval.matrix, depth, start, work, self._random.getrandbits(62))
            for depth, start in self._plan(count)
        ]
        self.rounds, self.spent = self.rounds + 1, self.spent + count * work / WORK_PER_SECOND

        arrived: dict[int, Circuit] = {}
        circuits = interval.runner.stream(tasks, arrived.__setitem__, unit="")
        try:
            with closing(circuits):
                for circuit in circuits:
                    interval.offer(circuit, _SOURCE)
                    interval.announce("looking for a smaller circuit")
                    if interval.settled:
                        return
        except (OutOfTimeError, KeyboardInterrupt):
            for circuit in arrived.values():
                interval.offer(circuit, _SOURCE)
            raise
        if interval.upper < before:
            self._spent_at_best = self.spent
        found = [one for _, one in sorted(arrived.items()) if limit is None or one.depth <= limit]
        self._starts = sorted([*found, interval.circuit], key=lambda one: one.size)[: count // 2]

    def _plan(self, count: int) -> list[tuple[int | None, Circuit | None]]:
        """A depth limit and a start for each search. None stands for a fresh start."""
        interval, starts, depth = self._interval, self._starts, self._interval.depth
        if self.rounds and interval.upper > _LARGE_CIRCUIT:
            return [(depth, starts[0])] * count
        plan = [
            (depth, starts[number // 2 % len(starts)] if starts and number % 2 == 0 else None)
            for number in range(count)
        ]
        if depth is None:
            if count > 4 and interval.circuit.depth > interval.matrix.least_depth:
                plan[-1] = (interval.circuit.depth - 1, interval.circuit)
        elif self.rounds < _ROUNDS_AT_ANY_DEPTH:
            plan += [(None, None), (None, interval.smallest_at_any_depth)]
        else:
            plan[-1] = (depth, interval.smallest_at_any_depth)
        return plan


def make_shallower(interval: Interval) -> None:
    """Spend a moment on lowering the depth at the same size."""
    matrix, generator = interval.matrix, random.Random(interval.seed)
    work = min(interval.upper**2 * _FLATTENING_WORK_PER_PAIR, _MOST_FLATTENING_WORK)
    for _ in range(_FLATTENING_ROUNDS):
        circuit, least = interval.circuit, matrix.least_depth
        if circuit.depth == least or circuit.size > _LARGE_CIRCUIT:
            return
        interval.announce("looking for a shallower circuit")
        if circuit.size <= plateau.MOST_GATES:
            _make_tiny_circuit_shallower(interval)
            return
        tasks = [
            partial(improve, matrix, depth, start, work, generator.getrandbits(62))
            for depth in (circuit.depth - 1, (least + circuit.depth - 1) // 2)
            for start in (circuit, None)
        ]
        for candidate in interval.runner.stream(tasks, unit=""):
            interval.offer(candidate, _SOURCE)
        # Near the least depth a failure is probably final. Far from it, it is bad luck.
        if interval.circuit is circuit and circuit.depth <= least + 2:
            return


def _make_tiny_circuit_shallower(interval: Interval) -> None:
    """Nothing here loads a kernel, so a small matrix is answered before one would have."""
    task = partial(plateau.shallowest, interval.circuit, interval.seed)
    interval.offer(interval.runner.call(task), _SOURCE)
    itself, least = unreduced(interval.matrix), interval.matrix.least_depth
    if interval.circuit.depth == least + 1:  # near enough for the solver to have a chance
        call = partial(shallow_helpers, itself.instance, interval.upper, least)
        if (helpers := interval.runner.call(call)) is not None:
            interval.offer_model(itself, helpers, "the SAT solver's model")
