"""Laying out a design's files for Yosys, with the few things rewritten on which it stumbles."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from boundcheck.errors import InputError, require_choice
from boundcheck.formats.options import Options
from boundcheck.formats.rtl.request import Request
from boundcheck.formats.text import decode, read_bytes

_COMMENT = re.compile(r'"(?:\\.|[^"\\\n])*"|\\\S+|(//.*|/\*(?s:.*?)\*/)')
_HEAD = re.compile(r"\b(?:macro)?module\s+(?:automatic\s+)?(\\\S+|[\w$`]+)([^;]*);")
_SYSTEM_VERILOG = re.compile(
    r"\b(?:logic|always_comb|always_ff|int|bit)\s+[\[\w@]|\+\+|[\^|&]=|\d'\("
)
_SUPPLY = re.compile(r"\bsupply([01])(\s*\[[^\]]*\])?\s+([\w\s,]+);")
_TERM = r"~?\b\w+(?:\s*\[\d+\])*"
# slang prints a sum as a tree, and indents it, which takes memory as the square of its length.
_LONG_SUM = re.compile(rf"(?<![\w'$.`]){_TERM}(?:\s*\^\s*{_TERM}){{12,}}+(?![\w'$.(\[:]|\s*[(\[])")
_LEAST_TERMS_FOR_AN_OUTLINE = 2000
# Its time grows so too, unless a sum of more terms than this is bracketed.
_MOST_TERMS_IN_A_CHAIN, _TERMS_IN_A_BRACKET = 400, 64
_BASE = r"(?:logic|bit|reg)\s*(?:(?:un)?signed\s*)?\[[^\]:]*:(?!\s*0\s*\])[^\]]*\]"


def code_of(text: str) -> str:
    """Verilog without its comments."""
    return _COMMENT.sub(lambda found: " " if found[1] else found[0], text)


def read_sources(options: Options) -> dict[Path, str]:
    texts = {}
    for source in options.sources:
        try:
            texts[Path(source)] = decode(read_bytes(source))
        except InputError as error:
            raise InputError(f"--source {source}: {error}") from None
    return texts


def stage_verilog(
    folder: Path, text: str, path: Path | None, sources: Mapping[Path, str], options: Options
) -> Request:
    # A .v file may use SystemVerilog's keywords as names, so it keeps its suffix.
    own = "design.v" if path and path.suffix == ".v" else "design.sv"
    texts = {own: text}
    for number, (source, more) in enumerate(sources.items()):
        if not (path and source.resolve() == path.resolve()):
            stem = re.sub(r"[^\w.-]", "_", source.name)
            texts[f"source{number}/{stem if source.suffix == '.v' else stem + '.sv'}"] = more
    codes = {name: code_of(one) for name, one in texts.items()}
    heads = {name: _HEAD.findall(code) for name, code in codes.items()}
    # Packages and macros have to come before the modules that use them.
    files = sorted(texts, key=lambda name: bool(heads[name]))
    escaped = [name for found in heads.values() for name, _ in found if name.startswith("\\")]
    plain = {name: f"escaped_module_{number}" for number, name in enumerate(escaped)}
    for name in files:
        texts[name] = _SUPPLY.sub(_as_wires, texts[name])
        for old, new in plain.items():
            texts[name] = re.sub(re.escape(old) + r"(?=\s)", new, texts[name])
    long = sum(code.count("^") for code in codes.values()) > _LEAST_TERMS_FOR_AN_OUTLINE
    outlines = {f"outline/{n}": _LONG_SUM.sub("1'bx", texts[n]) for n in files} if long else {}
    for name in files if long else ():
        texts[name] = _LONG_SUM.sub(_bracketed, texts[name])
    for name, content in (texts | outlines).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content, encoding="utf-8")

    places = [*([path.parent] if path else []), *map(Path, options.includes)]
    places += [source.parent for source in sources]
    for number, place in enumerate(places):
        if not place.is_dir():
            raise InputError(f"-I {place} is no folder")
        (folder / f"folder{number}").symlink_to(place.resolve())
    top = options.top or _only_top(heads[own], list(codes.values()), len(files) > 1)
    return Request(
        own,
        tuple(files),
        options,
        top=top and plain.get("\\" + top.lstrip("\\"), top),
        outlines=tuple(outlines),
        folders=tuple(f"folder{number}" for number in range(len(places))),
        library=path is not None,
        old_keywords=own.endswith(".v") and not _SYSTEM_VERILOG.search(codes[own]),
        names={new: old[1:] for old, new in plain.items()},
    )


def files_read(request: Request) -> dict[Path, str]:
    """The code of each file, with the includes and library modules that slang will find."""
    codes, waiting = dict[Path, str](), [Path(file) for file in request.files]
    library = {
        path.stem: path
        for suffix in ("v", "sv")
        for folder in request.folders[: request.library]
        for path in Path(folder).glob(f"*.{suffix}")
    }
    while waiting:
        if (
            (path := waiting.pop().resolve()) not in codes
            and os.access(path, os.R_OK)
            and path.is_file()
        ):
            code = codes[path] = code_of(path.read_text(errors="replace"))
            included = re.findall(r'`include\s*"([^"]+)"', code)
            waiting += (
                Path(folder, name)
                for name in included
                for folder in (*request.folders, str(path.parent))
            )
        if not waiting:
            whole = "\n".join(codes.values())
            used = set(re.findall(r"[\w$]+", whole)) - {name for name, _ in _HEAD.findall(whole)}
            waiting = [library.pop(name) for name in used & library.keys()]
    return codes


def _bracketed(chain: re.Match[str]) -> str:
    """The ends stay outside, since an operator that binds tighter may stand next to them."""
    first, *inner, last = chain[0].split("^")
    if len(inner) < _MOST_TERMS_IN_A_CHAIN:
        return chain[0]
    while len(inner) > _TERMS_IN_A_BRACKET:
        starts = range(0, len(inner), _TERMS_IN_A_BRACKET)
        inner = [f"({'^'.join(inner[n : n + _TERMS_IN_A_BRACKET])})" for n in starts]
    return "^".join([first, *inner, last])


def _as_wires(supply: re.Match[str]) -> str:
    value = "0" if supply[1] == "0" else "-1"
    names = ", ".join(f"{name} = {value}" for name in supply[3].split(","))
    return f"wire{supply[2] or ''} {names};"


def _only_top(heads: Sequence[tuple[str, str]], codes: Sequence[str], must: bool) -> str | None:
    """The file's one module that only test benches use. None leaves the choice to slang."""
    with_ports = [name for name, rest in heads if re.search(r"\(\s*[^\s)]", rest)]
    if not with_ports or (len(with_ports) == len(heads) and not must):
        return None
    bodies = (body for code in codes for body in re.split(r"\bendmodule\b", code))
    benches = re.compile(r"\bmodule\s+\w+\s*(?:\(\s*\))?\s*;")
    words = (re.findall(r"\\\S+|[\w$]+", body) for body in bodies if not benches.search(body))
    uses = Counter(word for found in words for word in set(found))
    tops = [name for name in with_ports if uses[name] == 1] or with_ports
    if len(tops) > 1:
        listed = ", ".join(tops[:8]) + ", ..." * (len(tops) > 8)
        raise InputError(f"it has {len(tops)} top modules ({listed}); choose one with --top")
    return tops[0]


