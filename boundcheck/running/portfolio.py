"""Sharing the time among the methods until the bounds meet."""

from __future__ import annotations

from collections.abc import Sequence

from boundcheck.circuit import Circuit
from boundcheck.matrix.reduction import depth_transposed, unreduced
from boundcheck.proving.ascents import EliminationAscent, ExhaustiveAscent, SatAscent
from boundcheck.proving.descent import Descent
from boundcheck.proving.standing import Standing

Ascent = EliminationAscent | ExhaustiveAscent | SatAscent

_HEAD_START_SECONDS = 0.02
_MOST_GATES_FOR_DIRECT = 18
# A method that the user named gets nearly all the time. Once it has given up, the search for a
# circuit that refutes the claim gets a few rounds.
_NAMED_EAGERNESS = 1000
_LAST_ROUNDS = 5


def run_portfolio(standing: Standing, method: str = "auto", starts: Sequence[Circuit] = ()) -> None:
    """Return once the question is settled, or once a named `method` can do no more."""
    if standing.settled:
        return
    eagerness = 1 if method == "auto" else _NAMED_EAGERNESS
    ascents, eliminator = _sat_ascents(standing, method), None
    if method in ("auto", "elimination"):
        eliminator = EliminationAscent(standing, eagerness)
        eliminator.step()
        ascents.append(eliminator)
    if method in ("auto", "exhaustive"):
        ascents.append(ExhaustiveAscent(standing, eagerness))
    descent, spent = Descent(standing, starts, eliminator), dict.fromkeys(ascents, 0.0)
    while not standing.settled:
        costs = {ascent: cost for ascent in ascents if (cost := ascent.next_cost()) is not None}
        # An engine is due once the circuit search has had enough time to cover its next step.
        due_at = {one: (spent[one] + cost) / one.share() for one, cost in costs.items()}
        ascent = min(due_at, key=due_at.__getitem__, default=None)
        hopeful = ascent or method == "auto" or standing.lower == standing.claim
        due = ascent and due_at[ascent] <= descent.spent + _HEAD_START_SECONDS
        # No long step is taken before a first look for circuits, which may settle the question.
        if ascent and due and (descent.rounds or costs[ascent] < 1):
            spent[ascent] += costs[ascent]
            ascent.step()
        elif hopeful or descent.rounds < _LAST_ROUNDS:
            descent.step()
        else:
            standing.notes.append(f"{method} cannot raise the lower bound further here")
            return


def _sat_ascents(standing: Standing, method: str) -> list[Ascent]:
    """Without a depth limit the solvers lose to exhaustive search, so they get no share."""
    matrix, depth = standing.problem.matrix, standing.problem.depth
    if depth is None or method not in ("auto", "cuts"):
        return []
    ascents: list[Ascent] = []
    transposed = depth_transposed(matrix, depth)
    if transposed.disjoint:
        ascents.append(SatAscent(standing, "cuts", transposed))
    elif method == "cuts":
        ascents.append(SatAscent(standing, "cuts", standing.narrow))
    ascents.append(SatAscent(standing, "levels", unreduced(matrix)))
    if method == "auto" and standing.lower <= _MOST_GATES_FOR_DIRECT:
        ascents.append(SatAscent(standing, "gates", unreduced(matrix)))
    return ascents
