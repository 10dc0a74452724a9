"""The rows of cases/cases.tsv, whose columns cases/README.md explains."""

from __future__ import annotations

import csv
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).resolve().parent / "cases"
# A search's result varies by a percent or two with the seed and the machine's speed.
_NOISE = 1.02


@dataclass(frozen=True)
class Goal:
    """The bounds to reach, at any depth or at the least, and the smallest public circuit."""

    lower: int | None
    upper: int | None
    public: int | None
    source: str
    unsearched: bool = False
    """Whether the public circuit comes from no search at this depth, and so is no rival."""

    def met_by(self, lower: int, upper: int) -> bool:
        return lower >= (self.lower or 0) and upper <= (self.upper or upper) * _NOISE

    def __str__(self) -> str:
        bounds = dict.fromkeys((self.lower, self.upper))
        return " to ".join(str(bound) for bound in bounds if bound)


@dataclass(frozen=True)
class Case:
    name: str
    table: str
    title: str
    subject: str
    any_depth: Goal
    least_depth: Goal
    yosys: str

    @property
    def file(self) -> Path | None:
        return None if self.subject.startswith("-") else FOLDER / self.subject

    @property
    def arguments(self) -> str:
        return shlex.quote(str(self.file)) if self.file else self.subject


def cases(words: Sequence[str] = ()) -> list[Case]:
    """All of them, or those with one of the words in their name, or as their table."""
    with (FOLDER / "cases.tsv").open(encoding="utf-8") as file:
        found = [_case(row) for row in csv.DictReader(file, delimiter="\t")]
    return [c for c in found if not words or any(w in c.name or w == c.table for w in words)]


def _case(row: dict[str, str]) -> Case:
    def goal(lower: str, upper: str, public: str, unsearched: str = "") -> Goal:
        figures = [int(cell) if cell else None for cell in (lower, upper, row[public])]
        return Goal(figures[0], figures[1], figures[2], row[f"{public}_source"], bool(unsearched))

    return Case(
        row["name"],
        row["table"],
        row["title"],
        row["subject"],
        goal(row["lower"], row["upper"], "public"),
        goal("", row["at_least_depth"], "public_at_least_depth", row["public_unsearched"]),
        row["yosys"],
    )
