"""The step that makes one state from another, as in `bnb/paper/states.py`.

What follows from a placed set, such as the ready operations, is kept for one state alone. It is
updated by the few operations in which the next state differs.
"""

from bnb.paper.compiled.layout import BITS, NONE, Record, SearchArrays
from bnb.paper.compiled.rivals import expect_slot, hash_of, word_of
from ealb_core.jit import inner, trailing_zeros


@inner
def list_moves(arrays: SearchArrays, search: Record, state: Record, count: int) -> int:
    """(22), (25), (36): put a state's every step in `moves`, after the first `count`.

    Gives the new count.
    """
    _make_current(arrays, search, state)
    last_group = arrays.operations[state.last].group
    under_way = arrays.groups[last_group].unplaced > 0
    idle = (search.remaining - end_of(arrays, state)) % search.cycle  # from V to a boundary
    hash = hash_of(arrays, state)
    for word in range(len(arrays.ready)):
        ready = arrays.ready[word]
        while ready:
            n = BITS * word + trailing_zeros(ready)
            ready &= ready - 1
            operation = arrays.operations[n]
            if under_way and operation.group != last_group:  # (25)
                continue
            # (24), (26), (37). `&` and `|` take no branch, which the processor would often miss.
            group = arrays.groups[operation.group]
            shares = (not state.closed) & (group.share_before | (group.unplaced < group.members))
            joins = shares & ((operation.time <= idle) | group.straddle)
            move = arrays.moves[count]
            move.operation = n
            move.waited = 0 if joins else idle
            move.complete = search.remaining == operation.time
            move.closed = (not group.share_after) & (group.unplaced == 1)
            move.hash = hash ^ operation.code
            expect_slot(arrays, move.hash)
            count += 1
    return count


@inner
def _make_current(arrays: SearchArrays, search: Record, state: Record) -> None:
    """Bring `current`, `ready` and the counts in `operations` and `groups` to this state."""
    for word in range(len(arrays.current)):
        changed = arrays.current[word] ^ word_of(arrays, state.parent, state.last, word)
        arrays.current[word] ^= changed
        while changed:
            n = BITS * word + trailing_zeros(changed)
            changed &= changed - 1
            operation = arrays.operations[n]
            placed = 1 if arrays.current[word] & operation.bit else -1
            search.remaining -= placed * operation.time
            arrays.groups[operation.group].unplaced -= placed
            _wait(arrays, n, placed)
            for arc in range(operation.first_successor, operation.end_of_successors):
                _wait(arrays, arrays.successors[arc], -placed)


@inner
def _wait(arrays: SearchArrays, n: int, more: int) -> None:
    operation = arrays.operations[n]
    operation.waiting += more
    others = arrays.ready[operation.word] & ~operation.bit
    arrays.ready[operation.word] = others if operation.waiting else others | operation.bit


@inner
def end_of(arrays: SearchArrays, state: Record) -> int:
    """V + Σ remaining. A step adds to it only the time that it leaves idle."""
    return int(arrays.parents[state.parent].end + state.waited)


@inner
def lower_bound(search: Record, end: int) -> int:
    """(30): ceil((V + Σ remaining) / c) for stations, and V + Σ remaining for time."""
    return int((end + search.unit - 1) // search.unit)


@inner
def as_parent(arrays: SearchArrays, search: Record, state: Record) -> int:
    """Write a state in full into the first free row of `parents`, and give that row.

    The row stays free unless `append` stores a child.
    """
    row: int = search.parents_used & 0xFFFFFFFF  # which shows Numba that it is unsigned
    parent = arrays.parents[row]
    parent.end = end_of(arrays, state)
    parent.hash = hash_of(arrays, state)
    parent.parent = state.parent
    parent.last = state.last
    parent.closed = state.closed
    parent.stage = arrays.parents[state.parent].stage + 1
    for word in range(len(arrays.current)):
        arrays.placed[row, word] = word_of(arrays, state.parent, state.last, word)
    return row


@inner
def append(arrays: SearchArrays, search: Record, parent: int, move: Record) -> int:
    """(23): store the child that `move` makes of `parent`, and give its row."""
    search.parents_used = parent + 1
    row: int = search.rows_used & 0xFFFFFFFF
    search.rows_used += 1
    child = arrays.states[row]
    child.parent = parent
    child.next = NONE
    child.waited = move.waited
    child.last = move.operation
    child.closed = move.closed
    child.listed = child.queued = child.rival = False
    return row
