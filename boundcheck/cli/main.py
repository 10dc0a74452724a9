"""The entry point, which turns every way of ending into an exit code and at most one line."""

from __future__ import annotations

import signal
import sys
from collections.abc import Sequence

from boundcheck.cli.exits import Exit
from boundcheck.cli.streams import guard_streams
from boundcheck.errors import CrashError, InputError, RejectedError


def main() -> None:
    # A batch system's polite request to stop counts as Ctrl-C.
    signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
    signal.signal(signal.SIGINT, signal.default_int_handler)
    guard_streams()
    sys.exit(run(sys.argv[1:]))


def run(arguments: Sequence[str]) -> int:
    try:
        return _dispatch(arguments)
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except InputError as error:
        return _fail(str(error), Exit.BAD_INPUT)
    except RejectedError as error:
        return _fail(str(error), Exit.REFUTED)
    except CrashError as error:
        return _fail(f"undecided: {error}", Exit.UNDECIDED)
    except Exception as error:  # Python's own exit code for this, 1, would read as "refuted"
        return _fail(f"undecided, by a fault in boundcheck: {error!r}", Exit.UNDECIDED)


def _dispatch(arguments: Sequence[str]) -> int:
    import typer  # here, so that a Ctrl-C while it loads is caught too

    from boundcheck.cli.commands import app

    try:
        command = typer.main.get_command(app)
        code = command.main(list(arguments), "boundcheck", standalone_mode=False)
    except typer.TyperException as error:
        return _fail(f"{error.format_message()} See boundcheck --help.", Exit.BAD_INPUT)
    if code == Exit.INTERRUPTED:
        return _fail("interrupted", Exit.INTERRUPTED)
    return int(code or Exit.DONE)


def _fail(message: str, code: Exit) -> int:
    print("boundcheck:", *message.split("\n"), file=sys.stderr)
    return code
