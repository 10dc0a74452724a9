"""Testing the claim "the minimum size is exactly B"."""

from __future__ import annotations

from pathlib import Path

from boundcheck.bounds.methods import methods_for
from boundcheck.circuit import Circuit
from boundcheck.errors import InputError
from boundcheck.running.inquiry import Inquiry
from boundcheck.running.portfolio import run_portfolio
from boundcheck.running.problem import Problem
from boundcheck.running.result import Result
from boundcheck.workers.runner import Runner


def settle_claim(
    problem: Problem,
    claim: int,
    method: str,
    runner: Runner,
    out: Path | None,
    seed: int,
    witness: Circuit | None = None,
    stats: bool = False,
) -> Result:
    named = methods_for(problem.fan_in).get(method)
    if not named and method != "auto":
        raise InputError(
            f"--method {method} counts two-input gates only; with --fan-in use auto or direct"
        )
    # A larger claim is refuted by adding up each row on its own.
    size = min(claim, sum(target.bit_count() - 1 for target in problem.matrix.targets))
    if named and (obstacle := named.obstacle(problem.matrix, problem.depth, size)):
        raise InputError(f"--method {method} cannot reach this matrix: {obstacle}; try auto")
    inquiry = Inquiry(problem, runner, out, seed, claim)
    starts = inquiry.take_starts(witness)
    with inquiry.searching():
        decided = False
        if named and named.decide:
            with inquiry.stats.run_of("engine", method):
                decided = named.decide(inquiry.attempt, claim)
        if not decided:
            run_portfolio(inquiry.attempt, inquiry.stats, method, starts)
    return inquiry.conclude(stats)
