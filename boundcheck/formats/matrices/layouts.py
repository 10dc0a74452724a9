"""Choosing the grammar for a matrix in text, and what its cells mean."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from boundcheck.formats.matrices import brackets, latex, masks, openings
from boundcheck.formats.matrices.bits import read_bits
from boundcheck.formats.matrices.elements import read_elements
from boundcheck.formats.matrices.grid import Grid
from boundcheck.formats.matrices.table import read_table
from boundcheck.formats.numbers import bit, is_marked, literal
from boundcheck.formats.options import Options
from boundcheck.formats.text import Line
from boundcheck.subject import Subject

_DATE = re.compile(r"(?<![\w.])\d{1,4}([/.-])\d{1,2}\1\d{1,4}(?![\d.])")
_TIME = re.compile(r"(?<![\d\[:])\d{1,2}:\d\d(?::\d\d)?(?![\d\]])")
_PROSE = re.compile(r"(?:[A-Za-z]{2,}\W+){2}[A-Za-z]{2}|[A-Za-z]{2} at \d")
_MOST_DATED = 20


def _undated(line: Line) -> Line:
    """The digits of a title's date and time are no entries."""
    text, dates = _DATE.subn("DATE", line.text[:300])
    if len(line.text) > 300 or not (dates or _PROSE.search(text)):
        return line
    return Line(line.number, _TIME.sub("TIME", text))


def read_layout(lines: Sequence[Line], options: Options) -> Subject:
    lines, options = _take_modulus(
        [*map(_undated, lines[:_MOST_DATED]), *lines[_MOST_DATED:]], options
    )
    elements, packed = options.modulus is not None, False
    if (start := latex.find_start(lines)) is not None:
        grid = latex.read_latex(lines, start)
    elif (start := openings.find_start(lines, elements)) is not None:
        grid, packed = brackets.read_literal(lines, start, options.form == "rows")
    elif not elements and masks.are_masks(lines, options):
        grid = masks.list_masks(lines)
    else:
        grid, packed = read_table(lines, elements), True
    if options.modulus is not None:
        options.allow("a matrix over a field", "modulus", "form", "msb_first")
        return read_elements(grid, options.modulus, options)
    if _holds_masks(grid, options):
        options.allow("masks", "form", "msb_first")
        return masks.read_masks(grid, options)
    subject = read_bits(grid, packed)
    options.allow("rows of bits", "form")
    return subject


def _holds_masks(grid: Grid, options: Options) -> bool:
    if grid.form == "masks" or options.form in ("hex", "decimal"):
        return True
    cells = (cell for _, row in grid.rows[:1] + grid.rows[-1:] for cell in row[:1] + row[-1:])
    listed = grid.form != "rows" and options.form == "auto"
    return listed and any(is_marked(cell) and not bit(cell) for cell in cells)


def _take_modulus(lines: Sequence[Line], options: Options) -> tuple[Sequence[Line], Options]:
    """A file may name its own field by ending in `mod 0x11b`."""
    last = lines[-1]
    *rest, word, number = ["", "", *last.text.rstrip(" \t;").rsplit(None, 2)]
    stated = literal(number) if word == "mod" else None
    if stated is None:
        return lines, options
    if stated.value < 2 or options.modulus not in (None, stated.value):
        raise last.error(f"it says mod {number}, which is not the polynomial of --field")
    kept = [*lines[:-1], *([Line(last.number, rest[-1])] if rest[-1] else [])]
    if not kept:
        raise last.error("it names a field, but holds no matrix")
    return kept, replace(options, modulus=stated.value)
