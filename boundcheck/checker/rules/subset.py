"""Subset: a circuit for all the targets is one for any of them, of no more gates and no more depth.

A few rows transpose to a core with few inputs, on which the other rules are strong.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

from boundcheck.checker.fields import listed
from boundcheck.checker.step import Argument, Json, Setting, Shown, Source, Step, require
from boundcheck.matrix import Matrix


@dataclass(frozen=True)
class Subset(Step):
    """`argument` bounds the matrix of the core's targets numbered `rows`."""

    name = "subset"

    rows: tuple[int, ...]
    argument: Argument

    @property
    def method(self) -> str:
        """`--method prefix` finds subsets for the rules of format 2."""
        return self.argument.step.method if self.format > 2 else "prefix"

    @property
    def format(self) -> int:
        return max(self.argument.step.format, 2)

    def files(self) -> dict[str, bytes]:
        return self.argument.step.files()

    def to_json(self) -> Json:
        return {"rows": self.rows, "steps": self.argument.to_json()}

    @classmethod
    def from_json(cls, fields: Json, source: Source) -> Self:
        return cls(listed(fields, "rows", int), source.argument(fields))

    def show(self, setting: Setting) -> Shown:
        core = setting.reduction.core
        known = set(range(core.outputs)).issuperset(self.rows)
        require(known and len(set(self.rows)) == len(self.rows), "its rows are not the core's")
        part = Matrix(core.inputs, tuple(core.rows[row] for row in self.rows))
        return self.argument.show(part, setting.core_depth)

    def describe(self, targets: int) -> str:
        inner = self.argument.step.describe(self.argument.targets)
        return f"on {len(self.rows)} of the {targets} targets, {inner}"
