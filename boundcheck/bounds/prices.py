"""Finding price steps: choose the targets and their symmetries, then aim at a gate more."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby

from boundcheck import tunables
from boundcheck.bounds.attempt import Attempt
from boundcheck.bounds.engine import Engine, Method
from boundcheck.bounds.row_symmetries import row_symmetries
from boundcheck.checker import cones
from boundcheck.checker.rules import prices
from boundcheck.checker.rules.prices import Branches, Cube, Group, Market, Prices, PriceSearch
from boundcheck.matrix import Matrix, bits
from boundcheck.matrix.instance import Permutation, is_symmetry
from boundcheck.matrix.reduction import unreduced

_FIRST_ROUNDS = 90


def _splits(core: Matrix, row: int) -> int:
    return cones.split_count(core.rows[row].bit_count(), core.inputs)


def heavy_rows(core: Matrix, depth: int | None, most_splits: int = cones.MOST_SPLITS) -> list[int]:
    """As many as fit, those with the fewest splits first."""
    if depth is None or core.inputs > cones.MOST_INPUTS:
        return []
    heavy = [row for row, target in enumerate(core.rows) if cones.is_heavy(target, depth)]
    chosen = []
    for row in sorted(heavy, key=partial(_splits, core)):
        most_splits -= _splits(core, row)
        if most_splits >= 0 and _splits(core, row) <= cones.MOST_SPLITS_OF_A_CONE:
            chosen.append(row)
    return sorted(chosen)


def unpriced_groups(core: Matrix, rows: list[int]) -> list[Group]:
    """One for each independent block, unless cancelling could join them."""
    whole = [(1 << core.inputs) - 1]
    supports = whole if any(cones.may_cancel(core.rows[row]) for row in rows) else core.supports
    blocks = ((one, tuple(row for row in rows if core.rows[row] & one)) for one in supports)
    return [Group(own, 0, tuple(_generators(core, one, own)), ()) for one, own in blocks if own]


def _generators(core: Matrix, support: int, rows: tuple[int, ...]) -> Iterator[Permutation]:
    inputs, priced = list(bits(support)), [core.rows[row] for row in rows]
    columns = Matrix(core.inputs, tuple(row for row in core.rows if row & support)).transposed()
    block = Matrix(columns.inputs, tuple(columns.rows[column] for column in inputs))
    if len(inputs) > tunables.MOST_PRICED_SYMMETRIC:
        return
    generators, group = list[Permutation](), {tuple(range(core.inputs))}
    for symmetry in row_symmetries(block, prices.MOST_SYMMETRIES - 1):
        moved = dict(zip(inputs, (inputs[place] for place in symmetry)))
        whole = tuple(moved.get(column, column) for column in range(core.inputs))
        if whole not in group and is_symmetry(whole, core.inputs, priced):
            generators.append(whole)
            group = set(prices.generated(generators, core.inputs))
            yield whole


@dataclass
class _Climb:
    """`shown` holds. The search for `goal` helpers has done `cubes`, and has `waiting` to do."""

    market: Market
    shown: Group
    goal: int = 0
    cubes: list[Cube] = field(default_factory=list)
    waiting: deque[Branches] = field(default_factory=deque)
    stuck: bool = False

    @property
    def round_seconds(self) -> float:
        return self.market.splits / tunables.SPLITS_PER_SECOND + tunables.PRICE_ROUND_SECONDS

    def search(self, start: Branches) -> PriceSearch:
        seconds = tunables.PRICE_CUBE_SECONDS if start else tunables.FIRST_PRICE_CUBE_SECONDS
        rounds = max(int(seconds / self.round_seconds), 8 * _FIRST_ROUNDS)
        return PriceSearch(self.market, self.goal, start, Cube(rounds, ()))


class PricesEngine(Engine):
    name = "prices"

    def __init__(self, attempt: Attempt) -> None:
        super().__init__(attempt)
        interval, self._itself = attempt.interval, unreduced(attempt.interval.matrix)
        self._core, self._climbs, self._step_seconds = self._itself.core, list[_Climb](), 0.0
        limits = *tunables.QUICK_SPLITS, cones.MOST_SPLITS
        choices = [heavy_rows(self._core, interval.depth, most) for most in limits]
        self._untried = [rows for rows, _ in groupby(choices)]
        self._progress = attempt.journals.open(
            repr(("prices", interval.matrix.digest, interval.depth))
        )
        self.head_start, self._spent = float(self._progress.take("seconds") or 0), 0.0

    @property
    def _shown(self) -> int:
        return self._core.outputs + sum(climb.shown.helpers for climb in self._climbs)

    def share(self) -> float:
        ahead = self._untried or self._shown >= self._interval.lower
        return tunables.PRICES_SHARE if ahead else tunables.PRICES_BEHIND_SHARE

    def next_cost(self) -> float | None:
        core, lower = self._core, self._interval.lower
        while self._untried:
            rows = self._untried[0]
            unshared = sum(core.rows[row].bit_count() - 2 for row in rows)
            if core.outputs + unshared > lower:
                splits = [_splits(core, row) for row in rows]
                listing = sum(set(splits)) / tunables.LISTED_SPLITS_PER_SECOND
                rounds = _FIRST_ROUNDS * sum(splits) / tunables.SPLITS_PER_SECOND
                return tunables.PRICES_SECONDS + listing + rounds
            del self._untried[0]
        reach = self._shown + tunables.PRICES_REACH * (self._shown - core.outputs) + 1
        if all(climb.stuck for climb in self._climbs) or reach < lower + 1:
            return None
        return self._step_seconds

    def step(self) -> float | None:
        if self._untried:
            self._price(self._untried.pop(0))
        else:
            self._step_seconds = self._branch()
            self._spent += self._step_seconds
            if self._spent > tunables.SAVING_SECONDS:
                self._progress.record("seconds", self._spent)
        if self._shown > self._interval.lower and not any(one.waiting for one in self._climbs):
            step = Prices(prices.VERSION, tuple(climb.shown for climb in self._climbs))
            self._attempt.accept(self._itself, step)
        return self._step_seconds if self._spent else None

    def _price(self, rows: list[int]) -> None:
        """See what prices show without a branch, by aiming at more than the cones could hold."""
        self._attempt.announce("pricing the gates")
        core, depth = self._core, self._interval.depth or 0
        groups = self._attempt.runner.call(partial(unpriced_groups, core, rows))
        markets = [Market.of(core, depth, group.rows, group.generators) for group in groups]
        searches = [PriceSearch(one, 16 * len(one.priced), (), Cube(0, ())) for one in markets]
        self._climbs = [
            _Climb(market, replace(group, helpers=end.at_start, cubes=(Cube(end.cube.rounds, ()),)))
            for market, group, end in zip(
                markets, groups, [*self._attempt.ledger.search_prices(searches)]
            )
        ]
        self._step_seconds = sum(2 * _FIRST_ROUNDS * one.round_seconds for one in self._climbs)

    def _branch(self) -> float:
        climbs = [climb for climb in self._climbs if not climb.stuck]
        if not any(climb.waiting for climb in climbs):
            # A bound from an earlier run, or from another rule, need not be shown again.
            known = (self._interval.lower - self._shown) * (len(self._climbs) == 1)
            for climb in climbs[: self._interval.goal - self._shown]:
                climb.goal, climb.cubes = climb.shown.helpers + 1 + max(known, 0), []
                climb.waiting.append(())
        most = max(tunables.PRICE_CUBES, 4 * self._attempt.runner.workers)
        due: list[tuple[_Climb, PriceSearch]] = []
        for climb in climbs:
            while climb.waiting and len(due) < most:
                due.append((climb, climb.search(climb.waiting.popleft())))
        self._attempt.announce("branching on gates, at their prices")
        done, seconds = sum(len(climb.cubes) for climb in climbs), 0.0
        with closing(self._attempt.ledger.search_prices([one for _, one in due], done)) as ends:
            for (climb, search), end in zip(due, ends):
                climb.cubes.append(end.cube)
                climb.waiting += prices.left_open(search.start, end.cube.branches)
                too_many = len(climb.cubes) * len(self._climbs) > prices.MOST_CUBES
                climb.stuck |= end.stuck or too_many
                seconds += end.cube.rounds * climb.round_seconds
        for climb in climbs:
            if climb.stuck:
                climb.waiting.clear()
            elif climb.cubes and not climb.waiting:
                climb.shown = replace(climb.shown, helpers=climb.goal, cubes=tuple(climb.cubes))
        return seconds


def _obstacle(matrix: Matrix, depth: int | None, size: int) -> str | None:
    if heavy_rows(unreduced(matrix).core, depth):
        return None
    return (
        f"it needs a depth limit D from 2 to {cones.MOST_DEPTH}, and rows of weight 2^D - 3 or more"
    )


METHODS = {"prices": Method(lambda attempt, named: [PricesEngine(attempt)], _obstacle)}
