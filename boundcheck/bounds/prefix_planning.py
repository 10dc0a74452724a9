"""Choosing the rows and the number of helpers for a sweep of prefixes, from trials on samples.

More rows give a higher bound, and far more sets. None of this is trusted, and it runs on workers.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from boundcheck import tunables
from boundcheck.bounds.row_symmetries import row_symmetries
from boundcheck.bounds.subset import part_of, sampled_rows
from boundcheck.checker.kernels.costs import ENUMERATOR_WORK_PER_SECOND, node_work, root_work
from boundcheck.checker.kernels.sweep import Sets
from boundcheck.checker.rules.prefix import MOST_NODES, MOST_SETS_IN_A_LEVEL
from boundcheck.checker.tuning import open_children
from boundcheck.matrix import Matrix
from boundcheck.matrix.instance import Permutation


@dataclass(frozen=True)
class Choice:
    """Some of a core's rows, as columns, with the symmetries that they have among themselves."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]
    symmetries: tuple[Permutation, ...]

    @property
    def seconds_per_set(self) -> float:
        """To extend one, and to sort and move its children."""
        return (60 + len(self.columns) + len(self.rows) * (4 + len(self.symmetries) / 8)) * 1.2e-8


def search_limits(choice: Choice, size: int, sets: float, seconds: float) -> tuple[int, int]:
    """The nodes for one search in a level of so many sets, and the work for all of them."""
    work = int(seconds * tunables.LEVEL_SHARE * ENUMERATOR_WORK_PER_SECOND)
    members, share = size + min(len(choice.columns), 1 << size), work * tunables.OVERBOOKING / sets
    spare = min(share, work) - root_work(size, members)
    if size > tunables.MOST_SEARCHED_ROWS or spare < 0:
        return 0, work
    return min(int(spare / node_work(size, members + 3)) + 1, MOST_NODES), work


def choices(core: Matrix, by_orbits: bool, seed: int) -> list[Choice]:
    """Ever fewer rows. Those go first that are most often in the sets with the weakest bounds."""
    rows, found = sampled_rows(core, seed), list[Choice]()
    orbits = {row: {row} for row in rows}
    if by_orbits:
        symmetries = row_symmetries(part_of(core, rows))
        orbits = {row: {row, *(rows[one[n]] for one in symmetries)} for n, row in enumerate(rows)}
        if not symmetries:
            return []
    while True:
        matrix = part_of(core, rows)
        columns = matrix.transposed().rows
        if not found or len(rows) <= tunables.SHRINKING * len(found[-1].rows):
            found.append(Choice(rows, columns, row_symmetries(matrix)))
        blame = dict(zip(rows, _weakness(columns, len(rows), seed)))
        for _ in range(1 + len(rows) // 24 * (not by_orbits)):
            worst = max(
                rows, key=lambda row: sum(map(blame.__getitem__, orbits[row])) / len(orbits[row])
            )
            rows = tuple(row for row in rows if row not in orbits[worst])
        if len(rows) < tunables.FEWEST_ROWS:
            return found[::-1]


def _weakness(columns: Sequence[int], rows: int, seed: int) -> list[int]:
    """How often each row is in a beam that follows the sets for which counting shows least."""
    generator, beam = np.random.default_rng(seed), np.zeros(1, np.uint64)
    counts, places = np.zeros(rows, np.int64), np.arange(rows, dtype=np.uint64)
    for _ in range(min(rows * 2 // 3, len(columns).bit_length() + 6)):
        beam = _weakest(columns, open_children(columns, rows, 1 << 30, (), beam), generator)
        counts += (beam[:, None] >> places & np.uint64(1)).sum(axis=0).astype(np.int64)
    return list(counts.tolist())


def _weakest(columns: Sequence[int], sets: Sets, generator: np.random.Generator) -> Sets:
    from boundcheck.checker.kernels.prefix import judge

    sets = generator.permutation(sets)
    return sets[
        np.argsort(judge(columns, sets, 0, 0, 0, 0)[0], kind="stable")[: tunables.TRIAL_BEAM]
    ]


def best_choice(
    options: Sequence[Choice], to_beat: int, seconds: float, seed: int
) -> tuple[int, float, Choice] | None:
    """The most gates that a sweep seems able to show in time, its cost, and its rows."""
    best = None
    for choice in options:
        gates, stride = best[0] if best else to_beat + 1, 1
        while stride:
            cost = _trial(choice, gates - len(choice.rows), seconds, seed)
            if cost is None:
                stride //= 2
                gates -= max(stride, 1)
                stride *= bool(best and gates > best[0])
            else:
                if best is None or (gates, -cost) > (best[0], -best[1]):
                    best = gates, cost, choice
                stride = stride * 2 if gates > to_beat + 2 and cost < seconds / 20 else 1
                gates += stride
    return best


def _trial(choice: Choice, helpers: int, seconds: float, seed: int) -> float | None:
    """The likely cost of the sweep. None if it is too long, or a chain stays open.

    A weighted sample of each level estimates its size, and a beam of the weakest sets looks for
    an open chain.
    """
    from boundcheck.checker.kernels.prefix import children, judge

    columns, rows, generator = choice.columns, len(choice.rows), np.random.default_rng(seed)
    sample = beam = np.zeros(1, np.uint64)
    estimate, cost, places = 1.0, 0.0, np.uint64(1) << np.arange(rows, dtype=np.uint64)
    for size in range(1, min(rows, tunables.MOST_SEARCHED_ROWS + 2) + 1):
        larger = children(columns, rows, helpers, (), sample)
        beam = _weakest(columns, open_children(columns, rows, helpers, (), beam), generator)
        estimate *= len(larger) / max(len(sample), 1)
        sample = generator.choice(larger, 2 * tunables.TRIAL_BEAM) if len(larger) else larger
        if len(sample):  # a set is reached once from each of its open parents
            parents = (sample[:, None] ^ places)[(sample[:, None] & places) != 0]
            shown = judge(columns, parents, 0, 0, 0, 0)[0].reshape(len(sample), size)
            weights = 1 / np.maximum((shown < helpers).sum(axis=1), 1)
            estimate *= weights.mean()
            sample = generator.choice(sample, tunables.TRIAL_BEAM, p=weights / weights.sum())
        sets = max(estimate / (1 + len(choice.symmetries)), len(beam), 1)
        nodes, work = search_limits(choice, size, sets, seconds)
        nodes = min(
            nodes,
            search_limits(choice, size, tunables.TRIAL_BEAM, seconds * tunables.TRIAL_SHARE)[0],
        )
        _, closed, spent = judge(columns, sample, helpers, nodes, work, tunables.SEARCH_PATIENCE)
        if len(sample):
            cost += min(spent / len(sample) * sets, work) / ENUMERATOR_WORK_PER_SECOND
            if spent / len(sample) * sets < 2 * work:
                estimate, sample = estimate * (closed == 0).mean(), sample[closed == 0]
        beam = beam[judge(columns, beam, helpers, nodes, work, tunables.SEARCH_PATIENCE)[1] == 0]
        cost += estimate / (1 + len(choice.symmetries)) * choice.seconds_per_set
        if cost > seconds or sets > MOST_SETS_IN_A_LEVEL / 2:
            return None
        if not len(beam) and not len(sample):
            return cost
    return None
