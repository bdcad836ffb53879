"""Freeing the rows that are no longer needed, between two slices of the search.

A new state or parent always takes the next row, so the search reads and writes memory mostly in
order, and a parent lies before its children. When the rows run out, the needed ones are moved to
the front. So a depth-first search takes little memory, however long it runs.

For each used row of an array, `moved` first says whether to keep it, and then has its new number.
"""

from bnb.paper.compiled.layout import INITIAL, NONE, Record, Rows, SearchArrays
from ealb_core.jit import entry, inner


@entry
def collect(arrays: SearchArrays, search: Record, moved: Rows, parents_moved: Rows) -> int:
    """Keep the states that are queued, rivals, selected or the incumbent, and their ancestors.

    The last two arguments are zeros. Gives the number of rivals, whose table must be built anew.
    """
    states, parents, rivals = arrays.states, arrays.parents, 0
    moved[search.selected] = moved[search.incumbent] = 1
    for row in range(search.rows_used):
        rivals += states[row].rival
        moved[row] |= states[row].queued | states[row].rival
        parents_moved[states[row].parent] |= moved[row]
    for row in range(search.parents_used - 1, NONE, -1):
        parents_moved[parents[row].parent] |= parents_moved[row]
    search.rows_used = _renumber(moved)
    search.parents_used = _renumber(parents_moved)

    # A row that is not kept is copied too, and then written over. That takes no branch.
    for row in range(INITIAL, len(moved)):
        new = moved[row]
        states[new] = states[row]
        states[new].parent = parents_moved[states[row].parent]
        states[new].next = moved[states[row].next]
    for row in range(INITIAL, len(parents_moved)):
        new = parents_moved[row]
        parents[new] = parents[row]
        parents[new].parent = parents_moved[parents[row].parent]
        for word in range(len(arrays.current)):
            arrays.placed[new, word] = arrays.placed[row, word]

    for k in range(search.queue_count):
        arrays.queues[k].first = moved[arrays.queues[k].first]
    for k in range(len(arrays.queue_ends)):
        arrays.queue_ends[k].last = moved[arrays.queue_ends[k].last]
    search.selected = moved[search.selected]
    search.incumbent = moved[search.incumbent]
    return rivals


@inner
def _renumber(moved: Rows) -> int:
    """Turn the marks into new numbers, and give the first number that is left free."""
    moved[NONE], free = NONE, INITIAL
    for row in range(INITIAL, len(moved)):
        keep = moved[row]
        moved[row] = free
        free += keep
    return free
