"""The languages of equations: what each means by the spellings that they share, and which it is.

A spelling that means one thing wherever it occurs, such as `xor` or `input [7:0] d`, is read in
all of them. The table has only those that do not.
"""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from boundcheck.errors import InputError
from boundcheck.formats.text import DELAY, HASH_COMMENT, QUOTED, comment_pattern


class ForeignError(InputError):
    """The text is no program of this language, so its reading there does not count."""


@dataclass(frozen=True)
class Language:
    """`widths` says how many bits an operation keeps: those of its operands, which must be `equal`,
    or of the widest in its `context`; at least an int's, if `promoted`; or all, if `unbounded`.

    `arrow` says whether `<=` reads the values from before a clock, or holds at all times.
    `leading_zero` is the base of 0171. With `rotates`, `<<<` is a rotation and no shift, and with
    `joins`, `&` is a concatenation and no mask. With `modulo_two`, `+` on bits has no carry.
    `one_name` says that x7, x_7 and x[7] are one signal, or if None, that this is in doubt.
    """

    name: str
    title: str
    widths: Literal["equal", "context", "promoted", "unbounded"]
    arrow: Literal["clocked", "concurrent", "either"] = "either"
    leading_zero: int | None = None
    rotates: bool = True
    joins: bool = False
    folds_case: bool = False
    modulo_two: bool = False
    one_name: bool | None = False


PAPER = Language("paper", "a paper's notation", "equal", modulo_two=True, one_name=True)
VERILOG = Language("verilog", "Verilog", "context", "clocked", leading_zero=10, rotates=False)
VHDL = Language(
    "vhdl", "VHDL", "equal", "concurrent", 10, joins=True, folds_case=True, modulo_two=True
)
C = Language("c", "C", "promoted", leading_zero=8)
PYTHON = Language("python", "Python", "unbounded")
LANGUAGES = {language.name: language for language in (PAPER, VERILOG, VHDL, C, PYTHON)}

_SUFFIXES = {
    **dict.fromkeys((".slp", ".tex"), PAPER),
    **dict.fromkeys((".v", ".sv", ".vh", ".svh"), VERILOG),
    **dict.fromkeys((".vhd", ".vhdl"), VHDL),
    **dict.fromkeys((".c", ".h", ".cc", ".cpp", ".hpp", ".inc"), C),
    ".py": PYTHON,
}
_DIRECTIVE = r"^[ \t]*#[ \t]*(?:define|undef|include|ifn?def|if|elif|else|endif|pragma|error)\b"
# Where # may open a comment, only a line of a directive's whole shape is taken for one.
_WHOLE_DIRECTIVE = (
    r"^[ \t]*#(?:[ \t]*(?:(?:ifn?def|undef)[ \t]+\w+|else|endif)[ \t]*(?=$|/[/*])|pragma\b"
    r"""|[ \t]*include[ \t]*[<"]|define[ \t]+\w|[ \t]*define[ \t]+[A-Z_][A-Z_0-9]+\b"""
    r"|(?:el)?if[ \t]*(?=[!(\dA-Z_]|defined\b)|[ \t]+(?:el)?if[ \t]+(?=[!(\d]|defined\b))"
)
_DELAY = DELAY + r"|#\d+(?=[ \t;].*=.*;)"
_MODULO = r"(?<=[\w)\]]) *%(?==| *\d| *\(.*;| *\w+(?:\[\w+\])*\s*[;)\]^&|<>=]|.*;[ \t]*$)"
_ROTATIONS = "\u22d8\u22d9"
# Tokens that only one language has.
_MARKS = {
    PAPER: rf"[\u2295\u22bb\u2190\u00ac{_ROTATIONS}]|\\(?:oplus|lll|ggg)|_\{{|\bmod +2\b"
    r"|^\s*(?i:inputs|outputs) *:",
    VERILOG: r"\b(?:assign|wire|reg|logic|localparam|parameter|function)"
    r"(?:[ \t]+(?!(?i:xn?or)\b)[\w{#]|\s*\[.*?\][ \t]*(?!(?i:xn?or)\b)\w)"
    rf"|'[sS]?[hbdoHBDO]\w|[=(:]\s*~?\^|`\w|\bend(?:function)\b|{_DELAY}",
    C: rf"\b(?:u?int\d+_t|void|typedef)\b|\bunsigned\s+\w|{_WHOLE_DIRECTIVE}|\d[uU][lL]*\b.*<<",
    PYTHON: r"^\s*(?:def +\w+ *\(|import +\w|from +[\w.]+ +import|for +[\w, ()]+ +in\b)"
    r"|\blambda\b.*:|\.(?:bit_count|count)\(",
}
_C_TYPE = r"\b(?:int|char|short|long|bool|u8|u16|u32|u64)\s+[A-Za-z_]"
_VERILOG_RANGE = r"\[[^\]\n]*:|\b(?:input|output)\s+\w|[=^]\s*\{"
_VHDL_WORD = r"""(?i)\b(?:xn?or|not|and|downto|std_\w+|others|ro[lr]|s[lr]l)\b|"|'[01]'|\w\(\d"""
_NOT_VHDL = r"[\^!~%]|(?<![<:>/=])=(?![>=])|\b0[xb]\w|&\s*\d|\d'[hbdo]"
# Unless one of these is in the text, the languages cannot differ on it.
_CONTESTED = re.compile(
    rf"<<|>>|[&|?*/<>!{_ROTATIONS}]|(?<![\w.'])0\d|[A-Za-z_]\w*\((?!\d)|\b(?:and|or|not|if)\b|:="
    r"|\[ *-"
)


