"""The directives and macros of C, and Verilog's, which start with a back-tick."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from boundcheck.errors import InputError, require_choice
from boundcheck.formats.programs.expressions import split_code
from boundcheck.formats.text import Line, decode, read_bytes, seconds_left, shown
from boundcheck.formats.tokens import is_word

_MOST_TOKENS, _MOST_INCLUDES = 1_000_000, 200
_CONDITIONS = ("if", "ifdef", "ifndef")
_DIRECTIVES = (*_CONDITIONS, "elif", "elsif", "else", "endif", "define", "undef", "include")
_WITHOUT_EFFECT = ("pragma", "timescale", "default_nettype")
_FROM_HEADERS = [
    "CHAR_BIT 8",
    *(f"UINT{bits}_MAX {(1 << bits) - 1:#x}{'u' * (bits > 16)}" for bits in (8, 16, 32, 64)),
    *(f"UINT{bits}_C(n) n##{suffix}" for bits, suffix in ((32, "u"), (64, "ull"))),
]


class _Macro(NamedTuple):
    parameters: list[str] | None
    body: list[str]


class Preprocessor:
    """`holds` evaluates the condition of an #if, and `lines_of` drops a header's comments."""

    def __init__(
        self,
        mark: str,
        defines: Mapping[str, str],
        folders: Sequence[Path],
        holds: Callable[[Line], bool],
        lines_of: Callable[[str], list[Line]],
    ) -> None:
        self._mark, self._folders, self._holds, self._lines_of = mark, folders, holds, lines_of
        self._prefix = "`" if mark == "`" else ""
        self._macros: dict[str, _Macro] = {}
        self._lines: dict[str, int] = {}
        self._tokens = self._includes = 0
        for text in (*_FROM_HEADERS, *(f"{name} {value}" for name, value in defines.items())):
            self._define(Line(1, text), text)
        self._given = set(self._macros)

    def run(self, lines: Sequence[Line]) -> list[Line]:
        kept: list[Line] = []
        # For each open condition: whether its branch is taken, and whether an earlier one was.
        open_conditions: list[tuple[bool, bool]] = []
        waiting = iter(lines)
        for line in waiting:
            while line.text.endswith("\\"):
                line = Line(line.number, line.text[:-1] + next(waiting, Line(0, "")).text)
            text, active = line.text.strip(), all(taken for taken, _ in open_conditions)
            word = "".join(split_code(text[1:])[:1]) if text[:1] == self._mark else ""
            rest = text.partition(word)[2].strip() if word else ""
            if word in _CONDITIONS:
                taken = active and self._test(line, word, rest, lines)
                open_conditions.append((taken, taken or not active))
            elif word in ("elif", "elsif", "else", "endif"):
                if not open_conditions:
                    raise line.error(f"{self._mark}{word} has no {self._mark}if")
                _, done = open_conditions.pop()
                if word != "endif":
                    taken = not done and (word == "else" or self._test(line, word, rest, lines))
                    open_conditions.append((taken, done or taken))
                if word in ("else", "endif") and rest:
                    raise line.error(f"give {self._mark}{word} a line of its own")
            elif active and word == "define":
                self._define(line, rest)
            elif active and word == "undef":
                self._macros.pop(self._prefix + rest, None)
            elif active and word == "include":
                kept += self._include(line, rest)
            elif active and word not in _WITHOUT_EFFECT:
                if word and self._mark == "#":
                    raise line.error(f"{shown(text)} stops the compiler")
                kept.append(self._expanded_line(line, waiting))
        if open_conditions:
            raise lines[-1].error(f"the file ends before its {self._mark}endif")
        return kept

    def call_of_outermost(self, top: str | None) -> list[Line]:
        """For a file of macros alone: an equation that applies the one which no other uses."""
        own = {n: m for n, m in self._macros.items() if m.parameters and n not in self._given}
        names = [name for name in own if not any(name in other.body for other in own.values())]
        if top is not None:
            require_choice("macro", top, own)
        elif len(names) > 1:
            raise InputError(
                f"it has several macros ({', '.join(names[:8])}); choose one with --top"
            )
        name = top or next(iter(names), None)
        call = name and f"y = {name}({', '.join(own[name].parameters or ())});"
        return self.run([Line(self._lines[name], call)]) if name and call else []

    def _test(self, line: Line, word: str, rest: str, lines: Sequence[Line]) -> bool:
        tokens = split_code(rest)
        if word != "if" and word != "elif":
            if len(tokens) != 1:
                raise line.error(f"{self._mark}{word} takes one name, on a line of its own")
            guard = word == "ifndef" and any(f"define {rest}" in one.text for one in lines)
            return self._is_defined(line, rest, guard) != (word == "ifndef")
        while "defined" in tokens[:-1]:
            at = tokens.index("defined")
            end = at + (4 if tokens[at + 1] == "(" else 2)
            name = next(filter(is_word, tokens[at + 1 : end]), "")
            tokens[at:end] = [str(int(self._is_defined(line, name)))]
        values = [
            str(int(self._is_defined(line, token) and 0)) if is_word(token) else token
            for token in self._expand(line, tokens, frozenset())
        ]
        return self._holds(Line(line.number, " ".join(values)))

    def _is_defined(self, line: Line, name: str, guard: bool = False) -> bool:
        known = self._prefix + name in self._macros
        if not known and name[:1] == "_" and name != "__cplusplus" and not guard:
            raise line.error(f"{name} depends on the compiler; set it with -D, or remove the test")
        return known

    def _define(self, line: Line, text: str) -> None:
        name, *body = split_code(text) or [""]
        if not is_word(name):
            raise line.error(f"{self._mark}define needs a name")
        parameters = None
        if text[len(name) :].startswith("(") and ")" in body:
            parameters = [token for token in body[1 : body.index(")")] if token != ","]
            body = body[body.index(")") + 1 :]
        self._macros[self._prefix + name] = _Macro(parameters, body)
        self._lines[self._prefix + name] = line.number

    def _include(self, line: Line, name: str) -> list[Line]:
        paths = (folder / name.strip('"<>') for folder in self._folders)
        path = next((path for path in paths if path.is_file()), None)
        self._includes += 1
        if self._includes > _MOST_INCLUDES:
            raise line.error(f"it is past the limit of {_MOST_INCLUDES} includes")
        if path is None and not name.startswith("<"):
            raise line.error(f"{name[:60]} is not found; name its folder with -I")
        inner = self.run(self._lines_of(decode(read_bytes(path)))) if path else []
        return [Line(line.number, text) for _, text in inner]

    def _expanded_line(self, line: Line, waiting: Iterator[Line]) -> Line:
        tokens = split_code(line.text)
        if self._macros.keys().isdisjoint(tokens):
            return line
        while tokens.count("(") > tokens.count(")") or tokens[-1] in self._macros:
            if tokens.count("(") == tokens.count(")") and not self._macros[tokens[-1]].parameters:
                break
            if (more := next(waiting, None)) is None or more.text.lstrip()[:1] == "#":
                raise line.error("a macro's arguments do not end")
            tokens += split_code(more.text)
        return Line(line.number, " ".join(self._expand(line, tokens, frozenset())))

    def _expand(self, line: Line, tokens: list[str], inside: frozenset[str]) -> list[str]:
        expanded, place = list[str](), 0
        seconds_left()
        while place < len(tokens):
            token, place = tokens[place], place + 1
            macro = None if token in inside else self._macros.get(token)
            if macro is None or (macro.parameters is not None and tokens[place:][:1] != ["("]):
                expanded.append(token)
                continue
            arguments: dict[str, list[str]] = {}
            if macro.parameters is not None:
                given, place = _arguments(line, tokens, place)
                if len(given) != max(len(macro.parameters), 1):
                    raise line.error(f"{token} takes {len(macro.parameters)} arguments")
                arguments = dict(zip(macro.parameters, given))
            body = self._substituted(line, macro.body, arguments, inside)
            self._tokens += len(body) + 10
            if self._tokens > _MOST_TOKENS:
                raise line.error(f"its macros are past the limit of {_MOST_TOKENS:,} tokens")
            result = self._expand(line, body, inside | {token})
            if result and result[-1] in self._macros.keys() - inside - {token}:
                tokens, place = [result.pop(), *tokens[place:]], 0  # its arguments may follow
            expanded += result
        return expanded

    def _substituted(
        self, line: Line, body: list[str], arguments: dict[str, list[str]], inside: frozenset[str]
    ) -> list[str]:
        tokens: list[str] = []
        for place, token in enumerate(body):
            pasted = "##" in body[max(place - 1, 0) : place + 2]
            part = arguments.get(token, [token])
            if token in arguments and not pasted:
                part = self._expand(line, part, inside)
            if place and body[place - 1] == "##" and tokens and part:
                part = [tokens.pop() + part[0], *part[1:]]
            tokens += part if token != "##" else []
        return tokens


def _arguments(line: Line, tokens: list[str], start: int) -> tuple[list[list[str]], int]:
    found, depth = [list[str]()], 0
    for place in range(start + 1, len(tokens)):
        token = tokens[place]
        depth += (token in ("(", "{")) - (token in (")", "}"))
        if depth < 0:
            return found, place + 1
        if token == "," and not depth:
            found.append([])
        else:
            found[-1].append(token)
    raise line.error("a macro's arguments do not end")
