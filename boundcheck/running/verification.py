"""Checking stored certificates."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from boundcheck.checker.reading import read_certificate
from boundcheck.checker.verdict import check_certificate
from boundcheck.errors import CrashError, RejectedError
from boundcheck.workers.runner import Runner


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

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"certificate": str(self.certificate)}


def verify_folder(folder: Path, runner: Runner, reference: bool) -> Verification:
    runner.announce(f"checking {folder}")
    try:
        certificate = read_certificate(folder)
        check_certificate(certificate, runner.run, reference)
    except RejectedError as error:
        return Verification(certificate=folder, valid=False, error=str(error))
    except (CrashError, MemoryError, RecursionError) as error:
        cause = str(error) or "memory ran out"
        return Verification(certificate=folder, valid=False, undecided=True, error=cause)
    code, matrix = certificate.code, certificate.matrix
    return Verification(
        certificate=folder,
        valid=True,
        lower=certificate.lower,
        upper=certificate.upper,
        method=certificate.argument.step.method,
        depth_limit=certificate.depth_limit,
        family={"name": code.family, "k": code.k} if code else None,
        source=str(code) if code else certificate.interface.source,
        outputs=matrix.outputs,
        inputs=matrix.inputs,
        digest=matrix.digest,
        on_cluster=runner.is_cluster,
    )
