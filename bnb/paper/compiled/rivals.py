"""The table of rivals: the best state for each set of placed operations, open and closed apart.

It is a hash table with linear probing, whose size is a power of two. A hash only finds the
candidates. Their sets are then compared in full, so two sets with one hash are never confused.
"""

from bnb.paper.compiled.layout import Arrays, Record, Records
from bnb.paper.compiled.rows import release
from ealb_core.jit import entry, inner


@inner
def home(slots: Records, hash: int) -> int:
    """The first slot to try for a 32-bit hash."""
    return (int(hash) * len(slots)) >> 32


@inner
def find(arrays: Arrays, move: Record) -> int:
    """The slot of the rival of the child that `move` makes, or else the empty slot to put it in."""
    slots = arrays.slots
    at = home(slots, move.hash)
    while slots[at].occupant:
        if slots[at].hash == move.hash and _is_rival(arrays, slots[at].occupant - 1, move):
            break
        at = (at + 1) & (len(slots) - 1)
    return at


@inner
def _is_rival(arrays: Arrays, row: int, move: Record) -> bool:
    operation = arrays.operations[move.operation]
    for word in range(len(arrays.current)):
        new = operation.bit if word == operation.word else 0
        if arrays.placed[row, word] != arrays.current[word] | new:
            return False
    return bool(arrays.states[row].closed == move.closed)


@inner
def occupy(arrays: Arrays, search: Record, at: int, row: int) -> None:
    """Put a state in the slot that `find` gave for it, in place of any rival."""
    slot, state = arrays.slots[at], arrays.states[row]
    if slot.occupant:
        release(arrays, search, slot.occupant - 1)
    else:
        search.slots_used += 1
    slot.hash = state.hash
    slot.occupant = row + 1
    state.holders += 1


@inner
def forget(arrays: Arrays, search: Record, row: int) -> None:
    """Take a state out of the table, which must have it."""
    slots = arrays.slots
    mask = len(slots) - 1
    hole = home(slots, arrays.states[row].hash)
    while slots[hole].occupant != row + 1:
        hole = (hole + 1) & mask
    # A later entry that had to pass this slot moves back into it, or it would not be found again.
    at = (hole + 1) & mask
    while slots[at].occupant:
        if (at - home(slots, slots[at].hash)) & mask >= (at - hole) & mask:
            slots[hole] = slots[at]
            hole = at
        at = (at + 1) & mask
    slots[hole].occupant = 0
    search.slots_used -= 1
    release(arrays, search, row)


@entry
def rehash(old: Records, new: Records) -> None:
    """Copy a table's entries into a larger, empty one."""
    for source in range(len(old)):
        if old[source].occupant:
            at = home(new, old[source].hash)
            while new[at].occupant:
                at = (at + 1) & (len(new) - 1)
            new[at] = old[source]
