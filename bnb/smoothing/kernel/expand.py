"""One layer of the dynamic program of `windows`: from the states before a station to those after.

A state is a set of placed operations, with the block that runs on past the station if there is
one. Its cost is that of the stations that are complete. Of equal states only the cheapest is kept.

Each load of a station is tried once, not in every order: operations are taken in the order in
which they became ready. The exceptions are an enclave that must come first, after which that
order begins anew, and an enclave that comes last, which may be any that was passed over.

Positions within a station are in half ticks. A block that straddles a boundary may end anywhere
past it, and half a tick past is as good as any smaller margin.
"""

import math
from typing import NamedTuple

from bnb.smoothing.kernel.line import (
    COMES_FIRST,
    COMES_LAST,
    NONE,
    STRADDLES,
    Integers,
    LineArrays,
    has_conflicts,
    must_be_apart,
    random_below,
)
from ealb_core.jit import entry, inner

# A state is a row of an array. The columns from OPEN on say which state it is. BOUND is a lower
# bound on the cost of the whole window by way of this state, and PARENT its row in the last layer.
COST, BOUND, PARENT, HASH = range(4)
TIE_BREAK = 4  # falls as long operations are placed; short ones are better kept to even out loads
OPEN, LEFT = 5, 6  # the divisible enclave that is begun or NONE, and its members that are to come
CARRIED, OVERHANG = 7, 8  # the block that runs on past the station or NONE, and by how much
JOINT_WORK, WORKERS = 9, 10  # the work and the stations of that multiple station so far
PLACED = 11  # and on: a bit for each operation of the window

# The stack has a row for the start of the station, and one for each operation that is put on it.
_OPERATION, _POSITION, _LOAD = range(3)  # which it is, where it ends, and the station's load then
_OPEN, _LEFT, _TIE_BREAK = range(3, 6)  # as in a state
_READY = 6  # how many operations have become ready
_NEXT, _DELAYED = 7, 8  # the next of them to try, and whether as a block that waits to straddle
_RESUME = 9  # those before this one were passed over
_PASSED = 10  # the time of those that cannot come any more
_REQUIRED = 11  # operations that must yet join this station
_LAST = 12  # whether nothing may follow the open enclave
STACK_COLUMNS = 13

# The entries of `Expansion.counters`: parents done, children made, steps taken, and whether some
# parent ran out of steps, so that the layer is no longer exact.
EXPANDED, CHILDREN, STEPS, CUT_SHORT = range(4)

_DONE = -1  # in `waiting`, for an operation that is placed
_SHUFFLE = 4  # how far an operation may stray from its place among the ready ones


class Window(NamedTuple):
    """Consecutive stations and their operations, with work space."""

    operations: Integers  # the longest first
    end: int  # the station after the last
    ends_line: bool  # then its last station may not be empty
    enclaves: bool  # whether it has any
    shared: bool  # whether a multiple station can arise
    bit: Integers  # for each operation of the line: its place in `operations`, or NONE
    waiting: Integers  # for each operation of the line: its predecessors that are not placed
    present: Integers  # for each list of `together`: its operations on the station
    ready: Integers  # operations in the order in which their predecessors were placed
    stack: Integers
    row: Integers  # the state that is being built
    seed: Integers


class Expansion(NamedTuple):
    """The states before and after a station."""

    station: int
    parents: Integers
    children: Integers
    slots: Integers  # a hash table of the children
    bound: int  # a child is kept only if its bound and tie-break, in that order, are below these
    tie_break: int
    step_limit: int  # steps for one parent
    counters: Integers


