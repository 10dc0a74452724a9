"""Running boundcheck as a real process, and watching what it leaves behind."""

import subprocess
import sys
import time
from contextlib import contextmanager

import psutil

# Far more than any of these waits needs. How fast things stop is measured in benchmarks/.
PATIENCE = 120


@contextmanager
def started(line, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    with subprocess.Popen(
        [sys.executable, "-m", "boundcheck", *line.split()], **options
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def busy_workers(process, seconds=0.7):
    """The workers, once they have computed for a while."""

    def workers():
        children = psutil.Process(process.pid).children()
        return sum(child.cpu_times().user for child in children) > seconds and children

    return wait_until(workers)


def alive(processes):
    def lives(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return list(filter(lives, processes))
