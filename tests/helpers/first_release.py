"""Files of every kind that the first release, d538a4f, read rightly. Nothing here uses boundcheck.

Each title, label and layout below was run through that release. Never take one out.
"""

from itertools import product

ROWS = ["1101", "0110", "1011"]
TITLES = [
    "",
    "BCH(15,11,1)\n",
    "Generated on 10/11/2024 10:01\n",
    "Version 1.0.1, built 2011-10-01 11:00:10\n",
    "Hamming (15, 11) code\n",
    "Hamming code [15,11,3]\n",
    "Parity matrix for bits 0 to 11, revision 10\n",
    "Figure 1.1: checks 0 and 1\n",
    "n=11, k=10, t=1\n",
    "g(x) = x^3 + x + 1\n",
    "Table 10-1\n",
    "Checks over GF(2), 8 x 4 words\n",
    "Seed 1011 was used here\n",
    "Page 1/1\n",
    "RM(1,3) generator\n",
    "Parity equations: c = H m\n",
    "My code\nby A. Author, 01.10.2011\n\n",
]
LABELS = [
    ("", "", ""),
    ("CB1", "CB2", "CB4"),
    ("c0", "c2", "c4"),
    ("p1", "p2", "p8"),
    ("S1", "S3", "S5"),
    ("r0", "r1", "r3"),
    ("(1)", "(2)", "(3)"),
    ("(a)", "(b)", "(c)"),
    ("1)", "2)", "3)"),
    ("1:", "2:", "4:"),
    ("p", "p", "p"),
    ("P0:", "P1:", "PA:"),
    ("bit7", "bit11", "bit12"),
    ("s[0]", "s[4]", "s[8]"),
    ("x^0", "x^1", "x^2"),
    ("A", "B", "C"),
    ("row1=", "row2=", "row5="),
]
BETWEEN = [" ", ",", "\t", ";", " | "]
BRACKETED = [
    "[1 1 0 1]\n[0 1 1 0]\n[1 0 1 1]\n",
    "[[1 1 0 1]\n [0 1 1 0]\n [1 0 1 1]]\n",
    "H = [1 1 0 1; 0 1 1 0; 1 0 1 1];\n",
    "{{1,1,0,1},\n {0,1,1,0},\n {1,0,1,1}}\n",
    "1101\n0110\n1011\n",
    "3 4\n1 1 0 1\n0 1 1 0\n1 0 1 1\n",
]
MASKS = ["4'hB", "4'h6", "4'hD"]


def files():
    for title, labels, between in product(TITLES, LABELS, BETWEEN):
        rows = (between.join([label] * bool(label) + [*row]) for label, row in zip(labels, ROWS))
        yield title + "\n".join(rows) + "\n"
    for title, body in product(TITLES, BRACKETED):
        yield title + body
    for title, labels in product(TITLES, LABELS):
        yield title + "".join(f"{label} {row}\n" for label, row in zip(labels, ROWS))
    plain = [title for title in TITLES if title[:2] not in ("g(", "n=")]
    for title, labels, form in product(plain, LABELS, ("{} = {}\n", "assign {} = ^(d & {});\n")):
        if all(label.replace("[", "").replace("]", "").isidentifier() for label in labels):
            yield title + "".join(map(form.format, labels, MASKS))
