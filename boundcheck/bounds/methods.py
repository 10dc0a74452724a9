"""Every `--method`. The file here that is named after a rule lists those that find its steps."""

from importlib import import_module

from boundcheck.bounds.engine import Method
from boundcheck.checker.rules.table import RULES

METHODS: dict[str, Method] = {
    name: method
    for rule in RULES
    for name, method in import_module(f"boundcheck.bounds.{rule.replace('-', '_')}").METHODS.items()
}
