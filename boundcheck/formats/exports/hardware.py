"""Verilog, VHDL and BLIF."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cache

from boundcheck.circuit.interface import Port
from boundcheck.formats.exports import identifiers
from boundcheck.formats.exports.cells import folded, verilog_cell, vhdl_cell
from boundcheck.formats.exports.naming import Pin, free_stem, port_names, ports_of
from boundcheck.formats.exports.netlist import Design, text

_Drivers = list[tuple[str | None, bool]]


def _subscripted(names: Sequence[str], pins: Sequence[Pin]) -> list[str]:
    return [names[port] + "".join(f"[{index}]" for index in place) for port, place in pins]


def _listed(items: Sequence[str], separator: str) -> list[str]:
    return [item + separator for item in items[:-1]] + [*items[-1:]]


def verilog_port(port: Port, name: str) -> str:
    ranges = [f"[{left}:{right}]" for left, right in port.ranges]
    packed, unpacked = "".join(ranges[port.unpacked :]), "".join(ranges[: port.unpacked])
    kind = "output wire" if port.is_output else "input  wire"
    return "    " + " ".join(filter(None, (kind, "signed" * port.signed, packed, name, unpacked)))


def verilog_opening(name: str, settings: Sequence[tuple[str, str]]) -> tuple[list[str], list[str]]:
    """The lines up to the ports, and those that guard the parameters."""
    module = f"module {identifiers.verilog(name)} "
    parameters = [(identifiers.verilog(one), value) for one, value in settings]
    if not parameters:
        return [module + "("], []
    declared = _listed([f"    parameter {one} = {value}" for one, value in parameters], ",")
    changed = " || ".join(f"{one} != {value}" for one, value in parameters)
    return [module + "#(", *declared, ") ("], [
        "    // The gates are for these values alone, so any other stops elaboration.",
        f"    generate if ({changed}) begin : boundcheck_guard",
        "        boundcheck_wrote_this_module_for_other_parameters stop();",
        "    end endgenerate",
    ]


def _cells(
    design: Design, gates: list[tuple[str, list[str]]], drivers: _Drivers, taken: Sequence[str]
) -> tuple[list[tuple[str, str, list[str], bool]], _Drivers]:
    """Each gate with a label and whether it inverts, and the drivers that are then left."""
    inverts, outputs = folded(design.circuit, set(design.interface.inverted))
    stem = free_stem([*taken, gates[0][0]])
    cells = [(f"{stem}{n}", *gate, inverts[n]) for n, gate in enumerate(gates)]
    return cells, [(source, inverted) for (source, _), inverted in zip(drivers, outputs)]


def verilog(design: Design) -> str:
    module, (ports, inputs, outputs) = (
        design.interface.module,
        ports_of(design.interface, *design.shape),
    )
    settings = module.parameters if module else ()
    parameters = [(identifiers.verilog(name), value) for name, value in settings]
    names = port_names(ports, identifiers.verilog, (name for name, _ in parameters))
    taken = [*names, *(name for name, _ in parameters)]
    gates, drivers = design.gates(_subscripted(names, inputs), taken)
    opening, guard = verilog_opening(design.name, settings)
    lines, cell = [f"    wire {gate} = {' ^ '.join(terms)};" for gate, terms in gates], []
    if design.circuit.fan_in > 2:
        name, lines = identifiers.verilog(f"{design.name}_gate"), []
        cells, drivers = _cells(design, gates, drivers, taken)
        for label, gate, terms, inverts in cells:
            kind, pins = f"{name} #({len(terms)}, {inverts:d})", f"{{{', '.join(terms)}}}, {gate}"
            lines.append(f"    wire {gate}; {kind} {label} ({pins});")
        cell = verilog_cell(name)
    return text(
        *design.header("//"),
        *opening,
        *_listed(list(map(verilog_port, ports, names)), ","),
        ");",
        *guard,
        *lines,
        *(
            f"    assign {output} = "
            + ("~" * inverted + source if source else f"1'b{inverted:d}")
            + ";"
            for output, (source, inverted) in zip(_subscripted(names, outputs), drivers)
        ),
        "endmodule",
        *cell,
    )


def _vhdl_type(port: Port) -> str:
    """Several dimensions become one vector, as a Verilog tool would flatten them."""
    if not port.ranges:
        return "std_logic"
    left, right = port.ranges[0] if _is_natural(port) else (port.width - 1, 0)
    return f"std_logic_vector({left} {'downto' if left >= right else 'to'} {right})"


def _is_natural(port: Port) -> bool:
    return len(port.ranges) == 1 and min(port.ranges[0]) >= 0


def vhdl(design: Design) -> str:
    ports, inputs, outputs = ports_of(design.interface, *design.shape)
    spellings = Counter(name.lower() for name in {design.name, *(port.name for port in ports)})
    names = port_names(ports, lambda name: identifiers.vhdl(name, spellings[name.lower()] > 1))
    flat = [
        {} if _is_natural(port) else {place: n for n, (place, _) in enumerate(port.bits())}
        for port in ports
    ]

    def bit(pin: Pin) -> str:
        port, place = pin
        return f"{names[port]}({flat[port].get(place, place[0])})" if place else names[port]

    gates, drivers = design.gates(list(map(bit, inputs)), [*names, design.name])
    entity = identifiers.vhdl(design.name, extended=design.name in names)
    declared = [
        f"        {name} : {'out' if port.is_output else 'in '} {_vhdl_type(port)}"
        for port, name in zip(ports, names)
    ]
    lines, cell = [f"    {gate} <= {' xor '.join(terms)};" for gate, terms in gates], []
    if design.circuit.fan_in > 2:
        name, lines = identifiers.vhdl(f"{design.name}_gate"), []
        cells, drivers = _cells(design, gates, drivers, [*names, design.name])
        for label, gate, terms, inverts in cells:
            pins = "".join(f"x({place}) => {term}, " for place, term in enumerate(terms))
            kind = f"entity work.{name} generic map ({len(terms)}, '{inverts:d}')"
            lines.append(f"    {label} : {kind} port map ({pins}y => {gate});")
        cell = vhdl_cell(name)
    return text(
        *design.header("--"),
        *cell,
        "library ieee;",
        "use ieee.std_logic_1164.all;",
        "",
        f"entity {entity} is",
        "    port (",
        *_listed(declared, ";"),
        "    );",
        "end entity;",
        "",
        f"architecture gates of {entity} is",
        *(f"    signal {gate} : std_logic;" for gate, _ in gates),
        "begin",
        *lines,
        *(
            f"    {bit(pin)} <= "
            + ("not " * inverted + source if source else f"'{inverted:d}'")
            + ";"
            for pin, (source, inverted) in zip(outputs, drivers)
        ),
        "end architecture;",
    )


@cache
def _odd_rows(width: int) -> str:
    return "".join(f"\n{row:0{width}b} 1" for row in range(1 << width) if row.bit_count() % 2)


def blif(design: Design) -> str:
    ports, inputs, outputs = ports_of(design.interface, *design.shape)
    names = port_names(ports, identifiers.blif)
    gates, drivers = design.gates(_subscripted(names, inputs), names)
    pins: tuple[list[Pin], list[Pin]] = [], []
    for number, port in enumerate(ports):
        pins[port.is_output].extend(sorted(Pin(number, place) for place, _ in port.bits()))
    return text(
        *design.header("#"),
        f".model {identifiers.blif(design.name)}",
        ".inputs " + " ".join(_subscripted(names, pins[0])),
        ".outputs " + " ".join(_subscripted(names, pins[1])),
        *(f".names {' '.join(terms)} {gate}{_odd_rows(len(terms))}" for gate, terms in gates),
        *(
            f".names {source} {output}\n{not inverted:d} 1"
            if source
            else f".names {output}" + "\n1" * inverted
            for output, (source, inverted) in zip(_subscripted(names, outputs), drivers)
        ),
        ".end",
    )
