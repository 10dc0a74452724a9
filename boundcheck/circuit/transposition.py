"""Reversing a circuit's wires, and carrying a circuit for a core back to the user's matrix."""

from __future__ import annotations

from functools import reduce
from operator import or_

from boundcheck.circuit import Circuit
from boundcheck.circuit.builder import Builder, Signal
from boundcheck.matrix import Matrix, bits
from boundcheck.matrix.reduction import Reduction, trimmed


def transposed(circuit: Circuit) -> Circuit:
    """A circuit for the transposed matrix: each signal becomes the sum of what it fed."""
    builder = Builder(len(circuit.outputs))
    fed: list[list[Signal]] = [[] for _ in range(circuit.inputs + circuit.size)]
    for number, output in enumerate(circuit.outputs):
        if output is not None:
            fed[output].append(number)
    for a, b in reversed(circuit.gates):
        total = builder.total(fed.pop())
        fed[a].append(total)
        fed[b].append(total)
    return builder.finish([builder.total(terms) for terms in fed])


def _restored(circuit: Circuit, matrix: Matrix) -> Circuit:
    """Put back the matrix's free rows, and its zero columns if the circuit lacks them."""
    inputs, used = matrix.inputs, bits(reduce(or_, matrix.targets, 0))
    columns = range(inputs) if circuit.inputs == inputs else used
    renamed = [*columns, *range(inputs, inputs + circuit.size)]
    signals = {
        target: renamed[output]
        for target, output in zip(matrix.targets, circuit.outputs)
        if output is not None
    }
    return Circuit(
        inputs,
        tuple((renamed[a], renamed[b]) for a, b in circuit.gates),
        tuple(signals.get(row, row.bit_length() - 1) if row else None for row in matrix.rows),
    )


def lifted(core_circuit: Circuit, reduction: Reduction) -> Circuit:
    """Turn a circuit for the reduction's core into one for the matrix that was reduced."""
    stages = [reduction.matrix]
    for _ in range(reduction.turns):
        stages.append(trimmed(stages[-1]).transposed())
    circuit = _restored(core_circuit, stages.pop())
    for matrix in reversed(stages):
        circuit = _restored(transposed(circuit), matrix)
    return circuit
