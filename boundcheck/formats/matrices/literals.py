r"""A matrix in brackets, as programming languages and algebra systems write and print it.

    file  = title* [declaration "="] call* (group | pattern)+ tail
    call  = name "(" (field | size) "," ...        matrix(GF(2), 3, 4, ...), np.array(...)
    group = "[" (entry | group | separator)* "]"   in any kind of brackets
    tail  = the rest of each call, and methods such as .reshape(3, 4)

A call that is not listed may change the matrix, as transpose(...) does, so it is refused.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from boundcheck.formats.arrays import require_shape
from boundcheck.formats.matrices.elements import could_be_element
from boundcheck.formats.matrices.grid import Extent, Grid, Row, Shape
from boundcheck.formats.matrices.table import declared_shape, split_cells
from boundcheck.formats.names import split_index
from boundcheck.formats.numbers import ELISION, bit, is_marked, is_packed
from boundcheck.formats.text import Line, shown, whole_number
from boundcheck.formats.tokens import CLOSERS, END, NEWLINE, Cursor, is_word, tokenize, unquoted

_CONTAINERS = """
array asarray asmatrix mat matrix immutablematrix tensor dataframe sparse full csr_matrix csc_matrix
coo_matrix csr_array csc_array coo_array gf gf2 gf16 gf256 f k logical bool bitmatrix double single
int8 int16 int32 int64 uint8 uint16 uint32 uint64 vec list tuple linearcode
matrixspace kmatrixspace rmatrixspace matrixalgebra matrixring
""".split()  # noqa: SIM905
_PATTERNS = {
    **dict.fromkeys(("circ", "circulant"), "a circulant"),
    **dict.fromkeys(("had", "hadamard"), "a Hadamard matrix"),
}
_ASSIGNMENTS = ("=", ":=", ":", "<-")
_BEFORE_A_LIST = (*_ASSIGNMENTS, "!", "(", ",", "'")
# NumPy and pprint break a long row at about this many characters.
_WRAPPED = range(70, 81)
_MOST_TITLES = 100


@dataclass
class _Group:
    """`rows` are the entries by line or by semicolon. `glued` says that no comma came before."""

    line: Line
    bracket: str
    glued: bool
    rows: list[Row] = field(default_factory=list)
    inner: list[_Group] = field(default_factory=list)
    semicolons: bool = False
    quoted: bool = True
    last_line: int = 0

    def cells(self) -> list[str]:
        return [cell for _, cells in self.rows for cell in cells]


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
        if token == "(" and _is_pattern(before):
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
            prose |= bool(words) and not any(map(bit, inside)) and token == "("
            if prose or not (entries or elements or last or "[" in rest[:end] or ";" in rest[:end]):
                continue
        return True
    return False


def _is_pattern(name: str) -> bool:
    return name.lower() in _PATTERNS or name.lower() == "matrix.circulant"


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
    parser = _Parser(cursor, grid)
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


class _Parser:
    def __init__(self, cursor: Cursor, grid: Grid) -> None:
        self._cursor, self._grid = cursor, grid
        self.calls: list[str] = []
        self.pattern: str | None = None
        self.name: str | None = None
        self.reshaped = False
        self._open_calls = 0

    def statement(self) -> list[_Group]:
        cursor = self._cursor
        self.name = self._declaration()
        self._calls()
        groups, labels = [self._group(0, glued=False)], [self.name]
        while not self._open_calls:
            before = cursor.position
            cursor.skip(NEWLINE, ",", ";")
            glued = cursor.position == before
            indexed = self.name and split_index(self.name)[1] is not None
            label = self._declaration() if indexed and is_word(cursor.peek()) else None
            if cursor.peek() not in CLOSERS:
                cursor.position = before
                break
            groups.append(self._group(0, glued))
            labels.append(label)
        if any(labels[1:]):
            if None in labels:
                raise groups[labels.index(None)].line.error("this row has no label, unlike others")
            self._grid.labels = list(filter(None, labels))
        self._tail()
        return groups

    def _declaration(self) -> str | None:
        """Use what stands before `=`: its dimensions are a shape, and the rest is a title."""
        cursor, depth, ahead = self._cursor, 0, 0
        while (token := cursor.peek(ahead)) not in (END, NEWLINE):
            depth += (token in CLOSERS) - (token in CLOSERS.values())
            if token in _ASSIGNMENTS and not depth:
                later = cursor.tokens[cursor.position + ahead + 1 :][:40]
                head = later[: later.index(NEWLINE)] if NEWLINE in later else later
                typed = token == ":" and any(one in ("=", ":=") for one in head[:20])
                if not typed or "(" in head[:2]:
                    break
            ahead += 1
        else:
            return None
        line, tokens = cursor.line, [cursor.take() for _ in range(ahead)]
        cursor.take()
        if tokens[:1] == ["constant"]:
            self.calls.append("constant")
        if len(tokens) == 4 and is_word(tokens[0]) and self._more_rows_of(tokens[0]):
            return "".join(tokens)
        words, extents = _dimensions(line, tokens)
        if len(extents) > 2:
            raise line.error("it declares more than 2 dimensions: several matrices, or a tensor")
        if extents:
            self._grid.shapes.append(Shape(line, tuple(extents)))
        self._grid.titles.append(Line(line.number, " ".join(words)))
        return " ".join(words[-2:] if words and words[-1].isdigit() else words[-1:]) or "?"

    def _more_rows_of(self, name: str) -> bool:
        """In `H[0] = [...]`, the number is an index if other lines start alike."""
        tokens = self._cursor.tokens
        return sum(a == name and b == "[" for a, b in pairwise(tokens)) > 1

    def _calls(self) -> None:
        cursor = self._cursor
        cursor.skip(NEWLINE, "'")
        while is_word(cursor.peek()):
            line, name = cursor.line, cursor.peek()
            if _is_pattern(name):
                cursor.take()
                self.pattern = name.lower().rpartition(".")[2]
                if cursor.peek() == "(" and cursor.peek(1) in CLOSERS:
                    cursor.take()
                    self._open_calls += 1
                return
            if name.rpartition(".")[2].lower() not in _CONTAINERS:
                raise line.error(f"{shown(name)} is not known to leave the matrix as it is")
            self.calls.append(name.rpartition(".")[2].lower())
            if not self._field():
                cursor.take()
            if cursor.accept("!") or cursor.peek() != "(":
                break
            cursor.take()
            self._open_calls += 1
            self._arguments()
            if cursor.accept(")"):  # a space of matrices, which takes the entries next
                cursor.skip(NEWLINE)
                if cursor.accept("!"):
                    self._open_calls -= 1
                else:
                    cursor.expect("(")
            cursor.skip(NEWLINE)
        cursor.skip(NEWLINE)

    def _arguments(self) -> None:
        cursor, line, sizes = self._cursor, self._cursor.line, []
        while True:
            cursor.skip(NEWLINE)
            if cursor.peek(1) in (",", ")") and (size := whole_number(cursor.peek())) is not None:
                sizes.append(size)
                cursor.take()
            elif is_word(cursor.peek()) and cursor.peek(1) == ",":
                cursor.take()  # a ring by name: its zero and one are those of any other
            elif not self._field(as_argument=True):
                break
            cursor.accept(",")
        if len(sizes) > 2:
            raise line.error("it states more than two sizes")
        if sizes:
            self._grid.shapes.append(Shape.of(line, *[*sizes, None][:2]))

    def _field(self, as_argument: bool = False) -> bool:
        """Take GF(2), GF(256) or GF(2^8), and note the degree."""
        cursor, line = self._cursor, self._cursor.line
        name = cursor.peek().rpartition(".")[2]
        if name not in ("GF", "FiniteField", "Zmod", "Integers") or cursor.peek(1) != "(":
            return False
        order, length = whole_number(cursor.peek(2)), 3
        if order == 2 and cursor.peek(3) in ("^", "**"):
            order, length = 1 << min(whole_number(cursor.peek(4)) or 0, 4096), 5
        if order is None or (as_argument and cursor.peek(length + 1) == "("):
            return False
        cursor.position += length
        cursor.expect(")")
        self._note_order(line, order)
        return True

    def _note_order(self, line: Line, order: int) -> None:
        if order < 2 or order & order - 1:
            raise line.error(f"it is over a ring of {order} elements, and not over GF(2^m)")
        self._grid.degree = line, order.bit_length() - 1

    def _group(self, depth: int, glued: bool) -> _Group:
        cursor = self._cursor
        if cursor.peek() not in CLOSERS:
            raise cursor.unexpected("a bracket")
        if depth == 2:
            raise cursor.line.error("brackets nest three deep: several matrices, or a tensor")
        group = _Group(cursor.line, cursor.take(), glued)
        closer, separator = CLOSERS[group.bracket], ","
        cells: list[str] | None = None
        while (token := cursor.peek()) != closer:
            if token == END:
                raise group.line.error("this bracket is never closed; the file may be cut short")
            if token in CLOSERS:
                group.inner.append(self._group(depth + 1, glued=not separator))
                cells, separator = None, ""
                continue
            if token in (NEWLINE, ";"):
                cells, separator = None, separator if separator == "," else token
                group.semicolons |= token == ";"
            elif token == ",":
                if separator == "," and cells is not None:
                    cells.append("")
                separator = token
            elif token == "..." and cursor.peek(1) == NEWLINE and cells and depth == 0:
                cursor.take()  # MATLAB's way to go on with a row
            elif token not in ("|", "'") or (token == "'" and cursor.peek(1) not in CLOSERS):
                if cells is None:
                    cells = []
                    group.rows.append(Row(cursor.line, cells))
                if token in "+-" and cursor.peek(1)[:1].isdigit():
                    token = cursor.take() + cursor.peek()
                group.quoted &= token[0] in "\"'"
                cells.append(unquoted(token))
                separator = ""
            cursor.position += 1
        group.last_line = cursor.line.number
        cursor.take()
        return group

    def _tail(self) -> None:
        cursor = self._cursor
        while cursor.peek() != END:
            line = cursor.line
            if cursor.accept(NEWLINE, ";") or (self._open_calls and cursor.accept(",")):
                continue
            if self._open_calls and cursor.accept(")"):
                self._open_calls -= 1
            elif cursor.peek() == "." and cursor.peek(1) in ("reshape", "astype"):
                cursor.take()
                self._keyword(line, cursor.take(), self._value())
            elif self._open_calls and is_word(cursor.peek()) and cursor.peek(1) == "=":
                keyword = cursor.take()
                cursor.take()
                self._keyword(line, keyword, self._value())
            elif self._open_calls and self.calls[-1:] == ["gf"] and cursor.peek().isdigit():
                self._note_order(line, 1 << min(whole_number(cursor.take()) or 0, 4096))
            elif self._open_calls and is_word(cursor.peek()) and self.calls[-1:] == ["array"]:
                cursor.take()  # the dtype
            else:
                raise line.error(f"{shown(cursor.peek())} follows the matrix; give one per file")
        if self._open_calls:
            raise cursor.line.error("a parenthesis is never closed; the file may be cut short")

    def _value(self) -> list[str]:
        """One word, or all that is in a pair of parentheses, without its punctuation."""
        cursor, tokens = self._cursor, []
        if cursor.peek() != "(":
            tokens.append(cursor.take())
        depth = 0
        while depth or cursor.peek() == "(":
            if cursor.peek() == END:
                raise cursor.unexpected("')'")
            tokens.append(cursor.take())
            depth += (tokens[-1] == "(") - (tokens[-1] == ")")
            if not depth:
                break
        return [token for token in tokens if token not in ("(", ")", ",", NEWLINE)]

    def _keyword(self, line: Line, keyword: str, value: list[str]) -> None:
        text = " ".join(value).replace("- 1", "?").split()
        sizes = list(map(whole_number, text))
        counts = all(size or word == "?" for size, word in zip(sizes, text))
        if keyword in ("shape", "reshape") and len(sizes) == 2 and counts:
            self._grid.shapes.append(Shape.of(line, *sizes))
            self.reshaped |= keyword == "reshape"
        elif keyword in ("nrows", "ncols") and len(sizes) == 1 and counts:
            stated = (sizes[0], None) if keyword == "nrows" else (None, sizes[0])
            self._grid.shapes.append(Shape.of(line, *stated))
        elif keyword == "order" and sizes[:1] == [2] and text[1:2] == ["^"] and sizes[-1]:
            self._note_order(line, 1 << min(sizes[-1], 4096))
        elif keyword == "order" and len(sizes) == 1 and sizes[0]:
            self._note_order(line, sizes[0])
        elif keyword not in ("dtype", "astype", "sparse", "immutable", "copy", "device"):
            raise line.error(f"{shown(keyword)} follows the matrix, and may change it")


def _dimensions(line: Line, tokens: list[str]) -> tuple[list[str], list[Extent]]:
    """The words of a declaration, and its dimensions from the outermost in."""
    words: list[str] = []
    runs: list[list[Extent]] = [[]]
    place = 0
    while place < len(tokens):
        token = tokens[place]
        if token == ";" and tokens[place + 2 : place + 3] == ["]"]:  # Rust's [[u8; 4]; 3]
            runs[-1].insert(0, Extent(whole_number(tokens[place + 1])))
            place += 2
        elif token == "[" and "]" in tokens[place:] and ";" not in tokens:
            end = tokens.index("]", place)
            if "," in tokens[place:end] or tokens[place - 1] in ("list", "List"):
                words += tokens[place:end]
            else:
                runs[-1].append(_extent(line, tokens[place + 1 : end]))
            place = end
        else:
            words.append(token)
            runs += [[]] if runs[-1] and token != "]" else []
        place += 1
    if {"to", "downto"} & set(words):
        raise line.error("VHDL's ranges are not read; keep only the list of masks")
    # Verilog's dimensions after the name are outside those before it.
    return words, [extent for run in reversed(runs) for extent in run]


def _extent(line: Line, tokens: list[str]) -> Extent:
    if ":" not in tokens:
        return Extent(whole_number(tokens[0]) if len(tokens) == 1 else None)
    left, right = map(_bound, "".join(tokens).split(":", 1))
    if left is not None and right is not None:
        return Extent(abs(left - right) + 1, left > right)
    if left is None and right is None:
        raise line.error("its range leaves the order of the entries open; write it with numbers")
    return Extent(None, left is None)


def _bound(text: str) -> int | None:
    size = whole_number(text.removesuffix("-1"))
    return None if size is None else size - text.endswith("-1")


def _lay_out(grid: Grid, groups: list[_Group], parser: _Parser, rows_meant: bool) -> bool:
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


def _lay_out_list(grid: Grid, group: _Group, parser: _Parser, rows_meant: bool) -> bool:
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
    grid.form, grid.flat = _PATTERNS[pattern], False
    grid.rows = [
        Row(line, [first[j - i if circulant else i ^ j] for j in range(size)]) for i in range(size)
    ]
