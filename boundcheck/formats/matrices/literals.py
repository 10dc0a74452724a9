r"""A matrix in brackets, as programming languages and algebra systems write and print it.

    file  = title* [declaration "="] call* (group | pattern)+ tail
    call  = name "(" (field | size) "," ...        matrix(GF(2), 3, 4, ...), np.array(...)
    group = "[" (entry | group | separator)* "]"   in any kind of brackets
    tail  = the rest of each call, and methods such as .reshape(3, 4)

A call that is not listed may change the matrix, as transpose(...) does, so it is refused.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise

from boundcheck.formats.matrices.declarations import dimensions
from boundcheck.formats.matrices.grid import Grid, Row, Shape
from boundcheck.formats.matrices.openings import ASSIGNMENTS, is_pattern
from boundcheck.formats.names import split_index
from boundcheck.formats.text import Line, shown, whole_number
from boundcheck.formats.tokens import CLOSERS, END, NEWLINE, Cursor, is_word, unquoted

_CONTAINERS = """
array asarray asmatrix mat matrix immutablematrix tensor dataframe sparse full csr_matrix csc_matrix
coo_matrix csr_array csc_array coo_array gf gf2 gf16 gf256 f k logical bool bitmatrix double single
int8 int16 int32 int64 uint8 uint16 uint32 uint64 vec list tuple linearcode
matrixspace kmatrixspace rmatrixspace matrixalgebra matrixring
""".split()  # noqa: SIM905


@dataclass
class Group:
    """`rows` are the entries by line or by semicolon. `glued` says that no comma came before."""

    line: Line
    bracket: str
    glued: bool
    rows: list[Row] = field(default_factory=list)
    inner: list[Group] = field(default_factory=list)
    semicolons: bool = False
    quoted: bool = True
    last_line: int = 0

    def cells(self) -> list[str]:
        return [cell for _, cells in self.rows for cell in cells]


class Parser:
    def __init__(self, cursor: Cursor, grid: Grid) -> None:
        self._cursor, self._grid = cursor, grid
        self.calls: list[str] = []
        self.pattern: str | None = None
        self.name: str | None = None
        self.reshaped = False
        self._open_calls = 0

    def statement(self) -> list[Group]:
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
            if token in ASSIGNMENTS and not depth:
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
        words, extents = dimensions(line, tokens)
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
            if is_pattern(name):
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

    def _group(self, depth: int, glued: bool) -> Group:
        cursor = self._cursor
        if cursor.peek() not in CLOSERS:
            raise cursor.unexpected("a bracket")
        if depth == 2:
            raise cursor.line.error("brackets nest three deep: several matrices, or a tensor")
        group = Group(cursor.line, cursor.take(), glued)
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
