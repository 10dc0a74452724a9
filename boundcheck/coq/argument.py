"""A certificate's lower bound in the steps of proofs/Checking.v. None of this is trusted."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from boundcheck.checker.certificate import Certificate
from boundcheck.checker.rules.counting import Counting
from boundcheck.checker.rules.parity import Parity
from boundcheck.checker.rules.subset import Subset
from boundcheck.checker.step import Argument
from boundcheck.errors import InputError
from boundcheck.matrix import Matrix
from boundcheck.matrix.reduction import narrowed

MOST_PARTITIONS, MOST_PARITY_INPUTS = 400_000, 64


class Move(NamedTuple):
    constructor: str
    rows: tuple[int, ...] | None = None


class _Side(NamedTuple):
    """The `moves` lead to a `core` of targets, which is `offset` gates smaller than the matrix."""

    moves: tuple[Move, ...]
    core: Matrix
    offset: int = 0

    def keeping(self, rows: tuple[int, ...]) -> _Side:
        core = Matrix(self.core.inputs, tuple(self.core.rows[row] for row in rows))
        return _Side((*self.moves, Move("Subset", rows)), core, self.offset)

    def targets_only(self) -> _Side:
        if self.core.targets == self.core.rows:
            return self
        first = {row: number for number, row in reversed([*enumerate(self.core.rows)])}
        return self.keeping(tuple(first[target] for target in self.core.targets))

    def turned(self, turns: int) -> _Side:
        side = self.targets_only()
        for _ in range(turns):
            columns = side.core.transposed()
            offset = side.offset + sum(map(bool, columns.rows)) - side.core.outputs
            side = _Side((*side.moves, Move("Transposed")), columns, offset).targets_only()
        return side


class _TooManyError(Exception):
    pass


def _tearing_rows(core: Matrix, most: int) -> tuple[int, ...] | None:
    """Rows that allow no partition into over `most` blocks, by the search that Coq will repeat."""
    levels, needed, visited = defaultdict[int, list[int]](list), set[int](), 0
    for number, row in enumerate(core.rows):
        levels[row.bit_length() - 1].append(number)

    def torn(blocks: list[int], level: list[int]) -> bool:
        for place, number in enumerate(level):
            if sum((core.rows[number] & block).bit_count() % 2 for block in blocks) > 1:
                level.insert(0, level.pop(place))
                needed.add(number)
                return True
        return False

    def refutes(placed: int, blocks: list[int]) -> bool:
        nonlocal visited
        if (visited := visited + len(blocks) + 1) > MOST_PARTITIONS:
            raise _TooManyError
        if len(blocks) + core.inputs - placed <= most:
            return True
        joined = ([b | (b == one) << placed for b in blocks] for one in blocks)
        return placed < core.inputs and all(
            (len(more) > 2 and torn(more, levels[placed])) or refutes(placed + 1, more)
            for more in ([*blocks, 1 << placed], *joined)
        )

    return tuple(sorted(needed)) if refutes(0, []) else None


def _settled(side: _Side, lower: int) -> list[Move] | None:
    """By counting, or else by the parity rule."""
    core, helpers = side.core, lower - side.offset - side.core.outputs
    if helpers <= 0:
        return [*side.moves, Move("Counting")]
    if helpers <= core.inputs - 2 and all(row.bit_count() % 2 for row in core.rows):
        if core.inputs > MOST_PARITY_INPUTS:
            raise _TooManyError
        if (rows := _tearing_rows(core, core.inputs - helpers)) is not None:
            return [*side.moves, Move(f"Parity {core.inputs - helpers}", rows)]
    return None


def _moves(side: _Side, argument: Argument, lower: int) -> list[Move]:
    """The certificate's own argument, or one of the covered rules on either side of its matrix."""
    narrow, step = narrowed(side.core).turns, argument.step
    turns = {"none": 0, "depth": 1, "narrow": narrow, "turned": narrow + 1}[argument.kind]
    covered, cause = isinstance(step, Counting | Parity), ""
    for count in dict.fromkeys([*[turns] * covered, narrow, narrow + 1, 0]):
        try:
            if moves := _settled(side.turned(count), lower):
                return moves
        except _TooManyError:
            cause = cause or "has too many partitions for Coq to search" * covered
    if isinstance(step, Subset):
        return _moves(side.turned(turns).keeping(step.rows), step.argument, lower)
    if covered:
        raise InputError(f"the step {step.name!r} {cause or 'does not hold; run verify'}")
    raise InputError(
        f"the step {step.name!r} has no proof in Coq, and neither counting nor parity shows "
        f"{lower} gates here; a bound from prove --method parity can be exported"
    )


def moves_for(certificate: Certificate) -> list[Move]:
    return _moves(_Side((), certificate.matrix), certificate.argument, certificate.lower)
