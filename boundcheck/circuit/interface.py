"""How a circuit looks from outside: its names, its inverted outputs, and what it stands for.

A certificate may come from anyone and its interface ends up in exported code, so every field is
checked here, once.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import product
from math import prod

from boundcheck.errors import InputError
from boundcheck.matrix import Matrix
from boundcheck.matrix.crc import Crc

MOST_NAME_LENGTH = 200
MOST_PORT_BITS = 1 << 20
PARAMETER_VALUE = re.compile(r"-?(?:\d{1,6}'s?[bodh])?[0-9a-f]{1,20000}|\"[\w .,:+-]*\"", re.ASCII)

Range = tuple[int, int]
"""[left:right], as declared. The right index is the least significant."""


def is_name(name: object) -> bool:
    fits = isinstance(name, str) and 0 < len(name) <= MOST_NAME_LENGTH
    return fits and str(name).isprintable()


def _require_names(names: tuple[str, ...], what: str) -> None:
    seen = set()
    for name in names:
        if not is_name(name):
            raise InputError(
                f"{what} must be printable text of 1 to {MOST_NAME_LENGTH} characters; "
                f"got {str(name)[:40]!r}"
            )
        if name in seen:
            raise InputError(f"{what} must differ, but {name[:40]!r} is given twice")
        seen.add(name)


def indices(bounds: Range) -> range:
    """From the least significant bit up."""
    left, right = bounds
    return range(right, left + 1) if left >= right else range(right, left - 1, -1)


@dataclass(frozen=True)
class Port:
    """`ranges` is empty for a single wire. The first `unpacked` of them follow the name."""

    name: str
    is_output: bool
    ranges: tuple[Range, ...] = ()
    unpacked: int = 0
    signed: bool = False

    @property
    def width(self) -> int:
        return prod(abs(left - right) + 1 for left, right in self.ranges)

    def bits(self) -> list[tuple[tuple[int, ...], str]]:
        """The indices and the name of each bit, from the least significant up."""
        return [
            (place, self.name + "".join(f"[{index}]" for index in place))
            for place in product(*map(indices, self.ranges))
        ]


@dataclass(frozen=True)
class Module:
    """The RTL module that was read. If not `whole`, only some of its signals were chosen."""

    name: str
    ports: tuple[Port, ...]
    parameters: tuple[tuple[str, str], ...] = ()
    whole: bool = True

    def __post_init__(self) -> None:
        _require_names((self.name,), "a module's name")
        declared = (*(port.name for port in self.ports), *(name for name, _ in self.parameters))
        _require_names(declared, "the names of ports and parameters")
        if not all(PARAMETER_VALUE.fullmatch(value) for _, value in self.parameters):
            raise InputError("a parameter's value is not a plain number or string")
        if not all(0 <= port.unpacked <= len(port.ranges) <= 8 for port in self.ports):
            raise InputError("a port has more than 8 dimensions")
        if sum(port.width for port in self.ports) > MOST_PORT_BITS:
            raise InputError(f"the ports are past the limit of {MOST_PORT_BITS:,} bits")


@dataclass(frozen=True)
class Interface:
    """Without names, input j is x[j] and output i is y[i]. `inverted` outputs add 1."""

    inputs: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()
    inverted: tuple[int, ...] = ()
    module: Module | None = None
    crc: Crc | None = None

    def __post_init__(self) -> None:
        for side, stem in (("inputs", "x"), ("outputs", "y")):
            names = tuple(getattr(self, side))
            _require_names(names, f"the names of the {side}")
            plain = names == _numbered(stem, len(names))
            object.__setattr__(self, side, () if plain else names)

    def input_names(self, count: int) -> tuple[str, ...]:
        return self.inputs or _numbered("x", count)

    def output_names(self, count: int) -> tuple[str, ...]:
        return self.outputs or _numbered("y", count)

    def require_fit(self, matrix: Matrix) -> None:
        for names, count, side in (
            (self.inputs, matrix.inputs, "inputs"),
            (self.outputs, matrix.outputs, "outputs"),
        ):
            if names and len(names) != count:
                raise InputError(f"there are {len(names)} names for {count} {side}")
        if list(self.inverted) != sorted(set(self.inverted).intersection(range(matrix.outputs))):
            raise InputError(f"`inverted` must list distinct outputs below {matrix.outputs}")
        if self.crc and not (
            self.crc.shape == (matrix.outputs, matrix.inputs) and self.crc.matrix() == matrix
        ):
            raise InputError(f"the matrix is not that of {self.crc}")
        if self.module:
            bits: tuple[list[str], list[str]] = [], []
            for port in self.module.ports:
                bits[port.is_output].extend(name for _, name in port.bits())
            outputs = sorted(self.output_names(matrix.outputs))
            if sorted(bits[1]) != outputs or set(self.input_names(matrix.inputs)) - set(bits[0]):
                raise InputError("the module's ports are not the inputs and outputs named")

    @property
    def source(self) -> str | None:
        if self.module:
            return f"module {self.module.name}"
        return str(self.crc) if self.crc else None


def _numbered(stem: str, count: int) -> tuple[str, ...]:
    return tuple(f"{stem}[{index}]" for index in range(count))


PLAIN = Interface()
"""No names and no inversions."""
