"""Each kernel does exactly what its plain reference does: the same nodes, work and sets."""

import random

import numpy as np
import pytest
from oracle import dense, hsiao, mix_columns

from boundcheck import Matrix
from boundcheck.bounds.row_symmetries import row_symmetries
from boundcheck.checker.kernels import elimination as elimination_kernel
from boundcheck.checker.kernels import enumerator, enumerator_v1
from boundcheck.checker.kernels import prefix as prefix_kernel
from boundcheck.checker.rules import elimination, exhaustive, exhaustive_v1, prefix
from boundcheck.matrix.instance import Instance
from boundcheck.matrix.reduction import narrowed, unreduced

SHAPES = [(6, 6), (8, 8), (12, 6), (9, 7), (30, 8), (90, 13)]


def instance_of(seed):
    rows = dense(seed, *SHAPES[seed % len(SHAPES)], density=0.35 + seed % 4 / 10)
    return narrowed(Matrix.from_strings(rows)).instance


@pytest.mark.parametrize("seed", range(48))
def test_the_enumerators_visit_the_same_nodes(seed):
    dice, instance = random.Random(seed), instance_of(seed)
    budget = 150 if len(instance.targets) < 20 else 15
    for helpers in range(0, 18 if budget < 100 else 8, 1 + 2 * (budget < 100)):
        cube = exhaustive.WHOLE
        for _ in range(min(seed % 3, helpers)):
            cube = dice.choice(list(exhaustive.children(instance, (), cube) or ()) or [cube])
        arguments = instance, helpers, cube.chosen, cube.barred, budget
        assert enumerator.run(*arguments) == exhaustive.plain(instance, helpers, cube, budget)
        assert enumerator_v1.run(*arguments) == exhaustive_v1.plain(*arguments)


def test_those_searches_end_in_every_way():
    cases = [(instance_of(seed), helpers) for seed in range(24) for helpers in range(8)]
    outcomes = [enumerator.run(*case, (), set(), 150) for case in cases]
    ends = {(refuted, found is not None) for refuted, nodes, found in outcomes if nodes > 5}
    assert ends == {(True, False), (False, True), (False, False)}


@pytest.mark.parametrize("seed", range(40))
def test_elimination_counts_the_same_work(monkeypatch, seed):
    held, remembered = (3000, 2000) if seed % 5 == 0 else (10**8, 10**8)
    monkeypatch.setattr(elimination, "MOST_FRONTIER_BYTES", held)
    monkeypatch.setattr(elimination, "MOST_REMEMBERED_BYTES", remembered)
    rows = [hsiao(6 + seed, 7), dense(seed, 3, 61, 0.1), None, None][seed % 4]
    instance = (
        instance_of(seed)
        if rows is None
        else (unreduced if seed % 2 else narrowed)(Matrix.from_strings(rows)).instance
    )
    start, budget = seed % 3, 3000 * (1 + seed) ** 2 // 10
    counts = elimination.counts_to_try(instance, start, 30)
    tuned = elimination_kernel.run(instance, counts, budget, held, remembered)
    assert tuned == elimination.plain(instance, start, 30, budget)


@pytest.mark.parametrize("seed", range(24))
def test_the_sweeps_meet_the_same_sets(seed):
    dice = random.Random(seed)
    first = dense(seed, 1, 9)[0]
    rows = [
        dense(seed, 9, 11),
        [first[n:] + first[:n] for n in range(9)],
        dense(seed, 64, 40),
        mix_columns(),
    ][seed % 4]
    core = unreduced(Matrix.from_strings(rows)).core
    columns, symmetries = core.transposed().rows, row_symmetries(core)
    closed = {
        dice.getrandbits(core.outputs) & dice.getrandbits(core.outputs) or 1 for _ in range(99)
    }
    for helpers in (2, 6, 8, 9, 26):
        arguments = columns, core.outputs, helpers, symmetries, closed, 300
        assert prefix_kernel.sweep_with_list(*arguments, 10**7) == prefix.plain_sweep(*arguments)
    sets = [
        sum(1 << row for row in dice.sample(range(core.outputs), min(size, core.outputs)))
        for size in range(1, 9)
    ]
    for one in sets if core.outputs else ():
        helpers = prefix.counting(columns, one)[0] + dice.randint(1, 4)
        shown, nodes, _ = prefix_kernel.judge(
            columns, np.array([one], np.uint64), helpers, 50, 10**9, 1
        )
        closes, visited = prefix.plain_search(columns, one, helpers, 50)
        assert (shown[0], nodes[0]) == (prefix.counting(columns, one)[0], visited * closes)


def test_an_empty_core_needs_no_helper():
    assert exhaustive.plain(Instance(0, ()), 0, exhaustive.WHOLE, 9) == (False, 1, ())
