"""The start and the end of a question: its first circuits, and its checked and stored result."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from boundcheck import tunables
from boundcheck.bounds.attempt import Attempt
from boundcheck.bounds.interval import Interval
from boundcheck.bounds.wide_counting import counted_wide
from boundcheck.checker.certificate import Certificate
from boundcheck.checker.ledger import Ledger
from boundcheck.checker.rules.counting import Counting
from boundcheck.checker.step import Argument
from boundcheck.circuit import Circuit, mismatch
from boundcheck.circuit.builder import pruned, widened
from boundcheck.circuit.timing import separate_trees
from boundcheck.circuit.transposition import lifted
from boundcheck.errors import CrashError, InputError, RejectedError
from boundcheck.families.constructions import CONSTRUCTIONS
from boundcheck.matrix.reduction import narrowed, unreduced
from boundcheck.running.circuit_search import SOURCE
from boundcheck.running.pooled_checker import PooledChecker
from boundcheck.running.problem import Problem
from boundcheck.running.result import Result, Status
from boundcheck.running.stats import Stats
from boundcheck.running.store import store, stored
from boundcheck.search.starts.paar import paar
from boundcheck.search.starts.recurrences import back_substitution, shift_register
from boundcheck.search.starts.trees import balanced_trees
from boundcheck.workers.journal import Journals
from boundcheck.workers.runner import OutOfTimeError, Runner

_CLUSTERS_WORD = (
    "the lower bound rests on the word of a cluster's workers; verify it here to be sure"
)


class Inquiry:
    """With an `earlier` one about the same matrix at any depth, it starts from that one's bound."""

    def __init__(
        self,
        problem: Problem,
        runner: Runner,
        out: Path | None,
        seed: int,
        claim: int | None = None,
        earlier: Inquiry | None = None,
    ) -> None:
        self._problem, self._out = problem, out
        matrix, depth, began = problem.matrix, problem.depth, time.monotonic()
        construction = self._construction()
        if construction and (depth is None or construction[0].depth <= depth):
            start = construction
        elif problem.timing or problem.fan_in > 2:
            arrivals = problem.timing.arrivals if problem.timing else ()
            start = separate_trees(matrix, problem.fan_in, arrivals), "a tree for each row"
        else:
            start = balanced_trees(matrix, depth), "balanced trees"
        journals, narrow = Journals(out), narrowed(matrix)
        ledger = Ledger(matrix, runner, journals, earlier.attempt.ledger if earlier else None)
        first = counted_wide(matrix) if problem.fan_in > 2 else Argument.of(narrow, Counting())
        first = earlier.interval.verdict.argument if earlier else first
        verdict = ledger.verdict(first, depth, problem.fan_in)
        self.interval: Interval = Interval(
            narrow, depth, claim, start, verdict, problem.fan_in, problem.timing
        )
        self.attempt: Attempt = Attempt(self.interval, runner, journals, ledger, seed)
        self.stats = Stats(self.interval)
        if construction:
            self.interval.smallest_at_any_depth = construction[0]
            self.interval.has_construction = True
        # Checking and storing a huge circuit takes about as long as making it did.
        runner.deadline -= time.monotonic() - began

    @contextmanager
    def searching(self) -> Iterator[None]:
        """End the search, with what is established so far, on a time-out or a failure."""
        try:
            yield
        except OutOfTimeError:
            if not self.interval.settled:
                self.attempt.notes.append(
                    "the time limit ended the search; a longer --timeout goes on"
                )
        except (CrashError, RejectedError) as error:
            self.attempt.notes.append(f"the search stopped early: {error}")
        finally:
            self.offer_quick_circuit()

    def _construction(self) -> tuple[Circuit, str] | None:
        code = self._problem.code
        if code is None:
            return None
        source, construct = CONSTRUCTIONS[code.family]
        circuit = widened(construct(code.k), self._problem.fan_in)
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
            if circuit.fan_in > interval.fan_in:
                raise InputError(
                    f"{source} has a {circuit.fan_in}-input gate, past --fan-in {interval.fan_in}"
                )
            start, limit = widened(pruned(circuit), interval.fan_in), interval.depth
            if circuit is witness and limit is not None and start.depth > limit:
                self.attempt.notes.append(
                    f"{source} is correct, but its depth {start.depth} is too much"
                )
            with self.stats.run_of("start", source):
                interval.offer(start, source, preferred=start.depth <= interval.circuit.depth)
            # A circuit that shares nothing is a worse start than a fresh one.
            if circuit is witness or start.size <= interval.smallest_at_any_depth.size:
                starts.append(start)
        return [*starts, *self._recurrence()]

    def offer_quick_circuit(self) -> None:
        """Loading a kernel takes a second, which a run that was cut short may not have had."""
        interval, itself = self.interval, unreduced(self.interval.matrix)
        ones = sum(map(int.bit_count, itself.core.rows))
        if (
            interval.settled
            or interval.source == SOURCE
            or not 0 < ones <= tunables.MOST_QUICK_ONES
        ):
            return
        depth = interval.depth and max(interval.depth, itself.core.least_depth)
        with self.stats.run_of("start", "pairs, in plain Python"):
            for seed in range(min(tunables.MOST_QUICK_ONES // ones, tunables.MOST_TRIALS)):
                circuit = paar(itself.core, depth, self.attempt.seed + seed, plain=True)
                if (
                    circuit := widened(lifted(circuit, itself), interval.fan_in)
                ).size < interval.upper:
                    interval.offer(circuit, "Paar's rule")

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
        with self.stats.run_of("start", source):
            self.interval.offer(circuit := widened(circuit, self.interval.fan_in), source)
        return [circuit]

    def resume(self) -> list[Circuit]:
        """Go on from an earlier run that did not finish. Its bound counts if it was this user's."""
        interval, problem = self.interval, self._problem
        limits = problem.depth, problem.fan_in
        earlier = self._out and stored(self._out / problem.name, problem.matrix, *limits)
        if not earlier or earlier.lower == earlier.upper:
            return []
        interval.offer(earlier.circuit, "an earlier run")
        ledger = self.attempt.ledger
        if earlier.lower > interval.lower and ledger.knows(earlier.argument, *limits):
            interval.verdict = ledger.verdict(earlier.argument, *limits)
        return [earlier.circuit]

    def _is_invalid(self, folder: Path, certificate: Certificate) -> bool:
        """One that is too slow to check may be hours of work, and gets the benefit of the doubt."""
        if self.attempt.ledger.knows(
            certificate.argument, certificate.depth_limit, certificate.fan_in
        ):
            return False
        checker = PooledChecker(self.attempt.runner, False, tunables.RIVAL_SECONDS, lambda _: None)
        verification = checker.verify(folder)
        return not (verification.valid or verification.undecided)

    def conclude(self, stats: bool = False) -> Result:
        """Check the certificate as a whole, store it, and describe it."""
        attempt, interval, problem = self.attempt, self.interval, self._problem
        argument, remote = interval.verdict.argument, interval.verdict.from_cluster
        certificate = Certificate(
            problem.matrix,
            problem.code,
            problem.depth,
            interval.circuit,
            interval.lower,
            interval.upper,
            argument,
            problem.subject.interface,
            problem.fan_in,
        )
        try:
            attempt.ledger.confirm(
                certificate, keep=interval.claim is None and not interval.settled
            )
        except RejectedError as error:
            raise CrashError(f"the checker rejected this run's own result: {error}") from None
        folder, notes = None, [*attempt.notes, *[_CLUSTERS_WORD] * remote, *self._depth_warning()]
        notes += attempt.runner.take_notes()
        if self._out is not None:
            usual = self._out / problem.name
            folder = store(certificate, usual, self._is_invalid)
            if folder != usual:
                notes.append(f"{usual} holds a better certificate, which was kept")
            if interval.settled:
                attempt.journals.discard()
        result = Result(
            status=self._status(),
            lower=interval.lower,
            upper=interval.upper,
            method=argument.step.method,
            certified=True,
            matrix=problem.matrix,
            circuit=interval.circuit,
            certificate=folder,
            bound=interval.claim,
            depth_limit=problem.depth,
            lower_rests_on=self._rests_on() + ", on a cluster's word" * remote,
            upper_rests_on=f"{interval.source}, simulated",
            notes=tuple(notes),
            fan_in=problem.fan_in,
            subject=problem.subject,
            stats=self.stats.to_json() if stats else None,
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

    def _depth_warning(self) -> list[str]:
        """Hardware that is much deeper than what it replaces may miss its clock."""
        subject, depth = self._problem.subject, self.interval.circuit.depth
        least = self._problem.least_depth
        own = subject.circuit and widened(subject.circuit, self.interval.fan_in)
        hardware = subject.interface.module or subject.interface.crc or own
        if not hardware or self._problem.depth is not None or self.interval.claim is not None:
            return []
        if depth <= (own.depth if own else 2 * least):
            return []
        yours = f"yours has {own.depth} and " if own else ""
        return [
            f"this circuit has depth {depth}, where {yours}the least is {least}; --depth limits it"
        ]

    def _rests_on(self) -> str:
        argument, narrow = self.interval.verdict.argument, self.interval.narrow
        step = argument.step.describe(argument.targets)
        if argument.kind == "none" or (argument.kind == "narrow" and not narrow.turns):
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
