"""The report of the audit, as data and as Markdown."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from boundcheck.families import FAMILIES
from boundcheck.formats.plots import Grid
from boundcheck.paper.claim import Claim, listed

Curve = Sequence[tuple[int, int, int]]
"""Points (k, size, depth)."""

TITLE = "# Audit of exact encoder sizes for Hamming and Hadamard codes"
PLOT = "paper/size-and-depth.svg"
_PAPER = (
    'Z. Li, S.-J. Lin and Y. S. Han, "On the Exact Lower Bounds of Encoding Circuit Sizes of '
    'Hamming Codes and Hadamard Codes"'
)
THEOREMS = {
    **{f"size/{name}": f"{name.replace('-', '_')}_size" for name in FAMILIES},
    "depth/gap": "ext_hamming_depth",
    "transposition/": "transposition",
}
"""By a claim's id or its folder: the theorem in proofs/Statements.v that has it in general."""
_OUTCOMES = {
    "agreed": "Every check ran, and wherever several methods reach a case they agree.",
    "undecided": "**Some checks did not finish.** Their rows say `undecided`.",
    "conflict": "**Our own methods disagree, so trust none of this.** See the `conflict` rows.",
}


@dataclass(frozen=True)
class Report:
    """`status` is about our checks. A claim of the paper that fails is a finding, not an error."""

    path: Path
    max_k: int
    seed: int
    sections: Mapping[str, Sequence[Claim]]
    curves: Mapping[str, Mapping[str, Curve]]

    @property
    def claims(self) -> list[Claim]:
        return [claim for claims in self.sections.values() for claim in claims]

    @property
    def findings(self) -> list[Claim]:
        return [claim for claim in self.claims if claim.verdict != "holds"]

    @property
    def status(self) -> Literal["agreed", "undecided", "conflict"]:
        verdicts = {claim.verdict for claim in self.claims}
        if "conflict" in verdicts:
            return "conflict"
        return "undecided" if "undecided" in verdicts else "agreed"

    def to_json(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "max_k": self.max_k,
            "seed": self.seed,
            "report": str(self.path),
            "plot": str(self.path.parent / PLOT),
            "claims": [
                {"section": section} | claim.to_json()
                for section, claims in self.sections.items()
                for claim in claims
            ],
            "curves": {
                family: {
                    kind: [{"k": k, "size": size, "depth": depth} for k, size, depth in curve]
                    for kind, curve in curves.items()
                }
                for family, curves in self.curves.items()
            },
        }


def span(ks: Sequence[int]) -> str:
    return f"{ks[0]} to {ks[-1]}" if len(ks) > 1 else listed(ks)


def finding(claim: Claim) -> str:
    scope = f" (k = {span(claim.k)})" if claim.k else ""
    return f"{claim.claim}{scope}. Paper: {claim.paper}. Ours: {claim.ours}."


def excesses(report: Report) -> dict[str, Grid]:
    """How far the paper's encoders are from the best. A naive circuit has the least depth."""
    gates, levels = {}, {}
    for family, curves in report.curves.items():
        sizes = {k: size for k, size, _ in curves["optimal"]}
        depths = {k: depth for k, _, depth in curves["naive"]}
        gates[family] = {k: size - sizes[k] for k, size, _ in curves["paper"] if k in sizes}
        levels[family] = {k: depth - depths[k] for k, _, depth in curves["paper"]}
    return {"gates above the proved minimum": gates, "levels above the least depth": levels}


def _table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    return [f"| {' | '.join(cells)} |" for cells in (columns, ["---"] * len(columns), *rows)]


def _claim_table(claims: Sequence[Claim]) -> list[str]:
    rows = [
        (one.claim, span(one.k), one.paper, one.ours, verdict, listed(one.methods))
        for one in claims
        for verdict in [one.verdict if one.verdict == "holds" else f"**{one.verdict}**"]
    ]
    return _table(("claim", "k", "paper", "ours", "verdict", "shown by"), rows)


def _evidence(claim: Claim, method: str) -> str:
    if method == "smt":
        return span([value["k"] for value in claim.values if method in value.get("methods", ())])
    return " ".join(
        f"[{one.k}]({one.certificate})" for one in claim.certificates if one.method == method
    )


def _certificate_table(claims: Sequence[Claim]) -> list[str]:
    certified = [claim for claim in claims if claim.certificates]
    methods = list(dict.fromkeys(method for claim in certified for method in claim.methods))
    rows = [(one.claim, *(_evidence(one, method) for method in methods)) for one in certified]
    return _table(("claim", *methods), rows) if rows else ["None."]


def _coq_section(report: Report) -> list[str]:
    """Away from a clone there is no file to link to."""
    path = "proofs/Statements.v"
    near = (report.path.parent / ".." / path).exists()
    rows = [
        (one.claim, f"[`{name}`](../{path})" if near else f"`{name}`")
        for one in report.claims
        if (name := THEOREMS.get(one.id) or THEOREMS.get(one.id.split("/")[0] + "/"))
    ]
    return [
        "## Proved in Coq",
        "",
        f"boundcheck's `{path}` has these claims for every k, or for every matrix. The",
        "others, such as those on the paper's own algorithms, are not proved in Coq.",
        "",
        *_table(("claim", "theorem"), rows),
    ]


def markdown(report: Report) -> str:
    holding = len(report.claims) - len(report.findings)
    lines = [
        TITLE,
        "",
        f"The paper is {_PAPER}.",
        f"`boundcheck reproduce --max-k {report.max_k} --seed {report.seed}` computed every "
        "verdict below and wrote this page.",
        "",
        f"{_OUTCOMES[report.status]} Of {len(report.claims)} claims, {holding} hold.",
        "Values are listed for each k in turn.",
        "",
        "## Findings",
        "",
        *(_claim_table(report.findings) if report.findings else ["None."]),
        "",
        "## The paper's encoders beside the best",
        "",
        "Each panel has its own ideal: no circuit need have both the minimum size and the least",
        "depth. The shortened codes' encoders are Warren's.",
        "",
        f"![Excess gates and levels for each family and k]({PLOT})",
    ]
    for section, claims in report.sections.items():
        if claims:
            lines += ["", f"## {section}", "", *_claim_table(claims)]
    lines += [
        "",
        *_coq_section(report),
        "",
        "## Certificates",
        "",
        "Each number is a k, and links to a certificate. `boundcheck verify` on this folder",
        "re-checks them all. `direct` rests on the gate encoding alone. `cuts`, `parity`,",
        "`exhaustive` and `elimination` also rest on transposition, which is tested above without",
        "assuming it. `smt` is Z3's word, and is not certified.",
        "",
        *_certificate_table(report.claims),
    ]
    return "\n".join(lines) + "\n"
