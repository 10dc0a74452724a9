"""Annealing with settings drawn at random, since no single choice suits all matrices."""

from __future__ import annotations

import math
import random
from dataclasses import dataclass, replace

from boundcheck import tunables
from boundcheck.circuit import Circuit
from boundcheck.circuit.timing import Timing, resummed
from boundcheck.search.annealing.cooling import Schedule, anneal
from boundcheck.search.annealing.loads import MOST_HEIGHT
from boundcheck.search.groups import Group


@dataclass(frozen=True)
class Annealer:
    """Runs end early at `enough` gates. A `timing` is shifted so as to end at `depth`."""

    depth: int | None
    generator: random.Random
    enough: int = 0
    timing: Timing | None = None

    def depth_of(self, circuit: Circuit) -> int:
        return self.timing.depth + self.timing.lateness(circuit) if self.timing else circuit.depth

    def _timing(self, depth: int | None) -> Timing | None:
        return (
            None
            if depth is None or not self.timing
            else self.timing.shifted(depth - self.timing.depth)
        )

    def run(
        self, circuit: Circuit, work: int, heat: float = 1, group: Group | None = None
    ) -> Circuit:
        """From a circuit within the depth. Only with a group can the result be larger."""
        found, _ = self._anneal(circuit, work, heat, group)
        return found if found and (group or found.size <= circuit.size) else circuit

    def fitted(self, circuit: Circuit, work: int) -> Circuit:
        """A circuit within the depth from one that may be deeper, a few levels at a time."""
        while self.depth is not None and (excess := self.depth_of(circuit) - self.depth) > 0:
            depth, share = self.depth + excess * 2 // 3, work // (1 + excess.bit_length())
            stage, work = replace(self, depth=depth), work - share
            # Loads find a way down that resumming misses, so they are used where they reach.
            loaded = replace(self, depth=min(depth, MOST_HEIGHT - 1))
            found, _ = loaded._anneal(circuit, share // 2)
            if not found or depth >= MOST_HEIGHT:
                timing = self._timing(depth) or Timing.uniform(
                    circuit.inputs, len(circuit.outputs), depth
                )
                found = min(filter(None, (found, resummed(circuit, timing))), key=lambda c: c.size)
            circuit = stage.run(found, share // 2)
        return circuit

    def flattened(self, circuit: Circuit, least_depth: int, work: int) -> Circuit:
        """A circuit that is no larger, and as shallow as the work allows."""
        while work > 0 and circuit.depth > least_depth:
            annealer = replace(self, depth=circuit.depth - 1, enough=circuit.size)
            found, spent = annealer._anneal(circuit, work, tunables.FLATTENING_HEAT)
            if not found or found.size > circuit.size:
                break
            circuit, work = found, work - spent
        return circuit

    def _anneal(
        self, circuit: Circuit, work: int, heat: float = 1, group: Group | None = None
    ) -> tuple[Circuit | None, int]:
        order = len(group.elements) if group else 1
        hot = tunables.HEAT * math.sqrt(
            max(work, 1) * order / (circuit.size + 1) / tunables.HEAT_WORK
        )
        tight = (
            self.depth is not None
            and 2 ** min(self.depth, 64) < circuit.inputs * tunables.TIGHT_PATHS
        )
        spread, colds = tunables.TIGHT_HEATS if tight else tunables.HEATS
        hot = min(hot, tunables.MOST_HEAT) * heat * self._between(*spread)
        cold = min(hot / tunables.LEAST_COOLING, self._between(*colds) * order)
        scanning = self._between(*tunables.SCANNING)
        schedule = Schedule(max(work, 1), hot, cold, scanning, self.enough // order)
        return anneal(
            circuit,
            self.depth,
            schedule,
            self.generator.getrandbits(62),
            group,
            self._timing(self.depth),
        )

    def _between(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self.generator.random())
