"""What the compiled enumerator's searches cost. Importing this loads no compiler."""

ENUMERATOR_WORK_PER_SECOND = 450_000_000


def root_work(inputs: int, members: int) -> int:
    """What it costs the compiled enumerator to start: it pairs all members, and clears tables."""
    return 5 * members * members + (1 << inputs) // 2


def node_work(inputs: int, members: int) -> int:
    """What each further node costs: a pass over the members, and over the pairs that clash."""
    return 9 * members + 3 * min(members * members // 2, members**4 >> inputs + 5)


def search_work(inputs: int, members: int, nodes: int) -> int:
    return root_work(inputs, members) + nodes * node_work(inputs, members)
