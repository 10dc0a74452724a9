"""What `prove` and `minimize` return."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from boundcheck.circuit import Circuit
from boundcheck.matrix import Matrix
from boundcheck.subject import Subject

Status = Literal["proved", "refuted", "unknown", "optimal", "bounded"]


@dataclass(frozen=True, kw_only=True)
class Result:
    """The minimum size lies from `lower` to `upper`, among circuits within `depth_limit`."""

    status: Status
    lower: int
    upper: int
    method: str
    certified: bool
    matrix: Matrix
    circuit: Circuit
    certificate: Path | None
    bound: int | None
    depth_limit: int | None
    lower_rests_on: str
    upper_rests_on: str
    notes: tuple[str, ...]
    fan_in: int = 2
    subject: Subject = field(default=None, repr=False)  # type: ignore[assignment]
    stats: tuple[dict[str, Any], ...] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.subject is None:
            object.__setattr__(self, "subject", Subject(self.matrix))

    @property
    def depth(self) -> int:
        return self.circuit.depth

    @property
    def input_names(self) -> tuple[str, ...]:
        return self.subject.input_names

    @property
    def output_names(self) -> tuple[str, ...]:
        return self.subject.output_names

    @property
    def inverted(self) -> tuple[int, ...]:
        return self.subject.inverted

    def to_json(self) -> dict[str, Any]:
        fields = {
            key: value for key, value in vars(self).items() if key not in ("subject", "stats")
        }
        fields |= {} if self.stats is None else {"stats": list(self.stats)}
        return (
            fields
            | self.subject.to_json()
            | {
                "circuit": self.circuit.to_json(),
                "certificate": self.certificate and str(self.certificate),
                "notes": list(self.notes),
                "depth": self.depth,
            }
        )


@dataclass(frozen=True)
class Tradeoff:
    """One result per depth limit, from the least depth up, and the plot of them."""

    points: tuple[Result, ...]
    plot: Path | None

    def to_json(self) -> dict[str, Any]:
        """The last point, which has the smallest circuit, with all the points under `pareto`."""
        points = [point.to_json() for point in self.points]
        return points[-1] | {"pareto": points, "plot": self.plot and str(self.plot)}


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a minimisation. `result` is the best so far, and it has been stored."""

    def __init__(self, result: Result | Tradeoff) -> None:
        super().__init__()
        self.result = result
