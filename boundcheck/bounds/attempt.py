"""One attempt to close an interval, and the services that it has for that."""

from __future__ import annotations

from dataclasses import dataclass, field

from boundcheck.bounds.interval import Interval
from boundcheck.checker.ledger import Ledger
from boundcheck.checker.step import Argument, Step
from boundcheck.circuit.builder import assembled
from boundcheck.circuit.transposition import lifted
from boundcheck.errors import CrashError
from boundcheck.matrix.reduction import Reduction
from boundcheck.workers.journal import Journals
from boundcheck.workers.runner import Runner


@dataclass
class Attempt:
    interval: Interval
    runner: Runner
    journals: Journals
    ledger: Ledger
    seed: int
    notes: list[str] = field(default_factory=list)

    def announce(self, activity: str) -> None:
        self.runner.announce(f"{self.interval.lower} to {self.interval.upper} gates, {activity}")

    def accept(self, reduction: Reduction, step: Step) -> None:
        """Make the step the lower bound, if the checker agrees."""
        self.announce("checking the proof")
        argument = Argument.of(reduction, step)
        self.interval.verdict = self.ledger.verdict(
            argument, self.interval.depth, self.interval.fan_in
        )

    def offer_model(self, reduction: Reduction, vectors: tuple[int, ...], source: str) -> None:
        """Offer the circuit whose gates, on the reduction's core, compute these vectors."""
        try:
            circuit = lifted(assembled(reduction.instance, vectors), reduction)
        except KeyError:
            raise CrashError(f"{source} does not reach every target") from None
        self.interval.offer(circuit, source, preferred=self.interval.claim is not None)
