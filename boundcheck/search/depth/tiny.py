"""A shallower circuit of the same size, for circuits so small that loading a kernel takes longer.

Shallow circuits seldom cancel, so they are looked for by Paar's greedy method. The best is then
improved by regrouping sums of four, on plain sets of vectors.
"""

from __future__ import annotations

import random
from collections import Counter
from itertools import combinations

from boundcheck import tunables
from boundcheck.circuit import Circuit, signal_values
from boundcheck.circuit.builder import assembled
from boundcheck.circuit.transposition import lifted
from boundcheck.matrix import bits
from boundcheck.matrix.reduction import unreduced


def shallowest(circuit: Circuit, seed: int) -> Circuit:
    matrix, generator = circuit.matrix(), random.Random(seed)
    targets = set(matrix.targets)
    own = {
        value
        for value in signal_values(circuit, unreduced(matrix).instance.units)
        if value & value - 1
    }
    units = sorted({1 << position for vector in own for position in bits(vector)})

    def merit(gates: set[int]) -> tuple[int, int]:
        return len(gates), _depth(units, gates)

    greedy = sorted((_greedy(targets, generator) for _ in range(tunables.TINY_TRIES)), key=merit)
    best = min(own, greedy[0], key=merit)
    for walk in range(tunables.TINY_WALKS):
        if merit(best)[1] > matrix.least_depth:
            start = best if walk % 2 or len(greedy[0]) > len(best) + 1 else greedy[walk]
            best = min(best, _walk(units, targets, start, generator), key=merit)
    return lifted(assembled(unreduced(matrix).instance, sorted(best)), unreduced(matrix))


def _greedy(targets: set[int], generator: random.Random) -> set[int]:
    rows, gates = [{1 << position for position in bits(target)} for target in targets], set()
    while shared := Counter(pair for row in rows for pair in combinations(sorted(row), 2)):
        a, b = max(
            shared, key=lambda pair: shared[pair] + generator.random() - sum(pair).bit_count() / 16
        )
        rows = [row - {a, b} | {a ^ b} if a in row and b in row else row for row in rows]
        gates.add(a ^ b)
    return gates


def _walk(
    units: list[int], targets: set[int], gates: set[int], generator: random.Random
) -> set[int]:
    """Add a helper or two that regroup a sum of four, drop others, and return the best set met."""
    best, least = gates, _depth(units, gates)
    for _ in range(tunables.TINY_STEPS):
        members = {*units, *gates}
        pivot = generator.choice(sorted(gates))
        partners = sorted(one for one in members if one ^ pivot in members)
        if len(partners) < 4:
            continue
        first, second = generator.sample(partners, 2)
        added = {first ^ second} - members
        gates, old = gates | added, sorted(gates - targets)
        if (
            len(gates) < len(best) + tunables.TINY_SPARES
            and generator.random() < tunables.TINY_KEEP_RATE
        ):
            continue
        for helper in [*generator.sample(old, len(old)), *added]:
            enough = helper in added and len(gates) <= len(best)
            if not enough and (depth := _depth(units, gates - {helper})):
                gates = gates - {helper}
                if (len(gates), depth) < (len(best), least):
                    best, least = gates, depth
    return best


def _depth(inputs: list[int], wanted: set[int]) -> int:
    """The levels that building all these vectors takes, or 0 if it cannot be done."""
    built, latest, depth = set(inputs), set(inputs), 0
    while wanted:
        latest = {vector for vector in wanted for part in latest if vector ^ part in built}
        if not latest:
            return 0
        built, wanted, depth = built | latest, wanted - latest, depth + 1
    return depth
