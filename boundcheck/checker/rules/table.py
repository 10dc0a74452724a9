"""Every kind of step that the checker accepts. boundcheck/bounds/NAME.py finds the step NAME."""

from boundcheck.checker.rules.counting import Counting
from boundcheck.checker.rules.elimination import Elimination
from boundcheck.checker.rules.exhaustive import Exhaustive
from boundcheck.checker.rules.sat import Sat
from boundcheck.checker.step import Step

_STEPS: tuple[type[Step], ...] = (
    Counting,
    Sat,
    Elimination,
    Exhaustive,
)
RULES = {step.name: step for step in _STEPS}
