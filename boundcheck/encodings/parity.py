"""The parity encoding: a partition of the inputs into blocks (encodings/parity.md)."""

from __future__ import annotations

from collections.abc import Sequence, Set

from boundcheck.encodings.cnf import Cnf
from boundcheck.matrix import bits
from boundcheck.matrix.instance import Instance


def block_count(instance: Instance, size: int) -> int:
    return max(instance.inputs - (size - len(instance.targets)), 1)


class ParityEncoding:
    name = "parity"
    version = 1
    most_inputs = 256

    @staticmethod
    def clause_estimate(instance: Instance, size: int, depth: int) -> int:
        ones = sum(map(int.bit_count, instance.targets))
        return block_count(instance, size) * (4 * ones + instance.inputs**2)

    def __init__(self, instance: Instance, size: int) -> None:
        self.cnf = cnf = Cnf()
        blocks = block_count(instance, size)
        self._in_block = [cnf.fresh(blocks) for _ in range(instance.inputs)]
        for choices in self._in_block:
            cnf.add(*choices)
            cnf.at_most(1, choices)
        cnf.add(*(choices[-1] for choices in self._in_block))
        self._break_block_order()
        self._sums: dict[tuple[int, int], int] = {}
        for target in instance.targets:
            cnf.at_most(1, [self._odd_on(target, block) for block in range(blocks)])

    def _break_block_order(self) -> None:
        """Blocks are numbered by their first inputs. So if the last has one, none is empty."""
        for position, choices in enumerate(self._in_block):
            for block, choice in enumerate(choices[1:]):
                self.cnf.add(-choice, *(earlier[block] for earlier in self._in_block[:position]))

    def _odd_on(self, target: int, block: int) -> int:
        """A chain of XORs. Targets that begin alike share its start."""
        first, *rest = (self._in_block[position][block] for position in bits(target))
        total = first
        for term in rest:
            if (total, term) not in self._sums:
                [self._sums[total, term]] = self.cnf.fresh(1)
                a, b, c = total, term, self._sums[total, term]
                self.cnf.clauses += [[-a, -b, -c], [a, b, -c], [a, -b, c], [-a, b, c]]
            total = self._sums[total, term]
        return total

    def decode(self, true: Set[int]) -> list[int]:
        """The blocks, each as the vector of its inputs."""
        return [
            sum(1 << position for position, choice in enumerate(choices) if choice in true)
            for choices in zip(*self._in_block)
        ]

    def split_variables(self, cube: Sequence[int]) -> list[int]:
        """The open choices for the first input that the cube has not placed."""
        for position, choices in enumerate(self._in_block[1:], 1):
            undecided = [choice for choice in choices[: position + 1] if -choice not in cube]
            if undecided and not any(choice in cube for choice in choices):
                return undecided
        return []
