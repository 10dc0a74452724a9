"""Checking a SAT step: the cubes cover every case, and each cube's formula is refuted."""

from __future__ import annotations

import io
from collections.abc import Sequence

from boundcheck.certificate import CubeProof
from boundcheck.certificate.reading import unpack
from boundcheck.checker.lrat import check_lrat
from boundcheck.encodings.question import Question, cube_formula
from boundcheck.errors import RejectedError

MOST_CUT_WORK = 10**10


def check_cover(cubes: Sequence[Sequence[int]]) -> None:
    """The cubes must be exactly the leaves of a tree that tries one variable both ways."""
    subtrees = [(list(cubes), 0)]
    while subtrees:
        below, depth = subtrees.pop()
        if not below:
            raise RejectedError("the cubes do not cover every case: one is missing")
        if any(len(cube) == depth for cube in below):
            if len(below) > 1:
                raise RejectedError("the cubes overlap: one is doubled")
            continue
        literal = below[0][depth]
        if literal == 0 or any(abs(cube[depth]) != abs(literal) for cube in below):
            raise RejectedError("the cubes do not form a decision tree")
        for side in (literal, -literal):
            subtrees.append(([cube for cube in below if cube[depth] == side], depth + 1))


def check_cube(question: Question, number: int, proof: CubeProof) -> None:
    """Rebuild the formula, compare it with the stored one, and check the proof against it."""
    try:
        if sum(cut.bit_count() ** 2 for cut in proof.cuts) > MOST_CUT_WORK:
            raise RejectedError("its cuts are past the limit on what the checker will test")
        formula = cube_formula(question.encode(), proof.literals, proof.cuts)
        lines = unpack(proof.cnf, "the CNF file").splitlines(keepends=True)
        clauses = b"".join(line for line in lines if not line.startswith(b"c"))
        if clauses != formula.dimacs().encode():
            raise RejectedError("the stored CNF is not the formula that this matrix and size give")
        check_lrat(formula.clauses, io.BytesIO(unpack(proof.lrat, "the LRAT proof")))
    except RejectedError as error:
        raise RejectedError(f"cube {number}: {error}") from None
