"""Groups of a matrix's symmetries, which permute its inputs and then its outputs."""

from __future__ import annotations

import random
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from boundcheck import tunables
from boundcheck.isomorphism import isomorphism
from boundcheck.matrix import Matrix
from boundcheck.matrix.instance import Permutation


@dataclass(frozen=True)
class Group:
    """The first element is the identity."""

    inputs: int
    elements: tuple[Permutation, ...]

    @classmethod
    def trivial(cls, inputs: int, outputs: int) -> Group:
        return cls(inputs, (tuple(range(inputs + outputs)),))

    @cached_property
    def products(self) -> NDArray[np.int64]:
        """Entry (h, g) is the number of the element that applies g and then h."""
        numbers = {element: number for number, element in enumerate(self.elements)}
        return np.array([[numbers[_after(h, g)] for g in self.elements] for h in self.elements])

    @cached_property
    def leaders(self) -> list[int]:
        """The least line of each orbit."""
        return sorted(set(map(min, zip(*self.elements))))

    def joined(self, element: Permutation) -> Group | None:
        """The group that these and one more element generate, unless it is too large."""
        elements, generators = list(self.elements), (*self.elements[1:], element)
        seen = set(elements)
        for known in elements:
            fresh = {_after(generator, known) for generator in generators} - seen
            seen |= fresh
            elements += sorted(fresh)
            if len(elements) > tunables.MOST_ORDER:
                return None
        return Group(self.inputs, tuple(elements))


def _after(second: Permutation, first: Permutation) -> Permutation:
    return tuple(map(second.__getitem__, first))


def subgroup_chain(matrix: Matrix, generator: random.Random) -> list[Group]:
    """Random groups of the matrix's symmetries, each inside the next, without the trivial one."""
    group, chain = Group.trivial(matrix.inputs, matrix.outputs), []
    identity, candidates = group.elements[0], []
    for _ in range(tunables.GROUP_SAMPLES):
        element = power = isomorphism(matrix, matrix, generator)
        for _ in range(tunables.MOST_ORDER):
            if not element or not power or power == identity:
                break
            candidates.append(power)
            power = _after(element, power)
    generator.shuffle(candidates)
    candidates = list(dict.fromkeys(candidates))[: tunables.MOST_ORDER]
    while larger := [
        joined
        for element in candidates
        if element not in group.elements and (joined := group.joined(element))
        if len(joined.leaders) * len(joined.elements) <= tunables.MOST_WASTE * len(identity)
    ]:
        group = min(larger, key=lambda one: len(one.elements))
        chain.append(group)
    return chain
