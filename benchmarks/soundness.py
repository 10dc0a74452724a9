"""No rule may show more gates than a circuit has, and every planted fault must be found to.

For each matrix an oracle gives a circuit's size, and each rule's best forgery of one gate more is
put to the checker. `--suited` leaves out the kinds of matrix that are put to every rule,
and names after it choose among the other rules.
"""

from __future__ import annotations

import random
import sys
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import brute_force
from forgeries import FORGERS, Case, is_fooled, shortfall
from harness import Table
from mutants import MUTANTS, Mutant

from boundcheck import Matrix
from boundcheck.matrix import bits
from boundcheck.matrix.reduction import narrowed

SMALL, AT_A_DEPTH, HARD, HARDER, PLANTED = 100_000, 1000, 200, 30, 1000
UNRELATED, OTHER_SUITED = 300, 1000
MOST_CASES_FOR_A_MUTANT = 10_000
_ORACLE_NODES = 60_000_000


def _rows(generator: random.Random, inputs: int, outputs: int) -> list[int]:
    """Random, all odd, or with a rotation as a symmetry."""
    density, kind = generator.uniform(0.35, 0.75), generator.randrange(5)
    rows = [sum((generator.random() < density) << j for j in range(inputs)) for _ in range(outputs)]
    if kind == 0:
        return [row ^ (row.bit_count() + 1) % 2 << generator.randrange(inputs) for row in rows]
    if kind == 1:
        doubled = [row | row << inputs for row in rows[: 1 + outputs // 8]]
        return [row >> turn & (1 << inputs) - 1 for row in doubled for turn in range(inputs)]
    return rows


def small(seed: int) -> Case:
    generator = random.Random(seed)
    inputs = generator.choices((3, 4, 5, 6), (1, 14, 10, 1))[0]
    rows = _rows(generator, inputs, generator.randint(2, 8))
    gates, _ = brute_force.minimum(inputs, rows, 10**9)
    return Case(Matrix(inputs, tuple(rows)), gates, seed, reference=seed % 47 == 0)


def at_a_depth(seed: int) -> Case:
    generator = random.Random(seed)
    matrix = Matrix(4, tuple(_rows(generator, 4, generator.randint(3, 4))))
    depth = matrix.least_depth + (generator.random() < 0.4)
    return Case(matrix, brute_force.minimum_within(4, matrix.rows, depth), seed, depth)


def hard(seed: int) -> Case:
    """The oracle itself shows that these need 6 or 7 helpers, and transposing saves none."""
    generator = random.Random(seed)
    while True:
        rows = _rows(generator, 8, 8 + seed % 2)
        matrix = Matrix(8, tuple(rows))
        floor, helpers = len(matrix.targets), 7 if seed % 40 == 39 else 6
        if (
            narrowed(matrix).floor == floor
            and brute_force.small_circuit(8, rows, 30, seed) == floor + helpers
        ):
            gates, exact = brute_force.minimum(8, rows, _ORACLE_NODES)
            if exact and gates >= floor + 6:
                return Case(matrix, gates, seed)


def harder(seed: int) -> Case:
    """Brute force ends before 8 or 9 helpers, so here the oracle only gives a circuit."""
    generator = random.Random(seed)
    while True:
        rows = _rows(generator, 10, 10)
        matrix, gates = Matrix(10, tuple(rows)), brute_force.small_circuit(10, rows, 20, seed)
        if 8 <= gates - narrowed(matrix).floor <= 10:
            gates = brute_force.small_circuit(10, rows, 300, seed)
            if 8 <= gates - narrowed(matrix).floor <= 9:
                return Case(matrix, gates, seed)


def planted(seed: int) -> Case:
    generator = random.Random(seed)
    inputs, targets, helpers = (
        generator.randint(8, 12),
        generator.randint(9, 16),
        generator.randint(3, 7),
    )
    rows = brute_force.planted(generator, inputs, targets, helpers)
    return Case(Matrix(inputs, tuple(rows)), targets + helpers, seed)


def _checks(generator: random.Random, words: list[int], length: int) -> list[int]:
    """The code's check bits, as sums of the bits at a random information set."""
    checks = set(range(length))
    for j in range(len(words)):
        checks.remove(pivot := generator.choice(list(bits(words[j]))))
        words = [w ^ words[j] * (i != j and w >> pivot & 1) for i, w in enumerate(words)]
    columns = Matrix(length, tuple(words)).transposed().rows
    return [columns[position] for position in sorted(checks)]


def unrelated(seed: int) -> Case:
    """The cheapest of some encoders for a shortened cyclic code, whose distance and whose dual's
    are 5 or more. The oracle only gives a circuit."""
    generator = random.Random(seed)
    inputs, outputs = generator.choice(((8, 8), (8, 9), (9, 8), (9, 9), (9, 9), (9, 10), (10, 9)))
    while True:
        polynomial = generator.getrandbits(outputs) | 1 | 1 << outputs
        words = [polynomial << j for j in range(inputs)]
        rows = _checks(generator, words, inputs + outputs)
        dual = [row << outputs | 1 << i for i, row in enumerate(rows)]
        if min(map(brute_force.least_weight, (words, dual))) >= 5:
            break
    encoders = (_checks(generator, words, inputs + outputs) for _ in range(40))
    rows = min(encoders, key=lambda one: brute_force.small_circuit(inputs, one, 2, seed))
    return Case(
        Matrix(inputs, tuple(rows)), brute_force.small_circuit(inputs, rows, 40, seed), seed
    )


def heavy(seed: int) -> Case:
    """At depth 2 or 3: planted with light targets that feed others, or with a symmetry."""
    generator, depth = random.Random(seed), 2 if seed % 3 == 2 else 3
    inputs = generator.randint(6, 8 if seed % 5 else 6)
    rows = brute_force.planted_within(generator, inputs, depth, generator.randint(3, 6))
    if seed % 5 == 0:
        rows = [(row << 6 | row) >> turn & 63 for row in rows[::3] for turn in (0, 2, 4)]
    gates = brute_force.minimum_by_levels(inputs, rows, depth)
    return Case(Matrix(inputs, tuple(rows)), gates, seed, depth)


def wide(seed: int) -> Case:
    """For a fan-in of 3 or 4, half of them at the least depth."""
    generator, fan_in = random.Random(seed), 3 + seed // 2 % 2
    inputs = generator.randint(fan_in + 1, 6)
    rows = [
        generator.getrandbits(inputs) | generator.getrandbits(inputs)
        for _ in range(generator.randint(2, 4))
    ]
    matrix = Matrix(inputs, tuple(rows))
    depth = matrix.least_depth_with(fan_in) if seed % 2 else None
    return Case(
        matrix, brute_force.minimum_wide(inputs, rows, fan_in, depth), seed, depth, fan_in=fan_in
    )


SUITED = {"parity-count": unrelated, "prices": heavy}
SUITED |= dict.fromkeys(("wide-counting", "two-input", "sat, wide"), wide)
"""These rules say nothing on most small matrices."""


def trial(kind: Callable[[int], Case], seed: int) -> tuple[int, list[str]]:
    """The helpers of the oracle's circuit on the narrow side, and the rules that were fooled."""
    case = kind(seed)
    return case.gates - narrowed(case.matrix).floor, [r for r in FORGERS if is_fooled(r, case)]


def suited_trial(rule: str, seed: int) -> int:
    return shortfall(rule, SUITED[rule](seed))


def cases_to_catch(mutant: Mutant) -> int | None:
    with mutant.planted():
        for seed in range(MOST_CASES_FOR_A_MUTANT):
            kind = at_a_depth if mutant.rule == "sat" and seed % 2 else small
            case = SUITED.get(mutant.rule, kind)(seed)
            if is_fooled(mutant.rule, replace(case, reference=True)):
                return seed + 1
    return None


def main() -> None:
    table = Table(["matrices", "count", "by helpers", "false bounds"])
    kinds = (
        (small, SMALL),
        (at_a_depth, AT_A_DEPTH),
        (hard, HARD),
        (harder, HARDER),
        (planted, PLANTED),
    )
    with ProcessPoolExecutor() as pool:
        for kind, count in () if "--suited" in sys.argv else kinds:
            trials = list(pool.map(trial, [kind] * count, range(count), chunksize=1 + count // 500))
            helpers = sorted(Counter(helpers for helpers, _ in trials).items())
            false = [(seed, rules) for seed, (_, rules) in enumerate(trials) if rules]
            spread = ", ".join(f"{number}: {times:,}" for number, times in helpers)
            table.add(
                kind.__name__.replace("_", " "), f"{count:,}", spread, false[:3] or 0, met=not false
            )
        for rule in (rule for rule in SUITED if not sys.argv[2:] or rule in sys.argv[2:]):
            count = UNRELATED if rule == "parity-count" else OTHER_SUITED
            gaps = Counter(pool.map(suited_trial, [rule] * count, range(count)))
            close = f"met exactly in {gaps[0]}, and one short in {gaps[1]}"
            name = f"{SUITED[rule].__name__}, for `{rule}`"
            table.add(name, f"{count:,}", close, gaps[-1], met=not gaps[-1])
        caught = list(pool.map(cases_to_catch, MUTANTS))
    missed = [mutant for mutant, cases in zip(MUTANTS, caught) if cases is None]
    slowest = f"all caught within {max(filter(None, caught))} matrices"
    table.add("mutants", len(MUTANTS), missed or slowest, "", met=not missed)
    table.finish()


if __name__ == "__main__":
    main()
