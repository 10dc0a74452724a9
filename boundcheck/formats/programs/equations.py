"""A program as a subject: telling its inputs and outputs from its inner signals, or refusing to.

A line that is lost turns an inner signal into an input or an output. The checks here are the ways
in which that shows.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from boundcheck.circuit.builder import pruned
from boundcheck.circuit.interface import Interface, indices
from boundcheck.errors import InputError, require_choice
from boundcheck.formats.arrays import require_ones, require_shape
from boundcheck.formats.names import Bit, first_gap, split_index, summary
from boundcheck.formats.options import Options
from boundcheck.formats.programs.languages import Language
from boundcheck.formats.programs.trace import Linear, Trace
from boundcheck.formats.programs.trace import trace as run
from boundcheck.formats.programs.tree import Assignment, Index, Name, Number, Program, walk
from boundcheck.subject import Subject

OUTPUT_BUSES = ("y", "out", "output", "o")
_TEMPORARIES = ("t", "tmp", "temp")


def subject_of(program: Program, language: Language, options: Options) -> Subject:
    trace = run(_without_repeated_name(program), language, options)
    if not trace.values:
        raise InputError("it holds no equations")
    if not (trace.entry or trace.declared["output"]):
        _require_no_waste(trace, bool(program.functions))
    # A list of masks is read whatever its labels, as it is without its parities.
    notes: list[str] | None = [] if _lists_masks(program) else None
    outputs = _outputs(trace, options.outputs, notes)
    if not outputs:
        trace.require_no_loop()
    require_shape(len(outputs), 1)
    linear = trace.linear(outputs)
    read = linear.inputs + [bit for bit in outputs if bit not in trace.values]
    if not trace.entry:
        _require_true_inputs(trace, read, outputs)
    inputs = _inputs(trace, read + trace.given * (not options.outputs), options)
    require_shape(len(outputs), len(inputs))

    positions = {bit: position for position, bit in enumerate(inputs)}
    builder, wires = linear.wired(positions, len(inputs))
    circuit = pruned(builder.finish(wires.get(bit, positions.get(bit)) for bit in outputs))
    if language.widths == "unbounded":
        kept = _without_leading_zeros(outputs, circuit.matrix().rows, linear, inputs)
        outputs = [outputs[row] for row in kept]
        circuit = pruned(replace(circuit, outputs=tuple(circuit.outputs[row] for row in kept)))
    inverted = tuple(number for number, bit in enumerate(outputs) if linear.inverted(bit))
    names = [tuple(map(trace.name, bits)) for bits in (inputs, outputs)]
    remarks = [f"the function is {trace.entry.name}"] if trace.entry else []
    if inner := _sorted(trace, trace.values.keys() - {*outputs}):
        listed = summary([trace.name(bit) for bit in inner])
        remarks.append(f"not outputs, unless --outputs names them: {listed}")
    if trace.clocked:
        remarks.append("<= reads the values from before the clock edge")
    return Subject(
        require_ones(circuit.matrix()),
        interface=Interface(names[0], names[1], inverted),
        circuit=circuit,
        remarks=tuple(remarks),
        notes=tuple(notes or ()),
    )


def _lists_masks(program: Program) -> bool:
    heads = [one.value[0] for one in program.statements if isinstance(one, Assignment)]
    return bool(heads) and all(isinstance(head, str) and "parity" in head for head in heads)


def _without_repeated_name(program: Program) -> Program:
    """`p = ^(d & mask);` on every line is a list of outputs."""
    listed = [one for one in program.statements if isinstance(one, Assignment)]
    if len(listed) < 2 or not _lists_masks(program):
        return program
    match list({one.targets for one in listed}):
        case [(Name(name),)] if split_index(name)[1] is None and not any(
            Name(name) in walk(one.value) for one in listed
        ):
            rows = (Index(Name("y"), Number(row)) for row in range(len(listed)))
            statements = [
                one._replace(targets=(next(rows),)) if isinstance(one, Assignment) else one
                for one in program.statements
            ]
            return replace(program, statements=statements)
    return program


def _without_leading_zeros(
    outputs: Sequence[Bit], rows: Sequence[int], linear: Linear, inputs: Sequence[Bit]
) -> list[int]:
    """Python's numbers have no width. Past that of the inputs, one ends with its last 1."""
    widest = max(map(len, _by_bus(inputs).values()))
    kept, alive = [], set()
    for row, bit in reversed(list(enumerate(outputs))):
        if (
            rows[row]
            or linear.inverted(bit)
            or (bit[1] or 0) < widest
            or bit[0] not in linear.words
        ):
            alive.add(bit[0])
        kept += [row] * (bit[0] in alive)
    return kept[::-1]


