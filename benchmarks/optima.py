"""How far optimality reaches: large Hsiao encoders, and dense random matrices."""

from __future__ import annotations

from harness import Run, Table, as_file, random_matrix, run, warm_up

from boundcheck import Matrix

SEEDS = range(10)
# How many of each size are to be closed.
TARGETS = {10: 10, 11: 5, 12: 0}


def hsiao(data_bits: int) -> Matrix:
    """The lightest distinct columns of odd weight, on the fewest checks that have enough."""
    checks = data_bits.bit_length() + 1
    odd = (column for column in range(1 << checks) if column.bit_count() % 2)
    columns = sorted(odd, key=int.bit_count)[checks : checks + data_bits]
    return Matrix(checks, tuple(columns)).transposed()


def minimised(matrix: Matrix) -> tuple[Run, Run]:
    ran = run("minimize --timeout 59", as_file(matrix))
    checked = run("verify", ran.fields["certificate"])
    assert checked.fields["valid"]
    return ran, checked


def main() -> None:
    warm_up()
    table = Table(["matrices", "closed", "gates", "seconds", "longest to verify", "MB", "target"])
    for data_bits in (128, 256, 512, 1024):
        ran, checked = minimised(hsiao(data_bits))
        met = (ran.fields["status"], ran.fields["method"]) == ("optimal", "parity")
        name, spent = f"Hsiao, {data_bits} data bits", (ran.seconds, checked.seconds, ran.megabytes)
        table.add(
            name,
            "by LRAT" * met,
            ran.fields["upper"],
            *spent,
            "10 s",
            met=met and ran.seconds <= 10,
        )
    for side, target in TARGETS.items():
        runs, checks = zip(*(minimised(random_matrix(seed, side)) for seed in SEEDS))
        bounds = [sorted({one.fields["lower"], one.fields["upper"]}) for one in runs]
        closed = sum(len(pair) == 1 for pair in bounds)
        table.add(
            f"{side} x {side}",
            f"{closed} of {len(runs)}",
            ", ".join("-".join(map(str, pair)) for pair in bounds),
            ", ".join(f"{one.seconds:.0f}" for one in runs),
            max(one.seconds for one in checks),
            max(one.megabytes for one in runs),
            target or "",
            met=closed >= target,
        )
    table.finish()


if __name__ == "__main__":
    main()
