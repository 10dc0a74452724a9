"""Testing the claim "the minimum size is exactly B"."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from boundcheck.certificate import Counted, Eliminated
from boundcheck.checker import elimination, exhaustive
from boundcheck.circuit import Circuit
from boundcheck.encodings import bitvectors
from boundcheck.errors import CrashError, InputError
from boundcheck.matrix.reduction import Reduction, narrowed, unreduced
from boundcheck.proving.conquest import Conquest, enter_model, question_for
from boundcheck.proving.portfolio import run_portfolio
from boundcheck.proving.problem import Problem
from boundcheck.proving.result import Result
from boundcheck.proving.standing import Standing
from boundcheck.solvers.smt import solve_smt
from boundcheck.workers.runner import Runner

METHODS = ("auto", "direct", "smt", "cuts", "elimination", "exhaustive")

# Where `auto` expects a solver to answer within a second or two.
_QUICK_DIRECT_GATES, _QUICK_DIRECT_INPUTS = 8, 8
_QUICK_CUTS_HELPERS = {8: 3, 9: 2, 10: 2} | dict.fromkeys(range(8), 5)  # by narrow-side inputs
_QUICK_CONFLICTS = 15_000


def settle_claim(
    problem: Problem,
    claim: int,
    method: str,
    runner: Runner,
    out: Path | None,
    seed: int,
    witness: Circuit | None = None,
) -> Result:
    _require_reach(problem, claim, method)
    standing = Standing(problem, runner, out, seed, claim)
    starts = standing.take_starts(witness)
    if method in ("direct", "smt"):  # they do not use transposition, even to count
        standing.accept(unreduced(problem.matrix), Counted(), replayed=True)
    with standing.searching():
        if standing.upper < claim:
            pass
        elif method == "smt":
            _ask_z3(standing, claim)
        elif method == "direct":
            _ask_both_sizes(standing, claim, "gates", unreduced(problem.matrix))
        elif method == "cuts" and problem.depth is None:
            _ask_both_sizes(standing, claim, "cuts", standing.narrow)
        else:
            if method == "auto":
                _try_solvers_briefly(standing, claim)
            run_portfolio(standing, method, starts)
            _credit_named_method(standing, method)
    return standing.conclude()


def _require_reach(problem: Problem, claim: int, method: str) -> None:
    """Refuse a named method that cannot reach the instance, before anything large is built."""
    matrix, depth = problem.matrix, problem.depth
    # A larger claim is refuted by adding up each row on its own.
    size = min(claim, sum(target.bit_count() - 1 for target in matrix.targets))
    obstacle = None
    if method == "direct":
        obstacle = question_for("gates", unreduced(matrix), size, depth).obstacle()
    elif method == "smt":
        obstacle = bitvectors.obstacle(unreduced(matrix).instance, size)
    elif method == "cuts":
        obstacle = question_for("cuts", narrowed(matrix), size, depth).obstacle()
        if (
            depth is not None
            and not question_for("levels", unreduced(matrix), size, depth).obstacle()
        ):
            obstacle = None
    elif method == "exhaustive":
        obstacle = exhaustive.obstacle(narrowed(matrix).instance, 0)
    if obstacle:
        raise InputError(f"--method {method} cannot reach this matrix: {obstacle}; try auto")


def _sizes_to_ask(claim: int) -> list[int]:
    return [claim, claim - 1] if claim else [claim]


def _ask_both_sizes(
    standing: Standing, claim: int, encoding: str, reduction: Reduction, briefly: bool = False
) -> None:
    for size in _sizes_to_ask(claim):
        conquest = Conquest(standing, encoding, reduction, size)
        if briefly:
            conquest.advance(1, _QUICK_CONFLICTS)
        else:
            conquest.finish()
        if not conquest.satisfiable or standing.upper < claim:
            return


def _ask_z3(standing: Standing, claim: int) -> None:
    reduction, depth = unreduced(standing.problem.matrix), standing.problem.depth
    for size in _sizes_to_ask(claim):
        standing.announce(f"asking Z3 about {size}")
        task = partial(solve_smt, reduction.instance, size, depth, standing.seed)
        vectors = standing.runner.call(task)
        if vectors is None:
            if standing.upper <= size:
                raise CrashError(f"Z3 denies a circuit of {size} gates, yet one is known")
            standing.unchecked_lower = size + 1
            return
        enter_model(standing, reduction, tuple(vectors), "Z3's model")
        if standing.upper < claim:
            return


def _try_solvers_briefly(standing: Standing, claim: int) -> None:
    """Prefer the evidence that rests on least: the gate encoding, then counting, then cuts."""
    problem, narrow = standing.problem, standing.narrow
    most_helpers = _QUICK_CUTS_HELPERS.get(narrow.core.inputs, 0)
    if claim <= _QUICK_DIRECT_GATES and problem.matrix.inputs <= _QUICK_DIRECT_INPUTS:
        _ask_both_sizes(standing, claim, "gates", unreduced(problem.matrix), briefly=True)
    elif problem.depth is None and 0 < claim - narrow.floor <= most_helpers:
        _ask_both_sizes(standing, claim, "cuts", narrow, briefly=True)


def _credit_named_method(standing: Standing, method: str) -> None:
    """Counting is the base case of elimination, so that method has shown it too."""
    if method == "elimination" and isinstance(standing.bound, Counted) and standing.lower:
        standing.accept(standing.narrow, Eliminated(elimination.VERSION, 0, 0, 0), replayed=True)
