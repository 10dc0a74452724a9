"""Imports point one way, and the checker reaches no solver and no search."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest
from oracle import ROOT

from boundcheck.bounds.methods import METHODS
from boundcheck.checker.rules.table import RULES
from boundcheck.running.problem import METHOD_NAMES

PACKAGE = ROOT / "boundcheck"
QUICK_CERTIFICATES = [
    one
    for one in ROOT.glob("tests/certificates/*/*")
    if one.name not in ("exhaustive-in-cubes", "prices")
]
BASE = {"errors", "english", "disk", "compiled", "tunables", "matrix", "circuit"}
CHECKED = BASE - {"tunables"} | {"families", "encodings", "checker"}
FINDING = CHECKED | {"tunables", "solvers", "workers", "bounds"}
RUNNING = FINDING | {"search", "formats", "subject", "running"}
MAY_IMPORT = {
    "matrix": {"errors"},
    "circuit": {"errors", "matrix"},
    "families": BASE,
    "formats": BASE | {"subject"},
    "workers": {"errors", "disk", "notices", "__version__"},
    "encodings": BASE,
    "checker": CHECKED | {"workers"},
    "solvers": CHECKED,
    "coq": CHECKED | {"coq"},
    "search": BASE | {"isomorphism"},
    "bounds": FINDING,
    "running": RUNNING,
    "paper": RUNNING,
    "rewriting": RUNNING | {"isomorphism", "rewriting"},
    "cli": RUNNING | {"rewriting", "paper", "api", "__version__"},
}


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def imports(folder):
    return [parts for path in (PACKAGE / folder).rglob("*.py") for parts in imports_of(path)]


def test_every_folder_has_a_rule():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(MAY_IMPORT)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_point_one_way(folder):
    ours = {parts[1] for parts in imports(folder) if parts[0] == "boundcheck"}
    assert ours <= MAY_IMPORT[folder] | {folder}


@pytest.mark.parametrize("folder", ["matrix", "circuit", "families", "encodings", "checker"])
def test_what_the_checker_trusts_uses_no_solver_library(folder):
    outside = {parts[0] for parts in imports(folder)} - sys.stdlib_module_names
    assert outside <= {"boundcheck", "numpy"}


def test_the_reference_needs_no_compiler_and_no_solver(monkeypatch):
    """The blocks reach the workers too. The largest fixture is left to .ci/run."""
    blocked = "numba", "llvmlite", "numpy", "pysat", "pysolvers", "z3"
    Path("sitecustomize.py").write_text(f"import sys; sys.modules.update(dict.fromkeys({blocked}))")
    monkeypatch.setenv("PYTHONPATH", str(Path.cwd()))
    command = [sys.executable, "-m", "boundcheck", "verify", *QUICK_CERTIFICATES]
    assert subprocess.run([*command, "--reference"], capture_output=True).returncode == 0
    assert subprocess.run(command, capture_output=True).returncode == 3


def test_each_rule_has_one_file_on_either_side():
    for name, step in RULES.items():
        stem = name.replace("-", "_")
        assert step.__module__ == f"boundcheck.checker.rules.{stem}"
        assert (PACKAGE / "bounds" / f"{stem}.py").is_file()


def test_init_files_only_export():
    for path in set(PACKAGE.rglob("__init__.py")) - {PACKAGE / "__init__.py"}:
        kinds = {type(node) for node in ast.parse(path.read_text()).body}
        assert kinds <= {ast.Expr, ast.ImportFrom, ast.Assign}, path


def trusted_files(*roots):
    """What a verdict imports from this package, however indirectly."""
    found, waiting = set(), list(roots)
    while waiting:
        found.add(name := waiting.pop())
        for parts in imports_of(PACKAGE / name):
            for length in range(2, len(parts) + 1) if parts[0] == "boundcheck" else ():
                for tail in (".py", "/__init__.py"):
                    path = "/".join(parts[1:length]) + tail
                    if (PACKAGE / path).is_file() and path not in found:
                        waiting.append(path)
    return {name for name in found if not name.endswith("__init__.py")}


def listed_files(section):
    for folder, names, lines in re.findall(
        r"^\| `([\w/]*)/` \| (.*?) \| ([\d,]+) \|", section, re.M
    ):
        files = [
            f"{folder}/{name}.py".removeprefix("boundcheck/")
            for name in re.findall(r"`(\w+)`", names)
        ]
        length = sum(len((PACKAGE / file).read_text().splitlines()) for file in files)
        assert length == int(lines.replace(",", "")), (folder, length)
        yield from files


def test_the_docs_list_what_a_verdict_trusts_with_its_length():
    base, _, more = (ROOT / "docs" / "certificates.md").read_text().partition("### For speed")
    plain = trusted_files("running/verification.py")
    assert set(listed_files(base)) == plain
    assert (
        set(listed_files(more))
        == trusted_files("running/pooled_checker.py", "checker/ledger.py") - plain
    )


def test_the_plainest_check_needs_no_worker_and_no_tuning(monkeypatch):
    blocked = [f"boundcheck.{name}" for name in ("workers", "checker.tuning", "checker.kernels")]
    blocked += ["boundcheck.tunables", "boundcheck.bounds", "boundcheck.search", "numpy"]
    Path("sitecustomize.py").write_text(f"import sys; sys.modules.update(dict.fromkeys({blocked}))")
    monkeypatch.setenv("PYTHONPATH", str(Path.cwd()))
    command = [sys.executable, "-m", "boundcheck", "verify", "--reference", *QUICK_CERTIFICATES]
    assert subprocess.run([*command, "--jobs", "1"], capture_output=True).returncode == 0
    assert subprocess.run(command, capture_output=True).returncode == 3


def test_the_checker_has_no_circle_of_imports():
    def modules(path):
        names = ("/".join(parts[1:n]) + ".py" for parts in imports_of(path) for n in (-1, None))
        return {
            name for name in names if name.startswith("checker/") and (PACKAGE / name).is_file()
        }

    paths = (PACKAGE / "checker").rglob("*.py")
    graph = {path.relative_to(PACKAGE).as_posix(): modules(path) for path in paths}
    assert "checker/kernels/sweep.py" in graph["checker/kernels/prefix.py"]
    TopologicalSorter(graph).prepare()


def test_every_method_and_every_tunable_is_named():
    assert ("auto", *METHODS) == METHOD_NAMES
    source = "".join(path.read_text() for path in PACKAGE.rglob("*.py"))
    for line in (PACKAGE / "tunables.py").read_text().splitlines():
        if name := re.match(r"[A-Z_]+", line):
            assert "  # " in line and f"tunables.{name[0]}" in source, line


def test_the_top_level_encodings_folder_holds_no_python():
    assert not list((ROOT / "encodings").rglob("*.py"))
