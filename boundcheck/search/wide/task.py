"""One seeded search for a better circuit of wide gates."""

from __future__ import annotations

import random
from dataclasses import dataclass, replace

from boundcheck import tunables
from boundcheck.circuit import Circuit
from boundcheck.circuit.builder import packed
from boundcheck.circuit.timing import Timing, resummed
from boundcheck.matrix import Matrix, bits
from boundcheck.search.task import Search, start_costs

EXTRACTING = "shared sums"


def wide_start_costs(matrix: Matrix) -> dict[str, int]:
    """Every other kind is a search for a two-input circuit, which is then packed."""
    return {EXTRACTING: 0} | start_costs(matrix)


@dataclass(frozen=True)
class WideSearch(Search):
    fan_in: int = 3

    def __call__(self) -> Circuit | None:
        from boundcheck.search.wide.annealer import annealed, most_height

        matrix, generator, height = self.matrix, random.Random(self.seed), most_height(self.fan_in)
        depth = height if self.depth is None else min(self.depth, height)
        timing = self.timing or Timing.uniform(matrix.inputs, matrix.outputs, depth)
        settings = timing, self.fan_in, self.work, generator, self.enough
        if self.start == EXTRACTING:
            signals = {row: signal for signal, row in enumerate(matrix.targets, matrix.inputs)}
            outputs = tuple(
                signals.get(row, row.bit_length() - 1) if row else None for row in matrix.rows
            )
            found = annealed([tuple(bits(row)) for row in signals], outputs, *settings, True)
        elif start := self.start if isinstance(self.start, Circuit) else self._two_input(generator):
            start = packed(start, self.fan_in, timing.arrivals)
            fitted = resummed(start, timing, self.fan_in)
            found = annealed([*fitted.gates], fitted.outputs, *settings, False) or fitted
            if self.depth is None and start.size < found.size:  # it is too deep for the kernels
                found = start
        else:
            return None
        return found if found and (not self.timing or timing.allows(found)) else None

    def _two_input(self, generator: random.Random) -> Circuit | None:
        """Packing takes off some levels, but how many is a matter of luck."""
        depth = self.depth
        if depth is not None:
            most = max(depth * (self.fan_in - 1).bit_length(), self.matrix.least_depth)
            depth = generator.randint(self.matrix.least_depth, most)
        work = self.work // tunables.TWO_INPUT_PART
        return Search.__call__(
            replace(self, depth=depth, work=work, enough=0, rival=0, timing=None)
        )
