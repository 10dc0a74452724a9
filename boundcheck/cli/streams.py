"""Standard output and error whose troubles cannot pass for a verdict, whoever writes to them."""

from __future__ import annotations

import io
import os
import sys
from typing import Any

from boundcheck.errors import InputError


class _Stream(io.RawIOBase):
    """What cannot be written is dropped. Only a `result` that no reader declined is an error."""

    def __init__(self, descriptor: int, is_result: bool, missing: bool) -> None:
        self._descriptor, self._is_result, self._missing = descriptor, is_result, missing

    def fileno(self) -> int:
        return self._descriptor

    def isatty(self) -> bool:
        return os.isatty(self._descriptor)

    def writable(self) -> bool:
        return True

    def write(self, content: Any) -> int:
        rest, cause = memoryview(content), "it is closed" if self._missing else None
        try:
            while rest:
                try:
                    rest = rest[os.write(self._descriptor, rest) :]
                except BlockingIOError:  # another program made the pipe non-blocking
                    os.set_blocking(self._descriptor, True)
        except BrokenPipeError:  # a reader may stop early; the verdict stands
            pass
        except OSError as error:
            cause = error.strerror
        if cause and self._is_result:
            self._is_result = False  # once is enough
            raise InputError(f"cannot write to standard output: {cause}")
        return len(content)


def guard_streams() -> None:
    missing = set()
    # A closed descriptor would be given to the next file that is opened.
    while (spare := os.open(os.devnull, os.O_RDWR)) <= 2:
        missing.add(spare)
    os.close(spare)
    for descriptor, name in ((1, "stdout"), (2, "stderr")):
        stream = getattr(sys, name)
        if sys.platform == "win32" and stream and stream.isatty():
            continue  # a console takes text and not bytes, and does not fail
        raw = _Stream(descriptor, descriptor == 1, descriptor in missing)
        encoding = getattr(stream, "encoding", "utf-8")
        guarded = io.TextIOWrapper(raw, encoding, "backslashreplace", write_through=True)  # type: ignore[type-var]
        setattr(sys, name, guarded)
