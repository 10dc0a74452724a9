"""The transposition principle, tested by solving each side with the gate encoding alone."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations_with_replacement, count, permutations, product

from boundcheck.checker.rules.sat import CubeProof, ProofCheck
from boundcheck.circuit import Circuit, mismatch
from boundcheck.circuit.builder import assembled
from boundcheck.circuit.transposition import lifted, transposed
from boundcheck.encodings.size_query import SizeQuery
from boundcheck.errors import CrashError, RejectedError
from boundcheck.families import Code
from boundcheck.matrix import Matrix, bits, reduction
from boundcheck.paper.audit import Audit
from boundcheck.paper.claim import Claim, Verdict
from boundcheck.solvers.cubes import Satisfied, solve_cube
from boundcheck.workers.runner import OutOfTimeError

_SAMPLE_SHAPES = ((5, 5), (3, 6), (4, 6), (5, 4), (6, 5), (3, 7))
_SAMPLES_PER_SHAPE = 5
_CONFLICTS = 10**9


def _has_no_zero_line(matrix: Matrix) -> bool:
    return all(matrix.rows) and all(matrix.transposed().rows)


def small_matrices(most: int = 4) -> Iterator[Matrix]:
    """Every matrix up to `most` x `most` without a zero row or column, up to permutation."""
    for outputs, inputs in product(range(1, most + 1), repeat=2):
        relabellings = [
            [sum(1 << order[j] for j in bits(row)) for row in range(1 << inputs)]
            for order in permutations(range(inputs))
        ]
        for rows in combinations_with_replacement(range(1, 1 << inputs), outputs):
            least = all(rows <= tuple(sorted(new[row] for row in rows)) for new in relabellings)
            if least and _has_no_zero_line(Matrix(inputs, rows)):
                yield Matrix(inputs, rows)


def _sampled_matrices(seed: int) -> Iterator[Matrix]:
    generator = random.Random(seed)
    for outputs, inputs in _SAMPLE_SHAPES * _SAMPLES_PER_SHAPE:
        draws = (
            Matrix(inputs, tuple(generator.getrandbits(inputs) for _ in range(outputs)))
            for _ in count()
        )
        yield next(filter(_has_no_zero_line, draws))


def _optimal_circuit(matrix: Matrix) -> Circuit:
    """Raise the size until the solver finds a circuit, checking the proof of each refusal."""
    itself = reduction.unreduced(matrix)
    size = 0
    while True:
        question = SizeQuery("gates", itself.instance, size)
        outcome = solve_cube(question, (), _CONFLICTS, seed=0)
        if isinstance(outcome, Satisfied):
            return lifted(assembled(itself.instance, outcome.vectors), itself)
        if not isinstance(outcome, CubeProof):
            raise CrashError("the solver ran out of conflicts")
        ProofCheck(question, outcome).check()
        size += 1


def _solve_both_sides(matrix: Matrix) -> tuple[Circuit, Circuit]:
    return _optimal_circuit(matrix), _optimal_circuit(matrix.transposed())


def _agrees(matrix: Matrix, own: Circuit, other: Circuit) -> bool:
    sides = ((matrix, own, other), (matrix.transposed(), other, own))
    return own.size - other.size == reduction.transposition_offset(matrix) and all(
        mismatch(circuit, side) is None
        and mismatch(transposed(circuit), side.transposed()) is None
        and transposed(circuit).size == opposite.size
        for side, circuit, opposite in sides
    )


def _claim(audit: Audit, id: str, scope: str, matrices: Sequence[Matrix], ks: list[int]) -> Claim:
    audit.runner.heading = "transposition"
    audit.runner.announce(scope)
    audit.runner.allow(audit.timeout)
    verdict: Verdict
    try:
        tasks = [partial(_solve_both_sides, matrix) for matrix in matrices]
        solved = list(audit.runner.stream(tasks, unit="matrices"))
        agreeing = sum(_agrees(matrix, *pair) for matrix, pair in zip(matrices, solved))
        ours = f"true for {agreeing} of {len(matrices)} matrices"
        # Three of our methods assume the principle, so an exception is a conflict among them.
        verdict = "holds" if agreeing == len(matrices) else "conflict"
    except (OutOfTimeError, CrashError):
        ours, verdict = "not finished", "undecided"
    except RejectedError as error:
        ours, verdict = str(error), "conflict"
    paper = "the minima differ by n - m, and reversing an optimal circuit gives an optimal one"
    return Claim(
        f"transposition/{id}", f"Theorem 4 on {scope}", paper, ours, verdict, ks, ["direct"]
    )


def transposition_claims(audit: Audit) -> list[Claim]:
    # The parity part of each Hadamard code is the transpose of its dual Hamming code's.
    duals = [Code(family, 3).matrix() for family in ("hamming", "ext-hamming")]
    small = "all matrices up to 4 x 4 with no zero line, up to permutation"
    return [
        _claim(audit, "small", small, list(small_matrices()), []),
        _claim(
            audit, "sample", "a seeded sample up to 6 x 5", list(_sampled_matrices(audit.seed)), []
        ),
        _claim(audit, "duals", "the Hamming codes and their Hadamard duals", duals, [3]),
    ]
