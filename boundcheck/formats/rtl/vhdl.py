"""VHDL entities and packages, which GHDL turns into Verilog. Every call of GHDL is here."""

from __future__ import annotations

import re
import shutil
import subprocess
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from boundcheck.circuit.interface import Range
from boundcheck.errors import InputError, require_choice
from boundcheck.formats.options import Options
from boundcheck.formats.rtl.request import Request
from boundcheck.formats.text import ReadingTimeError, subprocess_timeout

UNIT = re.compile(r"^\s*(entity|package)\s+(\w+)\s+is\b", re.MULTILINE | re.IGNORECASE)
_COMMENT = re.compile(r'"[^"\n]*"|(--.*|/\*(?s:.*?)\*/)')
_FUNCTION = re.compile(
    r"\bfunction\s+(\w+)\s*\(((?:[^()]|\((?:[^()]|\([^()]*\))*\))*)\)\s*return\s+([\w.]+)\s*;", re.I
)
_ERROR = re.compile(r"^(?:(\S+?):(\d+):\d+:(?!warning|note)|\S*ghdl[\w-]*:(?:error:)?) *(.+)", re.M)
_VARIABLE = re.compile(r"\$var \w+ \d+ \S+ (\w+)(?:\[(-?\d+):(-?\d+)\])? \$end")
# Names in VHDL that are keywords in Verilog, and which GHDL would write as they are.
_KEYWORDS = re.compile(
    r'"[^"\n]*"|\b(input|output|inputs?_|reg|wire|table|edge|cell|config|design|instance|include'
    r"|large|medium|small|fork|join|initial|always|assign|buf|module|task|tri|repeat|disable)\b",
    re.IGNORECASE,
)
_RENAMED = "_in_vhdl"
_STANDARDS = ["08", "93c"]


def stage_vhdl(
    folder: Path, text: str, path: Path | None, sources: Mapping[Path, str], options: Options
) -> Request:
    options.allow("VHDL", "top", "parameters", "outputs", "sources", "ties", "form")
    if shutil.which("ghdl") is None:
        raise InputError("reading VHDL needs GHDL: run apt-get install ghdl, or brew install ghdl")
    code = _COMMENT.sub(lambda found: "\n" * found[0].count("\n") if found[1] else found[0], text)
    texts = {"design.vhd": text}
    for number, (source, more) in enumerate({**_neighbours(path, code), **sources}.items()):
        if not (path and source.resolve() == path.resolve()):
            texts[f"source{number}-{re.sub(r'[^A-Za-z0-9_.]', '_', source.stem)}.vhd"] = more
    for name, content in texts.items():
        (folder / name).write_text(_renamed(content), encoding="latin-1", errors="replace")
    ghdl = _Ghdl(folder, list(texts), options)
    entities = [name for kind, name in UNIT.findall(code) if kind.lower() == "entity"]
    names = {}
    if entities:
        top = _renamed(_chosen("entity", entities, code, options.top))
    else:
        top, names = "boundcheck_call", _wrap_function(ghdl, code, options.top)
    verilog = _mended(ghdl.synthesise(top, "verilog"), ghdl, top)
    (folder / "design.v").write_text(verilog, encoding="utf-8")
    module = next(
        one for one in re.findall(r"^module (\w+)", verilog, re.M) if one.lower() == top.lower()
    )
    spelt = {name.lower(): name for name in re.findall(rf"\w+{_RENAMED}", verilog)}
    names |= {name: name.removesuffix(_RENAMED) for name in spelt.values()}
    own = replace(options, parameters={}, top=None)
    return Request(
        "design.v",
        ("design.v",),
        own,
        module,
        old_keywords=True,
        names=names,
        ranges=ghdl.ranges(top),
    )


def _renamed(text: str) -> str:
    return _KEYWORDS.sub(lambda found: found[0] + _RENAMED * bool(found[1]), text)


def _neighbours(path: Path | None, code: str) -> dict[Path, str]:
    """The files beside it that are named after a unit which it uses."""
    found: dict[Path, str] = {}
    files = {one.stem.lower(): one for one in (path.parent.glob("*.vhd*") if path else ())}
    waiting = [code]
    while waiting:
        for name in re.findall(r"(?i)(?:\bwork\.|\bcomponent\s+)(\w+)", waiting.pop()):
            if (file := files.get(name.lower())) and file not in found and file.is_file():
                found[file] = file.read_text(errors="replace")
                waiting.append(found[file])
    return found


def _chosen(kind: str, names: list[str], code: str, given: str | None) -> str:
    by_key = {name.lower(): name for name in names}
    if given is not None:
        require_choice(kind, given.lower(), by_key)
        return by_key[given.lower()]
    used = {name.lower() for name in re.findall(r"(?i)(?:\bwork\.|\bcomponent\s+)(\w+)", code)}
    with_ports = re.findall(r"(?is)\bentity\s+(\w+)\s+is\b(?:(?!\bend\b).)*?\bport\s*\(", code)
    tops = [name for name in with_ports if name.lower() not in used] or with_ports or names
    if len(tops) != 1:
        raise InputError(
            f"it has {len(tops)} to read ({', '.join(tops[:8])}); choose one with --top"
        )
    return str(tops[0])


