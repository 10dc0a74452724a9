import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas
import pytest
import scipy.sparse
from oracle import simulate

import boundcheck

FLAGSHIP = "prove --family ext-hamming -k 3"
CONTRACT = {"status", "lower", "upper", "method", "certified", "matrix", "circuit", "depth"}


def test_the_main_job(cli):
    ran = cli(FLAGSHIP)
    assert (ran.code, ran.err) == (0, "")
    assert "5 gates: impossible" in ran.out and "6 gates: enough" in ran.out
    assert ran.out.count(" + ") == 6
    assert ran.out.endswith("certificate: results/ext-hamming-k3\n")


@pytest.mark.parametrize("command", [FLAGSHIP, "minimize --family ext-hamming -k 3"])
def test_json_keeps_the_contract(cli, command):
    fields = cli(command, "--json").json
    assert fields.keys() >= CONTRACT
    assert simulate(fields["circuit"]) == (fields["matrix"], fields["depth"])
    assert Path(fields["certificate"], "certificate.json").is_file()


@pytest.mark.parametrize(
    "method", ["auto", "direct", "cuts", "elimination", "exhaustive", "parity"]
)
@pytest.mark.parametrize("bound", [0, 5, 7, 10**30])
def test_a_wrong_claim_is_refuted_with_stored_evidence(cli, method, bound):
    ran = cli(FLAGSHIP, "--json", "--bound", bound, "--method", method)
    assert (ran.code, ran.json["status"]) == (1, "refuted")
    [stored] = cli("verify --json", ran.json["certificate"]).json["certificates"]
    assert stored["valid"] and not stored["lower"] <= bound <= stored["upper"]


def test_a_method_that_gives_up_is_undecided(cli, matrix_file):
    matrix_file(["1111000", "1100110", "1010101", "0111011", "1101001", "0011110", "1001111"])
    size = cli("minimize m.txt --json").json["upper"]
    ran = cli("prove m.txt --json --method elimination --bound", size)
    assert (ran.code, ran.json["status"]) == (3, "unknown")
    assert "cannot raise" in ran.err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("prove --family ext-haming -k 3", "did you mean ext-hamming?"),
        ("prove --family hamming -k 1", "from 2 to 18"),
        ("prove --family hamming -k 4000", "from 2 to 18"),
        ("prove --family hamming", "both --family and -k"),
        ("prove m.txt --family hamming -k 3", "not both"),
        ("prove m.txt", "--bound"),
        ("prove absent.txt --bound 1", "No such file"),
        ("prove . --bound 1", "Is a directory"),
        ("prove --family hamming -k 3 --as generator", "describe a FILE"),
        ("prove --family hamming -k 12 --method direct", "cannot reach"),
        ("prove --family hamming -k 12 --method smt", "cannot reach"),
        ("prove --family ext-hamming -k 14 --method cuts", "cannot reach"),
        ("prove --family ext-hamming -k 12 --method exhaustive", "cannot reach"),
        (f"{FLAGSHIP} --method cut", "did you mean cuts?"),
        (f"{FLAGSHIP} --bound -1", "bound"),
        (f"{FLAGSHIP} --bound six", "--bound"),
        (f"{FLAGSHIP} --timeout -1", "timeout"),
        (f"{FLAGSHIP} --timeout nan", "timeout"),
        (f"{FLAGSHIP} --jobs 0", "jobs"),
        (f"{FLAGSHIP} --depth deep", "--depth"),
        (f"{FLAGSHIP} --out m.txt", "cannot write"),
        (f"{FLAGSHIP} --out m.txt/below", "cannot write"),
        (f"{FLAGSHIP} --frobnicate", "--frobnicate"),
        ("minimize m.txt --pareto --depth 3", "no --depth"),
        ("minimize m.txt --as parity", "did you mean parity-check?"),
        ("encode m.txt --size 2 --to cnf", "dimacs"),
        ("encode m.txt --size 100000 --to dimacs", "too large"),
        ("encode m.txt --size 2 --to dimacs -o absent/q.cnf", "cannot write"),
        ("reproduce --max-k 0", "max-k"),
        ("solve", "solve"),
        ("", "Missing command"),
    ],
)
def test_bad_usage_gets_one_line(cli, matrix_file, line, cause):
    matrix_file(["111"])
    assert cli(line).refused(cause)


def test_version_and_help(cli):
    assert cli("--version").out == f"boundcheck {boundcheck.__version__}\n"
    for command in ("", "show", "prove", "minimize", "verify", "reproduce", "encode", "export"):
        ran = cli(f"{command} --help")
        assert ran.code == 0 and "Examples" in ran.out


def test_a_fault_of_ours_never_reads_as_a_verdict(cli, monkeypatch):
    monkeypatch.setattr("boundcheck.running.claims.settle_claim", lambda *_: 1 / 0)
    ran = cli(FLAGSHIP)
    assert ran.code == 3 and "ZeroDivisionError" in ran.err


def test_standard_input():
    command = [sys.executable, "-m", "boundcheck", "prove", "-", "--bound", "2"]
    ran = subprocess.run(command, input="1 1 1\n", capture_output=True, text=True, check=True)
    assert "1 output x 3 inputs" in ran.stdout


def test_the_api_takes_arrays_and_lists():
    rows = [[1, 1, 0], [1, 1, 1]]
    for matrix in (
        rows,
        np.array(rows, bool),
        np.array(rows, float),
        ["110", "111"],
        list(np.array(rows)),
    ):
        assert boundcheck.prove(matrix, 2, out=None).status == "proved"
    assert not Path("results").exists()


@pytest.mark.parametrize(
    "matrix", [[], [[]], [1, 0], [[1, 2]], [[1], [1, 0]], [[[1]]], np.ones(3), "101", None, [[0.5]]]
)
def test_the_api_refuses_what_is_no_matrix(matrix):
    with pytest.raises(boundcheck.InputError):
        boundcheck.minimize(matrix)


def test_every_public_name_exists():
    assert all(getattr(boundcheck, name).__name__ == name for name in boundcheck.__all__)


def test_the_api_takes_numpys_integers_sparse_matrices_and_data_frames():
    three, rows = np.int64(3), np.array([[1, 1, 0, 1], [1, 0, 1, 1], [0, 1, 1, 1]])
    options = {"seed": np.uint8(1), "depth": three, "jobs": np.int32(1), "timeout": np.float32(60)}
    result = boundcheck.prove(boundcheck.Code("hamming", three), np.int64(5), **options)
    assert result.status == "proved" and json.dumps(result.to_json())
    assert boundcheck.encode(rows, three, "smt2") == boundcheck.encode(rows, 3, "smt2")
    frame = pandas.DataFrame(rows, columns=list("abcd"))
    for matrix in (
        boundcheck.Matrix(4, np.array([11, 13, 14])),
        scipy.sparse.csr_array(rows),
        frame,
    ):
        result = boundcheck.minimize(matrix)
        assert (result.matrix.rows, result.upper) == ((11, 13, 14), 5)
    assert result.input_names == tuple("abcd")
