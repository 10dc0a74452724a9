"""The best circuit and the best lower bound so far. Nothing enters without being checked."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from boundcheck.certificate import Bound, Certificate, Counted, Reduced
from boundcheck.certificate.store import store
from boundcheck.checker.verdict import bound_and_replays, check_certificate
from boundcheck.circuit import Circuit, mismatch
from boundcheck.circuit.builder import pruned
from boundcheck.errors import CrashError, InputError, RejectedError
from boundcheck.families.constructions import CONSTRUCTIONS
from boundcheck.matrix.reduction import Reduction, narrowed
from boundcheck.proving.journal import Journals
from boundcheck.proving.problem import Problem
from boundcheck.proving.result import Result, Status
from boundcheck.proving.wording import describe
from boundcheck.search.first import first_circuit
from boundcheck.workers.runner import OutOfTimeError, Runner


class Standing:
    def __init__(
        self,
        problem: Problem,
        runner: Runner,
        out: Path | None,
        seed: int,
        claim: int | None = None,
    ) -> None:
        self.problem, self.claim = problem, claim
        self.runner, self.out, self.seed = runner, out, seed
        self.journals = Journals(out)
        self.notes: list[str] = []
        self.unchecked_lower = 0
        began = time.monotonic()
        construction = self._construction()
        if construction and (problem.depth is None or construction[0].depth <= problem.depth):
            self.circuit, self.source = construction
        else:
            self.circuit = first_circuit(problem.matrix, problem.depth)
            self.source = "balanced trees"
        self.smallest_at_any_depth = construction[0] if construction else self.circuit
        self.reduction = self.narrow = narrowed(problem.matrix)
        self.bound: Bound = Counted()
        self.lower = self.narrow.floor
        # Checking and storing a huge circuit takes about as long as making it did.
        runner.deadline -= time.monotonic() - began

    def _construction(self) -> tuple[Circuit, str] | None:
        code = self.problem.code
        if code is None:
            return None
        source, construct = CONSTRUCTIONS[code.family]
        circuit = construct(code.k)
        return None if mismatch(circuit, self.problem.matrix) else (circuit, source)

    @property
    def upper(self) -> int:
        return self.circuit.size

    @property
    def goal(self) -> int:
        """The lower bound that would settle the question, given the circuit so far."""
        return self.upper if self.claim is None else min(self.upper, self.claim + 1)

    @property
    def goal_at_any_depth(self) -> int:
        """As far as a method that ignores the depth limit could usefully get."""
        return min(self.goal, self.smallest_at_any_depth.size)

    @property
    def settled(self) -> bool:
        if self.claim is not None and self.upper < self.claim:
            return True
        return max(self.lower, self.unchecked_lower) >= self.goal

    def announce(self, activity: str) -> None:
        self.runner.announce(f"{self.lower} to {self.upper} gates, {activity}")

    def offer(self, circuit: Circuit, source: str, preferred: bool = False) -> bool:
        """Take a circuit that is smaller, or as small and either shallower or `preferred`."""
        limit = self.problem.depth
        if circuit.size < self.smallest_at_any_depth.size:  # steers the search, and is not reported
            self.smallest_at_any_depth = circuit
        if circuit.size > self.upper or (limit is not None and circuit.depth > limit):
            return False
        if circuit.size == self.upper and circuit.depth >= self.circuit.depth and not preferred:
            return False
        if fault := mismatch(circuit, self.problem.matrix):
            raise CrashError(f"a circuit from {source} was discarded: {fault}")
        self.circuit, self.source = circuit, source
        return True

    def take_starts(self, witness: Circuit | None) -> list[Circuit]:
        """Check the circuits that the user has, and return them as starts for search."""
        own, starts = self.problem.subject.circuit, []
        for circuit, source in ((own, "your own circuit"), (witness, "the witness")):
            if circuit is None:
                continue
            if not isinstance(circuit, Circuit):
                raise InputError(f"a witness must be a Circuit; got {type(circuit).__name__}")
            if fault := mismatch(circuit, self.problem.matrix):
                raise InputError(f"{source} does not compute the matrix: {fault}")
            start, limit = pruned(circuit), self.problem.depth
            if circuit is witness and limit is not None and start.depth > limit:
                self.notes.append(f"{source} is correct, but its depth {start.depth} is too much")
            self.offer(start, source, preferred=start.depth <= self.circuit.depth)
            # A circuit that shares nothing is a worse start than a fresh one.
            if circuit is witness or start.size <= self.smallest_at_any_depth.size:
                starts.append(start)
        return starts

    def accept(self, reduction: Reduction, bound: Bound, replayed: bool = False) -> None:
        """Make `bound` the lower bound. `replayed` says that the checker's own code produced it."""
        lower, replays = bound_and_replays(reduction, bound, self.problem.depth)
        if not replayed:
            self.announce("checking the proof")
            self.runner.run(replays)
        self.lower, self.reduction, self.bound = lower, reduction, bound

    @contextmanager
    def searching(self) -> Iterator[None]:
        """End the search, with what is established so far, on a time-out or a failure."""
        try:
            yield
        except OutOfTimeError:
            if not self.settled:
                self.notes.append("the time limit ended the search; a longer --timeout goes on")
        except (CrashError, RejectedError) as error:
            self.notes.append(f"the search stopped early: {error}")

    def conclude(self) -> Result:
        """Check the certificate as a whole, store it, and describe it."""
        problem, reduced = self.problem, Reduced.of(self.reduction)
        certificate = Certificate(
            problem.matrix,
            problem.code,
            problem.depth,
            self.circuit,
            self.lower,
            self.upper,
            reduced,
            self.bound,
            problem.subject.interface,
        )
        try:
            check_certificate(certificate, run=lambda replays: None)  # `accept` has paid for those
        except RejectedError as error:
            raise CrashError(f"the checker rejected this run's own result: {error}") from None
        folder, notes = None, list(self.notes)
        if self.out is not None:
            usual = self.out / problem.name
            folder = store(certificate, usual)
            if folder != usual:
                notes.append(f"{usual} holds a better certificate, which was kept")
            if self.settled:
                self.journals.discard()
        result = Result(
            status=self._status(),
            lower=self.lower,
            upper=self.upper,
            method=self.bound.method,
            certified=True,
            matrix=problem.matrix,
            circuit=self.circuit,
            certificate=folder,
            bound=self.claim,
            depth_limit=problem.depth,
            lower_rests_on=describe(reduced, self.bound, self.reduction.transposes),
            upper_rests_on=f"{self.source}, simulated",
            notes=tuple(notes),
            subject=problem.subject,
        )
        if not self.unchecked_lower:
            return result
        return replace(
            result,
            lower=self.unchecked_lower,
            method="smt",
            certified=False,
            lower_rests_on="UNSAT by Z3's word alone, not certified",
            notes=(*notes, f"Z3 gives no proof: the certificate's lower bound is {self.lower}"),
        )

    def _status(self) -> Status:
        if self.claim is None:
            return "optimal" if self.settled else "bounded"
        if not self.settled:
            return "unknown"
        return "proved" if self.upper == self.claim else "refuted"
