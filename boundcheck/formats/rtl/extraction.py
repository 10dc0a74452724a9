"""From a netlist to a subject: the chosen outputs, what they depend on, and the user's circuit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from boundcheck.circuit.builder import Builder, Signal, pruned
from boundcheck.circuit.interface import Interface, Module, Port
from boundcheck.errors import InputError, require_choice
from boundcheck.formats.arrays import require_ones, require_shape
from boundcheck.formats.names import summary
from boundcheck.formats.numbers import literal
from boundcheck.formats.options import Options
from boundcheck.formats.rtl.advice import port_to_tie, signals_to_choose
from boundcheck.formats.rtl.affine import Analysis, LoopError, UndecidedError
from boundcheck.formats.rtl.netlist import ZERO, Gate, Net, Netlist, Wire, origin
from boundcheck.formats.text import whole_number
from boundcheck.matrix import bits
from boundcheck.subject import Subject

_WHOLE = "; or give the whole design to boundcheck rewrite"


def extract(netlist: Netlist, options: Options) -> Subject:
    for given, text in options.ties.items():
        name = _spelt(netlist, given)
        require_choice(
            "input port", name, [n for n, w in netlist.wires.items() if w.role == "input"]
        )
        value = number.value if (number := literal(text)) else whole_number(text)
        if value is None or value >> len(netlist.wires[name].nets):
            width = len(netlist.wires[name].nets)
            raise InputError(
                f"--tie {name} takes a number of {width} bits, as 5 or 0x5; got {text[:40]}"
            )
        netlist.tie(name, value)
    subject = _Extraction(netlist).subject([_spelt(netlist, name) for name in options.outputs])
    held = ", ".join(f"{name}={value[:40]}" for name, value in options.ties.items())
    remark = f"held constant, and no ports of an export: {held}"
    return replace(subject, remarks=(*subject.remarks, *[remark] * bool(held)))


def _spelt(netlist: Netlist, name: str) -> str:
    """VHDL knows no case, and writes an index in round brackets."""
    if not netlist.folds_case:
        return name
    name = name.replace("(", "[").replace(")", "]").replace(" downto ", ":").replace(" to ", ":")
    bus, bracket, rest = name.partition("[")
    return next((one for one in netlist.wires if one.lower() == bus.lower()), bus) + bracket + rest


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
                raise InputError(self._with_advice(name, fault, [net for _, net in rows]))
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

        ports = [wire for wire in self._wires if wire.role in ("input", "output")]
        whole = outputs == [wire for wire in ports if wire.role == "output"]
        whole &= all(wire.role == "input" for wire in inputs)
        chose, whole = not whole, whole and all(wire.role != "tied" for wire in self._wires)
        kept = [wire.port for wire in ports] if whole else _cut_out(inputs, outputs)
        interface = Interface(
            tuple(name for name, _ in columns),
            tuple(name for name, _ in rows),
            tuple(row for row, (_, net) in enumerate(rows) if analysis.forms[net].inverted),
            Module(netlist.name, tuple(kept), netlist.parameters, whole),
        )
        settings = ", ".join(f"{name}={value[:40]}" for name, value in netlist.parameters)
        remarks = [f"read module {netlist.name}" + f" with {settings}" * bool(settings)]
        if chose:
            remarks.append("only these outputs were chosen, so an export replaces only their logic")
        return Subject(
            require_ones(circuit.matrix()),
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
            bus = name
            while bus not in self._netlist.wires and bus.endswith("]") and "[" in bus[1:]:
                bus = bus.rpartition("[")[0]
            require_choice("signal", bus, self._netlist.wires)
            wire = self._netlist.wires[bus]
            if wire.role in ("input", "tied"):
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
                if source < 0 and form is None and not self._with_x_as_zero.form(net, solve=False):
                    continue  # an x that no input selects is not the cause
                undriven = netlist.name_of(source) if source > 0 else "x or z"
                return f"{name} is undefined: it depends on {undriven}, which nothing drives"
            place, itself = self._place([source]), source == self._origin(net)
            if gate.is_register:
                # A bit that is only shifted is a copy of a register, and a signal of its own.
                if form and (source == net or not registers):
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

    @cached_property
    def _with_x_as_zero(self) -> Analysis:
        gates = self._netlist.gates
        undefined = {net for gate in gates.values() for net in gate.operands if net < 0}
        zeros = dict.fromkeys(undefined, Gate("BUF", (ZERO,), None))
        return Analysis(replace(self._netlist, gates=gates | zeros))

    def _origin(self, net: Net) -> Net:
        return origin(self._netlist.gates, net)

    def _place(self, nets: Iterable[Net]) -> str:
        gates = (self._netlist.gates.get(self._origin(net)) for net in nets)
        return next((f"line {gate.line}: " for gate in gates if gate and gate.line), "")

    def _with_advice(self, name: str, fault: str, nets: Sequence[Net]) -> str:
        if "register" not in fault and (option := port_to_tie(self._netlist, nets)):
            return (
                f"{name} is not affine in all its inputs; hold one constant with {option}{_WHOLE}"
            )
        return f"{fault}; {signals_to_choose(self._netlist, self._computes)}{_WHOLE}"

    def _computes(self, net: Net) -> bool | None:
        with suppress(LoopError):
            form = self._analysis.form(net, solve=False)
            if form and not self._fault("", net, registers=True, solve=False):
                source = self._origin(net)
                return (
                    bool(form.vector) and source not in self._ports and not self._is_stored(source)
                )
        return None

    def _inputs(self, sources: set[Net]) -> list[Wire]:
        """The ports and the registers that hold these nets, in the order of declaration."""
        inputs, registers = [], sources - self._ports
        # A register's own name is the one nearest to its flip-flops.
        for wire in (
            sorted(
                self._wires, key=lambda w: (self._origin(w.nets[0]) != w.nets[0], w.role != "inner")
            )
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
            key=lambda w: order.get(w.port.name, order.get(w.port.name.partition("[")[0], 0)),
        )

    def _is_stored(self, net: Net) -> bool:
        gate = self._netlist.gates.get(net)
        return gate is not None and gate.is_register


def _selected(wire: Wire, name: str) -> list[str]:
    """The bits that `bus`, `bus[3]`, `bus[7:4]` or an array's `bus[2][7:4]` stands for."""
    names = [bit for _, bit in wire.port.bits()]
    if name == wire.port.name:
        return names
    stem, _, last = name.removesuffix("]").rpartition("[")
    ends = [
        [place for place, bit in enumerate(names) if bit.startswith(f"{stem}[{end.strip()}]")]
        for end in last.split(":")
    ]
    if not all(ends):
        raise InputError(f"{name} is not among the bits {summary(sorted(names, key=len))}")
    return names[min(map(min, ends)) : max(map(max, ends)) + 1]


