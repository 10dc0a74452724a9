"""Local search over the set of vectors that a circuit computes, with or without a depth limit.

Three members that add up to zero form a triangle, which can serve as a gate for any of the three.
Two triangles that share a member give a sum of four, and pairing those four another way proposes
a new member. Whatever helpers that makes redundant are dropped. Vectors are stood in for by random
64-bit linear hashes, so the width of the matrix does not matter.
"""

from __future__ import annotations

import random

import numpy as np

from boundcheck.circuit import Circuit, signal_levels, signal_values
from boundcheck.circuit.builder import Builder, pruned
from boundcheck.compiled import Array, called, compiled, inlined
from boundcheck.search.random import below, chance, new_generator

MOST_SIGNALS = 12_000
_UNBUILT = 1 << 20
_SPARE_SLOTS = 64
_MOST_CORNERS = 30_000_000
# In a period every member is a pivot about this often: long enough to spread and then to settle.
_PERIOD_PER_MEMBER = 40
# A new member makes at most its nearest neighbours redundant, so only these are tried.
_MOST_TRIANGLES_TRIED = 10
# The columns of the table that has one row per slot.
_LEVEL, _LEFT, _RIGHT, _DEGREE, _FIXED, _PLACE, _CHAIN, _MARK = range(8)


def walk(circuit: Circuit, depth: int | None, work: int, keep_rate: float, seed: int) -> Circuit:
    """An equivalent circuit, no larger. `keep_rate` is the chance to keep a spare helper."""
    hasher = random.Random(seed)
    hashes = signal_values(circuit, [hasher.getrandbits(63) for _ in range(circuit.inputs)])
    levels = signal_levels(circuit)
    slots: dict[int, int] = {}
    rows: list[list[int]] = []
    for signal in sorted(range(len(hashes)), key=levels.__getitem__):
        if hashes[signal] and hashes[signal] not in slots:
            slots[hashes[signal]] = len(rows)
            rows.append([0, 0, 0, 0, signal < circuit.inputs, 0, 0, 0])
    outputs = [None if s is None else slots.get(hashes[s]) for s in circuit.outputs]
    table = np.array(rows + [[0] * 8] * _SPARE_SLOTS, np.int32)
    table[[slot for slot in outputs if slot is not None], _FIXED] = 1
    values = np.array([*slots, *[0] * _SPARE_SLOTS], np.int64)
    limit = _UNBUILT - 1 if depth is None else min(depth, _UNBUILT - 1)
    capacity = len(values)
    buckets = np.full(1 << (32 * capacity).bit_length(), -1, np.int32)
    corners = np.empty((capacity, min(capacity // 2, _MOST_CORNERS // capacity), 2), np.int32)
    state = np.arange(capacity), values, table, buckets, corners, np.zeros((capacity, 4), np.int32)
    saved, suspects = table.copy(), np.zeros(64, np.int64)
    settings = circuit.inputs, limit, work, float(keep_rate), new_generator(seed)
    if not _walk(*state, saved, suspects, *settings):
        return circuit
    best = saved.tolist()
    builder = Builder(circuit.inputs)
    signals = {slot: slot for slot in range(circuit.inputs)}
    for slot in sorted(range(circuit.inputs, len(best)), key=lambda slot: best[slot][_LEVEL]):
        if best[slot][_LEVEL] < _UNBUILT:
            signals[slot] = builder.gate(signals[best[slot][_LEFT]], signals[best[slot][_RIGHT]])
    return pruned(builder.finish(None if slot is None else signals[slot] for slot in outputs))


@inlined
def _find(value: int, values: Array, table: Array, buckets: Array) -> int:
    slot = buckets[value & len(buckets) - 1]
    while slot >= 0 and values[slot] != value:
        slot = table[slot, _CHAIN]
    return int(slot)


@inlined
def _relax(slot: int, table: Array, corners: Array, limit: int) -> bool:
    """Give the slot its shallowest pair of parents. Return whether that lowered it."""
    lowered = False
    for number in range(table[slot, _DEGREE]):
        a, b = corners[slot, number, 0], corners[slot, number, 1]
        level = max(table[a, _LEVEL], table[b, _LEVEL]) + 1
        if level < table[slot, _LEVEL] and level <= limit:
            table[slot, _LEVEL], table[slot, _LEFT], table[slot, _RIGHT] = level, a, b
            lowered = True
    return lowered


@inlined
def _attach(slot: int, a: int, b: int, table: Array, corners: Array) -> None:
    corners[slot, table[slot, _DEGREE], 0], corners[slot, table[slot, _DEGREE], 1] = a, b
    table[slot, _DEGREE] += 1


@called
def _insert(
    value: int,
    count: int,
    live: Array,
    values: Array,
    table: Array,
    buckets: Array,
    corners: Array,
    queue: Array,
    limit: int,
) -> None:
    """Put `value` in the free slot live[count], and lower every level that it can lower."""
    slot = live[count]
    values[slot], table[slot, _DEGREE] = value, 0
    room = corners.shape[1]
    for index in range(count):
        a = live[index]
        b = _find(value ^ values[a], values, table, buckets)
        if b > a and max(table[a, _DEGREE], table[b, _DEGREE], table[slot, _DEGREE]) < room:
            _attach(slot, a, b, table, corners)
            _attach(a, slot, b, table, corners)
            _attach(b, slot, a, table, corners)
    bucket = value & len(buckets) - 1
    table[slot, _CHAIN], buckets[bucket] = buckets[bucket], slot
    _relax(slot, table, corners, limit)
    queue[0, 0], waiting = slot, 1
    while waiting:
        waiting -= 1
        source = queue[waiting, 0]
        table[source, _MARK] = 0
        for number in range(table[source, _DEGREE]):
            for side in range(2):
                goal, other = corners[source, number, side], corners[source, number, 1 - side]
                level = max(table[source, _LEVEL], table[other, _LEVEL]) + 1
                if level < table[goal, _LEVEL] and level <= limit:
                    table[goal, _LEVEL], table[goal, _LEFT] = level, source
                    table[goal, _RIGHT] = other
                    if not table[goal, _MARK]:
                        table[goal, _MARK], queue[waiting, 0] = 1, goal
                        waiting += 1


@inlined
def _delete(
    slot: int, count: int, live: Array, values: Array, table: Array, buckets: Array, corners: Array
) -> None:
    for number in range(table[slot, _DEGREE]):
        for side in range(2):
            other = corners[slot, number, side]
            last = table[other, _DEGREE] - 1
            for entry in range(last):
                if corners[other, entry, 0] == slot or corners[other, entry, 1] == slot:
                    corners[other, entry, 0] = corners[other, last, 0]
                    corners[other, entry, 1] = corners[other, last, 1]
                    break
            table[other, _DEGREE] = last
    bucket = values[slot] & len(buckets) - 1
    before = buckets[bucket]
    if before == slot:
        buckets[bucket] = table[slot, _CHAIN]
    else:
        while table[before, _CHAIN] != slot:
            before = table[before, _CHAIN]
        table[before, _CHAIN] = table[slot, _CHAIN]
    place, moved = table[slot, _PLACE], live[count - 1]
    live[place], table[moved, _PLACE] = moved, place
    live[count - 1], table[slot, _PLACE] = slot, count - 1


@called
def _try_removing(
    slot: int,
    count: int,
    live: Array,
    values: Array,
    table: Array,
    buckets: Array,
    corners: Array,
    queue: Array,
    limit: int,
) -> tuple[int, int]:
    """Remove a helper if all outputs can be rebuilt without it. Return (members, work done)."""
    queue[0, 0], affected, done, work = slot, 1, 0, 0
    while done < affected:
        source = queue[done, 0]
        for column in range(3):
            queue[done, column + 1] = table[source, column]
        table[source, _LEVEL] = _UNBUILT
        done += 1
        work += table[source, _DEGREE]
        for number in range(table[source, _DEGREE]):
            for side in range(2):
                user = corners[source, number, side]
                uses = table[user, _LEFT] == source or table[user, _RIGHT] == source
                if uses and not table[user, _MARK] and 0 < table[user, _LEVEL] < _UNBUILT:
                    table[user, _MARK], queue[affected, 0] = 1, user
                    affected += 1
    lowered, passes = True, 1
    while lowered:
        lowered, passes = False, passes + 1
        for index in range(1, affected):
            lowered |= _relax(queue[index, 0], table, corners, limit)
    possible = True
    for index in range(affected):
        member = queue[index, 0]
        table[member, _MARK] = 0
        possible &= not (table[member, _FIXED] and table[member, _LEVEL] == _UNBUILT)
    for index in range(affected):
        member = queue[index, 0]
        if not possible:
            for column in range(3):
                table[member, column] = queue[index, column + 1]
        elif table[member, _LEVEL] == _UNBUILT:
            _delete(member, count, live, values, table, buckets, corners)
            count -= 1
    return count, 20 + 2 * work * passes


@inlined
def _has_spare_triangles(slot: int, table: Array, corners: Array) -> bool:
    """A quick test that no output would lose its only triangle with this slot."""
    spare = True
    for number in range(table[slot, _DEGREE]):
        for side in range(2):
            other = corners[slot, number, side]
            spare &= table[other, _DEGREE] > 1 or not table[other, _FIXED]
    return spare


@inlined
def _copy(table: Array, best: Array) -> None:
    for slot in range(len(table)):
        for column in range(_RIGHT + 1):
            best[slot, column] = table[slot, column]


@compiled
def _walk(
    live: Array,
    values: Array,
    table: Array,
    buckets: Array,
    corners: Array,
    queue: Array,
    best: Array,
    suspects: Array,
    inputs: int,
    limit: int,
    work: int,
    keep_rate: float,
    generator: Array,
) -> bool:
    """Leave the table of the last smallest state in `best`. False if the start does not fit."""
    capacity = len(values)
    count = capacity - _SPARE_SLOTS
    for slot in range(capacity):
        table[slot, _PLACE], table[slot, _LEVEL] = slot, 0 if slot < inputs else _UNBUILT
    for slot in range(count):
        _insert(values[slot], slot, live, values, table, buckets, corners, queue, limit)
    for slot in range(count):
        if table[slot, _FIXED] and table[slot, _LEVEL] == _UNBUILT:
            return False
    _copy(table, best)
    best_count = count
    period, step = _PERIOD_PER_MEMBER * count, 0
    while work > 0:
        step += 1
        work -= 30
        # Spare helpers are kept in the first half of each period and shed in the second.
        keeping = step % period < period // 2
        suspects[0], suspected, added = live[below(generator, count)], 1, -1
        before, pivot = count, live[below(generator, count)]
        degree = table[pivot, _DEGREE]
        if degree > 1 and count < capacity:
            first = below(generator, degree)
            second = (first + 1 + below(generator, degree - 1)) % degree
            value = (
                values[corners[pivot, first, 0]]
                ^ values[corners[pivot, second, below(generator, 2)]]
            )
            if _find(value, values, table, buckets) < 0:
                added = live[count]
                _insert(value, count, live, values, table, buckets, corners, queue, limit)
                work -= count
                count += 1
                for number in range(min(table[added, _DEGREE], _MOST_TRIANGLES_TRIED)):
                    for side in range(2):
                        near = corners[added, number, side]
                        for suspect in (near, table[near, _LEFT], table[near, _RIGHT]):
                            if not table[suspect, _FIXED] and not table[suspect, _MARK]:
                                table[suspect, _MARK], suspects[suspected] = 1, suspect
                                suspected += 1
                for index in range(suspected):
                    table[suspects[index], _MARK] = 0
                if table[added, _LEVEL] == _UNBUILT:
                    suspected = 0
        while suspected:
            index = below(generator, suspected)
            suspected -= 1
            suspect, suspects[index] = suspects[index], suspects[suspected]
            removable = table[suspect, _PLACE] < count and not table[suspect, _FIXED]
            if removable and suspect != added and _has_spare_triangles(suspect, table, corners):
                count, spent = _try_removing(
                    suspect, count, live, values, table, buckets, corners, queue, limit
                )
                work -= spent
        if count > before:
            keep = keeping and table[added, _LEVEL] < _UNBUILT and chance(generator, keep_rate)
            if not keep or before <= best_count:
                count, spent = _try_removing(
                    added, count, live, values, table, buckets, corners, queue, limit
                )
                work -= spent
            if keep and before <= best_count:
                # Saved without the spare helper, which other gates may have taken as a parent.
                _copy(table, best)
                best_count = count
                _insert(values[added], count, live, values, table, buckets, corners, queue, limit)
                count += 1
    if count <= best_count:
        _copy(table, best)
    return True
