"""The gates that running a program on symbols leaves, and the sums that they come to.

A *literal* is twice a node's number, plus 1 if it is inverted. Node 0 is the constant zero.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from boundcheck.circuit.builder import Builder, Signal
from boundcheck.errors import InputError
from boundcheck.formats.options import MOST_TERMS
from boundcheck.formats.rtl.affine import Analysis, UndecidedError
from boundcheck.formats.rtl.netlist import Gate, Netlist
from boundcheck.formats.text import Line, seconds_left

# Such a gate costs this many terms, since it takes far longer to settle than a sum.
_TERMS_PER_GATE = 10
_WIDE = 1000


@dataclass(frozen=True, slots=True)
class Other:
    """A gate that is no sum, or without a `kind` a value that is unknown. `cause` tells a user."""

    kind: str | None
    operands: tuple[int, ...]
    line: Line
    cause: str


class Logic:
    """A node is a sum of literals, another gate, or None for a source. `named` are the nodes that
    a variable holds, and `line` is that of the statement that is running."""

    def __init__(self) -> None:
        self.nodes: list[tuple[int, ...] | Other | None] = [()]
        self.named: list[tuple[Line, Sequence[int]]] = []
        self.line, self.terms = Line(1, ""), 0
        self._latest_sums: list[int] = []

    def spend(self, terms: int) -> None:
        self.terms += terms
        if self.terms > MOST_TERMS:
            raise self.line.error(f"the program is past the limit of {MOST_TERMS:,} terms")

    def _add(self, nodes: Iterable[tuple[int, ...] | Other | None]) -> list[int]:
        first = len(self.nodes)
        self.nodes += nodes
        return list(range(2 * first, 2 * len(self.nodes), 2))

    def sources(self, count: int) -> list[int]:
        self.spend(count)
        return self._add([None] * count)

    def unknown(self, cause: str) -> int:
        return self._add([Other(None, (), self.line, cause)])[0]

    def copies(self, literals: Sequence[int]) -> list[int]:
        """Nodes of a variable's own, so that it shows which of its values are read."""
        self.spend(len(literals))
        # A wide sum that was only just made is the variable's own already.
        fresh = len(literals) > _WIDE and literals == self._latest_sums
        made, self._latest_sums = list(literals) if fresh else self._add(zip(literals)), []
        self.named.append((self.line, made))
        if min(literals, default=2) > 1:
            return made
        return [new if old > 1 else old for new, old in zip(made, literals)]

    def xor(self, literals: Iterable[int]) -> int:
        terms, inverted = [], 0
        for literal in literals:
            inverted ^= literal & 1
            if literal > 1:
                terms.append(literal & ~1)
        if len(terms) < 2:
            return inverted | sum(terms)
        self.nodes.append(tuple(terms))
        return 2 * len(self.nodes) - 2 | inverted

    def sums(self, words: Sequence[Sequence[int]]) -> list[int]:
        """Bit by bit, of words that are equally long."""
        self.spend(len(words) * len(words[0]))
        if len(words[0]) > 1 and any(min(word) > 1 for word in words):
            self._latest_sums = self._add(zip(*words))
            return list(self._latest_sums)
        return list(map(self.xor, zip(*words)))

    def both(self, a: int, b: int, cause: str) -> int:
        if a < 2 or b < 2:
            return min(a, b) and max(a, b)
        if a >> 1 == b >> 1:
            return a if a == b else 0
        return self._gate("AND", (a, b), cause)

    def either(self, a: int, b: int, cause: str) -> int:
        return self.both(a ^ 1, b ^ 1, cause) ^ 1

    def choice(self, condition: int, chosen: int, otherwise: int) -> int:
        if condition < 2 or chosen == otherwise:
            return chosen if condition else otherwise
        if chosen == otherwise ^ 1:
            return self.xor((condition, otherwise))
        return self._gate("MUX", (otherwise, chosen, condition), "this choice is not linear")

    def _gate(self, kind: str, operands: tuple[int, ...], cause: str) -> int:
        self.spend(_TERMS_PER_GATE)
        return self._add([Other(kind, operands, self.line, cause)])[0]

    def operands(self, node: int) -> tuple[int, ...]:
        found = self.nodes[node]
        return found.operands if isinstance(found, Other) else found or ()

    def cone(self, literals: Iterable[int]) -> list[int]:
        """The nodes that these depend on, each after its operands."""
        order, state = [], bytearray(len(self.nodes))
        waiting = [literal >> 1 for literal in literals][::-1]
        while waiting:
            node = waiting.pop()
            if node < 0:
                state[~node] = 2
                order.append(~node)
                if not len(order) % 4096:
                    seconds_left()
            elif not state[node]:
                state[node] = 1
                waiting.append(~node)
                waiting += [operand >> 1 for operand in self.operands(node)]
            elif state[node] == 1:
                lines = (line for line, named in self.named if 2 * node in named)
                raise next(lines, self.line).error("it depends on its own result, through a loop")
        return order


