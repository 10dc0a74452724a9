"""A CRC step by its polynomial, or by its name in the catalogue that `crccheck` keeps."""

from __future__ import annotations

import difflib
from functools import cache
from typing import Any

from boundcheck.circuit.interface import Interface
from boundcheck.errors import InputError, require_integer
from boundcheck.formats.arrays import require_shape
from boundcheck.formats.numbers import polynomial
from boundcheck.formats.text import shown
from boundcheck.matrix.crc import Crc
from boundcheck.subject import Subject


def _key(name: str) -> str:
    return "".join(filter(str.isalnum, name.upper()))


@cache
def _catalogue() -> dict[str, Any]:
    from crccheck.crc import ALLCRCCLASSES

    return {name: entry for entry in ALLCRCCLASSES for name in entry._names}


def crc_step(given: str | int, data_bits: int, reflect: bool) -> Subject:
    data_bits = require_integer("data-bits", data_bits, 1)
    notes = []
    if isinstance(given, str) and given.strip()[:1].isalpha() and "+" not in given:
        crc = _by_name(given, data_bits)
        if reflect:
            raise InputError(f"--reflect goes with a polynomial; {crc.name} has its own bit order")
    else:
        crc = Crc(polynomial(given, "--crc"), data_bits, reflect)
        if not crc.polynomial & 1:
            raise InputError(
                f"{crc.polynomial:#x} lacks the term 1, so it may be reversed or cut short; "
                "write the polynomial with its top bit, as in 0x104c11db7, and add --reflect"
            )
        for entry in _catalogue().values():
            if entry.poly() == crc.polynomial and entry.width() > max(crc.width, 7):
                whole = crc.polynomial | 1 << entry.width()
                notes = [
                    f"this is a {crc.width}-bit CRC; with its top bit, a longer one is {whole:#x}"
                ]
    require_shape(*crc.shape)
    state, data, following = (
        tuple(f"{bus}[{index}]" for index in range(width))
        for bus, width in (("state", crc.width), ("data", data_bits), ("next", crc.width))
    )
    return Subject(
        crc.matrix(),
        interface=Interface(state + data, following, crc=crc),
        label=f"{(crc.name or f'crc-{crc.polynomial:#x}').lower()}-d{data_bits}",
        remarks=tuple(crc.usage()),
        notes=tuple(notes),
    )


def _by_name(name: str, data_bits: int) -> Crc:
    by_key = {_key(known): entry for known, entry in _catalogue().items()}
    entry = _catalogue().get(name.upper()) or by_key.get(_key(name))
    if entry is None:
        nearest = difflib.get_close_matches(name.upper(), list(_catalogue()), n=3, cutoff=0.5)
        hint = (
            f"did you mean {' or '.join(nearest)}? Or" if nearest else "use a name like CRC-32, or"
        )
        raise InputError(f"unknown CRC {shown(name)}: {hint} give a polynomial, like 0x11021")
    width, reflected = entry.width(), entry.reflect_input()
    initial = format(entry.initvalue(), f"0{width}b")
    return Crc(
        entry.poly() | 1 << width,
        data_bits,
        reflected,
        name=entry._names[0],
        initial=int(initial[::-1] if reflected else initial, 2),
        reverse_result=reflected != entry.reflect_output(),
        final_xor=entry.xor_output(),
    )
