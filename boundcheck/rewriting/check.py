"""Checking a splice against the gates that it replaces: exactly, and with no code of the search's.

Both sides become affine forms over the nets that are neither XORs nor tables. A form is a number
whose bit 0 is the constant. The cutting only says where to look for tables.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from operator import xor

from boundcheck.formats.rtl.netlist import ONE, ZERO, Gate, Net
from boundcheck.rewriting.design import Splice

_MOST_TABLE_INPUTS = 16
_SUMS = {"BUF": 0, "NOT": 1, "XOR": 0, "XNOR": 1}


class _NotAffineError(Exception):
    pass


def _upwards(
    root: Net, known: Mapping[Net, int], below: Callable[[Net], Sequence[Net]]
) -> Iterator[Net]:
    """The nets that the root needs and that are not known, each after those below it."""
    stack = [root]
    while stack:
        missing = (
            [net for net in below(stack[-1]) if net not in known] if stack[-1] not in known else []
        )
        if missing:
            stack += missing
        elif (net := stack.pop()) not in known:
            yield net


class _Forms:
    def __init__(self, gates: Mapping[Net, Gate], tables: Mapping[Net, Sequence[Net]]) -> None:
        self._gates, self._tables, self._forms, self._variables = (
            gates,
            tables,
            {ZERO: 0, ONE: 1},
            0,
        )

    def _terms(self, net: Net) -> Sequence[Net]:
        gate = self._gates.get(net)
        return self._tables.get(net, gate.operands if gate and gate.kind in _SUMS else ())

    def of(self, root: Net) -> int:
        forms = self._forms
        for net in _upwards(root, forms, self._terms):
            if net in self._tables:
                forms[net] = self._table(net)
            elif terms := self._terms(net):
                forms[net] = reduce(
                    xor, (forms[term] for term in terms), _SUMS[self._gates[net].kind]
                )
            else:
                self._variables += 1
                forms[net] = 1 << self._variables
        return forms[root]

    def _table(self, root: Net) -> int:
        """By its value at every point. A truth table is a number with a bit for each."""
        starts = {net: self._forms[net] for net in (ZERO, ONE, *self._tables[root])}
        variables = sorted({form & ~1 for form in starts.values()} - {0})
        if len(variables) > _MOST_TABLE_INPUTS:
            raise _NotAffineError
        points = range(1 << len(variables))
        columns = {v: sum((p >> n & 1) << p for p in points) for n, v in enumerate(variables)} | {
            0: 0
        }
        true = (1 << len(points)) - 1
        values = {net: columns[form & ~1] ^ true * (form & 1) for net, form in starts.items()}
        for net in _upwards(root, values, self._operands):
            kind, operands = self._gates[net].kind, [values[one] for one in self._operands(net)]
            if kind in _SUMS:
                values[net] = reduce(xor, operands, true * _SUMS[kind])
            elif kind == "MUX":
                values[net] = operands[0] & ~operands[2] | operands[1] & operands[2]
            else:
                values[net] = (
                    operands[0] & operands[1] if kind == "AND" else operands[0] | operands[1]
                )
        constant = values[root] & 1
        used = [v for n, v in enumerate(variables) if values[root] >> (1 << n) & 1 != constant]
        if reduce(xor, (columns[one] for one in used), true * constant) != values[root]:
            raise _NotAffineError
        return reduce(xor, used, constant)

    def _operands(self, net: Net) -> Sequence[Net]:
        if net not in self._gates or self._gates[net].kind not in (*_SUMS, "AND", "OR", "MUX"):
            raise _NotAffineError
        return self._gates[net].operands


def is_equivalent(
    splice: Splice, gates: Mapping[Net, Gate], tables: Mapping[Net, Sequence[Net]]
) -> bool:
    forms = _Forms(gates, tables)
    try:
        old, signals = list(map(forms.of, splice.outputs)), list(map(forms.of, splice.inputs))
    except _NotAffineError:
        return False
    for gate in splice.circuit.gates:
        signals.append(reduce(xor, (signals[operand] for operand in gate)))
    new = (0 if signal is None else signals[signal] for signal in splice.circuit.outputs)
    return old == [form ^ (row in splice.inverted) for row, form in enumerate(new)]
