"""Permutations of rows and columns that take one matrix to another, or to itself.

They are found by colour refinement, with random choices and no backtracking. That may miss one,
which only costs time, and whatever it finds is tested. A permutation says where each line goes, and
the lines are the inputs and then the outputs.

As in B. McKay and A. Piperno, Practical graph isomorphism II, J. Symbolic Computation 60, 2014.
"""

from __future__ import annotations

import random

import numpy as np
from numpy.typing import NDArray

from boundcheck import tunables
from boundcheck.matrix import Matrix
from boundcheck.matrix.instance import Permutation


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
