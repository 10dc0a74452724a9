"""The portfolio's rounds of search for a smaller circuit."""

from __future__ import annotations

import random
from collections.abc import Sequence
from contextlib import closing
from functools import partial

from boundcheck import tunables
from boundcheck.bounds.attempt import Attempt
from boundcheck.bounds.interval import Interval
from boundcheck.circuit import Circuit
from boundcheck.circuit.builder import widened
from boundcheck.circuit.transposition import lifted
from boundcheck.running.population import Population
from boundcheck.running.stats import Stats
from boundcheck.search.blocks import Block, blocks, joined
from boundcheck.search.starts.tiles import tiled, tiles
from boundcheck.search.task import Search, start_costs, tile_circuit
from boundcheck.workers.runner import OutOfTimeError

SOURCE = "local search"


def _blocks_of(attempt: Attempt) -> list[Block]:
    """None at all if the matrix is best searched whole."""
    matrix = attempt.interval.matrix
    if attempt.interval.timing or len(matrix.supports) <= 1:
        return []
    found = attempt.runner.call(partial(blocks, matrix, attempt.seed))
    return found if len(found) <= tunables.MOST_BLOCKS else []


class _Parts:
    """A population for each kind of block, or one for the whole matrix."""

    def __init__(
        self,
        interval: Interval,
        found: Sequence[Block],
        depth: int | None,
        starts: Sequence[Circuit],
    ) -> None:
        self._matrix = matrix = interval.matrix
        first = interval.smallest_at_any_depth if depth is None else interval.circuit
        self._blocks, timing = found, None if depth is None else interval.timing
        timing = None if timing and timing.is_uniform else timing
        self.populations = [
            Population(block.matrix, depth, parts[0], parts[1:], interval.fan_in)
            for block in self._blocks
            for parts in [[block.part_of(circuit, matrix) for circuit in (first, *starts)]]
        ] or [Population(matrix, depth, first, starts, interval.fan_in, timing)]

    def plan(
        self, count: int, work: int, enough: int, generator: random.Random
    ) -> list[tuple[Population, Search]]:
        total = sum(population.best.size for population in self.populations) or 1
        return [
            (population, search)
            for population in self.populations
            for share in [work * population.best.size // total or 1]
            for search in population.plan(count, share, 0 if self._blocks else enough, generator)
        ]

    @property
    def best(self) -> Circuit:
        circuits = [population.best for population in self.populations]
        return joined(self._matrix, [*zip(self._blocks, circuits)]) if self._blocks else circuits[0]


class CircuitSearch:
    name = "the search for circuits"

    def __init__(self, attempt: Attempt, stats: Stats, starts: Sequence[Circuit]) -> None:
        interval = attempt.interval
        self._attempt, self._interval, self._stats, self._starts = (
            attempt,
            interval,
            stats,
            [*starts],
        )
        self._blocks: list[Block] = []
        self._limited_since: int | None = None
        self._parts: list[_Parts] = []
        self._journal = attempt.journals.open(
            repr(("circuit", interval.matrix.digest, interval.depth, interval.fan_in))
        )
        if saved := self._journal.take("best"):
            self._starts.append(Circuit(**saved))
            interval.offer(self._starts[-1], "an earlier run")
        self._saved = interval.circuit
        # A resumed run must not repeat the searches of the one before.
        self._random = random.Random(repr((attempt.seed, self._starts and self._starts[-1].gates)))
        self.rounds, self.spent, self.spent_at_best, self._elapsed_work = 0, 0.0, 0.0, 0
        self._searches = self._searches_at_best = 0

    @property
    def stagnation(self) -> float:
        """1 while circuits get smaller, and growing once twice that time has passed in vain."""
        return min(max(self.spent / (2 * self.spent_at_best + 1), 1), tunables.MOST_STAGNATION)

    def step(self) -> None:
        interval, plan = self._interval, self._plan()
        arrived: dict[int, Circuit | None] = {}
        outcomes = self._attempt.runner.stream(
            [task for _, task in plan], arrived.__setitem__, unit=""
        )
        try:
            with closing(outcomes):
                for number, circuit in enumerate(outcomes):
                    self._learn(*plan[number], arrived.pop(number, circuit))
                    if interval.settled:
                        return
        except (OutOfTimeError, KeyboardInterrupt):
            for number, circuit in arrived.items():
                self._learn(*plan[number], circuit)
            raise
        if self.spent > tunables.SAVING_SECONDS and interval.circuit is not self._saved:
            self._saved = interval.circuit
            self._journal.record("best", interval.circuit.to_json())

    def _plan(self) -> list[tuple[Population, Search]]:
        interval = self._interval
        self._announce()
        if not self.rounds:
            self._blocks = _blocks_of(self._attempt)
            self._start_from_tiles()
            self._parts = [_Parts(interval, self._blocks, None, self._starts)]
        depth = interval.timing.depth if interval.timing else interval.depth
        binds = (
            interval.limit_binds or interval.timing or (depth is not None and interval.fan_in > 2)
        )
        if self._limited_since is None and binds:
            self._limited_since = self.rounds
            self._parts.insert(0, _Parts(interval, self._blocks, depth, self._starts))
        elif self._limited_since == self.rounds - tunables.FREE_ROUNDS:
            for limited, free in zip(self._parts[0].populations, self._parts.pop().populations):
                limited.add_start(free.best)
        count = tunables.SEARCHES if self.rounds else tunables.FIRST_SEARCHES
        far = interval.upper > interval.lower * (1 + tunables.WIDE_GAP) + tunables.WIDE_GAP_GATES
        if far and self.spent > tunables.WIDENING_SECONDS:
            count = max(count, self._attempt.runner.workers)
        first = min(
            max(tunables.FIRST_WORK, tunables.FIRST_WORK_PER_GATE * interval.upper),
            tunables.MOST_FIRST_WORK,
        )
        work = min(first + self._elapsed_work // tunables.LATER_PART, tunables.MOST_WORK)
        plan = [
            entry
            for parts in self._parts
            for entry in parts.plan(count, work, interval.lower, self._random)
        ]
        self.rounds, self._elapsed_work = self.rounds + 1, self._elapsed_work + work
        self.spent += sum(search.work for _, search in plan) / tunables.WORK_PER_SECOND
        return plan

    def _start_from_tiles(self) -> None:
        interval, core = self._interval, self._interval.narrow.core
        ones = sum(map(int.bit_count, core.rows))
        dense = ones >= max(tunables.LEAST_TILED_ONES, core.inputs * core.outputs // 4)
        if dense and not interval.limit_binds and not self._blocks:
            with self._stats.run_of("start", "tiles") as tally:
                cut = tiles(core)
                tasks = [partial(tile_circuit, tile, self._attempt.seed) for _, _, tile in cut]
                parts = [*zip(cut, self._attempt.runner.stream(tasks, unit="tiles"))]
                circuit = lifted(tiled(core, parts), interval.narrow)
                self._starts.append(widened(circuit, interval.fan_in))
                interval.offer(self._starts[-1], SOURCE)
                tally.work += (
                    sum(start_costs(tile)["short sums"] for _, _, tile in cut)
                    / tunables.WORK_PER_SECOND
                )

    def _learn(self, population: Population, search: Search, circuit: Circuit | None) -> None:
        interval, before = self._interval, self._interval.upper
        population.learn(search, circuit)
        self._searches += 1
        with self._stats.run_of("start", population.kind_of(search)) as tally:
            tally.work += search.work / tunables.WORK_PER_SECOND
            for parts in self._parts:
                if population.best is circuit and population in parts.populations:
                    interval.offer(parts.best, SOURCE)
        if interval.upper < before:
            self.spent_at_best, self._searches_at_best = self.spent, self._searches
        self._announce()

    def _announce(self) -> None:
        activity = "looking for a smaller circuit"
        if self._searches_at_best:
            gain = f"the last gain was in search {self._searches_at_best} of {self._searches}"
            activity += f" (depth {self._interval.circuit.depth}; {gain})"
        self._attempt.announce(activity)
