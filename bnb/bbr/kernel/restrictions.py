"""Rules R7–R9 on the station being filled.

`Frame.barred` has, for each length of the load, the operations that may not join it. A line without
restrictions has no rows there, and pays one test for each question.
"""

from bnb.bbr.kernel.bits import add, has, is_empty
from bnb.bbr.kernel.layout import LAST, NONE, TIED, VALUE, Frame, Integers, Tables
from ealb_core.jit import inner


@inner
def barred(frame: Frame, depth: int, w: int) -> int:
    """Word `w` of what may not join the first `depth` operations of the load."""
    return int(frame.barred[depth, w]) if len(frame.barred) else 0


@inner
def is_barred(frame: Frame, depth: int, op: int) -> bool:
    """Whether `op` may not join them."""
    return bool(barred(frame, depth, op >> 6) >> (op & 63) & 1)


@inner
def bar_from_station(line: Tables, frame: Frame, parent: Integers) -> None:
    """Bar what has its window elsewhere, and what conflicts with a block that has run in."""
    status = frame.status
    status.tag, status.may_wait = 0, False
    if not len(frame.barred):
        return
    block = parent[LAST] if status.station and parent[VALUE] % line.cycle else NONE
    for w in range(len(frame.placed)):
        frame.barred[0, w] = 0 if block == NONE else line.conflicts[block, w]
    if block != NONE:
        status.tag = tag_of(line, block)
    number = status.origin + status.station
    for op in range(len(line.time)):
        if not (line.earliest[op] <= number <= line.latest[op] or has(frame.placed, op)):
            add(frame.barred[0], op)
            # With nothing to wait for, all that follows an empty station can move up by one.
            status.may_wait |= number < line.earliest[op]


@inner
def bar_conflicts(line: Tables, frame: Frame, depth: int, op: int) -> None:
    """R8, once `op` is number `depth` of the load."""
    if len(frame.barred):
        for w in range(len(frame.placed)):
            frame.barred[depth, w] = frame.barred[depth - 1, w] | line.conflicts[op, w]


@inner
def splits_a_list(line: Tables, frame: Frame, op: int) -> bool:
    """R7: whether the next of its `together` list is missing, for `op` on a finished load."""
    return bool(line.flags[op] & TIED != 0 and not has(frame.placed, line.partner[op]))


@inner
def tag_of(line: Tables, block: int) -> int:
    """What a state's hash is marked with while this block runs on into the next station.

    A block with conflicts bars operations there, so its state cannot stand in for another of the
    same set. The tag lies in the bits that `find` compares, so the two never match.
    """
    return (block + 1) << 32 if len(line.conflicts) and not is_empty(line.conflicts[block]) else 0
