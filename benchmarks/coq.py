"""Time the proofs, and `coqc` on the exports of extended Hamming and the tabled SECDED codes."""

from __future__ import annotations

import os
import shutil
import subprocess
import time
from pathlib import Path

from catalogue import cases
from harness import Table, new_folder
from tables_page import FOLDER

from boundcheck import Code, InputError, export, prove

MOST_MEGABYTES = 2000


def timed(command: list[str], folder: Path) -> tuple[bool, float, int]:
    """Whether it succeeded, its seconds, and the megabytes of its largest process."""
    began = time.perf_counter()
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    return status == 0, time.perf_counter() - began, usage.ru_maxrss >> 10


def main() -> None:
    table, folder = Table(["run", "seconds", "MB"]), new_folder()

    def add(name: str, command: list[str], most_seconds: int) -> None:
        passed, seconds, megabytes = timed(command, folder)
        met = passed and seconds < most_seconds and megabytes < MOST_MEGABYTES
        table.add(name, seconds, megabytes, met=met)

    proofs = FOLDER.parent.parent / "proofs"
    for source in (*proofs.glob("*.v"), proofs / "Makefile"):
        shutil.copy(source, folder)
    add("`make -j2` in `proofs/`", ["make", "-j2"], 180)
    sources = {
        str(c): prove(c, out=folder).certificate for k in (5, 10) for c in [Code("ext-hamming", k)]
    }
    sources |= {
        case.title: FOLDER / case.name / "any-depth" for case in cases() if case.table == "secded"
    }
    for name, certificate in sources.items():
        try:
            (folder / "Export.v").write_text(export(certificate or "", "coq"))
        except InputError as error:
            table.add(name, error, "", met=False)
        else:
            add(name, ["coqc", "-q", "Export.v"], 60)
    table.finish()


if __name__ == "__main__":
    main()
