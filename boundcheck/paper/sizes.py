"""The size theorems and the open question: each minimum, by every method that reaches it."""

from __future__ import annotations

from boundcheck.checker.rules import parity
from boundcheck.families import FAMILIES, Code
from boundcheck.matrix.instance import close
from boundcheck.matrix.reduction import Reduction, narrowed, unreduced
from boundcheck.paper.audit import Audit, Minimum, overall
from boundcheck.paper.claim import Claim, listed
from boundcheck.running.result import Result

_THEOREMS = {
    "hadamard": "Theorem 1: Hadamard",
    "punctured-hadamard": "Theorem 2: systematic punctured Hadamard",
    "punctured-hadamard-nonsys": "Theorem 3: non-systematic punctured Hadamard",
    "hamming": "Theorem 5: Hamming",
    "ext-hamming": "Theorem 6: extended Hamming",
}
_OPEN = {
    "shortened-hamming": "Warren's shortened Hamming code",
    "ext-shortened-hamming": "Warren's code with the overall parity",
}


def _needs_helpers(reduction: Reduction) -> bool:
    return bool(close(reduction.instance.units, reduction.instance.targets)[1])


def _methods_that_reach(code: Code) -> list[str]:
    """The methods that take seconds at most. With no helper to rule out, `exhaustive` is idle."""
    matrix = code.matrix()
    narrow = narrowed(matrix)
    helpers = _needs_helpers(narrow)
    reaches = {
        "direct": code.k <= 3 or (code.k == 4 and not _needs_helpers(unreduced(matrix))),
        "smt": code.k <= 3,
        "cuts": code.k <= (6 if code.family == "ext-shortened-hamming" else 7 if helpers else 8),
        "parity": helpers and parity.applies(narrow.instance),
        "exhaustive": helpers and code.k <= 6,
        "elimination": True,
    }
    return [method for method, within_reach in reaches.items() if within_reach]


def _minimum_by(audit: Audit, code: Code, method: str) -> Result | None:
    """Start from the claimed size, and follow each refutation to the next size."""
    bound, asked = max(code.claimed_size, 0), set()
    while True:
        result = audit.prove(code, bound, method)
        asked.add(bound)
        if result is None or result.status != "refuted":
            return result
        bound = result.upper if result.upper < bound else result.lower
        if bound in asked:  # the method contradicts itself
            return None


def _family_claim(audit: Audit, family: str, subject: str, stated_by_paper: bool) -> list[Claim]:
    codes = [Code(family, k) for k in audit.ks(FAMILIES[family].least_k)]
    minima = audit.minima[family] = [
        Minimum(code.k, {m: _minimum_by(audit, code, m) for m in _methods_that_reach(code)})
        for code in codes
    ]
    stated = [code.claimed_size for code in codes]
    formula = FAMILIES[family].formula
    sizes = listed("?" if minimum.size is None else minimum.size for minimum in minima)
    row = Claim(
        f"size/{family}",
        f"{subject}, minimum size" + ("" if stated_by_paper else f" {formula}"),
        f"{formula}: {listed(stated)}" if stated_by_paper else "left open",
        sizes,
        overall(minima, [minimum.size for minimum in minima] == stated),
        [code.k for code in codes],
        list(dict.fromkeys(method for minimum in minima for method in minimum.exact)),
        audit.links(minima),
        [
            {
                "k": minimum.k,
                "paper": size if stated_by_paper else None,
                "ours": minimum.size,
                "methods": list(minimum.exact),
            }
            for minimum, size in zip(minima, stated)
        ],
    )
    return [row] if codes else []


def size_theorems(audit: Audit) -> list[Claim]:
    return [row for f, name in _THEOREMS.items() for row in _family_claim(audit, f, name, True)]


def open_question(audit: Audit) -> list[Claim]:
    return [row for f, name in _OPEN.items() for row in _family_claim(audit, f, name, False)]
