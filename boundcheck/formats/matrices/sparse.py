"""The sparse formats: MacKay's alist, NIST's MatrixMarket, and LinBox's SMS."""

from __future__ import annotations

from collections.abc import Iterator

from boundcheck.errors import InputError
from boundcheck.formats.arrays import require_shape
from boundcheck.formats.numbers import bit
from boundcheck.formats.text import Line, content_lines, seconds_left, shown, whole_number
from boundcheck.matrix import Matrix

_Entry = tuple[int, int]


def _numbers(line: Line, words: list[str]) -> list[int]:
    numbers = []
    seconds_left()
    for word in words:
        if (number := whole_number(word)) is None:
            raise line.error(f"{shown(word)} is not a whole number")
        numbers.append(number)
    return numbers


def _matrix(rows: int, columns: int, ones: set[_Entry]) -> Matrix:
    cells = [bytearray(b"0" * columns) for _ in range(rows)]
    for row, column in ones:
        cells[row][column] = ord("1")
    return Matrix.from_strings([row.decode() for row in cells])


def is_alist(lines: list[Line]) -> bool:
    """Two sizes, two greatest weights, then a weight per column and a weight per row."""
    head = [[whole_number(word) for word in line.text.split()] for line in lines[:4]]
    if len(lines) < 5 or any(None in numbers for numbers in head) or len(head[1]) != 2:
        return False
    if head[0] == [2, 2]:  # so far this is also a 2 x 2 matrix under its ROWS COLUMNS line
        return any(line.text.strip() == "2" for line in lines[4:]) or head[1] == [2, 2]
    return head[0] == [len(head[2]), len(head[3])]


def read_alist(lines: list[Line]) -> Matrix:
    """The first number counts columns. Zeros in the index lists are padding."""
    head = [_numbers(line, line.text.split()) for line in lines[:4]]
    if len(head) < 4 or len(head[0]) != 2 or len(head[1]) != 2:
        raise lines[0].error("an alist starts with two sizes, two weights, and two weight lists")
    (columns, rows), greatest, column_weights, row_weights = head
    require_shape(rows, columns)
    for line, weights, count, most in zip(lines[2:], head[2:], head[0], greatest):
        if len(weights) != count or max(weights, default=0) > most:
            raise line.error(f"the header calls for {count} weights of at most {most}")
    lists = (
        (line, indices)
        for line in lines[4:]
        if (indices := list(filter(None, _numbers(line, line.text.split()))))
    )
    by_column = _index_lists(lists, column_weights, rows, lines[-1])
    by_row = _index_lists(lists, row_weights, columns, lines[-1])
    for line, _ in lists:
        raise line.error("the lists go on past the header's sizes; give one matrix per file")
    for own, other in ((by_row, by_column), (by_column, by_row)):
        for (owner, index), line in own.items():
            if (index, owner) not in other:
                raise line.error(
                    f"the row lists and the column lists disagree on index {index + 1}"
                )
    return _matrix(rows, columns, set(by_row))


def _index_lists(
    lists: Iterator[tuple[Line, list[int]]], weights: list[int], limit: int, last: Line
) -> dict[_Entry, Line]:
    entries = {}
    for owner, weight in enumerate(weights):
        if weight == 0:
            continue
        line, indices = next(lists, (last, []))
        if not indices:
            raise line.error("the file ends before the lists that its header calls for")
        if len(indices) != weight or len(set(indices)) != weight or max(indices) > limit:
            raise line.error(f"the header calls for {weight} distinct indices from 1 to {limit}")
        entries.update({(owner, index - 1): line for index in indices})
    return entries


