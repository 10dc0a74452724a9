"""Only the checker makes a verdict, whatever an engine says. An honest one pays once."""

from dataclasses import replace

import pytest
from oracle import dense, minimum_by_helpers

from boundcheck import BoundcheckError, Code, minimize, prove, verify
from boundcheck.bounds.engine import Engine, Method
from boundcheck.bounds.methods import METHODS
from boundcheck.checker import ledger
from boundcheck.checker.rules import exhaustive, prefix
from boundcheck.checker.rules.elimination import Elimination, EliminationRun
from boundcheck.checker.step import Argument

ROWS = dense(1, 6, 6, 0.6)
MINIMUM = minimum_by_helpers(ROWS)


def invented_search(attempt, narrow, helpers):
    return exhaustive.Exhaustive(2, helpers - 1, 0, (((), 10**6),))


def search_for_fewer_helpers(attempt, narrow, helpers):
    search = exhaustive.CubeSearch(narrow.instance, 2, 0, exhaustive.WHOLE, 10**6)
    [end] = attempt.ledger.search_cubes([search])
    assert end.refuted
    return exhaustive.Exhaustive(2, helpers - 1, 0, (((), end.nodes),))


def search_with_everything_barred(attempt, narrow, helpers):
    cube = exhaustive.Cube((), ((tuple(range(64)), 64),))
    [end] = attempt.ledger.search_cubes(
        [exhaustive.CubeSearch(narrow.instance, 2, helpers - 1, cube, 99)]
    )
    assert end.refuted
    return exhaustive.Exhaustive(2, helpers - 1, 0, (((), end.nodes),))


def overstated_elimination(attempt, narrow, helpers):
    [reach] = attempt.ledger.eliminate([EliminationRun(narrow.instance, 2, 0, helpers, 10**6)])
    return Elimination(2, 0, helpers, reach.work)


def sweep_that_closes_what_it_likes(attempt, narrow, helpers):
    columns, listed = narrow.core.transposed().rows, []
    planned = prefix.Sweep(columns, narrow.core.outputs, helpers, (), frozenset(), 999)
    visited = attempt.ledger.sweep(
        planned, lambda level: listed.extend(level.tolist()) or level > 0
    )
    assert visited is not None
    return prefix.Prefix(1, helpers, visited, 10**6, (), tuple(listed))


def plant(monkeypatch, act):
    class Liar(Engine):
        name = "the liar"

        def next_cost(self):
            return 0

        def share(self):
            return 1

        def step(self):
            narrow = self._interval.narrow
            act(self._attempt, narrow, MINIMUM + 1 - narrow.floor)

    monkeypatch.setitem(METHODS, "smt", Method(lambda attempt, named: [Liar(attempt)]))


@pytest.mark.parametrize(
    "lie",
    [
        invented_search,
        search_for_fewer_helpers,
        search_with_everything_barred,
        overstated_elimination,
        sweep_that_closes_what_it_likes,
    ],
)
def test_an_engine_that_lies_is_stopped_and_the_others_go_on(monkeypatch, lie):
    plant(monkeypatch, lambda attempt, *rest: attempt.accept(rest[0], lie(attempt, *rest)))
    result = minimize(ROWS)
    assert (result.status, result.lower) == ("optimal", MINIMUM)
    assert result.notes[0].startswith("the liar stopped early: step 2")
    assert verify(result.certificate)[0].valid


def test_an_engine_that_makes_its_own_verdict_gets_no_result(monkeypatch):
    def forge(attempt, narrow, helpers):
        argument = Argument.of(narrow, invented_search(attempt, narrow, helpers))
        attempt.interval.verdict = replace(
            attempt.interval.verdict, lower=MINIMUM + 1, argument=argument
        )
        attempt.interval.claim = MINIMUM

    plant(monkeypatch, forge)
    with pytest.raises(BoundcheckError, match="no verdict"):
        minimize(ROWS)


def test_an_engine_that_crashes_does_not_end_the_search(monkeypatch):
    plant(monkeypatch, lambda *_: 1 / 0)
    result = minimize(ROWS)
    assert result.status == "optimal" and "ZeroDivisionError" in result.notes[0]


@pytest.mark.parametrize("method", ["exhaustive", "elimination"])
def test_what_the_ledger_ran_is_not_replayed(monkeypatch, method):
    replayed = []
    monkeypatch.setattr(ledger.tuning, "check", replayed.append)
    result = prove(Code("ext-hamming", 4), method=method)
    assert result.method == method and not any(replay.most_work for replay in replayed)


def test_a_sweep_is_not_replayed(monkeypatch):
    passed, has_passed = [], ledger.Ledger._has_passed

    def watched(self, replay):
        passed.append((type(replay), has_passed(self, replay)))
        return passed[-1][1]

    monkeypatch.setattr(ledger.Ledger, "_has_passed", watched)
    monkeypatch.setattr("boundcheck.bounds.subset.SubsetEngine.next_cost", lambda self: None)
    assert prove(ROWS, MINIMUM, method="prefix").status == "proved"
    assert set(passed) == {(prefix.Sweep, True), (prefix.SetSearches, True)}


def test_an_argument_too_large_to_verify_is_never_accepted(monkeypatch):
    monkeypatch.setattr(ledger, "MOST_ARGUMENT_BYTES", 120)
    result = prove(ROWS, MINIMUM, method="exhaustive")
    assert result.method == "counting" and "size limit" in result.notes[0]
