"""Matrices over GF(2). A vector is an int whose bit j stands for input j."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import index

from boundcheck.errors import InputError


def bits(vector: int) -> Iterator[int]:
    """The positions of the ones, lowest first."""
    text = bin(vector)[:1:-1]
    position = text.find("1")
    while position >= 0:
        yield position
        position = text.find("1", position + 1)


def levels_for(terms: int, fan_in: int = 2) -> int:
    """The depth of a balanced tree."""
    levels = 0
    while fan_in**levels < terms:
        levels += 1
    return levels


@dataclass(frozen=True)
class Matrix:
    """One row per output and one column per input."""

    inputs: int
    rows: tuple[int, ...]

    def __post_init__(self) -> None:
        try:  # NumPy's integers become Python's, which do not overflow
            object.__setattr__(self, "inputs", index(self.inputs))
            object.__setattr__(self, "rows", tuple(map(index, self.rows)))
        except TypeError:
            raise InputError("a Matrix takes a number of inputs, and an integer per row") from None
        if self.rows and (min(self.rows) < 0 or max(self.rows).bit_length() > self.inputs):
            raise InputError(f"a row does not fit {self.inputs} inputs")

    def __repr__(self) -> str:
        return f"<Matrix of {self.outputs} outputs x {self.inputs} inputs>"

    @classmethod
    def from_strings(cls, rows: Sequence[str]) -> Matrix:
        """Read rows such as "0110", where character j is input j."""
        if not rows:
            return cls(0, ())
        for number, row in enumerate(rows):
            if not row or row.strip("01") or len(row) != len(rows[0]):
                raise InputError(f"row {number} is not {len(rows[0])} characters, each 0 or 1")
        return cls(len(rows[0]), tuple(int(row[::-1], 2) for row in rows))

    def to_strings(self) -> list[str]:
        return [format(row, f"0{self.inputs}b")[::-1] for row in self.rows]

    @property
    def digest(self) -> str:
        """The SHA-256 of the rows as strings, joined by single spaces."""
        return hashlib.sha256(" ".join(self.to_strings()).encode()).hexdigest()

    @property
    def outputs(self) -> int:
        return len(self.rows)

    @cached_property
    def targets(self) -> tuple[int, ...]:
        """The distinct rows of weight 2 or more, in order: each needs a gate of its own."""
        return tuple(dict.fromkeys(row for row in self.rows if row.bit_count() > 1))

    @property
    def supports(self) -> list[int]:
        """The inputs of each independent block, as masks."""
        found: list[int] = []
        for target in self.targets:
            apart = [support for support in found if not support & target]
            found = [*apart, target | sum(support for support in found if support & target)]
        return found

    @property
    def least_depth(self) -> int:
        """No circuit is shallower than a balanced tree over the heaviest row."""
        return self.least_depth_with(2)

    def least_depth_with(self, fan_in: int) -> int:
        return levels_for(max(map(int.bit_count, self.rows), default=0), fan_in)

    def transposed(self) -> Matrix:
        if not self.rows:
            return Matrix(0, (0,) * self.inputs)
        if not self.inputs:
            return Matrix(self.outputs, ())
        text = "".join(reversed(self.to_strings()))
        columns = (int(text[column :: self.inputs], 2) for column in range(self.inputs))
        return Matrix(self.outputs, tuple(columns))
