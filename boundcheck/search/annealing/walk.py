"""A random walk over the circuits for one matrix, in steps that take constant time.

Three signals that add up to zero form a triangle. A step takes a gate p + o and another triangle
p = x + y, and makes the gate y + (o + x). That saves a gate if o + x exists and p falls out of use,
and costs one if neither is so. Now and then a step scans all signals for a triangle that no gate
uses, which finds what cancels over a distance.
"""

from __future__ import annotations

import math

from boundcheck import tunables
from boundcheck.compiled import called, inlined, unsigned, wide
from boundcheck.search.annealing.graph import (
    FIRST_GATE,
    HEAD,
    NEXT,
    OVERLOADED,
    ROOM,
    SIZE,
    TOP,
    USES,
    WORK,
    Graph,
    cell,
    find,
    hash_of,
    image,
    is_full,
    new_gate,
    rewire,
    undoing,
)
from boundcheck.search.annealing.labels import make_way
from boundcheck.search.annealing.loads import PENALTY_PER_GATE, add_load, rounded
from boundcheck.search.random import DRAWS, below, draw

_STEP_WORK, _MOVE_WORK = 3, 6


@inlined
def _triangle(graph: Graph, edge: int, choice: int) -> tuple[int, int]:
    """Two signals that add up to the edge's: its operands, or a user and that user's other one."""
    signal = cell(graph, 0, edge)
    node = signal >> graph.shift
    other, skipped = cell(graph, node, HEAD), choice * cell(graph, node, USES) >> 16
    graph.counts[WORK] += skipped >> 1
    while skipped and other:
        other, skipped = cell(graph, 0, other + NEXT), skipped - 1
    if other and other != edge:
        mover = image(graph, signal, undoing(graph, cell(graph, 0, other)))
        user = other >> 3 << graph.shift
        return image(graph, mover, user), image(graph, mover, cell(graph, 0, other ^ 1))
    if node < graph.counts[FIRST_GATE]:
        return 0, 0
    return image(graph, signal, cell(graph, node, 0)), image(graph, signal, cell(graph, node, 1))


@inlined
def _scan(graph: Graph, signal: int) -> int:
    """One of two signals that add up to this one, at random, or 0."""
    value, found, count = hash_of(graph, signal), 0, graph.counts[TOP] << graph.shift
    graph.counts[WORK] += count >> 3
    for a in range(count):
        rest = value ^ hash_of(graph, a)
        b = graph.buckets[unsigned(rest & len(graph.buckets) - 1)]
        graph.stack[unsigned(found)] = a
        found += (graph.hashes[b] == rest) & (rest != 0) & (rest != value)
    return wide(graph.stack[below(graph.generator, found)]) if found else 0


@inlined
def _move_load(graph: Graph, a: int, b: int, x: int, y: int, load: int, allowed: float) -> bool:
    """Move a load from a and b to x and y, if that costs no more than `allowed`."""
    cost = add_load(graph, a, -load) + add_load(graph, b, -load)
    cost += add_load(graph, x, load) + add_load(graph, y, load)
    if cost > allowed:
        for signal, change in ((x, -load), (y, -load), (a, load), (b, load)):
            add_load(graph, signal, change)
    return cost <= allowed


@inlined
def _eagerness(graph: Graph, gate: int, operand: int) -> int:
    """A step that costs a gate is weighed more often if it would relieve the operand's load."""
    if not graph.counts[OVERLOADED]:
        return 0
    load = graph.loads[unsigned(operand >> graph.shift)]
    return (
        tunables.RELIEF_BITS
        if 2 * (load - rounded(graph.loads[unsigned(gate)])) <= rounded(load)
        else 0
    )


@inlined
def _try(graph: Graph, edge: int, a: int, b: int, c: int, luck: int, temperature: float) -> bool:
    """Make the edge's gate a + b, or if c is not 0, a + (b + c) where c is its other operand."""
    gate, old, load = edge >> 3, cell(graph, 0, edge), 0
    if not make_way(graph, gate, a, b, c):
        return False
    if graph.counts[ROOM]:
        load = rounded(graph.loads[gate])
        if c and cell(graph, old >> graph.shift, USES) == 1:
            graph.loads[old >> graph.shift] = 0  # regrouping a sum changes no other load
        else:
            gates = -temperature * math.log((luck + 1) / DRAWS) - (c != 0)
            other = 0 if c else cell(graph, 0, edge ^ 1)
            if not _move_load(graph, old, other, a, b, load, gates * PENALTY_PER_GATE):
                return False
    if c:
        b = new_gate(graph, b, c)
        graph.loads[unsigned(b >> graph.shift)] = load
    rewire(graph, gate, a, b)
    graph.counts[WORK] += _MOVE_WORK + len(graph.inverses)
    return True


@called
def walk(graph: Graph, until: int, goal: int, rise_rate: float, scan_rate: float) -> None:
    """Walk until the WORK is `until`, or the SIZE is `goal` or less with no input overloaded.

    `rise_rate` is the chance to take a step that costs a gate.
    """
    counts, generator, shift = graph.counts, graph.generator, graph.shift
    first, temperature = counts[FIRST_GATE], -1 / math.log(rise_rate)
    rises, scans = wide(rise_rate * DRAWS), wide(scan_rate * DRAWS)
    duplications = tunables.DUPLICATIONS if counts[ROOM] else 0
    while counts[WORK] < until and (counts[SIZE] > goal or counts[OVERLOADED]):
        counts[WORK] += _STEP_WORK
        gate = first + below(generator, counts[TOP] - first)
        if not cell(graph, gate, USES):
            continue
        coins, luck = draw(generator), draw(generator)
        edge = 8 * gate + (coins >> 30)
        p, o = cell(graph, 0, edge), cell(graph, 0, edge ^ 1)
        shared, reverses = cell(graph, p >> shift, USES) > 1, False
        if luck >= DRAWS - scans:
            z = gate << shift if coins >> 29 & 1 else p
            x = _scan(graph, z)
            y, luck = find(graph, hash_of(graph, z) ^ hash_of(graph, x)), draw(generator)
            z, x = (x, z) if coins >> 27 & 3 == 0 else (z, x)
            edge = z >> shift << 3
            a, b, c = image(graph, undoing(graph, z), x), image(graph, undoing(graph, z), y), 0
            unchanged = a == cell(graph, 0, edge) or b == cell(graph, 0, edge)
            if not x or not z or edge < 8 * first or unchanged:
                continue
        else:
            x, a = _triangle(graph, edge, coins >> 12 & 0xFFFF)
            x, a = (a, x) if coins >> 29 & 1 else (x, a)
            value, chance = hash_of(graph, o) ^ hash_of(graph, x), coins >> 4 & 255
            if not x or not value:
                continue
            b, c = find(graph, value), 0
            if not b or chance < duplications:
                if (shared and luck >= rises << _eagerness(graph, gate, p)) or is_full(graph):
                    continue
                b, c = x, o
            reverses = shared and chance >= 256 - tunables.REVERSALS and p >> shift >= first
        while _try(graph, edge, a, b, c, luck, temperature) and reverses and hash_of(graph, o):
            back = undoing(graph, p)
            a, b, c = image(graph, back, gate << shift), image(graph, back, o), 0
            edge, luck, reverses = p >> shift << 3, draw(generator), False
            if not hash_of(graph, p):
                break
