"""Work is counted, so none of these sizes depends on the machine's speed."""

import random

import pytest
from oracle import dense, minimum_size, mix_columns, simulate

from boundcheck import Matrix, from_crc, minimize
from boundcheck.search.annealing.cooling import Schedule, anneal
from boundcheck.search.starts.kinds import STARTS
from boundcheck.search.starts.paar import paar
from boundcheck.search.starts.trees import balanced_trees
from boundcheck.search.task import Search, flatten, start_costs


def awkward_rows(seed):
    """Any shape, with zero, repeated and single rows and columns."""
    generator = random.Random(seed)
    outputs, inputs = generator.randint(1, 14), generator.randint(1, 14)
    rows = dense(seed, outputs, inputs, generator.choice((0.1, 0.3, 0.6, 0.9)))
    columns = generator.choices(range(inputs), k=generator.randint(0, 4))
    rows = [row + "0" * (seed % 2) + "".join(row[c] for c in columns) for row in rows]
    return rows + generator.choices(rows, k=seed % 3)


@pytest.mark.parametrize(("depth", "size"), [(None, 92), (3, 100)])
def test_annealing_on_mix_columns(depth, size):
    rows = mix_columns()
    circuit = Search(Matrix.from_strings(rows), depth, "pairs", 5 * 10**7, 0)()
    assert circuit.size <= size and simulate(circuit.to_json())[0] == rows


def test_annealing_keeps_the_matrix_and_the_limit_and_never_ends_larger():
    for seed in range(400):
        rows = awkward_rows(seed)
        matrix = Matrix.from_strings(rows)
        depth = None if seed % 3 == 0 else matrix.least_depth + seed % 3 - 1
        start, hot = balanced_trees(matrix, depth), (0.003, 0.05, 0.9)[seed // 3 % 3]
        circuit, _ = anneal(start, depth, Schedule(seed * 300 + 1, hot, 0.001, 6), seed)
        computed, actual_depth = simulate(circuit.to_json())
        assert computed == rows and circuit.size <= start.size, seed
        assert depth is None or actual_depth <= depth, seed


def test_a_short_run_on_a_wide_matrix_gains_under_a_limit():
    matrix = from_crc("crc-32", 256).matrix
    start = paar(matrix, matrix.least_depth, 0)
    circuit, _ = anneal(start, matrix.least_depth, Schedule(3000 * start.size, 0.002, 0.0003, 3), 0)
    assert circuit.size < 0.96 * start.size and circuit.depth == matrix.least_depth


def test_annealing_stops_at_enough_gates():
    start = balanced_trees(Matrix.from_strings(mix_columns()), None)
    circuit, spent = anneal(start, None, Schedule(10**9, 0.003, 0.001, 2, enough=100), 0)
    assert circuit.size <= 100 and spent < 10**7


@pytest.mark.parametrize("kind", STARTS)
def test_every_kind_of_start_keeps_the_matrix_and_the_limit(kind):
    found = 0
    for seed in range(60):
        rows = awkward_rows(seed) if seed % 6 else mix_columns()
        if seed % 6 == 1:  # twice the same words, mixed: symmetric, and thinned by words
            rows = [row + row for row in dense(seed, 4, 4)] * 2
        matrix = Matrix.from_strings(rows)
        assert start_costs(matrix).keys() == STARTS.keys()
        depth = matrix.least_depth + seed % 4 if seed % 4 < 2 else None
        if circuit := Search(matrix, depth, kind, 200_000, seed, rival=999)():
            computed, actual_depth = simulate(circuit.to_json())
            assert computed == rows and (depth is None or actual_depth <= depth), seed
            found += 1
    assert found >= 10


@pytest.mark.parametrize("seed", range(8))
def test_a_start_that_is_too_deep_is_made_to_fit(seed):
    rows = dense(seed, 10 + seed, 24 - seed)
    matrix = Matrix.from_strings(rows)
    deep, depth = Search(matrix, None, "pairs", 10**6, seed)(), matrix.least_depth + 1
    assert deep.depth > depth
    computed, actual_depth = simulate(Search(matrix, depth, deep, 10**7, seed)().to_json())
    assert computed == rows and actual_depth <= depth


def test_flattening_costs_no_gate():
    rows = dense(0, 24, 24)
    matrix = Matrix.from_strings(rows)
    deep = Search(matrix, None, "pairs", 10**7, 0)()
    flat = flatten(deep, matrix.least_depth, 10**7, 0)
    assert flat.size <= deep.size and flat.depth < deep.depth
    assert simulate(flat.to_json())[0] == rows


@pytest.mark.parametrize("seed", range(10))
def test_a_tiny_circuit_gets_as_shallow_as_its_size_allows(seed):
    rows = dense(seed, 4, 4, 0.7)
    result = minimize(rows, out=None)
    least = result.matrix.least_depth
    assert result.depth == least or minimum_size(rows, result.depth - 1) > result.upper
