"""The Boyar-Peralta heuristic with random ties, over a table of distances to all 2^n vectors."""

from __future__ import annotations

import numpy as np

from boundcheck.circuit import Circuit
from boundcheck.circuit.builder import assembled
from boundcheck.compiled import Array, compiled
from boundcheck.matrix.instance import Instance
from boundcheck.search.random import below, new_generator

MOST_INPUTS = 20


def boyar_peralta(instance: Instance, work: int, seed: int) -> Circuit:
    """The best of as many restarts as `work` table look-ups allow, and at least one."""
    targets = np.array(instance.targets, np.int64)
    weights = np.zeros(1, np.uint8)
    for _ in range(instance.inputs):
        weights = np.concatenate((weights, weights + 1))
    gates, best = np.zeros((2, instance.inputs * len(targets)), np.int64)
    size = _restarts(targets, weights, weights.copy(), gates, best, work, new_generator(seed))
    return assembled(instance, best[:size].tolist())


@compiled
def _restarts(
    targets: Array,
    weights: Array,
    distance: Array,
    gates: Array,
    best: Array,
    work: int,
    generator: Array,
) -> int:
    """Leave the vectors of the smallest circuit in `best`, and return how many they are."""
    vectors, best_size = len(weights), len(gates) + 1
    while work > 0:
        # distance[v] is the fewest signals built so far that add up to v.
        for vector in range(vectors):
            distance[vector] = weights[vector]
        size = 0
        while size < best_size:
            choice, far = 0, False
            for target in targets:
                far |= distance[target] > 1
                choice = target if distance[target] == 2 else choice
            if not far:
                for gate in range(size):
                    best[gate] = gates[gate]
                best_size = size
                break
            if choice == 0:
                top, ties = 0, 0
                for vector in range(vectors):
                    if distance[vector] != 2:
                        continue
                    # Bring the most targets closer; among equals, the targets already nearest.
                    score = 0
                    for target in targets:
                        if distance[target ^ vector] + 1 < distance[target]:
                            score += (1 << 20) - distance[target]
                    work -= len(targets)
                    if score >= top:
                        top, ties = score, ties + 1 if score == top else 1
                        choice = vector if below(generator, ties) == 0 else choice
            gates[size] = choice
            size += 1
            for vector in range(vectors):
                distance[vector] = min(distance[vector], distance[vector ^ choice] + 1)
            work -= 2 * vectors
    return best_size
