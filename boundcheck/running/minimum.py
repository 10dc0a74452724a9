"""Minimising without a claim, at one depth limit or at each in turn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from boundcheck import tunables
from boundcheck.circuit import Circuit
from boundcheck.disk import uninterrupted, write_atomically
from boundcheck.formats.plots import tradeoff_plot
from boundcheck.running.inquiry import Inquiry
from boundcheck.running.portfolio import run_portfolio
from boundcheck.running.problem import Problem
from boundcheck.running.result import Interrupted, Result, Tradeoff
from boundcheck.running.shallower import make_shallower
from boundcheck.workers.runner import Runner


def find_minimum(
    problem: Problem,
    runner: Runner,
    out: Path | None,
    seed: int,
    witness: Circuit | None,
    stats: bool = False,
) -> Result:
    inquiry = Inquiry(problem, runner, out, seed)
    finished = _narrow_the_interval(inquiry, inquiry.take_starts(witness))
    result = _conclude(inquiry, stats)
    if not finished:
        raise Interrupted(result)
    return result


def find_tradeoff(
    problem: Problem,
    runner: Runner,
    timeout: float,
    out: Path | None,
    seed: int,
    witness: Circuit | None,
    stats: bool = False,
) -> Tradeoff:
    """Find the size without a limit, then raise the limit from the least depth until it is met."""
    runner.heading = "any depth"
    free = Inquiry(problem, runner, out, seed)
    finished = _narrow_the_interval(free, free.take_starts(witness))
    unlimited = _conclude(free, stats)
    if not finished:
        raise Interrupted(unlimited)
    inquiries: list[Inquiry] = []
    points: list[Result] = []
    for depth in _depths(problem.least_depth, unlimited.depth):
        if not finished or (points and points[-1].upper <= unlimited.upper):
            break
        runner.heading = f"depth {depth}"
        runner.allow(timeout)
        inquiry = Inquiry(replace(problem, depth=depth), runner, out, seed, earlier=free)
        interval = inquiry.interval
        inquiry.take_starts(None)
        known = [one.interval for one in (*inquiries[-1:], free)]
        starts = [one.circuit for one in known if interval.offer(one.circuit, one.source)]
        finished = _narrow_the_interval(inquiry, starts, polish=False)
        for number, earlier in enumerate(inquiries):
            if earlier.interval.offer(interval.circuit, interval.source):
                points[number] = _conclude(earlier, stats)
        inquiries.append(inquiry)
        points.append(_conclude(inquiry, stats))
    while len(points) > 1 and points[-1].upper == points[-2].upper:
        points.pop()
    plot = out and out / f"{problem.name}-pareto.svg"
    if plot:
        rows = [(point.depth_limit or 0, point.lower, point.upper) for point in points]
        write_atomically(plot, tradeoff_plot(rows).encode())
    if not finished:
        raise Interrupted(Tradeoff(tuple(points), plot))
    return Tradeoff(tuple(points), plot)


def _depths(least: int, most: int) -> list[int]:
    """All of them if they are few. Else ever wider steps, since the first levels save the most."""
    steps, span = tunables.MOST_PARETO_DEPTHS - 1, max(most - least, 0)
    offsets = range(span + 1) if span <= steps else [0]
    for step in range(steps if span > steps else 0):
        offsets = [*offsets, max(offsets[-1] + 1, round(span ** (step / (steps - 1))))]
    return [least + offset for offset in offsets]


def _narrow_the_interval(inquiry: Inquiry, starts: Sequence[Circuit], polish: bool = True) -> bool:
    """Search until the bounds meet or time is up. Return False if Ctrl-C came first."""
    try:
        with inquiry.searching():
            run_portfolio(inquiry.attempt, inquiry.stats, starts=[*starts, *inquiry.resume()])
            if polish:
                make_shallower(inquiry.attempt)
    except KeyboardInterrupt:
        return False
    return True


def _conclude(inquiry: Inquiry, stats: bool) -> Result:
    """A Ctrl-C at this point must not cost the result."""
    try:
        with uninterrupted():
            result = inquiry.conclude(stats)
    except KeyboardInterrupt:
        raise Interrupted(result) from None
    return result
