"""The soundness run's oracle. It uses nothing of boundcheck's, no transposition and no bound."""

from __future__ import annotations

import random
from collections.abc import Sequence
from itertools import combinations, count
from typing import Any

import numpy as np
from numba import njit
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF, IDPool


@njit  # type: ignore[untyped-decorator]
def _reaches(signals: Any, size: int, state: Any, targets: Any, helpers: int, budget: Any) -> bool:
    """Try each next gate. `state` is 1 for a signal, and 2 for one that an earlier try covered."""
    before, grown, left = size, True, 0
    while grown:
        grown, left = False, 0
        for target in targets:
            if state[target] != 1:
                left += 1
                for index in range(size):
                    if state[signals[index] ^ target] == 1:
                        signals[size], state[target], size, grown = target, 1, size + 1, True
                        break
    found, budget[0] = left == 0, budget[0] - 1
    if helpers and not found and budget[0] > 0:
        tried = []
        for second in range(size):
            for first in range(second):
                gate = signals[first] ^ signals[second]
                useful = helpers > 1  # the last helper has to give a target
                for target in targets[: 0 if useful else len(targets)]:
                    useful |= state[target] != 1 and state[target ^ gate] == 1
                if not found and state[gate] == 0 and useful:
                    signals[size], state[gate] = gate, 1
                    found = _reaches(signals, size + 1, state, targets, helpers - 1, budget)
                    state[gate] = 2
                    tried.append(gate)
        for gate in tried:
            state[gate] = 0
    for index in range(before, size):
        state[signals[index]] = 0
    return found


def minimum(inputs: int, rows: Sequence[int], nodes: int) -> tuple[int, bool]:
    """The fewest gates and True, or else a number that is surely needed and False."""
    targets = np.array(sorted({row for row in rows if row.bit_count() > 1}), np.int64)
    signals, state = np.zeros(inputs + len(targets) + 64, np.int64), np.zeros(1 << inputs, np.int8)
    signals[:inputs] = [1 << position for position in range(inputs)]
    state[signals[:inputs]], budget = 1, np.array([nodes])
    for helpers in count():
        found = _reaches(signals, inputs, state, targets, helpers, budget)
        if found or budget[0] <= 0:
            return len(targets) + helpers, found
    raise AssertionError


def small_circuit(inputs: int, rows: Sequence[int], tries: int, seed: int) -> int:
    """The size of the best of some greedy circuits, each of which is built gate by gate."""
    generator, vectors = random.Random(seed), np.arange(1 << inputs)
    targets = np.array([row for row in rows if row], np.int64)
    sizes = []
    for _ in range(tries):
        terms, size = np.array([vector.bit_count() for vector in range(1 << inputs)]), 0
        while (terms[targets] > 1).any():
            gates = vectors[terms == 2]
            after = np.minimum(terms[targets], terms[gates[:, None] ^ targets] + 1).sum(axis=1)
            ready = targets[terms[targets] == 2]
            near_best = gates[after <= after.min() + (generator.random() < 0.15)]
            gate = ready[0] if len(ready) else generator.choice(near_best)
            terms, size = np.minimum(terms, terms[vectors ^ gate] + 1), size + 1
        sizes.append(size)
    return min(sizes)


def minimum_within(inputs: int, rows: Sequence[int], depth: int) -> int:
    """Every circuit of 0, 1, 2, ... gates within the depth, as a set of (vector, level)."""
    circuits = {frozenset((1 << position, 0) for position in range(inputs))}
    for size in count():
        if any({row for row in rows if row} <= dict(one).keys() for one in circuits):
            return size
        circuits = {
            circuit | {(a ^ b, max(level_a, level_b) + 1)}
            for circuit in circuits
            for (a, level_a), (b, level_b) in combinations(circuit, 2)
            if max(level_a, level_b) < depth and a ^ b not in dict(circuit)
        }
    raise AssertionError


def planted(generator: random.Random, inputs: int, targets: int, helpers: int) -> list[int]:
    """The heavier signals of a random circuit of `targets` + `helpers` gates."""
    signals, unused = [1 << position for position in range(inputs)], set[int]()
    while len(signals) < inputs + targets + helpers:
        a, b = generator.choice(sorted(unused) or signals), generator.choice(signals)
        if a != b and a ^ b not in signals:
            unused = unused - {a, b} | ({a ^ b} if generator.random() < 0.6 else set())
            signals.append(a ^ b)
    return sorted(signals[inputs:], key=lambda v: v.bit_count() + 2 * generator.random())[helpers:]


def minimum_by_levels(inputs: int, rows: Sequence[int], depth: int) -> int:
    """By MaxSAT over every vector at every level, which reaches about 8 inputs at depth 3."""
    formula, name = WCNF(), IDPool().id
    units = ready = {1 << position for position in range(inputs)}
    for level in range(1, depth + 1):
        ways: dict[int, list[int]] = {vector: [name((vector, level - 1))] for vector in ready}
        for a, b in combinations(sorted(ready), 2):
            if level < depth or a ^ b in rows:
                ways.setdefault(a ^ b, []).append(way := name((a, b, level)))
                formula.extend([-way, name((one, level - 1))] for one in (a, b))
        for vector in ways.keys() - units:
            formula.append([-name((vector, level)), *ways[vector]])
            formula.append([-name((vector, level)), name(vector)])
        ready = set(ways)
    formula.extend([name((row, depth))] for row in rows if row.bit_count() > 1)
    for vector in ready - units:
        formula.append([-name(vector)], weight=1)
    with RC2(formula) as solver:
        solver.compute()
        return int(solver.cost)


def planted_within(generator: random.Random, inputs: int, depth: int, width: int) -> list[int]:
    """The last level of a random circuit with `width` gates a level, and some earlier signals."""
    noise = generator.choice((2, 4, 8))
    signals = newest = [1 << position for position in range(inputs)]
    for _ in range(depth):
        sums = sorted({a ^ b for a in newest for b in signals} - {0, *signals})
        sums.sort(key=lambda vector: -vector.bit_count() - noise * generator.random())
        newest = sums[:width]
        signals = [*signals, *newest]
    return [*newest, *generator.sample(signals[inputs:], generator.randint(0, 5))]


def least_weight(words: Sequence[int]) -> int:
    """Of the code that these independent words span."""
    span = [0]
    for word in words:
        span += [known ^ word for known in span]
    return min(word.bit_count() for word in span[1:])


def minimum_wide(inputs: int, rows: Sequence[int], fan_in: int, depth: int | None) -> int:
    """Every set of 0, 1, 2, ... helpers, each built level by level from sums of up to `fan_in`."""
    targets = {row for row in rows if row.bit_count() > 1}
    others = [v for v in range(1 << inputs) if v.bit_count() > 1 and v not in targets]
    for helpers in count():
        for chosen in combinations(others, helpers):
            ready, wanted = (
                {0, *(1 << position for position in range(inputs))},
                targets.union(chosen),
            )
            for _ in range(len(wanted) if depth is None else depth):
                sums = ready
                for _ in range(fan_in - 1):
                    sums = {a ^ b for a in sums for b in ready}
                if not sums & wanted - ready:
                    break
                ready = ready | sums & wanted
            if targets <= ready:
                return len(targets) + helpers
    raise AssertionError
