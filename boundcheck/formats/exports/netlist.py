"""What the writers share: a circuit under its names, and the lines that say what a file holds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

from boundcheck.circuit import Circuit
from boundcheck.circuit.interface import Interface
from boundcheck.formats.exports.naming import free_stem


@dataclass(frozen=True)
class Design:
    """What a writer is given."""

    name: str
    circuit: Circuit
    interface: Interface

    @property
    def shape(self) -> tuple[int, int]:
        return self.circuit.inputs, len(self.circuit.outputs)

    @property
    def summary(self) -> str:
        circuit, inverted = self.circuit, len(self.interface.inverted)
        return (
            f"{circuit.inputs} inputs, {len(circuit.outputs)} outputs"
            + f" ({inverted} inverted)" * bool(inverted)
            + f", {circuit.size} XOR gates"
            + f" of up to {circuit.fan_in} inputs" * (circuit.fan_in > 2)
            + f", depth {circuit.depth}"
        )

    @property
    def usage(self) -> list[str]:
        """What a reader must know besides. It holds no text that could end a comment."""
        module, crc = self.interface.module, self.interface.crc
        if module and not module.whole:
            return ["it holds only the logic of some signals of the module that was read"]
        return crc.usage() if crc else []

    def header(self, comment: str) -> list[str]:
        lines = [f"Written by boundcheck: {self.summary}."]
        lines += [f"{line[0].upper()}{line[1:]}." for line in self.usage]
        return [f"{comment} {line}" for line in lines]

    def gates(
        self, inputs: Sequence[str], taken: Sequence[str]
    ) -> tuple[list[tuple[str, list[str]]], list[tuple[str | None, bool]]]:
        """Each gate as (name, operands), and each output's driver and whether to invert."""
        circuit, stem, inverted = self.circuit, free_stem(taken), set(self.interface.inverted)
        names = [*inputs, *(f"{stem}{number}" for number in range(circuit.size))]
        gates = zip(names[circuit.inputs :], circuit.gates)
        return [(name, [names[one] for one in gate]) for name, gate in gates], [
            (None if signal is None else names[signal], row in inverted)
            for row, signal in enumerate(circuit.outputs)
        ]

    def labels(
        self, inputs: Sequence[str], outputs: Sequence[str]
    ) -> tuple[list[tuple[str, str]], list[tuple[str, int | None, bool]]]:
        """Each signal's name and role, and the outputs that copy or invert a signal.

        A gate takes the name of its first output that is not inverted.
        """
        circuit, inverted = self.circuit, set(self.interface.inverted)
        owner: dict[int | None, int] = {}
        for row, signal in enumerate(circuit.outputs):
            if row not in inverted and signal is not None and signal >= circuit.inputs:
                owner.setdefault(signal, row)
        helpers = (
            f"{stem}{number}" for stem in [free_stem([*inputs, *outputs])] for number in count()
        )
        signals = [(name, "input") for name in inputs] + [
            (outputs[owner[signal]], "output") if signal in owner else (next(helpers), "helper")
            for signal in range(circuit.inputs, circuit.inputs + circuit.size)
        ]
        return signals, [
            (outputs[row], signal, row in inverted)
            for row, signal in enumerate(circuit.outputs)
            if owner.get(signal) != row
        ]


def text(*lines: str) -> str:
    return "\n".join(lines) + "\n"
