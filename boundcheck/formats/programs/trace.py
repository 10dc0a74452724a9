"""A program's run, bit by bit: what became of each signal, and under which name."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from boundcheck.circuit.builder import Builder, Signal
from boundcheck.circuit.interface import Range, indices
from boundcheck.errors import InputError, require_choice
from boundcheck.formats.names import Bit, split_index
from boundcheck.formats.options import MOST_TERMS, Options
from boundcheck.formats.programs.execution import Execution
from boundcheck.formats.programs.languages import ForeignError, Language
from boundcheck.formats.programs.logic import Logic, Sums
from boundcheck.formats.programs.tree import Function, Index, Name, Number, Program
from boundcheck.formats.programs.variables import Memory, Place, Variable
from boundcheck.formats.programs.widths import Widths
from boundcheck.formats.text import Line, ReadingTimeError, seconds_left

_MOST_RUNS = 50


def trace(program: Program, language: Language, options: Options) -> Trace:
    """Run it until a run shows nothing new about its names."""
    widths = Widths(options)
    for _ in range(_MOST_RUNS):
        widths.changed = False
        execution = Execution(program, Memory(Logic(), language, widths))
        entry, signals, faults = None, execution.signals, list[InputError]()
        try:
            for statement in program.statements:
                try:
                    execution.run([statement])
                except InputError as fault:
                    faults.append(fault)
                    stop = isinstance(fault, ReadingTimeError) or execution.logic.terms > MOST_TERMS
                    if stop or not (widths.changed or widths.open):
                        raise
            execution.clock()
            if not faults and (entry := _entry(program, signals, options.top)):
                signals = signals | execution.run_function(entry)
        except RecursionError:
            raise execution.logic.line.error(
                "the expression or the calls nest too deeply"
            ) from None
        except InputError as fault:
            if isinstance(fault, ReadingTimeError) or execution.logic.terms > MOST_TERMS:
                raise
            faults.append(fault)
        if not widths.changed and (widths.open or not faults):
            widths.settle(
                any(one.declared and one.shape.bounds for one in execution.memory.sources)
            )
        if not widths.changed:
            if faults:
                raise faults[0]
            found = Trace(execution, signals, entry)
            if not widths.changed:
                return found
    raise InputError("too many of its words are used before their widths show; declare them")


def _entry(program: Program, signals: Mapping[str, Variable], top: str | None) -> Function | None:
    """The function to read, if the equations are not outside all of them."""
    functions = program.functions
    if top is not None:
        if not functions:
            raise InputError(
                "it reads as equations without functions, to which --top does not apply"
            )
        require_choice("function", top, functions)
        return functions[top]
    leaves = (leaf for name, one in signals.items() for _, leaf in one.leaves(name))
    if not functions or any(leaf.varies for leaf in leaves):
        return None
    others = [one for one in functions.values() if one.name != "main"] or [*functions.values()]
    tops = [f for f in others if not any(f.name in one.mentions for one in others if one is not f)]
    if len(tops) != 1:
        listed = ", ".join(one.name for one in (tops or others)[:8])
        raise InputError(f"it has several functions ({listed}); choose one with --top")
    return tops[0]


class Trace:
    """`values` has the literal that each bit ends on, and `inputs` that of each bit that is read
    before it is set. `unread` are the bits whose last value nothing reads, and `lost` those that
    were overwritten before anything read them.

    `ranges` has every bus, with None if its width is open, and `order` is that of appearance.
    The buses in `updated` are changed in place, and those in `typed` are words of C.
    """

    def __init__(
        self, execution: Execution, signals: Mapping[str, Variable], entry: Function | None
    ) -> None:
        self._execution, self._memory, self._logic = execution, execution.memory, execution.logic
        self.entry, self.tags, self.masked = entry, execution.tags, execution.masked
        self.values: dict[Bit, int] = {}
        self.assigned: dict[Bit, Line] = {}
        self.inputs: dict[Bit, tuple[int, Line]] = {}
        self.declared: dict[str, dict[Bit, Line]] = {"input": {}, "output": {}}
        self.ranges: dict[str, Range | None] = {}
        self.order: dict[str, int] = {}
        self.unread: set[Bit] = set()
        self.updated: set[str] = set()
        self.typed: set[str] = set()
        self.given: list[Bit] = []
        self.unused_constants: list[tuple[str, Line]] = []
        self.spills: dict[Bit, Line] = {}
        self.listed: dict[Bit, int] = {}
        self._spelling: dict[Bit, str] = {}
        self._keys: dict[str, Bit] = {}
        self._like: dict[str, str] = {}
        self._set: dict[Variable, list[Bit]] = {}

        ordered = sorted(signals.items(), key=lambda pair: pair[1].declared is None)
        for name, variable in ordered:
            self._complete(name, variable)
        leaves = [
            (root, path, leaf)
            for name, root in ordered
            for path, leaf in root.leaves(name)
            if not self._is_constant(name, root)
        ]
        self._name_single_bits([pair[1:] for pair in leaves])
        self._read = self._read_nodes()
        for root, path, leaf in leaves:
            self._enter_value(root, path, leaf)
        for variable in self._memory.sources:
            self._enter_source(variable)
        self.clocked = self._find_feedback()

    def _complete(self, name: str, root: Variable) -> None:
        """An array or a parameter is an input whole, and one that is changed in place an output."""
        memory = self._memory
        if root.elements is not None and not (root.shape.kind or root.shape.members):
            self.ranges[name] = None
        if root.role == "input" or (root.role == "copy" and root.shape.kind and not root.written):
            self._touch(root)
        leaves = [leaf for _, leaf in root.leaves(name)]
        words = any(leaf.shape.kind in ("integer", "int") or leaf.by_word for leaf in leaves)
        read = [leaf for leaf in leaves if leaf.initial and not leaf.driven]
        if root.elements is None or root.open or not words or not read:
            return
        in_place = any(leaf.written for leaf in read)
        if in_place or not any(leaf.written for leaf in leaves):
            self._touch(root)
        for _, leaf in root.leaves(name) if in_place else ():
            leaf.updated = True
            if not leaf.written:
                memory.store(Place(leaf), memory.word(memory.read(Place(leaf))))

    def _touch(self, variable: Variable) -> None:
        shape = variable.shape
        keys: Iterable[int | str] = [name for name, _ in shape.members]
        if shape.dimensions:
            used = [key for key in variable.elements or () if isinstance(key, int)]
            keys = indices(shape.dimensions[0] or (max(used, default=0), 0))
        for key in keys:
            self._touch(self._memory.element(variable, key).variable)
        if variable.elements is None:
            self._memory.read(Place(variable))
            variable.role = variable.role if variable.role in ("input", "copy") else "given"

    def _is_constant(self, name: str, root: Variable) -> bool:
        """A mask, a table or a counter. A bit that is 0 or 1 may be an output."""
        leaves = [leaf for _, leaf in root.leaves(name)]
        if root.role == "output" or any(
            leaf.varies or leaf.initial or not leaf.written for leaf in leaves
        ):
            return False
        words = [leaf.word for leaf in leaves if leaf.word]
        if root.role not in ("constant", "counter") and all(
            (w.width or w.length) < 2 for w in words
        ):
            return bool(root.shape.kind) and root.used
        if not root.used and root.role != "counter" and root.elements is None:
            self.unused_constants.append((name, root.written[0] or self._logic.line))
        return root.elements is None or root.used or bool(root.declared)

    def _name_single_bits(self, leaves: Sequence[tuple[str, Variable]]) -> None:
        """x7, x_7 and x[7] sort as one bus. The language says whether they are also one signal."""
        sources = [(one.name, one) for one in self._memory.sources]
        owners: dict[Bit, tuple[str, Variable]] = {}
        named = dict([*leaves, *sources])
        words = {path: one for path, one in named.items() if one.bounds}
        free = Counter(split_index(path)[0] for path, one in sources if not one.driven)
        for path, variable in sorted(named.items(), key=lambda pair: _irregularity(pair[0])):
            key = stem, index = split_index(path)
            other = owners.setdefault(key, (path, variable))
            in_bus = (
                index is not None
                and not path.endswith("]")
                and (stem in words or stem in self.ranges)
            )
            if other[0] != path or (in_bus and not variable.bounds):
                twin = words.get(stem) or (other[1] if other[0] != path else None)
                if self._are_one(path, variable, twin, free[stem]):
                    alias = Index(Name(stem), Number(index or 0)) if in_bus else Name(other[0])
                    self._memory.widths.aliases[path] = alias
                    self._memory.widths.changed = True
                if twin or variable.shape.kind:
                    key = path, None
            self._keys[path] = key

    def _are_one(
        self, path: str, variable: Variable, twin: Variable | None, bus_inputs: int
    ) -> bool:
        one_name = self._memory.language.one_name
        if variable.shape.kind or variable.bounds or _irregularity(path) == 2 or one_name is False:
            return False
        if twin is None:
            return split_index(path)[0] in self._memory.widths.words
        assigned = bool(variable.written) + bool(twin.written)
        inputs = bus_inputs > bool(variable.initial) + bool(twin.initial)
        if one_name is None and (
            assigned == 2 or (assigned and (inputs or (twin.bounds and twin.initial)))
        ):
            line = variable.first_read or variable.written[0] or self._logic.line
            raise line.error(f"is {path} a signal of its own, as in C, or not? Pass --format")
        return True

    def _bits(self, path: str, variable: Variable, width: int | None) -> list[Bit]:
        """From the least significant up."""
        if not variable.bounds or (width == 1 and variable.shape.kind in ("integer", "int")):
            key = self._keys.get(path, (path, None))
            self._spelling.setdefault(key, path)
            self._like.setdefault(key[0], path)
            self.order.setdefault(key[0], len(self.order))
            return [key]
        span = indices(variable.bounds)
        if width and width != len(span) and self._memory.language.widths == "unbounded":
            span = range(width)
        self.ranges[path] = max(
            self.ranges.get(path) or (0, 0), (span[-1], span[0]), key=lambda r: abs(r[0] - r[1])
        )
        self.order.setdefault(path, len(self.order))
        if variable.shape.kind in ("integer", "int"):
            self.typed.add(path)
        return [(path, index) for index in span]

    def _read_nodes(self) -> bytearray:
        logic = self._logic
        read = bytearray(len(logic.nodes))
        waiting = [literal >> 1 for _, named in logic.named for literal in named]
        while waiting:
            for operand in logic.operands(waiting.pop()):
                if not read[operand >> 1]:
                    read[operand >> 1] = 1
                    waiting.append(operand >> 1)
        return read

    def _enter_value(self, root: Variable, path: str, leaf: Variable) -> None:
        seconds_left()
        word, role = leaf.word, "output" if root.role == "output" else leaf.role
        results = root.role == "parameter" or (self.entry and root.free and root.role is None)
        if results and leaf.written:
            role = "output"
        whole = role == "output" and leaf.shape.kind == "integer" and not (word and word.doubtful)
        width = (
            word.width if word and word.value is None else 1 if word and word.length < 2 else None
        )
        bits = self._bits(path, leaf, None if whole else width)
        declared = leaf.declared or root.declared or self._logic.line
        if leaf in self._execution.listed:
            self.listed.update(dict.fromkeys(bits, self._execution.listed[leaf]))
        if role in self.declared:
            self.declared[role].update(dict.fromkeys(bits, declared))
        if not word or not leaf.written or (root.role == "copy" and self.entry):
            return
        self._set[leaf] = bits
        for position, (bit, literal) in enumerate(zip(bits, word.low(len(bits)))):
            if line := leaf.written[position]:
                self.values[bit], self.assigned[bit] = literal, line
                # A wire may have been read before the statement that drives it.
                copies = [literal, *(leaf.initial[position : position + 1] if leaf.driven else ())]
                if not any(self._read[one >> 1] for one in copies if one > 1) and (
                    literal > 1 or leaf.unread
                ):
                    self.unread.add(bit)
                if leaf.spill:
                    self.spills[bit] = leaf.spill
                if not leaf.driven and leaf.initial and (leaf.updated or path in self.typed):
                    self.updated.add(bit[0])

    def _enter_source(self, variable: Variable) -> None:
        bits = self._bits(variable.name, variable, len(variable.initial))
        for bit, literal in zip(bits, variable.initial):
            if self._logic.nodes[literal >> 1] is None:
                if self._read[literal >> 1]:
                    self.inputs[bit] = literal >> 1, variable.first_read or self._logic.line
                if variable.role in ("given", "copy"):
                    self.given.append(bit)
                    self.inputs.setdefault(bit, (literal >> 1, self._logic.line))
        if variable in self._set and not variable.by_word:
            pairs = zip(bits, variable.initial)
            if any(bit in self.values and self._adds_own(bit, own) for bit, own in pairs):
                self.updated.add(bits[0][0])

    @cached_property
    def _first_values(self) -> dict[Bit, int]:
        overwritten = reversed(self._memory.overwritten)
        return {
            self._set[one][at]: old
            for one, at, old, _ in overwritten
            if one in self._set and at < len(self._set[one])
        }

    @cached_property
    def _named(self) -> set[int]:
        return {literal >> 1 for _, named in self._logic.named for literal in named}

    def _adds_own(self, bit: Bit, initial: int) -> bool:
        """Whether the first statement that set it read it."""
        first = self._first_values.get(bit, self.values[bit]) >> 1
        waiting, seen = [first], {first}
        while waiting and self._read[initial >> 1]:
            for operand in self._logic.operands(waiting.pop()):
                if (node := operand >> 1) == initial >> 1:
                    return True
                if node not in seen and node not in self._named:
                    seen.add(node)
                    waiting.append(node)
        return False

    def _find_feedback(self) -> bool:
        """Verilog's `<=` reads old values, and pseudo-code's new ones. Feedback tells which."""
        set_so_far, seen, later = set[int](), set[int](), None
        for register in self._execution.registers:
            waiting, reads = [bit >> 1 for bit in register.word.bits], set()
            while waiting:
                if (node := waiting.pop()) not in seen:
                    seen.add(node)
                    reads.add(node)
                    waiting += [operand >> 1 for operand in self._logic.operands(node)]
            later = later or (reads & set_so_far and register.line)
            variable, positions = register.place
            old = (
                variable.initial[positions.start : positions.stop]
                if positions
                else variable.initial
            )
            if not seen.isdisjoint(literal >> 1 for literal in old):
                return True
            set_so_far.update(literal >> 1 for literal in old)
        read_elsewhere = any(self._read[node] for node in set_so_far)
        if read_elsewhere and self._memory.language.arrow == "either":
            raise (later or self._logic.line).error(
                "ambiguous: does <= read the old value or the new one? Write = for the new"
            )
        return read_elsewhere

    def require_no_loop(self) -> None:
        self._logic.cone(self.values.values())

    def lost(self) -> Iterator[tuple[Bit, Line]]:
        for variable, position, old, line in self._memory.overwritten:
            bits = self._set.get(variable, ())
            if old > 1 and not self._read[old >> 1] and position < len(bits):
                yield bits[position], line

    def name(self, bit: Bit) -> str:
        """As the file spells it, or else as it spells the other bits of its bus."""
        if bit in self._spelling or bit[1] is None:
            return self._spelling.get(bit, bit[0])
        like = self._like.get(bit[0], "]")
        if like.endswith("]") or bit[0] in self.ranges:
            return f"{bit[0]}[{bit[1]}]"
        return like.rstrip("0123456789") + str(bit[1])

    def linear(self, bits: Sequence[Bit]) -> Linear:
        for bit in bits:
            if bit in self.spills:
                cause = f"{self.name(bit)} has no stated width, and its value outgrows its operands"
                cause += "; declare it, or mask it"
                cause += ", or for sums modulo 2 pass --format paper" * (bit[0] not in self.ranges)
                raise ForeignError(str(self.spills[bit].error(cause)))
        return Linear(self, Sums(self._logic, [self.values[b] for b in bits if b in self.values]))


class Linear:
    """Some bits of a trace as sums. `inputs` are those that they are computed from."""

    def __init__(self, trace: Trace, sums: Sums) -> None:
        self._trace, self._sums = trace, sums
        self.words = {bus for bus, bounds in trace.ranges.items() if bounds}
        self.inputs = [bit for bit, (node, _) in trace.inputs.items() if node in sums.sources]

    def inverted(self, bit: Bit) -> bool:
        return bit in self._trace.values and self._sums.inverted(self._trace.values[bit])

    def wired(
        self, positions: Mapping[Bit, int], inputs: int, wide: bool = False
    ) -> tuple[Builder, dict[Bit, Signal]]:
        """All the gates, and the signal that each bit ends on. Other inputs count as zero."""
        trace = self._trace
        nodes = {
            trace.inputs[bit][0]: place for bit, place in positions.items() if bit in trace.inputs
        }
        builder, signals = self._sums.wired(nodes, inputs, wide)
        return builder, {bit: signals.get(literal >> 1) for bit, literal in trace.values.items()}


def _irregularity(path: str) -> int:
    """Of two names for one place in a bus, x[1] keeps it before x1, and x1 before x01."""
    digits = path[len(path.rstrip("0123456789")) :]
    return 0 if not digits else 2 if digits[0] == "0" and len(digits) > 1 else 1
