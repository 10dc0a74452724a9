"""From a file or standard input to numbered lines, whatever the encoding and the line ends."""

from __future__ import annotations

import codecs
import os
import re
import sys
from pathlib import Path
from typing import NamedTuple

from boundcheck.errors import InputError

MOST_FILE_BYTES = 64 << 20
MOST_LINES = 2_200_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A spreadsheet's #N/A or #REF! is a faulty entry, and must not hide its row as a comment would.
_COMMENT = r"""(?P<kept>"(?!#|//|%)[^"\n]*"{kept})|(?P<block>/\*(?s:.*?)(?:\*/|\Z))"""
_COMMENT += r"|(?:#(?!N/A|[A-Z][A-Z/0]+[!?])|//|%|^[ \t]*--(?=\s)|(?<=;)[ \t]*--(?![-+]*\])).*"
_COMMENTS = re.compile(_COMMENT.format(kept=""), re.MULTILINE)
_COMMENTS_OUTSIDE_SUMS = re.compile(_COMMENT.format(kept=r"|(?<=[\w)\]]) *% *\d"), re.MULTILINE)
_FENCE = re.compile(r"^```.*", re.MULTILINE)


class Line(NamedTuple):
    number: int
    text: str

    def error(self, cause: str) -> InputError:
        return InputError(f"line {self.number}: {cause}")


def shown(text: str) -> str:
    """Quote a piece of a file so that it fits in a one-line message."""
    return repr(text if len(text) <= 30 else text[:27] + "...")


def source_name(source: str | os.PathLike[str]) -> str:
    return "standard input" if source == "-" else os.fspath(source)


def read_bytes(source: str | os.PathLike[str]) -> bytes:
    try:
        if source == "-":
            if sys.stdin is None:
                raise InputError("cannot be read: it is closed")
            content = sys.stdin.buffer.read(MOST_FILE_BYTES + 1)
        else:
            with Path(source).open("rb") as file:
                content = file.read(MOST_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(content) > MOST_FILE_BYTES:
        raise InputError(f"it is larger than the limit of {MOST_FILE_BYTES >> 20} MiB")
    return content


def decode(content: bytes) -> str:
    """Only comments and names can be other than ASCII, so any code page gives the same matrix."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and content.count(0) > len(content) // 4:
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(
                f"it starts as {encoding.upper()} but is cut short or damaged"
            ) from None
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    if "\0" in text:
        raise InputError("it is not a text file; save a spreadsheet as CSV, and unpack an archive")
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if text.count("\n") > MOST_LINES:
        raise InputError(f"it has more than the limit of {MOST_LINES:,} lines")
    if "```" in text:
        text = _FENCE.sub("", text)
    return text.replace("\ufeff", "").replace("\u200b", "").replace("\xa0", " ")


def content_lines(text: str, modulo: bool = False) -> list[Line]:
    """The lines that hold more than comments and separators. With `modulo`, `a % 2` is kept."""

    def without(comment: re.Match[str]) -> str:
        block = comment["block"]
        if block and not (block.endswith("*/") and len(block) > 3):
            number = text.count("\n", 0, comment.start()) + 1
            raise InputError(f"line {number}: this /* comment is never closed")
        return comment["kept"] or (" " + "\n" * block.count("\n") if block else "")

    if any(mark in text for mark in ("#", "/", "%", "--")):  # far quicker to ask
        text = (_COMMENTS_OUTSIDE_SUMS if modulo else _COMMENTS).sub(without, text)
    return [
        Line(number, line.rstrip(" \f"))
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip(' \t\f,;"')
    ]


def whole_number(word: str) -> int | None:
    return int(word) if word.isascii() and word.isdigit() and len(word) < 19 else None
