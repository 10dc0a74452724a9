"""Writing a circuit for other tools."""

from __future__ import annotations

from collections.abc import Callable

from boundcheck.circuit import Circuit
from boundcheck.circuit.interface import Interface
from boundcheck.formats.exports import hardware, pictures, software
from boundcheck.formats.exports.identifiers import require_identifier
from boundcheck.formats.exports.netlist import Design

DEFAULT_NAME = "xor_circuit"
WRITERS: dict[str, Callable[[Design], str]] = {
    "slp": software.slp,
    "verilog": hardware.verilog,
    "vhdl": hardware.vhdl,
    "blif": hardware.blif,
    "c": software.c,
    "python": software.python,
    "dot": pictures.dot,
    "svg": pictures.svg,
}
EXPORTS = (*WRITERS, "coq")
"""The last takes a whole certificate."""


def write_circuit(circuit: Circuit, interface: Interface, to: str, name: str | None) -> str:
    """Without a `name`, a module that was read keeps its own."""
    if name is not None:
        require_identifier(name, to)
    own = interface.module.name if interface.module else DEFAULT_NAME
    return WRITERS[to](Design(name or own, circuit, interface))
