"""The start and the end of a question: its first circuits, and its checked and stored result."""

from __future__ import annotations

import hashlib
import json
import time
from dataclasses import replace
from pathlib import Path

from boundcheck.bounds.interval import Interval
from boundcheck.checker.certificate import Certificate
from boundcheck.checker.step import Argument
from boundcheck.checker.verdict import check_certificate
from boundcheck.circuit import Circuit, mismatch
from boundcheck.circuit.builder import pruned
from boundcheck.errors import CrashError, InputError, RejectedError
from boundcheck.families.constructions import CONSTRUCTIONS
from boundcheck.running.problem import Problem
from boundcheck.running.result import Result, Status
from boundcheck.running.store import store, stored
from boundcheck.search.starts.recurrences import back_substitution, shift_register
from boundcheck.search.starts.trees import balanced_trees
from boundcheck.workers.journal import Journal, Journals
from boundcheck.workers.runner import Runner

_CLUSTERS_WORD = (
    "the lower bound rests on the word of a cluster's workers; verify it here to be sure"
)


class Inquiry:
    def __init__(
        self,
        problem: Problem,
        runner: Runner,
        out: Path | None,
        seed: int,
        claim: int | None = None,
    ) -> None:
        self._problem, self._out = problem, out
        matrix, depth, began = problem.matrix, problem.depth, time.monotonic()
        construction = self._construction()
        if construction and (depth is None or construction[0].depth <= depth):
            start = construction
        else:
            start = balanced_trees(matrix, depth), "balanced trees"
        self.interval = Interval(matrix, depth, claim, start, runner, Journals(out), seed)
        if construction:
            self.interval.smallest_at_any_depth = construction[0]
            self.interval.has_construction = True
        # Checking and storing a huge circuit takes about as long as making it did.
        runner.deadline -= time.monotonic() - began

    def _construction(self) -> tuple[Circuit, str] | None:
        code = self._problem.code
        if code is None:
            return None
        source, construct = CONSTRUCTIONS[code.family]
        circuit = construct(code.k)
        return None if mismatch(circuit, self._problem.matrix) else (circuit, source)

    def take_starts(self, witness: Circuit | None) -> list[Circuit]:
        """Check the circuits that the user has, and return them as starts for search."""
        interval, own, starts = self.interval, self._problem.subject.circuit, []
        for circuit, source in ((own, "your own circuit"), (witness, "the witness")):
            if circuit is None:
                continue
            if not isinstance(circuit, Circuit):
                raise InputError(f"a witness must be a Circuit; got {type(circuit).__name__}")
            if fault := mismatch(circuit, interval.matrix):
                raise InputError(f"{source} does not compute the matrix: {fault}")
            start, limit = pruned(circuit), interval.depth
            if circuit is witness and limit is not None and start.depth > limit:
                interval.notes.append(
                    f"{source} is correct, but its depth {start.depth} is too much"
                )
            interval.offer(start, source, preferred=start.depth <= interval.circuit.depth)
            # A circuit that shares nothing is a worse start than a fresh one.
            if circuit is witness or start.size <= interval.smallest_at_any_depth.size:
                starts.append(start)
        return [*starts, *self._recurrence()]

    def _recurrence(self) -> list[Circuit]:
        """The circuit that the subject's definition suggests, unless it is far too large."""
        subject, most = self._problem.subject, self.interval.upper
        if subject.interface.crc:
            circuit, source = shift_register(subject.interface.crc, most), "the shift register"
        elif subject.parity_check and subject.encoder:
            circuit = back_substitution(subject.parity_check, subject.encoder, most)
            source = "back-substitution"
        else:
            return []
        if circuit is None or mismatch(circuit, subject.matrix):  # the matrix may have been cut
            return []
        self.interval.offer(circuit, source)
        return [circuit]

    def resume(self) -> list[Circuit]:
        """Go on from an earlier run that did not finish. Its bound counts if it was this user's."""
        interval, problem = self.interval, self._problem
        earlier = self._out and stored(self._out / problem.name, problem.matrix, problem.depth)
        if not earlier or earlier.lower == earlier.upper:
            return []
        interval.offer(earlier.circuit, "an earlier run")
        transposes = self._own_bounds().take(_digest(earlier.argument))
        if transposes is not None and earlier.lower > interval.lower:
            interval.adopt(earlier.argument, transposes, replayed=True)
        return [earlier.circuit]

    def _own_bounds(self) -> Journal:
        problem = self._problem
        return self.interval.journals.open(repr(("bounds", problem.matrix.digest, problem.depth)))

    def conclude(self) -> Result:
        """Check the certificate as a whole, store it, and describe it."""
        interval, problem = self.interval, self._problem
        certificate = Certificate(
            problem.matrix,
            problem.code,
            problem.depth,
            interval.circuit,
            interval.lower,
            interval.upper,
            interval.argument,
            problem.subject.interface,
        )
        try:
            check_certificate(certificate, run=lambda replays: None)  # `accept` has paid for those
        except RejectedError as error:
            raise CrashError(f"the checker rejected this run's own result: {error}") from None
        folder, notes = None, [*interval.notes, *[_CLUSTERS_WORD] * interval.from_cluster]
        notes += interval.runner.take_notes()
        if self._out is not None:
            usual = self._out / problem.name
            folder = store(certificate, usual)
            if folder != usual:
                notes.append(f"{usual} holds a better certificate, which was kept")
            if interval.settled:
                interval.journals.discard()
            elif interval.claim is None and interval.lower > interval.narrow.floor:
                digest = _digest(interval.argument)
                self._own_bounds().record(digest, interval.transposes, interval.from_cluster)
        result = Result(
            status=self._status(),
            lower=interval.lower,
            upper=interval.upper,
            method=interval.argument.step.method,
            certified=True,
            matrix=problem.matrix,
            circuit=interval.circuit,
            certificate=folder,
            bound=interval.claim,
            depth_limit=problem.depth,
            lower_rests_on=self._rests_on() + ", on a cluster's word" * interval.from_cluster,
            upper_rests_on=f"{interval.source}, simulated",
            notes=tuple(notes),
            subject=problem.subject,
        )
        if not interval.unchecked_lower:
            return result
        return replace(
            result,
            lower=interval.unchecked_lower,
            method="smt",
            certified=False,
            lower_rests_on="UNSAT by Z3's word alone, not certified",
            notes=(*notes, f"Z3 gives no proof: the certificate's lower bound is {interval.lower}"),
        )

    def _rests_on(self) -> str:
        argument = self.interval.argument
        step = argument.step.describe(argument.targets)
        if not self.interval.transposes:
            return step
        if argument.kind == "depth":
            return f"transposition with the depth limit's ban on cancelling, then {step}"
        rest = f"then {step}" if argument.targets else "which leaves nothing to compute"
        return f"transposition, {rest}"

    def _status(self) -> Status:
        interval = self.interval
        if interval.claim is None:
            return "optimal" if interval.settled else "bounded"
        if not interval.settled:
            return "unknown"
        return "proved" if interval.upper == interval.claim else "refuted"


def _digest(argument: Argument) -> str:
    return hashlib.sha256(json.dumps(argument.to_json()).encode()).hexdigest()
