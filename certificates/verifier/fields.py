"""Reading typed values from a certificate. Nothing in it is trusted, not even its shape.

The verifier reads a proof only through these functions. Each raises `RefusedError` for a value of
the wrong kind, unless it says otherwise.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Number
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ealb_core.model.errors import InputError
from ealb_core.model.numbers import Time, exact

T = TypeVar("T")
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

# With at most 2^14 units, no sum or product of numbers up to this leaves 63 bits.
LARGEST = 1 << 48
_FARTHEST = 10**24  # past any time in the user's unit, and exact in the checker's arithmetic

_WORDS = {dict: "an object", list: "a list", str: "text", int: "a whole number", bool: "a flag"}


class RefusedError(Exception):
    """A step of the proof does not hold."""


@contextmanager
def step(*names: str) -> Iterator[None]:
    """Put these names in front of any refusal from inside."""
    try:
        yield
    except RefusedError as error:
        raise RefusedError(": ".join([*names, str(error)])) from None


def number(data: dict[str, Any], key: str) -> Time | None:
    """The exact value of `key`, if it is there. What is no number raises `InputError`."""
    value = data.get(key)
    if value is None:
        return None
    if type(value) is not int and not isinstance(value, Number):
        raise InputError(f"a certificate's `{key}` is a number")
    found = exact(value, f"the certificate's `{key}`")
    if not -_FARTHEST <= found <= _FARTHEST:
        raise InputError(f"the certificate's `{key}` is past the limit of {_FARTHEST:.0e}")
    return found


def field(data: dict[str, Any], key: str, kind: type[T], default: T | None = None) -> T:
    """The value of `key`, which may be absent only if there is a default."""
    value = data.get(key, default)
    if type(value) is not kind:
        raise RefusedError(f"{key} should be {_WORDS[kind]}")
    return value


def items(data: dict[str, Any], key: str, kind: type[T]) -> list[T]:
    """A list whose items are all of one kind. An absent list is empty."""
    values = field(data, key, list, [])
    if set(map(type, values)) - {kind}:
        raise RefusedError(f"each item of {key} should be {_WORDS[kind]}")
    return values


def integers(data: dict[str, Any], key: str, least: int, most: int) -> Integers:
    """A list of whole numbers within a range."""
    values = items(data, key, int)
    if values and not least <= min(values) <= max(values) <= most:
        raise RefusedError(f"each item of {key} should be from {least} to {most}")
    return np.array(values, np.int64)


def sets(data: dict[str, Any], key: str, size: int) -> Integers:
    """A list of sets of `size` units, each in hexadecimal, as rows of 64-bit words."""
    texts, length = items(data, key, str), -(-size // 8)
    try:
        if set(map(len, texts)) - {2 * length}:
            raise ValueError
        packed = np.frombuffer(bytes.fromhex("".join(texts)), np.uint8).reshape(len(texts), length)
    except ValueError:
        raise RefusedError(f"each item of {key} should be {2 * length} hex digits") from None
    return as_words(packed)


def as_words(packed: NDArray[np.uint8]) -> Integers:
    """Rows of bytes as rows of words. Unit u is bit u % 64 of word u // 64."""
    padded = np.zeros((len(packed), -(-packed.shape[1] // 8) * 8), np.uint8)
    padded[:, : packed.shape[1]] = packed
    return padded.view("<i8").astype(np.int64, copy=False)
