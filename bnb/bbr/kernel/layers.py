"""From one layer of a pass to the next: the best children are kept, and become the parents.

A parent is also remembered, so that a later state with the same set can be dropped.
"""

from bnb.bbr.kernel.layout import (
    COST,
    HASH,
    IDLE,
    KEPT,
    NEVER,
    NONE,
    PLACED,
    SHORTEST_LIST,
    VALUE,
    Integers,
    KernelStatus,
    Layers,
)
from bnb.bbr.kernel.memory import find, insert
from ealb_core.jit import entry, inner

_DIGIT_BITS = 8


@entry
def next_layer(layers: Layers, status: KernelStatus, cycle: int) -> None:
    """End the layer in hand. If the pass has ended with it, the next one has no parents.

    The memory's table must have room for the children that are kept.
    """
    order = layers.ranks[_rank(layers, status.children)]
    if status.children > status.width:
        status.narrowest = min(status.narrowest, status.width)
    status.station += 1
    if status.narrowest == NEVER and not status.cut:
        status.whole_layers = status.station
    status.first_row, status.parent, status.parents = status.rows, 0, 0
    if status.station < status.stations and status.best > status.station * cycle:
        for k in range(min(status.children, status.width)):
            _remember(layers, status, layers.children[order[k]], cycle)
    # Layers narrow towards the end, so this one may take twice an equal share of the memory.
    free, left = len(layers.memory) - status.rows, status.stations - status.station
    status.width = min(status.widest, max(0, free - left) * 2 // (left + 1) + (free > 0))
    begin_layer(layers, status)


@inner
def _remember(layers: Layers, status: KernelStatus, state: Integers, cycle: int) -> None:
    """Make the state a parent and put it in the memory, unless the same set dominates it.

    A set that was reached on fewer stations dominates: its line can idle until this one's time.
    The exception is the state that does just that, to the end of a station that a block ran into.
    Until every window has opened a line may have to idle for whole stations, so the rule waits.
    """
    memory = layers.memory
    rival = find(layers.memory_slots, memory, KEPT, state[PLACED:], state[HASH])
    if rival == NONE:
        insert(layers.memory_slots, state[HASH], status.rows)
    elif status.released <= memory[rival, VALUE] + -memory[rival, VALUE] % cycle < state[VALUE]:
        return
    for column in range(KEPT):
        memory[status.rows, column] = state[column]
    for w in range(len(state) - PLACED):
        memory[status.rows, KEPT + w] = state[PLACED + w]
    _copy(state, layers.parents[status.parents])
    status.rows += 1
    status.parents += 1


@entry
def begin_layer(layers: Layers, status: KernelStatus) -> None:
    """Empty the list of children. It starts short, as most layers are far narrower than allowed."""
    status.depth, status.children, status.threshold = NONE, 0, NEVER
    _resize(layers, status, 4 * status.parents + SHORTEST_LIST)


@inner
def make_room(layers: Layers, status: KernelStatus) -> None:
    """The list of children is full. Keep the best, in a longer list if there is one."""
    if status.children > status.width:
        status.narrowest = min(status.narrowest, status.width)
        order, kept = layers.ranks[_rank(layers, status.children)], 0
        first_out = order[status.width]
        status.threshold = layers.children[first_out, COST]
        for row in range(status.children):
            cost = layers.children[row, COST]
            if cost < status.threshold or (cost == status.threshold and row < first_out):
                _copy(layers.children[row], layers.children[kept])
                kept += 1
        status.children = kept
    _resize(layers, status, 4 * status.listable)


@entry
def merge(layers: Layers, status: KernelStatus, others: Integers) -> None:
    """Add another thread's children, each set once with its least idle time."""
    for other in others:
        if status.children == status.listable:
            make_room(layers, status)
        slots = layers.slots[: status.slots]
        row = find(slots, layers.children, PLACED, other[PLACED:], other[HASH])
        if row == NONE:
            row = status.children
            status.children += 1
            insert(slots, other[HASH], row)
        elif layers.children[row, IDLE] <= other[IDLE]:
            continue
        _copy(other, layers.children[row])


@inner
def _resize(layers: Layers, status: KernelStatus, rows: int) -> None:
    """Let the list of children have so many rows, and index those that it has."""
    status.listable, status.slots = min(rows, len(layers.children)), 2
    while status.slots < 2 * status.listable:
        status.slots *= 2
    slots = layers.slots[: status.slots]
    for slot in range(len(slots)):
        slots[slot] = 0
    for row in range(status.children):
        insert(slots, layers.children[row, HASH], row)


@inner
def _rank(layers: Layers, count: int) -> int:
    """Radix sort the children by cost, the earlier first among equals. Gives the row of `ranks`."""
    order, key, starts = layers.ranks[0], layers.ranks[2], layers.ranks[3]
    least, most, digits = NEVER, 0, 1 << _DIGIT_BITS
    for row in range(count):
        order[row], key[row] = row, layers.children[row, COST]
        least, most = min(least, key[row]), max(most, key[row]) if row else key[row]
    shift = sorted_row = 0
    while count > 1 and (most - least) >> shift:
        for digit in range(digits):
            starts[digit] = 0
        for row in range(count):
            starts[(key[row] - least) >> shift & digits - 1] += 1
        total = 0
        for digit in range(digits):
            starts[digit], total = total, total + starts[digit]
        order, spare = layers.ranks[sorted_row], layers.ranks[1 - sorted_row]
        for k in range(count):
            digit = (key[order[k]] - least) >> shift & digits - 1
            spare[starts[digit]] = order[k]
            starts[digit] += 1
        sorted_row, shift = 1 - sorted_row, shift + _DIGIT_BITS
    return sorted_row


@inner
def _copy(state: Integers, to: Integers) -> None:
    for column in range(len(state)):
        to[column] = state[column]
