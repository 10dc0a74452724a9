"""Each way of damaging a certificate is rejected, and the failing step is named."""

import hashlib
import json
import lzma
import shutil
from pathlib import Path

import dratify
import pytest
from copies import RELEASED, Copy
from oracle import dense

from boundcheck import Code, prove, verify
from boundcheck.checker.rules import exhaustive, sat
from boundcheck.matrix.instance import Instance


def test_every_certificate_of_format_1_still_verifies():
    verdicts = verify(RELEASED)
    assert all(one.valid for one in verdicts)
    methods = {"counting", "direct", "cuts", "elimination", "exhaustive"}
    assert {one.method for one in verdicts} == methods


@pytest.mark.parametrize("name", sorted(path.name for path in RELEASED.iterdir()))
def test_a_raised_lower_bound(rejected, name):
    copy = Copy(name)
    copy.index["lower"] += 1
    assert rejected(copy, "lower bound", "step 2")


@pytest.mark.parametrize(
    ("name", "key", "cause"),
    [
        ("gates", "size", "stored CNF"),
        ("cuts", "size", "stored CNF"),
        ("levels", "size", "stored CNF"),
        ("elimination", "helpers", "replay shows"),
        ("exhaustive", "ruled_out", "cube 0"),
    ],
)
def test_a_raised_bound_with_everything_else_made_to_fit(rejected, name, key, cause):
    copy = Copy(name).raised()
    copy.step[key] += 1
    assert rejected(copy, "step 2", cause)


def test_a_changed_matrix(rejected):
    copy = Copy("gates")
    copy.index["family"], copy.index["matrix"][2] = None, "1111"
    assert rejected(copy, "circuit", "output 2")


def test_a_changed_gate(rejected):
    copy = Copy("gates")
    copy.index["circuit"]["gates"][-1] = [0, 1]
    assert rejected(copy, "circuit", "does not compute")


def test_a_gate_that_reads_a_later_signal(rejected):
    copy = Copy("gates")
    copy.index["circuit"]["gates"][0] = [0, 9]
    assert rejected(copy, "circuit", "gate 0")


def test_a_lowered_upper_bound(rejected):
    copy = Copy("counting")
    copy.index["upper"] -= 1
    assert rejected(copy, "upper bound")


@pytest.mark.parametrize("family", [{"name": "hamming", "k": 3}, {"name": "ext-hamming", "k": 99}])
def test_a_family_label_that_does_not_match(rejected, family):
    copy = Copy("gates")
    copy.index["family"] = family
    assert rejected(copy, "family")


def test_a_changed_offset(rejected):
    copy = Copy("cuts")
    copy.index["steps"][0]["offset"] += 1
    assert rejected(copy, "step 1 (reduction)")


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ([1, 2, 4, 8], "lacks an input"),
        ([1, 2, 4, 8, 16, 3], "leads from it to a target"),
        (range(1, 32), "holds every target"),
        ([1, 2, 4, 8, 16, 32], "too wide"),
    ],
)
def test_a_cut_that_is_not_one(rejected, members, cause):
    copy = Copy("cuts")
    copy.step["cubes"][0]["cuts"][0] = format(sum(1 << member for member in members), "x")
    assert rejected(copy, "step 2 (cuts)", "cut 0 is not a cut", cause)


def test_a_swap_that_is_no_symmetry(rejected):
    copy = Copy("cuts-in-cubes")
    copy.step["swaps"].append([0, 4])
    assert rejected(copy, "not a symmetry")


@pytest.mark.parametrize("name", ["levels", "depth-transposed"])
@pytest.mark.parametrize("limit", [None, 9, 1])
def test_a_bound_under_one_depth_limit_passed_off_under_another(rejected, name, limit):
    copy = Copy(name)
    copy.index["depth_limit"] = limit
    assert rejected(copy, "circuit" if limit == 1 else "step")


def test_a_depth_encoding_after_transposition(rejected):
    copy = Copy("levels")
    copy.index["steps"][0] |= {"kind": "depth", "inputs": 3, "targets": 2, "offset": 1}
    assert rejected(copy, "the matrix itself only")


