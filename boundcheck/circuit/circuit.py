"""XOR circuits and their simulation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import index
from typing import Any

from boundcheck.errors import InputError
from boundcheck.matrix import Matrix


@dataclass(frozen=True)
class Circuit:
    """Signals 0..inputs-1 are the inputs, gate i is signal inputs+i, and a zero output is None.

    A gate lists its operands: two, or more under a larger fan-in.
    """

    inputs: int
    gates: tuple[tuple[int, ...], ...]
    outputs: tuple[int | None, ...]

    def __post_init__(self) -> None:
        if type(self.gates) is not tuple or type(self.inputs) is not int:  # lists, or NumPy's
            outputs = tuple(None if signal is None else index(signal) for signal in self.outputs)
            object.__setattr__(self, "inputs", index(self.inputs))
            object.__setattr__(self, "gates", tuple(tuple(map(index, one)) for one in self.gates))
            object.__setattr__(self, "outputs", outputs)
        for number, gate in enumerate(self.gates):
            if len(gate) < 2:
                raise InputError(f"gate {number} has fewer than two operands")
            for operand in gate:
                if not 0 <= operand < self.inputs + number:
                    raise InputError(f"gate {number} reads a signal that is not earlier")
        signals = self.inputs + self.size
        for number, output in enumerate(self.outputs):
            if output is not None and not 0 <= output < signals:
                raise InputError(f"output {number} is no signal of the circuit")

    def __repr__(self) -> str:
        return f"<Circuit of {self.size} gates, depth {self.depth}>"

    @property
    def size(self) -> int:
        return len(self.gates)

    @cached_property
    def fan_in(self) -> int:
        """The operands of the widest gate, or 2."""
        return max(map(len, self.gates), default=2)

    @cached_property
    def depth(self) -> int:
        """The most gates on a path from an input to an output."""
        levels = signal_levels(self)
        return max((levels[output] for output in self.outputs if output is not None), default=0)

    def matrix(self) -> Matrix:
        """The matrix that the circuit computes."""
        if self.inputs <= len(self.outputs):
            values = signal_values(self, [1 << position for position in range(self.inputs)])
            return Matrix(self.inputs, tuple(0 if s is None else values[s] for s in self.outputs))
        # With many inputs, tracing which outputs each signal feeds keeps the vectors short.
        feeds = [0] * (self.inputs + self.size)
        for number, output in enumerate(self.outputs):
            if output is not None:
                feeds[output] ^= 1 << number
        for signal in reversed(range(self.inputs, len(feeds))):
            for operand in self.gates[signal - self.inputs]:
                feeds[operand] ^= feeds[signal]
        return Matrix(len(self.outputs), tuple(feeds[: self.inputs])).transposed()

    def to_json(self) -> dict[str, Any]:
        gates = [list(gate) for gate in self.gates]
        return {"inputs": self.inputs, "gates": gates, "outputs": list(self.outputs)}


def signal_values(circuit: Circuit, inputs: Sequence[int]) -> list[int]:
    values = list(inputs)
    for gate in circuit.gates:
        total = values[gate[0]] ^ values[gate[1]]
        for operand in gate[2:]:
            total ^= values[operand]
        values.append(total)
    return values


def signal_levels(circuit: Circuit, arrivals: Sequence[int] = ()) -> list[int]:
    levels = list(arrivals) or [0] * circuit.inputs
    for gate in circuit.gates:
        levels.append(max(map(levels.__getitem__, gate)) + 1)
    return levels


def mismatch(circuit: Circuit, matrix: Matrix) -> str | None:
    """Why the circuit does not compute the matrix, or None if it does."""
    if (len(circuit.outputs), circuit.inputs) != (matrix.outputs, matrix.inputs):
        return (
            f"it has {len(circuit.outputs)} outputs and {circuit.inputs} inputs, "
            f"but the matrix has {matrix.outputs} and {matrix.inputs}"
        )
    for number, (actual, expected) in enumerate(zip(circuit.matrix().rows, matrix.rows)):
        if difference := actual ^ expected:
            lowest = difference & -difference
            fault = "lacks" if expected & lowest else "should not depend on"
            return f"output {number} is wrong: it {fault} input {lowest.bit_length() - 1}"
    return None
