"""The functions behind the commands. docs/python-api.md describes their shared arguments.

The readers, the portfolio, the workers and the audit are imported where they are needed. That
shortens every other start, and keeps them out of the plainest check.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from boundcheck.checker.certificate import Certificate
from boundcheck.checker.reading import find_certificates, read_certificate
from boundcheck.checker.verdict import check_quickly
from boundcheck.circuit import Circuit
from boundcheck.circuit.interface import PLAIN
from boundcheck.disk import require_writable
from boundcheck.encodings import bitvectors
from boundcheck.encodings.size_query import SizeQuery
from boundcheck.errors import (
    InputError,
    RejectedError,
    is_integer,
    require_choice,
    require_integer,
    require_timeout,
)
from boundcheck.families import MOST_K, Code
from boundcheck.formats.arrays import elements_from_array, matrix_from_array
from boundcheck.formats.exports.writers import EXPORTS, write_circuit
from boundcheck.formats.numbers import polynomial
from boundcheck.formats.options import Options
from boundcheck.matrix import Matrix
from boundcheck.matrix.fields import expanded
from boundcheck.matrix.parity_check import Encoder, systematic_encoder
from boundcheck.matrix.reduction import unreduced
from boundcheck.paper.report import Report
from boundcheck.rewriting.outcome import Rewritten
from boundcheck.running.problem import METHOD_NAMES, Depth, Problem, as_subject, require_fan_in
from boundcheck.running.result import Result, Tradeoff
from boundcheck.running.verification import Checker, Verification
from boundcheck.subject import Subject

if TYPE_CHECKING:
    from boundcheck.workers.runner import Runner

Progress = Callable[[str], None]


class _Array(Protocol):
    def tolist(self) -> Any: ...


MatrixLike = Matrix | Sequence[Sequence[int]] | Sequence[str] | _Array
SubjectLike = Subject | Code | MatrixLike
PathLike = str | os.PathLike[str]


def _prepare(out: PathLike | None, timeout: float, seed: int) -> tuple[Path | None, int]:
    require_timeout(timeout)
    seed = require_integer("seed", seed, 0)
    if out is None:
        return None, seed
    require_writable(Path(out))
    return Path(out), seed


def _runner(
    jobs: int | None, scheduler: str | None, progress: Progress | None, timeout: float = 0
) -> Runner:
    from boundcheck.workers.runner import Runner

    return Runner(jobs, scheduler, progress, timeout)


def prove(
    subject: SubjectLike,
    bound: int | None = None,
    *,
    method: str = "auto",
    depth: Depth = None,
    witness: Circuit | None = None,
    label: str | None = None,
    out: PathLike | None = "results",
    timeout: float = 60,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    stats: bool = False,
    fan_in: int = 2,
) -> Result:
    """Test the claim that the minimum size is exactly `bound`, by default a Code's formula."""
    from boundcheck.running.claims import settle_claim

    require_choice("method", method, METHOD_NAMES)
    if bound is None:
        if not isinstance(subject, Code):
            raise InputError("a matrix needs a bound to test (--bound B); minimize finds one")
        if require_fan_in(fan_in) > 2:
            raise InputError(
                "a family's formula counts two-input gates, so --fan-in needs --bound B"
            )
        bound = subject.claimed_size
    bound = require_integer("bound", bound, 0)
    folder, seed = _prepare(out, timeout, seed)
    with _runner(jobs, scheduler, progress, timeout) as runner:
        problem = Problem.of(subject, depth, label, fan_in)
        return settle_claim(problem, bound, method, runner, folder, seed, witness, stats)


def minimize(
    subject: SubjectLike,
    *,
    depth: Depth = None,
    witness: Circuit | None = None,
    label: str | None = None,
    out: PathLike | None = "results",
    timeout: float = 60,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    stats: bool = False,
    fan_in: int = 2,
) -> Result:
    """Find a small circuit and a certified lower bound, until they meet or time is up."""
    from boundcheck.running.minimum import find_minimum

    folder, seed = _prepare(out, timeout, seed)
    with _runner(jobs, scheduler, progress, timeout) as runner:
        return find_minimum(
            Problem.of(subject, depth, label, fan_in), runner, folder, seed, witness, stats
        )


