"""Between a circuit and its listing under a group, in which a gate stands for all its images."""

from __future__ import annotations

from boundcheck.circuit import Circuit
from boundcheck.circuit.builder import pruned
from boundcheck.search.annealing.listing import END, FIRST, OUTPUTS, Listing
from boundcheck.search.groups import Group


def fold(circuit: Circuit, group: Group, listing: Listing) -> None:
    """List the gates that one output of each orbit needs. Their images compute the others."""
    inputs, shift = circuit.inputs, (len(group.elements) - 1).bit_length()
    leaders = [line for line in group.leaders if line < inputs]
    outputs = tuple(circuit.outputs[line - inputs] for line in group.leaders[len(leaders) :])
    cone = pruned(Circuit(inputs, circuit.gates, outputs))
    first, end = len(leaders) + 1, len(leaders) + 1 + cone.size
    signals = [0] * inputs + [node << shift for node in range(first, end)]
    for number, element in enumerate(group.elements):
        for node, line in enumerate(leaders, 1):
            signals[element[line]] = node << shift | number
    listing.shape[[FIRST, END, OUTPUTS]] = first, end, len(outputs)
    listing.operands.ravel()[2 * first : 2 * end] = [
        signals[operand] for gate in cone.gates for operand in gate
    ]
    listing.outputs[: len(outputs)] = [0 if s is None else signals[s] for s in cone.outputs]


def unfold(listing: Listing, group: Group) -> Circuit:
    inputs, elements, products = group.inputs, group.elements, group.products.tolist()
    shift, (first, end, count) = (len(elements) - 1).bit_length(), listing.shape.tolist()
    images: list[list[int]] = [
        [element[line] for element in elements] for line in group.leaders[: first - 1]
    ]
    gates: list[tuple[int, int]] = []

    def moved(signal: int, element: int) -> int:
        product: int = products[element][signal & (1 << shift) - 1]
        node: int = signal >> shift
        return images[node - 1][product]

    for a, b in listing.operands[first:end].tolist():
        images.append([inputs + len(gates) + element for element in range(len(elements))])
        gates += [(moved(a, element), moved(b, element)) for element in range(len(elements))]
    outputs: list[int | None] = [None] * (len(elements[0]) - inputs)
    for line, signal in zip(group.leaders[first - 1 :], listing.outputs[:count].tolist()):
        for number, element in enumerate(elements if signal >> shift else ()):
            outputs[element[line] - inputs] = moved(signal, number)
    return pruned(Circuit(inputs, tuple((min(gate), max(gate)) for gate in gates), tuple(outputs)))
