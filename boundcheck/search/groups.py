"""Permutations of rows and columns that take one matrix to another, or to itself.

They are found by colour refinement, with random choices and no backtracking. That may miss one,
which only loses a start for the search, and whatever it finds is tested. A permutation says where
each line goes, and the lines are the inputs and then the outputs.

As in B. McKay and A. Piperno, Practical graph isomorphism II, J. Symbolic Computation 60, 2014.
"""

from __future__ import annotations

import random
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from boundcheck import tunables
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


def isomorphism(one: Matrix, other: Matrix, generator: random.Random) -> Permutation | None:
    """A random way to move the lines of one matrix so that it becomes the other."""
    if (one.inputs, one.outputs) != (other.inputs, other.outputs):
        return None
    entries = [_entries(one), _entries(other)]
    colours = [np.repeat(np.array([1, 2], np.uint64), (one.inputs, one.outputs))] * 2
    for mark in range(3, tunables.MOST_CHOICES):
        colours = [_refined(*pair) for pair in zip(entries, colours)]
        orders = [np.argsort(side, kind="stable") for side in colours]
        ranked = colours[0][orders[0]]
        if (ranked != colours[1][orders[1]]).any():
            return None
        tied = ranked[1:][ranked[1:] == ranked[:-1]]
        if not len(tied):
            break
        for side in colours:
            side[generator.choice(np.flatnonzero(side == tied[0]).tolist())] = mark
    moved = orders[1][np.argsort(orders[0])]
    columns, rows = moved[: one.inputs], moved[one.inputs :] - one.inputs
    same = (rows >= 0).all() and (entries[1][np.ix_(rows, columns)] == entries[0]).all()
    return tuple(moved.tolist()) if same else None


def _entries(matrix: Matrix) -> NDArray[np.uint64]:
    digits = np.frombuffer("".join(matrix.to_strings()).encode(), np.uint8)
    return (digits & 1).astype(np.uint64).reshape(matrix.outputs, matrix.inputs)


def _refined(entries: NDArray[np.uint64], colours: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Tell lines apart by the colours that they meet, for as long as that splits a colour."""
    inputs, classes = entries.shape[1], 0
    while classes < (classes := len(np.unique(colours))):
        mixed = colours * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ mixed >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)
        mixed ^= mixed >> np.uint64(32)
        met = np.concatenate((mixed[inputs:] @ entries, entries @ mixed[:inputs]))
        colours = mixed * np.uint64(0x94D049BB133111EB) + met
    return colours
