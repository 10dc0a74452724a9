"""The size question over bit-vectors, as SMT-LIB 2 text (encodings/bitvectors.md).

It shares no code with the CNF encodings, so that it can serve as a second opinion on them.
"""

from __future__ import annotations

from boundcheck.matrix.instance import Instance

VERSION = 1
MOST_TERMS = 500_000


def obstacle(instance: Instance, size: int) -> str | None:
    """Why the formula is too large to build, if it is."""
    terms = size * (2 * instance.inputs + size + len(instance.targets))
    terms *= 1 + instance.inputs // 8
    if terms > MOST_TERMS:
        return f"{size} gates on {instance.inputs} inputs need more than {MOST_TERMS:,} terms"
    return None


def _any_of(terms: list[str]) -> str:
    if len(terms) > 1:
        return f"(or {' '.join(terms)})"
    return terms[0] if terms else "false"


def smtlib(instance: Instance, size: int, depth: int | None) -> str:
    """Gate i is `g<i>`, its operands are signals `a<i>` and `b<i>`, and its level is `d<i>`."""
    inputs = max(instance.inputs, 1)
    size = 0 if depth == 0 else size  # a spare gate would have no level to go to
    width = (inputs + size).bit_length()
    limited = depth is not None and depth < size

    def vector(value: int) -> str:
        return f"#b{value:0{inputs}b}"

    def number(value: int) -> str:
        return f"(_ bv{value} {width})"

    lines = [
        f"; boundcheck encoding bitvectors, version {VERSION}",
        f"; is there a circuit of at most {size} XOR gates"
        + ("?" if depth is None else f" and depth at most {depth}?"),
        "(set-logic QF_BV)",
    ]
    signals = [vector(1 << position) for position in range(inputs)]
    for gate in range(size):
        lines += [f"(declare-const {name}{gate} (_ BitVec {inputs}))" for name in "lrg"]
        lines += [f"(declare-const {name}{gate} (_ BitVec {width}))" for name in "abd"]
        for pick, operand in ((f"a{gate}", f"l{gate}"), (f"b{gate}", f"r{gate}")):
            for signal, value in enumerate(signals):
                effect = f"(= {operand} {value})"
                if limited and signal >= inputs:
                    effect = f"(and {effect} (bvult d{signal - inputs} d{gate}))"
                lines.append(f"(assert (=> (= {pick} {number(signal)}) {effect}))")
        lines.append(f"(assert (bvule a{gate} b{gate}))")
        lines.append(f"(assert (bvult b{gate} {number(len(signals))}))")
        lines.append(f"(assert (= g{gate} (bvxor l{gate} r{gate})))")
        if limited:
            lines.append(f"(assert (bvult d{gate} {number(depth or 0)}))")
        if gate:
            previous = f"(concat b{gate - 1} a{gate - 1})"
            lines.append(f"(assert (bvule {previous} (concat b{gate} a{gate})))")
        signals.append(f"g{gate}")
    for target in instance.targets:
        holders = [f"(= {gate} {vector(target)})" for gate in signals[inputs:]]
        lines.append(f"(assert {_any_of(holders)})")
    return "\n".join([*lines, "(check-sat)", ""])
