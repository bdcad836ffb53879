"""The step that makes one state from another, as in `bnb/paper/states.py`.

A state stores only its placed set. What follows from that set, such as the ready operations, is
kept for one state alone, and is updated by the few operations in which the next differs.
"""

from bnb.paper.compiled.layout import BITS, NONE, Record, SearchArrays
from bnb.paper.compiled.rivals import expect_slot
from ealb_core.jit import inner, trailing_zeros


@inner
def list_moves(arrays: SearchArrays, search: Record, row: int, end: int) -> int:
    """(22), (25), (36): put a state's every step in `moves`, from `end` on. Gives the new end."""
    _make_current(arrays, search, row)
    state = arrays.states[row]
    last_group = arrays.operations[state.last].group
    under_way = state.stage > 0 and arrays.groups[last_group].unplaced > 0
    idle = -state.value % search.cycle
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
            move = arrays.moves[end]
            move.operation = n
            move.value = state.value + (0 if joins else idle) + operation.time
            move.remaining = search.remaining - operation.time
            move.closed = (not group.share_after) & (group.unplaced == 1)
            move.hash = state.hash ^ operation.code
            expect_slot(arrays, move.hash)
            end += 1
    return end


@inner
def _make_current(arrays: SearchArrays, search: Record, row: int) -> None:
    """Bring `current`, `ready` and the counts in `operations` and `groups` to this state."""
    for word in range(len(arrays.current)):
        changed = arrays.current[word] ^ arrays.placed[row, word]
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
def lower_bound(search: Record, move: Record) -> int:
    """(30): ceil((V + Σ remaining) / c) for stations, and V + Σ remaining for time."""
    return int((move.value + move.remaining + search.unit - 1) // search.unit)


@inner
def append(arrays: SearchArrays, search: Record, move: Record, bound: int) -> int:
    """(23): store the child that `move` makes of the selected state, and give its row."""
    parent, operation = arrays.states[search.selected], arrays.operations[move.operation]
    row: int = search.rows_used
    search.rows_used += 1
    child = arrays.states[row]
    child.value = move.value
    child.bound = bound
    child.hash = move.hash
    child.parent = search.selected
    child.next = NONE
    child.last = move.operation
    child.stage = parent.stage + 1
    child.closed = move.closed
    child.listed = child.queued = child.rival = False
    for word in range(len(arrays.current)):
        arrays.placed[row, word] = arrays.placed[search.selected, word]
    arrays.placed[row, operation.word] |= operation.bit
    return row
