"""Which nets of a design are sums of others: XOR gates, and small tables that are affine."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from operator import xor
from typing import NamedTuple

from boundcheck.formats.rtl.affine import (
    LOGIC,
    evaluate,
    looks_affine,
    random_pattern,
    table_columns,
)
from boundcheck.formats.rtl.netlist import ONE, ZERO, Gate, Net
from boundcheck.rewriting.design import Design

_MOST_TABLE_INPUTS, _MOST_TABLE_GATES, _PATTERNS = 10, 20_000, 256
_ONES = (1 << 4 * _PATTERNS) - 1

Literal = tuple[Net, bool]
"""A *base*, and whether it is inverted. A base is ZERO, or a net that copies no other."""


class Sum(NamedTuple):
    """A table also `reads` bases that make no difference to it."""

    terms: tuple[Net, ...]
    inverted: bool
    reads: tuple[Net, ...]


class _Local(NamedTuple):
    """A function of a few `leaves`, with its values on their random patterns."""

    leaves: frozenset[Net]
    pattern: int


class Linearity:
    """`order` has the bases that gates drive, operands first. `drivers` are the nets whose own gate
    computes a sum, and `tables` has the nets at which each table begins."""

    def __init__(self, design: Design) -> None:
        self._design, self._random = design, random.Random(0)
        self._literals: dict[Net, Literal] = {ONE: (ZERO, True)}
        self._locals: dict[Net, _Local] = {ZERO: _Local(frozenset(), 0)}
        self._leaves: dict[Net, _Local] = {}
        self._by_terms: dict[tuple[Net, ...], Net] = {}
        self._rank: dict[Net, int] = {}
        self.order: list[Net] = []
        self.sums: dict[Net, Sum] = {}
        self.drivers: dict[Net, list[Net]] = {}
        self.tables: dict[Net, tuple[Net, ...]] = {}
        self.names = defaultdict[Net, list[str]](list)
        for net in _operands_first(design):
            self._enter(net, design.gates[net])
            if design.name_of(net) and (base := self.base(net)) not in self.sums and base != ZERO:
                self._locals.pop(base, None)  # a table's address may be named, but not its inside
        for net in design.places:
            if name := design.name_of(net):
                self.names[self.base(net)].append(name)

    def literal(self, net: Net) -> Literal:
        return self._literals.get(net, (net, False))

    def base(self, net: Net) -> Net:
        return self.literal(net)[0]

    def reads(self, base: Net) -> tuple[Net, ...]:
        if base in self.sums:
            return self.sums[base].reads
        return tuple(map(self.base, self._design.gates[base].operands))

    def _enter(self, net: Net, gate: Gate) -> None:
        places, operands = self._design.places, [self.literal(one) for one in gate.operands]
        placed = all(base in places or base == ZERO for base, _ in operands)
        inverted = reduce(xor, (flip for _, flip in operands), gate.kind in ("NOT", "XNOR"))
        if gate.kind in ("BUF", "NOT") and (placed or net not in places):
            self._literals[net] = operands[0][0], inverted
            return
        if gate.kind in ("XOR", "XNOR") and placed and net in places:
            terms = tuple(sorted(({operands[0][0]} ^ {operands[1][0]}) - {ZERO}))
            base = self._by_terms.setdefault(terms, net) if len(terms) == 2 else (*terms, ZERO)[0]
            self.drivers.setdefault(base, []).append(net)
            if base != net:
                flip = len(terms) == 2 and self.sums[base].inverted
                self._literals[net] = base, inverted ^ flip
                return
            self.sums[net] = Sum(terms, inverted, terms)
        elif gate.kind in LOGIC and (local := self._local(gate.kind, operands)):
            self._locals[net] = local
            if net in places and looks_affine(local.pattern, _PATTERNS):
                self._try_table(net, sorted(local.leaves))
        self._rank[net] = len(self.order)
        self.order.append(net)

    def _leaf(self, base: Net) -> _Local:
        if base not in self._leaves:
            self._leaves[base] = _Local(frozenset([base]), random_pattern(self._random, _PATTERNS))
        return self._leaves[base]

    def _local(self, kind: str, operands: list[Literal]) -> _Local | None:
        """A table is looked into only if that brings no new leaf."""
        parts = [
            (base not in self.sums and self._locals.get(base)) or self._leaf(base)
            for base, _ in operands
        ]
        leaves = frozenset[Net]().union(*(part.leaves for part in parts))
        for place, (base, _) in enumerate(operands):
            if base in self.tables and base in leaves and self._locals[base].leaves <= leaves:
                parts[place] = self._locals[base]
        leaves = frozenset[Net]().union(*(part.leaves for part in parts))
        if len(leaves) > _MOST_TABLE_INPUTS:
            return None
        values = [part.pattern ^ _ONES * flip for part, (_, flip) in zip(parts, operands)]
        return _Local(leaves, evaluate(kind, values, _ONES))

    def _try_table(self, net: Net, leaves: list[Net]) -> None:
        gates, columns, ones = (
            self._design.gates,
            table_columns(len(leaves)),
            (1 << (1 << len(leaves))) - 1,
        )
        values, inner, seen, starts = (
            dict(zip(leaves, columns)) | {ZERO: 0},
            [net],
            {net},
            set[Net](),
        )
        for one in inner:
            for operand in gates[one].operands:
                if (base := self.base(operand)) in values:
                    starts.add(operand)
                elif base not in seen:
                    if (
                        len(inner) > _MOST_TABLE_GATES
                        or base not in self._rank
                        or gates[base].kind not in LOGIC
                    ):
                        return
                    seen.add(base)
                    inner.append(base)
        for one in sorted(inner, key=lambda base: self._rank.get(base, len(self.order))):
            literals = map(self.literal, gates[one].operands)
            values[one] = evaluate(
                gates[one].kind, [values[b] ^ ones * flip for b, flip in literals], ones
            )
        inverted = values[net] & 1
        terms = tuple(
            leaf for n, leaf in enumerate(leaves) if values[net] >> (1 << n) & 1 != inverted
        )
        reads = tuple(leaf for leaf in leaves if leaf >= 0)  # an x that is never chosen is no input
        exact = reduce(xor, (values[term] for term in terms), ones * inverted) == values[net]
        if exact and all(one in self._design.places for one in (*terms, *reads)):
            self.sums[net], self.tables[net] = Sum(terms, bool(inverted), reads), tuple(starts)
            self.drivers[net] = [net]


def _operands_first(design: Design) -> Iterator[Net]:
    """The nets that the ends depend on. A loop is cut as if it went through a box."""
    gates, done = design.gates, set[Net]()
    for root in [net for end in design.ends for net in end]:
        path = {root: iter(gates[root].operands)} if root in gates and root not in done else {}
        stack = list(path)
        while stack:
            net = stack[-1]
            operand = next(path[net], None)
            if operand is None:
                del path[stack.pop()]
                done.add(net)
                yield net
            elif operand in path:
                cut = design.new_net(like=operand)
                operands = tuple(cut if one == operand else one for one in gates[net].operands)
                gates[net] = gates[net]._replace(operands=operands)
                design.ends.append((operand,))
                design.into_boxes.add(operand)
                design.from_boxes.add(cut)
            elif operand in gates and operand not in done:
                path[operand] = iter(gates[operand].operands)
                stack.append(operand)
