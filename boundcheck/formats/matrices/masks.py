"""One mask per output, as in RTL and C. Bit 0 is input 0, unless the top bit is said to be."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from boundcheck.formats.arrays import require_shape
from boundcheck.formats.matrices.grid import Extent, Grid, Row, Shape, require_rows
from boundcheck.formats.numbers import ELISION, Literal, in_base, is_marked, is_packed, literal
from boundcheck.formats.options import Options
from boundcheck.formats.text import Line, shown
from boundcheck.formats.tokens import is_word, tokenize, unquoted
from boundcheck.subject import Subject

_NAMES_OF_LISTS = ("mask", "masks", "rows", "matrix")


def are_masks(lines: Sequence[Line], options: Options) -> bool:
    """Whether lines without brackets are masks, and not rows of bits."""
    if options.form != "auto":
        return options.form in ("hex", "decimal")
    if any(is_marked(unquoted(token)) for token in tokenize(lines[-1].text[-500:])[-3:]):
        return True
    if any(is_marked(line.text.strip(" \t,;")) for line in lines[:100]):
        return True
    inputs = options.inputs
    values = [_split_label(line)[1] for line in lines[-100:]]
    if inputs is None or len(values[-1]) != 1 or _bare(values[-1][0], 16) is None:
        return False
    words = [cells[0] for cells in values if len(cells) == 1 and _bare(cells[0], 16) is not None]
    if not all(is_packed(word) and len(word) == inputs for word in words):
        return True
    if inputs > 1 and all(int(word, 16) >> inputs == 0 for word in words):
        raise lines[-1].error(
            "ambiguous: rows of bits, or hex masks? Pass --format rows or --format hex"
        )
    return False


def _split_label(line: Line) -> tuple[list[str], list[str]]:
    """The tokens before `=` or `:`, and the values after it."""
    tokens, depth = tokenize(line.text), 0
    for place, token in enumerate(tokens):
        depth += (token == "[") - (token == "]")
        if token in ("=", ":", ":=", "<=") and not depth and place:
            label, tokens = tokens[:place], tokens[place + 1 :]
            break
    else:
        label = []
    values = [unquoted(token) for token in tokens if token not in (",", ";")]
    if not label and len(values) == 2 and is_word(values[0]) and is_marked(values[1]):
        return (values[:1], values[1:]) if values[0][-1].isdigit() else ([], values)
    return label, values


def _bare(word: str, base: int) -> int | None:
    return in_base(word.rstrip("uUlL"), base) if word.strip("uUlL") else None


def _is_title(line: Line) -> bool:
    """Prose above the masks. A mistyped mask must not pass for it."""
    tokens, values = tokenize(line.text), _split_label(line)[1]
    if not is_word(tokens[0]) and not any(len(one) > 3 and one.isalpha() for one in tokens):
        return False
    if len(values) == 1:
        word = values[0]
        digits = sum(letter in "0123456789abcdefABCDEF" for letter in word)
        return is_word(word) and 2 * digits <= len(word)
    return not values or not all(is_marked(word) or _bare(word, 16) is not None for word in values)


def list_masks(lines: Sequence[Line]) -> Grid:
    """The layout without brackets: `label = mask` on each line, or a plain list."""
    start = next((n for n, line in enumerate(lines) if not _is_title(line)), len(lines))
    grid = Grid("masks", titles=list(lines[:start]))
    labels = []
    for line in lines[start:]:
        label, values = _split_label(line)
        labels.append(label)
        grid.rows.append(Row(line, values))
    require_rows(grid, "masks")
    grid.flat = any(line.text.rstrip().endswith(",") for line, _ in grid.rows[:-1])
    grid.flat |= len({len(cells) for _, cells in grid.rows}) > 1
    first = labels[0]
    listed = len(grid.rows[0].cells) > 1 or grid.rows[0].line.text.rstrip().endswith(",")
    if first and not any(labels[1:]) and (listed or first[-1].lower() in _NAMES_OF_LISTS):
        grid.titles.append(Line(lines[start].number, " ".join(first)))
    elif any(labels):
        for label, (line, values) in zip(labels, grid.rows):
            if not label or len(values) != 1:
                culprit = grid.rows[0].line if not any(labels[1:]) else line
                raise culprit.error("either every line or none is to be a label and one mask")
            grid.labels.append(_label(line, label, grid))
    return grid


def _label(line: Line, tokens: list[str], grid: Grid) -> str:
    """The name that ends a declaration such as `localparam [7:0] M3`, or `row 3`."""
    last = max((n for n, token in enumerate(tokens) if is_word(token)), default=0)
    grid.titles.append(Line(line.number, " ".join(filter(is_marked, tokens))))
    if ":" in tokens[last:] or ("0", ":") in pairwise(tokens):
        raise line.error("its range leaves the order of the bits open; write it as [N:0]")
    return ("" if len(tokens) - last > 2 else " ").join(tokens[last:])


def read_masks(grid: Grid, options: Options) -> Subject:
    require_rows(grid, "masks")
    _require_a_list(grid, options)
    grid.rows = [Row(line, [cell]) for line, cells in grid.rows for cell in cells]
    require_shape(len(grid.rows), 1)
    masks, base = _values(grid.rows, options)
    declared = next((s.extents[1] for s in grid.shapes if len(s.extents) == 2), None)
    inputs = options.inputs or _stated_width(grid.rows, masks, declared)
    require_shape(len(masks), inputs)
    for (line, _), (value, width) in zip(grid.rows, masks):
        if value >> (most := min(inputs, width or inputs)):
            raise line.error(f"the mask sets bit {value.bit_length() - 1}, past {most} inputs")
        if options.msb_first and width not in (None, inputs):
            raise line.error(f"a mask of {width} bits has no top bit among {inputs} inputs")

    lengths = {len(cells[0]) for _, cells in grid.rows}

    def possible_mask(tokens: list[str]) -> str | None:
        words = [token for token in tokens if token not in ",;."]
        for place, word in enumerate(words, 1):
            # Where all masks have one length, a word of another is no bare mask.
            alike = len(word) in lengths or (place == len(words) and len(lengths) > 1)
            found = literal(word)
            value = found.value if found else _bare(word, base) if base and alike else None
            if (is_marked(word) and not found) or (value is not None and not value >> inputs):
                return word
        return None

    grid.pass_titles(possible_mask)
    grid.flat = False
    grid.shapes = [Shape(line, extents[:1]) for line, extents in grid.shapes]
    top_first = options.msb_first or bool(declared and declared.size and not declared.descending)
    rows = [format(value, f"0{inputs}b")[:: 1 if top_first else -1] for value, _ in masks]
    return grid.subject(rows, f"masks, {'the top bit' if top_first else 'bit 0'} as input 0")


def _require_a_list(grid: Grid, options: Options) -> None:
    """Rows of several words each are a matrix over a field, unless the user says otherwise."""
    wide = next((line for line, cells in grid.rows if len(cells) > 1), None)
    count = sum(len(cells) for _, cells in grid.rows)
    stated = [[extent.size for extent in extents] for _, extents in grid.shapes]
    square = any(
        len(sizes) == 2 and sizes[0] != count == (sizes[0] or 0) * (sizes[1] or 0)
        for sizes in stated
    )
    table = (
        len(grid.rows) > 1 and not grid.flat and (options.form == "auto" or grid.form != "masks")
    )
    if wide and (table or square or grid.degree):
        raise wide.error(
            "a row holds several words; for a matrix over GF(2^m) give its polynomial with "
            "--field, and for masks put one on each line"
        )


def _values(rows: Sequence[Row], options: Options) -> tuple[list[Literal], int | None]:
    """The masks, and the base of those that name none, if there are such."""
    words = [cells[0] for _, cells in rows]
    base = 10 if options.form == "decimal" else 16
    # In a list of bare hex, 0b10 is one more of those.
    odd = [word for word in words if word[:2].lower() == "0b" and in_base(word, 16) is not None]
    marked = [word for word in words if is_marked(word) and word not in odd]
    alike = len(set(map(len, words))) == 1 and 2 * len(odd) <= len(words)
    binary = any(literal(word) for word in odd) and options.form != "hex"
    as_hex = not marked and (alike or not binary)
    masks, bare = [], False
    for (line, _), word in zip(rows, words):
        if ELISION.search(word):
            raise line.error("the list is elided with '...'; give every mask")
        if is_marked(word) and not (as_hex and word in odd):
            mask = literal(word)
        else:
            value = _bare(word, base)
            mask = None if value is None else Literal(value, None)
            mixed = (marked or not as_hex) and options.form == "auto"
            if mask and mixed and len(word.lstrip("0")) > 1 and _bare(word, 10) is not None:
                raise line.error(
                    f"{shown(word)} names no base, unlike other masks; "
                    "pass --format hex or --format decimal"
                )
            bare = True
        if mask is None:
            raise line.error(f"{shown(word)} is not a mask; give one per line")
        masks.append(mask)
    return masks, base if bare else None


def _stated_width(rows: Sequence[Row], masks: Sequence[Literal], declared: Extent | None) -> int:
    widths = {width for _, width in masks}
    if declared and declared.size:
        return declared.size
    if len(widths) == 1 and (width := widths.pop()):
        return width
    raise rows[0].line.error(
        "these masks do not agree on a number of inputs, or state none; pass --inputs N"
    )
