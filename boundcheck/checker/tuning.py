"""Running a replay sooner than its rule's plain code does, with the same outcome.

Loading numba takes a second and compiling several, so each process starts out plain.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from boundcheck.checker.rules import elimination, exhaustive, parity_count, prefix
from boundcheck.checker.rules.elimination import EliminationRun, Reach
from boundcheck.checker.rules.exhaustive import CubeSearch, SearchEnd
from boundcheck.checker.rules.prices import PriceEnd, PriceSearch
from boundcheck.checker.step import Replay
from boundcheck.matrix.instance import Permutation

if TYPE_CHECKING:  # it loads NumPy, which a quick run does without
    from boundcheck.checker.kernels.sweep import Sets

MOST_ELIMINATION_KERNEL_INPUTS, PLAIN_ELIMINATION_WORK_PER_SECOND = 62, 7_000_000
_PLAIN_PAIRS_PER_SECOND = 1_500_000
_PLAIN_SPLITS_PER_SECOND, _MOST_PLAIN_SUMS = 3_000_000, 100_000
_plain_seconds = [0.6]


def _plain_seconds_left() -> float:
    return 0 if "boundcheck.compiled" in sys.modules else max(_plain_seconds[0], 0)


def check(replay: Replay) -> None:
    replay.check(run)


def run(replay: Replay) -> Any:
    match replay:
        case CubeSearch():
            return search_cube(replay)
        case EliminationRun():
            return eliminate(replay)
        case prefix.Sweep(columns, rows, helpers, symmetries, closed, most):
            from boundcheck.checker.kernels.prefix import sweep_with_list

            limits = most, prefix.MOST_SETS_IN_A_LEVEL
            return sweep_with_list(columns, rows, helpers, symmetries, closed, *limits)
        case prefix.SetSearches(columns, sets, helpers, nodes):
            from boundcheck.checker.kernels.prefix import not_closed

            return not_closed(columns, sets, helpers, nodes)
        case PriceSearch():
            return search_prices(replay)
        case parity_count.ShortRelations(vectors, facts) if replay.most_work > _MOST_PLAIN_SUMS:
            from boundcheck.checker.kernels import sums

            if sums.surely_distinct(vectors, facts.radius):
                shared = partial(sums.shared_sums, vectors)
                return parity_count.facts_at(facts.radius, bool(facts.capacity), shared)
    return replay.run()


def search_prices(search: PriceSearch) -> PriceEnd:
    # The first case alone may take 120 rounds.
    seconds = (search.cube.rounds + 120) * search.market.splits / _PLAIN_SPLITS_PER_SECOND
    if seconds <= _plain_seconds_left():
        _plain_seconds[0] -= seconds
        return search.run()
    from boundcheck.checker.kernels.prices import LOOPS

    return search.run(LOOPS)


def search_cube(search: CubeSearch) -> SearchEnd:
    instance, helpers, cube, budget = search.instance, search.helpers, search.cube, search.nodes
    # The kernels check no index.
    assert len(cube.chosen) <= helpers and exhaustive.obstacle(instance, helpers) is None
    if search.version == 1:
        from boundcheck.checker.kernels import enumerator_v1

        return SearchEnd(*enumerator_v1.run(instance, helpers, cube.chosen, cube.barred, budget))
    members = instance.inputs + len(instance.targets) + helpers + 1
    node_seconds = members**2 / 2 / _PLAIN_PAIRS_PER_SECOND
    if allowed := min(budget, int(_plain_seconds_left() / node_seconds)):
        outcome = replace(search, nodes=allowed).run()
        _plain_seconds[0] -= outcome.nodes * node_seconds
        if outcome.nodes <= allowed or allowed == budget:
            return outcome
    from boundcheck.checker.kernels import enumerator

    return SearchEnd(*enumerator.run(instance, helpers, cube.chosen, cube.barred, budget))


def eliminate(task: EliminationRun) -> Reach:
    if task.version == 1 or task.instance.inputs > MOST_ELIMINATION_KERNEL_INPUTS:
        return task.run()
    if allowed := min(task.work, int(_plain_seconds_left() * PLAIN_ELIMINATION_WORK_PER_SECOND)):
        outcome = replace(task, work=allowed).run()
        ended = outcome.final or outcome.helpers >= task.helpers
        _plain_seconds[0] -= (
            outcome.work if ended else allowed
        ) / PLAIN_ELIMINATION_WORK_PER_SECOND
        if ended or allowed == task.work:
            return outcome
    from boundcheck.checker.kernels import elimination as kernel

    counts = elimination.counts_to_try(task.instance, task.start, task.helpers)
    limits = task.work, elimination.MOST_FRONTIER_BYTES, elimination.MOST_REMEMBERED_BYTES
    return Reach(*kernel.run(task.instance, counts, *limits))


def open_children(
    columns: Sequence[int], rows: int, helpers: int, symmetries: Sequence[Permutation], level: Sets
) -> Sets:
    """A task, so that only a worker loads the kernel."""
    from boundcheck.checker.kernels import prefix as kernel

    return kernel.open_children(columns, rows, helpers, symmetries, level)


def search_sets(
    columns: Sequence[int], sets: Sets, helpers: int, nodes: int, work: int, patience: int
) -> tuple[str, int, int]:
    """Which sets are closed, as a hexadecimal bitmap; the most nodes that one took; the work."""
    import numpy as np

    from boundcheck.checker.kernels.prefix import judge

    _, closed, spent = judge(columns, sets, helpers, nodes, work, patience)
    return np.packbits(closed > 0).tobytes().hex(), int(closed.max()), spent
