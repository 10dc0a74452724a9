"""Showing, exactly, which nets are affine in the inputs and registers, and how.

XOR and NOT carry affine forms forward. Any other gate is settled as a function of the nearest
settled nets below it: by its whole truth table if these span few dimensions, and else by a SAT
solver. Random patterns only ever show that a net is not affine, which saves trying.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from boundcheck.formats.rtl.netlist import ONE, ZERO, Gate, Net, Netlist
from boundcheck.matrix import bits

LOGIC = ("BUF", "NOT", "XOR", "XNOR", "AND", "OR", "MUX")
_MOST_TABLE_INPUTS = 16
_MOST_LOCAL_GATES = 3000
_MOST_CONFLICTS = 300_000
_PATTERNS = 128


class Form(NamedTuple):
    """`vector` has a bit for each source. `terms` are the nets that the user's circuit adds."""

    vector: int
    inverted: bool
    terms: tuple[Net, ...]


class LoopError(Exception):
    def __init__(self, nets: Sequence[Net]) -> None:
        self.nets = nets


class UndecidedError(Exception):
    """The solver's budget ran out."""


def evaluate(kind: str, values: Sequence[int], ones: int) -> int:
    match kind, values:
        case "XOR", [a, b]:
            return a ^ b
        case "XNOR", [a, b]:
            return a ^ b ^ ones
        case "AND", [a, b]:
            return a & b
        case "OR", [a, b]:
            return a | b
        case "MUX", [a, b, select]:
            return a ^ (a ^ b) & select
    return values[0] ^ ones * (kind == "NOT")


