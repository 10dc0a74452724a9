"""A certificate as one Coq file: the proofs that it needs, the data, and a theorem."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from importlib.resources import files

from boundcheck.checker.certificate import Certificate
from boundcheck.coq.argument import Move, moves_for
from boundcheck.errors import InputError

MOST_ENTRIES, MOST_GATES = 300_000, 20_000
_LIBRARY = "Definitions", "Vectors", "Programs", "Transposition", "Parity", "Checking"
_ITEMS_IN_A_LIST = 200  # Coq's parser recurses over a list's items

_PREAMBLE = """\
(** * The certificate *)

From Coq Require Ascii String.
Import String.StringSyntax.
Local Open Scope string_scope.
Local Set Warnings "-abstract-large-number".

(** Character j is input j. *)
Definition row_of text :=
  map (fun c => Ascii.nat_of_ascii c =? 49) (String.list_ascii_of_string text).
Definition gate_of (pair : N * N) := (N.to_nat (fst pair), N.to_nat (snd pair)).
"""


def _library() -> Iterator[str]:
    for name in _LIBRARY:
        text = (files(__package__) / "proofs" / f"{name}.v").read_text(encoding="utf-8")
        yield re.sub(r"(?m)^From Boundcheck .*\n", "", text)


def _listed(items: Iterable[object], per_line: int = 10) -> str:
    def lines(part: list[str]) -> str:
        starts = range(0, len(part), per_line)
        return "[" + ";\n     ".join("; ".join(part[at : at + per_line]) for at in starts) + "]"

    texts = list(map(str, items))
    starts = range(0, max(len(texts), 1), _ITEMS_IN_A_LIST)
    return "(" + " ++\n    ".join(lines(texts[at : at + _ITEMS_IN_A_LIST]) for at in starts) + ")"


def _argument(moves: list[Move]) -> str:
    def written(move: Move) -> str:
        rows = [] if move.rows is None else [_listed(move.rows, 20) + "%N"]
        return " ".join([move.constructor, *rows])

    return "\n  (".join(map(written, moves)) + ")" * (len(moves) - 1)


def _theorem(certificate: Certificate, name: str) -> str:
    limit, lower = certificate.depth_limit, certificate.lower
    own = other = ""
    if limit is not None:
        own = f"  depth (width the_matrix) the_circuit <= {limit} /\\\n"
        other = f"depth (width the_matrix) c <= {limit} -> "
    lemma = "certified" if limit is None else "certified_within"
    return (
        f"Theorem {name} :\n"
        f"  computes the_circuit the_matrix /\\ size the_circuit = {certificate.upper} /\\\n{own}"
        f"  forall c, computes c the_matrix -> {other}{lower} <= size c.\n"
        f"Proof. apply ({lemma} the_argument). vm_cast_no_check (eq_refl true). Qed.\n\n"
        f"Print Assumptions {name}.\n"
    )


def coq(certificate: Certificate, name: str | None) -> str:
    matrix, circuit, library = certificate.matrix, certificate.circuit, "\n".join(_library())
    if certificate.fan_in > 2:
        raise InputError("the proofs in Coq are about two-input gates; leave out --fan-in")
    if matrix.inputs * matrix.outputs > MOST_ENTRIES or circuit.size > MOST_GATES:
        limits = f"{MOST_ENTRIES:,} matrix entries and {MOST_GATES:,} gates"
        raise InputError(f"an export to Coq is limited to {limits}")
    rows = (f'row_of "{row[: matrix.inputs]}"' for row in matrix.to_strings())
    gates = (f"({a}, {b})" for a, b in circuit.gates)
    outputs = ("None" if signal is None else f"Some {signal}" for signal in circuit.outputs)
    body = (
        f"{library}\n{_PREAMBLE}\n"
        f"Definition the_matrix := {{|\n  width := {matrix.inputs};\n  rows :=\n"
        f"    {_listed(rows, 1)} |}}.\n\n"
        f"Definition the_circuit := {{|\n  gates := map gate_of\n    {_listed(gates, 7)}%N;\n"
        f"  outputs := map (option_map N.to_nat)\n    {_listed(outputs)}%N |}}.\n\n"
        f"Definition the_argument :=\n  {_argument(moves_for(certificate))}.\n\n"
    )
    code = re.sub(r"\(\*.*?\*\)", "", body, flags=re.DOTALL)
    theorem = f"{name}_bounds" if name else "bounds"
    if not re.fullmatch(r"[A-Za-z]\w*", theorem, re.ASCII) or re.search(rf"\b{theorem}\b", code):
        raise InputError(f"{name!r} cannot name a theorem in Coq")
    opening = (
        "(* From boundcheck, for Coq 8.16. Read the first part, and from the_matrix on. *)\n\n"
    )
    return opening + body.replace("\nTheorem ", "\nLemma ") + _theorem(certificate, theorem)
