"""Searches that know when inputs arrive and outputs are due."""

import random

import pytest
from oracle import dense

from boundcheck import Matrix
from boundcheck.circuit.timing import Timing, earliest
from boundcheck.search.task import Search
from boundcheck.search.wide.task import EXTRACTING, WideSearch


def lateness_and_rows(circuit, timing):
    signals = [(1 << j, time) for j, time in enumerate(timing.arrivals)]
    for gate in circuit.gates:
        vector = 0
        for operand in gate:
            vector ^= signals[operand][0]
        signals.append((vector, max(signals[operand][1] for operand in gate) + 1))
    outputs = [(0, 0) if one is None else signals[one] for one in circuit.outputs]
    return max(time - due for (_, time), due in zip(outputs, timing.dues)), tuple(
        v for v, _ in outputs
    )


@pytest.mark.parametrize("fan_in", [2, 3, 6])
@pytest.mark.parametrize("seed", range(12))
def test_every_kind_of_start_ends_in_time(monkeypatch, seed, fan_in):
    dice, rows = random.Random(seed), dense(seed, 14, 12)
    matrix = Matrix.from_strings([*rows, rows[0], "0" * 12, "1" + "0" * 11])
    arrivals = tuple(dice.choice((0, 0, 0, 1, 4)) for _ in range(12))
    dues = tuple(due + dice.choice((0, 0, 2)) for due in earliest(matrix, arrivals, fan_in))
    timing = Timing(arrivals, dues)
    monkeypatch.setattr(Timing, "allows", lambda *_: True)  # or a late result would be hidden
    for start in ("pairs", "in place") if fan_in == 2 else (EXTRACTING, "pairs"):
        task = matrix, timing.depth, start, 1_000_000, seed, 0, 0, timing
        circuit = (Search(*task) if fan_in == 2 else WideSearch(*task, fan_in))()
        lateness, computed = lateness_and_rows(circuit, timing)
        assert lateness <= 0 and computed == matrix.rows and circuit.fan_in <= fan_in
        assert circuit.size < sum(
            -(-(row.bit_count() - 1) // (fan_in - 1)) for row in matrix.rows if row
        )
