"""What `rewrite` returns."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True, kw_only=True)
class RegionResult:
    """For `copies` equal regions, each of this size. `lower` holds for one region on its own."""

    name: str | None
    copies: int
    outputs: int
    inputs: int
    gates_before: int
    gates_after: int
    depth_before: int
    depth_after: int
    lower: int
    certificate: Path | None


@dataclass(frozen=True, kw_only=True)
class Rewritten:
    """The module `top` as Verilog, which is also in the file `output` if one was named."""

    top: str
    verilog: str = field(repr=False)
    output: Path | None
    fan_in: int
    regions: tuple[RegionResult, ...]
    notes: tuple[str, ...]

    @property
    def gates_before(self) -> int:
        return sum(one.copies * one.gates_before for one in self.regions)

    @property
    def gates_after(self) -> int:
        return sum(one.copies * one.gates_after for one in self.regions)

    def to_json(self) -> dict[str, Any]:
        return {
            "top": self.top,
            "output": self.output and str(self.output),
            "verilog": None if self.output else self.verilog,
            "fan_in": self.fan_in,
            "gates_before": self.gates_before,
            "gates_after": self.gates_after,
            "regions": [
                asdict(one) | {"certificate": one.certificate and str(one.certificate)}
                for one in self.regions
            ],
            "notes": list(self.notes),
        }
