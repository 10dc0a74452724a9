"""The depth that a graph will have once it is transposed, kept up to date as it is rewired.

A node that feeds nodes of heights h1, h2, ... has the *load* 2^h1 + 2^h2 + ..., where an output has
height 0, and its own height is the logarithm of that load, rounded up. The transposed circuit fits
in depth d exactly when no input's load exceeds the ROOM 2^d. An input may be overloaded for a
while, at a price that grows as long as it stays so.
"""

from __future__ import annotations

import math

from boundcheck import tunables
from boundcheck.compiled import called, inlined, unsigned, wide
from boundcheck.search.annealing.graph import FIRST_GATE, OVERLOADED, ROOM, WORK, Graph, cell

MOST_HEIGHT = 44
# Penalties are whole numbers, so that taking a move back restores them exactly.
PENALTY_PER_GATE = 1 << 16


@inlined
def rounded(load: int) -> int:
    """Up to a power of two, or 0 for no load."""
    filled = min(load, 1 << MOST_HEIGHT) - 1
    for step in range(6):
        filled |= filled >> (1 << step)
    return filled + 1


@inlined
def _room(graph: Graph, node: int) -> int:
    return wide(max(graph.counts[ROOM] >> graph.early[unsigned(node)], 1))


@inlined
def _penalty(graph: Graph, node: int, load: int) -> int:
    if load <= _room(graph, node):
        return 0
    excess = tunables.OVERLOAD_THRESHOLD + math.log2(load / _room(graph, node))
    return wide(graph.prices[node] * excess * PENALTY_PER_GATE)


@called
def add_load(graph: Graph, signal: int, change: int) -> int:
    """Change a load, and those above it. Return the cost in penalties and in gates with a load."""
    loads, counts, stack = graph.loads, graph.counts, graph.stack
    node, height, cost = signal >> graph.shift, 0, 0
    while True:
        old = loads[unsigned(node)]
        new = loads[unsigned(node)] = old + change
        counts[WORK] += 2
        if node >= counts[FIRST_GATE]:
            cost += ((old == 0) - (new == 0)) * PENALTY_PER_GATE
            change = rounded(new) - rounded(old)
        else:
            if node:
                counts[OVERLOADED] += (new > _room(graph, node)) - (old > _room(graph, node))
                cost += _penalty(graph, node, new) - _penalty(graph, node, old)
            change = 0
        if change:
            stack[unsigned(height)] = cell(graph, node, 1) >> graph.shift
            stack[unsigned(height + 1)] = change
            node, height = cell(graph, node, 0) >> graph.shift, height + 2
        elif height:
            height -= 2
            node, change = stack[unsigned(height)], stack[unsigned(height + 1)]
        else:
            return cost


@inlined
def adjust_prices(graph: Graph) -> None:
    for node in range(1, graph.counts[FIRST_GATE]):
        if graph.loads[node] > _room(graph, node):
            graph.prices[node] = min(graph.prices[node] * tunables.PRICE_RISE, tunables.MOST_PRICE)
        elif not graph.counts[OVERLOADED]:
            graph.prices[node] = max(graph.prices[node] * tunables.PRICE_FALL, tunables.LEAST_PRICE)
