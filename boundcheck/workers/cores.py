"""How many cores this process may use."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def core_count(root: Path = Path("/")) -> int:
    if sys.platform != "linux":
        return os.cpu_count() or 1
    return min([len(os.sched_getaffinity(0)), *_quotas(root)])


def _quotas(root: Path) -> Iterator[int]:
    """A container or a batch job may have less time than its cores. Each enclosing group counts."""
    groups = ["/"]
    with suppress(OSError):
        lines = (root / "proc/self/cgroup").read_text().splitlines()
        entries = (line.split(":", 2) for line in lines if line.count(":") > 1)
        groups += [path for _, names, path in entries if not names or "cpu" in names.split(",")]
    for group in {one for path in map(Path, groups) for one in (path, *path.parents)}:
        inside = str(group).lstrip("/")
        version_1 = root / "sys/fs/cgroup/cpu" / inside
        for files in (
            [root / "sys/fs/cgroup" / inside / "cpu.max"],
            [version_1 / "cpu.cfs_quota_us", version_1 / "cpu.cfs_period_us"],
        ):
            with suppress(OSError, ValueError):  # "max" is no number, and no limit
                quota, period = map(int, " ".join(file.read_text() for file in files).split())
                if quota > 0 and period > 0:
                    yield math.ceil(quota / period)
