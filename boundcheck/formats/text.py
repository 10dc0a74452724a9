"""From a file or standard input to numbered lines, whatever the encoding and the line ends."""

from __future__ import annotations

import codecs
import math
import os
import re
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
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
QUOTED = r'"(?!#|//|%)[^"\n]*"'
# A spreadsheet's #N/A or #REF! is a faulty entry, and must not hide its row as a comment would.
HASH_COMMENT = r"#(?!N/A|[A-Z][A-Z/0]+[!?])"
DELAY = r"(?:=|\bassign)[ \t]*#(?=\d|[ (`]*\w+\)? +\S.*;)"
_FENCE = re.compile(r"^```.*", re.MULTILINE)
# A limit that is meant to skip the search still lets a small file be read.
_LEAST_SECONDS, _FOR_EVER = 1.5, 1e6
_deadline = ContextVar("deadline", default=math.inf)


class ReadingTimeError(InputError):
    def __init__(self) -> None:
        super().__init__("it was not read within the time limit; raise --timeout")


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Every loop of a reader that grows with the file calls `seconds_left`."""
    end = time.monotonic() + max(seconds, _LEAST_SECONDS) if 0 < seconds < _FOR_EVER else math.inf
    token = _deadline.set(end)
    try:
        yield
    finally:
        _deadline.reset(token)


def seconds_left() -> float:
    if (left := _deadline.get() - time.monotonic()) <= 0:
        raise ReadingTimeError
    return left


def subprocess_timeout() -> float | None:
    return left if (left := seconds_left()) < math.inf else None


def comment_pattern(kept: Iterable[str], openers: Iterable[str]) -> re.Pattern[str]:
    """/* */, and from an opener to the end of its line. What is `kept` opens no comment."""
    block = r"(?P<block>/\*(?s:.*?)(?:\*/|\Z))"
    return re.compile(f"(?P<kept>{'|'.join(kept)})|{block}|(?:{'|'.join(openers)}).*", re.MULTILINE)


_COMMENTS = comment_pattern(
    [QUOTED, DELAY], [HASH_COMMENT, "//", "%", r"^[ \t]*--(?=\s)", r"(?<=;)[ \t]*--(?![-+]*\])"]
)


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


def without_comments(text: str, comments: re.Pattern[str] = _COMMENTS) -> str:
    """Lines keep their numbers."""

    def without(comment: re.Match[str]) -> str:
        block = comment["block"]
        if block and not (block.endswith("*/") and len(block) > 3):
            number = text.count("\n", 0, comment.start()) + 1
            raise InputError(f"line {number}: this /* comment is never closed")
        return comment["kept"] or " " * bool(block) + "\n" * comment[0].count("\n")

    marked = any(mark in text for mark in ("#", "/", "%", "--"))  # far quicker to ask
    return comments.sub(without, text) if marked else text


def content_lines(text: str, comments: re.Pattern[str] = _COMMENTS) -> list[Line]:
    """The lines that hold more than comments and separators."""
    return [
        Line(number, line.rstrip(" \f"))
        for number, line in enumerate(without_comments(text, comments).split("\n"), 1)
        if line.strip(' \t\f,;"')
    ]


def whole_number(word: str) -> int | None:
    return int(word) if word.isascii() and word.isdigit() and len(word) < 19 else None
