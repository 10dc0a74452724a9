"""What the portfolio and `prove` need from the code that finds a kind of step."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from boundcheck.bounds.attempt import Attempt
from boundcheck.matrix import Matrix


class Engine(ABC):
    """Raises the lower bound, one step at a time.

    Costs are estimates, in seconds of one core, made from counted work. They never come from a
    clock, so the order of steps, and with it the certificate, is the same on every run.
    """

    name: str
    head_start = 0.0
    """Seconds that an earlier run has earned it."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt, self._interval = attempt, attempt.interval

    @abstractmethod
    def next_cost(self) -> float | None:
        """That of the next step, or None if no step can help."""

    @abstractmethod
    def share(self) -> float:
        """The seconds that it is due for each second of circuit search."""

    @abstractmethod
    def step(self) -> float | None:
        """Take the step. Return its cost, if that is now known better."""


@dataclass(frozen=True)
class Method:
    """A value of `--method`.

    `engines` go into the portfolio; their second argument says that the user named the method.
    `obstacle` says why it cannot reach a matrix, at a depth and a size. `decide`, if it returns
    True, has tested the claim without the portfolio. `opening` is a quick try that `auto` makes
    first.
    """

    engines: Callable[[Attempt, bool], Sequence[Engine]] = lambda attempt, named: ()
    obstacle: Callable[[Matrix, int | None, int], str | None] = lambda matrix, depth, size: None
    decide: Callable[[Attempt, int], bool] | None = None
    opening: Callable[[Attempt], None] | None = None
