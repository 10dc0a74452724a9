"""What the user asked about, checked before any work starts."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal

from boundcheck.checker.certificate import MOST_FAN_IN
from boundcheck.circuit.interface import is_name
from boundcheck.circuit.timing import Timing
from boundcheck.errors import InputError, is_integer, require_integer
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
    fan_in: int = 2
    timing: Timing | None = None

    @classmethod
    def of(cls, asked: Any, depth: Depth, label: str | None = None, fan_in: int = 2) -> Problem:
        fan_in = require_fan_in(fan_in)
        code = asked if isinstance(asked, Code) else None
        subject = as_subject(asked)
        subject, matrix = replace(subject, label=label) if label else subject, subject.matrix
        free = cls(subject, code, None, fan_in)
        if depth is None:
            return free
        if isinstance(depth, str) and depth == "min":
            return replace(free, depth=free.least_depth)
        depth = require_integer("depth", depth, 0)
        if depth < free.least_depth:
            weight = max(map(int.bit_count, matrix.rows))
            raise InputError(
                f"depth {depth} is impossible: the heaviest row has weight {weight}, "
                f"which needs depth ceil(log{fan_in} {weight}) = {free.least_depth}"
            )
        # No circuit is this deep, and a certificate's numbers are bounded.
        return replace(free, depth=min(depth, 2**31))

    @property
    def matrix(self) -> Matrix:
        return self.subject.matrix

    @property
    def least_depth(self) -> int:
        return self.matrix.least_depth_with(self.fan_in)

    @property
    def name(self) -> str:
        subject = self.subject
        name = folder_name(self.matrix, self.code, self.depth, subject.label, subject.interface)
        return name + f"-fanin{self.fan_in}" * (self.fan_in > 2)


def require_fan_in(fan_in: int) -> int:
    if not is_integer(fan_in) or not 2 <= fan_in <= MOST_FAN_IN:
        raise InputError(f"fan-in must be from 2 to {MOST_FAN_IN}; got {fan_in!r}")
    return int(fan_in)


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