@pytest.mark.parametrize("kind", ["cnf", "lrat"])
def test_a_missing_or_truncated_file(rejected, kind):
    copy = Copy("gates")
    copy.file(kind).write_bytes(copy.file(kind).read_bytes()[:-40])
    assert rejected(copy, "step 2", "truncated")
    copy.file(kind).unlink()
    assert rejected(copy, "step 2", "missing")


def test_a_proof_with_no_empty_clause(rejected):
    copy = Copy("gates")
    copy.write("lrat", copy.lines("lrat")[:-1])
    assert rejected(copy, "step 2 (direct)", "without the empty clause")


def test_an_empty_clause_without_support(rejected):
    copy = Copy("gates")
    copy.write("lrat", ["99999 0 0"])
    assert rejected(copy, "step 2 (direct)", "do not support the empty clause")


def test_a_valid_proof_of_another_formula(rejected):
    copy, other = Copy("gates"), Copy("cuts")
    shutil.copy(other.file("lrat"), copy.file("lrat"))
    assert rejected(copy, "step 2 (direct)", "proof line")
    shutil.copy(other.file("cnf"), copy.file("cnf"))
    assert rejected(copy, "step 2 (direct)", "stored CNF")


@pytest.mark.parametrize("name", ["cuts-in-cubes", "exhaustive-in-cubes"])
@pytest.mark.parametrize("place", [0, 3, -1])
@pytest.mark.parametrize("doubled", [False, True])
def test_a_cube_missing_or_doubled_in_anothers_place(rejected, name, place, doubled):
    copy = Copy(name)
    cubes = copy.step["cubes"]
    if doubled:
        cubes[place] = cubes[1]
    else:
        del cubes[place]
    assert rejected(copy, "step 2", "cubes")


def test_one_cubes_proof_under_anothers_name(rejected):
    copy = Copy("cuts-in-cubes")
    copy.step["cubes"][0]["name"] = copy.step["cubes"][1]["name"]
    assert rejected(copy, "cube 0", "stored CNF")


def test_a_solvers_word_is_no_step(rejected):
    copy = Copy("gates")
    copy.step["step"] = "smt"
    assert rejected(copy, "no step that the checker can accept")


def test_a_certificate_from_z3_claims_only_what_can_be_checked():
    result = prove(Code("ext-hamming", 3), method="smt")
    assert (result.lower, result.certified) == (6, False)
    assert verify(result.certificate)[0].lower == 4


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("elimination", {"work": 10**15}, "limit"),
        ("exhaustive", {"ruled_out": 50}, "limit"),
        ("exhaustive", {"cubes": [{"helpers": [], "nodes": 10**15}]}, "limit"),
        ("exhaustive", {"cubes": [{"helpers": [], "nodes": 1}]}, "does not end within"),
        ("gates", {"size": 10**6}, "limit"),
        ("gates", {"version": 2}, "version"),
        ("gates", {"cubes": [{"name": "../x", "literals": [], "cuts": []}]}, "plain file name"),
    ],
)
def test_requests_past_the_limits(rejected, name, change, cause):
    copy = Copy(name)
    copy.step.update(change)
    assert rejected(copy, cause)


def test_cuts_that_would_take_too_long_to_test(rejected):
    copy = Copy("cuts")
    copy.step["cubes"][0]["cuts"] = ["f" * 30_000]
    assert rejected(copy, "limit")


def test_a_proof_that_unpacks_to_too_much(monkeypatch):
    monkeypatch.setattr(sat, "MOST_UNPACKED_BYTES", 1 << 20)
    with pytest.raises(sat.RejectedError, match="more than 1 MiB"):
        sat.unpack(lzma.compress(bytes(2 << 20)), "the proof")


def test_verify_says_what_it_checked(cli):
    Copy("levels").folder.rename("hamming-k9")
    stored = json.loads(Path("hamming-k9/certificate.json").read_text())
    digest = hashlib.sha256(" ".join(stored["matrix"]).encode()).hexdigest()
    shape = len(stored["matrix"]), len(stored["matrix"][0])
    [fields] = cli("verify hamming-k9 --json").json["certificates"]
    assert (fields["family"], fields["digest"], fields["outputs"], fields["inputs"]) == (
        None,
        digest,
        *shape,
    )
    shown = cli("verify hamming-k9", Copy("gates").folder).out
    assert (
        "within depth" in shown and digest[:12] in shown and "ext-hamming k=3, 4 outputs" in shown
    )


