"""One row a line, perhaps with titles, a header row, labels or a ROWS COLUMNS line."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence
from itertools import pairwise

from boundcheck.formats.arrays import MOST_SIDE, require_shape
from boundcheck.formats.matrices.elements import could_be_element
from boundcheck.formats.matrices.grid import Grid, Row, Shape
from boundcheck.formats.names import split_index
from boundcheck.formats.numbers import ELISION, NUMBER, bit, is_packed
from boundcheck.formats.text import Line, seconds_left, shown, whole_number
from boundcheck.formats.tokens import tokenize

_LABEL_HEADINGS = ("", "id", "index", "row", "output", "out", "label", "name", "no", "unnamed: 0")
_MOST_LINE_LENGTH = 40 * MOST_SIDE
_MOST_TITLES = 100


def _delimiter(text: str) -> str | None:
    outside = re.sub(r'"[^"]*"', "", text) if '"' in text else text
    return next((mark for mark in ";,\t" if mark in outside), None)


def split_cells(line: Line) -> Row:
    """Empty cells stay, except at the end. A label that ends in : or = is one cell."""
    seconds_left()
    if len(line.text) > _MOST_LINE_LENGTH:
        raise line.error(f"it is longer than the limit of {MOST_SIDE:,} columns allows")
    text, label = line.text.strip(" \f").rstrip(" \t,;"), []
    marked = re.match(r'([^,;\t"|:=]+[:=])[ \t]*(?=[0-9.])', text[:300])
    if marked and not _delimiter(text[marked.end() :]) and _is_label(marked[1][:-1]):
        text, label = text[marked.end() :], [marked[1]]
    delimiter = _delimiter(text)
    if delimiter is None:
        return Row(line, label + [word.strip("\"'") for word in text.replace("|", " ").split()])
    try:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise line.error(f"it cannot be split into cells: {error}") from None
    cells = [cell.strip().strip("'") for cell in cells]
    if delimiter == "\t":  # tabs also serve to align, so they mix with spaces
        parts = [cell.replace("|", " ").split() for cell in cells]
        kept = ([cell] if not all(map(bit, words)) else words for cell, words in zip(cells, parts))
        cells = [word for words in kept for word in words or [""]]
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, cells)


def _is_label(text: str) -> bool:
    """Only its last word may be a number, its index."""
    return not any(map(NUMBER.fullmatch, text.split()[:-1]))


def _counts(cells: Sequence[str], downwards: bool = False) -> bool:
    numbers = list(map(whole_number, cells))
    runs = [list(range(start, start + len(cells))) for start in (0, 1)]
    return numbers in runs or (downwards and numbers[::-1] in runs)


def _could_be_bits(cells: list[str], following: list[str]) -> bool:
    """Whether to treat a line as a row, perhaps a faulty one. A typo must never pass as a title."""
    filled = list(filter(None, cells))
    if filled and all(NUMBER.fullmatch(cell) or ELISION.fullmatch(cell) for cell in filled):
        return True
    if len(filled) == 1:
        word, ones = filled[0], sum(map(filled[0].count, "01"))
        alike = len(following) == 1 and len(following[0]) == len(word) > 1
        return bool(bit(word)) or (2 * ones >= len(word) and (alike or len(word) > 3))
    bits = sum(bool(bit(cell)) or is_packed(cell) for cell in filled)
    if len(cells) == len(following) or not following:
        numbers = sum(bool(NUMBER.fullmatch(cell)) for cell in filled)
        return 2 * bits >= len(filled) > 0 or (bits > 0 and numbers >= len(filled) - 1)
    return 2 * bits > len(filled)


def _could_be_elements(cells: list[str]) -> bool:
    filled = list(filter(None, cells))
    numbers = sum(could_be_element(cell) or cell[0].isdigit() for cell in filled)
    return 2 * numbers > len(filled) or (len(filled) == 2 and could_be_element(filled[1]))


def _is_numbered_heading(cells: list[str], following: list[str]) -> bool:
    """A header row of column numbers, as pandas writes it."""
    if cells and not NUMBER.fullmatch(cells[0]) and _counts(cells[1:], len(cells) > 3):
        return len(cells) > 3 or (not cells[0] and bool(following) and bool(following[0]))
    return len(cells) > 3 and _counts(cells, downwards=True)


def declared_shape(cells: list[str], following: list[str]) -> tuple[int, int] | None:
    """The ROWS COLUMNS that a line declares. `1 1` does so only above a row of one entry."""
    numbers = list(map(whole_number, cells))
    if len(numbers) != 2 or not numbers[0] or not numbers[1]:
        return None
    if max(numbers[0], numbers[1]) > 1 or (cells == ["1", "1"] and following in (["0"], ["1"])):
        return numbers[0], numbers[1]
    return None


def _shape_of(records: Sequence[Row], elements: bool) -> tuple[int, int] | None:
    """What the first record declares, unless it is a row like those below it."""
    if not records:
        return None
    line, cells = records[0]
    below = [row for _, row in records[1:]]
    shape = declared_shape(cells, below[0] if below else [])
    if shape is None or any(cell[0] == "0" and len(cell) > 1 for cell in cells):
        return None
    if elements:
        if below and len(below[0]) != 2:
            return shape
        if len(below) > 1 and shape == (len(below), 2) and records[1].line.number != line.number:
            raise line.error("ambiguous: a shape, or a row? Put the rows in brackets")
        return None
    lengths = list(map(len, cells))
    grouped = all(map(is_packed, cells)) and all(list(map(len, row)) == lengths for row in below)
    no_numbers = min(lengths) > 2 or any(cell[:1] == "0" for row in below for cell in row)
    return None if below and grouped and no_numbers else shape


def read_table(lines: Sequence[Line], elements: bool = False) -> Grid:
    """With `elements`, the cells are to be field elements and not bits."""
    if any(_column_block(line) for line in lines[:6]):
        return _read_column_blocks(lines)
    require_shape(max(len(lines) - _MOST_TITLES, 1), 1)
    first = lines[-1].text.partition(";")
    if elements and first[1] and len(first[0].split()) > 1:  # 01 02; 02 01
        lines = [Line(n, part) for n, text in lines for part in text.split(";") if part.strip()]
    records = [split_cells(line) for line in lines if not _is_rule(line, lines)]
    start = _body_start(records, elements)
    grid = Grid("rows", titles=[line for line, _ in records[:start]])
    body = records[start:]
    count = whole_number(body[0].cells[0]) if body and len(body[0].cells) == 1 else None
    if count is not None and _shape_of(body[1:], elements):
        if count != 1:
            raise body[0].line.error(f"it announces {count} matrices; give one per file")
        body = body[1:]
    shape = _shape_of(body, elements)
    if shape:
        require_shape(*shape)
        grid.shapes.append(Shape.of(body[0].line, *shape))
        body = body[1:]
        for place in range(shape[0], min(shape[0] + 3, len(body))):
            if not elements and _shape_of(body[place:], elements):
                raise body[place].line.error("a second matrix starts here; give one per file")
        if not body:
            raise grid.shapes[0].line.error(f"the header says {shape[0]} rows, but none follow")
    _read_body(grid, body, records[start - 1] if start and not shape else None, elements)
    if not shape:
        grid.note_gaps()
    return grid


def _is_rule(line: Line, lines: Sequence[Line]) -> bool:
    """A ruled line near the top or at the very end, as in Markdown."""
    outer = line.number <= lines[:4][-1].number or line is lines[-1]
    return outer and "--" in line.text and not line.text.strip(" \t-=+|:") and "|" in line.text


def _body_start(records: Sequence[Row], elements: bool) -> int:
    for place, (_, cells) in enumerate(records):
        following = records[place + 1].cells if place + 1 < len(records) else []
        if elements:
            if _could_be_elements(cells):
                return place
        elif _is_numbered_heading(cells, following):
            return place + 1
        elif _could_be_bits(cells, following):
            return place
    return len(records)


def _read_body(grid: Grid, body: list[Row], heading: Row | None, elements: bool) -> None:
    margin = 0
    while body and all(len(cells) > margin + 1 and not cells[margin] for _, cells in body):
        margin += 1
    rows = [cells[margin:] for _, cells in body]
    names = heading.cells[margin if not any(heading.cells[:margin]) else 0 :] if heading else []
    if labelled := _has_labels(rows, names, elements):
        rows = _take_labels(grid, body, rows)
    for (line, whole), cells in zip(body, rows):
        if not elements and not any(bit(c) or NUMBER.search(c) or ELISION.search(c) for c in whole):
            raise line.error(
                f"{shown(line.text.strip())} is not a row of 0 and 1; "
                "a file holds one matrix, and text below it needs a #"
            )
        if not labelled and cells and cells[0].endswith((":", "=")):
            raise line.error(
                f"only some rows have a label like {shown(cells[0])}; label all or none"
            )
        grid.rows.append(Row(line, cells or [""]))
    _drop_padding(grid, labelled)
    if heading and body:
        _take_heading(grid, Row(heading.line, names), labelled, elements)


def _has_labels(body: list[list[str]], names: list[str], elements: bool) -> bool:
    if not body or any(len(cells) < 2 for cells in body):
        return False
    firsts = [cells[0] for cells in body]
    if elements:
        return not any(could_be_element(cell) or cell[:1].isdigit() for cell in firsts) or all(
            cell.endswith((":", "=")) for cell in firsts
        )
    if not any(bit(cell) or NUMBER.fullmatch(cell) for cell in firsts):
        return True
    # Row numbers look like entries, so only a header row can vouch for them.
    if len(names) == len(body[0]) and names[0].lower().rstrip(".") in _LABEL_HEADINGS:
        return all(cell.isdigit() for cell in firsts) and (
            _counts(firsts) or len(set(firsts)) == len(firsts) > 2 or not names[0]
        )
    if len(names) == len(body[0]):
        return len(firsts) > 3 and _counts(firsts)
    return len(names) == len(body[0]) - 1 and len(firsts) > 2 and _counts(firsts)


def _take_labels(grid: Grid, body: list[Row], rows: list[list[str]]) -> list[list[str]]:
    """Move the labels into the grid, and return the cells that are left."""
    firsts, seconds = [cells[0] for cells in rows], [cells[1] for cells in rows]
    spaced = not _delimiter(body[0].line.text) and firsts[0].isalpha()
    if spaced and len(set(firsts)) == 1 < len(rows) and _counts(seconds):
        if max(map(int, seconds)) < 2 and not all(map(is_packed, (c[-1][1:] for c in rows))):
            raise body[0].line.error(f"is {seconds[0]} part of the label? End each label with :")
        rows = [[f"{cells[0]} {cells[1]}", *cells[2:]] for cells in rows]
    for (line, _), (label, *_) in zip(body, rows):
        grid.labels.append(label.rstrip(":= "))
        # A label's last number is its index. What stands before that must be no entry.
        words = split_index(grid.labels[-1])[0]
        if " " in words or " " in grid.labels[-1]:
            rest = words if words != grid.labels[-1] else " ".join(words.split()[1:])
            entries = [word for word in tokenize(rest) if bit(word) or is_packed(word)]
            if entries:
                raise line.error(f"the label {shown(label)} holds what could be an entry")
    return [cells[1:] for cells in rows]


def _drop_padding(grid: Grid, labelled: bool) -> None:
    """Blanks may align a table that writes its zeros. In any other they may be the zeros."""
    if not grid.rows:
        return
    if any(cell.strip("1") for _, cells in grid.rows for cell in cells):
        if "\t" in grid.rows[0].line.text and any("" in cells for _, cells in grid.rows):
            for _, cells in grid.rows:
                while labelled and len(cells) > 1 and not cells[0]:
                    del cells[0]
            whole = (c for line, c in grid.rows if "" not in c and not line.text.endswith("\t"))
            width = len(next(whole, ()))
            if all(len(cells) - cells.count("") == width for _, cells in grid.rows):
                for _, cells in grid.rows:
                    cells[:] = filter(None, cells)
            used = {place for _, cells in grid.rows for place, cell in enumerate(cells) if cell}
            for _, cells in grid.rows:
                cells[:] = [cell for place, cell in enumerate(cells) if place in used]
        return
    spaced = [line for line, _ in grid.rows if not _delimiter(line.text)]
    ones = [[m.start() for m in re.finditer(r"(?<!\S)1(?!\S)", line.text)] for line in spaced]
    gaps = [[after - before for before, after in pairwise(row)] for row in ones]
    if len({gap for row in gaps for gap in row}) > 1 and any(row != ones[0] for row in ones):
        raise spaced[0].error("it has only ones, unevenly spaced; write the zeros out")


def _take_heading(grid: Grid, heading: Row, labelled: bool, elements: bool) -> None:
    """The last title is a header row if it is cut like the rows, or if it counts."""
    line, names = heading
    cells = grid.rows[0].cells
    packed = not elements and all(map(is_packed, cells))
    width = len("".join(cells)) if packed else len(cells)
    names = list(filter(None, names)) if "\t" in line.text else names
    buses = [split_index(name) for name in names[1:]]
    counting = len(buses) > 1 and all(index is not None for _, index in buses)
    if len(names) == width + 1 and (labelled or not names[0]):
        names = names[1:]
    delimited = _delimiter(line.text) or "|" in line.text
    short = all(len(name) == 1 or split_index(name)[1] is not None for name in names)
    if len(names) == width and all(names) and (delimited or (short and width > 1)):
        if not _counts(names, downwards=True) and any(map(bit, names)):
            return
        grid.heading = Row(line, names)
        grid.titles.pop()
    elif counting and len({bus for bus, _ in buses}) == 1:
        whole = width + labelled
        raise line.error(f"the header row has {len(names)} cells, but the rows have {whole}")


def _column_block(line: Line) -> tuple[int, int] | None:
    """MATLAB shows a wide matrix in blocks, each under a line like `Columns 1 through 13`."""
    match line.text[:60].replace(":", " ").split():
        case ["Column" | "Columns", first, "through" | "and", last]:
            pass
        case ["Column" | "Columns", first]:
            last = first
        case _:
            return None
    return (int(first), int(last)) if whole_number(first) and whole_number(last) else None


def _read_column_blocks(lines: Sequence[Line]) -> Grid:
    grid = Grid("rows")
    blocks: list[tuple[Line, int, list[Row]]] = []
    for line in lines:
        if columns := _column_block(line):
            expected = 1 + sum(width for _, width, _ in blocks)
            if columns[0] != expected:
                raise line.error(f"expected column {expected}; give one whole matrix per file")
            blocks.append((line, columns[1] - expected + 1, []))
        elif blocks:
            blocks[-1][2].append(Row(line, line.text.split()))
        else:
            grid.titles.append(line)
    grid.rows = [Row(line, []) for line, _ in blocks[0][2]]
    for heading, width, rows in blocks:
        if len(rows) != len(grid.rows):
            raise heading.error(f"this block has {len(rows)} rows, and the first {len(grid.rows)}")
        for (line, cells), whole in zip(rows, grid.rows):
            if len(cells) != width:
                raise line.error(f"it has {len(cells)} entries, in a block of {width} columns")
            whole.cells.extend(cells)
    return grid