def _require_no_waste(trace: Trace, has_functions: bool) -> None:
    for bit, line in trace.lost():
        raise line.error(f"{trace.name(bit)} is set again before anything reads it")
    for name, line in () if has_functions else trace.unused_constants:
        raise line.error(f"the constant {name} is never used")


def _family(trace: Trace, bus: str) -> str:
    """The words y0 and y1, or w[0] and w[1], belong together as the bits of a bus do."""
    return split_index(bus)[0] if trace.ranges.get(bus) else bus


def _sorted(trace: Trace, bits: Iterable[Bit]) -> list[Bit]:
    """The words of an array or a family come by their numbers, where its first word does."""
    bits, order, places = list(bits), trace.order, dict[str, int]()
    if all(bit in trace.listed for bit in bits):
        return sorted(bits, key=trace.listed.__getitem__)
    stems = {
        bus: re.sub(r"\d+(?=\]|$)", "", bus) if trace.ranges.get(bus) else bus for bus in order
    }
    for bus, place in order.items():
        places.setdefault(stems[bus], place)
    ranks = {
        bus: (
            places.get(stems.get(bus, bus), len(order)),
            [*map(int, re.findall(r"\d+", bus))],
            bus,
        )
        for bus in {bus for bus, _ in bits}
    }
    return sorted(bits, key=lambda bit: (ranks[bit[0]], bit[1] or 0))


def _by_bus(bits: Iterable[Bit]) -> dict[str, list[Bit]]:
    buses = defaultdict(list)
    for bit in bits:
        buses[bit[0]].append(bit)
    return buses


def _outputs(trace: Trace, chosen: Sequence[str], notes: list[str] | None) -> list[Bit]:
    """A gap in a bus goes into `notes`, or without those is refused."""
    assigned = _by_bus(_sorted(trace, trace.values))
    if chosen:
        choices = assigned | {trace.name(bit): [bit] for bit in trace.values}
        for bus, bits in assigned.items():
            if (family := _family(trace, bus)) not in assigned:
                choices.setdefault(family, []).extend(bits)
        for name in chosen:
            require_choice("output", name, choices)
        return _sorted(trace, {bit for name in chosen for bit in choices[name]})
    if declared := trace.declared["output"]:
        for bit, line in declared.items():
            if bit not in trace.values:
                raise line.error(f"the output {trace.name(bit)} is never set")
        return _sorted(trace, declared)
    if trace.entry:
        raise trace.entry.line.error(f"{trace.entry.name} returns nothing, and changes no array")
    outputs, read = [], _by_bus(trace.inputs)
    for bus in _output_buses(trace, assigned):
        bits = assigned[bus]
        if bus in trace.updated:  # a word that is changed in place keeps its other bits
            bits = _span(trace, bus, [*bits, *read[bus]])
        taken = {index for _, index in (*bits, *read[bus]) if index is not None}
        if taken and not trace.ranges.get(bus) and (gap := first_gap(bus, taken)) is not None:
            after = next((bit for bit in assigned[bus] if (bit[1] or 0) > gap), assigned[bus][-1])
            doubt = trace.assigned[after].error(f"{trace.name((bus, gap))} is never set")
            if notes is None:
                raise InputError(f"{doubt}; if that is meant, use --outputs")
            notes.append(f"{doubt}; is a row missing?")
        if trace.ranges.get(bus) and not read[bus]:
            for bit in _span(trace, bus, bits):
                if bit not in trace.values:
                    raise trace.assigned[assigned[bus][-1]].error(f"{trace.name(bit)} is never set")
        outputs += bits
    return _sorted(trace, outputs)


