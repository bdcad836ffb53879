"""The dominance rules, by which `loads`, `children` and `expand` drop loads and states.

Each turns any completion of the dropped state into one of a kept state that is no longer. Only
free operations move past other groups. Taking a free operation out of a sequence, or putting a
shorter one in its place, delays nothing and breaks no enclave. Neither is true of members, nor of
a block that opens, closes or crosses a station.

Under restrictions a station may be empty, so taking an operation out still breaks no rule, unless
it is in a `together` list. Such an operation is not free. Putting one in has to keep R8 and R9.
"""

from bnb.bbr.kernel.bits import Words, add, has, lowest, remove, rest
from bnb.bbr.kernel.layout import KEPT, NONE, TIED, VALUE, Frame, Integers, Tables
from bnb.bbr.kernel.memory import find
from bnb.bbr.kernel.restrictions import barred, is_barred
from ealb_core.jit import inner


@inner
def has_room_for_more(line: Tables, frame: Frame, depth: int, closer: int) -> bool:
    """Maximal load: a ready free operation may join the load, so it may as well be done here."""
    return _any_fits(line, frame, depth, line.free, frame.stack[depth].room, closer)


@inner
def _any_fits(line: Tables, frame: Frame, depth: int, among: Words, room: int, closer: int) -> bool:
    """Whether one of `among` is ready, is not barred, and takes no more than `room`.

    It would go in front of `closer`, the enclave that ends the station, so it must not follow it.
    """
    for w in range(len(frame.ready)):
        word = frame.ready[w] & among[w] & line.fits[room >> line.shift, w]
        word &= ~barred(frame, depth, w)
        if closer != NONE:
            word &= ~line.later[closer, w]
        while word:
            if line.time[lowest(word, w)] <= room:
                return True
            word = rest(word)
    return False


@inner
def has_room_for_member(line: Tables, frame: Frame, depth: int, member: int) -> bool:
    """Maximal load, inside an unfinished enclave: a ready member that fits stays in its enclave."""
    for op in range(line.first[member], line.last[member] + 1):
        fits = has(frame.ready, op) and line.time[op] <= frame.stack[depth].room
        if fits and not (line.flags[op] & TIED or is_barred(frame, depth, op)):
            return True
    return False


@inner
def has_better_swap(line: Tables, frame: Frame, depth: int, room: int, closer: int) -> bool:
    """Jackson: a ready operation fits in place of a shorter one whose successors are all its own.

    Both are free. The longer one's own place, later on, then suits the shorter, whose
    restrictions `Tables.dominators` has compared with its own.
    """
    for d in range(1, depth + 1):
        op = frame.stack[d].op
        if _any_fits(line, frame, depth, line.dominators[op], line.time[op] + room, closer):
            return True
    return False


@inner
def has_passed_twin(line: Tables, frame: Frame, op: int) -> bool:
    """Jackson, seen early: a dominator of equal time was passed over, and that swap always fits."""
    for w in range((op >> 6) + 1):  # noqa: SIM110
        if frame.ready[w] & line.twins[op, w]:
            return True
    return False


@inner
def has_larger_set(
    line: Tables, frame: Frame, slots: Integers, memory: Integers, hash: int, value: int
) -> bool:
    """A remembered state has placed all of this one's set and a free operation more, no later.

    `hash` has no tag, so a state whose running block bars anything is never found.
    """
    for w in range(len(frame.ready)):
        word = frame.ready[w] & line.free[w]
        while word:
            op = lowest(word, w)
            word = rest(word)
            add(frame.placed, op)
            row = find(slots, memory, KEPT, frame.placed, hash ^ line.key[op])
            remove(frame.placed, op)
            if row != NONE and memory[row, VALUE] <= value:
                return True
    return False
