"""The commands in the README and the guides run, and print what those pages show."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from oracle import ROOT

from boundcheck import Code, export, minimize

FOLDERS = (".", "docs", "encodings", "benchmarks/cases", "results/tables")
PAGES = [page for folder in FOLDERS for page in sorted((ROOT / folder).glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", ["README.md", "docs/guide.md"])
def test_the_commands_run(page, tool):
    """Setting up the environment is left to .ci/run, which runs those README lines whole."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    printed, shown, needed = "", 0, []
    for language, block in blocks(page):
        if language == "sh" and "pytest" not in block:
            if "yosys" in block and not shutil.which("yosys"):
                needed.append("yosys")
                continue
            script = re.sub(r"python3 -m venv .* && \.venv/bin/", "", block)
            ran = subprocess.run(
                ["bash", "-ec", script],
                env=os.environ | {"PATH": path},
                capture_output=True,
                text=True,
            )
            assert ran.returncode == 0, (script, ran.stderr)
            printed = ran.stdout
        elif language == "text":
            # Another solver release may pick another circuit, so gates and their depth may differ.
            for line in re.sub(
                r", at depth .*| +\w+ = .*| +\.\.\.$", "", block, flags=re.M
            ).splitlines():
                assert line in printed
            shown += 1
    assert shown
    for name in needed:
        tool(name)


def test_the_api_example_runs(capsys):
    [(_, code)] = blocks("docs/python-api.md")
    exec(code, {})
    assert "module prefix" in capsys.readouterr().out


def test_the_readmes_picture_is_what_export_draws():
    circuit = minimize(Code("ext-hamming", 4), depth=3).circuit
    title = export(circuit, "svg", name="ext_hamming_16_11").splitlines()[1]
    assert title in (ROOT / "docs" / "ext-hamming-k4.svg").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_paths_that_a_page_names_exist(page):
    prose = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)
    folders = [ROOT, ROOT / "boundcheck", ROOT / "benchmarks", ROOT / "results", page.parent]
    paths = re.findall(r"`(?:python )?([a-z_./]+(?:\.py|/)|(?:tests|results)/[a-z_./]+)[` ]", prose)
    assert [p for p in paths if not any((folder / p).exists() for folder in folders)] == []
