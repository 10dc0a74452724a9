"""Building a circuit gate by gate."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterable, Sequence

from boundcheck.circuit import Circuit
from boundcheck.matrix.instance import Instance

Signal = int | None
"""A signal's number, or None for the constant zero."""


class Builder:
    """Its sums take gates of up to `fan_in` operands. `arrivals` are the inputs' levels."""

    def __init__(self, inputs: int, fan_in: int = 2, arrivals: Sequence[int] = ()) -> None:
        self.inputs, self.fan_in = inputs, fan_in
        self.gates: list[tuple[int, ...]] = []
        self.levels = list(arrivals) or [0] * inputs

    def gate(self, a: int, b: int, *more: int) -> int:
        level = max(self.levels[a], self.levels[b])
        if more:
            level = max(level, *map(self.levels.__getitem__, more))
        self.gates.append(tuple(sorted((a, b, *more))) if more else (a, b) if a < b else (b, a))
        self.levels.append(level + 1)
        return len(self.levels) - 1

    def xor(self, a: Signal, b: Signal) -> Signal:
        """Add two signals; adding zero costs no gate."""
        if a is None or b is None:
            return b if a is None else a
        return self.gate(a, b)

    def total(self, terms: Iterable[Signal]) -> Signal:
        """Add up the terms, always the shallowest first, which gives the least depth.

        Only the first gate can have room to spare.
        """
        heap = [(self.levels[term], term) for term in terms if term is not None]
        heapq.heapify(heap)
        while len(heap) > 1:
            count = (len(heap) - 2) % (self.fan_in - 1) + 2
            signal = self.gate(*[heapq.heappop(heap)[1] for _ in range(count)])
            heapq.heappush(heap, (self.levels[signal], signal))
        return heap[0][1] if heap else None

    def include(self, circuit: Circuit, inputs: Iterable[Signal]) -> list[Signal]:
        """Add a copy of the circuit that reads these signals, and return its outputs."""
        signals = list(inputs)
        for gate in circuit.gates:
            live = [signal for operand in gate if (signal := signals[operand]) is not None]
            signals.append(self.gate(*live) if len(live) > 1 else live[0] if live else None)
        return [None if output is None else signals[output] for output in circuit.outputs]

    def finish(self, outputs: Iterable[Signal]) -> Circuit:
        return Circuit(self.inputs, tuple(self.gates), tuple(outputs))


def pruned(circuit: Circuit) -> Circuit:
    """The circuit without the gates that no output needs."""
    needed = [False] * (circuit.inputs + circuit.size)
    for output in circuit.outputs:
        if output is not None:
            needed[output] = True
    for signal in reversed(range(circuit.inputs, len(needed))):
        if needed[signal]:
            for operand in circuit.gates[signal - circuit.inputs]:
                needed[operand] = True
    if all(needed[circuit.inputs :]):
        return circuit
    builder = Builder(circuit.inputs)
    renamed = list(range(circuit.inputs))
    for signal, gate in enumerate(circuit.gates, circuit.inputs):
        renamed.append(builder.gate(*map(renamed.__getitem__, gate)) if needed[signal] else -1)
    return builder.finish(None if s is None else renamed[s] for s in circuit.outputs)


def packed(circuit: Circuit, fan_in: int, arrivals: Sequence[int] = ()) -> Circuit:
    """With each tree of gates that nothing else reads added up anew, in gates of this fan-in."""
    builder, outputs = Builder(circuit.inputs, fan_in, arrivals), set(circuit.outputs)
    uses = Counter(operand for gate in circuit.gates for operand in gate)
    terms: dict[int, list[Signal]] = {position: [position] for position in range(circuit.inputs)}
    for signal, gate in enumerate(circuit.gates, circuit.inputs):
        parts = [
            terms.pop(one) if uses[one] == 1 and one not in outputs else [*terms[one]]
            for one in gate
        ]
        *others, whole = sorted(parts, key=len)
        whole += (term for part in others for term in part)
        terms[signal] = (
            whole if uses[signal] == 1 and signal not in outputs else [builder.total(whole)]
        )
    return builder.finish(
        None if signal is None else terms[signal][0] for signal in circuit.outputs
    )


def widened(circuit: Circuit, fan_in: int) -> Circuit:
    """Packed if gates may be wider than two inputs, and else as it is."""
    return circuit if fan_in == 2 else packed(circuit, fan_in)


def assembled(instance: Instance, helpers: Sequence[int]) -> Circuit:
    """The shallowest circuit for the targets whose other gates are among `helpers`."""
    builder = Builder(instance.inputs)
    signals = {unit: position for position, unit in enumerate(instance.units)}
    missing = sorted({*instance.targets, *helpers} - {0, *signals})
    while missing:
        earlier = dict(signals)
        for vector in missing:
            part = next((part for part in earlier if part ^ vector in earlier), None)
            if part is not None:
                signals[vector] = builder.gate(earlier[part], earlier[part ^ vector])
        if len(signals) == len(earlier):
            break
        missing = [vector for vector in missing if vector not in signals]
    return pruned(builder.finish(signals[target] for target in instance.targets))
