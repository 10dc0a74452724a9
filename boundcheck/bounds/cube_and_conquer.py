"""Cube and conquer: a SAT question is tried whole, and split only where a budget runs out."""

from __future__ import annotations

from base64 import b64decode, b64encode
from contextlib import closing
from functools import partial
from typing import Any

from boundcheck import tunables
from boundcheck.bounds.attempt import Attempt
from boundcheck.checker.rules.sat import CubeProof
from boundcheck.encodings.size_query import SizeQuery
from boundcheck.solvers.cubes import Literals, Satisfied, SolverAnswer, Split, solve_cube


class CubeAndConquer:
    """It has ended once there is a `model`, or once no cube is open and `proofs` refute it."""

    def __init__(self, attempt: Attempt, question: SizeQuery) -> None:
        self._attempt, self.question = attempt, question
        self._journal = self._attempt.journals.open(repr((question, question.version)))
        self.proofs: list[CubeProof] = []
        self.open_cubes: list[Literals] = [()]
        self.model: Satisfied | None = None

    @property
    def refuted(self) -> bool:
        return self.model is None and not self.open_cubes

    def advance(self, count: int, budget: int | None = None) -> None:
        """Work on the first `count` open cubes, with `budget` conflicts for each."""
        runner, seed = self._attempt.runner, self._attempt.seed
        budget = budget or (
            tunables.WHOLE_CONFLICTS if self.open_cubes == [()] else tunables.CUBE_CONFLICTS
        )
        cubes, self.open_cubes = self.open_cubes[:count], self.open_cubes[count:]
        tasks = {str(c): partial(solve_cube, self.question, c, budget, seed) for c in cubes}
        outcomes = self._journal.resume(runner, tasks, _save, _restore, len(self.proofs))
        with closing(outcomes):
            for outcome in outcomes:
                if isinstance(outcome, Satisfied):
                    self.model = outcome
                    return
                if isinstance(outcome, Split):
                    self.open_cubes += outcome.children
                else:
                    self.proofs.append(outcome)


def _save(outcome: SolverAnswer) -> Any:
    if isinstance(outcome, CubeProof):
        packed = [b64encode(part).decode() for part in (outcome.cnf, outcome.lrat)]
        return ["proof", outcome.literals, [hex(cut) for cut in outcome.cuts], *packed]
    return ["split", outcome.children] if isinstance(outcome, Split) else ["model", outcome.vectors]


def _restore(saved: Any) -> SolverAnswer:
    kind, content, *rest = saved
    if kind == "proof":
        cuts = tuple(int(cut, 16) for cut in rest[0])
        return CubeProof(tuple(content), cuts, b64decode(rest[1]), b64decode(rest[2]))
    return Split(tuple(map(tuple, content))) if kind == "split" else Satisfied(tuple(content))
