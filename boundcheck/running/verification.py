"""Checking a stored certificate. A plain `Checker` does it all here, in plain Python."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from boundcheck.checker.reading import read_certificate
from boundcheck.checker.step import Replay
from boundcheck.checker.verdict import check_quickly
from boundcheck.errors import CrashError, RejectedError

# Work that could take longer than this, compiled, is stated before it starts.
_NOTABLE_SECONDS = 60


@dataclass(frozen=True, kw_only=True)
class Verification:
    """The checker's verdict. If not `valid`, `error` says why, and what follows it is None.

    `undecided` says that the check itself failed, which says nothing about the certificate.
    """

    certificate: Path
    valid: bool
    undecided: bool = False
    error: str | None = None
    lower: int | None = None
    upper: int | None = None
    method: str | None = None
    depth_limit: int | None = None
    family: dict[str, Any] | None = None
    source: str | None = None
    outputs: int | None = None
    inputs: int | None = None
    digest: str | None = None
    on_cluster: bool | None = None
    fan_in: int | None = None

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"certificate": str(self.certificate)}


def examine(folder: Path) -> tuple[Verification, list[Replay]]:
    """What the certificate shows, provided that these replays pass."""
    certificate = read_certificate(folder)
    replays, code, matrix = check_quickly(certificate), certificate.code, certificate.matrix
    shown = Verification(
        certificate=folder,
        valid=False,
        lower=certificate.lower,
        upper=certificate.upper,
        method=certificate.argument.step.method,
        depth_limit=certificate.depth_limit,
        family={"name": code.family, "k": code.k} if code else None,
        source=str(code) if code else certificate.interface.source,
        outputs=matrix.outputs,
        inputs=matrix.inputs,
        digest=matrix.digest,
        fan_in=certificate.fan_in,
    )
    return shown, replays


class Checker:
    """Where the two parts of a check run. `progress` and `note` are told of the work."""

    on_cluster = False

    def __init__(self, progress: Callable[[str], None], note: Callable[[str], None]) -> None:
        self._progress, self._note = progress, note

    def examine(self, folder: Path) -> tuple[Verification, list[Replay]]:
        return examine(folder)

    def replay(self, replays: Sequence[Replay], activity: str) -> None:
        for number, replay in enumerate(replays):
            self._progress(f"{activity}: {number}/{len(replays)} parts")
            replay.check()

    def verify(self, folder: Path) -> Verification:
        self._progress(activity := f"checking {folder}")
        try:
            shown, replays = self.examine(folder)
            work = Counter[str]()
            for replay in replays:
                work[replay.unit] += max(replay.most_work, 0)
            asked = " and ".join(f"{count:,} {unit}" for unit, count in work.items())
            if sum(max(one.most_work, 0) / one.speed for one in replays) > _NOTABLE_SECONDS:
                self._note(f"{folder} asks for up to {asked}, which may take long; see --timeout")
            self.replay(replays, f"{activity}, up to {asked}")
        except RejectedError as error:
            return Verification(certificate=folder, valid=False, error=str(error))
        except (CrashError, MemoryError, RecursionError) as error:
            cause = str(error) or "memory ran out"
            return Verification(certificate=folder, valid=False, undecided=True, error=cause)
        return replace(shown, valid=True, on_cluster=self.on_cluster)
