"""Counting: the targets are distinct and none is an input, so each needs a gate of its own."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

from boundcheck.checker.step import Json, Setting, Shown, Source, Step
from boundcheck.english import counted


@dataclass(frozen=True)
class Counting(Step):
    name = "counting"
    has_proof = True
    format = 1

    @classmethod
    def from_json(cls, fields: Json, source: Source) -> Self:
        return cls()

    def show(self, setting: Setting) -> Shown:
        return Shown(setting.reduction.core.outputs, [])

    def describe(self, targets: int) -> str:
        return f"a gate for each of {counted(targets, 'target')}"
