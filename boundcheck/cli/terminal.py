"""Results go to standard output; notes and progress go to standard error."""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from boundcheck.disk import write_output

_QUIET_SECONDS = 0.7


def time_left(timeout: float) -> float:
    """Count start-up and reading against a time limit, since the user's clock does."""
    spent = sum(os.times()[:4])  # a module is read by a child process
    return max(timeout - spent, timeout / 2) if timeout > 0 else timeout


def note(text: str) -> None:
    print(f"note: {text}", file=sys.stderr)


def emit(text: str, file: Path | None = None) -> None:
    if file is not None and str(file) != "-":
        write_output(file, text.encode())
        return
    sys.stdout.write(text)
    sys.stdout.flush()


@contextmanager
def progress_display(log_seconds: float = 30) -> Iterator[Callable[[str], None]]:
    """A live line on a terminal once a run is not instant. In a log, a line now and then."""
    latest, began, done = ["working"], time.monotonic(), threading.Event()

    def status() -> str:
        return f"[{time.monotonic() - began:.0f} s] {latest[0]}"

    def log() -> None:
        while not done.wait(log_seconds):
            print(status(), file=sys.stderr)

    def animate() -> None:
        if done.wait(_QUIET_SECONDS):
            return
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        console = Console(stderr=True)
        if console.is_dumb_terminal:
            print(status(), file=sys.stderr)
            log()
            return
        with Live(
            console=console, transient=True, auto_refresh=False, redirect_stdout=False
        ) as live:
            while not done.is_set():
                live.update(Text(status()), refresh=True)
                done.wait(0.2)

    def show(text: str) -> None:
        latest[0] = text

    thread = threading.Thread(target=animate if sys.stderr.isatty() else log, daemon=True)
    thread.start()
    try:
        yield show
    finally:
        done.set()
        thread.join()
