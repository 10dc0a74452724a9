"""Every kind of step that the checker accepts. boundcheck/bounds/NAME.py finds the step NAME."""

from boundcheck.checker.rules.counting import Counting
from boundcheck.checker.rules.elimination import Elimination
from boundcheck.checker.rules.exhaustive import Exhaustive
from boundcheck.checker.rules.parity import Parity
from boundcheck.checker.rules.parity_count import ParityCount
from boundcheck.checker.rules.prefix import Prefix
from boundcheck.checker.rules.prices import Prices
from boundcheck.checker.rules.sat import Sat
from boundcheck.checker.rules.subset import Subset
from boundcheck.checker.rules.two_input import TwoInput
from boundcheck.checker.rules.wide_counting import WideCounting
from boundcheck.checker.step import Step

_STEPS: tuple[type[Step], ...] = (
    Counting,
    Parity,
    Sat,
    Elimination,
    Exhaustive,
    Subset,
    Prefix,
    ParityCount,
    Prices,
    WideCounting,
    TwoInput,
)
RULES = {step.name: step for step in _STEPS}
