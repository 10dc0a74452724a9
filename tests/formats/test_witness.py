from pathlib import Path

import pytest
from oracle import dense, simulate
from samples import PROGRAM_ROWS as ROWS
from samples import PROGRAMS

from boundcheck import Circuit, InputError, Matrix, Subject, export, minimize, read_circuit
from boundcheck.formats.programs.witness import parse_circuit
from boundcheck.search.task import Search


@pytest.mark.parametrize("form", PROGRAMS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_usual_forms(form, encoding):
    circuit = parse_circuit(PROGRAMS[form].encode(encoding), Subject(Matrix.from_strings(ROWS)))
    assert circuit.size == 3 and simulate(circuit.to_json())[0] == ROWS


def test_longer_sums_cost_a_gate_per_plus():
    circuit = parse_circuit(
        b"y0 = x0 + x1 + x2\ny1 = (x0 ^ x1) ^ x3", Subject(Matrix.from_strings(ROWS))
    )
    assert circuit.size == 4


@pytest.mark.parametrize("rows", [["0110"], ["1100"]])
def test_the_matrix_settles_whether_indices_start_at_0(rows):
    circuit = parse_circuit(b"y1 = x1 + x2", Subject(Matrix.from_strings(rows)))
    assert simulate(circuit.to_json())[0] == rows


@pytest.mark.parametrize(
    ("program", "cause"),
    [
        ("y0 = x0 + x1 + x2\ny1 = x0 + x3\ny2 = x1", "line 2: output y1 is wrong"),
        ("y1 = x1 + x2 + x3\ny2 = x1 + x4", "line 2: output y2 is wrong"),
        ("y0 = x0 + x1 + x2", "output y1 is missing"),
        ("y0 = x0 + t5", "line 1: t5 is used before it is set"),
        ("y0 = x0 + x9", "x9 is past"),
        ("y0 = x0\ny9 = x1", "y9 is past"),
        ("y0 = x0 & x1", "line 1"),
        ("y0 = x0 + 1", "line 1"),
        ("AND y0 x0 x1", "no XOR gate"),
        ("# nothing", "no gates"),
        (PROGRAMS["json"].replace("[4, 3]", "[4, 1]"), "output 1 is wrong"),
        ('{"gates": 3}', "expected a circuit"),
    ],
)
def test_a_wrong_circuit_is_rejected(cli, matrix_file, program, cause):
    Path("w.slp").write_text(program)
    assert cli("minimize --witness w.slp", matrix_file(ROWS)).refused("w.slp", cause)


def test_a_search_starts_from_the_witness(cli, matrix_file):
    rows = dense(0, 20, 20)
    good = Search(Matrix.from_strings(rows), None, "pairs", 10**7, 0)()
    Path("w.slp").write_text(export(good, "slp"))
    assert read_circuit("w.slp", rows).size == good.size
    fields = cli("minimize --witness w.slp --timeout 1e-9 --json", matrix_file(rows)).json
    assert (fields["upper"], fields["upper_rests_on"]) == (good.size, "the witness, simulated")
    assert cli("prove m.txt --witness w.slp --bound", good.size + 1).code == 1


def test_a_witness_past_the_depth_limit_is_not_the_answer():
    chain = Circuit(4, ((0, 1), (4, 2), (5, 3)), (4, 5, 6))
    result = minimize(["1100", "1110", "1111"], depth=2, witness=chain)
    assert (result.upper, result.depth) == (4, 2) and "depth 3" in result.notes[0]
    with pytest.raises(InputError, match="output 2 is wrong"):
        minimize(["1100", "1110", "1101"], witness=chain)
