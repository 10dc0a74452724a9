"""The best circuit and the best lower bound so far."""

from __future__ import annotations

from boundcheck import tunables
from boundcheck.checker.ledger import Verdict
from boundcheck.circuit import Circuit, mismatch
from boundcheck.circuit.timing import Timing
from boundcheck.errors import CrashError
from boundcheck.matrix.reduction import Reduction


class Interval:
    """`claim` is the size to prove, if any. `unchecked_lower` is only Z3's word.

    A `timing` limits the circuit, and not the lower bound.
    """

    def __init__(
        self,
        narrow: Reduction,
        depth: int | None,
        claim: int | None,
        start: tuple[Circuit, str],
        verdict: Verdict,
        fan_in: int = 2,
        timing: Timing | None = None,
    ) -> None:
        self.narrow, self.matrix, self.depth, self.claim = narrow, narrow.matrix, depth, claim
        self.circuit, self.source = start
        self.smallest_at_any_depth, self.has_construction = self.circuit, False
        self.verdict, self.unchecked_lower = verdict, 0
        self.fan_in, self.timing = fan_in, timing

    @property
    def lower(self) -> int:
        return self.verdict.lower

    @property
    def upper(self) -> int:
        return self.circuit.size

    @property
    def limit_binds(self) -> bool:
        """A generous depth limit counts as none until the smallest circuit is past it."""
        generous = tunables.GENEROUS_DEPTH * self.matrix.least_depth + 1
        deepest = max(self.smallest_at_any_depth.depth - 1, generous)
        return self.depth is not None and self.depth <= deepest

    @property
    def goal(self) -> int:
        """The lower bound that would settle the question, given the circuit so far."""
        return self.upper if self.claim is None else min(self.upper, self.claim + 1)

    @property
    def goal_at_any_depth(self) -> int:
        """As far as a method that ignores the depth limit could usefully get."""
        return min(self.goal, self.smallest_at_any_depth.size)

    @property
    def settled_at_any_depth(self) -> bool:
        return self.lower >= self.goal_at_any_depth

    @property
    def settled(self) -> bool:
        refuted = self.claim is not None and self.upper < self.claim
        return refuted or max(self.lower, self.unchecked_lower) >= self.goal

    def offer(self, circuit: Circuit, source: str, preferred: bool = False) -> bool:
        """Take a circuit that is smaller, or as small and either shallower or `preferred`."""
        if circuit.size < self.smallest_at_any_depth.size:  # steers the search, and is not reported
            self.smallest_at_any_depth = circuit
        if circuit.size > self.upper or (self.depth is not None and circuit.depth > self.depth):
            return False
        if self.timing and not self.timing.allows(circuit):
            return False
        if circuit.size == self.upper and circuit.depth >= self.circuit.depth and not preferred:
            return False
        if fault := mismatch(circuit, self.matrix):
            raise CrashError(f"a circuit from {source} was discarded: {fault}")
        self.circuit, self.source = circuit, source
        return True
