"""The earliest timing of a fixed order of work, by which `Line.finishes` makes every balance.

It is the best timing under restrictions too: an operation that ends earlier leaves the next one a
station that is earlier, or the same station with less on it.
"""

from bnb.bbr.kernel.bits import has
from bnb.bbr.kernel.layout import CLOSES, NONE, OPENS, STRADDLES, Arrays, Integers
from ealb_core.jit import entry, inner


@entry
def time_order(
    line: Arrays, cycle: int, order: Integers, place: Integers, finish: Integers
) -> bool:
    """Fill `finish`, or give False if no timing keeps R7–R9. `place` is work space."""
    for k in range(len(order)):
        place[order[k]] = k
    now = k = head = end = 0  # R7 puts the places from `head` up to `end` on one station
    moved = NONE
    while k < len(order):
        op = order[k]
        head = k if k == end else head
        end = max(end, place[line.partner[op]] + 1)
        room = -now % cycle
        if room and not _may_join(line, order, finish, k, now + room - cycle, room):
            now += room
        finish[op] = now = max(now, (line.earliest[op] - 1) * cycle) + line.time[op]
        if now > line.latest[op] * cycle:
            return False
        k += 1
        if k == end and finish[order[head]] <= (now - 1) // cycle * cycle:
            # They go to the station that the last one reached, and have it to themselves.
            if moved == head:
                return False
            now, k, moved = (now - 1) // cycle * cycle, head, head
    return True


@inner
def _may_join(
    line: Arrays, order: Integers, finish: Integers, k: int, opened: int, room: int
) -> bool:
    """Whether number `k` of the order can start on the station that began at time `opened`."""
    op, previous = order[k], order[k - 1]
    if line.time[op] > room and not line.flags[op] & STRADDLES:
        return False
    if line.first[op] != line.first[previous] and (
        line.flags[op] & OPENS or line.flags[previous] & CLOSES
    ):
        return False
    while len(line.conflicts) and k and finish[order[k - 1]] > opened:
        k -= 1
        if has(line.conflicts[op], order[k]):
            return False
    return True
