"""Circuits that follow how a matrix was defined: by a CRC's register, or by parity checks."""

from __future__ import annotations

from boundcheck.circuit import Circuit
from boundcheck.circuit.builder import Builder, Signal, pruned
from boundcheck.matrix import Matrix, bits
from boundcheck.matrix.crc import Crc
from boundcheck.matrix.parity_check import Encoder


def shift_register(crc: Crc, most_gates: int) -> Circuit | None:
    """The register, clocked once for each data bit."""
    if (crc.polynomial.bit_count() - 1) * crc.data_bits > most_gates:
        return None
    builder, order = Builder(crc.width + crc.data_bits), -1 if crc.reflected else 1
    state: list[Signal] = [*range(crc.width)[::order]]
    for data in range(crc.width, builder.inputs)[::-order]:
        feedback, state = builder.xor(state[-1], data), [None, *state[:-1]]
        for tap in bits(crc.polynomial ^ 1 << crc.width):
            state[tap] = builder.xor(state[tap], feedback)
    return builder.finish(state[::order])


def back_substitution(parity_check: Matrix, encoder: Encoder, most_gates: int) -> Circuit | None:
    """Solve for the check bits, always eliminating the one that the fewest checks hold."""
    builder, unknown = Builder(len(encoder.message)), set(encoder.checks)
    signals: dict[int, Signal] = {
        position: number for number, position in enumerate(encoder.message)
    }
    if sum(map(int.bit_count, parity_check.rows)) - 2 * parity_check.outputs > most_gates:
        return None
    # Check r says that its unknown bits, rows[r], add up to the signal sums[r].
    rows = [unknown.intersection(bits(row)) for row in parity_check.rows]
    sums = [builder.total(map(signals.get, bits(row))) for row in parity_check.rows]
    holders = {bit: {r for r, row in enumerate(rows) if bit in row} for bit in encoder.checks}
    pivots, terms = [], 0
    while holders:
        bit = min(holders, key=lambda bit: len(holders[bit]))
        pivot = min(holders[bit], key=lambda r: (len(rows[r]), r))
        others = holders.pop(bit) - {pivot}
        for held in rows[pivot] - {bit}:
            holders[held] ^= others | {pivot}
        for other in sorted(others):
            rows[other] ^= rows[pivot]
            sums[other] = builder.xor(sums[other], sums[pivot])
        pivots.append((bit, pivot))
        terms += len(rows[pivot]) - 1
        if len(builder.gates) + terms > most_gates:
            return None
    for bit, pivot in reversed(pivots):
        signals[bit] = builder.total([sums[pivot], *map(signals.get, rows[pivot] - {bit})])
    return pruned(builder.finish(signals[bit] for bit in encoder.checks))
