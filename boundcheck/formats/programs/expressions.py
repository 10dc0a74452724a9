"""The right-hand side of an equation, with C's precedence.

sum     = masked ("^" | "xor" | "xnor" | ...) masked ...
masked  = shifted "&" shifted ...
shifted = added (">>" | "<<") number ...
added   = term ("+" | "-") term ...
term    = unary ("*" unary | "% 2") ...
unary   = ("~" | "^" | "-" | ...) unary | constant | signal | call | "(" sum ")" | "{" sum, ... "}"
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from boundcheck.circuit.interface import Range
from boundcheck.formats.numbers import is_marked, literal
from boundcheck.formats.text import shown, whole_number
from boundcheck.formats.tokens import CLOSERS, NEWLINE, Cursor, is_word

XORS = ("^", "xor", "\u2295", "\u22bb", "\\oplus")
XNORS = ("~^", "^~", "xnor")
BINARY = (*XORS, *XNORS, "&", "and", "+", "-")
_PARITIES = ("parity", "__builtin_parity", "__builtin_parityl", "__builtin_parityll", "xor_reduce")
_MOST_NAME_LENGTH = 100
_NOT_LINEAR = ("|", "or", "nand", "nor", "?", "==", "!=", "&&", "/", "<", ">")


@dataclass(frozen=True)
class Constant:
    value: int
    width: int | None = None


@dataclass(frozen=True)
class Signal:
    """A name, one bit of it, or a slice."""

    name: str
    index: int | Range | None = None


@dataclass(frozen=True)
class Sum:
    """With `arithmetic` it was written with +, which is XOR on single bits only."""

    terms: tuple[Expression, ...]
    arithmetic: bool = False


@dataclass(frozen=True)
class Not:
    operand: Expression


@dataclass(frozen=True)
class And:
    left: Expression
    right: Expression


@dataclass(frozen=True)
class Parity:
    operand: Expression


@dataclass(frozen=True)
class Shift:
    """To the right; a negative amount is to the left."""

    operand: Expression
    amount: int


@dataclass(frozen=True)
class Cast:
    operand: Expression
    width: int


@dataclass(frozen=True)
class Concatenation:
    parts: tuple[Expression, ...]


Expression = Constant | Signal | Sum | Not | And | Parity | Shift | Cast | Concatenation


def operands(expression: Expression) -> tuple[Expression, ...]:
    match expression:
        case Sum(terms) | Concatenation(terms):
            return terms
        case And(left, right):
            return left, right
        case Not(operand) | Parity(operand) | Shift(operand) | Cast(operand):
            return (operand,)
    return ()


def walk(expression: Expression) -> Iterator[Expression]:
    yield expression
    for operand in operands(expression):
        yield from walk(operand)


class ExpressionParser:
    def __init__(self, cursor: Cursor) -> None:
        self._cursor = cursor
        self._depth = 0

    def _operator(self, *choices: str) -> str | None:
        """A line may break after an operator, and before one unless a statement could start so."""
        cursor = self._cursor
        if cursor.peek() == NEWLINE and (self._depth or self._continues()):
            cursor.take()
        elif cursor.peek() == "\\" and cursor.peek(1) == NEWLINE:
            cursor.position += 2
        if operator := cursor.accept(*choices):
            if cursor.peek() == "\\" and cursor.peek(1) == NEWLINE:
                cursor.take()
            cursor.skip(NEWLINE)
        return operator

    def _continues(self) -> bool:
        """`XOR t a b` is a statement, and `^(d & mask)` may be one."""
        cursor = self._cursor
        first, second, third, fourth = (cursor.peek(ahead).lower() for ahead in range(1, 5))
        if is_word(first):
            return first in BINARY and not (
                is_word(second) and is_word(third) and third not in BINARY
            )
        return first in BINARY and not (second == "(" and fourth == "&")

    def sum(self) -> Expression:
        terms, inverted = [self._masked()], False
        while operator := self._operator(*XORS, *XNORS):
            terms.append(self._masked())
            inverted ^= operator in XNORS
        if self._cursor.peek().lower() in _NOT_LINEAR:
            raise self._cursor.line.error(
                f"{shown(self._cursor.peek())} is not linear; only XOR, NOT and masks can be read"
            )
        total = Sum(tuple(terms)) if len(terms) > 1 else terms[0]
        return Not(total) if inverted else total

    def _masked(self) -> Expression:
        expression = self._shifted()
        while self._operator("&", "and"):
            expression = And(expression, self._shifted())
        return expression

    def _shifted(self) -> Expression:
        expression = self._added()
        while operator := self._operator(">>", "<<"):
            expression = Shift(expression, self.number() * (1 if operator == ">>" else -1))
        return expression

    def _added(self) -> Expression:
        terms = [self._term()]
        while self._operator("+", "-"):
            terms.append(self._term())
        return Sum(tuple(terms), arithmetic=True) if len(terms) > 1 else terms[0]

    def _term(self) -> Expression:
        cursor, expression = self._cursor, self._unary()
        while True:
            bracketed = cursor.peek() == "(" and cursor.peek(1) == "mod" and cursor.accept("(")
            if cursor.accept("%", "mod"):
                cursor.expect("2")
                expression = Sum((expression,), arithmetic=True)
                if bracketed:
                    cursor.expect(")")
            elif self._operator("*"):
                expression = Sum((And(expression, self._unary()),), arithmetic=True)
            else:
                return expression

    def _unary(self) -> Expression:
        cursor = self._cursor
        if operator := cursor.accept("~", "!", "not", "\u00ac"):
            operand = self._unary()
            return Not(Sum((operand,), arithmetic=True) if operator == "!" else operand)
        if cursor.accept("-", "+"):
            return Sum((self._unary(),), arithmetic=True)
        if operator := cursor.accept("^", "~^", "^~"):
            parity = Parity(self._unary())
            return parity if operator == "^" else Not(parity)
        return self._primary()

    def _primary(self) -> Expression:
        cursor, token = self._cursor, self._cursor.peek()
        if token == "(":
            return self._only(self._list())
        if token == "{":
            return Concatenation(self._list())
        if token.lower() in ("xor", "xnor", *_PARITIES) and cursor.peek(1) == "(":
            name, terms = cursor.take().lower(), self._list()
            if name in _PARITIES or len(terms) == 1:
                terms = (Parity(self._only(terms)),)
            return Not(Sum(terms)) if name == "xnor" else Sum(terms)
        if is_word(token) and token.lower() not in (*BINARY, "true", "false"):
            return self.signal()
        if (cursor.peek(1), cursor.peek(2)) == ("'", "("):
            width = self.number()
            cursor.take()
            return Cast(self._only(self._list()), width)
        return self._constant()

    def _constant(self) -> Constant:
        cursor, token = self._cursor, self._cursor.peek()
        if found := literal(token):
            if found.width is not None and (found.value >> found.width or not found.width):
                raise cursor.line.error(f"the mask {shown(token)} does not fit its stated width")
            cursor.take()
            return Constant(*found)
        if word := cursor.accept("true", "false", "'1'", "'0'"):
            return Constant(word in ("true", "'1'"), 1)
        if token == "'" and cursor.peek(1) == "0":
            cursor.take()
        if is_marked(token) or whole_number(cursor.peek().rstrip("uU")) is None:
            raise cursor.unexpected("a signal or a constant")
        return Constant(int(cursor.take().rstrip("uU")))

    def _list(self) -> tuple[Expression, ...]:
        cursor = self._cursor
        closer = CLOSERS[cursor.take()]
        self._depth += 1
        cursor.skip(NEWLINE)
        parts = [self.sum()]
        while self._operator(","):
            parts.append(self.sum())
        self._depth -= 1
        cursor.expect(closer)
        return tuple(parts)

    def _only(self, parts: tuple[Expression, ...]) -> Expression:
        if len(parts) > 1:
            raise self._cursor.line.error("a comma stands where an operator should")
        return parts[0]

    def signal(self) -> Signal:
        """x7, x[7], x(7), x_{7}, x[7:4], or s[1][7], whose bus is s[1]."""
        cursor = self._cursor
        if not is_word(cursor.peek()) or len(cursor.peek()) > _MOST_NAME_LENGTH:
            raise cursor.unexpected("a signal")
        name, index = cursor.take(), None
        if name.endswith("_") and cursor.peek() == "{" and cursor.peek(2) == "}":
            cursor.take()
            name += str(self.number())
            cursor.take()
        while cursor.peek() == "[" or (cursor.peek() == "(" and cursor.peek(1).isdigit()):
            if isinstance(index, tuple):
                raise cursor.unexpected("an operator")
            name += "" if index is None else f"[{index}]"
            index = self.bounds()
        if cursor.peek() == "(" and cursor.peek(1) != "mod":
            raise cursor.line.error(f"{shown(name + '(...)')} is no XOR gate, and no bit of a bus")
        return Signal(name, index)

    def bounds(self) -> int | Range:
        cursor = self._cursor
        closer, left = CLOSERS[cursor.take()], self.number()
        bounds = (left, self.number()) if cursor.accept(":", "downto", "to") else left
        cursor.expect(closer)
        return bounds

    def number(self) -> int:
        number = whole_number(self._cursor.peek())
        if number is None or number > 10**9:
            raise self._cursor.unexpected("a whole number")
        self._cursor.take()
        return number
