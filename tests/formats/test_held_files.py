"""The small files in inputs/, each of a kind that users hold, and variations on each kind."""

import io
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
from oracle import ROOT, mix_columns

from boundcheck import read_circuit, read_subject

INPUTS = ROOT / "tests" / "formats" / "inputs"
HAMMING = "1101/1011/0111"
GF256 = (
    "0000000110000001/1000000111000001/0100000001100000/0010000100110001/0001000100011001/"
    "0000100000001100/0000010000000110/0000001000000011/1000000000000001/0100000010000001/"
    "0010000001000000/0001000000100001/0000100000010001/0000010000001000/0000001000000100/"
    "0000000100000010"
)
SYNDROME = "1101100/1011010/0111001"


@pytest.mark.parametrize(
    ("line", "rows", "inverted"),
    [
        ("first_line_dropped.sv", HAMMING, []),
        ("first_line_dropped.c --inputs 4", "1100/1010/0110/1111", []),
        ("labelled_sage.txt", HAMMING, []),
        ("chained_masks.sv", f"{HAMMING}/1110", []),
        ("two_operands.sv", "11000000/00001100/00001110", []),
        ("descending_masks.sv", "1100/1010/0111", []),
        ("gap_display.txt", "1000/0100/1111", []),
        ("sage_flat.txt", HAMMING, []),
        ("magma_flat.txt", HAMMING, []),
        ("binary_literals.txt --inputs 32", "/".join(r + "0" * 28 for r in HAMMING.split("/")), []),
        ("gf256_0x.txt --field 0x11b", GF256, []),
        ("gf256_plain.txt --field 0x11b", GF256, []),
        ("circulant.txt --field 0x11b", "/".join(mix_columns()), []),
        ("column_words.h --inputs 4 --transpose --msb-first", "1111/0100/0010/0001", []),
        ("rows_first.alist --transpose", "10110/01101", []),
        ("equations.txt", "1110/0111/1001", []),
        ("inverted_masks.sv", "1110/0111", [0, 1]),
        ("module_masks.sv", HAMMING, []),
        ("two_buses.v", "1111/0101", []),
        ("decoder.sv --outputs syndrome", SYNDROME, [1]),
        ("decoder.sv --outputs syndrome --param INVERT=0", SYNDROME, []),
        ("clocked_crc.v --outputs next", "100101001/010000100/101101011/010100101/001010010", []),
        ("grouped_bits.txt", "101010/010101/100111/011110", []),
        ("latex.txt", HAMMING, []),
        ("triplets.sms", "110/111", []),
        ("sparse.npz", HAMMING, []),
    ],
    ids=lambda value: str(value)[:40],
)
def test_it_is_read_right(cli, line, rows, inverted):
    file, *options = line.split()
    fields = cli("show --json", INPUTS / file, *options).json
    assert (fields["matrix"], fields["inverted"]) == (rows.split("/"), inverted)
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("line", "causes"),
    [
        ("first_line_dropped.txt", ["line 1", "1101"]),
        ("matlab_blocks.txt", ["line 1", "blocks"]),
        ("blank_cells.tsv", ["line 1", "empty"]),
        ("numpy_wrapped_row.txt", ["line 2", "ambiguous"]),
        ("gf256_0x.txt --inputs 8", ["--field"]),
        ("gf256_plain.txt", ["--field"]),
        ("circulant.txt", ["--field"]),
        ("hex_or_decimal.txt --field 0x11d", ["--format"]),
        ("rows_first.alist --as parity-check", ["--transpose"]),
        ("decoder.sv", ["fixed", "--outputs", "syndrome"]),
        ("almost_linear.v", ["p[1] is not affine", "p[0]"]),
        ("small_matrix.txt --msb-first", ["--msb-first does not apply"]),
        ("small_matrix.txt --top enc", ["--top does not apply"]),
        ("two_buses.v --field 0x13", ["--field does not apply"]),
        ("inverted_masks.sv --transpose", ["p[0] adds the constant 1"]),
    ],
)
def test_it_is_refused(cli, line, causes):
    file, *options = line.split()
    assert cli("show", INPUTS / file, *options).refused(*causes)


@pytest.mark.parametrize(
    ("subject", "witness", "gates"),
    [
        ("small_matrix.txt", "minus.slp", 2),
        ("small_matrix.txt", "padded_inplace.slp", 2),
        ("small_matrix.txt", "pairs.slp", 2),
        ("two_buses.v", "two_buses.slp", 3),
    ],
)
def test_it_is_a_witness(subject, witness, gates):
    assert read_circuit(INPUTS / witness, read_subject(INPUTS / subject)).size == gates


