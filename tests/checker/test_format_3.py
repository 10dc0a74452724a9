"""The steps of format 3: each way of damaging one is rejected."""

import pytest
from copies import FORMAT_3, Copy
from oracle import mix_columns

from boundcheck import Matrix, verify
from boundcheck.checker.rules.parity_count import Facts, ParityCount
from boundcheck.checker.step import Argument
from boundcheck.errors import RejectedError
from boundcheck.matrix.reduction import unreduced


@pytest.mark.parametrize("reference", [False, True])
def test_every_certificate_of_format_3_still_verifies(reference):
    verdicts = verify(FORMAT_3, reference=reference)
    assert all(one.valid for one in verdicts)
    assert {one.method for one in verdicts} >= {"parity-count", "prices"}


@pytest.mark.parametrize("name", sorted(path.name for path in FORMAT_3.iterdir()))
def test_it_is_not_of_format_2(rejected, name):
    copy = Copy(name, FORMAT_3)
    copy.index["format"] = 2
    assert rejected(copy, "not of format 2")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"radius": 1}, "radius is not from 2"),
        ({"radius": 10**9}, "radius is not from 2"),
        ({"crowd": 0}, "crowd"),
        ({"rank": -1}, "negative"),
        ({"odd": "f" * 99}, "wider than the inputs"),
        ({"odd": ""}, "hexadecimal"),
        ({"odd": "0"}, "show"),
    ],
)
def test_a_damaged_parity_count(rejected, change, cause):
    copy = Copy("parity-count", FORMAT_3)
    copy.step["sides"][0] |= change
    assert rejected(copy, cause)


def test_a_parity_count_with_too_many_sums():
    matrix = Matrix.from_strings(mix_columns())
    step = ParityCount(1, (Facts(8, 1, 0, 0),) * 2, (0, 0))
    with pytest.raises(RejectedError, match="past the limit on sums"):
        Argument.of(unreduced(matrix), step).show(matrix, None)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"rows": [0, 0]}, "rows are not the core's"),
        ({"rows": []}, "rows are not the core's"),
        ({"helpers": 10**6}, "out of range"),
        ({"generators": [[0] * 8]}, "generator 0"),
        ({"generators": [[1, 0, 2, 3, 4, 5, 6, 7], [1, 2, 3, 4, 5, 6, 7, 0]]}, "over 200"),
        ({"generators": []}, "cube"),
        ({"cubes": []}, "no cube"),
        ({"cubes": [{"rounds": 1, "branches": ["3"]}]}, "no cube"),
        ({"cubes": [{"rounds": 1, "branches": [""]}]}, "hexadecimal"),
        ({"cubes": [{"rounds": 1, "branches": ["3"] * 5000}]}, "too many branches"),
        ({"cubes": [{"rounds": 1, "branches": []}]}, "leaves other cases open"),
        ({"cubes": [{"rounds": 10**18, "branches": []}]}, "past the limit"),
        ({"cubes": [{"rounds": 1, "branches": []}] * 2}, "more cubes than cases"),
    ],
)
def test_damaged_prices(rejected, change, cause):
    copy = Copy("prices", FORMAT_3)
    copy.step["groups"][0] |= change
    assert rejected(copy, cause)


def test_prices_that_claim_a_gate_more(rejected):
    copy = Copy("prices-in-groups", FORMAT_3).raised()
    copy.step["groups"][0]["helpers"] += 1
    assert rejected(copy, "group 0: cube 0")


def test_a_group_that_is_counted_twice(rejected):
    copy = Copy("prices-in-groups", FORMAT_3)
    copy.step["groups"] *= 2
    assert rejected(copy, "may meet another group's")


@pytest.mark.parametrize(("limit", "cause"), [(None, "needs a depth limit"), (4, "too light")])
def test_prices_under_a_looser_limit(rejected, limit, cause):
    copy = Copy("prices", FORMAT_3)
    copy.index["depth_limit"] = limit
    assert rejected(copy, cause)
