"""Rules 9 to 13: the children of a state, and why each needs no further look.

This is the last step of a check, and its compiled inner loop. `proof` fills the arrays. The
verifier wants no child to be missing, and the prover lists each one that is.

A state is a set of placed units, the time from which the others may start, and the block that
ran into that station if it has conflicts. It is live if the others can all be done by the target.
If a listed state were live, so would be a listed one that has placed more. That cannot go on for
ever, so none is.
"""

from typing import NamedTuple

import numpy as np

from certificates.verifier.compiled import entry, inner
from certificates.verifier.fields import Flags, Integers

NONE = -1
DONE, MISSING, COMPLETE, TOO_LONG = range(4)  # how `expand` ends
GAPS = 1 << 14  # a station's room is split into at most this many grains
_PRIME = (1 << 31) - 1


class Units(NamedTuple):
    """A line whose predecessors come first. A set of units is a row of words."""

    cycle: int
    start: int
    target: int
    time: Integers
    group: Integers
    opens: Flags
    closes: Flags
    floats: Flags
    free: Flags  # a group of one with none of those three flags, and no partner
    in_conflict: Flags  # with some unit
    earlier: Integers
    later: Integers
    mates: Integers  # its group
    conflicts: Integers
    partners: Integers
    release: Integers
    due: Integers
    deadline: Integers
    by_deadline: Integers


class States(NamedTuple):
    """Rows of states, and a hash table that gives the earliest row of each set."""

    sets: Integers  # with one more word: the running block, or NONE
    times: Integers
    slots: Integers


class Work(NamedTuple):
    """The weight functions in use, room for the missing children, and scratch space."""

    weights: Integers  # a column for each function
    capacity: Integers  # a row for each: that of any station, and that of the last
    missing: States
    counts: Integers  # of the missing children, the steps taken, and the steps allowed
    placed: Integers  # the parent's set and the load so far, as a row of `States.sets`
    near: Integers  # the units that could be on this station, in rising order
    reach: Integers  # the parent's set, and those
    load: Integers
    resume: Integers  # for each unit of the load, its place in `near`
    fills: Integers  # row k has bit g if near[k:] might fill a gap of g grains well enough
    left: Integers  # the weight that the parent has not placed, under each function


class Parent(NamedTuple):
    """The state whose loads are being tried."""

    now: int
    end: int  # of the station
    remaining: int  # the time that is not placed
    near: int  # how many units are near
    active: int  # a member of the unfinished enclave, or NONE
    floating: int  # the time of the longest near block that floats
    release: int  # the latest of a unit that is not placed


@entry
def remember(listed: States, first: int, last: int) -> None:
    """Put these rows in the hash table."""
    for row in range(first, last):
        if not _is_listed(listed, listed.sets[row], listed.times[row]):
            listed.slots[_slot(listed, listed.sets[row])] = row


@entry
def expand(line: Units, listed: States, first: int, last: int, work: Work) -> tuple[int, int]:
    """Write down the children of these rows that no rule covers. Gives a row, and what ended it.

    With DONE, the rows before that one are done: no row is begun once half the steps are spent.
    """
    for row in range(first, last):
        if work.counts[1] > work.counts[2] // 2:
            return row, DONE
        if listed.slots[_slot(listed, listed.sets[row])] != row:
            continue  # another row has this set, no later, and is expanded in its turn
        for w in range(len(work.placed)):
            work.placed[w] = listed.sets[row, w]
        now = listed.times[row]
        running = work.placed[-1] if now % line.cycle else NONE
        while True:
            work.counts[1] += len(line.time) // 4 + 1
            if work.counts[1] > work.counts[2]:
                return row, TOO_LONG
            if _is_late(line, work.placed, now):
                break
            parent = _survey(line, work, now, running)
            outcome = _try_loads(line, listed, work, parent)
            if outcome != DONE:
                return row, outcome
            # Rule 9: the rest of a begun station may stay unused, and a whole one until a release.
            may_wait = now % line.cycle or now < parent.release
            if not may_wait or _has_better(line, work, parent, 0, parent.end - now):
                break
            now, running = parent.end, NONE
    return last, DONE


@inner
def _survey(line: Units, work: Work, now: int, running: int) -> Parent:
    """Fill `left` and `near`. A unit is near if it fits along with its unplaced predecessors."""
    room = line.cycle - now % line.cycle
    remaining, near, active, floating, release = 0, 0, NONE, 0, 0
    for f in range(len(work.left)):
        work.left[f] = 0
    for w in range(len(work.reach)):
        work.reach[w] = work.placed[w]
    for u in range(len(line.time)):
        if _has(work.placed, u):
            continue
        remaining, release = remaining + line.time[u], max(release, line.release[u])
        for f in range(len(work.left)):
            work.left[f] += work.weights[u, f]
        if not line.free[u] and _meets(line.mates[u], work.placed):
            active = u
        barred = running != NONE and _has(line.conflicts[running], u)
        if _within(line.earlier[u], work.reach) and line.release[u] <= now and not barred:
            needed = 1 if line.floats[u] else line.time[u]
            for v in work.near[:near]:
                needed += line.time[v] * _has(line.earlier[u], v)
            if needed <= room:
                _toggle(work.reach, u)
                work.near[near] = u
                near, floating = near + 1, max(floating, line.time[u] * line.floats[u])
    return Parent(now, now + room, remaining, near, active, floating, release)