def require_plain_enums(code: str) -> None:
    """slang numbers an enum's bits from 0, whatever its base type says, and simulators do not."""
    offset = re.findall(rf"\btypedef\s+{_BASE}\s*(\w+)", code)
    if re.search(rf"\benum\s+(?:{'|'.join([_BASE, *offset])})\s*\{{", code):
        raise InputError("tools number the bits of its enum differently; give it a range [N:0]")


def require_string_parameter(name: str, word: str, code: str) -> None:
    """Verilog would take the word's ASCII codes for a number."""
    escaped = re.escape(name)
    if not re.search(
        rf'\b{escaped}\s*[=!]?=\s*"|\bstring\s+{escaped}\b|"\s*[=!]=\s*{escaped}\b', code
    ):
        raise InputError(
            f"--param {name}={word}: that parameter is a number, and {word} is none; "
            f"write hex as 0x{word if re.fullmatch('[0-9A-Fa-f]+', word) else 'FF'}"
        )


def stage_blif(folder: Path, text: str, options: Options) -> Request:
    options.allow("BLIF", "top", "outputs", "ties")
    models = re.split(r"^(?=[ \t]*\.model\b)", re.sub(r"\\\n", " ", text), flags=re.MULTILINE)
    named = {
        head[1]: n for n, one in enumerate(models) if (head := re.match(r"\s*\.model\s+(\S+)", one))
    }
    if not named:
        raise InputError("it has no .model line")
    top = options.top or next(iter(named))
    require_choice("top module", top, named)
    models[named[top]] = _without_shared_ports(re.sub("#.*", "", models[named[top]]))
    (folder / "design.blif").write_text("".join(models), encoding="utf-8")
    return Request("design.blif", ("design.blif",), options, top=top)


def _without_shared_ports(model: str) -> str:
    """An input that is an output too would be one port in both directions."""
    inputs = {
        name for line in re.findall(r"^\s*\.inputs(.*)", model, re.M) for name in line.split()
    }
    words = set(model.split())

    def copied(line: re.Match[str]) -> str:
        names, gates = [], ""
        for name in line[1].split():
            copy = name
            while name in inputs and copy in words:
                copy = re.sub(r"(\[\d+\])?$", r"_out\1", copy, count=1)
            names.append(copy)
            gates += f"\n.names {name} {copy}\n1 1" * (copy != name)
        return f".outputs {' '.join(names)}{gates}"

    return re.sub(r"^[ \t]*\.outputs(.*)", copied, model, flags=re.MULTILINE)
