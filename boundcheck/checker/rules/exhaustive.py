"""Exhaustive search: no set of `ruled_out` helpers reaches every target.

The *members* are the inputs, the targets and the helpers chosen so far. A *solution* is a set of
helpers with which every member can be built, gate by gate. If there is a solution with at most r
more helpers, there is one with some exact number r' <= r. The tests below are for exactly r, and
only get weaker as r grows, so they hold for that one too.

Each node of the search branches on vectors of which every solution below it holds another one.
A vector that was tried is barred in its
later siblings, since the solutions that hold it have been covered.

**Frontier.** In a solution, the first gate outside the members built so far is a new helper, and
the sum of two built members.

**Rank.** Give each member a *defect* in a vector space: 0 for an input, and a new dimension for any
other. A *triangle* is three members that add up to zero, and we require that their defects do too.
Every gate is a triangle, so in a solution all defects vanish. Let d be the rank of the defects now.
Then r more helpers, with r more dimensions, need new triangles of rank d + r.

- The pairs of members that add up to v fall into classes by the sum of their defects. The triangles
  that hold v and no other new helper have rank at most the number of classes: 1 + *gain*(v).
- Take a basis of the triangles with two new helpers, as edges between those. If three edges closed
  a cycle, their old members would form a triangle, and one would follow from the others. So there
  are at most r^2/4 edges, by Mantel's theorem. A triangle of three new helpers uses three pairs
  that are no edges. Trading an edge for a third of a triangle never pays, so both kinds
  have rank at most shared(r) = e + floor((r(r - 1)/2 - e) / 3), where e = floor(r^2/4).

Hence the new helpers gain d - shared(r) or more. If that *demand* is positive, list the vectors by
falling gain: the first new helper in the list and the r - 1 entries after it must meet it. With
fewer helpers the demand is no lower and the entries are fewer. Giving a member the defect 0, or
counting a class twice, only weakens this, and keeps the numbers small.

**Cubes.** The search is cut into cubes along the frontier, and the checker lists them itself. If a
symmetry of the matrix fixes a cube and maps one of its options to an earlier one, that option is
skipped: of all solutions, one whose first option is earliest does not start with it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from typing import NamedTuple, Self

from boundcheck.checker.fields import get, items, listed
from boundcheck.checker.rules import exhaustive_v1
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
from boundcheck.english import counted
from boundcheck.errors import RejectedError
from boundcheck.matrix.instance import (
    Instance,
    Permutation,
    close,
    frontier,
    is_symmetry,
    permuted,
)

VERSION = 2
MOST_INPUTS, MOST_TARGETS, MOST_HELPERS = 20, 1024, 20
MOST_NODES, MOST_CUBES, MOST_SYMMETRIES = 10**13, 200_000, 1000
_MOST_RANK = 63


class Cube(NamedTuple):
    """The solutions that hold all of `chosen`, and none of the first k of each (options, k)."""

    chosen: tuple[int, ...] = ()
    skipped: tuple[tuple[tuple[int, ...], int], ...] = ()

    @property
    def barred(self) -> set[int]:
        return {vector for options, count in self.skipped for vector in options[:count]}


class SearchEnd(NamedTuple):
    """`refuted` if the cube was searched to its end in vain. `helpers` is a solution, if met."""

    refuted: bool
    nodes: int
    helpers: tuple[int, ...] | None


WHOLE = Cube()


@dataclass(frozen=True)
class Exhaustive(Step):
    """Each of `cubes` is its first helpers, at most `split` of them, and the nodes it may take."""

    name = "exhaustive"

    version: int
    ruled_out: int
    split: int
    cubes: tuple[tuple[tuple[int, ...], int], ...]
    symmetries: tuple[Permutation, ...] = ()

    @property
    def format(self) -> int:
        return 1 if self.version == 1 else 2

    def to_json(self) -> Json:
        return vars(self) | {"cubes": [{"helpers": h, "nodes": nodes} for h, nodes in self.cubes]}

    @classmethod
    def from_json(cls, fields: Json, source: Source) -> Self:
        version, ruled_out, split = (
            get(fields, key, int) for key in ("version", "ruled_out", "split")
        )
        cubes = listed(fields, "cubes", dict)
        searched = tuple((listed(cube, "helpers", int), get(cube, "nodes", int)) for cube in cubes)
        maps = listed(fields, "symmetries", list) if version > 1 else ()
        return cls(
            version, ruled_out, split, searched, tuple(items(m, int, "a symmetry") for m in maps)
        )

    def show(self, setting: Setting) -> Shown:
        instance = setting.reduction.instance
        require_version(self.version, 1, VERSION)
        require(setting.reduction.kind in ("narrow", "turned"), "it needs a narrowed matrix")
        if why := obstacle(instance, self.ruled_out):
            raise RejectedError(why)
        require(0 <= self.split <= self.ruled_out, "it splits on more helpers than it has")
        many = len(self.cubes) > MOST_CUBES or len(self.symmetries) > MOST_SYMMETRIES
        require(not many, "it is past the limit on cubes or on symmetries")
        total = sum(abs(nodes) for _, nodes in self.cubes)
        require(total <= MOST_NODES, f"it asks for more than the limit of {MOST_NODES:,} nodes")
        for number, symmetry in enumerate(self.symmetries):
            true = is_symmetry(symmetry, instance.inputs, instance.targets)
            require(true, f"symmetry {number} does not map the targets onto themselves")
        replays = [
            CubeSearch(instance, self.version, self.ruled_out, cube, nodes, where=f"cube {number}")
            for number, (cube, (_, nodes)) in enumerate(zip(self._covering(instance), self.cubes))
        ]
        return Shown(len(instance.targets) + self.ruled_out + 1, [*replays])

    def _covering(self, instance: Instance) -> list[Cube]:
        """The listed cubes, which must be the leaves of the tree of cubes, in order."""
        wrong = (
            "its cubes are not the ones that cover every case: one is missing, doubled or changed"
        )
        leaves: list[Cube] = []

        def descend(cube: Cube) -> None:
            following = self.cubes[len(leaves)][0] if len(leaves) < len(self.cubes) else None
            if cube.chosen == following:
                return leaves.append(cube)
            parts = children(instance, self.symmetries, cube)
            require(parts is not None, wrong)
            for child in parts or ():  # a cube with no options holds no solution, and is not listed
                require(len(cube.chosen) < self.split, wrong)
                descend(child)
            return None

        descend(WHOLE)
        require(len(leaves) == len(self.cubes), wrong)
        return leaves

    def describe(self, targets: int) -> str:
        return f"the checker's enumerator rules out {counted(self.ruled_out, 'helper')}"


@dataclass(frozen=True)
class CubeSearch(Replay):
    unit, speed = "nodes", 2e6

    instance: Instance
    version: int
    helpers: int
    cube: Cube
    nodes: int

    @property
    def most_work(self) -> int:
        return self.nodes

    def run(self) -> SearchEnd:
        instance, helpers, cube = self.instance, self.helpers, self.cube
        if self.version == 1:
            return SearchEnd(
                *exhaustive_v1.plain(instance, helpers, cube.chosen, cube.barred, self.nodes)
            )
        return plain(instance, helpers, cube, self.nodes)

    def judge(self, outcome: SearchEnd) -> None:
        require(outcome.helpers is None, f"it holds a circuit with {self.helpers} helpers")
        require(outcome.refuted, f"it does not end within the {self.nodes:,} nodes stated")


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


def children(
    instance: Instance, symmetries: Sequence[Permutation], cube: Cube
) -> Iterator[Cube] | None:
    """Cubes that hold a solution if this one does. None if its own helpers are a solution."""
    built, missing = close([*instance.units, *cube.chosen], instance.targets)
    if not missing:
        return None
    barred = cube.barred
    fixing = [
        symmetry
        for symmetry in symmetries
        if all(permuted(v, symmetry) in part for part in (cube.chosen, barred) for v in part)
    ]
    least = {v: min([v, *(permuted(v, one) for one in fixing)]) for v in frontier(built) - barred}
    options = tuple(sorted(least, key=lambda vector: (least[vector], vector)))
    places = {vector: place for place, vector in enumerate(options)}
    return (
        Cube((*cube.chosen, vector), (*cube.skipped, (options, place)))
        for place, vector in enumerate(options)
        if places[least[vector]] >= place
    )


def plain(instance: Instance, helpers: int, cube: Cube, budget: int) -> SearchEnd:
    """Search one cube for a solution with at most `helpers` helpers, in at most `budget` nodes."""
    defects, rank = dict.fromkeys(instance.units, 0), 0
    for member in (*instance.targets, *cube.chosen):
        defects, rank = _joined(defects, rank, member)
    left, fixed = helpers - len(cube.chosen), instance.inputs + len(instance.targets)
    nodes = 0
    for nodes, solution in enumerate(_visit(instance.units, defects, rank, cube.barred, left), 1):
        if nodes > budget:
            return SearchEnd(False, nodes, None)
        if solution is not None:
            return SearchEnd(False, nodes, tuple(solution[fixed:]))
    return SearchEnd(True, nodes, None)


def shared(left: int) -> int:
    edges = left * left // 4
    return edges + (left * (left - 1) // 2 - edges) // 3


def _visit(
    units: list[int], defects: dict[int, int], rank: int, barred: Set[int], left: int
) -> Iterator[list[int] | None]:
    """Yield each node from here down: its members if they are a solution, and else None."""
    gains = _gains(defects) if left else {}
    demand = rank - shared(left)

    def by_gain(vectors: Set[int]) -> list[int]:
        return sorted(vectors - barred - defects.keys(), key=lambda v: (-gains.get(v, 0), v))

    gainers = by_gain(gains.keys())
    branches = [
        vector
        for place, vector in enumerate(gainers)
        if sum(gains[one] for one in gainers[place : place + left]) >= demand > 0
    ]
    if demand > 0 and not branches:
        yield None
        return
    built, missing = close(units, defects)
    yield None if missing else list(defects)
    if left and (demand <= 0 or len(branches) > len(built)):
        following = by_gain(frontier(built))
        branches = following if demand <= 0 or len(following) < len(branches) else branches
    for place, vector in enumerate(branches):
        tried = barred | {*branches[:place]}
        yield from _visit(units, *_joined(defects, rank, vector), tried, left - 1)


def _gains(defects: dict[int, int]) -> dict[int, int]:
    """The positive gains. Only a vector's first two classes are told apart from later pairs."""
    classes: dict[int, list[int]] = defaultdict(list)
    members = list(defects.items())
    for place, (b, defect_b) in enumerate(members):
        for a, defect_a in members[:place]:
            if defect_a ^ defect_b not in classes[a ^ b][:2]:
                classes[a ^ b].append(defect_a ^ defect_b)
    return {vector: len(found) - 1 for vector, found in classes.items() if len(found) > 1}


def _joined(defects: dict[int, int], rank: int, vector: int) -> tuple[dict[int, int], int]:
    """The defects and their rank, with one more member and its triangles."""
    operands = [a for a in defects if a < a ^ vector and a ^ vector in defects]
    if not operands:
        taken = 0
        for defect in defects.values():
            taken |= defect
        fresh = ~taken & taken + 1 if rank < _MOST_RANK else 0
        return defects | {vector: fresh}, rank + bool(fresh)
    defects = defects | {vector: defects[operands[0]] ^ defects[operands[0] ^ vector]}
    for a in operands:
        if relation := defects[vector] ^ defects[a] ^ defects[a ^ vector]:
            pivot, rank = relation & -relation, rank - 1
            defects = {v: d ^ relation if d & pivot else d for v, d in defects.items()}
    return defects, rank
