"""`minimize` on the cases, each then verified, and on two large random matrices."""

from __future__ import annotations

from harness import Run, Table, as_file, cases, random_matrix, run, warm_up


def main() -> None:
    warm_up()
    columns = [
        "lower",
        "upper",
        "depth",
        "method",
        "seconds",
        "to verify",
        "MB",
        "target",
        "public",
    ]
    table = Table(["matrix", *columns])

    def add(name: str, ran: Run, target: str, public: str, met: bool) -> None:
        checked = run("verify", ran.fields["certificate"])
        megabytes = max(ran.megabytes, checked.megabytes)
        met &= (
            checked.fields["valid"] and checked.seconds <= max(ran.seconds, 3) and megabytes < 2000
        )
        found = (ran.fields[key] for key in ("lower", "upper", "depth", "method"))
        table.add(name, *found, ran.seconds, checked.seconds, megabytes, target, public, met=met)

    for subject, row in cases():
        ran = run(f"minimize {subject} --timeout 59")
        lower, upper = int(row["lower"] or 0), int(row["upper"])
        # A search's result varies by a percent or two with the seed and the machine's speed.
        met = lower <= ran.fields["lower"] and ran.fields["upper"] <= upper * 1.02
        met &= ran.seconds <= (10 if lower == upper else 61)
        target = str(upper) if lower == upper else f"{lower or '?'} to {upper}"
        add(row["name"], ran, target, row["public"], met)
    for name, side, density in (("dense 128 x 128", 128, 0.5), ("sparse 1024 x 1024", 1024, 0.008)):
        ran = run("minimize --timeout 10", as_file(random_matrix(0, side, density)))
        add(name, ran, "12 s", "", ran.seconds <= 12)
    table.finish()


if __name__ == "__main__":
    main()