def _output_buses(trace: Trace, assigned: dict[str, list[Bit]]) -> list[str]:
    """Those with a usual name, and those with a bit that nothing reads."""
    usual = (bus for bus in assigned if _family(trace, bus).lower() in OUTPUT_BUSES)
    state = (bus for bus in assigned if bus in trace.updated and trace.ranges.get(bus))
    named = dict.fromkeys([*(bus for bus in assigned if bus in trace.tags), *usual])
    ends = [bus for bus, bits in assigned.items() if not trace.unread.isdisjoint(bits)]
    if not named:
        ends += [bus for bus in state if bus in trace.typed or _family(trace, bus) != bus]
        arrays = {_family(trace, bus) for bus in ends if bus.endswith("]") and bus in trace.typed}
        ends += [bus for bus in assigned if _family(trace, bus) in arrays]
    for bus in ends:
        if not (unread := [bit for bit in assigned[bus] if bit in trace.unread]):
            continue
        early = [bit for bit in unread if bit in trace.inputs and bus not in trace.updated]
        if early and bus.lower() in _TEMPORARIES:
            line = trace.inputs[early[0]][1]
            raise line.error(f"{trace.name(early[0])} is used before it is set")
        partly = len(unread) < len(assigned[bus])
        temporary = bus.lower() in _TEMPORARIES and (partly or len(assigned) > 1)
        if bus not in named and (temporary or (partly and named)):
            raise trace.assigned[unread[0]].error(
                f"nothing reads {trace.name(unread[0])}; name the outputs with --outputs"
            )
    if not named and all(bit[1] is None for bus in ends for bit in assigned[bus]):
        for bus, bits in assigned.items():
            if len(bits) > 1 and bus.lower() not in _TEMPORARIES:
                raise trace.assigned[bits[0]].error(
                    f"ambiguous: is {bus} an output, or only a step? Say with --outputs"
                )
    return [*dict.fromkeys([*named, *ends])]


def _require_true_inputs(trace: Trace, read: list[Bit], outputs: list[Bit]) -> None:
    """A bit that is read before it is set is an input, unless its name or its bus says not."""
    declared, buses = trace.declared["input"], _by_bus(read)
    inner = trace.declared["output"].keys()
    assigned, results = _by_bus(trace.values), {bus for bus, _ in outputs}
    clocked, indexed = trace.clocked, any(index is not None for _, index in read)
    for bit in read:
        bus, index = bit
        if declared or clocked or bus in trace.updated or bus in trace.typed:
            true = bit in declared or not declared
        elif bus in assigned:
            # One bus may hold the inputs and, above or among them, what is computed from them.
            below = all((index or 0) < (other or 0) for _, other in assigned[bus][:1])
            masked = bus in results and trace.ranges.get(bus) is not None
            true = (
                bit not in trace.values
                and (len(buses) == 1 or masked)
                and (below or bus in results)
            )
        else:
            usual = bus.lower() in _TEMPORARIES and len(buses) > 1
            true = not (usual and indexed)
        if bit in trace.inputs and (not true or (bit in inner and not (clocked or declared))):
            raise trace.inputs[bit][1].error(f"{trace.name(bit)} is used before it is set")


def _span(trace: Trace, bus: str, bits: Sequence[Bit]) -> list[Bit]:
    """A bus spans its stated width, or else the indices used."""
    used = [index for _, index in bits if index is not None]
    stated = trace.ranges.get(bus)
    if not used:
        return [bits[0]]
    require_shape(1, max(used) - min(used) + 1)
    span = sorted(indices(stated)) if stated else range(min(used), max(used) + 1)
    return [*((bus, None),) * ((bus, None) in bits), *((bus, index) for index in span)]


def _inputs(trace: Trace, read: list[Bit], options: Options) -> list[Bit]:
    if (declared := trace.declared["input"]) and not options.outputs:
        return _sorted(trace, declared)
    buses = _by_bus(read)
    inputs, stated, assigned = [], _by_bus(declared), _by_bus(trace.values)
    for bus, bits in buses.items():
        bits += stated[bus] + [(bus, 0)] * (bus in trace.masked and not trace.ranges[bus])
        used = [index for _, index in bits if index is not None]
        if options.inputs and len(buses) == 1 and used and not trace.ranges.get(bus):
            lowest = 1 if min(used) > 0 and max(used) == options.inputs else 0
            if all(bit in trace.inputs for bit in assigned[bus]):
                bits += [(bus, lowest), (bus, lowest + options.inputs - 1)]
        known = set(bits)
        inputs += [
            bit for bit in _span(trace, bus, bits) if bit in known or bit not in trace.values
        ]
    if not inputs:
        raise InputError("its outputs depend on no input")
    return _sorted(trace, inputs)
