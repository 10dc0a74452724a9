"""Finding parity steps: the fewest blocks that the inputs cannot be split into."""

from __future__ import annotations

from functools import partial

from boundcheck import tunables
from boundcheck.bounds.attempt import Attempt
from boundcheck.bounds.cube_and_conquer import CubeAndConquer
from boundcheck.bounds.engine import Engine, Method
from boundcheck.checker.rules import parity
from boundcheck.checker.rules.parity import Parity
from boundcheck.encodings.parity import ParityEncoding
from boundcheck.matrix import Matrix
from boundcheck.matrix.instance import Instance
from boundcheck.matrix.reduction import Reduction, narrowed, turned

# Any two blocks will do for odd targets, so three is the most that can be ruled out.
_FEWEST_BLOCKS = 3


def _sides(narrow: Reduction) -> list[Reduction]:
    small = narrow.core.outputs <= ParityEncoding.most_inputs
    return [
        side
        for side in (narrow, *([turned(narrow)] if small else ()))
        if _FEWEST_BLOCKS <= side.core.inputs <= ParityEncoding.most_inputs
        if parity.applies(side.instance)
    ]


def _first_unsplit(
    instance: Instance, most: int, least: int
) -> tuple[int, tuple[int, ...], bool] | None:
    """From `most` helpers down, the first count with no partition in sight, the rows that were
    needed to exclude partitions, and whether there surely is none."""
    from boundcheck.solvers.cadical import Cadical

    targets = instance.targets
    by_weight = sorted(range(len(targets)), key=lambda row: targets[row].bit_count())
    batch = tunables.PARITY_TARGETS * instance.inputs
    rows, helpers = tuple(by_weight[:batch]), most
    while helpers >= least:
        question = parity.question(instance, rows, helpers)
        if question.obstacle():
            return None
        encoding = question.encode()
        with Cadical(encoding.cnf.clauses) as solver:
            answer = solver.solve(tunables.PARITY_CONFLICTS)
            if not answer:
                return helpers, rows, answer is False
            blocks = encoding.decode(solver.true_variables())
        broken = (
            row
            for row in by_weight
            if sum((targets[row] & block).bit_count() % 2 for block in blocks) > 1
        )
        more = tuple(row for row, _ in zip(broken, range(batch)))
        rows, helpers = rows + more, helpers - (not more)
    return None


class ParityEngine(Engine):
    """First the strongest question that is not satisfiable. If that is hard, upwards instead."""

    name = "parity"

    def __init__(self, attempt: Attempt, side: Reduction) -> None:
        super().__init__(attempt)
        self._side = side
        self._most, self._rows = side.core.inputs - _FEWEST_BLOCKS, tuple[int, ...]()
        self._cubes: CubeAndConquer | None = None

    def share(self) -> float:
        return (
            tunables.PARITY_CLOSE_SHARE
            if self._side.floor + self._most + 1 >= self._interval.goal
            else tunables.PARITY_SHARE
        )

    def _least(self) -> int:
        """The fewest helpers that are worth ruling out."""
        replayed = not self._interval.verdict.argument.step.has_proof  # a proof is better
        return max(self._interval.lower - replayed - self._side.floor, 0)

    def next_cost(self) -> float | None:
        self._most = min(self._most, self._interval.goal_at_any_depth - self._side.floor - 1)
        if self._most < self._least():
            return None
        if not self._rows:
            return 0
        return (
            tunables.SAT_CUBE_SECONDS * min(len(self._cubes.open_cubes), tunables.PARITY_CUBES)
            if self._cubes
            else 1
        )

    def step(self) -> None:
        instance, least = self._side.instance, self._least()
        self._attempt.announce("splitting the inputs into blocks")
        if self._rows:
            self._advance(least)
        elif found := self._attempt.runner.call(
            partial(_first_unsplit, instance, self._most, least)
        ):
            self._most, self._rows, refuted = found
            if refuted:
                self._advance(self._most)
        else:
            self._most = -1

    def _advance(self, helpers: int) -> None:
        question = parity.question(self._side.instance, self._rows, helpers)
        if question.obstacle():
            self._most = -1
            return
        if self._cubes is None or self._cubes.question != question:
            self._cubes = CubeAndConquer(self._attempt, question)
        self._cubes.advance(tunables.PARITY_CUBES)
        if self._cubes.refuted:
            proofs, self._cubes = tuple(self._cubes.proofs), None
            self._attempt.accept(self._side, Parity(question.version, helpers, self._rows, proofs))
        elif self._cubes.model:
            self._most = helpers - 1


def _engines(attempt: Attempt, named: bool) -> list[Engine]:
    return [ParityEngine(attempt, side) for side in _sides(attempt.interval.narrow)]


def _opening(attempt: Attempt) -> None:
    """It is quicker than the cuts that `prove` would try next. The portfolio starts with it too."""
    for engine in _engines(attempt, False) if attempt.interval.claim is not None else ():
        if engine.next_cost() is not None:
            engine.step()


def _obstacle(matrix: Matrix, depth: int | None, size: int) -> str | None:
    narrow = narrowed(matrix)
    if _sides(narrow) or not narrow.core.rows:
        return None
    return (
        "it needs a side on which every target has odd weight, "
        f"with at most {ParityEncoding.most_inputs} inputs"
    )


METHODS = {"parity": Method(_engines, _obstacle, opening=_opening)}
