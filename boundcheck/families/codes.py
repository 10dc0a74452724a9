"""The seven code families: their matrices, as the paper defines them, and the sizes claimed.

A claimed size only chooses which sizes to ask about. It never supplies an answer.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from boundcheck.errors import InputError, is_integer, require_choice
from boundcheck.matrix import Matrix

MOST_K = 18


def _column(value: int, k: int) -> int:
    """The paper's T^k(value), whose entry 0 is the most significant bit."""
    return int(format(value, f"0{k}b")[::-1], 2)


def _made_odd(vector: int, k: int) -> int:
    """Append the entry that makes the weight odd."""
    return vector | (vector.bit_count() + 1) % 2 << k


def _hadamard(k: int) -> Matrix:
    return Matrix(k, tuple(_column(value, k) for value in range(1 << k)))


def _punctured_hadamard(k: int) -> Matrix:
    return Matrix(k + 1, tuple(_made_odd(row, k) for row in _hadamard(k).rows))


def _punctured_hadamard_nonsys(k: int) -> Matrix:
    return Matrix(k + 1, tuple(row | 1 << k for row in _hadamard(k).rows))


def _parities(k: int, message_columns: list[int], overall: bool) -> Matrix:
    """The A of a parity-check matrix [A I], with the overall parity written in message bits."""
    if overall:
        return Matrix(k + 1, tuple(_made_odd(c, k) for c in message_columns)).transposed()
    return Matrix(k, tuple(message_columns)).transposed()


def _hamming(k: int, overall: bool = False) -> Matrix:
    return _parities(k, list(_hadamard(k).targets), overall)


def _shortened_hamming(k: int, overall: bool = False) -> Matrix:
    half = 1 << k - 1
    return _parities(k, [half - 1, *range(half + 1, 2 * half)], overall)


@dataclass(frozen=True)
class Family:
    least_k: int
    matrix: Callable[[int], Matrix]
    formula: str
    claimed_size: Callable[[int], int]


FAMILIES = {
    "hadamard": Family(1, _hadamard, "2^k - k - 1", lambda k: 2**k - k - 1),
    "punctured-hadamard": Family(1, _punctured_hadamard, "2^k - 2", lambda k: 2**k - 2),
    "punctured-hadamard-nonsys": Family(
        1, _punctured_hadamard_nonsys, "2^k - 1", lambda k: 2**k - 1
    ),
    "hamming": Family(2, _hamming, "2^(k+1) - 3k - 2", lambda k: 2 ** (k + 1) - 3 * k - 2),
    "ext-hamming": Family(
        2, lambda k: _hamming(k, True), "2^(k+1) - 2k - 4", lambda k: 2 ** (k + 1) - 2 * k - 4
    ),
    "shortened-hamming": Family(3, _shortened_hamming, "2^k - k", lambda k: 2**k - k),
    "ext-shortened-hamming": Family(
        3, lambda k: _shortened_hamming(k, True), "2^k - 2", lambda k: 2**k - 2
    ),
}


@dataclass(frozen=True)
class Code:
    """One member of a family, such as Code("ext-hamming", 3)."""

    family: str
    k: int

    def __post_init__(self) -> None:
        require_choice("family", self.family, FAMILIES)
        least = FAMILIES[self.family].least_k
        if not is_integer(self.k) or not least <= self.k <= MOST_K:
            raise InputError(f"{self.family} takes k from {least} to {MOST_K}; got {self.k!r}")
        object.__setattr__(self, "k", int(self.k))

    def __str__(self) -> str:
        return f"{self.family} k={self.k}"

    def matrix(self) -> Matrix:
        return FAMILIES[self.family].matrix(self.k)

    @property
    def claimed_size(self) -> int:
        return FAMILIES[self.family].claimed_size(self.k)
