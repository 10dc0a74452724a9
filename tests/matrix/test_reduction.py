import random

import pytest
from oracle import dense, transpose

from boundcheck import Matrix
from boundcheck.matrix.reduction import narrowed


def narrowed_turn_by_turn(rows):
    """Format 1's definition: the core, the turns and the offset."""
    turns = offset = 0
    while True:
        rows = list(dict.fromkeys(row for row in rows if row.count("1") > 1))
        columns = [column for column in transpose(rows) if "1" in column]
        rows = transpose(columns)
        settled = len({one for one in columns if one.count("1") > 1}) == len(columns) or turns >= 16
        if settled and len(columns) <= len(rows):
            return rows, turns, offset
        rows, turns, offset = columns, turns + 1, offset + len(columns) - len(rows)


def path(length):
    return ["0" * row + "11" + "0" * (length - row - 1) for row in range(length)]


def shapes(seed):
    dice = random.Random(seed)
    height, width = dice.randint(1, 40), dice.randint(1, 40)
    yield dense(seed, height, width, dice.uniform(1, 3) / max(width, 3))
    yield dense(seed, height % 6 + 1, width % 9 + 1, 0.6)
    for rows in (path(height + 20), ["1" * n + "0" * (height - n) for n in range(1, height + 1)]):
        rows = dice.sample(rows, len(rows)) + dense(seed, seed % 3, len(rows[0]), 0.1)
        yield from (rows, transpose(rows))


@pytest.mark.parametrize("seed", range(60))
def test_narrowing_gives_what_format_1_defines(seed):
    for rows in shapes(seed):
        narrow = narrowed(Matrix.from_strings(rows))
        assert (narrow.core.to_strings(), narrow.turns, narrow.offset) == narrowed_turn_by_turn(
            rows
        )


def test_a_long_path_is_narrowed_to_its_end():
    narrow = narrowed(Matrix.from_strings(path(2235)))
    assert narrow.floor == 2235 and narrow.turns > 1000
