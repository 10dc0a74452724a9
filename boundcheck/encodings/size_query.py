"""One size question in one encoding, and the formula for any cube of it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from boundcheck.encodings.cnf import Cnf
from boundcheck.encodings.cuts import CutEncoding
from boundcheck.encodings.gates import GateEncoding
from boundcheck.encodings.levels import LevelEncoding
from boundcheck.encodings.parity import ParityEncoding
from boundcheck.encodings.wide import WideEncoding
from boundcheck.errors import RejectedError
from boundcheck.matrix.instance import Instance

MOST_CLAUSES = 6_000_000

Encoding = GateEncoding | CutEncoding | LevelEncoding | ParityEncoding | WideEncoding
ENCODINGS: dict[str, type[Encoding]] = {
    "gates": GateEncoding,
    "cuts": CutEncoding,
    "levels": LevelEncoding,
    "parity": ParityEncoding,
    "wide": WideEncoding,
    "wide-levels": WideEncoding,
}


@dataclass(frozen=True)
class SizeQuery:
    """Does a circuit of at most `size` gates, and at most `depth` levels, exist?"""

    encoding: str
    instance: Instance
    size: int
    depth: int | None = None
    swaps: tuple[tuple[int, ...], ...] = ()
    fan_in: int = 2

    @property
    def version(self) -> int:
        return ENCODINGS[self.encoding].version

    @property
    def clause_estimate(self) -> int:
        return ENCODINGS[self.encoding].clause_estimate(self.instance, self.size, self.depth or 0)

    def obstacle(self) -> str | None:
        """Why the formula is too large to build, if it is."""
        inputs, most = self.instance.inputs, ENCODINGS[self.encoding].most_inputs
        if inputs > most:
            return f"the {self.encoding} encoding would face {inputs} inputs, and takes {most}"
        if self.clause_estimate > MOST_CLAUSES:
            return (
                f"the {self.encoding} encoding would need about {self.clause_estimate:,} "
                f"clauses, past the limit of {MOST_CLAUSES:,}"
            )
        return None

    def encode(self) -> Encoding:
        if self.encoding == "cuts":
            return CutEncoding(self.instance, self.size, self.swaps)
        if self.encoding == "parity":
            return ParityEncoding(self.instance, self.size)
        if ENCODINGS[self.encoding] is WideEncoding:
            return WideEncoding(self.instance, self.size, self.depth, self.fan_in)
        if self.encoding == "levels":
            assert self.depth is not None
            return LevelEncoding(self.instance, self.size, self.depth)
        return GateEncoding(self.instance, self.size, self.depth)

    def header(self) -> list[str]:
        limit = "" if self.depth is None else f" and depth at most {self.depth}"
        return [
            f"boundcheck encoding {self.encoding}, version {self.version}",
            f"is there a circuit of at most {self.size} XOR gates{limit}",
            f"for {len(self.instance.targets)} targets on {self.instance.inputs} inputs?",
        ]


def cube_formula(encoding: Encoding, cube: Sequence[int], cuts: Sequence[int]) -> Cnf:
    """The encoding's clauses, then one per cut, then a unit clause per literal of the cube."""
    clauses = []
    for number, cut in enumerate(cuts):
        if not isinstance(encoding, CutEncoding):
            raise RejectedError(f"the {encoding.name} encoding takes no cuts")
        try:
            clauses.append(encoding.cut_clause(cut))
        except RejectedError as error:
            raise RejectedError(f"cut {number} is not a cut: {error}") from None
    if not all(0 < abs(literal) <= encoding.cnf.variables for literal in cube):
        raise RejectedError("the cube names a variable that the formula lacks")
    return encoding.cnf.extended([*clauses, *([literal] for literal in cube)])
