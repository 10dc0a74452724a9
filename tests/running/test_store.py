import errno
import json
import os
import resource
from functools import partial
from pathlib import Path

import pytest
from oracle import dense, hsiao
from processes import PATIENCE, started

from boundcheck import Code, minimize, prove, verify

CODE = Code("ext-hamming", 3)


def snapshot(folder):
    return {
        str(path.relative_to(folder)): path.read_bytes()
        for path in Path(folder).rglob("*")
        if path.is_file()
    }


@pytest.mark.parametrize(
    "line",
    [
        "prove --family ext-hamming -k 3",
        "prove --family ext-hamming -k 5 --seed 7",
        "minimize m.txt",
        "minimize hsiao.txt",
    ],
)
def test_the_same_command_writes_the_same_bytes_on_any_number_of_cores(cli, matrix_file, line):
    matrix_file(dense(4, 9, 9))
    matrix_file(hsiao(16, 6), "hsiao.txt")
    assert cli(line, "--out", "one", "--jobs", 1).code == 0
    assert cli(line, "--out", "three", "--jobs", 3).code == 0
    assert snapshot("one") == snapshot("three") != {}


@pytest.mark.parametrize(
    "weaker", [{"bound": 4}, {"bound": 9}, {"method": "smt"}, {"timeout": 1e-9}]
)
def test_a_weaker_run_never_replaces_a_better_certificate(weaker):
    best = prove(CODE).certificate
    before = snapshot(best)
    result = prove(CODE, **weaker)
    assert snapshot(best) == before
    assert result.certificate != best and verify(result.certificate)[0].valid


def test_a_better_run_replaces_a_weaker_certificate_whole():
    weak = prove(CODE, 4).certificate
    assert prove(CODE).certificate == weak
    assert len(snapshot("results")) == 3 and verify(weak)[0].lower == 6


def test_a_damaged_certificate_is_replaced():
    folder = prove(CODE).certificate
    before = snapshot(folder)
    index = folder / "certificate.json"
    index.write_text(index.read_text().replace('"lower": 6', '"lower": 7'))
    assert prove(CODE).certificate == folder and snapshot(folder) == before


def test_matrices_under_one_name_do_not_collide():
    first, second = (minimize([row], label="../m") for row in ("111", "1111"))
    assert first.certificate != second.certificate
    assert first.certificate.parent == Path("results")


def test_an_unfinished_minimisation_goes_on_from_its_circuit():
    rows = dense(0, 20, 20)
    first = minimize(rows, timeout=2)
    assert minimize(rows, timeout=1e-9).upper == first.upper


@pytest.mark.parametrize("failing_write", range(3))
def test_a_full_disk_leaves_earlier_certificates_whole(cli, monkeypatch, failing_write):
    prove(CODE, 4)
    before, writes = snapshot("results/ext-hamming-k3"), iter(range(9))

    def fsync(_):
        if next(writes) == failing_write:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fsync)
    assert cli("prove --family ext-hamming -k 3").refused("No space left")
    assert snapshot("results/ext-hamming-k3") == before
    assert not list(Path("results").glob(".tmp*"))


@pytest.mark.parametrize("line", ["ext-hamming -k 3", "hadamard -k 10"])
def test_no_room_for_a_proof_or_a_certificate(line):
    prove(CODE)
    before, limit = (
        snapshot("results"),
        partial(resource.setrlimit, resource.RLIMIT_FSIZE, (4000, 4000)),
    )
    with started(f"prove --family {line}", preexec_fn=limit) as process:
        out, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, out, err.count("\n")) == (2, "", 1) and "cannot write" in err
    assert snapshot("results").items() >= before.items() and len(verify("results")) == 1


def test_two_runs_share_an_output_folder():
    line = "prove --family ext-hamming -k 3 --method"
    with started(f"{line} direct") as a, started(f"{line} cuts") as b, started(f"{line} cuts") as c:
        assert [process.wait(PATIENCE) for process in (a, b, c)] == [0, 0, 0]
    assert {(one.valid, one.lower) for one in verify("results")} == {(True, 6)}


@pytest.mark.parametrize("forged", [{"lower": 19}, {"step": 10}])
def test_a_stored_certificate_that_verify_rejects_is_not_kept_as_better(forged):
    rows = dense(4, 10, 10)
    path = minimize(rows, timeout=1e-9).certificate / "certificate.json"
    index = json.loads(path.read_text())
    if helpers := forged.get("step"):
        index["steps"][1] = {
            "step": "elimination",
            "version": 2,
            "start": 0,
            "helpers": helpers,
            "work": 9,
        }
        index["lower"] += helpers
    path.write_text(json.dumps(index | forged))
    assert not verify(path)[0].valid
    again = minimize(rows, timeout=1e-9)
    assert again.certificate == path.parent and verify(path)[0].valid
