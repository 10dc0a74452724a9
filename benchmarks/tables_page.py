"""The page in results/tables, with its plot and its figures as JSON."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Literal

from catalogue import Case, Goal, cases

from boundcheck.formats.plots import interval_plot

FOLDER = Path(__file__).resolve().parent.parent / "results" / "tables"
Kind = Literal["any-depth", "least-depth", "ten-minutes", "fan-in-3", "fan-in-4", "fan-in-6"]
WIDE: dict[str, tuple[Kind, ...]] = {
    "secded": ("fan-in-4", "fan-in-6"),
    "crc": ("fan-in-4", "fan-in-6"),
    "cipher": ("fan-in-3",),
}

_OPENING = """\
# XOR counts of standard encoders and linear layers

Every bound here links to a certificate: the matrix, a circuit of two-input XOR gates, and the
argument that no circuit beats the lower bound. `boundcheck verify results/tables` checks them all,
and `boundcheck export FOLDER --to verilog` writes a circuit out. To cite a figure, name the commit.

- *gates* is the minimum if it is one number in bold, and else the interval that holds the minimum.
  Its upper end is our circuit, and *depth* is that circuit's.
- *gates at least depth* is the same for circuits with the fewest levels that the heaviest row
  allows. A lower bound for any depth holds there too.
- *unshared* is the count when each row is summed on its own.
- *public* is the smallest public circuit that we found in December 2026, and links to the
  repository that holds it. Most are unreviewed, some are second-hand, and several papers' tables
  could not be read. So a smaller circuit of ours is no claim of a record.

Each circuit and each lower bound is from a run of `boundcheck minimize` for up to a minute on two
cores, from the matrix's definition alone, with seed 0. `python benchmarks/tables.py` repeats the
runs and writes this folder; `--lower` keeps the circuits. [figures.json](figures.json) adds each
run's method, time and memory, on the machine that [benchmarks](../../docs/benchmarks.md) names.
To keep the folder small, an argument of more than
300 kB is replaced by that of a shorter run; `lower_of_full_run` has the bound that it showed.

