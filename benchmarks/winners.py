"""Which starts and engines ever win: the account that --stats gives, summed over the cases."""

from __future__ import annotations

import sys
from collections import Counter

from catalogue import cases
from harness import Table, run, warm_up

SECONDS = 5


def main() -> None:
    warm_up()
    work, gains, wins = Counter[str](), Counter[str](), Counter[str]()
    for case in cases(sys.argv[1:]):
        found = run(f"minimize {case.arguments} --timeout {SECONDS} --stats").fields
        for row in found["stats"]:
            if row["name"].endswith("opening"):  # those serve `prove`
                continue
            name = f"{row['kind']} {row['name']}"
            work[name] += row["work"]
            gains[name] += row["gained"] > 0
            wins[name] += row["best"] == found["upper" if row["kind"] == "start" else "lower"]
    table = Table(["who", "work, s", "cases with a gain", "cases won"])
    for name in sorted(work):
        table.add(name, float(work[name]), gains[name], wins[name])
    table.finish()


if __name__ == "__main__":
    main()
