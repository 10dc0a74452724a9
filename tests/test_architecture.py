"""Imports point one way, and the checker reaches no solver and no search."""

import ast
import subprocess
import sys

import pytest
from oracle import ROOT

PACKAGE = ROOT / "boundcheck"
BASE = {"errors", "disk", "compiled", "matrix", "circuit"}
CHECKED = BASE | {"families", "encodings", "certificate"}
PROVING = CHECKED | {"checker", "solvers", "search", "workers", "formats", "subject"}
MAY_IMPORT = {
    "matrix": {"errors"},
    "circuit": {"errors", "matrix"},
    "families": BASE,
    "formats": BASE | {"subject"},
    "workers": {"errors", "__version__"},
    "encodings": BASE,
    "certificate": BASE | {"families"},
    "checker": CHECKED,
    "solvers": CHECKED,
    "search": BASE,
    "proving": PROVING,
    "paper": PROVING | {"proving"},
    "cli": PROVING | {"proving", "paper", "api", "__version__"},
}


def imports(folder):
    for path in (PACKAGE / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".") for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0
                yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_every_folder_has_a_rule():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(MAY_IMPORT)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_point_one_way(folder):
    ours = {parts[1] for parts in imports(folder) if parts[0] == "boundcheck"}
    assert ours <= MAY_IMPORT[folder] | {folder}


@pytest.mark.parametrize(
    "folder", ["matrix", "circuit", "families", "encodings", "certificate", "checker"]
)
def test_what_the_checker_trusts_uses_no_solver_library(folder):
    outside = {parts[0] for parts in imports(folder)} - sys.stdlib_module_names
    assert outside <= {"boundcheck", "numpy"}


def test_the_checker_works_with_solvers_and_search_blocked():
    script = """
import sys
from pathlib import Path
for blocked in ("pysat", "pysolvers", "z3", "boundcheck.solvers", "boundcheck.search"):
    sys.modules[blocked] = None
from boundcheck.checker.reading import find_certificates, read_certificate
from boundcheck.checker.verdict import check_certificate
for folder in find_certificates(Path(sys.argv[1])):
    check_certificate(read_certificate(folder))
    print(folder.name)
"""
    command = [sys.executable, "-c", script, ROOT / "tests" / "certificates"]
    checked = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert {"gates", "cuts", "elimination", "exhaustive"} <= set(checked)


def test_the_top_level_encodings_folder_holds_no_python():
    assert not list((ROOT / "encodings").rglob("*.py"))
