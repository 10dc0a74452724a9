"""Every cone that a heavy target could have within a depth limit, and the cheapest at given prices.

docs/prices.md shows that such a cone is a tree, in which the operands of a vector are one of its
`splits`. Targets of one weight have the same cones up to the order of the inputs.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, combinations
from math import comb
from typing import Any

from boundcheck.matrix import bits

ONE, UNUSABLE = 1 << 20, 1 << 40
"""The price of a whole gate, and a cost that no cone of usable vectors has."""
MOST_DEPTH, MOST_INPUTS, MOST_SPLITS, MOST_SPLITS_OF_A_CONE = 4, 4096, 60_000_000, 5_000_000

Numbers = Any
"""An array of integers whose slices are views: a memoryview, or NumPy's for a compiled loop."""
Maker = Callable[["array[int]"], Numbers]


def is_heavy(target: int, depth: int) -> bool:
    return 2 <= depth <= MOST_DEPTH and 2**depth - 3 <= target.bit_count() <= 2**depth


def may_cancel(vector: int) -> bool:
    """Whether the levels that its weight takes leave room for two more leaves."""
    weight = vector.bit_count()
    return weight + 2 <= 1 << (weight - 1).bit_length()


def splits(vector: int, inputs: int) -> Iterator[tuple[int, int]]:
    """The pairs with this sum that are light enough for one level less."""
    own = [1 << position for position in bits(vector)]
    half = 1 << (len(own) - 1).bit_length() - 1
    spare = range(inputs) if may_cancel(vector) else ()
    for cancelled in (0, *(1 << position for position in spare if not vector >> position & 1)):
        most = half - bool(cancelled)
        for size in range(len(own) - most, most + 1):
            for others in combinations(own[1:], size - 1):
                part = own[0] + sum(others)
                yield part | cancelled, vector ^ part | cancelled


@lru_cache(maxsize=256)
def split_count(weight: int, inputs: int) -> int:
    """At least the splits of all the vectors in the possible cones of one target."""

    def of_one(weight: int) -> int:
        half = 1 << (weight - 1).bit_length() - 1
        plain = sum(comb(weight, size) for size in range(weight - half, half + 1))
        cancelling = sum(comb(weight, size) for size in range(weight - half + 1, half))
        return (plain + inputs * cancelling) // 2

    def below(weight: int) -> int:
        half = 1 << (weight - 1).bit_length() - 1
        sizes = range(max(weight - half, 3), half + 1)
        plain = sum(comb(weight, size) * (of_one(size) + 3) for size in sizes)
        sizes = range(max(weight - half + 1, 2), half)
        return plain + (inputs - weight) * sum(comb(weight, s) * (of_one(s + 1) + 3) for s in sizes)

    return of_one(weight) + below(weight) + weight**2


@lru_cache(maxsize=4)
def _shape(weight: int, inputs: int) -> tuple[list[int], Numbers, Numbers, Numbers]:
    """For the target on the first inputs: its cones' vectors, with operands before their sums; the
    number of splits of each; and those splits' operands. Number 0 stands for every input."""
    numbers = dict.fromkeys((1 << position for position in range(inputs)), 0)
    vectors, counts, lefts, rights = [0], array("I", [0]), array("I"), array("I")

    def add(vector: int) -> int:
        pairs = [
            (numbers[a] if a in numbers else add(a), numbers[b] if b in numbers else add(b))
            for a, b in splits(vector, inputs)
        ]
        counts.append(len(pairs))
        for column, operands in zip((lefts, rights), zip(*pairs)):
            column.extend(operands)
        numbers[vector] = len(vectors)
        vectors.append(vector)
        return numbers[vector]

    add((1 << weight) - 1)
    return vectors, counts, lefts, rights


class Cones:
    """An *entry* is a vector in one target's possible cones, and has one price.

    Target t has the entries from `firsts[t]` to before `firsts[t + 1]`: first one for the inputs,
    and last its own. Its k-th entry has the splits from `starts[shapes[t] + k]` to before the next
    start. Their operands, counted from its first entry, are in `lefts` and `rights`. `vectors` are
    in increasing order, and entry e is for `vectors[numbers[e]]`.
    """

    def __init__(self, inputs: int, targets: Sequence[int], make: Maker) -> None:
        shapes, firsts, lefts, rights, counts = (array("I") for _ in range(5))
        places, entries = dict[int, int](), list[int]()
        for target in targets:
            weight = target.bit_count()
            vectors, *columns = _shape(weight, inputs)
            if weight not in places:
                places[weight] = len(counts)
                for whole, column in zip((counts, lefts, rights), columns):
                    whole.extend(column)
            shapes.append(places[weight])
            firsts.append(len(entries))
            entries += _moved(vectors, [*bits(target), *bits(target ^ (1 << inputs) - 1)])
        firsts.append(len(entries))
        self.vectors = sorted(set(entries))
        self.number_of = {vector: number for number, vector in enumerate(self.vectors)}
        numbers = array("I", map(self.number_of.__getitem__, entries))
        starts = array("I", accumulate(counts, initial=0))
        self.tables = tuple(map(make, (firsts, shapes, starts, lefts, rights, numbers)))
        self._make = make

    def filled(self, value: int, for_entries: bool = False) -> Numbers:
        return self._make(
            array("q", [value]) * len(self.tables[-1] if for_entries else self.vectors)
        )

    def fixed(self, costs: dict[int, int]) -> Numbers:
        """For each vector its given cost, or -1."""
        fixed = self.filled(-1)
        for vector in costs.keys() & self.number_of.keys():
            fixed[self.number_of[vector]] = costs[vector]
        return fixed

    def price(self, prices: Numbers, fixed: Numbers, loop: Callable[..., int]) -> int:
        """`loop` is `cheapest`, as it stands or compiled."""
        assert len(prices) == len(self.tables[-1])
        return loop(*self.tables, prices, fixed, self.filled(0), self.filled(0, for_entries=True))


cones_of = lru_cache(maxsize=2)(Cones)


def _moved(vectors: list[int], order: list[int]) -> list[int]:
    """With input j moved to `order[j]`. The first 16 go by a table."""
    low = [0]
    for position in order[:16]:
        low += [vector | 1 << position for vector in low]
    high = {
        rest: sum(1 << order[16 + j] for j in bits(rest)) for rest in {v >> 16 for v in vectors}
    }
    return [low[vector & 0xFFFF] | high[vector >> 16] for vector in vectors]


def cheapest(
    firsts: Numbers,
    shapes: Numbers,
    starts: Numbers,
    lefts: Numbers,
    rights: Numbers,
    numbers: Numbers,
    prices: Numbers,
    fixed: Numbers,
    spent: Numbers,
    costs: Numbers,
) -> int:
    """The sum of the cheapest cones, or -1 unless each vector's prices are shares of one gate.

    `fixed` is a vector's cost whatever its prices, or -1. `spent` and `costs` are work space, with
    a zero for each vector and each entry.
    """
    total = 0
    for target in range(len(shapes)):
        first, shape = firsts[target], shapes[target]
        for node in range(1, firsts[target + 1] - first):
            number, price = numbers[first + node], prices[first + node]
            if fixed[number] >= 0:
                price = fixed[number]
            elif 0 <= price <= ONE - spent[number]:
                spent[number] += price
            else:
                return -1
            least = UNUSABLE
            for split in range(starts[shape + node], starts[shape + node + 1]):
                least = min(least, costs[lefts[split]] + costs[rights[split]])
            costs[node] = min(least + price, UNUSABLE)
        total += costs[firsts[target + 1] - first - 1]
    return total
