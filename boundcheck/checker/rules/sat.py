"""SAT: a formula that any circuit of `size` gates would satisfy has an LRAT refutation.

The top-level encodings/ folder argues that for each encoding. The checker builds each cube's
formula itself, so the stored CNF only serves outside checkers.
"""

from __future__ import annotations

import hashlib
import io
import lzma
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

from boundcheck.checker.fields import get, hexadecimal, listed, pairs
from boundcheck.checker.lrat import check_lrat
from boundcheck.checker.step import (
    Json,
    Replay,
    Setting,
    Shown,
    Source,
    Step,
    require,
    require_version,
)
from boundcheck.encodings.size_query import SizeQuery, cube_formula
from boundcheck.errors import RejectedError

MOST_CUBES = 200_000
MOST_PACKED_BYTES = 2 << 30
MOST_UNPACKED_BYTES = 256 << 20
MOST_CUT_WORK = 10**10


@dataclass(frozen=True)
class CubeProof:
    """One cube's formula and LRAT proof, both packed with xz."""

    literals: tuple[int, ...]
    cuts: tuple[int, ...]
    cnf: bytes = field(repr=False)
    lrat: bytes = field(repr=False)

    @cached_property
    def name(self) -> str:
        """Named by content, so that a new proof never overwrites one that is in use."""
        return "proof-" + hashlib.sha256(self.cnf + self.lrat).hexdigest()[:16]

    def to_json(self) -> Json:
        cuts = [format(cut, "x") for cut in self.cuts]
        return {"name": self.name, "literals": self.literals, "cuts": cuts}


def read_proofs(fields: Json, source: Source) -> tuple[CubeProof, ...]:
    cubes = listed(fields, "cubes", dict)
    require(len(cubes) <= MOST_CUBES, f"it has more than {MOST_CUBES:,} cubes")
    return tuple(
        CubeProof(
            listed(cube, "literals", int),
            tuple(hexadecimal(cut, "a cut") for cut in listed(cube, "cuts", str)),
            *(source.file(f"{get(cube, 'name', str)}.{kind}.xz") for kind in ("cnf", "lrat")),
        )
        for cube in cubes
    )


def proof_files(cubes: Sequence[CubeProof]) -> dict[str, bytes]:
    formulas = {f"{cube.name}.cnf.xz": cube.cnf for cube in cubes}
    return formulas | {f"{cube.name}.lrat.xz": cube.lrat for cube in cubes}


def describe_proofs(encoding: str, cubes: Sequence[CubeProof]) -> str:
    pieces = f" in {len(cubes)} cubes" if len(cubes) > 1 else ""
    return f"UNSAT in the {encoding} encoding{pieces}, LRAT proof checked"


@dataclass(frozen=True)
class Sat(Step):
    name = "sat"
    has_proof = True

    encoding: str
    version: int
    size: int
    swaps: tuple[tuple[int, ...], ...]
    cubes: tuple[CubeProof, ...]

    @property
    def method(self) -> str:
        return "direct" if self.encoding == "gates" or self.is_wide else "cuts"

    @property
    def is_wide(self) -> bool:
        return self.encoding in ("wide", "wide-levels")

    @property
    def format(self) -> int:
        return 3 if self.is_wide else 1

    def files(self) -> dict[str, bytes]:
        return proof_files(self.cubes)

    def to_json(self) -> Json:
        return vars(self) | {"cubes": [cube.to_json() for cube in self.cubes]}

    @classmethod
    def from_json(cls, fields: Json, source: Source) -> Self:
        version, size = get(fields, "version", int), get(fields, "size", int)
        encoding, swaps = get(fields, "encoding", str), pairs(fields, "swaps")
        return cls(encoding, version, size, swaps, read_proofs(fields, source))

    def show(self, setting: Setting) -> Shown:
        reduction, depth = setting.reduction, setting.depth
        require(self.size + reduction.offset >= 0, "it refutes a negative size")
        if self.encoding == "cuts":
            question = SizeQuery("cuts", reduction.instance, self.size, swaps=self.swaps)
            require(len(self.swaps) <= reduction.core.inputs**2, "it lists too many swaps")
        else:
            known = self.encoding in ("gates", "levels") or self.is_wide
            require(known, f"there is no encoding {self.encoding[:40]!r}")
            # Transposition does not preserve depth, and these encodings read the depth limit.
            require(reduction.kind == "none", "its encoding applies to the matrix itself only")
            require(not self.swaps, "its encoding takes no swaps")
            require("levels" not in self.encoding or depth is not None, "it needs a depth limit")
            depth = None if self.encoding == "wide" else depth
            question = SizeQuery(
                self.encoding, reduction.instance, self.size, depth, (), setting.fan_in
            )
        require_version(self.version, question.version)
        return Shown(self.size + 1, refutation_replays(question, self.cubes))

    def describe(self, targets: int) -> str:
        return describe_proofs(self.encoding, self.cubes)


def refutation_replays(question: SizeQuery, cubes: Sequence[CubeProof]) -> list[Replay]:
    """The question is unsatisfiable once these have passed."""
    if obstacle := question.obstacle():
        raise RejectedError(obstacle)
    packed = sum(len(cube.cnf) + len(cube.lrat) for cube in cubes)
    fits = packed <= MOST_PACKED_BYTES and len(cubes) <= MOST_CUBES
    require(fits, "its proofs are past the size limit for certificates")
    check_cover([cube.literals for cube in cubes])
    return [ProofCheck(question, cube, where=f"cube {n}") for n, cube in enumerate(cubes)]


def check_cover(cubes: Sequence[Sequence[int]]) -> None:
    """The cubes must be exactly the leaves of a tree that tries one variable both ways."""
    subtrees = [(list(cubes), 0)]
    while subtrees:
        below, depth = subtrees.pop()
        if not below:
            raise RejectedError("the cubes do not cover every case: one is missing")
        if any(len(cube) == depth for cube in below):
            if len(below) > 1:
                raise RejectedError("the cubes overlap: one is doubled")
            continue
        literal = below[0][depth]
        if literal == 0 or any(abs(cube[depth]) != abs(literal) for cube in below):
            raise RejectedError("the cubes do not form a decision tree")
        for side in (literal, -literal):
            subtrees.append(([cube for cube in below if cube[depth] == side], depth + 1))


@dataclass(frozen=True)
class ProofCheck(Replay):
    """Rebuild the formula, compare it with the stored one, and check the proof against it."""

    unit, speed = "bytes of packed proof", 1e6

    question: SizeQuery
    proof: CubeProof

    @property
    def most_work(self) -> int:
        return len(self.proof.cnf) + len(self.proof.lrat)

    def run(self) -> None:
        proof = self.proof
        small = sum(cut.bit_count() ** 2 for cut in proof.cuts) <= MOST_CUT_WORK
        require(small, "its cuts are past the limit on what the checker will test")
        formula = cube_formula(self.question.encode(), proof.literals, proof.cuts)
        lines = unpack(proof.cnf, "the CNF file").splitlines(keepends=True)
        clauses = b"".join(line for line in lines if not line.startswith(b"c"))
        same = clauses == formula.dimacs().encode()
        require(same, "the stored CNF is not the formula that this matrix and size give")
        check_lrat(formula.clauses, io.BytesIO(unpack(proof.lrat, "the LRAT proof")))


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
