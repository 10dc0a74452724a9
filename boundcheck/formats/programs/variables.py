"""The variables of a running program: their shapes, and reading and writing their bits."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from boundcheck.circuit.interface import Range, indices
from boundcheck.errors import InputError
from boundcheck.formats.arrays import MOST_SIDE
from boundcheck.formats.programs.languages import ForeignError, Language
from boundcheck.formats.programs.logic import Logic
from boundcheck.formats.programs.widths import PLAIN_INTS, Widths
from boundcheck.formats.programs.words import Arithmetic, Word, joined, single
from boundcheck.formats.text import Line


class Shape(NamedTuple):
    """A `Type` whose bounds are numbers."""

    kind: str | None = None
    bounds: Range | None = None
    signed: bool = False
    dimensions: tuple[Range | None, ...] = ()
    members: tuple[tuple[str, Shape], ...] = ()


UNDECLARED = Shape()


@dataclass(slots=True, eq=False)
class Variable:
    """It holds a `word`, or `elements`. If it is `free`, what is read before it is set is an input.

    `initial` are its bits from before any statement, and `written` has the line that last set each.
    It was declared while `guard` held. An `open` one is a bus of unknown width, bit by bit.
    """

    name: str
    shape: Shape = UNDECLARED
    free: bool = False
    guard: int = 1
    role: str | None = None
    declared: Line | None = None
    bounds: Range | None = None
    word: Word | None = None
    elements: dict[int | str, Variable] | None = None
    initial: Sequence[int] = ()
    first_read: Line | None = None
    written: list[Line | None] = field(default_factory=list)
    open: bool = False
    is_bit: bool = False
    is_list: bool = False
    used: bool = False
    unread: bool = False
    varies: bool = False
    by_word: bool = False
    driven: bool = False
    watched: bool = False
    updated: bool = False
    spill: Line | None = None

    @property
    def width(self) -> int:
        return len(indices(self.bounds)) if self.bounds else 1

    def leaves(self, name: str) -> Iterator[tuple[str, Variable]]:
        if self.elements is None:
            yield name, self
        for key, element in (self.elements or {}).items():
            yield from element.leaves(f"{name}[{key}]" if isinstance(key, int) else f"{name}.{key}")


class Place(NamedTuple):
    """Some bits of a variable, from the least significant up, or all of it."""

    variable: Variable
    positions: range | None = None


class Endless(NamedTuple):
    """A word whose width nothing states. It can be read as far as a mask reaches.

    It is `shifted` by none, by "one" shift of all of it, or by "some" of its terms.
    """

    bit: Callable[[int], int]
    names: tuple[str, ...]
    shifted: str = ""


Value = Word | Endless | Variable


class Memory:
    """Assignments take effect where `guard` holds. `overwritten` has the single bits that were."""

    def __init__(self, logic: Logic, language: Language, widths: Widths) -> None:
        self.logic, self.language, self.widths = logic, language, widths
        self.arithmetic = Arithmetic(logic, language, self.widen)
        self.guard, self.continuous = 1, False
        self.sources: list[Variable] = []
        self.overwritten: list[tuple[Variable, int, int, Line]] = []
        self._assumed: dict[int, str] = {}
        self._walked: set[int] = set()

    def error(self, cause: str) -> InputError:
        return self.logic.line.error(cause)

    def new(self, name: str, shape: Shape, free: bool, is_bit: bool = False) -> Variable:
        variable = Variable(name, shape, free, bounds=shape.bounds, is_bit=is_bit)
        if shape.dimensions or shape.members:
            variable.elements, variable.bounds = {}, None
        elif free and not shape.kind and not is_bit:
            variable.bounds = self.widths.words.get(name)
            variable.open = name in self.widths.words and not variable.bounds
            if variable.open or (name in self.widths.arrays and not variable.bounds):
                variable.elements = {}
        return variable

    def _assumed_behind(self, word: Word) -> Iterator[str]:
        waiting = [bit >> 1 for bit in word.bits] if word.doubtful else []
        while waiting:
            if (node := waiting.pop()) not in self._walked:
                self._walked.add(node)
                waiting += [operand >> 1 for operand in self.logic.operands(node)]
                if node in self._assumed:
                    yield self._assumed[node]

    def widen(self, word: Word) -> None:
        for name in self._assumed_behind(word):
            self.widths.learn_word(name)

    def element(self, variable: Variable, key: int | str) -> Place:
        if variable.bounds and isinstance(key, int):
            return self.select(variable, key, key)
        shape, held = variable.shape, variable.word
        if variable.elements is None:
            if shape.kind or variable.is_bit or (held and held.value is None):
                for name in self._assumed_behind(held) if held else ():
                    self.widths.learn_array(name)
                raise self.error(f"{variable.name} is used both as a bit and as a bus")
            variable.elements = {}
        if variable.is_list and isinstance(key, int) and key < 0:
            key += len(variable.elements)
        if key not in variable.elements:
            if isinstance(key, str):
                name, inner = f"{variable.name}.{key}", dict(shape.members).get(key)
                inner = inner if shape.members or shape.dimensions else UNDECLARED
            else:
                span = shape.dimensions[0] if shape.dimensions else None
                known = key in indices(span) if span else not variable.is_list
                known &= key >= 0 or bool(span) or self.language.widths in ("equal", "context")
                name, inner = (
                    f"{variable.name}[{key}]",
                    shape._replace(dimensions=shape.dimensions[1:]),
                )
                inner = inner if known and (shape.dimensions or not shape.members) else None
            if inner is None:
                raise self.error(f"{variable.name} has no element {key}")
            self.logic.spend(1)
            made = variable.elements[key] = self.new(name, inner, variable.free, variable.open)
            made.guard, made.role, made.declared = variable.guard, variable.role, variable.declared
            if held and isinstance(key, int):  # it was set to a number before its width showed
                made.word = single(held.low(key + 1)[key]) if key < MOST_SIDE else None
        return Place(variable.elements[key])

    def select(self, variable: Variable, left: int, right: int) -> Place:
        span = indices(variable.bounds or (0, 0))
        if outside := [end for end in (left, right) if end not in span]:
            raise self.error(
                f"{variable.name} has no bit {outside[0]}: it is [{span[-1]}:{span[0]}]"
            )
        if span.index(left) < span.index(right):
            raise self.error(f"the slice of {variable.name} runs the wrong way")
        return Place(variable, range(span.index(right), span.index(left) + 1))

    def _current(self, variable: Variable) -> Word:
        if variable.word is not None:
            return variable.word
        shape, logic = variable.shape, self.logic
        if not variable.free:
            cause = f"{variable.name} is used before it is set"
            bits = [logic.unknown(cause) for _ in range(variable.width)]
            variable.word = Word(bits, 0, len(bits), len(bits)).cut(len(bits), shape.signed)
            return variable.word
        if not (shape.kind or variable.bounds or variable.is_bit) and self.widths.word_bits:
            variable.bounds = self.widths.word_bits - 1, 0
        plain = shape.kind == "int" and PLAIN_INTS not in self.widths.words
        width = 1 if plain else variable.width
        if width > MOST_SIDE:
            raise self.error(f"{variable.name} is past the limit of {MOST_SIDE:,} bits")
        variable.initial, variable.first_read = logic.sources(width), logic.line
        self.sources.append(variable)
        word = Word(list(variable.initial), 0, width, width).cut(variable.width, shape.signed)
        if plain or not (shape.kind or variable.bounds or variable.is_bit):
            word.doubtful = True
            self._assumed[word.bits[0] >> 1] = PLAIN_INTS if plain else variable.name
        variable.word = word
        return word

    def read(self, place: Place) -> Value:
        variable, positions = place
        variable.used, variable.unread = True, False
        if variable.open:
            return Endless(lambda index: self.bit(variable, index), (variable.name,))
        if variable.elements is not None:
            return variable
        word = self._current(variable)
        variable.watched |= self.continuous and bool(variable.written)
        if positions is None:
            return word
        bits = word.bits[positions.start : positions.stop]
        return joined(bits + [word.fill] * (len(positions) - len(bits)))

    def bit(self, variable: Variable, index: int) -> int:
        """Of a bus whose width is open."""
        return self.word(self.read(self.element(variable, index))).low(1)[0]

    def word(self, value: Value) -> Word:
        if isinstance(value, Word):
            return value
        if isinstance(value, Endless):
            raise self.error(self.widths.unknown(value.names[0]))
        if value.free and value.shape == UNDECLARED:
            self.widths.learn_word(value.name)
        raise self.error(f"{value.name} is an array, and not a word")

    def fitted(self, word: Word, width: int) -> Word:
        """For a place of this many bits."""
        if width > 1:
            self.widen(word)
        number = word.value is not None and word.length <= width
        if self.language.widths == "equal" and word.width != width and not number:
            raise ForeignError(str(self._mismatch(word, width)))
        return Word(word.low(width), 0, width, width, False, word.doubtful)

    def _mismatch(self, word: Word, width: int) -> InputError:
        cause = f"the right side has {word.width or 'more'} bits, but the left has {width}"
        return self.error(cause + "; is a ^ missing?" * (width == 1))

    def converted(self, shape: Shape, word: Word) -> Word:
        width = len(indices(shape.bounds)) if shape.bounds else 1
        if shape.kind == "vector":
            return self.fitted(word, width).cut(width, shape.signed)
        if shape.kind == "bool":
            if word.fill == 1 and word.value is None:
                raise self.error("in C, ~ on a bit is true whatever the bit; write !")
            return replace(single(self.arithmetic.any(word)), doubtful=word.doubtful)
        result = word.cut(width, shape.signed)
        one_bit = word.width == 1 and set(result.low(width)[1:]) in ({0}, {1})
        result.width = None if result.value is not None else 1 if one_bit else width
        return result

    def _as_undeclared(self, variable: Variable, word: Word) -> Word:
        """A variable that nothing declares is as wide as the signals that it is computed from."""
        widths, variable.spill = self.language.widths, None
        number, width = word.value is not None, word.width or 1
        if widths == "unbounded":
            width = max(width, word.length)
            variable.spill = self.logic.line if word.fill > 1 else None
            variable.bounds = (width - 1, 0) if width > 1 else None
            return word if number else replace(word, width=width)
        if variable.is_bit or variable.bounds:
            if (word.length if number else width) > variable.width and not (number and word.fill):
                raise self._mismatch(word, variable.width)
            if number or variable.initial or widths != "promoted":
                return self.fitted(word, variable.width)
            width = variable.width
            self.widen(word)
        elif width > 1:
            if variable.initial:
                self.widths.learn_range(variable.name, width)
            variable.bounds = width - 1, 0
        if number:
            return word
        if widths != "promoted" or not (
            word.spills(width) or (width > 1 and word.low(width + 1)[-1])
        ):
            kept = word if widths == "promoted" else replace(word, bits=word.low(width), fill=0)
            return replace(kept, width=width, size=width, signed=False)
        variable.spill = self.logic.line if word.spills(width) else None
        beyond = self.logic.unknown(f"the width of {variable.name} is not stated; declare it")
        return Word(word.low(width), beyond, width, width, False, word.doubtful)

    def store(self, place: Place, word: Word, concurrent: bool = False) -> Word:
        """Return the value as the place holds it."""
        (variable, positions), logic = place, self.logic
        if variable.elements is not None:
            return self._store_in_bus(variable, word)
        guarded = self.guard not in (1, variable.guard)
        if positions is not None or guarded:
            self._current(variable)
        old = variable.word
        if positions is not None:
            word = self.fitted(word, len(positions))
        elif variable.shape.kind:
            word = self.converted(variable.shape, word)
        else:
            word = self._as_undeclared(variable, word)
        stored = word
        if guarded and old:
            stored = self._where_guarded(
                word, old if positions is None else self.word(self.read(place))
            )
        span = range(variable.width) if positions is None else positions
        variable.written += [None] * (variable.width - len(variable.written))
        self._note_overwriting(variable, span, concurrent)
        bits = list(logic.copies(stored.bits))
        if concurrent and variable.initial:
            for position, bit in zip(span, stored.low(len(span))[: len(variable.initial)]):
                logic.nodes[variable.initial[position] >> 1] = (
                    bits[position - span.start] if bit > 1 else bit,
                )
        if positions is None or old is None:
            variable.word = replace(stored, bits=bits)
        else:
            old.bits += [old.fill] * (variable.width - len(old.bits))
            old.bits[span.start : span.stop] = bits
            old.fill = old.bits[-1] if old.signed else 0
            old.width = variable.width
        variable.written[span.start : span.stop] = [logic.line] * len(span)
        variable.varies |= positions is not None or stored.value is None
        variable.by_word |= len(span) > 1 and (stored.width or 0) > 1
        variable.driven |= concurrent
        variable.unread = True
        return word

    def _where_guarded(self, new: Word, old: Word) -> Word:
        length = max(len(new.bits), len(old.bits)) + 1
        pairs = zip(new.low(length), old.low(length))
        *bits, fill = (self.logic.choice(self.guard, a, b) for a, b in pairs)
        width = max(new.width or new.length, old.width or old.length, 1)
        return Word(bits, fill, width, new.size, new.signed, new.doubtful or old.doubtful)

    def _note_overwriting(self, variable: Variable, span: range, concurrent: bool) -> None:
        if variable.first_read is self.logic.line and len(span) > 1:
            variable.updated = True
        if not any(variable.written[span.start : span.stop]):
            return
        if concurrent or variable.driven:
            where = f"[{indices(variable.bounds)[span[0]]}]" if variable.bounds else ""
            raise self.error(f"{variable.name}{where} is assigned twice")
        if variable.watched:
            raise self.error(f"a wire reads {variable.name}, which changes; give the whole module")
        if variable.word and not variable.by_word and self.guard == 1:
            bit = variable.word.low(span[0] + 1)[-1] if span[0] else variable.word.low(1)[0]
            self.overwritten.append((variable, span[0], bit, self.logic.line))

    def _store_in_bus(self, variable: Variable, word: Word) -> Word:
        """The whole of something that has only been met bit by bit."""
        if variable.shape != UNDECLARED or not variable.free:
            raise self.error(f"{variable.name} is an array, and not a word")
        if word.width is None and not variable.elements and self.guard == 1:
            variable.word = word
            return word
        if word.width is not None and not word.doubtful:
            self.widths.learn_range(variable.name, word.width)
        self.widen(word)
        raise self.error(self.widths.unknown(variable.name))
