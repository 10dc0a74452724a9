"""Finding SAT steps: `--method direct` and `cuts`, and the solvers under a depth limit."""

from __future__ import annotations

from dataclasses import replace

from boundcheck import tunables
from boundcheck.bounds.attempt import Attempt
from boundcheck.bounds.counting import count_without_transposing, sizes_to_ask
from boundcheck.bounds.cube_and_conquer import CubeAndConquer
from boundcheck.bounds.engine import Engine, Method
from boundcheck.checker.rules.sat import Sat
from boundcheck.circuit import Circuit, signal_values
from boundcheck.circuit.builder import Builder, Signal, pruned
from boundcheck.encodings.size_query import SizeQuery
from boundcheck.matrix import Matrix, bits
from boundcheck.matrix.reduction import Reduction, depth_transposed, narrowed, unreduced
from boundcheck.solvers.cubes import symmetric_swaps


def _question(
    encoding: str, reduction: Reduction, size: int, depth: int | None, fan_in: int = 2
) -> SizeQuery:
    """The question about the core that stands for `size` gates for the matrix."""
    if encoding == "cuts":
        return SizeQuery("cuts", reduction.instance, size - reduction.offset)
    return SizeQuery(encoding, reduction.instance, size, depth, (), fan_in)


def _wired(matrix: Matrix, fan_in: int, operands: tuple[int, ...]) -> Circuit:
    """From a model of the wide encoding."""
    builder, signals = Builder(matrix.inputs, fan_in), list[Signal](range(matrix.inputs))
    for chosen in operands:
        signals.append(builder.total(signals[one] for one in bits(chosen)))
    values = signal_values(builder.finish([]), [1 << j for j in range(matrix.inputs)])
    found = {value: signal for signal, value in enumerate(values) if value}
    return pruned(builder.finish(found.get(row) for row in matrix.rows))


class _Asking:
    """Asks whether `size` gates suffice, and enters the answer in the interval."""

    def __init__(self, attempt: Attempt, encoding: str, reduction: Reduction, size: int) -> None:
        self._attempt, self._reduction, self.size = attempt, reduction, size
        question = _question(
            encoding, reduction, size, attempt.interval.depth, attempt.interval.fan_in
        )
        if encoding == "cuts":
            question = replace(question, swaps=symmetric_swaps(question.instance))
        self.cubes = CubeAndConquer(attempt, question)

    def advance(self, count: int, budget: int | None = None) -> None:
        cubes, question = self.cubes, self.cubes.question
        self._attempt.announce(f"asking the solver about {self.size}")
        cubes.advance(count, budget)
        if cubes.model and question.fan_in > 2:
            circuit = _wired(self._reduction.matrix, question.fan_in, cubes.model.vectors)
            interval = self._attempt.interval
            interval.offer(circuit, "the SAT solver's model", preferred=interval.claim is not None)
        elif cubes.model:
            self._attempt.offer_model(
                self._reduction, cubes.model.vectors, "the SAT solver's model"
            )
        elif cubes.refuted:
            fields = question.encoding, question.version, question.size, question.swaps
            self._attempt.accept(self._reduction, Sat(*fields, tuple(cubes.proofs)))


def _ask_both_sizes(
    attempt: Attempt, claim: int, encoding: str, reduction: Reduction, briefly: bool = False
) -> None:
    for size in sizes_to_ask(attempt, claim):
        asked = _Asking(attempt, encoding, reduction, size)
        asked.advance(1, tunables.QUICK_CONFLICTS if briefly else None)
        while asked.cubes.open_cubes and not asked.cubes.model and not briefly:
            asked.advance(len(asked.cubes.open_cubes))
        if not asked.cubes.model or attempt.interval.upper < claim:
            return


class SatEngine(Engine):
    """Asks one encoding whether the current lower bound can be met, until it says yes."""

    def __init__(self, attempt: Attempt, encoding: str, reduction: Reduction) -> None:
        super().__init__(attempt)
        self._encoding, self._reduction, self.name = encoding, reduction, f"SAT, {encoding}"
        self._asked: _Asking | None = None

    def share(self) -> float:
        interval = self._interval
        if interval.lower - self._reduction.floor > tunables.MOST_SAT_HELPERS:
            return tunables.SAT_FAR_SHARE
        close = interval.goal - interval.lower == 1
        return tunables.SAT_CLOSE_SHARE if close else tunables.SAT_SHARE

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
        asking = self._attempt, self._encoding, self._reduction, self._interval.lower
        self._asked = self._unfinished() or _Asking(*asking)
        self._asked.advance(tunables.SAT_CUBES)


