import shutil

import pytest
from oracle import dense, hsiao, mix_columns, simulate

from boundcheck import minimize, verify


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
