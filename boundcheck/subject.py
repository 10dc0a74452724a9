"""What a user asks about: a matrix, with all that came with it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from boundcheck.circuit import Circuit
from boundcheck.circuit.interface import PLAIN, Interface
from boundcheck.errors import InputError, require_integer
from boundcheck.matrix import Matrix
from boundcheck.matrix.parity_check import Encoder, systematic_encoder


@dataclass(frozen=True)
class Subject:
    """`circuit` is the user's own. `remarks` say how a file was read, and `notes` warn."""

    matrix: Matrix
    _: KW_ONLY
    interface: Interface = PLAIN
    circuit: Circuit | None = None
    label: str | None = None
    encoder: Encoder | None = None
    remarks: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    parity_check: Matrix | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.matrix, Matrix):
            raise InputError(f"a Subject takes a Matrix; got {type(self.matrix).__name__}")
        self.interface.require_fit(self.matrix)

    @property
    def input_names(self) -> tuple[str, ...]:
        return self.interface.input_names(self.matrix.inputs)

    @property
    def output_names(self) -> tuple[str, ...]:
        return self.interface.output_names(self.matrix.outputs)

    @property
    def inverted(self) -> tuple[int, ...]:
        return self.interface.inverted

    def named(
        self,
        input_names: Iterable[str] = (),
        output_names: Iterable[str] = (),
        inverted: Iterable[int] = (),
    ) -> Subject:
        """The same matrix, with these names and inversions in place of any that it had."""
        rows = sorted(require_integer("an inverted output", row, 0) for row in inverted)
        interface = Interface(tuple(input_names), tuple(output_names), tuple(rows))
        return replace(self, interface=interface)

    def to_json(self) -> dict[str, Any]:
        fields = {
            "matrix": self.matrix.to_strings(),
            "input_names": list(self.input_names),
            "output_names": list(self.output_names),
            "inverted": list(self.inverted),
            "own_size": self.circuit and self.circuit.size,
            "own_depth": self.circuit and self.circuit.depth,
        }
        if self.encoder:
            fields["check_positions"] = list(self.encoder.checks)
            fields["message_positions"] = list(self.encoder.message)
        return fields


def transposed(subject: Subject, remark: str) -> Subject:
    _require_linear(subject, "transposed")
    return replace(
        subject,
        matrix=subject.matrix.transposed(),
        interface=Interface(subject.interface.outputs, subject.interface.inputs),
        circuit=None,
        remarks=(*subject.remarks, remark),
    )


def as_encoder(parity_check: Subject, message_first: bool = False) -> Subject:
    """The circuit that computes a code's check bits, from its parity-check matrix."""
    _require_linear(parity_check, "a parity-check matrix")
    encoder = systematic_encoder(parity_check.matrix, message_first)
    remarks = [*parity_check.remarks]
    if redundant := parity_check.matrix.outputs - len(encoder.checks):
        remarks.append(f"{redundant} of the parity checks follow from the others")
    remarks.append(f"the outputs are the checks, at positions {_ranges(encoder.checks)} (from 0)")
    remarks.append(f"the inputs are the message, at positions {_ranges(encoder.message)}")
    names = parity_check.interface.inputs
    sides = (encoder.message, encoder.checks) if names else ((), ())
    inputs, outputs = (tuple(names[position] for position in side) for side in sides)
    return replace(
        parity_check,
        matrix=encoder.matrix,
        interface=Interface(inputs, outputs),
        circuit=None,
        encoder=encoder,
        parity_check=parity_check.matrix,
        remarks=tuple(remarks),
    )


def _require_linear(subject: Subject, use: str) -> None:
    if subject.inverted:
        name = subject.output_names[subject.inverted[0]]
        raise InputError(f"{name} adds the constant 1, so this cannot be {use}")


def _ranges(positions: Iterable[int]) -> str:
    runs: list[list[int]] = []
    for position in positions:
        if runs and runs[-1][-1] == position - 1:
            runs[-1].append(position)
        else:
            runs.append([position])
    return ", ".join(
        f"{run[0]}-{run[-1]}" if len(run) > 8 else ", ".join(map(str, run)) for run in runs
    )
