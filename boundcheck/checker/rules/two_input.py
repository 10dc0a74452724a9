"""Two-input gates: a gate of fan-in K is at most K - 1 of them, so their bound gives one for it.

Splitting gates adds levels, so the bound must be for any depth.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

from boundcheck.checker.step import Argument, Json, Setting, Shown, Source, Step


@dataclass(frozen=True)
class TwoInput(Step):
    """`argument` bounds the same matrix's circuits of two-input gates."""

    name = "two-input"
    format = 3
    is_wide = True

    argument: Argument

    def files(self) -> dict[str, bytes]:
        return self.argument.step.files()

    def to_json(self) -> Json:
        return {"steps": self.argument.to_json()}

    @classmethod
    def from_json(cls, fields: Json, source: Source) -> Self:
        return cls(source.argument(fields))

    def show(self, setting: Setting) -> Shown:
        gates, replays = self.argument.show(setting.reduction.matrix, None)
        return Shown(-(-gates // (setting.fan_in - 1)), replays)

    def describe(self, targets: int) -> str:
        inner = self.argument.step
        return f"for two-input gates, {inner.method}: {inner.describe(self.argument.targets)}"
