"""Independent blocks of a matrix. Of blocks that are equal up to order, one is searched for all."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass

from boundcheck import tunables
from boundcheck.circuit import Circuit
from boundcheck.circuit.builder import Builder, Signal, pruned
from boundcheck.matrix import Matrix, bits


@dataclass(frozen=True)
class Place:
    """The inputs of the whole matrix that are a block's, and the rows that are its outputs."""

    inputs: tuple[int, ...]
    rows: tuple[int, ...]


@dataclass(frozen=True)
class Block:
    matrix: Matrix
    places: tuple[Place, ...]

    def part_of(self, circuit: Circuit, whole: Matrix) -> Circuit:
        """The smallest circuit for this block that a circuit for the whole contains."""
        parts = []
        for place in self.places:
            builder = Builder(len(place.inputs))
            numbers = {column: number for number, column in enumerate(place.inputs)}
            signals = builder.include(circuit, map(numbers.get, range(whole.inputs)))
            outputs = dict(zip(whole.rows, signals))
            parts.append(pruned(builder.finish(outputs[row] for row in place.rows)))
        return min(parts, key=lambda part: (part.size, part.depth))


def blocks(matrix: Matrix, seed: int) -> list[Block]:
    from boundcheck.isomorphism import isomorphism

    generator, places = random.Random(seed), dict[Matrix, list[Place]]()
    for support in matrix.supports:
        inputs = tuple(bits(support))
        rows = tuple(target for target in matrix.targets if target & support)
        columns = Matrix(matrix.inputs, rows).transposed()
        block = Matrix(len(rows), tuple(columns.rows[column] for column in inputs)).transposed()
        if block not in places and len(inputs) * len(rows) <= tunables.MOST_MATCHED:
            for known in places:
                if moved := isomorphism(known, block, generator):
                    lines = [(*inputs, *rows)[line] for line in moved]
                    block, inputs, rows = known, (*lines[: len(inputs)],), (*lines[len(inputs) :],)
                    break
        places.setdefault(block, []).append(Place(inputs, rows))
    return [Block(block, tuple(found)) for block, found in places.items()]


def joined(whole: Matrix, parts: Sequence[tuple[Block, Circuit]]) -> Circuit:
    builder = Builder(whole.inputs)
    outputs: dict[int, Signal] = {0: None}
    for block, circuit in parts:
        for place in block.places:
            outputs.update(zip(place.rows, builder.include(circuit, place.inputs)))
    return builder.finish(outputs.get(row, row.bit_length() - 1) for row in whole.rows)
