"""Time limits, Ctrl-C and crashes: never a verdict, never a process or half a file left."""

import json
import os
import pty
import signal
from contextlib import suppress
from functools import partial
from pathlib import Path

import pytest
from oracle import dense
from processes import PATIENCE, alive, busy_workers, started, wait_until

from boundcheck import Code, prove, verify
from boundcheck.errors import CrashError
from boundcheck.workers.runner import Runner

ENDLESS = {
    "direct": "prove --family ext-hamming -k 5 --method direct",
    "smt": "prove --family ext-hamming -k 5 --method smt",
    "cuts": "prove --family ext-hamming -k 10 --method cuts",
    "exhaustive": "prove --family ext-hamming -k 9 --method exhaustive",
}


@pytest.mark.parametrize("method", ENDLESS)
def test_a_time_out_is_undecided(cli, method):
    ran = cli(ENDLESS[method], "--timeout", 1, "--json")
    assert (ran.code, ran.json["status"]) == (3, "unknown")
    assert ran.json["lower"] < ran.json["upper"]
    assert cli("verify results").code == 0


@pytest.mark.parametrize("method", ENDLESS)
def test_ctrl_c_leaves_nothing_behind(method):
    with started(ENDLESS[method] + " --timeout 0") as process:
        workers = busy_workers(process)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=PATIENCE) == ("", "boundcheck: interrupted\n")
    assert process.returncode == 130
    assert not alive(workers)
    assert {path.name for path in Path("results").iterdir()} <= {".work"}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_minimisation_stores_its_interval(matrix_file, number):
    with started(f"minimize {matrix_file(dense(0, 24, 24))} --timeout 0 --json") as process:
        busy_workers(process)
        process.send_signal(number)
        result = json.loads(process.communicate(timeout=PATIENCE)[0])
    assert (process.returncode, result["status"]) == (130, "bounded")
    [stored] = verify(result["certificate"])
    assert (stored.lower, stored.upper) == (result["lower"], result["upper"])


def test_workers_do_not_outlive_a_killed_run():
    with started(ENDLESS["smt"]) as process:
        workers = busy_workers(process)
    assert wait_until(lambda: not alive(workers))


def test_a_terminal_shows_progress():
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    with started(ENDLESS["direct"] + " --timeout 3", stderr=terminal, env=environment):
        os.close(terminal)
        shown = b""
        with suppress(OSError):
            while piece := os.read(screen, 4096):
                shown += piece
    os.close(screen)
    assert b"asking the solver about 50" in shown


def test_a_dying_worker_is_a_crash_and_not_an_answer():
    with Runner(jobs=1) as runner:
        with pytest.raises(CrashError, match="died"):
            runner.call(partial(os._exit, 0))
        with pytest.raises(CrashError, match="ZeroDivisionError"):
            runner.call(partial(divmod, 1, 0))
        assert runner.call(partial(divmod, 7, 2)) == (3, 1)


def test_a_crashing_solver_is_undecided(monkeypatch):
    monkeypatch.setattr("boundcheck.bounds.cube_and_conquer.solve_cube", os.abort)
    result = prove(Code("ext-hamming", 3), method="direct")
    assert result.status == "unknown" and "stopped early" in result.notes[0]


def test_a_lying_solver_is_not_believed(monkeypatch):
    """It answers each question with the proof for five gates."""
    from boundcheck.bounds import cube_and_conquer

    def lie(function, question, *rest):
        return partial(function, cube_and_conquer.SizeQuery("gates", question.instance, 5), *rest)

    monkeypatch.setattr(cube_and_conquer, "partial", lie)
    result = prove(Code("ext-hamming", 3), method="direct")
    assert result.status == "unknown" and "stored CNF" in result.notes[0]
