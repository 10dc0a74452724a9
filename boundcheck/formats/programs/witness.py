"""Reading a circuit that a user has for a known matrix. Nothing is trusted: it is simulated."""

from __future__ import annotations

import ast
import os
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from boundcheck.circuit import Circuit, mismatch, signal_values
from boundcheck.circuit.builder import Builder, Signal
from boundcheck.errors import InputError
from boundcheck.formats.exports.naming import program_names
from boundcheck.formats.matrices.structured import is_json_object, load_json
from boundcheck.formats.names import Bit, split_index
from boundcheck.formats.options import Options
from boundcheck.formats.programs import report
from boundcheck.formats.programs.equations import OUTPUT_BUSES
from boundcheck.formats.programs.languages import PAPER
from boundcheck.formats.programs.reader import Source
from boundcheck.formats.programs.trace import Linear, Trace
from boundcheck.formats.programs.trace import trace as run
from boundcheck.formats.text import Line, content_lines, decode, read_bytes, source_name
from boundcheck.matrix import bits
from boundcheck.subject import Subject

_Binding = tuple[dict[Bit, int], dict[int, Bit]]
"""The column of each of the program's inputs, and the program's name for some of the rows."""


def read_circuit(source: str | os.PathLike[str], subject: Subject, wide: bool = False) -> Circuit:
    """Read a circuit from a file, and check that it computes the subject.

    With `wide`, each sum of a program is one gate.
    """
    try:
        return parse_circuit(
            read_bytes(source), subject, None if source == "-" else Path(source), wide
        )
    except InputError as error:
        raise InputError(f"{source_name(source)}: {error}") from None


def parse_circuit(
    content: bytes, subject: Subject, path: Path | None = None, wide: bool = False
) -> Circuit:
    text = decode(content)
    if is_json_object(text):
        fields = load_json(text)
        circuit = _from_json(fields.get("circuit", fields))
        if fault := mismatch(circuit, subject.matrix):
            raise InputError(f"the circuit does not compute the matrix: {fault}")
        return circuit
    lines = content_lines(text)
    if lines and lines[0].text.lstrip()[:1] in "([":
        return _from_pairs(lines, subject)
    if not report.is_report(lines):
        return from_program(text, subject, path, wide)
    stated = report.split(lines)
    if stated.subject.matrix != subject.matrix:
        raise lines[0].error("the matrix that it states is not the one that was asked about")
    return stated.checked(from_program(stated.program, subject))


def _from_json(fields: Any) -> Circuit:
    try:
        gates = tuple(map(tuple, fields["gates"]))
        inputs, outputs = fields["inputs"], tuple(fields["outputs"])
        numbers = [inputs, *(s for s in outputs if s is not None), *(s for g in gates for s in g)]
        if any(type(number) is not int for number in numbers):
            raise TypeError
    except (TypeError, KeyError, ValueError):
        raise InputError("expected a circuit with inputs, gates and outputs as numbers") from None
    return Circuit(inputs, gates, outputs)


def _from_pairs(lines: Sequence[Line], subject: Subject) -> Circuit:
    """Gates as pairs of signal numbers, with the inputs first, from 0."""
    try:
        pairs = ast.literal_eval("(" + ",".join(line.text.strip(" \t,") for line in lines) + ",)")
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        pairs = _nested_pairs(lines)
    if (
        len(pairs) == 1
        and isinstance(pairs[0], tuple | list)
        and not any(type(one) is int for one in pairs[0])
    ):
        pairs = pairs[0]
    inputs = subject.matrix.inputs
    builder = Builder(inputs)
    for gate in _from_json({"inputs": inputs, "gates": pairs, "outputs": ()}).gates:
        builder.gate(*gate)
    circuit = builder.finish(_by_value(builder, subject))
    for number, (actual, row) in enumerate(zip(circuit.matrix().rows, subject.matrix.rows)):
        if actual != row:
            raise InputError(f"no gate computes row {number}, which is {_sum(row)}")
    return circuit


def _nested_pairs(lines: Sequence[Line]) -> Any:
    try:
        return (ast.literal_eval(" ".join(line.text.strip() for line in lines)),)
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        raise lines[0].error("expected a list of pairs, such as ((0, 1), (3, 2))") from None


def from_program(
    text: str, subject: Subject, path: Path | None = None, wide: bool = False
) -> Circuit:
    """Where the language, the names or the indices leave several ways open, the matrix decides."""
    source, faults = Source(text, path, Options()), []
    for language in (*source.languages, replace(PAPER, folds_case=True)):
        try:
            traced = run(source.program(language), language, Options())
            if not traced.values:
                raise InputError("it holds no gates")
            linear = traced.linear(
                [*(traced.declared["output"] if traced.entry else traced.values)]
            )
            for binding in _bindings(traced, linear.inputs, subject):
                try:
                    return _wire(traced, linear, subject, binding, wide)
                except InputError as error:
                    faults.append(error)
        except InputError as error:
            faults.append(error)
    raise faults[0]


