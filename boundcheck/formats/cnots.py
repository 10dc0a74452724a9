"""In-place circuits of CNOT gates, as OpenQASM and Stim write them. The control comes first."""

from __future__ import annotations

import re
from collections.abc import Sequence

from boundcheck.circuit.builder import Builder, pruned
from boundcheck.circuit.interface import Interface
from boundcheck.formats.arrays import require_ones, require_shape
from boundcheck.formats.text import Line, seconds_left, shown
from boundcheck.subject import Subject

_OPERANDS = {"cnot": 2, "cx": 2, "swap": 2, "x": 1}
_START = re.compile(
    r"\s*(?:OPENQASM\b|qreg |(?:c?cnot|c?cx|swap|xor)(?:\s+|\s*\()(?:\w+\[)?\d)", re.I
)
_WITHOUT_EFFECT = re.compile(r'OPENQASM [\d.]+|include "[\w.]+"|barrier\b.*|TICK')
_REGISTER = re.compile(r"qreg (\w+)\s*\[(\d{1,9})\]")
_WIRE = re.compile(r"(?:(\w+)\[(\d{1,9})\]|(\d{1,9}))")


def are_gates(lines: Sequence[Line]) -> bool:
    """A table labels its rows differently, so a gate's name on every line is no label."""
    body = lines[1:] or lines
    return lines[0].text.startswith("OPENQASM") or all(_START.match(one.text) for one in body[:3])


def read_gates(lines: Sequence[Line]) -> Subject:
    sizes: dict[str, int] = {}
    gates: list[tuple[str, list[tuple[str, int]]]] = []
    for line in lines:
        seconds_left()
        for statement in filter(None, map(str.strip, line.text.split(";"))):
            if register := _REGISTER.fullmatch(statement):
                sizes[register[1]] = int(register[2])
            elif not _WITHOUT_EFFECT.fullmatch(statement):
                gates += _gates(line, statement, sizes)
    if not sizes:
        used = [wire for _, wires in gates for wire in wires]
        sizes = {name: 1 + max(i for n, i in used if n == name) for name in dict(used)}
    require_shape(sum(sizes.values()), sum(sizes.values()))
    wires = [(name, index) for name, size in sizes.items() for index in range(size)]
    builder, held = Builder(len(wires)), {wire: (n, False) for n, wire in enumerate(wires)}
    for kind, (first, *rest) in gates:
        if kind == "x":
            held[first] = held[first][0], not held[first][1]
        elif kind == "swap":
            held[first], held[rest[0]] = held[rest[0]], held[first]
        else:
            (control, one), (target, other) = held[first], held[rest[0]]
            held[rest[0]] = builder.gate(control, target), one != other
    circuit = pruned(builder.finish(signal for signal, _ in held.values()))
    names = tuple(f"{name}[{index}]" for name, index in wires)
    inverted = tuple(row for row, (_, one) in enumerate(held.values()) if one)
    return Subject(
        require_ones(circuit.matrix()),
        interface=Interface(names, names, inverted),
        circuit=circuit,
        remarks=(f"read {len(gates)} gates in place, each with its control first",),
    )


def _gates(
    line: Line, statement: str, sizes: dict[str, int]
) -> list[tuple[str, list[tuple[str, int]]]]:
    kind, *words = re.split(r"[\s,()]+", statement.rstrip(") "))
    count, found = _OPERANDS.get(kind.lower(), 0), [_WIRE.fullmatch(word) for word in words]
    if not count or not words or len(words) % count or not all(found):
        raise line.error(f"{shown(statement)} is no CNOT, SWAP or X gate; write `x1 ^= x0` for one")
    wires = [(one[1] or "x", int(one[2] or one[3])) for one in found if one]
    groups = [wires[start : start + count] for start in range(0, len(wires), count)]
    if any(len(set(group)) < count for group in groups):
        raise line.error("a gate uses one wire twice")
    if sizes and any(index >= sizes.get(name, 0) for name, index in wires):
        raise line.error("a wire is outside its register")
    return [(kind.lower(), group) for group in groups]
