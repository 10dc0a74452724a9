"""The spellings of bits, of masks and of polynomials."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from boundcheck.errors import InputError, require_integer
from boundcheck.formats.text import shown

NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
ELISION = re.compile(r"\.\.\.|[\u2026\u22ee\u22ef\u22f1]|\\[cdlv]?dots")
_ZERO = re.compile(r"[+-]?(?:0(?:[.,]0*)?|\.0+)(?:e[+-]?[0-9]+)?|false|1'b0|\.", re.IGNORECASE)
_ONE = re.compile(r"\+?1(?:[.,]0*)?(?:e[+-]?0+)?|true|1'b1", re.IGNORECASE)
_LITERAL = re.compile(
    r"(?P<size>[0-9]{0,6})'s?(?P<verilog>[hbdo])(\w+)"
    r"|0(?P<c>[xb])(\w+?)(?:u?l{0,2}|_?u(?:8|16|32|64|128))"
    r'|(?P<vhdl>[xb])"(\w+)"',
    re.IGNORECASE | re.ASCII,
)
_BASES = {"h": 16, "x": 16, "d": 10, "o": 8, "b": 2}
_MOST_DEGREE = 1 << 12


class Literal(NamedTuple):
    value: int
    width: int | None


@lru_cache(maxsize=64)
def bit(word: str) -> str | None:
    """The digit that any usual spelling of 0 or 1 stands for, else None. GAP writes 0 as a dot."""
    return "1" if _ONE.fullmatch(word) else "0" if _ZERO.fullmatch(word) else None


def is_packed(word: str) -> bool:
    return bool(word) and not word.strip("01")


def in_base(digits: str, base: int) -> int | None:
    plain = digits.replace("_", "")
    if not (plain.isascii() and plain.isalnum()) or digits[0] == "_":
        return None
    try:  # the leading zeros keep Python from reading 0x or 0b as a prefix
        return int("00" + plain, base)
    except ValueError:
        return None


def is_marked(word: str) -> bool:
    """Whether it is meant as a literal that names its base, even if it is mistyped."""
    return bool(_LITERAL.fullmatch(word))


def literal(word: str) -> Literal | None:
    """The value of 0x2B, 0b101, 8'h2B, x"2B" and the like, and the width if it states one."""
    match = _LITERAL.fullmatch(word)
    if match is None:
        return None
    base = _BASES[(match["verilog"] or match["c"] or match["vhdl"]).lower()]
    digits = match[match.lastindex or 0]
    value, width = in_base(digits, base), int(match["size"]) if match["size"] else None
    if match["vhdl"]:
        width = len(digits.replace("_", "")) * (base.bit_length() - 1)
    return None if value is None else Literal(value, width)


def polynomial(given: object, option: str) -> int:
    """A polynomial over GF(2) with its top bit: 0x11b, 283 or x^8 + x^4 + x^3 + x + 1."""
    if not isinstance(given, str):
        value = require_integer(option, given, 2)
    elif marked := literal(given.strip()):
        value = marked.value
    elif (decimal := in_base(given.strip() or "?", 10)) is not None:
        value = decimal
    else:
        terms = re.sub(r"[\s{}]", "", given.lower().replace("**", "^")).split("+")
        powers = [re.fullmatch(r"1|x(?:\^?([0-9]{1,4}))?", term) for term in terms]
        degrees = {0 if power[0] == "1" else int(power[1] or 1) for power in powers if power}
        if len(degrees) < len(terms):
            raise InputError(
                f"{option} takes a polynomial such as 0x11b or x^8+x^4+x^3+x+1; got {shown(given)}"
            )
        value = sum(1 << degree for degree in degrees)
    if not 1 <= value.bit_length() - 1 <= _MOST_DEGREE:
        raise InputError(f"{option} takes a polynomial of degree 1 to {_MOST_DEGREE}")
    return value
