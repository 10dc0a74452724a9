"""Having Yosys elaborate a module into gates."""

from __future__ import annotations

import ctypes
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count
from math import prod
from pathlib import Path
from typing import Any

from boundcheck.circuit.interface import MOST_PORT_BITS, PARAMETER_VALUE, Port
from boundcheck.errors import InputError, require_choice
from boundcheck.formats.numbers import literal
from boundcheck.formats.rtl.netlist import ONE, ZERO, Gate, Net, Netlist, Wire
from boundcheck.formats.rtl.request import LOG, Request
from boundcheck.formats.rtl.staging import files_read, require_plain_enums, require_string_parameter

MOST_WIRE_BITS = 8_000_000
_SLANG = """read_slang --threads 1 --ignore-timing --ignore-assertions --single-unit
--libraries-inherit-macros
--allow-use-before-declare --unroll-limit 4000000 --max-constexpr-steps 200000000"""
OPERANDS = {
    "BUF": "A",
    "NOT": "A",
    "XOR": "AB",
    "XNOR": "AB",
    "AND": "AB",
    "OR": "AB",
    "MUX": "ABS",
}
_RANGE = re.compile(r"\[(-?\d+):(-?\d+)\]")
_undefined = count(-1, -1)
_Json = dict[str, Any]


class Loaded:
    """A design in Yosys. `members` are what its `top` module declares."""

    def __init__(self) -> None:
        from pyosys import libyosys

        self.yosys, self.design, self.top = libyosys, libyosys.Design(), ""
        self.members: list[_Json] = []

    def run(self, *words: str) -> None:
        self.yosys.Pass.call(self.design, list(words))

    def read(self, request: Request, *options: str) -> Loaded:
        if request.file.endswith(".blif"):
            self.top = request.top or ""
            self.run("read_blif", "-sop", request.file)
            self.run("hierarchy", "-check", "-top", "\\" + self.top)
            self.run("flatten")
        else:
            arguments = [*_SLANG.split(), *_slang_arguments(request), *options]
            outline = (*request.outlines, "--ast-compilation-only") if request.outlines else ()
            self.run(*arguments, "--dump-ast", *(outline or request.files))
            self.yosys.log_flush()
            ctypes.CDLL(None).fflush(None)  # the syntax tree goes through C's buffer into the log
            self.top, self.members = _top_of(Path(LOG).read_text(errors="replace"))
            if outline:
                self.run(*arguments, *request.files)
            _require_portable(request)
        modules = self.design.selected_modules()
        if sum(wire.width for one in modules for wire in one.selected_wires()) > MOST_WIRE_BITS:
            raise InputError(f"it is past the limit of {MOST_WIRE_BITS:,} bits of wire")
        return self

    def as_json(self) -> _Json:
        self.run("write_json", "netlist.json")
        found = json.loads(Path("netlist.json").read_text(errors="replace"))["modules"]
        module: _Json = found.get(self.top) or next(
            one for one in found.values() if "top" in one["attributes"]
        )
        return module

    def parameters(self, request: Request) -> tuple[tuple[str, str], ...]:
        return _parameters(self.members, request.options.parameters)

    def ports(self, module: _Json) -> list[Port]:
        """In the order of their declaration."""
        types = {one["name"]: one["type"] for one in self.members if one["kind"] == "Port"}
        found = {name.removeprefix("\\"): port for name, port in module["ports"].items()}
        if self.members:
            _require_plain_ports(module, types)
        return [
            _port(name, found[name]["direction"] == "output", types.get(name, "?"), found[name])
            for name in types or found
        ]


def elaborate(request: Request) -> Netlist:
    loaded, blif = Loaded().read(request), request.file.endswith(".blif")
    top, members = loaded.top, loaded.members
    # `insbuf` keeps apart the wires that an assignment joins, so that each has its own driver.
    for command in ("memory_collect", "memory_map", "simplemap", "techmap", "insbuf"):
        loaded.run(command)
    module = loaded.as_json()

    netlist = Netlist(request.names.get(top, top), folds_case=request.ranges is not None)
    if blif:
        words = Path(request.file).read_text(encoding="utf-8").split()
        start = next(n for n in range(len(words)) if words[n : n + 2] == [".model", top])
        netlist.wires = _blif_wires(module, words[start:])
    else:
        netlist.wires = _as_declared(_verilog_wires(module, members), request)
        netlist.parameters = loaded.parameters(request)
        if request.macros:
            netlist.notes = (
                f"{', '.join(request.macros)} is an undefined macro, which {top} does not need",
            )
    _add_gates(netlist, module, "" if netlist.folds_case else request.file)
    return netlist


