"""How searches are chosen, shared among workers, shown and resumed."""

import random
import re
import shutil
from collections import Counter

import pytest
from oracle import dense, simulate

from boundcheck import Circuit, Interrupted, Matrix, minimize, tunables
from boundcheck.circuit.timing import Timing, resummed
from boundcheck.running.population import Population
from boundcheck.search.starts.trees import balanced_trees
from boundcheck.search.task import start_costs
from boundcheck.workers.runner import Runner

ROWS = dense(0, 24, 24)
MATRIX = Matrix.from_strings(ROWS)


def of_size(gates):
    return Circuit(2, ((0, 1),) * gates, (2,))


def rounds(population, size_for, count=30, work=10**8):
    """The starts that were planned, given what each search is to return."""
    generator, starts = random.Random(0), []
    for _ in range(count):
        for search in population.plan(4, work, 0, generator):
            starts.append(search.start)
            size = size_for(search.start)
            population.learn(search, size and of_size(size))
    return starts


def test_every_kind_is_tried_and_the_best_gets_most_restarts():
    sizes = dict.fromkeys(start_costs(MATRIX), 130) | {"words": 100, "symmetry": None}
    population = Population(MATRIX, None, of_size(200), [])
    starts = rounds(population, lambda s: sizes[s] if isinstance(s, str) else s.size)
    kinds = Counter(start for start in starts if start in sizes)
    assert kinds.keys() == sizes.keys() and kinds["symmetry"] == 2
    assert kinds["words"] > kinds.total() / 2 and population.best.size == 100
    assert {start.size for start in starts[-20:] if start not in sizes} == {100}


def test_short_searches_go_on_from_a_circuit_that_is_still_shrinking():
    population = Population(MATRIX, None, of_size(3000), [of_size(2500)])
    starts = rounds(population, lambda s: 2400 if isinstance(s, str) else s.size - 9, work=10**7)
    assert starts[0].size == 2500 and not any(isinstance(start, str) for start in starts[40:])
    assert population.best.size < 2200


@pytest.mark.parametrize(("limit", "depths"), [(None, {None, 24}), (40, {40})])
def test_once_the_size_is_stuck_some_restarts_are_held_shallower(limit, depths):
    chain = Circuit(2, tuple((signal, 0) for signal in range(1, 31)), (31,))
    population = Population(MATRIX, limit, chain, [])
    rounds(population, lambda start: 99, count=5)
    assert {search.depth for search in population.plan(40, 10**8, 0, random.Random(0))} == depths


def test_a_search_that_is_far_from_its_bound_uses_every_worker(monkeypatch):
    counts, plan = [], Population.plan

    def counted(self, count, *rest):
        counts.append(count)
        if count > 4:
            raise KeyboardInterrupt
        return plan(self, count, *rest)

    monkeypatch.setattr(Population, "plan", counted)
    monkeypatch.setattr(Runner, "workers", 50)
    monkeypatch.setattr(tunables, "WIDENING_SECONDS", 0.1)
    with pytest.raises(Interrupted):
        minimize(ROWS, out=None)
    assert counts[:2] == [2, 4] and counts[-1] == 50


def test_the_best_circuit_is_shown_and_outlives_a_run_that_stored_nothing(monkeypatch):
    shown = []

    def watch(line):
        if found := re.search(r"to (\d+) gates.*the last gain was in search \d+ of (\d+)", line):
            shown.append(int(found[1]))
            if int(found[2]) > 6:
                raise KeyboardInterrupt

    monkeypatch.setattr(tunables, "SAVING_SECONDS", 0)
    with pytest.raises(Interrupted) as stop:
        minimize(ROWS, progress=watch)
    assert shown == sorted(shown, reverse=True) and stop.value.result.upper <= shown[-1]
    shutil.rmtree(stop.value.result.certificate)
    again = minimize(ROWS, timeout=1e-9)
    assert again.upper_rests_on == "an earlier run, simulated" and again.upper <= shown[0]


@pytest.mark.parametrize("seed", range(10))
def test_levelling_makes_a_chain_fit_any_possible_depth(seed):
    generator, inputs = random.Random(seed), 12
    gates = tuple((s - 1, generator.randrange(s - 1)) for s in range(inputs, inputs + 40))
    chain = Circuit(inputs, gates, (None, *generator.choices(range(inputs + 40), k=8)))
    rows, least = simulate(chain.to_json())[0], balanced_trees(chain.matrix(), None).depth
    for depth in (least, least + 3):
        computed, actual = simulate(
            resummed(chain, Timing.uniform(chain.inputs, len(chain.outputs), depth)).to_json()
        )
        assert computed == rows and actual <= depth
