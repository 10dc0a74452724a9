"""Every reader gives a result or one clear line, whatever it is fed."""

import json
import lzma
import random
import shutil
from pathlib import Path

import pytest
from copies import RELEASED
from oracle import simulate
from samples import FORMS, PROGRAMS
from samples import PROGRAM_ROWS as ROWS

from boundcheck import InputError, Matrix, Subject
from boundcheck.checker import tuning
from boundcheck.checker.lrat import check_lrat
from boundcheck.checker.reading import read_certificate
from boundcheck.checker.verdict import check_quickly
from boundcheck.errors import RejectedError
from boundcheck.formats.options import Options
from boundcheck.formats.programs.witness import parse_circuit
from boundcheck.formats.reading import parse

SCRAPS = [
    *map(str.encode, "012-\n\r\t ,;[]{}\"'#=^x.\0\u00b2\u0663"),
    b"...",
    b"9" * 5000,
    b"\xff",
    b"0x",
]
JSON_SCRAPS = [None, True, -1, 0, 1, 2, 3, 10**6, 10**40, 1.5, "", "0", "depth", [], [[]], [0], {}]


def mangled(content, dice):
    content = bytearray(content)
    for _ in range(dice.randint(1, 3)):
        start = dice.randint(0, len(content))
        end = start + dice.choice((0, 0, 1, 1, 2, 9, 10**6))
        content[start:end] = dice.choice(
            [b"", content[start:end] * 2, dice.choice(SCRAPS), dice.choice(SCRAPS)]
        )
    return bytes(content)


def result_or_error(kind, function, *arguments):
    try:
        return function(*arguments) or True
    except kind as error:
        assert 0 < len(str(error)) < 400 and "\n" not in str(error)
        return None


@pytest.mark.parametrize("form", FORMS)
def test_the_matrix_reader(form):
    dice, sample = random.Random(form), FORMS[form]
    for _ in range(300):
        content = mangled(sample.encode() if isinstance(sample, str) else sample, dice)
        options = dice.choice((None, None, 4)), dice.choice(["auto"] * 5 + ["hex", "alist", "rows"])
        if reading := result_or_error(InputError, parse, content, Options(*options)):
            assert reading.matrix.inputs > 0 and reading.matrix.outputs > 0


@pytest.mark.parametrize("form", PROGRAMS)
def test_the_circuit_reader(form):
    dice, matrix = random.Random(form), Subject(Matrix.from_strings(ROWS))
    for _ in range(500):
        content = mangled(PROGRAMS[form].encode(), dice)
        if circuit := result_or_error(InputError, parse_circuit, content, matrix):
            assert simulate(circuit.to_json())[0] == ROWS


def test_the_lrat_reader():
    """One clause is weakened so that the formula is satisfiable: nothing may pass."""
    dice, formula = random.Random(0), [[1, 2], [-1, 2], [1, -2], [-1, -2, 3]]
    for _ in range(5000):
        proof = mangled(b"5 2 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0\n", dice)
        assert result_or_error(RejectedError, check_lrat, formula, proof.splitlines()) is None


def places(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


@pytest.mark.parametrize(
    "name",
    [
        "counting",
        "gates",
        "cuts",
        "levels",
        "elimination",
        "exhaustive",
        "module",
        "parity",
        "subset",
        "prefix",
        "exhaustive-2",
        "parity-count",
        "prices-in-groups",
    ],
)
def test_the_certificate_reader_and_checker(name):
    [stored] = RELEASED.parent.glob(f"*/{name}")
    dice, folder = random.Random(name), Path(shutil.copytree(stored, name))
    originals = {path: path.read_bytes() for path in sorted(folder.iterdir())}
    truth = read_certificate(folder)

    def checked():
        certificate = read_certificate(folder)
        for replay in check_quickly(certificate):
            tuning.check(replay)
        return certificate

    for _ in range(300):
        path = dice.choice([folder / "certificate.json", *originals])
        if dice.random() < 0.2:
            path.write_bytes(mangled(originals[path], dice))
        elif path.suffix == ".xz":
            path.write_bytes(
                lzma.compress(mangled(lzma.decompress(originals[path]), dice), preset=0)
            )
        else:
            index = json.loads(originals[path])
            parent, key = dice.choice(list(places(index)))
            parent[key] = dice.choice(JSON_SCRAPS)
            path.write_text(json.dumps(index))
        if certificate := result_or_error(RejectedError, checked):
            assert certificate.matrix == truth.matrix and certificate.lower <= truth.upper
        path.write_bytes(originals[path])
