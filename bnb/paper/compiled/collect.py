"""Freeing the rows that are no longer needed, between two slices of the search.

A new state or parent always takes the next row, so the search reads and writes memory mostly in
order, and a parent lies before its children. When the rows run out, the needed ones are moved to
the front. So a depth-first search takes little memory, however long it runs.

The queues and the table of rivals follow from the rows, so they are simply built anew.
"""

from bnb.paper.compiled import active, rivals, steps
from bnb.paper.compiled.layout import GONE, INITIAL, LISTED, NONE, Record, Rows, SearchArrays
from ealb_core.jit import entry, inner

_AHEAD = 24  # rows


@entry
def collect(arrays: SearchArrays, search: Record, moved: Rows) -> None:
    """Keep the states that are not gone, the selected one, the incumbent, and their ancestors.

    `moved` is a zero for each row of `parents` that is in use. It comes to say whether to keep that
    row, and then has its new number. The queues are left empty, for `rebuild`.
    """
    states, parents = arrays.states, arrays.parents
    free = INITIAL
    # A row that is not kept is copied too, and then written over. That takes no branch.
    for row in range(INITIAL, search.rows_used):
        state = states[row]
        keep = state.status != GONE
        moved[state.parent] |= keep
        states[free] = state
        free += keep
    search.rows_used = free

    moved[search.selected] = moved[search.incumbent] = 1
    for row in range(len(moved) - 1, NONE, -1):
        moved[parents[row].parent] |= moved[row]
    search.parents_used = _move_parents(arrays, moved)

    for row in range(INITIAL, search.rows_used):
        states[row].parent = moved[states[row].parent]
    search.selected = moved[search.selected]
    search.incumbent = moved[search.incumbent]
    search.queue_count = 0
    for k in range(len(arrays.queue_ends)):
        arrays.queue_ends[k].last = NONE


@inner
def _move_parents(arrays: SearchArrays, moved: Rows) -> int:
    """Move the marked rows to the front, note their new numbers, and give the first free one."""
    parents = arrays.parents
    moved[NONE], free = NONE, INITIAL
    for row in range(INITIAL, len(moved)):
        keep = moved[row]
        moved[row] = free
        parents[free] = parents[row]
        parents[free].parent = moved[parents[row].parent]
        for word in range(len(arrays.current)):
            arrays.placed[free, word] = arrays.placed[row, word]
        free += keep
    return free


@entry
def rebuild(arrays: SearchArrays, search: Record, first: int, end: int) -> None:
    """Put the listed states of some rows in the queues, and the rivals in the table.

    These must so far hold just the rows before `first`.
    """
    for row in range(first, end):
        state, later = arrays.states[row], arrays.states[min(row + _AHEAD, search.rows_used - 1)]
        rivals.expect_bucket(arrays, rivals.hash_of(arrays, later))
        if search.dominance:
            rivals.insert(arrays, rivals.hash_of(arrays, state), row)
        if state.status == LISTED:
            bound = steps.lower_bound(search, steps.end_of(arrays, state))
            active.join_queue(arrays, search, row, bound)
