"""One seeded search for a better circuit. The kernels are imported only where it runs."""

from __future__ import annotations

import random
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from boundcheck import tunables
from boundcheck.circuit import Circuit
from boundcheck.circuit.timing import Timing
from boundcheck.matrix import Matrix
from boundcheck.search.starts.paar import paar
from boundcheck.search.starts.trees import balanced_trees

if TYPE_CHECKING:
    from boundcheck.search.annealing.annealer import Annealer


def start_costs(matrix: Matrix) -> dict[str, int]:
    """The kinds of start that the matrix's shape allows, with about the work that each takes."""
    few, many = sorted((matrix.inputs, matrix.outputs))
    costs = {"pairs": 200_000 + 50 * few * many}
    if many <= tunables.MOST_THINNED:
        costs["words"] = costs["in place"] = 500_000 + few * many**3 // 8
    if few * many <= tunables.MOST_SYMMETRIC:
        costs["symmetry"] = 1_000_000 + 100 * few * many
    if few <= tunables.MOST_SUM_INPUTS and many <= tunables.MOST_SUM_TARGETS:
        costs["short sums"] = 500_000 + min(1 << few, 1 << 26) + 10 * many**2
    return costs


@dataclass(frozen=True)
class Search:
    """A task. `start` is a circuit, which may be too deep, or a kind of start.

    It ends early at `enough` gates. A result of at most `rival` gates is also made shallower.
    A `timing` says more of the same depth.
    """

    matrix: Matrix
    depth: int | None
    start: Circuit | str
    work: int
    seed: int
    enough: int = 0
    rival: int = 0
    timing: Timing | None = None

    def __call__(self) -> Circuit | None:
        from boundcheck.search.annealing.annealer import Annealer

        annealer = Annealer(self.depth, random.Random(self.seed), self.enough, self.timing)
        circuit, work = self.start, self.work
        if isinstance(circuit, str):
            if not (found := self._best_trial(circuit, annealer)):
                return None
            circuit, work = found, work // 2
        if self._excess(circuit):
            circuit, work = annealer.fitted(circuit, work * 2 // 3), work // 3
        circuit = annealer.run(circuit, work)
        if self.timing:  # Paar's rule never cancels, so it keeps every ban
            return circuit if self.timing.allows(circuit) else self._timed_pairs(self.seed)
        if circuit.size > self.rival:
            return circuit
        return annealer.flattened(
            circuit, self.matrix.least_depth, self.work // tunables.FLATTENING_PART
        )

    def _timed_pairs(self, seed: int) -> Circuit:
        return paar(self.matrix, None, seed, timing=self.timing)

    def _best_trial(self, kind: str, annealer: Annealer) -> Circuit | None:
        from boundcheck.search.starts.kinds import STARTS

        cost, trials = start_costs(self.matrix)[kind], []
        length = min(tunables.TRIAL_WORK * max(self.rival, self.matrix.outputs), self.work // 4)
        # A symmetric start anneals on its own, for as long as its trial.
        count = self.work // 2 // (cost + length * (1 + (kind == "symmetry")))
        for _ in range(min(max(count, 1), tunables.MOST_TRIALS)):
            if self.timing and kind == "pairs" and annealer.generator.random() < 3 / 4:
                start: Circuit | None = self._timed_pairs(annealer.generator.getrandbits(62))
            else:
                start = STARTS[kind](self.matrix, replace(annealer, timing=None), length)
            if not start:
                break
            trial = (
                replace(annealer, depth=annealer.depth_of(start))
                if self._excess(start)
                else annealer
            )
            trials.append(trial.run(start, length, tunables.TRIAL_HEAT))
            if self._outlook(trials[-1]) <= self.enough:
                break
        return min(trials, key=self._outlook, default=None)

    def _excess(self, circuit: Circuit) -> int:
        if self.timing:
            return max(self.timing.lateness(circuit), 0)
        return 0 if self.depth is None else max(circuit.depth - self.depth, 0)

    def _outlook(self, circuit: Circuit) -> float:
        return circuit.size * (1 + tunables.GROWTH_PER_LEVEL * self._excess(circuit))


def flatten(circuit: Circuit, least_depth: int, work: int, seed: int) -> Circuit:
    from boundcheck.search.annealing.annealer import Annealer

    return Annealer(None, random.Random(seed)).flattened(circuit, least_depth, work)


def tile_circuit(tile: Matrix, seed: int) -> Circuit:
    from boundcheck.search.annealing.annealer import Annealer
    from boundcheck.search.starts.kinds import STARTS

    annealer = Annealer(None, random.Random(seed))
    return STARTS["short sums"](tile, annealer, tunables.FIRST_WORK) or balanced_trees(tile, None)
