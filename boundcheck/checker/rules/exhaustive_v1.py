"""Version 1 of the exhaustive search, which format 1 stores. Nothing writes it any more.

Members, solutions, triangles and the frontier are as in exhaustive.py. Fix the solution H with the
fewest helpers and, among those, the least sum of helpers read as numbers. The search only has to
keep H. So a refuted cube may hold solutions: it only lacks H, and the cubes cover every case.

**Needy members.** The core has no zero column, so in H every input is an operand. Every target is
a gate. So each is in a triangle. Every helper is in two, its own gate and a use, or it could go.
Let z be in exactly two, z = a + b and g = z + c. Then g = (a + c) + b, so a + c could replace z,
and so could b + c. If a + c is already a member then z could go, and otherwise z < a + c by the
choice of H. A member that does not yet meet these conditions is *needy*.

**Supply.** Give each needy member a demand of 2. A new triangle supplies 2, or only 1 if it would
be a helper's second and leave it greater than an alternative, since a third is then due. If k more
helpers are to come, at most k(k - 1)/2 triangles hold two of them, each with one old member. The
other triangles hold exactly one, so some new helper supplies a k-th of the remaining demand. With
k at most r, that is at least the share that r gives.

**The last helper.** If one helper is left, it is the first gate outside the built members, so it is
one gate away. Unless it makes another member buildable, nothing more is built.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence, Set

from boundcheck.matrix.instance import Instance

_End = tuple[bool, int, tuple[int, ...] | None]


def plain(
    instance: Instance, helpers: int, chosen: Sequence[int], barred: Set[int], budget: int
) -> _End:
    """Whether the cube lacks H, the nodes visited, and a solution if one was met."""
    visited = _visit(instance, list(chosen), instance.units, barred, helpers - len(chosen))
    nodes = 0
    for nodes, solution in enumerate(visited, 1):
        if nodes > budget or solution is not None:
            return False, nodes, None if nodes > budget else solution
    return True, nodes, None


def _is_least(helper: int, a: int, c: int) -> bool:
    return helper < a ^ c and helper < a ^ c ^ helper


def _visit(
    instance: Instance, helpers: list[int], built: list[int], barred: Set[int], left: int
) -> Iterator[tuple[int, ...] | None]:
    """Yield each node from here down: its helpers if they reach every target, and else None."""
    members = [*instance.units, *instance.targets, *helpers]
    present = set(members)
    shut = barred | present | {0}
    needy = []  # each with a partner from its triangle, if it is a helper with just one
    for member in members:
        partners = [a for a in members if a < a ^ member and a ^ member in present]
        if not partners or (member in helpers and len(partners) == 1):
            needy.append((member, partners[0] if partners else 0))
        elif member in helpers and len(partners) == 2 and not _is_least(member, *partners):
            needy.append((member, 0))

    demand = 2 * (len(needy) - left * (left - 1) // 2)
    supply, branches = Counter[int](), []
    for member, a in needy if demand > 0 and left else ():
        for c in members:
            before = supply[member ^ c]
            supply[member ^ c] += 2 if not a or _is_least(member, a, c) else 1
            if before * left < demand <= supply[member ^ c] * left and member ^ c not in shut:
                branches.append(member ^ c)
    if demand > 0 and not branches:
        yield None
        return

    built = _extended(built, members)
    yield tuple(helpers) if set(built).issuperset(instance.targets) else None
    sums = dict.fromkeys(a ^ b for place, b in enumerate(built) for a in built[:place])
    following = [vector for vector in sums if vector not in shut]
    if left and (demand <= 0 or len(following) < len(branches) > len(built)):
        branches = following
    if left == 1:
        unbuilt = present.difference(built)
        branches = [v for v in branches if v in sums and any(v ^ b in unbuilt for b in built)]
    for place, vector in enumerate(branches):
        tried = barred | {*branches[:place]}
        yield from _visit(instance, [*helpers, vector], built, tried, left - 1)


def _extended(built: list[int], members: list[int]) -> list[int]:
    """Add members as single gates reach them. The order decides that of the frontier."""
    found = dict.fromkeys(built)
    while True:
        before = len(found)
        for member in members:
            if member not in found and any(member ^ other in found for other in found):
                found[member] = None
        if len(found) == before:
            return list(found)
