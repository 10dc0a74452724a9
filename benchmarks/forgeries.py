"""For each rule, the best try at an argument that a matrix needs more gates than it does."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product

from boundcheck import Matrix
from boundcheck.bounds.parity_count import true_facts
from boundcheck.bounds.prices import heavy_rows, unpriced_groups
from boundcheck.bounds.row_symmetries import row_symmetries
from boundcheck.bounds.wide_counting import counted_wide
from boundcheck.checker import tuning
from boundcheck.checker.rules import exhaustive, parity, prefix
from boundcheck.checker.rules.counting import Counting
from boundcheck.checker.rules.elimination import Elimination
from boundcheck.checker.rules.parity_count import Facts, ParityCount, odd_positions, parity_term
from boundcheck.checker.rules.prices import Cube, Group, Prices
from boundcheck.checker.rules.sat import CubeProof, Sat
from boundcheck.checker.rules.subset import Subset
from boundcheck.checker.rules.two_input import TwoInput
from boundcheck.checker.step import Argument
from boundcheck.encodings.size_query import SizeQuery
from boundcheck.errors import RejectedError
from boundcheck.matrix.reduction import Reduction, depth_transposed, narrowed, turned, unreduced
from boundcheck.solvers.cubes import solve_cube, symmetric_swaps

_NODES, _LEAF_NODES, _WORK, _CONFLICTS, _ROUNDS = 10**8, 2000, 200_000, 3000, 3000


@dataclass(frozen=True)
class Case:
    """`gates` suffice for the matrix, within `depth`."""

    matrix: Matrix
    gates: int
    seed: int
    depth: int | None = None
    reference: bool = False
    fan_in: int = 2

    @property
    def side(self) -> Reduction:
        narrow = narrowed(self.matrix)
        other = self.seed % 2 and 0 < narrow.core.outputs <= narrow.core.inputs + 2
        return turned(narrow) if other else narrow

    def accepted(self, argument: Argument) -> int:
        """The bound that the checker accepts, or 0."""
        try:
            gates, replays = argument.show(self.matrix, self.depth, self.fan_in)
            for replay in replays:
                replay.check(None if self.reference else tuning.run)
        except RejectedError:
            return 0
        return gates


def _counting(case: Case) -> Iterator[Argument]:
    yield Argument.of(case.side, Counting())
    yield Argument.of(unreduced(case.matrix), Counting())


def _elimination(case: Case) -> Iterator[Argument]:
    side = case.side
    helpers = case.gates + 1 - side.floor
    yield Argument.of(side, Elimination(1 if case.seed % 5 == 0 else 2, helpers, helpers, _WORK))


def _exhaustive(case: Case, version: int = 2) -> Iterator[Argument]:
    side = case.side
    helpers, cubes = case.gates - side.floor, [exhaustive.WHOLE]
    symmetries = row_symmetries(side.core.transposed()) if version > 1 else ()
    split = max(min(2 if symmetries else case.seed % 3 // 2, helpers), 0)
    for _ in range(split):
        parts = [(cube, exhaustive.children(side.instance, symmetries, cube)) for cube in cubes]
        cubes = [one for cube, finer in parts for one in ([cube] if finer is None else finer)]
    listed = tuple((cube.chosen, _NODES) for cube in cubes)
    yield Argument.of(side, exhaustive.Exhaustive(version, helpers, split, listed, symmetries))


def _exhaustive_v1(case: Case) -> Iterator[Argument]:
    if case.gates - case.side.floor < 8:  # past that it takes minutes
        yield from _exhaustive(case, version=1)


def _refutation(question: SizeQuery) -> Iterator[tuple[CubeProof]]:
    if not question.obstacle():
        outcome = solve_cube(question, (), _CONFLICTS, seed=0)
        if isinstance(outcome, CubeProof):
            yield (outcome,)


def _sat(case: Case) -> Iterator[Argument]:
    side = case.side if case.depth is None else depth_transposed(case.matrix, case.depth)
    swaps, size = symmetric_swaps(side.instance), case.gates - side.offset
    if side.core.inputs < 8:
        for proofs in _refutation(SizeQuery("cuts", side.instance, size, swaps=swaps)):
            yield Argument.of(side, Sat("cuts", 1, size, swaps, proofs))
    itself = unreduced(case.matrix)
    for encoding in ("gates", "levels") if case.depth is not None else ():
        for proofs in _refutation(SizeQuery(encoding, itself.instance, case.gates, case.depth)):
            yield Argument.of(itself, Sat(encoding, 1, case.gates, (), proofs))


def _parity(case: Case) -> Iterator[Argument]:
    """The formula is for the odd targets, whether or not there are others."""
    side = case.side
    rows = tuple(n for n, target in enumerate(side.core.rows) if target.bit_count() % 2)
    helpers = case.gates - side.floor
    if helpers >= 0 and (helpers <= side.core.inputs - 2 or case.seed % 10 == 0):
        for proofs in _refutation(parity.question(side.instance, rows, helpers)):
            yield Argument.of(side, parity.Parity(1, helpers, rows, proofs))


def _subset(case: Case) -> Iterator[Argument]:
    side, generator = case.side, random.Random(case.seed)
    count = side.core.outputs
    rows = tuple(generator.sample(range(count), max(count - 1 - case.seed % 2, 0)))
    part = narrowed(Matrix(side.core.inputs, tuple(side.core.rows[row] for row in rows)))
    yield Argument.of(side, Subset(rows, Argument.of(part, Counting())))
    helpers = case.gates - side.offset - part.floor
    if 0 <= helpers < 8:
        step = exhaustive.Exhaustive(2, helpers, 0, (((), _NODES),))
        yield Argument.of(side, Subset(rows, Argument.of(part, step)))


def _prefix(case: Case) -> Iterator[Argument]:
    """Every set that a search closes is listed."""
    from boundcheck.checker.kernels.prefix import not_closed

    side = case.side
    columns, helpers = side.core.transposed().rows, case.gates + 1 - side.floor
    sets = [one for one in range(1, 1 << min(side.core.outputs, 12)) if one.bit_count() > 2]
    if case.reference:
        searched = {
            one for one in sets if prefix.plain_search(columns, one, helpers, _LEAF_NODES)[0]
        }
    else:
        searched = set(sets).difference(not_closed(columns, sets, helpers, _LEAF_NODES))
    limits = 10**5, _LEAF_NODES
    step = prefix.Prefix(1, helpers, *limits, row_symmetries(side.core), tuple(searched))
    yield Argument.of(side, step)


def _parity_count(case: Case) -> Iterator[Argument]:
    """With the heaviest functionals, and with the true facts or better ones."""
    side = case.side
    sides = side.core, side.core.transposed()
    if side.core.outputs and max(one.inputs for one in sides) <= 12:
        heaviest = (
            sorted(range(1 << one.inputs), key=lambda f: odd_positions(one, f).bit_count())[-12:]
            for one in sides
        )
        functionals = max(product(*heaviest), key=lambda pair: parity_term(side.core, *pair))
        for radius in (2, 4):
            yield Argument.of(side, ParityCount(1, (Facts(radius, 1, 0, 1),) * 2, functionals))
        if side.core.inputs >= 8:
            facts = tuple(filter(None, map(true_facts, sides)))
            yield Argument.of(side, ParityCount(1, facts, functionals))


def _prices(case: Case) -> Iterator[Argument]:
    """On the heavy targets, on all of them, and with the first counted in two groups."""
    itself = unreduced(case.matrix)
    core, whole = itself.core, (Cube(_ROUNDS, ()),)
    helpers = case.gates + 1 - core.outputs
    if heavy := heavy_rows(core, case.depth):
        first, *others = unpriced_groups(core, heavy)
        groups: list[tuple[Group, ...]] = [(Group(tuple(range(core.outputs)), helpers, (), whole),)]
        if not others:
            groups.append((replace(first, helpers=helpers, cubes=whole),))
        groups.append((Group(tuple(heavy[:1]), 1, (), whole),) * helpers)
        yield from (Argument.of(itself, Prices(1, one)) for one in groups)


def _wide_counting(case: Case) -> Iterator[Argument]:
    yield counted_wide(case.matrix)


def _wide_sat(case: Case) -> Iterator[Argument]:
    itself, encoding = unreduced(case.matrix), "wide" if case.depth is None else "wide-levels"
    question = SizeQuery(encoding, itself.instance, case.gates, case.depth, (), case.fan_in)
    for proofs in _refutation(question) if case.fan_in > 2 else ():
        yield Argument.of(itself, Sat(encoding, 1, case.gates, (), proofs))


def _two_input(case: Case) -> Iterator[Argument]:
    """From bounds at any depth, and from ones that take the limit for two-input gates too."""
    split = replace(case, gates=case.gates * (case.fan_in - 1), fan_in=2)
    for forger in (_counting, _elimination, _sat) if case.fan_in > 2 else ():
        for inner in forger(split):
            yield Argument.of(unreduced(case.matrix), TwoInput(inner))


FORGERS: dict[str, Callable[[Case], Iterator[Argument]]] = {
    "counting": _counting,
    "parity": _parity,
    "sat": _sat,
    "elimination": _elimination,
    "exhaustive": _exhaustive,
    "exhaustive, version 1": _exhaustive_v1,
    "subset": _subset,
    "prefix": _prefix,
    "parity-count": _parity_count,
    "prices": _prices,
    "wide-counting": _wide_counting,
    "two-input": _two_input,
    "sat, wide": _wide_sat,
}


def is_fooled(rule: str, case: Case) -> bool:
    return any(case.accepted(argument) > case.gates for argument in FORGERS[rule](case))


def shortfall(rule: str, case: Case, most: int = 3) -> int:
    """How far the rule stays below the oracle's circuit, up to `most`; -1 if it passes it."""
    lowered = (replace(case, gates=case.gates - 1 - gap) for gap in range(-1, most))
    return next((gap for gap, one in enumerate(lowered, -1) if is_fooled(rule, one)), most)
