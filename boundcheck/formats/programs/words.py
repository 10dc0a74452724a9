"""Words of symbolic bits, and each language's arithmetic on them.

A word is an integer in two's complement without end. Every operator is exact on those, and a
language differs only in where it then cuts the result.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce

from boundcheck.formats.arrays import MOST_SIDE
from boundcheck.formats.programs.languages import ForeignError, Language
from boundcheck.formats.programs.logic import Logic

PRODUCT = "a product of two signals is not linear; only masks can be read"
_OR = "'|' is not linear here: both sides can have a 1 in the same place"
_CARRY = "+ and - carry, which is not linear; write ^, or for sums modulo 2 pass --format paper"
_COMPARISON = "this comparison is not linear"
COMPARISONS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le}
COMPARISONS |= {">": operator.gt, ">=": operator.ge}
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "**": operator.pow}


@dataclass(slots=True)
class Word:
    """`bits` go from the least significant up, and `fill` follows them for ever.

    `width` is that of the signals that it comes from, or None for a plain number. `size` is the
    width that the language computes it in, or 0 for any. A `doubtful` word comes from names that
    nothing declares, which count as single bits until they are used as words.
    """

    bits: list[int]
    fill: int = 0
    width: int | None = None
    size: int = 0
    signed: bool = False
    doubtful: bool = False

    @classmethod
    def of(cls, value: int, width: int | None = None, size: int = 0, signed: bool = False) -> Word:
        digits = bin(~value if value < 0 else value)[:1:-1].rstrip("0")
        return cls([int(d) ^ (value < 0) for d in digits], int(value < 0), width, size, signed)

    @property
    def value(self) -> int | None:
        if self.fill > 1 or max(self.bits, default=0) > 1:
            return None
        low = int("0" + "".join(map(str, reversed(self.bits))), 2)
        return low - (self.fill << len(self.bits))

    @property
    def length(self) -> int:
        """Up to the last bit that differs from the fill."""
        length = len(self.bits)
        while length and self.bits[length - 1] == self.fill:
            length -= 1
        return length

    def low(self, count: int) -> list[int]:
        return self.bits[:count] + [self.fill] * (count - len(self.bits))

    def spills(self, width: int) -> bool:
        """Whether a signal has a bit past this width."""
        return self.fill > 1 or max(self.bits[width:], default=0) > 1

    def cut(self, size: int, signed: bool = False) -> Word:
        bits, fill = self.bits, self.fill
        if size and (len(bits) + signed > size or (fill and not signed)):
            bits = self.low(size)
            fill = bits[-1] if signed else 0
        return Word(bits, fill, self.width, size, signed, self.doubtful)


def joined(bits: list[int]) -> Word:
    return Word(bits, 0, len(bits), len(bits))


def single(literal: int) -> Word:
    return Word([literal], 0, 1, 1)


class Arithmetic:
    """`widen` hears of a doubtful word that is used as more than a bit."""

    def __init__(self, logic: Logic, language: Language, widen: Callable[[Word], None]) -> None:
        self._logic, self._language, self._widen = logic, language, widen

    def _common(self, words: Sequence[Word]) -> tuple[int, bool]:
        """The size and the sign of an operation on these."""
        widths = self._language.widths
        if widths == "unbounded":
            return 0, True
        if widths == "context":
            return max(word.size for word in words), all(word.signed for word in words)
        if widths == "promoted":
            size = max(32, *(word.size for word in words))
            unsigned = any(word.size == size and not word.signed for word in words)
            return 64 if 32 < size < 64 else size, not unsigned
        sizes = {word.width for word in words if word.width and word.value is None}
        size = max(sizes or {word.width or 0 for word in words})
        longest = max(word.length for word in words)
        if len(sizes) > 1 or (size and longest > size):
            cause = f"the mask sets bit {longest - 1}, past {size} inputs"
            cause = "the terms of a sum differ in width" if len(sizes) > 1 else cause
            raise ForeignError(f"line {self._logic.line.number}: {cause}")
        return size, False

    def apply(self, name: str, words: Sequence[Word]) -> Word:
        """An operator whose operands are brought to one size, as is its result."""
        width = max(word.width or 0 for word in words) or None
        doubtful = any(word.doubtful for word in words)
        if name in ("%", "/") and words[0].value is None and (words[1].value or 0).bit_count() != 1:
            raise self._logic.line.error(f"{name!r} on a signal is linear only by a power of 2")
        if doubtful and any((word.width or word.length) > 1 for word in words):
            modulo = name == "%" and words[1].value == 2
            for word in () if modulo else words:
                self._widen(word)
        if name in ("+", "-", "*", "neg", "%") and (reduced := self._modulo_two(name, words)):
            return reduced
        size, signed = self._common(words)
        result = self._exact(name, [word.cut(size, signed) for word in words])
        if name in COMPARISONS:
            return result
        if (name, words[-1].value) == ("%", 2) or (
            name == "&" and any(word.width is None and word.bits == [1] for word in words)
        ):
            width = width and 1
        result.width, result.doubtful = width, doubtful and not (name in "%&" and width == 1)
        return result.cut(size, signed)

    def _modulo_two(self, name: str, words: Sequence[Word]) -> Word | None:
        if not self._language.modulo_two or all(word.value is not None for word in words):
            return None
        if name == "%" and words[1].value == 2 and words[0].width == 1:
            return single(words[0].low(1)[0])
        if name == "%" or any((word.width or word.length) > 1 for word in words):
            return None
        bits = [word.low(1)[0] for word in words]
        self._logic.spend(len(bits))
        if name == "*":
            return single(self._logic.both(bits[0], bits[1], PRODUCT))
        return replace(single(self._logic.xor(bits)), doubtful=any(w.doubtful for w in words))

    def _exact(self, name: str, words: Sequence[Word]) -> Word:
        logic, length = self._logic, max(len(word.bits) for word in words)
        if name == "^":
            bits = logic.sums([word.low(length) for word in words]) if length else []
            return Word(bits, logic.xor(word.fill for word in words))
        logic.spend(length + 1)
        if name == "~":
            return Word([bit ^ 1 for bit in words[0].bits], words[0].fill ^ 1)
        if name in ("&", "|"):
            gate, cause = (logic.both, PRODUCT) if name == "&" else (logic.either, _OR)
            bits = [gate(a, b, cause) for a, b in zip(*(word.low(length + 1) for word in words))]
            return _trimmed(bits)
        if name == "neg":
            return self._exact("-", [Word([]), words[0]])
        if len(words) > 2:
            return reduce(lambda a, b: self._exact(name, [a, b]), words)
        (a, b), (left, right) = words, (word.value for word in words)
        if left is not None and right is not None:
            return self._of_constants(name, left, right)
        if name in ("+", "-"):
            return self._add(a, b if name == "+" else self._exact("~", [b]), int(name == "-"))
        if name in ("==", "!="):
            return single(self.any(self._exact("^", words)) ^ (name == "=="))
        if name in COMPARISONS:
            less = self._exact("-", [a, b] if name in ("<", ">=") else [b, a]).fill
            return single(less ^ (name in ("<=", ">=")))
        if name == "*":
            return self._product(*sorted(words, key=lambda word: word.value is not None))
        floors = not a.fill or self._language.widths == "unbounded"
        if name in ("/", "%") and right and right > 0 and right.bit_count() == 1 and floors:
            cut = right.bit_length() - 1
            return Word(a.bits[cut:], a.fill) if name == "/" else Word(a.low(cut))
        raise logic.line.error(f"{name!r} is not linear on this signal")

    def _of_constants(self, name: str, left: int, right: int) -> Word:
        if name in COMPARISONS:
            return single(int(COMPARISONS[name](left, right)))
        growth = (
            right * left.bit_length() if name == "**" else left.bit_length() + right.bit_length()
        )
        if not 0 <= growth <= MOST_SIDE or (name in ("/", "%") and not right):
            raise self._logic.line.error(f"{name!r} divides by zero, or gives too large a number")
        if name in _ARITHMETIC:
            return Word.of(_ARITHMETIC[name](left, right))
        quotient = left // right
        if self._language.widths in ("promoted", "context") and quotient < 0:
            quotient = -(-left // right)
        return Word.of(quotient if name == "/" else left - quotient * right)

    def _add(self, a: Word, b: Word, carry: int) -> Word:
        logic, bits, length = self._logic, [], max(len(a.bits), len(b.bits)) + 2
        logic.spend(3 * length)
        for x, y in zip(a.low(length), b.low(length)):
            bits.append(logic.xor((x, y, carry)))
            low, middle, high = sorted((x, y, carry))
            if low < 2:
                carry = (logic.either if low else logic.both)(middle, high, _CARRY)
            else:
                spread = logic.both(carry, logic.xor((x, y)), _CARRY)
                carry = logic.either(logic.both(x, y, _CARRY), spread, _CARRY)
        return _trimmed(bits)

    def _product(self, signal: Word, factor: Word) -> Word:
        if factor.fill:
            return self._exact("neg", [self._product(signal, self._negated(factor))])
        total = Word([])
        for place, bit in enumerate(factor.bits):
            if bit:
                row = [self._logic.both(bit, one, PRODUCT) for one in (*signal.bits, signal.fill)]
                total = self._add(total, Word([0] * place + row[:-1], row[-1]), 0)
        return total

    def _negated(self, factor: Word) -> Word:
        if factor.value is None:
            raise self._logic.line.error(PRODUCT)
        return Word.of(-factor.value)

    def any(self, word: Word) -> int:
        """Whether it is not zero."""
        literals = dict.fromkeys((*word.bits, word.fill))
        return reduce(lambda a, b: self._logic.either(a, b, _COMPARISON), literals, 0)

    def choice(self, condition: int, chosen: Word, otherwise: Word) -> Word:
        size, signed = self._common([chosen, otherwise])
        length = max(len(chosen.bits), len(otherwise.bits), size) + 1
        pairs = zip(chosen.cut(size, signed).low(length), otherwise.cut(size, signed).low(length))
        result = _trimmed([self._logic.choice(condition, a, b) for a, b in pairs])
        result.width = max(chosen.width or 0, otherwise.width or 0) or max(result.length, 1)
        result.doubtful = chosen.doubtful or otherwise.doubtful
        return result.cut(size, signed)

    def shifted(self, name: str, word: Word, amount: int) -> Word:
        self._widen(word)
        size, signed = self._common([word])
        if not 0 <= amount < (size if self._language.widths == "promoted" else MOST_SIDE):
            raise self._logic.line.error(f"a shift by {amount} is undefined, or past the limit")
        logical = name == ">>" and self._language.widths == "context"
        word = word.cut(size, signed and not logical)
        self._logic.spend(len(word.bits) + amount * (name == "<<"))
        bits = [0] * amount + word.bits if name == "<<" else word.bits[amount:]
        return Word(bits, word.fill, word.width).cut(size, signed)

    def own_bits(self, word: Word) -> list[int]:
        """Those of a word that stands alone, as in a concatenation."""
        if self._language.widths == "context" and word.size:
            return word.low(word.size)
        if word.width is None and (word.fill or word.length > 1):
            raise self._logic.line.error("a number here needs a stated width, as in 4'h3")
        if word.spills(word.width or 1):
            raise self._logic.line.error(f"the operand has more than {word.width} bits; mask it")
        return word.low(word.width or 1)

    def rotated(self, name: str, word: Word, amount: int) -> Word:
        self._widen(word)
        if word.width == 1 and word.value is None and not word.doubtful:
            raise self._logic.line.error("a single bit is rotated; declare its word's width")
        bits = self.own_bits(word)
        self._logic.spend(len(bits))
        cut = (-amount if name == "rotl" else amount) % len(bits)
        return joined(bits[cut:] + bits[:cut])

    def parity(self, word: Word) -> Word:
        self._widen(word)
        widths = self._language.widths
        if widths == "unbounded" and word.fill:
            raise self._logic.line.error("a negative number has no parity; mask it")
        bits = word.low(max(word.size, 32 * (widths == "promoted"))) if word.fill else word.bits
        self._logic.spend(len(bits))
        return single(self._logic.xor(bits))


def _trimmed(bits: list[int]) -> Word:
    """The last of them is the fill."""
    word = Word(bits, bits[-1])
    del bits[word.length :]
    return word
