"""Telling a program from a matrix, and its statements from the titles above them."""

from __future__ import annotations

import re
from collections.abc import Sequence

from boundcheck.formats.matrices import latex, openings
from boundcheck.formats.names import split_index
from boundcheck.formats.numbers import bit, in_base, is_packed
from boundcheck.formats.programs.declarations import is_type_word
from boundcheck.formats.programs.expressions import BINARY, XNORS, XORS, split_code
from boundcheck.formats.programs.statements import ASSIGNMENTS, FRAMES, GATES, LISTINGS, UPDATES
from boundcheck.formats.text import Line
from boundcheck.formats.tokens import is_word, tokenize

_SUMS = {*XORS, "+"}
_DEFINITION = re.compile(
    r"^\s*(?:def\s+\w+\s*\(|for\b.*(?:\(.*;|\bin\b.*:)|function\b|return\b.*[\^&|])"
    r"|^[\w \t*]*\w[ \t*]+\w+\s*\([^=;]*\)\s*\{|\blambda\b.*:",
    re.MULTILINE,
)
_OPERATOR = re.compile(r"[A-Za-z_)\]]\d* *(?:\^=?|<<|>>|&|\bxor\b) *[\w(~]")
_LABELLED_ROW = re.compile(r"\s*[^\s,;]+(?:(?:[\s,;|]+[01]){2,}|\s+[01]{2,})[\s,;|]*")
_MOST_LOOKED_AT = 200


def is_program(lines: Sequence[Line], bare_hex: bool) -> bool:
    """Whether the file has functions, or ends in statements and not in the entries of a matrix."""
    if latex.find_start(lines) is not None or _LABELLED_ROW.fullmatch(lines[-1].text[:2000]):
        return False
    code = "\n".join(line.text[:300] for line in (*lines[:2000], *lines[2000:][-_MOST_LOOKED_AT:]))
    if _DEFINITION.search(code) and _OPERATOR.search(code):
        return True
    for line in reversed(lines[-_MOST_LOOKED_AT:]):
        tokens = tokenize(line.text[:2000])
        split = next((n for n, one in enumerate(tokens) if one in (*ASSIGNMENTS, *UPDATES)), -1)
        value = tokens[split + 1 :]
        names = [one for one in value if is_word(one) and not (bare_hex and in_base(one, 16))]
        if openings.find_start([line], bare_hex) is not None and not _SUMS & {*tokens}:
            signals = [name for name in names if not bit(name) and not openings.is_pattern(name)]
            if split < 1 or value[:1] not in (["{"], ["("], ["["]):
                return False
            return bool(signals) or (value[0] != "[" and bool(_OPERATOR.search(code)))
        if tokens.count(")") > tokens.count("(") and not _SUMS & {*tokens}:
            continue  # the end of a call, perhaps with dtype=int
        prose = split > 1 and len(value) > 1 and all(map(is_word, value))
        if prose and {*BINARY, "not"}.isdisjoint(map(str.lower, value)):
            continue  # a title, such as "Checks: c = H m"
        gate = len(tokens) > 2 and tokens[0].lower() in GATES and is_word(tokens[-1])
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


def without_titles(lines: list[Line]) -> list[Line]:
    for start, line in enumerate(lines):
        following = lines[start + 1 : start + _MOST_LOOKED_AT]
        if not _is_title(line, following):
            return lines[start:]
    return []


def _is_title(line: Line, following: Sequence[Line]) -> bool:
    """Prose, with no operator in it, no row of bits, and not mostly signals."""
    tokens = split_code(line.text[:2000])
    words = [token for token in tokens if is_word(token)]
    signals = sum(split_index(word)[1] is not None for word in words) + tokens.count("[")
    first = tokens[0].lower() if tokens else ""
    if first in GATES and len(words) > 2:
        return not signals and max(map(len, words[1:])) > 3
    operators = (*ASSIGNMENTS, *UPDATES, "^", "~^", "^~", "+", "&", "\u2295", ";", "{", "<<", ">>")
    starters = (*LISTINGS, *FRAMES, "gatesyntax", "always", "for", "if", "function", "typedef")
    used = {token for one in following for token in split_code(one.text[:2000])}
    sentence = (
        len(words) > 3
        and tokens[0] == words[0]
        and tokens[1].isalnum()
        and not used.intersection(words)
    )
    if sentence and not signals and not {*BINARY, ";", "{", "("} & {*tokens}:
        return first not in (*starters, *LISTINGS) and not is_type_word(first)
    if (
        first in (*starters, "#", "def", "import")
        or first.startswith("`")
        or is_type_word(first)
        or any(token in operators or (is_packed(token) and len(token) > 3) for token in tokens)
        or 2 * signals > len(words)
        or not words
        or (following and following[0].text.lstrip()[:1] == "{")
    ):
        return False
    # An equation with a sign that is not read, such as `p: a xor b`, must not pass for prose.
    operands = [word for word in words[1:] if word.lower() not in (*BINARY, "not", "is")]
    alternates = len(words) > 3 and all(word.lower() in BINARY for word in words[2::2])
    return not (alternates and (tokens[1] != words[1] or len(words[1]) < 3)) and not (
        operands and used.issuperset(operands) and len(tokens) > len(words) and len(words[0]) < 4
    )
