"""Results as text for people."""

from __future__ import annotations

from collections.abc import Sequence

from boundcheck.english import counted
from boundcheck.formats.exports.netlist import Design, text
from boundcheck.formats.exports.software import program_lines
from boundcheck.formats.names import summary
from boundcheck.paper.report import Report, finding
from boundcheck.rewriting.outcome import Rewritten
from boundcheck.running.result import Result, Tradeoff
from boundcheck.running.verification import Verification
from boundcheck.subject import Subject

_MOST_PRINTED_LINES = 300
_MOST_PRINTED_COLUMNS = 300
_MOST_PRINTED_REGIONS = 40


def _heading(title: str, subject: Subject) -> list[str]:
    matrix, interface = subject.matrix, subject.interface
    lines = [*subject.remarks]
    if interface.inputs or interface.outputs:
        lines.append(f"inputs: {summary(subject.input_names)}")
        lines.append(f"outputs: {summary(subject.output_names)}")
    if subject.inverted:
        lines.append(f"inverted: {summary([subject.output_names[i] for i in subject.inverted])}")
    if own := subject.circuit:
        lines.append(f"your circuit: {counted(own.size, 'XOR gate')}, at depth {own.depth}")
    shape = f"{counted(matrix.outputs, 'output')} x {counted(matrix.inputs, 'input')}"
    return [f"{title}: {shape}", *(f"  {line}" for line in lines)]


def subject_text(title: str, subject: Subject) -> str:
    matrix, inverted = subject.matrix, set(subject.inverted)
    heaviest = max(map(int.bit_count, matrix.rows))
    lines = [*_heading(title, subject)]
    lines += [
        f"  the heaviest row has weight {heaviest}, so the least depth is {matrix.least_depth}",
        "",
    ]
    names = subject.output_names[:_MOST_PRINTED_LINES]
    width = max(map(len, names))
    for number, (name, row) in enumerate(zip(names, matrix.to_strings())):
        digits = row[:_MOST_PRINTED_COLUMNS] + "..." * (len(row) > _MOST_PRINTED_COLUMNS)
        lines.append(f"  {name:<{width}}  {digits}{' + 1' * (number in inverted)}")
    if matrix.outputs > _MOST_PRINTED_LINES or matrix.inputs > _MOST_PRINTED_COLUMNS:
        lines.append("  ... and so on; --json gives the whole matrix")
    return text(*lines)


def _interval(lower: int, upper: int, depth: int | None, fan_in: int) -> str:
    size = f"from {lower} to {upper} XOR gates" if lower < upper else f"exactly {upper} XOR gates"
    size += f" of up to {fan_in} inputs" * (fan_in > 2)
    return size if depth is None else f"{size} within depth {depth}"


def result_text(title: str, result: Result) -> str:
    interval = (
        f"the minimum is {_interval(result.lower, result.upper, result.depth_limit, result.fan_in)}"
    )
    side = "high" if result.upper < (result.bound or 0) else "low"
    verdicts = {
        "proved": "proved" if result.certified else "proved by Z3, not certified",
        "refuted": f"refuted, {result.bound} is too {side}",
        "unknown": f"unknown, the claim of {result.bound} is undecided",
    }
    lines = [
        *_heading(title, result.subject),
        f"{verdicts.get(result.status, result.status)}: {interval}",
    ]
    if result.lower:
        fewer = counted(result.lower - 1, "gate")
        lines.append(f"  {fewer}: impossible ({result.method}: {result.lower_rests_on})")
    if result.fan_in > 2:
        lines.append("  that is among networks of XORs, and says nothing of other LUT networks")
    enough = counted(result.upper, "gate")
    lines += [f"  {enough}: enough, at depth {result.depth} ({result.upper_rests_on})", ""]
    if result.upper + result.matrix.outputs <= _MOST_PRINTED_LINES:
        design = Design(title, result.circuit, result.subject.interface)
        lines += [f"  {line}" for line in program_lines(design)]
    else:
        lines.append(f"  for the circuit, run: boundcheck export {result.certificate} --to slp")
    return text(*lines, *_stats_lines(result), "", f"certificate: {result.certificate}")


