"""Running a program on symbols, which leaves its gates and what became of each bit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from boundcheck.circuit.builder import Builder
from boundcheck.circuit.builder import Signal as Wire
from boundcheck.circuit.interface import MOST_PORT_BITS
from boundcheck.errors import InputError
from boundcheck.formats.names import Bit
from boundcheck.formats.options import Options
from boundcheck.formats.programs.buses import Buses
from boundcheck.formats.programs.expressions import (
    And,
    Cast,
    Concatenation,
    Constant,
    Expression,
    Not,
    Parity,
    Shift,
    Signal,
    Sum,
)
from boundcheck.formats.programs.statements import Assignment, Program
from boundcheck.formats.text import Line

MOST_TERMS = 5_000_000


class Value(NamedTuple):
    """A node of the trace, or None for zero, plus a constant."""

    node: int | None
    inverted: bool


class Trace:
    """A node is an input's bit, or the earlier nodes that it adds up.

    `unread` has the bits whose last value nothing reads, and `lost` those that were overwritten
    before anything read them. With `clocked`, `<=` reads the values from before any statement.
    """

    def __init__(self, program: Program, options: Options, clocked: bool = False) -> None:
        self.buses = Buses(program, options)
        self.nodes: list[Bit | list[int]] = []
        self.inputs: dict[Bit, tuple[int, Line]] = {}
        self.values: dict[Bit, Value] = {}
        self.assigned: dict[Bit, Line] = {}
        self.unread: set[Bit] = set()
        self.lost: list[tuple[Bit, Line]] = []
        self.updated: set[str] = set()
        self.tags: set[str] = set()
        self.used_constants: set[str] = set()
        self._terms, self._by_word = 0, set[Bit]()
        self._old_values = False
        self._awaited: list[int] = []
        self._drivers: dict[Bit, int] = {}
        self._line = Line(1, "")
        try:
            self._run(program, clocked)
        except RecursionError:
            raise self._line.error("the expression nests too deeply") from None

    def _run(self, program: Program, clocked: bool) -> None:
        statements = program.assignments
        for number, one in enumerate(statements):
            if one.timing == "concurrent" or (one.timing == "arrow" and program.vhdl):
                for target in one.targets:
                    for index in self.buses.indices(one.line, target) or [None]:
                        whole = index is None and target.name in self.buses.ranges
                        bit = (target.name, None) if whole else self.buses.bit(target.name, index)
                        if self._drivers.setdefault(bit, number) != number:
                            raise one.line.error(f"{self.buses.name(bit)} is assigned twice")
        self._done: set[int] = set()
        for first in range(len(statements)):
            stack, begun = [first], set()
            while stack:
                number, one = stack[-1], statements[stack[-1]]
                self._line, self._awaited = one.line, []
                self._old_values = clocked and one.timing == "arrow"
                if number in self._done or self._execute(one):
                    self._done.add(stack.pop())
                elif number in begun:
                    raise one.line.error("it depends on its own result, through a loop")
                else:
                    begun.add(number)
                    stack += dict.fromkeys(self._awaited)

    def _execute(self, statement: Assignment) -> bool:
        """False if a statement that drives one of its operands has to run first."""
        line, buses = statement.line, self.buses
        targets = statement.targets
        if targets[0].name in buses.constants:
            return True
        width = self._width(statement.value)
        rooms = [self._room(target, statement.value, width) for target in targets]
        sums: list[list[int]] = [[] for _ in rooms[0]]
        ones = [self._add(statement.value, place, terms) for place, terms in enumerate(sums)]
        if self._awaited:
            return False
        for place, (terms, inverted) in enumerate(zip(sums, ones)):
            value = Value(
                self._node(terms) if len(terms) > 1 else next(iter(terms), None), inverted
            )
            for target, room in zip(targets, rooms):
                bit = buses.bit(target.name, room[place])
                if bit in self.inputs and self.inputs[bit][0] in terms:
                    self.updated.add(bit[0])
                self._assign(bit, value, line)
                (self._by_word.add if len(room) > 1 else self._by_word.discard)(bit)
                if tag := statement.tag:
                    if not isinstance(tag.index, int):
                        raise line.error(f"{tag.name} must name one bit")
                    self.unread.discard(bit)
                    self.tags.add(tag.name)
                    self._assign(buses.bit(tag.name, tag.index), value, line)
        return True

    def _room(self, target: Signal, value: Expression, width: int | None) -> Sequence[int | None]:
        """The target's bits, which have to be as many as the value's."""
        buses, constant = self.buses, self.buses.constant(value)
        if target.index is None and width and width > 1 and not buses.ranges.get(target.name):
            if any(
                bit[0] == target.name and bit[1] is None for bit in (*self.inputs, *self.values)
            ):
                raise self._line.error(f"{target.name} is used both as a bit and as a bus")
            buses.ranges[target.name] = width - 1, 0
            buses.order.setdefault(target.name, len(buses.order))
        room = buses.indices(self._line, target)
        if room is None and constant and not constant.value:
            return []
        if room is None or (width is None and not constant):
            raise self._unknown_width()
        if constant.value >> len(room) if constant else width != len(room):
            raise self._line.error(
                f"the right side has {width or 'more'} bits, but the left has {len(room)}"
                + "; is a ^ missing?" * (len(room) == 1)
            )
        return room

    def _unknown_width(self) -> InputError:
        return self._line.error("a bus's width is not stated; declare it, or pass --inputs N")

    def _assign(self, bit: Bit, value: Value, line: Line) -> None:
        if bit in self.unread and bit not in self._by_word and self.values[bit].node is not None:
            self.lost.append((bit, line))
        self.values[bit], self.assigned[bit] = value, line
        self.unread.add(bit)

    def _node(self, node: Bit | list[int]) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1

    def _read(self, bit: Bit, terms: list[int]) -> bool:
        driver = self._drivers.get(bit, self._drivers.get((bit[0], None)))
        if driver is not None and driver not in self._done:
            self._awaited.append(driver)
            return False
        if bit in self.values and not self._old_values:
            self.unread.discard(bit)
            node, inverted = self.values[bit]
        else:
            if bit not in self.inputs:
                self.inputs[bit] = self._node(bit), self._line
            node, inverted = self.inputs[bit][0], False
        terms += [] if node is None else [node]
        return inverted

    def _mask(self, product: And) -> tuple[Constant, Expression]:
        for mask, operand in ((product.right, product.left), (product.left, product.right)):
            if constant := self.buses.constant(mask):
                self.used_constants.add(getattr(mask, "name", ""))
                return constant, operand
        raise self._line.error("a product of two signals is not linear; only masks can be read")

    def _width(self, expression: Expression) -> int | None:
        """How many bits it has. A plain number has as many as are wanted."""
        if constant := self.buses.constant(expression):
            return constant.width or (1 if constant.value < 2 else None)
        match expression:
            case Signal():
                chosen = self.buses.indices(self._line, expression)
                return (chosen and len(chosen)) or None
            case Sum():
                return self._sum_width(expression)
            case And():
                mask, operand = self._mask(expression)
                width = self._width(operand)
                if width and mask.value >> width:
                    top = mask.value.bit_length() - 1
                    raise self._line.error(f"the mask sets bit {top}, past {width} inputs")
                return (
                    1
                    if mask == Constant(1)
                    else width or mask.width or mask.value.bit_length() or 1
                )
            case Parity(operand):
                if self._width(operand) is None:
                    raise self._unknown_width()
                return 1
            case Cast(operand, width):
                if (
                    not isinstance(operand, Signal | Concatenation)
                    or not 0 < width <= MOST_PORT_BITS
                ):
                    raise self._line.error("a cast takes a signal, and a width within the limit")
                return width
            case Concatenation(parts):
                widths = list(map(self._width, parts))
                if None in widths:
                    raise self._unknown_width()
                return sum(filter(None, widths))
            case Not(operand) | Shift(operand):
                return self._width(operand)
        raise AssertionError(expression)

    def _sum_width(self, total: Sum) -> int | None:
        constants = [self.buses.constant(term) for term in total.terms]
        widths = {self._width(term) for term, fixed in zip(total.terms, constants) if not fixed}
        widths = widths or {max(self._width(term) or 0 for term in total.terms) or None}
        width = next(iter(widths))
        if total.arithmetic and widths != {1}:
            raise self._line.error("+, -, * and ! are read on single bits only; use ^ on buses")
        if len(widths) > 1 or (width and any(one.value >> width for one in constants if one)):
            raise self._line.error("the terms of a sum differ in width")
        return width

    def _add(self, expression: Expression, place: int, terms: list[int]) -> bool:
        """Add one bit of the expression to `terms`, and return its constant part."""
        self._terms += 1
        if self._terms > MOST_TERMS:
            raise self._line.error(f"the program is past the limit of {MOST_TERMS:,} terms")
        if constant := self.buses.constant(expression):
            self.used_constants.add(getattr(expression, "name", ""))
            return bool(constant.value >> place & 1)
        match expression:
            case Signal(name):
                chosen = self.buses.indices(self._line, expression)
                if chosen is not None and place >= len(chosen):
                    return False
                return self._read(self.buses.bit(name, chosen[place] if chosen else place), terms)
            case Sum(parts):
                return sum(self._add(part, place, terms) for part in parts) % 2 == 1
            case Not(operand):
                return not self._add(operand, place, terms)
            case And():
                mask, operand = self._mask(expression)
                return bool(mask.value >> place & 1) and self._add(operand, place, terms)
            case Parity(operand):
                places = range(0 if place else self._width(operand) or 0)
                return sum(self._add(operand, each, terms) for each in places) % 2 == 1
            case Shift(operand, amount):
                inside = 0 <= place + amount < (self._width(operand) or MOST_PORT_BITS)
                return inside and self._add(operand, place + amount, terms)
            case Cast(operand, width):
                return place < width and self._add(operand, place, terms)
            case Concatenation(parts):
                for part in reversed(parts):
                    if place < (width := self._width(part) or 0):
                        return self._add(part, place, terms)
                    place -= width
        return False

    def reached(self, outputs: Sequence[Bit]) -> list[Bit]:
        """The inputs that these bits are computed from."""
        needed = {self.values[bit].node for bit in outputs if bit in self.values}
        for number in reversed(range(len(self.nodes))):
            if number in needed and isinstance(node := self.nodes[number], list):
                needed.update(node)
        return [bit for bit, (number, _) in self.inputs.items() if number in needed]

    def wired(self, positions: Mapping[Bit, int], inputs: int) -> tuple[Builder, dict[Bit, Wire]]:
        """All the gates, and the wire that each bit ends on. Other inputs count as zero."""
        builder = Builder(inputs)
        wires: list[Wire] = []
        for node in self.nodes:
            if isinstance(node, list):
                wires.append(builder.total(wires[term] for term in node))
            else:
                wires.append(positions.get(node))
        ends = {
            bit: None if node is None else wires[node] for bit, (node, _) in self.values.items()
        }
        return builder, ends
