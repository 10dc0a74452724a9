"""The result files of Xiang et al.'s optimiser: a matrix, a permutation, a count and a program."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from boundcheck.circuit import Circuit
from boundcheck.formats.matrices.layouts import read_layout
from boundcheck.formats.options import Options
from boundcheck.formats.text import Line, whole_number
from boundcheck.subject import Subject

_HEADINGS = ("Original Matrix:", "Reduced Matrix:", "Xor Count")


@dataclass(frozen=True)
class Report:
    subject: Subject
    count: Line
    program: str

    def checked(self, circuit: Circuit) -> Circuit:
        stated = whole_number(self.count.text.partition("=")[2].strip())
        if stated != circuit.size:
            raise self.count.error(f"the count is not that of the program, {circuit.size}")
        return circuit


def is_report(lines: Sequence[Line]) -> bool:
    return bool(lines) and lines[0].text.strip() == _HEADINGS[0] and _starts(lines) is not None


def _starts(lines: Sequence[Line]) -> list[int] | None:
    starts = [n for n, line in enumerate(lines) if line.text.lstrip().startswith(_HEADINGS)]
    return starts if len(starts) == len(_HEADINGS) else None


def split(lines: Sequence[Line]) -> Report:
    _, second, third = _starts(lines) or (0, 0, 0)
    subject = read_layout(lines[:second], Options())
    permutation = read_layout(lines[second:third], Options()).matrix
    if sorted(permutation.rows) != [1 << column for column in range(subject.matrix.inputs)]:
        raise lines[second].error("the reduced matrix is no permutation of the inputs")
    texts = dict(lines[third + 1 :])
    program = "\n".join(texts.get(number + 1, "") for number in range(lines[-1].number))
    return Report(subject, lines[third], program)
