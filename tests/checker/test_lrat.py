import random
import tempfile
from itertools import product

import pytest

from boundcheck.checker.lrat import check_lrat
from boundcheck.encodings.cnf import Cnf
from boundcheck.errors import RejectedError
from boundcheck.solvers.cadical import Cadical
from boundcheck.solvers.trimming import trimmed_lrat

FORMULA = [[1, 2], [-1, 2], [1, -2], [-1, -2]]


def check(proof, formula=FORMULA):
    check_lrat(formula, proof.encode().splitlines())


def refutation(formula):
    with tempfile.TemporaryFile() as trace:
        with Cadical(formula, trace) as solver:
            if solver.solve():
                return None
        trace.seek(0)
        return trimmed_lrat(formula, trace)


@pytest.mark.parametrize(
    ("proof", "cause"),
    [
        ("", "without the empty clause"),
        ("5 2 0 1 2 0", "without the empty clause"),
        ("5 0 0", "do not support"),
        ("5 0 1 0", "not a unit"),
        ("5 2 0 1 0\n6 0 5 3 4 0", "do not support the lemma"),
        ("5 2 0 1 2 0\n6 0 7 3 4 0", "not an earlier clause"),
        ("5 2 0 5 0", "not an earlier clause"),
        ("5 2 0 1 2 0\n5 d 5 0\n6 0 5 3 4 0", "not an earlier clause"),
        ("5 2 0 -1 2 0", "not an earlier clause"),
        ("4 2 0 1 2 0", "does not follow"),
        ("5 2 0 1 2 0\n6 0 5 3 4", "cut short"),
        ("5 2 0 1 2 0 0", "malformed"),
        ("5 two 0 1 2 0", "malformed"),
    ],
)
def test_faulty_proofs_are_rejected(proof, cause):
    check("c sound\n5 2 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0")
    with pytest.raises(RejectedError, match=cause):
        check(proof)


def test_pysats_private_calls_still_give_lrat_that_we_number_rightly():
    """Units and repeated literals make CaDiCaL derive lemmas while clauses are being added."""
    refuted = 0
    for seed in range(300):
        dice = random.Random(seed)
        formula = [
            [dice.choice((1, -1)) * dice.randint(1, 12) for _ in range(dice.choice([1] + [3] * 25))]
            for _ in range(70)
        ]
        if proof := refutation(formula):
            check_lrat(formula, proof.splitlines())
            refuted += 1
    assert refuted > 200


def test_no_proof_passes_for_a_satisfiable_formula():
    pigeons = [[3 * p + h + 1 for h in range(3)] for p in range(4)]
    clashes = [[-a[h], -b[h]] for h in range(3) for a in pigeons for b in pigeons if a < b]
    formula = pigeons + clashes
    proof = refutation(formula).splitlines()
    for number, clause in enumerate(formula):
        weakened = [*formula[:number], [*clause, 99], *formula[number + 1 :]]
        with pytest.raises(RejectedError):
            check_lrat(weakened, proof)


@pytest.mark.parametrize("bound", range(-1, 7))
def test_the_counter_admits_exactly_the_small_sets(bound):
    cnf = Cnf()
    variables = cnf.fresh(5)
    cnf.at_most(bound, variables)
    with Cadical(cnf.clauses) as solver:
        for signs in product((1, -1), repeat=5):
            chosen = [sign * variable for sign, variable in zip(signs, variables)]
            assert solver.solve(assumptions=chosen) == (signs.count(1) <= bound)
