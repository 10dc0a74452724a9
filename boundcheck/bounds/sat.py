"""Finding SAT steps: `--method direct` and `cuts`, and the solvers under a depth limit."""

from __future__ import annotations

from dataclasses import replace

from boundcheck import tunables
from boundcheck.bounds.counting import count_without_transposing, sizes_to_ask
from boundcheck.bounds.cube_and_conquer import CubeAndConquer
from boundcheck.bounds.engine import Engine, Method
from boundcheck.bounds.interval import Interval
from boundcheck.checker.rules.sat import Sat
from boundcheck.encodings.size_query import SizeQuery
from boundcheck.matrix import Matrix
from boundcheck.matrix.reduction import Reduction, depth_transposed, narrowed, unreduced
from boundcheck.solvers.cubes import symmetric_swaps


def _question(encoding: str, reduction: Reduction, size: int, depth: int | None) -> SizeQuery:
    """The question about the core that stands for `size` gates for the matrix."""
    if encoding == "cuts":
        return SizeQuery("cuts", reduction.instance, size - reduction.offset)
    return SizeQuery(encoding, reduction.instance, size, depth)


class _Asking:
    """Asks whether `size` gates suffice, and enters the answer in the interval."""

    def __init__(self, interval: Interval, encoding: str, reduction: Reduction, size: int) -> None:
        self._interval, self._reduction, self.size = interval, reduction, size
        question = _question(encoding, reduction, size, interval.depth)
        if encoding == "cuts":
            question = replace(question, swaps=symmetric_swaps(question.instance))
        self.cubes = CubeAndConquer(interval, question)

    def advance(self, count: int, budget: int | None = None) -> None:
        interval, cubes, question = self._interval, self.cubes, self.cubes.question
        interval.announce(f"asking the solver about {self.size}")
        cubes.advance(count, budget)
        if cubes.model:
            interval.offer_model(self._reduction, cubes.model.vectors, "the SAT solver's model")
        elif cubes.refuted:
            fields = question.encoding, question.version, question.size, question.swaps
            interval.accept(self._reduction, Sat(*fields, tuple(cubes.proofs)))


def _ask_both_sizes(
    interval: Interval, claim: int, encoding: str, reduction: Reduction, briefly: bool = False
) -> None:
    for size in sizes_to_ask(interval, claim):
        asked = _Asking(interval, encoding, reduction, size)
        asked.advance(1, tunables.QUICK_CONFLICTS if briefly else None)
        while asked.cubes.open_cubes and not asked.cubes.model and not briefly:
            asked.advance(len(asked.cubes.open_cubes))
        if not asked.cubes.model or interval.upper < claim:
            return


class SatEngine(Engine):
    """Asks one encoding whether the current lower bound can be met, until it says yes."""

    def __init__(self, interval: Interval, encoding: str, reduction: Reduction) -> None:
        self._interval, self._encoding, self._reduction = interval, encoding, reduction
        self._asked: _Asking | None = None

    def share(self) -> float:
        return (
            tunables.SAT_CLOSE_SHARE
            if self._interval.goal - self._interval.lower == 1
            else tunables.SAT_SHARE
        )

    def _unfinished(self) -> _Asking | None:
        return self._asked if self._asked and self._asked.size == self._interval.lower else None

    def next_cost(self) -> float | None:
        interval = self._interval
        question = _question(self._encoding, self._reduction, interval.lower, interval.depth)
        if question.obstacle() or (self._asked and self._asked.cubes.model):
            return None
        building = question.clause_estimate / tunables.CLAUSES_PER_SECOND
        if asked := self._unfinished():
            return min(len(asked.cubes.open_cubes), tunables.SAT_CUBES) * (
                tunables.SAT_CUBE_SECONDS + building
            )
        return (0.02 if self._encoding == "cuts" else 1) + building

    def step(self) -> None:
        interval = self._interval
        self._asked = self._unfinished() or _Asking(
            interval, self._encoding, self._reduction, interval.lower
        )
        self._asked.advance(tunables.SAT_CUBES)


def _direct_engines(interval: Interval, named: bool) -> list[Engine]:
    if interval.depth is None or interval.lower > tunables.MOST_DIRECT_GATES:
        return []
    return [SatEngine(interval, "gates", unreduced(interval.matrix))]


def _decide_directly(interval: Interval, claim: int) -> bool:
    count_without_transposing(interval)
    _ask_both_sizes(interval, claim, "gates", unreduced(interval.matrix))
    return True


def _try_directly(interval: Interval) -> None:
    """The gate encoding rests on least, so it is tried even on a claim that is already proved."""
    claim, small = interval.claim, interval.matrix.inputs <= tunables.QUICK_INPUTS
    if claim is not None and small and interval.lower <= claim <= tunables.QUICK_GATES:
        _ask_both_sizes(interval, claim, "gates", unreduced(interval.matrix), briefly=True)


def _cuts_engines(interval: Interval, named: bool) -> list[Engine]:
    """Without a depth limit the solvers lose to exhaustive search, so they get no share."""
    if interval.depth is None:
        return []
    transposed = depth_transposed(interval.matrix, interval.depth)
    sides = [transposed] if transposed.disjoint else [interval.narrow] * named
    engines: list[Engine] = [SatEngine(interval, "cuts", side) for side in sides]
    return [*engines, SatEngine(interval, "levels", unreduced(interval.matrix))]


def _cuts_obstacle(matrix: Matrix, depth: int | None, size: int) -> str | None:
    if depth is not None and not _question("levels", unreduced(matrix), size, depth).obstacle():
        return None
    return _question("cuts", narrowed(matrix), size, depth).obstacle()


def _decide_by_cuts(interval: Interval, claim: int) -> bool:
    if interval.depth is None:
        _ask_both_sizes(interval, claim, "cuts", interval.narrow)
    return interval.depth is None


def _try_cuts(interval: Interval) -> None:
    claim, narrow = interval.claim or 0, interval.narrow
    quick = claim - narrow.floor <= tunables.QUICK_HELPERS.get(narrow.core.inputs, 0)
    if interval.depth is None and interval.lower < claim and quick:
        _ask_both_sizes(interval, claim, "cuts", narrow, briefly=True)


METHODS = {
    "direct": Method(
        _direct_engines,
        lambda matrix, depth, size: _question("gates", unreduced(matrix), size, depth).obstacle(),
        _decide_directly,
        _try_directly,
    ),
    "cuts": Method(_cuts_engines, _cuts_obstacle, _decide_by_cuts, _try_cuts),
}
