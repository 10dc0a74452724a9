"""Each kind of start wins on the matrices that it is for."""

import random

import pytest
from oracle import ROOT, dense, mix_columns, simulate

from boundcheck import Matrix, from_crc, minimize, prove, read_matrix
from boundcheck.isomorphism import isomorphism
from boundcheck.matrix.parity_check import systematic_encoder
from boundcheck.search.annealing.cooling import Schedule, anneal
from boundcheck.search.blocks import blocks, joined
from boundcheck.search.groups import subgroup_chain
from boundcheck.search.starts.recurrences import back_substitution, shift_register
from boundcheck.search.starts.trees import balanced_trees
from boundcheck.search.task import Search


def case(name):
    return read_matrix(ROOT / "benchmarks" / "cases" / f"{name}.txt")


def shuffled(rows, seed):
    generator = random.Random(seed)
    order = generator.sample(range(len(rows[0])), len(rows[0]))
    return ["".join(row[column] for column in order) for row in generator.sample(rows, len(rows))]


def moves_onto(rows, others, moved):
    inputs = len(rows[0])
    return all(
        entry == others[moved[inputs + i] - inputs][moved[j]]
        for i, row in enumerate(rows)
        for j, entry in enumerate(row)
    )


def size_from(matrix, kind, work=10**7, seed=0):
    circuit = Search(matrix, None, kind, work, seed)()
    assert simulate(circuit.to_json())[0] == matrix.to_strings()
    return circuit.size


def test_words_find_the_butterflies_in_khazad():
    matrix = case("khazad_64x64")
    assert size_from(matrix, "words", 3 * 10**7) < 380 < 440 < size_from(matrix, "pairs")


def test_symmetry_wins_on_a_hadamard_layer_that_words_do_not_thin():
    matrix = case("kranz_whirlwind_m0_32x32")
    symmetric, plain = (
        min(size_from(matrix, kind, 3 * 10**7, seed) for seed in range(6))
        for kind in ("symmetry", "pairs")
    )
    assert symmetric < plain and Search(matrix, None, "words", 10**6, 0)() is None


def test_a_product_of_few_additions_is_factored():
    generator, rows = random.Random(0), [1 << position for position in range(70)]
    for _ in range(260):
        i, j = generator.sample(range(70), 2)
        rows[i] ^= rows[j]
    matrix = Matrix(70, tuple(rows))
    assert size_from(matrix, "in place", 3 * 10**7) <= 260 < size_from(matrix, "pairs")


def test_short_sums_win_on_a_wide_matrix():
    matrix = Matrix.from_strings(dense(0, 22, 300))
    assert size_from(matrix, "short sums") < 0.9 * size_from(matrix, "pairs")


@pytest.mark.parametrize("seed", range(20))
def test_an_isomorphism_is_found_only_where_there_is_one(seed):
    rows = dense(seed, 6 + seed, 9)
    other, generator = shuffled(rows, seed), random.Random(seed)
    matrix = Matrix.from_strings(rows)
    assert moves_onto(rows, other, isomorphism(matrix, Matrix.from_strings(other), generator))
    other[0] = other[0][:-1] + "10"[int(other[0][-1])]
    assert isomorphism(matrix, Matrix.from_strings(other), generator) is None


def test_the_rotations_of_mix_columns_are_found_in_any_order_of_lines():
    rows = shuffled(mix_columns(), 0)
    chain = subgroup_chain(Matrix.from_strings(rows), random.Random(0))
    assert [len(group.elements) for group in chain] == [2, 4]
    assert all(moves_onto(rows, rows, element) for element in chain[-1].elements)
    assert not subgroup_chain(Matrix.from_strings(dense(0, 20, 20)), random.Random(0))


