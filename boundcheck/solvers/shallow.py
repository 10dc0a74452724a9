"""A quick try, with no proof, at a circuit of a given size and a small depth."""

from __future__ import annotations

from boundcheck.encodings.size_query import SizeQuery
from boundcheck.matrix.instance import Instance

# Together under half a second.
_MOST_CLAUSES, _CONFLICTS = 20_000, 10_000


def shallow_helpers(instance: Instance, size: int, depth: int) -> tuple[int, ...] | None:
    from boundcheck.solvers.cadical import Cadical

    question = SizeQuery("levels", instance, size, depth)
    if question.obstacle() or question.clause_estimate > _MOST_CLAUSES:
        return None
    encoding = question.encode()
    with Cadical(encoding.cnf.clauses) as solver:
        return tuple(encoding.decode(solver.true_variables())) if solver.solve(_CONFLICTS) else None
