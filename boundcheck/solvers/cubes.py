"""One cube of a SAT question, within a budget: a circuit, a proof, or smaller cubes."""

from __future__ import annotations

import lzma
import os
import tempfile
from dataclasses import dataclass
from itertools import combinations

from boundcheck.checker.rules.sat import CubeProof
from boundcheck.encodings.cnf import Cnf
from boundcheck.encodings.cuts import CutEncoding
from boundcheck.encodings.size_query import Encoding, SizeQuery, cube_formula
from boundcheck.errors import CrashError
from boundcheck.matrix import bits
from boundcheck.matrix.instance import Instance, interchangeable
from boundcheck.solvers.separation import Separator
from boundcheck.solvers.trimming import trimmed_lrat

Literals = tuple[int, ...]

_PROBE_CONFLICTS = 30
_OPEN_CHILDREN = 12


@dataclass(frozen=True)
class Satisfied:
    """The vectors that the gates of the solver's model compute."""

    vectors: tuple[int, ...]


@dataclass(frozen=True)
class Split:
    """The budget ran out. The children cover the cube."""

    children: tuple[Literals, ...]


SolverAnswer = Satisfied | CubeProof | Split


def symmetric_swaps(instance: Instance) -> tuple[tuple[int, int], ...]:
    """Every exchange of two inputs that maps the instance onto itself."""
    marked = {1 << position for position in bits(instance.disjoint)}
    groups = interchangeable(range(instance.inputs), set(instance.targets), marked)
    return tuple(pair for group in groups for pair in combinations(group, 2))


def solve_cube(question: SizeQuery, cube: Literals, budget: int, seed: int) -> SolverAnswer:
    """`budget` is in conflicts. A cube that cannot be split further ignores it."""
    encoding = question.encode()
    limit = budget if encoding.split_variables(cube) else None
    if not isinstance(encoding, CutEncoding):
        return _solve_with_proof(question, encoding, cube, (), limit)
    outcome = _add_cuts_lazily(encoding, cube, limit, seed)
    if not isinstance(outcome, tuple):
        return outcome
    # A fresh solver gives a proof of exactly the final formula.
    proof = _solve_with_proof(question, encoding, cube, outcome, None)
    if not isinstance(proof, CubeProof):
        raise CrashError("two solvers disagree about one formula")
    return proof


def _add_cuts_lazily(
    encoding: CutEncoding, cube: Literals, budget: int | None, seed: int
) -> Satisfied | Split | tuple[int, ...]:
    """Cut off false models until a true one comes or none is left. Then return the cuts."""
    from boundcheck.solvers.cadical import Cadical

    separator = Separator(encoding.instance, seed)
    cuts: list[int] = []
    formula = cube_formula(encoding, cube, ())
    with Cadical(formula.clauses) as solver:
        while True:
            spent = solver.conflicts + separator.work // 20 + len(cuts) * formula.variables // 500
            answer = solver.solve(None if budget is None else budget - spent)
            if answer is False:
                return tuple(cuts)
            if answer is None:
                return _split(encoding, formula, cube)
            helpers = encoding.decode(solver.true_variables())
            violated = separator.violated_cut(helpers)
            if violated is None:
                return Satisfied(tuple(helpers))
            cuts.append(violated[0])
            formula.add(*sorted(encoding.variable[vector] for vector in violated[1]))
            solver.add(formula.clauses[-1])


def _solve_with_proof(
    question: SizeQuery, encoding: Encoding, cube: Literals, cuts: Literals, budget: int | None
) -> SolverAnswer:
    from boundcheck.solvers.cadical import Cadical

    formula = cube_formula(encoding, cube, cuts)
    with tempfile.TemporaryFile() as trace:
        with Cadical(formula.clauses, trace) as solver:
            answer = solver.solve(budget)
            if answer:
                return Satisfied(tuple(encoding.decode(solver.true_variables())))
        if answer is None:
            return _split(encoding, formula, cube)
        trace.seek(0, os.SEEK_END)
        trace.write(b"\n")  # fails on a full disk, which the solver does not report
        trace.seek(0)
        lrat = trimmed_lrat(formula.clauses, trace)
    cnf = formula.dimacs(question.header()).encode()
    return CubeProof(cube, cuts, lzma.compress(cnf, preset=1), lzma.compress(lrat, preset=1))


def _split(encoding: Encoding, formula: Cnf, cube: Literals) -> Split:
    """Branch until several children are open, and keep each dead end as a single cube."""
    from boundcheck.solvers.cadical import Cadical

    open_cubes = [cube]
    leaves: list[Literals] = []
    with Cadical(formula.clauses) as solver:

        def dead(literals: Literals) -> bool:
            return solver.solve(_PROBE_CONFLICTS, literals) is False

        while 0 < len(open_cubes) < _OPEN_CHILDREN:
            rest = open_cubes.pop(0)
            for variable in encoding.split_variables(rest):
                chosen, rest = (*rest, variable), (*rest, -variable)
                (leaves if dead(chosen) else open_cubes).append(chosen)
                if dead(rest):
                    break
            leaves.append(rest)
    return Split((*open_cubes, *leaves))
