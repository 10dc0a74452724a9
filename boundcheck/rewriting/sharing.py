"""Minimising all kinds of region within one time limit."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from boundcheck import tunables
from boundcheck.circuit.builder import packed
from boundcheck.rewriting.kinds import Kind
from boundcheck.running.inquiry import Inquiry
from boundcheck.running.portfolio import Portfolio
from boundcheck.running.problem import Problem
from boundcheck.running.result import Result
from boundcheck.subject import Subject
from boundcheck.workers.runner import OutOfTimeError, Runner


class _Turns:
    def __init__(self, kind: Kind, inquiry: Inquiry, fan_in: int) -> None:
        self.inquiry, self.copies = inquiry, len(kind.orders)
        starts = inquiry.take_starts(packed(kind.first.circuit, fan_in, kind.timing.arrivals))
        self.portfolio = Portfolio(inquiry.attempt, inquiry.stats, "auto")
        self.search = self.portfolio.start(starts)

    @property
    def urgency(self) -> float:
        """The least goes next. Time is shared out by the gates that may still be saved."""
        interval = self.inquiry.interval
        return (self.search.spent + 1e-3) / (self.copies * (interval.upper - interval.lower) or 1)

    @property
    def worthwhile(self) -> bool:
        interval, search = self.inquiry.interval, self.search
        patience = max(
            tunables.REGION_PATIENCE * search.spent_at_best,
            tunables.REGION_SECONDS * interval.upper,
        )
        return not interval.settled and search.spent < patience


def minimised(
    kinds: Sequence[Kind], label: str, fan_in: int, runner: Runner, out: Path | None, seed: int
) -> list[Result]:
    """Each result's circuit keeps its kind's timing. Its lower bound holds without that."""
    problems = [
        Problem(Subject(kind.matrix, label=label), None, None, fan_in, kind.timing)
        for kind in kinds
    ]
    turns = [_Turns(k, Inquiry(one, runner, out, seed), fan_in) for k, one in zip(kinds, problems)]
    waiting = sorted((one.urgency, number) for number, one in enumerate(turns) if one.worthwhile)
    with suppress(OutOfTimeError):
        while waiting:
            one = turns[number := heapq.heappop(waiting)[1]]
            runner.heading = f"region {number + 1} of {len(turns)}"
            if one.portfolio.advance(one.search) and one.worthwhile:
                heapq.heappush(waiting, (one.urgency, number))
    runner.heading = ""
    runner.announce("storing the certificates")
    for one in turns:
        one.inquiry.offer_quick_circuit()
    return [one.inquiry.conclude() for one in turns]
