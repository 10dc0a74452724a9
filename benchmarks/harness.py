"""What the benchmarks share: timing a whole process, and printing a table against its targets."""

from __future__ import annotations

import json
import random
import re
import shlex
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from boundcheck import Matrix

COMMAND = [sys.executable, "-m", "boundcheck"]
SCRATCH = tempfile.TemporaryDirectory(prefix="boundcheck-benchmark-")


@dataclass(frozen=True)
class Run:
    """`megabytes` is the peak resident memory of the process and its workers together.

    After a refusal there are no `fields`.
    """

    seconds: float
    megabytes: int
    fields: dict[str, Any]


def new_folder() -> Path:
    return Path(tempfile.mkdtemp(dir=SCRATCH.name))


def run(line: str, *paths: Path) -> Run:
    """Time one command, from start-up to exit, with a fresh results folder."""
    folder, peak = new_folder(), 0
    with (folder / "stdout").open("w+") as stdout:
        began = time.perf_counter()
        command = [*COMMAND, *shlex.split(line), *(str(path.resolve()) for path in paths), "--json"]
        process = psutil.Popen(command, cwd=folder, stdout=stdout, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(p.memory_info().rss for p in (process, *process.children())))
            time.sleep(0.01 if time.perf_counter() - began < 3 else 0.1)
        seconds = time.perf_counter() - began
        stdout.seek(0)
        fields = json.loads(stdout.read() or "{}")
    if "certificate" in fields:
        fields["certificate"] = folder / fields["certificate"]
    return Run(seconds, peak >> 20, fields)


def verified(certificate: Path) -> Run:
    checked = run("verify", certificate)
    if not checked.fields["valid"]:
        sys.exit(f"rejected: {checked.fields}")
    return checked


def minimised(line: str, *paths: Path) -> tuple[Run, Run]:
    """A run of `minimize`, and of `verify` on its certificate."""
    ran = run(f"minimize {line}", *paths)
    return ran, verified(ran.fields["certificate"])


def random_matrix(seed: int, side: int, density: float = 0.5) -> Matrix:
    dice = random.Random(seed)
    rows = (sum((dice.random() < density) << j for j in range(side)) for _ in range(side))
    return Matrix(side, tuple(rows))


def unshared(matrix: Matrix, fan_in: int) -> int:
    return sum(-(-(target.bit_count() - 1) // (fan_in - 1)) for target in matrix.targets)


def as_file(matrix: Matrix) -> Path:
    path = new_folder() / "matrix.txt"
    path.write_text("\n".join(matrix.to_strings()))
    return path


def reductions(matrix: Matrix) -> str:
    """The module that an engineer would write: one XOR reduction per row."""
    return (
        f"module m(input [{matrix.inputs - 1}:0] x, output [{matrix.outputs - 1}:0] y);\n"
        + "".join(
            f"assign y[{number}] = ^(x & {matrix.inputs}'h{row:x});\n"
            for number, row in enumerate(matrix.rows)
        )
        + "endmodule\n"
    )


def synthesised(verilog: str, script: str, seconds: float | None = None) -> tuple[int, int]:
    """The cells other than inverters, and the longest path, that Yosys makes of module m."""
    kinds, depth = mapped(verilog, script, "m", seconds)
    return kinds.total() - kinds["$_NOT_"], depth


def mapped(
    verilog: str, script: str, top: str, seconds: float | None = None
) -> tuple[Counter[str], int]:
    """The cells of each type, and the longest path between registers."""
    folder = new_folder()
    (folder / "m.v").write_text(verilog)
    last = f"setattr -mod -unset keep_hierarchy; flatten; clean; ltp -noff {top}; write_json m.json"
    command = ["yosys", "-p", f"read_verilog m.v; {script}", "-p", last]
    yosys = psutil.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    try:
        log = yosys.communicate(timeout=seconds)[0].decode()
    except subprocess.TimeoutExpired:
        with suppress(psutil.Error):
            for process in (*yosys.children(recursive=True), yosys):  # ABC would outlive it
                process.kill()
        raise
    if yosys.returncode:
        raise subprocess.CalledProcessError(yosys.returncode, command)
    cells = json.loads((folder / "m.json").read_text())["modules"][top]["cells"].values()
    depth = int(re.findall(r"length=(\d+)", log)[-1])
    return Counter(cell["type"] for cell in cells), depth


def warm_up() -> None:
    """Have every compiled loop in the cache."""
    for side, options in ((20, ""), (12, "--depth min")):
        run(f"minimize --timeout 4 {options}", as_file(random_matrix(1, side)))


class Table:
    """Prints Markdown as it goes. `finish` exits with 1 if a row missed its target."""

    def __init__(self, columns: Sequence[str]) -> None:
        self._missed = False
        print("|", " | ".join(columns), "|\n" + "|---" * len(columns) + "|")

    def add(self, *cells: object, met: bool = True) -> None:
        self._missed |= not met
        shown = [f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells]
        print("|", " | ".join(shown), "|" if met else "MISSED |", flush=True)

    def finish(self) -> None:
        sys.exit(self._missed)
