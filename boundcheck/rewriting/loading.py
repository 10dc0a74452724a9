"""Reading a design with Yosys, in its own process. It is saved, and then broken into bits."""

from __future__ import annotations

import re
from collections import Counter
from typing import Any, NamedTuple

from boundcheck.formats.rtl.affine import LOGIC, without_constants
from boundcheck.formats.rtl.netlist import ONE, Gate, Net, origin
from boundcheck.formats.rtl.request import Request
from boundcheck.formats.rtl.staging import files_read
from boundcheck.formats.rtl.yosys import OPERANDS, Loaded, nets_of
from boundcheck.rewriting.design import Design, Heading

SAVED = "design.il"
_MOST_TABLE_WORDS = 1024
_KEEP = "keep|keep_hierarchy|dont_touch|syn_keep|syn_hier|preserve|syn_preserve|mark_debug"
_MARKED = re.compile(
    rf"\(\*(?:(?!\*\)).)*?\b(?:{_KEEP})\b(?:(?!\*\)).)*\*\)\s*(?:\(\*.*?\*\)\s*)*(?:module\s+)?([\w$]+)",
    re.IGNORECASE | re.DOTALL,
)
_XORS = "t:$xor t:$xnor t:$reduce_xor t:$reduce_xnor"
_LOGIC = """$not $pos $buf $and $or $reduce_and $reduce_or $reduce_bool $logic_not $logic_and
$logic_or $eq $ne $mux $pmux $bmux $bwmux $demux $shl $shr $sshl $sshr
$shift $shiftx $lut $sop"""
_Json = dict[str, Any]


class _Cell(NamedTuple):
    """An adder or the like. Its `kind` has its parameters too."""

    kind: str
    taken: tuple[Net, ...]
    made: list[Net]


def load(request: Request) -> Design:
    codes = files_read(request)
    loaded = _with_kept_modules(request, "\n".join(codes.values()))
    loaded.run("select", "-module", "\\" + loaded.top)
    for command in ("opt_clean", "opt_expr -keepdc", "opt_clean", f"simplemap {_XORS}"):
        loaded.run(*command.split())
    loaded.run("select", "-clear")
    loaded.run("write_rtlil", SAVED)
    own = {
        wire.name.str()
        for wire in loaded.design.module(loaded.yosys.IdString("\\" + loaded.top)).selected_wires()
    }
    loaded.run("memory_collect")
    styles = "-attr", "!rom_style", "-attr", "!ram_style", "-attr", "!keep"
    loaded.run("memory_map", "-rom-only", *styles, f"r:SIZE<={_MOST_TABLE_WORDS}")
    loaded.run("memory_unpack")
    kinds = [f"t:{kind}" for kind in _LOGIC.split()]
    for step in ("opt_merge", "simplemap", "techmap"):
        loaded.run(step, *kinds)
    loaded.run("insbuf")
    module = loaded.as_json()
    heading = Heading(
        loaded.top, tuple(loaded.ports(module)), loaded.parameters(request), dict(request.names)
    )
    design = Design(heading, set(codes))
    kept = _add_places(design, module, own)
    _add_cells(design, module, kept)
    return design


def _with_kept_modules(request: Request, code: str) -> Loaded:
    """slang flattens all, and drops the marks on modules and instances. So those are read here."""
    loaded = Loaded().read(request, "--empty-blackboxes")
    marked = set(_MARKED.findall(code)) & set(re.findall(r"\bmodule\s+([\w$]+)", code)) - {
        loaded.top
    }
    if not marked:
        return loaded
    loaded = Loaded().read(request, "--empty-blackboxes", "--best-effort-hierarchy")
    for module in loaded.design.selected_modules():
        if any(module.name.str().startswith(f"\\{name}$") for name in marked):
            module.set_bool_attribute(loaded.yosys.IdString("\\keep_hierarchy"))
    loaded.run("flatten", "-noscopeinfo")
    return loaded


