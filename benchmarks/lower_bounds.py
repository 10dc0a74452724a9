"""The parity count and prices, by `minimize` with no hints. Rows and columns are shuffled."""

from __future__ import annotations

import argparse
import random
from typing import NamedTuple

from catalogue import cases
from harness import Table, as_file, minimised, warm_up

from boundcheck import Matrix, read_matrix

MOST_MEGABYTES = 2000


class Target(NamedTuple):
    case: str
    lower: int
    depth: int | None = None
    seconds: int = 30


TARGETS = [
    Target("liquid_golay_24_12", 30),
    Target("smallscale_aes", 36),
    Target("joltik", 37),
    Target("aes_mixcolumns", 71),
    Target("aes_inverse", 71),
    Target("anubis", 73),
    Target("clefia", 73),
    Target("khazad", 159),
    Target("grostl", 145),
    Target("whirlpool", 144),
    Target("aria", 297),
    Target("smallscale_aes", 39, 3),
    Target("aes_mixcolumns", 85, 3),
    Target("skop15", 106, 4, 60),
    Target("joltik", 46, 3, 60),
    Target("aria", 416, 3, 60),
    Target("smallscale_aes", 45, 3, 600),
    Target("aes_mixcolumns", 91, 3, 600),
]


def shuffled(matrix: Matrix, seed: int) -> Matrix:
    dice = random.Random(seed)
    for _ in range(2):
        matrix = Matrix(matrix.inputs, tuple(dice.sample(matrix.rows, matrix.outputs))).transposed()
    return matrix


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="run only these cases")
    parser.add_argument("--share", type=float, default=1, help="of each target's time")
    parser.add_argument("--seed", type=int, default=0, help="of the shuffle")
    options = parser.parse_args()
    warm_up()
    columns = ["lower", "upper", "method"]
    table = Table(["case", "depth", *columns, "seconds", "to verify", "kB", "MB", "target"])
    for target in TARGETS:
        [case] = cases([target.case])
        if case not in cases(options.words):
            continue
        matrix = shuffled(read_matrix(case.file or ""), options.seed)
        line = f"--timeout {target.seconds * options.share}"
        ran, checked = minimised(
            line + f" --depth {target.depth}" * bool(target.depth), as_file(matrix)
        )
        size = sum(path.stat().st_size for path in ran.fields["certificate"].iterdir()) // 1000
        megabytes = max(ran.megabytes, checked.megabytes)
        table.add(
            case.title or case.name,
            target.depth or "any",
            *(ran.fields[key] for key in columns),
            *(ran.seconds, checked.seconds, size, megabytes),
            f"{target.lower} in {target.seconds} s",
            met=ran.fields["lower"] >= target.lower and megabytes < MOST_MEGABYTES,
        )
    table.finish()


if __name__ == "__main__":
    main()
