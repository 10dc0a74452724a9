"""Write results/tables: minimise each standard case, keep the certificates, and make the page."""

from __future__ import annotations

import argparse
import json
import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any

from catalogue import Case, Goal, cases
from harness import Table, minimised, run, unshared, verified, warm_up
from tables_page import FOLDER, WIDE, Entry, Kind, read_entries, write_page

from boundcheck import Matrix

SECONDS: dict[Kind, int] = {"any-depth": 59, "least-depth": 59, "ten-minutes": 599}
WIDE_SECONDS = 8
MOST_OVER_PUBLIC, MOST_MEGABYTES, SECONDS_TO_CLOSE = 1.05, 2000, 10
# With this, the whole folder stays under 5 MB.
MOST_ARGUMENT_BYTES, SHORTER_SECONDS = 300_000, (30, 12, 4, 1, 0.1)


def line_for(case: Case, kind: Kind, seconds: float) -> str:
    line = f"{case.arguments} --timeout {seconds}" + f" --fan-in {kind[-1]}" * ("fan-in" in kind)
    return line + " --depth min" * (kind in ("least-depth", *WIDE["crc"]))


def measure(case: Case, kind: Kind) -> Entry:
    ran, checked = minimised(line_for(case, kind, SECONDS.get(kind, WIDE_SECONDS)))
    found = ran.fields
    entry = Entry(
        case=case.name,
        kind=kind,
        outputs=len(found["matrix"]),
        inputs=len(found["matrix"][0]),
        unshared=unshared(Matrix.from_strings(found["matrix"]), found["fan_in"]),
        **{key: found[key] for key in ("lower", "upper", "depth", "method")},
        lower_of_full_run=found["lower"],
        seconds=round(ran.seconds, 1),
        seconds_to_verify=round(checked.seconds, 1),
        megabytes=max(ran.megabytes, checked.megabytes),
    )
    keep(found["certificate"], entry)
    return compacted(case, entry)


def raised(case: Case, entry: Entry, seconds: float) -> Entry:
    """Keep the circuit, and take the argument of a new run if that shows more."""
    ran = run(f"minimize {line_for(case, entry.kind, seconds)}")
    if ran.fields["lower"] <= entry.lower:
        return entry
    entry = with_argument_of(ran.fields, entry)
    return compacted(
        case, replace(entry, lower_of_full_run=max(entry.lower, entry.lower_of_full_run))
    )


def with_argument_of(found: dict[str, Any], entry: Entry) -> Entry:
    index = FOLDER / entry.certificate / "certificate.json"
    stored = json.loads(index.read_text())
    keep(found["certificate"], entry)
    merged = json.loads(index.read_text()) | {key: stored[key] for key in ("circuit", "upper")}
    index.write_text(json.dumps(merged) + "\n")
    checked = round(verified(index.parent).seconds, 1)
    return replace(entry, lower=found["lower"], method=found["method"], seconds_to_verify=checked)


def keep(certificate: Path, entry: Entry) -> None:
    shutil.rmtree(FOLDER / entry.certificate, ignore_errors=True)
    shutil.copytree(certificate, FOLDER / entry.certificate)


def compacted(case: Case, entry: Entry) -> Entry:
    """Keep the circuit, and swap an argument that is too long for that of a shorter run."""
    index = FOLDER / entry.certificate / "certificate.json"
    for seconds in (one for one in SHORTER_SECONDS if one < SECONDS.get(entry.kind, WIDE_SECONDS)):
        stored = json.loads(index.read_text())
        proofs = sum(path.stat().st_size for path in index.parent.glob("*.xz"))
        if proofs + len(json.dumps(stored["steps"])) <= MOST_ARGUMENT_BYTES:
            break
        entry = with_argument_of(minimised(line_for(case, entry.kind, seconds))[0].fields, entry)
    return entry


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="run only these cases or tables; keep the rest")
    parser.add_argument("--ten-minutes", action="store_true", help="add a long run at any depth")
    parser.add_argument(
        "--lower", type=float, help="only raise lower bounds, by runs of so many seconds"
    )
    parser.add_argument("--wide", action="store_true", help="run the table of wider gates instead")
    options = parser.parse_args()
    kinds: list[Kind] = ["ten-minutes"] if options.ten_minutes else ["any-depth", "least-depth"]
    warm_up()
    entries = read_entries()
    table = Table(["certificate", "lower", "upper", "depth", "seconds", "MB", "target", "public"])
    for case in (case for case in cases(options.words) if case.table):
        for kind in WIDE[case.table] if options.wide else kinds:
            if options.lower:
                new = raised(case, entries[case.name, kind], options.lower)
            else:
                new = measure(case, kind)
            entries[case.name, kind] = new
            write_page(entries)
            goal = case.least_depth if kind == "least-depth" else case.any_depth
            goal = Goal(None, None, None, "") if options.wide else goal
            met = goal.met_by(new.lower_of_full_run, new.upper) and new.megabytes < MOST_MEGABYTES
            met &= new.upper <= (goal.public or new.upper) * MOST_OVER_PUBLIC
            met &= not goal.lower or goal.lower != goal.upper or new.seconds <= SECONDS_TO_CLOSE
            found = new.lower, new.upper, new.depth, new.seconds, new.megabytes
            table.add(new.certificate, *found, goal, goal.public or "", met=met)
    table.finish()


if __name__ == "__main__":
    main()
