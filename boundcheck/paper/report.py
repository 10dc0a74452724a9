"""The report of the audit, as data and as Markdown."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from boundcheck.formats.plots import Curve
from boundcheck.paper.claim import Claim, listed

TITLE = "# Audit of exact encoder sizes for Hamming and Hadamard codes"
PLOT = "paper/size-and-depth.svg"
_PAPER = (
    'Z. Li, S.-J. Lin and Y. S. Han, "On the Exact Lower Bounds of Encoding Circuit Sizes of '
    'Hamming Codes and Hadamard Codes"'
)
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


def _evidence(claim: Claim) -> str:
    """Each method, with a link to its certificate for each k."""
    parts = []
    for method in claim.methods:
        links = [
            f"[{one.k}]({one.certificate})" for one in claim.certificates if one.method == method
        ]
        ks = [value["k"] for value in claim.values if method in value.get("methods", ())]
        uncertified = f"(k = {span(ks)}, not certified)" if method == "smt" and ks else ""
        parts.append(" ".join(filter(None, (method, *links, uncertified))))
    return "<br>".join(parts)


def markdown(report: Report) -> str:
    holding = len(report.claims) - len(report.findings)
    lines = [
        TITLE,
        "",
        f"The paper is {_PAPER}.",
        f"`boundcheck reproduce --max-k {report.max_k} --seed {report.seed}` computed every "
        "verdict below and wrote this page.",
        "`boundcheck verify` on this folder re-checks the certificates.",
        "",
        f"{_OUTCOMES[report.status]} Of {len(report.claims)} claims, {holding} hold.",
        "",
        "## Findings",
        "",
        *([f"- **{one.verdict}:** {finding(one)}" for one in report.findings] or ["None."]),
        "",
        "In the tables, values are listed for each k in turn. A number after a method links to",
        "its certificate for that k. `direct` rests on the gate encoding alone; `cuts`,",
        "`parity`, `exhaustive` and `elimination` also rest on transposition, which is tested",
        "below without assuming it; `smt` is Z3's word.",
    ]
    for section, claims in report.sections.items():
        if claims:
            lines += ["", f"## {section}", ""]
            lines += [
                "| claim | paper | ours | k | verdict | methods that agreed |",
                "|---" * 6 + "|",
            ]
        for one in claims:
            verdict = one.verdict if one.verdict == "holds" else f"**{one.verdict}**"
            cells = (one.claim, one.paper, one.ours, span(one.k), verdict, _evidence(one))
            lines.append(f"| {' | '.join(cells)} |")
    lines += [
        "",
        "## Size and depth",
        "",
        "Naive circuits add up each row on its own. Of the optimal circuits in this run the",
        "shallowest is shown; a shallower one of the same size may exist.",
        "",
        f"![Size and depth against k for each family]({PLOT})",
    ]
    return "\n".join(lines) + "\n"
