"""Expressions, by precedence climbing. Python's own parser reads what is Python alone."""

from __future__ import annotations

import re
from collections.abc import Callable

from boundcheck.formats.numbers import in_base, literal
from boundcheck.formats.programs.languages import ForeignError, Language
from boundcheck.formats.programs.tree import (
    Call,
    Cast,
    Expression,
    Index,
    Name,
    Number,
    Operation,
    Slice,
    Type,
    vector,
)
from boundcheck.formats.text import seconds_left, shown
from boundcheck.formats.tokens import CLOSERS, NEWLINE, Cursor, is_word

_TOKEN = re.compile(
    r"""
      [xXbBoO]?"[^"]*" | '[01]'(?!\w) | (?:\d{1,9}[ ]?)?'[sS]?[hHbBdDoO][ ]?\w+
    | \d[\w.]* | [`$]?[^\W\d][\w$]* | \\[A-Za-z]+
    | <<< | >>> | <<= | >>= | \+\+ | -- | -> | => | [+-]:(?!=) | \|\| | && | \*\* | //
    | [:<>=!^+*&|%/-]= | ~\^ | \^~ | << | >> | \#\# | \S
    """,
    re.VERBOSE,
)
_SUBSCRIPTS = {0x2080 + digit: str(digit) for digit in range(10)}
XORS = ("^", "xor", "\u2295", "\u22bb", "\\oplus")
XNORS = ("~^", "^~", "xnor")
_LEVELS = (
    {"||": "||"},
    {"&&": "&&"},
    {"|": "|", "or": "|"},
    dict.fromkeys((*XORS, *XNORS), "^"),
    {"&": "&", "and": "&"},
    {"==": "==", "!=": "!="},
    {"<": "<", ">": ">", "<=": "<=", ">=": ">="},
    dict.fromkeys(("<<", "sll", "\u226a", "\\ll"), "<<")
    | dict.fromkeys((">>", "srl", "\u226b", "\\gg"), ">>")
    | dict.fromkeys(("<<<", "rol", "\u22d8", "\\lll"), "rotl")
    | dict.fromkeys((">>>", "ror", "\u22d9", "\\ggg"), "rotr"),
    {"+": "+", "-": "-", "--": "+", "++": "+"},
    {"*": "*", "/": "/", "//": "/", "%": "%", "mod": "%"},
)
_SHIFTING, _ADDING, _UNARY = 7, 8, len(_LEVELS)
BINARY = {text: (level, name) for level, row in enumerate(_LEVELS) for text, name in row.items()}
_PREFIXES = {"~": "~", "not": "~", "\u00ac": "~", "!": "!", "-": "neg", "^": "parity"}
_PREFIXES |= {"xor": "parity", "|": "any", "&": "all"}
_MOST_NAME_LENGTH = 100
_C_NUMBER = re.compile(r"(0[xX][0-9a-fA-F]+|0[bB][01]+|\d+)([uUlL]*)")


def split_code(text: str) -> list[str]:
    return _TOKEN.findall(text if text.isascii() else text.translate(_SUBSCRIPTS))


