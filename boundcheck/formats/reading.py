"""From a file to a subject, in whichever form it was kept. docs/input.md lists the forms."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path

from boundcheck.errors import InputError, require_choice
from boundcheck.formats.arrays import MOST_ENTRIES
from boundcheck.formats.matrices import sparse, structured
from boundcheck.formats.matrices.layouts import read_layout
from boundcheck.formats.options import FORMS, Options
from boundcheck.formats.programs import report
from boundcheck.formats.programs.statements import is_program
from boundcheck.formats.rtl.reader import find_language, read_rtl
from boundcheck.formats.text import content_lines, decode, read_bytes, source_name
from boundcheck.matrix import Matrix
from boundcheck.subject import Subject, as_encoder, transposed

ROLES = ("matrix", "generator", "parity-check")


def read_file(
    source: str | os.PathLike[str], options: Options, role: str, transpose: bool, timeout: float
) -> Subject:
    require_choice("role", role, ROLES)
    require_choice("format", options.form, FORMS)
    path = None if source == "-" else Path(source)
    try:
        subject = parse(read_bytes(source), options, path, timeout)
        matrix = subject.matrix
        if transpose:
            subject = transposed(subject, "transposed: its rows are the inputs")
        elif role == "parity-check" and options.form == "auto" and matrix.outputs > matrix.inputs:
            if subject.remarks[0].endswith("alist"):
                raise InputError(
                    "it has more checks than positions; if it lists its rows first pass "
                    "--transpose, and otherwise --format alist"
                )
            hint = "it has more checks than positions; should that be --transpose?"
            subject = replace(subject, notes=(*subject.notes, hint))
        if role == "generator":
            remark = "as a generator matrix: a row per message bit, a column per output"
            subject = transposed(subject, remark)
        elif role == "parity-check":
            subject = as_encoder(subject)
    except InputError as error:
        raise InputError(f"{source_name(source)}: {error}") from None
    return replace(subject, label=subject.label or (path.stem if path else None))


def parse(
    content: bytes, options: Options, path: Path | None = None, timeout: float = 60
) -> Subject:
    subject = _parse(content, options, path, timeout)
    if options.inputs not in (None, columns := subject.matrix.inputs):
        raise InputError(f"it has {columns} columns, but --inputs says {options.inputs}")
    return subject


def _plain(matrix: Matrix, form: str, options: Options, *notes: str) -> Subject:
    options.allow(form, *["form"] * (options.form in ("rows", "alist")))
    remark = f"read {matrix.outputs} x {matrix.inputs} as {form}"
    return Subject(matrix, remarks=(remark,), notes=notes)


def _parse(content: bytes, options: Options, path: Path | None, timeout: float) -> Subject:
    if content.startswith(structured.NPY_MAGIC):
        return _plain(structured.read_npy(content), "a NumPy file", options)
    if content.startswith(structured.ZIP_MAGIC):
        return _plain(structured.read_npz(content), "a NumPy archive", options)
    text = decode(content)
    if language := find_language(text):
        options.allow("a module", "top", "parameters", "outputs")
        return read_rtl(text, language, path, options, timeout)
    # No form spends more than three numbers on an entry, so this refuses a huge file unparsed.
    if sum(text.count(gap + digit) for gap in " ,;\t" for digit in "01") > 3 * MOST_ENTRIES:
        raise InputError(f"it holds more numbers than the limit of {MOST_ENTRIES:,} entries allows")
    if text.lstrip()[:14].lower() == "%%matrixmarket":
        return _plain(sparse.read_matrix_market(text), "MatrixMarket", options)
    if structured.is_json_object(text) and options.modulus is None:
        subject = structured.read_json(text)
        return replace(_plain(subject.matrix, "JSON", options), interface=subject.interface)
    lines = content_lines(text)
    if not lines:
        raise InputError("it holds no matrix: it is empty, or all comments")
    suffix, plain = path.suffix.lower() if path else "", options.modulus is None
    if options.form == "alist" or (
        options.form == "auto" and (suffix == ".alist" or (plain and sparse.is_alist(lines)))
    ):
        return _plain(sparse.read_alist(lines), "alist", options)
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
    if plain and is_program(lines, bare_hex=bool(options.inputs) or options.form == "hex"):
        from boundcheck.formats.programs.equations import read_equations

        return read_equations(content_lines(text, modulo=True), replace(options, form="auto"))
    return read_layout(lines, options)
