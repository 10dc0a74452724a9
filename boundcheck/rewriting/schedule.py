"""When each region's inputs arrive and its outputs are due, so that no end is reached later.

Synthesis balances a chain of XORs, so the old circuits are timed as if that had been done.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from boundcheck import tunables
from boundcheck.circuit import Circuit
from boundcheck.circuit.builder import packed
from boundcheck.circuit.timing import Timing, earliest, output_levels, structural_rows
from boundcheck.formats.rtl.netlist import Net
from boundcheck.rewriting.design import Design
from boundcheck.rewriting.linearity import Linearity
from boundcheck.rewriting.regions import Region

_NEVER = 1 << 30
_Times = dict[Net, int]


def _latest_inputs(circuit: Circuit, dues: Sequence[int]) -> list[int]:
    latest = [_NEVER] * (circuit.inputs + circuit.size)
    for output, due in zip(circuit.outputs, dues):
        if output is not None:
            latest[output] = min(latest[output], due)
    for signal in reversed(range(circuit.inputs, len(latest))):
        for operand in circuit.gates[signal - circuit.inputs]:
            latest[operand] = min(latest[operand], latest[signal] - 1)
    return latest[: circuit.inputs]


class Schedule:
    def __init__(
        self, design: Design, linearity: Linearity, steps: Sequence[Region | Net], fan_in: int
    ) -> None:
        self._design, self._linearity, self._steps, self._fan_in = design, linearity, steps, fan_in

    def _delay(self, net: Net) -> int:
        wire = self._design.gates[net].kind in ("BUF", "NOT", "PIN")
        return self._design.delays.get(net, int(not wire))

    def _forward(self, through: Callable[[Region, list[int]], Sequence[int]]) -> _Times:
        times: _Times = {}
        for step in self._steps:
            if isinstance(step, Region):
                times.update(
                    zip(step.outputs, through(step, [times.get(one, 0) for one in step.inputs]))
                )
            else:
                before = (times.get(one, 0) for one in self._linearity.reads(step))
                times[step] = max(before, default=0) + self._delay(step)
        return times

    def _dues(
        self, old: Callable[[Region, list[int]], Circuit]
    ) -> tuple[_Times, dict[Region, Circuit]]:
        """Each bit of an end is due when its word's last bit came."""
        circuits, dues = dict[Region, Circuit](), dict[Net, int]()

        def through(region: Region, arrivals: list[int]) -> list[int]:
            circuits[region] = old(region, arrivals)
            return output_levels(circuits[region], arrivals)

        def require(net: Net, due: int) -> None:
            dues[net] = min(dues.get(net, _NEVER), due)

        times = self._forward(through)
        for end in self._design.ends:
            bases = list(map(self._linearity.base, end))
            last = max((times.get(base, 0) for base in bases), default=0)
            for base in bases:
                require(base, last)
        for step in reversed(self._steps):
            if isinstance(step, Region):
                own = [dues.get(net, _NEVER) for net in step.outputs]
                for net, due in zip(step.inputs, _latest_inputs(circuits[step], own)):
                    require(net, due)
            else:
                for net in self._linearity.reads(step):
                    require(net, dues.get(step, _NEVER) - self._delay(step))
        return dues, circuits

    def _balanced(self, region: Region, arrivals: list[int]) -> Circuit:
        return packed(region.circuit, self._fan_in, arrivals)

    def timings(self, shallowest: bool) -> dict[Region, Timing]:
        """Other logic may be far quicker than it looks here, so no region gets deeper either."""
        (limits, circuits), found, bans = (
            self._dues(self._balanced),
            dict[Region, Timing](),
            self._bans(),
        )

        def through(region: Region, arrivals: list[int]) -> list[int]:
            old, matrix = circuits[region], region.circuit.matrix()
            own = output_levels(old, arrivals)
            last = max(own)
            dues = [
                max(time, min(last, limits.get(net, _NEVER)))
                for time, net in zip(own, region.outputs)
            ]
            floor = last - packed(region.circuit, self._fan_in).depth
            arrivals = [max(a, min(floor, b)) for a, b in zip(arrivals, _latest_inputs(old, dues))]
            first = max(
                min(arrivals, default=0),
                last - tunables.MOST_REGION_DEPTH // (self._fan_in - 1).bit_length(),
            )
            arrivals = [min(max(one - first, 0), max(last - first, 0)) for one in arrivals]
            least = earliest(matrix, arrivals, self._fan_in)
            most = max(least) if shallowest else _NEVER
            dues = [max(min(due - first, most), bound) for due, bound in zip(dues, least)]
            found[region] = Timing(tuple(arrivals), tuple(dues), bans.get(region, ()))
            return [due + first for due in dues]

        self._forward(through)
        return found

    def _bans(self) -> dict[Region, tuple[int, ...]]:
        """A new path from one box to another could close a loop through them."""
        design, linearity, bans = self._design, self._linearity, dict[Region, tuple[int, ...]]()
        after, before = set(design.from_boxes), set(map(linearity.base, design.into_boxes))
        sides = [
            (s.inputs, s.outputs) if isinstance(s, Region) else (linearity.reads(s), (s,))
            for s in self._steps
        ]
        for inputs, outputs in sides:
            after.update(() if after.isdisjoint(inputs) else outputs)
        for step, (inputs, outputs) in zip(reversed(self._steps), reversed(sides)):
            if isinstance(step, Region):
                risky = sum(1 << position for position, net in enumerate(inputs) if net in after)
                rows = zip(outputs, structural_rows(step.circuit))
                masks = tuple(risky & ~read if net in before else 0 for net, read in rows)
                bans[step] = masks if any(masks) else ()
            before.update(() if before.isdisjoint(outputs) else inputs)
        return bans

    def in_time(self, circuits: Mapping[Region, Circuit]) -> set[Region]:
        """Those that are in time in the design as it is written too, with its chains unbalanced."""
        limits, old = self._dues(self._balanced if self._fan_in > 2 else lambda one, _: one.circuit)
        taken: set[Region] = set()

        def through(region: Region, arrivals: list[int]) -> list[int]:
            times = output_levels(circuits.get(region, old[region]), arrivals)
            if all(time <= limits.get(net, _NEVER) for time, net in zip(times, region.outputs)):
                taken.add(region)
                return times
            return output_levels(old[region], arrivals)

        self._forward(through)
        return taken & circuits.keys()
