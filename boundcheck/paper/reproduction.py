"""Running every section of the audit, and writing the report."""

from __future__ import annotations

from pathlib import Path

from boundcheck.circuit import Circuit
from boundcheck.disk import require_writable, write_atomically, writing
from boundcheck.errors import InputError
from boundcheck.families import Code, encoders
from boundcheck.formats.plots import grid_plot
from boundcheck.paper import algorithms, definitions, depths, lemmas, sizes, transposition
from boundcheck.paper.audit import Audit, Minimum
from boundcheck.paper.report import PLOT, TITLE, Curve, Report, excesses, markdown


def reproduce_paper(audit: Audit) -> Report:
    path = audit.out / "README.md"
    _require_replaceable(path)
    require_writable(audit.out / "paper")
    sections = {
        "Size theorems": sizes.size_theorems(audit),
        "The open question": sizes.open_question(audit) + algorithms.construction_claims(audit),
        "Encoders": algorithms.encoder_claims(audit),
        "Size and depth together": depths.depth_claims(audit),
        "The transposition principle": transposition.transposition_claims(audit),
        "Lemmas": lemmas.lemma_claims(audit),
        "Definitions and tables": definitions.definition_claims(audit),
    }
    audit.runner.heading = ""
    audit.runner.announce("writing the report")
    curves = {family: _curves(family, minima) for family, minima in audit.minima.items() if minima}
    report = Report(path, audit.max_k, audit.seed, sections, curves)
    write_atomically(audit.out / PLOT, grid_plot(excesses(report)).encode())
    write_atomically(path, markdown(report).encode())
    return report


def _require_replaceable(path: Path) -> None:
    with writing(path):
        if path.exists() and not path.read_bytes().startswith(TITLE.encode()):
            raise InputError(
                f"{path} is not an earlier report, so it is kept; choose another --out"
            )


def _curves(family: str, minima: list[Minimum]) -> dict[str, Curve]:
    circuits: dict[str, list[tuple[int, Circuit]]] = {"naive": [], "paper": [], "optimal": []}
    for minimum in minima:
        code = Code(family, minimum.k)
        circuits["naive"].append((code.k, encoders.naive(code.matrix())))
        circuits["paper"].append((code.k, algorithms.paper_encoder(code)))
        if optimal := [result.circuit for result in minimum.exact.values()]:
            circuits["optimal"].append((code.k, min(optimal, key=lambda circuit: circuit.depth)))
    return {kind: [(k, c.size, c.depth) for k, c in found] for kind, found in circuits.items()}