![Each case's interval, as a share of our circuit's size](intervals.svg)
"""
_CIPHER_NOTES = """\
A figure with † comes from no search at that depth, so it is left out of the counts and the mean.
Three matrices in the benchmark of Kranz et al. are not the layers that they are named after. The
public figures are for the benchmark's, so both are here; see
[the cases](../../benchmarks/cases/README.md#how-the-cipher-layers-were-checked)."""
_WIDE_NOTES = """\
## Wider gates

A gate here adds up to K signals, as one LUT or one XOR3 cell does. The codes and CRCs are at the
least depth that such gates allow, and the cipher layers at any depth. Each run took up to 8 s, by
`python benchmarks/tables.py --wide`. The lower bounds are about networks of XORs only.
"""
_SECTIONS = {
    "secded": (
        "SECDED encoders",
        "The check bits of each code. A count holds for that matrix, and not for every code of its "
        "size. We found no public counts to compare; [Yosys's](../../docs/benchmarks.md"
        "#beside-yosys) are measured.",
    ),
    "crc": (
        "CRCs",
        "One step on so many data bits. The register is an input too, except in the two smallest. "
        "We found no public counts that we could check.",
    ),
    "cipher": ("Cipher layers", ""),
}


@dataclass(frozen=True)
class Entry:
    case: str
    kind: Kind
    outputs: int
    inputs: int
    unshared: int
    lower: int
    upper: int
    depth: int
    method: str
    lower_of_full_run: int
    seconds: float
    seconds_to_verify: float
    megabytes: int

    @property
    def certificate(self) -> str:
        return f"{self.case}/{self.kind}"


Entries = dict[tuple[str, Kind], Entry]


def read_entries() -> Entries:
    path = FOLDER / "figures.json"
    entries = [Entry(**one) for one in json.loads(path.read_text())] if path.exists() else []
    return {(entry.case, entry.kind): entry for entry in entries}


def write_page(entries: Entries) -> None:
    lines = (json.dumps(asdict(entries[key])) for key in sorted(entries))
    (FOLDER / "figures.json").write_text("[\n" + ",\n".join(lines) + "\n]\n")
    (FOLDER / "README.md").write_text(page(entries), encoding="utf-8")
    rows = [
        (case.title, entry.lower, entry.upper, case.any_depth.public)
        for case in cases()
        if (entry := entries.get((case.name, "any-depth")))
    ]
    (FOLDER / "intervals.svg").write_text(interval_plot(rows), encoding="utf-8")


def page(entries: Entries) -> str:
    done = [case for case in cases() if (case.name, "least-depth") in entries]
    parts = [_OPENING]
    for table, (heading, remark) in _SECTIONS.items():
        if listed := [case for case in done if case.table == table]:
            text = remark or _comparison(listed, entries)
            parts.append(f"## {heading}\n\n{text}\n\n{_table(listed, entries)}")
    parts.append(_WIDE_NOTES)
    for kinds in dict.fromkeys(WIDE.values()):
        if listed := [c for c in done if WIDE[c.table] == kinds and (c.name, kinds[-1]) in entries]:
            parts.append(_markdown([_wide_row(case, entries) for case in listed]))
    if longer := [case for case in done if (case.name, "ten-minutes") in entries]:
        rows = [
            {"case": case.title, "gates": _gates(entry), "depth": str(entry.depth)}
            | {"public": _public(case.any_depth)}
            for case in longer
            for entry in [entries[case.name, "ten-minutes"]]
        ]
        how = "Fresh runs at any depth, by `python benchmarks/tables.py --ten-minutes NAME`."
        parts.append(f"## In ten minutes\n\n{how} No other case was tried.\n\n{_markdown(rows)}")
    return "\n".join(parts)


def _comparison(listed: list[Case], entries: Entries) -> str:
    def sentence(opening: str, kind: Kind, goals: list[Goal]) -> str:
        ratios = [
            entries[case.name, kind].upper / goal.public
            for case, goal in zip(listed, goals)
            if goal.public and not goal.unsearched
        ]
        smaller, equal = sum(ratio < 1 for ratio in ratios), ratios.count(1)
        return (
            f"{opening}, {smaller} of our circuits are smaller than the public one, {equal} as "
            f"small and {len(ratios) - smaller - equal} larger; the geometric mean of the ratios "
            f"is {geometric_mean(ratios or [1]):.3f}."
        )

    free = sentence("At any depth", "any-depth", [case.any_depth for case in listed])
    shallow = sentence("At the least depth", "least-depth", [case.least_depth for case in listed])
    return f"{free}\n{shallow}\n\n{_CIPHER_NOTES}"


def _table(listed: list[Case], entries: Entries) -> str:
    rows = []
    for case in listed:
        free, shallow = entries[case.name, "any-depth"], entries[case.name, "least-depth"]
        link = case.file and f"[{case.title}](../../benchmarks/cases/{case.subject})"
        rows.append(
            {
                "case": link or case.title,
                "out x in": f"{free.outputs} x {free.inputs}",
                "unshared": f"{free.unshared:,}",
                "gates": _gates(free),
                "depth": str(free.depth),
                "public": _public(case.any_depth),
                "least depth": str(shallow.depth),
                "gates at least depth": _gates(shallow),
                "public at least depth": _public(case.least_depth),
            }
        )
    return _markdown(rows)


def _wide_row(case: Case, entries: Entries) -> dict[str, str]:
    row = {"case": case.title}
    for kind in WIDE[case.table]:
        entry, k = entries[case.name, kind], f"K = {kind[-1]}"
        row |= {f"unshared, {k}": f"{entry.unshared:,}", f"gates, {k}": _gates(entry)}
        row[f"depth, {k}"] = str(entry.depth)
    return row


def _gates(entry: Entry) -> str:
    closed = entry.lower == entry.upper
    text = f"**{entry.upper:,}**" if closed else f"{entry.lower:,} to {entry.upper:,}"
    return f"[{text}]({entry.certificate})"


def _public(goal: Goal) -> str:
    if not goal.public:
        return ""
    return f"[{goal.public:,}](https://github.com/{goal.source})" + "†" * goal.unsearched


def _markdown(rows: list[dict[str, str]]) -> str:
    """Without the columns that are empty."""
    columns = [column for column in rows[0] if any(row[column] for row in rows)]
    rule = ["---", *["---:"] * (len(columns) - 1)]
    lines = [columns, rule, *([row[column] for column in columns] for row in rows)]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)
