"""Annealing under a depth limit for wide matrices, on the transposed circuit, which is narrow.

A move gives one gate other parents. The depth after transposing back needs no circuit: a signal
that feeds signals of heights h1, h2, ... has load 2^h1 + 2^h2 + ..., and its height is the
logarithm of that load, rounded up. Each input's load must stay within 2^depth.
"""

from __future__ import annotations

import math
import random

import numpy as np

from boundcheck.circuit import Circuit, signal_values
from boundcheck.circuit.builder import pruned
from boundcheck.circuit.transposition import transposed
from boundcheck.compiled import Array, compiled, inlined
from boundcheck.search.random import below, chance, new_generator

_MOST_LOAD = 1 << 40
_SPARE_GATES = 64
# At this temperature a move that adds a gate is taken once in 20,000, so the run has frozen.
_FINAL_TEMPERATURE = 0.1
# The price of overload moves slowly against the moves, and within bounds: below the least it no
# longer steers, and above the most one unit of load outweighs two gates.
_PRICE_STEP, _LEAST_PRICE, _MOST_PRICE = 4e-5, 0.01, 2.0


def anneal(
    circuit: Circuit, depth: int, work: int, start_temperature: float, fit: float, seed: int
) -> Circuit | None:
    """The smallest circuit met for the same matrix within `depth`. The start may be deeper."""
    narrow = pruned(transposed(circuit))
    if not narrow.gates:
        return None
    generator = random.Random(seed)
    hashes = signal_values(narrow, [generator.getrandbits(63) for _ in range(narrow.inputs)])
    parents = [(0, 0)] * narrow.inputs + list(narrow.gates)
    nodes = np.zeros((len(hashes) + _SPARE_GATES, 3), np.int64)
    nodes[: len(hashes)] = [(*pair, value) for pair, value in zip(parents, hashes)]
    outputs = np.array([signal for signal in narrow.outputs if signal is not None], np.int64)
    room = 1 << min(depth, 39)
    capacity = len(nodes)
    buckets = np.zeros(1 << (256 * capacity).bit_length(), np.int32)
    place, order, stack, load = (np.arange(capacity) for _ in range(4))
    best, best_outputs = nodes.copy(), outputs.copy()
    arrays = nodes, nodes.copy(), outputs, buckets, place, order, stack, load, best, best_outputs
    count = _anneal(*arrays, narrow.inputs, room, work, start_temperature, fit, new_generator(seed))
    if count > capacity:
        return None
    gates = tuple((a, b) for a, b, _ in best[narrow.inputs : count].tolist())
    signals = iter(best_outputs.tolist())
    rewired = tuple(None if signal is None else next(signals) for signal in narrow.outputs)
    return transposed(Circuit(narrow.inputs, gates, rewired))


@inlined
def _order(
    nodes: Array, inputs: int, outputs: Array, place: Array, order: Array, stack: Array
) -> int:
    """List the needed nodes, parents first. Return how many, or 0 if they form a cycle."""
    unseen, open_ = -1, -2
    for node in range(inputs, len(place)):
        place[node] = unseen
    count = inputs
    for output in outputs:
        if place[output] != unseen:
            continue
        stack[0], height, place[output] = output, 1, open_
        while height:
            node = stack[height - 1]
            parent = nodes[node, 0] if place[nodes[node, 0]] < 0 else nodes[node, 1]
            if place[parent] == open_:
                return 0
            if place[parent] == unseen:
                stack[height], place[parent] = parent, open_
                height += 1
            else:
                order[count], place[node] = node, count
                count, height = count + 1, height - 1
    return count


@inlined
def _overload(
    nodes: Array, inputs: int, outputs: Array, order: Array, count: int, load: Array, room: int
) -> int:
    """By how much the inputs' loads exceed `room`, in all."""
    for node in range(len(load)):
        load[node] = 0
    for output in outputs:
        load[output] += 1
    for index in range(count - 1, inputs - 1, -1):
        node, rounded = order[index], 1
        while rounded < min(load[node], _MOST_LOAD):
            rounded *= 2
        load[nodes[node, 0]] += rounded
        load[nodes[node, 1]] += rounded
    excess = 0
    for node in range(inputs):
        excess += max(load[node] - room, 0)
    return excess


