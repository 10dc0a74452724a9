"""What a machine may do to workers: quotas, noisy start-ups, and a cache that is not to be had."""

import os
import shutil
import subprocess
import sys
import threading
import time
from functools import partial
from pathlib import Path

import pytest
from oracle import ROOT

from boundcheck import disk, notices
from boundcheck.workers.cores import core_count
from boundcheck.workers.local import stop_idle_workers
from boundcheck.workers.runner import OutOfTimeError, Runner

KERNEL = """
from boundcheck import Matrix, notices
notices.listeners.append(lambda begins: begins and print("compiling"))
from boundcheck.search.starts.paar import paar
print(paar(Matrix(3, (3, 7)), None, 0).size)
"""


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "max 100000"}, 8),
        ({"cpu.max": "150000 100000"}, 2),
        ({"job/cpu.max": "300000 100000", "job/step/cpu.max": "max 100000"}, 3),
        ({"cpu/cpu.cfs_quota_us": "100000", "cpu/cpu.cfs_period_us": "100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 8),
    ],
)
def test_a_cpu_quota_limits_the_workers(monkeypatch, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8))
    named = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (named | {"proc/self/cgroup": "0::/job/step\n"}).items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    assert core_count(Path.cwd()) == cores


def test_a_noisy_start_up_does_no_harm_and_standard_input_is_left_free(monkeypatch):
    Path("sitecustomize.py").write_text("print('hello', flush=True); print('unflushed', end='')")
    monkeypatch.setenv("PYTHONPATH", str(Path.cwd()))
    stop_idle_workers()
    with Runner(jobs=1) as runner:
        assert runner.call(partial(os.read, 0, 1)) == b""


def test_a_folder_that_cannot_be_locked_gets_a_lock_file(monkeypatch):
    """That is the lock on Windows too."""
    import fcntl

    def flock(handle, how, real=fcntl.flock):
        if Path(f"/proc/self/fd/{handle}").is_dir():
            raise OSError
        real(handle, how)

    def enter():
        with disk.locked(Path()):
            order.append("second")

    monkeypatch.setattr(fcntl, "flock", flock)
    order, other = [], threading.Thread(target=enter)
    with disk.locked(Path()):
        other.start()
        other.join(0.2)
        order.append("first")
    other.join()
    assert order == ["first", "second"]


def test_compiling_does_not_count_against_the_time_limit():
    compile_for_a_while = (
        f"from {notices.__name__} import *; compiling(True); __import__('time').sleep(2)"
    )
    shown = []
    with Runner(jobs=1, progress=shown.append) as runner:
        runner.call(time.time)
        runner.allow(1)
        runner.call(partial(exec, compile_for_a_while, {}))
        assert "compiling" in shown[-1] and "compiling" in runner.take_notes()[0]
        with pytest.raises(OutOfTimeError):
            runner.call(partial(time.sleep, 100))


def test_the_cache_survives_damage_and_notices_any_change():
    shutil.copytree(ROOT / "boundcheck", "boundcheck", ignore=shutil.ignore_patterns("__pycache__"))

    def compiles(before=""):
        environment = os.environ | {"NUMBA_CACHE_DIR": "cache"}
        ran = subprocess.run(
            [sys.executable, "-Bc", before + KERNEL],
            env=environment,
            capture_output=True,
            text=True,
        )
        assert ran.stdout.split()[-1:] == ["2"], ran.stderr
        return "compiling" in ran.stdout

    full_disk = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    assert compiles(full_disk) and compiles() and not compiles()
    for path in Path("cache").rglob("*.nbc"):
        path.write_bytes(b"")
    assert compiles() and not compiles()
    with Path("boundcheck/search/random.py").open("a") as file:
        file.write("# changed\n")
    assert compiles()
