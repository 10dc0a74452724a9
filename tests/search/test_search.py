import pytest
from oracle import dense, minimum_size, mix_columns, simulate

from boundcheck import Matrix, minimize
from boundcheck.search.improve import improve
from boundcheck.search.trees import balanced_trees
from boundcheck.search.walk import walk


@pytest.mark.parametrize(("depth", "size"), [(None, 97), (3, 105)])
def test_local_search_on_mix_columns(depth, size):
    """The work is counted, so this does not depend on the machine's speed."""
    rows = mix_columns()
    circuits = [improve(Matrix.from_strings(rows), depth, None, 10**8, seed) for seed in range(2)]
    assert min(circuit.size for circuit in circuits) <= size
    assert all(simulate(circuit.to_json())[0] == rows for circuit in circuits)


def test_a_walk_never_ends_larger_than_it_began():
    rows = dense(0, 12, 12)
    circuit = improve(Matrix.from_strings(rows), None, None, 10**7, 0)
    for seed in range(200):
        assert walk(circuit, None, 50_000, 0.9, seed).size <= circuit.size


@pytest.mark.parametrize("seed", range(10))
def test_a_tiny_circuit_gets_as_shallow_as_its_size_allows(seed):
    rows = dense(seed, 4, 4, 0.7)
    result = minimize(rows, out=None)
    least = result.matrix.least_depth
    assert result.depth == least or minimum_size(rows, result.depth - 1) > result.upper


@pytest.mark.parametrize("seed", range(20))
def test_no_search_exceeds_its_limit(seed):
    rows = dense(seed, 3 + seed % 5 * 6, 30 - seed, density=0.3 + seed % 3 / 4)
    matrix = Matrix.from_strings(rows)
    for depth in (matrix.least_depth, matrix.least_depth + 1):
        too_deep = improve(matrix, None, None, 10**5, seed)
        searched = [improve(matrix, depth, start, 10**6, seed) for start in (None, too_deep)]
        for circuit in (balanced_trees(matrix, depth), *searched):
            computed, actual_depth = simulate(circuit.to_json())
            assert computed == rows and actual_depth <= depth
