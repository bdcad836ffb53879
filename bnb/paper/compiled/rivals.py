"""The table of rivals: the best state for each set of placed operations, open and closed apart.

It is a hash table with linear probing. A hash only finds the candidates. Their sets are then
compared in full, so two sets with one hash are never confused. A state that stops being a rival
keeps its slot until the table is built anew.
"""

from bnb.paper.compiled.layout import NONE, Record, Records, SearchArrays
from ealb_core.jit import entry, inner, prefetch

_AHEAD = 24  # rows


@inner
def hash_of(arrays: SearchArrays, state: Record) -> int:
    """The hash of the state's placed set."""
    return int(arrays.parents[state.parent].hash ^ arrays.operations[state.last].code)


@inner
def word_of(arrays: SearchArrays, parent: int, last: int, word: int) -> int:
    """One word of the placed set of `parent` with `last` added, worked out without a branch."""
    operation = arrays.operations[last]
    return int(arrays.placed[parent, word] | operation.bit * (word == operation.word))


@inner
def _first_slot(slots: Records, hash: int) -> int:
    """The hash, scaled from its 32 bits to the size of the table."""
    return (int(hash) * len(slots) >> 32) & 0xFFFFFFFF  # the last shows Numba that it is unsigned


@inner
def _next_slot(slots: Records, at: int) -> int:
    return (at + 1 if at + 1 < len(slots) else 0) & 0xFFFFFFFF


@inner
def expect_slot(arrays: SearchArrays, hash: int) -> None:
    """Start to load the slot for this hash."""
    prefetch(arrays.slots, _first_slot(arrays.slots, hash))


@inner
def _probe(slots: Records, at: int, hash: int) -> int:
    """The first slot from `at` on that has this hash or is empty."""
    while (slots[at].row != NONE) & (slots[at].hash != hash):
        at = _next_slot(slots, at)
    return at


@inner
def expect_rivals(arrays: SearchArrays, moves: int) -> None:
    """Give each of so many moves its likely slot. Start to load the state there, and its parent."""
    slots, states = arrays.slots, arrays.states
    for k in range(moves):
        move = arrays.moves[k]
        move.slot = _probe(slots, _first_slot(slots, move.hash), move.hash)
        prefetch(states, slots[move.slot].row)
        prefetch(states["rival"], slots[move.slot].row)  # the row may lie in two lines of the cache
    for k in range(moves):
        parent = states[slots[arrays.moves[k].slot].row].parent
        prefetch(arrays.parents, parent)
        prefetch(arrays.placed[:, -1], parent)


@inner
def find(arrays: SearchArrays, parent: int, move: Record) -> int:
    """The slot for the set of the child that `move` makes of `parent`. It may be empty."""
    slots, at = arrays.slots, int(move.slot & 0xFFFFFFFF)
    while slots[at].row != NONE:
        if slots[at].hash == move.hash and _is_alike(arrays, slots[at].row, parent, move):
            break
        at = _next_slot(slots, at)
    return at


@inner
def _is_alike(arrays: SearchArrays, row: int, parent: int, move: Record) -> bool:
    state = arrays.states[row]
    for word in range(len(arrays.current)):
        theirs = word_of(arrays, state.parent, state.last, word)
        if theirs != word_of(arrays, parent, move.operation, word):
            return False
    return bool(state.closed == move.closed)


@inner
def occupy(arrays: SearchArrays, at: int, hash: int, row: int) -> None:
    """Put a state in the slot that `find` gave for it, in place of any other."""
    slot = arrays.slots[at]
    arrays.states[slot.row].rival = False
    slot.hash = hash
    slot.row = row
    arrays.states[row].rival = True


@entry
def rebuild(arrays: SearchArrays, search: Record) -> None:
    """Put every state that is a rival into the table, which is empty."""
    slots, states = arrays.slots, arrays.states
    for row in range(search.rows_used):
        expect_slot(arrays, hash_of(arrays, states[min(row + _AHEAD, search.rows_used - 1)]))
        if states[row].rival:
            hash = hash_of(arrays, states[row])
            at = _first_slot(slots, hash)
            while slots[at].row != NONE:
                at = _next_slot(slots, at)
            slots[at].hash = hash
            slots[at].row = row
