"""Branching: every load that a state's next station can take, one operation at a time.

A load has up to three parts: an enclave that has to be first, then whole groups in rising order
of number, then an enclave that has to be last. Each set of operations arises in one way only.
"""

from bnb.bbr.kernel.bits import has, lowest, rest, within
from bnb.bbr.kernel.dominance import has_passed_twin, has_room_for_member, has_room_for_more
from bnb.bbr.kernel.gains import can_gain
from bnb.bbr.kernel.layout import (
    CLOSES,
    LEADING,
    MEMBER,
    MIDDLE,
    NONE,
    OPENS,
    STRADDLES,
    TRAILING,
    Frame,
    Tables,
)
from bnb.bbr.kernel.restrictions import barred, is_barred
from bnb.bbr.kernel.sums import can_fill
from ealb_core.jit import inner


@inner
def next_operation(line: Tables, frame: Frame, depth: int) -> int:
    """The next one to try after the first `depth` of the load, or NONE.

    `untried` counts through the operations twice: first for those that come in rising order, and
    then for the enclaves that may come out of order, as the station's first or last.
    """
    step, size = frame.stack[depth], len(line.time)
    room, start = step.room, step.untried
    if room <= 0:
        return NONE
    if step.inside != NONE:  # (25)
        for op in range(start, line.last[step.inside] + 1):
            available = has(frame.ready, op) and not is_barred(frame, depth, op)
            if available and (line.time[op] <= room or _may_cross(line, frame, depth, op)):
                step.untried = op + 1
                return op
        return NONE
    if step.role != MIDDLE:
        return NONE

    above = -1 << (start & 63)
    for w in range(start >> 6, len(frame.ready) if start < size else 0):
        word = frame.ready[w] & (line.fits[room >> line.shift, w] | ~line.free[w]) & above
        word &= ~barred(frame, depth, w)
        above = -1
        while word:
            op = lowest(word, w)
            word = rest(word)
            if line.flags[op]:
                if line.flags[op] & OPENS or not _may_begin(line, frame, depth, op):
                    continue
            else:
                gap = room - line.time[op]
                if gap < 0 or not can_fill(frame, op, gap):
                    continue
                if not can_gain(line, frame, depth, op, gap) or has_passed_twin(line, frame, op):
                    continue
            step.untried = op + 1
            return op

    start = max(start - size, 0)
    above = -1 << (start & 63)
    for w in range(start >> 6, len(frame.ready)):
        word = frame.ready[w] & ~line.free[w] & ~barred(frame, depth, w) & above
        above = -1
        while word:
            op = lowest(word, w)
            word = rest(word)
            if line.flags[op] & OPENS:
                # A backward line begins mid-station if the target ends so, with nothing before it.
                wanted = not depth and (room == line.cycle or not frame.status.station)
            else:
                can_be_last = line.flags[op] & (CLOSES | MEMBER) or line.time[op] > room
                wanted = op < step.cursor and can_be_last != 0
            if wanted and _may_begin(line, frame, depth, op):
                step.untried = size + op + 1
                return op
    return NONE


@inner
def _may_begin(line: Tables, frame: Frame, depth: int, op: int) -> bool:
    """Whether the enclave of the ready operation `op` can begin with it on this station."""
    fits = line.time[op] <= frame.stack[depth].room or _may_cross(line, frame, depth, op)
    return fits and within(line.needed[op], frame.placed)


@inner
def _may_cross(line: Tables, frame: Frame, depth: int, op: int) -> bool:
    """Whether `op`, which does not fit, may start here and run on into the next station."""
    status = frame.status
    if not line.flags[op] & STRADDLES or line.latest[op] <= status.origin + status.station:
        return False
    # A block that would close the next station gains by crossing only as the line's last.
    ends_line = frame.stack[0].room - frame.stack[depth].room + line.time[op] == status.remaining
    return bool(ends_line or not line.flags[op] & CLOSES or op != line.last[op])


@inner
def ends_station(line: Tables, frame: Frame, depth: int) -> bool:
    """Whether nothing can follow the load's last group on this station."""
    step = frame.stack[depth]
    return bool(step.role != MIDDLE or step.inside != NONE or step.room < 0)


@inner
def is_maximal(line: Tables, frame: Frame, depth: int, closer: int) -> bool:
    """Whether no operation should be added to the load, and it arises in no other way."""
    step = frame.stack[depth]
    room = step.room
    if (
        step.role == TRAILING
        and step.inside == NONE
        and room >= 0
        and not line.flags[closer] & CLOSES
    ):
        return False  # it did not have to be last, so this load arises in rising order too
    if room <= 0:
        return True  # in front of a crossing block, one more operation would delay its end
    if step.inside != NONE and has_room_for_member(line, frame, depth, closer):
        return False
    return bool(step.role == LEADING or not has_room_for_more(line, frame, depth, closer))
