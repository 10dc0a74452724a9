"""Finding good prices again, so that a certificate need not store them.

Nothing here is trusted: `cones.cheapest` tests any prices that it is given. But stored certificates
count on getting these very prices, so this arithmetic, all in integers, must never change.

The best prices solve a linear program. Each round smooths it, finds how much each target uses each
vector, and moves a vector's price towards the targets that use it most. A cone counts half as much
for each `heat` that it costs more than the cheapest.
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import accumulate
from math import isqrt
from typing import NamedTuple

from boundcheck.checker.cones import ONE, UNUSABLE, Cones, Maker, Numbers, cheapest

_WHOLE_USE, _LEAST_USE, _WHOLE_WEIGHT, _HALVINGS = 1 << 16, 64, 1 << 12, 11
# The heat of each batch of rounds, in thousandths of a gate: from even prices, and from good ones.
_FIRST_HEATS, _HEATS = (120,) * 4 + (60,) * 4 + (30,) * 4, (40, 20, 10, 7, 5, 4, 3, 2)
_ROUNDS_IN_A_BATCH, _MOMENTUM = 6, 217

# 2 to the power 12 - i / 16, and 64 times the logarithm of 1 + i / 256.
_WEIGHTS = array("q", [isqrt(isqrt(isqrt(isqrt(1 << 192 - i)))) for i in range(16 * _HALVINGS - 1)])
_WEIGHTS.extend((0, 0))
_LOGARITHMS = array("q", [((256 + i) ** 64).bit_length() - 513 for i in range(256)])


class Pricer:
    """The prices of one search, and what it learns of the uses on the way."""

    def __init__(self, cones: Cones, loops: Loops) -> None:
        self._cones, self._loops, self.rounds, self._heard = cones, loops, 0, 0
        self._ends, self._owners, even = _owners(cones, loops.numbers)
        self._prices = loops.numbers(even[:])
        self._costs, self._leasts, self._totals, self._uses, self._speeds = (
            cones.filled(0, for_entries=True) for _ in range(5)
        )
        self._places, self._used = loops.numbers(array("I", [0]) * len(even)), cones.filled(0)
        self._tables = loops.numbers(_WEIGHTS), loops.numbers(_LOGARITHMS)

    def saved(self) -> Numbers:
        return self._loops.numbers(array("i", self._prices.tobytes()))

    def hear(self, value: int) -> int:
        """Of what the last prices were worth."""
        self._heard = value
        return value

    def improve(self, start: Numbers, fixed: Numbers, goal: int, afresh: bool) -> Iterator[Numbers]:
        """Ever better prices, while they could soon be worth `goal`."""
        self._prices[:], self._speeds = start, self._cones.filled(0, for_entries=True)
        heats = _FIRST_HEATS * afresh + _HEATS
        for number, thousandths in enumerate(heats):
            heat, before = thousandths * ONE // 1000, self._heard
            self._batch(fixed, heat)
            yield self._prices
            hope = self._heard + 8 * heat + 3 * (self._heard - before)
            if number >= len(heats) - len(_HEATS) + 2 and hope < goal:
                return

    def _batch(self, fixed: Numbers, heat: int) -> None:
        """Only its first round looks at every entry, which saves two thirds of the work."""
        loops, prices, uses, used = self._loops, self._prices, self._uses, self._used
        room = self._costs, self._places, self._leasts, self._totals
        for number in range(_ROUNDS_IN_A_BATCH):
            options = *self._tables, heat, _LEAST_USE * (number > 0)
            loops.find_uses(*self._cones.tables, prices, fixed, *room, uses, used, *options)
            state = prices, self._speeds, fixed, uses, used, self._places, self._leasts
            loops.move_prices(self._ends, self._owners, *state, 9 * heat // 2, _MOMENTUM)
        self.rounds += _ROUNDS_IN_A_BATCH

    def most_contested(self, fixed: Numbers) -> int:
        """An undecided vector that the cones use, or 0 if there is none."""
        number = self._loops.contested(self._ends, self._owners, fixed, self._uses)
        return self._cones.vectors[number]


@lru_cache(maxsize=2)
def _owners(cones: Cones, make: Maker) -> tuple[Numbers, Numbers, array[int]]:
    """Each vector's entries, and the prices that share it evenly."""
    numbers = cones.tables[-1].tolist()
    counts = Counter(numbers)
    ends = array("q", accumulate(counts[number] for number in range(len(counts))))
    owners = array("I", sorted(range(len(numbers)), key=numbers.__getitem__))
    return make(ends), make(owners), array("i", (ONE // counts[number] for number in numbers))


def find_uses(
    firsts: Numbers,
    shapes: Numbers,
    starts: Numbers,
    lefts: Numbers,
    rights: Numbers,
    numbers: Numbers,
    prices: Numbers,
    fixed: Numbers,
    costs: Numbers,
    fresh: Numbers,
    leasts: Numbers,
    totals: Numbers,
    uses: Numbers,
    used: Numbers,
    weights: Numbers,
    logarithms: Numbers,
    heat: int,
    least_use: int,
) -> None:
    """Fill in `uses` for each entry, and set `used` for each vector that has any.

    An entry that had less than `least_use` keeps its cost from an earlier round.
    """
    reach, scale = _HALVINGS * heat, (16 << 32) // heat
    for target in range(len(shapes)):
        first, last, count = firsts[target], firsts[target + 1], 0
        cost, use, start = costs[first:last], uses[first:last], starts[shapes[target] :]
        for node in range(1, last - first):
            fresh[count] = node
            count, use[node] = count + (use[node] >= least_use), 0
        for place in range(count):
            node, least, total, doublings = fresh[place], UNUSABLE, 0, 0
            for split in range(start[node], start[node + 1]):
                least = min(least, cost[lefts[split]] + cost[rights[split]])
            for split in range(start[node], start[node + 1]):
                excess = cost[lefts[split]] + cost[rights[split]] - least
                total += weights[min(excess, reach) * scale >> 32]
            leasts[place], totals[place] = least, total
            while total >= 2 * _WHOLE_WEIGHT:
                total, doublings = total >> 1, doublings + 64
            bonus = heat * (doublings + logarithms[max(total >> 4, 256) - 256]) >> 6
            price = fixed[numbers[first + node]]
            least += prices[first + node] if price < 0 else price
            cost[node] = UNUSABLE if least >= UNUSABLE >> 1 else least - bonus
        use[last - first - 1] = _WHOLE_USE if cost[last - first - 1] < UNUSABLE else 0
        for place in range(count - 1, -1, -1):
            node = fresh[place]
            if use[node]:
                used[numbers[first + node]], share = 1, (use[node] << 16) // totals[place]
                for split in range(start[node], start[node + 1]):
                    excess = cost[lefts[split]] + cost[rights[split]] - leasts[place]
                    part = share * weights[min(excess, reach) * scale >> 32] >> 16
                    use[lefts[split]] += part
                    use[rights[split]] += part
        use[0] = 0


def move_prices(
    ends: Numbers,
    owners: Numbers,
    prices: Numbers,
    speeds: Numbers,
    fixed: Numbers,
    uses: Numbers,
    used: Numbers,
    paying: Numbers,
    wanted: Numbers,
    stride: int,
    momentum: int,
) -> None:
    """Step with momentum, and take the nearest prices that add up to one gate (Michelot, 1986).

    Vector v has the entries in `owners` from `ends[v - 1]` to before `ends[v]`.
    """
    for number in range(1, len(ends)):
        if not used[number]:
            continue
        used[number] = count = 0
        for place in range(ends[number - 1], ends[number] if fixed[number] < 0 else 0):
            entry = paying[count] = owners[place]
            count += (prices[entry] | uses[entry]) > 0
        total, above, level = 0, count, -UNUSABLE
        for place in range(count):
            entry = paying[place]
            push = (stride * uses[entry] >> 16) + (momentum * speeds[entry] >> 8)
            wanted[place] = prices[entry] + push
            total += wanted[place]
        while above:
            level = max(level, -((ONE - total) // above))
            before, total, above = above, 0, 0
            for place in range(count):
                is_above = wanted[place] > level
                total, above = total + wanted[place] * is_above, above + is_above
            if above == before:
                break
        for place in range(count):
            entry, price = paying[place], max(wanted[place] - level, 0)
            prices[entry], speeds[entry] = price, (price - prices[entry]) * (price > 0)


def contested(ends: Numbers, owners: Numbers, fixed: Numbers, uses: Numbers) -> int:
    """The number of the vector that many targets use in part, and none in full."""
    chosen = best = 0
    for number in range(1, len(ends)):
        total = most = 0
        for place in range(ends[number - 1], ends[number] if fixed[number] < 0 else 0):
            total, most = total + uses[owners[place]], max(most, uses[owners[place]])
        score = total * (max(_WHOLE_USE - most, 0) + _LEAST_USE)
        if score > best:
            chosen, best = number, score
    return chosen


class Loops(NamedTuple):
    """As they stand, or compiled from this same source."""

    numbers: Maker = memoryview
    cheapest: Callable[..., int] = cheapest
    find_uses: Callable[..., None] = find_uses
    move_prices: Callable[..., None] = move_prices
    contested: Callable[..., int] = contested
