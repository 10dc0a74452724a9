"""Sharing the time between the search for circuits and the lower-bound engines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from boundcheck import tunables
from boundcheck.bounds.attempt import Attempt
from boundcheck.bounds.engine import Engine
from boundcheck.bounds.methods import methods_for
from boundcheck.circuit import Circuit
from boundcheck.errors import CrashError, InputError, RejectedError
from boundcheck.running.circuit_search import CircuitSearch
from boundcheck.running.stats import Stats
from boundcheck.workers.child import as_ours
from boundcheck.workers.runner import OutOfTimeError


class Portfolio:
    def __init__(self, attempt: Attempt, stats: Stats, method: str) -> None:
        self._attempt, self._stats, self._method = attempt, stats, method
        self._named, self._failed = method != "auto", set[str]()
        self._spent: dict[Engine, float] = {}
        self._methods = methods_for(attempt.interval.fan_in)

    @contextmanager
    def _isolated(self, name: str) -> Iterator[None]:
        """A part that fails is left out from then on, and the others go on."""
        try:
            yield
        except (OutOfTimeError, InputError):
            raise
        except Exception as error:
            cause = error if isinstance(error, CrashError | RejectedError) else as_ours(error, "it")
            self._failed.add(name)
            self._attempt.notes.append(f"{name} stopped early: {cause}")

    def open(self) -> None:
        for name, method in () if self._named else self._methods.items():
            if method.opening:
                with self._isolated(name), self._stats.run_of("engine", f"{name}, opening"):
                    method.opening(self._attempt)

    def start(self, starts: Sequence[Circuit]) -> CircuitSearch:
        for name in [self._method] if self._named else self._methods:
            with self._isolated(name):
                engines = self._methods[name].engines(self._attempt, self._named)
                self._spent |= {one: -one.head_start for one in engines}
        return CircuitSearch(self._attempt, self._stats, starts)

    def advance(self, search: CircuitSearch) -> bool:
        """Take one step, of an engine or of the search. False if none can do more."""
        interval, named = self._attempt.interval, self._named
        factor = search.stagnation * (tunables.REGION_BOUND_FACTOR if interval.timing else 1)
        engine, due_at, cost = self._next_engine(tunables.NAMED_FACTOR if named else factor)
        searching = search.name not in self._failed
        due = due_at <= search.spent and (search.rounds or cost < tunables.LONG_STEP)
        wanted = (
            not named or interval.lower == interval.claim or search.rounds < tunables.LAST_ROUNDS
        )
        if engine and (due or not searching):
            with self._isolated(engine.name), self._stats.run_of("engine", engine.name) as tally:
                cost = engine.step() or cost
            self._spent[engine] += cost
            tally.work += cost
        elif searching and (engine or wanted):
            with self._isolated(search.name):
                search.step()
        else:
            self._attempt.notes += [
                f"{self._method} cannot raise the lower bound further here"
            ] * named
            return False
        return True

    def _next_engine(self, factor: float) -> tuple[Engine | None, float, float]:
        """An engine is due once the circuit search has had enough time to cover its next step."""
        offers: list[tuple[Engine | None, float, float]] = []
        for engine, spent in self._spent.items():
            with self._isolated(engine.name):
                if engine.name not in self._failed and (cost := engine.next_cost()) is not None:
                    early = (total := spent + cost) <= tunables.HEAD_START
                    offers.append(
                        (engine, total - 1 if early else total / engine.share() / factor, cost)
                    )
        return min(offers, key=lambda offer: offer[1], default=(None, 0, 0))


def run_portfolio(
    attempt: Attempt, stats: Stats, method: str = "auto", starts: Sequence[Circuit] = ()
) -> None:
    """Return once the question is settled, or once nothing that is left can do more."""
    interval, portfolio = attempt.interval, Portfolio(attempt, stats, method)
    if interval.claim is None or interval.upper >= interval.claim:
        portfolio.open()
        if method != "auto" or not interval.settled:
            search = portfolio.start(starts)
            while not interval.settled and portfolio.advance(search):
                pass
