"""The line as the arrays that the compiled loops read, and the helpers that both of them use.

`spans.line_arrays` fills the arrays. Operations are those of `Problem`, times are in ticks, and
stations are counted from 0.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ealb_core.jit import inner

Integers = NDArray[np.int64]

NONE = -1
# The flags of an operation's enclave.
COMES_FIRST = 1  # nothing precedes it on its first station
COMES_LAST = 2  # nothing follows it on its last station
STRADDLES = 4  # it may cross a boundary between stations wherever it begins


class PackedLists(NamedTuple):
    """A list for each operation: `values[at[j]:at[j + 1]]`."""

    at: Integers
    values: Integers


class LineArrays(NamedTuple):
    """What the searches read and never change."""

    cycle: int
    scale: int  # a cost is this times a sum of squared loads, which makes shared loads whole
    time: Integers
    before: PackedLists  # an enclave's first operations wait for all that any member waits for
    after: PackedLists
    flags: Integers
    enclave: Integers  # NONE outside enclaves
    members: Integers  # the size of the operation's enclave, or 1
    earliest: Integers  # R9: the first and last station that is allowed
    latest: Integers
    zone: Integers  # 0 for none
    apart: PackedLists  # the numbers of the lists that name the operation
    together: Integers  # the number of its list, or NONE
    partners: Integers  # the other operations in that list
    key: Integers  # random; the hash of a set of operations is the XOR of their keys


@inner
def has_conflicts(line: LineArrays, j: int) -> bool:
    """R8: whether the operation has a zone, or is on an `apart` list."""
    return bool((line.zone[j] > 0) | (line.apart.at[j] < line.apart.at[j + 1]))


@inner
def must_be_apart(line: LineArrays, i: int, j: int) -> bool:
    """R8: whether two operations may not touch one station."""
    found = (line.zone[i] > 0) & (line.zone[j] > 0) & (line.zone[i] != line.zone[j])
    for a in range(line.apart.at[i], line.apart.at[i + 1]):
        for b in range(line.apart.at[j], line.apart.at[j + 1]):
            found |= line.apart.values[a] == line.apart.values[b]
    return bool(found)


@inner
def random_below(seed: Integers, count: int) -> int:
    """A number from 0 to `count - 1`, by a linear congruential generator that advances `seed`."""
    seed[0] = (int(seed[0]) * 25214903917 + 11) & (2**48 - 1)
    return int(((seed[0] >> 17) * count) >> 31)
