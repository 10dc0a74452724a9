"""The commands."""

import json
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from boundcheck import __version__, api
from boundcheck.cli import options, rendering
from boundcheck.cli.exits import Exit
from boundcheck.cli.subject import Asked, parse_depth, parse_settings, takes_subject
from boundcheck.cli.terminal import emit, note, progress_display, time_left
from boundcheck.errors import InputError
from boundcheck.formats.exports.writers import EXPORTS
from boundcheck.running.problem import METHOD_NAMES, as_subject
from boundcheck.running.result import Interrupted, Result, Tradeoff
from boundcheck.subject import Subject

_RESULTS = Path("results")
_EXITS = {
    "refuted": Exit.REFUTED,
    "conflict": Exit.REFUTED,
    "unknown": Exit.UNDECIDED,
    "undecided": Exit.UNDECIDED,
}

app = typer.Typer(add_completion=False, context_settings={"help_option_names": ["-h", "--help"]})


def _examples(*commands: str) -> str:
    return "\n\n".join(["Examples:", *(f"boundcheck {command}" for command in commands)])


def _command(*examples: str) -> Callable[[Callable[..., int]], Callable[..., int]]:
    return app.command(epilog=_examples(*examples))


def _print_version(wanted: bool) -> None:
    if wanted:
        emit(f"boundcheck {__version__}\n")
        raise typer.Exit


def _emit_json(fields: dict[str, Any]) -> None:
    emit(json.dumps(fields) + "\n")


def _report(asked: Asked, outcome: Result | Tradeoff, as_json: bool) -> None:
    for result in outcome.points if isinstance(outcome, Tradeoff) else [outcome]:
        for text in result.notes:
            note(text if result is outcome else f"depth {result.depth_limit}: {text}")
    if as_json:
        _emit_json(outcome.to_json())
    elif isinstance(outcome, Tradeoff):
        emit(rendering.tradeoff_text(asked.title, outcome))
    else:
        emit(rendering.result_text(asked.title, outcome))


@app.callback(
    epilog=_examples("prove --family ext-hamming -k 3", "minimize matrix.txt", "verify results")
)
def boundcheck(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print it.")
    ] = False,
) -> None:
    """How few XOR gates compute a GF(2) matrix, with certificates that anyone can re-check.

    Exit codes: 0 done, 1 refuted or invalid, 2 bad input, 3 undecided, 130 interrupted.
    """


@_command("show encoder.sv", "show --crc crc-32 --data-bits 8", "show mds.txt --field 0x11b")
@takes_subject
def show(asked: Asked, timeout: options.Timeout = 60, as_json: options.Json = False) -> int:
    """Print what was read, with no search and no files written."""
    with progress_display():
        subject = as_subject(asked.read(timeout))
    if as_json:
        about = {"least_depth": subject.matrix.least_depth, "remarks": subject.remarks}
        _emit_json(subject.to_json() | about | {"notes": subject.notes})
    else:
        emit(rendering.subject_text(asked.title, subject))
    return Exit.DONE


@_command(
    "prove --family ext-hamming -k 3",
    "prove --family ext-hamming -k 4 --depth 3 --bound 21",
    "prove matrix.txt --bound 13",
)
@takes_subject
def prove(
    asked: Asked,
    bound: Annotated[
        int | None, typer.Option(metavar="B", help="The claimed size; by default the family's.")
    ] = None,
    method: Annotated[
        str, typer.Option(metavar="M", help=f"One of {', '.join(METHOD_NAMES)}.")
    ] = "auto",
    depth: options.DepthLimit = None,
    fan_in: options.FanIn = 2,
    witness: options.Witness = None,
    out: options.Out = _RESULTS,
    timeout: options.Timeout = 60,
    seed: options.Seed = 0,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    stats: options.Stats = False,
    as_json: options.Json = False,
) -> int:
    """Test the claim that the minimum size is exactly B, and store the evidence."""
    with progress_display() as progress:
        subject = asked.read(timeout)
        result = api.prove(
            subject,
            bound,
            method=method,
            depth=parse_depth(depth),
            witness=None if witness is None else api.read_circuit(witness, subject, fan_in=fan_in),
            out=out,
            timeout=time_left(timeout),
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
            stats=stats,
            fan_in=fan_in,
        )
    _report(asked, result, as_json)
    return _EXITS.get(result.status, Exit.DONE)


@_command(
    "minimize encoder.sv --depth min",
    "minimize --crc crc-32 --data-bits 64",
    "minimize mds.txt --field 0x11b",
    "minimize h.alist --as parity-check --depth min",
    "minimize masks.txt --inputs 64 --pareto",
)
@takes_subject
def minimize(
    asked: Asked,
    depth: options.DepthLimit = None,
    fan_in: options.FanIn = 2,
    pareto: Annotated[bool, typer.Option("--pareto", help="Minimise at several depths.")] = False,
    witness: options.Witness = None,
    out: options.Out = _RESULTS,
    timeout: options.Timeout = 60,
    seed: options.Seed = 0,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    stats: options.Stats = False,
    as_json: options.Json = False,
) -> int:
    """Find a small circuit and a certified lower bound, until they meet or time is up."""
    if pareto and depth is not None:
        raise InputError("--pareto chooses its depths, so it takes no --depth")
    try:
        with progress_display() as progress:
            subject = asked.read(timeout)
            search = api.pareto if pareto else partial(api.minimize, depth=parse_depth(depth))
            outcome = search(
                subject,
                witness=None
                if witness is None
                else api.read_circuit(witness, subject, fan_in=fan_in),
                out=out,
                timeout=time_left(timeout),
                seed=seed,
                jobs=jobs,
                scheduler=scheduler,
                progress=progress,
                stats=stats,
                fan_in=fan_in,
            )
    except Interrupted as interruption:
        _report(asked, interruption.result, as_json)
        raise
    _report(asked, outcome, as_json)
    return Exit.DONE