@entry
def expand(line: LineArrays, window: Window, layer: Expansion) -> None:
    """Give the parents their children, until all are expanded or `layer.children` is full.

    `layer.counters` says how far it got. The caller may drop children and call again to go on.
    """
    slots, counters = layer.slots, layer.counters
    for slot in range(len(slots)):
        slots[slot] = NONE
    for child in range(counters[CHILDREN]):
        slot = layer.children[child, HASH] & (len(slots) - 1)
        while slots[slot] != NONE:
            slot = (slot + 1) & (len(slots) - 1)
        slots[slot] = child
    while counters[EXPANDED] < len(layer.parents):
        useful = layer.parents[counters[EXPANDED], BOUND] <= layer.bound
        if useful and not _try_loads(line, window, layer):
            return
        counters[EXPANDED] += 1


@inner
def _try_loads(line: LineArrays, window: Window, layer: Expansion) -> bool:
    """Depth first through the loads of the next parent. False if `children` is full."""
    work = _begin(line, window, layer)
    lightest, heaviest = _useful_loads(line, window, layer, work)
    depth, steps, room, arrived = 0, 0, True, True
    while depth >= 0:
        top = window.stack[depth]
        if arrived and top[_LOAD] >= lightest and top[_REQUIRED] == 0:
            room = _close(line, window, layer, depth, work - top[_LOAD])
        arrived = False
        steps += 1
        going = top[_NEXT] < top[_READY] and work - top[_PASSED] >= lightest
        if going and room and steps < layer.step_limit:
            arrived = _try_next(line, window, layer, depth, heaviest)
            depth += arrived
            continue
        layer.counters[CUT_SHORT] |= going and room
        if depth:
            _take_back(line, window, top[_OPERATION])
        depth -= 1
    layer.counters[STEPS] += steps + len(window.operations)
    return room


@inner
def _begin(line: LineArrays, window: Window, layer: Expansion) -> int:
    """Set up the stack and the ready operations for a parent. Returns the work that is left."""
    row, top = window.row, window.stack[0]
    for column in range(len(row)):
        row[column] = layer.parents[layer.counters[EXPANDED], column]
    for column in range(STACK_COLUMNS):
        top[column] = 0
    top[_OPERATION], top[_POSITION] = row[CARRIED], row[OVERHANG]
    top[_OPEN], top[_LEFT], top[_TIE_BREAK] = row[OPEN], row[LEFT], row[TIE_BREAK]
    for bit in range(len(window.operations)):
        placed = (row[PLACED + (bit >> 6)] >> (bit & 63)) & 1
        window.waiting[window.operations[bit]] = _DONE if placed else 0
    work = 0
    for j in window.operations:
        if window.waiting[j] == _DONE:
            continue
        work += line.time[j]
        top[_REQUIRED] += line.latest[j] <= layer.station
        for arc in range(line.before.at[j], line.before.at[j + 1]):
            i = line.before.values[arc]
            window.waiting[j] += (window.bit[i] != NONE) & (window.waiting[i] != _DONE)
        if window.waiting[j] == 0:
            place = top[_READY] - random_below(window.seed, min(top[_READY] + 1, _SHUFFLE))
            window.ready[top[_READY]] = window.ready[place]
            window.ready[place] = j
            top[_READY] += 1
    if row[CARRIED] != NONE and line.flags[row[CARRIED]] & COMES_LAST:
        top[_NEXT] = top[_READY]
    return work


