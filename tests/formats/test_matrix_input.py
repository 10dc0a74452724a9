import sys
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from oracle import dense, transpose, vectors
from samples import ARRAY, FORMS, ROWS, saved

from boundcheck import InputError, from_parity_check, read_matrix
from boundcheck.formats.options import Options
from boundcheck.formats.reading import parse


def read(content, **options):
    return parse(
        content.encode() if isinstance(content, str) else content, Options(**options)
    ).matrix.to_strings()


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_matrix(form):
    assert read(FORMS[form]) == ROWS


@pytest.mark.parametrize(
    ("encoding", "newline"),
    list(
        product(
            ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252"],
            ["\n", "\r\n", "\r"],
        )
    ),
)
def test_encodings_and_line_ends(encoding, newline):
    for form in ("spreadsheet", "count and shape", "alist", "numpy"):
        text = "# Pr\u00fcfmatrix \u2026\n" + FORMS[form]
        assert read(text.replace("\n", newline).encode(encoding)) == ROWS


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("10 11\n" + "\n".join(dense(0, 10, 11)), dense(0, 10, 11)),
        ("1\n10 10\n" + "\n".join(dense(0, 10, 10)), dense(0, 10, 10)),
        ("1 1\n1 0\n", ["11", "10"]),
        ("1 1\n", ["11"]),
        ("1 1\n0\n", ["0"]),
        ("1\n1 1\n1\n", ["1"]),
        ("1\n0\n1\n", ["1", "0", "1"]),
        ("1 2\n1 1\n", ["11"]),
        ("2 2\n1 1\n0 1\n", ["11", "01"]),
        ("10\n11\n", ["10", "11"]),
        (",0,1\n0,1,1\n1,0,1\n", ["11", "01"]),
        ("3 2\n1 1\n1 0 1\n1 1\n1\n\n2\n1\n3\n", ["100", "001"]),
        ("%%MatrixMarket matrix coordinate integer symmetric\n2 2 2\n1 1 0\n2 1 1\n", ["01", "10"]),
        ("%%MatrixMarket matrix array integer symmetric\n2 2\n0\n1\n1\n", ["01", "11"]),
    ],
)
def test_corner_cases(text, rows):
    assert read(text) == rows


def test_wrapped_numpy_print_outs():
    rows = dense(0, 5, 90)
    array = np.array([list(map(float, row)) for row in rows])
    assert read(str(array)) == read(repr(array)) == rows
    assert read(np.array2string(np.tile(array, (9, 1)), threshold=sys.maxsize)) == rows * 9


@pytest.mark.parametrize(
    "text",
    ["0xB\n0x6\n0xD\n", "masks:\nb\n06\nD\n", "{0xBu, 0x6u,\n 0x0_d};", '["0xb","0x6","0xd"]'],
)
def test_hex_masks_put_bit_0_first(text):
    assert read(text, inputs=6) == [row + "00" for row in ROWS]