class ExpressionParser:
    """`cast` reads a type's name, if one comes next."""

    def __init__(self, cursor: Cursor, language: Language, cast: Callable[[], Type | None]) -> None:
        self._cursor, self._language, self._cast = cursor, language, cast
        self._binary = dict(BINARY)
        if language.joins:
            self._binary["&"] = _ADDING, "join"
        if not language.rotates:
            self._binary |= {"<<<": (_SHIFTING, "<<"), ">>>": (_SHIFTING, "sra")}
        if language.widths == "promoted":  # there they would change a variable
            del self._binary["--"], self._binary["++"]
        self._spellings: dict[str, str] = {}
        self._shared: dict[Expression, Expression] = {}
        self._depth = self._subscripts = 0
        self.listing_masks = False

    def expression(self) -> Expression:
        cursor, value = self._cursor, self._climb(0)
        self._continue_line(value, "?")
        if not cursor.accept("?"):
            return value
        self._depth += 1
        chosen = self.expression()
        self._depth -= 1
        cursor.expect(":")
        return Operation("?", (value, chosen, self.expression()))

    def _continue_line(self, left: Expression, also: str = "") -> None:
        """A line may break before an operator, unless a statement could start so."""
        cursor = self._cursor
        if cursor.peek() == "\\" and cursor.peek(1) == NEWLINE:
            cursor.position += 2
        elif cursor.peek() == NEWLINE:
            first, second, third, fourth = (cursor.peek(ahead).lower() for ahead in range(1, 5))
            if is_word(first):  # as `XOR t a b` does
                starts = second == "=" or (
                    is_word(second) and is_word(third) and third not in BINARY
                )
            else:  # and `^(d & mask)`
                listed = self.listing_masks or isinstance(left, Number)
                starts = listed and second == "(" and fourth == "&"
            if self._depth or first == also or (first in self._binary and not starts):
                cursor.take()

    def _climb(self, least: int) -> Expression:
        cursor = self._cursor
        operands, joined, inverted = [self._unary()], "", False
        while True:
            self._continue_line(operands[-1])
            if (cursor.peek(), cursor.peek(1), least) == ("(", "mod", 0):
                cursor.position += 2
                whole = _gathered(joined, operands, inverted)
                operands, joined, inverted = [Operation("%", (whole, self._unary()))], "", False
                cursor.expect(")")
                continue
            token = cursor.peek().lower()
            level, operator = self._binary.get(token, (-1, ""))
            if level < least:
                return _gathered(joined, operands, inverted)
            if token == "^~" and self._language.widths in ("promoted", "unbounded"):
                cursor.tokens[cursor.position], token = "~", "^"  # two operators there
            else:
                cursor.take()
            if operator != joined or operator not in ("^", "+", "join"):
                operands, inverted = [_gathered(joined, operands, inverted)], False
            operands.append(self._climb(level + 1))
            joined, inverted = operator, inverted ^ (token in XNORS)

    def _unary(self) -> Expression:
        cursor, in_c = self._cursor, self._language.widths == "promoted"
        while cursor.peek() == NEWLINE or (cursor.peek(), cursor.peek(1)) == ("\\", NEWLINE):
            cursor.take()
        token = cursor.peek().lower()
        if token in ("xor", "xnor") and cursor.peek(1) == "(":
            cursor.take()
            terms = self.listed()
            total = Operation("^" if len(terms) > 1 else "parity", terms)
            return total if token == "xor" else Operation("~", (total,))
        if token == "+":
            cursor.take()
            return self._unary()
        if token in ("*", "&") and in_c:
            cursor.take()
            operand = self._unary()
            return Index(operand, Number(0)) if token == "*" else Operation("address", (operand,))
        if token in _PREFIXES:
            cursor.take()
            if token == "~" and not in_c and (both := cursor.accept("&", "|")):
                return Operation("!", (Operation(_PREFIXES[both], (self._unary(),)),))
            return Operation(_PREFIXES[token], (self._unary(),))
        if token in XNORS:
            cursor.take()
            return Operation("!", (Operation("parity", (self._unary(),)),))
        return self._primary()

    def _primary(self) -> Expression:
        cursor, token = self._cursor, self._cursor.peek()
        if token == "(":
            return self._bracketed()
        if token == "{" or (token, cursor.peek(1)) == ("'", "{"):
            return self._braced()
        if is_word(token.lstrip("$")) and token.lower() not in ("true", "false"):
            return self.reference()
        number = self._number()
        if (cursor.peek(), cursor.peek(1)) != ("'", "("):
            return number
        cursor.take()
        return Cast(vector(number), self._bracketed())

    def _bracketed(self) -> Expression:
        cursor, start = self._cursor, self._cursor.position
        cursor.take()
        if cursor.peek().lower() == "others" and cursor.peek(1) == "=>":
            cursor.position += 2
            fill = self._number()
            cursor.expect(")")
            return Number(-fill.value)
        if self._language.widths == "promoted" and (kind := self._cast()) and cursor.accept(")"):
            return Cast(kind, self._unary())
        cursor.position = start
        first, *rest = self.listed()
        if rest:
            raise cursor.line.error("a comma stands where an operator should")
        return first

    def _braced(self) -> Expression:
        cursor = self._cursor
        if cursor.accept("'"):
            return Operation("list", self.listed())
        if cursor.peek(2) == "{" and cursor.peek(1) not in ("{", "~", "^", NEWLINE):
            cursor.take()
            count = Name(self.name()) if is_word(cursor.peek()) else self._number()
            repeated = Operation("repeat", (count, Operation("join", self.listed())))
            cursor.expect("}")
            return repeated
        return Operation("join", self.listed())

    def initialiser(self) -> Expression:
        """In C a list in braces fills an array, and joins nothing."""
        self._cursor.skip(NEWLINE)
        if self._cursor.peek() == "{" and self._language.widths == "promoted":
            return Operation("list", self.listed(self.initialiser))
        return self.expression()

    def listed(self, item: Callable[[], Expression] | None = None) -> tuple[Expression, ...]:
        cursor = self._cursor
        closer, parts = CLOSERS[cursor.take()], list[Expression]()
        self._depth += 1
        while not parts or cursor.accept(","):
            cursor.skip(NEWLINE)
            if cursor.peek() == closer and (item or not parts):
                break
            parts.append((item or self.expression)())
            cursor.skip(NEWLINE)
        self._depth -= 1
        if not parts and not item:
            raise cursor.unexpected("a signal or a constant")
        cursor.expect(closer)
        return tuple(parts)

    def name(self) -> str:
        cursor = self._cursor
        token = cursor.peek()
        if not is_word(token.lstrip("$")) or len(token) > _MOST_NAME_LENGTH:
            raise cursor.unexpected("a signal")
        if token.lower() in ("xor", "xnor", "and", "or"):
            raise cursor.unexpected("a signal or a constant")
        cursor.take()
        if token.endswith("_") and cursor.peek() == "{" and cursor.peek(2) == "}":
            cursor.take()
            token += cursor.take()
            cursor.take()
        if self._language.folds_case:
            return self._spellings.setdefault(token.lower(), token)
        return token

    def reference(self) -> Expression:
        """x7, x[7], x(7), x_{7}, x[7:4], s[1][7], s->x, or a call."""
        cursor = self._cursor
        seconds_left()
        found: Expression = Name(name := self.name())
        if cursor.peek() == "^" and name.lower() in ("rotr", "rotl", "shr", "shl"):  # ROTR^2(x)
            cursor.take()
            amount = self.listed()[0] if cursor.peek() == "{" else self._number()
            return Call(name, (self._bracketed(), amount))
        while True:
            token = cursor.peek()
            if token in (".", "->"):
                cursor.take()
                found = Index(Index(found, Number(0)) if token == "->" else found, self.name())
            elif token == "[" or (token == "(" and self._is_subscript(found)):
                found = self._subscript(found)
            elif token == "(" and cursor.peek(1) != "mod" and isinstance(found, Name):
                found = Call(name, self.listed(self.expression))
            else:
                return self._shared.setdefault(found, found)  # a flat file repeats its signals

    def _is_subscript(self, base: Expression) -> bool:
        """`x(3)` stays a call until the evaluation finds no such function."""
        cursor, ahead = self._cursor, 1
        while cursor.peek(ahead) not in (")", "(", NEWLINE, ""):
            if cursor.peek(ahead).lower() in ("downto", "to", ":"):
                return True
            ahead += 1
        return not isinstance(base, Name) and cursor.peek(1) != "mod"

    def _subscript(self, base: Expression) -> Expression:
        left, form, right = self.bounds()
        return Index(base, left) if right is None else Slice(base, left, right, form)

    def bounds(self) -> tuple[Expression, str, Expression | None]:
        cursor = self._cursor
        closer = CLOSERS[cursor.take()]
        self._subscripts += 1
        plain = cursor.peek(1) == closer and cursor.peek().isdigit()
        left = self._number() if plain else self.expression()
        form = cursor.accept(":", "downto", "to", "+:", "-:") or ""
        right = self.expression() if form else None
        self._subscripts -= 1
        cursor.expect(closer)
        return left, form, right

    def _number(self) -> Number:
        cursor, widths = self._cursor, self._language.widths
        token = cursor.peek().replace(" ", "")
        if token.lower() in ("true", "false", "'1'", "'0'"):
            number = Number(int(token.lower() in ("true", "'1'")), 1, 1)
        elif token == "'" and cursor.peek(1) in ("0", "1"):
            cursor.take()
            number = Number(-int(cursor.peek()))
        elif plain := _C_NUMBER.fullmatch(token.replace("_", "")) if token[:1].isdigit() else None:
            number = _sized(self._value(plain[1]), plain[2].lower(), plain[1], widths)
        elif found := literal("b" * (token[:1] == '"') + token):
            if found.width is not None and (found.value >> found.width or not found.width):
                raise cursor.line.error(f"the mask {shown(token)} does not fit its stated width")
            size = found.width or max(32, found.value.bit_length()) * (widths == "context")
            signed = "'s" in token.lower()
            value = found.value - (signed and found.value >> size - 1 << size)
            number = Number(value, found.width, size, signed)
        else:
            raise cursor.unexpected("a signal or a constant")
        cursor.take()
        return number

    def _value(self, digits: str) -> int:
        line, base = self._cursor.line, self._language.leading_zero
        if marked := literal(digits):
            return marked.value
        if len(digits) > 4000:
            raise line.error(f"{shown(digits)} is too long a number")
        if digits[0] != "0" or int(digits) < 8 or (base is None and self._subscripts):
            return int(digits)
        if base is None:
            raise line.error(f"{digits} is octal in C and decimal in Verilog; pass --format")
        if (value := in_base(digits, base)) is None:
            raise ForeignError(f"line {line.number}: {digits} is no octal number")
        return value


def _gathered(operator: str, operands: list[Expression], inverted: bool) -> Expression:
    whole = Operation(operator, tuple(operands)) if len(operands) > 1 else operands[0]
    return Operation("~", (whole,)) if inverted else whole


def _sized(value: int, suffix: str, digits: str, widths: str) -> Number:
    """A plain number has the first of the language's integer types that holds it."""
    length = value.bit_length()
    if widths == "context":
        return Number(value, None, max(32, length + digits.isdigit()), digits.isdigit())
    if widths != "promoted":
        return Number(value)
    decimal = digits[0] != "0"
    size = 32 if length + (decimal and "u" not in suffix) <= 32 and "l" not in suffix else 64
    return Number(value, None, max(size, length), "u" not in suffix and length < size)