@inner
def _useful_loads(line: LineArrays, window: Window, layer: Expansion, work: int) -> tuple[int, int]:
    """The range of loads outside which the rest does not fit, or the cost is too high.

    A load at d from the mean of n stations adds at least d²·n/(n − 1) to the squares.
    """
    stations = window.end - layer.station
    row = window.row
    if not row[WORKERS] and row[COST] + _least_cost(line, window, work, stations) > layer.bound:
        return work + 1, 0
    lightest = work - (stations - 1) * line.cycle
    if window.shared:
        return lightest, work
    gap = layer.bound - row[COST] - even_cost(work, stations, line.scale, False)
    reach = int(math.sqrt(max(0, gap) / line.scale * (stations - 1) / stations)) + 1
    return max(lightest, work // stations - reach), work // stations + reach


@inner
def _try_next(
    line: LineArrays, window: Window, layer: Expansion, depth: int, heaviest: int
) -> bool:
    """Put the next ready operation on the station, if it may go there."""
    top = window.stack[depth]
    place, delayed, passed = top[_NEXT], top[_DELAYED], top[_PASSED]
    j = window.ready[place]
    top[_DELAYED] = (line.flags[j] & STRADDLES != 0) & (delayed == 0)
    top[_NEXT] += 1 - top[_DELAYED]
    if window.waiting[j] == _DONE or (top[_OPEN] != NONE and line.enclave[j] != top[_OPEN]):
        return False
    if line.enclave[j] == NONE:
        if place < top[_RESUME]:
            return False
        if top[_POSITION] or not window.enclaves:  # or an enclave may begin the order anew
            top[_PASSED] += line.time[j]
    elif top[_OPEN] == NONE and top[_POSITION] and line.flags[j] & COMES_FIRST:
        return False
    end = _finish(line, j, top[_POSITION], delayed)
    if end == NONE or top[_LOAD] + line.time[j] > heaviest:
        return False
    stations = min(line.latest[j] + 1, window.end) - layer.station
    if layer.station < line.earliest[j] or end > 2 * line.cycle * stations:
        return False
    for below in range(depth + 1 if has_conflicts(line, j) else 0):
        other = window.stack[below, _OPERATION]
        if other != NONE and must_be_apart(line, other, j):
            return False
    _put(line, window, layer, depth, place)
    window.stack[depth + 1, _POSITION], window.stack[depth + 1, _PASSED] = end, passed
    return True


@inner
def _finish(line: LineArrays, j: int, position: int, delayed: int) -> int:
    """R3 and R5: where the operation ends, or NONE. A delayed block reaches one more station."""
    cycle, time = 2 * line.cycle, 2 * line.time[j]
    end = position + time
    if delayed:
        end += -end % cycle + 1
    may_cross = time > cycle or line.flags[j] & STRADDLES  # if long, it straddles or comes first
    return int(end if end <= cycle or (may_cross and end - time < cycle) else NONE)


@inner
def _put(line: LineArrays, window: Window, layer: Expansion, depth: int, place: int) -> None:
    """Push the ready operation at `place`, and settle which may be tried after it."""
    top, new, j = window.stack[depth], window.stack[depth + 1], window.ready[place]
    new[_OPERATION], new[_LOAD], new[_DELAYED] = j, top[_LOAD] + line.time[j], 0
    new[_TIE_BREAK] = top[_TIE_BREAK] - min(line.time[j], line.cycle) ** 2
    new[_REQUIRED] = top[_REQUIRED] - (line.latest[j] <= layer.station)
    group = line.together[j]
    if group != NONE:
        new[_REQUIRED] += -1 if window.present[group] else line.partners[j]
        window.present[group] += 1
    _flip(line, window, j)
    window.waiting[j] = _DONE
    new[_READY] = top[_READY]
    for arc in range(line.after.at[j], line.after.at[j + 1]):
        k = line.after.values[arc]
        if window.bit[k] != NONE:
            window.waiting[k] -= 1
            window.ready[new[_READY]] = k
            new[_READY] += window.waiting[k] == 0

    new[_LEFT], new[_RESUME] = top[_LEFT] - 1, top[_RESUME]
    new[_LAST] = top[_LAST] | (line.flags[j] & COMES_LAST)
    if top[_OPEN] == NONE:
        new[_LEFT] = line.members[j] - 1
        if place < top[_RESUME]:
            new[_LAST] = 1
        elif not line.flags[j] & COMES_FIRST:
            new[_RESUME] = place + 1
    if new[_LEFT]:
        new[_OPEN], new[_NEXT] = line.enclave[j], place + 1
    elif new[_LAST]:
        new[_OPEN], new[_NEXT] = NONE, new[_READY]
    else:
        new[_OPEN], new[_NEXT] = NONE, 0 if window.enclaves else new[_RESUME]


@inner
def _take_back(line: LineArrays, window: Window, j: int) -> None:
    """Undo what `_put` did outside the stack."""
    _flip(line, window, j)
    window.waiting[j] = 0
    if line.together[j] != NONE:
        window.present[line.together[j]] -= 1
    for arc in range(line.after.at[j], line.after.at[j + 1]):
        k = line.after.values[arc]
        if window.bit[k] != NONE:
            window.waiting[k] += 1


@inner
def _flip(line: LineArrays, window: Window, j: int) -> None:
    """Add `j` to the state that is being built, or remove it."""
    window.row[PLACED + (window.bit[j] >> 6)] ^= 1 << (window.bit[j] & 63)
    window.row[HASH] ^= line.key[j]


@inner
def _close(line: LineArrays, window: Window, layer: Expansion, depth: int, rest: int) -> bool:
    """End the station here, with `rest` still to place. False if there is no room for the child."""
    row, top, parent = window.row, window.stack[depth], layer.parents[layer.counters[EXPANDED]]
    stations = window.end - layer.station - 1
    overhang = max(0, top[_POSITION] - 2 * line.cycle)
    if 2 * rest + overhang > 2 * line.cycle * stations:
        return True
    if window.ends_line and not stations and not top[_POSITION]:
        return True
    joint, workers, cost = parent[JOINT_WORK] + top[_LOAD], parent[WORKERS] + 1, parent[COST]
    if overhang:
        bound = cost + even_cost(joint + rest, workers + stations, line.scale, False)
    else:
        cost += even_cost(joint, workers, line.scale, False)
        bound = cost + _least_cost(line, window, rest, stations)
        joint = workers = 0
    if bound > layer.bound or (bound == layer.bound and top[_TIE_BREAK] >= layer.tie_break):
        return True

    row[OPEN], row[LEFT], row[JOINT_WORK], row[WORKERS] = top[_OPEN], top[_LEFT], joint, workers
    row[CARRIED], row[OVERHANG] = top[_OPERATION] if overhang else NONE, overhang
    slot = row[HASH] & (len(layer.slots) - 1)
    while layer.slots[slot] != NONE and not _same(row, layer.children[layer.slots[slot]]):
        slot = (slot + 1) & (len(layer.slots) - 1)
    if layer.slots[slot] == NONE:
        if layer.counters[CHILDREN] == len(layer.children):
            return False
        layer.slots[slot] = layer.counters[CHILDREN]
        layer.counters[CHILDREN] += 1
    elif layer.children[layer.slots[slot], COST] <= cost:
        return True
    child = layer.children[layer.slots[slot]]
    for column in range(len(row)):
        child[column] = row[column]
    child[COST], child[BOUND], child[TIE_BREAK] = cost, bound, top[_TIE_BREAK]
    child[PARENT] = layer.counters[EXPANDED]
    return True


@inner
def _same(a: Integers, b: Integers) -> bool:
    same = a[HASH] == b[HASH]
    for column in range(OPEN, len(a) if same else 0):
        same &= a[column] == b[column]
    return bool(same)


@inner
def _least_cost(line: LineArrays, window: Window, work: int, stations: int) -> int:
    """A bound for the operations that are not placed.

    Where no load is shared, an operation that is longer than the mean costs least when alone.
    """
    cost = 0
    for j in window.operations:
        if window.shared or stations <= 1 or line.time[j] * stations <= work:
            break
        if window.waiting[j] != _DONE:
            cost += line.time[j] ** 2 * line.scale
            work -= line.time[j]
            stations -= 1
    return cost + even_cost(work, stations, line.scale, not window.shared)


@inner
def even_cost(work: int, stations: int, scale: int, whole: bool) -> int:
    """The cost of this work spread evenly, with loads in `whole` ticks or not; rounded down."""
    if stations <= 1:
        return work * work * scale
    share, rest = work // stations, work % stations
    excess = rest * scale if whole else rest * rest * scale // stations
    return (stations * share + 2 * rest) * share * scale + excess
