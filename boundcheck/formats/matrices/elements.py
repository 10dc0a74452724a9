"""A grid whose cells are elements of GF(2)[x] modulo a polynomial."""

from __future__ import annotations

from itertools import groupby

from boundcheck.formats.arrays import require_shape
from boundcheck.formats.matrices.grid import Grid, require_rows
from boundcheck.formats.numbers import ELISION, in_base, is_packed, literal
from boundcheck.formats.options import Options
from boundcheck.formats.text import Line, shown
from boundcheck.matrix.fields import expanded
from boundcheck.subject import Subject


def could_be_element(word: str) -> bool:
    return bool(word) and (literal(word) is not None or in_base(word, 16) is not None)


def read_elements(grid: Grid, modulus: int, options: Options) -> Subject:
    require_rows(grid, "field elements")
    width = modulus.bit_length() - 1
    if grid.degree and grid.degree[1] != width:
        line, degree = grid.degree
        raise line.error(f"its entries are in GF(2^{degree}), but --field has degree {width}")
    grid.fold()
    grid.require_rectangle([len(cells) for _, cells in grid.rows])
    shape = len(grid.rows), len(grid.rows[0].cells)
    require_shape(shape[0] * width, shape[1] * width)
    values, base = _values(grid, width, options.form)

    def possible_row(tokens: list[str]) -> str | None:
        words = [token for token in tokens if token not in ",;&|"]
        runs = (list(run) for are, run in groupby(words, could_be_element) if are)
        return next((" ".join(run) for run in runs if len(run) >= min(shape[1], 2)), None)

    grid.pass_titles(possible_row)
    if grid.heading and len(grid.heading.cells) != shape[1]:
        raise grid.heading.line.error(f"the header row does not name {shape[1]} columns")
    rows, columns = grid.arrange(*shape)
    entries = [[values[grid.rows[row].cells[column]] for column in columns] for row in rows]
    matrix = expanded(entries, modulus, options.msb_first)
    power = f"x^{width - 1}" if options.msb_first else "x^0"
    remarks = (
        f"read {shape[0]} x {shape[1]} as {grid.form} of {base}elements modulo {modulus:#x}",
        f"each word has {width} bits, and its first is the coefficient of {power}",
    )
    return Subject(matrix, remarks=remarks, notes=tuple(grid.notes))


def _values(grid: Grid, width: int, form: str) -> tuple[dict[str, int], str]:
    """Each word's value, and the base that was chosen if there was a choice."""
    places: dict[str, Line] = {}
    for line, cells in grid.rows:
        for cell in cells:
            places.setdefault(cell, line)
    for word, line in places.items():
        if ELISION.search(word):
            raise line.error("the print-out is elided with '...'; give every entry")
        if not could_be_element(word):
            raise line.error(f"the entry {shown(word)} is not a number")
    # 0b10 is binary, unless it is one of many words of four hex digits.
    hex_words = form == "hex" or any(not literal(word) and len(word) > 2 for word in places)
    marked = {
        word: found.value
        for word in places
        if (found := literal(word)) and not (hex_words and in_base(word, 16) is not None)
    }
    bare = [word for word in places if word not in marked]
    bases = {"hex": 16, "decimal": 10}
    readings = {
        name: {word: in_base(word, base) for word in bare} | marked
        for name, base in bases.items()
        if form == name or form not in bases
    }
    fitting = {
        name: {word: value for word, value in values.items() if value is not None}
        for name, values in readings.items()
        if all(value is not None and not value >> width for value in values.values())
    }
    if not fitting:
        name, values = next(iter(readings.items()))
        word = next(word for word, value in values.items() if value is None or value >> width)
        raise places[word].error(f"the entry {shown(word)} is no {name} element of {width} bits")
    if form not in bases and width > 2 and all(is_packed(w) and len(w) == width for w in places):
        raise grid.rows[0].line.error("the entries look binary; write them as 0b..., or in hex")
    if len(fitting) == 2 and fitting["hex"] != fitting["decimal"]:
        word = next(word for word in bare if fitting["hex"][word] != fitting["decimal"][word])
        raise places[word].error(
            f"ambiguous: is {shown(word)} hex or decimal? Pass --format hex or --format decimal"
        )
    name, chosen = next(iter(fitting.items()))
    return chosen, f"{name} " if bare and len(fitting) == 1 else ""
