"""What a certificate holds, and its JSON form. docs/certificates.md specifies the format."""

from __future__ import annotations

import json
from dataclasses import dataclass

from boundcheck.checker import interface_form
from boundcheck.checker.step import Argument
from boundcheck.circuit import Circuit
from boundcheck.circuit.interface import PLAIN, Interface
from boundcheck.families import Code
from boundcheck.matrix import Matrix

FORMATS = (1, 2, 3)
MOST_FAN_IN = 8
INDEX_FILE = "certificate.json"


@dataclass(frozen=True)
class Certificate:
    """`circuit` shows the upper bound, and `argument` the lower one."""

    matrix: Matrix
    code: Code | None
    depth_limit: int | None
    circuit: Circuit
    lower: int
    upper: int
    argument: Argument
    interface: Interface = PLAIN
    fan_in: int = 2

    @property
    def format(self) -> int:
        """The first that can hold it."""
        return max(self.argument.step.format, 1 if self.interface == PLAIN else 2)

    def files(self) -> dict[str, bytes]:
        """The folder's content by file name, with the index last."""
        named = self.interface != PLAIN
        fields = {
            "format": self.format,
            "family": self.code and {"name": self.code.family, "k": self.code.k},
            "depth_limit": self.depth_limit,
            **({"fan_in": self.fan_in} if self.fan_in > 2 else {}),
            "lower": self.lower,
            "upper": self.upper,
            **({"interface": interface_form.to_json(self.interface)} if named else {}),
            "matrix": self.matrix.to_strings(),
            "circuit": self.circuit.to_json(),
            "steps": self.argument.to_json(),
        }
        lines = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in fields.items()]
        index = ("{\n" + ",\n".join(lines) + "\n}\n").encode()
        return self.argument.step.files() | {INDEX_FILE: index}
