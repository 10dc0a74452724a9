"""What a certificate holds, and its JSON form. docs/certificates.md specifies the format."""

from __future__ import annotations

import hashlib
import json
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from boundcheck.certificate import interface as interface_form
from boundcheck.circuit import Circuit
from boundcheck.circuit.interface import PLAIN, Interface
from boundcheck.families import Code
from boundcheck.matrix import Matrix
from boundcheck.matrix.reduction import Reduction

FORMATS = (1, 2)
INDEX_FILE = "certificate.json"


@dataclass(frozen=True)
class Reduced:
    """The step that replaces the matrix by a core of this shape, `offset` gates smaller."""

    kind: str
    inputs: int
    targets: int
    offset: int

    @classmethod
    def of(cls, reduction: Reduction) -> Reduced:
        return cls(reduction.kind, reduction.core.inputs, reduction.core.outputs, reduction.offset)

    def to_json(self) -> dict[str, Any]:
        return {"step": "reduction", **vars(self)}


@dataclass(frozen=True)
class Counted:
    """Every target of the core needs a gate."""

    method = "counting"

    def to_json(self) -> dict[str, Any]:
        return {"step": "counting"}


@dataclass(frozen=True)
class Eliminated:
    """Gate elimination, counting up from `start`, shows `helpers` helpers within `work`."""

    method = "elimination"
    version: int
    start: int
    helpers: int
    work: int

    def to_json(self) -> dict[str, Any]:
        return {"step": "elimination", **vars(self)}


@dataclass(frozen=True)
class Enumerated:
    """No `ruled_out` helpers suffice. Each cube is its first helpers and the nodes it took."""

    method = "exhaustive"
    version: int
    ruled_out: int
    split: int
    cubes: tuple[tuple[tuple[int, ...], int], ...]

    def to_json(self) -> dict[str, Any]:
        cubes = [{"helpers": helpers, "nodes": nodes} for helpers, nodes in self.cubes]
        return {"step": "exhaustive", **vars(self), "cubes": cubes}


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

    def to_json(self) -> dict[str, Any]:
        cuts = [format(cut, "x") for cut in self.cuts]
        return {"name": self.name, "literals": self.literals, "cuts": cuts}


@dataclass(frozen=True)
class Refuted:
    """The encoding of "the core has a circuit of at most `size` gates" is unsatisfiable."""

    encoding: str
    version: int
    size: int
    swaps: tuple[tuple[int, ...], ...]
    cubes: tuple[CubeProof, ...]

    @property
    def method(self) -> str:
        return "direct" if self.encoding == "gates" else "cuts"

    def to_json(self) -> dict[str, Any]:
        return {"step": "sat", **vars(self), "cubes": [cube.to_json() for cube in self.cubes]}


Bound = Counted | Eliminated | Enumerated | Refuted


@dataclass(frozen=True)
class Certificate:
    """`circuit` shows the upper bound. `reduced` and then `bound` argue the lower one."""

    matrix: Matrix
    code: Code | None
    depth_limit: int | None
    circuit: Circuit
    lower: int
    upper: int
    reduced: Reduced
    bound: Bound
    interface: Interface = PLAIN

    def files(self) -> dict[str, bytes]:
        """The folder's content by file name, with the index last."""
        named = self.interface != PLAIN
        fields = {
            "format": 2 if named else 1,
            "family": self.code and {"name": self.code.family, "k": self.code.k},
            "depth_limit": self.depth_limit,
            "lower": self.lower,
            "upper": self.upper,
            **({"interface": interface_form.to_json(self.interface)} if named else {}),
            "matrix": self.matrix.to_strings(),
            "circuit": self.circuit.to_json(),
            "steps": [self.reduced.to_json(), self.bound.to_json()],
        }
        lines = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in fields.items()]
        files: dict[str, bytes] = {}
        for cube in self.bound.cubes if isinstance(self.bound, Refuted) else ():
            files |= {f"{cube.name}.cnf.xz": cube.cnf, f"{cube.name}.lrat.xz": cube.lrat}
        return files | {INDEX_FILE: ("{\n" + ",\n".join(lines) + "\n}\n").encode()}
