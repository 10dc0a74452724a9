"""Making a circuit fit a depth limit, at the cost of some gates."""

from __future__ import annotations

from boundcheck.circuit import Circuit, signal_levels
from boundcheck.circuit.builder import Builder, Signal, pruned


def resummed(circuit: Circuit, depth: int) -> Circuit:
    """Write each output that is too deep as a sum of earlier signals, deepest replaced first.

    Terms fit in a tree of depth d once the sum of 2^level over them is at most 2^d. At the latest
    the inputs do, if the matrix allows that depth.
    """
    builder, levels = Builder(circuit.inputs), signal_levels(circuit)
    builder.include(circuit, range(circuit.inputs))
    outputs: dict[Signal, Signal] = {}
    for output in circuit.outputs:
        terms = set() if output is None else {output}
        while sum(1 << levels[term] for term in terms) > 1 << depth:
            deepest = max(terms, key=lambda term: (levels[term], term))
            for term in (deepest, *circuit.gates[deepest - circuit.inputs]):
                terms ^= {term}
        if output not in outputs:
            outputs[output] = builder.total(sorted(terms))
    return pruned(builder.finish(outputs[output] for output in circuit.outputs))
