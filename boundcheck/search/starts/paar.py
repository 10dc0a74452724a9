"""Paar's greedy method: add the pair of signals that most rows share, with random ties.

Under a depth limit D a row accepts a pair only while the sum of 2^level over its terms stays
within 2^D, which is exactly when its terms still fit in a tree of depth D.

C. Paar, Optimized arithmetic for Reed-Solomon encoders, ISIT 1997.
"""

from __future__ import annotations

import numpy as np

from boundcheck.circuit import Circuit
from boundcheck.circuit.builder import Builder
from boundcheck.compiled import Array, compiled, inlined
from boundcheck.matrix import Matrix, bits
from boundcheck.search.random import below, new_generator

_NO_LIMIT = 60


def paar(matrix: Matrix, depth: int | None, seed: int) -> Circuit:
    """A circuit for a matrix whose rows are all targets."""
    lengths = np.array([row.bit_count() for row in matrix.rows], np.int64)
    terms = np.zeros((matrix.outputs, lengths.max()), np.int32)
    for number, row in enumerate(matrix.rows):
        terms[number, : lengths[number]] = list(bits(row))
    limit = _NO_LIMIT if depth is None else min(depth, _NO_LIMIT)
    ones = int(lengths.sum())
    most = matrix.inputs + ones // 2 + 1
    gates, homes = np.zeros((most, 2), np.int64), np.zeros(2 * ones, np.int32)
    # The rows that signal s entered are homes[first[s]:first[s + 1]]; it may have left since.
    columns = np.concatenate([row[:length] for row, length in zip(terms, lengths)])
    homes[:ones] = np.repeat(np.arange(len(terms)), lengths)[np.argsort(columns, kind="stable")]
    first = np.zeros(most + 1, np.int64)
    first[1 : matrix.inputs + 1] = np.bincount(columns, minlength=matrix.inputs).cumsum()
    load, promise, shared = (np.full(most, start, np.int64) for start in (1, len(terms), 0))
    arrays = terms, lengths, (1 << limit) - lengths, homes, first, load, promise, shared, gates
    signals = _share_pairs(*arrays, matrix.inputs, new_generator(seed))
    builder = Builder(matrix.inputs)
    for a, b in gates[matrix.inputs : signals].tolist():
        builder.gate(a, b)
    return builder.finish([builder.total(row[:n].tolist()) for row, n in zip(terms, lengths)])


@inlined
def _growth(load: Array, a: int, b: int) -> int:
    """How much a row's sum of 2^level grows when one gate replaces the terms a and b."""
    return int(abs(load[a] - load[b]))


@inlined
def _place(terms: Array, lengths: Array, row: int, signal: int) -> int:
    for place in range(lengths[row]):
        if terms[row, place] == signal:
            return place
    return -1


@compiled
def _share_pairs(
    terms: Array,
    lengths: Array,
    slack: Array,
    homes: Array,
    first: Array,
    load: Array,
    promise: Array,
    shared: Array,
    gates: Array,
    inputs: int,
    generator: Array,
) -> int:
    """Rewrite the rows' terms in place, fill in the gates, and return the number of signals.

    `promise` bounds the rows that a signal shares with any other, and is refreshed when it leads.
    """
    signals, wanted = inputs, len(terms)
    while wanted >= 2:
        start, merged = below(generator, signals), False
        for turn in range(signals):
            a = (start + turn) % signals
            if promise[a] < wanted:
                continue
            best, partner, ties = 0, 0, 0
            for home in range(first[a], first[a + 1]):
                row = homes[home]
                if _place(terms, lengths, row, a) < 0:
                    continue
                for place in range(lengths[row]):
                    b = terms[row, place]
                    if b != a and _growth(load, a, b) <= slack[row]:
                        shared[b] += 1
                        if shared[b] >= best:
                            ties = ties + 1 if shared[b] == best else 1
                            best, partner = shared[b], b if below(generator, ties) == 0 else partner
            for b in range(signals):
                shared[b] = 0
            promise[a] = best
            if best < wanted:
                continue
            end, growth = first[signals], _growth(load, a, partner)
            for home in range(first[a], first[a + 1]):
                row = homes[home]
                here, there = _place(terms, lengths, row, a), _place(terms, lengths, row, partner)
                if here >= 0 and there >= 0 and growth <= slack[row]:
                    slack[row] -= growth
                    lengths[row] -= 1
                    terms[row, here] = signals
                    terms[row, there] = terms[row, lengths[row]]
                    homes[end] = row
                    end += 1
            gates[signals, 0], gates[signals, 1] = a, partner
            load[signals], first[signals + 1] = 2 * max(load[a], load[partner]), end
            signals, merged = signals + 1, True
            break
        wanted -= not merged
    return signals
