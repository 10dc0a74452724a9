"""From a netlist to a subject: the chosen outputs, what they depend on, and the user's circuit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from boundcheck.circuit.builder import Builder, Signal, pruned
from boundcheck.circuit.interface import Interface, Module, Port
from boundcheck.errors import InputError, require_choice
from boundcheck.formats.arrays import require_shape
from boundcheck.formats.names import summary
from boundcheck.formats.rtl.affine import Analysis, LoopError, UndecidedError
from boundcheck.formats.rtl.netlist import Net, Netlist, Wire
from boundcheck.matrix import bits
from boundcheck.subject import Subject

_MOST_LISTED = 8


def extract(netlist: Netlist, chosen: Sequence[str]) -> Subject:
    return _Extraction(netlist).subject(chosen)


class _Extraction:
    def __init__(self, netlist: Netlist) -> None:
        self._netlist, self._analysis = netlist, Analysis(netlist)
        self._wires = list(netlist.wires.values())
        self._ports = {net for wire in self._wires if wire.role == "input" for net in wire.nets}

    def subject(self, chosen: Sequence[str]) -> Subject:
        netlist, analysis = self._netlist, self._analysis
        outputs = self._outputs(chosen)
        rows = [pair for wire in outputs for pair in wire.named_nets()]
        require_shape(len(rows), 1)
        needed = 0
        for name, net in rows:
            if fault := self._fault(name, net, registers=bool(chosen)):
                raise InputError(f"{fault}; {self._advice()}")
            needed |= analysis.forms[net].vector
        inputs = self._inputs({analysis.sources[place] for place in bits(needed)})
        columns = [pair for wire in inputs for pair in wire.named_nets()]
        if not columns:
            raise InputError("its outputs depend on no input")
        require_shape(len(rows), len(columns))

        builder = Builder(len(columns))
        signals: dict[Net, Signal] = {}
        positions = {net: position for position, (_, net) in enumerate(columns)}
        for net, form in analysis.forms.items():
            # A source that no output depends on cancels everywhere, so zero can stand in for it.
            signals[net] = positions.get(net, builder.total(signals[one] for one in form.terms))
        circuit = pruned(builder.finish(signals[net] for _, net in rows))

        ports = [wire for wire in self._wires if wire.role != "inner"]
        whole = outputs == [wire for wire in ports if wire.role == "output"]
        whole &= all(wire.role == "input" for wire in inputs)
        kept = [wire.port for wire in ports] if whole else _cut_out(inputs, outputs)
        interface = Interface(
            tuple(name for name, _ in columns),
            tuple(name for name, _ in rows),
            tuple(row for row, (_, net) in enumerate(rows) if analysis.forms[net].inverted),
            Module(netlist.name, tuple(kept), netlist.parameters, whole),
        )
        settings = ", ".join(f"{name}={value[:40]}" for name, value in netlist.parameters)
        remarks = [f"read module {netlist.name}" + f" with {settings}" * bool(settings)]
        if not whole:
            remarks.append("only these outputs were chosen, so an export replaces only their logic")
        return Subject(
            circuit.matrix(),
            interface=interface,
            circuit=circuit,
            label=netlist.name,
            remarks=tuple(remarks),
            notes=netlist.notes,
        )

    def _outputs(self, chosen: Sequence[str]) -> list[Wire]:
        if not chosen:
            if not any(wire.role == "output" for wire in self._wires):
                raise InputError(
                    f"{self._netlist.name} has no outputs; name signals with --outputs"
                )
            return [wire for wire in self._wires if wire.role == "output"]
        picked: dict[str, set[str]] = {}
        for name in chosen:
            bus = name if name in self._netlist.wires else name.rpartition("[")[0] or name
            require_choice("signal", bus, self._netlist.wires)
            wire = self._netlist.wires[bus]
            if wire.role == "input":
                raise InputError(f"{bus} is an input; --outputs names what is to be computed")
            picked.setdefault(bus, set()).update(_selected(wire, name))
        return [
            part
            for name, wire in self._netlist.wires.items()
            if name in picked
            for part in _parts(wire, picked[name])
        ]

    def _fault(self, name: str, net: Net, registers: bool, solve: bool = True) -> str | None:
        """Why the net cannot be an output, if it cannot."""
        netlist, analysis = self._netlist, self._analysis
        try:
            form = analysis.form(net, solve)
        except LoopError as loop:
            named = (netlist.name_of(one) for one in loop.nets[:20])
            through = next((one for one in named if not one.startswith("an ")), name)
            return f"{self._place(loop.nets)}{name} is on a combinational loop, through {through}"
        except UndecidedError:
            return f"{name} could not be shown to be affine within the solver's limit"
        sources = (
            analysis.support(net)
            if form is None
            else map(analysis.sources.__getitem__, bits(form.vector))
        )
        for source in sorted(set(sources) - self._ports):
            gate = netlist.gates.get(source)
            if gate is None:
                undriven = netlist.name_of(source) if source > 0 else "x or z"
                return f"{name} is undefined: it depends on {undriven}, which nothing drives"
            place, itself = self._place([source]), source == self._origin(net)
            if "DFF" in gate.kind or gate.kind == "FF":
                if form and (itself or not registers):
                    what = (
                        "is a register"
                        if itself
                        else f"depends on the register {netlist.name_of(source)}"
                    )
                    return f"{place}{name} {what}"
            elif "LATCH" in gate.kind.upper() or gate.kind.startswith("SR"):
                return f"{place}{name} {'is' if itself else 'depends on'} a latch"
            else:
                return f"{place}{name} depends on a cell of type {gate.kind}, which is no logic"
        return None if form else f"{self._place([net])}{name} is not affine in its inputs"

    def _origin(self, net: Net) -> Net:
        """The net that it is a copy of."""
        for _ in self._netlist.gates:
            gate = self._netlist.gates.get(net)
            if gate is None or gate.kind != "BUF":
                break
            net = gate.operands[0]
        return net

    def _place(self, nets: Iterable[Net]) -> str:
        gates = (self._netlist.gates.get(self._origin(net)) for net in nets)
        return next((f"line {gate.line}: " for gate in gates if gate and gate.line), "")

    def _advice(self) -> str:
        """Which outputs are affine, and failing those, which inner signals."""
        for role in ("output", "inner"):
            whole, single = [], []
            for wire in (wire for wire in self._wires if wire.role == role):
                good = [name for name, net in wire.named_nets() if self._computes(name, net, role)]
                varies = any(
                    self._analysis.forms[net].vector
                    for net in wire.nets
                    if net in self._analysis.forms
                )
                if len(good) < len(wire.nets):
                    single += good if role == "output" else []
                elif varies and "." not in wire.port.name:
                    whole.append(wire.port.name)
                if len(whole) > _MOST_LISTED:
                    break
            if whole or single:
                listed = ", ".join(filter(None, (*whole[:_MOST_LISTED], summary(single, 4))))
                return f"--outputs can choose from those that are affine: {listed}"
        return "no output is affine, so --outputs can only choose an inner signal"

    def _computes(self, name: str, net: Net, role: str) -> bool:
        with suppress(LoopError):
            if self._analysis.form(net, solve=False):
                copied = role == "inner" and self._origin(net) in self._ports
                return not copied and not self._fault(name, net, registers=True, solve=False)
        return False

    def _inputs(self, sources: set[Net]) -> list[Wire]:
        """The ports and the registers that hold these nets, in the order of declaration."""
        inputs, registers = [], sources - self._ports
        # A register's own name is the one nearest to its flip-flops.
        for wire in (
            sorted(self._wires, key=lambda wire: self._origin(wire.nets[0]) != wire.nets[0])
            if registers
            else ()
        ):
            stored = tuple(map(self._origin, wire.nets))
            if registers.intersection(stored):
                names = [
                    name for (_, name), net in zip(wire.port.bits(), stored) if self._is_stored(net)
                ]
                inputs += _parts(wire._replace(nets=stored), set(names))
                registers -= set(stored)
        if registers:
            raise InputError("the outputs depend on a register that has no name")
        inputs += [w for w in self._wires if w.role == "input" and sources.intersection(w.nets)]
        order = {name: place for place, name in enumerate(self._netlist.wires)}
        return sorted(
            inputs,
            key=lambda w: order.get(w.port.name, order.get(w.port.name.rpartition("[")[0], 0)),
        )

    def _is_stored(self, net: Net) -> bool:
        gate = self._netlist.gates.get(net)
        return gate is not None and "FF" in gate.kind


def _selected(wire: Wire, name: str) -> list[str]:
    """The bits that `bus`, `bus[3]` or `bus[7:4]` stands for."""
    bus, names = wire.port.name, [bit for _, bit in wire.port.bits()]
    if name == bus:
        return names
    ends = name[len(bus) + 1 :].removesuffix("]").split(":")
    places = [names.index(bit) for end in ends if (bit := f"{bus}[{end.strip()}]") in names]
    if len(places) < len(ends):
        raise InputError(f"{name} is not among the bits {summary(sorted(names, key=len))}")
    return names[min(places) : max(places) + 1]


def _parts(wire: Wire, names: set[str]) -> list[Wire]:
    """The wire, cut down to these bits: one range if they are adjacent, and else each alone."""
    kept = [(n, place, name) for n, (place, name) in enumerate(wire.port.bits()) if name in names]
    if len(kept) == len(wire.nets):
        return [wire]
    (first, low, _), (last, high, _) = kept[0], kept[-1]
    if len(low) == 1 and last - first + 1 == len(kept):
        port = replace(wire.port, ranges=((high[0], low[0]),), signed=False)
        return [Wire(port, wire.nets[first : last + 1], wire.role)]
    return [
        Wire(Port(name, wire.port.is_output), (wire.nets[n],), wire.role)
        for n, _, name in sorted(kept, key=lambda bit: bit[1])
    ]


def _cut_out(inputs: list[Wire], outputs: list[Wire]) -> list[Port]:
    """The ports of a module that holds only the logic between these wires."""
    ports = [replace(wire.port, is_output=False) for wire in inputs]
    return ports + [replace(wire.port, is_output=True) for wire in outputs]
