"""Bounding wide gates by the engines for two-input ones, which work on an interval of their own."""

from __future__ import annotations

from dataclasses import replace

from boundcheck import tunables
from boundcheck.bounds.attempt import Attempt
from boundcheck.bounds.engine import Engine, Method
from boundcheck.bounds.interval import Interval
from boundcheck.checker.rules.counting import Counting
from boundcheck.checker.rules.two_input import TwoInput
from boundcheck.checker.step import Argument
from boundcheck.circuit.builder import packed
from boundcheck.matrix.reduction import unreduced


class TwoInputEngine(Engine):
    name = "two-input"

    def __init__(self, attempt: Attempt) -> None:
        from boundcheck.bounds.methods import METHODS  # which lists this engine too

        super().__init__(attempt)
        narrow, self._split = attempt.interval.narrow, attempt.interval.circuit
        verdict = attempt.ledger.verdict(Argument.of(narrow, Counting()), None)
        self._inner = Interval(narrow, None, None, (packed(self._split, 2), "split gates"), verdict)
        inner = replace(attempt, interval=self._inner)
        self._spent = {
            one: 0.0 for method in METHODS.values() for one in method.engines(inner, False)
        }

    def _as_wide(self, gates: int) -> int:
        return -(-gates // (self._interval.fan_in - 1))

    def _next(self) -> tuple[Engine, float] | None:
        costs = [(one, cost) for one in self._spent if (cost := one.next_cost()) is not None]
        return min(costs, key=lambda c: (self._spent[c[0]] + c[1]) / c[0].share(), default=None)

    def share(self) -> float:
        return tunables.TWO_INPUT_SHARE

    def next_cost(self) -> float | None:
        inner, lower = self._inner, self._interval.lower
        if self._split is not self._interval.circuit:
            self._split = self._interval.circuit
            inner.offer(packed(self._split, 2), "split gates")
        if self._as_wide(inner.lower) > lower:
            return 0
        chosen = self._as_wide(inner.upper) > lower and self._next()
        return chosen[1] if chosen else None

    def step(self) -> float:
        cost, interval = 0.0, self._interval
        if self._as_wide(self._inner.lower) <= interval.lower and (chosen := self._next()):
            cost = chosen[0].step() or chosen[1]
            self._spent[chosen[0]] += cost
        if self._as_wide(self._inner.lower) > interval.lower:
            self._attempt.accept(unreduced(interval.matrix), TwoInput(self._inner.verdict.argument))
        return cost


WIDE_METHODS = {"two-input": Method(lambda attempt, named: [TwoInputEngine(attempt)])}
