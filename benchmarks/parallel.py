"""Refutations for an 11 x 11 matrix: both enumerators on one core, and then more cores."""

from __future__ import annotations

import heapq
import time

from harness import Table, as_file, random_matrix, run, warm_up

from boundcheck.checker import tuning
from boundcheck.checker.kernels import enumerator, enumerator_v1
from boundcheck.checker.reading import read_certificate
from boundcheck.checker.rules.exhaustive import MOST_NODES
from boundcheck.checker.step import Replay
from boundcheck.checker.verdict import check_quickly
from boundcheck.matrix.reduction import narrowed

MATRIX, SHORT_BOUND, BOUND = random_matrix(2, 11), 19, 20


def timed(replay: Replay) -> float:
    began = time.perf_counter()
    tuning.check(replay)
    return time.perf_counter() - began


def makespan(seconds: list[float], workers: int) -> float:
    """Each cube in turn goes to the worker that is free first, at no cost for the hand-over."""
    busy_until = [0.0] * workers
    for cube in seconds:
        heapq.heapreplace(busy_until, busy_until[0] + cube)
    return max(busy_until)


def side_by_side() -> bool:
    """Version 1 is the enumerator that format 1 was released with."""
    narrow, seconds = narrowed(MATRIX), []
    table = Table(["enumerator", "nodes", "seconds", "speed-up"])
    for name, search in (("version 1", enumerator_v1.run), ("version 2", enumerator.run)):
        search(narrow.instance, 1, (), set(), MOST_NODES)  # loads the kernel
        began = time.perf_counter()
        refuted, nodes, _ = search(
            narrow.instance, SHORT_BOUND - narrow.floor, (), set(), MOST_NODES
        )
        seconds.append(time.perf_counter() - began)
        table.add(name, f"{nodes:,}", seconds[-1], seconds[0] / seconds[-1], met=refuted)
    print()
    return seconds[0] >= 3 * seconds[1]


def main() -> None:
    warm_up()
    faster = side_by_side()
    line = f"prove --bound {BOUND} --method exhaustive --timeout 0"
    one, two = (run(f"{line} --jobs {jobs}", as_file(MATRIX)) for jobs in (1, 2))
    table, speed_up = Table(["workers", "seconds", "speed-up", "kind"]), one.seconds / two.seconds
    table.add(
        1,
        one.seconds,
        1.0,
        "measured",
        met=faster and one.seconds >= 10 and one.fields["lower"] > BOUND,
    )
    table.add(2, two.seconds, speed_up, "measured; target 1.7", met=speed_up >= 1.7)

    certificate = read_certificate(two.fields["certificate"])
    replays = check_quickly(certificate)
    _, *cubes = map(timed, [replays[0], *replays])  # the first run loads the compiled code
    for workers in (64, 1024):
        seconds = makespan(cubes, workers)
        table.add(workers, seconds, sum(cubes) / seconds, f"projection from {len(cubes)} cubes")
    table.finish()


if __name__ == "__main__":
    main()