def _slang_arguments(request: Request) -> list[str]:
    options, arguments = request.options, list[str]()
    if request.old_keywords:
        arguments += ["--map-keyword-version", "1364-2005+.../*.v"]
    for folder in request.folders:
        arguments += ["-I", folder]
    if request.library:
        arguments += ["-y", request.folders[0], "-Y", ".sv", "-Y", ".v"]
    if request.top is not None:
        arguments += [f"--top={request.top}"]
    stand_ins = {macro: f"undefined_macro_{macro}" for macro in request.macros}
    for name, value in (stand_ins | dict(options.defines)).items():
        arguments += ["-D", f"{name}={value}"]
    for name, value in options.parameters.items():
        if value[:2].lower() in ("0x", "0b") and (number := literal(value)):
            value = f"{max(32, number.value.bit_length())}'h{number.value:x}"
        elif value.isidentifier():  # the shell has taken the quotes of a string
            value = f'"{value}"'
        arguments += ["-G", f"{name}={value}"]
    return arguments


def _require_portable(request: Request) -> None:
    code = "\n".join(files_read(request).values())
    require_plain_enums(code)
    for name, value in request.options.parameters.items():
        if value.isidentifier() and re.search(rf"\b{re.escape(name)}\b", code):
            require_string_parameter(name, value, code)


def _as_declared(wires: dict[str, Wire], request: Request) -> dict[str, Wire]:
    """With the names and the indices of the VHDL, and without the nets that GHDL made up."""
    if request.ranges is None:
        return wires
    found = {}
    for name, wire in wires.items():
        bounds = request.ranges.get(name.lower())
        port = replace(wire.port, name=request.names.get(name, name))
        if bounds and abs(bounds[0] - bounds[1]) + 1 == len(wire.nets):
            port = replace(port, ranges=(bounds,))
        if wire.role != "inner" or not re.search(r"(?:^|\.)n\d+_\w+$", name):
            found[port.name] = wire._replace(port=port)
    return found


def _top_of(log: str) -> tuple[str, list[_Json]]:
    """The one top module's name, and what it declares."""
    tree, _ = json.JSONDecoder().raw_decode(log, log.index("\n{") + 1)
    tops = {one["name"]: one for one in tree.get("members", ()) if one["kind"] == "Instance"}
    if len(tops) != 1:
        listed = ", ".join(list(tops)[:8]) + ", ..." * (len(tops) > 8)
        raise InputError(f"it has {len(tops)} top modules ({listed}); choose one with --top")
    [(name, top)] = tops.items()
    return name, top["body"].get("members", [])


def _parameters(members: list[_Json], given: Mapping[str, str]) -> tuple[tuple[str, str], ...]:
    """Those that an instance can set to a plain number or string, with the values in force."""
    settable = {
        one["name"]: one.get("value", "")
        for one in members
        if one["kind"] in ("Parameter", "TypeParameter") and not one["isLocal"]
    }
    for name in given:
        if not settable:
            raise InputError(f"the module has no parameters, so --param {name} does not apply")
        require_choice("parameter", name, settable)
    return tuple(pair for pair in settable.items() if PARAMETER_VALUE.fullmatch(pair[1]))


def nets_of(bits: list[int | str]) -> tuple[Net, ...]:
    constants = {"0": ZERO, "1": ONE}
    return tuple(
        bit if isinstance(bit, int) else constants.get(bit, next(_undefined)) for bit in bits
    )


def _named_nets(module: _Json) -> dict[str, _Json]:
    """Yosys leaves its backslash on a name that starts with a digit."""
    nets = module["netnames"].items()
    return {name.removeprefix("\\"): net for name, net in nets if not net["hide_name"]}


def _role(module: _Json, name: str) -> str:
    port = module["ports"].get(name) or module["ports"].get("\\" + name, {})
    role: str = port.get("direction", "inner")
    if role == "inout":
        raise InputError(f"the port {name} is inout; only inputs and outputs can be read")
    return role


