"""Depth limits of every size, short time limits, huge matrices, and the account of a run."""

import random

import pytest
from oracle import ROOT, dense, simulate

from boundcheck import Circuit, Matrix, from_crc, minimize, read_matrix
from boundcheck.matrix.reduction import unreduced
from boundcheck.running.minimum import _depths
from boundcheck.search.annealing.annealer import Annealer
from boundcheck.search.starts.paar import paar
from boundcheck.search.starts.tiles import tiled, tiles
from boundcheck.search.starts.trees import balanced_trees
from boundcheck.search.task import tile_circuit


@pytest.mark.parametrize("most", [2, 3, 10, 11, 12, 175, 5000])
def test_pareto_tries_a_few_depths_from_the_least_to_the_deepest(most):
    depths = _depths(3, most)
    assert depths == sorted(set(depths)) and len(depths) == min(max(most - 2, 1), 8)
    assert (depths[0], depths[-1]) == (3, max(most, 3))


def test_a_limit_past_the_reach_of_loads_is_used():
    chain = Circuit(
        120, tuple((119 + n if n else 0, n + 1) for n in range(119)), (*range(120, 239),)
    )
    annealer = Annealer(90, random.Random(0))
    circuit = annealer.run(annealer.fitted(chain, 10**7), 10**7)
    # No circuit for all prefix sums has size + depth below 2n - 2.
    assert circuit.matrix() == chain.matrix() and (circuit.size, circuit.depth) == (148, 90)


def test_a_loose_limit_changes_nothing():
    rows = dense(4, 10, 10)
    assert minimize(rows, depth=10_000).circuit == minimize(rows).circuit


def test_a_run_with_no_time_for_a_kernel_has_a_quick_circuit():
    matrix = read_matrix(ROOT / "tests" / "formats" / "inputs" / "short_limit.txt")
    result = minimize(matrix, depth=3, timeout=1e-9)
    assert result.upper <= 29 and result.depth == 3


@pytest.mark.parametrize("depth", [None, 4])
def test_paars_rule_is_the_same_plain_and_compiled(depth):
    core = unreduced(Matrix.from_strings(dense(0, 20, 16))).core
    assert paar(core, depth, 5, plain=True) == paar(core, depth, 5)


@pytest.mark.parametrize("shape", [(1400, 54), (2100, 32)])
def test_tiles_beat_balanced_trees(shape):
    rows = dense(0, *shape)
    matrix = Matrix.from_strings(rows)
    circuit = tiled(matrix, [(tile, tile_circuit(tile[2], 0)) for tile in tiles(matrix)])
    assert simulate(circuit.to_json())[0] == rows
    assert circuit.size < 0.95 * balanced_trees(matrix, None).size


def test_a_circuit_deeper_than_the_users_own_gets_a_note(cli, matrix_file):
    rows = ["1" * n + "0" * (8 - n) for n in range(2, 9)]
    flat = "\n".join(f"y{n} = " + " ^ ".join(f"x{j}" for j in range(n + 2)) for n in range(7))
    assert "depth 7, where yours has 3" in cli("minimize", matrix_file([flat], "e.txt")).err
    assert "--depth" not in cli("minimize", matrix_file(rows)).err
    assert not minimize(from_crc("crc-5/usb", 11), depth="min").notes


def test_stats_account_for_the_whole_interval(cli, matrix_file):
    rows = dense(4, 10, 10)
    matrix = Matrix.from_strings(rows)
    assert "stats" not in cli("minimize --json --out other", matrix_file(rows)).json
    fields = cli("minimize --json --stats m.txt").json
    gap = balanced_trees(matrix, None).size - minimize(rows, timeout=1e-9, out=None).lower
    assert sum(one["gained"] for one in fields["stats"]) == gap > 0
    assert {one["kind"] for one in fields["stats"] if one["work"]} == {"start", "engine"}
    assert "exhaustive" in cli("prove --stats m.txt --bound", fields["upper"]).out
