"""Prefix: whatever order a circuit computes the targets in, some first few need `helpers` helpers.

Let R be the first k targets that a circuit computes. Its gates up to the last of them are a circuit
for R with no other target among them. So the circuit has at least size(R) - k helpers. Call R
*closed* if size(R) - k >= `helpers` is shown, and else *open*. The prefixes of a circuit with fewer
helpers are all open: a chain from the empty set to all the targets, one row at a time. The checker
extends the open sets level by level, and accepts only if none is left. A set is closed

- by counting, which is always tried: with n non-zero columns, t of them distinct and of weight 2
  or more, transposition gives size(R) >= n - k + t;
- if it is listed in `searched`: the enumerator rules out enough helpers for those t columns;
- if it is listed in `closed`, with an argument by any rule.

A symmetry maps a circuit to another with as many helpers. So each set may be replaced by its least
image: some image of the circuit has that as a prefix, and goes on from it.

Counting and the enumerator ignore depth. The gates up to R's last target are no deeper than the
whole circuit, and a symmetry keeps depths. So on the matrix itself, an argument in `closed` may
assume the depth limit. After a transposition it may not, and gets none.
"""

from __future__ import annotations

from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import Self

from boundcheck.checker.fields import get, hexadecimal, items, listed
from boundcheck.checker.rules import exhaustive
from boundcheck.checker.step import (
    Argument,
    Json,
    Replay,
    Setting,
    Shown,
    Source,
    Step,
    part,
    require,
    require_version,
    within,
)
from boundcheck.english import counted
from boundcheck.matrix import Matrix, bits
from boundcheck.matrix.instance import Instance, Permutation, is_symmetry, permuted

VERSION = 1
MOST_ROWS, MOST_INPUTS = 64, exhaustive.MOST_TARGETS
MOST_SETS, MOST_SETS_IN_A_LEVEL = 2 * 10**9, 16_000_000
MOST_NODES, MOST_CLOSED = 10**10, 10_000
_MOST_SEARCHED_IN_A_TASK, _LEAST_TASKS = 4000, 64


