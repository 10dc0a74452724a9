"""Reading: how time and memory grow with a file, and how soon one past a limit is refused.

`python benchmarks/reading.py languages` instead compares many random programs with each language's
own implementation.
"""

import importlib
import os
import sys
from collections import Counter
from pathlib import Path

from harness import Table, new_folder, run

from boundcheck import from_crc

GROWTH, PROGRAMS = 12, 2000


def written(name: str, text: str) -> Path:
    path = new_folder() / name
    path.write_text(text)
    return path


def flat_verilog(bits: int) -> Path:
    matrix = from_crc("crc-32", bits).matrix
    sums = (" ^ ".join(f"x[{j}]" for j in range(matrix.inputs) if r >> j & 1) for r in matrix.rows)
    body = "".join(f"assign y[{i}] = {terms};\n" for i, terms in enumerate(sums))
    ports = f"input [{matrix.inputs - 1}:0] x, output [31:0] y"
    return written("crc.v", f"module crc({ports});\n{body}endmodule\n")


def word_equations(count: int) -> Path:
    steps = "".join(f"t{n}_v = t{n - 1}_v ^ x\n" for n in range(1, count))
    return written("words.txt", f"input [7:0] x;\nt0_v = x ^ (x >> 1)\n{steps}y = t{count - 1}_v\n")


def growth_and_limits() -> None:
    table = Table(["file", "s", "MB", "ten times as large: s", "MB"])
    for name, make, size in (
        ("CRC-32 on 512 bits, as flat Verilog", flat_verilog, 512),
        ("2,000 equations on words", word_equations, 2000),
    ):
        small, large = (run("show", make(count)) for count in (size, 10 * size))
        linear = max(large.seconds / small.seconds, large.megabytes / small.megabytes) <= GROWTH
        met = linear and large.seconds <= 30 and large.megabytes <= 2000 and bool(large.fields)
        table.add(name, small.seconds, small.megabytes, large.seconds, large.megabytes, met=met)
    wide = "input [59999:0] d;\nt0_v = d\n" + "".join(
        f"t{n + 1}_v = t{n}_v ^ d\n" for n in range(99)
    )
    for name, file, text in (
        ("a bus of a million bits", "m.txt", "input [999999:0] d;\ny = d ^ (d >> 1)"),
        (
            "ten million terms",
            "m.txt",
            "y0 = x0 + x1\n" + "y0 = y0 + x1 + x2 + x3 + x4\n" * 2_000_000,
        ),
        ("100 sums of 60,000 bits", "m.txt", wide),
        ("a loop without end", "m.c", "uint8_t f(uint8_t v) { for (; 1;) v ^= v >> 1; }"),
    ):
        ran = run("show", written(file, text))
        met = not ran.fields and ran.seconds <= 2 and ran.megabytes <= 300
        table.add(f"refused: {name}", ran.seconds, ran.megabytes, "", "", met=met)
    table.finish()


def languages() -> None:
    tests = Path(__file__).resolve().parent.parent / "tests"
    sys.path += [str(tests / "helpers"), str(tests / "formats")]
    comparison = importlib.import_module("test_languages")
    os.chdir(new_folder())
    table = Table(["language", "plain: refused", "near-misses: not affine", "affine, yet refused"])
    for language in comparison.WRITERS:
        outcomes = comparison.compare(language, 1, PROGRAMS)
        counts = Counter((plain, affine) for plain, affine, refusal in outcomes if refusal)
        plain = counts[True, True] + counts[True, False]
        table.add(language, plain, counts[False, False], counts[False, True], met=not plain)
    table.finish()


if __name__ == "__main__":
    languages() if sys.argv[1:] == ["languages"] else growth_and_limits()
