"""Compiling the inner loops of `weights` and `states` with Numba.

With NUMBA_DISABLE_JIT=1 they run as plain Python. The cache only saves time: one that is damaged or
cannot be written costs a compilation, and changes no verdict.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from ealb_core import compiling

F = TypeVar("F", bound=Callable[..., Any])


def _can_cache() -> bool:
    """Whether Numba has a folder to keep machine code in, for the files of this package."""
    try:
        compiling.TolerantCache(_can_cache)
    except RuntimeError:
        return False
    return True


_CACHE = _can_cache()
NOTICE = compiling.notice("the verifier", 15, kept=_CACHE)


def inner(function: F) -> F:
    """Compile a function into its callers. None allocates, so references need no counting."""
    return cast(F, numba.njit(_nrt=False, forceinline=True)(function))


def entry(function: F) -> F:
    """Compile a function that Python calls. The cache watches one file: keep its callees there."""
    compiled = numba.njit(_nrt=False)(function)
    if _CACHE:
        compiled._cache = compiling.TolerantCache(function)
    return cast(F, compiled)
