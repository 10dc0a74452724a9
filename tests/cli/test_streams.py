"""Trouble with a standard stream is never a verdict, and -o acts as a shell's redirection."""

import stat
import subprocess
import sys
from pathlib import Path

import pytest

from boundcheck import Code, prove

WITH_A_NOTE = "prove --family ext-hamming -k 3 --method smt"


def shell(line):
    script = f"set -o pipefail; {sys.executable} -m boundcheck {line}"
    return subprocess.run(["bash", "-c", script], capture_output=True, text=True)


@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-", "2> >(true)"])
def test_trouble_with_standard_error_changes_nothing(redirection):
    ran = shell(f"{WITH_A_NOTE} {redirection}")
    assert ran.returncode == 0 and "proved" in ran.stdout


@pytest.mark.parametrize("line", [WITH_A_NOTE, "--help"])
@pytest.mark.parametrize(
    ("redirection", "code"), [("2>&1 | true", 0), (">&-", 2), (">/dev/full", 2)]
)
def test_trouble_with_standard_output_is_never_a_refutation(line, redirection, code):
    ran = shell(f"{line} {redirection}")
    assert ran.returncode == code and ("standard output" in ran.stderr) == bool(code)


def test_a_closed_standard_input_is_bad_input():
    assert shell("show - <&-").returncode == 2


def test_output_to_a_stream_keeps_the_log_that_it_is_appended_to():
    prove(Code("hamming", 3))
    Path("log").write_text("earlier\n")
    assert shell("export results --to slp -o /dev/stdout >> log").returncode == 0
    assert Path("log").read_text().startswith("earlier\n# xor_circuit")


def test_output_keeps_a_files_mode_and_its_other_links(cli):
    prove(Code("hamming", 3))
    for name in ("private", "linked"):
        Path(name).touch(mode=0o600)
    Path("other").hardlink_to("linked")
    for name in ("private", "linked"):
        assert cli(f"export results --to slp -o {name}").code == 0
        assert stat.S_IMODE(Path(name).stat().st_mode) == 0o600
    assert Path("other").read_text() == Path("private").read_text() != ""
