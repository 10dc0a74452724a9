"""Writing files so that a crash or a full disk never leaves half of one."""

from __future__ import annotations

import os
import re
import secrets
import signal
import stat
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from boundcheck.errors import InputError

_STREAMS = {"/dev/stdout": 1, "/dev/stderr": 2}


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Report any failure to write at or below `path` as one clear line."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write to {path}: {error.strerror or error}") from None


def require_writable(folder: Path) -> None:
    """Create the folder and try it, before any work that would be lost."""
    with writing(folder):
        if folder.exists() and not folder.is_dir():
            raise InputError(f"cannot write to {folder}: it is not a folder")
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
            probe.write(b"0")


def write_synced(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def scratch_path(folder: Path) -> Path:
    return folder / f".tmp-{secrets.token_hex(8)}"


def write_atomically(path: Path, content: bytes, like: os.stat_result | None = None) -> None:
    with writing(path):
        real = Path(os.path.realpath(path))
        scratch = scratch_path(real.parent)
        try:
            if like:
                scratch.touch(mode=0o600)
                scratch.chmod(stat.S_IMODE(like.st_mode))
            write_synced(scratch, content)
            scratch.replace(real)
        finally:
            scratch.unlink(missing_ok=True)


def write_output(path: Path, content: bytes) -> None:
    """Write as a shell's `>` would. Where nobody could tell, the file is swapped in whole."""
    with writing(path):
        named = re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]+)", str(path))
        descriptor = int(named[1]) if named else _STREAMS.get(str(path))
        if descriptor is not None:  # opening it anew would empty a log that is appended to
            with os.fdopen(os.dup(descriptor), "wb") as stream:
                stream.write(content)
            return
        if not path.exists():
            write_atomically(path, content)
            return
        status, folder = path.stat(), Path(os.path.realpath(path)).parent
        ours = sys.platform == "win32" or (status.st_uid, status.st_gid) == (
            os.getuid(),
            os.getgid(),
        )
        plain = stat.S_ISREG(status.st_mode) and status.st_nlink == 1 and ours
        if plain and os.access(path, os.W_OK) and os.access(folder, os.W_OK):
            write_atomically(path, content, like=status)
        else:
            path.write_bytes(content)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other runs out of the folder. The lock dies with its process."""
    with _file_lock(folder) if sys.platform == "win32" else _flocked(folder):
        yield


def _file_lock(folder: Path) -> AbstractContextManager[object]:
    from filelock import FileLock

    return FileLock(folder / ".lock")


@contextmanager
def _flocked(folder: Path) -> Iterator[None]:
    """Locking the folder itself leaves no file. Network file systems lock only files."""
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX)
        except OSError:
            with _file_lock(folder):
                yield
        else:
            yield
    finally:
        os.close(handle)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C back until the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    previous = signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
    if held:
        signal.raise_signal(signal.SIGINT)
