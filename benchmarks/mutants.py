"""Unsound changes to the checker, each of which the soundness run has to catch."""

from __future__ import annotations

import inspect
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from pkgutil import resolve_name
from typing import Any, NamedTuple

from boundcheck.checker import cones
from boundcheck.checker.rules import parity_count

_RULES = "checker.rules."
_WIDE = "encodings.wide:WideEncoding."
_COUNT = f"{_RULES}parity_count:"


class Mutant(NamedTuple):
    rule: str
    function: str
    old: str
    new: str

    @contextmanager
    def planted(self) -> Iterator[None]:
        """Swap the function's code, which reaches every module that has imported it."""
        function = resolve_name(f"boundcheck.{self.function}")
        source = textwrap.dedent(inspect.getsource(function))
        assert source.count(self.old) == 1, f"{self.function} has changed; update its mutant"
        namespace: dict[str, Any] = dict(function.__globals__)
        exec("from __future__ import annotations\n" + source.replace(self.old, self.new), namespace)
        sound, function.__code__ = function.__code__, namespace[function.__name__].__code__
        _forget()
        try:
            yield
        finally:
            function.__code__ = sound
            _forget()


def _forget() -> None:
    for cached in (cones._shape, cones.cones_of, parity_count.least_surplus):
        cached.cache_clear()


MUTANTS = [
    Mutant("counting", "matrix.reduction:narrowed", "offset + excess", "offset + abs(excess)"),
    Mutant("counting", "matrix.reduction:unreduced", "matrix.targets", "matrix.rows"),
    Mutant("parity", f"{_RULES}parity:applies", "return all(", "return any("),
    Mutant("parity", "encodings.parity:block_count", "instance.inputs -", "instance.inputs + 1 -"),
    Mutant("parity", f"{_RULES}parity:Parity.show", "bool(self.rows)", "True"),
    Mutant("sat", "encodings.cuts:CutEncoding._break_swap", "own, -image)", "own, image)"),
    Mutant("sat", "matrix.reduction:depth_transposed", "> depth", "> 0"),
    Mutant("sat", "encodings.levels:LevelEncoding.__init__", "<= 1 << level", "< 1 << level"),
    Mutant(
        "elimination", f"{_RULES}elimination:_Induction.needs", "1 if serves_directly else 2", "2"
    ),
    Mutant(
        "elimination", f"{_RULES}elimination:_helpers_before_first_target", "terms - 2", "terms - 1"
    ),
    Mutant("exhaustive", f"{_RULES}exhaustive:shared", "left * left // 4", "left * left // 5"),
    Mutant("exhaustive", f"{_RULES}exhaustive:_visit", "place : place + left", "place : place + 1"),
    Mutant("exhaustive", f"{_RULES}exhaustive:_joined", "-relation, rank - 1", "-relation, rank"),
    Mutant(
        "exhaustive",
        f"{_RULES}exhaustive:children",
        "places[least[vector]] >= place",
        "not (place and fixing)",
    ),
    Mutant(
        "exhaustive, version 1",
        f"{_RULES}exhaustive_v1:_visit",
        "left * (left - 1) // 2",
        "0",
    ),
    Mutant(
        "exhaustive, version 1", f"{_RULES}exhaustive_v1:_visit", "if left == 1", "if left <= 2"
    ),
    Mutant(
        "subset",
        f"{_RULES}subset:Subset.show",
        "return self.argument.show(part, setting.core_depth)",
        "return Shown(self.argument.show(part, None)[0] + core.outputs - part.outputs, [])",
    ),
    Mutant(
        "prefix", f"{_RULES}prefix:counting", "2 * rows.bit_count()", "2 * rows.bit_count() + 1"
    ),
    Mutant("prefix", f"{_RULES}prefix:plain_search", "helpers - shown - 1", "helpers - shown - 2"),
    Mutant(
        "prefix",
        f"{_RULES}prefix:plain_sweep",
        "for row in range(rows) if",
        "for row in range(old.bit_length(), rows) if",
    ),
    Mutant(
        "parity-count", f"{_COUNT}ShortRelations.run", "< set_count(len(vectors), radius)", "< 0"
    ),
    Mutant("parity-count", f"{_COUNT}ShortRelations.judge", "true <= given", "True"),
    Mutant("parity-count", f"{_COUNT}ParityCount.show", "-total // 4", "-total // 3"),
    Mutant("parity-count", f"{_COUNT}parity_term", " - positions", ""),
    Mutant("prices", "checker.cones:splits", "if may_cancel(vector)", "if False"),
    Mutant("prices", "checker.cones:is_heavy", "2**depth - 3 <=", "0 <="),
    Mutant(
        "prices", f"{_RULES}prices:PriceSearch.run", "(*market.targets, *case.gates)", "case.gates"
    ),
    Mutant("prices", f"{_RULES}prices:Prices.show", "require(apart or", "require(True or"),
    Mutant(
        "wide-counting", f"{_RULES}wide_counting:WideCounting.show", "lightest - 2", "lightest - 1"
    ),
    Mutant(
        "two-input", f"{_RULES}two_input:TwoInput.show", "matrix, None", "matrix, setting.depth"
    ),
    Mutant("two-input", f"{_RULES}two_input:TwoInput.show", "fan_in - 1", "fan_in - 2"),
    Mutant("sat, wide", f"{_WIDE}__init__", "at_most(fan_in,", "at_most(fan_in - 1,"),
    Mutant("sat, wide", f"{_WIDE}_order", "[unless, -a, b]", "[-a, b]"),
    Mutant("sat, wide", f"{_WIDE}_limit", "-own[depth]", "-own[depth - 1]"),
]
