"""Running batches of tasks on a pool, in order, until a deadline, with progress."""

from __future__ import annotations

import math
import queue
import time
from collections.abc import Callable, Collection, Generator, Sequence
from concurrent.futures import Future
from typing import Any, Protocol, TypeVar

from boundcheck.errors import require_integer
from boundcheck.workers.cores import core_count
from boundcheck.workers.local import LocalPool

_T = TypeVar("_T")
Progress = Callable[[str], None]

_MOST_IN_FLIGHT = 4096
_BATCH = 64
_POLL_SECONDS = 0.1
# A run that ends sooner than this never pays for starting a second worker.
_SMALL_RUN_SECONDS = 0.25


class OutOfTimeError(Exception):
    """The deadline passed. That says nothing about the question."""


class Pool(Protocol):
    @property
    def compiling(self) -> bool: ...
    @property
    def workers(self) -> int: ...
    def submit(self, task: Callable[[], _T]) -> Future[_T]: ...
    def grow(self) -> None: ...
    def abandon(self, futures: Collection[Future[Any]]) -> None: ...
    def close(self) -> None: ...


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{math.ceil(seconds)} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"


class Runner:
    def __init__(
        self,
        jobs: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        timeout: float = 0,
    ) -> None:
        if jobs is not None:
            jobs = require_integer("jobs", jobs, 1)
        self.is_cluster = scheduler is not None
        self._compiled_for = 0.0
        self._pool: Pool
        if scheduler is None:
            self._pool = LocalPool(jobs or core_count())
        else:
            from boundcheck.workers.cluster import ClusterPool

            self._pool = ClusterPool(scheduler)
        self._progress = progress
        self._started = time.monotonic()
        self._activity = ""
        self.heading = ""
        self.allow(timeout)

    def __enter__(self) -> Runner:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.close()

    @property
    def workers(self) -> int:
        """How many tasks can run at once."""
        return self._pool.workers

    def allow(self, seconds: float) -> None:
        """Start a new time limit; 0 means none."""
        self.deadline = time.monotonic() + float(seconds) if seconds else math.inf

    def take_notes(self) -> list[str]:
        seconds, self._compiled_for = self._compiled_for, 0
        note = (
            f"compiling took {seconds:.0f} s on top of the time limit; it is cached for later runs"
        )
        return [note] if seconds >= 1 else []

    def announce(self, activity: str) -> None:
        self._activity = activity
        self._show()

    def _show(self, detail: str = "") -> None:
        if self._progress:
            self._progress(": ".join(filter(None, (self.heading, self._activity, detail))))

    def call(self, task: Callable[[], _T]) -> _T:
        return self.run([task])[0]

    def run(self, tasks: Sequence[Callable[[], _T]]) -> list[_T]:
        return list(self.stream(tasks))

    def stream(
        self,
        tasks: Sequence[Callable[[], _T]],
        arrived: Callable[[int, _T], object] | None = None,
        unit: str = "cubes",
        done_before: int = 0,
    ) -> Generator[_T]:
        """Yield results in the order of the tasks, so that timing cannot change an outcome.

        `arrived` hears of each result as soon as it exists. Closing the stream stops the rest.
        """
        finished: queue.SimpleQueue[Future[_T]] = queue.SimpleQueue()
        in_flight: dict[Future[_T], int] = {}
        ready: dict[int, Future[_T]] = {}
        began, submitted, done = time.monotonic(), 0, 0
        now = began
        try:
            for wanted in range(len(tasks)):
                while wanted not in ready:
                    before, now = now, time.monotonic()
                    # A run that was killed while compiling would leave the next one as slow.
                    if compiling := self._pool.compiling:
                        self.deadline += now - before
                        self._compiled_for += now - before
                        self._show("compiling the inner loops, once")
                    if now >= self.deadline:
                        raise OutOfTimeError
                    # A few at a time, so that results and the deadline are seen in between.
                    room = min(_MOST_IN_FLIGHT - len(in_flight), len(tasks) - submitted, _BATCH)
                    for number in range(submitted, submitted + room):
                        future = self._pool.submit(tasks[number])
                        in_flight[future] = number
                        future.add_done_callback(finished.put)
                    submitted += room
                    if now - self._started > _SMALL_RUN_SECONDS:
                        self._pool.grow()
                    if unit and len(tasks) + done_before > 1 and not compiling:
                        left = (now - began) / max(done, 1) * (len(tasks) - done)
                        estimate = f", about {_duration(left)} left" if done else ""
                        self._show(
                            f"{done + done_before}/{len(tasks) + done_before} {unit}{estimate}"
                        )
                    try:
                        patience = 0 if room == _BATCH else min(_POLL_SECONDS, self.deadline - now)
                        future = finished.get(timeout=patience)
                    except queue.Empty:
                        continue
                    number = in_flight.pop(future)
                    ready[number], done = future, done + 1
                    if arrived and future.exception() is None:
                        arrived(number, future.result())
                yield ready.pop(wanted).result()
        finally:
            self._pool.abandon(in_flight)