def _add_places(design: Design, module: _Json, own: set[str]) -> dict[Net, Net]:
    """Return the nets that are marked `keep`, each with the new net that its readers take."""
    kept: list[Net] = []
    for name, wire in module["netnames"].items():
        name, nets = name if name[0] in "$\\" else "\\" + name, nets_of(wire["bits"])
        design.last_net = max(design.last_net, 0, *nets)
        if name in own:
            design.places.update((net, (name, bit)) for bit, net in enumerate(nets) if net > ONE)
        marks = (
            str(v) for key, v in wire["attributes"].items() if re.fullmatch(_KEEP, key.lower())
        )
        if any(value.strip(" 0").lower() not in ("", "false", "no") for value in marks):
            design.ends.append(nets)
            kept += (net for net in nets if net > ONE)
    buffers = (one["connections"] for one in module["cells"].values() if one["type"] == "$_BUF_")
    copied = {pins["Y"][0]: pins["A"][0] for pins in buffers} if kept else {}
    origins = (copied.get(net, net) for net in kept)  # Yosys has its readers read those
    beyond = {net: design.new_net(like=net) for net in (*kept, *origins) if net in design.places}
    for net, second in beyond.items():
        design.gates[second], design.delays[second] = Gate("KEEP", (net,), None), 0
    return beyond


def _add_cells(design: Design, module: _Json, kept: dict[Net, Net]) -> None:
    def read(bits: list[int | str]) -> tuple[Net, ...]:
        return tuple(kept.get(net, net) for net in nets_of(bits))

    gates, drivers, cells = design.gates, Counter[Net](), list[_Cell]()
    for port in module["ports"].values():
        drivers.update(nets_of(port["bits"]) if port["direction"] != "output" else ())
        design.ends += [read(port["bits"])] * (port["direction"] != "input")
    for cell in module["cells"].values():
        kind, pins, ways = cell["type"], cell["connections"], cell.get("port_directions", {})
        made = [net for pin in pins if ways.get(pin) != "input" for net in nets_of(pins[pin])]
        drivers.update(made)
        if kind.startswith("$_") and kind[2:-1] in LOGIC:
            gates[made[0]] = Gate(
                kind[2:-1], read([pins[pin][0] for pin in OPERANDS[kind[2:-1]]]), None
            )
            continue
        words = [read(pins[pin]) for pin in pins if ways.get(pin) != "output"]
        taken = tuple(net for word in words for net in word)
        if not kind.startswith("$") or re.search("(?i)latch|tri?buf|^\\$_?sr_?", kind):
            design.into_boxes.update(taken)
            design.from_boxes.update(made)
            design.ends += words
        elif "ff" in kind.lower() or not made:
            design.ends += words
        else:
            cells.append(_Cell(repr((kind, cell["parameters"], [*pins])), taken, made))
    for net in [net for net, count in drivers.items() if count > 1]:  # a bus
        design.ends.append(operands := gates.pop(net).operands if net in gates else ())
        design.into_boxes.update(operands)
        design.from_boxes.add(net)
    gates.update(without_constants(gates))
    _add_wide_cells(design, [cell for cell in cells if design.from_boxes.isdisjoint(cell.made)])


def _add_wide_cells(design: Design, cells: list[_Cell]) -> None:
    """Equal ones count as one: slang gives each reader of a memory's word a port of its own."""
    known: dict[object, _Cell] = {}
    for cell in cells:
        # Each x is a net of its own, but here it is only on a pin that is not used.
        sources = [max(origin(design.gates, net), -1) for net in cell.taken]
        first = known.setdefault((cell.kind, *sources), cell)
        if first is cell or not cell.taken:
            design.gates[inside := design.new_net()] = Gate("CELL", cell.taken, None)
            design.delays[inside] = sum(net > ONE for net in sources).bit_length()
            design.gates.update(dict.fromkeys(cell.made, Gate("PIN", (inside,), None)))
        else:
            design.gates.update((a, Gate("BUF", (b,), None)) for a, b in zip(cell.made, first.made))
