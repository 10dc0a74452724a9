"""Finding a matrix's symmetries. The checker tests each, so missing some only costs time."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from boundcheck.matrix import Matrix
from boundcheck.matrix.instance import Permutation

MOST_SYMMETRIES = 1000
# About a quarter of a second. A matrix with few symmetries needs far less.
_MOST_WORK = 1_500_000

_Classes = list[tuple[int, int]]
"""Pairs of sets of columns: the first must be mapped onto the second."""


@lru_cache(maxsize=64)
def row_symmetries(matrix: Matrix, most: int = MOST_SYMMETRIES) -> tuple[Permutation, ...]:
    """A group of permutations of the rows that permuting the columns undoes, less the identity."""
    rows, work = matrix.rows, 0

    def extend(images: tuple[int, ...], classes: _Classes) -> Iterator[Permutation]:
        nonlocal work
        if len(images) == len(rows):
            yield images
            return
        row = rows[len(images)]
        # The identity's images come first, so the subgroups that fix the first rows do too.
        for number in sorted(set(range(len(rows))) - set(images), key=lambda n: n != len(images)):
            image, work = rows[number], work + 3
            if work > _MOST_WORK:
                raise TimeoutError
            if all((a & row).bit_count() == (b & image).bit_count() for a, b in classes):
                work += 2 * len(classes)
                halves = [(a & row, b & image) for a, b in classes]
                halves += [(a & ~row, b & ~image) for a, b in classes]
                yield from extend((*images, number), [pair for pair in halves if pair[0]])

    found: list[Permutation] = []
    columns = (1 << matrix.inputs) - 1
    try:
        for symmetry in extend((), [(columns, columns)]):
            found.append(symmetry)
            if len(found) > most:
                raise TimeoutError
    except TimeoutError:  # keep the largest subgroup that is whole
        fixed = _first_moved(found[-1]) if found else 0
        found = [symmetry for symmetry in found if _first_moved(symmetry) > fixed]
    return tuple(found[1:])


def _first_moved(symmetry: Permutation) -> int:
    return next((n for n, image in enumerate(symmetry) if image != n), len(symmetry))
