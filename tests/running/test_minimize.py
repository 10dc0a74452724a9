import shutil

import pytest
from oracle import dense, hsiao, minimum_size, mix_columns, simulate

from boundcheck import Matrix, minimize, verify
from boundcheck.search.improve import improve
from boundcheck.search.walk import walk


def block_diagonal(block, copies):
    width = len(block[0])
    return [
        "0" * width * place + row + "0" * width * (copies - 1 - place)
        for place in range(copies)
        for row in block
    ]


@pytest.mark.parametrize(
    ("rows", "size", "method"),
    [
        (hsiao(57, 7), 112, "parity"),
        (block_diagonal(["0111", "1011", "1101", "1110"], 3), 18, "parity"),
        (["000", "010"], 0, "counting"),
        (["1" * 500], 499, "counting"),
    ],
)
def test_structured_matrices_are_settled(rows, size, method):
    result = minimize(rows)
    assert (result.status, result.upper, result.method) == ("optimal", size, method)
    assert verify(result.certificate)[0].valid


def test_a_bound_is_resumed_only_from_this_users_own_run():
    rows = mix_columns()
    first = minimize(rows, timeout=4)
    assert first.lower > 32 and minimize(rows, timeout=1e-9).lower == first.lower
    shutil.rmtree("results/.work")
    assert minimize(rows, timeout=1e-9).lower == 32


def test_a_dense_matrix_is_settled_by_exhaustive_search():
    result = minimize(dense(5, 9, 9))
    assert (result.status, result.method) == ("optimal", "exhaustive")
    assert verify(result.certificate)[0].lower == result.upper


@pytest.mark.parametrize(
    ("side", "density", "timeout"), [(40, 0.5, 1e-9), (40, 0.5, 2), (1024, 0.004, 2)]
)
def test_any_time_limit_gives_a_circuit_and_an_honest_interval(side, density, timeout):
    rows = dense(0, side, side, density)
    result = minimize(rows, timeout=timeout)
    assert result.status == "bounded" and result.lower < result.upper
    assert simulate(result.circuit.to_json())[0] == rows
    assert verify(result.certificate)[0].valid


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
