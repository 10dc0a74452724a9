"""The options that say what is asked about, which four commands share."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import wraps
from typing import Annotated, Any

from typer import Argument, Option

from boundcheck import api
from boundcheck.cli.terminal import note
from boundcheck.errors import InputError
from boundcheck.families import FAMILIES, MOST_K, Code
from boundcheck.formats.options import FORMS
from boundcheck.formats.text import source_name, whole_number
from boundcheck.running.problem import Depth
from boundcheck.subject import Subject

_FLAGS = {"role": "--as", "form": "--format", "k": "-k", "include": "-I", "define": "-D"}


def _option(flag: str, metavar: str | None, help: str, panel: str = "Reading FILE") -> Any:
    return Option(flag, metavar=metavar, help=help, rich_help_panel=panel)


def _instead(flag: str, metavar: str | None, help: str) -> Any:
    return _option(flag, metavar, help, "Instead of FILE")


@dataclass(frozen=True)
class Asked:
    file: Annotated[
        str | None,
        Argument(metavar="FILE", help="A matrix, equations or a module; - is standard input."),
    ] = None
    family: Annotated[str | None, _instead("--family", "F", f"One of {', '.join(FAMILIES)}.")] = (
        None
    )
    k: Annotated[int | None, _instead("-k", "K", f"The family's parameter, up to {MOST_K}.")] = None
    crc: Annotated[
        str | None, _instead("--crc", "CRC", "A name like crc-32, or a polynomial like 0x11021.")
    ] = None
    data_bits: Annotated[
        int | None,
        _instead("--data-bits", "N", "For a CRC, or a FILE with a generator polynomial."),
    ] = None
    reflect: Annotated[bool, _instead("--reflect", None, "Data bit 0 enters first.")] = False
    role: Annotated[str, _option("--as", "ROLE", "matrix, generator or parity-check.")] = "matrix"
    inputs: Annotated[int | None, _option("--inputs", "N", "The width of masks.")] = None
    word_bits: Annotated[
        int | None, _option("--word-bits", "N", "The width of each word that is not declared.")
    ] = None
    lift: Annotated[
        int | None, _option("--lift", "Z", "Entries are the shifts of Z x Z blocks.")
    ] = None
    form: Annotated[
        str, _option("--format", "FORM", f"Settle an ambiguity: {', '.join(FORMS[1:])}.")
    ] = "auto"
    transpose: Annotated[bool, _option("--transpose", None, "Exchange rows and columns.")] = False
    msb_first: Annotated[
        bool, _option("--msb-first", None, "The top bit of a mask or an element is index 0.")
    ] = False
    field: Annotated[
        str | None, _option("--field", "POLYNOMIAL", "Entries are elements modulo this, as 0x11b.")
    ] = None
    top: Annotated[str | None, _option("--top", "NAME", "The module or function to read.")] = None
    param: Annotated[
        list[str] | None, _option("--param", "NAME=VALUE", "Set a parameter of the module.")
    ] = None
    outputs: Annotated[
        list[str] | None, _option("--outputs", "NAME,...", "The ports or signals to compute.")
    ] = None

    source: Annotated[
        list[str] | None, _option("--source", "FILE", "Another source file of the module.")
    ] = None
    include: Annotated[list[str] | None, _option("-I", "DIR", "A folder of included files.")] = None
    define: Annotated[list[str] | None, _option("-D", "NAME[=VALUE]", "Define a macro.")] = None
    tie: Annotated[
        list[str] | None, _option("--tie", "PORT=VALUE", "Hold an input port constant.")
    ] = None

    @property
    def title(self) -> str:
        if self.file is not None:
            return source_name(self.file)
        return (
            f"CRC {self.crc}".replace("CRC crc", "crc") if self.crc else f"{self.family} k={self.k}"
        )

    def read(self, timeout: float = 60) -> Subject | Code:
        given = [one.name for one in fields(self) if getattr(self, one.name) != one.default]
        kinds = {"family": ("family", "k"), "crc": ("crc", "data_bits", "reflect")}
        given = [name for name in given if name != "data_bits" or self.file is None]
        named = [kind for kind, names in kinds.items() if set(names) & set(given)]
        if len(named) + (self.file is not None) > 1:
            raise InputError("give a FILE, or --family, or --crc with their own options, not both")
        if self.file is not None:
            subject = self._read_file(self.file, timeout)
        elif named and (extra := [name for name in given if name not in kinds[named[0]]]):
            flags = ", ".join(_FLAGS.get(name, "--" + name.replace("_", "-")) for name in extra)
            raise InputError(f"options like {flags} describe a FILE, not --{named[0]}")
        elif self.crc is not None and self.data_bits is not None:
            subject = api.from_crc(self.crc, self.data_bits, reflect=self.reflect)
        elif self.family is not None and self.k is not None:
            return Code(self.family, self.k)
        else:
            raise InputError("give a FILE, or both --family and -k, or both --crc and --data-bits")
        for text in subject.notes:
            note(text)
        return subject

    def _read_file(self, file: str, timeout: float) -> Subject:
        return api.read_subject(
            file,
            role=self.role,
            inputs=self.inputs,
            format=self.form,
            transpose=self.transpose,
            msb_first=self.msb_first,
            field=self.field,
            top=self.top,
            params=parse_settings("--param", self.param),
            outputs=",".join(self.outputs) if self.outputs else (),
            word_bits=self.word_bits,
            sources=self.source or (),
            includes=self.include or (),
            defines=parse_settings("-D", self.define, default="1"),
            ties=parse_settings("--tie", self.tie),
            data_bits=self.data_bits,
            lift=self.lift,
            timeout=timeout,
        )


def parse_settings(flag: str, given: list[str] | None, default: str = "") -> dict[str, str]:
    settings: dict[str, str] = {}
    for setting in given or ():
        name, equals, value = setting.partition("=")
        value = value if equals else default
        if not name or not (value or default) or settings.setdefault(name, value) != value:
            raise InputError(f"{flag} takes NAME=VALUE, once for each name; got {setting!r}")
    return settings


def takes_subject(command: Callable[..., int]) -> Callable[..., int]:
    """Show Typer the fields of Asked in place of the command's first parameter."""
    shared = inspect.signature(Asked, eval_str=True).parameters
    _, *own = inspect.signature(command, eval_str=True).parameters.values()

    @wraps(command)
    def with_subject(**arguments: Any) -> int:
        return command(Asked(**{name: arguments.pop(name) for name in shared}), **arguments)

    parameters = [one.replace(kind=one.KEYWORD_ONLY) for one in (*shared.values(), *own)]
    with_subject.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_subject.__annotations__ = {one.name: one.annotation for one in parameters}
    return with_subject


def parse_depth(text: str | None) -> Depth:
    if text is None:
        return None
    if text == "min":
        return "min"
    if (depth := whole_number(text)) is None:
        raise InputError(f"--depth takes a whole number or min; got {text!r}")
    return depth