def test_a_key_given_twice(cli):
    index = Copy("gates").folder / "certificate.json"
    index.write_text(index.read_text().replace("{", '{"matrix": ["111"], ', 1))
    ran = cli("verify gates")
    assert ran.code == 1 and "given twice" in ran.out


def test_a_negative_size(rejected):
    copy = Copy("cuts")
    copy.step["size"] = -8 - copy.index["steps"][0]["offset"]
    copy.index["lower"] = -7
    assert rejected(copy, "negative size")


def test_a_matrix_too_wide_to_eliminate_on(rejected):
    copy, inputs = Copy("elimination"), 400_000
    circuit = {"inputs": inputs, "gates": [[0, 1], [0, 1]], "outputs": [inputs]}
    copy.index |= {"family": None, "lower": 2, "upper": 2, "circuit": circuit}
    copy.index["matrix"] = ["11".ljust(inputs, "0")]
    copy.index["steps"][0] |= {"kind": "none", "inputs": inputs, "targets": 1, "offset": 0}
    copy.step |= {"start": 0, "helpers": 1, "work": 10**9}
    assert rejected(copy, "limit of 4096 inputs")


def test_cubes_share_what_they_skip():
    """A copy for each cube would take memory quadratic in their number."""
    instance = Instance(20, tuple(3 << shift for shift in range(19)))
    cubes = list(
        exhaustive.children(Instance(20, (*instance.targets[::2], 0x55555)), (), exhaustive.WHOLE)
    )
    assert len(cubes) > 300 and len({id(cube.skipped[0][0]) for cube in cubes}) == 1


def test_a_failed_check_costs_no_other_certificate_its_verdict(cli, monkeypatch):
    def out_of_memory(*_):
        raise MemoryError

    monkeypatch.setattr("boundcheck.checker.rules.counting.Counting.show", out_of_memory)
    ran = cli("verify --json", Copy("counting").folder, Copy("gates").folder)
    verdicts = [(one["valid"], one["undecided"]) for one in ran.json["certificates"]]
    assert (ran.code, verdicts) == (3, [(False, True), (True, False)])


def test_no_certificate_is_bad_input(cli):
    Path("empty").mkdir()
    assert cli("verify empty").refused("no certificate")
    assert cli("verify nowhere").refused("does not exist")


def test_one_bad_certificate_fails_a_folder(cli):
    Copy("counting")
    (Copy("gates").folder / "certificate.json").write_text("{")
    ran = cli("verify . --json")
    assert (ran.code, ran.json["valid"]) == (1, False)
    assert [one["valid"] for one in ran.json["certificates"]] == [True, False]


@pytest.mark.parametrize(
    ("subject", "bound", "method"),
    [
        (Code("ext-hamming", 3), 6, "direct"),
        (Code("ext-hamming", 5), 50, "cuts"),
        (Code("hamming", 4), 18, "cuts"),
        (Code("ext-hamming", 7), 238, "parity"),
        (Code("hadamard", 3), 4, "direct"),
        (dense(3, 5, 5), 5, "direct"),
    ],
)
def test_an_independent_checker_accepts_our_proofs(subject, bound, method):
    [proof] = prove(subject, bound, method=method).certificate.glob("*.lrat.xz")
    cnf = lzma.decompress(Path(str(proof).replace(".lrat", ".cnf")).read_bytes()).decode()
    steps = [line.split()[1:] for line in lzma.decompress(proof.read_bytes()).decode().splitlines()]
    drat = "".join(" ".join(words[: words.index("0") + 1]) + "\n" for words in steps)
    assert dratify.check_proof(dratify.parse_dimacs(cnf), drat).ok


def test_a_certificate_that_asks_for_years_says_so_and_can_be_left_undecided(cli):
    Path("slow").mkdir()
    slow = Path(__file__).parent / "inputs" / "slow_prefix_nodes.json"
    Path("slow/certificate.json").write_text(slow.read_text())
    ran = cli("verify --json --timeout 2 slow", Copy("gates").folder)
    verdicts = [(one["valid"], one["undecided"]) for one in ran.json["certificates"]]
    assert (ran.code, verdicts) == (3, [(False, True), (True, False)])
    assert "slow asks for up to" in ran.err and "nodes" in ran.err
