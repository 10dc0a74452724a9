"""Counting wide gates: each target needs a gate, and the first of them may need helpers too.

No other target comes before the first. Its g gates bring together at most g(K - 1) + 1 inputs.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

from boundcheck.checker.step import Json, Setting, Shown, Source, Step
from boundcheck.english import counted


@dataclass(frozen=True)
class WideCounting(Step):
    name = "wide-counting"
    has_proof = True
    format = 3
    is_wide = True

    @classmethod
    def from_json(cls, fields: Json, source: Source) -> Self:
        return cls()

    def show(self, setting: Setting) -> Shown:
        targets = setting.reduction.core.rows
        lightest = min(map(int.bit_count, targets), default=2)
        return Shown(len(targets) + (lightest - 2) // (setting.fan_in - 1), [])

    def describe(self, targets: int) -> str:
        return f"a gate for each of {counted(targets, 'target')}, and helpers for the first"
