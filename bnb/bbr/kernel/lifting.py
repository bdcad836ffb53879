"""The pairs that cannot share a station, and the idle time that each operation's station has.

These are the loops of `dual_feasible.conflicts` and of `bound/lifting.py`.
"""

from typing import NamedTuple

from bnb.bbr.kernel.bits import Words, add, has, highest, lowest, remove, rest
from bnb.bbr.kernel.layout import CLOSES, OPENS, STRADDLES, Arrays, Integers
from bnb.bbr.kernel.relations import AFTER, BEFORE
from bnb.bbr.kernel.sums import extend_sums
from ealb_core.jit import entry, inner


class WorkSpace(NamedTuple):
    """For `lift`."""

    members: Integers  # an operation, and then those that could share its station
    stack: Integers
    reach: Words  # for each length of a load and each side, all that lie there of any operation
    load: Words
    sums: Words  # two rows of subset sums


@entry
def find_conflicts(line: Arrays, cycle: int, closure: Words, found: Words) -> None:
    """Add to `found` the pairs that cannot both lie within one station."""
    for op in range(len(line.time) - 1, -1, -1):
        for other in range(op + 1, len(line.time)):
            follows = has(closure[AFTER, op], other)
            if _rules_part(line, op, other, follows) or (
                follows and _too_much_between(line, cycle, closure, found, op, other)
            ):
                add(found[op], other)
                add(found[other], op)


@inner
def _rules_part(line: Arrays, op: int, other: int, follows: bool) -> bool:
    """Whether R9 or R6 keeps the two apart."""
    if line.latest[op] < line.earliest[other] or line.latest[other] < line.earliest[op]:
        return True
    both = OPENS | CLOSES
    first, second = line.flags[op] & both, line.flags[other] & both
    if not first | second or line.first[op] == line.first[other]:
        return False
    in_the_way = follows and (first & CLOSES | second & OPENS) != 0
    return bool(in_the_way or first & second != 0 or first == both or second == both)


@inner
def _too_much_between(
    line: Arrays, cycle: int, closure: Words, found: Words, op: int, other: int
) -> bool:
    """Two operations on one station have there all that must come between them."""
    room = cycle - _size(line, op) - _size(line, other)
    for w in range(op >> 6, (other >> 6) + 1):
        between = closure[AFTER, op, w] & closure[BEFORE, other, w]
        if between & (found[op, w] | found[other, w]):
            return True
        while between:
            room -= _size(line, lowest(between, w))
            between = rest(between)
    return room < 0


@inner
def _size(line: Arrays, op: int) -> int:
    return 0 if line.flags[op] & STRADDLES else int(line.time[op])


@entry
def lift(
    ops: Integers,
    time: Integers,
    cycle: int,
    closure: Words,
    conflicts: Words,
    space: WorkSpace,
    steps: int,
) -> None:
    """Add to the time of each of `ops`, in turn, the idle time of the fullest load that has it."""
    for op in ops:
        space.members[0], count = op, 1
        for k in range(1, len(time)):
            other = op - k if k <= op else k
            if time[op] + time[other] <= cycle and not has(conflicts[op], other):
                space.members[count] = other
                count += 1
        idle = _least_idle(count, time, cycle, closure, conflicts, space, steps)
        time[op] += idle if idle >= 0 else _unfilled(count, time, cycle - time[op], space)


@inner
def _least_idle(
    count: int,
    time: Integers,
    cycle: int,
    closure: Words,
    conflicts: Words,
    space: WorkSpace,
    steps: int,
) -> int:
    """The idle time of the fullest load that has the first member, or -1 if `steps` do not tell.

    The others have lower numbers falling, and then higher ones rising. In that order every part of
    a load has all that lies between its own operations.
    """
    members, stack, reach, load, _ = space
    for w in range(len(load)):
        load[w] = reach[0, BEFORE, w] = reach[0, AFTER, w] = 0
    depth, k, room, least = 0, 0, cycle, cycle
    for _step in range(steps):
        if k == count:
            depth -= 1
            if not depth:
                return least
            k = stack[depth]
            room += time[members[k]]
            remove(load, members[k])
        elif time[members[k]] <= room:
            op, faults = members[k], 0
            for w in range(len(load)):
                between = closure[BEFORE, op, w] & reach[depth, AFTER, w]
                between |= closure[AFTER, op, w] & reach[depth, BEFORE, w]
                faults |= between & ~load[w] | conflicts[op, w] & load[w]
            if not faults:
                for side in range(2):
                    for w in range(len(load)):
                        reach[depth + 1, side, w] = reach[depth, side, w] | closure[side, op, w]
                add(load, op)
                stack[depth], room, depth = k, room - time[op], depth + 1
                least = min(least, room)
                if not least:
                    return 0
        k += 1
    return -1


@inner
def _unfilled(count: int, time: Integers, room: int, space: WorkSpace) -> int:
    """What no subset of the other members fills of `room`. It is quick however many loads exist."""
    words, row = (room >> 6) + 1, 0
    if words > space.sums.shape[1]:
        return 0
    for w in range(words):
        space.sums[0, w] = not w
    for k in range(1, count):
        old = space.sums[row]
        extend_sums(old, old, space.sums[1 - row], words, time[space.members[k]], 0)
        row = 1 - row
        if has(space.sums[row], room):
            return 0
    w = words - 1
    word = space.sums[row, w] & ~(-1 << (room & 63))
    while w and not word:
        w -= 1
        word = space.sums[row, w]
    return room - highest(word, w) if word else 0
