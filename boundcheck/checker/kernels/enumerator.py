"""The enumerator of rules/exhaustive.py, compiled. It visits the same nodes, in the same order.

The reference passes fresh sets down its recursion. Here a set is a table by vector, and each depth
has its own row of defects. The reference also sorts all pairs into classes at each node. Here a
*clash* is a pair whose class is not that of its vector's first pair: there are few, and a node
inherits its parent's. No index is checked.
"""

from __future__ import annotations

from collections.abc import Sequence, Set

import numpy as np

from boundcheck.checker.kernels.sorting import sort
from boundcheck.compiled import Array, compiled, inlined, wide
from boundcheck.matrix.instance import Instance

REFUTED, FOUND, OUT_OF_WORK = 0, 1, 2
_MOST_RANK = 63
# A branch is sorted as one number: minus its gain, and below that its vector.
_VECTOR_BITS = 24
_VECTOR = (1 << _VECTOR_BITS) - 1
# The rows of `marks`, by vector: 1 + its number as a member, and so on, and last its first pair.
_PLACE, _BARRED, _BUILT, _GAIN, _FIRST, _SECOND = range(6)
# The columns of `nodes`, by depth: its branches on the stack, the next of them, and so on.
_START, _END, _NEXT, _RANK, _SIZE, _FIRST_CLASH, _LAST_CLASH = range(7)


