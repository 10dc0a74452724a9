"""Tokens. Nothing but white space is dropped, so a grammar has to use all the rest."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

from boundcheck.errors import InputError
from boundcheck.formats.text import Line, seconds_left, shown

NEWLINE, END = "\n", ""
CLOSERS = {"(": ")", "[": "]", "{": "}"}

_TOKEN = re.compile(
    r"""
      [01](?![\w.'])                         # the commonest case, first for speed
    | [xXbB]?"[^"]*" | '[\w.<>|]*'(?!\w)     # strings, and VHDL's literals
    | \d{0,9}'[sS]?[hHbBdDoO]\w+             # Verilog's literals
    | \.\.\.
    | \d\.?\d{0,40}[eE][+-]\d+ | \.?\d[\w.]* # other numbers, however mistyped
    | [^\W\d][\w$]*(?:\.[^\W\d]\w*)*         # names
    | \\[A-Za-z]+ | \\\S                     # LaTeX's commands
    | [:<>=!^+*&|-]= | ~\^ | \^~ | >> | << | :: | && | \*\*
    | \S
    """,
    re.VERBOSE,
)


def tokenize(text: str) -> list[str]:
    return _TOKEN.findall(text)


def is_word(token: str) -> bool:
    """Whether it is a name or a keyword."""
    return (token[:1].isalpha() or token[:1] == "_") and token[-1] != '"'


def unquoted(token: str) -> str:
    return token[1:-1] if len(token) > 1 and token[0] == token[-1] and token[0] in "\"'" else token


class Cursor:
    """A position in the tokens of some lines. Each line ends in NEWLINE, and the last in END."""

    def __init__(self, lines: Iterable[Line], split: Callable[[str], list[str]] = tokenize) -> None:
        self.tokens: list[str] = []
        self._lines: list[Line] = []
        self.position = 0
        for line in lines:
            seconds_left()
            self.tokens += split(line.text)
            self.tokens.append(NEWLINE)
            self._lines += [line] * (len(self.tokens) - len(self._lines))

    @property
    def line(self) -> Line:
        return self._lines[min(self.position, len(self._lines) - 1)]

    def peek(self, ahead: int = 0) -> str:
        place = self.position + ahead
        return self.tokens[place] if 0 <= place < len(self.tokens) else END

    def take(self) -> str:
        token = self.peek()
        self.position += 1
        return token

    def accept(self, *choices: str) -> str | None:
        """Take the next token if it is one of these, in any case."""
        return self.take().lower() if self.peek().lower() in choices else None

    def skip(self, *choices: str) -> str:
        """Return the next other token."""
        while self.accept(*choices):
            pass
        return self.peek()

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.unexpected(shown(token))

    def unexpected(self, wanted: str) -> InputError:
        found = {NEWLINE: "the line ends", END: "the file ends"}.get(self.peek())
        return self.line.error(f"expected {wanted}, but {found or 'found ' + shown(self.peek())}")
