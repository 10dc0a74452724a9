"""Verilog, VHDL and BLIF."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from boundcheck.circuit.interface import Port
from boundcheck.formats.exports import identifiers
from boundcheck.formats.exports.naming import Pin, port_names, ports_of
from boundcheck.formats.exports.netlist import Design, text


def _subscripted(names: Sequence[str], pins: Sequence[Pin]) -> list[str]:
    return [names[port] + "".join(f"[{index}]" for index in place) for port, place in pins]


def _listed(items: Sequence[str], separator: str) -> list[str]:
    return [item + separator for item in items[:-1]] + [*items[-1:]]


def _verilog_port(port: Port, name: str) -> str:
    ranges = [f"[{left}:{right}]" for left, right in port.ranges]
    packed, unpacked = "".join(ranges[port.unpacked :]), "".join(ranges[: port.unpacked])
    kind = "output wire" if port.is_output else "input  wire"
    return "    " + " ".join(filter(None, (kind, "signed" * port.signed, packed, name, unpacked)))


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
    opening = [f"module {identifiers.verilog(design.name)} ("]
    guard = []
    if parameters:
        declared = _listed([f"    parameter {name} = {value}" for name, value in parameters], ",")
        opening = [opening[0][:-1] + "#(", *declared, ") ("]
        changed = " || ".join(f"{name} != {value}" for name, value in parameters)
        guard = [
            "    // The gates are for these values alone, so any other stops elaboration.",
            f"    generate if ({changed}) begin : boundcheck_guard",
            "        boundcheck_wrote_this_module_for_other_parameters stop();",
            "    end endgenerate",
        ]
    return text(
        *design.header("//"),
        *opening,
        *_listed(list(map(_verilog_port, ports, names)), ","),
        ");",
        *guard,
        *(f"    wire {gate} = {a} ^ {b};" for gate, a, b in gates),
        *(
            f"    assign {output} = "
            + ("~" * inverted + source if source else f"1'b{inverted:d}")
            + ";"
            for output, (source, inverted) in zip(_subscripted(names, outputs), drivers)
        ),
        "endmodule",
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
    return text(
        *design.header("--"),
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
        *(f"    signal {gate} : std_logic;" for gate, _, _ in gates),
        "begin",
        *(f"    {gate} <= {a} xor {b};" for gate, a, b in gates),
        *(
            f"    {bit(pin)} <= "
            + ("not " * inverted + source if source else f"'{inverted:d}'")
            + ";"
            for pin, (source, inverted) in zip(outputs, drivers)
        ),
        "end architecture;",
    )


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
        *(f".names {a} {b} {gate}\n01 1\n10 1" for gate, a, b in gates),
        *(
            f".names {source} {output}\n{not inverted:d} 1"
            if source
            else f".names {output}" + "\n1" * inverted
            for output, (source, inverted) in zip(_subscripted(names, outputs), drivers)
        ),
        ".end",
    )
