"""The arguments and options that several commands share."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Option

_RUN = "Running"

DepthLimit = Annotated[
    str | None,
    Option("--depth", metavar="D", help="Allow at most D levels of gates; min for the least."),
]
FanIn = Annotated[
    int,
    Option(
        "--fan-in", metavar="K", help="Count gates that add up to K signals, such as LUTs; 2 to 8."
    ),
]
Witness = Annotated[
    str | None, Option("--witness", metavar="FILE", help="A circuit to check and start from.")
]
Output = Annotated[
    Path | None,
    Option("-o", "--output", metavar="FILE", help="Write here, not to standard output."),
]
Out = Annotated[
    Path, Option("--out", metavar="DIR", help="Where results are stored.", rich_help_panel=_RUN)
]
Timeout = Annotated[
    float,
    Option(
        "--timeout",
        metavar="SECONDS",
        help="The limit for each question; 0 for none.",
        rich_help_panel=_RUN,
    ),
]
Seed = Annotated[
    int, Option("--seed", metavar="N", help="Seeds every random choice.", rich_help_panel=_RUN)
]
Jobs = Annotated[
    int | None,
    Option(
        "--jobs",
        metavar="N",
        help="Local worker processes; all cores by default.",
        rich_help_panel=_RUN,
    ),
]
Scheduler = Annotated[
    str | None,
    Option(
        "--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.", rich_help_panel=_RUN
    ),
]
Stats = Annotated[
    bool,
    Option(
        "--stats", help="Show what each start and engine spent and gained.", rich_help_panel=_RUN
    ),
]
Json = Annotated[bool, Option("--json", help="Print one JSON object.", rich_help_panel=_RUN)]
