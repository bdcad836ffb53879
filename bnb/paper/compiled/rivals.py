"""The table of rivals: the best state for each set of placed operations, open and closed apart.

It is a hash table with linear probing, whose size is a power of two. A hash only finds the
candidates. Their sets are then compared in full, so two sets with one hash are never confused.
A state that stops being a rival keeps its slot until the table is built anew.
"""

from bnb.paper.compiled.layout import NONE, Record, Records, SearchArrays
from ealb_core.jit import entry, inner, prefetch

_AHEAD = 24  # rows


@inner
def slot_of(slots: Records, number: int) -> int:
    """Where a hash belongs, or where a position beyond either end of the table wraps round to."""
    return int(number) & (len(slots) - 1) & 0xFFFFFFFF  # the last shows Numba that it is unsigned


@inner
def expect_slot(arrays: SearchArrays, hash: int) -> None:
    """Start to load the slot for this hash."""
    prefetch(arrays.slots, slot_of(arrays.slots, hash))


@inner
def expect_rival(arrays: SearchArrays, hash: int) -> None:
    """Start to load the state in the slot for this hash, or in the next if that is another's."""
    at = slot_of(arrays.slots, hash)
    slot = arrays.slots[at if arrays.slots[at].hash == hash else slot_of(arrays.slots, at + 1)]
    row = slot.row if slot.hash == hash else NONE
    prefetch(arrays.states, row)
    prefetch(arrays.placed[:, -1], row)


@inner
def find(arrays: SearchArrays, parent: int, move: Record) -> int:
    """The slot for the set of the child that `move` makes. It may be empty."""
    slots = arrays.slots
    at = slot_of(slots, move.hash)
    while slots[at].row != NONE:
        if slots[at].hash == move.hash and _has_same_set(arrays, slots[at].row, parent, move):
            break
        at = slot_of(slots, at + 1)
    return at


@inner
def _has_same_set(arrays: SearchArrays, row: int, parent: int, move: Record) -> bool:
    operation = arrays.operations[move.operation]
    for word in range(len(arrays.current)):
        new = operation.bit if word == operation.word else 0
        if arrays.placed[row, word] != arrays.placed[parent, word] | new:
            return False
    return bool(arrays.states[row].closed == move.closed)


@inner
def occupy(arrays: SearchArrays, at: int, row: int) -> None:
    """Put a state in the slot that `find` gave for it, in place of any other."""
    slot, state = arrays.slots[at], arrays.states[row]
    arrays.states[slot.row].rival = False
    slot.hash = state.hash
    slot.row = row
    state.rival = True


@entry
def rebuild(arrays: SearchArrays, search: Record) -> None:
    """Put every state that is a rival into the table, which is empty."""
    slots, states = arrays.slots, arrays.states
    for row in range(search.rows_used):
        expect_slot(arrays, states[min(row + _AHEAD, search.rows_used - 1)].hash)
        if states[row].rival:
            at = slot_of(slots, states[row].hash)
            while slots[at].row != NONE:
                at = slot_of(slots, at + 1)
            slots[at].hash = states[row].hash
            slots[at].row = row
