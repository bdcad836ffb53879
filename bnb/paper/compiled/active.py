"""The list of active states and the selection rules, as in `bnb/paper/active.py`.

The list is a heap of queues. Under FIFO ties a new state joins the newest queue of its key, if
`queue_ends` still knows it, and otherwise starts another. That keeps the heap small, and the order
is the same either way. Under LIFO ties each state is a queue. The later a state was listed, the
higher is its row. An eliminated state is only marked, and leaves its queue when it comes to the
front.
"""

from bnb.paper.compiled.layout import GONE, LISTED, NONE, Record, Records, SearchArrays
from ealb_core.jit import inner

_STAGE_WEIGHT = 2**44  # above any bound


@inner
def add(arrays: SearchArrays, search: Record, row: int, bound: int) -> None:
    """(19): a new state goes to the end."""
    arrays.states[row].status = LISTED
    search.list_size += 1
    search.peak_list = max(search.peak_list, search.list_size)
    join_queue(arrays, search, row, bound)


@inner
def join_queue(arrays: SearchArrays, search: Record, row: int, bound: int) -> None:
    """Put a listed state in a queue. It must have a later row than all that are in the queues."""
    state = arrays.states[row]
    state.next = NONE
    key = bound if search.by_bound else 0  # (29)
    if search.by_stage:  # (32)–(33)
        key -= _STAGE_WEIGHT * int(arrays.parents[state.parent].stage)
    if not search.oldest_first:
        _push(arrays.queues, search, key, -row, row)
        return
    end = _queue_end(arrays, key)
    if end.last != NONE and end.key == key:
        arrays.states[end.last].next = row
    else:
        _push(arrays.queues, search, key, row, row)
    end.key = key
    end.last = row


@inner
def first_listed(arrays: SearchArrays, search: Record) -> int:
    """The state that the rule chooses, which is left on the list. The list must not be empty."""
    while arrays.states[arrays.queues[0].first].status != LISTED:
        leave_queue(arrays, search)
    row: int = arrays.queues[0].first
    return row


@inner
def leave_queue(arrays: SearchArrays, search: Record) -> None:
    """Take the state at the front out of its queue."""
    front = arrays.queues[0]
    row: int = front.first
    front.first = arrays.states[row].next
    if front.first == NONE:
        end = _queue_end(arrays, front.key)
        if end.last == row:
            end.last = NONE
        _pop(arrays.queues, search)


@inner
def remove(search: Record, state: Record) -> None:
    """(18), (20): a listed state leaves the list."""
    state.status = GONE
    search.list_size -= 1


@inner
def _queue_end(arrays: SearchArrays, key: int) -> Record:
    return arrays.queue_ends[key & (len(arrays.queue_ends) - 1)]


@inner
def _push(heap: Records, search: Record, key: int, order: int, first: int) -> None:
    at = search.queue_count
    search.queue_count += 1
    while at and not _precedes(heap[(at - 1) >> 1], key, order):
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at].key = key
    heap[at].order = order
    heap[at].first = first


@inner
def _pop(heap: Records, search: Record) -> None:
    search.queue_count -= 1
    moved = heap[search.queue_count]
    at, child = 0, 1
    while child < search.queue_count:
        if _precedes(heap[child + 1], heap[child].key, heap[child].order):
            child += 1
        if not _precedes(heap[child], moved.key, moved.order):
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = moved


@inner
def _precedes(queue: Record, key: int, order: int) -> bool:
    return bool(queue.key < key or (queue.key == key and queue.order < order))
