"""Checking a whole certificate."""

from __future__ import annotations

from boundcheck.checker.certificate import Certificate
from boundcheck.checker.step import Replay, part, require
from boundcheck.circuit import mismatch
from boundcheck.errors import RejectedError


def check_quickly(certificate: Certificate) -> list[Replay]:
    """Both bounds are true of the certificate's matrix once these replays have passed too."""
    matrix, circuit, limit = certificate.matrix, certificate.circuit, certificate.depth_limit
    with part("family"):
        code = certificate.code
        require(code is None or code.matrix() == matrix, f"the matrix is not that of {code}")
    with part("interface"):
        certificate.interface.require_fit(matrix)
    with part("circuit"):
        if fault := mismatch(circuit, matrix):
            raise RejectedError(f"it does not compute the matrix: {fault}")
        widest, fan_in = circuit.fan_in, certificate.fan_in
        require(widest <= fan_in, f"a gate has {widest} operands, not at most {fan_in}")
        if limit is not None:
            require(circuit.depth <= limit, f"its depth is {circuit.depth}, not at most {limit}")
    with part("upper bound"):
        require(
            certificate.upper == circuit.size,
            f"it is given as {certificate.upper}, but the circuit has {circuit.size} gates",
        )
    lower, replays = certificate.argument.show(matrix, limit, fan_in)
    with part("lower bound"):
        step = f"step 2 ({certificate.argument.step.method})"
        shown = f"it is given as {certificate.lower}, but {step} shows {lower}"
        require(certificate.lower == lower, shown)
        require(lower <= circuit.size, f"it is {lower}, above the circuit's {circuit.size} gates")
    return replays
