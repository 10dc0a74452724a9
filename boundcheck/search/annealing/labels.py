"""Keeping a graph free of cycles, and within a depth limit if it has one.

Every gate's label exceeds its operands'. Labels are moved only when a rewiring needs it, so most
rewirings are allowed at a glance. Under a limit the inputs have labels from GROUND on, and no gate
goes past LAST_LABEL. Without one the inputs have the label 0, which the gates never get near.
"""

from __future__ import annotations

from boundcheck.compiled import inlined, unsigned
from boundcheck.search.annealing.graph import (
    FIRST_GATE,
    HEAD,
    LABEL,
    LAST_LABEL,
    NEXT,
    WORK,
    Graph,
    cell,
)

GROUND = 1 << 30
_DONE, _TOO_DEEP, _CYCLE = range(3)


@inlined
def _lower(graph: Graph, node: int, label: int, gate: int) -> int:
    """Bring the node's label down to `label`, unless it depends on `gate`."""
    stack, height = graph.stack, 0 if cell(graph, node, LABEL) > label else -1
    stack[0] = node
    while height >= 0:
        node = stack[unsigned(height)]
        graph.counts[WORK] += 1
        if node == gate:
            return _CYCLE
        if node < graph.counts[FIRST_GATE]:
            return _TOO_DEEP
        a, b = cell(graph, node, 0) >> graph.shift, cell(graph, node, 1) >> graph.shift
        later = a if cell(graph, a, LABEL) >= cell(graph, b, LABEL) else b
        if cell(graph, later, LABEL) < label - height:
            graph.cells[unsigned(8 * node + LABEL)] = label - height
            height -= 1
        else:
            height += 1
            stack[unsigned(height)] = later
    return _DONE


@inlined
def _lift(graph: Graph, gate: int) -> bool:
    """Raise the gate's label by one, if the gates that depend on it can make way."""
    stack, label, height = graph.stack, cell(graph, gate, LABEL) + 1, 0
    stack[0] = gate
    while height >= 0:
        node = stack[unsigned(height)]
        graph.counts[WORK] += 1
        if label + height > graph.counts[LAST_LABEL] - graph.early[unsigned(node)]:
            return False
        edge = cell(graph, node, HEAD)
        while edge and cell(graph, edge >> 3, LABEL) > label + height:
            edge = cell(graph, 0, edge + NEXT)
        if edge:
            height += 1
            stack[unsigned(height)] = edge >> 3
        else:
            graph.cells[unsigned(8 * node + LABEL)] = label + height
            height -= 1
    return True


@inlined
def make_way(graph: Graph, gate: int, a: int, b: int, c: int) -> bool:
    """Move labels so that the gate can be a + (b + c), or a + b if c is 0. False if it cannot."""
    while True:
        outcome = _DONE
        for place in range(3 if c else 2):
            if outcome == _DONE:
                signal = a if place == 0 else b if place == 1 else c
                label = cell(graph, gate, LABEL) - (2 if place and c else 1)
                outcome = _lower(graph, signal >> graph.shift, label, gate)
        if outcome != _TOO_DEEP or not _lift(graph, gate):
            return outcome == _DONE
