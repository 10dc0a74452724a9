"""Exhaustive search as independent cubes. The checker lists the cubes itself, so they cover."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from boundcheck.matrix.instance import Instance, close, frontier

VERSION = 1
MOST_INPUTS = 20
MOST_TARGETS = 1024
MOST_HELPERS = 20
MOST_NODES = 10**13


@dataclass(frozen=True)
class Cube:
    """The helper sets that hold all of `chosen` and none of `excluded`."""

    chosen: tuple[int, ...] = ()
    excluded: tuple[int, ...] = ()


WHOLE = Cube()


@dataclass(frozen=True)
class Enumeration:
    """`refuted` if the cube was searched to its end in vain. `helpers` is a solution, if met."""

    refuted: bool
    nodes: int
    helpers: tuple[int, ...] | None


def obstacle(instance: Instance, helpers: int) -> str | None:
    """Why the search is past the enumerator's limits, if it is."""
    for name, count, most in (
        ("inputs on its narrow side", instance.inputs, MOST_INPUTS),
        ("targets", len(instance.targets), MOST_TARGETS),
        ("helpers to rule out", helpers, MOST_HELPERS),
    ):
        if count > most:
            return f"it has {count} {name}, past the limit of {most}"
    return None


def cubes(instance: Instance, levels: int, cube: Cube = WHOLE) -> Iterator[Cube]:
    """Split on the first `levels` helpers: the next one lies in the frontier of what is built."""
    if levels == 0:
        yield cube
        return
    built, missing = close([*instance.units, *cube.chosen], instance.targets)
    if not missing:
        yield cube
        return
    options = tuple(sorted(frontier(built).difference(cube.excluded)))
    for number, helper in enumerate(options):
        child = Cube((*cube.chosen, helper), cube.excluded + options[:number])
        yield from cubes(instance, levels - 1, child)


def enumerate_cube(instance: Instance, helpers: int, cube: Cube, budget: int) -> Enumeration:
    """Search one cube for a solution with at most `helpers` helpers, in at most `budget` nodes."""
    import numpy as np

    from boundcheck.checker import enumerator

    # The compiled code checks no index, and its rules assume that every input is needed.
    assert len(cube.chosen) <= helpers and obstacle(instance, helpers) is None
    assert not instance.disjoint
    assert all(any(target & unit for target in instance.targets) for unit in instance.units)
    targets, chosen, excluded = (
        np.array(vectors, np.int64) for vectors in (instance.targets, cube.chosen, cube.excluded)
    )
    outcome, nodes, found = enumerator.search(
        instance.inputs, targets, chosen, excluded, helpers, budget
    )
    solution = tuple(map(int, found)) if outcome == enumerator.FOUND else None
    return Enumeration(outcome == enumerator.REFUTED, nodes, solution)