def _direct_engines(attempt: Attempt, named: bool) -> list[Engine]:
    if attempt.interval.depth is None or attempt.interval.lower > tunables.MOST_DIRECT_GATES:
        return []
    return [SatEngine(attempt, "gates", unreduced(attempt.interval.matrix))]


def _decide_directly(attempt: Attempt, claim: int) -> bool:
    count_without_transposing(attempt)
    _ask_both_sizes(attempt, claim, "gates", unreduced(attempt.interval.matrix))
    return True


def _try_directly(attempt: Attempt) -> None:
    """The gate encoding rests on least, so it is tried even on a claim that is already proved."""
    claim, small = attempt.interval.claim, attempt.interval.matrix.inputs <= tunables.QUICK_INPUTS
    if claim is not None and small and attempt.interval.lower <= claim <= tunables.QUICK_GATES:
        _ask_both_sizes(attempt, claim, "gates", unreduced(attempt.interval.matrix), briefly=True)


def _cuts_engines(attempt: Attempt, named: bool) -> list[Engine]:
    """Without a depth limit the solvers lose to exhaustive search, so they get no share."""
    if attempt.interval.depth is None or not (named or attempt.interval.limit_binds):
        return []
    transposed = depth_transposed(attempt.interval.matrix, attempt.interval.depth)
    sides = [transposed] if transposed.disjoint else [attempt.interval.narrow] * named
    engines: list[Engine] = [SatEngine(attempt, "cuts", side) for side in sides]
    return [*engines, SatEngine(attempt, "levels", unreduced(attempt.interval.matrix))]


def _cuts_obstacle(matrix: Matrix, depth: int | None, size: int) -> str | None:
    if depth is not None and not _question("levels", unreduced(matrix), size, depth).obstacle():
        return None
    return _question("cuts", narrowed(matrix), size, depth).obstacle()


def _decide_by_cuts(attempt: Attempt, claim: int) -> bool:
    if attempt.interval.depth is None:
        _ask_both_sizes(attempt, claim, "cuts", attempt.interval.narrow)
    return attempt.interval.depth is None


def _try_cuts(attempt: Attempt) -> None:
    claim, narrow = attempt.interval.claim or 0, attempt.interval.narrow
    quick = claim - narrow.floor <= tunables.QUICK_HELPERS.get(narrow.core.inputs, 0)
    if attempt.interval.depth is None and attempt.interval.lower < claim and quick:
        _ask_both_sizes(attempt, claim, "cuts", narrow, briefly=True)


def _wide_encoding(depth: int | None) -> str:
    return "wide" if depth is None else "wide-levels"


class _WideEngine(SatEngine):
    def next_cost(self) -> float | None:
        cost, lower = super().next_cost(), self._interval.lower
        if cost is None or lower > tunables.WIDE_SAT_GATES:
            return None
        return cost if self._unfinished() else min(cost, tunables.WIDE_SAT_SECONDS * 4**lower)


def _wide_engines(attempt: Attempt, named: bool) -> list[Engine]:
    interval = attempt.interval
    return [_WideEngine(attempt, _wide_encoding(interval.depth), unreduced(interval.matrix))]


def _decide_wide(attempt: Attempt, claim: int) -> bool:
    interval = attempt.interval
    _ask_both_sizes(attempt, claim, _wide_encoding(interval.depth), unreduced(interval.matrix))
    return True


WIDE_METHODS = {
    "direct": Method(
        _wide_engines,
        lambda matrix, depth, size: _question(
            _wide_encoding(depth), unreduced(matrix), size, depth
        ).obstacle(),
        _decide_wide,
    )
}
METHODS = {
    "direct": Method(
        _direct_engines,
        lambda matrix, depth, size: _question("gates", unreduced(matrix), size, depth).obstacle(),
        _decide_directly,
        _try_directly,
    ),
    "cuts": Method(_cuts_engines, _cuts_obstacle, _decide_by_cuts, _try_cuts),
}
