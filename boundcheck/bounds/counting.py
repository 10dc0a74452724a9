"""Counting takes no search, and every interval starts from it. It is all that `smt` can store."""

from __future__ import annotations

from functools import partial

from boundcheck.bounds.attempt import Attempt
from boundcheck.bounds.engine import Method
from boundcheck.checker.rules.counting import Counting
from boundcheck.encodings import bitvectors
from boundcheck.errors import CrashError
from boundcheck.matrix.reduction import unreduced
from boundcheck.solvers.smt import solve_smt


def count_without_transposing(attempt: Attempt) -> None:
    """`direct` and `smt` rest on the matrix itself alone."""
    attempt.accept(unreduced(attempt.interval.matrix), Counting())


def sizes_to_ask(attempt: Attempt, claim: int) -> list[int]:
    return [] if attempt.interval.upper < claim else [claim, claim - 1] if claim else [claim]


def _ask_z3(attempt: Attempt, claim: int) -> bool:
    count_without_transposing(attempt)
    interval, reduction = attempt.interval, unreduced(attempt.interval.matrix)
    for size in sizes_to_ask(attempt, claim):
        attempt.announce(f"asking Z3 about {size}")
        task = partial(solve_smt, reduction.instance, size, interval.depth, attempt.seed)
        vectors = attempt.runner.call(task)
        if vectors is None:
            if interval.upper <= size:
                raise CrashError(f"Z3 denies a circuit of {size} gates, yet one is known")
            interval.unchecked_lower = size + 1
            break
        attempt.offer_model(reduction, tuple(vectors), "Z3's model")
        if interval.upper < claim:
            break
    return True


METHODS = {
    "smt": Method(
        obstacle=lambda matrix, _, size: bitvectors.obstacle(unreduced(matrix).instance, size),
        decide=_ask_z3,
    )
}
