"""How kernel functions are compiled, and where the machine code is kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

# Reference counting is off (`_nrt`): nothing is allocated, and it would double the run time.
_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}


def _cache_folder() -> Path | None:
    """A folder for this very source, as Numba's own cache misses a change to a callee's file."""
    here = Path(__file__).parent
    source = b"".join(file.read_bytes() for file in sorted(here.glob("*.py")))
    name = f"kernel-{hashlib.sha256(source).hexdigest()[:16]}"
    users = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    for root in filter(None, (numba.config.CACHE_DIR, here / "__pycache__", Path(users, "ealb"))):
        try:
            (folder := Path(root, name)).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


CACHE = _cache_folder()


def entry(function: F) -> F:
    """Compile a function that Python calls."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(CACHE)
    try:
        return cast(F, numba.njit(cache=CACHE is not None, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = usual


def inner(function: F) -> F:
    """Compile a function into those that call it."""
    return cast(F, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))
