"""The encoder of a linear code, from its parity-check matrix."""

from __future__ import annotations

from dataclasses import dataclass

from boundcheck.errors import InputError
from boundcheck.matrix import Matrix


@dataclass(frozen=True)
class Encoder:
    """Output i of `matrix` is codeword position `checks[i]`; input j is position `message[j]`."""

    matrix: Matrix
    checks: tuple[int, ...]
    message: tuple[int, ...]


def systematic_encoder(parity_check: Matrix, message_first: bool = False) -> Encoder:
    """The checks are the lightest independent columns, rightmost first: an identity, if any.

    With `message_first` they are the rightmost ones, whatever their weight.
    """
    weights = [
        column.bit_count() * (not message_first) for column in parity_check.transposed().rows
    ]
    rest = [row for row in parity_check.rows if row]
    solved: dict[int, int] = {}
    for position in sorted(range(parity_check.inputs), key=lambda p: (weights[p], -p)):
        unit = 1 << position
        pivot = next((row for row in rest if row & unit), None)
        if pivot is not None:
            rest = list(filter(None, (row ^ pivot if row & unit else row for row in rest)))
            solved = {check: row ^ pivot if row & unit else row for check, row in solved.items()}
            solved[position] = pivot
    checks = tuple(sorted(solved))
    message = tuple(position for position in range(parity_check.inputs) if position not in solved)
    if not checks or not message:
        raise InputError(
            f"as a parity-check matrix it has rank {len(checks)} on {parity_check.inputs} "
            f"positions, which leaves no {'message' if checks else 'check'} bits"
            + "; if its rows and columns are exchanged, pass --transpose"
            * (parity_check.outputs > parity_check.inputs)
        )
    columns = Matrix(parity_check.inputs, tuple(solved[check] for check in checks)).transposed()
    kept = Matrix(len(checks), tuple(columns.rows[position] for position in message))
    return Encoder(kept.transposed(), checks, message)