def test_a_register_comes_after_the_ports_declared_before_it():
    names = read_subject(INPUTS / "clocked_crc.v", outputs="next").input_names
    assert names == (*(f"data[{j}]" for j in range(4)), *(f"crc[{j}]" for j in range(5)))


@pytest.mark.parametrize(
    ("text", "options", "rows"),
    [
        ("logic [3:0] M [2:0] = '{4'hE, 4'hD, 4'hB};", "", HAMMING),
        ("localparam [0:3] M [0:2] = '{4'hD, 4'hB, 4'h7};", "", HAMMING),
        ("const M: [u8; 3] = [0xB, 0xD, 0xE];", "--inputs 4", HAMMING),
        ("std::array<uint8_t, 3> m = {{0xB, 0xD, 0xE}};", "--inputs 4", HAMMING),
        ('constant M : masks_t := (x"B", x"D", x"E");', "", HAMMING),
        ("MASKS = (\n  0b1011,\n  0b1101,\n  0b1110,\n)", "--inputs 4", HAMMING),
        ("masks = 0xB, 0xD,\n 0xE", "--inputs 4", HAMMING),
        ("[11, 13, 14]", "--inputs 4 --format decimal", HAMMING),
        ("d\nb\n7\n", "--inputs 4 --msb-first", HAMMING),
        ("Hamming 7 4\n0B\n0D\n0E\n", "--inputs 4", HAMMING),
        ("0b10\n3f2a\n", "--inputs 14", "00001000110100/01010100111111"),
        ("d3,d2,d1,d0\n1,0,1,1\n1,1,0,1\n1,1,1,0\n", "", HAMMING),
        ("3 2 1 0\n1 0 1 1\n1 1 0 1\n1 1 1 0\n", "", HAMMING),
        (
            "| | a | b | c | d |\n|-|--|-|-|-|\n| p | 1 | 1 | 0 | 1 |\n| q | 1 | 0 | 1 | 1 |",
            "",
            "1101/1011",
        ),
        ("p1 1 1 0 1\np2 1 0 1 1\np4 0 1 1 1\n", "", HAMMING),
        ("row 0 1 1 0 1\nrow 1 1 0 1 1\nrow 2 0 1 1 1\n", "", HAMMING),
        ("1\t\t1\t\t0\n0\t\t1\t\t1\n", "", "110/011"),
        ("1000 1000\n0100 0110\n", "", "10001000/01000110"),
        ("H[1] = [1, 0, 1, 1]\nH[0] = [1, 1, 0, 1]\nH[2] = [0, 1, 1, 1]\n", "", HAMMING),
        ("(1, 1, 0, 1)\n(1, 0, 1, 1)\n(0, 1, 1, 1)\n", "", HAMMING),
        ("matrix(GF(2), 3, [1,1,0,1,1,0,1,1,0,1,1,1])", "", HAMMING),
        ("GF([[1, 1, 0, 1],\n    [1, 0, 1, 1],\n    [0, 1, 1, 1]], order=2)", "", HAMMING),
        ("1\t1\t\t0\n0\t1\t1\n", "", "110/011"),
        ("array([[1, 1,\n 0], [0, 1,\n 1]],\n dtype=uint8)", "", "110/011"),
        ("My code\n(poly 0x107)\n110\n011", "", "110/011"),
        ("circ(1, 1, 0)", "", "110/011/101"),
        ("had(1, 2) mod 0x7", "", "1001/0111/0110/1101"),
        ("1 2; 2 1", "--field x^2+x+1", "1001/0111/0110/1101"),
        ("2", "--field 0xb --msb-first", "010/101/100"),
        ("2 2 R\n1 1 -1\n2 2 1\n0 0 0\n", "", "10/01"),
    ],
)
def test_others_of_each_kind(cli, text, options, rows):
    Path("m.txt").write_text(text)
    ran = cli(f"show m.txt --json {options}")
    assert ran.code == 0 and ran.json["matrix"] == rows.split("/"), ran


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("Polynomial: 0x7\n0xB\n0xD\n", "--inputs 4", "line 1"),
        ("The masks are 0xB\n0xD\n0xE\n", "--inputs 4", "line 1: '0xB' could belong"),
        ("0b1011\n0b1021\n", "--inputs 32", "line 2"),
        ("4'B\n4'h6\n4'hd\n", "", "line 1"),
        ("11=01\n0110\n1011", "", "line 1"),
        ("p0 1 1 = 1\np1 0 1 1 0\np2 1 0 1 1\n", "", "line 1"),
        ("0x1F\n10\n", "--inputs 8", "line 2: '10' names no base"),
        ("uint8_t m[2][2] = {0x2, 0x3, 0x1, 0x2};", "--inputs 8", "--field"),
        ("[[0x2, 0x3], [0x1, 0x2]]", "--inputs 8", "--field"),
        ("int m[4] = {0x1, 0x2, 0x3};", "--inputs 8", "says 4"),
        ("np.transpose([[1, 0, 1], [0, 1, 1]])", "", "not known to leave"),
        ("np.array([[1, 0, 1], [0, 1, 1]]).T", "", "follows the matrix"),
        ("matrix(GF(3), [[1, 0], [0, 1]])", "", "3 elements"),
        ("matrix(GF(16), [[1, 0], [0, 1]])", "", "--field"),
        ("matrix(GF(2^4), [[1, 2], [2, 1]])", "--field 0x11b", "degree 8"),
        ("np.array([1, 0, 1,\n 0, 1, 1])", "", "ambiguous"),
        ("H = [[1 1] [0 1]; [1 0] [1 1]]", "", "blocks"),
        ("[1 1] [0 1]\n[1 0] [1 1]", "", "blocks"),
        ("\\begin{pmatrix} 1 & 0 \\\\ 1 & 1 \\end{pmatrix}^T", "", "follows the matrix"),
        ("\\begin{pmatrix} 1 & \\cdots \\\\ 1 & 1 \\end{pmatrix}", "", "elided"),
        ("1 1   1\n1   1 1\n1 1 1\n", "", "write the zeros"),
        ("1 0 1\n. . .\n0 1 1\n", "", "elided"),
        ("p0: 1101\np0: 1011\n", "", "line 2: 'p0' is given twice"),
        ("0 1101\n1 1011\n", "", "line 1"),
        ("1101\n/* 1011\n0111\n", "", "line 2: this /* comment is never closed"),
        ("had(1, 2, 3)", "--field 0x13", "power of two"),
        ("1 2\n2 1f", "--field 0x13", "line 2: the entry '1f'"),
        ("0010 0011\n0001 0010", "--field 0x13", "look binary"),
        ("2 2\n2 3\n1 2", "--field 0x13", "a shape, or a row"),
        ("circ(2, 3) mod 0x13", "--field 0x11b", "mod 0x13"),
        ("circ(2, 3)", "--field 1", "degree"),
        ("2 3 M\n1 1 1\n2 2 1\n", "", "0 0 0"),
        ("2 3 R\n1 1 2\n0 0 0\n", "", "line 2: the entry '2'"),
        ('{"rows": 3, "matrix": ["11", "01"]}', "", '"rows" says 3'),
    ],
)
def test_others_that_are_refused(cli, text, options, cause):
    Path("m.txt").write_text(text)
    assert cli(f"show m.txt {options}").refused(cause)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_scipys_files(layout):
    file, dense = io.BytesIO(), np.array([[1, 1, 0, 1], [0, 0, 0, 0], [0, 1, 1, 0]])
    scipy.sparse.save_npz(file, scipy.sparse.coo_array(dense).asformat(layout))
    Path("m.npz").write_bytes(file.getvalue())
    assert read_subject("m.npz").matrix.to_strings() == ["1101", "0000", "0110"]


def test_a_tables_names_follow_a_parity_check_matrix(cli):
    Path("h.csv").write_text("p1,p2,d1,p3,d2,d3,d4\n1,0,1,0,1,0,1\n0,1,1,0,0,1,1\n0,0,0,1,1,1,1\n")
    fields = cli("show h.csv --as parity-check --json").json
    assert (fields["input_names"], fields["output_names"]) == (
        ["d1", "d2", "d3", "d4"],
        ["p1", "p2", "p3"],
    )
    assert (fields["matrix"], fields["check_positions"]) == (HAMMING.split("/"), [0, 1, 3])


def test_what_show_prints_reads_back(cli):
    shown = cli("show --json", INPUTS / "inverted_masks.sv")
    Path("shown.json").write_text(shown.out)
    again = cli("show --json shown.json").json
    assert all(again[key] == shown.json[key] for key in ("matrix", "input_names", "inverted"))
    assert "p[1]  0111 + 1" in cli("show", INPUTS / "inverted_masks.sv").out
