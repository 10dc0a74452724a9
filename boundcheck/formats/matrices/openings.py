"""Telling where a matrix in brackets starts, and a bracket in a title from it."""

from __future__ import annotations

from collections.abc import Sequence

from boundcheck.formats.matrices.elements import could_be_element
from boundcheck.formats.numbers import bit, is_marked, is_packed
from boundcheck.formats.text import Line
from boundcheck.formats.tokens import CLOSERS, is_word, tokenize, unquoted

PATTERNS = {
    **dict.fromkeys(("circ", "circulant"), "a circulant"),
    **dict.fromkeys(("had", "hadamard"), "a Hadamard matrix"),
}
ASSIGNMENTS = ("=", ":=", ":", "<-")
_BEFORE_A_LIST = (*ASSIGNMENTS, "!", "(", ",", "'")
_MOST_TITLES = 100


def find_start(lines: Sequence[Line], elements: bool) -> int | None:
    """The line on which the statement with the first bracketed list begins."""
    for number, line in enumerate(lines[:_MOST_TITLES]):
        if _opens_list(tokenize(line.text[:500]), elements, last=number == len(lines) - 1):
            start, depth = number, 0
            for earlier in range(number - 1, max(number - 6, -1), -1):
                tokens = tokenize(lines[earlier].text[:500])
                depth += tokens.count("(") - tokens.count(")")
                leads_on = tokens[-1:] in (["="], [":="]) or tokens[-2:] == [")", "!"]
                if depth > 0 or (leads_on and earlier == start - 1):
                    start, depth = earlier, 0
            return start
    return None


def _opens_list(tokens: list[str], elements: bool, last: bool) -> bool:
    for place, token in enumerate(tokens):
        before = tokens[place - 1] if place else "="
        if token == "(" and is_pattern(before):
            return _opens_list([*tokens[: place - 1], *tokens[place:]], True, last)
        if token not in CLOSERS or before not in _BEFORE_A_LIST:
            continue
        rest = tokens[place + 1 :]
        end = next((n for n, one in enumerate(rest) if one in CLOSERS.values()), len(rest))
        inside = [unquoted(one) for one in rest[:end] if one not in (*CLOSERS, *",;|'")]
        words = [one for one in inside if is_word(one) and not bit(one)]
        if elements:
            words = [one for one in words if not could_be_element(one)]
        if 2 * len(words) > len(inside) or (token == "(" and end == len(rest) and words):
            continue
        if end < len(rest):  # closed on this line: it may be the "[7, 4]" of a title
            entries = any(bit(one) or is_marked(one) for one in inside)
            entries |= any(one[0] in "\"'" and is_packed(unquoted(one)) for one in rest[:end])
            prose = any(map(is_word, rest[end + 1 : end + 2])) and rest[end + 1] != "mod"
            prose |= (
                token == "(" and len(inside) == 1 and not place and end + 1 < len(rest)
            )  # a label
            prose |= bool(words) and not any(map(bit, inside)) and token == "("
            if prose or not (entries or elements or last or "[" in rest[:end] or ";" in rest[:end]):
                continue
        return True
    return False


def is_pattern(name: str) -> bool:
    return name.lower() in PATTERNS or name.lower() == "matrix.circulant"
