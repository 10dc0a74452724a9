"""What the process that reads a module is asked, and where it answers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from boundcheck.circuit.interface import Range
from boundcheck.formats.options import Options

REQUEST, REPLY, LOG = "request.pickle", "reply.pickle", "yosys.log"


@dataclass(frozen=True)
class Request:
    """Every path is below the working folder, so that no character of a user's can upset Yosys.

    `files` are read in order, and `file` is the user's among them. `outlines` are the same without
    their long sums, if there are any. `folders` hold includes, and the first of them `library`
    modules too. `macros` are undefined ones that get a stand-in.

    `names` has the user's spelling of what had to be renamed, and `ranges` the indices of signals
    that were declared in VHDL.
    """

    file: str
    files: tuple[str, ...]
    options: Options
    top: str | None = None
    outlines: tuple[str, ...] = ()
    folders: tuple[str, ...] = ()
    library: bool = False
    old_keywords: bool = False
    macros: tuple[str, ...] = ()
    names: Mapping[str, str] = field(default_factory=dict)
    ranges: Mapping[str, Range] | None = None
    timeout: float = 0