def read_matrix_market(text: str) -> Matrix:
    kinds = text.lstrip().partition("\n")[0].lower().split()[1:]
    allowed = (
        ("matrix",),
        ("coordinate", "array"),
        ("pattern", "integer", "unsigned-integer", "real"),
        ("general", "symmetric"),
    )
    if len(kinds) != 4 or not all(kind in choices for kind, choices in zip(kinds, allowed)):
        expected = " ".join("|".join(choices) for choices in allowed)
        raise InputError(f"line 1: expected %%MatrixMarket {expected}")
    listed, symmetric = kinds[1] == "coordinate", kinds[3] == "symmetric"
    if text.lower().count("%%matrixmarket") > 1:
        second = text.count("\n", 0, text.lower().rindex("%%matrixmarket")) + 1
        raise InputError(f"line {second}: a second matrix starts here; give one per file")
    header, *body = content_lines(text) or [Line(1, "")]
    sizes = _numbers(header, header.text.split())
    if len(sizes) != 2 + listed or (symmetric and sizes[0] != sizes[1]):
        raise header.error(
            "expected the sizes ROWS COLUMNS"
            + " ENTRIES" * listed
            + ", equal if symmetric" * symmetric
        )
    rows, columns = sizes[:2]
    require_shape(rows, columns)
    if listed:
        _require_count(header, sizes[2], len(body))
        cells = [_coordinate(line, rows, columns, kinds[2] == "pattern") for line in body]
    else:
        places = [(r, c) for c in range(columns) for r in range(c if symmetric else 0, rows)]
        words = [(line, word) for line in body for word in line.text.split()]
        _require_count(header, len(places), len(words))
        cells = [(line, place, word) for place, (line, word) in zip(places, words)]
    return _matrix(rows, columns, _ones(cells, symmetric))


def _require_count(header: Line, expected: int, actual: int) -> None:
    if actual != expected:
        raise header.error(f"the header calls for {expected} entries, but the body has {actual}")


def _coordinate(line: Line, rows: int, columns: int, pattern: bool) -> tuple[Line, _Entry, str]:
    words = line.text.split() + ["1"] * pattern
    if len(words) != 3:
        raise line.error("expected ROW COLUMN" + " VALUE" * (not pattern))
    row, column = _numbers(line, words[:2])
    if not (0 < row <= rows and 0 < column <= columns):
        raise line.error(f"({row}, {column}) is outside the header's {rows} x {columns}, from 1")
    return line, (row - 1, column - 1), words[2]


def _ones(cells: list[tuple[Line, _Entry, str]], symmetric: bool) -> set[_Entry]:
    seen: set[_Entry] = set()
    ones: set[_Entry] = set()
    for line, (row, column), word in cells:
        if (row, column) in seen:
            raise line.error(f"({row + 1}, {column + 1}) is given twice, which is ambiguous")
        if word == "." or (digit := bit(word)) is None:
            raise line.error(f"the entry {shown(word)} is not 0 or 1")
        places = [(row, column), (column, row)] if symmetric else [(row, column)]
        seen.update(places)
        if digit == "1":
            ones.update(places)
    return ones


def is_sms(lines: list[Line]) -> bool:
    """ROWS COLUMNS and a letter, above triplets."""
    head = lines[0].text.split()
    if len(head) != 3 or len(head[2]) != 1 or not head[2].isalpha() or len(lines) < 2:
        return False
    sizes = list(map(whole_number, head[:2]))
    ended = lines[-1].text.split() == ["0"] * 3
    return all(sizes) and (head[2] in "MR" or ended) and len(lines[1].text.split()) == 3


def read_sms(lines: list[Line]) -> tuple[Matrix, bool]:
    """The matrix, and whether it had a -1, which is 1 in GF(2)."""
    header, *body = lines
    rows, columns = _numbers(header, header.text.split()[:2])
    require_shape(rows, columns)
    end = next((n for n, line in enumerate(body) if line.text.split() == ["0"] * 3), None)
    if end is None:
        raise body[-1].error("the triplets do not end in 0 0 0; the file may be cut short")
    if body[end + 1 :]:
        raise body[end + 1].error("a second matrix starts here; give one per file")
    cells = [_coordinate(line, rows, columns, pattern=False) for line in body[:end]]
    unsigned = [(line, place, "1" if word == "-1" else word) for line, place, word in cells]
    return _matrix(rows, columns, _ones(unsigned, symmetric=False)), unsigned != cells
