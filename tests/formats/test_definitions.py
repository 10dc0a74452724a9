"""CRC steps and matrices over a field, against libraries that compute them another way."""

import json
import random
import zlib
from pathlib import Path

import numpy as np
import pytest
from crccheck.crc import ALLCRCCLASSES

from boundcheck import InputError, export, from_crc, from_field, minimize, read_subject


def bits(value, width):
    return [value >> place & 1 for place in range(width)]


def number(bits):
    return sum(bit << place for place, bit in enumerate(bits))


def exported_step(subject):
    result, namespace = minimize(subject, timeout=1e-9), {}
    source = export(result.certificate, "python", name="step")
    exec(source, namespace)
    return namespace["step"], source


@pytest.mark.parametrize("entry", ALLCRCCLASSES, ids=lambda entry: entry._names[0])
def test_every_catalogue_crc_gives_its_check_value(entry):
    """The initial state and the final XOR are taken from the export's own comments."""
    width, data_bits = entry.width(), random.Random(entry.poly()).choice((1, 3, 8, 24, 72))
    step, source = exported_step(from_crc(entry._names[-1].lower(), data_bits))
    state = bits(int(source.split("initial state is ")[1].split(";")[0], 16), width)
    order = 1 if "data[0] enters first" in source and ", reflected" in source else -1
    stream = [bit for byte in b"123456789" for bit in bits(byte, 8)[::order]]
    for start in range(0, 72, data_bits):
        state = step(state + stream[start : start + data_bits][::order])
    state = state[::-1] if "reverse the state" in source else state
    assert (
        number(state) ^ int(source.split("XOR with ")[1].split(".")[0], 16) == entry.check_result()
    )


def test_a_reflected_polynomial_keeps_its_state_as_zlib_does():
    step, _ = exported_step(from_crc(0x104C11DB7, 32, reflect=True))
    state = step(bits(0x12345678 ^ 0xFFFFFFFF, 32) + bits(int.from_bytes(b"abcd", "little"), 32))
    assert number(state) ^ 0xFFFFFFFF == zlib.crc32(b"abcd", 0x12345678)


def test_the_spellings_of_one_crc_agree(cli):
    spellings = ("CRC-16/XMODEM", "crc16_xmodem", "0x11021", "69665", "x^16+x^12+x^5+1")
    shown = [cli("show --data-bits 5 --json --crc", one).json for one in spellings]
    assert all(fields["matrix"] == shown[0]["matrix"] for fields in shown)
    assert shown[0]["input_names"][15:17] == ["state[15]", "data[0]"]
    assert "0x11021" in cli("show --crc 0x1021 --data-bits 8").err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--crc crc-33 --data-bits 8", "did you mean"),
        ("--crc crc-32", "--data-bits"),
        ("--crc crc-32 --data-bits 0", "data-bits"),
        ("--crc crc-32 --data-bits 9999999", "limit"),
        ("--crc crc-32 --data-bits 8 --reflect", "its own bit order"),
        ("--crc 0xEDB88320 --data-bits 8", "--reflect"),
        ("--crc 0x1g --data-bits 8", "polynomial"),
        ("--crc crc-32 --data-bits 8 --transpose", "describe a FILE"),
        ("--crc crc-32 --data-bits 8 --family hamming", "not both"),
    ],
)
def test_a_bad_crc_is_refused(cli, options, cause):
    assert cli(f"show {options}").refused(cause)


def test_a_certificate_cannot_pass_for_another_crc(cli):
    index = minimize(from_crc(0x13, 4)).certificate / "certificate.json"
    fields = json.loads(index.read_text())
    fields["interface"]["crc"]["polynomial"] = "19"
    index.write_text(json.dumps(fields))
    assert "the matrix is not that of CRC (0x19" in cli("verify results").out


@pytest.mark.parametrize("msb_first", [False, True])
@pytest.mark.parametrize("modulus", [0x7, 0x13, 0x11B, 0x11D, 0x1100B])
def test_field_matrices_agree_with_galois(modulus, msb_first):
    import galois

    width, dice = modulus.bit_length() - 1, random.Random(modulus)
    field = galois.GF(2**width, irreducible_poly=modulus, compile="python-calculate")
    entries, vector = field.Random((3, 4), seed=dice.getrandbits(30)), field.Random(4, seed=1)
    Path("m.txt").write_text(str(np.array(entries)))
    matrix = read_subject("m.txt", field=modulus, format="decimal", msb_first=msb_first).matrix
    assert matrix == from_field(entries, modulus, msb_first=msb_first)

    def spread(words):
        return [bit for word in words for bit in bits(int(word), width)[:: -1 if msb_first else 1]]

    product = [(row & number(spread(vector))).bit_count() % 2 for row in matrix.rows]
    assert product == spread((entries * vector).sum(axis=1))


def test_the_polynomial_need_not_be_irreducible():
    assert from_field([[2]], "x^3+1").to_strings() == ["001", "100", "010"]
    with pytest.raises(InputError, match="elements of 3 bits"):
        from_field([[8]], 9)
