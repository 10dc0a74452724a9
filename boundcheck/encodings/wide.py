"""The wide encoding: each gate chooses up to K earlier signals (encodings/wide.md)."""

from __future__ import annotations

from collections.abc import Sequence, Set

from boundcheck.encodings.cnf import Cnf
from boundcheck.matrix.instance import Instance


class WideEncoding:
    name = "wide"
    version = 1
    most_inputs = 64

    @staticmethod
    def clause_estimate(instance: Instance, size: int, depth: int) -> int:
        each = (3 * size + len(instance.targets) + 20) * instance.inputs + size * (
            16 + min(depth, size)
        )
        return size * each

    def __init__(self, instance: Instance, size: int, depth: int | None, fan_in: int) -> None:
        self.cnf = cnf = Cnf()
        inputs = self._inputs = instance.inputs
        self._reads = [cnf.fresh(inputs + gate) for gate in range(size)]
        values: list[list[int]] = []
        for reads in self._reads:
            cnf.at_most(fan_in, reads)
            values.append([self._bit(reads, values, position) for position in range(inputs)])
        for target in instance.targets:
            cnf.add(*(places := cnf.fresh(size)))
            for place, value in zip(places, values):
                cnf.clauses += [[-place, v if target >> j & 1 else -v] for j, v in enumerate(value)]
        for gate in range(1, size):
            self._order(self._reads[gate][-1], values[gate - 1], values[gate])
        if depth is not None and depth < size:
            self._limit(depth)

    def _bit(self, reads: list[int], values: list[list[int]], position: int) -> int:
        total = reads[position]
        for read, value in zip(reads[self._inputs :], values):
            a, b, [total] = total, value[position], self.cnf.fresh(1)
            self.cnf.clauses += [[off, s * a, -s * total] for off in (read, b) for s in (1, -1)]
            self.cnf.clauses += [[-read, -b, s * a, s * total] for s in (1, -1)]
        return total

    def _order(self, unless: int, earlier: list[int], later: list[int]) -> None:
        """A gate that does not read the one before has no smaller a vector."""
        for a, b in zip(earlier, later):
            [equal] = self.cnf.fresh(1)
            self.cnf.clauses += [[unless, -a, b], [unless, -a, equal], [unless, b, equal]]
            unless = -equal

    def _limit(self, depth: int) -> None:
        """`past[g][d]` is forced if gate g is on a level past d."""
        past = [self.cnf.fresh(depth + 1) for _ in self._reads]
        for reads, own in zip(self._reads, past):
            self.cnf.clauses += [[own[0]], [-own[depth]]]
            for read, other in zip(reads[self._inputs :], past):
                self.cnf.clauses += [[-read, -other[d], own[d + 1]] for d in range(depth)]

    def decode(self, true: Set[int]) -> list[int]:
        """Each gate's operands, with a bit for each signal."""
        return [sum((read in true) << s for s, read in enumerate(reads)) for reads in self._reads]

    def split_variables(self, cube: Sequence[int]) -> list[int]:
        decided = set(map(abs, cube))
        return [read for reads in self._reads for read in reads if read not in decided][:4]
