"""Freeing the rows of states that are no longer needed, between two slices of the search.

A new state always takes the next row, so the search reads and writes memory mostly in order, and a
parent lies before its children. When the rows run out, the needed states are moved to the front.
So a depth-first search takes little memory, however long it runs.
"""

from bnb.paper.compiled.layout import INITIAL, NONE, Record, Rows, SearchArrays
from ealb_core.jit import entry


@entry
def collect(arrays: SearchArrays, search: Record, moved: Rows) -> int:
    """Keep the states that are queued, rivals, selected or the incumbent, and their ancestors.

    `moved` has a zero for each used row. It first marks the rows to keep, and then has their new
    numbers. Gives the number of rivals, whose table must be built anew.
    """
    states, rivals = arrays.states, 0
    moved[search.selected] = moved[search.incumbent] = 1
    for row in range(search.rows_used - 1, NONE, -1):
        rivals += states[row].rival
        moved[row] |= states[row].queued | states[row].rival
        moved[states[row].parent] |= moved[row]

    moved[NONE], kept = NONE, INITIAL
    for row in range(INITIAL, search.rows_used):
        keep = moved[row]
        moved[row] = kept
        kept += keep

    for row in range(INITIAL, search.rows_used):
        new = moved[row]  # a row that is not kept is copied too, and then written over
        states[new] = states[row]
        states[new].parent = moved[states[row].parent]
        states[new].next = moved[states[row].next]
        for word in range(len(arrays.current)):
            arrays.placed[new, word] = arrays.placed[row, word]

    for k in range(search.queue_count):
        arrays.queues[k].first = moved[arrays.queues[k].first]
    for k in range(len(arrays.queue_ends)):
        arrays.queue_ends[k].last = moved[arrays.queue_ends[k].last]
    search.selected = moved[search.selected]
    search.incumbent = moved[search.incumbent]
    search.rows_used = kept
    return rivals
