"""A grid whose cells are bits: one to a cell, a whole row in a cell, or in groups."""

from __future__ import annotations

from itertools import groupby

from boundcheck.formats.arrays import require_shape
from boundcheck.formats.matrices.grid import Grid, Row, require_rows
from boundcheck.formats.numbers import ELISION, bit, in_base, is_packed, literal
from boundcheck.formats.text import seconds_left, shown
from boundcheck.subject import Subject

_SEPARATORS = {*",;:=|&[](){}"}


def read_bits(grid: Grid, packed: bool = True) -> Subject:
    """`packed` says that the layout allows several bits in a cell."""
    require_rows(grid, "rows of 0 and 1")
    if grid.degree and grid.degree[1] != 1:
        line, degree = grid.degree
        raise line.error(f"its entries are in GF(2^{degree}); give the polynomial with --field")
    grid.fold()
    _require_plain_dots(grid)
    grouped = packed and _is_grouped(grid)
    rows = ["".join(row.cells) if grouped else _digits(row, packed) for row in grid.rows]
    grid.require_rectangle(list(map(len, rows)))
    grid.pass_titles(lambda tokens: _possible_row(tokens, len(rows[0]), len(grid.rows[0].cells)))
    if grid.heading and len(grid.heading.cells) != len(rows[0]):
        line, names = grid.heading
        raise line.error(f"the header row has {len(names)} names, but the rows have {len(rows[0])}")
    return grid.subject(rows, grid.form + ", in groups of bits" * grouped)


def _is_grouped(grid: Grid) -> bool:
    """Every row is cut alike, as in 1101 0010. A lone digit in front could be a row number."""
    lengths = list(map(len, grid.rows[0].cells))
    return (
        len(lengths) > 1
        and min(lengths[:-1]) > 1
        and all(list(map(len, cells)) == lengths for _, cells in grid.rows)
        and all(is_packed("".join(cells)) for _, cells in grid.rows)
    )


def _require_plain_dots(grid: Grid) -> None:
    dotted = next((line for line, cells in grid.rows if "." in cells), None)
    if dotted and any(cell != "." and bit(cell) == "0" for _, row in grid.rows for cell in row):
        raise dotted.error("a dot stands among zeros, so the print-out is elided or damaged")


def _digits(row: Row, packed: bool) -> str:
    line, cells = row
    seconds_left()
    require_shape(1, max(len(cells), 1))
    if packed and len(cells) == 1 and is_packed(cells[0]):
        return cells[0]
    found = list(map(bit, cells))
    if None not in found:
        return "".join(filter(None, found))
    if any(map(ELISION.search, cells)):
        raise line.error("the print-out is elided with '...'; save the whole matrix instead")
    cell = cells[found.index(None)]
    if not cell:
        raise line.error(f"entry {found.index(None) + 1} is empty; write 0 if that is meant")
    if not all(one and (literal(one) or in_base(one, 16) is not None) for one in cells):
        raise line.error(f"the entry {shown(cell)} is not 0 or 1")
    if len(cells) == 1:
        raise line.error(f"{shown(cell)} is not a row of 0 and 1; hex masks need --inputs N")
    raise line.error(f"the entry {shown(cell)} is not 0 or 1; field elements need --field")


def _possible_row(tokens: list[str], width: int, cells: int) -> str | None:
    """Bits in a title that could be a row of so many cells, or most of one."""

    def about_a_row(digits: int) -> bool:
        return digits == width or (digits > 2 and abs(digits - width) == 1)

    words = [token for token in tokens if token not in _SEPARATORS]
    runs = [
        (are_bits, list(group))
        for are_bits, group in groupby(words, lambda word: bool(bit(word)) or is_packed(word))
    ]
    for place, (are_bits, run) in enumerate(runs):
        if not are_bits:
            ends = ((word, len(word) - len(word.rstrip("01"))) for word in run)
            if glued := next((word for word, digits in ends if digits == width > 3), None):
                return glued
            continue
        lengths = [1 if bit(word) else len(word) for word in run]
        if lengths.count(1) >= min(max(width - 1, 2), 3):
            return " ".join(run)
        # A number within a sentence, or among other numbers as in BCH(15,11,1), is no row.
        listed = place and runs[place - 1][1][-1].isdigit() and "(" in tokens
        if place in (0, len(runs) - 1) and not listed:
            alike = cells < width or max(lengths) == 1 or place == 0
            if alike and (
                about_a_row(sum(lengths)) or any(n > 1 and about_a_row(n) for n in lengths)
            ):
                return " ".join(run)
    return None
