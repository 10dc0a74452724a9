"""A circuit as sums of any length, which kernels change in place and can change back.

A sum of t terms takes (t - 1) / (K - 1) gates, rounded up. Its *load* is the sum of K^level over
its terms, and its own level is the least whose power of K holds that load. Signals below `inputs`
are the inputs, and any other is a sum, or free. Sets of signals are rows of bits.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from boundcheck.compiled import Array, called, inlined, ones, unsigned, wide
from boundcheck.search.random import below

# A signal's cells. CAP is its highest level, and PLACE its place in `order`.
COUNT, USES, LEVEL, LOAD, CAP, IS_OUTPUT, PLACE, WAITS = range(8)
# The first LIVE in `order` are in use. ENERGY is in 256ths of a gate.
LIVE, GATES, ENERGY, LOGGED, WAITING, WORK = range(6)
_LOG_ROOM = 1 << 18


class Sums(NamedTuple):
    inputs: int
    fan_in: int
    words: int
    terms: Array
    users: Array
    cells: Array
    order: Array
    powers: Array
    gates: Array
    energies: Array
    counts: Array
    log: Array
    waiting: Array
    generator: Array


def new_sums(
    inputs: int, capacity: int, fan_in: int, height: int, smooth: float, generator: Array
) -> Sums:
    """A sum's energy is its gates, with the share `smooth` of them not rounded up."""
    words, beyond_first = -(-capacity // 64), np.maximum(np.arange(capacity + 2) - 1, 0)
    gates, cells = -(-beyond_first // (fan_in - 1)), np.zeros((capacity, 8), np.int64)
    energies = 256 * ((1 - smooth) * gates + smooth * beyond_first / (fan_in - 1))
    cells[:, CAP], cells[:, PLACE] = height, np.arange(capacity)
    return Sums(
        inputs,
        fan_in,
        words,
        np.zeros(capacity * words, np.uint64),
        np.zeros(capacity * words, np.uint64),
        cells,
        np.arange(capacity),
        fan_in ** np.arange(height + 2),
        gates,
        energies.round().astype(np.int64),
        np.array([inputs, 0, 0, 0, 0, 0]),
        np.zeros((_LOG_ROOM + 4 * capacity, 2), np.int64),
        np.zeros(capacity, np.int64),
        generator,
    )


@inlined
def word(sums: Sums, sets: Array, signal: int, place: int) -> int:
    return wide(sets[unsigned(signal * sums.words + place)])


@inlined
def holds(sums: Sums, sets: Array, signal: int, member: int) -> int:
    return word(sums, sets, signal, member >> 6) >> (member & 63) & 1


@inlined
def lowest(members: int) -> int:
    return ones((members & -members) - 1)


@called
def member(sums: Sums, sets: Array, signal: int, count: int) -> int:
    """One of the `count` in the signal's set, at random."""
    skipped, place = below(sums.generator, count), 0
    while skipped >= ones(word(sums, sets, signal, place)):
        skipped, place = skipped - ones(word(sums, sets, signal, place)), place + 1
    members = word(sums, sets, signal, place)
    for _ in range(skipped):
        members &= members - 1
    return 64 * place + lowest(members)


@inlined
def _wait(sums: Sums, signal: int) -> None:
    if signal >= sums.inputs and not sums.cells[signal, WAITS]:
        sums.cells[signal, WAITS], sums.waiting[sums.counts[WAITING]] = 1, signal
        sums.counts[WAITING] += 1


@inlined
def _log(sums: Sums, signal: int, entry: int) -> None:
    sums.log[sums.counts[LOGGED], 0], sums.log[sums.counts[LOGGED], 1] = signal, entry
    sums.counts[LOGGED] += 1


@called
def _flip(sums: Sums, signal: int, term: int) -> None:
    cells, counts, change = sums.cells, sums.counts, 1 - 2 * holds(sums, sums.terms, signal, term)
    sums.terms[signal * sums.words + (term >> 6)] ^= np.uint64(1) << np.uint64(term & 63)
    sums.users[term * sums.words + (signal >> 6)] ^= np.uint64(1) << np.uint64(signal & 63)
    before, after = cells[signal, COUNT], cells[signal, COUNT] + change
    counts[GATES] += sums.gates[after] - sums.gates[before]
    counts[ENERGY] += sums.energies[after] - sums.energies[before]
    counts[WORK] += 2
    cells[signal, COUNT], cells[term, USES] = after, cells[term, USES] + change
    cells[signal, LOAD] += change * sums.powers[cells[term, LEVEL]]
    if not before or not after:  # it joins or leaves the live part of `order`
        edge = counts[LIVE] - (not after)
        other, place = sums.order[edge], cells[signal, PLACE]
        sums.order[edge], sums.order[place] = signal, other
        cells[signal, PLACE], cells[other, PLACE] = edge, place
        counts[LIVE] += change


@called
def toggle(sums: Sums, signal: int, term: int) -> None:
    _flip(sums, signal, term)
    _log(sums, signal, term)
    _wait(sums, signal)
    if not sums.cells[term, USES]:
        _wait(sums, term)


@called
def substitute(sums: Sums, signal: int, other: int) -> None:
    """Add `other` and all its terms, which make zero. If it was a term, that writes it out."""
    toggle(sums, signal, other)
    for place in range(sums.words):
        members = word(sums, sums.terms, other, place)
        while members:
            toggle(sums, signal, 64 * place + lowest(members))
            members &= members - 1


@called
def _set_level(sums: Sums, signal: int, level: int, onward: int) -> None:
    change = sums.powers[level] - sums.powers[sums.cells[signal, LEVEL]]
    sums.cells[signal, LEVEL] = level
    for place in range(sums.words):
        members = word(sums, sums.users, signal, place)
        while members:
            user, members = 64 * place + lowest(members), members & members - 1
            sums.cells[user, LOAD] += change
            sums.counts[WORK] += 1
            if onward:
                _wait(sums, user)


@called
def write_out(sums: Sums, helper: int) -> bool:
    """In all its users. False if that needs more room than the log has, or they form a cycle."""
    for place in range(sums.words):
        members = word(sums, sums.users, helper, place)
        while members:
            user, members = 64 * place + lowest(members), members & members - 1
            if sums.counts[LOGGED] > _LOG_ROOM or holds(sums, sums.terms, helper, user):
                return False
            substitute(sums, user, helper)
    return True


@called
def settle(sums: Sums) -> bool:
    """Drop the helpers that serve nothing, and mend the levels. False if one passes its cap, as it
    does sooner or later on a cycle."""
    cells, counts = sums.cells, sums.counts
    while counts[WAITING]:
        counts[WAITING] -= 1
        counts[WORK] += 2
        signal = sums.waiting[counts[WAITING]]
        cells[signal, WAITS] = 0
        if counts[LOGGED] > _LOG_ROOM:
            return False
        if not cells[signal, IS_OUTPUT] and (cells[signal, COUNT] < 2 or not cells[signal, USES]):
            if not write_out(sums, signal):
                return False
            while cells[signal, COUNT]:
                toggle(sums, signal, member(sums, sums.terms, signal, wide(1)))
            continue
        level = 1
        while sums.powers[level] < cells[signal, LOAD] + (cells[signal, COUNT] == 1):
            level += 1
            if level > cells[signal, CAP]:
                return False
        if level != cells[signal, LEVEL]:
            _log(sums, signal, -1 - cells[signal, LEVEL])
            _set_level(sums, signal, level, wide(True))
    return True


@called
def undo(sums: Sums, kept: int) -> None:
    """Back to where the log had `kept` entries, and nothing was waiting."""
    counts = sums.counts
    while counts[WAITING]:
        counts[WAITING] -= 1
        sums.cells[sums.waiting[counts[WAITING]], WAITS] = 0
    while counts[LOGGED] > kept:
        counts[LOGGED] -= 1
        signal, entry = sums.log[counts[LOGGED], 0], sums.log[counts[LOGGED], 1]
        if entry < 0:
            _set_level(sums, signal, -1 - entry, wide(False))
        else:
            _flip(sums, signal, entry)