@inner
def _try_loads(line: Units, listed: States, work: Work, parent: Parent) -> int:
    """Rule 9: every set of ready units that fits, alone or with a block that runs on after it."""
    placed, load, room = work.placed, work.load, parent.end - parent.now
    slack = line.target - parent.now - parent.remaining
    depth = k = 0
    if slack < 0 or _is_heavy(line, work, depth, parent.now):
        return DONE
    if not parent.remaining:
        return COMPLETE
    # The line's last station may have any gap, and a block that floats fills one up to its time.
    allowed = room if parent.remaining <= room else slack + parent.floating
    grain = _list_fills(line, work, parent.near, room, min(allowed, room))
    while True:
        if depth and room <= allowed and _offer(line, listed, work, parent, depth, room):
            return MISSING
        for u in work.near[: parent.near if 0 < room < parent.floating else 0]:
            if line.floats[u] and line.time[u] > room and _can_join(line, work, u, depth):
                load[depth] = u
                _toggle(placed, u)
                if _offer(line, listed, work, parent, depth + 1, room - line.time[u]):
                    return MISSING
                _toggle(placed, u)

        k = _next(line, work, k, parent.near, depth, room, grain)
        while k == parent.near:
            if not depth:
                return DONE
            depth -= 1
            _toggle(placed, load[depth])
            room += line.time[load[depth]]
            k = _next(line, work, work.resume[depth] + 1, parent.near, depth, room, grain)
        load[depth], work.resume[depth] = work.near[k], k
        _toggle(placed, load[depth])
        depth, room, k = depth + 1, room - line.time[load[depth]], k + 1
        work.counts[1] += 1
        if work.counts[1] > work.counts[2]:
            return TOO_LONG


@inner
def _offer(line: Units, listed: States, work: Work, parent: Parent, depth: int, room: int) -> bool:
    """Write this load's child down unless a rule covers it. True once `missing` is full."""
    crossing = work.load[depth - 1] if room < 0 else NONE
    time = parent.end - room
    if room < 0 and time > line.deadline[crossing]:
        return False
    if time < parent.now + parent.remaining and (room >= 0 or line.closes[crossing]):
        time += -time % line.cycle
    runs_in = room < 0 and line.in_conflict[crossing] and time % line.cycle
    work.placed[-1] = crossing if runs_in else NONE
    if (
        _is_heavy(line, work, depth, time)
        or not _is_load(line, work, parent, depth, crossing)
        or (room >= 0 and _has_better(line, work, parent, depth, room))
        or _is_listed(listed, work.placed, time)
        or _is_late(line, work.placed, time)
    ):
        return False
    for w in range(len(work.placed)):
        work.missing.sets[work.counts[0], w] = work.placed[w]
    work.missing.times[work.counts[0]] = time
    work.counts[0] += 1
    return bool(work.counts[0] == len(work.missing.times))


@inner
def _list_fills(line: Units, work: Work, count: int, room: int, allowed: int) -> int:
    """Rule 10: subset sums, in grains of 2**grain ticks. A time rounded down may carry one more."""
    grain = 0
    while room >> grain >= GAPS or allowed >> grain >= 32:
        grain += 1
    fills, words, ones = work.fills, (room >> grain >> 6) + 1, (allowed >> grain) + 1
    for w in range(words):
        fills[count, w] = 0 if w else (1 << ones) - 1
    for k in range(count - 1, -1, -1):
        for w in range(words):
            fills[k, w] = fills[k + 1, w]
        time = line.time[work.near[k]]
        for shift in range(time >> grain, ((time - 1) >> grain) + 2):
            carried, bits = 0, shift & 63
            for w in range(shift >> 6, words):
                word = fills[k + 1, w - (shift >> 6)]
                fills[k, w] |= word << bits | carried
                carried = word >> 1 >> (63 - bits) & ~(np.int64(-1) << bits)
    return grain


@inner
def _next(
    line: Units, work: Work, first: int, count: int, depth: int, room: int, grain: int
) -> int:
    """The next near unit that can join the load, fits, and leaves a gap that might be filled."""
    for k in range(first, count):
        u = work.near[k]
        gap = room - line.time[u]
        if gap >= 0 and _has(work.fills[k + 1], gap >> grain) and _can_join(line, work, u, depth):
            return k
    return count


