from pathlib import Path
from xml.etree import ElementTree

import pytest
from oracle import awkward, hsiao, minimum_size, simulate

from boundcheck import Code, Matrix, minimize, prove, verify

# Each needs more gates at depth 2 than at any depth.
COSTLY = [["1100", "1110", "1111"], ["11100", "11110", "11101"], ["1111", "1110", "0111", "1100"]]


@pytest.mark.parametrize("rows", [*COSTLY, *(awkward(seed) for seed in range(100, 114))])
def test_the_limited_optimum_equals_brute_force(rows):
    least = Matrix.from_strings(rows).least_depth
    for depth in (least, least + 1):
        size = minimum_size(rows, depth)
        results = [prove(rows, size, depth=depth, method=m) for m in ("direct", "smt", "cuts")]
        for result in (*results, minimize(rows, depth=depth)):
            assert (result.lower, result.upper) == (size, size)
            computed, actual_depth = simulate(result.circuit.to_json())
            assert computed == rows and actual_depth <= depth
    assert all(one.valid for one in verify("results"))


@pytest.mark.parametrize("rows", COSTLY)
def test_the_limit_really_binds_in_those_cases(rows):
    assert minimum_size(rows, 2) > minimum_size(rows)


def test_the_papers_depth_costs_extended_hamming_a_gate(cli):
    ask = "prove --family ext-hamming -k 4 --json --depth"
    proved, refuted, deeper = cli(ask, 3, "--bound", 21), cli(ask, 3, "--bound", 20), cli(ask, 4)
    assert (proved.code, proved.json["certified"], proved.json["depth"]) == (0, True, 3)
    assert (refuted.code, refuted.json["lower"]) == (1, 21)
    assert (deeper.code, deeper.json["upper"], deeper.json["depth"]) == (0, 20, 4)
    assert cli("verify results").code == 0


@pytest.mark.parametrize("command", ["prove", "minimize", "encode --size 9 --to dimacs"])
def test_an_impossible_depth_is_refused(cli, command):
    assert cli(f"{command} --family ext-hamming -k 4 --depth 2").refused("weight 7", "= 3")


def test_without_a_limit_the_shallowest_is_preferred():
    result = minimize(Code("ext-hamming", 4))
    assert (result.upper, result.depth) == (20, 4)


def test_least_depth_for_a_hsiao_code():
    result = minimize(hsiao(16, 6), depth="min", timeout=3)
    assert result.depth == result.depth_limit == 4
    assert verify(result.certificate)[0].valid


def test_pareto_lists_each_depth_until_the_size_stops_falling(cli):
    ran = cli("minimize --family ext-hamming -k 4 --pareto --json")
    points = [(p["depth_limit"], p["upper"], p["status"]) for p in ran.json["pareto"]]
    assert (ran.code, points) == (0, [(3, 21, "optimal"), (4, 20, "optimal")])
    assert all(verify(point["certificate"])[0].valid for point in ran.json["pareto"])
    labels = set(ElementTree.fromstring(Path(ran.json["plot"]).read_bytes()).itertext())
    assert {"21", "20", "optimal"} <= labels
    table = cli("minimize --family ext-hamming -k 4 --pareto").out.splitlines()
    assert table[3].split()[:4] == ["3", "21", "21", "optimal"]
