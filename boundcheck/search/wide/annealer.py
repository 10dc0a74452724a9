"""From a circuit to the kernels' sums, and back."""

from __future__ import annotations

import random
from graphlib import TopologicalSorter

import numpy as np

from boundcheck import tunables
from boundcheck.circuit import Circuit
from boundcheck.circuit.builder import Builder, Signal, pruned
from boundcheck.circuit.timing import Timing
from boundcheck.matrix import bits
from boundcheck.search.random import new_generator
from boundcheck.search.wide.moves import anneal, extract, load
from boundcheck.search.wide.sums import CAP, IS_OUTPUT, LEVEL, WORK, new_sums

_LOAD_BITS = 44


def most_height(fan_in: int) -> int:
    """Past this a load would not fit in a word."""
    return _LOAD_BITS // (fan_in - 1).bit_length()


def annealed(
    terms: list[tuple[int, ...]],
    outputs: tuple[Signal, ...],
    timing: Timing,
    fan_in: int,
    work: int,
    generator: random.Random,
    enough: int,
    extracting: bool,
) -> Circuit | None:
    """From sums that are numbered like a circuit's gates. None if those are late or too many."""
    inputs, height = len(timing.arrivals), timing.depth
    gates = sum(-(-(len(one) - 1) // (fan_in - 1)) for one in terms)
    capacity = (
        inputs + len(terms) + min(gates * (1 if extracting else 0) + 32, tunables.MOST_NEW_SUMS)
    )
    if capacity > tunables.MOST_SUMS or height > most_height(fan_in):
        return None
    smooth, seed = generator.uniform(*tunables.SMOOTHING), generator.getrandbits(62)
    sums = new_sums(inputs, capacity, fan_in, height, smooth, new_generator(seed))
    sums.cells[:inputs, LEVEL] = timing.arrivals
    for output, due in zip(outputs, timing.dues):
        if output is not None:
            sums.cells[output, IS_OUTPUT], sums.cells[output, CAP] = (
                1,
                min(due, sums.cells[output, CAP]),
            )
    edges = [(signal, term) for signal, one in enumerate(terms, inputs) for term in one]
    if not edges or not load(sums, np.array(edges, np.int64)):
        return None
    room = np.zeros((2, fan_in), np.int64), np.zeros(sums.words, np.int64)
    if extracting:
        each = gates * fan_in * tunables.EXTRACTION_TRIES * (3 + sums.words)
        extract(sums, min(max(work // 4 // each, 2), tunables.MOST_SAMPLES), *room)
    low, high = tunables.WIDE_HEATS
    hot = 256 * low * (high / low) ** generator.random()
    best, left = sums.terms.copy(), max(work - int(sums.counts[WORK]), work // 4, 1)
    anneal(sums, left, hot, min(hot, 256 * tunables.WIDE_COLD), enough, best, *room)
    rows = (int.from_bytes(row.tobytes(), "little") for row in best.reshape(capacity, -1))
    found = {signal: list(bits(row)) for signal, row in enumerate(rows) if row}
    builder, signals = Builder(inputs, fan_in, timing.arrivals), dict[Signal, Signal]({None: None})
    for signal in TopologicalSorter(
        found | {position: [] for position in range(inputs)}
    ).static_order():
        signals[signal] = (
            signal
            if signal < inputs
            else builder.total(signals[one] for one in found.get(signal, ()))
        )
    return pruned(builder.finish(signals.get(output) for output in outputs))
