"""The code families, the paper's audit, and how fast a run stops."""

from __future__ import annotations

import os
import signal
import subprocess
import time
from unittest.mock import patch

from harness import COMMAND, Table, as_file, new_folder, run, warm_up

from boundcheck import Matrix
from boundcheck.families import FAMILIES


def every_family(table: Table, k: int, options: str, seconds: float, megabytes: int) -> None:
    """Prove, and for large k verify as well; report the slowest family and the largest."""
    times, memory, proved = [], [], True
    for family in FAMILIES:
        runs = [run(f"prove --family {family} -k {k} {options}")]
        proved &= runs[0].fields["status"] == "proved"
        if not options:
            runs.append(run("verify", runs[0].fields["certificate"]))
            proved &= runs[1].fields["valid"]
        times.append(sum(one.seconds for one in runs))
        memory += [one.megabytes for one in runs]
    what = (
        f"every family, `-k {k} {options}`" if options else f"every family, `-k {k}`, then `verify`"
    )
    met = proved and max(times) <= seconds and max(memory) <= megabytes
    table.add(what, max(times), max(memory), f"{seconds} s, {megabytes} MB", met=met)


def command(table: Table, line: str, status: str, seconds: float) -> None:
    ran = run(line)
    met = ran.fields["status"] == status and ran.seconds <= seconds
    table.add(f"`{line}`: {status}", ran.seconds, ran.megabytes, f"{seconds} s", met=met)


def stopping(table: Table) -> None:
    overruns, delays = [], []
    for method, k in (("direct", 5), ("smt", 5), ("cuts", 10), ("exhaustive", 9)):
        line = f"prove --family ext-hamming -k {k} --method {method}"
        overruns.append(run(f"{line} --timeout 3").seconds - 3)
        with subprocess.Popen(
            [*COMMAND, *line.split()], cwd=new_folder(), stderr=subprocess.DEVNULL
        ) as process:
            time.sleep(3)
            began = time.perf_counter()
            process.send_signal(signal.SIGINT)
        delays.append(time.perf_counter() - began)
    table.add(
        "overrun of `--timeout`, worst method", max(overruns), "", "2 s", met=max(overruns) <= 2
    )
    table.add("delay of Ctrl-C, worst method", max(delays), "", "2 s", met=max(delays) <= 2)


def first_answer(table: Table) -> None:
    """The guide's 8 x 8, with an empty cache of compiled code and then again."""
    matrix = as_file(Matrix(8, (0xF1, 0xE3, 0xC7, 0x8F, 0x1F, 0x3E, 0x7C, 0xF8)))
    with patch.dict(os.environ, NUMBA_CACHE_DIR=str(new_folder())):
        for when, seconds in (("with an empty cache", 8), ("afterwards", 1.5)):
            ran = run("minimize", matrix)
            met = ran.fields["status"] == "optimal" and ran.seconds <= seconds
            table.add(
                f"the guide's 8 x 8, {when}", ran.seconds, ran.megabytes, f"{seconds} s", met=met
            )


def main() -> None:
    warm_up()
    table = Table(["run", "seconds", "MB", "target"])
    command(table, "prove --family ext-hamming -k 3", "proved", 1)
    first_answer(table)
    every_family(table, 5, "--method cuts", 3, 1000)
    every_family(table, 6, "--method cuts", 30, 1000)
    command(table, "prove --family ext-hamming -k 7 --method cuts", "proved", 60)
    command(table, "prove --family ext-hamming -k 8 --method cuts --timeout 600", "proved", 600)
    for k, seconds in ((12, 10), (14, 60), (16, 60), (18, 60)):
        every_family(table, k, "", seconds, 2000)
    for k, seconds in ((12, 10), (18, 60)):
        command(table, f"prove --family ext-hamming -k {k} --method parity", "proved", seconds)
    command(table, "prove --family ext-hamming -k 4 --depth 3 --bound 21", "proved", 30)
    command(table, "prove --family ext-hamming -k 4 --depth 3 --bound 20", "refuted", 30)
    command(table, "reproduce --max-k 4", "agreed", 45)
    command(table, "reproduce", "agreed", 180)
    stopping(table)
    table.finish()


if __name__ == "__main__":
    main()
