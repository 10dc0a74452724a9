"""How a task tells its worker that it is compiling, which no time limit should pay for."""

from collections.abc import Callable

listeners: list[Callable[[bool], None]] = []


def compiling(begins: bool) -> None:
    for listener in listeners:
        listener(begins)