def test_masks_made_of_0_and_1():
    assert read("11\n10\n", inputs=5) == ["10001", "00001"]
    assert read("0011\n1100\n", inputs=4) == ["0011", "1100"]
    with pytest.raises(InputError, match="ambiguous"):
        read("00000011\n00000010\n", inputs=8)
    assert read("00000011\n", inputs=8, form="hex") == ["10001000"]
    assert read("00000011\n", inputs=8, form="rows") == ["00000011"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("just words\n", "no rows"),
        ("101\n10\n", "line 2: ragged"),
        ("1 0 1\n# c\n1 2 0\n", "line 3: the entry '2'"),
        ("1 0 1\n2 1 0\n", "line 2: the entry '2'"),
        ("2 0 1\n1 1 0\n", "line 1: the entry '2'"),
        ("0 1 2\n1 1 0\n", "line 1: the entry '2'"),
        ("1 x 1\n1 1 0\n", "line 1: the entry 'x'"),
        ("l 0 1\n1 1 0\n", "line 1: the entry 'l'"),
        ("#N/A,0,1\n1,1,0\n", "line 1: the entry '#N/A'"),
        ("1,0,#REF!\n1,1,#REF!\n", "line 1: the entry '#REF!'"),
        ("1O11\n1101\n", "line 1"),
        ("1 0.5\n1 1\n", "'0.5'"),
        ("1 -1\n1 1\n", "'-1'"),
        ("1 10 1\n1 1 0 1\n", "'10'"),
        ("1,,1\n1,,0\n", "line 1: entry 2 is empty"),
        ("3 4\n1101\n0110\n", "line 1: the header says 3 rows"),
        ("2 5\n1101\n0110\n", "line 1: the header says"),
        ("10 11\n11 10\n", "line 1: the header says 10 rows"),
        ("x0,x1,x2,x3\n1,1,0\n1,0,1\n", "line 1: the header row has 4"),
        ("2\n1 3\n111\n1 3\n101\n", "line 1: it announces 2 matrices"),
        ("2 2\n1 1\n0 1\n2 2\n1 0\n0 1\n", "line 4: a second matrix"),
        ("A\n11\n01\nB matrix\n10\n01\n", "line 4"),
        (f"{ARRAY}\n{ARRAY}", "line 4: a second matrix"),
        ("A = [1 0; 0 1]\nB = [1 1; 0 1]", "line 2"),
        (str(np.ones((2, 2, 2), int)), "several matrices"),
        (str(np.ones((40, 40), int)), "line 1: the print-out is elided"),
        (repr(np.ones((400, 4), int)), "elided"),
        ("1 0 1\n...\n1 1 0\n", "line 2: the print-out is elided"),
        ("[1 0; 0 1]'", "follows the matrix"),
        ("[[1 0]\n [0 1]", "never closed"),
        ("[2 0 1]\n[1 1 0]", "line 1: the entry '2'"),
        ("0xB\n0x6\n", "--inputs"),
        ("b1\n6f\n", "--inputs"),
        ("4'h1F\n", "line 1: the mask sets bit 4"),
        ("4'hB\n4'hG\n4'h1\n", "line 2"),
        ("p = ^(d & 4'h3) & e;\nq = ^(d & 4'h5);\n", "line 1"),
        (FORMS["alist"].replace("1 3 4", "1 2 4"), "disagree"),
        (FORMS["alist"][:-6], "ends before"),
        (FORMS["market pattern"].replace("3 4 8", "3 4 9"), "line 3: the header calls for 9"),
        (FORMS["market pattern"].replace("3 4 8", "3 4 9") + "1 1\n", "given twice"),
        (FORMS["market pattern"].replace("3 4 8", "3 3 8"), "outside"),
        (FORMS["market array"].replace("real", "complex"), "line 1"),
        ('{"a": [[1]], "b": [[0]]}', "2 lists"),
        ('{"matrix": [[1, 0]\n', "line 2: not valid JSON"),
        (saved(np.save, np.ones(3)), "2 dimensions"),
        (saved(np.save, np.array([[None]])), "numbers"),
        (saved(np.save, ARRAY)[:-3], "cut short"),
        (saved(np.save, ARRAY) * 2, "one matrix per file"),
        (saved(np.savez, ARRAY, other=ARRAY), "2 arrays"),
        ("99999999 99999999\n", "limit"),
        ("%%MatrixMarket matrix coordinate pattern general\n999999 999999 0\n", "limit"),
        ("1" * 70_000, "limit"),
        ("1 " * 7_000_000, "limit"),
        ("1\n" * 70_000, "limit"),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_bad_input_names_the_line_and_the_cause(cli, content, cause):
    Path("m.txt").write_bytes(content.encode() if isinstance(content, str) else content)
    assert cli("minimize m.txt").refused("m.txt", cause)


def test_blocks_of_rows_are_not_joined_silently(cli, matrix_file):
    ran = cli("prove --bound 1", matrix_file(["11", "01", "", "10", "11"]))
    assert "line 4 follows a gap" in ran.err and "4 outputs x 2 inputs" in ran.out


def test_the_stated_size_can_be_read():
    rows = dense(0, 1024, 1024)
    Path("big.txt").write_text("\n".join(map(" ".join, rows)))
    assert read_matrix("big.txt").to_strings() == rows


def test_a_generator_matrix_is_transposed(cli, matrix_file):
    generator = ["1000011", "0100101", "0010110", "0001111"]
    ran = cli("prove --as generator --bound 5 --json", matrix_file(generator))
    assert (ran.code, ran.json["matrix"]) == (0, transpose(generator))


def test_a_parity_check_matrix_says_where_its_checks_are(cli, matrix_file):
    matrix_file(["1010101", "0110011", "0001111"])
    assert "positions 0, 1, 3" in cli("prove m.txt --as parity-check --bound 5").out
    fields = cli("prove m.txt --as parity-check --bound 5 --json").json
    assert fields["matrix"] == ["1101", "1011", "0111"]
    assert (fields["check_positions"], fields["message_positions"]) == ([0, 1, 3], [2, 4, 5, 6])
    assert cli("minimize --as parity-check", matrix_file(["10", "01"])).refused("no message bits")


@pytest.mark.parametrize("seed", range(30))
def test_derived_encoders_give_codewords(seed):
    checks = dense(seed, 4, 9)
    encoder = from_parity_check([*checks, checks[0]])
    span = {0}
    for row in vectors(checks):
        span |= {vector ^ row for vector in span}
    assert 2 ** len(encoder.checks) == len(span)
    for position, parities in zip(encoder.message, transpose(encoder.matrix.to_strings())):
        word = 1 << position | sum(int(p) << check for p, check in zip(parities, encoder.checks))
        assert all((word & row).bit_count() % 2 == 0 for row in vectors(checks))
