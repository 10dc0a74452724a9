"""The quick part of benchmarks/soundness.py."""

import pytest
import soundness
from brute_force import minimum, minimum_by_levels
from forgeries import FORGERS
from mutants import MUTANTS
from oracle import dense, minimum_by_helpers, vectors

from boundcheck.checker.rules.table import RULES


@pytest.mark.parametrize(("kind", "count"), [("small", 500), ("at_a_depth", 20), ("planted", 10)])
def test_no_rule_is_fooled(kind, count):
    trials = [soundness.trial(getattr(soundness, kind), seed) for seed in range(count)]
    assert not any(fooled for _, fooled in trials)


def test_prices_often_meet_the_optimum_and_never_pass_it():
    gaps = [soundness.suited_trial("prices", seed) for seed in range(60)]
    assert min(gaps) == 0 and gaps.count(0) >= 30


def test_the_parity_count_comes_close_to_a_circuit_and_never_passes_it():
    assert min(soundness.suited_trial("parity-count", seed) for seed in range(10, 20)) in (0, 1)


@pytest.mark.parametrize("seed", range(10))
def test_the_oracles_for_a_depth_agree(seed):
    case = soundness.at_a_depth(seed)
    assert minimum_by_levels(4, case.matrix.rows, case.depth) == case.gates


@pytest.mark.parametrize("mutant", MUTANTS, ids=lambda mutant: f"{mutant.rule}: {mutant.new[:30]}")
def test_each_mutant_is_caught(mutant):
    assert soundness.cases_to_catch(mutant)


def test_every_rule_has_a_forger_and_a_mutant():
    assert set(RULES) <= set(FORGERS) == {mutant.rule for mutant in MUTANTS}


@pytest.mark.parametrize("seed", range(10))
def test_the_two_oracles_agree(seed):
    rows = dense(seed, 6, 5, 0.6)
    assert minimum(5, vectors(rows), 10**9) == (minimum_by_helpers(rows), True)
