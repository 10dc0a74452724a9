"""Gates of more than two operands, from the search to each export."""

import json
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
import soundness
from copies import FORMAT_3, Copy
from oracle import dense, hsiao, vectors

from boundcheck import (
    Circuit,
    Code,
    Matrix,
    Subject,
    export,
    minimize,
    pareto,
    prove,
    read_subject,
    verify,
)
from boundcheck.circuit.builder import packed
from boundcheck.circuit.interface import Interface
from boundcheck.search.wide.task import EXTRACTING, WideSearch

ROWS = ["111111", "111100", "001111", "100000", "000000", "111111"]


@pytest.mark.parametrize("seed", range(40))
def test_minimize_meets_brute_force(seed):
    case = soundness.wide(seed)
    result = minimize(case.matrix, depth=case.depth, fan_in=case.fan_in)
    assert (result.lower, result.upper) == (case.gates, case.gates)
    assert result.circuit.fan_in <= case.fan_in and result.depth <= (case.depth or 99)
    assert verify(result.certificate, reference=True, jobs=1)[0].valid


@pytest.mark.parametrize("rule", ["wide-counting", "two-input", "sat, wide"])
def test_each_rule_is_sometimes_exact_and_never_fooled(rule):
    assert min(soundness.suited_trial(rule, seed) for seed in range(24)) == 0


@pytest.mark.parametrize("fan_in", range(3, 9))
def test_the_search_shares_within_the_least_depth(fan_in):
    matrix = Matrix.from_strings(dense(fan_in, 20, 40))
    depth = matrix.least_depth_with(fan_in)
    unshared = sum(-(-(row.bit_count() - 1) // (fan_in - 1)) for row in matrix.rows)
    for start in (EXTRACTING, "pairs"):
        circuit = WideSearch(matrix, depth, start, 3_000_000, 0, fan_in=fan_in)()
        assert circuit.matrix() == matrix and circuit.depth <= depth and circuit.fan_in <= fan_in
        assert circuit.size < unshared or start == "pairs"


def test_packing_takes_whole_trees_and_keeps_what_is_shared():
    chain = Circuit(6, ((0, 1), (6, 2), (7, 3), (8, 4), (8, 5)), (9, 10))
    assert packed(chain, 4).gates == ((0, 1, 2, 3), (4, 6), (5, 6))


def test_the_two_input_rules_give_a_bound():
    result = prove(hsiao(32, 7), 12, fan_in=6)
    assert (result.status, result.lower, result.method) == ("refuted", 13, "two-input")


def test_the_default_output_has_no_trace_of_it(cli, matrix_file):
    plain, named = (
        cli(f"minimize --out {out} {flag}", matrix_file(ROWS))
        for out, flag in (("a", ""), ("b", "--fan-in 2"))
    )
    assert plain.out.replace(" a/", " b/") == named.out and "inputs\n  read" in plain.out
    assert "fan_in" not in next(Path("b").glob("*/certificate.json")).read_text()


def test_a_tradeoff_carries_its_bound_under_each_limit():
    points = pareto(["111110", "011111", "111011", "110111"], fan_in=3).points
    assert points[0].depth_limit == 2 and all(one.status == "optimal" for one in points)
    assert all(one.valid and one.fan_in == 3 for one in verify("results"))


def test_a_family_is_proved_by_sat():
    result = prove(Code("ext-hamming", 3), 4, method="direct", fan_in=3)
    assert result.status == "proved" and result.to_json()["fan_in"] == 3


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("minimize m.txt --fan-in 1", "from 2 to 8"),
        ("minimize m.txt --fan-in 9", "from 2 to 8"),
        ("minimize m.txt --fan-in 3 --depth 1", "ceil(log3 6) = 2"),
        ("prove m.txt --bound 3 --fan-in 3 --method parity", "two-input gates only"),
        ("prove --family hamming -k 3 --fan-in 3", "--bound"),
        ("minimize m.txt --fan-in 3 --witness wide.txt", "4-input gate"),
        ("minimize m.txt --fan-in 3 --witness wide.json", "4-input gate"),
        ("minimize m.txt --witness wide.json", "4-input gate"),
    ],
)
def test_refusals(cli, matrix_file, line, cause):
    matrix_file(ROWS[:2])
    Path("wide.txt").write_text("y1 = x0 + x1 + x2 + x3\ny0 = y1 + x4 + x5\n")
    Path("wide.json").write_text(
        json.dumps({"inputs": 6, "gates": [[0, 1, 2, 3], [4, 5, 6]], "outputs": [7, 6]})
    )
    assert cli(line).refused(cause)
    assert (
        cli("prove m.txt --bound 2 --fan-in 4 --witness wide.txt --json")
        .json["upper_rests_on"]
        .startswith("the witness")
    )


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("wide-sat", {"fan_in": 2}, "operands, not at most 2"),
        ("wide-sat", {"fan_in": 4}, "stored CNF"),
        ("wide-sat", {"fan_in": 9}, "fan-in is not from 2 to 8"),
        ("wide-counting", {"fan_in": 3}, "operands, not at most 3"),
        ("two-input", {"fan_in": 8}, "lower bound"),
        ("prices", {"fan_in": 3}, "does not count gates of fan-in 3"),
        ("parity-count", {"fan_in": 3}, "cannot be transposed"),
    ],
)
def test_a_certificate_under_another_fan_in(rejected, name, change, cause):
    copy = Copy(name, FORMAT_3)
    copy.index |= change
    assert rejected(copy, cause)