@cache
def table_columns(count: int) -> list[int]:
    ones = (1 << (1 << count)) - 1
    return [ones // ((1 << (1 << place)) + 1) << (1 << place) for place in range(count)]


def random_pattern(generator: random.Random, count: int) -> int:
    """A source's values at so many points a, then b, then c, and then a + b + c."""
    a, b, c = (generator.getrandbits(count) for _ in range(3))
    return sum(part << n * count for n, part in enumerate((a, b, c, a ^ b ^ c)))


def looks_affine(pattern: int, count: int) -> bool:
    """An affine f has f(a) + f(b) + f(c) = f(a + b + c)."""
    pattern ^= pattern >> 2 * count
    return not (pattern ^ pattern >> count) & (1 << count) - 1


class Analysis:
    """`sources` are the nets that no logic drives. `forms` has the affine nets, operands first."""

    def __init__(self, netlist: Netlist) -> None:
        self.sources: list[Net] = []
        self.forms: dict[Net, Form] = {ZERO: Form(0, False, ()), ONE: Form(0, True, ())}
        self._gates = without_constants(netlist.gates)
        self._random = random.Random(0)
        self._ones = (1 << 4 * _PATTERNS) - 1
        self._patterns = {ZERO: 0, ONE: self._ones}
        self._rank: dict[Net, int] = {}

    def form(self, net: Net, solve: bool = True) -> Form | None:
        """None if it is not affine. Without `solve`, also if that would take the solver."""
        self._visit(net)
        if net not in self.forms and solve and looks_affine(self._patterns[net], _PATTERNS):
            self._settle(net, solve=True)
        return self.forms.get(net)

    def support(self, net: Net) -> set[Net]:
        """The sources that a visited net may depend on."""
        leaves = self._cone(net, None)[0]
        return {self.sources[place] for leaf in leaves for place in bits(self.forms[leaf].vector)}

    def _visit(self, root: Net) -> None:
        path: dict[Net, Iterator[Net]] = {}
        net: Net | None = root
        while True:
            if net is not None and net not in self._patterns:
                if net in path:
                    nets = list(path)
                    raise LoopError(nets[nets.index(net) :])
                gate = self._gates.get(net)
                path[net] = iter(gate.operands if gate else ())
            if not path:
                return
            last = next(reversed(path))
            net = next(path[last], None)
            if net is None:
                del path[last]
                self._enter(last)

    def _enter(self, net: Net) -> None:
        gate = self._gates.get(net)
        self._rank[net] = len(self._rank)
        if gate is None:
            self._patterns[net] = random_pattern(self._random, _PATTERNS)
            self.forms[net] = Form(1 << len(self.sources), False, ())
            self.sources.append(net)
            return
        values = [self._patterns[operand] for operand in gate.operands]
        self._patterns[net] = evaluate(gate.kind, values, self._ones)
        forms = [self.forms.get(operand) for operand in gate.operands]
        if gate.kind in LOGIC[:4] and None not in forms:
            vector, inverted = 0, gate.kind in ("NOT", "XNOR")
            for form in filter(None, forms):
                vector, inverted = vector ^ form.vector, inverted ^ form.inverted
            self.forms[net] = Form(vector, inverted, gate.operands if vector else ())
        elif looks_affine(self._patterns[net], _PATTERNS):
            self._settle(net, solve=False)

    def _cone(self, root: Net, most: int | None) -> tuple[list[Net], list[Net]]:
        """The nearest settled nets and the gates above them, in order. Empty if too many."""
        seen, waiting = {root}, [root]
        while waiting:
            net = waiting.pop()
            if net not in self.forms:
                fresh = set(self._gates[net].operands) - seen
                seen |= fresh
                waiting += fresh
                if most and len(seen) > most:
                    return [], []
        ordered = sorted(seen, key=lambda net: self._rank.get(net, -1))
        return [n for n in ordered if n in self.forms], [n for n in ordered if n not in self.forms]

    def _settle(self, net: Net, solve: bool) -> None:
        leaves, inner = self._cone(net, None if solve else _MOST_LOCAL_GATES)
        # The leaves of a basis can take any values, and fix all the other leaves.
        basis: list[Net] = []
        echelon: dict[int, tuple[int, int]] = {}
        sums = {}
        for leaf in leaves:
            vector, used = self.forms[leaf].vector, 0
            while pivot := echelon.get(vector.bit_length()):
                vector, used = vector ^ pivot[0], used ^ pivot[1]
            if vector:
                echelon[vector.bit_length()] = vector, used ^ 1 << len(basis)
                used = 1 << len(basis)
                basis.append(leaf)
            sums[leaf] = list(bits(used))
        small = len(basis) <= _MOST_TABLE_INPUTS
        if not inner or not (small or solve):
            return

        def table(columns: Sequence[int], ones: int) -> int:
            values = {}
            for leaf, places in sums.items():
                values[leaf] = ones * self.forms[leaf].inverted
                for place in places:
                    values[leaf] ^= columns[place]
            for one in inner:
                kind, operands, _ = self._gates[one]
                values[one] = evaluate(kind, [values[operand] for operand in operands], ones)
            return values[net]

        # Zero and the unit vectors give the only affine form that it can have.
        units = table([2 << place for place in range(len(basis))], (2 << len(basis)) - 1)
        inverted = bool(units & 1)
        places = [place for place in range(len(basis)) if (units >> place + 1 & 1) != inverted]
        if small:
            columns, ones = table_columns(len(basis)), (1 << (1 << len(basis))) - 1
            difference = table(columns, ones) ^ ones * inverted
            for place in places:
                difference ^= columns[place]
        else:
            difference = self._can_differ(inner, sums, len(basis), places, inverted)
        if not difference:
            vector = 0
            for place in places:
                vector ^= self.forms[basis[place]].vector
            self.forms[net] = Form(vector, inverted, tuple(basis[place] for place in places))

    def _can_differ(
        self,
        inner: Sequence[Net],
        sums: dict[Net, list[int]],
        dimension: int,
        places: Sequence[int],
        inverted: bool,
    ) -> bool:
        """Ask the solver for a point at which the last inner net is not the affine form."""
        from pysat.solvers import Cadical195

        true = last = dimension + 1
        clauses = [[true]]

        def multiplexer(a: int, b: int, select: int) -> int:
            nonlocal last
            last += 1
            for chosen, unless in ((a, select), (b, -select)):
                clauses.extend(([unless, -chosen, last], [unless, chosen, -last]))
            return last

        def total(terms: Iterable[int], inverted: bool) -> int:
            literal = true if inverted else -true
            for place in terms:
                literal = multiplexer(literal, -literal, place + 1)
            return literal

        literals = {leaf: total(terms, self.forms[leaf].inverted) for leaf, terms in sums.items()}
        for net in inner:
            kind, operands, _ = self._gates[net]
            a, b, select = (literals[operands[min(n, len(operands) - 1)]] for n in range(3))
            literals[net] = multiplexer(
                *{
                    "BUF": (-true, true, a),
                    "NOT": (true, -true, a),
                    "XOR": (a, -a, b),
                    "XNOR": (-a, a, b),
                    "AND": (-true, a, b),
                    "OR": (a, true, b),
                    "MUX": (a, b, select),
                }[kind]
            )
        actual, expected = literals[inner[-1]], total(places, inverted)
        with Cadical195([*clauses, [actual, expected], [-actual, -expected]]) as solver:
            solver.conf_budget(_MOST_CONFLICTS)
            answer: bool | None = solver.solve_limited()
        if answer is None:
            raise UndecidedError
        return answer


def without_constants(all_gates: dict[Net, Gate]) -> dict[Net, Gate]:
    """The logic, with each gate that a constant decides cut down. That opens the false loop in
    `assign word[4] = ^(word & mask)`."""
    gates = {net: gate for net, gate in all_gates.items() if gate.kind in LOGIC}
    readers: dict[Net, list[Net]] = {}
    for net, gate in gates.items():
        for operand in gate.operands:
            readers.setdefault(operand, []).append(net)
    known, waiting = {ZERO: ZERO, ONE: ONE}, [ZERO, ONE]
    while waiting:
        for net in readers.get(waiting.pop(), ()):
            if net not in known:
                kind, operands, line = gates[net]
                kind, operands = _simplified(kind, tuple(known.get(one, one) for one in operands))
                gates[net] = Gate(kind, operands, line)
                if kind == "BUF" and operands[0] in known:
                    known[net] = operands[0]
                    waiting.append(net)
    return gates


def _simplified(kind: str, operands: tuple[Net, ...]) -> tuple[str, tuple[Net, ...]]:
    fixed = [one for one in operands if one in (ZERO, ONE)]
    if len(fixed) == len(operands):
        return "BUF", (evaluate(kind, operands, ONE),)
    if kind == "MUX" and operands[2] in fixed:
        return "BUF", (operands[operands[2]],)
    if kind in ("AND", "OR") and fixed:
        other = operands[operands[0] in fixed]
        return "BUF", (fixed[0] if fixed[0] == (kind == "OR") else other,)
    return kind, operands
