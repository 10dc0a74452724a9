"""One step of a CRC as a matrix, from the state and then the data to the next state."""

from __future__ import annotations

from dataclasses import dataclass

from boundcheck.errors import InputError
from boundcheck.matrix import Matrix


def _reflected(value: int, width: int) -> int:
    return int(format(value, f"0{width}b")[::-1], 2)


@dataclass(frozen=True)
class Crc:
    """`polynomial` has its top bit. The fields from `name` on lie outside the step.

    If `reflected`, the state shifts right and data bit 0 enters first. `initial` is the first
    state as the step sees it. The checksum is the last state, with its bits reversed if
    `reverse_result`, plus `final_xor`.
    """

    polynomial: int
    data_bits: int
    reflected: bool
    name: str | None = None
    initial: int | None = None
    reverse_result: bool = False
    final_xor: int | None = None

    def __post_init__(self) -> None:
        if self.polynomial < 2 or self.data_bits < 1:
            raise InputError("a CRC needs a polynomial of degree 1 or more, and a data bit")
        if self.name is not None and not all(c.isalnum() or c in "-/_." for c in self.name):
            raise InputError("a CRC's name may hold only letters, digits and - / _ .")

    def __str__(self) -> str:
        step = f"{self.polynomial:#x}{', reflected' * self.reflected}, {self.data_bits} data bits"
        return f"{self.name or 'CRC'} ({step})"

    @property
    def width(self) -> int:
        return self.polynomial.bit_length() - 1

    @property
    def shape(self) -> tuple[int, int]:
        return self.width, self.width + self.data_bits

    def matrix(self) -> Matrix:
        """The next state is state * x^data_bits + data * x^width, modulo the polynomial."""
        powers = [1]
        for _ in range(self.width + self.data_bits):
            shifted = powers[-1] << 1
            powers.append(shifted ^ self.polynomial if shifted >> self.width else shifted)
        state = powers[self.data_bits : self.data_bits + self.width]
        data = powers[self.width : self.width + self.data_bits]
        columns = state + data
        if self.reflected:
            columns = [_reflected(column, self.width) for column in state[::-1] + data[::-1]]
        return Matrix(self.width, tuple(columns)).transposed()

    def usage(self) -> list[str]:
        """What a user of the step has to know, in sentences."""
        first = 0 if self.reflected else self.data_bits - 1
        lines = [f"one step of {self}; data[{first}] enters first"]
        if self.initial is None or self.final_xor is None:
            return [*lines, "a polynomial fixes no initial value and no final XOR"]
        reverse = "reverse the state's bits and " * self.reverse_result
        return [
            *lines,
            f"outside the step: the initial state is {self.initial:#x}; "
            f"at the end, {reverse}XOR with {self.final_xor:#x}",
        ]
