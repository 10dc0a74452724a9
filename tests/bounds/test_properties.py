"""Every method against brute force, and against the others."""

import random

import pytest
from oracle import awkward, dense, minimum_by_helpers, minimum_size, planted, simulate, transpose

from boundcheck import Matrix, minimize, prove, verify
from boundcheck.checker import tuning
from boundcheck.checker.rules import exhaustive
from boundcheck.checker.rules.elimination import EliminationRun
from boundcheck.circuit.transposition import transposed
from boundcheck.matrix.reduction import narrowed, turned


def core_of(rows):
    return narrowed(Matrix.from_strings(rows))


def enumerated_minimum(reduction, split=0):
    for helpers in range(12):
        cubes = [exhaustive.WHOLE]
        for _ in range(min(split, helpers)):
            parts = [(cube, exhaustive.children(reduction.instance, (), cube)) for cube in cubes]
            cubes = [one for cube, finer in parts for one in ([cube] if finer is None else finer)]
        for cube in cubes:
            if not tuning.run(
                exhaustive.CubeSearch(reduction.instance, 2, helpers, cube, 10**9)
            ).refuted:
                return reduction.floor + helpers
    raise AssertionError("no circuit")


@pytest.mark.parametrize("seed", range(40))
def test_every_route_equals_brute_force(seed):
    rows = awkward(seed)
    size = minimum_size(rows)
    assert minimum_by_helpers(rows) == size
    for method in ("direct", "smt", "cuts", "exhaustive", "auto"):
        result = prove(rows, size, method=method)
        assert (result.status, result.lower, result.upper) == ("proved", size, size), method
        assert simulate(result.circuit.to_json())[0] == rows
        for wrong in {size + 1, max(size - 1, 0)} - {size}:
            assert prove(rows, wrong, method=method).status == "refuted", method
    assert all(one.valid for one in verify("results"))


def test_the_awkward_matrices_are_awkward():
    samples = [awkward(seed) for seed in range(40)]
    for lines in (samples, list(map(transpose, samples))):
        assert any("1" not in line for matrix in lines for line in matrix)
        assert any(line.count("1") == 1 for matrix in lines for line in matrix)
        assert any(len(set(matrix)) < len(matrix) for matrix in lines)


@pytest.mark.parametrize("seed", range(60))
def test_pruning_rules_lose_nothing(seed):
    """The oracle knows no transposition, no symmetry and no pruning."""
    rows = dense(seed, *[(6, 6), (8, 5), (7, 6), (5, 6)][seed % 4], density=0.6)
    size, core = minimum_by_helpers(rows), core_of(rows)
    assert enumerated_minimum(core) == enumerated_minimum(core, split=2) == size
    assert enumerated_minimum(turned(core)) == size
    assert core.floor + tuning.run(EliminationRun(core.instance, 2, 0, 99, 10**8)).helpers <= size
    assert prove(rows, size, method="cuts", out=None).status == "proved"


@pytest.mark.parametrize("seed", range(12))
def test_symmetry_breaking_loses_nothing(seed):
    """Rows chosen by their weight on each of two groups of inputs have many symmetries."""
    dice = random.Random(seed)
    low = (1 << dice.choice((2, 3, 5))) - 1
    kinds = {v: ((v & low).bit_count(), (v & ~low).bit_count()) for v in range(32)}
    chosen = dice.sample(sorted({kind for kind in kinds.values() if sum(kind) > 2}), 2)
    rows = Matrix(5, tuple(v for v, kind in kinds.items() if kind in chosen)).to_strings()
    size, core = minimum_by_helpers(rows), core_of(rows)
    assert prove(rows, size, method="cuts", out=None).status == "proved"
    assert core.floor + tuning.run(EliminationRun(core.instance, 2, 0, 99, 10**8)).helpers <= size


@pytest.mark.parametrize("seed", range(150))
def test_no_bound_exceeds_a_planted_circuit(seed):
    rows = planted(seed, inputs=8, targets=9, helpers=5)
    core = core_of(rows)
    minimum = enumerated_minimum(core)
    assert (
        core.floor + tuning.run(EliminationRun(core.instance, 2, 0, 99, 10**6)).helpers
        <= minimum
        <= 14
    )


@pytest.mark.parametrize("seed", range(25))
def test_permuting_rows_and_columns_changes_no_optimum(seed):
    dice, rows = random.Random(seed), dense(seed, 8, 8)
    shuffled = transpose(dice.sample(transpose(dice.sample(rows, 8)), 8))
    assert enumerated_minimum(core_of(rows)) == enumerated_minimum(core_of(shuffled))


@pytest.mark.parametrize("seed", range(20))
def test_transposing_a_circuit_transposes_its_matrix(seed):
    rows = awkward(seed)
    circuit = minimize(rows, out=None).circuit
    assert circuit.size == minimum_size(rows)
    assert simulate(transposed(circuit).to_json())[0] == transpose(rows)


def test_a_long_chain_of_reductions_stays_exact():
    rows = ["1" * length + "0" * (60 - length) for length in range(1, 61)]
    result = minimize(rows)
    assert (result.status, result.upper) == ("optimal", 59)
    assert verify(result.certificate)[0].valid
