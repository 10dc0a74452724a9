"""Prices against exact optima and plain enumeration. benchmarks/soundness.py has the forgeries."""

import json
import random
from dataclasses import replace
from itertools import combinations_with_replacement
from pathlib import Path

import pytest
import soundness
from brute_force import minimum_by_levels
from forgeries import Case, shortfall
from oracle import ROOT

from boundcheck import Matrix, prove, read_matrix, tunables, verify
from boundcheck.bounds.prices import heavy_rows, unpriced_groups
from boundcheck.checker import cones
from boundcheck.checker.kernels.prices import LOOPS
from boundcheck.checker.rules.prices import Cube, Group, Market, Prices, PriceSearch
from boundcheck.checker.step import Argument
from boundcheck.errors import RejectedError
from boundcheck.matrix.reduction import unreduced
from boundcheck.workers.journal import Journal

SMALL_AES = ROOT / "benchmarks" / "cases" / "smallscale_aes_16x16.txt"


@pytest.mark.parametrize("weight", [2, 3, 4, 5, 6, 7, 8, 13, 14, 15, 16])
def test_the_splits_are_all_pairs_that_fit_one_level_less(weight):
    inputs, vector = min(weight + 2, 17), (1 << weight) - 1
    half = min(power for power in (1, 2, 4, 8) if 2 * power >= weight)
    pairs = ((a, a ^ vector) for a in range(1, 1 << inputs) if a != vector)
    expected = {frozenset(pair) for pair in pairs if max(map(int.bit_count, pair)) <= half}
    assert sorted(map(sorted, cones.splits(vector, inputs))) == sorted(map(sorted, expected))


@pytest.mark.parametrize(
    ("weight", "inputs"), [(2, 5), (3, 9), (4, 4), (5, 12), (6, 12), (7, 9), (8, 8)]
)
def test_the_limit_on_splits_counts_them_all(weight, inputs):
    assert len(cones._shape(weight, inputs)[2]) <= cones.split_count(weight, inputs)


def fewest_for_two_rows(shared, weight):
    """Within depth 4, rows of weight 15 or 16 cannot cancel. So they share whole subtrees."""
    for count in range(1, shared + 1):
        for sizes in combinations_with_replacement(range(1, 9), count):
            slots = sum(1 << (size - 1).bit_length() for size in sizes)
            if sum(sizes) == shared and slots + weight - shared <= 16:
                return 2 * (weight - 1) - (shared - count)
    raise AssertionError


@pytest.mark.parametrize(("shared", "weight"), [(7, 16), (11, 16), (7, 15), (13, 15)])
def test_prices_meet_the_optimum_at_depth_4(shared, weight):
    row = (1 << weight) - 1
    matrix = Matrix(19 if shared == 13 else 25, (row, row << weight - shared))
    gates = fewest_for_two_rows(shared, weight)
    market = Market.of(matrix, 4, (0, 1), ())
    end = PriceSearch(market, 32, (), Cube(0, ())).run(LOOPS)
    assert gates - 1 <= end.at_start + 2 <= gates


def test_a_target_that_feeds_another_is_counted_once():
    assert shortfall("prices", Case(Matrix(3, (0b011, 0b111)), 2, 0, 2)) == 0


def test_a_branch_on_a_target_is_rejected():
    matrix = Matrix(3, (0b011, 0b111))
    cubes = Cube(0, (0b011,)), Cube(999, ()), Cube(999, ())
    argument = Argument.of(unreduced(matrix), Prices(1, (Group((0, 1), 1, (), cubes),)))
    with pytest.raises(RejectedError, match="branches on a target"):
        argument.show(matrix, 2)


def test_a_cone_may_cancel_an_input_that_no_priced_target_has():
    rows = 0b1000111, 0b1111000, 0b0111111
    gates = minimum_by_levels(7, rows, 3)
    assert gates == 7 and shortfall("prices", Case(Matrix(7, rows), gates, 0, 3)) >= 0


@pytest.mark.parametrize("seed", range(15))
def test_the_kernel_takes_the_same_branches(seed):
    case = soundness.heavy(seed)
    core = unreduced(case.matrix).core
    for group in unpriced_groups(core, heavy_rows(core, case.depth)):
        market = Market.of(core, case.depth, group.rows, group.generators)
        search = PriceSearch(market, case.gates - core.outputs + seed % 2, (), Cube(150, ()))
        assert search.run() == search.run(LOOPS)


@pytest.mark.parametrize("seed", range(40))
def test_orbital_branches_lose_no_circuit(seed):
    """Whichever vector is chosen, one of its two cases still holds a smallest circuit."""
    case, dice = soundness.heavy(5 * seed), random.Random(seed)
    core = unreduced(case.matrix).core
    for group in unpriced_groups(core, heavy_rows(core, case.depth)):
        market = Market.of(core, case.depth, group.rows, group.generators)
        search = PriceSearch(market, case.gates + 1 - core.outputs, (), Cube(10**5, ()))
        vectors = set(cones.cones_of(core.inputs, market.priced, LOOPS.numbers).vectors[1:])
        for vector in dice.sample(
            sorted(vectors - set(core.rows)), min(3, len(vectors - set(core.rows)))
        ):
            ends = [replace(search, start=(one,)).run(LOOPS) for one in (vector, -vector)]
            assert any(end.stuck for end in ends)


@pytest.fixture
def short_cubes(monkeypatch):
    monkeypatch.setattr(tunables, "FIRST_PRICE_CUBE_SECONDS", 0)
    monkeypatch.setattr(tunables, "PRICE_CUBE_SECONDS", 0)


def test_an_interrupted_search_resumes(short_cubes, monkeypatch):
    recorded, record = [], Journal.record

    def interrupt(_):
        if len(recorded) > 4:
            raise KeyboardInterrupt

    def noted(self, name, *rest):
        recorded.extend([name] * isinstance(rest[0], list))
        record(self, name, *rest)

    monkeypatch.setattr(Journal, "record", noted)
    question = {"bound": 42, "depth": 3, "method": "prices"}
    with pytest.raises(KeyboardInterrupt):
        prove(read_matrix(SMALL_AES), **question, progress=interrupt)
    before = len(recorded)
    result = prove(read_matrix(SMALL_AES), **question)
    assert (result.status, result.lower) == ("refuted", 43)
    assert before < len(recorded) == len(set(recorded))
    [group] = json.loads(Path(result.certificate, "certificate.json").read_text())["steps"][1][
        "groups"
    ]
    assert len(group["cubes"]) > 1 and verify(result.certificate)[0].valid


def test_prices_refuse_a_matrix_without_heavy_rows(cli, matrix_file):
    assert cli("prove --bound 3 --method prices", matrix_file(["1110", "0111"])).refused(
        "depth limit"
    )
