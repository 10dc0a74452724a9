"""Each step of docs/parity-count.md, counted on real circuits by code of this file's own."""

import json
import random
from collections import Counter, defaultdict
from functools import cache, reduce
from itertools import combinations, product
from operator import xor
from typing import NamedTuple

import pytest
import soundness
from oracle import ROOT, dense, mix_columns

from boundcheck import Matrix, prove, verify
from boundcheck.bounds.decoding import heavy_functionals
from boundcheck.bounds.parity_count import true_facts
from boundcheck.checker.kernels import sums
from boundcheck.checker.rules import parity_count
from boundcheck.checker.rules.parity_count import Facts, ParityCount, ShortRelations, boundary
from boundcheck.checker.step import Argument
from boundcheck.matrix.reduction import unreduced
from boundcheck.search.task import Search


class Net(NamedTuple):
    inputs: int
    gates: tuple
    outputs: tuple

    def values(self, first):
        values = list(first)
        for a, b in self.gates:
            values.append(values[a] ^ values[b])
        return values

    @property
    def vectors(self):
        return self.values(1 << j for j in range(self.inputs))

    @property
    def matrix(self):
        vectors = self.vectors
        return Matrix(self.inputs, tuple(vectors[one] for one in self.outputs))

    def odd(self, functional):
        return self.values(functional >> j & 1 for j in range(self.inputs))

    def transposed(self, functional):
        """Also the marks, and each signal's fan-out and number of odd terms."""
        width, terms, gates = len(self.outputs), defaultdict(list), []
        odd = [functional >> i & 1 for i in range(width)]

        def add(a, b):
            gates.append((a, b))
            odd.append(odd[a] ^ odd[b])
            return len(odd) - 1

        for i, signal in enumerate(self.outputs):
            terms[signal].append(i)
        totals, counts = {}, {}
        for signal in reversed(range(self.inputs + len(self.gates))):
            odds = [one for one in terms[signal] if odd[one]]
            evens = [one for one in terms[signal] if not odd[one]]
            evens += [add(a, b) for a, b in zip(odds[::2], odds[1::2])]
            totals[signal] = reduce(add, evens + odds[len(odds) & ~1 :])
            counts[signal] = len(terms[signal]), len(odds)
            for operand in self.gates[signal - self.inputs] if signal >= self.inputs else ():
                terms[operand].append(totals[signal])
        turned = Net(width, tuple(gates), tuple(totals[j] for j in range(self.inputs)))
        return turned, {signal: odd[total] for signal, total in totals.items()}, counts

    def only(self, outputs):
        needed = set(outputs)
        for signal in reversed(range(self.inputs, self.inputs + len(self.gates))):
            needed |= set(self.gates[signal - self.inputs]) if signal in needed else set()
        kept = sorted(needed | set(range(self.inputs)))
        new = {old: place for place, old in enumerate(kept)}
        gates = (self.gates[old - self.inputs] for old in kept[self.inputs :])
        return Net(
            self.inputs, tuple((new[a], new[b]) for a, b in gates), (*map(new.get, outputs),)
        )


def edges_of(net, functional):
    odd, inside = net.odd(functional), {*range(net.inputs), *net.outputs}
    helpers = set(range(len(odd))) - inside
    triples = [(a, b, signal) for signal, (a, b) in enumerate(net.gates, net.inputs)]
    even_gates = [triple[2] for triple in triples if not any(odd[one] for one in triple)]
    edges = [
        (min(triple, key=odd.__getitem__), sum(odd[one] for one in helpers.intersection(triple)))
        for triple in triples
        if any(odd[one] for one in triple)
    ]
    tied = [label for label, ends in edges if ends == 0]
    assert len(set(tied)) == len(tied) and inside.isdisjoint(tied)
    loose = {one for one in helpers if not odd[one]} - set(tied)
    kinds = Counter((ends, label in loose) for label, ends in edges)
    z = kinds[2, False] + kinds[2, True]
    return (
        [one for one in helpers if odd[one]],
        even_gates,
        len(loose),
        z,
        kinds[1, False],
        kinds[1, True],
    )


EDGES = defaultdict(dict)


def bipartite_edges(h, q, radius):
    edges = EDGES[radius]
    for pair in product(range(h + 1), range(q + 1)):
        if pair not in edges:
            edges[pair] = parity_count._most_edges(edges, *pair, radius)
    return edges


facts_of = cache(true_facts)


def is_fit(net):
    vectors, matrix = net.vectors, net.matrix
    sides = (matrix, matrix.transposed())
    distinct = len({0, *vectors}) > len(vectors)
    return distinct and not any(parity_count.shared_sums(boundary(side), 2) for side in sides)


