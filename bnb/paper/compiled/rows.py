"""Taking and freeing the rows that hold states.

A row is used again once nothing holds its state, just as Python frees a state of the readable
search. So a depth-first search needs little memory, however long it runs.
"""

from bnb.paper.compiled.layout import NONE, Arrays, Record
from ealb_core.jit import inner


@inner
def take_row(arrays: Arrays, search: Record) -> int:
    """A free row. The caller has seen to it that there is one."""
    row: int = search.free_row
    if row == NONE:
        row = search.rows_used
        search.rows_used += 1
    else:
        search.free_row = arrays.states[row].next
    return row


@inner
def release(arrays: Arrays, search: Record, row: int) -> None:
    """Let go of a state, or of `NONE`. If that frees its row, it lets go of its parent in turn."""
    while row != NONE:
        state = arrays.states[row]
        state.holders -= 1
        if state.holders:
            return
        state.next = search.free_row
        search.free_row = row
        row = state.parent
