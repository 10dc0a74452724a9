"""Functionals that are odd on most inputs and targets, by information-set decoding.

Their values form a linear code, and the aim is a word near all ones. After P. Lee and E. Brickell,
An observation on the security of McEliece's public-key cryptosystem, Eurocrypt 1988.
"""

from __future__ import annotations

from boundcheck import tunables
from boundcheck.checker.rules.parity_count import boundary
from boundcheck.matrix import Matrix


def rounds_in(seconds: float, matrix: Matrix) -> int:
    pairs = matrix.inputs**2 * (matrix.inputs + matrix.outputs)
    return int(seconds / (tunables.DECODING_ROUND_SECONDS + pairs / tunables.PAIRS_PER_SECOND)) + 1


def heavy_functionals(matrix: Matrix, rounds: int, seed: int) -> dict[int, int]:
    """The best that are met, each with the number of positions on which it is odd."""
    import numpy as np

    generator, inputs = np.random.default_rng(seed), matrix.inputs
    # Row j is the word that is 1 on the j-th position of the information set alone.
    basis = np.array([[v >> j & 1 for v in boundary(matrix)] for j in range(inputs)], np.uint8)
    positions, found, least = basis.shape[1], dict[int, int](), 0
    for _ in range(rounds):
        heavy = np.bitwise_xor.reduce(basis)
        flips = np.vstack((basis, np.zeros(positions, np.uint8)))
        signs = 1 - 2 * flips.astype(np.float32)
        weights = np.triu(positions + (signs * (2.0 * heavy - 1).astype(np.float32)) @ signs.T) // 2
        if (best := int(weights.max())) >= least:
            for first, second in np.argwhere(weights >= max(least, best - 1))[:8]:
                word = (heavy ^ flips[first] ^ flips[second])[:inputs]
                functional = int.from_bytes(
                    np.packbits(word, bitorder="little").tobytes(), "little"
                )
                found[functional] = int(weights[first, second])
            kept = sorted(found, key=lambda one: -found[one])[: tunables.KEPT_FUNCTIONALS]
            found = {one: found[one] for one in kept}
            least = max(
                found[kept[0]] - 1, found[kept[-1]] + (len(kept) == tunables.KEPT_FUNCTIONALS)
            )
            if best == positions:
                break
        for row, luck in zip(generator.integers(inputs, size=4), generator.random(4)):
            ones = np.flatnonzero(basis[row])
            others = basis[:, ones[int(luck * len(ones))]].copy()
            others[row] = 0
            basis ^= others[:, None] & basis[row]
    return found
