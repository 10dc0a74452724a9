"""From a design's files to the rewritten module."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from boundcheck import tunables
from boundcheck.disk import write_output, writing
from boundcheck.errors import InputError
from boundcheck.formats.options import Options
from boundcheck.formats.rtl.reader import answer, find_language, staged
from boundcheck.formats.rtl.staging import code_of
from boundcheck.formats.text import decode, read_bytes, source_name, time_limit
from boundcheck.rewriting.loading import load
from boundcheck.rewriting.outcome import Rewritten
from boundcheck.rewriting.shrinking import Shrinking
from boundcheck.rewriting.writing import write
from boundcheck.workers.runner import Runner

_DECLARED = re.compile(r"(?i)\b(?:module|entity)\s+([\w$]+)")


@contextmanager
def _about(file: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        cause = (
            str(error)
            .replace("name its file with --source", "give its file too")
            .replace("--source ", "")
        )
        hint = ", or declare it as a (* blackbox *)" * ("unknown module" in cause)
        raise InputError(f"{source_name(file)}: {cause}{hint}") from None


def _require_new(output: Path | None, files: Iterable[str | Path]) -> None:
    if output is None:
        return
    if output.is_dir() or not os.access(output if output.exists() else output.parent, os.W_OK):
        raise InputError(
            f"cannot write to {output}: it must be a file in a folder that allows that"
        )
    if output.exists() and any(Path(file).exists() and output.samefile(file) for file in files):
        raise InputError(f"-o {output} is one of the design's own files; name another")


def rewrite_design(
    files: Sequence[str],
    options: Options,
    output: Path | None,
    shallowest: bool,
    fan_in: int,
    runner: Runner,
    timeout: float,
    out: Path | None,
    seed: int,
) -> Rewritten:
    with writing(output or Path()):
        _require_new(output, files)
    texts = {}
    for file in files:
        with _about(file):
            texts[file] = decode(read_bytes(file))
    main, language = _top_file(texts, options.top)
    options = replace(options, sources=tuple(file for file in texts if file != main))
    with ExitStack() as stack:
        runner.announce("reading the design")
        with _about(main), time_limit(timeout):
            path = None if main == "-" else Path(main)
            folder, request = stack.enter_context(staged(texts[main], language, path, options))
            design = answer(folder, request, load, texts[main])
        _require_new(output, design.files)
        runner.deadline -= tunables.WRITING_SECONDS + len(design.gates) / tunables.WRITTEN_GATES
        work = Shrinking(design, fan_in, runner)
        regions, splices = work.run(shallowest, out, seed)
        runner.announce("writing the design")
        places = {net: design.places[net] for one in splices for net in (*one.inputs, *one.outputs)}
        with _about(main):
            verilog = answer(folder, request, partial(write, design.heading, splices, places))
    if output:
        write_output(output, verilog.encode())
    return Rewritten(
        top=design.heading.name,
        verilog=verilog,
        output=output,
        fan_in=fan_in,
        regions=regions,
        notes=tuple(work.notes),
    )


def _top_file(texts: Mapping[str, str], top: str | None) -> tuple[str, str]:
    """The file with the top module, which no other file names, and its language."""
    languages = {
        file: language for file, text in texts.items() if (language := find_language(text))
    }
    if not languages:
        raise InputError(
            f"{source_name(next(iter(texts)))}: it holds no module; for a matrix, use minimize"
        )
    codes = {file: code_of(texts[file]) for file in languages}
    declared = {file: set(_DECLARED.findall(code)) for file, code in codes.items()}
    named = Counter(word for code in codes.values() for word in set(re.findall(r"[\w$]+", code)))
    tops = [
        file
        for file in languages
        if any(name == top if top else named[name] == 1 for name in declared[file])
    ]
    if len(tops) > 1 and not top:
        raise InputError(f"{' and '.join(tops[:2])} both hold a top module; choose one with --top")
    main = (*tops, *languages)[0]
    return main, languages[main]
