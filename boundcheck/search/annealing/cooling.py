"""Simulated annealing, by walks on a circuit and on its transpose in turn.

Transposing turns every fan-out into a sum, so each side has moves that the other lacks. A depth
limit is kept by labels on the circuit's own side, and by loads on the other. A limit too large for
loads keeps the walk on its own side.

S. Kirkpatrick, C. Gelatt and M. Vecchi, Optimization by simulated annealing, Science 220, 1983.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from boundcheck import tunables
from boundcheck.circuit import Circuit
from boundcheck.circuit.timing import Timing
from boundcheck.compiled import Array, compiled, inlined, wide
from boundcheck.search.annealing.graph import (
    OUTPUT_COUNT,
    OVERLOADED,
    ROOM,
    SIZE,
    SPILLED,
    WORK,
    Graph,
    hash_of,
    index,
    new_graph,
)
from boundcheck.search.annealing.listing import OWN, TRANSPOSED, Listing, new_listing, read, write
from boundcheck.search.annealing.loads import MOST_HEIGHT, adjust_prices
from boundcheck.search.annealing.orbits import fold, unfold
from boundcheck.search.annealing.walk import walk
from boundcheck.search.groups import Group
from boundcheck.search.random import new_generator

_NEVER = 1 << 60


class Schedule(NamedTuple):
    """The chance of a step that costs a gate falls from `hot` to `cold`.

    `scanning` is the mean number of signals that a step scans. It ends early at `enough` gates.
    """

    work: int
    hot: float
    cold: float
    scanning: float
    enough: int = 0


def anneal(
    circuit: Circuit,
    depth: int | None,
    schedule: Schedule,
    seed: int,
    group: Group | None = None,
    timing: Timing | None = None,
) -> tuple[Circuit | None, int]:
    """The last of the smallest circuits met within `depth`, if any, and the work done.

    The start may be deeper. With a group, only circuits that it maps to themselves are met.
    A timing says more of the same depth, and takes no group.
    """
    group = group or Group.trivial(circuit.inputs, len(circuit.outputs))
    signals = circuit.inputs + len(circuit.outputs) + circuit.size + 1
    capacity = 2 * signals + 64
    graph = new_graph(capacity, signals, group.products, new_generator(seed))
    start, best = new_listing(capacity), new_listing(capacity)
    fold(circuit, group, start)
    limit = 0 if depth is None else max(min(depth, signals), 1)
    too_deep = 0 < limit < circuit.depth
    if timing:
        limit, too_deep = max(timing.depth, 1), timing.lateness(circuit) > 0
        graph.arrivals[: circuit.inputs] = timing.arrivals
        graph.earliness[: len(timing.dues)] = [limit - due for due in timing.dues]
    if too_deep and limit >= MOST_HEIGHT:
        return None, schedule.work
    work, hot, cold, scanning, enough = schedule
    settings = work, float(hot), float(cold), min(scanning / signals, 0.2), enough
    if work < tunables.UNLOADING_SWEEPS * tunables.SWEEP_WORK * circuit.size // len(group.elements):
        graph.prices[:] = tunables.MOST_PRICE
    scratch = np.zeros((3, 3 * capacity), np.int64)
    found = _anneal(graph, start, best, scratch, limit, too_deep, *settings)
    found &= not graph.counts[SPILLED]
    return unfold(best, group) if found else None, int(graph.counts[WORK])


@inlined
def _nonzero_outputs(graph: Graph) -> int:
    count = 0
    for signal in graph.outputs[: graph.counts[OUTPUT_COUNT]]:
        count += hash_of(graph, signal) != 0
    return count


@compiled
def _anneal(
    graph: Graph,
    last: Listing,
    best: Listing,
    scratch: Array,
    limit: int,
    too_deep: bool,
    work: int,
    hot: float,
    cold: float,
    scan_rate: float,
    enough: int,
) -> bool:
    """`last` holds the start, and then the circuit at the latest change of sides."""
    counts, best_size, best_side, side = graph.counts, _NEVER, wide(OWN), wide(OWN)
    read(graph, last, wide(False), side, 0 if too_deep else limit, scratch)
    own_outputs, turns = _nonzero_outputs(graph), wide(limit < MOST_HEIGHT)
    while best_size > enough and (counts[WORK] < work or (best_size == _NEVER and not too_deep)):
        offset = _nonzero_outputs(graph) - own_outputs  # what transposing back would add
        sweeps = 0
        while side == TRANSPOSED or not too_deep:
            rise_rate = cold * (hot / cold) ** max(1 - counts[WORK] / work, 0.0)
            if (
                counts[SIZE] + offset
                > best_size * (1 + tunables.MELTING_SHARE) + tunables.MELTING_GATES
            ):
                rise_rate = tunables.FROZEN
            index(graph)
            until = counts[WORK] + tunables.SWEEP_WORK * (counts[SIZE] + 8)
            while True:
                if counts[SIZE] + offset <= best_size and not counts[OVERLOADED]:
                    best_size, best_side, too_deep = counts[SIZE] + offset, side, False
                    write(graph, best)
                if counts[WORK] >= until or best_size <= enough or not counts[SIZE]:
                    break
                goal = best_size - 1 - best_size // tunables.GATES_PER_GAIN - offset
                walk(graph, until, max(goal, 0), rise_rate, scan_rate)
            sweeps += 1
            if counts[ROOM]:
                adjust_prices(graph)
            least = tunables.LOADED_SWEEPS if counts[ROOM] else tunables.SWEEPS
            due = (
                sweeps >= (tunables.OVERLOAD_SWEEPS if counts[OVERLOADED] else least)
                and not too_deep
            )
            if due or counts[WORK] >= work or best_size <= enough:
                break
        if not counts[OVERLOADED]:
            write(graph, last)
            side ^= turns
        read(graph, last, turns, side, limit, scratch)
    # Transposing back gives every sum its shallowest tree.
    for _ in range(0 if best_size == _NEVER or not turns else 1 if best_side == TRANSPOSED else 2):
        best_side ^= 1
        read(graph, best, wide(True), best_side, limit, scratch)
        write(graph, best)
    return best_size < _NEVER
