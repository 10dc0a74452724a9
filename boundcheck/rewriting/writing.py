"""Splicing circuits into the saved design, in Yosys's process, and writing it as Verilog."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from boundcheck.circuit.interface import Port
from boundcheck.formats.exports import identifiers
from boundcheck.formats.exports.cells import folded, verilog_cell
from boundcheck.formats.exports.hardware import verilog_opening, verilog_port
from boundcheck.formats.rtl.netlist import Net
from boundcheck.formats.rtl.request import Request
from boundcheck.formats.rtl.yosys import Loaded
from boundcheck.rewriting.design import Heading, Place, Splice
from boundcheck.rewriting.loading import SAVED

_STAND_IN = "boundcheck_top_module"


def write(
    heading: Heading, splices: Sequence[Splice], places: Mapping[Net, Place], request: Request
) -> str:
    loaded = Loaded()
    loaded.run("read_rtlil", SAVED)
    editor = _Editor(loaded, heading, places)
    editor.detach({places[net] for splice in splices for net in splice.outputs})
    for splice in splices:
        editor.add(splice)
    for command in ("bwmuxmap", "memory_collect", "opt_clean", "setattr -unset src -unset hdlname"):
        loaded.run(*command.split())
    loaded.run("setattr", "-mod", "-unset", "src", "-unset", "top", "-unset", "hdlname")
    declarations = [line for port in heading.ports for line in editor.restore(port)]
    loaded.design.rename(editor.module, editor.name("\\" + _STAND_IN))
    loaded.run("write_verilog", "design.out")
    opening, guard = verilog_opening(heading.name, heading.parameters)
    names = (
        identifiers.verilog(heading.spellings.get(one.name, one.name)) for one in heading.ports
    )
    before, inside, after = re.split(
        rf"(?ms)^module {_STAND_IN}\(.*?\);\n(.*?)^endmodule\n", Path("design.out").read_text()
    )
    wide = any(splice.circuit.fan_in > 2 for splice in splices)
    lines = [
        f"// Written by boundcheck: {heading.name}, flattened, with its XOR logic rebuilt.",
        before + "\n".join(opening),
        ",\n".join(f"    {name}" for name in names),
        ");",
        inside.rstrip("\n"),
        *declarations,
        *guard,
        "endmodule",
        *verilog_cell(identifiers.verilog(editor.cell)) * wide,
    ]
    return "\n".join(lines) + "\n" + after


class _Editor:
    def __init__(self, loaded: Loaded, heading: Heading, places: Mapping[Net, Place]) -> None:
        self._yosys, self._heading, self._places = loaded.yosys, heading, places
        self.name, self._numbers = loaded.yosys.IdString, count()
        self.module = loaded.design.module(self.name("\\" + heading.top))
        self.cell = f"{heading.name}_gate"

    def _fresh_name(self) -> Any:
        return self.name(f"$boundcheck${next(self._numbers)}")

    def _fresh(self) -> Any:
        return self._yosys.SigBit(self.module.addWire(self._fresh_name(), 1))

    def _bit(self, net: Net) -> Any:
        wire, offset = self._places[net]
        return self._yosys.SigBit(self.module.wire(self.name(wire)), offset)

    def _word(self, bits: Sequence[Any]) -> Any:
        word = self._yosys.SigSpec()
        for bit in bits:
            word.append(bit)
        return word

    def detach(self, places: set[Place]) -> None:
        """Their old gates drive nothing from then on, and are cleaned away unless still needed."""
        for cell in self.module.selected_cells():
            for pin in map(self.name, ("\\Y", "\\DATA")):
                if cell.hasPort(pin) and cell.output(pin):
                    bits = cell.getPort(pin).to_sigbit_vector()
                    gone = [
                        bit.is_wire() and (bit.wire.name.str(), bit.offset) in places
                        for bit in bits
                    ]
                    if any(gone):
                        cell.setPort(
                            pin, self._word([self._fresh() if g else b for g, b in zip(gone, bits)])
                        )

    def add(self, splice: Splice) -> None:
        circuit, module, signals = splice.circuit, self.module, [*map(self._bit, splice.inputs)]
        wide, rows = circuit.fan_in > 2, range(len(splice.outputs))
        inverts, flips = (
            folded(circuit, splice.inverted)
            if wide
            else ([], [row in splice.inverted for row in rows])
        )
        for number, gate in enumerate(circuit.gates):
            operands, total = [signals[one] for one in gate], self._fresh()
            if wide:
                cell = module.addCell(self._fresh_name(), self.name("\\" + self.cell))
                for key, value in (("\\N", len(gate)), ("\\INVERT", int(inverts[number]))):
                    cell.setParam(self.name(key), self._yosys.Const(value, 32))
                cell.setPort(self.name("\\x"), self._word(operands))
                cell.setPort(self.name("\\y"), self._word([total]))
            else:
                module.addXorGate(self._fresh_name(), *operands, total)
            signals.append(total)
        for net, signal, flip in zip(splice.outputs, circuit.outputs, flips):
            source = self._yosys.SigBit(self._yosys.State.S0) if signal is None else signals[signal]
            (module.addNotGate if flip else module.addBufGate)(
                self._fresh_name(), source, self._bit(net)
            )

    def restore(self, port: Port) -> list[str]:
        """Yosys knows only unsigned vectors. Any other port is declared here, and joined to one."""
        wire, spelt = (
            self.module.wire(self.name("\\" + port.name)),
            self._heading.spellings.get(port.name, port.name),
        )
        if not (port.signed or port.unpacked) or (wire.port_input and wire.port_output):
            if spelt != port.name:
                self.module.rename(wire, self.name("\\" + spelt))
            return []
        inner = self.module.uniquify(self.name(f"\\{spelt}$bits"))
        self.module.rename(wire, inner)
        wire.port_input = wire.port_output = False
        self.module.fixup_ports()
        name, flat = identifiers.verilog(spelt), identifiers.verilog(inner.str()[1:])
        bits = [name + "".join(f"[{index}]" for index in place) for place, _ in port.bits()]
        outer = f"{{{', '.join(reversed(bits))}}}" if port.unpacked else name
        sides = (outer, flat) if port.is_output else (flat, outer)
        return [verilog_port(port, name) + ";", "    assign {} = {};".format(*sides)]