def _has(pattern: str, code: str) -> bool:
    return re.search(pattern, code, re.MULTILINE) is not None


PythonTree = ast.Module


def python_tree(text: str) -> PythonTree | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def by_suffix(suffix: str) -> Language | None:
    return _SUFFIXES.get(suffix)


def comments(languages: Sequence[Language], text: str) -> re.Pattern[str]:
    """Each language takes the others' comments too, where they cannot be code of its own."""
    names = {language.name for language in languages}
    kept, openers = [QUOTED, _MODULO], [HASH_COMMENT, "//", "%"]
    if "c" in names:
        kept.append(_DIRECTIVE if names == {"c"} else _WHOLE_DIRECTIVE)
        openers.insert(0, r"//(?:.*\\\n)+" if names == {"c"} else "//")
    if "verilog" in names:
        kept.append(_DELAY)
    if "python" in names and (names == {"python"} or "<<" in text or ">>" in text):
        kept.append(r"(?<=[\w)\]]) *//(?= *\d+ *(?:$|[)^&|]))")
    if "vhdl" in names:
        kept.append(r"\d#\w+#")
    if names & {"paper", "vhdl"}:
        openers += ["--" if names == {"vhdl"} else r"(?<![\w)\]])--"]
    else:
        openers += [r"(?:^|(?<=;))[ \t]*--(?=[\s-])"]
    return comment_pattern(kept, openers)


def fitting(code: str, named: Language | None) -> list[Language]:
    """The languages that the code may be in. Its tokens may belie the one that a suffix `named`."""
    own = [language for language, marks in _MARKS.items() if _has(marks, code)]
    if not {C, VERILOG} & {*own} and _has(_C_TYPE, code):
        own.append(C)
    if C in own and named != C and (PAPER in own or not _has(r"[;{]|^\s*#", code)):
        own = [language for language in own if language != C] or [PAPER]  # pseudo-code with types
    may_be_vhdl = _has("[<:]=", code) and not _has(_NOT_VHDL, code)
    if named == VHDL and not _has(_NOT_VHDL, code):
        return [VHDL]
    if may_be_vhdl and "<=" in code and _has(_VHDL_WORD, code) and {*own} <= {PAPER}:
        return [VHDL]
    if own:
        found = own
    elif _has(_VERILOG_RANGE, code) or "<<<" in code or ">>>" in code:
        found = [PAPER, VERILOG]
    elif _has("[<:]=", code):
        found = [PAPER, *[VERILOG] * ("<=" in code), *[VHDL] * may_be_vhdl]
    else:
        found = [PAPER, VERILOG, C, *[PYTHON] * (not _has(r"[;,]\s*$", code))]
    if "<=" in code and _has(r"(?i)\bxor\b", code) and C not in found:
        found = [replace(one, arrow="concurrent") for one in found]
    if named in found or (named == C and found == [PAPER, VERILOG] and "input" not in code):
        return [named] if named else []
    if PAPER not in found or len(found) == 1:
        return found
    # Sums written with + are a paper's wherever that fits, since no other reading is linear.
    return [replace(one, modulo_two=True, one_name=None) for one in found]


def to_compare(languages: Sequence[Language], code: str) -> Sequence[Language]:
    return languages if _CONTESTED.search(code) else languages[:1]
