"""A matrix as users' files hold it, in every form. Nothing here uses boundcheck.

A printer takes rows, each a list of entries, and the shape that the file is to state. So a test
can damage the entries while the rest of the file stays as it was.
"""

import json
import textwrap

TITLES = ["", "", "My code\n", "Parity checks, revision B\n", "# 1 0 1\n", "Hamming (7,4) code\n"]
NAMES = ["H", "M", "parity", "G_sys"]


def joined(rows, between, around="{}", below="\n"):
    return below.join(around.format(between.join(row)) for row in rows)


def flat(rows, dice):
    text = ", ".join(entry for row in rows for entry in row)
    return "\n".join(textwrap.wrap(text, dice.choice((12, 31, 60, 4000))))


def spreadsheet(rows, shape, dice):
    mark, stem, first = dice.choice(",;\t"), dice.choice(("p", "row ", "out_")), dice.choice((0, 1))
    heading = mark.join(["", *(f"d{column}" for column in range(shape[1]))])
    body = [mark.join([f"{stem}{number + first}", *row]) for number, row in enumerate(rows)]
    dice.shuffle(body)
    return "\n".join([heading, *body])


def labelled(rows, shape, dice):
    form, between = dice.choice(("y{}: ", "s[{}] = ", "row {}: ")), dice.choice(("", " "))
    lines = [form.format(number) + between.join(row) for number, row in enumerate(rows)]
    return "\n".join(lines[:: dice.choice((1, -1))])


def grouped(rows, shape, dice):
    size = dice.randint(3, 4)
    return "\n".join(" ".join(textwrap.wrap("".join(row), size)) for row in rows)


def dotted(rows, shape, dice):
    return joined(rows, " ", " {}").replace("0", ".")


def sage(rows, shape, dice):
    return dice.choice(("", "H: ", "H =\n")) + joined(rows, " ", "[{}]")


def matlab(rows, shape, dice):
    below = dice.choice(("; ", ";\n     ", "\n     "))
    return f"{dice.choice(NAMES)} = [{joined(rows, dice.choice((' ', ', ')), below=below)}];"


def numpy_print(rows, shape, dice):
    wrapped = (textwrap.fill(" ".join(row), 20, subsequent_indent="  ") for row in rows)
    return "[[" + "]\n [".join(wrapped) + "]]"


def nested(rows, shape, dice):
    call = dice.choice(("{}", "np.array({}, dtype=np.uint8)", "matrix(GF(2), {})", "GF2({})"))
    body = joined(rows, ", ", "[{}]", dice.choice((", ", ",\n    ")))
    return f"{dice.choice(NAMES)} = " + call.format(f"[{body}]")


def shaped_list(rows, shape, dice):
    form = dice.choice(
        (
            "M = matrix(GF(2), {0}, {1},\n  [{2}])",
            "M := Matrix(GF(2), {0}, {1}, [{2}]);",
            "M := KMatrixSpace(GF(2), {0}, {1}) !\n[{2}];",
            "M = MatrixSpace(GF(2), {0}, {1})([{2}])",
            "M = np.array([{2}]).reshape({0}, {1})",
            "static const int M[{0}][{1}] = {{{2}}};",
        )
    )
    return form.format(*shape, flat(rows, dice))


def c_array(rows, shape, dice):
    body = joined(rows, ", ", "  {{{}}}, /* a row */")
    return "unsigned char H[{}][{}] =\n{{\n{}\n}};".format(*shape, body)


def latex(rows, shape, dice):
    body = joined(rows, " & ", below=dice.choice((" \\\\\n", "\\\\ ")))
    begin, end = dice.choice((("pmatrix}", "pmatrix"), ("array}{" + "c" * shape[1] + "}", "array")))
    return f"$$ H = \\begin{{{begin}\n{body}\n\\end{{{end}}} $$"


def column_blocks(rows, shape, dice):
    cut = shape[1] // 2
    left, right = (
        joined([row[part] for row in rows], "   ") for part in (slice(cut), slice(cut, None))
    )
    return f"Columns 1 through {cut}\n{left}\nColumns {cut + 1} through {shape[1]}\n{right}"


def json_object(rows, shape, dice):
    return json.dumps({"shape": shape, "matrix": ["".join(row) for row in rows]}, indent=1)