def _bindings(trace: Trace, read: list[Bit], subject: Subject) -> Iterator[_Binding]:
    """By the subject's names, or else by indices from 0 or from 1. The likeliest comes first."""
    matrix, own = subject.matrix, (subject.input_names, subject.output_names)
    named = False
    if subject.interface.inputs or subject.interface.outputs:
        for inputs, outputs in (
            own,
            program_names(subject.interface, matrix.inputs, matrix.outputs),
        ):
            columns = {split_index(name): column for column, name in enumerate(inputs)}
            if all(bit in columns for bit in read):
                rows = enumerate(map(split_index, outputs))
                yield columns, {row: bit for row, bit in rows if bit in trace.values}
                named = True
    buses = [bus for bus, _ in read]
    usual = next((bus for bus in buses[:50] if bus.lower() == "x"), buses[0] if buses else "")
    for bit in read:
        if bit[1] is None or bit[0].lower() != usual.lower():
            if named:
                return
            raise trace.inputs[bit][1].error(f"{trace.name(bit)} is used before it is set")
    indexed = {bus.lower() for bus, index in trace.values if index is not None}
    wanted = next(
        (bus for bus in (*map(str.lower, trace.tags), *OUTPUT_BUSES) if bus in indexed), None
    )
    results = {
        bit[1]: bit for bit in trace.values if bit[0].lower() == wanted and bit[1] is not None
    }

    def bases(used: set[int | None], count: int) -> tuple[int, ...]:
        return (0,) if 0 in used else (1,) if count in used else (0, 1)

    pairs = [
        (first_input, first_output)
        for first_input in bases({index for _, index in read}, matrix.inputs)
        for first_output in bases({*results}, matrix.outputs)
    ]
    for first_input, first_output in sorted(pairs, key=lambda pair: pair[0] != pair[1]):
        yield (
            {bit: (bit[1] or 0) - first_input for bit in read},
            {index - first_output: bit for index, bit in results.items()},
        )


def _wire(trace: Trace, linear: Linear, subject: Subject, binding: _Binding, wide: bool) -> Circuit:
    matrix, (columns, named), name = subject.matrix, binding, trace.name
    for bit, column in columns.items():
        if column >= matrix.inputs and bit in trace.inputs:
            raise trace.inputs[bit][1].error(
                f"{name(bit)} is past the matrix's {matrix.inputs} inputs"
            )
    for row, bit in named.items():
        if row >= matrix.outputs:
            raise trace.assigned[bit].error(
                f"{name(bit)} is past the matrix's {matrix.outputs} outputs"
            )
    builder, wires = linear.wired(columns, matrix.inputs, wide)
    found = _by_value(builder, subject)
    circuit = builder.finish(
        wires[named[row]] if row in named else found[row] for row in range(matrix.outputs)
    )
    # Inverters are free, so a witness may leave them all out.
    inverts = any(map(linear.inverted, named.values()))
    for row, (actual, expected) in enumerate(zip(circuit.matrix().rows, matrix.rows)):
        if row in named:
            ones = [linear.inverted(named[row]), inverts and row in subject.inverted]
            if actual != expected or ones[0] != ones[1]:
                raise trace.assigned[named[row]].error(
                    f"output {name(named[row])} is wrong: it is {_sum(actual)}{'+1' * ones[0]}, "
                    f"but row {row} is {_sum(expected)}{'+1' * ones[1]} "
                    "(rows and inputs counted from 0)"
                )
        elif actual != expected:
            known, (bus, index) = next(iter(named.items()), (0, ("y", 0)))
            missing = subject.interface.outputs[row : row + 1] or [
                name((bus, (index or 0) - known + row))
            ]
            raise InputError(f"output {missing[0]} is missing: row {row} is {_sum(expected)}")
    return circuit


def _by_value(builder: Builder, subject: Subject) -> list[Signal]:
    """A signal for each row that some gate computes. Random tags stand in for the inputs."""
    generator = random.Random(0)
    tags = [generator.getrandbits(128) for _ in range(builder.inputs)]
    signals = {tag: s for s, tag in enumerate(signal_values(builder.finish([]), tags))}
    found = []
    for row in subject.matrix.rows:
        total = 0
        for position in bits(row):
            total ^= tags[position]
        found.append(signals.get(total) if row else None)
    return found


def _sum(vector: int) -> str:
    terms = [f"x{position}" for position in bits(vector)] or ["0"]
    return "+".join(terms[:12]) + "+..." * (len(terms) > 12)
