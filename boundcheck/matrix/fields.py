"""Matrices over GF(2)[x] modulo a polynomial, written out as bits."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from boundcheck.matrix import Matrix


def expanded(entries: Sequence[Sequence[int]], modulus: int, msb_first: bool = False) -> Matrix:
    """Word c holds bits c*w to c*w + w - 1. Bit j is the coefficient of x^j, or of x^(w-1-j)."""
    width = modulus.bit_length() - 1
    order = slice(None, None, -1 if msb_first else 1)

    @cache
    def multiplier(element: int) -> list[str]:
        columns = []
        for _ in range(width):
            columns.append(element)
            element = element << 1 ^ (modulus if element >> width - 1 else 0)
        rows = Matrix(width, tuple(columns)).transposed().to_strings()
        return [row[order] for row in rows[order]]

    return Matrix.from_strings(
        ["".join(parts) for row in entries for parts in zip(*map(multiplier, row))]
    )