@inlined
def _lookup(value: int, nodes: Array, count: int, buckets: Array) -> int:
    """A node with this value, or -1. A collision may hide one, which only loses a move."""
    node = buckets[value & len(buckets) - 1]
    return int(node) if node < count and nodes[node, 2] == value else -1


@inlined
def _pair_for(
    value: int, nodes: Array, count: int, buckets: Array, generator: Array
) -> tuple[int, int]:
    a, b = below(generator, count), -1
    for _ in range(count):
        a = a + 1 if a + 1 < count else 0
        b = _lookup(value ^ nodes[a, 2], nodes, count, buckets)
        if b >= 0:
            break
    return a, b


@inlined
def _propose(
    gate: int, nodes: Array, inputs: int, count: int, buckets: Array, generator: Array
) -> tuple[int, int]:
    """New parents for the gate. The second is -1 for none, or `count` for a new helper."""
    kind = below(generator, 4)
    if kind < 2:
        return _pair_for(nodes[gate, 2], nodes, count, buckets, generator)
    side, inner_side = below(generator, 2), below(generator, 2)
    inner = nodes[gate, side]
    regroup = kind == 2 and inner >= inputs
    a = nodes[inner, inner_side] if regroup else below(generator, count)
    value = nodes[gate, 2] ^ nodes[a, 2]
    b = _lookup(value, nodes, count, buckets)
    if b < 0 and value != 0 and count < len(nodes):
        if regroup:
            left, right = nodes[inner, 1 - inner_side], nodes[gate, 1 - side]
        else:
            left, right = _pair_for(value, nodes, count, buckets, generator)
        if right >= 0:
            nodes[count, 0], nodes[count, 1], nodes[count, 2], b = left, right, value, count
    return a, b


@compiled
def _anneal(
    nodes: Array,
    spare: Array,
    outputs: Array,
    buckets: Array,
    place: Array,
    order: Array,
    stack: Array,
    load: Array,
    best: Array,
    best_outputs: Array,
    inputs: int,
    room: int,
    work: int,
    start_temperature: float,
    fit: float,
    generator: Array,
) -> int:
    """Rows of `nodes` are (parent, parent, hash), parents first. Return how many are in `best`."""
    capacity, size, best_count = len(nodes), len(buckets), len(nodes) + 1
    # Anything beats this start, so the first pass takes the circuit as given.
    count, overload, penalty, spent = 2 * capacity, 1 << 60, min(4 / room, 0.3), 0
    gate, old_a, old_b = 0, 0, 0
    while spent < work:
        needed = _order(nodes, inputs, outputs, place, order, stack)
        excess = _overload(nodes, inputs, outputs, order, needed, load, room) if needed else 0
        rise = needed - count + penalty * (excess - overload)
        temperature = start_temperature + (_FINAL_TEMPERATURE - start_temperature) * spent / work
        if needed and (rise <= 0 or chance(generator, math.exp(-rise / temperature))):
            count, overload = needed, excess
            for index in range(count):
                node = order[index]
                spare[index, 0], spare[index, 1] = place[nodes[node, 0]], place[nodes[node, 1]]
                spare[index, 2] = nodes[node, 2]
                buckets[nodes[node, 2] & size - 1] = index
            nodes, spare = spare, nodes
            for index in range(len(outputs)):
                outputs[index] = place[outputs[index]]
            if excess == 0 and count < best_count:
                best_count = count
                for index in range(count):
                    best[index, 0], best[index, 1] = nodes[index, 0], nodes[index, 1]
                for index in range(len(outputs)):
                    best_outputs[index] = outputs[index]
        else:
            nodes[gate, 0], nodes[gate, 1] = old_a, old_b
        # The price of overload settles where the circuit fits for the share `fit` of the time.
        penalty *= 1 + _PRICE_STEP * (fit - (overload == 0))
        penalty = min(max(penalty, _LEAST_PRICE / room), _MOST_PRICE)
        spent += 3 * count
        while spent < work and count > inputs:
            gate = inputs + below(generator, count - inputs)
            old_a, old_b = nodes[gate, 0], nodes[gate, 1]
            a, b = _propose(gate, nodes, inputs, count, buckets, generator)
            spent += 10 + count // 4
            if b >= 0 and a != gate and b != gate and a != old_a and a != old_b:
                nodes[gate, 0], nodes[gate, 1] = a, b
                break
    return best_count
