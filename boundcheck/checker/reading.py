"""Reading a certificate folder that anyone may have written, within fixed limits."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

from boundcheck.checker import interface_form
from boundcheck.checker.certificate import FORMATS, INDEX_FILE, MOST_FAN_IN, Certificate
from boundcheck.checker.fields import get, items, listed, optional, typed
from boundcheck.checker.rules.sat import MOST_PACKED_BYTES, MOST_UNPACKED_BYTES
from boundcheck.checker.rules.table import RULES
from boundcheck.checker.step import Argument, Json, part, require
from boundcheck.circuit import Circuit
from boundcheck.circuit.interface import PLAIN
from boundcheck.errors import InputError, RejectedError
from boundcheck.families import Code
from boundcheck.matrix import Matrix

MOST_INDEX_BYTES = 160 << 20
MOST_ENTRIES = 1 << 25
MOST_NESTING = 6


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


def read_certificate(folder: Path) -> Certificate:
    """Check the form only. Whether it is true is the checker's question."""
    text = _read_file(folder / INDEX_FILE, MOST_INDEX_BYTES)
    try:
        index = json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise RejectedError(f"{INDEX_FILE}: not valid JSON: {error}") from None
    with part("format"):
        version = get(index, "format", int)
        require(version in FORMATS, f"this release reads formats 1 to {FORMATS[-1]}, not {version}")
    with part("matrix"):
        matrix = _matrix(listed(index, "matrix", str))
    with part("family"):
        family = index.get("family")
        code = None if family is None else Code(get(family, "name", str), get(family, "k", int))
    with part("circuit"):
        circuit = _circuit(get(index, "circuit", dict))
    with part("interface"):
        named = optional(index, "interface", dict)
        interface = PLAIN if named is None else interface_form.from_json(named)
    with part("bounds"):
        depth = optional(index, "depth_limit", int)
        fan_in = get(index, "fan_in", int) if "fan_in" in index else 2
        require(2 <= fan_in <= MOST_FAN_IN, f"the fan-in is not from 2 to {MOST_FAN_IN}")
        lower, upper = get(index, "lower", int), get(index, "upper", int)
    argument = _Folder(folder).argument(index)
    certificate = Certificate(
        matrix, code, depth, circuit, lower, upper, argument, interface, fan_in
    )
    with part("format"):
        require(
            certificate.format <= version, f"its interface or its step 2 is not of format {version}"
        )
    return certificate


def _without_repeats(items: list[tuple[str, Any]]) -> Json:
    """A person would see the first of two equal keys, and the checker the last."""
    fields = dict(items)
    if len(fields) < len(items):
        raise ValueError("a key is given twice")
    return fields


class _Folder:
    def __init__(self, path: Path) -> None:
        self._path, self._room, self._nesting = path, MOST_PACKED_BYTES, 0

    def file(self, name: str) -> bytes:
        plain = re.fullmatch(r"\w[\w-]{0,99}\.\w+\.xz", name, re.ASCII)
        require(bool(plain), "a proof's name is not a plain file name")
        content = _read_file(self._path / name, min(self._room, MOST_UNPACKED_BYTES))
        self._room -= len(content)
        return content

    def argument(self, parent: Json) -> Argument:
        with part("steps"):
            steps = listed(parent, "steps", dict)
            ordered = len(steps) == 2 and steps[0].get("step") == "reduction"
            require(ordered, "expected a reduction and then one step that bounds the core")
            require(self._nesting < MOST_NESTING, f"they nest past the limit of {MOST_NESTING}")
        with part("step 1 (reduction)"):
            kind = get(steps[0], "kind", str)
            inputs, targets, offset = (
                get(steps[0], key, int) for key in ("inputs", "targets", "offset")
            )
        with part("step 2"):
            name = get(steps[1], "step", str)
            require(name in RULES, f"{name[:40]!r} is no step that the checker can accept")
            self._nesting += 1
            step = RULES[name].from_json(steps[1], self)
            self._nesting -= 1
        return Argument(kind, inputs, targets, offset, step)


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
    gates = tuple(items(gate, int, "gates") for gate in get(fields, "gates", list))
    return Circuit(get(fields, "inputs", int), gates, tuple(outputs))
