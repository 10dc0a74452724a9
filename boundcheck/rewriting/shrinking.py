"""From a design's gates to the splices that make it smaller: cut, minimise, and check."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from boundcheck.circuit import Circuit
from boundcheck.circuit.builder import widened
from boundcheck.formats.arrays import MOST_ENTRIES
from boundcheck.rewriting.check import is_equivalent
from boundcheck.rewriting.design import Design, Splice
from boundcheck.rewriting.kinds import Kind, kinds_of
from boundcheck.rewriting.linearity import Linearity
from boundcheck.rewriting.outcome import RegionResult
from boundcheck.rewriting.regions import Region, cut
from boundcheck.rewriting.schedule import Schedule
from boundcheck.rewriting.sharing import minimised
from boundcheck.running.result import Result
from boundcheck.workers.runner import Runner


class Shrinking:
    def __init__(self, design: Design, fan_in: int, runner: Runner) -> None:
        runner.announce("finding the linear regions")
        self._design, self._fan_in, self._runner = design, fan_in, runner
        self._linearity, self.notes = Linearity(design), list[str]()
        self._schedule = Schedule(design, self._linearity, cut(design, self._linearity), fan_in)

    def run(
        self, shallowest: bool, out: Path | None, seed: int
    ) -> tuple[tuple[RegionResult, ...], list[Splice]]:
        timings = self._schedule.timings(shallowest)
        for region in [one for one in timings if len(one.inputs) * len(one.outputs) > MOST_ENTRIES]:
            self._leave(region, "it is past the limit on a matrix's size")
            del timings[region]
        kinds, label = kinds_of(timings, seed), self._design.heading.name
        results = dict(zip(kinds, minimised(kinds, label, self._fan_in, self._runner, out, seed)))
        self.notes += dict.fromkeys(
            note
            for result in results.values()
            for note in result.notes
            if "stopped early" in note or "compiling" in note or "cluster" in note
        )
        self._runner.announce("checking the new regions")
        circuits, splices = dict[Region, Circuit](), dict[Region, Splice]()
        for kind, result in results.items():
            for region in kind.orders:
                if result.upper >= widened(region.circuit, self._fan_in).size:
                    continue
                splices[region] = region.splice(
                    circuit := kind.placed(result.circuit, region), self._linearity
                )
                if is_equivalent(splices[region], self._design.gates, self._linearity.tables):
                    circuits[region] = circuit
                else:
                    self._leave(region, "its new gates could not be shown to equal the old")
        taken = self._schedule.in_time(circuits)
        for region in (one for one in circuits if one not in taken):
            self._leave(region, "its smaller circuit would make a path longer")
        rows = [row for kind, result in results.items() for row in self._rows(kind, result, taken)]
        rows.sort(
            key=lambda one: (one.copies * (one.gates_after - one.gates_before), -one.gates_before)
        )
        return tuple(rows), [splices[region] for region in circuits if region in taken]

    def _leave(self, region: Region, cause: str) -> None:
        self.notes.append(
            f"the region of {self._name(region) or 'an unnamed signal'} is left alone: {cause}"
        )

    def _name(self, region: Region) -> str | None:
        """That of the wire with the most of its outputs, or else of its inputs."""
        for bases in (region.outputs, region.inputs):
            if names := Counter(
                name for base in bases for name in self._linearity.names.get(base, ())
            ):
                return min(names, key=lambda name: (-names[name], len(name), name))
        return None

    def _rows(self, kind: Kind, result: Result, taken: set[Region]) -> Iterator[RegionResult]:
        alike = defaultdict[tuple[int, int, bool], list[Region]](list)
        for region in kind.orders:
            old = widened(region.circuit, self._fan_in)
            alike[old.size, old.depth, region in taken].append(region)
        for (size, depth, changed), regions in alike.items():
            yield RegionResult(
                name=self._name(regions[0]),
                copies=len(regions),
                outputs=kind.matrix.outputs,
                inputs=kind.matrix.inputs,
                gates_before=size,
                gates_after=result.upper if changed else size,
                depth_before=depth,
                depth_after=result.depth if changed else depth,
                lower=result.lower,
                certificate=result.certificate,
            )
