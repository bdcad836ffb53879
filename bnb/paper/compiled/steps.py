"""The step that makes one state from another, as in `bnb/paper/states.py`.

A state stores only its placed set. What follows from that set, such as the ready operations, is
kept for the selected state alone, and is updated by the few operations in which the next differs.
"""

from bnb.paper.compiled.layout import BITS, NONE, Arrays, Record
from bnb.paper.compiled.rivals import home
from bnb.paper.compiled.rows import take_row
from ealb_core.jit import inner, prefetch, trailing_zeros


@inner
def make_current(arrays: Arrays, row: int) -> None:
    """Bring `current`, `ready` and the counts in `operations` and `groups` to this state."""
    for word in range(len(arrays.current)):
        changed = arrays.current[word] ^ arrays.placed[row, word]
        arrays.current[word] ^= changed
        while changed:
            n = BITS * word + trailing_zeros(changed)
            changed &= changed - 1
            operation = arrays.operations[n]
            placed = 1 if arrays.current[word] & operation.bit else -1
            arrays.groups[operation.group].unplaced -= placed
            _wait(arrays, n, placed)
            for arc in range(operation.first_successor, operation.end_of_successors):
                _wait(arrays, arrays.successors[arc], -placed)


@inner
def _wait(arrays: Arrays, n: int, more: int) -> None:
    operation = arrays.operations[n]
    operation.waiting += more
    others = arrays.ready[operation.word] & ~operation.bit
    arrays.ready[operation.word] = others if operation.waiting else others | operation.bit


@inner
def list_moves(arrays: Arrays, search: Record, state: Record) -> int:
    """(22), (25), (36): fill `moves` with every step from the current state. Gives their number."""
    under_way = NONE
    if state.stage and arrays.groups[arrays.operations[state.last].group].unplaced:
        under_way = arrays.operations[state.last].group
    idle = -state.value % search.cycle
    count = 0
    for word in range(len(arrays.ready)):
        ready = arrays.ready[word]
        while ready:
            n = BITS * word + trailing_zeros(ready)
            ready &= ready - 1
            operation = arrays.operations[n]
            if under_way != NONE and operation.group != under_way:  # (25)
                continue
            # (24), (26), (37)
            group = arrays.groups[operation.group]
            shares = not state.closed and (group.share_before or group.unplaced < group.members)
            joins = shares and (operation.time <= idle or group.straddle)
            move = arrays.moves[count]
            move.operation = n
            move.value = state.value + (0 if joins else idle) + operation.time
            move.closed = not group.share_after and group.unplaced == 1
            move.hash = state.hash ^ operation.code
            prefetch(arrays.slots, home(arrays.slots, move.hash))
            count += 1
    return count


@inner
def lower_bound(search: Record, value: int, remaining: int) -> int:
    """(30): ceil((V + Σ remaining) / c) for stations, and V + Σ remaining for time."""
    return int((value + remaining + search.unit - 1) // search.unit)


@inner
def append(arrays: Arrays, search: Record, move: Record, bound: int) -> int:
    """(23): store the child that `move` makes of the selected state, and give its row."""
    parent, operation = arrays.states[search.selected], arrays.operations[move.operation]
    row = take_row(arrays, search)
    child = arrays.states[row]
    child.value = move.value
    child.remaining = parent.remaining - operation.time
    child.bound = bound
    child.hash = move.hash
    child.parent = search.selected
    child.holders = 0
    child.last = move.operation
    child.stage = parent.stage + 1
    child.closed = move.closed
    child.listed = False
    parent.holders += 1
    for word in range(len(arrays.current)):
        arrays.placed[row, word] = arrays.current[word]
    arrays.placed[row, operation.word] |= operation.bit
    return row
