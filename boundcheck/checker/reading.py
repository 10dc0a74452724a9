"""Reading a certificate folder that anyone may have written, within fixed limits."""

from __future__ import annotations

import json
import lzma
import re
from pathlib import Path
from typing import Any

from boundcheck.certificate import (
    FORMATS,
    INDEX_FILE,
    Bound,
    Certificate,
    Counted,
    CubeProof,
    Eliminated,
    Enumerated,
    Reduced,
    Refuted,
)
from boundcheck.certificate import interface as interface_form
from boundcheck.certificate.fields import get, hexadecimal, listed, optional, pairs, typed
from boundcheck.circuit import Circuit
from boundcheck.circuit.interface import PLAIN
from boundcheck.errors import InputError, RejectedError
from boundcheck.families import Code
from boundcheck.matrix import Matrix

MOST_INDEX_BYTES = 64 << 20
MOST_PACKED_BYTES = 2 << 30
MOST_UNPACKED_BYTES = 256 << 20
MOST_ENTRIES = 5_000_000
MOST_CUBES = 200_000


def find_certificates(path: Path) -> list[Path]:
    """The certificate folders at or below `path`. Folders that start with a dot are work space."""
    try:
        if path.name == INDEX_FILE and path.is_file():
            return [path.parent]
        if not path.is_dir():
            cause = "is not a certificate folder" if path.exists() else "does not exist"
            raise InputError(f"{path} {cause}")
        found = sorted(
            index.parent
            for index in path.rglob(INDEX_FILE)
            if not any(part.startswith(".") for part in index.relative_to(path).parts)
        )
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if not found:
        raise InputError(f"{path} holds no certificate: there is no {INDEX_FILE} in or below it")
    return found


def unpack(packed: bytes, what: str) -> bytes:
    unpacker = lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=128 << 20)
    try:
        text = unpacker.decompress(packed, MOST_UNPACKED_BYTES + 1)
    except lzma.LZMAError as error:
        raise RejectedError(f"{what} is damaged: {error}") from None
    if len(text) > MOST_UNPACKED_BYTES:
        raise RejectedError(f"{what} unpacks to more than {MOST_UNPACKED_BYTES >> 20} MiB")
    if not unpacker.eof or unpacker.unused_data:
        raise RejectedError(f"{what} is truncated, or is not a single xz stream")
    return text


def read_certificate(folder: Path) -> Certificate:
    """Check the form only. Whether it is true is the checker's question."""
    try:
        index = json.loads(_read_file(folder / INDEX_FILE, MOST_INDEX_BYTES))
    except (ValueError, RecursionError) as error:
        raise RejectedError(f"{INDEX_FILE}: not valid JSON: {error}") from None
    part = "format"
    try:
        if (version := get(index, "format", int)) not in FORMATS:
            raise RejectedError(f"this release reads formats 1 to {FORMATS[-1]}, not {version}")
        part = "matrix"
        matrix = _matrix(listed(index, "matrix", str))
        part = "family"
        family = index.get("family")
        code = None if family is None else Code(get(family, "name", str), get(family, "k", int))
        part = "circuit"
        circuit = _circuit(get(index, "circuit", dict))
        part = "interface"
        named = optional(index, "interface", dict)
        if named is not None and version < 2:
            raise RejectedError("format 1 has none")
        interface = PLAIN if named is None else interface_form.from_json(named)
        part = "bounds"
        depth = optional(index, "depth_limit", int)
        lower, upper = get(index, "lower", int), get(index, "upper", int)
        part = "steps"
        steps = listed(index, "steps", dict)
        if len(steps) != 2 or steps[0].get("step") != "reduction":
            raise RejectedError("expected a reduction and then one step that bounds the core")
        part = "step 1 (reduction)"
        shape = (get(steps[0], key, int) for key in ("inputs", "targets", "offset"))
        reduced = Reduced(get(steps[0], "kind", str), *shape)
        part = "step 2"
        bound = _bound(steps[1], folder)
    except (InputError, RejectedError) as error:
        raise RejectedError(f"{part}: {error}") from None
    return Certificate(matrix, code, depth, circuit, lower, upper, reduced, bound, interface)


def _read_file(path: Path, most: int) -> bytes:
    try:
        if not path.is_file():
            raise RejectedError(f"the file {path.name} is missing")
        if path.stat().st_size > most:
            raise RejectedError(f"{path.name} is past the size limit for certificates")
        return path.read_bytes()
    except OSError as error:
        raise RejectedError(f"cannot read {path.name}: {error.strerror}") from None


def _matrix(rows: tuple[str, ...]) -> Matrix:
    if not 0 < sum(map(len, rows)) <= MOST_ENTRIES:
        raise RejectedError(f"it must have from 1 to {MOST_ENTRIES:,} entries")
    return Matrix.from_strings(rows)


def _circuit(fields: dict[str, Any]) -> Circuit:
    outputs = (s if s is None else typed(s, int, "an output") for s in get(fields, "outputs", list))
    return Circuit(get(fields, "inputs", int), pairs(fields, "gates"), tuple(outputs))


def _bound(step: dict[str, Any], folder: Path) -> Bound:
    kind = get(step, "step", str)
    if kind == "counting":
        return Counted()
    if kind == "elimination":
        return Eliminated(*(get(step, key, int) for key in ("version", "start", "helpers", "work")))
    if kind not in ("exhaustive", "sat"):
        raise RejectedError(f"{kind[:40]!r} is no step that the checker can accept")
    version, cubes = get(step, "version", int), listed(step, "cubes", dict)
    if len(cubes) > MOST_CUBES:
        raise RejectedError(f"it has more than {MOST_CUBES:,} cubes")
    if kind == "exhaustive":
        searched = tuple((listed(cube, "helpers", int), get(cube, "nodes", int)) for cube in cubes)
        return Enumerated(version, get(step, "ruled_out", int), get(step, "split", int), searched)
    proofs, room = [], MOST_PACKED_BYTES
    for cube in cubes:
        proofs.append(_cube_proof(cube, folder, room))
        room -= len(proofs[-1].cnf) + len(proofs[-1].lrat)
    encoding, size = get(step, "encoding", str), get(step, "size", int)
    return Refuted(encoding, version, size, pairs(step, "swaps"), tuple(proofs))


def _cube_proof(cube: dict[str, Any], folder: Path, room: int) -> CubeProof:
    name, cuts = get(cube, "name", str), listed(cube, "cuts", str)
    if not re.fullmatch(r"\w[\w-]{0,99}", name, re.ASCII):
        raise RejectedError("a proof's name is not a plain file name")
    most = min(room, MOST_UNPACKED_BYTES)
    cnf, lrat = (_read_file(folder / f"{name}.{kind}.xz", most) for kind in ("cnf", "lrat"))
    return CubeProof(
        listed(cube, "literals", int), tuple(hexadecimal(cut, "a cut") for cut in cuts), cnf, lrat
    )
