"""The circuit that exists from the first moment: no search and nothing to compile."""

from __future__ import annotations

from boundcheck.circuit import Circuit
from boundcheck.circuit.builder import Builder
from boundcheck.matrix import Matrix


def balanced_trees(matrix: Matrix, depth: int | None) -> Circuit:
    """Halve each row at fixed column boundaries, so that equal parts of rows are shared."""
    builder = Builder(matrix.inputs)
    made: dict[tuple[int, int], int] = {}

    def build(lowest: int, pattern: int, room: int) -> int:
        """The signal for `pattern << lowest`, at most `room` levels deep."""
        skipped = (pattern & -pattern).bit_length() - 1
        lowest, pattern = lowest + skipped, pattern >> skipped
        if pattern == 1:
            return lowest
        known = made.get((lowest, pattern))
        if known is not None and builder.levels[known] <= room:
            return known
        highest = lowest + pattern.bit_length() - 1
        block = (lowest ^ highest).bit_length() - 1
        cut = (highest >> block << block) - lowest
        most = 1 << room - 1
        while (pattern >> cut).bit_count() > most:
            cut += (pattern >> cut).bit_count() - most
        while (pattern & (1 << cut) - 1).bit_count() > most:
            cut -= (pattern & (1 << cut) - 1).bit_count() - most
        low = build(lowest, pattern & (1 << cut) - 1, room - 1)
        made[lowest, pattern] = builder.gate(low, build(lowest + cut, pattern >> cut, room - 1))
        return made[lowest, pattern]

    room = matrix.inputs.bit_length() if depth is None else min(depth, matrix.inputs.bit_length())
    return builder.finish([build(0, row, room) if row else None for row in matrix.rows])
