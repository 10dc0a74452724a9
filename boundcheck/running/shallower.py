"""Once the size is settled, a moment's search for a shallower circuit of that size."""

from __future__ import annotations

import random
from collections.abc import Callable
from functools import partial

from boundcheck import tunables
from boundcheck.bounds.attempt import Attempt
from boundcheck.circuit import Circuit
from boundcheck.matrix.reduction import unreduced
from boundcheck.running.circuit_search import SOURCE
from boundcheck.search import tiny
from boundcheck.search.task import Search, flatten
from boundcheck.search.wide.task import EXTRACTING, WideSearch
from boundcheck.solvers.shallow import shallow_helpers


def make_shallower(attempt: Attempt) -> None:
    interval = attempt.interval
    matrix, generator = interval.matrix, random.Random(attempt.seed)
    work = min(interval.upper**2 * tunables.POLISH_WORK, tunables.MOST_POLISH_WORK)
    if interval.fan_in > 2:
        _make_wide_circuit_shallower(attempt, work)
        return
    for _ in range(tunables.POLISH_ROUNDS):
        circuit, least = interval.circuit, matrix.least_depth
        if circuit.depth == least or circuit.size > tunables.MOST_POLISHED:
            return
        attempt.announce("looking for a shallower circuit")
        if circuit.size <= tunables.MOST_TINY_GATES:
            _make_tiny_circuit_shallower(attempt)
            return
        tasks: list[Callable[[], Circuit | None]] = []
        for depth in (circuit.depth - 1, (least + circuit.depth - 1) // 2):
            seed = generator.getrandbits(62)
            tasks.append(partial(flatten, circuit, least, work, seed))
            tasks.append(Search(matrix, depth, "pairs", work, seed, circuit.size, circuit.size))
        for candidate in filter(None, attempt.runner.stream(tasks, unit="")):
            interval.offer(candidate, SOURCE)
        # Near the least depth a failure is probably final. Far from it, it is bad luck.
        if interval.circuit is circuit and circuit.depth <= least + 2:
            return


def _make_wide_circuit_shallower(attempt: Attempt, work: int) -> None:
    interval, matrix = attempt.interval, attempt.interval.matrix
    least, improved = matrix.least_depth_with(interval.fan_in), True
    while (
        improved
        and (circuit := interval.circuit).depth > least
        and circuit.size <= tunables.MOST_POLISHED
    ):
        settings = work, attempt.seed, circuit.size, circuit.size, None, interval.fan_in
        tasks = [
            WideSearch(matrix, circuit.depth - 1, start, *settings)
            for start in (circuit, EXTRACTING)
        ]
        found = filter(None, attempt.runner.stream(tasks, unit=""))
        improved = sum(interval.offer(one, SOURCE) for one in found) > 0


def _make_tiny_circuit_shallower(attempt: Attempt) -> None:
    """Nothing here loads a kernel, so a small matrix is answered before one would have."""
    interval = attempt.interval
    task = partial(tiny.shallowest, interval.circuit, attempt.seed)
    interval.offer(attempt.runner.call(task), SOURCE)
    itself, least = unreduced(interval.matrix), interval.matrix.least_depth
    if interval.circuit.depth == least + 1:  # near enough for the solver to have a chance
        call = partial(shallow_helpers, itself.instance, interval.upper, least)
        if (helpers := attempt.runner.call(call)) is not None:
            attempt.offer_model(itself, helpers, "the SAT solver's model")
