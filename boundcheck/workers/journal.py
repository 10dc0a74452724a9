"""Finished cubes, kept on disk so that the same command can resume.

A file is named by a digest of its question, and each line is signed, with the question, by the
user's secret key. A torn, damaged, foreign or forged line is therefore ignored, and two runs can
append to one file.
"""

from __future__ import annotations

import hashlib
import hmac
import json
from collections.abc import Callable, Generator, Mapping
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, TypeVar

from boundcheck.disk import writing
from boundcheck.workers.runner import Runner
from boundcheck.workers.signing import signing_key

_T = TypeVar("_T")


class Journal:
    """`from_cluster` says that something taken from it was done on a cluster."""

    def __init__(self, folder: Path | None, question: str) -> None:
        self._key = hashlib.sha256(question.encode()).digest()
        self.path = folder and folder / f"{self._key.hex()[:32]}.log"
        self.finished: dict[str, Any] = {}
        self._remote: set[str] = set()
        self.from_cluster = False
        if self.path:
            with suppress(OSError), self.path.open("rb") as file:
                for line in file:
                    digest, _, entry = line.rstrip(b"\n").partition(b" ")
                    if digest == self._digest(entry):
                        cube, self.finished[cube], *remote = json.loads(entry)
                        (self._remote.add if remote else self._remote.discard)(cube)

    def _digest(self, entry: bytes) -> bytes:
        return hmac.new(signing_key(), self._key + entry, "sha256").hexdigest().encode()

    def take(self, cube: str) -> Any:
        """What was recorded for it, or None."""
        self.from_cluster |= cube in self._remote
        return self.finished.pop(cube, None)

    def record(self, cube: str, outcome: Any, remote: bool = False) -> None:
        if self.path is None:
            return
        entry = json.dumps([cube, outcome, *["cluster"] * remote]).encode()
        # The leading newline closes whatever torn line came before.
        line = b"\n%s %s\n" % (self._digest(entry), entry)
        with writing(self.path.parent.parent):
            while True:
                self.path.parent.mkdir(parents=True, exist_ok=True)
                # Another run may remove the empty work space between these two calls.
                with suppress(FileNotFoundError), self.path.open("ab") as file:
                    file.write(line)
                    return

    def resume(
        self,
        runner: Runner,
        tasks: Mapping[str, Callable[[], _T]],
        save: Callable[[_T], Any],
        restore: Callable[[Any], _T],
        done_before: int = 0,
    ) -> Generator[_T]:
        """Yield each cube's outcome in order, running only those that are not on disk."""
        known = {cube: restore(self.take(cube)) for cube in tasks if cube in self.finished}
        fresh = [cube for cube in tasks if cube not in known]
        outcomes = runner.stream(
            [tasks[cube] for cube in fresh],
            lambda number, outcome: self.record(fresh[number], save(outcome), runner.is_cluster),
            done_before=done_before + len(known),
        )
        with closing(outcomes):
            for cube in tasks:
                yield known[cube] if cube in known else next(outcomes)


class Journals:
    """The journals of one run, in the work space below its output folder."""

    def __init__(self, out: Path | None) -> None:
        self._folder = out and out / ".work"
        self._opened: list[Journal] = []

    def open(self, question: str) -> Journal:
        self._opened.append(Journal(self._folder, question))
        return self._opened[-1]

    @property
    def hold_cluster_work(self) -> bool:
        return any(journal.from_cluster for journal in self._opened)

    def discard(self) -> None:
        """The question is settled and stored, so there is nothing left to resume."""
        with suppress(OSError):
            for journal in self._opened:
                if journal.path:
                    journal.path.unlink(missing_ok=True)
            if self._folder and self._opened:
                self._folder.rmdir()
