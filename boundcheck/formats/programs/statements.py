"""A program's statements. One ends at a semicolon, or at the end of a line that is complete.

statement = [type] signal ("=" | "^=" | ...) sum [signal]    the last signal names the result
          | ("XOR" | "XNOR" | "EQUAL" | "NOT") signal signal ...
          | ("input" | "output" | type) [range] name, ...
          | ("Inputs" | "Outputs" | "Internal") ":" x1:x8, ...
          | "^" mask                                         an output without a name
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from boundcheck.circuit.interface import MOST_PORT_BITS, Range
from boundcheck.formats.matrices import latex, openings
from boundcheck.formats.names import split_index
from boundcheck.formats.numbers import in_base, is_packed
from boundcheck.formats.programs.expressions import (
    BINARY,
    XNORS,
    XORS,
    Expression,
    ExpressionParser,
    Not,
    Signal,
    Sum,
)
from boundcheck.formats.text import Line, shown
from boundcheck.formats.tokens import END, NEWLINE, Cursor, is_word, tokenize

Timing = Literal["in order", "concurrent", "arrow"]
"""`assign` holds at all times. `<=` does so in VHDL, and waits for a clock in Verilog."""

_ASSIGNMENTS = ("=", ":=", "<=", "\u2190")
_UPDATES = ("^=", "+=", "-=")
_ROLES = ("input", "output", "inputs", "outputs", "internal")
_TYPES = """
assign wire reg logic bit localparam parameter function automatic const static let var auto bool int
unsigned char long uint8_t uint16_t uint32_t uint64_t u8 u16 u32 u64
""".split()  # noqa: SIM905
_FRAMES = ("begin", "end", "endfunction", "always_comb")
_GATES = {"xor": 2, "xnor": 2, "equal": 1, "not": 1}
_DIGITS = str.maketrans(
    "\u2080\u2081\u2082\u2083\u2084\u2085\u2086\u2087\u2088\u2089", "0123456789"
)


@dataclass(frozen=True)
class Assignment:
    """`tag` is a second name for the result, as in `x[1] = x[1] ^ x[0]  y[0]`."""

    line: Line
    targets: tuple[Signal, ...]
    value: Expression
    timing: Timing = "in order"
    tag: Signal | None = None


@dataclass(frozen=True)
class Declaration:
    """`role` is "input", "output" or None. A `signal` with a range is a whole bus."""

    line: Line
    role: str | None
    signal: Signal


@dataclass
class Program:
    assignments: list[Assignment] = field(default_factory=list)
    declarations: list[Declaration] = field(default_factory=list)
    vhdl: bool = False


def is_program(lines: Sequence[Line], bare_hex: bool) -> bool:
    """Whether the file ends in statements, and not in the entries of a matrix."""
    if latex.find_start(lines) is not None:
        return False
    for line in reversed(lines[-200:]):
        tokens = tokenize(line.text[:2000])
        if openings.find_start([line], bare_hex) is not None and not {*XORS, "+"} & {*tokens}:
            return False
        if tokens.count(")") > tokens.count("(") and not {*XORS, "+"} & {*tokens}:
            continue  # the end of a call, perhaps with dtype=int
        split = next((n for n, one in enumerate(tokens) if one in (*_ASSIGNMENTS, *_UPDATES)), -1)
        value = tokens[split + 1 :]
        names = [one for one in value if is_word(one) and not (bare_hex and in_base(one, 16))]
        gate = len(tokens) > 2 and tokens[0].lower() in _GATES and is_word(tokens[-1])
        if (
            (names and split > 0)
            or gate
            or (any(map(is_word, value)) and {*XORS, *XNORS} & {*value})
        ):
            return True
        indices = {
            n + 2 for n, one in enumerate(tokens[:-2]) if is_word(one) and tokens[n + 1] in "[("
        }
        entries = any(
            one[0] in "0123456789.\"'" for n, one in enumerate(tokens) if n not in indices
        )
        if split < 0 and entries and not (names and (tokens[0] in BINARY or tokens[-1] == ";")):
            return False
    return False


def parse(lines: Sequence[Line]) -> Program:
    start = next((n for n, line in enumerate(lines) if not _is_title(line)), len(lines))
    cursor = Cursor(Line(number, text.translate(_DIGITS)) for number, text in lines[start:])
    try:
        return _Parser(cursor).program()
    except RecursionError:
        raise cursor.line.error("the brackets nest too deeply") from None


def _is_title(line: Line) -> bool:
    """Prose, with no operator in it, no row of bits, and not mostly signals."""
    tokens = tokenize(line.text)
    words = [token for token in tokens if is_word(token)]
    signals = sum(split_index(word)[1] is not None for word in words) + tokens.count("[")
    first = tokens[0].lower() if tokens else ""
    if first in _GATES and len(words) > 2:
        return not signals and max(map(len, words[1:])) > 3
    operators = (*_ASSIGNMENTS, *_UPDATES, "^", "~^", "^~", "+", "&", "\u2295", ";")
    return not (
        first in (*_ROLES, *_TYPES, *_FRAMES, "gatesyntax", "always", "for", "if")
        or any(token in operators or (is_packed(token) and len(token) > 3) for token in tokens)
        or 2 * signals > len(words)
        or not words
    )


class _Parser:
    def __init__(self, cursor: Cursor) -> None:
        self._cursor, self._expressions = cursor, ExpressionParser(cursor)
        self._program = Program()

    def program(self) -> Program:
        cursor = self._cursor
        while True:
            cursor.skip(NEWLINE, ";")
            if cursor.peek() == END:
                break
            if not self._frame():
                self._statement()
                if not cursor.accept(NEWLINE, ";", ",") and cursor.peek() != END:
                    raise cursor.unexpected("an operator or the end of the statement")
        self._program.vhdl = any(token.lower() == "xor" for token in cursor.tokens)
        return self._program

    def _frame(self) -> bool:
        """Words that only enclose statements, as NIST's `begin SLP` does."""
        cursor = self._cursor
        if cursor.peek(1) in (*_ASSIGNMENTS, *_UPDATES, "["):
            return False
        if cursor.peek().lower() == "gatesyntax":
            for word in ("gatesyntax", ":", "gatename", "output", "inputs"):
                cursor.expect(word)
        elif not cursor.accept(*_FRAMES):
            return False
        elif cursor.accept(":"):
            cursor.take()
        elif cursor.accept("circuit", "slp"):  # and then the circuit's name
            while cursor.peek() not in (NEWLINE, END):
                cursor.take()
        return True

    def _statement(self) -> None:
        cursor, line = self._cursor, self._cursor.line
        first, second = cursor.peek().lower(), cursor.peek(1)
        if first in ("if", "for", "always", "always_ff", "case", "while", "generate", "def"):
            raise line.error(
                f"{shown(first)} is not an equation; in Verilog, give the whole module"
            )
        if first in ("^", *XNORS[:2], "~"):
            output = Signal("y", len(self._program.assignments))
            self._program.assignments.append(Assignment(line, (output,), self._expressions.sum()))
        elif first in _ROLES and second == ":":
            self._listing()
        elif first in _GATES and is_word(second):
            self._gate()
        elif first in (*_ROLES[:2], *_TYPES) and self._declares():
            self._declaration()
        elif is_word(first) and is_word(second) and second.lower() not in BINARY:
            raise line.error(
                f"{shown(line.text.strip())} is no XOR gate; write `t0 = x1 + x2` or `XOR t0 x1 x2`"
            )
        else:
            self._assignment(line, self._expressions.signal(), "in order")

    def _declares(self) -> bool:
        """`output[3] = ...` assigns to a bus of that name."""
        cursor = self._cursor
        ranged = cursor.peek(1) == "[" and cursor.peek(3) != "]" and cursor.peek(6) != "="
        return is_word(cursor.peek(1)) or ranged

    def _assignment(self, line: Line, target: Signal, timing: Timing) -> None:
        cursor, targets = self._cursor, [target]
        labelled = cursor.peek() == ":" and cursor.peek(1) in ("^", "~^")
        operator = cursor.accept(*_ASSIGNMENTS, *_UPDATES, *[":"] * labelled)
        if operator is None:
            raise cursor.unexpected("'='")
        cursor.skip(NEWLINE)
        value = self._expressions.sum()
        while isinstance(value, Signal) and operator == "=" and cursor.accept("="):
            targets.append(value)
            value = self._expressions.sum()
        if operator in _UPDATES:
            value = Sum((target, value), arithmetic=operator != "^=")
        tag = None
        if is_word(cursor.peek()) and cursor.peek(1) == "[" and isinstance(value, Sum):
            tag = self._expressions.signal()
            if target not in value.terms or tag.name == target.name:
                raise line.error(f"an operator is missing before {shown(tag.name)}")
        timing = "arrow" if operator == "<=" else timing
        self._program.assignments.append(Assignment(line, tuple(targets), value, timing, tag))

    def _gate(self) -> None:
        cursor, line = self._cursor, self._cursor.line
        kind, signals = cursor.take().lower(), []
        while is_word(cursor.peek()):
            signals.append(self._expressions.signal())
        if len(signals) <= _GATES[kind] or (_GATES[kind] == 1 and len(signals) > 2):
            raise line.error(f"{kind.upper()} takes a result and {_GATES[kind]} operands")
        value = Sum(tuple(signals[1:]))
        inverted = kind in ("xnor", "not")
        self._program.assignments.append(
            Assignment(line, (signals[0],), Not(value) if inverted else value)
        )

    def _declaration(self) -> None:
        cursor, words = self._cursor, []
        while cursor.peek().lower() in (*_ROLES[:2], *_TYPES) and self._declares():
            words.append(cursor.take().lower())
        role = next((word for word in words if word in _ROLES), None)
        role = "output" if "function" in words else role
        bounds = self._expressions.bounds() if cursor.peek() == "[" else None
        if isinstance(bounds, int):
            raise cursor.line.error("write a bus's range as [N:0]")
        while True:
            line, signal = cursor.line, self._expressions.signal()
            if words != ["assign"] and signal.index is None:
                self._declare(line, role, signal.name, bounds)
            elif bounds or role:
                raise line.error("arrays are not read here; in Verilog, give the whole module")
            if cursor.peek() in (*_ASSIGNMENTS, *_UPDATES) or words == ["assign"]:
                wired = "assign" in words or "wire" in words
                self._assignment(line, signal, "concurrent" if wired else "in order")
            if cursor.peek() != "," or cursor.peek(1) in (NEWLINE, *_ROLES):
                return
            cursor.take()

    def _declare(self, line: Line, role: str | None, name: str, bounds: Range | None) -> None:
        if bounds and abs(bounds[0] - bounds[1]) >= MOST_PORT_BITS:
            raise line.error(f"{name} is past the limit of {MOST_PORT_BITS:,} bits")
        self._program.declarations.append(Declaration(line, role, Signal(name, bounds)))

    def _listing(self) -> None:
        """NIST's `Inputs: x1:x16`."""
        cursor, line = self._cursor, self._cursor.line
        role = cursor.take().lower().removesuffix("s")
        cursor.take()
        while is_word(cursor.peek()):
            first = last = self._expressions.signal()
            if cursor.accept(":"):
                last = self._expressions.signal()
            (bus, low), (other, high) = (
                (one.name, one.index) if one.index is not None else split_index(one.name)
                for one in (first, last)
            )
            signals = [first]
            if first != last:
                if bus != other or not (isinstance(low, int) and isinstance(high, int)):
                    raise line.error("write a range of signals as x1:x16")
                if not 0 < high - low < MOST_PORT_BITS:
                    raise line.error("a range of signals is empty, or past the limit")
                stem = first.name.rstrip("0123456789")
                signals = [
                    Signal(stem + str(index)) if first.index is None else Signal(bus, index)
                    for index in range(low, high + 1)
                ]
            kept = None if role == "internal" else role
            self._program.declarations += [Declaration(line, kept, one) for one in signals]
            cursor.accept(",")
