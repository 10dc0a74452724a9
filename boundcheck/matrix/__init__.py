"""Matrices over GF(2), and what can be done to them without changing their minimum size."""

from boundcheck.matrix.matrix import Matrix, bits, levels_for

__all__ = ["Matrix", "bits", "levels_for"]
