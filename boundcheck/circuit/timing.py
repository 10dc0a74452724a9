"""A depth limit in detail: when each input arrives, and when each output is due."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_

from boundcheck.circuit import Circuit, signal_levels
from boundcheck.circuit.builder import Builder, Signal, pruned
from boundcheck.matrix import Matrix, bits, levels_for


@dataclass(frozen=True)
class Timing:
    """In levels of gates. No path at all may lead to output i from an input in `bans[i]`."""

    arrivals: tuple[int, ...]
    dues: tuple[int, ...]
    bans: tuple[int, ...] = ()

    @classmethod
    def uniform(cls, inputs: int, outputs: int, depth: int) -> Timing:
        return cls((0,) * inputs, (depth,) * outputs)

    @property
    def depth(self) -> int:
        return max(self.dues, default=0)

    @property
    def is_uniform(self) -> bool:
        return not any((*self.arrivals, *self.bans)) and len(set(self.dues)) <= 1

    def shifted(self, levels: int) -> Timing:
        return Timing(self.arrivals, tuple(due + levels for due in self.dues), self.bans)

    def lateness(self, circuit: Circuit) -> int:
        """Of the latest output; negative if all are early."""
        times = output_levels(circuit, self.arrivals)
        return max((time - due for time, due in zip(times, self.dues)), default=0)

    def allows(self, circuit: Circuit) -> bool:
        read = structural_rows(circuit) if any(self.bans) else ()
        return self.lateness(circuit) <= 0 and not any(map(int.__and__, read, self.bans))


def output_levels(circuit: Circuit, arrivals: Sequence[int]) -> list[int]:
    levels = signal_levels(circuit, arrivals)
    return [0 if output is None else levels[output] for output in circuit.outputs]


def structural_rows(circuit: Circuit) -> list[int]:
    """The inputs from which a path leads to each output, even if it cancels."""
    read = [1 << position for position in range(circuit.inputs)]
    for gate in circuit.gates:
        read.append(reduce(or_, map(read.__getitem__, gate)))
    return [0 if output is None else read[output] for output in circuit.outputs]


def earliest(matrix: Matrix, arrivals: Sequence[int], fan_in: int) -> list[int]:
    """Terms fit under level d just if the sum of fan_in^level over them is at most fan_in^d."""
    loads = [fan_in**arrival for arrival in arrivals]
    return [levels_for(sum(loads[one] for one in bits(row)), fan_in) for row in matrix.rows]


def separate_trees(matrix: Matrix, fan_in: int, arrivals: Sequence[int] = ()) -> Circuit:
    """Each distinct row on its own, as early as it can be."""
    builder = Builder(matrix.inputs, fan_in, arrivals)
    totals = {row: builder.total(bits(row)) for row in dict.fromkeys(matrix.rows)}
    return builder.finish(totals[row] for row in matrix.rows)


def resummed(circuit: Circuit, timing: Timing, fan_in: int = 2) -> Circuit:
    """Write each output that is late as a sum of earlier signals, the deepest replaced first.

    At the latest the inputs fit, if the matrix allows this timing.
    """
    builder = Builder(circuit.inputs, fan_in, timing.arrivals)
    builder.include(circuit, range(circuit.inputs))
    levels, outputs = builder.levels, dict[Signal, Signal]()
    dues = dict(sorted(zip(circuit.outputs, timing.dues), key=lambda pair: -pair[1]))
    for output in dict.fromkeys(circuit.outputs):
        terms = set() if output is None else {output}
        while sum(fan_in ** levels[term] for term in terms) > fan_in ** dues[output]:
            deepest = max(terms, key=lambda term: (term >= circuit.inputs, levels[term], term))
            for term in (deepest, *circuit.gates[deepest - circuit.inputs]):
                terms ^= {term}
        outputs[output] = builder.total(sorted(terms))
    return pruned(builder.finish(outputs[output] for output in circuit.outputs))
