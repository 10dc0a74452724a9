"""The inner loops of rules/prefix.py, compiled: counting for all children of a set, and searching.

A set has up to 64 bits. Inside a kernel it is a signed number, as the mixing of types demands.
"""

from __future__ import annotations

from collections.abc import Sequence, Set
from functools import partial

import numpy as np

from boundcheck.checker.kernels import costs, enumerator
from boundcheck.checker.kernels.sweep import Sets, distinct, sweep
from boundcheck.checker.rules.exhaustive import MOST_HELPERS, MOST_INPUTS
from boundcheck.compiled import Array, compiled, inlined, wide
from boundcheck.matrix.instance import Permutation

_MIX = 0x2545F4914F6CDD1D
_SIGN = -(1 << 63)
_PLANES = 13
NEVER = 1 << 60
_search = enumerator.search
_root_work, _node_work = inlined(costs.root_work), inlined(costs.node_work)


def _signed(sets: Sequence[int] | Sets) -> Array:
    return np.array(sets, np.uint64).view(np.int64)


def _classes(columns: Sequence[int]) -> tuple[Array, Array]:
    """A hash table of (column on the set, its ones, its zeros, its count), and the slots in use."""
    slots = 1 << (4 * len(columns)).bit_length()
    return np.zeros((slots, 4), np.int64), np.zeros(len(columns), np.int64)


def children(
    columns: Sequence[int], rows: int, helpers: int, symmetries: Sequence[Permutation], sets: Sets
) -> Sets:
    """The least image of each set plus one row that counting leaves open, with repeats."""
    moved = np.array([range(rows), *symmetries], np.uint64).T
    images = (np.uint64(1) << np.ascontiguousarray(moved)).view(np.int64)
    out, planes = np.empty(len(sets) * rows, np.int64), np.zeros(_PLANES, np.int64)
    arrays = _signed(columns), *_classes(columns), images, images[0].copy(), planes, out
    return out[: _children(_signed(sets), *arrays, helpers)].view(np.uint64)


def open_children(
    columns: Sequence[int], rows: int, helpers: int, symmetries: Sequence[Permutation], level: Sets
) -> Sets:
    return distinct(children(columns, rows, helpers, symmetries, level))


def sweep_with_list(
    columns: Sequence[int],
    rows: int,
    helpers: int,
    symmetries: Sequence[Permutation],
    closed: Set[int],
    most: int,
    most_in_a_level: int,
) -> tuple[bool, int]:
    listed = distinct(np.array([0, *closed], np.uint64))

    def without_closed(level: Sets) -> Sets:
        return np.extract(listed[np.searchsorted(listed, level, side="right") - 1] != level, level)

    extend = partial(open_children, columns, rows, helpers, symmetries)
    return sweep(extend, rows, without_closed, most, most_in_a_level)


def judge(
    columns: Sequence[int], sets: Sets, helpers: int | Array, nodes: int, work: int, patience: int
) -> tuple[Array, Array, int]:
    """For each set the helpers by counting, and the nodes that closed it or 0. Then the work.

    The searches stop after `work`. A number of helpers is given up on once the
    searches for it have run out of nodes `patience` times more than their successes make up for.
    """
    most = max(map(int.bit_count, sets.tolist()), default=1) if nodes else 1
    tables = enumerator.new_tables(min(most, MOST_INPUTS), len(columns) * bool(nodes), MOST_HELPERS)
    shown, closed = np.zeros((2, len(sets)), np.int64)
    credit = np.full(MOST_HELPERS + 1, patience, np.int64)
    wanted = np.full(len(sets), helpers, np.int64)
    arrays = _signed(sets), wanted, _signed(columns), *_classes(columns), shown, closed, credit
    return shown, closed, _judge(*arrays, *tables, nodes, work)  # type: ignore[call-arg, arg-type]


def not_closed(columns: Sequence[int], sets: Sequence[int], helpers: int, nodes: int) -> list[int]:
    shown, closed, _ = judge(columns, np.array(sets, np.uint64), helpers, nodes, NEVER, NEVER)
    return [rows for rows, fails in zip(sets, (shown < helpers) & (closed == 0)) if fails]


