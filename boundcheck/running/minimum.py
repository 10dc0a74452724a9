"""Minimising without a claim, at one depth limit or at each in turn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from boundcheck.certificate.store import stored
from boundcheck.circuit import Circuit
from boundcheck.disk import uninterrupted, write_atomically
from boundcheck.formats.plots import tradeoff_plot
from boundcheck.proving.descent import make_shallower
from boundcheck.proving.portfolio import run_portfolio
from boundcheck.proving.problem import Problem
from boundcheck.proving.result import Interrupted, Result, Tradeoff
from boundcheck.proving.standing import Standing
from boundcheck.workers.runner import Runner


def find_minimum(
    problem: Problem, runner: Runner, out: Path | None, seed: int, witness: Circuit | None
) -> Result:
    standing = Standing(problem, runner, out, seed)
    finished = _narrow_the_interval(standing, standing.take_starts(witness))
    result = _conclude(standing)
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
) -> Tradeoff:
    """Find the size without a limit, then raise the limit from the least depth until it is met."""
    runner.heading = "any depth"
    free = Standing(problem, runner, out, seed)
    finished = _narrow_the_interval(free, free.take_starts(witness))
    unlimited = _conclude(free)
    if not finished:
        raise Interrupted(unlimited)
    standings: list[Standing] = []
    points: list[Result] = []
    while finished and (not standings or standings[-1].upper > free.upper):
        depth = problem.matrix.least_depth + len(standings)
        runner.heading = f"depth {depth}"
        runner.allow(timeout)
        standing = Standing(replace(problem, depth=depth), runner, out, seed)
        standing.accept(free.reduction, free.bound, replayed=True)  # it holds at every depth
        standing.take_starts(None)
        known = [one for one in (*standings[-1:], free) if standing.offer(one.circuit, one.source)]
        finished = _narrow_the_interval(standing, [one.circuit for one in known], polish=False)
        for number, earlier in enumerate(standings):
            if earlier.offer(standing.circuit, standing.source):
                points[number] = _conclude(earlier)
        standings.append(standing)
        points.append(_conclude(standing))
    while len(points) > 1 and points[-1].upper == points[-2].upper:
        points.pop()
    plot = out and out / f"{problem.name}-pareto.svg"
    if plot:
        rows = [(point.depth_limit or 0, point.lower, point.upper) for point in points]
        write_atomically(plot, tradeoff_plot(rows).encode())
    if not finished:
        raise Interrupted(Tradeoff(tuple(points), plot))
    return Tradeoff(tuple(points), plot)


def _narrow_the_interval(
    standing: Standing, starts: Sequence[Circuit | None], polish: bool = True
) -> bool:
    """Search until the bounds meet or time is up. Return False if Ctrl-C came first."""
    try:
        with standing.searching():
            run_portfolio(standing, starts=list(filter(None, [*starts, _left_off(standing)])))
            if polish:
                make_shallower(standing)
    except KeyboardInterrupt:
        return False
    return True


def _left_off(standing: Standing) -> Circuit | None:
    """The circuit of an earlier run that did not finish, so that runs add up."""
    problem = standing.problem
    if standing.out is None:
        return None
    earlier = stored(standing.out / problem.name, problem.matrix, problem.depth)
    if earlier is None or earlier.lower == earlier.upper:
        return None
    standing.offer(earlier.circuit, "an earlier run")
    return earlier.circuit


def _conclude(standing: Standing) -> Result:
    """A Ctrl-C at this point must not cost the result."""
    try:
        with uninterrupted():
            result = standing.conclude()
    except KeyboardInterrupt:
        raise Interrupted(result) from None
    return result
