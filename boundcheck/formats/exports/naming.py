"""The ports of an export, and names for its signals that cannot collide."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from boundcheck.circuit.interface import Interface, Port
from boundcheck.formats.exports import identifiers
from boundcheck.formats.names import split_index

_BIT_OF_BUS = re.compile(r"(.+)\[(0|[1-9][0-9]{0,5})\]")


class Pin(NamedTuple):
    """A bit of a port, by the port's place in the list."""

    port: int
    indices: tuple[int, ...]


class Ports(NamedTuple):
    ports: list[Port]
    inputs: list[Pin]
    outputs: list[Pin]


def ports_of(interface: Interface, inputs: int, outputs: int) -> Ports:
    """A module's own, or else a port for each bus and each other name."""
    sides = interface.input_names(inputs), interface.output_names(outputs)
    if interface.module:
        ports = list(interface.module.ports)
    else:
        ports = [port for side in (0, 1) for port in _grouped(sides[side], bool(side))]
    pins = {
        (port.is_output, name): Pin(number, place)
        for number, port in enumerate(ports)
        for place, name in port.bits()
    }
    return Ports(ports, *([pins[bool(side), name] for name in sides[side]] for side in (0, 1)))


def _grouped(names: Sequence[str], is_output: bool) -> list[Port]:
    buses: dict[str, list[int]] = {}
    for name in names:
        if bit := _BIT_OF_BUS.fullmatch(name):
            buses.setdefault(bit[1], []).append(int(bit[2]))
    ports, taken = {}, set(names)
    for bus, used in list(buses.items()):
        # An input may have bits that nothing reads, but every bit of an output needs a driver.
        room = len(used) * (1 if is_output else 8)
        if bus in taken or max(used) - min(used) >= room:
            del buses[bus]
    for name in names:
        bit = _BIT_OF_BUS.fullmatch(name)
        if not bit or bit[1] not in buses:
            ports[name] = Port(name, is_output)
        elif bit[1] not in ports:
            ports[bit[1]] = Port(bit[1], is_output, ((max(buses[bit[1]]), min(buses[bit[1]])),))
    return list(ports.values())


def port_names(
    ports: Iterable[Port], spell: Callable[[str], str], taken: Iterable[str] = ()
) -> list[str]:
    """Each port's name as `spell` writes it. An output that shares an input's name gains _out."""
    used, names = set(taken), []
    for port in ports:
        name, number = spell(port.name), 1
        while name in used:
            suffix = "out" * port.is_output + (
                str(number) if number > 1 or not port.is_output else ""
            )
            name, number = spell(f"{port.name}_{suffix}"), number + 1
        used.add(name)
        names.append(name)
    return names


def free_stem(names: Iterable[str]) -> str:
    """A stem for the gates, with which no name of the user's continues as an index."""
    stems = {split_index(name.strip("\\ "))[0].lower() for name in names}
    stem = "t"
    while stem in stems:
        stem += "t"
    return stem


def bit_names(
    interface: Interface, inputs: int, outputs: int, spell: Callable[[str], str], bit: str
) -> tuple[list[str], list[str]]:
    """A name for each input and each output. `bit` writes an index, as "[{}]" does."""
    ports, *sides = ports_of(interface, inputs, outputs)
    names = port_names(ports, spell)
    first, second = (
        [names[port] + "".join(map(bit.format, place)) for port, place in pins] for pins in sides
    )
    # Spelt out, the bit d[1] could meet a wire that is called d_1.
    if len(set(map(split_index, first + second))) < inputs + outputs:
        first = [f"{spell(name)}_i{number}" for number, name in enumerate(first)]
        second = [f"{spell(name)}_o{number}" for number, name in enumerate(second)]
    return first, second


def program_names(interface: Interface, inputs: int, outputs: int) -> tuple[list[str], list[str]]:
    """The names in a straight-line program, which `--witness` reads back."""
    if not (interface.inputs or interface.outputs):
        return [f"x{j}" for j in range(inputs)], [f"y{i}" for i in range(outputs)]
    return bit_names(interface, inputs, outputs, lambda n: identifiers.plain(n, "program"), "[{}]")
