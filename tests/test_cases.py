"""The benchmark cases double as examples, so each must read."""

import csv

import pytest
from oracle import ROOT, mix_columns

CASES = ROOT / "benchmarks" / "cases"
ROWS = list(csv.DictReader((CASES / "cases.tsv").read_text().splitlines(), delimiter="\t"))


def test_every_file_is_a_case():
    named = {row["subject"] for row in ROWS if not row["subject"].startswith("--crc")}
    assert named == {path.name for path in CASES.glob("*.txt")}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["name"])
def test_a_case_reads_without_a_warning(cli, monkeypatch, row):
    monkeypatch.chdir(CASES)
    ran = cli(f"show --json {row['subject']}")
    assert (ran.code, ran.err) == (0, "")
    assert "mixcolumns" not in row["name"] or ran.json["matrix"] == mix_columns()