def _stats_lines(result: Result) -> list[str]:
    if result.stats is None:
        return []
    rows = [("", "", "runs", "work, s", "gained", "best")] + [
        (
            one["kind"],
            one["name"],
            one["runs"],
            f"{one['work']:.2f}",
            one["gained"],
            one["best"] or "",
        )
        for one in result.stats
    ]
    return ["", *("  {:<7}{:<24}{:>6}{:>9}{:>8}{:>8}".format(*row).rstrip() for row in rows)]


def tradeoff_text(title: str, tradeoff: Tradeoff) -> str:
    rows = [("depth", "gates", "lower", "status", "certificate")] + [
        tuple(map(str, (one.depth_limit, one.upper, one.lower, one.status, one.certificate)))
        for one in tradeoff.points
    ]
    table = ["{:>5}  {:>6}  {:>6}  {:<7}  {}".format(*row) for row in rows]
    stats = [
        line
        for point in tradeoff.points
        if point.stats
        for line in ("", f"depth {point.depth_limit}:", *_stats_lines(point)[1:])
    ]
    return text(
        *_heading(title, tradeoff.points[0].subject),
        "",
        *table,
        *stats,
        "",
        f"plot: {tradeoff.plot}",
    )


def rewritten_text(done: Rewritten) -> str:
    rows = [("region", "copies", "out x in", "XORs", "depth", "lower", "certificate")] + [
        (
            (one.name or "")[-28:],
            str(one.copies),
            f"{one.outputs} x {one.inputs}",
            f"{one.gates_before} -> {one.gates_after}",
            f"{one.depth_before} -> {one.depth_after}",
            str(one.lower),
            str(one.certificate),
        )
        for one in done.regions[:_MOST_PRINTED_REGIONS]
    ]
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines = [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:]), folder])
        for name, *cells, folder in rows
    ]
    if more := len(done.regions[_MOST_PRINTED_REGIONS:]):
        lines.append(f"... and {more} more; --json gives them all")
    lines += ["", "a lower bound holds for one region on its own, and not for the design"]
    gates = "XOR gates" + f" of up to {done.fan_in} inputs" * (done.fan_in > 2)
    verdict = f"{done.gates_before:,} {gates} became {done.gates_after:,}"
    if done.gates_after == done.gates_before:
        cause = "no region got smaller" if done.regions else "it has no XOR logic"
        verdict = f"nothing to gain: {cause}, so its logic is unchanged"
    return text(
        *lines * bool(done.regions),
        f"{done.top}: {verdict}",
        *[f"wrote {done.output}"] * bool(done.output),
    )


def verification_text(verifications: Sequence[Verification]) -> str:
    lines = []
    for one in verifications:
        if one.lower is None or one.upper is None:
            lines.append(
                f"{'UNDECIDED' if one.undecided else 'INVALID'} {one.certificate}: {one.error}"
            )
        else:
            interval = _interval(one.lower, one.upper, one.depth_limit, one.fan_in or 2)
            lines.append(f"verified {one.certificate}: the minimum is {interval} ({one.method})")
            shape = f"{counted(one.outputs or 0, 'output')} x {counted(one.inputs or 0, 'input')}"
            lines.append(
                f"  {one.source or 'a matrix'}, {shape}, digest {(one.digest or '')[:12]}"
                + "; on a cluster's word" * bool(one.on_cluster)
            )
    if len(verifications) > 1:
        lines.append(f"{sum(one.valid for one in verifications)} of {len(verifications)} verified")
    return text(*lines)


def report_text(report: Report) -> str:
    outcome = {
        "agreed": "every check ran, and our methods agree",
        "undecided": "some checks did not finish",
        "conflict": "OUR METHODS DISAGREE",
    }[report.status]
    holding = len(report.claims) - len(report.findings)
    return text(
        f"{holding} of {len(report.claims)} claims hold for k up to {report.max_k}; {outcome}",
        *(f"  {claim.verdict}: {finding(claim)}" for claim in report.findings),
        f"report: {report.path}",
    )
