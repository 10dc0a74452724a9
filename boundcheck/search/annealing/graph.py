"""A circuit that kernels rewire in place, folded by a group of symmetries, by default none.

A *node* is an input or a gate, together with its images under the group. A *signal* is one of those
images, numbered `node << shift | element`. Node 0 is the constant zero, and the inputs follow it.
A signal's vector is stood in for by a random linear hash, so the matrix's width does not matter.

Each node has a row of 8 cells. An *edge* is the cell that holds one operand of a gate, and the
edges that read one node form a linked list.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from boundcheck.compiled import Array, inlined, unsigned, wide

# The cells after a node's two operands. NEXT is relative to an edge, so it takes two. USES counts
# edges and outputs, and is 0 only in a free node. labels.py explains LABEL.
NEXT, HEAD, USES, LABEL, SPARE = 2, 4, 5, 6, 7
# Nodes from FIRST_GATE up to TOP are gates or free, and the free ones are chained from FREE.
# SPILLED says that a copy did not fit.
FIRST_GATE, TOP, FREE, SIZE, OUTPUT_COUNT, WORK, LAST_LABEL, ROOM, OVERLOADED, SPILLED = range(10)
# A hash shares its bucket with about one in this many, and is then hidden until the next `index`.
_BUCKETS_PER_SIGNAL = 24


class Graph(NamedTuple):
    """Under a depth limit, the circuit's own inputs come at their `arrivals`, and its outputs are
    due their `earliness` before the limit. `early` has that by node."""

    cells: Array
    outputs: Array
    hashes: Array
    buckets: Array
    products: Array
    inverses: Array
    shift: int
    counts: Array
    loads: Array
    arrivals: Array
    earliness: Array
    early: Array
    prices: Array
    stack: Array
    generator: Array


def new_graph(capacity: int, signals: int, products: Array, generator: Array) -> Graph:
    """Room for `capacity` nodes, of which about `signals` images will be in use at a time."""
    order = len(products)
    shift = (order - 1).bit_length()
    return Graph(
        np.zeros(8 * capacity, np.uint32),
        np.zeros(capacity, np.int64),
        np.zeros(capacity << shift, np.int64),
        np.zeros(1 << (_BUCKETS_PER_SIGNAL * signals).bit_length(), np.uint32),
        np.pad(products, (0, (1 << shift) - order)).astype(np.uint32).ravel(),
        products.argmin(axis=1).astype(np.uint32),
        shift,
        np.zeros(SPILLED + 1, np.int64),
        np.zeros(capacity, np.int64),
        np.zeros(capacity, np.int64),
        np.zeros(capacity, np.int64),
        np.zeros(capacity, np.int64),
        np.ones(capacity),
        np.zeros(4 * capacity << shift, np.int64),
        generator,
    )


@inlined
def cell(graph: Graph, node: int, column: int) -> int:
    return wide(graph.cells[unsigned(8 * node + column)])


@inlined
def hash_of(graph: Graph, signal: int) -> int:
    return wide(graph.hashes[unsigned(signal)])


@inlined
def image(graph: Graph, mover: int, signal: int) -> int:
    """The signal, moved by the group element that the signal `mover` has."""
    mask = (1 << graph.shift) - 1
    product = graph.products[unsigned((mover & mask) << graph.shift | signal & mask)]
    return wide(signal & ~mask | product)


@inlined
def undoing(graph: Graph, signal: int) -> int:
    """The group element that moves the signal to its node's first."""
    return wide(graph.inverses[unsigned(signal & (1 << graph.shift) - 1)])


@inlined
def find(graph: Graph, value: int) -> int:
    """A signal with this hash, which must not be 0, or else 0."""
    signal = wide(graph.buckets[unsigned(value & len(graph.buckets) - 1)])
    return signal if hash_of(graph, signal) == value else 0


