"""Reductions from a matrix to a smaller core, with size(matrix) = size(core) + offset.

A row is *free* if it is zero, a single input, or a repeat. Free rows and zero columns cost nothing.
Once they are gone, a matrix with n inputs and m outputs has size(M) = size(transpose) + n - m.
docs/methods.md#transposition gives the arguments.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from boundcheck.matrix import Matrix, bits
from boundcheck.matrix.instance import Instance

# Format 1 fixes this: past it, `narrow` turns only to end on the side with fewer inputs.
_MOST_TURNS = 16


def transposition_offset(matrix: Matrix) -> int:
    """How many gates more a matrix without zero rows or columns needs than its transpose."""
    return matrix.inputs - matrix.outputs


@dataclass(frozen=True)
class Reduction:
    """`core` is `matrix` after `turns` transpositions, with free rows dropped before and after."""

    kind: str
    matrix: Matrix
    core: Matrix
    turns: int = 0
    offset: int = 0
    disjoint: int = 0

    @property
    def instance(self) -> Instance:
        return Instance(self.core.inputs, self.core.rows, self.disjoint)

    @property
    def floor(self) -> int:
        """The size of a circuit whose core needs no helper: the counting bound."""
        return self.offset + self.core.outputs


def trimmed(matrix: Matrix) -> Matrix:
    """The matrix without free rows and zero columns."""
    columns = Matrix(matrix.inputs, matrix.targets).transposed()
    return Matrix(columns.inputs, tuple(filter(None, columns.rows))).transposed()


def unreduced(matrix: Matrix) -> Reduction:
    """The matrix itself, less its free rows."""
    return Reduction("none", matrix, Matrix(matrix.inputs, matrix.targets))


class _Lines:
    """The rows, or the columns, that are left. Only lines that lost a one are looked at again."""

    def __init__(self, vectors: Iterable[int]) -> None:
        self.vectors = dict(enumerate(vectors))
        self.free: set[int] = set()
        self._first: dict[int, int] = {}
        self._enter(self.vectors)

    def _enter(self, numbers: Iterable[int]) -> None:
        for number in numbers:
            vector = self.vectors[number]
            if vector.bit_count() < 2:
                self.free.add(number)
            elif (other := self._first.setdefault(vector, number)) != number:
                self._first[vector] = min(other, number)
                self.free.add(max(other, number))

    def drop_free(self, across: _Lines) -> None:
        """Drop the free lines, and then the lines across that this leaves zero."""
        touched, gone = 0, bytearray(max(self.free, default=0) // 8 + 1)
        for number in self.free:
            touched |= self.vectors.pop(number)
            gone[number // 8] |= 1 << number % 8
        self.free, kept = set(), ~int.from_bytes(gone, "little")
        changed = list(bits(touched))
        for number in changed:
            if across._first.get(across.vectors[number]) == number:
                del across._first[across.vectors[number]]
            across.vectors[number] &= kept
        across._enter(changed)
        for number in [number for number in across.free if not across.vectors[number]]:
            del across.vectors[number]
            across.free.remove(number)


def narrowed(matrix: Matrix) -> Reduction:
    """Drop what is free on either side, and end on the side with fewer inputs."""
    rows, columns = _Lines(matrix.rows), _Lines(matrix.transposed().rows)
    turns = offset = 0
    while True:
        rows.drop_free(columns)
        excess = len(columns.vectors) - len(rows.vectors)
        if excess <= 0 and (not columns.free or turns >= _MOST_TURNS):
            break
        rows, columns, turns, offset = columns, rows, turns + 1, offset + excess
    width = matrix.outputs if turns % 2 else matrix.inputs
    core = Matrix(width, tuple(rows.vectors.values()))
    if len(columns.vectors) < width:
        core = trimmed(core)
    return Reduction("narrow", matrix, core, turns, offset)


def turned(narrow: Reduction) -> Reduction:
    """The other side of a narrowed matrix."""
    offset = narrow.offset + transposition_offset(narrow.core)
    core = trimmed(narrow.core.transposed())
    return Reduction("turned", narrow.matrix, core, narrow.turns + 1, offset)


def depth_transposed(matrix: Matrix, depth: int) -> Reduction:
    """One transposition that remembers which rows are too heavy to cancel within `depth`.

    An output has at most 2^depth paths from the inputs, and cancelled paths come in pairs. So a
    row of weight 2^depth - 1 or more has none, and in the transposed circuit no gate adds two
    signals that both depend on it. This bounds the size from below only.
    """
    kept = trimmed(matrix)
    heavy = sum(
        1 << position
        for position, row in enumerate(kept.rows)
        if (row.bit_count() + 1).bit_length() > depth
    )
    core = unreduced(kept.transposed()).core
    return Reduction("depth", matrix, core, 1, transposition_offset(kept), heavy)
