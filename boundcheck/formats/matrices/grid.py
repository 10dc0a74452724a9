"""A matrix as laid out in a file: its cells as text, and all that the file states about them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from boundcheck.circuit.interface import Interface, is_name
from boundcheck.errors import InputError
from boundcheck.formats.arrays import require_shape
from boundcheck.formats.names import first_gap, split_index
from boundcheck.formats.text import Line, shown
from boundcheck.formats.tokens import tokenize, unquoted
from boundcheck.matrix import Matrix
from boundcheck.subject import Subject

_SHAPE_IN_TITLE = re.compile(
    r"(?<![\w.])([1-9][0-9]{0,5}) *(?:x|\u00d7|-?by-?|rows(?:,| x| and)) *([1-9][0-9]{0,5})\b"
    r"(?P<plain>[\]):\s]*(?:$|matrix|array|logical|double|dense|sparse|col|u?int))?",
    re.IGNORECASE,
)


class Row(NamedTuple):
    line: Line
    cells: list[str]


class Extent(NamedTuple):
    """A stated dimension. In Verilog's [3:0], the first entry listed has the highest index."""

    size: int | None
    descending: bool = False


class Shape(NamedTuple):
    line: Line
    extents: tuple[Extent, ...]

    @classmethod
    def of(cls, line: Line, *sizes: int | None) -> Shape:
        return cls(line, tuple(map(Extent, sizes)))


