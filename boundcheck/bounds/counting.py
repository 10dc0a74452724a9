"""Counting takes no search, and every interval starts from it. It is all that `smt` can store."""

from __future__ import annotations

from functools import partial

from boundcheck.bounds.engine import Method
from boundcheck.bounds.interval import Interval
from boundcheck.checker.rules.counting import Counting
from boundcheck.encodings import bitvectors
from boundcheck.errors import CrashError
from boundcheck.matrix.reduction import unreduced
from boundcheck.solvers.smt import solve_smt


def count_without_transposing(interval: Interval) -> None:
    """`direct` and `smt` rest on the matrix itself alone."""
    interval.accept(unreduced(interval.matrix), Counting(), replayed=True)


def sizes_to_ask(interval: Interval, claim: int) -> list[int]:
    return [] if interval.upper < claim else [claim, claim - 1] if claim else [claim]


def _ask_z3(interval: Interval, claim: int) -> bool:
    count_without_transposing(interval)
    reduction = unreduced(interval.matrix)
    for size in sizes_to_ask(interval, claim):
        interval.announce(f"asking Z3 about {size}")
        task = partial(solve_smt, reduction.instance, size, interval.depth, interval.seed)
        vectors = interval.runner.call(task)
        if vectors is None:
            if interval.upper <= size:
                raise CrashError(f"Z3 denies a circuit of {size} gates, yet one is known")
            interval.unchecked_lower = size + 1
            break
        interval.offer_model(reduction, tuple(vectors), "Z3's model")
        if interval.upper < claim:
            break
    return True


METHODS = {
    "smt": Method(
        obstacle=lambda matrix, _, size: bitvectors.obstacle(unreduced(matrix).instance, size),
        decide=_ask_z3,
    )
}
