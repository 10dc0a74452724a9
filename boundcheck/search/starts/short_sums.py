"""Extending a circuit by the target that is the shortest sum of its signals, again and again.

Among s signals, some k add up to a given vector of n bits once s^k / k! nears 2^n. So with many
targets and up to about 40 inputs, each further target takes one to three gates, whatever its
weight. The sums are found by meeting in the middle, in a table of the sums of all pairs.

The distances are those of J. Boyar and R. Peralta, SEA 2010.
"""

from __future__ import annotations

import random
from collections.abc import Sequence

import numpy as np

from boundcheck import tunables
from boundcheck.circuit import Circuit, signal_levels, signal_values
from boundcheck.compiled import Array, compiled, inlined, wide
from boundcheck.matrix import bits
from boundcheck.search.annealing.graph import take_shallowest

# A pair of signals is stored in 32 bits.
_MOST_SIGNALS = 1 << 16
_MOST_TERMS = 7
# A plan is the terms of a sum, then their number, then the level of the deepest.
_TERMS, _LEVEL = _MOST_TERMS, _MOST_TERMS + 1
_NO_PLAN = _MOST_TERMS + 1


def extended(circuit: Circuit, targets: Sequence[int], seed: int) -> Circuit | None:
    """A circuit whose outputs are the targets, or None if one of them is no short sum."""
    generator = random.Random(seed)
    hashes = [generator.getrandbits(63) for _ in range(circuit.inputs)]
    wanted = np.zeros(len(targets), np.int64)
    for number, target in enumerate(targets):
        wanted[number] = np.bitwise_xor.reduce([hashes[position] for position in bits(target)])
    count = circuit.inputs + circuit.size
    capacity = min(count + _MOST_TERMS * len(targets), _MOST_SIGNALS)
    if count >= capacity:
        return None
    values, levels, left, right = np.zeros((4, capacity), np.int64)
    values[:count], levels[:count] = signal_values(circuit, hashes), signal_levels(circuit)
    singles = np.zeros(1 << (32 * capacity).bit_length(), np.uint32)
    pairs = np.zeros(1 << min((capacity**2 // 2).bit_length(), tunables.MOST_PAIR_BITS), np.uint32)
    plans = np.full((len(targets), _MOST_TERMS + 2), _NO_PLAN, np.int64)
    outputs, waiting = np.zeros(len(targets), np.int64), np.arange(len(targets))
    np.random.default_rng(seed).shuffle(waiting)  # ties go to the first
    cursors = np.tile(np.arange(_MOST_TERMS), (_MOST_TERMS + 1, 1))
    end = _extend(
        values, levels, left, right, count, wanted, singles, pairs, plans, waiting, cursors, outputs
    )
    if not end:
        return None
    gates = tuple(zip(left[count:end].tolist(), right[count:end].tolist()))
    return Circuit(circuit.inputs, circuit.gates + gates, tuple(outputs.tolist()))


@inlined
def _pair(value: int, values: Array, pairs: Array) -> int:
    """Two signals that add up to the value, packed, or 0."""
    pair = pairs[np.uint32(value & len(pairs) - 1)]
    return wide(pair) if values[pair >> 16] ^ values[pair & 0xFFFF] == value else 0


@inlined
def _offer(plan: Array, terms: Array, length: int, levels: Array) -> None:
    level = 0
    for index in range(length):
        level = max(level, levels[terms[index]])
    if length < plan[_TERMS] or (length == plan[_TERMS] and level < plan[_LEVEL]):
        plan[_TERMS], plan[_LEVEL] = length, level
        for index in range(length):
            plan[index] = terms[index]


@inlined
def _long_sum(
    values: Array, count: int, wanted: Array, waiting: Array, pairs: Array, cursors: Array
) -> tuple[int, int]:
    """Find a sum of four terms or more. Return its target's place in `waiting`, and its length.

    cursors[k] goes through the sets of k - 2 signals once, oldest first, which keeps sums shallow.
    The last two terms are a pair from the table.
    """
    for length in range(4, _MOST_TERMS + 1):
        terms, free = cursors[length], length - 2
        for _ in range(tunables.MOST_PROBES // (len(waiting) + free)):
            if terms[free - 1] >= count:
                break
            total = 0
            for index in range(free):
                total ^= values[terms[index]]
            for place in range(len(waiting)):
                pair = _pair(total ^ wanted[waiting[place]], values, pairs)
                if pair:
                    terms[free], terms[free + 1] = pair >> 16, pair & 0xFFFF
                    return place, length
            index = 0
            while index < free - 1 and terms[index] + 1 == terms[index + 1]:
                terms[index], index = index, index + 1
            terms[index] += 1
    return 0, 0


@compiled
def _extend(
    values: Array,
    levels: Array,
    left: Array,
    right: Array,
    count: int,
    wanted: Array,
    singles: Array,
    pairs: Array,
    plans: Array,
    waiting: Array,
    cursors: Array,
    outputs: Array,
) -> int:
    """Add gates until every target is a signal. Return the number of signals, or 0 on failure."""
    entered, terms = 0, cursors[0]
    for remaining in range(len(wanted), 0, -1):
        for signal in range(entered, count):
            singles[values[signal] & len(singles) - 1] = signal
            for other in range(signal if signal < tunables.MOST_PAIRED else 0):
                pairs[(values[signal] ^ values[other]) & len(pairs) - 1] = signal << 16 | other
        chosen, least = 0, _NO_PLAN << 32
        for place in range(remaining):
            plan = plans[waiting[place]]
            for signal in range(entered, count):
                rest, terms[0] = wanted[waiting[place]] ^ values[signal], signal
                terms[1] = singles[rest & len(singles) - 1]
                if rest == 0 or values[terms[1]] == rest:
                    _offer(plan, terms, 2 if rest else 1, levels)
                elif plan[_TERMS] >= 3:
                    pair = _pair(rest, values, pairs)
                    if pair:
                        terms[1], terms[2] = pair >> 16, pair & 0xFFFF
                        _offer(plan, terms, 3, levels)
            cost = plan[_TERMS] << 32 | plan[_LEVEL]
            if cost < least:
                chosen, least = place, cost
        entered = count
        if least >> 32 == _NO_PLAN:
            chosen, length = _long_sum(values, count, wanted, waiting[:remaining], pairs, cursors)
            if not length:
                return 0
            _offer(plans[waiting[chosen]], cursors[length], length, levels)
        plan = plans[waiting[chosen]]
        if count + plan[_TERMS] > len(values):
            return 0
        for length in range(plan[_TERMS], 1, -1):
            a = take_shallowest(plan, length, levels, 0, 1)
            b = take_shallowest(plan, length - 1, levels, 0, 1)
            left[count], right[count], values[count] = a, b, values[a] ^ values[b]
            levels[count], plan[length - 2], count = levels[b] + 1, count, count + 1
        outputs[waiting[chosen]], waiting[chosen] = plan[0], waiting[remaining - 1]
    return count
