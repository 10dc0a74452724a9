"""Regions that are equal up to order, times included. One of each kind is searched for all."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from boundcheck import tunables
from boundcheck.circuit import Circuit
from boundcheck.circuit.builder import Builder
from boundcheck.circuit.timing import Timing
from boundcheck.isomorphism import isomorphism
from boundcheck.matrix import Matrix
from boundcheck.matrix.instance import Permutation
from boundcheck.rewriting.regions import Region

_Order = tuple[Permutation, Permutation]
"""Where a kind's inputs and outputs are in a region."""


@dataclass(eq=False)
class Kind:
    """It is in the order of its `first` region."""

    first: Region
    matrix: Matrix
    timing: Timing
    orders: dict[Region, _Order] = field(default_factory=dict)

    def placed(self, circuit: Circuit, region: Region) -> Circuit:
        (inputs, rows), builder = self.orders[region], Builder(circuit.inputs)
        outputs = dict(zip(rows, builder.include(circuit, inputs)))
        return builder.finish(outputs[row] for row in range(len(rows)))


def _with_times(matrix: Matrix, timing: Timing) -> Matrix:
    """A further row for each time of arrival, and a column for each due time."""
    arrivals, dues = sorted(set(timing.arrivals))[1:], sorted(set(timing.dues))[1:]
    rows = [
        row | (1 << sum(due >= one for one in dues)) - 1 << matrix.inputs
        for row, due in zip(matrix.rows, timing.dues)
    ]
    rows += [sum((time >= one) << j for j, time in enumerate(timing.arrivals)) for one in arrivals]
    return Matrix(matrix.inputs + len(dues), tuple(rows))


def _order(kind: Kind, matrix: Matrix, timing: Timing, generator: random.Random) -> _Order | None:
    if matrix.inputs * matrix.outputs > tunables.MOST_MATCHED or timing.bans or kind.timing.bans:
        return None
    one, other = _with_times(kind.matrix, kind.timing), _with_times(matrix, timing)
    for _ in range(tunables.MATCHING_TRIES):
        if moved := isomorphism(one, other, generator):
            inputs, rows = (
                moved[: matrix.inputs],
                tuple(line - one.inputs for line in moved[one.inputs :][: matrix.outputs]),
            )
            if max(inputs) < matrix.inputs and max(rows) < matrix.outputs:
                times = (
                    tuple(timing.arrivals[j] for j in inputs),
                    tuple(timing.dues[i] for i in rows),
                )
                if Timing(*times) == kind.timing:
                    return inputs, rows
    return None


def kinds_of(timings: Mapping[Region, Timing], seed: int) -> list[Kind]:
    """A region without a gate is left out."""
    alike, known = defaultdict[object, list[Kind]](list), dict[object, tuple[Kind, _Order]]()
    generator = random.Random(seed)
    for region, timing in timings.items():
        if region.circuit.size:
            key = (matrix := region.circuit.matrix()), timing
            if key not in known:
                columns = zip(map(int.bit_count, matrix.transposed().rows), timing.arrivals)
                rivals = alike[
                    (*sorted(columns),),
                    (*sorted(zip(map(int.bit_count, matrix.rows), timing.dues)),),
                ]
                orders = (
                    (kind, _order(kind, matrix, timing, generator))
                    for kind in rivals[-tunables.MOST_BLOCKS :]
                )
                match = next(((kind, order) for kind, order in orders if order), None)
                if not match:
                    rivals.append(Kind(region, matrix, timing))
                known[key] = match or (
                    rivals[-1],
                    ((*range(matrix.inputs),), (*range(matrix.outputs),)),
                )
            kind, kind.orders[region] = known[key]
    return [kind for kinds in alike.values() for kind in kinds]
