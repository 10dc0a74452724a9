"""Prices: under a depth limit, let the targets share out the cost of each gate that they could use.

A gate costs one, so a circuit has at least as many as the targets' cheapest cones cost. Where that
is too few, the search branches: a vector is a gate, or no image of it under a symmetry is. The idea
is J. Bachir's, for AES MixColumns (xor-circuit-research, 2026). docs/prices.md has the argument.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import NamedTuple, Self

from boundcheck.checker import cones
from boundcheck.checker.cones import ONE, UNUSABLE
from boundcheck.checker.fields import get, hexadecimal, items, listed
from boundcheck.checker.pricing import Loops, Pricer
from boundcheck.checker.step import (
    Json,
    Replay,
    Setting,
    Shown,
    Source,
    Step,
    part,
    require,
    require_version,
)
from boundcheck.english import counted
from boundcheck.matrix import Matrix
from boundcheck.matrix.instance import Permutation, is_symmetry, permuted

VERSION = 1
MOST_SYMMETRIES, MOST_CUBES, MOST_BRANCHES, MOST_WORK = 200, 200_000, 1000, 10**15

Branches = tuple[int, ...]
"""Each is a vector that is a gate, or minus one that is none, and nor is any image of it."""


class Cube(NamedTuple):
    """Its search takes these `rounds`. It closes, or stops at the end of the further `branches`."""

    rounds: int
    branches: Branches


@dataclass(frozen=True)
class Group:
    """The cones of the core's targets numbered `rows` hold at least `helpers` helpers."""

    rows: tuple[int, ...]
    helpers: int
    generators: tuple[Permutation, ...]
    cubes: tuple[Cube, ...]


@dataclass(frozen=True)
class Prices(Step):
    name = "prices"
    format = 3

    version: int
    groups: tuple[Group, ...]

    def to_json(self) -> Json:
        def written(cube: Cube) -> Json:
            return {"rounds": cube.rounds, "branches": [format(v, "x") for v in cube.branches]}

        groups = [vars(group) | {"cubes": [*map(written, group.cubes)]} for group in self.groups]
        return {"version": self.version, "groups": groups}

    @classmethod
    def from_json(cls, fields: Json, source: Source) -> Self:
        def cube(given: Json) -> Cube:
            branches = (
                hexadecimal(text.removeprefix("-"), "a branch")
                * (-1 if text.startswith("-") else 1)
                for text in listed(given, "branches", str)
            )
            return Cube(get(given, "rounds", int), tuple(branches))

        def group(given: Json) -> Group:
            generators = (
                items(one, int, "a symmetry") for one in listed(given, "generators", list)
            )
            cubes = tuple(map(cube, listed(given, "cubes", dict)))
            return Group(
                listed(given, "rows", int), get(given, "helpers", int), (*generators,), cubes
            )

        return cls(get(fields, "version", int), tuple(map(group, listed(fields, "groups", dict))))

    def show(self, setting: Setting) -> Shown:
        core, depth = setting.reduction.core, setting.core_depth
        require_version(self.version, VERSION)
        require(depth is not None, "it needs a depth limit, on the matrix itself")
        require(core.inputs <= cones.MOST_INPUTS, f"it is past {cones.MOST_INPUTS:,} inputs")
        cubes = sum(len(group.cubes) for group in self.groups)
        require(cubes <= MOST_CUBES, f"it is past the limit of {MOST_CUBES:,} cubes")
        replays, taken = list[Replay](), 0
        for number, group in enumerate(self.groups):
            with part(name := f"group {number}"):
                market = Market.of(core, depth or 0, group.rows, group.generators)
                support = reduce(or_, market.priced)
                apart = not support & taken and not any(map(cones.may_cancel, market.priced))
                require(apart or len(self.groups) == 1, "its cones may meet another group's")
                require(0 <= group.helpers <= 16 * len(group.rows), "its helpers are out of range")
                replays, taken = [*replays, *_searches(market, group, name)], taken | support
        work = sum(replay.most_work for replay in replays)
        require(work <= MOST_WORK, f"it is past the limit of {MOST_WORK:,} splits in all")
        return Shown(core.outputs + sum(group.helpers for group in self.groups), replays)

    def describe(self, targets: int) -> str:
        priced = counted(sum(len(group.rows) for group in self.groups), "target")
        return f"{priced} share out the gates of any circuit within the depth limit"


@dataclass(frozen=True)
class Market:
    """The `priced` targets pay for their cones. All `targets` are counted already, and so free."""

    inputs: int
    targets: tuple[int, ...]
    priced: tuple[int, ...]
    symmetries: tuple[Permutation, ...]
    splits: int

    @classmethod
    def of(
        cls, core: Matrix, depth: int, rows: Sequence[int], generators: Sequence[Permutation]
    ) -> Market:
        known = set(range(core.outputs)).issuperset(rows) and len(set(rows)) == len(rows)
        require(known and bool(rows), "its rows are not the core's")
        priced = tuple(core.rows[row] for row in rows)
        heavy = all(cones.is_heavy(target, depth) for target in priced)
        require(heavy, f"a target is too light for this depth, or that is past {cones.MOST_DEPTH}")
        splits = [cones.split_count(target.bit_count(), core.inputs) for target in priced]
        small = sum(splits) <= cones.MOST_SPLITS and max(splits) <= cones.MOST_SPLITS_OF_A_CONE
        require(small, "its cones are past the limit on splits")
        require(len(generators) < MOST_SYMMETRIES.bit_length(), "it has too many generators")
        for number, one in enumerate(generators):
            true = is_symmetry(one, core.inputs, core.rows) and is_symmetry(
                one, core.inputs, priced
            )
            require(true, f"generator {number} does not map the targets onto themselves")
        return cls(core.inputs, core.rows, priced, generated(generators, core.inputs), sum(splits))


