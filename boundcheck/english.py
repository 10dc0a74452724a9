"""What a lower bound rests on, in words."""

from __future__ import annotations

from boundcheck.certificate import Bound, Eliminated, Enumerated, Reduced, Refuted


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def describe(reduced: Reduced, bound: Bound, transposes: bool) -> str:
    if isinstance(bound, Refuted):
        pieces = f" in {len(bound.cubes)} cubes" if len(bound.cubes) > 1 else ""
        argument = f"UNSAT in the {bound.encoding} encoding{pieces}, LRAT proof checked"
    elif isinstance(bound, Enumerated):
        argument = f"the checker's enumerator rules out {counted(bound.ruled_out, 'helper')}"
    elif isinstance(bound, Eliminated):
        argument = f"gate elimination in the checker shows {counted(bound.helpers, 'helper')}"
    elif transposes and not reduced.targets:
        return "transposition, which leaves nothing to compute"
    else:
        argument = f"a gate for each of {counted(reduced.targets, 'target')}"
    if reduced.kind == "depth":
        return f"transposition with the depth limit's ban on cancelling, then {argument}"
    return f"transposition, then {argument}" if transposes else argument
