"""Which of a literal's brackets, lines and semicolons make its rows."""

from __future__ import annotations

from collections.abc import Sequence

from boundcheck.formats.arrays import require_shape
from boundcheck.formats.matrices.grid import Grid, Row, Shape
from boundcheck.formats.matrices.literals import Group, Parser
from boundcheck.formats.matrices.openings import PATTERNS
from boundcheck.formats.matrices.table import declared_shape, split_cells
from boundcheck.formats.numbers import ELISION, is_marked, is_packed
from boundcheck.formats.text import Line, shown
from boundcheck.formats.tokens import Cursor

# NumPy and pprint break a long row at about this many characters.
_WRAPPED = range(70, 81)


def read_literal(lines: Sequence[Line], start: int, rows_meant: bool) -> tuple[Grid, bool]:
    """The grid, and whether each cell is a whole row in quotes."""
    grid = Grid("bracketed rows")
    for line in lines[:start]:
        if shape := declared_shape(split_cells(line).cells, []):
            grid.shapes.append(Shape.of(line, *shape))
        else:
            grid.titles.append(line)
    divided = any(map(_is_divider, lines[start:]))
    cursor = Cursor(line for line in lines[start:] if not _is_divider(line))
    parser = Parser(cursor, grid)
    groups = parser.statement()
    strings = _lay_out(grid, groups, parser, rows_meant)
    if len(groups) > 1 and not divided and not grid.shapes:
        grid.note_gaps()
    if parser.pattern:
        _spread(grid, parser.pattern)
    return grid, strings


def _is_divider(line: Line) -> bool:
    """Sage's [---+---]."""
    return "--" in line.text and not line.text.strip().strip("[-+]")


def _lay_out(grid: Grid, groups: list[Group], parser: Parser, rows_meant: bool) -> bool:
    """Fill the grid's rows. Return whether they were given as strings."""
    first = groups[0]
    if len(groups) > 1:
        if any(group.inner or group.semicolons for group in groups):
            raise groups[1].line.error("a second matrix starts here; give one per file")
        rows = groups
    elif first.inner:
        if first.rows:
            parts = (row for group in (*first.inner[:1], first) for row in group.rows)
            line, cells = next((row for row in parts if "..." in row.cells), first.rows[0])
            elided = any(map(ELISION.search, cells))
            raise line.error(
                "the print-out is elided with '...'; save the whole matrix instead"
                if elided
                else f"{shown(cells[0])} stands between the rows"
            )
        rows = first.inner
    else:
        return _lay_out_list(grid, first, parser, rows_meant)
    one_line = rows[0].line.number == rows[-1].last_line and not first.semicolons
    for before, group in zip([rows[0], *rows], rows):
        beside = group.glued and (not one_line or parser.name is not None)
        if group.semicolons or beside or (len(before.rows) > 1 and group.glued):
            raise group.line.error("blocks side by side are not read; give the rows whole")
        grid.rows.append(Row(group.line, group.cells()))
    # C++ wraps a list in a second pair of braces.
    grid.flat = parser.reshaped or (
        len(rows) == 1 and first.bracket == "{" and len(grid.shapes) < 1
    )
    return all(group.quoted and len(group.cells()) == 1 for group in rows)


def _lay_out_list(grid: Grid, group: Group, parser: Parser, rows_meant: bool) -> bool:
    cells = group.cells()
    if (
        group.quoted
        and cells
        and all(map(is_packed, cells))
        and not (grid.shapes and len(cells[0]) == 1)
    ):
        if "constant" in parser.calls:
            raise group.line.error('the order of a VHDL string\'s bits is open; use x"..." masks')
        grid.rows = [Row(line, [cell]) for line, row in group.rows for cell in row]
        return True
    grid.rows = group.rows
    commas = any(line.text.rstrip().endswith(",") for line, _ in group.rows[:-1])
    grid.flat = parser.reshaped or (
        not group.semicolons and (commas or len(group.rows) == 1 or group.bracket != "[")
    )
    shaped = any(len(shape.extents) == 2 for shape in grid.shapes)
    masks = any(map(is_marked, cells[:1]))
    if len(group.rows) > 1 and not (group.semicolons or shaped or masks or rows_meant):
        text, following = group.rows[0].line.text, group.rows[1].line.text
        long = len(text) in _WRAPPED or len(text[text.find("[") :]) in _WRAPPED
        printed = commas or parser.name is None or following[:2] in (" 0", " 1")
        if parser.pattern is None and (
            (long and printed and group.bracket == "[") or (commas and "array" in parser.calls)
        ):
            raise group.rows[1].line.error(
                "ambiguous: a new row, or the rest of the row above? "
                "Join the lines, or pass --format rows"
            )
    return False


def _spread(grid: Grid, pattern: str) -> None:
    """circ(r) has r[j - i] in row i and column j, and had(r) has r[i xor j]."""
    if not grid.rows:
        return
    line, first = grid.rows[0].line, [cell for _, cells in grid.rows for cell in cells]
    size = len(first)
    if len(grid.rows) > 1 and not grid.flat:
        raise line.error(f"{pattern}(...) takes one row")
    if pattern.startswith("had") and size & size - 1:
        raise line.error(f"{pattern}(...) takes a power of two of entries, and has {size}")
    require_shape(size, size)
    circulant = pattern.startswith("circ")
    grid.form, grid.flat = PATTERNS[pattern], False
    grid.rows = [
        Row(line, [first[j - i if circulant else i ^ j] for j in range(size)]) for i in range(size)
    ]
