"""The search of rules/exhaustive_v1.py, compiled. It visits the same nodes, in the same order."""

from __future__ import annotations

from collections.abc import Sequence, Set

import numpy as np

from boundcheck.compiled import Array, compiled, inlined
from boundcheck.matrix.instance import Instance

REFUTED, FOUND, OUT_OF_WORK = 0, 1, 2
# A member that lacks a triangle has this demand, and one triangle meets all or half of it.
_DEMAND = 2


@inlined
def _join(vector: int, members: Array, count: int, triangles: Array, present: Array) -> None:
    """Make `vector` member number `count`."""
    ends = 0
    for index in range(count):
        closes = present[members[index] ^ vector]
        triangles[index] += closes
        ends += closes
    members[count], triangles[count], present[vector] = vector, ends // 2, 1


@inlined
def _leave(members: Array, count: int, triangles: Array, present: Array) -> None:
    """Undo the joining of member number `count`."""
    vector = members[count]
    present[vector] = 0
    for index in range(count):
        triangles[index] -= present[members[index] ^ vector]


@inlined
def _least_pairing(helper: int, a: int, c: int) -> bool:
    """Whether a helper in triangles with a and with c is the least of the three that could be."""
    return (helper < a ^ c) & (helper < a ^ c ^ helper)


@inlined
def _find_needy(
    members: Array, count: int, fixed: int, triangles: Array, present: Array, needy: Array
) -> int:
    """List the members that need a further triangle, each with a partner if it has only one."""
    found = 0
    for index in range(fixed):
        needy[found, 0], needy[found, 1] = members[index], 0
        found += triangles[index] == 0
    for index in range(fixed, count):
        if triangles[index] > 2:
            continue
        helper, a, c = members[index], 0, 0
        for other in range(count):
            partner = members[other]
            if present[partner ^ helper] and partner < partner ^ helper:
                a, c = partner, a
        if c == 0 or not _least_pairing(helper, a, c):
            needy[found, 0], needy[found, 1] = helper, a if c == 0 else 0
            found += 1
    return found


@inlined
def _heavy_suppliers(
    members: Array,
    count: int,
    needy: Array,
    needy_count: int,
    least: int,
    supply: Array,
    barred: Array,
    out: Array,
    start: int,
) -> int:
    """Write the open vectors that would meet at least `least` of the demand. Return their end."""
    end = start
    for item in range(needy_count):
        member, a = needy[item, 0], needy[item, 1]
        for index in range(count):
            c = members[index]
            vector = member ^ c
            before = supply[vector]
            after = before + 1 + ((a == 0) | _least_pairing(member, a, c))
            supply[vector] = after
            if after >= least and before < least and not barred[vector]:
                out[end] = vector
                end += 1
    if len(supply) <= 2048:
        for vector in range(len(supply)):
            supply[vector] = 0
    else:
        for item in range(needy_count):
            for index in range(count):
                supply[needy[item, 0] ^ members[index]] = 0
    return end


@inlined
def _mark_built(vector: int, built: Array, size: int, is_built: Array, sums: Array) -> None:
    for index in range(size):
        sums[built[index] ^ vector] += 1
    built[size], is_built[vector] = vector, 1


@inlined
def _build(
    members: Array, count: int, built: Array, size: int, is_built: Array, sums: Array
) -> int:
    """Extend the built members as far as single gates reach. Return how many there are."""
    grown = True
    while grown:
        grown = False
        for index in range(count):
            if sums[members[index]] and not is_built[members[index]]:
                _mark_built(members[index], built, size, is_built, sums)
                size, grown = size + 1, True
    return size


@inlined
def _unbuild(built: Array, size: int, keep: int, is_built: Array, sums: Array) -> None:
    for last in range(size - 1, keep - 1, -1):
        is_built[built[last]] = 0
        for index in range(last):
            sums[built[index] ^ built[last]] -= 1


@inlined
def _frontier(built: Array, size: int, barred: Array, out: Array, start: int) -> int:
    """Write the open sums of two built members, once each. Return their end."""
    end = start
    for second in range(size):
        for first in range(second):
            vector = built[first] ^ built[second]
            if not barred[vector]:
                barred[vector], out[end] = 1, vector
                end += 1
    for index in range(start, end):
        barred[out[index]] = 0
    return end