def _parts(wire: Wire, names: set[str]) -> list[Wire]:
    """The wire, cut down to these bits: of each word a range if they are adjacent, else each."""
    if len(names) == len(wire.nets):
        return [wire]
    words: dict[tuple[int, ...], list[tuple[int, int, str]]] = {}
    for position, (place, name) in enumerate(wire.port.bits()):
        if name in names:
            words.setdefault(place[:-1], []).append((position, place[-1], name))
    parts, is_output = [], wire.port.is_output
    for _, kept in sorted(words.items()):
        (first, low, name), (last, high, _) = kept[0], kept[-1]
        if last - first + 1 == len(kept):
            port = Port(name.rpartition("[")[0], is_output, ((high, low),))
            parts.append(Wire(port, wire.nets[first : last + 1], wire.role))
        else:
            ordered = sorted(kept, key=lambda bit: bit[1])
            parts += [
                Wire(Port(bit, is_output), (wire.nets[n],), wire.role) for n, _, bit in ordered
            ]
    return parts


def _cut_out(inputs: list[Wire], outputs: list[Wire]) -> list[Port]:
    """The ports of a module that holds only the logic between these wires."""
    ports = [replace(wire.port, is_output=False) for wire in inputs]
    return ports + [replace(wire.port, is_output=True) for wire in outputs]
