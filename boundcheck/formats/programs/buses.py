"""Which names of a program are buses, which are constants, and which bits each stands for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from boundcheck.circuit.interface import MOST_PORT_BITS, Range, indices
from boundcheck.errors import InputError
from boundcheck.formats.names import Bit, split_index
from boundcheck.formats.options import Options
from boundcheck.formats.programs.expressions import (
    And,
    Cast,
    Constant,
    Expression,
    Not,
    Parity,
    Shift,
    Signal,
    Sum,
    operands,
    walk,
)
from boundcheck.formats.programs.statements import Program
from boundcheck.formats.text import Line


class Buses:
    """`ranges` has every bus, with None if no width is stated. `order` is that of appearance."""

    def __init__(self, program: Program, options: Options) -> None:
        self.ranges: dict[str, Range | None] = {}
        self.order: dict[str, int] = {}
        self.spelling: dict[Bit, str] = {}
        signals = [one.signal for one in program.declarations]
        for signal in signals:
            if isinstance(signal.index, tuple):
                self.ranges[signal.name] = signal.index
        declared = set(self.ranges)
        for one in program.assignments:
            signals += [*one.targets, *(s for s in walk(one.value) if isinstance(s, Signal))]
            signals += [one.tag] if one.tag else []
        subscripted = {signal.name for signal in signals if signal.index is not None}
        self.constants = _constants(program, subscripted - declared)
        self.ranges = dict.fromkeys(subscripted) | self.ranges
        # A wire that is declared as p1 is not bit 1 of a bus p.
        wires = (one.signal.name for one in program.declarations if one.signal.index is None)
        self._single = {name for name in wires if split_index(name)[0] in self.ranges}
        self._find_words(program, options, declared)
        for signal in signals:
            whole = signal.name in self.ranges
            self.order.setdefault(
                signal.name if whole else self.bit(signal.name)[0], len(self.order)
            )

    def _find_words(self, program: Program, options: Options, declared: set[str]) -> None:
        """A name under a mask, a shift or a reduction is a bus, and a mask states its width."""
        stated: dict[str, dict[int | None, Line]] = {}
        for one in program.assignments:
            for part in walk(one.value):
                mask = next(filter(None, map(self.constant, operands(part))), None)
                masked = (
                    isinstance(part, And) and mask and (mask.value > 1 or (mask.width or 0) > 1)
                )
                if masked or isinstance(part, Parity | Shift | Cast):
                    for name in self._words(operands(part)):
                        self.ranges.setdefault(name, None)
                        if isinstance(part, And | Parity) and name not in declared:
                            width = mask.width if masked and mask else None
                            stated.setdefault(name, {}).setdefault(width, one.line)
        assigned = {target.name for one in program.assignments for target in one.targets}
        for name, widths in stated.items():
            sized = [width for width in widths if width]
            line = widths[sized[-1] if sized else None]
            if options.inputs and set(stated) - assigned == {name} and not declared:
                sized = [
                    options.inputs,
                    *(set(sized) - {options.inputs} if options.msb_first else ()),
                ]
            if len(sized) > 1:
                raise line.error(f"the masks on {name} differ in width; pass --inputs N")
            if sized and sized[0] > MOST_PORT_BITS:
                raise line.error(f"{name} is past the limit of {MOST_PORT_BITS:,} bits")
            if sized:
                self.ranges[name] = (0, sized[0] - 1) if options.msb_first else (sized[0] - 1, 0)
            elif options.msb_first:
                raise line.error("--msb-first needs the masks' width; pass --inputs N")
        if options.msb_first and not stated:
            raise InputError("--msb-first applies to masks on a bus that is not declared")

    def _words(self, expressions: Sequence[Expression]) -> Iterator[str]:
        for expression in expressions:
            if isinstance(expression, Signal) and expression.index is None:
                if expression.name not in self.constants:
                    yield expression.name
            elif isinstance(expression, Sum | Not):
                yield from self._words(operands(expression))

    def constant(self, expression: Expression) -> Constant | None:
        if isinstance(expression, Signal) and expression.index is None:
            return self.constants.get(expression.name)
        return expression if isinstance(expression, Constant) else None

    def bit(self, name: str, index: int | None = None) -> Bit:
        """The key of a bit, under which x7, x_7 and x[7] are one."""
        if index is not None:
            self.spelling.setdefault((name, index), f"{name}[{index}]")
            return name, index
        key = (name, None) if name in self._single else split_index(name)
        self.spelling.setdefault(key, name)
        return key

    def indices(self, line: Line, signal: Signal) -> Sequence[int | None] | None:
        """Those that it selects, from the least significant up. None if a bus's end is unknown."""
        if signal.name not in self.ranges:
            return [None]
        whole = self.ranges[signal.name]
        if signal.index is None:
            return whole and indices(whole)
        chosen = (signal.index,) * 2 if isinstance(signal.index, int) else signal.index
        if whole and not all(end in indices(whole) for end in chosen):
            raise line.error(
                f"{signal.name} has no bit {max(chosen)}: it is [{whole[0]}:{whole[1]}]"
            )
        span = indices((chosen[0], chosen[1]))
        if len(span) > MOST_PORT_BITS or (
            whole and len(span) > 1 and span.step != indices(whole).step
        ):
            raise line.error(f"the slice of {signal.name} is too wide, or runs the wrong way")
        if not whole and span.step < 0:  # Python's x[0:4] leaves out 4, and Verilog's does not
            raise line.error(f"declare {signal.name} before slicing it upwards")
        return span

    def name(self, bit: Bit) -> str:
        """As the file spells it, or else as it spells the other bits of its bus."""
        if bit in self.spelling or bit[1] is None:
            return self.spelling.get(bit, bit[0])
        like = next((text for key, text in self.spelling.items() if key[0] == bit[0]), "]")
        if like.endswith("]") or bit[0] in self.ranges:
            return f"{bit[0]}[{bit[1]}]"
        return like.rstrip("0123456789") + str(bit[1])


def _constants(program: Program, buses: set[str]) -> dict[str, Constant]:
    """The names that are set once, to a number of more than one bit."""
    counts = Counter(target.name for one in program.assignments for target in one.targets)
    outputs = {one.signal.name for one in program.declarations if one.role == "output"}
    return {
        one.targets[0].name: one.value
        for one in program.assignments
        if isinstance(one.value, Constant) and (one.value.value > 1 or (one.value.width or 0) > 1)
        if len(one.targets) == 1 and one.targets[0].index is None
        if counts[one.targets[0].name] == 1 and one.targets[0].name not in buses | outputs
    }
