"""Other solvers read what `encode` writes, and the examples in encodings/ are current."""

from pathlib import Path

import pytest
import z3
from oracle import ROOT, minimum_size
from pysat.formula import CNF
from pysat.solvers import Minisat22

from boundcheck import Matrix, encode
from boundcheck.encodings.size_query import SizeQuery, cube_formula
from boundcheck.matrix.reduction import unreduced


def examples():
    """All ask about y0 = x0 + x1 + x2."""
    instance = unreduced(Matrix.from_strings(["111"])).instance
    cuts = SizeQuery("cuts", instance, 1, swaps=((0, 1),))
    levels = SizeQuery("levels", instance, 2, 2)
    parity = SizeQuery("parity", instance, 1)
    inputs_only = 1 << 1 | 1 << 2 | 1 << 4
    return {
        "gates.cnf": encode(["111"], 2, "dimacs"),
        "bitvectors.smt2": encode(["111"], 2, "smt2"),
        "cuts.cnf": cube_formula(cuts.encode(), (), [inputs_only]).dimacs(cuts.header()),
        "parity.cnf": parity.encode().cnf.dimacs(parity.header()),
        "levels.cnf": levels.encode().cnf.dimacs(levels.header()),
    }


@pytest.mark.parametrize("name", examples())
def test_the_examples_are_current(name):
    """If this fails an encoding has changed, which calls for a new version beside the old one."""
    assert (ROOT / "encodings" / "examples" / name).read_text() == examples()[name]


@pytest.mark.parametrize(
    ("question", "satisfiable"),
    [
        ("--family ext-hamming -k 3 --size 0", False),
        ("--family ext-hamming -k 3 --size 5", False),
        ("--family ext-hamming -k 3 --size 6", True),
        ("--family ext-hamming -k 3 --size 13", True),
        ("--family hamming -k 2 --size 0", True),
        ("--family hamming -k 2 --size 2", True),
        ("m.txt --size 3", True),
        ("m.txt --size 3 --depth 2", False),
        ("m.txt --size 4 --depth 2", True),
    ],
)
def test_other_solvers_agree(cli, matrix_file, question, satisfiable):
    matrix_file(["1100", "1110", "1111"])
    assert cli(f"encode {question} --to dimacs -o q.cnf").code == 0
    formula = CNF(from_file="q.cnf")
    header = next(line for line in Path("q.cnf").read_text().splitlines() if line[0] == "p")
    assert int(header.split()[3]) == len(formula.clauses)
    with Minisat22() as solver:
        solver.append_formula(formula.clauses)
        assert solver.solve() == satisfiable
    smt = z3.Solver()
    smt.from_string(cli(f"encode {question} --to smt2").out)
    assert smt.check() == (z3.sat if satisfiable else z3.unsat)


@pytest.mark.parametrize(
    "rows", [["1"], ["10", "01"], ["11"], ["111"], ["110", "111"], ["1100", "1111"]]
)
def test_both_forms_agree_with_brute_force_at_every_size_and_depth(rows):
    for depth in range(Matrix.from_strings(rows).least_depth, 4):
        least = minimum_size(rows, depth)
        for size in range(5):
            smt = z3.Solver()
            smt.from_string(encode(rows, size, "smt2", depth=depth))
            with Minisat22() as solver:
                solver.append_formula(
                    CNF(from_string=encode(rows, size, "dimacs", depth=depth)).clauses
                )
                assert solver.solve() == (smt.check() == z3.sat) == (size >= least)
