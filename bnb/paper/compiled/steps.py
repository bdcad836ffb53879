"""The step that makes one state from another, as in `bnb/paper/states.py`.

What follows from a placed set, such as the ready operations, is kept for one state alone. It is
updated by the few operations in which the next state differs.
"""

from bnb.paper.compiled.layout import BITS, GONE, Record, SearchArrays, unsigned
from bnb.paper.compiled.rivals import expect_bucket, hash_of, word_of
from ealb_core.jit import inner, prefetch, trailing_zeros

# A queue goes through the rows in order, so those that lie a little further on are needed soon.
_STATES_AHEAD, _PARENTS_AHEAD = 48, 16


@inner
def list_moves(arrays: SearchArrays, search: Record, prepared: Record) -> None:
    """Put a state's every step in `moves`, from `first_move` on, and fill in `prepared`."""
    state = arrays.states[prepared.row]
    prefetch(arrays.states, prepared.row + _STATES_AHEAD)
    prefetch(arrays.parents, state.parent + _PARENTS_AHEAD)
    _make_current(arrays, search, state)
    last = arrays.operations[state.last]
    under_way = arrays.groups[last.group].unplaced > 0
    prepared.end_of_moves = _list_operations(arrays, last.group, under_way, prepared.first_move)
    prepared.idle = idle = (search.remaining - end_of(arrays, state)) % search.cycle
    prepared.one_left = arrays.parents[state.parent].stage + 2 == len(arrays.operations)
    hash = hash_of(arrays, state)
    for k in range(prepared.first_move, prepared.end_of_moves):
        move = arrays.moves[k]
        operation = arrays.operations[move.operation]
        group = arrays.groups[operation.group]
        # (24), (26), (37). `&` and `|` take no branch, which the processor would often miss.
        shares = under_way | (last.share_after & group.share_before)
        joins = shares & ((operation.time <= idle) | group.straddle)
        move.waits = not joins
        move.hash = hash ^ operation.code
        move.bucket = expect_bucket(arrays, move.hash)


@inner
def _list_operations(arrays: SearchArrays, group: int, under_way: bool, count: int) -> int:
    """(22), (36): what may follow `current` goes after `count` moves. Gives the new count.

    `group` is that of the operation that was placed last.
    """
    for word in range(len(arrays.ready)):
        allowed = arrays.ready[word]
        if under_way:  # (25)
            allowed &= arrays.members[group, word]
        while allowed:
            arrays.moves[count].operation = BITS * word + trailing_zeros(allowed)
            allowed &= allowed - 1
            count = unsigned(count + 1)
    return count


@inner
def _make_current(arrays: SearchArrays, search: Record, state: Record) -> None:
    """Bring `current`, `ready` and the counts in `operations` and `groups` to this state."""
    for word in range(len(arrays.current)):
        changed = arrays.current[word] ^ word_of(arrays, state.parent, state.last, word)
        arrays.current[word] ^= changed
        while changed:
            n = unsigned(BITS * word + trailing_zeros(changed))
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
    """V + Σ remaining."""
    return end_after(arrays.parents[state.parent], state.waits)


@inner
def end_after(parent: Record, waits: bool) -> int:
    """The end of a child. A step adds to it only the time that it leaves idle."""
    return int(parent.end + int(parent.idle) * waits)


@inner
def lower_bound(search: Record, end: int) -> int:
    """(30): ceil((V + Σ remaining) / c) for stations, and V + Σ remaining for time."""
    return int((end + search.unit - 1) // search.unit)


@inner
def as_parent(arrays: SearchArrays, search: Record, state: Record) -> int:
    """Write a state in full into the first free row of `parents`, and give that row.

    The row stays free until `keep_parent` is called, so a state without a child takes no memory.
    """
    row = unsigned(search.parents_used)
    parent = arrays.parents[row]
    parent.end = end_of(arrays, state)
    parent.hash = hash_of(arrays, state)
    parent.parent = state.parent
    parent.last = state.last
    parent.stage = arrays.parents[state.parent].stage + 1
    for word in range(len(arrays.current)):
        arrays.placed[row, word] = word_of(arrays, state.parent, state.last, word)
    return row


@inner
def keep_parent(search: Record, row: int) -> None:
    """Keep the row that `as_parent` gave last from being written over."""
    search.parents_used = row + 1


@inner
def append(arrays: SearchArrays, search: Record, parent: int, move: Record) -> int:
    """(23): store the child that `move` makes of `parent`, and give its row."""
    keep_parent(search, parent)
    row = unsigned(search.rows_used)
    search.rows_used += 1
    child = arrays.states[row]
    child.parent = parent
    child.waits = move.waits
    child.last = move.operation
    child.status = GONE
    return row
