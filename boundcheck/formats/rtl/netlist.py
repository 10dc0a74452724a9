"""A module as single-bit gates, with the names and the ports that its author gave it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from boundcheck.circuit.interface import Port

Net = int
ZERO, ONE = 0, 1
"""Negative nets are the undefined bits, each on its own, since x ^ x is not 0."""


class Gate(NamedTuple):
    """`kind` is BUF, NOT, XOR, AND, OR, MUX (if 0, if 1, select), or any other that Yosys has.

    A register's operand is what it stores.
    """

    kind: str
    operands: tuple[Net, ...]
    line: int | None

    @property
    def is_register(self) -> bool:
        return "FF" in self.kind


def origin(gates: Mapping[Net, Gate], net: Net) -> Net:
    """The net that it is a copy of."""
    for _ in gates:
        gate = gates.get(net)
        if gate is None or gate.kind != "BUF":
            break
        net = gate.operands[0]
    return net


class Wire(NamedTuple):
    """`nets` go from the least significant bit up. `role` is input, output, tied or inner."""

    port: Port
    nets: tuple[Net, ...]
    role: str

    def named_nets(self) -> list[tuple[str, Net]]:
        """From the lowest index up."""
        bits = sorted(zip(self.port.bits(), self.nets))
        return [(name, net) for (_, name), net in bits]


@dataclass
class Netlist:
    """`wires` are in the order of declaration."""

    name: str
    wires: dict[str, Wire] = field(default_factory=dict)
    gates: dict[Net, Gate] = field(default_factory=dict)
    parameters: tuple[tuple[str, str], ...] = ()
    notes: tuple[str, ...] = ()
    folds_case: bool = False

    def tie(self, name: str, value: int) -> None:
        wire = self.wires[name] = self.wires[name]._replace(role="tied")
        for place, net in enumerate(wire.nets):
            self.gates[net] = Gate("BUF", (value >> place & 1,), None)

    def name_of(self, net: Net) -> str:
        """That of the net, or of one that copies it."""
        copies = {net} | {n for n, gate in self.gates.items() if gate[:2] == ("BUF", (net,))}
        wires = (wire for wire in self.wires.values() if copies.intersection(wire.nets))
        names = (name for wire in wires for name, one in wire.named_nets() if one in copies)
        return next(names, "an unnamed signal")
