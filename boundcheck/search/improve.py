"""One seeded attempt at a better circuit: pick a start, a side and a local search."""

from __future__ import annotations

import random

from boundcheck.circuit import Circuit
from boundcheck.circuit.transposition import lifted, transposed
from boundcheck.matrix import Matrix
from boundcheck.matrix.reduction import narrowed, unreduced
from boundcheck.search.trees import balanced_trees

WORK_PER_SECOND = 200_000_000
_MOST_ONES_FOR_PAAR = 600_000
# Boyar-Peralta makes better starts than Paar, but less varied ones, and needs a table.
_BOYAR_PERALTA_RATE, _MOST_TABLE_WORK = 0.7, 1 << 26
# A fresh start gets this part of the work, and a walk after annealing this part of its own.
_START_PART, _AFTER_ANNEALING_PART = 4, 20
# How often to anneal, by inputs per target. Search does best on the side with fewer inputs, and
# only annealing takes a depth limit there.
_ANNEALING_RATES = ((1.5, 0.95), (1, 0.4), (0, 0.1))
# No single value of these suits all matrices, so each search draws its own.
_KEEP_RATES, _KEEP_RATES_UNDER_DEPTH = (0.0, 0.005, 0.01, 0.03), (0.1, 0.3, 0.6, 0.9)
_TEMPERATURES, _FITTING_SHARES = (0.12, 0.3), (0.03, 0.1, 0.3, 0.6)
# A walk between two transpositions must outweigh its set-up, which is quadratic.
_LEAST_LEG, _LEG_PER_PAIR = 700_000, 40


def improve(
    matrix: Matrix, depth: int | None, start: Circuit | None, work: int, seed: int
) -> Circuit:
    """A circuit within `depth`, from `start` or afresh."""
    from boundcheck.search.walk import MOST_SIGNALS, walk

    generator = random.Random(seed)
    if start and start.inputs + start.size > MOST_SIGNALS:
        start = None  # too large to rewire, so only another start can be better
    if start and depth is not None and start.depth > depth:
        start, work = _annealed(start, depth, work, generator), work // _AFTER_ANNEALING_PART
    circuit = start or _fresh_start(matrix, depth, work // _START_PART, generator)
    if circuit.inputs + circuit.size > MOST_SIGNALS:
        return circuit
    if depth is None:
        return _walk_both_sides(circuit, work, generator)
    width = matrix.inputs / max(len(matrix.targets), 1)
    if generator.random() < next(rate for least, rate in _ANNEALING_RATES if width > least):
        annealed = _annealed(circuit, depth, work, generator)
        circuit = annealed if annealed and annealed.size <= circuit.size else circuit
        work //= _AFTER_ANNEALING_PART
    return walk(circuit, depth, work, generator.choice(_KEEP_RATES_UNDER_DEPTH), seed)


def _walk_both_sides(circuit: Circuit, work: int, generator: random.Random) -> Circuit:
    """Transposing between short walks regroups every fan-out, which opens new moves."""
    from boundcheck.search.walk import walk

    leg = max(_LEAST_LEG, _LEG_PER_PAIR * (circuit.inputs + circuit.size) ** 2)
    round_trips, keep_rate = max(work // leg // 2, 1), generator.choice(_KEEP_RATES)
    for _ in range(2 * round_trips):
        walked = walk(
            circuit, None, work // (2 * round_trips), keep_rate, generator.getrandbits(62)
        )
        circuit = transposed(walked)
    # The last transposition chose its trees without regard to other ways to build each vector.
    return walk(circuit, None, 0, 0.0, generator.getrandbits(62))


def _annealed(circuit: Circuit, depth: int, work: int, generator: random.Random) -> Circuit | None:
    from boundcheck.search.anneal import anneal

    temperature, fit = generator.uniform(*_TEMPERATURES), generator.choice(_FITTING_SHARES)
    return anneal(circuit, depth, work, temperature, fit, generator.getrandbits(62))


def _fresh_start(matrix: Matrix, depth: int | None, work: int, generator: random.Random) -> Circuit:
    from boundcheck.search import boyar_peralta
    from boundcheck.search.paar import paar

    reduction = narrowed(matrix) if depth is None else unreduced(matrix)
    core, seed = reduction.core, generator.getrandbits(62)
    if not core.rows or sum(map(int.bit_count, core.rows)) > _MOST_ONES_FOR_PAAR:
        return lifted(balanced_trees(core, depth), reduction)
    tabulated = (
        core.inputs <= boyar_peralta.MOST_INPUTS and core.outputs << core.inputs < _MOST_TABLE_WORK
    )
    if depth is None and tabulated and generator.random() < _BOYAR_PERALTA_RATE:
        return lifted(boyar_peralta.boyar_peralta(reduction.instance, work, seed), reduction)
    return lifted(paar(core, depth, seed), reduction)