@inlined
def _unlocks(vector: int, members: Array, count: int, is_built: Array, sums: Array) -> bool:
    """Whether one gate builds `vector` and the next builds another member from it."""
    unlocks = False
    if sums[vector]:
        for index in range(count):
            unlocks |= is_built[members[index] ^ vector] > is_built[members[index]]
    return unlocks


def run(
    instance: Instance, helpers: int, chosen: Sequence[int], excluded: Set[int], budget: int
) -> tuple[bool, int, tuple[int, ...] | None]:
    vectors, fixed = 1 << instance.inputs, instance.inputs + len(instance.targets)
    most, root = fixed + helpers, fixed + len(chosen)
    members, built = np.zeros((2, most + 1), np.uint32)
    triangles, needy = np.zeros(most + 1, np.int32), np.zeros((most + 1, 2), np.uint32)
    flags, counts = np.zeros((3, vectors), np.uint8), np.zeros((2, vectors), np.uint16)
    branches = np.zeros((helpers + 2) * min(vectors, most * most), np.uint32)
    members[:root] = [*instance.units, *instance.targets, *chosen]
    flags[1, [0, *excluded]] = 1
    arrays = members, built, triangles, needy, flags, counts, branches
    outcome, nodes, count = _search(
        *arrays, np.zeros((4, most + 2), np.int64), instance.inputs, fixed, root, most, budget
    )
    found = tuple(members[fixed:count].tolist()) if outcome == FOUND else None
    return outcome == REFUTED, nodes, found


@compiled
def _search(
    members: Array,
    built: Array,
    triangles: Array,
    needy: Array,
    flags: Array,
    counts: Array,
    branches: Array,
    by_node: Array,
    inputs: int,
    fixed: int,
    root: int,
    most: int,
    budget: int,
) -> tuple[int, int, int]:
    """Return the outcome, the nodes visited and the number of members at the end."""
    present, barred, is_built, sums, supply = flags[0], flags[1], flags[2], counts[0], counts[1]
    starts, ends, cursors, built_before = by_node[0], by_node[1], by_node[2], by_node[3]
    for index in range(root):
        vector = members[index]
        if index < inputs:
            _mark_built(vector, built, index, is_built, sums)
        _join(vector, members, index, triangles, present)
        barred[vector] = 1

    count, size, nodes = root, inputs, 0
    while True:
        nodes += 1
        if nodes > budget:
            return OUT_OF_WORK, nodes, count
        left = most - count
        start = end = starts[count]
        built_before[count] = size

        # Each pair of new helpers shares at most one triangle. The rest of the demand falls on
        # triangles with a single new helper, and one of them must meet its share.
        needy_count = _find_needy(members, count, fixed, triangles, present, needy)
        demand = _DEMAND * (needy_count - left * (left - 1) // 2)
        if demand > 0 and left > 0:
            least = (demand + left - 1) // left
            end = _heavy_suppliers(
                members, count, needy, needy_count, least, supply, barred, branches, start
            )
        if demand <= 0 or end > start:
            size = _build(members, count, built, size, is_built, sums)
            complete = True
            for index in range(inputs, fixed):
                complete &= is_built[members[index]] == 1
            if complete:
                return FOUND, nodes, count
            if left > 0 and (demand <= 0 or end - start > size):
                # The first gate outside the built members is a new helper.
                after = _frontier(built, size, barred, branches, end)
                if demand <= 0 or after - end < end - start:
                    for index in range(after - end):
                        branches[start + index] = branches[end + index]
                    end = start + after - end
            if left == 1:
                kept = start
                for index in range(start, end):
                    if _unlocks(branches[index], members, count, is_built, sums):
                        branches[kept] = branches[index]
                        kept += 1
                end = kept
        cursors[count], ends[count] = start, end

        while cursors[count] == ends[count]:
            for index in range(starts[count], ends[count]):
                barred[branches[index]] = 0
            _unbuild(built, size, built_before[count], is_built, sums)
            size = built_before[count]
            if count == root:
                return REFUTED, nodes, count
            count -= 1
            _leave(members, count, triangles, present)
        vector = branches[cursors[count]]
        cursors[count] += 1
        barred[vector] = 1
        _join(vector, members, count, triangles, present)
        starts[count + 1] = ends[count]
        count += 1
