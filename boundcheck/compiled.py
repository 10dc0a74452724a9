"""The one way this package compiles a hot loop. Importing it loads numba, so import it late.

Kernels allocate nothing: their callers pass every array. Without reference counting they compile
several times sooner, and a call between two of them costs nothing.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache, NullCache
from numpy.typing import NDArray

from boundcheck import notices

Array = NDArray[Any]
# A narrow or a literal integer as a plain one, so that no part is compiled once for each type.
wide = cast(Callable[[Any], int], np.int64)
# An index that is known not to be negative, which spares numba's test for that.
unsigned = cast(Callable[[Any], int], np.uint32)
_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}


@cache
def _digest_of_kernels() -> str:
    """numba watches only a kernel's own file, and would miss a change in one that it imports."""
    digest, package = hashlib.sha256(), Path(__file__).parent
    for pattern in ("compiled.py", "tunables.py", "search/**/*.py", "checker/**/*.py"):
        for path in sorted(package.glob(pattern)):
            digest.update(path.read_bytes())
    # Kernels with and without bounds checks must not stand in for each other.
    digest.update(bytes([bool(numba.config.BOUNDSCHECK)]))
    return digest.hexdigest()


class _Cache(FunctionCache):  # type: ignore[misc]
    """A cache that is damaged, or cannot be written, costs a compilation and nothing else."""

    def _index_key(self, signature: Any, generator: Any) -> Any:
        return super()._index_key(signature, generator), _digest_of_kernels()

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            found = super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file fails in many ways
            found = None
            with suppress(Exception):
                self.flush()
        if found is None:
            notices.compiling(True)
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)
        notices.compiling(False)


def compiled(function: _Function) -> _Function:
    """Compile on first use and cache on disk. Releasing the GIL lets a worker be stopped."""
    kernel = numba.njit(nogil=True, **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        try:
            kernel._cache = _Cache(function)
        except RuntimeError:  # numba found no folder that it may write to
            kernel._cache = _NoCache()
    return cast(_Function, kernel)


class _NoCache(NullCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> None:
        notices.compiling(True)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        notices.compiling(False)


def called(function: _Function) -> _Function:
    """A part of a kernel, which Python cannot call."""
    return cast(_Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: _Function) -> _Function:
    """A part that is small, or called in one place only."""
    options = {"forceinline": True, "no_cpython_wrapper": True}
    return cast(_Function, numba.njit(**_OPTIONS, **options)(function))


@inlined
def ones(vector: Any) -> int:
    """The compiler knows this for a population count."""
    word, pairs = np.uint64(vector), np.uint64(0x3333333333333333)
    word -= word >> np.uint64(1) & np.uint64(0x5555555555555555)
    word = (word & pairs) + (word >> np.uint64(2) & pairs)
    word = word + (word >> np.uint64(4)) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return wide(word * np.uint64(0x0101010101010101) >> np.uint64(56))