class Sums:
    """Some literals as sums of sources. It refuses those that are none."""

    def __init__(self, logic: Logic, literals: Sequence[int]) -> None:
        order = logic.cone(literals)
        self._terms: dict[int, Sequence[int]] = {}
        self._ones = {0: 0}
        if any(isinstance(logic.nodes[node], Other) for node in order):
            self._settle(logic, order, literals)
        else:
            for node in order:
                if (terms := logic.nodes[node]) is not None:
                    self._terms[node] = [term >> 1 for term in logic.operands(node)]
                    one = 0
                    for term in terms if isinstance(terms, tuple) else ():
                        one ^= term & 1 ^ self._ones.get(term >> 1, 0)
                    self._ones[node] = one
            self.sources = {node for node in order if logic.nodes[node] is None}
        self._kept = {literal >> 1 for _, named in logic.named for literal in named}
        self._kept.update(literal >> 1 for literal in literals)

    def _settle(self, logic: Logic, order: Sequence[int], literals: Sequence[int]) -> None:
        """As for a module. The nets are the literals, and past those the steps of long sums."""
        netlist = Netlist("")
        spare = iter(range(2 * len(logic.nodes), 1 << 62, 2))
        for node in filter(None, order):
            found, operands = logic.nodes[node], logic.operands(node)
            netlist.gates[2 * node + 1] = Gate("NOT", (2 * node,), None)
            if isinstance(found, Other) and found.kind:
                netlist.gates[2 * node] = Gate(found.kind, operands, None)
            elif operands:
                total = operands[0]
                for term in operands[1:]:
                    netlist.gates[step := next(spare)] = Gate("XOR", (total, term), None)
                    total = step
                netlist.gates[2 * node] = Gate("BUF", (total,), None)
        analysis, self.sources = Analysis(netlist), set()
        needed = 0
        for literal in literals:
            try:
                form = analysis.form(literal & ~1)
            except UndecidedError:
                raise InputError(
                    "it could not be shown to be linear within the solver's limit"
                ) from None
            if form is None:
                raise _cause(logic, literal, analysis)
            needed |= form.vector
        for place, net in enumerate(analysis.sources):
            if needed >> place & 1:
                if isinstance(found := logic.nodes[net >> 1], Other):
                    raise found.line.error(found.cause)
                self.sources.add(net >> 1)
        sources = set(analysis.sources)
        for net, form in analysis.forms.items():
            if not net & 1 and net not in sources:
                self._terms[net >> 1] = [term >> 1 for term in form.terms]
                self._ones[net >> 1] = form.inverted

    def inverted(self, literal: int) -> bool:
        return bool(literal & 1 ^ self._ones.get(literal >> 1, 0))

    def wired(
        self, positions: Mapping[int, int], inputs: int, wide: bool
    ) -> tuple[Builder, dict[int, Signal]]:
        """All the gates, and each node's signal. Sources without a position count as zero."""
        builder, signals = Builder(inputs, MOST_TERMS if wide else 2), dict[int, Signal](positions)
        uses = Counter(term for terms in self._terms.values() for term in terms)
        # Brackets within one sum do not fix the shape of its tree.
        inlined: dict[int, list[Signal]] = {}
        for node, terms in self._terms.items():
            parts: list[Signal] = []
            for term in terms:
                parts += inlined.pop(term) if term in inlined else [signals.get(term)]
            if uses[node] == 1 and node not in self._kept:
                inlined[node] = parts
            else:
                signals[node] = builder.total(parts)
                seconds_left()
        return builder, signals


def _cause(logic: Logic, literal: int, analysis: Analysis) -> InputError:
    def culprits() -> Iterator[Other]:
        for node in logic.cone([literal]):
            found = logic.nodes[node]
            if isinstance(found, Other) and (2 * node not in analysis.forms or not found.kind):
                yield found

    first = min(culprits(), key=lambda gate: gate.kind in (None, "MUX"))
    return first.line.error(first.cause)
