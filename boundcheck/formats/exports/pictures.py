"""Graphviz and SVG pictures, with one row per depth."""

from __future__ import annotations

from collections import defaultdict
from html import escape

from boundcheck.circuit import signal_levels
from boundcheck.errors import InputError
from boundcheck.formats.exports.layout import Spot, lay_out
from boundcheck.formats.exports.netlist import Design, text

MOST_DRAWN_SIGNALS = 5000
# By a signal's role: its legend, fill, Graphviz shape and SVG corner radius.
_STYLES = {
    "input": ("input", "#cfe3f7", "box", 2),
    "helper": ("helper gate", "#ffffff", "ellipse", 14),
    "output": ("output", "#ffd28a", "doubleoctagon", 7),
}
_ROW, _HEIGHT, _LEFT, _TOP, _LINE = 96, 28, 76, 84, 14
_WIRES = ("#1f5fa8", "#b3541e", "#2a7f46", "#8a3fa0", "#555555", "#0c7f8c", "#b02a4a")


def _labels(design: Design) -> tuple[list[tuple[str, str]], list[tuple[str, int | None, bool]]]:
    interface, (inputs, outputs) = design.interface, design.shape
    return design.labels(
        interface.inputs or [f"x{j}" for j in range(inputs)],
        interface.outputs or [f"y{i}" for i in range(outputs)],
    )


def _quoted(label: str) -> str:
    """Graphviz acts on backslashes and on HTML's entities, even inside quotes."""
    return '"' + label.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'


def dot(design: Design) -> str:
    circuit, (signals, copies) = design.circuit, _labels(design)
    # Nodes are x0, t0 and y0 whatever the user's names, which are only their labels.
    nodes, copy_nodes = design.labels(
        *([f"{s}{n}" for n in range(k)] for s, k in zip("xy", design.shape))
    )
    ranks = defaultdict(list)
    for (node, _), level in zip(nodes, signal_levels(circuit)):
        ranks[level].append(node)
    title = "\\n".join(
        _quoted(line)[1:-1] for line in (f"{design.name}: {design.summary}", *design.usage)
    )
    lines = [f"digraph {_quoted(design.name)} {{", f'    label="{title}";']
    shown = [(node, label, role) for (node, _), (label, role) in zip(nodes, signals)]
    for (node, _, _), (label, source, inverted) in zip(copy_nodes, copies):
        shown.append((node, f"{label} = {inverted:d}" if source is None else label, "output"))
    for node, label, role in shown:
        _, fill, shape, _ = _STYLES[role]
        named = f", label={_quoted(label)}" * (label != node)
        lines.append(f'    {node} [shape={shape}, style=filled, fillcolor="{fill}"{named}];')
    lines += [f"    {{ rank=same; {'; '.join(ranks[level])}; }}" for level in sorted(ranks)]
    for signal, operands in enumerate(circuit.gates, circuit.inputs):
        lines += [f"    {nodes[operand][0]} -> {nodes[signal][0]};" for operand in operands]
    for node, source, inverted in copy_nodes:
        if source is not None:
            bubble = ', arrowhead=odot, label="not"' * inverted
            lines.append(f"    {nodes[source][0]} -> {node} [style=dashed{bubble}];")
    return text(*lines, "}")


def _box(x: float, y: float, label: str, role: str, width: float) -> str:
    _, fill, _, radius = _STYLES[role]
    return (
        f'<rect x="{x - width / 2:.0f}" y="{y - _HEIGHT / 2:.0f}" width="{width:.0f}" '
        f'height="{_HEIGHT}" rx="{radius}" fill="{fill}" stroke="#222" '
        f'stroke-width="{2 if role == "output" else 1}"/>'
        f'<text x="{x:.0f}" y="{y + 4:.0f}" text-anchor="middle">{escape(label)}</text>'
    )


def _box_width(label: str) -> float:
    return max(34, 14 + 7.5 * len(label))


def svg(design: Design) -> str:
    circuit = design.circuit
    if circuit.inputs + circuit.size + len(circuit.outputs) > MOST_DRAWN_SIGNALS:
        raise InputError(f"a picture takes at most {MOST_DRAWN_SIGNALS:,} signals; try --to dot")
    signals, copied = _labels(design)
    names, copies = [name for name, _ in signals], defaultdict(list)
    for output, source, inverted in copied:
        copies[source].append("not " * inverted + output)

    def boxes(signal: int) -> list[tuple[str, str]]:
        """The signal's box, and beside it a box for the outputs that only repeat it."""
        repeats = [("= " + " = ".join(copies[signal]), "output")] if copies.get(signal) else []
        return [signals[signal], *repeats]

    def span(signal: int) -> float:
        return sum(_box_width(label) for label, _ in boxes(signal))

    layout = lay_out(circuit, lambda signal: span(signal) + 22, 12)

    def point(spot: Spot) -> tuple[float, int]:
        signal, row = spot
        shift = (
            (span(signal) - _box_width(names[signal])) / 2 if layout.levels[signal] == row else 0
        )
        return _LEFT + layout.x[spot] - shift, _TOP + row * _ROW

    title, rows = f"{design.name}: {design.summary}", max(layout.levels) + 1
    zeros = " = ".join([*copies[None], "0"]) if copies.get(None) else ""
    longest = max(8 * len(line) for line in (title, *design.usage))
    width = round(max(_LEFT + layout.width, longest, 420, _LEFT + _box_width(zeros))) + 16
    foot = _TOP + (rows - 1) * _ROW + (84 if zeros else 32)
    height, title = foot + 18 * len(design.usage), escape(title)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">',
        f"<title>{title}</title>",
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
        f'<text x="12" y="20" font-size="13" font-weight="bold">{title}</text>',
    ]
    for place, (meaning, fill, _, radius) in enumerate(_STYLES.values()):
        parts.append(
            f'<rect x="{12 + 120 * place}" y="32" width="22" height="{_LINE}" rx="{radius / 2}" '
            f'fill="{fill}" stroke="#222"/>'
            f'<text x="{40 + 120 * place}" y="43">{meaning}</text>'
        )
    parts += [
        f'<text x="12" y="{_TOP + r * _ROW + 4}" fill="#666">depth {r}</text>' for r in range(rows)
    ]
    for upper, lower in layout.wires:
        (x1, y1), (x2, y2) = point(upper), point(lower)
        top, bottom = y1 + _HEIGHT // 2, y2 - _HEIGHT // 2
        parts.append(
            f'<path d="M{x1:.0f} {y1}V{top}C{x1:.0f} {top + 14} {x2:.0f} {bottom - 14} {x2:.0f} '
            f'{bottom}V{y2}" fill="none" stroke="{_WIRES[upper[0] % len(_WIRES)]}" '
            'stroke-width="1.3"/>'
        )
    for signal, level in enumerate(layout.levels):
        x, y = point((signal, level))
        left = x - _box_width(names[signal]) / 2
        for label, role in boxes(signal):
            parts.append(_box(left + _box_width(label) / 2, y, label, role, _box_width(label)))
            left += _box_width(label)
    if zeros:
        parts.append(
            _box(_LEFT + _box_width(zeros) / 2, foot - 28, zeros, "output", _box_width(zeros))
        )
    for number, line in enumerate(design.usage):
        parts.append(f'<text x="12" y="{foot + 10 + 18 * number}">{escape(line)}</text>')
    return text(*parts, "</svg>")
