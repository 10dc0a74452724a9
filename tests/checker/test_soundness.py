"""The quick part of benchmarks/soundness.py."""

import pytest
import soundness
from brute_force import minimum
from forgeries import FORGERS
from mutants import MUTANTS
from oracle import dense, minimum_by_helpers, vectors

from boundcheck.checker.rules.table import RULES


@pytest.mark.parametrize(("kind", "count"), [("small", 500), ("at_a_depth", 20), ("planted", 10)])
def test_no_rule_is_fooled(kind, count):
    trials = [soundness.trial(getattr(soundness, kind), seed) for seed in range(count)]
    assert not any(fooled for _, fooled in trials)


@pytest.mark.parametrize("mutant", MUTANTS, ids=lambda mutant: f"{mutant.rule}: {mutant.new[:30]}")
def test_each_mutant_is_caught(mutant):
    assert soundness.cases_to_catch(mutant)


def test_every_rule_has_a_forger_and_a_mutant():
    assert set(RULES) <= set(FORGERS) == {mutant.rule for mutant in MUTANTS}


@pytest.mark.parametrize("seed", range(10))
def test_the_two_oracles_agree(seed):
    rows = dense(seed, 6, 5, 0.6)
    assert minimum(5, vectors(rows), 10**9) == (minimum_by_helpers(rows), True)