def _require_plain_ports(module: _Json, declared: Iterable[str]) -> None:
    if odd := {name.removeprefix("\\") for name in module["ports"]} ^ set(declared):
        raise InputError(
            f"the port {min(odd)} is an interface or an expression, and cannot be read"
        )


def _verilog_wires(module: _Json, members: list[_Json]) -> dict[str, Wire]:
    types = {m["name"]: m["type"] for m in members if m["kind"] in ("Port", "Net", "Variable")}
    ports = [member["name"] for member in members if member["kind"] == "Port"]
    nets = _named_nets(module)
    _require_plain_ports(module, ports)
    if sum(len(nets[name]["bits"]) for name in ports) > MOST_PORT_BITS:
        raise InputError(f"the ports are past the limit of {MOST_PORT_BITS:,} bits")
    wires = {}
    for name in dict.fromkeys([*ports, *types, *nets]):
        if name in nets:
            role = _role(module, name)
            port = _port(name, role == "output", types.get(name, "?"), nets[name])
            wires[name] = Wire(port, nets_of(nets[name]["bits"]), role)
    return wires


def _port(name: str, is_output: bool, kind: str, net: _Json) -> Port:
    """slang writes a type as `logic signed[3:0]$[0:1]`. Any other is taken as a plain vector."""
    width, lowest = len(net["bits"]), net.get("offset", 0)
    packed, _, unpacked = kind.rpartition("}")[2].partition("$[")
    outer, inner = (
        [(int(left), int(right)) for left, right in _RANGE.findall(text)]
        for text in ("[" + unpacked, packed)
    )
    port = Port(
        name,
        is_output,
        (*outer, *inner),
        len(outer),
        " signed" in packed or packed in ("int", "integer", "byte", "shortint", "longint"),
    )
    if port.width == width:
        return port
    if outer:
        rest = width // prod(abs(left - right) + 1 for left, right in outer)
        return replace(port, ranges=(*outer, (rest - 1, 0)))
    bounds = (lowest + width - 1, lowest)
    return replace(port, ranges=(bounds[::-1] if net.get("upto") else bounds,))


def _blif_wires(module: _Json, words: list[str]) -> dict[str, Wire]:
    """BLIF has single bits only. Those called d[0], d[1], ... in one role are a bus."""
    nets = _named_nets(module)
    buses: dict[tuple[str, str], dict[int | None, str]] = {}
    for name in dict.fromkeys([*words, *nets]):
        if name in nets:
            bit = re.fullmatch(r"(.+)\[(0|[1-9][0-9]{0,8})\]", name)
            bus, index = (bit[1], int(bit[2])) if bit else (name, None)
            buses.setdefault((bus, _role(module, name)), {})[index] = name
    wires = {}
    for (bus, role), names in buses.items():
        indices = sorted(index for index in names if index is not None)
        whole = indices and len(names) == indices[-1] - indices[0] + 1 == len(indices)
        if whole and bus not in wires and bus not in nets:
            port = Port(bus, role == "output", ((indices[-1], indices[0]),))
            wires[bus] = Wire(port, nets_of([nets[names[i]]["bits"][0] for i in indices]), role)
        else:
            for name in names.values():
                wires[name] = Wire(Port(name, role == "output"), nets_of(nets[name]["bits"]), role)
    return wires


def _add_gates(netlist: Netlist, module: _Json, file: str) -> None:
    driven = {net for wire in netlist.wires.values() if wire.role == "input" for net in wire.nets}
    for cell in module["cells"].values():
        kind, pins = cell["type"].removeprefix("$_").removesuffix("_"), cell["connections"]
        operands = nets_of([pins[pin][0] for pin in OPERANDS.get(kind, "D" * ("D" in pins))])
        source = cell["attributes"].get("src", "")
        line = (
            re.match(r"\d+", source.removeprefix(f"{file}:"))
            if file and source.startswith(file)
            else None
        )
        outputs = [pin for pin, way in cell.get("port_directions", {}).items() if way == "output"]
        for net in nets_of([bit for pin in outputs for bit in pins[pin]]):
            if net in driven or net <= ONE:
                raise InputError(f"{netlist.name_of(net)} has more than one driver")
            driven.add(net)
            netlist.gates[net] = Gate(kind, operands, line and int(line[0]))