@inlined
def set_hash(graph: Graph, signal: int, value: int) -> None:
    graph.hashes[unsigned(signal)] = value
    graph.buckets[unsigned(value & len(graph.buckets) - 1)] = signal


@inlined
def index(graph: Graph) -> None:
    """Win back the buckets that signals took and then died in."""
    graph.counts[WORK] += graph.counts[TOP] << graph.shift >> 2
    for signal in range(graph.counts[TOP] << graph.shift):
        set_hash(graph, signal, hash_of(graph, signal))


@inlined
def _link(graph: Graph, edge: int, signal: int) -> None:
    cells, row = graph.cells, unsigned(signal >> graph.shift << 3)
    cells[unsigned(edge)], cells[unsigned(edge + NEXT)] = signal, cells[row + HEAD]
    cells[row + HEAD] = edge
    cells[row + USES] += 1


@inlined
def _unlink(graph: Graph, edge: int) -> None:
    cells = graph.cells
    row = unsigned(cells[unsigned(edge)] >> graph.shift << 3)
    before = row + HEAD
    while cells[unsigned(before)] != edge:
        before = cells[unsigned(before)] + NEXT
    cells[unsigned(before)] = cells[unsigned(edge + NEXT)]
    cells[row + USES] -= 1


@inlined
def is_full(graph: Graph) -> bool:
    return bool(graph.counts[TOP] == len(graph.loads) and not graph.counts[FREE])


@inlined
def label_after(graph: Graph, a: int, b: int) -> int:
    return max(cell(graph, a >> graph.shift, LABEL), cell(graph, b >> graph.shift, LABEL)) + 1


@inlined
def new_gate(graph: Graph, a: int, b: int) -> int:
    """The signal a + b, which the caller must use or release."""
    cells, counts = graph.cells, graph.counts
    node = counts[FREE]
    if node:
        counts[FREE] = cell(graph, node, SPARE)
    else:
        node = counts[TOP]
        counts[TOP] += 1
    counts[SIZE] += 1
    row, signal = unsigned(8 * node), wide(node << graph.shift)
    cells[row + HEAD], cells[row + USES], cells[row + LABEL] = 0, 0, label_after(graph, a, b)
    _link(graph, 8 * node, a)
    _link(graph, 8 * node + 1, b)
    for element in range(len(graph.inverses)):
        value = hash_of(graph, image(graph, element, a)) ^ hash_of(graph, image(graph, element, b))
        set_hash(graph, signal + element, value)
    return signal


@inlined
def release(graph: Graph, waiting: int) -> None:
    """Free those of the first `waiting` nodes on the stack that are unused, and so on upwards."""
    counts, stack, shift = graph.counts, graph.stack, graph.shift
    while waiting:
        waiting -= 1
        node = stack[unsigned(waiting)]
        if cell(graph, node, USES) or not hash_of(graph, node << shift):
            continue
        for side in range(2):
            _unlink(graph, 8 * node + side)
            stack[unsigned(waiting)] = cell(graph, node, side) >> shift
            waiting += 1
        for element in range(len(graph.inverses)):
            graph.hashes[unsigned(node << shift | element)] = 0
        graph.cells[unsigned(8 * node + SPARE)], counts[FREE] = counts[FREE], node
        counts[SIZE] -= 1


@inlined
def rewire(graph: Graph, gate: int, a: int, b: int) -> None:
    for side in range(2):
        graph.stack[side] = cell(graph, gate, side) >> graph.shift
        _unlink(graph, 8 * gate + side)
        _link(graph, 8 * gate + side, b if side else a)
    release(graph, wide(2))


@inlined
def take_shallowest(terms: Array, length: int, levels: Array, shift: int, stride: int) -> int:
    """Remove a term of the least level from the first `length`, and return it."""
    chosen = 0
    for place in range(length):
        if levels[(terms[place] >> shift) * stride] < levels[(terms[chosen] >> shift) * stride]:
            chosen = place
    term, terms[chosen] = terms[chosen], terms[length - 1]
    return wide(term)