@dataclass
class Grid:
    """If `flat`, the cells are one list, and the rows are only the lines that it took."""

    form: str
    rows: list[Row] = field(default_factory=list)
    flat: bool = False
    titles: list[Line] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    heading: Row | None = None
    shapes: list[Shape] = field(default_factory=list)
    degree: tuple[Line, int] | None = None
    notes: list[str] = field(default_factory=list)

    def pass_titles(self, find_entry: Callable[[list[str]], str | None]) -> None:
        """The only way for text to go unused: `find_entry` must see no possible entry in it."""
        for line in self.titles:
            if entry := find_entry(list(map(unquoted, tokenize(line.text)))):
                raise line.error(
                    f"{shown(entry)} could belong to the matrix, but stands in a title; "
                    "give it a line of its own, or start the title with #"
                )

    def fold(self) -> None:
        """Cut a list into the rows that the file states."""
        shape = next((shape for shape in self.shapes if len(shape.extents) == 2), None)
        if shape is None or not self.flat:
            return
        cells = [(line, cell) for line, row in self.rows for cell in row]
        rows, columns = (extent.size for extent in shape.extents)
        if rows is None and columns is None:
            return
        width = columns or max(len(cells) // (rows or 1), 1)
        if len(cells) != width * (rows or len(cells) // width):
            stated = " x ".join(str(size or "?") for size in (rows, columns))
            raise shape.line.error(f"it states {stated} entries, but lists {len(cells)}")
        chunks = (cells[start : start + width] for start in range(0, len(cells), width))
        self.rows = [Row(chunk[0][0], [cell for _, cell in chunk]) for chunk in chunks]
        self.flat = False

    def require_rectangle(self, widths: Sequence[int]) -> None:
        for (line, _), width in zip(self.rows, widths):
            if width != widths[0]:
                raise line.error(
                    f"ragged rows: this one has {width} entries, "
                    f"but the one on line {self.rows[0].line.number} has {widths[0]}"
                )
        require_shape(len(widths), widths[0] if widths else 0)

    def note_gaps(self) -> None:
        """Say so if the rows come in blocks, which could also have been several matrices."""
        numbers = [line.number for line, _ in self.rows]
        steps = [after - before for before, after in pairwise(numbers)]
        if len(set(steps)) > 1:
            gap = numbers[steps.index(max(steps)) + 1]
            self.notes.append(f"line {gap} follows a gap; all rows were read as one matrix")

    def arrange(self, rows: int, columns: int) -> tuple[list[int], list[int]]:
        """Hold the body to every stated shape. Return its rows and columns in order of index."""
        orders = list(range(rows)), list(range(columns))
        for line, extents in self.shapes:
            if len(extents) == 1 and self.flat:
                actual, names = [rows * columns], ["entries"]
            else:
                actual, names = [rows, columns], ["rows", "columns"]
            if any(size not in (None, count) for (size, _), count in zip(extents, actual)):
                said = [
                    f"{size} {name}" for (size, _), name in zip(extents, names) if size is not None
                ]
                raise line.error(
                    f"the header says {' and '.join(said)}, "
                    f"but the body has {' x '.join(map(str, actual))}"
                )
            for order, extent in zip(orders, extents if len(actual) == 2 else extents * 2):
                if extent.descending:
                    order.reverse()
        for line in self.titles:
            _require_title_shape(line, rows, columns)
        if self.labels:
            lines = [line for line, _ in self.rows]
            self.notes += _skipped_labels(self.labels, lines)
            orders[0][:] = _by_index(self.labels, lines)
        if self.heading:
            orders[1][:] = _by_index(self.heading.cells, [self.heading.line] * columns)
        return orders

    def subject(self, written: Sequence[str], meaning: str) -> Subject:
        """The subject with these rows of 0 and 1, which are in the order of the file."""
        rows, columns = self.arrange(len(written), len(written[0]))
        if columns != sorted(columns):
            written = ["".join(row[column] for column in columns) for row in written]
        matrix = Matrix.from_strings([written[row] for row in rows])
        remarks = [f"read {matrix.outputs} x {matrix.inputs} as {meaning}"]
        if rows != sorted(rows) or columns != sorted(columns):
            remarks.append("rows and columns were put in the order of their stated indices")
        headings = self.heading.cells if self.heading else []
        interface = Interface(_names(headings, columns), _names(self.labels, rows))
        return Subject(matrix, interface=interface, remarks=tuple(remarks), notes=(*self.notes,))


def _require_title_shape(line: Line, rows: int, columns: int) -> None:
    """A title may count words or something else, so only a near miss is a contradiction."""
    for match in _SHAPE_IN_TITLE.finditer(line.text):
        stated = int(match[1]), int(match[2])
        misses = sorted((abs(stated[0] - rows), abs(stated[1] - columns)))
        fits = stated in ((rows, columns), (columns, rows))
        if not fits and not misses[0] and (misses[1] <= 2 or match["plain"] is not None):
            raise line.error(
                f"the title says {stated[0]} x {stated[1]}, but the body has {rows} x {columns}"
            )


def _by_index(names: Sequence[str], lines: Sequence[Line]) -> list[int]:
    """Each bus keeps its places, and fills them from its lowest index up."""
    buses: dict[str, dict[int, int]] = defaultdict(dict)
    for place, name in enumerate(names):
        bus, index = split_index(name)
        if index is not None and buses[bus].setdefault(index, place) != place:
            raise lines[place].error(f"{shown(name)} is given twice")
    order = list(range(len(names)))
    for places in buses.values():
        for place, index in zip(places.values(), sorted(places)):
            order[place] = places[index]
    return order


def _skipped_labels(labels: Sequence[str], lines: Sequence[Line]) -> list[str]:
    buses: dict[str, dict[int, Line]] = defaultdict(dict)
    for (bus, index), line in zip(map(split_index, labels), lines):
        if index is not None and not bus.lower().startswith("0x"):
            buses[bus][index] = line
    for bus, rows in buses.items() if len(buses) == 1 else ():
        if (gap := first_gap(bus, rows)) is not None:
            after = rows[min(index for index in rows if index > gap)]
            return [f"line {after.number}: the labels skip index {gap}; is a row missing?"]
    return []


def _names(names: Sequence[str], order: Sequence[int]) -> tuple[str, ...]:
    """Bare numbers are indices, and a word that repeats names nothing."""
    usable = all(is_name(name) and not name.isdigit() for name in names)
    if not names or not usable or len(set(names)) < len(names):
        return ()
    return tuple(names[place] for place in order)


def require_rows(grid: Grid, what: str) -> None:
    if not any(cells for _, cells in grid.rows):
        raise InputError(f"it holds no {what}")