@inlined
def _classify(rows: int, columns: Array, table: Array, used: Array) -> int:
    """Group the non-zero columns by their bits on the set. Return the number of classes."""
    count, mask = 0, len(table) - 1
    for place in range(len(columns)):
        column = columns[place]
        key = column & rows
        if key:
            slot = key * _MIX >> 48 & mask
            while table[slot, 0] and table[slot, 0] != key:
                slot = slot + 1 & mask
            if not table[slot, 0]:
                table[slot, 0], table[slot, 1], table[slot, 2], table[slot, 3] = key, 0, 0, 0
                used[count], count = slot, count + 1
            table[slot, 1] |= column
            table[slot, 2] |= ~column
            table[slot, 3] += 1
    return count


@inlined
def _add(rows: int, planes: Array) -> int:
    """Add 1 to the counter of each of these rows. Plane p holds bit p of all 64 counters."""
    plane = 0
    while rows:
        planes[plane], rows, plane = planes[plane] ^ rows, planes[plane] & rows, plane + 1
    return plane


@compiled
def _children(
    sets: Array,
    columns: Array,
    table: Array,
    used: Array,
    images: Array,
    own_images: Array,
    planes: Array,
    out: Array,
    helpers: int,
) -> int:
    written, rows, symmetries = 0, images.shape[0], images.shape[1]
    for number in range(len(sets)):
        parent, shown, height = sets[number], -2, 0
        for one in range(symmetries):
            own_images[one] = 0
        for row in range(rows):
            if parent >> row & 1:
                shown -= 2
                for one in range(symmetries):
                    own_images[one] |= images[row, one]
        # A new row makes a zero column non-zero, lifts a unit to a target, or splits a target.
        for place in range(len(columns)):
            if not columns[place] & parent:
                height = max(height, _add(columns[place], planes))
        for index in range(_classify(parent, columns, table, used)):
            slot = used[index]
            key, ones = table[slot, 0], table[slot, 1]
            is_target = key & key - 1 != 0
            shown += table[slot, 3] + is_target
            height = max(height, _add(ones & table[slot, 2] if is_target else ones, planes))
            table[slot, 0] = 0
        for row in range(rows):
            more = 0
            for plane in range(height):
                more |= (planes[plane] >> row & 1) << plane
            if shown + more < helpers and not parent >> row & 1:
                least = (parent | images[row, 0]) ^ _SIGN
                for one in range(1, symmetries):
                    least = min(least, (own_images[one] | images[row, one]) ^ _SIGN)
                out[written], written = least ^ _SIGN, written + 1
        for plane in range(height):
            planes[plane] = 0
    return written


@compiled
def _judge(
    sets: Array,
    helpers: Array,
    columns: Array,
    table: Array,
    used: Array,
    shown: Array,
    closed: Array,
    credit: Array,
    members: Array,
    stack: Array,
    built: Array,
    defects: Array,
    marks: Array,
    second_class: Array,
    clashes: Array,
    relations: Array,
    frames: Array,
    nodes: int,
    most_work: int,
) -> int:
    work = 0
    for number in range(len(sets)):
        rows, size, targets, kept = sets[number], wide(0), 0, 0
        while rows:
            rows, size = rows & rows - 1, size + 1
        for index in range(_classify(sets[number], columns, table, used)):
            key, kept = table[used[index], 0], kept + table[used[index], 3]
            table[used[index], 0] = 0
            if key & key - 1:
                used[targets], targets = key, targets + 1
        shown[number] = kept + targets - 2 * size
        left = helpers[number] - shown[number] - 1
        if not (0 <= left <= MOST_HELPERS and size <= MOST_INPUTS and nodes and work < most_work):
            continue
        if credit[left] <= 0:
            continue
        for index in range(targets):
            rows, packed = sets[number], 0
            for place in range(size):
                packed |= (used[index] & rows & -rows != 0) << place
                rows &= rows - 1
            members[size + index] = packed
        fixed = size + targets
        outcome, visited, _ = _search(
            members,
            stack,
            built,
            defects,
            marks,
            second_class,
            clashes,
            relations,
            frames,
            size,
            fixed,
            wide(0),
            left,
            nodes,
        )
        work += _root_work(size, fixed) + visited * _node_work(size, fixed + left // 2)
        closed[number] = visited if outcome == enumerator.REFUTED else 0
        credit[left] += 3 if outcome == enumerator.REFUTED else -1
    return work
