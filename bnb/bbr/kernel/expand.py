"""From the states of one layer to those of the next, by a depth-first search for each one's loads.

All that the search knows is in the frame, so it can stop after any step and go on from there.
"""

from bnb.bbr.kernel.bits import Words, has
from bnb.bbr.kernel.children import offer
from bnb.bbr.kernel.dominance import has_larger_set
from bnb.bbr.kernel.gains import list_gains
from bnb.bbr.kernel.layers import make_room, next_layer
from bnb.bbr.kernel.layout import HASH, NONE, OPENS, VALUE, Frame, Guide, Integers, Layers, Tables
from bnb.bbr.kernel.loads import ends_station, is_maximal, next_operation
from bnb.bbr.kernel.station import open_station, place, unplace
from bnb.bbr.kernel.sums import list_sums
from ealb_core.jit import entry, inner


@entry
def expand(line: Tables, guide: Guide, frame: Frame, layers: Layers, steps: int) -> None:
    """Go on through the parents until they are done, or `steps` are taken."""
    status = frame.status
    until = status.steps + steps
    while status.steps < until and status.parent < status.parents:
        if status.children == status.listable:
            make_room(layers, status)
        _list_children(line, guide, frame, layers, until - status.steps)
        fits = 2 * (status.rows + min(status.children, status.width)) <= len(layers.memory_slots)
        if status.parent == status.parents and status.steps < status.onward and fits:
            next_layer(layers, status, line.cycle)


@inner
def _list_children(line: Tables, guide: Guide, frame: Frame, layers: Layers, steps: int) -> None:
    """Until the parents are done, the list of children is full, or `steps` are taken."""
    status, stack = frame.status, frame.stack
    parents, memory, memory_slots, children = layers[:4]
    slots = layers.slots[: status.slots]
    due = guide.due[min(status.stations - status.station, len(guide.due)) - 1]
    depth, steps_left, taken = status.depth, status.steps_left, 0
    while taken < steps and status.children < status.listable and status.parent < status.parents:
        taken += 1
        parent = parents[status.parent]
        if depth == NONE:
            taken += len(line.time) >> 3
            if not _begin(line, guide, frame, parent, memory, memory_slots):
                status.parent += 1
                continue
            depth = 0
            steps_left = max(steps_left, 0) + status.budget  # what one saves, the next gets
            if stack[0].room == line.cycle and not status.may_wait:
                continue
        else:
            op = next_operation(line, frame, depth) if steps_left > 0 or not depth else NONE
            if op == NONE:
                _step_back(line, frame, due, depth)
                depth -= 1
                continue
            if not depth and line.flags[op] & OPENS:
                # Each opener has a budget of its own, or a large line would never try them.
                steps_left = max(steps_left, status.budget)
            elif steps_left <= 0:
                stack[0].untried = len(line.time)
                continue
            steps_left -= 1
            if not steps_left:
                status.cut += 1
            depth += 1
            place(line, frame, depth, op)

        if stack[0].room - stack[depth].room == status.remaining:
            _complete(line, frame, depth)
        elif stack[depth].room <= status.allowed:
            closer = stack[depth].op if ends_station(line, frame, depth) else NONE
            if is_maximal(line, frame, depth, closer):
                offer(line, guide, frame, parent, due, children, slots, depth, closer)
    status.depth, status.steps_left = depth, steps_left
    status.steps += taken


@inner
def _begin(
    line: Tables, guide: Guide, frame: Frame, parent: Integers, memory: Integers, slots: Integers
) -> bool:
    """Get ready to list the parent's loads. False if none of them can be of use."""
    status = frame.status
    open_station(line, guide, frame, parent)
    if status.allowed < 0 or not list_gains(line, guide, frame, parent):
        return False
    if has_larger_set(line, frame, slots, memory, parent[HASH] ^ status.tag, parent[VALUE]):
        return False
    status.expanded += 1
    room = frame.stack[0].room  # what is left of the line's last station is not idle time
    list_sums(line, frame, room, room if status.remaining <= room else status.allowed)
    return True


@inner
def _step_back(line: Tables, frame: Frame, due: Words, depth: int) -> None:
    """Take the last operation off the load, or else go on to the next parent."""
    if not depth:
        frame.status.parent += 1
        return
    last = frame.stack[depth].op
    unplace(line, frame, last)
    if not line.flags[last] and has(due, last):
        frame.stack[depth - 1].untried = len(line.time)  # no load may pass over it


@inner
def _complete(line: Tables, frame: Frame, depth: int) -> None:
    """The load ends the line. Keep it if it is the best so far."""
    status, step = frame.status, frame.stack[depth]
    finish = (status.station + 1) * line.cycle - step.room
    if finish <= status.target and finish < status.best:
        status.best, status.best_last = finish, step.op
        status.best_parent = status.first_row + status.parent
