"""How few XOR gates compute a GF(2) matrix, with certificates that anyone can re-check.

The names in `__all__` are the public API. Every submodule is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from boundcheck.circuit import Circuit
from boundcheck.errors import BoundcheckError, InputError
from boundcheck.families import Code
from boundcheck.matrix import Matrix

__version__ = "0.1.0"
__all__ = [
    "BoundcheckError",
    "Circuit",
    "Code",
    "Encoder",
    "InputError",
    "Interrupted",
    "Matrix",
    "Report",
    "Result",
    "Rewritten",
    "Subject",
    "Tradeoff",
    "Verification",
    "encode",
    "export",
    "from_crc",
    "from_field",
    "from_generator",
    "from_parity_check",
    "minimize",
    "pareto",
    "prove",
    "read_circuit",
    "read_matrix",
    "read_subject",
    "reproduce",
    "rewrite",
    "verify",
]

if TYPE_CHECKING:
    from boundcheck.api import (
        encode,
        export,
        from_crc,
        from_field,
        from_generator,
        from_parity_check,
        minimize,
        pareto,
        prove,
        read_circuit,
        read_matrix,
        read_subject,
        reproduce,
        rewrite,
        verify,
    )
    from boundcheck.matrix.parity_check import Encoder
    from boundcheck.paper.report import Report
    from boundcheck.rewriting.outcome import Rewritten
    from boundcheck.running.result import Interrupted, Result, Tradeoff
    from boundcheck.running.verification import Verification
    from boundcheck.subject import Subject
else:

    def __getattr__(name: str) -> object:
        """Load the rest on first use, so that importing the checker loads no solver or search."""
        if name not in __all__:
            raise AttributeError(f"module 'boundcheck' has no attribute {name!r}")
        home = "running.result" if name == "Interrupted" else "api"
        return getattr(import_module(f"boundcheck.{home}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
