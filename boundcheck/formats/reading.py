"""From a file to a subject, in whichever form it was kept. docs/input.md lists the forms."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from pathlib import Path

from boundcheck.errors import InputError, require_choice
from boundcheck.formats import cnots, codes
from boundcheck.formats.arrays import MOST_ENTRIES, require_ones
from boundcheck.formats.matrices import sparse, structured
from boundcheck.formats.matrices.layouts import read_layout
from boundcheck.formats.options import FORMS, LANGUAGE_FORMS, MOST_TERMS, Options
from boundcheck.formats.programs import report
from boundcheck.formats.programs.recognition import is_program
from boundcheck.formats.rtl.reader import find_language, read_rtl
from boundcheck.formats.text import (
    Line,
    content_lines,
    decode,
    read_bytes,
    source_name,
    time_limit,
)
from boundcheck.matrix import Matrix
from boundcheck.subject import Subject, as_encoder, transposed

ROLES = ("matrix", "generator", "parity-check")
# An entry that is written out costs far more to read than one that a sparse form leaves out.
_MOST_WRITTEN_NUMBERS = MOST_ENTRIES // 4
_MACRO = re.compile(r"^#define +\w+\(", re.MULTILINE)


def read_file(
    source: str | os.PathLike[str], options: Options, role: str, transpose: bool, timeout: float
) -> Subject:
    require_choice("role", role, ROLES)
    require_choice("format", options.form, FORMS)
    path = None if source == "-" else Path(source)
    try:
        content = read_bytes(source)
        with time_limit(timeout):
            subject = parse(content, options, path, role == "parity-check" and not transpose)
        if transpose:
            subject = transposed(subject, "transposed: its rows are the inputs")
        elif role == "parity-check" and _has_more_checks(subject.matrix, options):
            hint = "it has more checks than positions; should that be --transpose?"
            subject = replace(subject, notes=(*subject.notes, hint))
        if role == "generator":
            remark = "as a generator matrix: a row per message bit, a column per output"
            subject = transposed(subject, remark)
        elif role == "parity-check":
            subject = as_encoder(subject, message_first=bool(options.lift))  # as standards have it
        require_ones(subject.matrix)
    except InputError as error:
        raise InputError(f"{source_name(source)}: {error}") from None
    return replace(subject, label=subject.label or (path.stem if path else None))


def _has_more_checks(matrix: Matrix, options: Options) -> bool:
    return options.form == "auto" and matrix.outputs > matrix.inputs


def parse(
    content: bytes, options: Options, path: Path | None = None, rows_are_checks: bool = False
) -> Subject:
    if content.startswith(structured.NPY_MAGIC):
        subject = _plain(structured.read_npy(content), "a NumPy file", options)
    elif content.startswith(structured.ZIP_MAGIC):
        subject = _plain(structured.read_npz(content), "a NumPy archive", options)
    else:
        subject = _parse_text(decode(content), options, path, rows_are_checks)
    if options.inputs not in (None, columns := subject.matrix.inputs):
        raise InputError(f"it has {columns} columns, but --inputs says {options.inputs}")
    return subject


def _plain(matrix: Matrix, form: str, options: Options, *notes: str) -> Subject:
    options.allow(form, *["form"] * (options.form in ("rows", "alist")))
    remark = f"read {matrix.outputs} x {matrix.inputs} as {form}"
    return Subject(matrix, remarks=(remark,), notes=notes)


def _require_within_limits(text: str) -> None:
    """Counting signs refuses a huge file unparsed."""
    if len(text) < MOST_TERMS:
        return
    if (text.count("+") - text.count("e+") + text.count("^") + text.count(" xor ")) > MOST_TERMS:
        raise InputError(f"it is past the limit of {MOST_TERMS:,} terms")
    if sum(text.count(gap + digit) for gap in " ,;\t" for digit in "01") > _MOST_WRITTEN_NUMBERS:
        raise InputError(
            f"it holds more than the limit of {_MOST_WRITTEN_NUMBERS:,} numbers; "
            "write its rows without spaces, or use a sparse form"
        )


def _parse_text(text: str, options: Options, path: Path | None, rows_are_checks: bool) -> Subject:
    _require_within_limits(text)
    if language := find_language(text):
        return read_rtl(text, language, path, options)
    if text.lstrip()[:14].lower() == "%%matrixmarket":
        return _plain(sparse.read_matrix_market(text), "MatrixMarket", options)
    plain = options.modulus is None
    if structured.is_json_object(text) and plain:
        subject = structured.read_json(text)
        return replace(_plain(subject.matrix, "JSON", options), interface=subject.interface)
    only_macros = _MACRO.search(text) and not content_lines(text.replace("\\\n", ""))
    if options.form not in LANGUAGE_FORMS and not only_macros:
        if not (lines := content_lines(text)):
            raise InputError("it holds no matrix: it is empty, or all comments")
        if found := _parse_lines(lines, options, path, rows_are_checks):
            return found
    from boundcheck.formats.programs.reader import read_equations

    return read_equations(text, path, options)


def _parse_lines(
    lines: list[Line], options: Options, path: Path | None, rows_are_checks: bool
) -> Subject | None:
    """None for equations, whose comments depend on their language."""
    suffix, plain = path.suffix.lower() if path else "", options.modulus is None
    if options.lift:
        options.allow("a base matrix", "lift")
        return codes.lifted_code(lines, options.lift)
    if options.data_bits or (plain and codes.is_polynomial(lines)):
        options.allow("a generator polynomial", "data_bits")
        return codes.cyclic_code(lines, options.data_bits)
    if options.form == "alist" or (
        options.form == "auto" and (suffix == ".alist" or (plain and sparse.is_alist(lines)))
    ):
        matrix = sparse.read_alist(lines)
        if rows_are_checks and _has_more_checks(matrix, options):
            raise InputError(
                "it has more checks than positions; if it lists its rows first pass "
                "--transpose, and otherwise --format alist"
            )
        return _plain(matrix, "alist", options)
    if plain and sparse.is_sms(lines):
        matrix, signed = sparse.read_sms(lines)
        return _plain(matrix, "SMS", options, *["-1 was read as 1, as in GF(2)"] * signed)
    if report.is_report(lines):
        from boundcheck.formats.programs import witness

        stated = report.split(lines)
        subject = _plain(stated.subject.matrix, "a matrix with its program", options)
        return replace(
            subject, circuit=stated.checked(witness.from_program(stated.program, subject))
        )
    if cnots.are_gates(lines):
        options.allow("CNOT gates")
        return cnots.read_gates(lines)
    if plain and is_program(lines, bare_hex=bool(options.inputs) or options.form == "hex"):
        return None
    try:
        return read_layout(lines, options)
    except InputError as error:
        if plain and codes.looks_like_shifts(lines):
            raise InputError(f"{error}; for a quasi-cyclic base matrix, pass --lift Z") from None
        raise
