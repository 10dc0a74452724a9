"""Parity: if every target has odd weight, each gate of even weight is a helper, and there are many.

encodings/parity.md shows that with h such gates, the inputs fall into n - h blocks such that each
target is odd on just one. An LRAT proof says that they cannot, even for the listed targets alone.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

from boundcheck.checker.fields import get, listed
from boundcheck.checker.rules import sat
from boundcheck.checker.step import Json, Setting, Shown, Source, Step, require, require_version
from boundcheck.encodings.size_query import SizeQuery
from boundcheck.matrix.instance import Instance


@dataclass(frozen=True)
class Parity(Step):
    """The formula for the core's targets numbered `rows` rules out `ruled_out` helpers."""

    name = "parity"
    has_proof = True

    version: int
    ruled_out: int
    rows: tuple[int, ...]
    cubes: tuple[sat.CubeProof, ...]

    def files(self) -> dict[str, bytes]:
        return sat.proof_files(self.cubes)

    def to_json(self) -> Json:
        return vars(self) | {"cubes": [cube.to_json() for cube in self.cubes]}

    @classmethod
    def from_json(cls, fields: Json, source: Source) -> Self:
        version, ruled_out = get(fields, "version", int), get(fields, "ruled_out", int)
        return cls(version, ruled_out, listed(fields, "rows", int), sat.read_proofs(fields, source))

    def show(self, setting: Setting) -> Shown:
        instance = setting.reduction.instance
        targets = instance.targets
        require(bool(self.rows), "it lists no rows")  # without inputs there is not even one block
        require(applies(instance), "a target has even weight")
        require(self.ruled_out >= 0, "its count of helpers is negative")
        require(all(0 <= row < len(targets) for row in self.rows), "it lists a row that is none")
        asked = question(instance, self.rows, self.ruled_out)
        require_version(self.version, asked.version)
        return Shown(len(targets) + self.ruled_out + 1, sat.refutation_replays(asked, self.cubes))

    def describe(self, targets: int) -> str:
        return sat.describe_proofs("parity", self.cubes)


def applies(instance: Instance) -> bool:
    return all(target.bit_count() % 2 for target in instance.targets)


def question(instance: Instance, rows: tuple[int, ...], helpers: int) -> SizeQuery:
    listed_only = Instance(instance.inputs, tuple(instance.targets[row] for row in rows))
    return SizeQuery("parity", listed_only, len(rows) + helpers)
