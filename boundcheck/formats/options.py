"""What a user says about a file, which every reader has to honour or refuse."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from boundcheck.errors import InputError

MOST_TERMS = 5_000_000
LANGUAGE_FORMS = ("verilog", "vhdl", "c", "python", "paper")
FORMS = ("auto", "rows", "hex", "decimal", "alist", *LANGUAGE_FORMS)
_FLAGS = {"modulus": "--field", "form": "--format", "parameters": "--param", "ties": "--tie"}
_FLAGS |= {"sources": "--source", "includes": "-I", "defines": "-D"}


@dataclass(frozen=True)
class Options:
    inputs: int | None = None
    form: str = "auto"
    modulus: int | None = None
    msb_first: bool = False
    top: str | None = None
    parameters: Mapping[str, str] = field(default_factory=dict)
    outputs: tuple[str, ...] = ()
    word_bits: int | None = None
    sources: tuple[str, ...] = ()
    includes: tuple[str, ...] = ()
    defines: Mapping[str, str] = field(default_factory=dict)
    ties: Mapping[str, str] = field(default_factory=dict)
    data_bits: int | None = None
    lift: int | None = None

    def allow(self, kind: str, *fields: str) -> None:
        """Refuse any other option, so that none is given in vain. --inputs suits every file."""
        for name, default in vars(Options()).items():
            if name not in ("inputs", *fields) and getattr(self, name) != default:
                flag = _FLAGS.get(name, "--" + name.replace("_", "-"))
                raise InputError(f"it reads as {kind}, to which {flag} does not apply")
