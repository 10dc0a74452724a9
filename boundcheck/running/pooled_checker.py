"""Checking stored certificates on workers, with kernels, and within a time limit."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from boundcheck.checker import tuning
from boundcheck.checker.step import Replay
from boundcheck.errors import CrashError
from boundcheck.running.verification import Checker, Verification, examine
from boundcheck.workers.runner import OutOfTimeError, Runner

_T = TypeVar("_T")


class PooledChecker(Checker):
    """Each certificate has `timeout` seconds, or with 0 all that it needs."""

    def __init__(
        self, runner: Runner, reference: bool, timeout: float, note: Callable[[str], None]
    ) -> None:
        super().__init__(runner.announce, note)
        self._runner, self._timeout, self.on_cluster = runner, timeout, runner.is_cluster
        self._check = Replay.check if reference else tuning.check

    def _run(self, tasks: Sequence[Callable[[], _T]]) -> list[_T]:
        try:
            return list(self._runner.stream(tasks, unit="parts"))
        except OutOfTimeError:
            raise CrashError("its check did not end within the time limit") from None

    def examine(self, folder: Path) -> tuple[Verification, list[Replay]]:
        """Even the quick part can be made slow, and only a worker can be stopped."""
        self._runner.allow(self._timeout)
        if not self._timeout or self.on_cluster:
            return examine(folder)
        [(shown, replays)] = self._run([partial(examine, folder.resolve())])
        return replace(shown, certificate=folder), replays

    def replay(self, replays: Sequence[Replay], activity: str) -> None:
        self._runner.announce(activity)
        self._run([partial(self._check, replay) for replay in replays])
