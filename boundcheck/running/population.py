"""The circuits that the search goes on from, and the choice of what to try next."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable
from dataclasses import dataclass

from boundcheck import tunables
from boundcheck.circuit import Circuit
from boundcheck.circuit.timing import Timing
from boundcheck.matrix import Matrix
from boundcheck.search.task import Search, start_costs
from boundcheck.search.wide.task import WideSearch, wide_start_costs


@dataclass
class _Lineage:
    """A circuit that searches within `depth` replace. `vain` is their work since the last gain."""

    circuit: Circuit
    depth: int | None
    kind: str
    vain: int = 0


class Population:
    """Half the searches go on from good circuits, and half restart in ways that did well."""

    def __init__(
        self,
        matrix: Matrix,
        depth: int | None,
        first: Circuit,
        starts: Iterable[Circuit],
        fan_in: int = 2,
        timing: Timing | None = None,
    ) -> None:
        self.best, self._matrix, self._depth = first, matrix, depth
        self._waiting, self._lineages = list(starts), list[_Lineage]()
        self._costs = start_costs(matrix) if fan_in == 2 else wide_start_costs(matrix)
        self._fan_in, self._timing = fan_in, timing
        self._sizes: dict[str, list[float]] = {}
        self._origins: dict[int, _Lineage] = {}
        self._spent = self._spent_at_gain = 0

    def add_start(self, circuit: Circuit) -> None:
        self._waiting.append(circuit)

    def plan(self, count: int, work: int, enough: int, generator: random.Random) -> list[Search]:
        affordable = [kind for kind, cost in self._costs.items() if cost <= self._spent]
        untried = [kind for kind in affordable if kind not in self._sizes]
        # A first failure may be bad luck.
        untried += [kind for kind in affordable if self._sizes.get(kind) == [math.inf]]
        contenders, self._origins, searches = self._contenders(work), {}, []
        fresh = min(map(min, self._sizes.values()), default=math.inf)
        restarts = work >= tunables.RESTART_WORK * self.best.size
        restarts |= fresh <= self.best.size * (1 + tunables.SMALL_GAIN)
        for number in range(count):
            seed, afresh = generator.getrandbits(62), number % 2 == 1 or not contenders
            start: Circuit | str
            depth = self._depth
            if self._waiting and number % 2 == 0:
                start = self._waiting.pop(0)
            elif afresh and untried:
                start = untried.pop(0)
            elif not contenders or (afresh and restarts):
                start = self._choose_kind(generator)
                depth = self._shallower_limit() if generator.random() < tunables.HELD else depth
            else:
                lineage = self._origins[seed] = contenders[len(self._origins) % len(contenders)]
                start, depth = lineage.circuit, lineage.depth
            task = self._matrix, depth, start, work, seed, enough, self.best.size, self._timing
            searches.append(Search(*task) if self._fan_in == 2 else WideSearch(*task, self._fan_in))
        self._spent += count * work
        return searches

    def kind_of(self, search: Search) -> str:
        """The kind of start that a search of the latest plan descends from."""
        lineage = self._origins.get(search.seed)
        own = search.start if isinstance(search.start, str) else "a given circuit"
        return lineage.kind if lineage else own

    def learn(self, search: Search, circuit: Circuit | None) -> None:
        if isinstance(search.start, str):
            self._sizes.setdefault(search.start, []).append(circuit.size if circuit else math.inf)
        if circuit is None:
            return
        if circuit.size < self.best.size:
            self._spent_at_gain = self._spent
        self.best = min(self.best, circuit, key=lambda one: (one.size, one.depth))
        lineage = self._origins.get(search.seed)
        if lineage is None:
            self._lineages.append(_Lineage(circuit, search.depth, self.kind_of(search)))
            return
        lineage.vain = 0 if circuit.size < lineage.circuit.size else lineage.vain + search.work
        if circuit.size <= lineage.circuit.size:
            lineage.circuit = circuit

    def _shallower_limit(self) -> int | None:
        """Not every circuit can be flattened, so another of that size may have to be found."""
        depth, stuck = self.best.depth, self._spent > tunables.STUCK * self._spent_at_gain
        if (
            self._depth is None
            and stuck
            and depth > self._matrix.least_depth_with(self._fan_in) + tunables.SHALLOW_ENOUGH
        ):
            return depth - 1 - depth // 6
        return self._depth

    def _contenders(self, work: int) -> list[_Lineage]:
        def rank(lineage: _Lineage) -> float:
            return lineage.circuit.size * (
                1 + tunables.STALENESS * math.log2(1 + lineage.vain / work)
            )

        self._lineages = sorted(self._lineages, key=rank)[: tunables.MOST_LINEAGES]
        best = min(map(rank, self._lineages), default=0)
        return [
            one for one in self._lineages if rank(one) <= best + tunables.CONTENDING * best**0.5
        ]

    def _choose_kind(self, generator: random.Random) -> str:
        sizes = {
            kind: min(found) * (1 - tunables.DOUBT / 2 ** min(len(found), 30))
            for kind, found in self._sizes.items()
            if min(found) < math.inf
        }
        if not sizes:
            return next(iter(self._costs))
        best = max(min(sizes.values()), 1)
        weights = [
            math.exp((1 - size / best) / tunables.BEHIND) + tunables.LEAST_WEIGHT
            for size in sizes.values()
        ]
        return generator.choices(list(sizes), weights)[0]
