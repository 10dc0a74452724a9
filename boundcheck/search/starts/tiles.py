"""A matrix too large for any other start, cut into tiles on which short sums are quick."""

from __future__ import annotations

import math
from collections.abc import Sequence

from boundcheck import tunables
from boundcheck.circuit import Circuit
from boundcheck.circuit.builder import Builder, Signal
from boundcheck.matrix import Matrix

Tile = tuple[int, int, Matrix]
"""Its first row, its first column, and its entries."""


def _even_part(whole: int, most: int) -> int:
    return math.ceil(whole / math.ceil(whole / max(most, 1)))


def tiles(core: Matrix) -> list[Tile]:
    """Among s rows, two add up to most vectors of a few bits under 2 log s, which sets the width.
    Each row of a tile then takes about one gate."""
    height = _even_part(core.outputs, tunables.TILE_ROWS)
    width = _even_part(core.inputs, 2 * height.bit_length() - tunables.TILE_MARGIN)
    return [
        (top, left, Matrix(min(width, core.inputs - left), tuple(rows)))
        for top in range(0, core.outputs, height)
        for left in range(0, core.inputs, width)
        for rows in [(row >> left & (1 << width) - 1 for row in core.rows[top : top + height])]
    ]


def tiled(core: Matrix, parts: Sequence[tuple[Tile, Circuit]]) -> Circuit:
    builder, terms = Builder(core.inputs), [list[Signal]() for _ in core.rows]
    for (top, left, _), circuit in parts:
        for row, signal in enumerate(builder.include(circuit, range(left, left + circuit.inputs))):
            terms[top + row].append(signal)
    return builder.finish([builder.total(row) for row in terms])
