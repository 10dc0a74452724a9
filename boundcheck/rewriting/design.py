"""A whole design as single-bit gates, and a change to it."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from boundcheck.circuit import Circuit
from boundcheck.circuit.interface import Port
from boundcheck.formats.rtl.netlist import Gate, Net

Place = tuple[str, int]
"""A wire as Yosys names it, and a bit of it."""


class Heading(NamedTuple):
    """`spellings` has the user's names for what had to be renamed."""

    top: str
    ports: tuple[Port, ...]
    parameters: tuple[tuple[str, str], ...]
    spellings: dict[str, str]

    @property
    def name(self) -> str:
        return self.spellings.get(self.top, self.top)


@dataclass
class Design:
    """`gates` are a finer copy of the design, to look at. Only nets with a place are the design's.

    A gate of an unknown kind stands for an adder or the like, and takes its `delays`. Each of the
    `ends` is a word that a register, a port or a box takes in. A *box* is a cell whose inside is
    unknown, so that a path may lead from any of `into_boxes` to any of `from_boxes`.
    """

    heading: Heading
    files: set[Path]
    gates: dict[Net, Gate] = field(default_factory=dict)
    delays: dict[Net, int] = field(default_factory=dict)
    places: dict[Net, Place] = field(default_factory=dict)
    ends: list[tuple[Net, ...]] = field(default_factory=list)
    into_boxes: set[Net] = field(default_factory=set)
    from_boxes: set[Net] = field(default_factory=set)
    last_net: Net = 1

    def new_net(self, like: Net | None = None) -> Net:
        """It may be a second name for a place, behind which nothing is looked for."""
        self.last_net += 1
        if like in self.places:
            self.places[self.last_net] = self.places[like]
        return self.last_net

    def name_of(self, net: Net) -> str | None:
        wire = self.places.get(net, ("$", 0))[0]
        return None if wire.startswith("$") else wire[1:]


class Splice(NamedTuple):
    """The circuit reads the nets `inputs`, and drives the nets `outputs`."""

    inputs: tuple[Net, ...]
    circuit: Circuit
    outputs: tuple[Net, ...]
    inverted: frozenset[int]
