"""Cube and conquer: a SAT question is tried whole, and split only where a budget runs out."""

from __future__ import annotations

from base64 import b64decode, b64encode
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

from boundcheck.certificate import CubeProof, Refuted
from boundcheck.circuit.builder import assembled
from boundcheck.circuit.transposition import lifted
from boundcheck.encodings.question import Question
from boundcheck.errors import CrashError
from boundcheck.matrix.reduction import Reduction
from boundcheck.proving.standing import Standing
from boundcheck.solvers.cubes import (
    Literals,
    Outcome,
    Satisfied,
    Split,
    solve_cube,
    symmetric_swaps,
)

WHOLE_CONFLICTS = 60_000
CUBE_CONFLICTS = 100_000


def question_for(encoding: str, reduction: Reduction, size: int, depth: int | None) -> Question:
    """The question about the core that stands for `size` gates for the matrix."""
    if encoding == "cuts":
        return Question("cuts", reduction.instance, size - reduction.offset)
    return Question(encoding, reduction.instance, size, depth)


class Conquest:
    """Asks whether `size` gates suffice, and enters the answer in the standing."""

    def __init__(self, standing: Standing, encoding: str, reduction: Reduction, size: int) -> None:
        self._standing, self._reduction, self.size = standing, reduction, size
        question = question_for(encoding, reduction, size, standing.problem.depth)
        if encoding == "cuts":
            question = replace(question, swaps=symmetric_swaps(question.instance))
        self._question = question
        self._journal = standing.journals.open(repr((question, question.version)))
        self._proofs: list[CubeProof] = []
        self.open_cubes: list[Literals] = [()]
        self.satisfiable: bool | None = None

    def finish(self) -> None:
        while self.satisfiable is None:
            self.advance(len(self.open_cubes))

    def advance(self, count: int, budget: int | None = None) -> None:
        """Work on the first `count` open cubes, with `budget` conflicts for each."""
        standing, question = self._standing, self._question
        budget = budget or (WHOLE_CONFLICTS if self.open_cubes == [()] else CUBE_CONFLICTS)
        standing.announce(f"asking the solver about {self.size}")
        cubes, self.open_cubes = self.open_cubes[:count], self.open_cubes[count:]
        tasks = {str(c): partial(solve_cube, question, c, budget, standing.seed) for c in cubes}
        outcomes = self._journal.resume(standing.runner, tasks, _save, _restore, len(self._proofs))
        with closing(outcomes):
            for outcome in outcomes:
                if isinstance(outcome, Satisfied):
                    return self._enter_circuit(outcome)
                if isinstance(outcome, Split):
                    self.open_cubes += outcome.children
                else:
                    self._proofs.append(outcome)
        if not self.open_cubes:
            proofs = tuple(self._proofs)
            step = Refuted(
                question.encoding, question.version, question.size, question.swaps, proofs
            )
            standing.accept(self._reduction, step)
            self.satisfiable = False
        return None

    def _enter_circuit(self, model: Satisfied) -> None:
        self.satisfiable = True
        enter_model(self._standing, self._reduction, model.vectors, "the SAT solver's model")


def enter_model(
    standing: Standing, reduction: Reduction, vectors: tuple[int, ...], source: str
) -> None:
    """Offer the circuit whose gates, on the reduction's core, compute these vectors."""
    try:
        circuit = lifted(assembled(reduction.instance, vectors), reduction)
    except KeyError:
        raise CrashError(f"{source} does not reach every target") from None
    standing.offer(circuit, source, preferred=standing.claim is not None)


def _save(outcome: Outcome) -> Any:
    if isinstance(outcome, CubeProof):
        packed = [b64encode(part).decode() for part in (outcome.cnf, outcome.lrat)]
        return ["proof", outcome.literals, [hex(cut) for cut in outcome.cuts], *packed]
    return ["split", outcome.children] if isinstance(outcome, Split) else ["model", outcome.vectors]


def _restore(saved: Any) -> Outcome:
    kind, content, *rest = saved
    if kind == "proof":
        cuts = tuple(int(cut, 16) for cut in rest[0])
        return CubeProof(tuple(content), cuts, b64decode(rest[1]), b64decode(rest[2]))
    return Split(tuple(map(tuple, content))) if kind == "split" else Satisfied(tuple(content))
