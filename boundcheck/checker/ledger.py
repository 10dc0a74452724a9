"""The checker's record of what it has run, so that a search and its check are paid for once.

An engine only chooses what to search. The ledger runs that, with the checker's own routines, and
notes each replay that has thereby passed. It alone makes a `Verdict`, after running all the others.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from boundcheck.checker import tuning
from boundcheck.checker.certificate import Certificate
from boundcheck.checker.rules import prefix, prices
from boundcheck.checker.rules.elimination import EliminationRun, Reach
from boundcheck.checker.rules.exhaustive import CubeSearch, SearchEnd
from boundcheck.checker.rules.prices import Cube, PriceEnd, PriceSearch
from boundcheck.checker.rules.two_input import TwoInput
from boundcheck.checker.step import Argument, Replay, require
from boundcheck.checker.verdict import check_quickly
from boundcheck.matrix import Matrix
from boundcheck.workers.journal import Journal, Journals
from boundcheck.workers.runner import Runner

if TYPE_CHECKING:  # it loads NumPy, which a quick run does without
    from boundcheck.checker.kernels.sweep import Sets

# With the largest matrix and circuit, a certificate then stays within its limit.
MOST_ARGUMENT_BYTES = 48 << 20


@dataclass(frozen=True)
class Verdict:
    """The argument shows `lower` gates. With `from_cluster`, a cluster ran some of its replays."""

    lower: int
    argument: Argument
    from_cluster: bool


def _digest(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def _key(argument: Argument, depth: int | None, fan_in: int) -> tuple[str, int | None]:
    """Arguments with one key have the same replays."""
    if isinstance(argument.step, TwoInput):
        return _key(argument.step.argument, None, 2)
    return _digest(json.dumps(argument.to_json()) + f" {fan_in}" * (fan_in > 2)), depth


class Ledger:
    """For one matrix. What it resumes from a journal was signed by this user's own checker."""

    def __init__(
        self, matrix: Matrix, runner: Runner, journals: Journals, earlier: Ledger | None = None
    ) -> None:
        self._matrix, self._runner, self._journals = matrix, runner, journals
        self._passed: set[Replay] = set()
        self._closed: dict[tuple[tuple[int, ...], int], tuple[set[int], int]] = {}
        self._verdicts: dict[tuple[str, int | None], bool] = {}
        if earlier and earlier._matrix == matrix:
            self._verdicts |= earlier._verdicts
        self._opened: dict[str, Journal] = {}

    def _journal(self, *question: object) -> Journal:
        key = repr(("checker", *question))
        if key not in self._opened:
            self._opened[key] = self._journals.open(key)
        return self._opened[key]

    def verdict(self, argument: Argument, depth: int | None, fan_in: int = 2) -> Verdict:
        """Raise RejectedError unless the argument holds within this depth."""
        text = json.dumps(argument.to_json())
        require(len(text) <= MOST_ARGUMENT_BYTES, "it is past the size limit for certificates")
        lower, replays = argument.show(self._matrix, depth, fan_in)
        key = _key(argument, depth, fan_in)
        remote = self._recalled(*key) if replays else False
        if remote is None:
            waiting = [replay for replay in replays if not self._has_passed(replay)]
            self._runner.run([partial(tuning.check, replay) for replay in waiting])
            resumed = len(waiting) < len(replays) and self._journals.hold_cluster_work
            remote = self._verdicts[key] = self._runner.is_cluster or resumed
        self._passed, self._closed = set(), {}
        return Verdict(lower, argument, remote)

    def _recalled(self, digest: str, depth: int | None) -> bool | None:
        """Whether an earlier verdict was a cluster's, if there is one. A bound for any depth holds
        under every limit."""
        if (digest, depth) not in self._verdicts:
            remote = self._journal(self._matrix.digest, depth).take(digest)
            if remote is None:
                return self._verdicts.get((digest, None))
            self._verdicts[digest, depth] = remote
        return self._verdicts[digest, depth]

    def knows(self, argument: Argument, depth: int | None, fan_in: int = 2) -> bool:
        return self._recalled(*_key(argument, depth, fan_in)) is not None

    def confirm(self, certificate: Certificate, keep: bool) -> None:
        """Check a result as a whole. With `keep`, a later run can go on from its bound."""
        require(certificate.matrix == self._matrix, "it is about another matrix")
        if check_quickly(certificate):
            digest, depth = _key(certificate.argument, certificate.depth_limit, certificate.fan_in)
            remote = self._recalled(digest, depth)
            require(remote is not None, "its lower bound has had no verdict")
            if keep:
                self._journal(self._matrix.digest, depth).record(digest, remote)

    def _has_passed(self, replay: Replay) -> bool:
        if isinstance(replay, prefix.SetSearches):
            closed, nodes = self._closed.get((replay.columns, replay.helpers), (set(), 0))
            return nodes <= replay.nodes and closed.issuperset(replay.sets)
        return replay in self._passed

    def search_cubes(self, searches: Sequence[CubeSearch], done: int = 0) -> Generator[SearchEnd]:
        """Of one instance and number of helpers. Each may take its `nodes`."""
        [question] = {(one.version, one.instance, one.helpers) for one in searches}
        names = [
            f"{one.cube.chosen} {_digest(repr(sorted(one.cube.barred)))[:32]}" for one in searches
        ]
        tasks = {name: partial(tuning.search_cube, one) for name, one in zip(names, searches)}
        require(len(tasks) == len(searches), "a cube is searched twice")
        journal = self._journal(*question)
        ends = journal.resume(
            self._runner, tasks, SearchEnd._asdict, lambda s: SearchEnd(**s), done
        )
        with closing(ends):
            for search, end in zip(searches, ends):
                if end.refuted:
                    self._passed.add(replace(search, nodes=end.nodes))
                yield end

    def search_prices(self, searches: Sequence[PriceSearch], done: int = 0) -> Generator[PriceEnd]:
        """Each may take the rounds of its cube, which has no branches yet."""
        tasks = {_digest(repr(one)): partial(tuning.search_prices, one) for one in searches}
        require(len(tasks) == len(searches), "a cube is searched twice")

        def restore(saved: Any) -> PriceEnd:
            (rounds, branches), *rest = saved
            return PriceEnd(Cube(rounds, tuple(branches)), *rest)

        journal = self._journal("prices", prices.VERSION, self._matrix.digest)
        with closing(journal.resume(self._runner, tasks, list, restore, done)) as ends:
            for search, end in zip(searches, ends):
                if not end.stuck:
                    self._passed.add(replace(search, cube=end.cube))
                if not search.cube.rounds:  # it took only its first case, which shows this much
                    unbranched = Cube(end.cube.rounds, ())
                    self._passed.add(replace(search, helpers=end.at_start, cube=unbranched))
                yield end

    def eliminate(self, runs: Sequence[EliminationRun]) -> Generator[Reach]:
        """Each aims at its `helpers`, and may take its `work`."""
        reaches = self._runner.stream([partial(tuning.eliminate, one) for one in runs], unit="")
        with closing(reaches):
            for run, reach in zip(runs, reaches):
                self._passed.add(replace(run, helpers=reach.helpers, work=reach.work))
                yield reach

    def search_sets(
        self, columns: tuple[int, ...], batches: Sequence[Sets], helpers: int, *limits: int
    ) -> Generator[tuple[Any, int, int]]:
        """For each batch, which sets are closed, the most nodes that one took, and the work."""
        import numpy as np

        tasks = {
            f"{limits} {_digest(sets.tobytes())}": partial(
                tuning.search_sets, columns, sets, helpers, *limits
            )
            for sets in batches
        }
        require(len(tasks) == len(batches), "a batch is searched twice")
        journal = self._journal(prefix.VERSION, columns, helpers)
        with closing(journal.resume(self._runner, tasks, list, tuple)) as outcomes:
            for sets, (bitmap, nodes, work) in zip(batches, outcomes):
                flags = (
                    np.unpackbits(np.frombuffer(bytes.fromhex(bitmap), np.uint8))[: len(sets)] > 0
                )
                closed, most = self._closed.get((columns, helpers), (set(), 0))
                closed.update(sets[flags].tolist())
                self._closed = {(columns, helpers): (closed, max(most, nodes))}
                yield flags, nodes, work

    def sweep(self, planned: prefix.Sweep, closing_in: Callable[[Sets], Any]) -> int | None:
        """The open sets that it meets, or None if some are left. `closing_in` flags the sets of
        a level that the step will list, and which then need a verdict of their own."""
        from boundcheck.checker.kernels.sweep import sweep

        listed: list[int] = []

        def without_closed(level: Sets) -> Sets:
            flags = closing_in(level.copy()).astype(bool)
            listed.extend(level[flags].tolist())
            left: Sets = level[~flags]
            return left

        columns, rows, most = planned.columns, planned.rows, planned.most
        extend = partial(tuning.open_children, columns, rows, planned.helpers, planned.symmetries)
        limits = most, min(most, prefix.MOST_SETS_IN_A_LEVEL)
        run = partial(self._runner.stream, unit="")
        left, visited = sweep(extend, rows, without_closed, *limits, run)
        if left:
            return None
        self._passed.add(replace(planned, closed=frozenset(listed), most=visited))
        return visited
