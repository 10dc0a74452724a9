"""The proofs are about the families that we ship, and Coq accepts true exports only."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from copies import FORMAT_2, RELEASED
from oracle import ROOT, awkward, hsiao

from boundcheck import Code, InputError, Matrix, export, minimize, prove
from boundcheck.checker.certificate import Certificate
from boundcheck.checker.rules.counting import Counting
from boundcheck.checker.rules.subset import Subset
from boundcheck.checker.step import Argument
from boundcheck.coq.export import coq
from boundcheck.families import FAMILIES
from boundcheck.matrix.reduction import narrowed, unreduced
from boundcheck.paper.report import THEOREMS

CLOSED, DATA = "Closed under the global context", "Definition the_matrix"
PROOFS = ROOT / "proofs"


@pytest.fixture
def coqc(tool):
    tool("coqc")

    def compile_text(text):
        Path("Export.v").write_text(text)
        command = ["coqc", "-q", "-Q", ".", "Boundcheck", "Export.v"]
        return subprocess.run(command, capture_output=True, text=True)

    return compile_text


def together(exports):
    """One copy of the library, and a module for each certificate. Listing assumptions is slow."""
    parts = (text[text.index(DATA) :].replace("Print Assumptions", "Check") for text in exports)
    modules = (f"Module M{number}.\n{part}\nEnd M{number}.\n" for number, part in enumerate(parts))
    return exports[0][: exports[0].index(DATA)] + "".join(modules)


def test_the_families_are_those_of_python(coqc):
    lines = [(PROOFS / "Definitions.v").read_text()]
    for family, known in FAMILIES.items():
        for k in range(known.least_k, 7):
            matrix = Code(family, k).matrix()
            rows = json.dumps([[digit == "1" for digit in row] for row in matrix.to_strings()])
            record = f"{{| width := {matrix.inputs}; rows := {rows.replace(',', ';')} |}}"
            lines.append(f"Goal {family.replace('-', '_')} {k} = {record}. reflexivity. Qed.")
    ran = coqc("\n".join(lines))
    assert ran.returncode == 0, ran.stderr


@pytest.mark.parametrize("family", FAMILIES)
def test_each_statement_has_the_familys_formula_for_every_k(family):
    name, known = family.replace("-", "_"), FAMILIES[family]
    pattern = (
        rf"Theorem {name}_size :\s+forall k,\s+(?:(\d) <= k -> )?minimum \({name} k\) \((.*)\)\."
    )
    least, formula = re.search(pattern, (PROOFS / "Statements.v").read_text()).groups()
    assert int(least or 0) <= known.least_k
    assert re.sub(r"[ *]", "", formula) == known.formula.replace(" ", "")


def test_the_report_links_to_theorems_that_exist():
    stated = re.findall(r"Theorem (\w+)", (PROOFS / "Statements.v").read_text())
    page = (ROOT / "results" / "README.md").read_text()
    assert all(name in stated and f"`{name}`" in page for name in THEOREMS.values())


def test_nothing_is_assumed():
    forbidden = r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|native_compute|Unset)\b"
    assert not [path for path in PROOFS.glob("*.v") if re.search(forbidden, path.read_text())]


def test_the_entry_points_certificate_is_a_theorem(cli, coqc):
    cli("prove --family ext-hamming -k 3")
    text = cli("export results/ext-hamming-k3 --to coq").out
    assert text.count("Theorem") == 1 and text.endswith("Print Assumptions bounds.\n")
    assert "size the_circuit = 6" in text and "6 <= size c." in text
    ran = coqc(text)
    assert (ran.returncode, ran.stdout.strip(), ran.stderr) == (0, CLOSED, "")


def in_a_subset():
    matrix = Matrix.from_strings([*hsiao(12, 6), "110000000000"])
    part = narrowed(Matrix(matrix.inputs, matrix.rows[:5]))
    argument = Argument.of(
        unreduced(matrix), Subset((0, 1, 2, 3, 4), Argument.of(part, Counting()))
    )
    circuit = minimize(matrix, timeout=0.2, out=None).circuit
    return Certificate(matrix, None, None, circuit, part.floor, circuit.size, argument)


def test_every_covered_kind_of_step_is_accepted(coqc):
    results = [prove(Code(family, 4), method="elimination") for family in FAMILIES]
    results += [minimize(rows) for rows in (["000"], ["10", "01"], hsiao(16, 6))]
    results += [minimize(Code("hamming", 3), depth=2)]
    exports = [export(one, "coq") for one in (*results, FORMAT_2 / "parity", RELEASED / "counting")]
    awkward_ones = (minimize(awkward(seed)) for seed in range(12))
    exports += [export(one, "coq") for one in awkward_ones if one.method == "counting"]
    exports.append(coq(in_a_subset(), "part"))
    assert len(exports) > 20 and "depth (width the_matrix) the_circuit <= 2" in "".join(exports)
    ran = coqc(together(exports))
    assert (ran.returncode, ran.stdout.count(": computes the_circuit")) == (0, len(exports)), (
        ran.stderr
    )


def test_a_raised_bound_or_a_changed_gate_is_rejected(coqc):
    text = export(prove(Code("ext-hamming", 4), method="parity"), "coq")
    gate = re.search(r"gate_of\s+\(\[(\(\d+, )(\d+)\)", text)
    changes = [
        ("20 <= size c", "21 <= size c"),
        ("size the_circuit = 20", "size the_circuit = 19"),
        (f"[{gate[1]}{gate[2]})", f"[{gate[1]}{(int(gate[2]) + 1) % 11})"),
        ("Parity 2", "Parity 1"),
    ]
    assert all(text.count(old) == 1 for old, _ in changes)
    wrong = [text.replace(*change) for change in changes]
    wrong.append(wrong[0].replace(*changes[-1]))
    ending = "Qed.\n\nPrint Assumptions bounds."
    ran = coqc(together([text, *(one.replace(ending, "Fail Qed. Abort.") for one in wrong)]))
    assert (ran.returncode, ran.stdout.count(": computes the_circuit")) == (0, 1), ran.stderr


@pytest.mark.parametrize(
    ("folder", "step"),
    [("format-2/prefix", "prefix"), ("format-3/prices", "prices"), ("format-1/levels", "sat")],
)
def test_a_step_without_a_proof_is_refused(cli, folder, step):
    ran = cli("export --to coq", RELEASED.parent / folder)
    assert ran.refused(f"{step!r} has no proof in Coq", "--method parity")


def test_writing_an_export_needs_no_coq(monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert not shutil.which("coqc") and "Theorem ecc_bounds" in export(
        FORMAT_2 / "parity", "coq", name="ecc"
    )


def test_a_bare_circuit_and_a_bad_name_are_refused():
    result = minimize(["110", "011"], out=None)
    for source in (result, result.circuit):
        with pytest.raises(InputError, match="stored certificate"):
            export(source, "coq")
    with pytest.raises(InputError, match="cannot name"):
        export(FORMAT_2 / "parity", "coq", name="a. Axiom b")
