"""The dimensions that a declaration in C, Rust or Verilog states."""

from __future__ import annotations

from boundcheck.formats.matrices.grid import Extent
from boundcheck.formats.text import Line, whole_number


def dimensions(line: Line, tokens: list[str]) -> tuple[list[str], list[Extent]]:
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
