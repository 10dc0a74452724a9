"""The process that runs Yosys. It works in a scratch folder, and leaves its reply there."""

from __future__ import annotations

import gc
import math
import pickle
import signal
import sys
from contextlib import suppress
from pathlib import Path

from boundcheck.errors import InputError
from boundcheck.formats.rtl.request import REPLY, REQUEST

MOST_BYTES = 4 << 30


def main() -> None:
    task, request = pickle.loads(Path(REQUEST).read_bytes())
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # a lower limit may be in force, or none be allowed
            resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
        if 0 < request.timeout < 1e6:  # ends this process even if its parent was killed
            signal.alarm(math.ceil(request.timeout) + 5)
    gc.disable()  # a netlist is millions of small objects, and this process is short-lived
    try:
        reply = task(request)
    except InputError as error:
        reply = error
    Path(REPLY).write_bytes(pickle.dumps(reply))
