"""Sets of operations, 64 to a word, as the whole kernel keeps them."""

import numpy as np
from numpy.typing import NDArray

from ealb_core.jit import inner, leading_zeros, trailing_zeros

Words = NDArray[np.int64]


@inner
def bit(op: int) -> int:
    """The operation's bit in its word, where the last is the sign."""
    return int(np.int64(1) << (op & 63))


@inner
def has(words: Words, op: int) -> bool:
    """Whether `op` is in the set."""
    return bool(words[op >> 6] >> (op & 63) & 1)


@inner
def add(words: Words, op: int) -> None:
    """Put `op` in the set."""
    words[op >> 6] |= bit(op)


@inner
def remove(words: Words, op: int) -> None:
    """Take `op` out of the set."""
    words[op >> 6] &= ~bit(op)


@inner
def lowest(word: int, index: int) -> int:
    """The first operation in `word`, which is number `index` of its set and is not empty."""
    return int(64 * index + trailing_zeros(word))


@inner
def rest(word: int) -> int:
    """`word` without its first operation. Unsigned, as signed overflow is undefined."""
    return int(word & np.int64(np.uint64(np.int64(word)) - np.uint64(1)))


@inner
def highest(word: int, index: int) -> int:
    """The last operation in `word`."""
    return int(64 * index + 63 - leading_zeros(word))


@inner
def is_empty(words: Words) -> bool:
    """Whether the set has no operation."""
    for word in words:  # noqa: SIM110
        if word:
            return False
    return True


@inner
def within(part: Words, whole: Words) -> bool:
    """Whether every operation of `part` is in `whole`."""
    for w in range(len(part)):  # noqa: SIM110 (Numba has no generator expressions)
        if part[w] & ~whole[w]:
            return False
    return True
