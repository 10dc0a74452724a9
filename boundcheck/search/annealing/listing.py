"""Copying a graph to a plain list of gates, and back as it was or transposed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from boundcheck.compiled import Array, called, inlined, wide
from boundcheck.search.annealing.graph import (
    FIRST_GATE,
    FREE,
    HEAD,
    LABEL,
    LAST_LABEL,
    OUTPUT_COUNT,
    OVERLOADED,
    ROOM,
    SIZE,
    SPARE,
    SPILLED,
    TOP,
    USES,
    WORK,
    Graph,
    cell,
    find,
    hash_of,
    image,
    is_full,
    label_after,
    new_gate,
    release,
    set_hash,
    take_shallowest,
    undoing,
)
from boundcheck.search.annealing.labels import GROUND
from boundcheck.search.annealing.loads import add_load
from boundcheck.search.random import draw

FIRST, END, OUTPUTS = range(3)
OWN, TRANSPOSED = range(2)
# Labels this far apart seldom have to move.
_LABEL_SPACING = 16
_UNLISTED = 1 << 31
_WORK_PER_NODE = 6


class Listing(NamedTuple):
    """Nodes from shape[FIRST] up to shape[END] are gates, each after its operands."""

    shape: Array
    operands: Array
    outputs: Array


def new_listing(capacity: int) -> Listing:
    return Listing(*(np.zeros(shape, np.int64) for shape in (3, (capacity, 2), capacity)))


@inlined
def _renamed(graph: Graph, signal: int) -> int:
    number = cell(graph, signal >> graph.shift, SPARE)
    return number << graph.shift | signal & (1 << graph.shift) - 1


@called
def write(graph: Graph, listing: Listing) -> None:
    outputs = graph.outputs[: graph.counts[OUTPUT_COUNT]]
    first, stack, shift = graph.counts[FIRST_GATE], graph.stack, graph.shift
    graph.counts[WORK] += _WORK_PER_NODE * graph.counts[TOP] // 2
    for node in range(graph.counts[TOP]):
        if cell(graph, node, USES):
            graph.cells[8 * node + SPARE] = node if node < first else _UNLISTED
    end = first
    for number in range(len(outputs)):
        stack[0] = outputs[number] >> shift
        height = 1 if cell(graph, stack[0], SPARE) == _UNLISTED else 0
        while height:
            node = stack[height - 1]
            a, b = cell(graph, node, 0), cell(graph, node, 1)
            operand = (a if cell(graph, a >> shift, SPARE) == _UNLISTED else b) >> shift
            if cell(graph, operand, SPARE) == _UNLISTED:
                stack[height], height = operand, height + 1
            else:
                listing.operands[end, 0] = _renamed(graph, a)
                listing.operands[end, 1] = _renamed(graph, b)
                graph.cells[8 * node + SPARE], end, height = end, end + 1, height - 1
        listing.outputs[number] = _renamed(graph, outputs[number])
    listing.shape[FIRST], listing.shape[END], listing.shape[OUTPUTS] = first, end, len(outputs)


@called
def _add(graph: Graph, a: int, b: int) -> int:
    """The signal a + b. One that exists is taken, unless that could break the depth limit."""
    value = hash_of(graph, a) ^ hash_of(graph, b)
    if not (hash_of(graph, a) and hash_of(graph, b) and value):
        return 0 if not value else a if hash_of(graph, a) else b
    known = 0 if graph.counts[ROOM] else find(graph, value)
    deeper = cell(graph, known >> graph.shift, LABEL) > label_after(graph, a, b)
    if known and not (deeper and graph.counts[LAST_LABEL]):
        return known
    graph.counts[SPILLED] |= is_full(graph)
    return 0 if is_full(graph) else new_gate(graph, a, b)


@inlined
def _clear(graph: Graph, first: int) -> None:
    counts = graph.counts
    for signal in range(counts[TOP] << graph.shift):
        graph.hashes[signal] = graph.loads[signal >> graph.shift] = 0
        graph.early[signal >> graph.shift] = 0
    counts[FIRST_GATE] = counts[TOP] = first
    counts[FREE] = counts[SIZE] = counts[OVERLOADED] = 0
    for node in range(first):
        graph.cells[8 * node + HEAD], graph.cells[8 * node + USES] = 0, 1
        graph.cells[8 * node + LABEL] = GROUND
        if node and counts[LAST_LABEL]:
            graph.cells[8 * node + LABEL] += graph.arrivals[node - 1]
        elif node and counts[ROOM]:
            graph.early[node] = graph.earliness[node - 1]
        for element in range(len(graph.inverses) if node else 0):
            value = draw(graph.generator) << 31 | draw(graph.generator)
            set_hash(graph, node << graph.shift | element, value)


@inlined
def _copy(graph: Graph, listing: Listing, signals: Array, outputs: Array) -> None:
    shift = graph.shift
    for node in range(listing.shape[END]):
        a, b = listing.operands[node, 0], listing.operands[node, 1]
        if node < listing.shape[FIRST]:
            signals[node] = node << shift
        else:
            a, b = image(graph, a, signals[a >> shift]), image(graph, b, signals[b >> shift])
            signals[node] = _add(graph, a, b)
    for number in range(listing.shape[OUTPUTS]):
        signal = listing.outputs[number]
        outputs[number] = image(graph, signal, signals[signal >> shift])


@inlined
def _transpose(graph: Graph, listing: Listing, scratch: Array, outputs: Array) -> None:
    """Each node becomes the sum of what it fed, the two shallowest terms first."""
    shift, first, end = graph.shift, listing.shape[FIRST], listing.shape[END]
    heads, chain, terms, used = scratch[0], scratch[1], scratch[2], 1
    stack, labels = graph.stack, graph.cells[LABEL:]
    for node in range(end):
        heads[node] = 0
    # The outputs come first, as nodes past the end that feed one signal each.
    for node in range(end + listing.shape[OUTPUTS] - 1, 0, -1):
        total = node - end + 1 << shift
        if node < end:
            length, entry = 0, heads[node]
            while entry:
                stack[length], length, entry = terms[entry], length + 1, chain[entry]
            graph.counts[WORK] += length * length >> 3
            for rest in range(length, 1, -1):
                a = take_shallowest(stack, rest, labels, shift, wide(8))
                b = take_shallowest(stack, rest - 1, labels, shift, wide(8))
                stack[rest - 2] = _add(graph, a, b)
            total = stack[0] if length else 0
        if node < first:
            outputs[node - 1] = total
        for side in range(0 if node < first or not total >> shift else 2 if node < end else 1):
            fed = listing.operands[node, side] if node < end else listing.outputs[node - end]
            terms[used], chain[used] = image(graph, undoing(graph, fed), total), heads[fed >> shift]
            heads[fed >> shift], used = used, used + 1


@called
def read(graph: Graph, listing: Listing, turn: int, side: int, limit: int, scratch: Array) -> None:
    """Make the graph the listed circuit, or with `turn` its transpose, and call that `side`."""
    graph.counts[LAST_LABEL] = GROUND + limit if limit and side == OWN else 0
    graph.counts[ROOM] = 1 << limit if limit and side == TRANSPOSED else 0
    inputs, count = listing.shape[FIRST] - 1, listing.shape[OUTPUTS]
    inputs, count = (count, inputs) if turn else (inputs, count)
    graph.counts[WORK] += (_WORK_PER_NODE + len(graph.inverses)) * listing.shape[END]
    graph.counts[OUTPUT_COUNT], outputs = count, graph.outputs
    _clear(graph, inputs + 1)
    if turn:
        _transpose(graph, listing, scratch, outputs)
    else:
        _copy(graph, listing, scratch[0], outputs)
    for number in range(count):
        node = outputs[number] >> graph.shift
        graph.cells[8 * node + USES] += 1
        if graph.counts[LAST_LABEL]:
            graph.early[node] = max(graph.early[node], graph.earliness[number])
    for node in range(graph.counts[TOP]):
        graph.stack[node] = node
        if not graph.counts[LAST_LABEL]:
            level = cell(graph, node, LABEL) - GROUND
            graph.cells[8 * node + LABEL] = GROUND + level * _LABEL_SPACING if level else 0
    release(graph, graph.counts[TOP])
    for number in range(count if graph.counts[ROOM] else 0):
        add_load(graph, outputs[number], 1 << graph.arrivals[number])
