"""A way forward when a module's outputs are not affine: signals to choose, or a port to hold."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from boundcheck.formats.names import summary
from boundcheck.formats.rtl.affine import Analysis, LoopError
from boundcheck.formats.rtl.netlist import Net, Netlist, Wire

_MOST_LISTED = 8
_MOST_GATES_TO_TRY = 1_000_000


def port_to_tie(netlist: Netlist, nets: Sequence[Net]) -> str | None:
    """An option that makes these nets affine, and not constant."""
    ports = [wire for wire in netlist.wires.values() if wire.role == "input"]
    ports.sort(key=lambda wire: len(wire.nets))
    for wire in ports[: _MOST_GATES_TO_TRY // (2 * len(netlist.gates) + 1)][:_MOST_LISTED]:
        for value in (1, 0) if len(ports) > 1 else ():
            tied = replace(netlist, gates=dict(netlist.gates), wires=dict(netlist.wires))
            tied.tie(wire.port.name, value)
            analysis = Analysis(tied)
            with suppress(LoopError):
                forms = [analysis.form(net, solve=False) for net in nets]
                free = {net for one in ports for net in one.nets}
                strays = sum(1 << n for n, net in enumerate(analysis.sources) if net not in free)
                if all(form and not form.vector & strays for form in forms) and any(
                    form and form.vector.bit_count() > 1 for form in forms
                ):
                    return f"--tie {wire.port.name}={value if len(wire.nets) == 1 else 'VALUE'}"
    return None


def signals_to_choose(netlist: Netlist, computes: Callable[[Net], bool | None]) -> str:
    """`computes` is None for a net that cannot be an output, and False if it only copies one."""
    wires = sorted(netlist.wires.values(), key=lambda wire: wire.port.name.count("."))
    feeding = dict.fromkeys(_feeding_registers(netlist, computes))
    whole, single, own = list(feeding), list[str](), bool(feeding)
    for role in ("output", "inner"):
        for wire in (wire for wire in wires if wire.role == role):
            good = [name for name, net in wire.named_nets() if computes(net) is not None]
            if len(good) < len(wire.nets):
                single += good if role == "output" else []
            elif any(map(computes, wire.nets)) and not ("." in wire.port.name and own):
                whole += [wire.port.name] * (wire.port.name not in feeding)
            own = any("." not in name for name in whole)  # those within instances come last
            if len(whole) > _MOST_LISTED:
                break
        if whole or (single and role == "inner"):
            named = (name + " (it feeds a register)" * (name in feeding) for name in whole)
            listed = ", ".join(filter(None, (*list(named)[:_MOST_LISTED], summary(single, 4))))
            return f"--outputs can choose from those that are affine: {listed}"
    return "no output is affine, so --outputs can only choose an inner signal"


def _feeding_registers(netlist: Netlist, computes: Callable[[Net], bool | None]) -> Iterator[str]:
    """The nearest affine signals behind the enables and resets."""
    owners: dict[Net, tuple[str, Sequence[Net]]] = {}
    for wire in sorted(netlist.wires.values(), key=lambda wire: "." not in wire.port.name):
        for name, nets in _elements(wire):
            owners.update(dict.fromkeys(nets, (name, nets)))
    waiting = [net for gate in netlist.gates.values() if gate.is_register for net in gate.operands]
    seen, verdicts = set(waiting), dict[str, bool]()
    for net in waiting:
        if net in owners:
            name, nets = owners[net]
            if name not in verdicts:
                found = list(map(computes, nets))
                verdicts[name] = None not in found and any(found)
            if verdicts[name]:
                yield name
                continue
        if (gate := netlist.gates.get(net)) and gate.kind in ("BUF", "MUX", "AND", "OR"):
            waiting += [one for one in gate.operands[:2] if one not in seen]
            seen.update(gate.operands[:2])


def _elements(wire: Wire) -> Iterator[tuple[str, Sequence[Net]]]:
    """The wire, or each word of an array."""
    if len(wire.port.ranges) < 2:
        yield wire.port.name, wire.nets
        return
    words: dict[str, list[Net]] = {}
    for (_, name), net in zip(wire.port.bits(), wire.nets):
        words.setdefault(name.rpartition("[")[0], []).append(net)
    yield from words.items()
