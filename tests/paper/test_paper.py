"""The audit, and that it notices what is broken on purpose."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from oracle import ROOT

from boundcheck import reproduce
from boundcheck.families import FAMILIES, encoders
from boundcheck.paper import transposition
from boundcheck.paper.report import excesses

FINDINGS = {
    "encoder/p4/depth",
    "encoder/p1-nonsys/text",
    "depth/stated",
    "warren/table",
    "warren/table-corrects",
}


@pytest.fixture
def few_matrices(monkeypatch):
    smaller = list(transposition.small_matrices(3))
    monkeypatch.setattr(transposition, "small_matrices", lambda: smaller)
    monkeypatch.setattr(transposition, "_SAMPLE_SHAPES", ((2, 5),))


def claims(report):
    return {claim.id: claim for claim in report.claims}


def test_the_report_up_to_k_4(cli):
    ran = cli("reproduce --max-k 4 --json")
    rows = {row["id"]: row for row in ran.json["claims"]}
    assert (ran.code, ran.json["status"]) == (0, "agreed")
    assert {id for id, row in rows.items() if row["verdict"] != "holds"} == FINDINGS
    assert rows["depth/stated"]["ours"] == "6, 21"
    assert rows["encoder/p4/depth"]["ours"] == "0, 3, 5"
    assert rows["warren/table"]["ours"] == "p2 omits positions 28, 29, 30, 31"
    assert rows["size/shortened-hamming"]["ours"] == "5, 12"
    at_3 = rows["size/ext-hamming"]["values"][1]
    assert at_3["methods"] == ["direct", "smt", "cuts", "parity", "exhaustive", "elimination"]
    page = Path("results/README.md").read_text()
    assert all(row["claim"] in page and row["ours"] in page for row in rows.values())
    assert all(Path("results", link).exists() for link in re.findall(r"\]\((.*?)\)", page))
    assert cli("verify results").code == 0


def test_all_small_matrices_are_listed():
    """The counts of such square matrices are OEIS A054976."""
    shapes = [(matrix.outputs, matrix.inputs) for matrix in transposition.small_matrices()]
    assert [shapes.count((n, n)) for n in range(1, 5)] == [1, 3, 17, 179]


@pytest.mark.parametrize("error", [-1, 1])
def test_a_broken_formula_is_a_finding(few_matrices, monkeypatch, error):
    true = FAMILIES["hamming"]
    broken = replace(true, claimed_size=lambda k: true.claimed_size(k) + error * (k == 3))
    monkeypatch.setitem(FAMILIES, "hamming", broken)
    report = reproduce(3)
    row = claims(report)["size/hamming"]
    assert (report.status, row.verdict, row.ours) == ("agreed", "fails", "0, 5")
    gates, levels = excesses(report).values()
    assert (gates["hamming"], gates["shortened-hamming"]) == ({2: 0, 3: 0}, {3: 2})
    assert levels["ext-hamming"] == {2: 0, 3: 1}


def test_a_broken_algorithm_is_a_finding(few_matrices, monkeypatch):
    p2 = encoders.p2
    monkeypatch.setattr(encoders, "p2", lambda k: replace(p2(k), outputs=p2(k).outputs[::-1]))
    row = claims(reproduce(2))["encoder/p2/size"]
    assert row.verdict == "fails" and "wrong output" in row.ours


@pytest.mark.parametrize("error", [-1, 1])
def test_a_broken_transposition_offset_is_a_conflict(cli, few_matrices, monkeypatch, error):
    monkeypatch.setattr(
        "boundcheck.matrix.reduction.transposition_offset", lambda m: m.inputs - m.outputs + error
    )
    ran = cli("reproduce --max-k 2 --timeout 5 --json")
    verdicts = {row["id"]: row["verdict"] for row in ran.json["claims"]}
    assert (ran.code, verdicts["transposition/small"]) == (1, "conflict")
    assert "Our own methods disagree" in Path("results/README.md").read_text()


def test_checks_that_do_not_finish_are_undecided(cli, few_matrices):
    ran = cli("reproduce --max-k 3 --timeout 1e-9 --json")
    assert (ran.code, ran.json["status"]) == (3, "undecided")


def test_someone_elses_readme_is_kept(cli):
    Path("README.md").write_text("mine")
    assert cli("reproduce --out .").refused("not an earlier report")
    assert Path("README.md").read_text() == "mine"


def test_the_committed_report_is_whole_and_small():
    results = ROOT / "results"
    links = re.findall(r"\]\((.*?)\)", (results / "README.md").read_text())
    assert len(links) > 100 and all((results / link).exists() for link in links)
    assert sum(path.stat().st_size for path in (results / "paper").rglob("*")) < 10_000_000
