from pathlib import Path

import pytest

from boundcheck.formats.names import summary

# The inputs, the outputs, the rows, and the inverted outputs.
CASES = {
    "steps": ("t = a ^ b\ny = t ^ c\nz = t + d + 1", "a, b, c, d", "y, z", "1110/1101", [1]),
    "from 1": ("y1 = x1 + x3\ny2 = x2 + x3", "x1..x3", "y1..y2", "101/011", []),
    "a skipped input": ("y0 = x0 + x2", "x0..x2", "y0", "101", []),
    "vhdl": (
        "y(0) <= t xor not d(2);\nt <= d(0) XOR d(1);\ny(1) <= d(1) xnor d(2);",
        "d[0..2]", "y[0..1]", "111/011", [0, 1],
    ),
    "out of order": (
        "assign y = t ^ c;\nwire t = a ^ b;", "c, a, b", "y", "111", [],
    ),
    "registers": (
        "c[0] <= c[1] ^ d;\nc[1] <= c[0];", "c[0..1], d", "c[0..1]", "011/100", [],
    ),
    "in place": ("x0 ^= x1\nx2 += x0", "x0..x2", "x0..x2", "110/010/111", []),
    "one bus": ("x3 = x0 + x1\ny0 = x3 + x2\ny1 = x3", "x0..x2", "y0..y1", "111/110", []),
    "hamming's places": (
        "c[1] = c[3] ^ c[5]\nc[2] = c[3] ^ c[6]\nc[4] = c[5] ^ c[6]",
        "c[3], c[5..6]", "c[1..2], c[4]", "110/101/011", [],
    ),
    "words": (
        "input [3:0] d; output [1:0] y;\nassign y = d[3:2] ^ {d[0], d[1]} ^ 2'b10;",
        "d[0..3]", "y[0..1]", "0110/1001", [1],
    ),
    "ascending": (
        "input [0:3] d;\np = ^(d & 4'b1100);", "d[0..3]", "p", "1100", [],
    ),
    "a codeword": (
        "w = 5'(d);\nw[3] = ^(w & 5'h03);\nw[4] = ^(w & 5'h0E);\nw ^= 5'h10;",
        "d[0..2]", "w[0..4]", "100/010/001/110/101", [4],
    ),
    "named masks": (
        "localparam [2:0] M0 = 3'h3;\nM1 = 3'h6\np0 = ^(d & M0);\np1 = ^(M1 & d);",
        "d[0..2]", "p0..p1", "110/011", [],
    ),
    "c": (
        "int p0 = ((d >> 0) ^ (d >> 2)) & 1;\np1 = __builtin_parity(d & 0x6); /* x */",
        "d[0..2]", "p0..p1", "101/011", [],
    ),
    "modulo": (
        "y0 = (x0 + x1) % 2\ny1 = x1 + x2 (mod 2)  % why", "x0..x2", "y0..y1", "110/011", [],
    ),
    "print": ("y\u2080 = x_{0} \\oplus x_{1}", "x_0..x_1", "y0", "11", []),
    "gates": (
        "Inputs: x1:x3\nOutputs: y1:y2\nXOR y1 x1 x2\nNOT y2 y1",
        "x1..x3", "y1..y2", "110/110", [1],
    ),
    "a function": (
        "function automatic [1:0] crc;\n input [1:0] s;\n input d;\nbegin\n"
        " crc[0] = s[1] ^ d;\n crc[1] = s[0] ^ s[1] ^ d;\nend\nendfunction",
        "s[0..1], d", "crc[0..1]", "011/111", [],
    ),
    "no names": ("^(d & 3'h3)\n^(d & 3'h6)", "d[0..2]", "y[0..1]", "110/011", []),
    "one name": ("p = ^(d & 3'h3);\np = ^(d & 3'h6);", "d[0..2]", "y[0..1]", "110/011", []),
    "a report": (
        "Original Matrix:\n11\n01\nReduced Matrix:\n10\n01\nXor Count = 1\n"
        "x[ 0] = x[ 0] ^ x[ 1]    y[ 0]",
        "x[0..1]", "y[0..1]", "11/01", [],
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
def test_equations_are_read(cli, name):
    text, inputs, outputs, rows, inverted = CASES[name]
    Path("e.txt").write_text(text)
    ran = cli("show e.txt --json")
    assert ran.code == 0, ran.err
    fields = ran.json
    assert (summary(fields["input_names"]), summary(fields["output_names"])) == (inputs, outputs)
    assert (fields["matrix"], fields["inverted"]) == (rows.split("/"), inverted)


@pytest.mark.parametrize("name", CASES)
def test_the_export_reads_back_as_a_subject_and_as_a_witness(cli, name):
    Path("e.txt").write_text(CASES[name][0])
    first = cli("minimize e.txt --json").json
    assert cli("export results --to slp -o back.slp").code == 0
    again = cli("show back.slp --json").json
    assert (again["matrix"], again["inverted"]) == (first["matrix"], first["inverted"])
    assert cli("prove e.txt --witness back.slp --bound", first["upper"]).code == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("y0 = x0 & x1", "line 1: a product of two signals"),
        ("y0 = x0 ^ x1\ny1 = x0 | x1", "line 2: '|' is not linear"),
        ("y0 = 2*x0 + x1", "line 1"),
        ("y0 = (x0 + x1) % 3", "line 1: '%' on a signal is linear only by a power of 2"),
        ("y0 = x0 x1\ny1 = x1 ^ x2", "line 1: expected an operator"),
        ("y[0] = x[0] ^ x[1] x[2]", "line 1: an operator is missing"),
        ("y0 x0 ^ x1\ny1 = x1 ^ x2", "line 1"),
        ("y0 = x0 ^ x1\ny1 = x1 ^", "line 2"),
        ("y0 = x0 ^ x1\ny2 = x1 ^ x2", "line 2: y1 is never set"),
        ("y0 = x0 ^ x1\ny0 = x1 ^ x2", "line 2: y0 is set again"),
        ("y0 = t0 ^ x2\nt0 = x0 ^ x1", "line 1: t0 is used before it is set"),
        ("y1 = y0 ^ x2\ny2 = x0 ^ x1", "line 1: y0 is used before it is set"),
        ("t0 = x0 ^ x1\nt1 = x1 ^ x2\ny0 = t0 ^ x3", "line 2: nothing reads t1"),
        ("p0 = a ^ b\np1 = b ^ c\nall = p0 ^ p1 ^ d", "is p an output"),
        ("t <= a ^ b;\ny <= t ^ c;", "line 2: ambiguous"),
        ("assign a = b ^ x;\nassign b = a ^ z;", "loop"),
        ("assign y = a ^ b;\nassign y = a ^ c;", "line 2: y is assigned twice"),
        ("p[0] = d & 4'h3;", "is a ^ missing?"),
        ("p = ^d;", "width is not stated"),
        ("p[0] = ^(d & 4'h3);\np[1] = ^(d & 5'h13);", "differ in width"),
        ("input [1:0] d;\np = d[0] ^ d[2];", "line 2: d has no bit 2"),
        ("input [1:0] d, e;\ny = d + e;", "line 2: +"),
        ("input a, b;\ny = a ^ c;", "line 2: c is used before it is set"),
        ("output [1:0] y;\ny[0] = a ^ b;", "line 1: the output y[1] is never set"),
        ("if (en) y = a ^ b;", "line 1"),
        ("y = f(a) ^ b", "line 1"),
        ("y0 = x0 ^ x99999999", "limit"),
        ("y = " + "(" * 5000 + "a ^ b" + ")" * 5000, "line 1"),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_equations_are_refused(cli, text, cause):
    Path("e.txt").write_text(text)
    assert cli("show e.txt").refused(cause)


def test_outputs_can_be_chosen(cli):
    Path("e.txt").write_text("p0 = a ^ b\np1 = b ^ c\nall = p0 ^ p1 ^ d")
    fields = cli("show e.txt --json --outputs p,all").json
    assert (fields["matrix"], fields["own_size"]) == (["1100", "0110", "1011"], 4)
    assert cli("show e.txt --outputs al").refused("did you mean all?")


def test_msb_first_turns_the_masks(cli):
    Path("e.txt").write_text("p[0] = ^(d & 4'hC);\np[1] = ^(d & 4'h1) ^ d[0];")
    assert cli("show e.txt --json --msb-first").json["matrix"] == ["1100", "1001"]


def test_a_witness_must_invert_as_the_subject_does_or_not_at_all(cli):
    Path("e.txt").write_text("y0 = x0 + x1 + 1\ny1 = x1 + x2")
    for program, code in (("y0 = x0 + x1\ny1 = x1 + x2", 0), ("y0 = x0 + x1\ny1 = x1 + x2 + 1", 2)):
        Path("w.slp").write_text(program)
        assert cli("prove e.txt --bound 2 --witness w.slp").code == code