def slacks(net, functional, other):
    """Of each inequality. The equations are asserted."""
    n, m, facts = net.inputs, len(net.outputs), facts_of(net.matrix)
    odd_helpers, even_gates, q, z, r, u = edges_of(net, functional)
    h, y = len(odd_helpers), len(even_gates)
    turned, marked, counts = net.transposed(other)
    assert turned.matrix == net.matrix.transposed()
    assert m == r - h + u - q + y + z
    assert sum(counts[one][0] for one in odd_helpers) == m - y + q + z

    odd_after, marked_after = turned.odd(other), turned.transposed(functional)[1]
    helpers_after = set(range(m, len(odd_after))) - set(turned.outputs)
    even_after = [s for s, (a, b) in enumerate(turned.gates, m) if not odd_after[a] | odd_after[b]]
    t_after = sum(odd_after[one] for one in helpers_after) + len(even_after)
    e, e_after = sum(marked[s] for s in even_gates), sum(marked_after[s] for s in even_after)
    odd, positions = net.odd(functional), [*range(n), *net.outputs]
    odd_there = [odd_after[s] for s in (*turned.outputs, *range(m))]
    both = sum(odd[s] & there for s, there in zip(positions, odd_there))
    zeros_after = odd_there.count(0)
    zeros = sum(not odd[s] for s in positions)
    assert (
        parity_count.parity_term(net.matrix, functional, other)
        == both + n + m - zeros - zeros_after
    )
    marked_gates = sum(marked[s] for s in range(n, len(odd)))
    assert marked_gates == 2 * (len(helpers_after) - t_after) + n - m + zeros_after

    halves = sum((counts[one][1] + 1) // 2 for one in odd_helpers)
    gain = e_after - 2 * t_after - (e - 2 * (h + y))
    surplus, edges = h + y + q + z, bipartite_edges(h, q, facts.radius)
    return {
        "R": min((facts.crowd - 1) * h, facts.rank) - (r - h),
        "U": edges[h, q] - u,
        "R and U": min(parity_count.limits(h, q, facts, edges)) - (r - h + u),
        "surplus": surplus - parity_count.least_surplus(m, facts),
        "even gates": e_after - (sum(counts[one][0] - 1 for one in odd_helpers) - halves),
        "marked edges": 2 * (marked_gates - e) - both - 2 * halves,
        "potential": 2 * (gain - surplus - 2 * m + n + 2 * len(helpers_after) + zeros_after) - both,
    }


def tabled(name):
    path = ROOT / "results" / "tables" / name / "certificate.json"
    circuit = json.loads(path.read_text())["circuit"]
    return Net(circuit["inputs"], tuple(map(tuple, circuit["gates"])), tuple(circuit["outputs"]))


def searched(seed):
    circuit = Search(soundness.unrelated(seed).matrix, None, "pairs", 3_000_000, seed)()
    return Net(circuit.inputs, circuit.gates, circuit.outputs)


def planted(dice):
    """Additions in place, of which only some results are outputs."""
    while True:
        inputs = dice.randint(14, 18)
        lines, gates = list(range(inputs)), []
        for _ in range(dice.randint(5, 7)):
            for a in dice.sample(range(inputs), inputs):
                gates.append((lines[a], lines[(a + dice.randrange(1, inputs)) % inputs]))
                lines[a] = inputs + len(gates) - 1
        if is_fit(net := Net(inputs, tuple(gates), ()).only(lines[dice.randint(0, 3) :])):
            return net


def test_every_step_holds_on_square_wide_and_tall_circuits():
    dice = random.Random(0)
    names = "joltik_16x16", "smallscale_aes_16x16", "aes_mixcolumns_32x32", "skop15_8x8_32x32"
    nets = [tabled(f"{name}/{kind}") for name in names for kind in ("any-depth", "least-depth")]
    nets += [net.only(net.outputs[dropped:]) for net in nets[-2:] for dropped in (1, 3)]
    nets += [planted(dice) for _ in range(4)] + [searched(seed) for seed in range(8)]
    nets += [net.transposed(dice.getrandbits(32))[0] for net in nets]
    nets = [net for net in nets if is_fit(net)]
    assert {(n.inputs > len(n.outputs)) - (n.inputs < len(n.outputs)) for n in nets} == {-1, 0, 1}
    found = []
    for net in nets:
        sides = net.matrix, net.matrix.transposed()
        heavy = [heavy_functionals(side, 20, 0) for side in sides]
        for trial in range(8 if net.inputs > 10 else 200):
            pair = (
                dice.choice(sorted(known, key=known.get)[-4:])
                if trial % 2
                else dice.getrandbits(side.inputs)
                for side, known in zip(sides, heavy)
            )
            found.append(slacks(net, *pair))
    least = {step: min(one[step] for one in found) for step in found[0]}
    met = {step: sum(one[step] == 0 for one in found) for step in found[0]}
    print(f"of {len(found)} trials, met exactly: {met}")
    assert min(least.values()) >= 0, least
    assert all(met[step] for step in ("R", "even gates", "marked edges", "potential")), met


@pytest.mark.parametrize("seed", range(4))
def test_the_claims_for_a_matrix_and_its_transpose_differ_as_their_sizes_do(seed):
    matrix = planted(random.Random(seed)).matrix
    sides = matrix, matrix.transposed()
    facts = tuple(map(facts_of, sides))
    functionals = tuple(max((k := heavy_functionals(side, 20, 0)), key=k.get) for side in sides)
    own, other = (
        Argument.of(unreduced(side), ParityCount(1, facts[::way], functionals[::way]))
        .show(side, None)
        .gates
        for side, way in zip(sides, (1, -1))
    )
    assert own - other == matrix.inputs - matrix.outputs


def has_short_cycle(neighbours, radius):
    """A cycle of 2k edges is a set of k vertices here, but k is at most 3."""
    shared = {
        pair: neighbours[pair[0]] & neighbours[pair[1]]
        for pair in combinations(range(len(neighbours)), 2)
    }
    if any(common.bit_count() > 1 for common in shared.values()):
        return True
    triples = combinations(range(len(neighbours)), 3) if radius > 2 else ()
    return any(len({shared[a, b], shared[a, c], shared[b, c]} - {0}) == 3 for a, b, c in triples)


@pytest.mark.parametrize("radius", [2, 3])
def test_the_limit_on_edges_is_exact_on_small_graphs(radius):
    most, graphs = defaultdict(int), [()]
    for h in range(1, 5):
        larger = ((*g, one) for g in graphs for one in range(g[-1] if g else 0, 32))
        graphs = [graph for graph in larger if not has_short_cycle(graph, radius)]
        for graph in graphs:
            key = h, max(graph).bit_length()
            most[key] = max(most[key], sum(one.bit_count() for one in graph))
    edges = bipartite_edges(4, 5, radius)
    assert all(edges[key] >= value for key, value in most.items())
    assert sum(edges[key] == value for key, value in most.items()) >= len(most) - 2


@pytest.mark.parametrize(
    ("side", "radius", "edges"), [(7, 2, 21), (13, 2, 52), (15, 3, 45), (63, 5, 189)]
)
def test_the_limit_on_edges_meets_the_cages(side, radius, edges):
    assert bipartite_edges(side, side, radius)[side, side] == edges


@pytest.mark.parametrize("seed", range(12))
def test_the_kernel_finds_the_same_sums(seed):
    vectors = boundary(Matrix.from_strings(dense(seed, 6 + seed, 5 + 2 * seed)))
    for most in (2, 3, 4):
        groups = defaultdict(set)
        for size in range(most + 1):
            for chosen in combinations(range(len(vectors)), size) if seed < 6 else ():
                groups[reduce(xor, (vectors[one] for one in chosen), 0)].add(
                    sum(1 << one for one in chosen)
                )
        plain, tuned = (
            {frozenset(group) for group in home.shared_sums(vectors, most)}
            for home in (parity_count, sums)
        )
        assert plain == tuned and sums.surely_distinct(vectors, most) == (not plain)
        assert not groups or plain == {frozenset(one) for one in groups.values() if len(one) > 1}


def test_the_facts_of_mix_columns():
    matrix = Matrix.from_strings(mix_columns())
    facts = true_facts(matrix)
    assert facts.radius == 2 and ShortRelations(boundary(matrix), facts).run() == facts
    assert ShortRelations(boundary(matrix), Facts(3, 1, 0, 0)).run() is None


def test_rows_in_short_relations_are_left_out():
    rows = mix_columns()
    extra = "".join("01"[a != b] for a, b in zip(rows[0], rows[1]))
    result = prove([*rows, extra], 67, method="parity-count")
    steps = json.loads((result.certificate / "certificate.json").read_text())["steps"]
    assert (result.method, steps[1]["step"]) == ("parity-count", "subset") and result.lower >= 68
    assert verify(result.certificate)[0].valid