def new_tables(inputs: int, targets: int, helpers: int) -> tuple[Array, ...]:
    """`members`, `branches`, and the other arrays that `search` takes."""
    vectors, most = 1 << inputs, inputs + targets + helpers + 1
    return (
        np.zeros(most, np.uint32),
        np.zeros((helpers + 2) * min(vectors, most * most), np.int64),
        np.zeros(most, np.uint32),
        np.zeros((helpers + 1, most), np.int64),
        np.zeros((6, vectors), np.uint16),
        np.empty(vectors, np.int64),
        np.empty(((helpers + 1) * most * most // 2, 2), np.int64),
        np.zeros(_MOST_RANK + 1, np.int64),
        np.zeros((helpers + 2, 7), np.int64),
    )


def run(
    instance: Instance, helpers: int, chosen: Sequence[int], barred: Set[int], budget: int
) -> tuple[bool, int, tuple[int, ...] | None]:
    inputs, fixed = instance.inputs, instance.inputs + len(instance.targets)
    members, stack, *tables = new_tables(inputs, len(instance.targets), helpers)
    root, left = fixed + len(chosen), helpers - len(chosen)
    members[inputs:root], stack[: len(barred)] = [*instance.targets, *chosen], list(barred)
    arguments = (members, stack, *tables, inputs, root, len(barred), left, budget)
    outcome, nodes, count = search(*arguments)  # type: ignore[arg-type]
    found = tuple(members[fixed:count].tolist()) if outcome == FOUND else None
    return outcome == REFUTED, nodes, found


@inlined
def _join(
    vector: int,
    count: int,
    members: Array,
    defects: Array,
    marks: Array,
    relations: Array,
    rank: int,
) -> int:
    """Make `vector` member number `count`, and return the rank of the defects.

    `relations[r]` becomes the relation that took the rank down to r.
    """
    known = False
    for index in range(count):
        partner = wide(marks[_PLACE, members[index] ^ vector]) - 1
        if partner <= index:
            continue
        if not known:
            defects[count], known = defects[index] ^ defects[partner], True
        relation = defects[count] ^ defects[index] ^ defects[partner]
        if relation:
            pivot, rank = relation & -relation, rank - 1
            relations[rank] = relation
            for other in range(count + 1):
                defects[other] ^= relation if defects[other] & pivot else 0
    if not known:
        taken = 0
        for index in range(count):
            taken |= defects[index]
        defects[count] = ~taken & taken + 1 if rank < _MOST_RANK else 0
        rank += rank < _MOST_RANK
    members[count], marks[_PLACE, vector], marks[_BARRED, vector] = vector, count + 1, 1
    return rank


@inlined
def _inherit(clashes: Array, start: int, end: int, relations: Array, was: int, rank: int) -> int:
    """Copy the clashes that survive the new relations to `end` and up. Return where they end."""
    top = end
    for place in range(start, end):
        difference = clashes[place, 1]
        for step in range(was - 1, rank - 1, -1):
            relation = relations[step]
            difference ^= relation if difference & relation & -relation else 0
        clashes[top, 0], clashes[top, 1] = clashes[place, 0], difference
        top += difference != 0
    return top


@inlined
def _pair(
    second: int, members: Array, defects: Array, marks: Array, clashes: Array, top: int
) -> int:
    """Enter a member's pairs with the earlier ones. Return where the clashes now end."""
    member, defect, firsts, seconds = (
        members[second],
        defects[second],
        marks[_FIRST],
        marks[_SECOND],
    )
    for first in range(second):
        vector = member ^ members[first]
        if seconds[vector]:
            difference = (
                defect ^ defects[first] ^ defects[firsts[vector]] ^ defects[seconds[vector]]
            )
            clashes[top, 0], clashes[top, 1] = vector, difference
            top += difference != 0
        else:
            firsts[vector], seconds[vector] = first, second
    return top


@inlined
def _leave(last: int, members: Array, marks: Array) -> None:
    member, seconds = members[last], marks[_SECOND]
    marks[_PLACE, member] = 0
    for first in range(last):
        vector = member ^ members[first]
        seconds[vector] *= seconds[vector] != last


@inlined
def _push_gainers(
    clashes: Array, first: int, last: int, marks: Array, second_class: Array, stack: Array, end: int
) -> int:
    """Count each vector's gain, and push the open ones that have any."""
    gains = marks[_GAIN]
    for place in range(first, last):
        vector, difference = np.uint64(clashes[place, 0]), clashes[place, 1]
        if gains[vector]:
            gains[vector] += difference != second_class[vector]
        else:
            gains[vector], second_class[vector], stack[end] = 1, difference, vector
            end += marks[_BARRED, vector] == 0
    return end


@inlined
def _by_gain(marks: Array, stack: Array, start: int, end: int, demand: int, left: int) -> int:
    """Sort the branches, and cut them where `left` in a row gain less than `demand`."""
    twice = thrice = most = 0
    for index in range(start, end):
        gain = wide(marks[_GAIN, stack[index]])
        stack[index] -= gain << _VECTOR_BITS
        twice, thrice, most = twice + (gain > 1), thrice + (gain > 2), max(most, gain)
    # Most nodes end here, unsorted.
    if min(end - start, left) + min(twice, left) + min(thrice, left) * (most - 2) < demand:
        return start
    sort(stack, start, end)
    for index in range(start, end):
        total = 0
        for other in range(index, min(index + left, end)):
            total -= stack[other] >> _VECTOR_BITS
        if total < demand:
            return index
        stack[index] &= _VECTOR
    return end


@inlined
def _build(count: int, members: Array, built: Array, size: int, marks: Array) -> int:
    """Extend the built members as far as single gates reach. Return how many there are."""
    is_built, grown = marks[_BUILT], True
    while grown:
        grown = False
        for index in range(count):
            member, ways = members[index], 0
            if not is_built[member]:
                for other in range(size):
                    ways += is_built[member ^ built[other]]
                if ways:
                    built[size], is_built[member] = member, 1
                    size, grown = size + 1, True
    return size


@inlined
def _push_frontier(built: Array, size: int, marks: Array, stack: Array, start: int) -> int:
    """Push the open sums of two built members, once each. Return their end."""
    barred, end = marks[_BARRED], start
    for second in range(size):
        for first in range(second):
            vector = built[first] ^ built[second]
            if not barred[vector]:
                barred[vector], stack[end] = 1, vector
                end += 1
    for index in range(start, end):
        barred[stack[index]] = 0
    return end


@compiled
def search(
    members: Array,
    stack: Array,
    built: Array,
    defects: Array,
    marks: Array,
    second_class: Array,
    clashes: Array,
    relations: Array,
    nodes: Array,
    inputs: int,
    root: int,
    barred: int,
    helpers: int,
    budget: int,
) -> tuple[int, int, int]:
    """Return the outcome, the nodes visited and the number of members at the end.

    The caller has put the targets and the chosen helpers in `members[inputs:root]`, and the barred
    vectors in `stack[:barred]`. At most `helpers` more may join them.
    """
    vectors, rank, size, depth, visited = 1 << inputs, wide(0), inputs, wide(0), 0
    for row in range(6):
        for vector in range(vectors):
            marks[row, vector] = 0
    for index in range(barred):
        marks[_BARRED, stack[index]] = 1
    for index in range(inputs):
        members[index] = built[index] = 1 << index
        marks[_PLACE, 1 << index], defects[0, index] = index + 1, 0
        marks[_BARRED, 1 << index] = marks[_BUILT, 1 << index] = 1
    count, start, first, last = inputs, wide(0), wide(0), wide(0)
    while True:
        was = rank
        while count < root + depth:
            rank = _join(
                wide(members[count]), count, members, defects[depth], marks, relations, rank
            )
            count += 1
        visited += 1
        if visited > budget:
            return OUT_OF_WORK, visited, count
        left, end = helpers - depth, start
        nodes[depth, _RANK], nodes[depth, _SIZE] = rank, size
        edges = left * left // 4
        demand = rank - edges - (left * (left - 1) // 2 - edges) // 3
        if left:
            first, last = last, _inherit(clashes, first, last, relations, was, rank)
            for second in range(count - 1 if depth else 1, count):
                last = _pair(second, members, defects[depth], marks, clashes, last)
            end = _push_gainers(clashes, first, last, marks, second_class, stack, start)
            end = _by_gain(marks, stack, start, end, demand, left) if demand > 0 else start
        if demand <= 0 or end > start:
            size = _build(count, members, built, size, marks)
            if size == count:
                return FOUND, visited, count
            if left and (demand <= 0 or end - start > size):
                after = _push_frontier(built, size, marks, stack, end)
                if demand <= 0 or after - end < end - start:
                    for index in range(after - end):
                        stack[start + index] = stack[end + index]
                    end = _by_gain(marks, stack, start, start + after - end, -left, left)
        for place in range(first, last if left else first):
            marks[_GAIN, clashes[place, 0]] = 0
        nodes[depth, _FIRST_CLASH], nodes[depth, _LAST_CLASH] = first, last
        nodes[depth, _START], nodes[depth, _NEXT], nodes[depth, _END] = start, start, end

        while nodes[depth, _NEXT] == nodes[depth, _END]:
            for index in range(nodes[depth, _START], nodes[depth, _END]):
                marks[_BARRED, stack[index]] = 0
            while size > nodes[depth, _SIZE]:
                size -= 1
                marks[_BUILT, built[size]] = 0
            if depth == 0:
                return REFUTED, visited, count
            depth, count = depth - 1, count - 1
            _leave(count, members, marks)
        members[count], start = stack[nodes[depth, _NEXT]], nodes[depth, _END]
        nodes[depth, _NEXT] += 1
        for index in range(count):
            defects[depth + 1, index] = defects[depth, index]
        first, last = nodes[depth, _FIRST_CLASH], nodes[depth, _LAST_CLASH]
        depth, rank = depth + 1, nodes[depth, _RANK]
