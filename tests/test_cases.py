"""The benchmark cases double as examples, and results/tables must be about them."""

import json
from itertools import combinations

import pytest
from catalogue import FOLDER, cases
from oracle import mix_columns, simulate
from tables_page import FOLDER as TABLES
from tables_page import page, read_entries

from boundcheck import read_matrix

ENTRIES = read_entries()


def test_every_file_is_a_case():
    assert {case.file for case in cases() if case.file} == set(FOLDER.glob("*.txt"))


@pytest.mark.parametrize("case", cases(), ids=lambda case: case.name)
def test_a_case_reads_without_a_warning_as_the_matrix_of_its_certificates(cli, case):
    ran = cli(f"show --json {case.arguments}")
    assert (ran.code, ran.err) == (0, "")
    assert "mixcolumns" not in case.name or ran.json["matrix"] == mix_columns()
    entries = {kind: entry for (name, kind), entry in ENTRIES.items() if name == case.name}
    assert (entries.keys() >= {"any-depth", "least-depth"}) == bool(case.table)
    for kind, entry in entries.items():
        stored = json.loads((TABLES / entry.certificate / "certificate.json").read_text())
        assert simulate(stored["circuit"]) == (ran.json["matrix"], entry.depth)
        assert stored["matrix"] == ran.json["matrix"]
        assert (stored["lower"], stored["upper"]) == (entry.lower, entry.upper)
        fan_in, heaviest = stored.get("fan_in", 2), max(row.count("1") for row in stored["matrix"])
        assert fan_in == (int(kind[-1]) if "fan-in" in kind else 2)
        if kind in ("least-depth", "fan-in-4", "fan-in-6"):
            assert (
                fan_in ** (stored["depth_limit"] - 1) < heaviest <= fan_in ** stored["depth_limit"]
            )
        else:
            assert stored["depth_limit"] is None


def test_the_tables_page_shows_the_stored_figures_and_stays_small():
    assert (TABLES / "README.md").read_text(encoding="utf-8") == page(ENTRIES)
    certificates = {path.parent for path in TABLES.rglob("certificate.json")}
    assert certificates == {TABLES / entry.certificate for entry in ENTRIES.values()}
    assert sum(path.stat().st_size for path in TABLES.rglob("*") if path.is_file()) < 5_000_000


def is_mds(rows, width):
    """Every square block of words has full rank, up to four words."""

    def has_full_rank(vectors):
        basis = []
        for vector in vectors:
            for known in basis:
                vector = min(vector, vector ^ known)
            basis.append(vector)
        return all(basis)

    words, rows = range(len(rows) // width), [int(row[::-1], 2) for row in rows]
    return all(
        has_full_rank(rows[width * word + bit] & mask for word in chosen for bit in range(width))
        for size in range(1, 5)
        for across in combinations(words, size)
        for mask in [sum((1 << width) - 1 << width * word for word in across)]
        for chosen in combinations(words, size)
    )


@pytest.mark.parametrize("case", cases(["cipher"]), ids=lambda case: case.name)
def test_a_cipher_layer_is_mds_unless_it_is_known_not_to_be(case):
    rows = read_matrix(case.file).to_strings()
    nibbles = len(rows) == 16 or case.name.startswith(("skop", "whirlwind", "kranz_whirlwind"))
    is_not = case.name.startswith(("midori", "aria", "kranz_fox_mu8", "kranz_whirlwind"))
    assert is_mds(rows, 4 if nibbles else 8) != is_not


def test_the_fox_layers_are_the_ciphers():
    assert [ENTRIES[name, "any-depth"].unshared for name in ("fox_mu4_32x32", "fox_mu8_64x64")] == [
        155,
        816,
    ]


def test_no_two_cases_are_one_matrix_in_another_order():
    shapes = [
        (len(rows[0]), *sorted(rows))
        for case in cases()
        if case.file
        for rows in [read_matrix(case.file).to_strings()]
    ]
    assert len(set(shapes)) == len(shapes)
