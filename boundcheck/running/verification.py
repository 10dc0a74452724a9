"""Checking stored certificates."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from boundcheck.certificate.reading import read_certificate
from boundcheck.checker.verdict import check_certificate
from boundcheck.errors import RejectedError
from boundcheck.workers.runner import Runner


@dataclass(frozen=True, kw_only=True)
class Verification:
    """The checker's verdict. If not `valid`, `error` names the failing step; the rest is None."""

    certificate: Path
    valid: bool
    error: str | None = None
    lower: int | None = None
    upper: int | None = None
    method: str | None = None
    depth_limit: int | None = None

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"certificate": str(self.certificate)}


def verify_folder(folder: Path, runner: Runner) -> Verification:
    runner.announce(f"checking {folder}")
    try:
        certificate = read_certificate(folder)
        check_certificate(certificate, runner.run)
    except RejectedError as error:
        return Verification(certificate=folder, valid=False, error=str(error))
    return Verification(
        certificate=folder,
        valid=True,
        lower=certificate.lower,
        upper=certificate.upper,
        method=certificate.bound.method,
        depth_limit=certificate.depth_limit,
    )
