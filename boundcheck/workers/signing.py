"""The user's secret, with which a run signs its journals. It is never in an output folder."""

from __future__ import annotations

import os
import secrets
from contextlib import suppress
from functools import cache
from pathlib import Path

_KEY_BYTES = 32


@cache
def signing_key() -> bytes:
    """If none can be kept, this process has one of its own, and its work is not resumed."""
    fresh = secrets.token_bytes(_KEY_BYTES)
    with suppress(OSError, RuntimeError):  # RuntimeError: there is no home folder
        state = os.environ.get("XDG_STATE_HOME") or os.environ.get("LOCALAPPDATA")
        path = Path(state or Path.home() / ".local" / "state") / "boundcheck" / "journal.key"
        if not path.exists() or path.stat().st_size != _KEY_BYTES:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            scratch = path.with_name(f"key-{secrets.token_hex(8)}")
            scratch.touch(mode=0o600, exist_ok=False)
            scratch.write_bytes(fresh)
            scratch.replace(path)
        with path.open("rb") as file:
            status, key = os.fstat(file.fileno()), file.read()
        private = not hasattr(os, "getuid") or (
            status.st_uid == os.getuid() and not status.st_mode & 0o077
        )
        if private and len(key) == _KEY_BYTES:
            return key
    return fresh
