r"""A matrix in LaTeX: cells split by &, rows by \\, in any of the usual environments."""

from __future__ import annotations

from collections.abc import Sequence

from boundcheck.formats.matrices.grid import Grid, Row, Shape
from boundcheck.formats.text import Line, shown
from boundcheck.formats.tokens import END, NEWLINE, Cursor, tokenize

_WITH_COLUMNS = ("array", "tabular")
_WRAPPERS = (NEWLINE, "$", "\\[", "\\]", "\\(", "\\)", "\\left", "\\right", *"[](),.")
_WRAPPING = ("equation", "align", "displaymath", "gather", "center")


def _opens(tokens: list[str]) -> int | None:
    """Where the matrix's \\begin is."""
    for place, token in enumerate(tokens[:-2]):
        name = tokens[place + 2]
        if token == "\\begin" and (name.lower().endswith("matrix") or name in _WITH_COLUMNS):
            return place
    return None


def find_start(lines: Sequence[Line]) -> int | None:
    marked = (n for n, line in enumerate(lines[:100]) if "\\begin" in line.text)
    return next((n for n in marked if _opens(tokenize(lines[n].text)) is not None), None)


def read_latex(lines: Sequence[Line], start: int) -> Grid:
    grid, cursor = Grid("LaTeX rows", titles=list(lines[:start])), Cursor(lines[start:])
    opening = lines[start]
    before = [cursor.take() for _ in range(_opens(cursor.tokens) or 0)]
    grid.titles.append(Line(opening.number, " ".join(before)))
    cursor.expect("\\begin")
    environment = _braced(cursor)
    if environment in _WITH_COLUMNS:
        columns = _braced(cursor).replace("|", "")
        if not columns.strip("clr"):
            grid.shapes.append(Shape.of(opening, None, len(columns)))
    cells: list[str] = []
    while not cursor.accept("\\end"):
        line, token = cursor.line, cursor.take()
        if token == END:
            raise opening.error(f"{environment} never ends; the file may be cut short")
        if token in ("\\\\", "\\cr"):
            cells = []
        elif token not in (NEWLINE, "\\hline", "$", "{", "}", "\\mathbf", "\\texttt", "\\mathtt"):
            if not cells:
                cells = [""]
                grid.rows.append(Row(line, cells))
            if token == "&":
                cells.append("")
            else:
                cells[-1] = f"{cells[-1]} {token}".strip()
    if _braced(cursor) != environment:
        raise cursor.line.error(f"expected the end of {environment}; nested blocks are not read")
    while cursor.peek() != END:
        line, token = cursor.line, cursor.take()
        if token not in _WRAPPERS and not (token == "\\end" and _braced(cursor) in _WRAPPING):
            raise line.error(f"{shown(token)} follows the matrix; give one per file")
    return grid


def _braced(cursor: Cursor) -> str:
    cursor.expect("{")
    tokens, depth = [], 1
    while depth := depth + (cursor.peek() == "{") - (cursor.peek() == "}"):
        if cursor.peek() == END:
            raise cursor.unexpected("'}'")
        tokens.append(cursor.take())
    cursor.take()
    return "".join(tokens).removesuffix("*")
