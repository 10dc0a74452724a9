"""One matrix, and one circuit, in each of the forms that the first release read."""

import io
import json

import numpy as np

ROWS = ["1101", "0110", "1011"]
ARRAY = np.array([list(map(int, row)) for row in ROWS])


def saved(save, array, **options):
    file = io.BytesIO()
    save(file, array, **options)
    return file.getvalue()


FORMS = {
    "packed": "1101\n0110\n1011",
    "spaces": " 1  1 0 1 \n0 1 1 0\n1 0 1 1\n\n",
    "tabs": "1\t1\t0\t1\n0\t1\t1\t0\n1\t0\t1\t1\n",
    "commas": "1,1,0,1\n0, 1, 1, 0\n1,0,1,1,\n,,,\n",
    "semicolons": "sep=;\n1;1;0;1\n0;1;1;0\n1;0;1;1\n",
    "decimal commas": "1,0;1,0;0,0;1,0\n0,0;1,0;1,0;0,0\n1,0;0,0;1,0;1,0\n",
    "quoted": '"1","1","0","1"\n"0","1","1","0"\n"1","0","1","1"\n',
    "comments": "# 3 4\n1101 // first\n\n% more...\n0110\n1011 # last\n",
    "title": "Hamming code, rev 2 (poly 0x107)\nMatrix 1\n1 1 0 1\n0 1 1 0\n1 0 1 1\n",
    "bracketed title": "[7,4] code\n1101\n0110\n1011\n",
    "header row": "a,b,c,d\n1,1,0,1\n0,1,1,0\n1,0,1,1\n",
    "labels": "p0 1 1 0 1\np1 0 1 1 0\np2 1 0 1 1\n",
    "packed labels": "p0: 1101\np1: 0110\np2: 1011\n",
    "spreadsheet": "My code,,,,\n,x0,x1,x2,x3\nrow 0,1,1,0,1\nrow 1,0,1,1,0\nrow 2,1,0,1,1\n",
    "tabbed spreadsheet": "\td 0\td 1\td 2\td 3\n"
    "p 0\t1\t1\t0\t1\np 1\t0\t1\t1\t0\np 2\t1\t0\t1\t1\n",
    "empty first column": ",1,1,0,1\n,0,1,1,0\n,1,0,1,1\n",
    "pandas": ",0,1,2,3\n0,1,1,0,1\n1,0,1,1,0\n2,1,0,1,1\n",
    "pandas without index": "0,1,2,3\n1,1,0,1\n0,1,1,0\n1,0,1,1\n",
    "pandas printed": "   0  1  2  3\n0  1  1  0  1\n1  0  1  1  0\n2  1  0  1  1\n",
    "numbered rows": "row,a,b,c,d\n1,1,1,0,1\n2,0,1,1,0\n3,1,0,1,1\n",
    "shape": "3 4\n1101\n0110\n1011\n",
    "count and shape": "1\n3 4\n1 1 0 1\n0 1 1 0\n1 0 1 1\n",
    "numpy": str(ARRAY),
    "numpy floats": str(ARRAY * 1.0),
    "numpy booleans": repr(ARRAY > 0),
    "numpy repr": repr(ARRAY.astype(np.uint8)),
    "savetxt": saved(np.savetxt, ARRAY),
    "savetxt commas": saved(np.savetxt, ARRAY, delimiter=",", header="H"),
    "npy": saved(np.save, ARRAY),
    "npy by columns": saved(np.save, np.asfortranarray(ARRAY > 0)),
    "sage": "[1 1 0 1]\n[0 1 1 0]\n[1 0 1 1]\n",
    "sage divided": "[1 1|0 1]\n[---+---]\n[0 1|1 0]\n[1 0|1 1]\n",
    "sage source": "H = matrix(GF(2), [[1,1,0,1],[0,1,1,0],[1,0,1,1]])",
    "matlab": "H = [1 1 0 1; 0 1 1 0; 1 0 1 1];",
    "matlab lines": "H = [\n1, 1, ...\n 0, 1\n0 1 1 0;\n1 0 1 1\n];",
    "matlab display": "H =\n\n  3\u00d74 logical array\n\n"
    "   1   1   0   1\n   0   1   1   0\n   1   0   1   1\n",
    "matlab blocks": "H =\n Columns 1 through 3\n\n1 1 0\n0 1 1\n1 0 1\n\n Column 4\n\n1\n0\n1\n",
    "json": json.dumps(ARRAY.tolist(), indent=1),
    "json strings": json.dumps(ROWS),
    "json object": json.dumps({"matrix": ROWS, "other": [1]}),
    "json pasted": f"```json\n// H\n{json.dumps({'H': ROWS})}\n```\n",
    "sized hex": "4'hB\n4'h6\n4'hd\n",
    "rtl": "".join(f"assign p[{i}] = ^(d & 4'h{m});\n" for i, m in enumerate("B6D")),
    "alist": "4 3\n2 3\n2 2 2 2\n3 2 3\n1 3\n1 2\n2 3\n1 3\n1 2 4\n2 3\n1 3 4\n",
    "alist padded": "4 3\n2 3\n2 2 2 2\n3 2 3\n1 3\n1 2\n2 3\n1 3\n1 2 4\n2 3 0\n1 3 4\n",
    "market pattern": "%%MatrixMarket matrix coordinate pattern general\n% c\n3 4 8\n"
    + "".join(f"{i + 1} {j + 1}\n" for i, j in zip(*ARRAY.nonzero())),
    "market array": "%%MatrixMarket matrix array real general\n3 4\n"
    + "".join(f"{entry:.1e}\n" for entry in ARRAY.T.flat),
}


PROGRAM_ROWS = ["1110", "1101", "0010", "0000", "1110"]
PROGRAMS = {
    "plus": "t0 = x0 + x1\ny0 = t0 + x2\ny1 = t0 + x3\ny2 = x2\ny3 = 0\ny4 = y0\n",
    "free outputs left out": "t0 = x0 + x1\ny0 = t0 + x2\ny1 = t0 + x3\n",
    "from 1": "t1 = x1 ^ x2;\ny1 = t1 ^ x3; y2 = t1 ^ x4;  // done\n",
    "words": "T = X_0 XOR X_1\nY0 = XOR(T, X_2)\nY1 = T xor X_3\n",
    "indexed": "assign t = x[0] ^ x[1];\nassign y[0] = t ^ x[2];\nassign y[1] = t ^ x[3];\n",
    "in place": "x0 ^= x1\nx3 = x3 + x0\ny1 = x3\ny4 = y0 = x0 + x2\n",
    "unnamed outputs": "a = u0 + u1\nb = a + u3\nc = a + u2\n",
    "nist": "begin circuit demo--XOR=3\nInputs: x1:x4\nOutputs: y1:y5\nInternal: t1:t1\n"
    "GateSyntax: GateName Output Inputs\nbegin SLP\nXOR t1 x1 x2\nXOR y1 t1 x3\nXOR y2 x4 t1\n"
    "EQUAL y3 x3\nEQUAL y5 y1\nend SLP\nend circuit\n",
    "json": json.dumps(
        {"inputs": 4, "gates": [[0, 1], [4, 2], [4, 3]], "outputs": [5, 6, 2, None, 5]}
    ),
}
