"""Extracting shared sums, and annealing them.

A step writes one sum in terms of another, adds a term to a helper and to each of its users, makes a
new helper, or writes one out. The first two may cancel terms.
"""

from __future__ import annotations

import math

from boundcheck import tunables
from boundcheck.compiled import Array, called, compiled, inlined, ones, wide
from boundcheck.search.random import DRAWS, below, draw
from boundcheck.search.wide.sums import (
    CAP,
    COUNT,
    ENERGY,
    GATES,
    IS_OUTPUT,
    LEVEL,
    LIVE,
    LOAD,
    LOGGED,
    USES,
    WORK,
    Sums,
    holds,
    lowest,
    member,
    settle,
    substitute,
    toggle,
    undo,
    word,
    write_out,
)

_STEP_WORK = 8


@compiled
def load(sums: Sums, edges: Array) -> bool:
    """From (sum, term) pairs, with each sum after its terms. Helpers that are used once go."""
    cells, fits = sums.cells, True
    for signal in range(sums.inputs, len(cells)):
        cells[signal, USES] += 1  # so that it is not dropped before its users have come
    for number in range(len(edges)):
        toggle(sums, edges[number, 0], edges[number, 1])
        if number + 1 == len(edges) or edges[number + 1, 0] != edges[number, 0]:
            fits &= settle(sums)
        sums.counts[LOGGED] = 0
    for signal in range(sums.inputs, len(cells)):
        cells[signal, USES] -= 1
    for signal in range(len(cells) - 1, sums.inputs - 1, -1):
        if cells[signal, USES] == 1 and not cells[signal, IS_OUTPUT]:
            sums.counts[LOGGED] = 0
            if not (write_out(sums, signal) and settle(sums)):
                undo(sums, wide(0))
    return fits


@inlined
def _user(sums: Sums, signal: int) -> int:
    return member(sums, sums.users, signal, sums.cells[signal, USES])


@inlined
def _term(sums: Sums, signal: int) -> int:
    return member(sums, sums.terms, signal, sums.cells[signal, COUNT])


@inlined
def _sharing(sums: Sums, rows: Array, term: int) -> int:
    count = 0
    for place in range(sums.words):
        count += ones(rows[place] & word(sums, sums.users, term, place))
    return count


@called
def _grow(sums: Sums, first: int, tries: int, chosen: Array, rows: Array) -> tuple[int, int]:
    """Add to `first` the terms that the most of its users share, one by one. Return the number that
    saves the most energy, and that energy."""
    cells, row, best_size, best_gain = sums.cells, _user(sums, first), 0, -(1 << 20)
    chosen[0], own_load = first, sums.powers[cells[first, LEVEL]]
    for place in range(sums.words):
        rows[place] = word(sums, sums.users, first, place)
    for size in range(2, sums.fan_in + 1):
        term, most = -1, 1
        for _ in range(min(tries, 2 * cells[row, COUNT])):
            other = _term(sums, row)
            count = 2 * _sharing(sums, rows, other) - (cells[other, LEVEL] != cells[first, LEVEL])
            for place in range(size - 1):
                count *= chosen[place] != other
            if count > most and count > 2:
                term, most = other, count
            sums.counts[WORK] += 3 + sums.words
        if term < 0:
            break
        chosen[size - 1], own_load = term, own_load + sums.powers[cells[term, LEVEL]]
        level, gain = 1, -sums.energies[size]
        while sums.powers[level] < own_load:
            level += 1
        for place in range(sums.words):
            members = rows[place] = rows[place] & word(sums, sums.users, term, place)
            while members:
                user, members = 64 * place + lowest(members), members & members - 1
                load_after = cells[user, LOAD] - own_load + sums.powers[level]
                if load_after <= sums.powers[cells[user, CAP]]:
                    count = cells[user, COUNT]
                    gain += sums.energies[count] - sums.energies[count - size + 1]
        if gain > best_gain:
            best_size, best_gain = size, gain
    return best_size, best_gain


@called
def _share(sums: Sums, chosen: Array, size: int, rows: Array) -> bool:
    """Make a helper of these terms, for each sum that has them all and can afford its level."""
    if size < 2 or sums.counts[LIVE] == len(sums.order):
        return False
    helper = sums.order[sums.counts[LIVE]]
    for place in range(sums.words):
        rows[place] = -1
        for number in range(size):
            rows[place] &= word(sums, sums.users, chosen[number], place)
    for number in range(size):
        toggle(sums, helper, chosen[number])
    sums.cells[helper, USES] += 1  # it must outlast the wait for its users
    fits = settle(sums)
    for place in range(sums.words if fits else 0):
        members = rows[place]
        while members:
            user, members = 64 * place + lowest(members), members & members - 1
            kept = sums.counts[LOGGED]
            if sums.cells[user, COUNT] and not holds(sums, sums.terms, helper, user):
                substitute(sums, user, helper)
                if not settle(sums):
                    undo(sums, kept)
    sums.cells[helper, USES] -= 1
    return fits and sums.cells[helper, USES] > 0


@inlined
def _any_signal(sums: Sums) -> int:
    return wide(sums.order[below(sums.generator, sums.counts[LIVE])])


