"""Statements. One ends at a semicolon, or at the end of a line that is complete.

statement = target ("=" | "^=" | ...) expression [signal]    the last signal names the result
          | ("XOR" | "XNOR" | "EQUAL" | "NOT") signal signal ...
          | ("Inputs" | "Outputs" | "Internal") ":" x1:x8, ...
          | "^" mask                                         an output without a name
          | declaration | function | call | block | if | for | while | return
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from boundcheck.formats.arrays import MOST_SIDE
from boundcheck.formats.names import split_index
from boundcheck.formats.programs.declarations import DeclarationParser, Head
from boundcheck.formats.programs.expressions import BINARY, XNORS, split_code
from boundcheck.formats.programs.languages import Language
from boundcheck.formats.programs.tree import (
    Assignment,
    Block,
    Branch,
    Call,
    Declaration,
    Expression,
    Function,
    Index,
    Loop,
    Name,
    Number,
    Operation,
    Program,
    Return,
    Statement,
    Timing,
    Type,
)
from boundcheck.formats.text import Line, shown
from boundcheck.formats.tokens import END, NEWLINE, Cursor, is_word

ASSIGNMENTS = ("=", ":=", "<=", "\u2190")
UPDATES = ("^=", "+=", "-=", "|=", "&=", "<<=", ">>=", "*=", "/=", "%=")
LISTINGS = ("input", "output", "inputs", "outputs", "internal")
FRAMES = ("begin", "end", "always_comb")
GATES = {"xor": 2, "xnor": 2, "equal": 1, "not": 1}
_UNREAD = {"always", "always_ff", "case", "generate", "process", "def"}
_UNREAD |= {"switch", "do", "goto", "break", "continue"}
_Signature = tuple[Sequence[Declaration], Sequence[Statement]]


def parse(lines: Sequence[Line], language: Language) -> Program:
    return _Parser(Cursor(lines, split_code), language).program()


class _Parser:
    def __init__(self, cursor: Cursor, language: Language) -> None:
        self._cursor, self._language = cursor, language
        self._declarations = DeclarationParser(cursor, language)
        self._expressions = self._declarations.expressions
        self._program, self._unnamed = Program(), 0

    def program(self) -> Program:
        self._program.statements = self._until(END)
        return self._program

    def _until(self, closer: str) -> list[Statement]:
        cursor, statements = self._cursor, list[Statement]()
        while cursor.skip(NEWLINE, ";").lower() != closer:
            if cursor.peek() == END:
                if closer == "endfunction":
                    break
                raise cursor.unexpected(shown(closer))
            if closer == "end" or not self._frame():
                statements += self._statement()
        cursor.take()
        return statements

    def _frame(self) -> bool:
        """Words that only enclose statements, as NIST's `begin SLP` does."""
        cursor = self._cursor
        if cursor.peek(1) in (*ASSIGNMENTS, *UPDATES, "["):
            return False
        if cursor.peek().lower() == "gatesyntax":
            for word in ("gatesyntax", ":", "gatename", "output", "inputs"):
                cursor.expect(word)
        elif not cursor.accept(*FRAMES, "endfunction"):
            return False
        elif cursor.accept(":"):
            cursor.take()
        elif cursor.accept("circuit", "slp"):  # and then the circuit's name
            while cursor.peek() not in (NEWLINE, END):
                cursor.take()
        return True

    def _statement(self) -> list[Statement]:
        cursor, line = self._cursor, self._cursor.line
        first, second = cursor.peek().lower(), cursor.peek(1)
        if second not in (*ASSIGNMENTS, *UPDATES):
            if first == "begin" or (first == "{" and not self._assigns_to_braces()):
                cursor.take()
                if first == "begin" and cursor.accept(":"):
                    cursor.take()
                return [Block(line, self._until("}" if first == "{" else "end"))]
            if first in ("if", "for", "while") and second == "(":
                return self._control(line)
            if first in (*_UNREAD, "if", "for", "while", "#"):
                raise line.error(
                    f"{shown(first)} is not read among equations"
                    + "; give the whole module" * (self._language.widths != "promoted")
                )
            if first == "function":
                return self._verilog_function(line)
        statements = self._simple(line)
        if statements is not None and cursor.accept(NEWLINE, ";", ",", END) is None:
            raise cursor.unexpected("an operator or the end of the statement")
        return statements or []

    def _assigns_to_braces(self) -> bool:
        cursor, ahead = self._cursor, 1
        while cursor.peek(ahead) not in ("}", ";", NEWLINE, END):
            ahead += 1
        return cursor.peek(ahead) == "}" and cursor.peek(ahead + 1) in ASSIGNMENTS

    def _body(self) -> list[Statement]:
        self._cursor.skip(NEWLINE)
        return [] if self._cursor.accept(";") else self._statement()

    def _control(self, line: Line) -> list[Statement]:
        cursor, word = self._cursor, self._cursor.take().lower()
        if word == "for":
            cursor.expect("(")
            start = self._clause(";")
            condition = self._expressions.expression()
            cursor.expect(";")
            step = self._clause(")")
            return [Block(line, [*start, Loop(line, condition, [*self._body(), *step])])]
        condition, body = self._expressions.listed()[-1], self._body()
        if word == "while":
            return [Loop(line, condition, body)]
        cursor.skip(NEWLINE)
        return [Branch(line, condition, body, self._body() if cursor.accept("else") else ())]

    def _clause(self, closer: str) -> list[Statement]:
        cursor, statements = self._cursor, list[Statement]()
        while cursor.skip(NEWLINE, ",") != closer:
            statements += self._simple(cursor.line) or []
        cursor.take()
        return statements

    def _simple(self, line: Line) -> list[Statement] | None:
        """None after a function, which needs no semicolon."""
        cursor, expressions = self._cursor, self._expressions
        first, second = cursor.peek().lower(), cursor.peek(1)
        expressions.listing_masks = first in ("^", *XNORS[:2], "~")
        if expressions.listing_masks:
            self._unnamed += 1
            output = Index(Name("y"), Number(self._unnamed - 1))
            return [Assignment(line, (output,), expressions.expression())]
        if first == "return":
            cursor.take()
            return [Return(line, None if second == ";" else expressions.expression())]
        if first in LISTINGS and second == ":" and not cursor.peek(3).lower().startswith("std_"):
            return self._listing(line)
        if first in GATES and is_word(second):
            return [self._gate(line)]
        if first == "typedef":
            cursor.take()
            if not (head := self._declarations.head()):
                raise cursor.unexpected("a type")
            self._declarations.typedefs.update([self._declarations.declarator(head)])
            return []
        named = second in (":", ",") or first in ("signal", "variable", "constant")
        if named and (found := self._declarations.vhdl()):
            return [*found]
        if head := self._declarations.head():
            return self._declaration(head)
        if is_word(first) and is_word(second) and second.lower() not in BINARY:
            if self._language.widths == "promoted":
                raise line.error(f"the type {shown(cursor.peek())} is not defined")
            raise line.error(
                f"{shown(line.text.strip())} is no XOR gate; write `t0 = x1 + x2` or `XOR t0 x1 x2`"
            )
        if step := cursor.accept("++", "--"):
            return [_update(line, expressions.reference(), step[0], Number(1, None, 32, True))]
        return [self._assignment(line, self._target(), "in order")]

    def _target(self) -> Expression:
        cursor = self._cursor
        if cursor.peek() == "{":
            return Operation("join", self._expressions.listed())
        if cursor.accept("*"):
            return Index(self._expressions.reference(), Number(0))
        return self._expressions.reference()

    def _assignment(self, line: Line, target: Expression, timing: Timing) -> Assignment:
        cursor, expressions, targets = self._cursor, self._expressions, [target]
        if step := cursor.accept("++", "--"):
            return _update(line, target, step[0], Number(1, None, 32, True))
        labelled = self._language.modulo_two or cursor.peek(1) in ("^", "~^")
        operator = cursor.accept(*ASSIGNMENTS, *UPDATES, *[":"] * labelled)
        if operator is None:
            if isinstance(target, Call) and cursor.peek() == ";":
                return Assignment(line, (), target)
            raise cursor.unexpected("'='")
        self._delay(blocks=operator == "=" and timing == "in order")
        value = expressions.expression()
        while isinstance(value, Name | Index | Call) and operator == "=" and cursor.accept("="):
            targets.append(value)
            value = expressions.expression()
        if operator in UPDATES:
            value = Operation(operator[:-1], (target, value))
        tag = None
        if is_word(cursor.peek()) and cursor.peek(1) == "[" and isinstance(value, Operation):
            tag = expressions.reference()
            same = isinstance(target, Index) and tag[0] == target.base
            if target not in value.operands or same or not isinstance(tag, Index):
                raise line.error("an operator is missing before the last signal")
        return Assignment(line, tuple(targets), value, "arrow" if operator == "<=" else timing, tag)

    def _delay(self, blocks: bool) -> None:
        """A delay changes when a value arrives and not what it is, unless a clock is waiting."""
        cursor = self._cursor
        if cursor.accept("#"):
            if blocks and "<=" in cursor.tokens:
                raise cursor.line.error("a delay among = and <= needs the whole module")
            self._expressions.listed() if cursor.peek() == "(" else cursor.take()

    def _declaration(self, head: Head) -> list[Statement] | None:
        cursor, statements = self._cursor, list[Statement]()
        self._delay(blocks=False)
        while cursor.peek() != ";" or statements:
            line, wired = cursor.line, "assign" in head.words or "wire" in head.words
            if head.type == Type() and not head.role and not self._starts_function():
                target = self._target() if wired or self._updates() else None
            else:
                target = self._target() if self._updates() and not head.role else None
            if target:
                statements.append(
                    self._assignment(line, target, "concurrent" if wired else "in order")
                )
            else:
                name, kind = self._declarations.declarator(head)
                if cursor.peek() == "(":
                    self._c_function(line, name, kind)
                    return None
                declaration = Declaration(line, Name(name), kind, head.role)
                if wired and cursor.peek() == "=":
                    statements += [declaration, self._assignment(line, Name(name), "concurrent")]
                elif cursor.accept("=", ":="):
                    statements.append(declaration._replace(value=self._expressions.initialiser()))
                else:
                    statements.append(declaration)
            if cursor.peek() != "," or cursor.peek(1) in LISTINGS:
                break
            if cursor.peek(1) == NEWLINE and cursor.peek(3) not in (",", ";", "[", "="):
                break
            cursor.take()
        return statements

    def _starts_function(self) -> bool:
        return self._cursor.peek(1) == "(" and not self._cursor.peek(2).isdigit()

    def _updates(self) -> bool:
        """Pseudo-code may put a type before an element, as in `int y[0] = a ^ b`."""
        cursor = self._cursor
        element = cursor.peek(1) + cursor.peek(3) + cursor.peek(4) in ("[]=", "()=")
        listed = cursor.peek(5 + (cursor.peek(5) == NEWLINE)) == "{"
        return cursor.peek(1) in UPDATES or (element and not listed)

    def _later(
        self, line: Line, name: str, result: Type, start: int, parse: Callable[[], _Signature]
    ) -> Function:
        """The function that runs from `start` to here."""
        cursor = self._cursor

        @cache
        def parsed() -> _Signature:
            cursor.position = start
            return parse()

        return Function(line, name, result, {*cursor.tokens[start : cursor.position]}, parsed)

    def _pass_over(self, opener: str, closer: str) -> None:
        cursor, depth = self._cursor, 0
        while depth := depth + (cursor.peek() == opener) - (cursor.peek() == closer):
            if cursor.take() == END:
                raise cursor.unexpected(shown(closer))
        cursor.take()

    def _c_function(self, line: Line, name: str, result: Type) -> None:
        cursor, start = self._cursor, self._cursor.position
        self._pass_over("(", ")")
        cursor.skip(NEWLINE)
        if cursor.accept(";"):  # only a prototype
            return
        if cursor.peek() != "{":
            raise cursor.unexpected("a function's body")
        self._pass_over("{", "}")

        def parse() -> _Signature:
            parameters = self._declarations.parameters()
            cursor.skip(NEWLINE)
            cursor.take()
            return parameters, self._until("}")

        self._program.define(self._later(line, name, result, start, parse))

    def _verilog_function(self, line: Line) -> list[Statement]:
        cursor = self._cursor
        cursor.tokens[cursor.position] = "automatic"
        head = self._declarations.head() or Head([], Type())
        name, start = self._expressions.name(), cursor.position
        while cursor.take() not in ("endfunction", END):
            pass
        if cursor.accept(":"):
            cursor.take()

        def parse() -> _Signature:
            parameters = self._declarations.parameters() if cursor.peek() == "(" else []
            body = self._until("endfunction")
            parameters += [
                one for one in body if isinstance(one, Declaration) and one.role == "input"
            ]
            return parameters, [one for one in body if one not in parameters]

        result = head.type if head.type.kind else Type("vector")
        function = self._later(line, name, result, start, parse)
        function.named_result = True
        self._program.define(function)
        return []

    def _gate(self, line: Line) -> Assignment:
        cursor = self._cursor
        kind, signals = cursor.take().lower(), []
        while is_word(cursor.peek()):
            signals.append(self._expressions.reference())
        if len(signals) <= GATES[kind] or (GATES[kind] == 1 and len(signals) > 2):
            raise line.error(f"{kind.upper()} takes a result and {GATES[kind]} operands")
        value = Operation("^", tuple(signals[1:]))
        inverted = kind in ("xnor", "not")
        return Assignment(line, (signals[0],), Operation("~", (value,)) if inverted else value)

    def _listing(self, line: Line) -> list[Statement]:
        """NIST's `Inputs: x1:x16`."""
        cursor, signals = self._cursor, list[Expression]()
        role = cursor.take().lower().removesuffix("s")
        cursor.take()
        while is_word(cursor.peek()):
            first = last = self._expressions.reference()
            if cursor.accept(":"):
                last = self._expressions.reference()
            signals += [first] if first == last else _signals_between(line, first, last)
            cursor.accept(",")
        return [
            Declaration(line, one, Type(), None if role == "internal" else role) for one in signals
        ]


def _update(line: Line, target: Expression, operator: str, operand: Expression) -> Assignment:
    return Assignment(line, (target,), Operation(operator, (target, operand)))


def _signals_between(line: Line, first: Expression, last: Expression) -> list[Expression]:
    def span(low: int | None, high: int | None) -> range:
        if low is None or high is None or not 0 < high - low < MOST_SIDE:
            raise line.error("a range of signals is empty, or past the limit")
        return range(low, high + 1)

    match first, last:
        case Index(bus, Number(low)), Index(other, Number(high)) if bus == other:
            return [Index(bus, Number(index)) for index in span(low, high)]
        case Name(one), Name(two) if split_index(one)[0] == split_index(two)[0]:
            numbers = span(split_index(one)[1], split_index(two)[1])
            stem, digits = one.rstrip("0123456789"), len(one) - len(one.rstrip("0123456789"))
            return [Name(f"{stem}{index:0{digits}}") for index in numbers]
    raise line.error("write a range of signals as x1:x16")
