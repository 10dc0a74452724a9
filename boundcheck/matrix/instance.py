"""The question that every method asks: which helpers make all the targets reachable?"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Set
from dataclasses import dataclass
from itertools import combinations

from boundcheck.matrix import bits

Permutation = tuple[int, ...]
"""Position j goes to position `permutation[j]`."""


@dataclass(frozen=True)
class Instance:
    """Inputs and targets. No gate may add two signals that share an input in `disjoint`."""

    inputs: int
    targets: tuple[int, ...]
    disjoint: int = 0

    @property
    def units(self) -> list[int]:
        return [1 << position for position in range(self.inputs)]


def close(have: Iterable[int], wanted: Iterable[int]) -> tuple[set[int], set[int]]:
    """Build every wanted vector that needs no other gate. Return (all built, still missing)."""
    built = set(have)
    missing = set(wanted) - built - {0}
    queue = sorted(built)
    for vector in queue:
        if not missing:
            break
        if len(missing) < len(built):
            fresh = [goal for goal in missing if goal ^ vector in built]
        else:
            fresh = [other ^ vector for other in built if other ^ vector in missing]
        if fresh:
            built.update(fresh)
            missing.difference_update(fresh)
            queue += sorted(fresh)
    return built, missing


def frontier(have: Set[int], disjoint: int = 0) -> set[int]:
    """The vectors outside `have` that one more gate can compute."""
    return {a ^ b for a, b in combinations(have, 2) if not a & b & disjoint} - have


def swapped(vector: int, first: int, second: int) -> int:
    """The vector with two inputs exchanged."""
    differ = (vector >> first ^ vector >> second) & 1
    return vector ^ (differ << first | differ << second)


def swap_preserves(vectors: Collection[int], first: int, second: int) -> bool:
    both = 1 << first | 1 << second
    return all(v ^ both in vectors for v in vectors if 0 != v & both != both)


def interchangeable(positions: Iterable[int], *sets: Collection[int]) -> list[list[int]]:
    """Group the positions so that any permutation within a group maps each set onto itself."""
    groups: list[list[int]] = []
    for position in positions:
        for group in groups:
            if all(swap_preserves(vectors, group[0], position) for vectors in sets):
                group.append(position)
                break
        else:
            groups.append([position])
    return groups


def permuted(vector: int, permutation: Permutation) -> int:
    return sum(1 << permutation[position] for position in bits(vector))


def is_symmetry(permutation: Permutation, positions: int, vectors: Collection[int]) -> bool:
    """Whether it permutes the positions, and maps the vectors onto themselves, repeats counted."""
    if sorted(permutation) != list(range(positions)):
        return False
    return Counter(permuted(vector, permutation) for vector in vectors) == Counter(vectors)
