"""First circuits, from the matrix alone. Annealing seldom finds a structure that they lack."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from boundcheck import tunables
from boundcheck.circuit import Circuit
from boundcheck.circuit.transposition import lifted
from boundcheck.matrix import Matrix
from boundcheck.matrix.reduction import narrowed, unreduced
from boundcheck.search.annealing.annealer import Annealer
from boundcheck.search.groups import subgroup_chain
from boundcheck.search.starts import thinning
from boundcheck.search.starts.paar import paar
from boundcheck.search.starts.short_sums import extended
from boundcheck.search.starts.trees import balanced_trees


def _by_pairs(matrix: Matrix, annealer: Annealer, work: int = 0) -> Circuit:
    depth = annealer.depth
    reduction = narrowed(matrix) if depth is None else unreduced(matrix)
    core = reduction.core
    if not core.rows or sum(map(int.bit_count, core.rows)) > tunables.MOST_PAAR_ONES:
        return lifted(balanced_trees(core, depth), reduction)
    return lifted(paar(core, depth, annealer.generator.getrandbits(62)), reduction)


def _by_symmetry(matrix: Matrix, annealer: Annealer, work: int) -> Circuit | None:
    """Anneal an orbit at a time, under a group and then under each smaller one."""
    reduction = unreduced(matrix)
    chain = subgroup_chain(reduction.core, annealer.generator)
    if not chain:
        return None
    if len(chain) > 1 and annealer.generator.random() < 1 / 3:
        chain.pop()
    circuit = _by_pairs(reduction.core, annealer)
    for group in reversed(chain):
        heat = tunables.GROUP_HEAT if group is chain[-1] else tunables.SUBGROUP_HEAT
        circuit = annealer.run(circuit, work // len(chain), heat, group)
    return lifted(circuit, reduction)


def _by_words(matrix: Matrix, annealer: Annealer, work: int) -> Circuit | None:
    if not (thinned := thinning.by_words(matrix, annealer.generator)):
        return None
    # Thinning by bits as well gives smaller circuits, but far deeper ones.
    if annealer.generator.random() < (3 / 4 if annealer.depth is None else 1 / 4):
        thinned = thinning.by_bits(thinned, annealer.generator)
    return _finished(thinned, annealer)


def _in_place(matrix: Matrix, annealer: Annealer, work: int) -> Circuit:
    return _finished(thinning.by_bits(thinning.Thinned(matrix), annealer.generator), annealer)


def _finished(thinned: thinning.Thinned, annealer: Annealer) -> Circuit:
    depth = annealer.depth and thinned.rest.least_depth
    return thinned.circuit(_by_pairs(thinned.rest, replace(annealer, depth=depth)))


def _by_short_sums(matrix: Matrix, annealer: Annealer, work: int) -> Circuit | None:
    reduction, free = narrowed(matrix), Annealer(None, annealer.generator)
    core = reduction.core
    count = round(core.inputs * annealer.generator.uniform(*tunables.FIRST_TARGETS))
    if core.outputs**2 >> core.inputs and annealer.generator.random() < 3 / 4:
        count = 0  # most vectors are sums of two targets, so a first circuit would waste helpers
    lightest = Matrix(core.inputs, tuple(sorted(core.rows, key=int.bit_count)[:count]))
    first = free.run(_by_pairs(lightest, free), work * count // max(core.outputs, 1))
    circuit = extended(first, core.rows, annealer.generator.getrandbits(62))
    return circuit and lifted(circuit, reduction)


# The keys are those of `task.start_costs`. None means that this way does not suit the matrix.
STARTS: dict[str, Callable[[Matrix, Annealer, int], Circuit | None]] = {
    "pairs": _by_pairs,
    "words": _by_words,
    "symmetry": _by_symmetry,
    "short sums": _by_short_sums,
    "in place": _in_place,
}
