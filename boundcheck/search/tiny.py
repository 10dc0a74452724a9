"""A shallower circuit of the same size, for circuits so small that loading a kernel takes longer.

Shallow circuits seldom cancel, so they are looked for by Paar's greedy method. The best is then
improved by regrouping sums of four, on plain sets of vectors.
"""

from __future__ import annotations

import random

from boundcheck import tunables
from boundcheck.circuit import Circuit, signal_values
from boundcheck.circuit.builder import assembled
from boundcheck.circuit.transposition import lifted
from boundcheck.matrix import bits
from boundcheck.matrix.reduction import unreduced
from boundcheck.search.starts.paar import paar


def shallowest(circuit: Circuit, seed: int) -> Circuit:
    matrix, generator = circuit.matrix(), random.Random(seed)
    itself, targets = unreduced(matrix), set(matrix.targets)

    def vectors(one: Circuit) -> set[int]:
        return {value for value in signal_values(one, itself.instance.units) if value & value - 1}

    own = vectors(circuit)
    units = sorted({1 << position for vector in own for position in bits(vector)})

    def merit(gates: set[int]) -> tuple[int, int]:
        return len(gates), _depth(units, gates)

    limits = (matrix.least_depth + number % 3 for number in range(tunables.TINY_TRIES))
    tries = (paar(itself.core, limit, generator.getrandbits(62), plain=True) for limit in limits)
    greedy = sorted(map(vectors, tries), key=merit)
    best = min(own, greedy[0], key=merit)
    for walk in range(tunables.TINY_WALKS):
        if merit(best)[1] > matrix.least_depth:
            start = best if walk % 2 or len(greedy[0]) > len(best) + 1 else greedy[walk]
            best = min(best, _walk(units, targets, start, generator), key=merit)
    return lifted(assembled(itself.instance, sorted(best)), itself)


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
