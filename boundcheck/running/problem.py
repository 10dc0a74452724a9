"""What the user asked about, checked before any work starts."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal

from boundcheck.circuit.interface import is_name
from boundcheck.errors import InputError, require_integer
from boundcheck.families import Code
from boundcheck.formats.arrays import matrix_from_array
from boundcheck.matrix import Matrix
from boundcheck.running.store import folder_name
from boundcheck.subject import Subject

Depth = int | Literal["min"] | None

METHOD_NAMES = (
    "auto",
    "smt",
    "parity",
    "direct",
    "cuts",
    "elimination",
    "exhaustive",
    "prefix",
    "parity-count",
    "prices",
)


@dataclass(frozen=True)
class Problem:
    subject: Subject
    code: Code | None
    depth: int | None

    @classmethod
    def of(cls, asked: Any, depth: Depth, label: str | None = None) -> Problem:
        code = asked if isinstance(asked, Code) else None
        subject = as_subject(asked)
        subject, matrix = replace(subject, label=label) if label else subject, subject.matrix
        if depth is None:
            return cls(subject, code, None)
        if isinstance(depth, str) and depth == "min":
            return cls(subject, code, matrix.least_depth)
        depth = require_integer("depth", depth, 0)
        if depth < matrix.least_depth:
            weight = max(map(int.bit_count, matrix.rows))
            raise InputError(
                f"depth {depth} is impossible: the heaviest row has weight {weight}, "
                f"which needs depth ceil(log2 {weight}) = {matrix.least_depth}"
            )
        # No circuit is this deep, and a certificate's numbers are bounded.
        return cls(subject, code, min(depth, 2**31))

    @property
    def matrix(self) -> Matrix:
        return self.subject.matrix

    @property
    def name(self) -> str:
        subject = self.subject
        return folder_name(self.matrix, self.code, self.depth, subject.label, subject.interface)


def as_subject(asked: Any) -> Subject:
    """Take a Subject, a Code, or a matrix in any form that the API accepts."""
    if isinstance(asked, Code):
        return Subject(asked.matrix())
    if isinstance(asked, Subject):
        matrix_from_array(asked.matrix)
        return asked
    subject = Subject(matrix_from_array(asked))
    if hasattr(asked, "to_numpy"):  # a data frame's labels are names, unless they are numbers
        sides = (list(getattr(asked, side, ())) for side in ("columns", "index"))
        inputs, outputs = (
            names if all(map(is_name, names)) and len(set(names)) == len(names) else ()
            for names in sides
        )
        return subject.named(inputs, outputs)
    return subject
