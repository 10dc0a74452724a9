"""Reading equations: in each language that they may be in, and only if those readings agree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from boundcheck.errors import InputError
from boundcheck.formats.options import Options
from boundcheck.formats.programs import languages, python_syntax, statements
from boundcheck.formats.programs.equations import subject_of
from boundcheck.formats.programs.execution import Execution
from boundcheck.formats.programs.languages import LANGUAGES, PYTHON, C, ForeignError, Language
from boundcheck.formats.programs.logic import Logic
from boundcheck.formats.programs.preprocessor import Preprocessor
from boundcheck.formats.programs.recognition import without_titles
from boundcheck.formats.programs.tree import Assignment, Program
from boundcheck.formats.programs.variables import Memory
from boundcheck.formats.programs.widths import Widths
from boundcheck.formats.text import Line, ReadingTimeError, content_lines
from boundcheck.subject import Subject

# Python's parser takes hundreds of bytes for each one. A longer file is flat, and ours reads it.
_MOST_PYTHON_BYTES = 500_000


class Source:
    """A file of equations, and the `languages` that it may be in."""

    def __init__(self, text: str, path: Path | None, options: Options) -> None:
        self._text, self.options = text, options
        self._folders = [*([path.parent] if path else []), *map(Path, options.includes)]
        forced = LANGUAGES.get(options.form)
        named = forced or languages.by_suffix(path.suffix.lower() if path else "")
        self._module = self._python(text) if named == PYTHON else None
        if forced or self._module:
            self.languages: Sequence[Language] = [forced or PYTHON]
        else:
            self.languages = languages.fitting(
                _joined(self._lines(list(LANGUAGES.values()))), named
            )
            self._module = self._python(text) if self.languages == [PYTHON] else None
        self._code = [] if self._module else self._lines(self.languages)

    def _python(self, text: str) -> languages.PythonTree | None:
        return languages.python_tree(text) if len(text) <= _MOST_PYTHON_BYTES else None

    def _lines(self, among: Sequence[Language]) -> list[Line]:
        return without_titles(content_lines(self._text, languages.comments(among, self._text)))

    def to_compare(self) -> Sequence[Language]:
        return languages.to_compare(self.languages, _joined(self._code))

    def program(self, language: Language) -> Program:
        try:
            if self._module and language.widths == "unbounded":
                return python_syntax.translate(self._module)
            code = self._code or self._lines([language])
            if language.widths == "unbounded" and len(self.languages) > 1:
                if not (module := self._python(_joined(code))):
                    raise ForeignError("it is no Python")
                try:
                    return python_syntax.translate(module)
                except InputError as error:
                    raise ForeignError(str(error)) from None
            return statements.parse(self._preprocessed(code, language), language)
        except RecursionError:
            deepest = max(self._code or [Line(1, "")], key=lambda line: line.text.count("("))
            raise deepest.error("the brackets nest too deeply") from None

    def _preprocessed(self, code: list[Line], language: Language) -> list[Line]:
        mark = {"promoted": "#", "context": "`"}.get(language.widths)
        options = self.options
        if not mark or not (
            options.defines or any(mark in text or "INT" in text for _, text in code)
        ):
            if options.defines or options.includes:
                raise InputError("it has no preprocessor, so -D and -I do not apply")
            return code

        def lines_of(text: str) -> list[Line]:
            return content_lines(text, languages.comments([language], text))

        preprocessor = Preprocessor(mark, options.defines, self._folders, _holds, lines_of)
        if expanded := preprocessor.run(code):
            return expanded
        self.options = replace(options, top=None)
        return preprocessor.call_of_outermost(options.top)


def _joined(lines: Sequence[Line]) -> str:
    texts = dict(lines)
    return "\n".join(
        texts.get(number + 1, "") for number in range(lines[-1].number if lines else 0)
    )


def _holds(condition: Line) -> bool:
    [statement] = statements.parse([Line(condition.number, f"c = {condition.text}")], C).statements
    assert isinstance(statement, Assignment)
    execution = Execution(Program(), Memory(Logic(), C, Widths(Options())))
    execution.logic.line = condition
    return bool(execution.constant(statement.value))


def read_equations(text: str, path: Path | None, options: Options) -> Subject:
    options.allow(
        "equations", "outputs", "msb_first", "form", "top", "word_bits", "defines", "includes"
    )
    source = Source(text, path, options)
    readings: dict[Language, Subject | InputError] = {}
    for language in source.to_compare():
        try:
            readings[language] = subject_of(source.program(language), language, source.options)
        except ReadingTimeError:
            raise
        except InputError as error:
            if "the limit" in str(error):
                raise
            readings[language] = error
    own = {one: found for one, found in readings.items() if not isinstance(found, ForeignError)}
    subjects = {one: found for one, found in own.items() if isinstance(found, Subject)}
    if not subjects:
        raise next(found for found in readings.values() if isinstance(found, InputError))
    language, subject = next(iter(subjects.items()))
    for other, found in own.items():
        if isinstance(found, InputError):
            advice = f"if it is {language.title}, pass --format {language.name}"
            raise (
                found
                if "--format" in str(found)
                else InputError(f"{found} (as {other.title}; {advice})")
            )
        if (found.matrix, found.interface) != (subject.matrix, subject.interface):
            raise InputError(
                f"it is one map in {language.title} and another in {other.title}; "
                f"pass --format {language.name} or --format {other.name}"
            )
    *others, last = [one.title for one in subjects]
    where = f"alike in {', '.join(others)} and {last}" if others else f"in {last}"
    shape = f"{subject.matrix.outputs} x {subject.matrix.inputs}"
    return replace(subject, remarks=(f"read {shape} as equations, {where}", *subject.remarks))