class _Ghdl:
    def __init__(self, folder: Path, files: list[str], options: Options) -> None:
        self.folder, self.files, self._standards = folder, files, _STANDARDS
        self._generics = [
            f"-g{_renamed(name)}={value}" for name, value in options.parameters.items()
        ]

    def _run(self, mode: str, *rest: str) -> subprocess.CompletedProcess[str]:
        flags = f"--std={self._standards[0]}", "-fsynopsys", "-frelaxed"
        try:
            return subprocess.run(
                ["ghdl", mode, *flags, *rest],
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="latin-1",
                timeout=subprocess_timeout(),
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise ReadingTimeError from None

    def synthesise(self, top: str, language: str) -> str:
        ran = self._run("--synth", f"--out={language}", *self._generics, *self.files, "-e", top)
        if ran.returncode == 0:
            return ran.stdout
        error = _first_error(ran.stderr + ran.stdout)
        if len(self._standards) == 1:
            raise error
        self._standards = self._standards[1:]  # older code may use a newer keyword as a name
        try:
            return self.synthesise(top, language)
        except InputError:
            raise error from None

    def ranges(self, top: str) -> dict[str, Range]:
        """The Verilog numbers every vector from 0. A trace of no length has VHDL's own indices."""
        trace = self.folder / "trace.vcd"
        options = f"--vcd={trace.name}", "--stop-time=0ns", "--assert-level=none", *self._generics
        ran = self._run("-c", *self.files, "-r", top, *options)
        if not trace.exists() or "$enddefinitions" not in (text := trace.read_text("latin-1")):
            raise _first_error(ran.stderr + ran.stdout)
        own = re.split(rf"(?i)\$scope module {top} \$end", text)[-1].partition("$scope")[0]
        return {
            name: (int(left), int(right)) for name, left, right in _VARIABLE.findall(own) if left
        }


def _first_error(log: str) -> InputError:
    error = _ERROR.search(log)
    if error is None:
        return InputError("GHDL could not synthesise it; give its equations alone")
    file = (error[1] or "").partition("-")[2]
    place = f"{file}, " * bool(file) + f"line {error[2]}: " * (
        bool(error[2]) and error[1] != "call.vhd"
    )
    missing = "not found in library" in error[3] or "cannot find entity" in error[3]
    return InputError(
        place + error[3][:250].replace(_RENAMED, "") + "; name its file with --source" * missing
    )


def _wrap_function(ghdl: _Ghdl, code: str, chosen: str | None) -> dict[str, str]:
    """Write an entity that calls a package's function. Return the names that it stands in for."""
    functions = {found[1]: found for found in _FUNCTION.finditer(code)}
    if not functions:
        raise InputError("its package declares no function; give the entity that uses it")
    name, parameters, result = map(
        _renamed, functions[_chosen("function", [*functions], "", chosen)].groups()
    )
    ports = [
        re.sub(r"(?i)^\s*(?:constant|signal)\s|:=.*", "", one) for one in parameters.split(";")
    ]
    if loose := next((one for one in ports if re.search(r"(?i)(?:vector|signed)\s*$", one)), None):
        raise InputError(
            f"the width of {loose.split()[0].rstrip(':,')} is not stated; "
            f"give an entity that calls {name}"
        )
    arguments = ", ".join(one.partition(":")[0] for one in ports)
    packages = (
        f"use work.{one}.all;" for kind, one in UNIT.findall(code) if kind.lower() == "package"
    )
    context = " ".join(
        dict.fromkeys([*re.findall(r"(?i)\b(?:library|use)\s[^;]*;", code), *packages])
    )

    def write(port: str, declaration: str, statement: str) -> None:
        (ghdl.folder / "call.vhd").write_text(
            f"{_renamed(context)} entity boundcheck_call is port ({';'.join(ports)}{port}); end;\n"
            f"architecture only of boundcheck_call is {declaration} begin {statement} end;\n"
        )

    ghdl.files.append("call.vhd")
    call = f"{name}({arguments})"
    if re.search(r"(?i)(?:vector|signed)$", result):  # only a call shows its range
        write("", f"constant once : {result} := {call}; signal sized : {result}(once'range);", "")
        left, right = ghdl.ranges("boundcheck_call")["sized"]
        result += f"({left} {'downto' if left >= right else 'to'} {right})"
    write(f"; boundcheck_result : out {result}", "", f"boundcheck_result <= {call};")
    return dict.fromkeys(("boundcheck_call", "boundcheck_result"), name.removesuffix(_RENAMED))


def _mended(verilog: str, ghdl: _Ghdl, top: str) -> str:
    """GHDL 2.0 writes a long constant as a string and an arithmetic shift as a logical one, and
    leaves out the sign of a division and the default of a selection."""
    if re.search(r"// s(?:div|mod|rem|mul)\b", verilog):
        raise InputError("GHDL does not convert signed products and quotients reliably")
    verilog = re.sub(r'"([01XZ]+)"', lambda digits: f"{len(digits[1])}'b{digits[1]}", verilog)
    verilog = re.sub(r"(= \$signed\([^)]*\) >>) ", r"\1> ", verilog)
    cases = re.compile(r"(case \(\w+\)\n(?:\s+\d+'b[01]+: (\w+) <= .*\n)+)(\s+endcase)")
    if not cases.search(verilog):
        return verilog
    selections = re.findall(
        r"with \w+ select (\w+) <=[^;]*?([^\s,]+) when others;", ghdl.synthesise(top, "vhdl")
    )
    defaults = dict(selections)

    def completed(case: re.Match[str]) -> str:
        value = defaults.get(case[2], "'bx").replace("wrap_", "", 1)
        value = re.sub(r"""^["']([01XZ]+)["']$""", lambda one: f"{len(one[1])}'b{one[1]}", value)
        return f"{case[1]}      default: {case[2]} <= {value};\n{case[3]}"

    return cases.sub(completed, verilog)
