"""A worker process: it answers each task on standard input, and exits when that input ends."""

from __future__ import annotations

import errno
import os
import pickle
import queue
import signal
import threading
from collections.abc import Callable
from typing import IO, TypeVar

from boundcheck import notices
from boundcheck.errors import BoundcheckError, CrashError, InputError

_T = TypeVar("_T")
# Python's start-up may print, so replies count from this mark on.
READY = b"boundcheck worker is ready\n"
COMPILING, COMPILED = b"compiling", b"compiled"
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(8, "big"))
    pipe.write(message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    header = pipe.read(8)
    length = int.from_bytes(header, "big")
    message = pipe.read(length) if len(header) == 8 else b""
    if not message or len(message) < length:
        raise EOFError
    return message


def as_ours(error: BaseException, what_failed: str) -> BoundcheckError:
    """The error itself if we raised it on purpose, or else a CrashError of one line."""
    if isinstance(error, BoundcheckError):
        return error
    detail = " ".join(str(error).split())[:200]
    return CrashError(f"{what_failed} failed with {type(error).__name__}: {detail}")


def perform(task: Callable[[], _T]) -> _T:
    """Run a task, and turn any failure that it did not intend into a CrashError."""
    try:
        return task()
    except Exception as error:
        if isinstance(error, OSError) and error.errno in _NO_ROOM:
            place = error.filename or "the temporary folder"
            raise InputError(f"cannot write to {place}: {error.strerror}") from None
        raise as_ours(error, "a task") from None


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a solver prints must not mix with the replies
    # On Windows, loading NumPy hangs while a thread waits on standard input itself.
    incoming = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    replies.write(READY)
    notices.listeners.append(lambda begins: send(replies, COMPILING if begins else COMPILED))
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(receive(incoming))
        finally:
            os._exit(0)  # also in mid-task: the parent may have been killed

    threading.Thread(target=listen, daemon=True).start()
    while True:
        task = pickle.loads(requests.get())
        reply: tuple[BoundcheckError | None, object]
        try:
            reply = (None, perform(task))
        except BoundcheckError as error:
            reply = (error, None)
        send(replies, pickle.dumps(reply))
