"""A hash table of sets. A slot holds 32 bits of the hash and a row number, or 0 if it is empty.

A pass has one for the states that it remembers, and one for each thread's children.
"""

from bnb.bbr.kernel.bits import Words
from bnb.bbr.kernel.layout import NONE, Integers
from ealb_core.jit import entry, inner

_LOW = (1 << 32) - 1


@inner
def find(slots: Integers, rows: Integers, column: int, placed: Words, hash: int) -> int:
    """The row whose set, which begins at `column`, is `placed`; or NONE. The match is exact."""
    mask = len(slots) - 1
    at = hash >> 32 & mask
    while slots[at]:
        if not (slots[at] ^ hash) >> 32:
            row = (slots[at] & _LOW) - 1
            w = 0
            while w < len(placed) and rows[row, column + w] == placed[w]:
                w += 1
            if w == len(placed):
                return int(row)
        at = (at + 1) & mask
    return NONE


@inner
def insert(slots: Integers, hash: int, row: int) -> None:
    """Enter a row under its set's hash. The table must have an empty slot."""
    mask = len(slots) - 1
    at = hash >> 32 & mask
    while slots[at]:
        at = (at + 1) & mask
    slots[at] = hash & ~_LOW | row + 1


@entry
def rehash(slots: Integers, old: Integers) -> None:
    """Fill an empty table from a smaller one."""
    for slot in old:
        if slot:
            insert(slots, slot, (slot & _LOW) - 1)