@_command("rewrite mac.v lfsr.v --top mac -o small_mac.v", "rewrite crc.sv --fan-in 6 -o luts.v")
def rewrite(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="The design's sources.")],
    output: options.Output = None,
    top: Annotated[str | None, typer.Option(metavar="NAME", help="The module to rewrite.")] = None,
    param: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="Set a parameter of the module.")
    ] = None,
    include: Annotated[
        list[str] | None, typer.Option("-I", metavar="DIR", help="A folder of included files.")
    ] = None,
    define: Annotated[
        list[str] | None, typer.Option("-D", metavar="NAME[=VALUE]", help="Define a macro.")
    ] = None,
    depth: Annotated[
        str | None, typer.Option(metavar="min", help="Make each region as shallow as it can be.")
    ] = None,
    fan_in: options.FanIn = 2,
    out: options.Out = _RESULTS,
    timeout: options.Timeout = 60,
    seed: options.Seed = 0,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
) -> int:
    """Shrink the XOR logic inside a whole design, and write it as a drop-in Verilog module."""
    with progress_display(log_seconds=10) as progress:
        done = api.rewrite(
            *files,
            output=None if str(output) == "-" else output,
            top=top,
            params=parse_settings("--param", param),
            includes=include or (),
            defines=parse_settings("-D", define, default="1"),
            depth=parse_depth(depth),
            fan_in=fan_in,
            out=out,
            timeout=time_left(timeout),
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    for text in done.notes:
        note(text)
    if as_json:
        _emit_json(done.to_json())
    elif done.output:
        emit(rendering.rewritten_text(done))
    else:
        emit(done.verilog)
        print(rendering.rewritten_text(done), end="", file=sys.stderr)
    return Exit.DONE


@_command("verify results/ext-hamming-k3", "verify results")
def verify(
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="Certificates, or folders of them.")
    ],
    reference: Annotated[
        bool, typer.Option("--reference", help="Use only the plain code, and nothing compiled.")
    ] = False,
    timeout: Annotated[
        float,
        typer.Option(metavar="SECONDS", help="Past this a certificate is undecided; 0 for none."),
    ] = 0,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
) -> int:
    """Re-check stored certificates, with no solver and no heuristic."""
    with progress_display() as progress:
        verifications = api.verify(
            *paths,
            reference=reference,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
            timeout=timeout,
            note=note,
        )
    valid = all(one.valid for one in verifications)
    if as_json:
        _emit_json({"valid": valid, "certificates": [one.to_json() for one in verifications]})
    else:
        emit(rendering.verification_text(verifications))
    if any(not one.valid and not one.undecided for one in verifications):
        return Exit.REFUTED
    return Exit.DONE if valid else Exit.UNDECIDED


@_command("reproduce", "reproduce --max-k 4 --out audit")
def reproduce(
    max_k: Annotated[int, typer.Option(metavar="K", help="The largest k to test.")] = 8,
    out: options.Out = _RESULTS,
    timeout: options.Timeout = 60,
    seed: options.Seed = 0,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
) -> int:
    """Test the claims of Li, Lin and Han's paper, and write a report with certificates."""
    with progress_display(log_seconds=5) as progress:
        report = api.reproduce(
            max_k,
            out=out,
            timeout=timeout,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    if as_json:
        _emit_json(report.to_json())
    else:
        emit(rendering.report_text(report))
    return _EXITS.get(report.status, Exit.DONE)


@_command(
    "encode --family ext-hamming -k 3 --size 5 --to dimacs -o five.cnf",
    "encode matrix.txt --size 12 --depth 3 --to smt2",
)
@takes_subject
def encode(
    asked: Asked,
    size: Annotated[int, typer.Option(metavar="S", help="The most gates allowed.")],
    to: Annotated[str, typer.Option(metavar="FORMAT", help="dimacs or smt2.")],
    depth: options.DepthLimit = None,
    output: options.Output = None,
) -> int:
    """Write the question "do S gates suffice?" for other solvers."""
    with progress_display():
        subject = asked.read()
        formula = api.encode(subject, size, to, depth=parse_depth(depth))
    emit(formula, output)
    for remark in subject.remarks if isinstance(subject, Subject) else ():
        note(remark)
    return Exit.DONE


@_command(
    "export results/ext-hamming-k3 --to verilog --name secded -o secded.v",
    "export results/ext-hamming-k3 --to svg -o circuit.svg",
)
def export(
    certificate: Annotated[Path, typer.Argument(metavar="CERTIFICATE", help="Its folder.")],
    to: Annotated[str, typer.Option(metavar="FORMAT", help=f"One of {', '.join(EXPORTS)}.")],
    name: Annotated[
        str | None,
        typer.Option("--name", metavar="NAME", help="The module or function name, if not its own."),
    ] = None,
    output: options.Output = None,
) -> int:
    """Write a certificate's circuit as hardware, code or a picture, or its bounds for Coq."""
    with progress_display():
        exported = api.export(certificate, to, name=name)
    emit(exported, output)
    return Exit.DONE
