"""The station being filled: what is placed, what is ready, and what room is left.

`expand` opens a station for each parent, and places and takes back operations to list its loads.
"""

from bnb.bbr.kernel.bits import add, has, lowest, remove, rest
from bnb.bbr.kernel.layout import (
    ACTIVE,
    CLOSES,
    IDLE,
    LEADING,
    MIDDLE,
    NEVER,
    NONE,
    OPENS,
    PLACED,
    POOL,
    STRADDLES,
    TRAILING,
    VALUE,
    Frame,
    Guide,
    Integers,
    Tables,
)
from bnb.bbr.kernel.restrictions import bar_conflicts, bar_from_station, is_barred
from ealb_core.jit import inner


@inner
def open_station(line: Tables, guide: Guide, frame: Frame, parent: Integers) -> None:
    """Set the frame to the parent's next station, with nothing on it yet."""
    for f in range(POOL):
        frame.left[f] = guide.reserved[f]
    for w in range(len(frame.placed)):
        frame.placed[w], frame.ready[w], frame.candidates[w] = parent[PLACED + w], 0, 0
    bar_from_station(line, frame, parent)
    room = (frame.status.station + 1) * line.cycle - parent[VALUE]
    remaining = penalty = 0
    for w in range(len(frame.placed)):
        word = line.everything[w] & ~frame.placed[w]
        while word:
            op = lowest(word, w)
            word = rest(word)
            remaining += line.time[op]
            penalty += guide.penalty[op]
            for f in range(POOL):
                frame.left[f] += guide.weights[op, f]
            chain = 0
            for arc in range(line.at[2 * op], line.at[2 * op + 1]):
                if not has(frame.placed, line.arcs[arc]):
                    chain = max(chain, frame.chain[line.arcs[arc]])
                    if chain >= room:
                        break
            if not chain:
                add(frame.ready, op)
            if is_barred(frame, 0, op):
                chain = room
            frame.chain[op] = chain + line.time[op]
            if chain + (1 if line.flags[op] & STRADDLES else line.time[op]) <= room:
                add(frame.candidates, op)
    status = frame.status
    status.remaining, status.penalty = remaining, penalty
    by_tails = idle_limit(line, guide, frame, parent[VALUE])
    status.allowed = min(min(by_tails, status.slack - parent[IDLE]), line.cycle)

    step, active = frame.stack[0], parent[ACTIVE]
    step.room = room
    step.op = step.inside = active
    step.cursor = step.gain = 0
    step.untried = 0 if active == NONE else line.first[active]
    step.role = MIDDLE if active == NONE else LEADING


@inner
def idle_limit(line: Tables, guide: Guide, frame: Frame, now: int) -> int:
    """The most idle time that the tails allow on the next station. Negative if it is too late.

    All the unplaced work whose tail is at least some length must be done that long before the end.
    Idle time delays it if any of it is not a candidate for this station.
    """
    left, limit, delayed = frame.status.stations * line.cycle - now, NEVER, False
    for op in guide.by_tail:
        if not has(frame.placed, op):
            left -= line.time[op]
            delayed |= not has(frame.candidates, op)
            if left < guide.tail[op]:
                return -1
            if delayed:
                limit = min(limit, left - guide.tail[op])
    return limit


@inner
def place(line: Tables, frame: Frame, depth: int, op: int) -> None:
    """Make `op` number `depth` of the load."""
    add(frame.placed, op)
    remove(frame.ready, op)
    bar_conflicts(line, frame, depth, op)
    for arc in range(line.at[2 * op + 1], line.at[2 * op + 2]):
        _release(line, frame, line.arcs[arc])

    before, step, flags = frame.stack[depth - 1], frame.stack[depth], line.flags[op]
    step.op, step.room, step.inside = op, before.room - line.time[op], NONE
    step.cursor = step.untried = op + 1
    step.role, step.gain = MIDDLE, before.gain + frame.gain[op]
    if not flags:
        return
    if before.inside != NONE:
        step.role = before.role
    elif flags & OPENS:
        step.role = LEADING
    elif flags & CLOSES or op < before.cursor:
        step.role = TRAILING
    for member in range(line.first[op], line.last[op] + 1):
        if not has(frame.placed, member):
            step.inside = op
            return
    if step.role == LEADING and not flags & CLOSES:
        step.role, step.cursor, step.untried = MIDDLE, 0, 0


@inner
def unplace(line: Tables, frame: Frame, op: int) -> None:
    """Take `op`, which was placed last, off the load."""
    remove(frame.placed, op)
    add(frame.ready, op)
    for arc in range(line.at[2 * op + 1], line.at[2 * op + 2]):
        remove(frame.ready, line.arcs[arc])


@inner
def _release(line: Tables, frame: Frame, op: int) -> None:
    """Make `op` ready if its predecessors are placed."""
    for arc in range(line.at[2 * op], line.at[2 * op + 1]):
        if not has(frame.placed, line.arcs[arc]):
            return
    add(frame.ready, op)
