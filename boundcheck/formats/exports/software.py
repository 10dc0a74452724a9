"""Straight-line programs, C and Python."""

from __future__ import annotations

from collections.abc import Sequence

from boundcheck.formats.exports import identifiers
from boundcheck.formats.exports.naming import bit_names, program_names
from boundcheck.formats.exports.netlist import Design, text
from boundcheck.formats.names import summary

# The functions take one list each way, whatever the ports were.
_ARGUMENTS = ("x", "y", "ones")


def program_lines(design: Design) -> list[str]:
    circuit = design.circuit
    signals, copies = design.labels(*program_names(design.interface, *design.shape))
    names = [name for name, _ in signals]
    gates = zip(names[circuit.inputs :], circuit.gates)
    return [f"{name} = {' + '.join(names[one] for one in gate)}" for name, gate in gates] + [
        f"{output} = {int(inverted) if source is None else names[source] + ' + 1' * inverted}"
        for output, source, inverted in copies
    ]


def slp(design: Design) -> str:
    declared = []
    if design.interface.inputs or design.interface.outputs:
        inputs, outputs = program_names(design.interface, *design.shape)
        declared = [f"Inputs: {', '.join(inputs)}", f"Outputs: {', '.join(outputs)}"]
    return text(
        f"# {identifiers.plain(design.name, 'slp')}: {design.summary}",
        *design.header("#")[1:],
        *declared,
        *program_lines(design),
    )


def _variables(design: Design, language: str) -> tuple[list[str], list[str], list[str]]:
    """A variable for each input and each output, and comments that list them in order."""
    interface, (inputs, outputs) = design.interface, design.shape
    if not (interface.inputs or interface.outputs):
        return [], [], []

    def spell(name: str) -> str:
        word = identifiers.plain(name, language)
        return f"{word}_" if word in _ARGUMENTS else word

    first, second = (
        [name.replace("-", "m").replace("__", "_") for name in side]
        for side in bit_names(interface, inputs, outputs, spell, "_{}")
    )
    shown = bit_names(interface, inputs, outputs, lambda n: identifiers.plain(n, "slp"), "[{}]")
    layout = [f"{what}: {summary(side, len(side))}" for what, side in zip(("In x", "Out"), shown)]
    return first, second, layout


def c(design: Design) -> str:
    circuit, (width, height) = design.circuit, design.shape
    inputs, outputs, layout = _variables(design, "c")
    inputs = inputs or [f"x{j}" for j in range(width)]
    gates, drivers = design.gates(inputs, [*inputs, *outputs])
    used = {signal for gate in circuit.gates for signal in gate} | set(circuit.outputs)
    loads = [f"    const uint64_t {inputs[j]} = x[{j}];" for j in range(width) if j in used]
    values = ["~" * one + (source or ("(uint64_t)0" if one else "0")) for source, one in drivers]
    first, *rest = design.header(" *")
    return text(
        "/" + first[1:],
        *rest,
        *(f" * {line}." for line in layout),
        " * Bit-sliced: bit b of each word belongs to instance b. x and y may overlap. */",
        "#include <stdint.h>",
        "",
        f"void {identifiers.plain(design.name, 'c')}"
        f"(const uint64_t x[{width}], uint64_t y[{height}])",
        "{",
        *(loads or ["    (void)x;"]),
        *(f"    const uint64_t {gate} = {' ^ '.join(terms)};" for gate, terms in gates),
        *(f"    const uint64_t {name} = {value};" for name, value in zip(outputs, values)),
        *(f"    y[{number}] = {value};" for number, value in enumerate(outputs or values)),
        "}",
    )


def python(design: Design) -> str:
    width, height = design.shape
    inputs, outputs, layout = _variables(design, "python")
    gates, drivers = design.gates(inputs or [f"x[{j}]" for j in range(width)], [*inputs, *outputs])
    values = [" ^ ".join(filter(None, (source, "ones" * one))) or "0" for source, one in drivers]
    inverts = bool(design.interface.inverted)
    return text(
        *design.header("#"),
        *(f"# {line}." for line in layout),
        *["# For bit-sliced words, pass a word of all ones as `ones`."] * inverts,
        f"def {identifiers.plain(design.name, 'python')}(x{', ones=1' * inverts}):",
        f'    """Map {width} bits or bit-sliced words to a list of {height}."""',
        *_assignments(inputs, [f"x[{j}]" for j in range(width)]),
        *(f"    {gate} = {' ^ '.join(terms)}" for gate, terms in gates),
        *_assignments(outputs, values),
        f"    return [{', '.join(outputs or values)}]",
    )


def _assignments(names: Sequence[str], values: Sequence[str]) -> list[str]:
    return [f"    {name} = {value}" for name, value in zip(names, values)]
