"""A program as a subject: telling its inputs and outputs from its inner signals, or refusing to.

A line that is lost turns an inner signal into an input or an output. The checks here are the ways
in which that shows.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from boundcheck.circuit.builder import pruned
from boundcheck.circuit.interface import Interface, indices
from boundcheck.errors import InputError, require_choice
from boundcheck.formats.arrays import require_shape
from boundcheck.formats.names import Bit, first_gap, split_index, summary
from boundcheck.formats.options import Options
from boundcheck.formats.programs.expressions import Parity, Signal, walk
from boundcheck.formats.programs.statements import Program, parse
from boundcheck.formats.programs.trace import Trace
from boundcheck.formats.text import Line
from boundcheck.subject import Subject

OUTPUT_BUSES = ("y", "out", "output", "o")
_TEMPORARIES = ("t", "tmp", "temp")


def read_equations(lines: Sequence[Line], options: Options) -> Subject:
    options.allow("equations", "outputs", "msb_first")
    program = _without_repeated_name(parse(lines))
    clocked = _is_clocked(program)
    trace = Trace(program, options, clocked)
    _require_no_waste(program, trace)
    outputs = _outputs(program, trace, options.outputs)
    read = trace.reached(outputs) + [bit for bit in outputs if bit not in trace.values]
    _require_true_inputs(program, trace, read, outputs, clocked)
    inputs = _inputs(program, trace, read, options)
    require_shape(len(outputs), len(inputs))

    positions = {bit: position for position, bit in enumerate(inputs)}
    builder, wires = trace.wired(positions, len(inputs))
    circuit = pruned(builder.finish(wires.get(bit, positions.get(bit)) for bit in outputs))
    inverted = (n for n, bit in enumerate(outputs) if bit in wires and trace.values[bit].inverted)
    names = [tuple(map(trace.buses.name, bits)) for bits in (inputs, outputs)]
    remarks = [f"read {len(outputs)} x {len(inputs)} as equations"]
    if inner := _sorted(trace, trace.values.keys() - {*outputs}):
        listed = summary([trace.buses.name(bit) for bit in inner])
        remarks.append(f"not outputs, unless --outputs names them: {listed}")
    if clocked:
        remarks.append("<= reads the values from before the clock edge")
    interface = Interface(names[0], names[1], tuple(inverted))
    return Subject(circuit.matrix(), interface=interface, circuit=circuit, remarks=tuple(remarks))


def _without_repeated_name(program: Program) -> Program:
    """`p = ^(d & mask);` on every line is a list of outputs."""
    targets = {one.targets for one in program.assignments}
    if len(targets) > 1 or len(program.assignments) < 2:
        return program
    target = targets.pop()[0]
    listed = all(
        isinstance(one.value, Parity) and target not in walk(one.value)
        for one in program.assignments
    )
    if not listed or target.index is not None or split_index(target.name)[1] is not None:
        return program
    numbered = enumerate(program.assignments)
    rows = [replace(one, targets=(Signal("y", row),)) for row, one in numbered]
    return replace(program, assignments=rows)


def _is_clocked(program: Program) -> bool:
    """Verilog's `<=` reads old values, and pseudo-code's reads new ones. Feedback tells which."""
    arrows = [one for one in program.assignments if one.timing == "arrow" and not program.vhdl]
    last = {target: number for number, one in enumerate(arrows) for target in one.targets}
    whole = {target.name: number for target, number in last.items()}
    later = None
    for number, one in enumerate(arrows):
        for signal in walk(one.value):
            if isinstance(signal, Signal) and signal.name in whole:
                set_at = whole[signal.name] if signal.index is None else last.get(signal)
                if set_at is not None and set_at >= number:
                    return True
                later = later or (set_at is not None and one.line)
    if later:
        raise later.error(
            "ambiguous: does <= read the old value or the new one? Write = for the new"
        )
    return False


def _require_no_waste(program: Program, trace: Trace) -> None:
    if not trace.values:
        raise InputError("it holds no equations")
    for bit, line in trace.lost:
        raise line.error(f"{trace.buses.name(bit)} is set again before anything reads it")
    for one in program.assignments:
        name = one.targets[0].name
        mask = trace.buses.constants.get(name)
        if mask and name not in trace.used_constants:
            raise one.line.error(f"the constant {name} is never used")


def _sorted(trace: Trace, bits: Iterable[Bit]) -> list[Bit]:
    order = trace.buses.order
    return sorted(bits, key=lambda bit: (order.get(bit[0], len(order)), bit[0], bit[1] or 0))


def _by_bus(bits: Iterable[Bit]) -> dict[str, list[Bit]]:
    buses = defaultdict(list)
    for bit in bits:
        buses[bit[0]].append(bit)
    return buses


def _declared(program: Program, trace: Trace, role: str) -> dict[Bit, Line]:
    return {
        trace.buses.bit(one.signal.name, index): one.line
        for one in program.declarations
        if one.role == role
        for index in trace.buses.indices(one.line, one.signal) or ()
    }


def _outputs(program: Program, trace: Trace, chosen: Sequence[str]) -> list[Bit]:
    assigned = _by_bus(_sorted(trace, trace.values))
    if chosen:
        choices = assigned | {trace.buses.name(bit): [bit] for bit in trace.values}
        for name in chosen:
            require_choice("output", name, choices)
        return _sorted(trace, {bit for name in chosen for bit in choices[name]})
    if declared := _declared(program, trace, "output"):
        for bit, line in declared.items():
            if bit not in trace.values:
                raise line.error(f"the output {trace.buses.name(bit)} is never set")
        return _sorted(trace, declared)
    outputs = []
    for bus in _output_buses(trace, assigned):
        bits = assigned[bus]
        if bus in trace.updated:  # a word that is changed in place keeps its other bits
            bits = _span(trace, bus, [*bits, *(bit for bit in trace.inputs if bit[0] == bus)])
        taken = {bit[1] for bit in (*bits, *trace.inputs) if bit[0] == bus and bit[1] is not None}
        if taken and not trace.buses.ranges.get(bus) and (gap := first_gap(bus, taken)) is not None:
            after = next((bit for bit in assigned[bus] if (bit[1] or 0) > gap), assigned[bus][-1])
            raise trace.assigned[after].error(
                f"{trace.buses.name((bus, gap))} is never set; if that is meant, use --outputs"
            )
        if trace.buses.ranges.get(bus) and not any(bit[0] == bus for bit in trace.inputs):
            for bit in _span(trace, bus, bits):
                if bit not in trace.values:
                    raise trace.assigned[assigned[bus][-1]].error(
                        f"{trace.buses.name(bit)} is never set"
                    )
        outputs += bits
    return _sorted(trace, outputs)


def _output_buses(trace: Trace, assigned: dict[str, list[Bit]]) -> list[str]:
    """Those with a usual name, and those with a bit that nothing reads."""
    named = [bus for bus in assigned if bus in trace.tags or bus.lower() in OUTPUT_BUSES]
    ends = [bus for bus, bits in assigned.items() if trace.unread.intersection(bits)]
    for bus in ends:
        unread = [bit for bit in assigned[bus] if bit in trace.unread]
        early = [bit for bit in unread if bit in trace.inputs and bus not in trace.updated]
        if early and bus.lower() in _TEMPORARIES:
            line = trace.inputs[early[0]][1]
            raise line.error(f"{trace.buses.name(early[0])} is used before it is set")
        partly = len(unread) < len(assigned[bus])
        temporary = bus.lower() in _TEMPORARIES and (partly or len(assigned) > 1)
        if bus not in named and (temporary or (partly and named)):
            raise trace.assigned[unread[0]].error(
                f"nothing reads {trace.buses.name(unread[0])}; name the outputs with --outputs"
            )
    if not named and all(bit[1] is None for bus in ends for bit in assigned[bus]):
        for bus, bits in assigned.items():
            if len(bits) > 1 and bus.lower() not in _TEMPORARIES:
                raise trace.assigned[bits[0]].error(
                    f"ambiguous: is {bus} an output, or only a step? Say with --outputs"
                )
    return [*dict.fromkeys([*named, *ends])]


def _require_true_inputs(
    program: Program, trace: Trace, read: list[Bit], outputs: list[Bit], clocked: bool
) -> None:
    """A bit that is read before it is set is an input, unless its name or its bus says not."""
    declared, buses = _declared(program, trace, "input"), _by_bus(read)
    inner = _declared(program, trace, "output").keys()
    assigned, results = _by_bus(trace.values), {bus for bus, _ in outputs}
    folded = {bus.lower(): bus for bus in buses}
    for bit in read:
        bus, index = bit
        if declared or clocked or bus in trace.updated:
            true = bit in declared or not declared
        elif bus in assigned:
            # One bus may hold the inputs and, above or among them, what is computed from them.
            below = all((index or 0) < (other or 0) for _, other in assigned[bus][:1])
            masked = bus in results and trace.buses.ranges.get(bus) is not None
            true = (
                bit not in trace.values
                and (len(buses) == 1 or masked)
                and (below or bus in results)
            )
        else:
            usual = bus.lower() in _TEMPORARIES and len(buses) > 1
            true = not (usual and any(index is not None for _, index in read))
        if bit in trace.inputs and (not true or (bit in inner and not (clocked or declared))):
            raise trace.inputs[bit][1].error(f"{trace.buses.name(bit)} is used before it is set")
        if folded[bus.lower()] != bus and program.vhdl:
            raise trace.inputs[bit][1].error(f"{bus} and {folded[bus.lower()]} differ only in case")


def _span(trace: Trace, bus: str, bits: Sequence[Bit]) -> list[Bit]:
    """A bus spans its stated width, or else the indices used."""
    used = [index for _, index in bits if index is not None]
    stated = trace.buses.ranges.get(bus)
    if not used:
        return [bits[0]]
    require_shape(1, max(used) - min(used) + 1)
    span = sorted(indices(stated)) if stated else range(min(used), max(used) + 1)
    return [*((bus, None),) * ((bus, None) in bits), *((bus, index) for index in span)]


def _inputs(program: Program, trace: Trace, read: list[Bit], options: Options) -> list[Bit]:
    if (declared := _declared(program, trace, "input")) and not options.outputs:
        return _sorted(trace, declared)
    buses = _by_bus(read)
    masked = {
        signal.name
        for one in program.assignments
        for part in walk(one.value)
        if isinstance(part, Parity)
        for signal in walk(part)
        if isinstance(signal, Signal) and signal.index is None and signal.name in trace.buses.ranges
    }
    inputs = []
    for bus, bits in buses.items():
        bits += [bit for bit in declared if bit[0] == bus] + [(bus, 0)] * (
            bus in masked and not trace.buses.ranges[bus]
        )
        used = [index for _, index in bits if index is not None]
        if options.inputs and len(buses) == 1 and used and not trace.buses.ranges.get(bus):
            lowest = 1 if min(used) > 0 and max(used) == options.inputs else 0
            if not any(bit[0] == bus and bit not in trace.inputs for bit in trace.values):
                bits += [(bus, lowest), (bus, lowest + options.inputs - 1)]
        inputs += [bit for bit in _span(trace, bus, bits) if bit in bits or bit not in trace.values]
    if not inputs:
        raise InputError("its outputs depend on no input")
    return _sorted(trace, inputs)