@inner
def _is_load(line: Units, work: Work, parent: Parent, depth: int, crossing: int) -> bool:
    """Rule 9: no partner is left behind, and at most one group has to be first and one last."""
    first = last = NONE
    if parent.active != NONE:
        first = line.group[parent.active]
        last = NONE if _within(line.mates[parent.active], work.placed) else first
    elif parent.end - parent.now < line.cycle and parent.now > line.start:
        first = NONE - 1  # the block that ran into this station
    for u in work.load[:depth]:
        if line.free[u]:
            continue
        if not _within(line.partners[u], work.placed):
            return False
        if line.opens[u]:
            if first not in (NONE, line.group[u]):
                return False
            first = line.group[u]
        if line.closes[u] or u == crossing or not _within(line.mates[u], work.placed):
            if last not in (NONE, line.group[u]):
                return False
            last = line.group[u]
    for u in work.load[: 0 if first == last == NONE else depth]:
        if first == last != line.group[u]:
            return False
        for v in work.load[:depth]:
            ends = line.group[u] == last or line.group[v] == first
            if ends and line.group[u] != line.group[v] and _has(line.later[u], v):
                return False
    return True


@inner
def _is_heavy(line: Units, work: Work, depth: int, time: int) -> bool:
    """Rule 11: after the load, the stations from `time` on cannot hold the weight that is left."""
    before_last = (line.target - 1) // line.cycle - time // line.cycle
    for f in range(len(work.capacity)):
        left = work.left[f]
        for d in range(depth):
            left -= work.weights[work.load[d], f]
        if left > max(before_last * work.capacity[f, 0] + work.capacity[f, 1], 0):
            return True
    return False


@inner
def _is_late(line: Units, placed: Integers, time: int) -> bool:
    """Rule 12: even with no idle time, and the most urgent first, a unit misses its deadline."""
    for u in line.by_deadline:
        if not _has(placed, u):
            time += line.time[u]
            if time > line.deadline[u]:
                return True
    return bool(time > line.target)


@inner
def _has_better(line: Units, work: Work, parent: Parent, depth: int, room: int) -> bool:
    """Rule 13: a ready unit can join the load, or replace one that is easier to put off."""
    placed, load, later, found = work.placed, work.load, line.later, False
    for u in work.near[: parent.near]:
        if not _can_join(line, work, u, depth):
            continue
        if not (line.free[u] or _meets(line.mates[u], placed)):
            continue
        if line.time[u] <= room:
            load[depth] = u
            _toggle(placed, u)
            found = _is_load(line, work, parent, depth + 1, NONE)
            _toggle(placed, u)
        for d in range(depth if line.free[u] else 0):
            v, longer = load[d], line.time[u] - line.time[load[d]]
            if found or not (line.free[v] and 0 <= longer <= room and _within(later[v], later[u])):
                continue
            if line.due[v] < line.deadline[u] or not _within(line.conflicts[v], line.conflicts[u]):
                continue
            if longer or u < v or not _within(later[u], later[v]):
                load[d] = u  # both are free, so `placed` need not follow
                found = _is_load(line, work, parent, depth, NONE)
                load[d] = v
        if found:
            break
    return found


@inner
def _is_listed(listed: States, placed: Integers, time: int) -> bool:
    row = listed.slots[_slot(listed, placed)]
    return bool(row != NONE and listed.times[row] <= time)


@inner
def _slot(listed: States, placed: Integers) -> int:
    """The slot that holds this very set, or else an empty one."""
    at = 0
    for word in placed:
        at = (at + word % _PRIME) * 1_103_515_245 % _PRIME
    while True:
        at = (at + 1) & (len(listed.slots) - 1)
        row = listed.slots[at]
        if row == NONE or (_within(listed.sets[row], placed) and _within(placed, listed.sets[row])):
            return at


@inner
def _can_join(line: Units, work: Work, u: int, depth: int) -> bool:
    """Whether u is ready, and in conflict with no unit of the load."""
    ready = not _has(work.placed, u) and _within(line.earlier[u], work.placed)
    for d in range(depth if ready and line.in_conflict[u] else 0):
        ready &= not _has(line.conflicts[u], work.load[d])
    return ready


@inner
def _has(words: Integers, u: int) -> bool:
    return bool(words[u >> 6] >> (u & 63) & 1)


@inner
def _toggle(words: Integers, u: int) -> None:
    words[u >> 6] ^= np.int64(1) << (u & 63)


@inner
def _within(part: Integers, whole: Integers) -> bool:
    w = 0
    while w < len(part) and not part[w] & ~whole[w]:
        w += 1
    return w == len(part)


@inner
def _meets(one: Integers, other: Integers) -> bool:
    w = 0
    while w < len(one) and not one[w] & other[w]:
        w += 1
    return w < len(one)
