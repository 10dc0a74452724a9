"""What the sections of the audit share: its settings, and the minima found so far."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from boundcheck.errors import CrashError
from boundcheck.families import Code
from boundcheck.paper.claim import Link, Verdict, worst
from boundcheck.running.claims import settle_claim
from boundcheck.running.minimum import find_minimum
from boundcheck.running.problem import Problem
from boundcheck.running.result import Result
from boundcheck.workers.runner import Runner


@dataclass
class Minimum:
    """What each method says is the minimum of one case. None: the checker rejected its answer."""

    k: int
    results: dict[str, Result | None] = field(default_factory=dict)

    @property
    def exact(self) -> dict[str, Result]:
        """The methods that settled the case themselves, and not by falling back on counting."""
        return {
            method: result
            for method, result in self.results.items()
            if result and result.lower == result.upper
            if method in ("auto", result.method) or result.upper == 0
        }

    @property
    def size(self) -> int | None:
        sizes = {result.upper for result in self.exact.values()}
        return sizes.pop() if len(sizes) == 1 else None

    @property
    def trouble(self) -> Verdict | None:
        results = list(filter(None, self.results.values()))
        if len(results) < len(self.results):
            return "conflict"
        if max(result.lower for result in results) > min(result.upper for result in results):
            return "conflict"
        return "undecided" if len(self.exact) < len(results) else None


def overall(minima: list[Minimum], holds: bool) -> Verdict:
    troubles = [trouble for minimum in minima if (trouble := minimum.trouble)]
    return worst([*troubles, "holds" if holds else "fails"])


@dataclass
class Audit:
    max_k: int
    out: Path
    timeout: float
    seed: int
    runner: Runner
    minima: dict[str, list[Minimum]] = field(default_factory=dict)
    _at_depth: dict[tuple[Code, int], Result | None] = field(default_factory=dict, init=False)

    def ks(self, least: int, most: int | None = None) -> list[int]:
        return list(range(least, min(self.max_k, most or self.max_k) + 1))

    def _ask(self, heading: str, question: Callable[[], Result]) -> Result | None:
        self.runner.heading = heading
        self.runner.allow(self.timeout)
        try:
            return question()
        except CrashError:
            return None

    def prove(self, code: Code, bound: int, method: str, depth: int | None = None) -> Result | None:
        problem = Problem.of(code, depth)
        folder = self.out / "paper" / ("depth" if depth else method)
        out = None if method == "smt" else folder  # Z3 leaves nothing to store
        return self._ask(
            f"{code} by {method}",
            lambda: settle_claim(problem, bound, method, self.runner, out, self.seed),
        )

    def minimize(self, code: Code, depth: int) -> Result | None:
        """Several claims rest on one case, which is solved once."""
        if (code, depth) not in self._at_depth:
            problem, out = Problem.of(code, depth), self.out / "paper" / "depth"
            self._at_depth[code, depth] = self._ask(
                f"{code} at depth {depth}",
                lambda: find_minimum(problem, self.runner, out, self.seed, None),
            )
        return self._at_depth[code, depth]

    def links(self, minima: list[Minimum]) -> list[Link]:
        return [
            Link(result.method, minimum.k, result.certificate.relative_to(self.out).as_posix())
            for minimum in minima
            for result in minimum.results.values()
            if result and result.certificate
        ]
