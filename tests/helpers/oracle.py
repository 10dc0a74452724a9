"""Brute force and test matrices. Nothing here uses boundcheck. A matrix is a list of strings."""

import random
from functools import reduce
from itertools import combinations
from operator import xor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def vectors(rows):
    return [sum(1 << j for j, digit in enumerate(row) if digit == "1") for row in rows]


def strings(values, inputs):
    return ["".join(str(value >> j & 1) for j in range(inputs)) for value in values]


def transpose(rows):
    return ["".join(column) for column in zip(*rows)]


def simulate(circuit):
    """The rows and the depth of a circuit in its JSON form."""
    inputs = circuit["inputs"]
    signals = [(1 << j, 0) for j in range(inputs)]
    for gate in circuit["gates"]:
        values, levels = zip(*(signals[operand] for operand in gate))
        signals.append((reduce(xor, values), max(levels) + 1))
    outputs = [(0, 0) if output is None else signals[output] for output in circuit["outputs"]]
    return strings([value for value, _ in outputs], inputs), max(level for _, level in outputs)


def minimum_size(rows, depth=99):
    """Try every circuit of 0, 1, 2, ... gates. A state is a set of (vector, level)."""
    wanted = set(vectors(rows)) - {0}
    states = {frozenset((1 << j, 0) for j in range(len(rows[0])))}
    size = 0
    while True:
        following = set()
        for state in states:
            values = {value for value, _ in state}
            if wanted <= values:
                return size
            for (a, a_level), (b, b_level) in combinations(state, 2):
                level = max(a_level, b_level) + 1 if depth < 99 else 0
                if a ^ b not in values and level <= depth:
                    following.add(state | {(a ^ b, level)})
        states = following
        size += 1


def minimum_by_helpers(rows):
    """Reaches further than `minimum_size`: one helper a step, and then every target it allows."""
    units = {1 << j for j in range(len(rows[0]))}
    targets = set(vectors(rows)) - units - {0}

    def with_targets(state):
        while ready := {t for t in targets - state if any(t ^ a in state for a in state)}:
            state = state | ready
        return frozenset(state)

    states = {with_targets(units)}
    size = len(targets)
    while not any(targets <= state for state in states):
        steps = {s | {a ^ b} for s in states for a, b in combinations(s, 2) if a ^ b not in s}
        states = set(map(with_targets, steps))
        size += 1
    return size


def dense(seed, outputs, inputs, density=0.5):
    dice = random.Random(seed)
    return ["".join("01"[dice.random() < density] for _ in range(inputs)) for _ in range(outputs)]


def awkward(seed):
    """A small matrix that may have zero, unit and repeated rows, and zero and repeated columns."""
    dice = random.Random(seed)
    rows = dense(seed, dice.randint(2, 5), dice.randint(3, 4), 0.65)
    for _ in range(dice.randint(0, 2)):
        unit = strings([1 << dice.randrange(len(rows[0]))], len(rows[0]))[0]
        rows.insert(dice.randint(0, len(rows)), dice.choice(["0" * len(unit), unit, rows[0]]))
    columns = transpose(rows)
    if dice.random() < 0.6 and len(columns) < 4 + (seed % 3 == 0):
        columns.insert(dice.randint(0, 3), dice.choice(["0" * len(rows), columns[0]]))
    return transpose(columns)


def planted(seed, inputs, targets, helpers):
    """A matrix that a random circuit of targets + helpers gates computes."""
    dice = random.Random(seed)
    signals, unused = [1 << j for j in range(inputs)], set()
    while len(signals) < inputs + targets + helpers:
        a = dice.choice(sorted(unused) or signals)
        b = dice.choice(signals)
        if a != b and a ^ b not in signals:
            unused -= {a, b}
            unused |= {a ^ b} if dice.random() < 0.6 else set()
            signals.append(a ^ b)
    heaviest = sorted(signals[inputs:], key=lambda v: v.bit_count() + 2 * dice.random())
    return strings(heaviest[helpers:], inputs)


def hsiao(message_bits, checks):
    """Hsiao's rule: the lightest distinct columns of odd weight."""
    columns = sorted((v for v in range(1 << checks) if v.bit_count() % 2), key=int.bit_count)
    return transpose(strings(columns[checks : checks + message_bits], checks))


def mix_columns():
    """AES MixColumns, from its definition in FIPS 197."""

    def times(factor, byte):
        doubled = byte << 1 ^ (0x11B if byte & 0x80 else 0)
        return {1: byte, 2: doubled, 3: doubled ^ byte}[factor]

    columns = [
        sum(times((2, 3, 1, 1)[(j // 8 - i) % 4], 1 << j % 8) << 8 * i for i in range(4))
        for j in range(32)
    ]
    return transpose(strings(columns, 32))
