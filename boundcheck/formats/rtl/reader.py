"""Reading a module in a process of its own: Yosys exits on an error, and cannot be interrupted."""

from __future__ import annotations

import os
import pickle
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path

from boundcheck.disk import writing
from boundcheck.errors import InputError
from boundcheck.formats.options import Options
from boundcheck.subject import Subject

REQUEST, REPLY, LOG = "request.pickle", "reply.pickle", "yosys.log"
# A limit that is meant to skip the search still lets a small module be read.
_LEAST_SECONDS = 1.5
_FOR_EVER = 1e6
_BOOT = (
    "import sys; sys.path[:] = sys.argv[1:]; from boundcheck.formats.rtl.child import main; main()"
)
_COMMENT = re.compile(r"//.*|/\*(?s:.*?)\*/")
_MODULE = re.compile(
    r"(?:^|;|\*\))\s*(?:macro)?module\s+[^\s(#;]+\s*(?:[(#;]|import\b)", re.MULTILINE
)
_BLIF = re.compile(r"^\s*\.(?:model|inputs|names)\b", re.MULTILINE)
_ENTITY = re.compile(r"^\s*entity\s+\w+\s+is\b", re.MULTILINE | re.IGNORECASE)
_ERROR = re.compile(
    r"^(?:(?P<file>.*?):(?P<line>\d+)[\d:.-]*: )?ERROR: (?P<cause>.*)", re.MULTILINE
)
_UNKNOWN_MACRO = re.compile(r"unknown macro or compiler directive '`(\w+)'")


@dataclass(frozen=True)
class Request:
    """`file` is a copy in the working folder. `library` is where its packages and includes are."""

    file: str
    library: str | None
    options: Options
    timeout: float
    macros: tuple[str, ...] = ()


def find_language(text: str) -> str | None:
    """The suffix of the language, if the text is a module."""
    if "module" in text:
        code = _COMMENT.sub(" ", text)
        if _MODULE.search(code) or re.search(r"^\s*endmodule\b", code, re.MULTILINE):
            return ".sv"
    if (".names" in text or ".model" in text) and _BLIF.search(text):
        return ".blif"
    if "entity" in text.lower() and _ENTITY.search(text):
        raise InputError(
            "VHDL entities are not read; give its equations alone, or convert it to Verilog"
        )
    return None


def read_rtl(
    text: str, suffix: str, path: Path | None, options: Options, timeout: float
) -> Subject:
    if find_spec("pyosys") is None:
        raise InputError(
            'reading a module needs the rtl extra: run pip install ".[rtl]" in the checkout'
        )
    # A .v file may use SystemVerilog's keywords as names, so it keeps its suffix.
    suffix = ".v" if suffix == ".sv" and path and path.suffix == ".v" else suffix
    library = str(path.resolve().parent) if path else None
    request = Request(f"design{suffix}", library, options, timeout)
    deadline = time.monotonic() + max(timeout, _LEAST_SECONDS) if 0 < timeout < _FOR_EVER else None
    with writing(Path(tempfile.gettempdir())), tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / request.file).write_text(text, encoding="utf-8")
        reply = _ask(folder, request, deadline)
        # A library of modules may use a project's macro far from the module that is wanted. A
        # stand-in that names nothing lets the rest be parsed, and fails wherever it would matter.
        macros = sorted(set(_UNKNOWN_MACRO.findall(reply))) if isinstance(reply, str) else []
        tested = any(re.search(rf"`(?:ifn?def|elsif)\s+{name}\b", text) for name in macros)
        if macros and not tested and "`include" not in text:
            second = _ask(folder, replace(request, macros=tuple(macros)), deadline)
            reply = reply if isinstance(second, str) else second
    if isinstance(reply, str):
        raise InputError(_first_error(reply, request.file))
    if isinstance(reply, InputError):
        raise reply
    return reply


def _ask(folder: Path, request: Request, deadline: float | None) -> Subject | InputError | str:
    """The child's reply, or its log if it left none."""
    (folder / REQUEST).write_bytes(pickle.dumps(request))
    try:
        with (folder / LOG).open("wb") as log:
            subprocess.run(
                [sys.executable, "-c", _BOOT, *map(os.path.abspath, sys.path)],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                timeout=deadline and deadline - time.monotonic(),
                check=False,
            )
    except subprocess.TimeoutExpired:
        return InputError("it was not read within the time limit; raise --timeout")
    if not (folder / REPLY).exists():
        return (folder / LOG).read_text(errors="replace")
    reply: Subject | InputError = pickle.loads((folder / REPLY).read_bytes())
    return reply


def _first_error(log: str, own_file: str) -> str:
    if "bad_alloc" in log or "MemoryError" in log:
        return "it is past the limit on memory for reading a module"
    errors = list(_ERROR.finditer(log))
    if not errors:
        last = log.strip().rpartition("\n")[2][:200]
        return f"Yosys stopped without naming a cause; its last words were: {last}"
    placed = [error for error in errors if error["line"]]
    error = min(placed, key=lambda one: int(one["line"]), default=errors[0])
    name = Path(error["file"] or own_file).name
    place = f"{name}, " * (name != own_file) + f"line {error['line']}: " * bool(placed)
    cause = error["cause"][:250]
    return place + cause + "; choose a module with --top" * ("top-level module" in cause)
