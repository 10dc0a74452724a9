"""Reading a module in a process of its own: Yosys exits on an error, and cannot be interrupted."""

from __future__ import annotations

import os
import pickle
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import TypeVar

from boundcheck.disk import writing
from boundcheck.errors import InputError
from boundcheck.formats.options import Options
from boundcheck.formats.rtl.request import LOG, REPLY, REQUEST, Request
from boundcheck.formats.rtl.staging import code_of, read_sources, stage_blif, stage_verilog
from boundcheck.formats.rtl.vhdl import UNIT, stage_vhdl
from boundcheck.formats.text import ReadingTimeError, subprocess_timeout
from boundcheck.subject import Subject

_T = TypeVar("_T")
_BOOT = (
    "import sys; sys.path[:] = sys.argv[1:]; from boundcheck.formats.rtl.child import main; main()"
)
_MODULE = re.compile(
    r"(?:^|;|\*\))\s*(?:macro)?module\s+[^\s(#;]+\s*(?:[(#;]|import\b)", re.MULTILINE
)
_BLIF = re.compile(r"^\s*\.(?:model|inputs|names)\b", re.MULTILINE)
_ERROR = re.compile(
    r"^(?:(?P<file>.*?):(?P<line>\d+)[\d:.-]*: )?ERROR: (?P<cause>.*)", re.MULTILINE
)
_UNKNOWN_MACRO = re.compile(r"unknown macro or compiler directive '`(\w+)'")


_ADVICE = {
    "top-level module": "choose a module with --top",
    "unknown module": "name its file with --source",
    "unknown package": "name its file with --source",
    "unknown class or package": "name its file with --source",
    "unknown macro": "define it with -D, or name its file with --source",
    "No such file": "name its folder with -I",
    "unsupported system task": "if that is a test bench, choose the design with --top",
}


class _Log(str):
    """What a child left in place of a reply."""


def find_language(text: str) -> str | None:
    """The language, if the text is a module."""
    if "module" in text:
        code = code_of(text)
        if _MODULE.search(code) or re.search(r"^\s*endmodule\b", code, re.MULTILINE):
            return "verilog"
    if (".names" in text or ".model" in text) and _BLIF.search(text):
        return "blif"
    return "vhdl" if re.search("(?i)entity|package", text) and UNIT.search(text) else None


def read_rtl(text: str, language: str, path: Path | None, options: Options) -> Subject:
    fields = "top", "parameters", "outputs", "sources", "includes", "defines", "ties"
    options.allow("a module", *fields, *["form"] * (options.form == language))
    with staged(text, language, path, options) as (folder, request):
        return answer(folder, request, _subject_of, text)


def _subject_of(request: Request) -> Subject:
    from boundcheck.formats.rtl.extraction import extract
    from boundcheck.formats.rtl.yosys import elaborate

    return extract(elaborate(request), request.options)


@contextmanager
def staged(
    text: str, language: str, path: Path | None, options: Options
) -> Iterator[tuple[Path, Request]]:
    """A scratch folder with the design's files."""
    if find_spec("pyosys") is None:
        raise InputError(
            'reading a module needs the rtl extra: run pip install ".[rtl]" in the checkout'
        )
    sources = read_sources(options)
    if mixed := next(
        (one for one, more in sources.items() if find_language(more) not in (None, language)), None
    ):
        raise InputError(f"--source {mixed} is in another language; convert one with ghdl --synth")
    with writing(Path(tempfile.gettempdir())), tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if language == "blif":
            yield folder, stage_blif(folder, text, options)
        else:
            stage = stage_vhdl if language == "vhdl" else stage_verilog
            yield folder, stage(folder, text, path, sources, options)


def answer(folder: Path, request: Request, task: Callable[[Request], _T], text: str = "") -> _T:
    """Run the task in that folder. If Verilog `text` fails to parse, other ways are tried."""
    reply = _ask(folder, request, task)
    if isinstance(reply, _Log) and text and find_language(text) == "verilog":
        retries = (_ask(folder, other, task) for other in _other_ways(request, text, reply))
        reply = next((one for one in retries if not isinstance(one, _Log)), reply)
    if isinstance(reply, _Log):
        raise InputError(_first_error(reply, request))
    if isinstance(reply, InputError):
        raise reply
    return reply


def _other_ways(request: Request, text: str, log: str) -> Iterator[Request]:
    # A library of modules may use a project's macro far from the module that is wanted. A
    # stand-in that names nothing lets the rest be parsed, and fails wherever it would matter.
    macros = sorted(set(_UNKNOWN_MACRO.findall(log)))
    tested = any(re.search(rf"`(?:ifn?def|elsif)\s+{name}\b", text) for name in macros)
    if macros and not tested and "`include" not in text:
        yield replace(request, macros=tuple(macros))
    elif not macros and "unknown module" not in log and ".v:" in log:
        yield replace(request, old_keywords=not request.old_keywords)


def _ask(folder: Path, request: Request, task: Callable[[Request], _T]) -> _T | InputError | _Log:
    timeout = subprocess_timeout()
    (folder / REQUEST).write_bytes(pickle.dumps((task, replace(request, timeout=timeout or 0))))
    (folder / REPLY).unlink(missing_ok=True)
    try:
        with (folder / LOG).open("wb") as log:
            subprocess.run(
                [sys.executable, "-c", _BOOT, *map(os.path.abspath, sys.path)],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                timeout=timeout,
                check=False,
            )
    except subprocess.TimeoutExpired:
        raise ReadingTimeError from None
    if not (folder / REPLY).exists():
        return _Log((folder / LOG).read_text(errors="replace"))
    reply: _T | InputError = pickle.loads((folder / REPLY).read_bytes())
    return reply


def _first_error(log: str, request: Request) -> str:
    if "bad_alloc" in log or "MemoryError" in log:
        return "it is past the limit on memory for reading a module"
    errors = list(_ERROR.finditer(log))
    placed = [error for error in errors if error["line"]]
    error = min(placed, key=lambda one: int(one["line"]), default=errors[0] if errors else None)
    if error is None or error["cause"].startswith(("Assert", "Feature unimplemented")):
        return (
            "it uses something that Yosys cannot synthesise, and Yosys does not say what; "
            "give the linear part as a module of its own, or as equations"
        )
    name = re.sub(r"(?<=\.\w\w)\.sv$", "", Path(error["file"] or request.file).name)
    place = f"{name}, " * (name != request.file) + f"line {error['line']}: " * bool(placed)
    cause = error["cause"][:250]
    advice = next((f"; {way}" for sign, way in _ADVICE.items() if sign in cause), "")
    if request.ranges is not None:
        return f"Yosys cannot read what GHDL made of it ({cause}); a newer GHDL may help"
    return place + cause + advice
