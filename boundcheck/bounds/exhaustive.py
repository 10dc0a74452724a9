"""The portfolio's lower-bound engines. Each raises the bound one step at a time.

Costs are estimates, in seconds of one core, made from counted work. They never come from a clock,
so the order of steps, and with it the certificate, is the same on every run.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from functools import partial
from itertools import islice

from boundcheck.certificate import Eliminated, Enumerated
from boundcheck.checker import elimination, exhaustive
from boundcheck.checker.elimination import Elimination, eliminate
from boundcheck.checker.exhaustive import Cube, Enumeration, enumerate_cube
from boundcheck.matrix.reduction import Reduction, turned
from boundcheck.proving.conquest import Conquest, enter_model, question_for
from boundcheck.proving.standing import Standing

_ELIMINATION_WORK_PER_SECOND = 10_000_000
_MEMBER_VISITS_PER_SECOND = 28_000_000
_NODES_PER_CUBE = 50_000
_MOST_CUBES = 60_000
_USUAL_GROWTH = 30


class EliminationAscent:
    """Gate elimination, started again with four times the budget while that can help."""

    def __init__(self, standing: Standing, eagerness: float) -> None:
        self._standing, self._eagerness = standing, eagerness
        narrow = standing.narrow
        self._shown, self._finished = narrow.floor, False
        self._start, self._budget = 0, 3_000_000 + 8 * narrow.core.inputs * narrow.core.outputs
        if standing.problem.code:
            # A family comes with its circuit: there is nothing to share the time with, and going
            # straight for the goal saves a factor of k.
            self._start = standing.goal_at_any_depth - narrow.floor
            self._budget = elimination.MOST_WORK

    def share(self) -> float:
        """Far from its goal it gets little beyond its rides along with the circuit search."""
        near = self._standing.goal_at_any_depth - self._shown <= 3
        return self._eagerness * (16 if near else 0.01)

    def next_cost(self) -> float | None:
        if self._finished or self._standing.lower >= self._standing.goal_at_any_depth:
            return None
        return self._budget / _ELIMINATION_WORK_PER_SECOND

    def task(self) -> Callable[[], Elimination]:
        narrow, goal = self._standing.narrow, self._standing.goal_at_any_depth
        return partial(eliminate, narrow.instance, self._start, goal - narrow.floor, self._budget)

    def enter(self, outcome: Elimination) -> None:
        standing = self._standing
        self._shown = standing.narrow.floor + outcome.helpers
        self._finished = outcome.final or self._budget >= elimination.MOST_WORK
        self._budget = min(4 * self._budget, elimination.MOST_WORK)
        if self._shown > standing.lower:
            step = Eliminated(elimination.VERSION, self._start, outcome.helpers, outcome.work)
            standing.accept(standing.narrow, step, replayed=True)
        if self._start > outcome.helpers:  # the goal was too far: count up instead
            self._start, self._finished = 0, False

    def step(self) -> None:
        self._standing.announce("eliminating gates")
        self.enter(self._standing.runner.call(self.task()))


class ExhaustiveAscent:
    """Rules out 0, 1, 2, ... helpers. Each level costs far more than all before it."""

    def __init__(self, standing: Standing, eagerness: float) -> None:
        self._standing, self._eagerness = standing, eagerness
        self._sides = [standing.narrow]
        if standing.narrow.core.inputs == standing.narrow.core.outputs:
            self._sides.append(turned(standing.narrow))
        self._helpers, self._expected, self._last_nodes = 0, 1, 1
        self._solved = False

    def share(self) -> float:
        standing = self._standing
        far = 1 if standing.problem.depth is None else 0.25
        return self._eagerness * {1: 16, 2: 4}.get(standing.goal - standing.lower, far)

    def next_cost(self) -> float | None:
        blocked = exhaustive.obstacle(self._sides[0].instance, self._helpers)
        spent = self._solved or self._standing.lower >= self._standing.goal_at_any_depth
        if spent or blocked or self._expected > exhaustive.MOST_NODES // 10:
            return None
        core = self._sides[0].core
        return self._expected * (core.inputs + core.outputs) / _MEMBER_VISITS_PER_SECOND

    def step(self) -> None:
        searches = []
        for side in self._sides:
            step = self._rule_out(side)
            if step is None:
                self._solved = True
                return
            searches.append((sum(nodes for _, nodes in step.cubes), side, step))
        nodes, side, step = min(searches, key=lambda search: search[0])
        if nodes > _NODES_PER_CUBE // 5:
            self._sides = [side]  # by now it is clear which side of a square matrix is easier
        if side.floor + self._helpers >= self._standing.lower:
            self._standing.accept(side, step, replayed=True)
        growth = min(max(_USUAL_GROWTH, nodes // self._last_nodes), 4 * _USUAL_GROWTH)
        self._helpers, self._expected, self._last_nodes = self._helpers + 1, nodes * growth, nodes

    def _split(self, side: Reduction) -> tuple[int, list[Cube]]:
        split, cubes = 0, [exhaustive.WHOLE]
        wanted = self._expected // _NODES_PER_CUBE if self._expected > 10 * _NODES_PER_CUBE else 1
        while len(cubes) < wanted and split < self._helpers - 2:
            finer = list(islice(exhaustive.cubes(side.instance, split + 1), _MOST_CUBES + 1))
            if len(finer) > min(_MOST_CUBES, 10 * wanted) and split:
                break
            split, cubes = split + 1, finer
        return split, cubes

    def _rule_out(self, side: Reduction) -> Enumerated | None:
        """The step that rules out this many helpers, or None after entering a circuit."""
        standing, instance, helpers = self._standing, side.instance, self._helpers
        standing.announce(f"searching all circuits of {side.floor + helpers}")
        split, cubes = self._split(side)
        tasks = {
            str(cube.chosen): partial(
                enumerate_cube, instance, helpers, cube, exhaustive.MOST_NODES
            )
            for cube in cubes
        }
        journal = standing.journals.open(
            repr(("exhaustive", exhaustive.VERSION, instance, helpers))
        )
        outcomes = journal.resume(standing.runner, tasks, vars, lambda saved: Enumeration(**saved))
        searched = []
        with closing(outcomes):
            for cube, outcome in zip(cubes, outcomes):
                if outcome.helpers is not None:
                    enter_model(standing, side, tuple(outcome.helpers), "exhaustive search")
                if not outcome.refuted:
                    return None
                searched.append((cube.chosen, outcome.nodes))
        return Enumerated(exhaustive.VERSION, helpers, split, tuple(searched))


class SatAscent:
    """Asks one encoding whether the current lower bound can be met, until it says yes."""

    _CUBES_PER_STEP = 12

    def __init__(self, standing: Standing, encoding: str, reduction: Reduction) -> None:
        self._standing, self._encoding, self._reduction = standing, encoding, reduction
        self._conquest: Conquest | None = None

    def share(self) -> float:
        return 3 if self._standing.goal - self._standing.lower == 1 else 0.5

    def _unfinished(self) -> Conquest | None:
        conquest = self._conquest
        return conquest if conquest and conquest.size == self._standing.lower else None

    def next_cost(self) -> float | None:
        size, depth = self._standing.lower, self._standing.problem.depth
        question = question_for(self._encoding, self._reduction, size, depth)
        if question.obstacle() or (self._conquest and self._conquest.satisfiable):
            return None
        building = question.clause_estimate / 50_000
        if conquest := self._unfinished():
            return min(len(conquest.open_cubes), self._CUBES_PER_STEP) * (6 + building)
        return (0.02 if self._encoding == "cuts" else 1) + building

    def step(self) -> None:
        standing = self._standing
        self._conquest = self._unfinished() or Conquest(
            standing, self._encoding, self._reduction, standing.lower
        )
        self._conquest.advance(self._CUBES_PER_STEP)
