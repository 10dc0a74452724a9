"""Version 2 of rules/elimination.py, compiled. It counts the same work, step for step.

The recursion is a stack of frames. Each has, in `arena`, its sorted built vectors, a zero, its
sorted missing vectors, and then its first helpers. No index is checked.
"""

from __future__ import annotations

import numpy as np

from boundcheck.checker.kernels.sorting import sort
from boundcheck.compiled import Array, called, compiled, inlined, ones
from boundcheck.matrix.instance import Instance

_SHOWN, _NOT_SHOWN, _EXHAUSTED = range(3)
_ABSENT, _BUILT, _MISSING = range(3)
_BASE, _ZERO, _FIRSTS, _NEXT, _END, _HELPERS, _HELD = range(7)
# `totals` has the work, the bytes remembered, and the numbers that `memory` has in use.
_WORK, _BYTES, _USED = range(3)
_MIX = 0x2545F4914F6CDD1D


def run(
    instance: Instance, counts: range, budget: int, most_held: int, most_remembered: int
) -> tuple[int, int, bool]:
    size, vector_bytes = instance.inputs + len(instance.targets) + 1, 40 + instance.inputs // 8
    firsts = min(most_held // vector_bytes, size * size)
    # Each frame takes away an input, so there are no more frames than inputs.
    arena = np.zeros(min(most_held // vector_bytes, firsts * 64) + 200 * size, np.int64)
    slots = 1 << (4 * (firsts + size)).bit_length()
    keys, states = np.zeros(slots, np.int64), np.zeros(slots, np.int64)
    remembered = min(most_remembered // vector_bytes, budget) + 4 * size
    memory, index = (
        np.zeros(remembered, np.int64),
        np.zeros(1 << (remembered // 3).bit_length(), np.int32),
    )
    frames, scratch, totals = (
        np.zeros((66, 7), np.int64),
        np.zeros(65, np.int64),
        np.zeros(3, np.int64),
    )
    limits = vector_bytes, budget, most_held, most_remembered
    shown = work = 0
    for helpers in counts:
        arena[:size] = [*instance.units, 0, *instance.targets]
        frames[0] = 0, instance.inputs, size, 0, 0, min(helpers, 1 << 40), 0
        answer = _needs(arena, frames, keys, states, memory, index, scratch, totals, *limits)
        if answer != _SHOWN:
            return shown, work, bool(totals[_WORK] <= budget)
        shown, work = helpers, int(totals[_WORK])
    return shown, work, False


@inlined
def _slot(vector: int, keys: Array, mask: int) -> int:
    slot = vector * _MIX >> 32 & mask
    while keys[slot] and keys[slot] != vector:
        slot = slot + 1 & mask
    return slot


@called
def _new_table(count: int, keys: Array, states: Array) -> int:
    mask = 15
    while mask < 2 * count:
        mask = 2 * mask + 1
    for slot in range(mask + 1):
        keys[slot] = states[slot] = 0
    return mask


@called
def _close(arena: Array, frame: Array, keys: Array, states: Array) -> int:
    """Drop zeros and repeats, build what needs no helper, and sort. Return the table's mask."""
    base, end = frame[_BASE], frame[_FIRSTS]
    mask = _new_table(end - base, keys, states)
    # The queue of built vectors and the list of missing ones lie above the frame.
    queue = built = end
    wanted = missing = 2 * end - base
    for place in range(base, end):
        vector = arena[place]
        slot = _slot(vector, keys, mask)
        if vector and not keys[slot]:
            keys[slot], states[slot] = vector, _BUILT if place < frame[_ZERO] else _MISSING
            if place < frame[_ZERO]:
                arena[built], built = vector, built + 1
            else:
                arena[missing], missing = vector, missing + 1
    left = missing - wanted
    while queue < built and left:
        few = missing - wanted < built - end
        for place in range(wanted if few else end, missing if few else built):
            one, other = (
                _slot(arena[place], keys, mask),
                _slot(arena[place] ^ arena[queue], keys, mask),
            )
            goal, operand = (one, other) if few else (other, one)
            if states[goal] == _MISSING and states[operand] == _BUILT:
                states[goal], arena[built] = _BUILT, keys[goal]
                built, left = built + 1, left - 1
        queue += 1
    zero = top = base + built - end
    for place in range(end, built):
        arena[base + place - end] = arena[place]
    arena[zero] = 0
    for place in range(wanted, missing):
        if states[_slot(arena[place], keys, mask)] == _MISSING:
            top += 1
            arena[top] = arena[place]
    sort(arena, base, zero)
    sort(arena, zero + 1, top + 1)
    frame[_ZERO], frame[_FIRSTS] = zero, top + 1
    return mask


@inlined
def _helpers_before_first_target(arena: Array, frame: Array, by_weight: Array) -> int:
    lightest, reach, terms = 64, 0, 1
    for weight in range(65):
        by_weight[weight] = 0
    for place in range(frame[_BASE], frame[_FIRSTS]):
        weight = ones(arena[place])
        if place < frame[_ZERO]:
            by_weight[weight] += 1
        elif place > frame[_ZERO]:
            lightest = min(lightest, weight)
    for weight in range(64, 0, -1):
        for _ in range(min(by_weight[weight], 64)):
            reach += weight
            terms += reach < lightest
    return max(terms - 2, 1)


@called
def _recall(arena: Array, frame: Array, memory: Array, index: Array) -> int:
    """The slot of this frame's key. An entry of `memory` is its length, its helpers and the key."""
    base, length, digest = frame[_BASE], frame[_FIRSTS] - frame[_BASE], 0
    for place in range(length):
        digest = (digest ^ digest >> 29 ^ arena[base + place]) * _MIX
    slot = digest >> 32 & len(index) - 1
    while index[slot]:
        entry, place = index[slot] - 1, 0
        while memory[entry] == length > place and memory[entry + 2 + place] == arena[base + place]:
            place += 1
        if place == length:
            break
        slot = slot + 1 & len(index) - 1
    return int(slot)


@inlined
def _groups(
    arena: Array, frame: Array, keys: Array, states: Array, mask: int, used: int, groups: Array
) -> int:
    """Group the interchangeable coordinates, as masks. Return the number of groups."""
    count = 0
    while used:
        unit, home = used & -used, count
        used ^= unit
        for group in range(count):
            both, place = unit | groups[group] & -groups[group], frame[_BASE]
            while place < frame[_FIRSTS]:
                vector, state = arena[place], _BUILT if place < frame[_ZERO] else _MISSING
                if 0 != vector & both != both and states[_slot(vector ^ both, keys, mask)] != state:
                    break
                place += 1
            if place == frame[_FIRSTS]:
                home = group
                break
        groups[home] = unit | (groups[home] if home < count else 0)
        count += home == count
    return count


@called
def _first_helpers(
    arena: Array,
    frame: Array,
    keys: Array,
    states: Array,
    mask: int,
    groups: Array,
    vector_bytes: int,
) -> int:
    """Put them after the frame's key, and return the work."""
    base, zero, start = frame[_BASE], frame[_ZERO], frame[_FIRSTS]
    used, built = 0, zero - base
    for place in range(base, zero):
        used |= arena[place]
    positions = ones(used)
    operations = built * built + positions * (4 * positions + start - zero - 1)
    work = 20 + operations * vector_bytes // 40
    count = _groups(arena, frame, keys, states, mask, used, groups)
    mask, end = _new_table(min(built * built // 2, 1 << positions) + built, keys, states), start
    for place in range(base, zero):
        keys[_slot(arena[place], keys, mask)] = arena[place]
    for second in range(base, zero):
        for first in range(base, second):
            vector = arena[first] ^ arena[second]
            slot = _slot(vector, keys, mask)
            if not keys[slot]:
                keys[slot], arena[end], end = vector, vector, end + 1
    for number in range(count):
        group, kept = groups[number], start
        if group & group - 1:
            work += 20 + (end - start) * vector_bytes // 40
            for place in range(start, end):
                inside, arena[kept] = arena[place] & group, arena[place]
                kept += inside == group & -(inside & -inside)
            end = kept
    sort(arena, start, end)
    frame[_NEXT], frame[_END] = start, end
    return int(work)


@inlined
def _serves_directly(first: int, arena: Array, frame: Array) -> bool:
    for place in range(frame[_ZERO] + 1, frame[_FIRSTS]):
        operand, low, high = arena[place] ^ first, frame[_BASE], frame[_ZERO]
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if arena[middle] <= operand else (low, middle)
        if arena[low] == operand:
            return True
    return False


@inlined
def _top_bit(vector: int) -> int:
    while vector & vector - 1:
        vector &= vector - 1
    return vector


@compiled
def _needs(
    arena: Array,
    frames: Array,
    keys: Array,
    states: Array,
    memory: Array,
    index: Array,
    scratch: Array,
    totals: Array,
    vector_bytes: int,
    budget: int,
    most_held: int,
    most_remembered: int,
) -> int:
    """Whether the rules show what frame 0 asks. One frame that fails is the failure of all."""
    depth, entering = 0, True
    while depth >= 0:
        frame = frames[depth]
        if entering:
            entering, mask = False, _close(arena, frame, keys, states)
            built, missing = frame[_ZERO] - frame[_BASE], frame[_FIRSTS] - frame[_ZERO] - 1
            totals[_WORK] += 20 + (built * min(built, missing) + 4 * missing) * vector_bytes // 40
            if totals[_WORK] > budget or not missing:
                return _NOT_SHOWN
            entry = index[_recall(arena, frame, memory, index)]
            known = memory[entry] if entry else 0
            if frame[_HELPERS] <= max(_helpers_before_first_target(arena, frame, scratch), known):
                depth -= 1
                continue
            width = _top_bit(arena[frame[_ZERO] - 1])
            frame[_HELD] += min(built * built // 2, 2 * min(width, 1 << 40)) * vector_bytes
            if frame[_HELD] > most_held:
                return _EXHAUSTED
            totals[_WORK] += _first_helpers(arena, frame, keys, states, mask, scratch, vector_bytes)
        length = frame[_FIRSTS] - frame[_BASE]
        while frame[_NEXT] < frame[_END] and totals[_WORK] <= budget and not entering:
            first = arena[frame[_NEXT]]
            frame[_NEXT] += 1
            totals[_WORK] += 20 + 3 * length * vector_bytes // 40
            rest = frame[_HELPERS] - (1 if _serves_directly(first, arena, frame) else 2)
            if rest > 0:
                child, base, pivot = frames[depth + 1], frame[_END], _top_bit(first)
                for place in range(length):
                    vector = arena[frame[_BASE] + place]
                    arena[base + place] = vector ^ first if vector & pivot else vector
                child[_BASE], child[_ZERO] = base, base + frame[_ZERO] - frame[_BASE]
                child[_FIRSTS], child[_HELPERS], child[_HELD] = base + length, rest, frame[_HELD]
                entering = True
        if totals[_WORK] > budget:
            return _EXHAUSTED
        if not entering and totals[_BYTES] < most_remembered:
            totals[_BYTES] += 150 + length * vector_bytes
            slot = _recall(arena, frame, memory, index)
            if not index[slot]:
                index[slot], memory[totals[_USED]] = totals[_USED] + 1, length
                for place in range(length):
                    memory[totals[_USED] + 2 + place] = arena[frame[_BASE] + place]
                totals[_USED] += length + 2
            memory[index[slot]] = frame[_HELPERS]
        depth += 1 if entering else -1
    return _SHOWN
