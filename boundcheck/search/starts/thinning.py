"""In-place factorisation: add rows to rows and columns to columns while that thins the matrix.

Each addition is one gate, before or after a circuit for what is left. Adding a word of lines at a
time finds the butterflies in a matrix over a field, and thinning the inverse along with the matrix
finds a short product of additions where there is one.

After Z. Xiang et al., Optimizing implementations of linear layers, ToSC 2020(2).
"""

from __future__ import annotations

import math
import random
from dataclasses import dataclass

import numpy as np

from boundcheck import tunables
from boundcheck.circuit import Circuit
from boundcheck.circuit.builder import Builder
from boundcheck.compiled import Array, compiled, inlined, ones
from boundcheck.matrix import Matrix
from boundcheck.matrix.parity_check import systematic_encoder
from boundcheck.search.random import DRAWS, draw, new_generator

_ROWS, _COLUMNS = range(2)


@dataclass(frozen=True)
class Thinned:
    """An addition (side, i, j) added row or column j to i, and all of them left `rest`."""

    rest: Matrix
    additions: tuple[tuple[int, int, int], ...] = ()

    def circuit(self, middle: Circuit) -> Circuit:
        """One for the whole matrix, around one for the rest."""
        builder = Builder(self.rest.inputs)
        signals = list(range(self.rest.inputs))
        for side, i, j in self.additions:
            if side == _COLUMNS:
                signals[j] = builder.gate(signals[j], signals[i])
        outputs = builder.include(middle, signals)
        for side, i, j in reversed(self.additions):
            if side == _ROWS:
                outputs[i] = builder.xor(outputs[i], outputs[j])
        return builder.finish(outputs)


def by_words(matrix: Matrix, generator: random.Random) -> Thinned | None:
    """Additions of whole words, mostly of a size that thins the matrix well, if any size does."""
    start, common = Thinned(matrix), math.gcd(matrix.inputs, matrix.outputs)
    options = [
        _thinned(start, size, with_inverse, 1.0, tunables.WORD_GAIN * size, generator)
        for size in tunables.WORD_SIZES
        if common % size == 0
        for with_inverse in (False, True)
    ]
    return min(
        (option for option in options if option.additions),
        key=lambda one: (
            sum(map(int.bit_count, one.rest.rows)) * generator.uniform(1, tunables.WORD_NOISE)
        ),
        default=None,
    )


def by_bits(start: Thinned, generator: random.Random) -> Thinned:
    # A concave cost prefers to finish lines that are light already.
    power, with_inverse = generator.choice((0.1, 0.5, 1.0)), generator.random() < 1 / 2
    return _thinned(start, 1, with_inverse, power, 1e-9, generator)


def _inverse(matrix: Matrix) -> Matrix | None:
    """The code with parity checks [I | M] has M's inverse as its encoder."""
    size, rows = matrix.inputs, enumerate(matrix.rows)
    if size != matrix.outputs:
        return None
    code = systematic_encoder(
        Matrix(2 * size, tuple(row << size | 1 << n for n, row in rows)), True
    )
    return code.matrix if code.checks[0] == size else None


def _thinned(
    start: Thinned,
    word: int,
    with_inverse: bool,
    power: float,
    least_gain: float,
    generator: random.Random,
) -> Thinned:
    matrix = start.rest
    inverse = _inverse(matrix) if with_inverse else None
    sides = [matrix, matrix.transposed(), *([inverse.transposed(), inverse] if inverse else [])]
    most = max(matrix.inputs, matrix.outputs)
    lines = np.zeros((len(sides), most, -(-most // 64)), np.uint64)
    for table, side in zip(lines, sides):
        packed = b"".join(row.to_bytes(8 * lines.shape[2], "little") for row in side.rows)
        table[: side.outputs] = np.frombuffer(packed, "<u8").reshape(side.outputs, -1)
    additions = np.zeros((most * most // 4 + 8, 3), np.int64)
    sizes, costs = np.array([matrix.outputs, matrix.inputs]), np.arange(most + 1.0) ** power
    seed, gain = new_generator(generator.getrandbits(62)), least_gain * len(sides) / 2
    count = _thin(lines, sizes, word, costs, np.zeros((2, most)), gain, additions, seed)
    rows = (int.from_bytes(row.astype("<u8"), "little") for row in lines[_ROWS, : matrix.outputs])
    added = ((s, i + k, j + k) for s, i, j in additions[:count].tolist() for k in range(word))
    return Thinned(Matrix(matrix.inputs, tuple(rows)), (*start.additions, *added))


@inlined
def _cost(lines: Array, side: int, i: int, j: int, word: int, costs: Array) -> float:
    """The cost of the word of lines from i, plus those from j unless j is negative."""
    total = 0.0
    for k in range(word):
        weight = 0
        for part in range(lines.shape[2]):
            other = lines[side, j + k, part] if j >= 0 else np.uint64(0)
            weight += ones(lines[side, i + k, part] ^ other)
        total += costs[weight]
    return total


@inlined
def _add_line(lines: Array, side: int, i: int, j: int) -> None:
    """Add line j to line i, both in this side's table and in that of the lines across."""
    for part in range(lines.shape[2]):
        lines[side, i, part] ^= lines[side, j, part]
    for across in range(lines.shape[1]):
        bit = lines[side, j, across >> 6] >> np.uint64(across & 63) & np.uint64(1)
        lines[side ^ 1, across, i >> 6] ^= bit << np.uint64(i & 63)


@compiled
def _thin(
    lines: Array,
    sizes: Array,
    word: int,
    costs: Array,
    present: Array,
    least_gain: float,
    additions: Array,
    generator: Array,
) -> int:
    """`lines` has the rows, the columns, and perhaps the inverse's columns and rows.

    Adding line j to line i of the matrix adds line i to line j of the inverse.
    """
    with_inverse = len(lines) > 2
    for count in range(len(additions)):
        best = 0.0
        for side in range(2):
            for i in range(0, sizes[side], word):
                for table in range(len(lines) // 2):
                    present[table, i] = _cost(lines, side + 2 * table, i, -1, word, costs)
            for i in range(0, sizes[side], word):
                for j in range(0, sizes[side], word):
                    gain = present[0, i] - _cost(lines, side, i, j, word, costs)
                    if with_inverse:
                        gain += present[1, j] - _cost(lines, side + 2, j, i, word, costs)
                    if i != j and gain > least_gain and gain * (1 + tunables.THINNING_NOISE) > best:
                        gain *= 1 + tunables.THINNING_NOISE * draw(generator) / DRAWS
                        if gain > best:
                            best = gain
                            additions[count, 0] = side
                            additions[count, 1], additions[count, 2] = i, j
        if not best:
            return count
        side, i, j = additions[count, 0], additions[count, 1], additions[count, 2]
        for k in range(word):
            _add_line(lines, side, i + k, j + k)
            if with_inverse:
                _add_line(lines, side + 2, j + k, i + k)
    return len(additions)
