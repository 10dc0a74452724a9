"""Parity count: where no few inputs and targets add up to zero, a circuit needs many helpers.

The idea is J. Bachir's, for AES MixColumns (xor-circuit-research, 2026). docs/parity-count.md has
the argument for any matrix, whose names are used here.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from itertools import count, product
from math import comb
from typing import NamedTuple, Self

from boundcheck.checker.fields import get, hexadecimal, listed
from boundcheck.checker.step import (
    Json,
    Replay,
    Setting,
    Shown,
    Source,
    Step,
    require,
    require_version,
)
from boundcheck.matrix import Matrix

VERSION = 1
MOST_RADIUS, MOST_SUMS, MOST_GROUPED_SUMS = 8, 16_000_000, 3_000_000
_TWELFTHS = (0, 2, 3, 4, 6, 12)


class Facts(NamedTuple):
    """Of the boundary's subsets: those of up to `radius` members have distinct sums, and at most
    `crowd` of up to 3 share one. The relations of up to 6 members have at most this `rank`. Those
    of up to 4 that share a sum have at most `capacity` as their affine rank, unless that is 0."""

    radius: int
    crowd: int
    rank: int
    capacity: int


@dataclass(frozen=True)
class ParityCount(Step):
    """For the core and for its transpose: the facts, and a functional's values on the inputs."""

    name = "parity-count"
    format = 3

    version: int
    facts: tuple[Facts, ...]
    functionals: tuple[int, ...]

    def to_json(self) -> Json:
        sides = zip(self.facts, self.functionals)
        return {
            "version": self.version,
            "sides": [facts._asdict() | {"odd": format(odd, "x")} for facts, odd in sides],
        }

    @classmethod
    def from_json(cls, fields: Json, source: Source) -> Self:
        sides = listed(fields, "sides", dict)
        return cls(
            get(fields, "version", int),
            tuple(Facts(*(get(side, key, int) for key in Facts._fields)) for side in sides),
            tuple(hexadecimal(get(side, "odd", str), "'odd'") for side in sides),
        )

    def show(self, setting: Setting) -> Shown:
        core = setting.reduction.core
        require_version(self.version, VERSION)
        require(len(self.facts) == len(self.functionals) == 2, "it needs two sides")
        positions, sides = core.inputs + core.outputs, (core, core.transposed())
        require(core.outputs > 0, "there are no targets")
        for matrix, facts, odd in zip(sides, self.facts, self.functionals):
            require(2 <= facts.radius <= MOST_RADIUS, f"a radius is not from 2 to {MOST_RADIUS}")
            require(fits(positions, facts), "a side is past the limit on sums")
            require(1 <= facts.crowd <= positions, "a crowd is not from 1 to the positions")
            require(min(facts.rank, facts.capacity) >= 0, "a rank or a capacity is negative")
            require(odd >> matrix.inputs == 0, "a functional is wider than the inputs")
        total = parity_term(core, *self.functionals)
        total += sum(least_surplus(m.outputs, facts) for m, facts in zip(sides, self.facts))
        replays: list[Replay] = [
            ShortRelations(boundary(matrix), facts, where=name)
            for name, matrix, facts in zip(("the core", "its transpose"), sides, self.facts)
        ]
        return Shown(max(core.inputs - (-total // 4), 0), replays)

    def describe(self, targets: int) -> str:
        members = 2 * min(facts.radius for facts in self.facts)
        return f"a count of parities, as no {members} or fewer inputs and targets add up to zero"


def boundary(matrix: Matrix) -> tuple[int, ...]:
    return (*(1 << position for position in range(matrix.inputs)), *matrix.rows)


def odd_positions(matrix: Matrix, functional: int) -> int:
    return sum((v & functional).bit_count() % 2 << n for n, v in enumerate(boundary(matrix)))


def parity_term(core: Matrix, functional: int, transposed: int) -> int:
    """K + N - w - w'. The transpose lists the core's targets first."""
    own, other = odd_positions(core, functional), odd_positions(core.transposed(), transposed)
    other = other >> core.outputs | (other & (1 << core.outputs) - 1) << core.inputs
    positions = core.inputs + core.outputs
    return (own & other).bit_count() + own.bit_count() + other.bit_count() - positions


def set_count(positions: int, most: int) -> int:
    return sum(comb(positions, size) for size in range(most + 1))


def fits(positions: int, facts: Facts) -> bool:
    grouped = 4 if facts.capacity and facts.radius < 4 else 3 if facts.radius < 3 else 0
    distinct = set_count(positions, facts.radius) <= MOST_SUMS
    return distinct and set_count(positions, grouped) <= MOST_GROUPED_SUMS


@lru_cache(maxsize=64)
def least_surplus(targets: int, facts: Facts) -> int:
    """The least h + q + y + z, given that y + z = m + q - (R - h + U)."""
    least, edges = targets, {(0, 0): 0}
    for vertices in count(1):
        if vertices >= least:
            break
        for h in range(vertices + 1):
            q = vertices - h
            edges[h, q] = _most_edges(edges, h, q, facts.radius)
            if all(vertices + targets + q - most < least for most in limits(h, q, facts, edges)):
                least = vertices + max(targets + q - min(limits(h, q, facts, edges)), 0)
    return least


def limits(h: int, q: int, facts: Facts, edges: dict[tuple[int, int], int]) -> Iterator[int]:
    """Bounds on R - h + U, the quickest first. `edges` has Z."""
    _, crowd, rank, capacity = facts
    yield min((crowd - 1) * h, rank) + edges[h, q]
    if capacity:
        yield max(
            min((crowd - 1) * (h - bare), rank) - bare + edges[bare, q] + capacity * q
            for bare in range(h + 1)
        )
        for a, b, c in product(_TWELFTHS, _TWELFTHS, (0, 12)):
            allowed = a * comb(q, 2) + b * capacity * q + c * rank
            yield (h * _best_helper(crowd, q, a, b, c) + allowed) // 12


@lru_cache(maxsize=1 << 14)
def _best_helper(crowd: int, q: int, a: int, b: int, c: int) -> int:
    """What one helper adds to R - h + U, in twelfths, less a charge for each thing it uses up."""
    return max(
        12 * (r + u - 1) - a * comb(u, 2) - b * r * u - c * max(r - 1, 0)
        for r in {0, 1, crowd}  # it is linear in r from 1 on
        for u in range(q + 1)
    )


def _most_edges(smaller: dict[tuple[int, int], int], h: int, q: int, radius: int) -> int:
    """Of a bipartite graph on h and q vertices with no cycle of up to 2 * radius edges."""
    if not h or not q:
        return 0
    # Either a vertex has at most one edge, or Hoory's bound applies.
    edges = max(smaller[h - 1, q], smaller[h, q - 1]) + 1
    more = max(edges + 1, 2 * max(h, q))
    while _hoory_allows(h, q, more, radius) and _hoory_allows(q, h, more, radius):
        edges, more = more, more + 1
    while _least_pairs(edges, h) > comb(q, 2) or _least_pairs(edges, q) > comb(h, 2):
        edges -= 1
    return edges


def _hoory_allows(own: int, other: int, edges: int, radius: int) -> bool:
    a, b = Fraction(edges, own) - 1, Fraction(edges, other) - 1
    return sum(b ** ((i + 1) // 2) * a ** (i // 2) for i in range(radius + 1)) <= own


def _least_pairs(edges: int, vertices: int) -> int:
    """The pairs of edges that meet on this side, which are fewest when its degrees are even."""
    degree, larger = divmod(edges, vertices)
    return vertices * comb(degree, 2) + larger * degree


@dataclass(frozen=True)
class ShortRelations(Replay):
    unit, speed = "sums", 3e6

    vectors: tuple[int, ...]
    facts: Facts

    @property
    def most_work(self) -> int:
        return set_count(len(self.vectors), max(self.facts.radius, 3 + bool(self.facts.capacity)))

    def run(self) -> Facts | None:
        """The true facts at this radius, or None if that is too large."""
        vectors, radius = self.vectors, self.facts.radius
        if len(set(sums(vectors, radius))) < set_count(len(vectors), radius):
            return None
        return facts_at(radius, bool(self.facts.capacity), partial(shared_sums, vectors))

    def judge(self, outcome: Facts | None) -> None:
        radius = self.facts.radius
        require(bool(outcome), f"two sets of up to {radius} inputs and targets have one sum")
        for name, true, given in zip(Facts._fields, outcome or (), self.facts):
            require(true <= given, f"its {name} is {true}, not at most {given}")


def facts_at(radius: int, with_capacity: bool, shared: Callable[[int], list[list[int]]]) -> Facts:
    """A relation of up to 6 members is two sets of up to 3 with one sum."""
    triples = shared(3) if radius < 3 else []
    quadruples = shared(4) if radius < 4 and with_capacity else []
    capacity = 1 + max((_rank(_differences([group])) for group in quadruples), default=0)
    crowd = max(map(len, triples), default=1)
    return Facts(radius, crowd, _rank(_differences(triples)), capacity * with_capacity)


def _differences(groups: list[list[int]]) -> Iterator[int]:
    return (group[0] ^ other for group in groups for other in group[1:])


def sums(vectors: Sequence[int], most: int) -> Iterator[int]:
    """Of every set of up to `most` positions, the empty one included."""
    levels: list[list[int]] = [[0], *([] for _ in range(most - 1))]
    yield 0
    for vector in vectors:
        for size in reversed(range(most)):
            larger = [total ^ vector for total in levels[size]]
            yield from larger
            if size + 1 < most:
                levels[size + 1] += larger


def shared_sums(vectors: Sequence[int], most: int) -> list[list[int]]:
    """The sets of up to `most` positions that have one sum, in groups of two or more."""
    times, groups = Counter(sums(vectors, most)), defaultdict[int, list[int]](list)
    units = [1 << position for position in range(len(vectors))]
    for total, members in zip(sums(vectors, most), sums(units, most)):
        if times[total] > 1:
            groups[total].append(members)
    return list(groups.values())


def _rank(vectors: Iterable[int]) -> int:
    basis: dict[int, int] = {}
    for vector in vectors:
        while vector.bit_length() in basis:
            vector ^= basis[vector.bit_length()]
        if vector:
            basis[vector.bit_length()] = vector
    return len(basis)
