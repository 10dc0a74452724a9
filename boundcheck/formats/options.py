"""What a user says about a file, which every reader has to honour or refuse."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from boundcheck.errors import InputError

FORMS = ("auto", "rows", "hex", "decimal", "alist")
_FLAGS = {"modulus": "--field", "form": "--format", "parameters": "--param"}


@dataclass(frozen=True)
class Options:
    inputs: int | None = None
    form: str = "auto"
    modulus: int | None = None
    msb_first: bool = False
    top: str | None = None
    parameters: Mapping[str, str] = field(default_factory=dict)
    outputs: tuple[str, ...] = ()

    def allow(self, kind: str, *fields: str) -> None:
        """Refuse any other option, so that none is given in vain. --inputs suits every file."""
        for name, default in vars(Options()).items():
            if name not in ("inputs", *fields) and getattr(self, name) != default:
                flag = _FLAGS.get(name, "--" + name.replace("_", "-"))
                raise InputError(f"it reads as {kind}, to which {flag} does not apply")
