"""Every `--method`. The file here that is named after a rule lists those that find its steps."""

from importlib import import_module

from boundcheck.bounds.engine import Method
from boundcheck.checker.rules.table import RULES


def _gathered(table: str) -> dict[str, Method]:
    files = (import_module(f"boundcheck.bounds.{rule.replace('-', '_')}") for rule in RULES)
    return {name: method for file in files for name, method in getattr(file, table, {}).items()}


METHODS = _gathered("METHODS")
WIDE_METHODS = _gathered("WIDE_METHODS")
"""For gates of more than two operands."""


def methods_for(fan_in: int) -> dict[str, Method]:
    return METHODS if fan_in == 2 else WIDE_METHODS
