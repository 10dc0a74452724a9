"""A shallower circuit of the same size, for circuits so small that loading a kernel takes longer.

A step adds a helper or two that regroup a sum of four, and then drops as many, at random.
"""

from __future__ import annotations

import random

from boundcheck.circuit import Circuit, signal_values
from boundcheck.circuit.builder import assembled
from boundcheck.circuit.transposition import lifted
from boundcheck.matrix.reduction import unreduced

MOST_GATES = 14
_STEPS = 700
# Enough to cross between circuits that differ in several helpers.
_MOST_SPARE_HELPERS = 2


def shallowest(circuit: Circuit, seed: int) -> Circuit:
    matrix, generator = circuit.matrix(), random.Random(seed)
    units = [1 << position for position in range(circuit.inputs)]
    targets = set(matrix.targets)
    best = helpers = set(signal_values(circuit, units)) - targets - {0, *units}
    used = [unit for unit in units if any(unit & vector for vector in targets | helpers)]
    least = _depth(used, targets | helpers)
    for _ in range(_STEPS):
        if least == matrix.least_depth:
            break
        members = {*used, *targets, *helpers}
        pivot = generator.choice(sorted(targets | helpers))
        partners = sorted(one for one in members if one ^ pivot in members)
        if len(partners) < 4:
            continue
        first, second = generator.sample(partners, 2)
        added = {first ^ second} - members
        helpers = helpers | added
        if len(helpers) < len(best) + _MOST_SPARE_HELPERS and generator.random() < 0.3:
            continue
        for helper in [*generator.sample(sorted(helpers - added), len(helpers - added)), *added]:
            if len(helpers) > len(best) and (depth := _depth(used, targets | helpers - {helper})):
                helpers = helpers - {helper}
                if len(helpers) == len(best) and depth < least:
                    best, least = helpers, depth
    reduction = unreduced(matrix)
    return lifted(assembled(reduction.instance, sorted(best)), reduction)


def _depth(inputs: list[int], wanted: set[int]) -> int:
    """The levels that building all these vectors takes, or 0 if it cannot be done."""
    built, latest, depth = set(inputs), set(inputs), 0
    while wanted:
        latest = {vector for vector in wanted for part in latest if vector ^ part in built}
        if not latest:
            return 0
        built, wanted, depth = built | latest, wanted - latest, depth + 1
    return depth