def pareto(
    subject: SubjectLike,
    *,
    witness: Circuit | None = None,
    label: str | None = None,
    out: PathLike | None = "results",
    timeout: float = 60,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    stats: bool = False,
    fan_in: int = 2,
) -> Tradeoff:
    """Minimise at up to eight depths from the least up, with `timeout` seconds for each."""
    from boundcheck.running.minimum import find_tradeoff

    folder, seed = _prepare(out, timeout, seed)
    with _runner(jobs, scheduler, progress, timeout) as runner:
        problem = Problem.of(subject, None, label, fan_in)
        return find_tradeoff(problem, runner, timeout, folder, seed, witness, stats)


def rewrite(
    *files: PathLike,
    output: PathLike | None = None,
    top: str | None = None,
    params: Mapping[str, int | str] | None = None,
    includes: Sequence[PathLike] = (),
    defines: Mapping[str, int | str | None] | None = None,
    depth: Depth = None,
    fan_in: int = 2,
    out: PathLike | None = "results",
    timeout: float = 60,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Rewritten:
    """Shrink the XOR logic inside a whole design, and return it as one Verilog module."""
    from boundcheck.rewriting.rewrite import rewrite_design

    if not files:
        raise InputError("give the design's files")
    if depth not in (None, "min"):
        raise InputError("rewrite takes only --depth min; without it, no path gets longer")
    fan_in, (folder, seed) = require_fan_in(fan_in), _prepare(out, timeout, seed)
    options = Options(
        top=top, parameters=_settings(params), includes=_paths(includes), defines=_macros(defines)
    )
    path = None if output is None else Path(output)
    with _runner(jobs, scheduler, progress, timeout) as runner:
        return rewrite_design(
            _paths(files), options, path, depth == "min", fan_in, runner, timeout, folder, seed
        )


def verify(
    *paths: PathLike,
    reference: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    timeout: float = 0,
    note: Progress | None = None,
) -> list[Verification]:
    """Check every certificate at or below the paths. With `reference`, in plain Python only."""
    if not paths:
        raise InputError("give a certificate, or a folder of them")
    folders = dict.fromkeys(folder for path in paths for folder in find_certificates(Path(path)))
    require_timeout(timeout)
    note = note or (lambda text: None)
    if reference and is_integer(jobs) and jobs == 1 and scheduler is None and not timeout:
        return list(map(Checker(progress or (lambda text: None), note).verify, folders))
    from boundcheck.running.pooled_checker import PooledChecker

    with _runner(jobs, scheduler, progress) as runner:
        return list(map(PooledChecker(runner, reference, timeout, note).verify, folders))


def reproduce(
    max_k: int = 8,
    *,
    out: PathLike = "results",
    timeout: float = 60,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Report:
    """Test the paper's claims up to `max_k`, and write the report and its certificates."""
    from boundcheck.paper.audit import Audit
    from boundcheck.paper.reproduction import reproduce_paper

    if not is_integer(max_k) or not 1 <= max_k <= MOST_K:
        raise InputError(f"max-k must be from 1 to {MOST_K}; got {max_k!r}")
    _, seed = _prepare(out, timeout, seed)
    with _runner(jobs, scheduler, progress) as runner:
        return reproduce_paper(Audit(int(max_k), Path(out), timeout, seed, runner))


def encode(subject: SubjectLike, size: int, to: str, *, depth: Depth = None) -> str:
    """The question "do `size` gates suffice?" as "dimacs" or "smt2" text for other solvers."""
    require_choice("format", to, ("dimacs", "smt2"))
    size = require_integer("size", size, 0)
    problem = Problem.of(subject, depth)
    instance = unreduced(problem.matrix).instance
    question = SizeQuery("gates", instance, size, problem.depth)
    if obstacle := question.obstacle() if to == "dimacs" else bitvectors.obstacle(instance, size):
        raise InputError(f"the formula is too large: {obstacle}")
    if to == "smt2":
        return bitvectors.smtlib(instance, size, problem.depth)
    return question.encode().cnf.dimacs(question.header())


def export(source: Result | Circuit | PathLike, to: str, *, name: str | None = None) -> str:
    """A result's circuit, a bare one, or the one in a certificate, as text in another format."""
    require_choice("format", to, EXPORTS)
    if to == "coq":
        from boundcheck.coq.export import coq

        folder = source.certificate if isinstance(source, Result) else source
        if folder is None or isinstance(folder, Circuit):
            raise InputError("an export to Coq needs a stored certificate, for its lower bound")
        return coq(_one_certificate(folder), name)
    if isinstance(source, Result):
        return write_circuit(source.circuit, source.subject.interface, to, name)
    if isinstance(source, Circuit):
        return write_circuit(source, PLAIN, to, name)
    certificate = _one_certificate(source)
    return write_circuit(certificate.circuit, certificate.interface, to, name)


def _one_certificate(path: PathLike) -> Certificate:
    folders = find_certificates(Path(path))
    if len(folders) > 1:
        raise InputError(f"{path} holds {len(folders)} certificates; name one, like {folders[0]}")
    try:
        certificate = read_certificate(folders[0])
        # The circuit is simulated. Replaying the lower bound may take hours, and is `verify`'s job.
        check_quickly(certificate)
    except RejectedError as error:
        raise RejectedError(f"{folders[0]} is invalid: {error}") from None
    return certificate


def read_subject(
    path: PathLike,
    *,
    role: str = "matrix",
    inputs: int | None = None,
    format: str = "auto",
    transpose: bool = False,
    msb_first: bool = False,
    field: int | str | None = None,
    top: str | None = None,
    params: Mapping[str, int | str] | None = None,
    outputs: str | Sequence[str] = (),
    word_bits: int | None = None,
    sources: Sequence[PathLike] = (),
    includes: Sequence[PathLike] = (),
    defines: Mapping[str, int | str | None] | None = None,
    ties: Mapping[str, int | str] | None = None,
    data_bits: int | None = None,
    lift: int | None = None,
    timeout: float = 60,
) -> Subject:
    """Read a file in any form of docs/input.md. The path "-" is standard input."""
    from boundcheck.formats.reading import read_file

    require_timeout(timeout)
    names = outputs.split(",") if isinstance(outputs, str) else outputs
    options = Options(
        inputs=_count("inputs", inputs),
        form=format,
        modulus=None if field is None else polynomial(field, "--field"),
        msb_first=bool(msb_first),
        top=top,
        parameters=_settings(params),
        outputs=tuple(str(name).strip() for name in names),
        word_bits=_count("word-bits", word_bits),
        sources=_paths(sources),
        includes=_paths(includes),
        defines=_macros(defines),
        ties=_settings(ties),
        data_bits=_count("data-bits", data_bits),
        lift=_count("lift", lift),
    )
    return read_file(path, options, role, transpose, timeout)


def _count(name: str, given: int | None) -> int | None:
    return None if given is None else require_integer(name, given, 1)


def _paths(given: Sequence[PathLike] | PathLike) -> tuple[str, ...]:
    listed = [given] if isinstance(given, str | os.PathLike) else given
    return tuple(os.fspath(path) for path in listed)


def _macros(given: Mapping[str, int | str | None] | None) -> dict[str, str]:
    return {name: str(1 if one is None else one) for name, one in (given or {}).items()}


def _settings(given: Mapping[str, int | str] | None) -> dict[str, str]:
    return {name: _parameter(value) for name, value in (given or {}).items()}


def _parameter(value: int | str) -> str:
    """A plain number in Verilog has 32 bits and a sign, so a larger one is given in hex."""
    text = str(int(value) if isinstance(value, bool) else value).strip()
    return hex(int(text)) if text.isascii() and text.isdigit() and int(text) >> 31 else text


def read_matrix(path: PathLike, *, inputs: int | None = None, format: str = "auto") -> Matrix:
    """The matrix alone of what `read_subject` reads, without names or inversions."""
    return read_subject(path, inputs=inputs, format=format).matrix


def read_circuit(path: PathLike, subject: SubjectLike, *, fan_in: int = 2) -> Circuit:
    """Read a circuit for use as a witness, and check that it computes the subject.

    Past a fan-in of 2, each sum of a program is one gate.
    """
    from boundcheck.formats.programs import witness

    return witness.read_circuit(path, as_subject(subject), require_fan_in(fan_in) > 2)


def from_crc(crc: str | int, data_bits: int, *, reflect: bool = False) -> Subject:
    """One step of a CRC, by name or by polynomial, from `state` and `data` to `next`."""
    from boundcheck.formats.crc import crc_step

    return crc_step(crc, data_bits, bool(reflect))


def from_field(
    entries: Sequence[Sequence[int]] | _Array, field: int | str, *, msb_first: bool = False
) -> Matrix:
    """The bits of a matrix whose entries are elements of GF(2)[x] modulo `field`."""
    modulus = polynomial(field, "field")
    return expanded(elements_from_array(entries, modulus.bit_length() - 1), modulus, msb_first)


def from_generator(generator: MatrixLike) -> Matrix:
    """The matrix that maps a message to its whole codeword."""
    return matrix_from_array(generator).transposed()


def from_parity_check(parity_check: MatrixLike) -> Encoder:
    """The systematic encoder of the code, and which positions are its checks."""
    return systematic_encoder(matrix_from_array(parity_check))
