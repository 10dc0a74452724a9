"""Deciding optimum - 1 on random 8 x 8 matrices: the enumerator against CaDiCaL, in one process."""

from __future__ import annotations

import time
from itertools import count
from statistics import geometric_mean

from harness import Table, random_matrix

from boundcheck import Matrix
from boundcheck.checker.kernels import enumerator
from boundcheck.checker.rules.exhaustive import MOST_NODES
from boundcheck.encodings.gates import GateEncoding
from boundcheck.matrix.reduction import narrowed, unreduced
from boundcheck.solvers.cadical import Cadical

SEEDS = range(10)
SOLVER_SECONDS = 60


def enumerator_refutes(matrix: Matrix, size: int) -> bool:
    core = narrowed(matrix)
    helpers = size - core.floor
    return helpers < 0 or enumerator.run(core.instance, helpers, (), set(), MOST_NODES)[0]


def time_solver(matrix: Matrix, size: int) -> tuple[float, bool]:
    """The seconds taken, without building the formula or a proof, and whether it finished."""
    with Cadical(GateEncoding(unreduced(matrix).instance, size, None).cnf.clauses) as solver:
        began, answer = time.perf_counter(), None
        while answer is None and time.perf_counter() - began < SOLVER_SECONDS:
            answer = solver.solve(10_000)
        assert not answer, "the solver and the enumerator disagree"
        return time.perf_counter() - began, answer is not None


def main() -> None:
    table, ratios = Table(["seed", "optimum", "enumerator, ms", "CaDiCaL, ms", "ratio"]), []
    for seed in SEEDS:
        matrix = random_matrix(seed, 8)
        optimum = next(size for size in count() if not enumerator_refutes(matrix, size))
        began = time.perf_counter()
        enumerator_refutes(matrix, optimum - 1)
        ours = time.perf_counter() - began
        theirs, finished = time_solver(matrix, optimum - 1)
        ratios.append(theirs / ours)
        over = "" if finished else "over "
        table.add(
            seed, optimum, 1000 * ours, f"{over}{1000 * theirs:.0f}", f"{over}{ratios[-1]:.0f}"
        )
    mean = geometric_mean(ratios)
    table.add("geometric mean", "", "", "", f"{mean:.0f} (target 100)", met=mean >= 100)
    table.finish()


if __name__ == "__main__":
    main()