# Each with what it lets a reader notice: a changed row length, and any or an inner changed row.
OF_BITS = {
    "packed": (lambda rows, shape, dice: joined(rows, ""), None),
    "split": (lambda rows, shape, dice: joined(rows, dice.choice((" ", ",", "\t", "; "))), None),
    "shape line": (lambda rows, shape, dice: "{} {}\n".format(*shape) + joined(rows, " "), "any"),
    "shape in title": (
        lambda rows, shape, dice: "{}x{} matrix\n".format(*shape) + joined(rows, " "),
        "any",
    ),
    "spreadsheet": (spreadsheet, None),
    "labelled": (labelled, None),
    "grouped": (grouped, None),
    "dotted": (dotted, None),
    "sage": (sage, None),
    "matlab": (matlab, None),
    "numpy": (numpy_print, None),
    "nested": (nested, None),
    "shaped list": (shaped_list, "any"),
    "c array": (c_array, "any"),
    "latex": (latex, None),
    "column blocks": (column_blocks, None),
    "json": (json_object, "any"),
}


def mask(row, dice):
    value = int(row[::-1], 2)
    return dice.choice(
        (f"{len(row)}'h{value:X}", f"{len(row)}'b{row[::-1]}", f"{len(row)}'d{value}")
    )


def sum_of(row, name, dice):
    terms = [name.format(column) for column, digit in enumerate(row) if digit == "1"]
    operator = dice.choice((" ^ ", " + ", " xor ", " \u2295 ", "^", " ^\n    ", "\n    ^ "))
    return operator.join(terms) or "0"


# Each gives (head, one line per row, tail), and says whether it states the number of rows.
def sv_array(rows, dice):
    count, width = len(rows), len(rows[0])
    lines = [mask(row, dice) + "," for row in rows]
    if dice.random() < 0.5:
        return f"localparam logic [{width - 1}:0] M [{count}] = '{{", lines, "};"
    return f"parameter [{count - 1}:0][{width - 1}:0] M = {{", lines[::-1], "};"


def c_masks(rows, dice):
    lines = [f"{int(row[::-1], 2):#x}u," for row in rows]
    return f"const uint32_t M[{len(rows)}] = {{", lines, "};"


def labelled_masks(rows, dice):
    form = dice.choice(("MASK_{} = {}", "p{}: {}", "assign m[{}] = {};"))
    return "", [form.format(number, mask(row, dice)) for number, row in enumerate(rows)], ""


def reductions(rows, dice):
    lines = [f"assign p[{n}] = ^(d & {mask(row, dice)});" for n, row in enumerate(rows)]
    return "", lines, ""


def equations(rows, dice):
    x, y = dice.choice((("x{}", "y{}"), ("d[{}]", "q[{}]"), ("in_{}", "par_{}")))
    end = dice.choice(("", ";"))
    return "", [f"{y.format(n)} = {sum_of(row, x, dice)}{end}" for n, row in enumerate(rows)], ""


def declared(rows, dice):
    head = f"input [{len(rows[0]) - 1}:0] a;\noutput [{len(rows) - 1}:0] b;\n"
    return (
        head,
        [f"assign b[{n}] = {sum_of(row, 'a[{}]', dice)};" for n, row in enumerate(rows)],
        "",
    )


def with_steps(rows, dice):
    lines = [f"t{n} = {sum_of(row, 'x{}', dice)} + x0" for n, row in enumerate(rows)]
    return "", lines, "\n" + "\n".join(f"y{n} = t{n} + x0" for n in range(len(rows)))


OF_LINES = {
    "sv array": (sv_array, "any"),
    "c masks": (c_masks, "any"),
    "labelled masks": (labelled_masks, "inner"),
    "reductions": (reductions, "inner"),
    "equations": (equations, "inner"),
    "declared": (declared, "any"),
    "with steps": (with_steps, "any"),
}


def ones(rows):
    return [(i + 1, j + 1) for i, row in enumerate(rows) for j, one in enumerate(row) if one == "1"]


def market(rows, dice):
    head = f"%%MatrixMarket matrix coordinate pattern general\n{len(rows)} {len(rows[0])} "
    return f"{head}{len(ones(rows))}\n", [f"{i} {j}" for i, j in ones(rows)], ""


def alist(rows, dice):
    by_row = [[j for i, j in ones(rows) if i == n + 1] for n in range(len(rows))]
    by_column = [[i for i, j in ones(rows) if j == n + 1] for n in range(len(rows[0]))]
    weights = [list(map(len, lists)) for lists in (by_column, by_row)]
    head = [[len(by_column), len(by_row)], list(map(max, weights)), *weights]
    lines = [" ".join(map(str, numbers)) for numbers in (*head, *by_column, *by_row)]
    return "\n".join(lines[:4]) + "\n", list(filter(None, lines[4:])), ""


def sms(rows, dice):
    return f"{len(rows)} {len(rows[0])} M\n", [f"{i} {j} 1" for i, j in ones(rows)], "\n0 0 0"


SPARSE = {"market": (market, "any"), "alist": (alist, "any"), "sms": (sms, None)}
