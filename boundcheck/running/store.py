"""Storing certificates: atomically, and never over a better one."""

from __future__ import annotations

import hashlib
import json
import re
import shutil
from collections.abc import Callable
from pathlib import Path

from boundcheck.checker import interface_form
from boundcheck.checker.certificate import INDEX_FILE, Certificate
from boundcheck.checker.reading import MOST_INDEX_BYTES, read_certificate
from boundcheck.checker.verdict import check_quickly
from boundcheck.circuit.interface import PLAIN, Interface
from boundcheck.disk import locked, scratch_path, uninterrupted, write_synced, writing
from boundcheck.errors import InputError, RejectedError
from boundcheck.families import Code
from boundcheck.matrix import Matrix


def folder_name(
    matrix: Matrix, code: Code | None, depth: int | None, label: str | None, interface: Interface
) -> str:
    """One name per question. A digest tells apart subjects that came under the same label."""
    if code is not None:
        name = f"{code.family}-k{code.k}"
    else:
        stem = re.sub(r"[^A-Za-z0-9_]+", "-", label or "").strip("-")[:60] or "matrix"
        named = "" if interface == PLAIN else json.dumps(interface_form.to_json(interface))
        digest = hashlib.sha256((" ".join(matrix.to_strings()) + named).encode())
        name = f"{stem}-{digest.hexdigest()[:12]}"
    return name if depth is None else f"{name}-depth{depth}"


def stored(folder: Path, matrix: Matrix, depth: int | None, fan_in: int) -> Certificate | None:
    """The certificate there, if it answers this question and passes every quick check."""
    try:
        found = read_certificate(folder)
        if (found.matrix, found.depth_limit, found.fan_in) != (matrix, depth, fan_in):
            return None
        check_quickly(found)
    except RejectedError:
        return None
    return found


def store(
    certificate: Certificate, folder: Path, is_invalid: Callable[[Path, Certificate], bool]
) -> Path:
    """Write to `folder`, or beside it if it holds one that is better in any respect."""
    files = certificate.files()
    if len(files[INDEX_FILE]) > MOST_INDEX_BYTES:
        raise InputError("the result is past the size limit for certificates")
    with writing(folder.parent):
        folder.parent.mkdir(parents=True, exist_ok=True)
        with locked(folder.parent):
            while (old := _better(folder, certificate)) and not is_invalid(folder, old):
                shape = f"{certificate.lower}to{certificate.upper}-d{certificate.circuit.depth}"
                folder = folder.with_name(f"{folder.name}-{shape}")
            with uninterrupted():
                _install(files, folder)
    return folder


def _better(folder: Path, new: Certificate) -> Certificate | None:
    old = stored(folder, new.matrix, new.depth_limit, new.fan_in)
    if old and (old.lower, old.upper) == (new.lower, new.upper):
        return old if old.circuit.depth < new.circuit.depth else None
    return old if old and (old.lower > new.lower or old.upper < new.upper) else None


def _install(files: dict[str, bytes], folder: Path) -> None:
    """One rename makes the change visible: the new folder's, or else the new index's."""
    scratch = scratch_path(folder.parent)
    scratch.mkdir()
    try:
        for name, content in files.items():
            write_synced(scratch / name, content)
        if not folder.exists():
            scratch.rename(folder)
            return
        for name in sorted(files, key=INDEX_FILE.__eq__):
            (scratch / name).replace(folder / name)
        for outdated in folder.glob("proof-*.xz"):
            if outdated.name not in files:
                outdated.unlink()
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