@compiled
def extract(sums: Sums, samples: int, chosen: Array, rows: Array) -> None:
    """Take the best of so many shared sums, for as long as that gains."""
    failures, counts = 0, sums.counts
    while failures < tunables.EXTRACTION_FAILURES:
        best_size = best_gain = 0
        for _ in range(samples):
            first = _any_signal(sums)
            if sums.cells[first, USES] > 1:
                size, gain = _grow(sums, first, wide(tunables.EXTRACTION_TRIES), chosen[0], rows)
                if gain > best_gain:
                    best_size, best_gain = size, gain
                    for place in range(size):
                        chosen[1, place] = chosen[0, place]
        counts[LOGGED], before, failures = 0, counts[ENERGY], failures + 1
        if _share(sums, chosen[1], best_size, rows) and counts[ENERGY] < before:
            failures = 0
        else:
            undo(sums, wide(0))


@inlined
def _rewrite(sums: Sums, term: int, writes_out: bool, allowed: float) -> bool:
    cells, signal = sums.cells, _user(sums, term)
    other = term if writes_out and term >= sums.inputs else _user(sums, term)
    if other == signal or holds(sums, sums.terms, other, signal):
        return False
    common = holds(sums, sums.terms, signal, other)
    for place in range(sums.words):
        common += ones(word(sums, sums.terms, signal, place) & word(sums, sums.terms, other, place))
    count = cells[signal, COUNT]
    after = min(count + cells[other, COUNT] + 1 - 2 * common, len(sums.order))
    dies = other == term and cells[other, USES] == 1 and not cells[other, IS_OUTPUT]
    if (
        sums.energies[after] - sums.energies[count] - dies * sums.energies[cells[other, COUNT]]
        > allowed
    ):
        return False
    substitute(sums, signal, other)
    return True


@inlined
def _change_of(sums: Sums, signal: int, a: int, b: int) -> int:
    """In energy, if the terms a and b are toggled. b may be -1."""
    count = sums.cells[signal, COUNT]
    after = count + 1 - 2 * holds(sums, sums.terms, signal, a)
    if b >= 0:
        after += 1 - 2 * holds(sums, sums.terms, signal, b)
    return wide(sums.energies[after] - sums.energies[count])


@inlined
def _reshape(sums: Sums, helper: int, coins: int, allowed: float) -> bool:
    """Add a term to the helper, take one from it, or both."""
    a = _term(sums, helper if coins & 3 == 0 else _user(sums, helper))
    b = _term(sums, helper) if coins & 2 else -1
    if a in (helper, b) or holds(sums, sums.users, helper, a):
        return False
    change = _change_of(sums, helper, a, b)
    for place in range(sums.words):
        members = word(sums, sums.users, helper, place)
        while members:
            change += _change_of(sums, 64 * place + lowest(members), a, b)
            members &= members - 1
    sums.counts[WORK] += sums.cells[helper, USES]
    if change > allowed:
        return False
    for term in (a, b):
        for place in range(sums.words if term >= 0 else 0):
            members = word(sums, sums.users, helper, place)
            while members:
                toggle(sums, 64 * place + lowest(members), term)
                members &= members - 1
        if term >= 0:
            toggle(sums, helper, term)
    return True


@compiled
def anneal(
    sums: Sums,
    work: int,
    hot: float,
    cold: float,
    enough: int,
    best: Array,
    chosen: Array,
    rows: Array,
) -> int:
    """Leave the terms of the smallest circuit in `best`, and return its gates."""
    counts, cells = sums.counts, sums.cells
    fewest, copied_at, began = 1 << 60, -(1 << 60), counts[WORK]
    while True:
        done = (counts[WORK] - began) / work
        if counts[GATES] < fewest and (done >= 1 or counts[WORK] > copied_at + len(best)):
            fewest, copied_at = counts[GATES], counts[WORK]
            for place in range(len(best)):
                best[place] = sums.terms[place]
        if done >= 1 or fewest <= enough:
            return fewest
        heat = hot * (cold / hot) ** done
        for _ in range(64):
            counts[WORK] += _STEP_WORK + sums.words
            signal, coins = _any_signal(sums), draw(sums.generator)
            if not cells[signal, USES]:
                continue
            counts[LOGGED], before, kind = 0, counts[ENERGY], coins >> 23
            allowed = -heat * math.log((draw(sums.generator) + 1) / DRAWS)
            is_helper = signal >= sums.inputs and not cells[signal, IS_OUTPUT]
            if kind < tunables.SHARING_STEPS:
                size, gain = _grow(sums, signal, 2 + (coins >> 8 & 7), chosen[0], rows)
                made = -gain <= allowed and _share(sums, chosen[0], size, rows)
            elif is_helper and kind < tunables.SHARING_STEPS + tunables.WRITING_STEPS:
                made = cells[signal, USES] < 4 and write_out(sums, signal)
            elif is_helper and kind >= 256 - tunables.RESHAPING_STEPS:
                made = _reshape(sums, signal, coins >> 8, allowed)
            else:
                made = _rewrite(sums, signal, coins >> 8 & 3 == 0, allowed)
            if not (made and settle(sums) and counts[ENERGY] - before <= allowed):
                undo(sums, wide(0))
