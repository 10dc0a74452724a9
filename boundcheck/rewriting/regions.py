"""Cutting a design's sums into regions that can be rebuilt each on its own.

A net's *stage* is the most other gates on a path to it. All sums of a region are needed at one
stage, and its inputs come no later. So no input depends on an output, and no path closes a loop.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass

from boundcheck.circuit import Circuit
from boundcheck.circuit.builder import Builder, Signal, pruned
from boundcheck.formats.rtl.netlist import Net
from boundcheck.rewriting.design import Design, Splice
from boundcheck.rewriting.linearity import Linearity


@dataclass(frozen=True, eq=False)
class Region:
    """`circuit` is the design's own, in which a table counts as the sums that it amounts to."""

    inputs: tuple[Net, ...]
    outputs: tuple[Net, ...]
    circuit: Circuit
    inverted: tuple[bool, ...]

    def splice(self, circuit: Circuit, linearity: Linearity) -> Splice:
        """It drives every net at which the design computes one of the outputs."""
        rows = [
            (row, net) for row, base in enumerate(self.outputs) for net in linearity.drivers[base]
        ]
        flips = (self.inverted[row] != linearity.literal(net)[1] for row, net in rows)
        return Splice(
            self.inputs,
            Circuit(circuit.inputs, circuit.gates, tuple(circuit.outputs[row] for row, _ in rows)),
            tuple(net for _, net in rows),
            frozenset(number for number, flip in enumerate(flips) if flip),
        )


class _Sets:
    """Disjoint sets, each known by one member."""

    def __init__(self) -> None:
        self._parents: dict[Net, Net] = {}

    def find(self, member: Net) -> Net:
        parents = self._parents
        while (parent := parents.get(member, member)) != member:
            parents[member] = member = parents.get(parent, parent)
        return member

    def join(self, one: Net, other: Net) -> None:
        self._parents[self.find(one)] = self.find(other)

    def groups(self, members: list[Net]) -> list[list[Net]]:
        found = defaultdict[Net, list[Net]](list)
        for member in members:
            found[self.find(member)].append(member)
        return list(found.values())


def cut(design: Design, linearity: Linearity) -> list[Region | Net]:
    """The regions and the other gates, each after all that it reads."""
    sums, earliest = linearity.sums, dict[Net, int]()
    for net in linearity.order:
        before = (earliest.get(one, 0) for one in linearity.reads(net))
        earliest[net] = max(before, default=0) + (net not in sums)
    outputs = {linearity.base(net) for end in design.ends for net in end}
    stages = {net: earliest[net] for net in outputs if net in earliest}
    for net in reversed(linearity.order):
        for read in linearity.reads(net) if net in stages else ():
            if read in sums and net in sums:
                stages[read] = min(stages.get(read, stages[net]), stages[net])
            elif read in earliest:
                stages[read] = earliest[read]
                outputs.add(read)
    live, sets = [net for net in linearity.order if net in stages and net in sums], _Sets()
    for net in live:
        for read in filter(sums.__contains__, sums[net].reads):
            if stages[read] == stages[net]:
                sets.join(net, read)
            else:
                outputs.add(read)
    _join_sharing(sets, live, stages, linearity)
    steps: list[tuple[int, Region | Net]] = [
        (stages[net], net) for net in linearity.order if net in stages and net not in sums
    ]
    steps += [(stages[nets[0]], _region(nets, outputs, linearity)) for nets in sets.groups(live)]
    return [step for _, step in sorted(steps, key=lambda pair: pair[0])]


def _inputs(nets: list[Net], linearity: Linearity) -> list[Net]:
    return sorted({read for net in nets for read in linearity.sums[net].reads}.difference(nets))


def _join_sharing(
    sets: _Sets, live: list[Net], stages: dict[Net, int], linearity: Linearity
) -> None:
    """Sums of one stage with two inputs in common may share a gate. The input with the most readers
    is only looked up, or a mask on a whole bus would take quadratic time."""
    readers, read_by = defaultdict[tuple[int, Net], set[Net]](set), dict[Net, set[Net]]()
    for nets in sets.groups(live):
        own, inputs = nets[0], _inputs(nets, linearity)
        keys = sorted(((stages[own], one) for one in inputs), key=lambda key: len(readers[key]))
        for key in keys[:-1]:
            readers[key] = set(map(sets.find, readers[key]))
        shared, union = Counter(other for key in keys[:-1] for other in readers[key]), set(inputs)
        for other, count in shared.items():
            if count > 1 or keys[-1][1] in read_by[other]:
                sets.join(own, other)
                smaller, union = sorted((read_by.pop(other), union), key=len)
                union |= smaller
        read_by[sets.find(own)] = union
        for key in keys:
            readers[key].add(own)


def _region(nets: list[Net], outputs: set[Net], linearity: Linearity) -> Region:
    inputs = _inputs(nets, linearity)
    builder, flips = Builder(len(inputs)), dict[Net, bool]()
    signals: dict[Net, Signal] = {net: position for position, net in enumerate(inputs)}
    for net in nets:
        terms, inverted, _ = linearity.sums[net]
        signals[net] = builder.total(signals[term] for term in terms)
        flips[net] = (inverted + sum(flips.get(term, False) for term in terms)) % 2 == 1
    own = tuple(net for net in nets if net in outputs)
    return Region(
        tuple(inputs),
        own,
        pruned(builder.finish(signals[net] for net in own)),
        tuple(flips[net] for net in own),
    )
