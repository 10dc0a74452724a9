"""Checking a whole certificate.

The slow parts are handed, as independent tasks, to a function `run` that executes them all, here
or on other cores. A task that fails raises RejectedError.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from boundcheck.checker.certificate import Certificate
from boundcheck.checker.step import Replay, part, require
from boundcheck.circuit import mismatch
from boundcheck.errors import RejectedError

Run = Callable[[Sequence[Replay]], object]


def run_here(replays: Sequence[Replay]) -> None:
    for replay in replays:
        replay()


def check_certificate(
    certificate: Certificate, run: Run = run_here, reference: bool = False
) -> None:
    """Return only if both bounds are true of the certificate's matrix."""
    matrix, circuit, limit = certificate.matrix, certificate.circuit, certificate.depth_limit
    with part("family"):
        code = certificate.code
        require(code is None or code.matrix() == matrix, f"the matrix is not that of {code}")
    with part("interface"):
        certificate.interface.require_fit(matrix)
    with part("circuit"):
        if fault := mismatch(circuit, matrix):
            raise RejectedError(f"it does not compute the matrix: {fault}")
        if limit is not None:
            require(circuit.depth <= limit, f"its depth is {circuit.depth}, not at most {limit}")
    with part("upper bound"):
        require(
            certificate.upper == circuit.size,
            f"it is given as {certificate.upper}, but the circuit has {circuit.size} gates",
        )
    lower, replays = certificate.argument.show(matrix, limit, reference)
    with part("lower bound"):
        step = f"step 2 ({certificate.argument.step.method})"
        shown = f"it is given as {certificate.lower}, but {step} shows {lower}"
        require(certificate.lower == lower, shown)
        require(lower <= circuit.size, f"it is {lower}, above the circuit's {circuit.size} gates")
    run(replays)
