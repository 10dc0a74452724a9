"""The value of an expression."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce

from boundcheck.circuit.interface import Range, indices
from boundcheck.formats.arrays import MOST_SIDE
from boundcheck.formats.programs.tree import (
    Bounds,
    Call,
    Cast,
    Comprehension,
    Expression,
    Index,
    Name,
    Number,
    Operation,
    Slice,
    Type,
)
from boundcheck.formats.programs.variables import (
    UNDECLARED,
    Endless,
    Memory,
    Place,
    Shape,
    Value,
    Variable,
)
from boundcheck.formats.programs.words import COMPARISONS, PRODUCT, Word, joined, single
from boundcheck.formats.text import shown

_SAME_SIZE = ("^", "&", "|", "+", "-", "*", "/", "%", "**", "~", "neg")
_SHIFTS = ("<<", ">>", "sra")
_PARITIES = ("parity", "builtinparity", "builtinparityl", "builtinparityll", "xorreduce")
_COUNTS = ("popcount", "builtinpopcount", "builtinpopcountl", "builtinpopcountll", "countones")
_UNCHANGED = ("int", "stdlogicvector", "stdulogicvector", "unsigned")
# The usual names, without their underscores, and perhaps with the width at the end.
_MOVES = {
    "rotl": "rol|rotl|lrot|rotateleft|rotleft|leftrotate|builtinrotateleft",
    "rotr": "ror|rotr|rrot|rotateright|rotright|rightrotate|builtinrotateright",
    "<<": "shl|shiftleft",
    ">>": "shr|shiftright",
}


class Evaluation(ABC):
    """`loose` says that the statement's target has no stated width, and `masked` has the open
    buses that a parity was taken of."""

    def __init__(self, memory: Memory) -> None:
        self.memory, self.logic, self.language = memory, memory.logic, memory.language
        self._arithmetic, self._error = memory.arithmetic, memory.error
        self.loose = False
        self.masked: dict[str, None] = {}
        self._opened: list[str] = []

    @abstractmethod
    def lookup(self, name: str) -> Place: ...

    @abstractmethod
    def call(self, call: Call) -> Value | None:
        """None if the program has no function of that name."""

    @abstractmethod
    def each(self, target: Expression, items: Expression, own_scope: bool) -> Iterator[None]: ...

    def word(self, expression: Expression, context: int = 0) -> Word:
        return self.memory.word(self.value(expression, context))

    def constant(self, expression: Expression) -> int:
        value = expression.value if type(expression) is Number else self.word(expression).value
        if value is None:
            raise self._error("a count or an index depends on a signal, which is not linear")
        return value

    def condition(self, expression: Expression) -> int:
        return self._arithmetic.any(self.word(expression))

    def shape(self, kind: Type) -> Shape:
        def span(bounds: Bounds | None) -> Range | None:
            return bounds and (self.constant(bounds[0]), self.constant(bounds[1]))

        members = tuple((name, self.shape(member)) for name, member in kind.members)
        return Shape(
            kind.kind, span(kind.bounds), kind.signed, (*map(span, kind.dimensions),), members
        )

    def place(self, expression: Expression) -> Place:
        match expression:
            case Name(name):
                return self.lookup(name)
            case Index(base, key):
                index = key if isinstance(key, str) else self.constant(key)
                return self.memory.element(self.variable(base), index)
            case Call(name, (argument,)):
                return self.place(Index(Name(name), argument))
            case Slice(base, _, _, form) if form != "python" and self.variable(base).bounds:
                return self.memory.select(self.variable(base), *self._ends(expression))
        raise self._error("only a signal can be set, or subscripted")

    def variable(self, expression: Expression) -> Variable:
        if isinstance(expression, Name | Index) or self.language.widths != "unbounded":
            variable, positions = self.place(expression)
            if positions is None:
                variable.used = True
                return variable
        elif isinstance(found := self.value(expression), Variable):
            return found
        raise self._error("a bit or a word is subscripted like an array")

    def _ends(self, part: Slice) -> Range:
        left, right = self.constant(part.left), self.constant(part.right)
        if part.form not in ("+:", "-:"):
            return left, right
        other = left + (right - 1) * (1 if part.form == "+:" else -1)
        bounds = self.variable(part.base).bounds or (1, 0)
        low, high = sorted((left, other))
        return (high, low) if bounds[0] >= bounds[1] else (low, high)

    def places(self, expression: Expression) -> list[Place]:
        """From the least significant up. A bus of open width is sliced bit by bit."""
        if isinstance(expression, Operation) and expression.operator == "join":
            return [place for part in expression.operands[::-1] for place in self.places(part)]
        if not isinstance(expression, Slice) or (bus := self.variable(expression.base)).bounds:
            return [self.place(expression)]
        left, right = self._ends(expression)
        # Python's x[0:4] leaves out 4, and Verilog's does not.
        if (left < right and expression.form != "to") or bus.shape != UNDECLARED or not bus.free:
            raise self._error(f"declare {bus.name} as a vector before slicing it so")
        if abs(left - right) >= MOST_SIDE:
            raise self._error(f"the slice of {bus.name} is past the limit of {MOST_SIDE:,} bits")
        found = [self.memory.element(bus, index) for index in indices((left, right))]
        for place in found:
            place.variable.is_bit = True
        return found

    def value(self, expression: Expression, context: int = 0) -> Value:
        match expression:
            case Index(base, key) if not isinstance(key, str | Number):
                return self._looked_up(base, key)
            case Name() | Index():
                return self.memory.read(self.place(expression))
            case Number(value, width, size, signed):
                return Word.of(value, width, size, signed)
            case Operation(operator, operands):
                if self.language.widths == "context" and _sized_operands(expression):
                    return self._in_context([expression], context)[0]
                return self._operation(operator, operands)
            case Slice(base, left, right, "python"):
                return self.list_of(
                    self.items(self.value(base))[self.constant(left) : self.constant(right)]
                )
            case Slice():
                words = (self.memory.word(self.memory.read(one)) for one in self.places(expression))
                return joined([bit for word in words for bit in word.low(word.width or 1)])
            case Cast(kind, operand):
                return self.cast(self.shape(kind), operand)
            case Comprehension(element, target, items):
                return self.list_of(
                    [self._kept(self.value(element)) for _ in self.each(target, items, True)]
                )
        assert isinstance(expression, Call)
        found = self.call(expression)
        return self._usual_function(*expression) if found is None else found

    def cast(self, shape: Shape, operand: Expression) -> Word:
        width = len(indices(shape.bounds)) if shape.bounds else 1
        if not shape.kind or width > MOST_SIDE:
            raise self._error("a cast needs a type of a stated width, within the limit")
        value = self.value(operand, width)
        if isinstance(value, Endless) and not value.shifted:
            return joined([value.bit(place) for place in range(width)]).cut(width, shape.signed)
        word = self.memory.word(value)
        if shape.kind != "vector":
            return self.memory.converted(shape, word)
        self.memory.widen(word)
        return joined(word.low(width)).cut(width, word.signed)

    def _looked_up(self, base: Expression, key: Expression) -> Value:
        """A table whose index is a signal is a tree of choices, which may still be linear."""
        table, index = self.variable(base), self.word(key)
        if index.value is not None:
            return self.memory.read(self.memory.element(table, index.value))
        if index.fill or index.length > 16:
            raise self._error(f"the index into {table.name} can be out of range; mask it")
        places = (self.memory.element(table, entry) for entry in range(1 << index.length))
        words = [self.memory.word(self.memory.read(place)) for place in places]
        for bit in index.low(index.length):
            words = [self._arithmetic.choice(bit, b, a) for a, b in zip(words[::2], words[1::2])]
        return words[0]

    def _in_context(self, expressions: Sequence[Expression], context: int) -> list[Value]:
        """Verilog first extends every operand to the widest among them and the target."""

        def leaves(expression: Expression) -> Iterator[Value]:
            if isinstance(expression, Operation) and (sized := _sized_operands(expression)):
                for operand in expression.operands[sized]:
                    yield from leaves(operand)
            else:
                yield self.value(expression)

        found = [leaf for expression in expressions for leaf in leaves(expression)]
        words = [leaf for leaf in found if isinstance(leaf, Word)]
        size = max([context, *(word.size for word in words)])
        signed, waiting = all(word.signed for word in words), iter(found)

        def combined(expression: Expression) -> Value:
            if isinstance(expression, Operation) and (sized := _sized_operands(expression)):
                values = [combined(operand) for operand in expression.operands[sized]]
                return self._applied(expression.operator, expression.operands, values)
            leaf = next(waiting)
            if not isinstance(leaf, Word) or (leaf.size, leaf.signed) == (size, signed):
                return leaf
            return leaf.cut(leaf.size, signed).cut(size, signed)

        return list(map(combined, expressions))

    def _operation(self, operator: str, operands: Sequence[Expression]) -> Value:
        arithmetic = self._arithmetic
        if operator in _SAME_SIZE:
            if self.loose and (rotation := self._two_shifts(operator, operands)):
                return rotation
            return self._applied(operator, operands, list(map(self.value, operands)))
        if operator in (*_SHIFTS, "rotl", "rotr"):
            return self._applied(operator, operands, [self.value(operands[0])])
        if operator in COMPARISONS:
            verilog = self.language.widths == "context"
            values = self._in_context(operands, 0) if verilog else map(self.value, operands)
            return arithmetic.apply(operator, list(map(self.memory.word, values)))
        if operator == "?":
            if (holds := self.condition(operands[0])) < 2 and self.language.widths != "promoted":
                return self.value(operands[2 - holds])
            return self._applied(operator, operands, list(map(self.value, operands[1:])))
        if operator in ("and", "or", "&&", "||"):
            return self._logical(operator, *operands)
        if operator == "join":
            words = map(self.word, reversed(operands))
            return joined([bit for word in words for bit in arithmetic.own_bits(word)])
        if operator == "repeat":
            count, bits = self.constant(operands[0]), self.word(operands[1]).bits
            if not 0 < count * len(bits) <= MOST_SIDE:
                raise self._error(
                    f"a replication is empty, or past the limit of {MOST_SIDE:,} bits"
                )
            return joined(bits * count)
        if operator == "list":
            return self.list_of(list(map(self.value, operands)))
        if operator == "address":
            target = self.variable(operands[0])
            shape = target.shape._replace(dimensions=((0, 0), *target.shape.dimensions))
            return Variable(target.name, shape, elements={0: target})
        if operator == "parity":
            return self._parity(operands[0])
        word = self.word(operands[0])
        if operator == "!":
            return replace(single(arithmetic.any(word) ^ 1), doubtful=word.doubtful)
        self.memory.widen(word)
        bits = arithmetic.own_bits(word)
        if operator == "any":
            return single(arithmetic.any(Word(bits)))
        return single(reduce(lambda a, b: self.logic.both(a, b, PRODUCT), bits))

    def _logical(self, operator: str, first: Expression, second: Expression) -> Word:
        left, needs_both = self.word(first), operator in ("and", "&&")
        holds, own_value = self._arithmetic.any(left), operator.isalpha()
        if holds == (not needs_both):
            return left if own_value else single(holds)
        right = self.word(second)
        if own_value:
            return self._arithmetic.choice(holds ^ (not needs_both), right, left)
        gate = self.logic.both if needs_both else self.logic.either
        return single(gate(holds, self._arithmetic.any(right), f"{operator!r} is not linear"))

    def _parity(self, operand: Expression) -> Word:
        start = len(self._opened)
        word = self.word(operand)
        self.masked.update(dict.fromkeys(self._opened[start:]))
        return self._arithmetic.parity(word)

    def _two_shifts(self, operator: str, operands: Sequence[Expression]) -> Word | None:
        """Where no target cuts it, C's `v << 3 | v >> 5` on a byte is still meant to rotate."""
        match sorted(operands, key=lambda one: one[0] == ">>") if operator in "|^" else ():
            case [Operation("<<", (word, left)), Operation(">>", (same, right))] if word == same:
                if self.language.widths == "promoted" and isinstance(
                    found := self.value(word), Word
                ):
                    amounts = self.constant(left), self.constant(right)
                    if sum(amounts) == found.width and not (
                        found.fill or found.spills(sum(amounts))
                    ):
                        return self._arithmetic.rotated("rotl", found, amounts[0])
        return None

    def _applied(self, operator: str, operands: Sequence[Expression], values: list[Value]) -> Value:
        if not all(type(value) is Word for value in values):
            return self._on_others(operator, operands, values)
        words: list[Word] = values  # type: ignore[assignment]
        if operator == "?":
            return self._arithmetic.choice(self.condition(operands[0]), *words)
        if operator in ("rotl", "rotr"):
            return self._arithmetic.rotated(operator, words[0], self.constant(operands[1]))
        if operator not in _SHIFTS:
            return self._arithmetic.apply(operator, words)
        word, amount = words[0], self.constant(operands[1])
        if word.width == 1 and amount and operator != "<<" and _is_sum(operands[0]):
            raise self._error("this shift takes the carry of a sum, which is not linear")
        result = self._arithmetic.shifted(operator, word, amount)
        fixed = self.language.widths in ("equal", "context")
        width = word.width if fixed else max(word.size, word.width or 0)
        if isinstance(operands[1], Number) and word.value is None and amount >= (width or 0) > 0:
            whole = isinstance(operands[0], Name | Index) and width != 1
            lost = result.value is not None and (fixed or whole)
            if lost or (operator == "<<" and self.loose and self.language.widths != "unbounded"):
                raise self._error(
                    f"a shift by {amount} leaves nothing of a signal of width {width}; "
                    "declare the widths"
                )
        return result

    def _on_others(
        self, operator: str, operands: Sequence[Expression], values: list[Value]
    ) -> Value:
        """Operators on Python's lists, and those that a word of open width allows."""
        first, last = values[0], values[-1]
        if isinstance(first, Variable) and first.is_list and operator == "+":
            return self.list_of([item for value in values for item in self.items(value)])
        if isinstance(first, Variable) and first.is_list and operator == "*":
            count = self.constant(operands[1])
            self.logic.spend(max(count, 0) * len(self.items(first)))
            return self.list_of(self.items(first) * count)
        words = [self.memory.word(one) for one in values if not isinstance(one, Endless)]
        endless = [one for one in values if isinstance(one, Endless)]
        one, names = endless[0], tuple(name for each in endless for name in each.names)
        for word in words:
            self.memory.widen(word)
        if operator == "^" and all(word.value is not None for word in words):
            fixed = reduce(int.__xor__, (word.value or 0 for word in words), 0)
            return Endless(
                lambda n: self.logic.xor([fixed >> n & 1, *(each.bit(n) for each in endless)]),
                names,
                "some" * any(each.shifted for each in endless),
            )
        if operator == "~":
            return Endless(lambda n: one.bit(n) ^ 1, names, "some" * bool(one.shifted))
        if operator == ">>" and (amount := self.constant(operands[1])) >= 0:
            shifted = "some" if one.shifted or len(names) > 1 else "one"
            return Endless(lambda n: one.bit(n + amount), names, shifted)
        if operator == "%" and isinstance(last, Word) and last.value == 2:
            return single(one.bit(0))
        if operator == "&" and len(words) == 1 and (words[0].value or 0) >= 0:
            if words[0].value is None:
                raise self._error(PRODUCT)
            if one.shifted != "some" or words[0].value.bit_count() == 1:
                return self._masked(one, words[0])
        raise self._error(self.memory.widths.unknown(names[0]))

    def _masked(self, bus: Endless, mask: Word) -> Word:
        self._opened += bus.names
        if not bus.shifted and (mask.width or mask.length) > 1:
            for name in bus.names:
                self.memory.widths.learn_mask(name, mask.width, mask.length, self.logic.line)
        self.logic.spend(len(mask.bits))
        bits = [bit and bus.bit(place) for place, bit in enumerate(mask.bits)]
        width = mask.width or max(mask.length, 1)
        return Word(bits, 0, width, max(width, mask.size))

    def _kept(self, value: Value) -> Value:
        return replace(value, bits=list(value.bits)) if isinstance(value, Word) else value

    def list_of(self, values: Sequence[Value]) -> Variable:
        made = Variable("a list", guard=self.memory.guard, elements={}, is_list=True)
        for value in values:
            self._append(made, value)
        return made

    def _append(self, items: Variable, value: Value) -> None:
        if not items.is_list or items.elements is None or items.guard != self.memory.guard:
            raise self._error(f"{items.name} is no list that can grow here")
        self.logic.spend(1)
        if not isinstance(value, Variable):
            word, value = self.memory.word(value), Variable("an item", guard=self.memory.guard)
            self.memory.store(Place(value), word)
        items.elements[len(items.elements)] = value

    def items(self, value: Value) -> list[Value]:
        if not isinstance(value, Variable) or not value.is_list:
            raise self._error("the length of this list is not stated; subscript it instead")
        return [self.memory.read(Place(item)) for item in (value.elements or {}).values()]

    def _usual_function(self, function: str, arguments: Sequence[Expression]) -> Value:
        name, count = function.lower().replace("_", "").lstrip("$"), len(arguments)
        if name == "xor" and count > 1:
            return self.value(Operation("^", tuple(arguments)))
        if name in _PARITIES and count == 1:
            return self._parity(arguments[0])
        if name in _COUNTS and count == 1:
            higher = self.logic.unknown("only the lowest bit of a count is linear; add & 1")
            return Word([self._parity(arguments[0]).bits[0], higher], 0, 1, 32, True)
        if name in _UNCHANGED and count == 1 and function[0] != "$":
            return self.value(arguments[0])
        for operator, names in _MOVES.items():
            if (move := re.fullmatch(f"(?:{names})(8|16|32|64|128|)", name)) and count in (2, 3):
                stated = self.constant(arguments[2]) if count == 3 else int(move[1] or 0)
                return self._moved(operator, arguments[0], arguments[1], stated)
        if self.language.widths == "unbounded" and (found := self._python(function, arguments)):
            return found
        if count == 1 and isinstance(arguments[0], Number):
            return self.memory.read(self.place(Index(Name(function), arguments[0])))
        raise self._error(f"{shown(function + '(...)')} is not defined, and is no bit of a bus")

    def _moved(self, operator: str, operand: Expression, amount: Expression, width: int) -> Value:
        value = self.value(operand)
        if width and isinstance(value, Endless) and not value.shifted:
            for name in value.names:
                self.memory.widths.learn_range(name, width)
        if width and isinstance(value, Word):
            self.memory.widen(value)
            if not 0 < width <= MOST_SIDE or value.spills(width):
                raise self._error(f"the operand does not fit the {width} bits stated; mask it")
            value = joined(value.low(width))
        return self._applied(operator, (operand, amount), [value])

    def _python(self, function: str, arguments: Sequence[Expression]) -> Value | None:
        def numbered(items: Sequence[Value]) -> list[Value]:
            return [self.list_of([Word.of(number), item]) for number, item in enumerate(items)]

        if function == "range" and 0 < len(arguments) < 4:
            start, *rest = map(self.constant, arguments)
            span = range(start, *rest) if rest[1:] != [0] else range(0)
            self.logic.spend(20 * min(abs(span.stop - span.start) // abs(span.step), 1 << 30))
            return self.list_of(list(map(Word.of, span)))
        if function == "append":
            self._append(self.variable(arguments[0]), self.value(arguments[1]))
            return Word([])
        if function == "zip":
            lists = [self.items(self.value(one)) for one in arguments]
            return self.list_of([self.list_of(items) for items in zip(*lists)])
        if (
            function not in ("len", "list", "tuple", "reversed", "enumerate", "sum")
            or len(arguments) != 1
        ):
            return None
        items = self.items(self.value(arguments[0]))
        if function == "len":
            return Word.of(len(items))
        if function == "sum":
            return self._arithmetic.apply("+", [Word([]), Word([]), *map(self.memory.word, items)])
        ordered = items[::-1] if function == "reversed" else items
        return self.list_of(numbered(items) if function == "enumerate" else ordered)


def _sized_operands(operation: Operation) -> slice | None:
    """Those that take their size from their context, in Verilog."""
    if operation.operator in _SAME_SIZE:
        return slice(None)
    return (
        slice(1)
        if operation.operator in _SHIFTS
        else slice(1, 3)
        if operation.operator == "?"
        else None
    )


def _is_sum(expression: Expression) -> bool:
    return isinstance(expression, Operation) and expression.operator in ("+", "-")
