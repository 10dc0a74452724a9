"""Sharing the time between the search for circuits and the lower-bound engines."""

from __future__ import annotations

from collections.abc import Sequence

from boundcheck import tunables
from boundcheck.bounds.interval import Interval
from boundcheck.bounds.methods import METHODS
from boundcheck.circuit import Circuit
from boundcheck.running.circuit_search import CircuitSearch


def run_portfolio(interval: Interval, method: str = "auto", starts: Sequence[Circuit] = ()) -> None:
    """Return once the question is settled, or once a named `method` can do no more."""
    if interval.claim is not None and interval.upper < interval.claim:
        return
    named = method != "auto"
    for one in () if named else METHODS.values():
        one.opening(interval)
    if interval.settled and not named:
        return
    methods = [METHODS[method]] if named else METHODS.values()
    spent = {engine: 0.0 for one in methods for engine in one.engines(interval, named)}
    search = CircuitSearch(interval, starts)
    while not interval.settled:
        costs = {engine: cost for engine in spent if (cost := engine.next_cost()) is not None}
        factor = tunables.NAMED_FACTOR if named else search.stagnation
        # An engine is due once the circuit search has had enough time to cover its next step.
        due_at = {
            engine: total / engine.share() / factor if total > tunables.HEAD_START else total - 1
            for engine, cost in costs.items()
            for total in [spent[engine] + cost]
        }
        engine = min(due_at, key=due_at.__getitem__, default=None)
        if (
            engine
            and due_at[engine] <= search.spent
            and (search.rounds or costs[engine] < tunables.LONG_STEP)
        ):
            spent[engine] += engine.step() or costs[engine]
        elif (
            engine
            or not named
            or interval.lower == interval.claim
            or search.rounds < tunables.LAST_ROUNDS
        ):
            search.step()
        else:
            interval.notes.append(f"{method} cannot raise the lower bound further here")
            return
