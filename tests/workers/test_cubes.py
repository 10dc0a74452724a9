"""Cubes on local processes and on a Dask cluster, and resuming them."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

import psutil
import pytest
from oracle import ROOT, dense
from processes import PATIENCE, started, wait_until

from boundcheck import Code, prove, read_matrix, tunables, verify
from boundcheck.checker import ledger
from boundcheck.workers.journal import Journal
from boundcheck.workers.runner import Runner

# Ruling out 18 gates takes a second or two, in dozens of cubes.
ROWS = dense(4, 10, 10)
LONG = "prove m.txt --bound 18 --method exhaustive --timeout 0 --json"


def logged_cubes():
    """The finished cubes of the longest journal."""
    logs = [path.read_text().split("\n")[:-1] for path in Path("results/.work").glob("*.log")]
    entries = [[json.loads(line.partition(" ")[2])[0] for line in log if line] for log in logs]
    return max(entries, key=len, default=[])


def stored_cubes(folder):
    return json.loads(Path(folder, "certificate.json").read_text())["steps"][1]["cubes"]


@pytest.fixture
def recorded(monkeypatch):
    """The cubes that this process has had to solve."""
    cubes, record = [], Journal.record
    monkeypatch.setattr(
        Journal,
        "record",
        lambda self, cube, *rest: (cubes.append(cube), record(self, cube, *rest)),
    )
    return cubes


@pytest.fixture
def tiny_budgets(monkeypatch):
    monkeypatch.setattr(tunables, "WHOLE_CONFLICTS", 10)
    monkeypatch.setattr(tunables, "CUBE_CONFLICTS", 300)


@pytest.mark.parametrize(
    ("subject", "bound", "options"),
    [
        (Code("ext-shortened-hamming", 5), 30, {"method": "cuts"}),
        (Code("ext-hamming", 3), 6, {"method": "direct"}),
        (["111100", "110011", "101110", "011101", "111001"], 10, {"method": "cuts", "depth": 2}),
    ],
)
def test_split_refutations_give_the_same_bounds(tiny_budgets, subject, bound, options):
    result = prove(subject, bound, **options)
    assert result.lower >= bound and len(stored_cubes(result.certificate)) > 1
    assert verify(result.certificate)[0].valid
    assert not Path("results/.work").exists()


def test_a_killed_run_resumes_without_redoing_finished_cubes(cli, matrix_file, recorded):
    matrix_file(ROWS)
    with started(LONG):
        wait_until(lambda: len(logged_cubes()) >= 5)
    finished = logged_cubes()
    ran = cli(LONG)
    cubes = [str(tuple(cube["helpers"])) for cube in stored_cubes(ran.json["certificate"])]
    assert (ran.json["status"], ran.json["lower"]) == ("refuted", 19)
    assert recorded and not {*finished} & {*recorded}
    assert {*cubes} <= {name.rpartition(" ")[0] for name in (*finished, *recorded)}
    assert cli("verify results").code == 0


def test_an_interrupted_sat_refutation_resumes(tiny_budgets, recorded):
    def interrupt(_):
        if len(recorded) > 8:
            raise KeyboardInterrupt

    code = Code("ext-shortened-hamming", 5)
    with pytest.raises(KeyboardInterrupt):
        prove(code, 29, method="cuts", progress=interrupt)
    before = len(recorded)
    result = prove(code, 29, method="cuts")
    assert result.lower == 30 and verify(result.certificate)[0].valid
    assert before < len(recorded) == len(set(recorded))


def test_foreign_and_damaged_work_is_never_reused():
    journal = Journal(Path("work"), "this question")
    for cube in "abc":
        journal.record(cube, {"refuted": cube == "a"})
    log = journal.path.read_bytes()
    other = Journal(Path("work"), "another question")
    other.path.write_bytes(log)
    assert Journal(Path("work"), "another question").finished == {}
    journal.path.write_bytes(log.replace(b"false", b"true", 1)[:-5])
    journal.record("d", 1)
    assert Journal(Path("work"), "this question").finished == {"a": {"refuted": True}, "d": 1}


def test_a_forged_journal_proves_nothing(monkeypatch):
    """The forger runs the same code, with another key, on a search that lies."""
    rows = ["000010", "001010", "111000", "111101", "010110", "111110", "010100"]
    with monkeypatch.context() as forger:
        forger.setattr("boundcheck.workers.journal.signing_key", lambda: bytes(32))
        forger.setattr("boundcheck.workers.journal.Journals.discard", lambda self: None)
        forger.setattr(ledger, "partial", lambda *_: partial(ledger.SearchEnd, True, 1, None))
        forger.setattr("boundcheck.running.circuit_search.CircuitSearch.step", lambda self: 1 / 0)
        with suppress(Exception):
            prove(rows, 9, method="exhaustive")
    assert any('"refuted": true' in log.read_text() for log in Path("results/.work").iterdir())
    result = prove(rows, 9, method="exhaustive")
    assert (result.status, result.upper) == ("refuted", 8)


def test_work_resumed_from_a_cluster_says_so():
    Journal(Path("work"), "question").record("a", 1, remote=True)
    journal = Journal(Path("work"), "question")
    assert not journal.from_cluster and journal.take("a") == 1 and journal.from_cluster


def test_a_long_cube_is_split_again(monkeypatch):
    monkeypatch.setattr(tunables, "LONG_CUBE", 1)
    monkeypatch.setattr(tunables, "CUBE_NODES", 2000)
    result = prove(ROWS, 17, method="exhaustive")
    assert len({len(cube["helpers"]) for cube in stored_cubes(result.certificate)}) > 1
    assert result.lower == 18 and verify(result.certificate)[0].valid


def test_a_journal_belongs_to_one_matrix_size_and_version(monkeypatch, recorded):
    monkeypatch.setattr("boundcheck.workers.journal.Journals.discard", lambda self: None)

    def solved_afresh(rows, bound):
        recorded.clear()
        prove(rows, bound, method="direct")
        return bool(recorded)

    assert solved_afresh(["1111"], 1) and not solved_afresh(["1111"], 1)
    assert solved_afresh(["1111"], 2) and solved_afresh(["1110"], 1)
    monkeypatch.setattr("boundcheck.encodings.gates.GateEncoding.version", 2)
    assert solved_afresh(["1111"], 1)


def test_progress_counts_cubes_and_estimates_the_rest():
    shown = []
    prove(ROWS, 18, method="exhaustive", progress=shown.append)
    assert any("cubes, about" in line and line.endswith("left") for line in shown)


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two workers on loopback, in a folder that the client does not use."""
    home = tmp_path / "cluster"
    home.mkdir()
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def launch(role, *options):
            log = stack.enter_context((home / "log").open("a"))
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *local, *options]
            process = stack.enter_context(subprocess.Popen(command, cwd=home, stderr=log))
            stack.callback(process.kill)
            return process

        launch("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        file = home / "scheduler.json"
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        workers = [launch("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        wait_until(lambda: (home / "log").read_text().count("Registered to") == 2)
        yield address, workers


def test_a_cluster_gives_the_local_result_even_if_a_worker_dies(
    cli, matrix_file, cluster, tiny_budgets
):
    address, workers = cluster
    with Runner(scheduler=address) as runner:
        assert runner.workers == 2
    matrix_file(ROWS)
    for line in ("prove --family ext-shortened-hamming -k 5 --method cuts --json", LONG):
        local = cli(line, "--out", "local").json
        if line == LONG:
            with started(f"{line} --scheduler {address}") as process:
                wait_until(lambda: len(logged_cubes()) >= 5)
                workers[0].kill()
                assert process.poll() is None
                remote = json.loads(process.communicate(timeout=PATIENCE)[0])
        else:
            remote = cli(line, "--scheduler", address).json
        assert stored_cubes(remote.pop("certificate")) == stored_cubes(local.pop("certificate"))
        assert "cluster" in remote.pop("notes")[0] and "cluster" not in str(local.pop("notes"))
        assert remote.pop("lower_rests_on") == local.pop("lower_rests_on") + ", on a cluster's word"
        assert remote == local
    ran = cli("verify results --scheduler", address)
    assert ran.code == 0 and "on a cluster's word" in ran.out
    swept = prove(ROWS, 16, method="prefix", scheduler=address, timeout=0)
    assert swept.lower == 17 and verify(swept.certificate)[0].valid
    layer = read_matrix(ROOT / "benchmarks" / "cases" / "joltik_16x16.txt")
    priced = prove(layer, 43, depth=3, method="prices", scheduler=address, timeout=0)
    assert priced.lower == 44 and verify(priced.certificate)[0].valid


def test_a_lost_scheduler_gets_one_line(matrix_file, cluster):
    address, workers = cluster
    with started(
        f"prove --family ext-hamming -k 5 --method direct --scheduler {address}"
    ) as process:
        wait_until(lambda: "Receive client connection" in Path("cluster/log").read_text())
        wait_until(lambda: sum(psutil.Process(one.pid).cpu_times().user for one in workers) > 5)
        [scheduler] = [
            one for one in psutil.Process().children() if "dask_scheduler" in str(one.cmdline())
        ]
        scheduler.kill()
        errors = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 3 and len(errors.splitlines()) == 1 and "cluster" in errors


def test_no_scheduler_at_the_address(cli):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{reserved.getsockname()[1]}"
        ran = cli("prove --family hamming -k 3 --scheduler", address)
    assert ran.refused("no Dask scheduler", address)


def test_without_the_cluster_extra(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert cli("prove --family hamming -k 3 --scheduler 127.0.0.1:1").refused(".[cluster]")