@dataclass(frozen=True)
class Prefix(Step):
    """A set has a bit per row. At most `sets` stay open, and a search takes at most `nodes`."""

    name = "prefix"

    version: int
    helpers: int
    sets: int
    nodes: int
    symmetries: tuple[Permutation, ...]
    searched: tuple[int, ...]
    closed: tuple[tuple[int, Argument], ...] = ()

    @property
    def format(self) -> int:
        return max((2, *(argument.step.format for _, argument in self.closed)))

    def files(self) -> dict[str, bytes]:
        return {k: v for _, argument in self.closed for k, v in argument.step.files().items()}

    def to_json(self) -> Json:
        return vars(self) | {
            "searched": [format(rows, "x") for rows in self.searched],
            "closed": [
                {"set": format(rows, "x"), "steps": by.to_json()} for rows, by in self.closed
            ],
        }

    @classmethod
    def from_json(cls, fields: Json, source: Source) -> Self:
        return cls(
            get(fields, "version", int),
            get(fields, "helpers", int),
            get(fields, "sets", int),
            get(fields, "nodes", int),
            tuple(items(one, int, "a symmetry") for one in listed(fields, "symmetries", list)),
            tuple(hexadecimal(rows, "a set") for rows in listed(fields, "searched", str)),
            tuple(
                (hexadecimal(get(leaf, "set", str), "a set"), source.argument(leaf))
                for leaf in listed(fields, "closed", dict)
            ),
        )

    def show(self, setting: Setting) -> Shown:
        core = setting.reduction.core
        require_version(self.version, VERSION)
        for count, most, what in (
            (core.outputs, MOST_ROWS, "targets"),
            (core.inputs, MOST_INPUTS, "inputs"),
            (self.helpers, 4 * MOST_INPUTS, "helpers"),
            (self.sets, MOST_SETS, "open sets"),
            (self.nodes, MOST_NODES, "nodes"),
            (len(self.symmetries), exhaustive.MOST_SYMMETRIES, "symmetries"),
            (len(self.closed), MOST_CLOSED, "sets with arguments"),
        ):
            require(0 <= count <= most, f"it is outside the limit of {most:,} {what}")
        require(core.outputs > 0, "there are no targets")
        columns = core.transposed().rows
        for number, symmetry in enumerate(self.symmetries):
            true = is_symmetry(symmetry, core.outputs, columns)
            require(true, f"symmetry {number} does not map the columns onto themselves")
        closed = frozenset((*self.searched, *(rows for rows, _ in self.closed)))
        require(all(0 < rows < 1 << core.outputs for rows in closed), "a set is empty or too wide")

        sweep = columns, core.outputs, self.helpers, self.symmetries, closed, self.sets
        replays: list[Replay] = [Sweep(*sweep)]
        tasks = max(len(self.searched) // _MOST_SEARCHED_IN_A_TASK, _LEAST_TASKS)
        for first in range(min(tasks, len(self.searched))):
            sets = self.searched[first::tasks]
            replays.append(SetSearches(columns, sets, self.helpers, self.nodes))
        for rows, argument in self.closed:
            matrix = Matrix(core.inputs, tuple(core.rows[row] for row in bits(rows)))
            with part(f"set {rows:x}"):
                shown = argument.show(matrix, setting.core_depth)
                require(shown.gates - matrix.outputs >= self.helpers, "its bound is too weak")
            replays += within(f"set {rows:x}", shown).replays
        return Shown(core.outputs + self.helpers, replays)

    def describe(self, targets: int) -> str:
        searched = f", {len(self.searched):,} sets by the enumerator" * bool(self.searched)
        return f"every order has a prefix that needs {counted(self.helpers, 'helper')}{searched}"


@dataclass(frozen=True)
class Sweep(Replay):
    unit, speed = "open sets", 3e5

    columns: tuple[int, ...]
    rows: int
    helpers: int
    symmetries: tuple[Permutation, ...]
    closed: frozenset[int]
    most: int

    @property
    def most_work(self) -> int:
        return self.most

    def run(self) -> tuple[bool, int]:
        return plain_sweep(
            self.columns, self.rows, self.helpers, self.symmetries, self.closed, self.most
        )

    def judge(self, outcome: tuple[bool, int]) -> None:
        (left, visited), missing = outcome, "a closed set is missing"
        require(
            visited <= self.most, f"more than the {self.most:,} sets stated are open: {missing}"
        )
        require(not left, f"a chain of open sets is left: {missing}")


@dataclass(frozen=True)
class SetSearches(Replay):
    unit, speed = "nodes", 2e6

    columns: tuple[int, ...]
    sets: tuple[int, ...]
    helpers: int
    nodes: int

    @property
    def most_work(self) -> int:
        return len(self.sets) * self.nodes

    def run(self) -> list[int]:
        """The sets that stay open."""
        return [
            s for s in self.sets if not plain_search(self.columns, s, self.helpers, self.nodes)[0]
        ]

    def judge(self, outcome: list[int]) -> None:
        weak = min(outcome, default=0)
        require(not outcome, f"set {weak:x} is too weak: the search does not close it")


def counting(columns: Sequence[int], rows: int) -> tuple[int, list[int]]:
    """The helpers that counting shows for a set, and the targets of its transpose."""
    kept = [column & rows for column in columns if column & rows]
    targets = [column for column in dict.fromkeys(kept) if column.bit_count() > 1]
    return len(kept) + len(targets) - 2 * rows.bit_count(), targets


def plain_search(columns: Sequence[int], rows: int, helpers: int, nodes: int) -> tuple[bool, int]:
    """Whether the enumerator closes the set within `nodes`, and the nodes that it visits."""
    shown, targets = counting(columns, rows)
    places = list(bits(rows))
    packed = (sum((t >> row & 1) << n for n, row in enumerate(places)) for t in targets)
    instance, to_rule_out = Instance(len(places), tuple(packed)), helpers - shown - 1
    if to_rule_out < 0 or exhaustive.obstacle(instance, to_rule_out):
        return to_rule_out < 0, 0
    outcome = exhaustive.plain(instance, to_rule_out, exhaustive.WHOLE, nodes)
    return outcome.refuted, outcome.nodes


def plain_sweep(
    columns: Sequence[int],
    rows: int,
    helpers: int,
    symmetries: Sequence[Permutation],
    closed: Set[int],
    most: int,
) -> tuple[bool, int]:
    """Whether open sets are left at the end or at a limit, and how many were met."""
    level, visited = {0}, 0
    for _ in range(rows):
        larger = {old | 1 << row for old in level for row in range(rows) if not old >> row & 1}
        still_open = (new for new in larger if counting(columns, new)[0] < helpers)
        level = {min([new, *(permuted(new, one) for one in symmetries)]) for new in still_open}
        level -= closed
        visited += len(level)
        if visited > most or len(level) > MOST_SETS_IN_A_LEVEL:
            break
    return bool(level), visited
