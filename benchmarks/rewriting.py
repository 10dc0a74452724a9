"""Whole designs after one Yosys script, with and without `rewrite`; and how its time grows."""

from __future__ import annotations

import argparse
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import designs
from harness import Table, mapped, new_folder, run, warm_up

from boundcheck import rewrite

SCRIPTS = {
    "XORs": "synth -flatten -top {} -noabc",
    "all gates": "synth -flatten -top {} -noabc; abc",
    "6-input LUTs": "synth -flatten -top {} -noabc; abc -lut 6",
}
DESIGNS = {
    "CRC-32, 64 bits with byte enables, by masks": designs.crc_by_masks,
    "the same, by a loop over bits": designs.crc_with_byte_enables,
    "a RAM with a (39, 32) Hsiao code": designs.protected_memory,
    "a cipher round with InvMixColumns": designs.cipher_round,
}
MOST_GROWTH, MOST_MEGABYTES = 13, 2000


def compared(before: str, after: str, top: str) -> list[str]:
    cells = []
    for name, script in SCRIPTS.items():
        with ThreadPoolExecutor() as pool:
            sides = list(pool.map(mapped, (before, after), [script.format(top)] * 2, [top] * 2))
        if name == "XORs":
            figures = [f"{kinds['$_XOR_'] + kinds['$_XNOR_']:,}" for kinds, _ in sides]
        else:
            logic = (
                (sum(n for kind, n in kinds.items() if "DFF" not in kind), d) for kinds, d in sides
            )
            figures = [f"{count:,}@{depth}" for count, depth in logic]
        cells.append(" → ".join(figures))
    return cells


def stored(verilog: str) -> Path:
    path = new_folder() / "design.v"
    path.write_text(verilog)
    return path


def seconds_without_search(lanes: int) -> float:
    searching, began = [], time.perf_counter()

    def note(activity: str) -> None:
        if activity.startswith(("region", "storing")):
            searching.append(time.perf_counter())

    rewrite(stored(designs.lanes(lanes)), timeout=0, out=None, progress=note)
    return time.perf_counter() - began - (searching[-1] - searching[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="for each design")
    seconds, output = parser.parse_args().seconds, new_folder() / "small.v"
    warm_up()
    table = Table(["design", *SCRIPTS, "seconds", "MB"])
    for name, design in DESIGNS.items():
        ran = run(f"rewrite --timeout {seconds} -o {output}", stored(design()))
        cells = compared(design(), output.read_text(), "top")
        table.add(name, *cells, ran.seconds, ran.megabytes, met=ran.megabytes < MOST_MEGABYTES)
    small, large = map(seconds_without_search, (10, 100))
    growth = f"{small:.1f} s and {large:.1f} s to read, cut, check and write"
    table.add("10 and 100 lanes", growth, "", "", "", "", met=large < MOST_GROWTH * small)
    table.finish()


if __name__ == "__main__":
    main()