def generated(generators: Sequence[Permutation], inputs: int) -> tuple[Permutation, ...]:
    """The group, with the identity first."""
    elements = [tuple(range(inputs))]
    seen = set(elements)
    for element in elements:
        fresh = {tuple(one[place] for place in element) for one in generators} - seen
        elements += sorted(fresh)
        seen |= fresh
        require(len(seen) <= MOST_SYMMETRIES, f"it has over {MOST_SYMMETRIES} symmetries")
    return tuple(elements)


def left_open(start: Branches, branches: Branches) -> list[Branches]:
    """The cases that a search leaves if it stops there, since it takes "is a gate" first."""
    others = [(*branches[:place], -vector) for place, vector in enumerate(branches) if vector > 0]
    return [start + case for case in (*others, branches) if case]


def _searches(market: Market, group: Group, name: str) -> Iterator[PriceSearch]:
    waiting, targets = deque[Branches]([()]), set(market.targets)
    for number, cube in enumerate(group.cubes):
        require(bool(waiting), "it has more cubes than cases")
        start = waiting.popleft()
        require(len(start + cube.branches) <= MOST_BRANCHES, "a cube has too many branches")
        require(targets.isdisjoint(map(abs, cube.branches)), "it branches on a target")
        require(cube.rounds >= 0, "a cube's rounds are negative")
        waiting += left_open(start, cube.branches)
        require(len(waiting) < len(group.cubes) - number, "a case has no cube")
        yield PriceSearch(market, group.helpers, start, cube, where=f"{name}: cube {number}")
    require(not waiting, "a case has no cube")


class PriceEnd(NamedTuple):
    """`at_start` helpers are needed without any further branch. `stuck` says that the search met
    cones with too few helpers, and then `cube` is where."""

    cube: Cube
    at_start: int
    stuck: bool = False


@dataclass(frozen=True)
class PriceSearch(Replay):
    """Each circuit that fits `start` has `helpers` in these cones, or fits a case left open."""

    unit, speed = "splits", 3e8

    market: Market
    helpers: int
    start: Branches
    cube: Cube

    @property
    def most_work(self) -> int:
        return self.cube.rounds * self.market.splits

    def run(self, loops: Loops | None = None) -> PriceEnd:
        """Depth first, until the cube's rounds are spent."""
        market, loops = self.market, loops or Loops()
        known = cones.cones_of(market.inputs, market.priced, loops.numbers)
        pricer, first = Pricer(known, loops), _Case((), (), (), market.symmetries)
        for branch in self.start:
            first = first.after(branch, market, known)
        stack, at_start = [(first, pricer.saved())], -1
        while stack:
            case, prices = stack.pop()
            further = case.branches[len(self.start) :]
            if further and pricer.rounds >= self.cube.rounds:
                return PriceEnd(Cube(pricer.rounds, further), at_start)
            costs = dict.fromkeys(case.banned, UNUSABLE)
            costs |= dict.fromkeys((*market.targets, *case.gates), 0)
            fixed = known.fixed(costs)
            enough, best = (self.helpers - len(case.gates) - 1) * ONE + 1, -1
            for found in pricer.improve(prices, fixed, enough, afresh=not further):
                best = max(best, pricer.hear(known.price(found, fixed, loops.cheapest)))
                if best >= enough:
                    break
            if not further:
                at_start = len(case.gates) + -(-best // ONE)
            if best < enough:
                vector, prices = pricer.most_contested(fixed), pricer.saved()
                if not vector or len(case.branches) == MOST_BRANCHES:
                    return PriceEnd(Cube(pricer.rounds, further), at_start, stuck=True)
                stack += [(case.after(one, market, known), prices) for one in (-vector, vector)]
        return PriceEnd(Cube(pricer.rounds, ()), at_start)

    def judge(self, outcome: PriceEnd) -> None:
        require(not outcome.stuck, "the search meets cones with fewer helpers")
        require(outcome.cube.branches == self.cube.branches, "the search leaves other cases open")


class _Case(NamedTuple):
    """The `symmetries` are a group that keeps both `gates` and `banned`."""

    branches: Branches
    gates: tuple[int, ...]
    banned: tuple[int, ...]
    symmetries: tuple[Permutation, ...]

    def after(self, branch: int, market: Market, known: cones.Cones) -> _Case:
        vector, branches = abs(branch), (*self.branches, branch)
        decided = vector in market.targets or vector in self.gates or vector in self.banned
        require(known.number_of.get(vector, 0) > 0 and not decided, "a branch is not an open one")
        images = [permuted(vector, one) for one in self.symmetries]
        if branch < 0:
            return _Case(branches, self.gates, (*self.banned, *set(images)), self.symmetries)
        keeping = tuple(one for one, image in zip(self.symmetries, images) if image == vector)
        return _Case(branches, (*self.gates, vector), self.banned, keeping)
