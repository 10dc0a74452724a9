"""The engines find the bounds that their rules are for, and what they store verifies."""

import json
from itertools import permutations
from pathlib import Path

import pytest
from oracle import dense, hsiao, minimum_by_helpers, mix_columns, transpose

from boundcheck import Code, Matrix, from_field, minimize, prove, verify
from boundcheck.bounds.prefix import _Closing
from boundcheck.bounds.prefix_planning import Choice
from boundcheck.bounds.row_symmetries import row_symmetries
from boundcheck.running.inquiry import Inquiry
from boundcheck.running.problem import Problem
from boundcheck.workers.runner import Runner


def stored_step(result):
    assert verify(result.certificate)[0].lower == result.lower
    return json.loads((result.certificate / "certificate.json").read_text())["steps"][1]


@pytest.mark.parametrize(("bits", "checks"), [(20, 6), (32, 7), (128, 9)])
def test_hsiao_codes_are_optimal_by_a_proof(bits, checks):
    result = minimize(hsiao(bits, checks))
    assert (result.status, result.upper) == ("optimal", 2 * bits - 2)
    assert stored_step(result)["step"] == "parity"


@pytest.mark.parametrize("method", ["parity", "auto"])
@pytest.mark.parametrize("family", ["ext-hamming", "punctured-hadamard", "ext-shortened-hamming"])
def test_the_odd_families_are_proved_by_parity(family, method):
    result = prove(Code(family, 9), method=method)
    assert (result.status, stored_step(result)["step"]) == ("proved", "parity")


def test_parity_gives_up_where_it_can_show_no_more():
    rows = [row for row in dense(3, 16, 8) if row.count("1") % 2]
    result = prove(rows, minimize(rows).upper, method="parity")
    assert result.status == "unknown" and "cannot raise" in result.notes[0]


@pytest.mark.parametrize("seed", range(4))
def test_prefixes_reach_the_minimum_of_a_small_matrix(seed):
    rows = dense(seed, 6, 6, 0.6)
    assert prove(rows, minimum_by_helpers(rows), method="prefix").status == "proved"
    assert all(one.valid for one in verify("results", reference=True))


def test_prefixes_with_symmetries_lift_a_cipher_layer():
    joltik = from_field([[(1, 4, 9, 13)[i ^ j] for j in range(4)] for i in range(4)], 0x13)
    result = prove(joltik, 32, method="prefix", timeout=0)
    step = stored_step(result)
    assert (result.lower, step["step"], len(step["symmetries"])) == (33, "prefix", 7)


def test_a_set_too_large_to_search_goes_to_elimination(monkeypatch):
    monkeypatch.setattr("boundcheck.tunables.MOST_SEARCHED_ROWS", 10)
    with Runner() as runner:
        question = Inquiry(
            Problem.of(Code("punctured-hadamard", 4), None), runner, Path("results"), 0
        )
        narrow = question.interval.narrow
        choice = Choice(tuple(range(11)), narrow.core.transposed().rows, ())
        attempt = question.attempt
        attempt.accept(narrow, _Closing(attempt.ledger, narrow.core, choice, 3, 1).sweep())
        [leaf] = stored_step(question.conclude())["closed"]
    assert (leaf["set"], leaf["steps"][1]["step"]) == ("7ff", "elimination")


def test_parity_is_refused_where_a_target_is_even_on_both_sides(cli, matrix_file):
    ran = cli("prove --bound 4 --method parity", matrix_file(["1100", "0110", "0011", "1001"]))
    assert ran.refused("odd weight")


def test_a_few_rows_lift_a_large_one():
    result = prove(mix_columns(), 53, method="prefix", timeout=0)
    assert result.lower > 53 and stored_step(result)["step"] == "subset"


@pytest.mark.parametrize("seed", range(20))
def test_all_symmetries_are_found(seed):
    first = dense(seed, 1, 5)[0]
    rows = dense(seed, 5, 4) if seed % 2 else [first[n:] + first[:n] for n in range(5)]
    expected = {
        order
        for order in permutations(range(5))
        if sorted(transpose([rows[n] for n in order])) == sorted(transpose(rows))
    }
    assert {*row_symmetries(Matrix.from_strings(rows)), (0, 1, 2, 3, 4)} == expected
