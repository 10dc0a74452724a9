"""One long refutation on one core and on two, and a projection to more from its cubes' times."""

from __future__ import annotations

import heapq
import time

from harness import Table, as_file, random_matrix, run, warm_up

from boundcheck.checker.reading import read_certificate
from boundcheck.checker.step import Replay
from boundcheck.checker.verdict import check_certificate

MATRIX, BOUND = random_matrix(2, 11), 19


def timed(replay: Replay) -> float:
    began = time.perf_counter()
    replay()
    return time.perf_counter() - began


def makespan(seconds: list[float], workers: int) -> float:
    """Each cube in turn goes to the worker that is free first, at no cost for the hand-over."""
    busy_until = [0.0] * workers
    for cube in seconds:
        heapq.heapreplace(busy_until, busy_until[0] + cube)
    return max(busy_until)


def main() -> None:
    warm_up()
    line = f"prove --bound {BOUND} --method exhaustive --timeout 0"
    one, two = (run(f"{line} --jobs {jobs}", as_file(MATRIX)) for jobs in (1, 2))
    table, speed_up = Table(["workers", "seconds", "speed-up", "kind"]), one.seconds / two.seconds
    table.add(
        1, one.seconds, 1.0, "measured", met=one.seconds >= 20 and one.fields["lower"] > BOUND
    )
    table.add(2, two.seconds, speed_up, "measured; target 1.7", met=speed_up >= 1.7)

    cubes: list[float] = []
    certificate = read_certificate(two.fields["certificate"])
    check_certificate(certificate, lambda replays: cubes.extend(map(timed, [replays[0], *replays])))
    del cubes[0]  # that run loaded the compiled code
    for workers in (64, 1024):
        seconds = makespan(cubes, workers)
        table.add(workers, seconds, sum(cubes) / seconds, f"projection from {len(cubes)} cubes")
    table.finish()


if __name__ == "__main__":
    main()
