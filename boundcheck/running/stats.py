"""Who spent what in a run, and gained what."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from boundcheck.bounds.interval import Interval


@dataclass
class Tally:
    """`work` is in seconds of one core, estimated from counts. `gained` is in gates, by which it
    raised the lower bound or lowered the upper one, and `best` is the bound that it left."""

    kind: str
    name: str
    runs: int = 0
    work: float = 0
    gained: int = 0
    best: int | None = None


@dataclass
class Stats:
    interval: Interval
    tallies: dict[tuple[str, str], Tally] = field(default_factory=dict)

    @contextmanager
    def run_of(self, kind: str, name: str) -> Iterator[Tally]:
        tally, interval = self.tallies.setdefault((kind, name), Tally(kind, name)), self.interval
        lower, upper = interval.lower, interval.upper
        try:
            yield tally
        finally:
            tally.runs += 1
            tally.gained += interval.lower - lower + upper - interval.upper
            if (lower, upper) != (interval.lower, interval.upper):
                tally.best = interval.lower if interval.lower != lower else interval.upper

    def to_json(self) -> tuple[dict[str, Any], ...]:
        ordered = sorted(self.tallies.values(), key=lambda one: (one.kind, -one.work))
        return tuple(vars(one) | {"work": round(one.work, 3)} for one in ordered)
