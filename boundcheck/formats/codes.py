"""Codes as their standards print them: by a generator polynomial, or by a base matrix of shifts."""

from __future__ import annotations

import re
from collections.abc import Sequence

from boundcheck.errors import InputError
from boundcheck.formats.arrays import require_ones, require_shape
from boundcheck.formats.numbers import is_marked, polynomial
from boundcheck.formats.text import Line, shown
from boundcheck.matrix import Matrix
from boundcheck.matrix.crc import Crc
from boundcheck.subject import Subject

_SUPERSCRIPTS = "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079"
_POWER = r"(?:1|{0}(?:(?:\^|\*\*)?(?:\d{{1,4}}|\{{\d{{1,4}}\}}|\(\d{{1,4}}\)))?)"
_NAMED = re.compile(r"^[A-Za-z][\w{},]*(?:\([A-Za-z]\))?:?=")
_BLANKS = ("-1", "-", "\u22121", "\u2212", "\u2013", "\u20131")
_ENTRY = re.compile(r"[^\s,;|&\[\]{}\"]+")


def _polynomial_text(lines: Sequence[Line]) -> str:
    text = "".join("".join(line.text.split()) for line in lines).strip('$;.,"')
    text = re.sub(f"[{_SUPERSCRIPTS}]+", lambda power: "^" + power[0], text)
    text = text.translate(str.maketrans(_SUPERSCRIPTS + "\u2295", "0123456789+"))
    return _NAMED.sub("", text)


def _factors(text: str) -> list[str] | None:
    """Those of a sum of powers, or of a product of such sums, in x."""
    letter = next(filter(str.isalpha, text), "x")
    power = _POWER.format(re.escape(letter))
    total = rf"{power}(?:\+{power})+"
    if not re.fullmatch(rf"{total}|(?:\({total}\)[*\u00b7]?)+", text):
        return None
    return [re.sub("[()]", "", one).replace(letter, "x") for one in re.findall(total, text)]


def is_polynomial(lines: Sequence[Line]) -> bool:
    """`y = x4 + x3 + 1` is an equation, so a power has to show."""
    text = _polynomial_text(lines) if len(lines) < 20 else ""
    return len(text) < 50_000 and bool(re.search(r"\^|\*\*", text) and _factors(text))


def cyclic_code(lines: Sequence[Line], data_bits: int | None) -> Subject:
    if data_bits is None:
        raise InputError("it is a polynomial; for its cyclic code, pass --data-bits N")
    text = _polynomial_text(lines)
    if (factors := [text] if is_marked(text) else _factors(text)) is None:
        raise lines[0].error(
            "--data-bits goes with one polynomial, such as g(x) = x^4 + x + 1 or 0x13; "
            f"got {shown(text)}"
        )
    generator = 1
    for factor in factors:
        terms = bin(polynomial(factor, "a code"))[:1:-1]
        product, generator = generator, 0
        for degree, digit in enumerate(terms):
            generator ^= product << degree if digit == "1" else 0
    if not generator & 1:
        raise lines[0].error("it lacks the term 1, so it may be reversed or cut short")
    step = Crc(generator, data_bits, reflected=False)
    require_shape(step.width, data_bits)
    matrix = Matrix(data_bits, tuple(row >> step.width for row in step.matrix().rows))
    remarks = (
        f"read the generator polynomial {generator:#x}, of degree {step.width}",
        f"the checks are m(x) x^{step.width} mod g(x); bit i is the coefficient of x^i",
    )
    return Subject(require_ones(matrix), remarks=remarks)


def looks_like_shifts(lines: Sequence[Line]) -> bool:
    entries = _ENTRY.findall(lines[-1].text[:2000]) + _ENTRY.findall(lines[0].text[:2000])
    return any(one in _BLANKS for one in entries) and any(one.isdigit() for one in entries)


def lifted_code(lines: Sequence[Line], lift: int) -> Subject:
    """With shift s, row i of a block has its 1 in column (i + s) mod `lift`."""
    base: list[list[int | None]] = []
    for line in lines:
        text = re.sub(r"^\s*\w+\s*:?=|\\(?:begin|end)\{\w+\}", "", line.text)
        for row in re.split(r";(?=.*[ ,]\S+[ ,])|\\\\|\]\s*,?\s*\[|\}\s*,\s*\{", text):
            entries = _ENTRY.findall(row)
            odd = [
                one for one in entries if one not in _BLANKS and not re.fullmatch("[0-9]{1,9}", one)
            ]
            if not base and 2 * len(odd) > len(entries) and all(len(one) > 1 for one in odd[:1]):
                continue  # a title
            if odd:
                raise line.error(
                    f"{shown(odd[0])} is no shift: give a whole number, or -1 or - for none"
                )
            if entries and base and len(entries) != len(base[0]):
                raise line.error(
                    f"ragged rows: this one has {len(entries)} shifts, not {len(base[0])}"
                )
            base += [[None if one in _BLANKS else int(one) for one in entries]] if entries else []
    require_shape(len(base) * lift, len(base[0]) * lift if base else 0)
    rows = (
        sum(
            1 << block * lift + (i + shift) % lift
            for block, shift in enumerate(shifts)
            if shift is not None
        )
        for shifts in base
        for i in range(lift)
    )
    large = any(shift is not None and shift >= lift for shifts in base for shift in shifts)
    return Subject(
        require_ones(Matrix(len(base[0]) * lift, tuple(rows))),
        remarks=(f"read {len(base)} x {len(base[0])} shifts, lifted by {lift}",),
        notes=(f"shifts of {lift} or more were taken modulo {lift}; some standards scale them",)
        * large,
    )
