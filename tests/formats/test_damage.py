"""A clean file is read right, and a damaged one is never read as another matrix."""

import random

import pytest
from oracle import dense
from printers import OF_BITS, OF_LINES, SPARSE, TITLES

from boundcheck import InputError
from boundcheck.formats.options import Options
from boundcheck.formats.reading import parse

ROUNDS = 120


def read(text, **options):
    return parse(text.encode(), Options(**options)).matrix.to_strings()


def read_or_refuse(text, **options):
    try:
        return read(text, **options)
    except InputError:
        return None


def is_noticed(text, **options):
    try:
        return any("missing" in note for note in parse(text.encode(), Options(**options)).notes)
    except InputError:
        return True


def sample(dice):
    """Equations cannot show an input at either end that nothing uses, so there is none."""
    rows = dense(dice.random(), dice.randint(3, 9), dice.randint(4, 14))
    rows[dice.randrange(len(rows))] = "1" * len(rows[0])
    return rows


@pytest.mark.parametrize("form", OF_BITS)
def test_a_lost_or_gained_bit(form):
    dice, (printer, notices) = random.Random(form), OF_BITS[form]
    for _ in range(ROUNDS):
        rows, seed = sample(dice), dice.random()
        shape, title = (len(rows), len(rows[0])), dice.choice(TITLES) * (form != "json")

        def printed(entries, shape=shape, seed=seed, title=title):
            return title + printer(entries, shape, random.Random(seed))

        assert read(printed(list(map(list, rows)))) == rows, printed(list(map(list, rows)))
        for damage in ("lose", "gain", *["lose row", "gain row"] * (notices == "any")):
            entries, row = list(map(list, rows)), dice.randrange(len(rows))
            place = dice.randrange(shape[1])
            if "row" in damage:
                entries[row : row + 1] = [entries[row]] * 2 * ("gain" in damage)
            else:
                entries[row][place : place + 1] = [entries[row][place]] * 2 * (damage == "gain")
            assert read_or_refuse(printed(entries)) is None, printed(entries)


@pytest.mark.parametrize("form", ["packed", "split", "grouped", "dotted"])
def test_a_first_row_on_the_title_line_is_never_dropped(form):
    dice = random.Random(form)
    for _ in range(ROUNDS):
        rows = sample(dice)
        body = OF_BITS[form][0](list(map(list, rows)), None, dice)
        text = (
            dice.choice(("H = ", "My matrix: ", "The parity checks of our code are ", "H ")) + body
        )
        assert read_or_refuse(text) in (None, rows), text


@pytest.mark.parametrize("form", OF_LINES | SPARSE)
def test_a_lost_or_doubled_line(form):
    dice, (printer, notices) = random.Random(form), (OF_LINES | SPARSE)[form]
    for _ in range(ROUNDS):
        rows = sample(dice)
        head, lines, tail = printer(rows, dice)
        options = {"inputs": len(rows[0])} if form == "c masks" else {}
        title = "" if form in SPARSE else dice.choice(TITLES)

        def printed(lines, head=title + head, tail=tail):
            return head + "\n".join(lines) + tail

        assert read(printed(lines), **options) == rows, printed(lines)
        place = dice.randrange(*((1, len(lines) - 1) if notices == "inner" else (len(lines),)))
        doubled = printed([*lines[: place + 1], *lines[place:]])
        assert read_or_refuse(doubled, **options) in (None, rows), doubled
        lost = printed(lines[:place] + lines[place + 1 :])
        assert not notices or is_noticed(lost, **options), lost


@pytest.mark.parametrize("form", ["split", "sage", "matlab", "nested", "latex", "c array", "numpy"])
def test_a_lost_or_gained_field_element(form):
    dice = random.Random(form)
    for _ in range(ROUNDS // 3):
        shape, spelling = (dice.randint(2, 4), dice.randint(3, 5)), dice.choice(("{:02x}", "{:#x}"))
        entries = [
            [spelling.format(dice.randrange(256)) for _ in range(shape[1])] for _ in range(shape[0])
        ]
        options = {"modulus": 0x11B, "form": "hex"}
        plain = read("\n".join(map(" ".join, entries)), **options)
        text = OF_BITS[form][0](entries, shape, dice).replace("GF(2), ", "")
        assert read(dice.choice(TITLES[:3]) + text, **options) == plain, text
        row = dice.choice(entries)
        row[:1] = row[:1] * dice.choice((0, 2))
        assert read_or_refuse(OF_BITS[form][0](entries, shape, dice), **options) is None
