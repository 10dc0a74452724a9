"""The sums of small sets of vectors, sorted by NumPy. The plain twins are in the parity count.

Each vector is first mapped to 64 bits. That map is linear, so sets with one sum keep one image.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from operator import xor

import numpy as np
from numpy.typing import NDArray

from boundcheck.matrix import bits

_MEMBER_BITS = 16


def _images(vectors: Sequence[int]) -> NDArray[np.uint64]:
    generator = random.Random(0)
    units = [generator.getrandbits(64) for _ in range(max(vectors).bit_length())]
    return np.array([reduce(xor, (units[j] for j in bits(v)), 0) for v in vectors], np.uint64)


def _over_sets(values: NDArray[np.uint64], most: int, shift: int) -> NDArray[np.uint64]:
    """For each set, its values added one by one, with the sum so far shifted before each."""
    levels, ends = [np.zeros(1, np.uint64)], [1] * len(values)
    for _ in range(most):
        shifted = levels[-1] << np.uint64(shift)
        levels.append(np.concatenate([shifted[:end] ^ one for end, one in zip(ends, values)]))
        ends = [0, *np.cumsum(ends[:-1]).tolist()]
    return np.concatenate(levels)


def surely_distinct(vectors: Sequence[int], most: int) -> bool:
    """True only if the sets of up to `most` have distinct sums, and almost always then."""
    totals = _over_sets(_images(vectors), most, 0)
    totals.sort()
    return bool((totals[1:] != totals[:-1]).all())


def shared_sums(vectors: Sequence[int], most: int) -> list[list[int]]:
    assert most * _MEMBER_BITS <= 64 and len(vectors) < 1 << _MEMBER_BITS
    totals = _over_sets(_images(vectors), most, 0)
    members = _over_sets(np.arange(1, len(vectors) + 1, dtype=np.uint64), most, _MEMBER_BITS)
    order = np.argsort(totals)
    repeats = np.flatnonzero(np.diff(totals[order]) == 0)
    groups = defaultdict[int, list[int]](list)
    for packed in members[order[np.union1d(repeats, repeats + 1)]].tolist():
        total = chosen = 0
        while packed:
            packed, number = divmod(packed, 1 << _MEMBER_BITS)
            total, chosen = total ^ vectors[number - 1], chosen | 1 << number - 1
        groups[total].append(chosen)
    return [group for group in groups.values() if len(group) > 1]
