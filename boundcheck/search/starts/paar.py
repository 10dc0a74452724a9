"""Paar's greedy method: add the pair of signals that most rows share, with random ties.

Under a depth limit D a row accepts a pair only while the sum of 2^level over its terms stays
within 2^D, which is exactly when its terms still fit in a tree of depth D.

C. Paar, Optimized arithmetic for Reed-Solomon encoders, ISIT 1997.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import accumulate
from typing import Any

from boundcheck.circuit import Circuit
from boundcheck.circuit.builder import Builder
from boundcheck.circuit.timing import Timing
from boundcheck.matrix import Matrix, bits

_NO_LIMIT = 60


def paar(
    matrix: Matrix, depth: int | None, seed: int, plain: bool = False, timing: Timing | None = None
) -> Circuit:
    """It is the same circuit in `plain` Python. A `timing` takes the place of the depth."""
    rows, columns = (
        [list(bits(row)) for row in side.rows] for side in (matrix, matrix.transposed())
    )
    lengths, terms = list(map(len, rows)), [term for row in rows for term in row]
    starts, most = [0, *accumulate(lengths)], matrix.inputs + len(terms) // 2 + 1
    room = 1 << (_NO_LIMIT if depth is None else min(depth, _NO_LIMIT))
    loads, slack = [1] * most, [room - length for length in lengths]
    if timing:
        loads[: matrix.inputs] = (1 << arrival for arrival in timing.arrivals)
        slack = [(1 << due) - sum(loads[one] for one in row) for due, row in zip(timing.dues, rows)]
    # The rows that signal s entered are homes[first[s]:first[s + 1]]; it may have left since.
    homes = [row for column in columns for row in column] + [0] * len(terms)
    first = [0, *accumulate(map(len, columns))] + [0] * (most - matrix.inputs)
    lists: list[Any] = [[0] * 2 * most, terms, lengths, starts, slack, homes]
    lists += [first, loads, [len(rows)] * most, [0] * most, [seed % (1 << 63)]]
    if plain:
        signals = _share_pairs(*lists, matrix.inputs, (1 << 64) - 1)  # type: ignore[call-arg]
    else:
        import numpy as np

        arrays = [np.array(values, np.int64) for values in lists]
        signals, lists = _kernel()(*arrays, matrix.inputs, -1), [one.tolist() for one in arrays[:3]]
    builder = Builder(matrix.inputs, arrivals=timing.arrivals if timing else ())
    gates, terms, lengths = lists[:3]
    for signal in range(matrix.inputs, signals):
        builder.gate(gates[2 * signal], gates[2 * signal + 1])
    return builder.finish([builder.total(terms[at : at + n]) for at, n in zip(starts, lengths)])


@cache
def _kernel() -> Callable[..., int]:
    from boundcheck.compiled import compiled

    return compiled(_share_pairs)


def _share_pairs(
    gates: Any, terms: Any, lengths: Any, starts: Any, slack: Any, homes: Any, first: Any,
    load: Any, promise: Any, shared: Any, state: Any, inputs: int, mask: int,
) -> int:  # fmt: skip
    """Rewrite the rows' terms in place, fill in the gates, and return the number of signals.

    `promise` bounds the rows that a signal shares with any other, and is refreshed when it leads.
    A row's sum of 2^level grows by the difference of the two `load`s that one gate replaces.
    """

    def below(bound: int) -> Any:  # as in random.py, which needs the compiler
        state[0] = state[0] * 6364136223846793005 + 1442695040888963407 & mask
        return (state[0] >> 33 & 0x7FFFFFFF) * bound >> 31

    def place_of(row: int, signal: int) -> int:
        for place in range(starts[row], starts[row] + lengths[row]):
            if terms[place] == signal:
                return place
        return -1

    signals, wanted = inputs, len(lengths)
    while wanted >= 2:
        start, merged = below(signals), False
        for turn in range(signals):
            a = (start + turn) % signals
            if promise[a] < wanted:
                continue
            best, partner, ties = 0, 0, 0
            for home in range(first[a], first[a + 1]):
                row = homes[home]
                if place_of(row, a) < 0:
                    continue
                for place in range(starts[row], starts[row] + lengths[row]):
                    b = terms[place]
                    if b != a and abs(load[a] - load[b]) <= slack[row]:
                        shared[b] += 1
                        if shared[b] >= best:
                            ties = ties + 1 if shared[b] == best else 1
                            best, partner = shared[b], b if below(ties) == 0 else partner
            for b in range(signals):
                shared[b] = 0
            promise[a] = best
            if best < wanted:
                continue
            end, growth = first[signals], abs(load[a] - load[partner])
            for home in range(first[a], first[a + 1]):
                row = homes[home]
                here, there = place_of(row, a), place_of(row, partner)
                if here >= 0 and there >= 0 and growth <= slack[row]:
                    slack[row] -= growth
                    lengths[row] -= 1
                    terms[here] = signals
                    terms[there] = terms[starts[row] + lengths[row]]
                    homes[end], end = row, end + 1
            gates[2 * signals], gates[2 * signals + 1] = a, partner
            load[signals], first[signals + 1] = 2 * max(load[a], load[partner]), end
            signals, merged = signals + 1, True
            break
        wanted -= not merged
    return signals
