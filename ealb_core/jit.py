"""How Numba compiles the solvers' inner loops, and where the machine code is kept.

A folder of compiled code is called a kernel. Its functions are marked `entry` or `inner`, and work
on arrays that Python has allocated. With NUMBA_DISABLE_JIT=1 they run as plain Python.
"""

import functools
import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.cpython.unsafe import numbers
from numba.extending import intrinsic

from ealb_core.compiling import TolerantCache

F = TypeVar("F", bound=Callable[..., Any])

# Reference counting is off (`_nrt`): nothing is allocated, and it would double the run time.
_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}


@functools.cache
def _cache_folder(here: Path) -> Path | None:
    """A folder for the source in `here` and this file, as Numba misses a change to a callee."""
    source = b"".join(file.read_bytes() for file in [Path(__file__), *sorted(here.glob("*.py"))])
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


CACHE = _cache_folder(Path(__file__).parent)
COMPILED = not numba.config.DISABLE_JIT

# What stands in plain Python for the functions below, which exist only in compiled code.
PLAIN: dict[str, Callable[..., Any]] = {
    "leading_zeros": lambda word: 64 - (int(word) % 2**64).bit_length(),
    "trailing_zeros": lambda word: (int(word) & -int(word)).bit_length() - 1,
    "prefetch": lambda *_: None,
    "positions_of": lambda array, value: sum(1 << k for k, x in enumerate(array) if x == value),
}

leading_zeros: Callable[[int], int] = numbers.leading_zeros if COMPILED else PLAIN["leading_zeros"]
trailing_zeros: Callable[[int], int] = (
    numbers.trailing_zeros if COMPILED else PLAIN["trailing_zeros"]
)


def _prefetch(_: object, array: Any, index: Any) -> tuple[object, Callable[..., None]]:
    def generate(context: Any, builder: Any, signature: object, arguments: Any) -> None:
        view = context.make_array(array)(context, builder, arguments[0])
        byte, word = ir.IntType(8), ir.IntType(32)
        offset = builder.mul(arguments[1], builder.extract_value(view.strides, 0))
        address = builder.gep(builder.bitcast(view.data, byte.as_pointer()), [offset])
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(function, [address, word(0), word(3), word(1)])  # to read, to keep, as data

    return numba.void(array, numba.int64), generate


# Start to load `array[index]` into the processor's cache, without waiting for it.
prefetch: Callable[[Any, int], None] = intrinsic(_prefetch) if COMPILED else PLAIN["prefetch"]


def _positions_of(_: object, array: Any, value: Any) -> tuple[object, Callable[..., Any]]:
    def generate(context: Any, builder: Any, signature: object, arguments: Any) -> Any:
        view = context.make_array(array)(context, builder, arguments[0])
        vector = ir.VectorType(context.get_data_type(array.dtype), array.nitems)
        elements = builder.load(builder.bitcast(view.data, vector.as_pointer()), align=1)
        wanted = ir.Constant(vector, None)
        for position in range(array.nitems):
            wanted = builder.insert_element(wanted, arguments[1], ir.IntType(32)(position))
        equal = builder.icmp_unsigned("==", elements, wanted)
        return builder.zext(builder.bitcast(equal, ir.IntType(array.nitems)), ir.IntType(64))

    return numba.int64(array, array.dtype), generate


# A number whose bit k says whether `array[k]` is `value`, such as 0b101 for 7 in [7, 2, 7]. The
# array is a short one of integers, and a field of a record. All are compared at once, as a vector.
positions_of: Callable[[Any, int], int] = (
    intrinsic(_positions_of) if COMPILED else PLAIN["positions_of"]
)


def entry(function: F) -> F:
    """Compile a function that Python calls. Other threads run meanwhile."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    if COMPILED and (folder := _cache_folder(Path(function.__code__.co_filename).parent)):
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled._cache = TolerantCache(function)
        finally:
            numba.config.CACHE_DIR = usual
    return cast(F, compiled)


def inner(function: F) -> F:
    """Compile a function into those that call it."""
    return cast(F, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))