@pytest.fixture
def stored():
    """Two outputs invert a gate that others read."""
    subject = Subject(Matrix.from_strings(ROWS), interface=Interface(inverted=(1, 2, 4)))
    return minimize(subject, fan_in=4)


@pytest.mark.parametrize(
    ("to", "file"), [("slp", "e.txt"), ("verilog", "e.v"), ("vhdl", "e.vhd"), ("blif", "e.blif")]
)
def test_an_export_reads_back(stored, tool, to, file):
    if to == "vhdl":
        tool("ghdl")
    Path(file).write_text(export(stored.certificate, to))
    again = read_subject(file)
    assert stored.circuit.fan_in > 2 and (again.matrix, again.inverted) == (
        stored.matrix,
        stored.inverted,
    )


def test_the_other_exports(stored, cli, tool):
    namespace = {}
    exec(export(stored, "python"), namespace)
    assert namespace["xor_circuit"]([1 << j for j in range(6)], ones=0) == vectors(ROWS)
    Path("e.c").write_text(
        export(stored, "c")
        + "int main(void) { uint64_t x[6] = {1, 2, 4, 8, 16, 32}; xor_circuit(x, x); return x[0]; }"
    )
    subprocess.run([tool("cc"), "e.c"], check=True)
    assert subprocess.run(["./a.out"]).returncode == 63
    wires = sum(map(len, stored.circuit.gates))
    assert export(stored, "dot").count("->") > wires <= export(stored, "svg").count("<path")
    assert cli("export --to coq", stored.certificate).refused("two-input gates")


@pytest.mark.parametrize("script", ["synth_xilinx -flatten", "synth_ice40"])
def test_each_gate_becomes_one_lut(tool, script):
    from harness import mapped

    tool("yosys")
    matrix = Matrix.from_strings(hsiao(16, 6))
    circuit = WideSearch(matrix, 2, EXTRACTING, 10**6, 0, fan_in=4)()
    result = minimize(
        Subject(matrix, interface=Interface(inverted=(0, 3))),
        fan_in=4,
        timeout=0.01,
        witness=circuit,
    )
    kinds, _ = mapped(
        export(replace(result, circuit=circuit), "verilog"),
        f"{script} -top xor_circuit",
        "xor_circuit",
    )
    assert (
        0
        < sum(count for kind, count in kinds.items() if "LUT" in kind or "INV" in kind)
        <= circuit.size
    )
