"""Finding exhaustive steps: ruling out 0, 1, 2, ... helpers with the checker's own enumerator."""

from __future__ import annotations

from contextlib import closing
from dataclasses import dataclass

from boundcheck import tunables
from boundcheck.bounds.attempt import Attempt
from boundcheck.bounds.engine import Engine, Method
from boundcheck.bounds.row_symmetries import row_symmetries
from boundcheck.checker.kernels.costs import ENUMERATOR_WORK_PER_SECOND, search_work
from boundcheck.checker.rules import exhaustive
from boundcheck.checker.rules.exhaustive import VERSION, WHOLE, Cube, CubeSearch, Exhaustive
from boundcheck.matrix.instance import Permutation
from boundcheck.matrix.reduction import Reduction, narrowed, turned


@dataclass
class _Side:
    reduction: Reduction
    symmetries: tuple[Permutation, ...] = ()


class ExhaustiveEngine(Engine):
    """Each level costs far more than all before it, so none is skipped."""

    name = "exhaustive"

    def __init__(self, attempt: Attempt) -> None:
        super().__init__(attempt)
        narrow = attempt.interval.narrow
        self._sides = [_Side(narrow)]
        if narrow.core.inputs == narrow.core.outputs:
            self._sides.append(_Side(turned(narrow)))
        self._helpers, self._expected, self._last_nodes = 0, 1, 1
        self._solved = False

    def share(self) -> float:
        interval = self._interval
        far = tunables.EXHAUSTIVE_DEPTH_SHARE if interval.limit_binds else tunables.EXHAUSTIVE_SHARE
        # While another rule is levels ahead, this one has to catch up before it shows anything.
        behind = max(interval.lower - interval.narrow.floor - self._helpers, 0)
        return tunables.EXHAUSTIVE_SHARES.get(
            interval.goal - interval.lower, far / tunables.LEVEL_GROWTH ** min(behind, 2)
        )

    def next_cost(self) -> float | None:
        instance = self._sides[0].reduction.instance
        spent = self._solved or self._interval.settled_at_any_depth
        if spent or exhaustive.obstacle(instance, self._helpers):
            return None
        if self._expected > exhaustive.MOST_NODES // 10:
            return None
        members = instance.inputs + len(instance.targets) + self._helpers
        return search_work(instance.inputs, members, self._expected) / ENUMERATOR_WORK_PER_SECOND

    def step(self) -> float | None:
        interval, searches = self._interval, []
        cost_per_node = (self.next_cost() or 0) / self._expected
        for side in self._sides:
            step = self._rule_out(side)
            if step is None:
                self._solved = True
                return None
            searches.append((sum(nodes for _, nodes in step.cubes), side, step))
        nodes, side, step = min(searches, key=lambda search: search[0])
        if nodes > tunables.COMPARABLE_NODES:
            # A side that takes the very same nodes is the same matrix, and one that takes twice
            # as many stays behind.
            close = nodes < tunables.CUBE_NODES
            self._sides = [
                side,
                *(one for n, one, _ in searches if close and nodes < n < 2 * nodes),
            ]
        if side.reduction.floor + self._helpers >= interval.lower:
            self._attempt.accept(side.reduction, step)
        growth = min(
            max(tunables.LEVEL_GROWTH, nodes // self._last_nodes), tunables.MOST_LEVEL_GROWTH
        )
        self._helpers, self._expected, self._last_nodes = self._helpers + 1, nodes * growth, nodes
        return cost_per_node * sum(search[0] for search in searches)

    def _first_cubes(self, side: _Side) -> list[Cube]:
        wanted = (
            self._expected // tunables.CUBE_NODES
            if self._expected > 10 * tunables.CUBE_NODES
            else 1
        )
        if self._expected > tunables.SYMMETRY_NODES:
            side.symmetries = row_symmetries(side.reduction.core.transposed())
            wanted = max(wanted, 2 * bool(side.symmetries))
        cubes = [WHOLE]
        for _ in range(self._helpers - 2):
            if len(cubes) >= wanted:
                break
            finer: list[Cube] = []
            for cube in cubes:
                finer += self._parts(side, cube)
                if len(finer) > min(tunables.MOST_FIRST_CUBES, 10 * wanted) and cubes != [WHOLE]:
                    return cubes
            cubes = finer
        return cubes

    def _parts(self, side: _Side, cube: Cube) -> list[Cube]:
        parts = exhaustive.children(side.reduction.instance, side.symmetries, cube)
        return [cube] if parts is None else list(parts)

    def _rule_out(self, side: _Side) -> Exhaustive | None:
        """The step that rules out this many helpers, or None after entering a circuit."""
        instance, helpers = side.reduction.instance, self._helpers
        self._attempt.announce(f"searching all circuits of {side.reduction.floor + helpers}")
        cubes = self._first_cubes(side)
        budget = tunables.LONG_CUBE * max(
            tunables.CUBE_NODES, self._expected // tunables.MOST_FIRST_CUBES
        )
        searched: list[tuple[Cube, int]] = []
        while cubes:
            # Near the limit on cubes, and near the last helper, a cube is searched to its end.
            roomy = len(searched) + len(cubes) < exhaustive.MOST_CUBES // 2
            most = [
                budget if roomy and len(c.chosen) < helpers - 2 else exhaustive.MOST_NODES
                for c in cubes
            ]
            searches = [CubeSearch(instance, VERSION, helpers, *pair) for pair in zip(cubes, most)]
            outcomes = self._attempt.ledger.search_cubes(searches, len(searched))
            too_long: list[Cube] = []
            with closing(outcomes):
                for cube, outcome in zip(cubes, outcomes):
                    if outcome.helpers is not None:
                        found = tuple(outcome.helpers)
                        self._attempt.offer_model(side.reduction, found, "exhaustive search")
                        return None
                    if outcome.refuted:
                        searched.append((cube, outcome.nodes))
                    else:
                        too_long += self._parts(side, cube)
            cubes = too_long
        searched.sort(key=lambda pair: [place for _, place in pair[0].skipped])
        listed = tuple((cube.chosen, nodes) for cube, nodes in searched)
        # A cube with no options is not listed, and may lie deeper than those that are.
        split, symmetries = (0, ()) if listed[0][0] == () else (helpers, side.symmetries)
        return Exhaustive(VERSION, helpers, split, listed, symmetries)


METHODS = {
    "exhaustive": Method(
        lambda attempt, named: [ExhaustiveEngine(attempt)],
        lambda matrix, depth, size: exhaustive.obstacle(narrowed(matrix).instance, 0),
    )
}