def dihedral_rows(seed):
    """Words of 3 bits under the symmetries of a square, which do not commute, and one fixed row."""
    elements = [(turn, flip) for turn in range(4) for flip in (1, -1)]
    entries = {element: dense(8 * seed + n, 3, 3) for n, element in enumerate(elements)}
    rows = [
        "".join(entries[(f * (u - t)) % 4, f * g][bit] for u, g in elements)
        for t, f in elements
        for bit in range(3)
    ]
    return [*rows, "110" * 8]


@pytest.mark.parametrize("seed", range(6))
def test_folded_annealing_keeps_the_matrix(seed):
    rows = dihedral_rows(seed)
    matrix = Matrix.from_strings(rows)
    chain = subgroup_chain(matrix, random.Random(seed))
    assert len(chain[-1].elements) >= 4
    for group in chain:
        depth = matrix.least_depth if seed % 2 else None
        start = balanced_trees(matrix, depth)
        circuit, _ = anneal(start, depth, Schedule(10**6, 0.01, 0.001, 4), seed, group)
        computed, actual_depth = simulate(circuit.to_json())
        assert computed == rows and (
            circuit.size < start.size if depth is None else actual_depth <= depth
        )


def side_by_side(*parts):
    widths = [len(part[0]) for part in parts]
    return [
        "0" * sum(widths[:number]) + row + "0" * sum(widths[number + 1 :])
        for number, part in enumerate(parts)
        for row in part
    ]


@pytest.mark.parametrize("seed", range(5))
def test_blocks_that_are_equal_up_to_order_are_one(seed):
    one, other = dense(seed, 7, 6, 0.7), dense(seed, 5, 5, 0.8)
    rows = shuffled(side_by_side(one, other, one, ["10", "00"], one), seed)
    matrix = Matrix.from_strings(rows)
    found, whole = blocks(matrix, seed), Search(matrix, None, "pairs", 10**5, seed)()
    assert sorted(len(block.places) for block in found) == [1, 3]
    circuit = joined(matrix, [(block, block.part_of(whole, matrix)) for block in found])
    assert simulate(circuit.to_json())[0] == rows and circuit.size <= whole.size


@pytest.mark.parametrize("depth", [None, "min"])
def test_copies_of_a_block_cost_the_same_each(depth):
    block = dense(3, 5, 5, 0.7)
    single = minimize(block, depth=depth, out=None)
    rows = shuffled(side_by_side(*[block] * 3), 0)
    result = prove(rows, 3 * single.upper + 1, depth=depth, out=None)
    assert (result.status, result.upper) == ("refuted", 3 * single.upper)


@pytest.mark.parametrize("name", ["CRC-16/XMODEM", "CRC-16/ARC", "CRC-40/GSM", "0x3"])
@pytest.mark.parametrize("data_bits", [1, 8, 50])
def test_the_shift_register_computes_the_step(name, data_bits):
    subject = from_crc(name, data_bits)
    circuit = shift_register(subject.interface.crc, 10**4)
    assert simulate(circuit.to_json())[0] == subject.matrix.to_strings()
    assert shift_register(subject.interface.crc, 0) is None


@pytest.mark.parametrize("seed", range(30))
def test_back_substitution_computes_the_encoder(seed):
    rows = dense(seed, 3 + seed % 9, 20, 0.15 + seed % 3 / 5)
    checks = Matrix.from_strings(rows + rows[: seed % 2])
    encoder = systematic_encoder(checks)
    circuit = back_substitution(checks, encoder, 10**4)
    assert simulate(circuit.to_json())[0] == encoder.matrix.to_strings()


def test_an_accumulator_is_encoded_through_its_checks(cli, matrix_file):
    message = dense(0, 60, 60, 0.06)
    staircase = ["".join("01"[j in (i - 1, i)] for j in range(60)) for i in range(60)]
    file = matrix_file([left + right for left, right in zip(message, staircase)])
    fields = cli("minimize --as parity-check --timeout 1e-9 --json", file).json
    assert fields["upper_rests_on"] == "back-substitution, simulated"
    assert fields["upper"] <= "".join(message).count("1")
