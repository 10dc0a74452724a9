import pytest
from oracle import simulate, transpose

from boundcheck import Code, prove, verify
from boundcheck.families import FAMILIES

# From each family's least k up to k = 6.
MINIMA = {
    "hadamard": [0, 1, 4, 11, 26, 57],
    "punctured-hadamard": [0, 2, 6, 14, 30, 62],
    "punctured-hadamard-nonsys": [1, 3, 7, 15, 31, 63],
    "hamming": [0, 5, 18, 47, 108],
    "ext-hamming": [0, 6, 20, 50, 112],
    "shortened-hamming": [5, 12, 27, 58],
    "ext-shortened-hamming": [6, 14, 30, 62],
}
CASES = [(f, k, s) for f, sizes in MINIMA.items() for k, s in enumerate(sizes, 7 - len(sizes))]


def assert_proved(result, size, method):
    assert (result.status, result.lower, result.upper) == ("proved", size, size)
    assert result.method == (method if size else "counting")
    assert simulate(result.circuit.to_json()) == (result.matrix.to_strings(), result.depth)


@pytest.mark.parametrize(("family", "k", "size"), CASES)
def test_cuts_proves_every_family(family, k, size):
    result = prove(Code(family, k), method="cuts")
    assert_proved(result, size, "cuts")
    assert "model" in result.upper_rests_on
    assert [(one.valid, one.lower) for one in verify(result.certificate)] == [(True, size)]


@pytest.mark.parametrize(("family", "k", "size"), [case for case in CASES if case[1] <= 3])
def test_small_cases_use_direct_and_z3_agrees(family, k, size):
    assert_proved(prove(Code(family, k)), size, "direct")
    second_opinion = prove(Code(family, k), method="smt")
    assert_proved(second_opinion, size, "smt")
    assert second_opinion.certified == (size == 0)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("k", [7, 11])
def test_elimination_reaches_past_the_solvers(family, k):
    code = Code(family, k)
    result = prove(code, method="elimination")
    assert_proved(result, code.claimed_size, "elimination")
    assert verify(result.certificate)[0].valid


def test_matrices_follow_the_definitions():
    def rows(family, k):
        return Code(family, k).matrix().to_strings()

    generator = ["00001111", "00110011", "01010101"]
    assert rows("hadamard", 3) == transpose(generator)
    assert rows("punctured-hadamard-nonsys", 3) == transpose([*generator, "11111111"])
    assert rows("punctured-hadamard", 3) == transpose([*generator, "10010110"])
    assert (
        rows("ext-hamming", 3) == [*rows("hamming", 3), "1110"] == ["0111", "1011", "1101", "1110"]
    )
    assert rows("shortened-hamming", 4) == ["11010101", "10110011", "10001111", "01111111"]
    assert rows("ext-shortened-hamming", 4)[4] == "01101001"
