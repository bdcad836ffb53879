"""Simulated annealing of a balance. Precedence always holds, and there are two things to aim at.

Emptying keeps the balance valid and raises the sum of the stations' squared weights, so that light
stations get lighter until one is empty. Squeezing begins with a station too few, and works the
overload off.

Stations have no numbers here, only keys that put them in order, so a station that takes in an
operation can move to wherever its new load may stand. Only on a line with windows does each keep
its place and number. No proof rests on any of this; `anneal/annealer.py` is the caller.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnb.bbr.kernel.bits import Words, has
from bnb.bbr.kernel.layout import CLOSES, NONE, OPENS, Integers
from ealb_core.jit import entry, inner

THRESHOLD_BITS = 10
_SPACING = 40  # bits between the first keys of neighbouring stations
_REACH = 10  # stations beyond an operation's window where it looks for a partner, as stations move
# Of sixteen moves, the first only moves a station, those up to this shift, and the rest swap.
_SHIFTS = 6


class Graph(NamedTuple):
    """A line of single operations, none of which straddles."""

    cycle: int
    time: Integers
    weight: Integers  # in ticks too
    flags: Integers
    arcs: Integers  # as in `Tables`
    at: Integers
    conflicts: Words
    earliest: Integers
    latest: Integers
    choosy: bool  # whether any operation has a flag or a conflict
    numbered: bool  # whether there are windows
    squeeze: bool
    thresholds: NDArray[np.float64]  # quantiles of the exponential distribution


class Assignment(NamedTuple):
    """Where each operation is. The caller sets the first three arrays; the rest is work space."""

    station: Integers
    number: Integers  # of each station, for the windows
    bonus: Integers  # the weight of each station when it is empty
    next: Integers  # the operations of a station form a list
    ranked: Integers  # the operations, by the stations that they began on
    nearest: Integers  # an operation's partners are so many of `ranked`, from this one on
    partners: Integers
    head: Integers
    load: Integers
    weight: Integers
    key: Integers
    rank: Integers  # of a station's first operation in `ranked`

    @classmethod
    def of(cls, station: Integers, number: Integers, bonus: Integers) -> "Assignment":
        """With its own copy of `station`. The others have an entry beyond the last station."""
        by_op = np.empty((4, len(station)), np.int64)
        return cls(station.copy(), number, bonus, *by_op, *np.empty((5, len(number)), np.int64))


@entry
def anneal(
    graph: Graph,
    assignment: Assignment,
    first: int,
    end: int,
    moves: int,
    temperature: float,
    seed: int,
) -> None:
    """Try `moves` among the stations from `first` up to `end`."""
    _lay_out(graph, assignment, first, end)
    cycle, overload = graph.cycle, 0
    for station in range(len(assignment.load)):
        overload += max(assignment.load[station] - cycle, 0)
    low, high = first << _SPACING, (end + 1) << _SPACING
    lowest, count = assignment.rank[first], assignment.rank[end] - assignment.rank[first]
    state = np.uint64(seed)
    for _ in range(moves):
        state ^= state << np.uint64(13)
        state ^= state >> np.uint64(7)
        state ^= state << np.uint64(17)
        bits = int(np.int64(state >> np.uint64(1)))
        pick, kind, far = bits & 0xFFFF, bits >> 16 & 15, bits >> 20 & 0xFFFF

        op = assignment.ranked[lowest + (pick * count >> 16)]
        here = assignment.station[op]
        if not kind and not graph.numbered:
            after, before = _window(graph, assignment, here, NONE, NONE, NONE, low, high)
            if before - after > 1:
                assignment.key[here] = _between(after, before, far)
            continue
        partner = assignment.ranked[assignment.nearest[op] + (far * assignment.partners[op] >> 16)]
        there, swap = assignment.station[partner], kind >= _SHIFTS
        moved = graph.time[op] - graph.time[partner] * swap
        left, filled = assignment.load[here] - moved, assignment.load[there] + moved
        carried = graph.weight[op] - graph.weight[partner] * swap
        if graph.squeeze:
            loss = max(left - cycle, 0) + max(filled - cycle, 0)
            loss -= max(assignment.load[here] - cycle, 0) + max(assignment.load[there] - cycle, 0)
            barred = left == 0
        else:
            # Half of what the squares fall by.
            loss = carried * (assignment.weight[here] - assignment.weight[there] - carried)
            barred = max(left, filled) > cycle
        if (
            barred
            | (here == there)
            | (loss > temperature * graph.thresholds[bits >> (63 - THRESHOLD_BITS)])
        ):
            continue
        if _trade(graph, assignment, op, partner if swap else NONE, here, there, low, high, bits):
            assignment.load[here], assignment.load[there] = left, filled
            assignment.weight[here] -= carried
            assignment.weight[there] += carried
            overload += loss
            if graph.squeeze and not overload:
                break


@inner
def _lay_out(graph: Graph, assignment: Assignment, first: int, end: int) -> None:
    """Fill the work space."""
    for station in range(len(assignment.key)):
        assignment.key[station] = (station + 1) << _SPACING
        assignment.head[station] = NONE
        assignment.load[station], assignment.weight[station] = 0, assignment.bonus[station]
    for op in range(len(assignment.station)):
        assignment.load[assignment.station[op]] += graph.time[op]
        assignment.weight[assignment.station[op]] += graph.weight[op]
        _link(assignment, op, assignment.station[op])
    count = 0
    for station in range(len(assignment.key)):
        assignment.rank[station], op = count, assignment.head[station]
        while op != NONE:
            assignment.ranked[count], op = op, assignment.next[op]
            count += 1
    for rank in range(assignment.rank[first], assignment.rank[end]):
        op, earliest, latest = assignment.ranked[rank], first, end - 1
        reach = 0 if graph.numbered else _REACH
        for arc in range(graph.at[2 * op], graph.at[2 * op + 1]):
            earliest = max(earliest, assignment.station[graph.arcs[arc]] - reach)
        for arc in range(graph.at[2 * op + 1], graph.at[2 * op + 2]):
            latest = min(latest, assignment.station[graph.arcs[arc]] + reach)
        assignment.nearest[op] = assignment.rank[earliest]
        assignment.partners[op] = assignment.rank[latest + 1] - assignment.rank[earliest]


@inner
def _trade(
    graph: Graph,
    assignment: Assignment,
    op: int,
    other: int,
    here: int,
    there: int,
    low: int,
    high: int,
    bits: int,
) -> bool:
    """Move `op` there, and `other` here unless it is NONE, if every rule then holds."""
    assignment.station[op] = there
    if other != NONE:
        assignment.station[other] = here
    keys = assignment.key[here], assignment.key[there]
    if graph.numbered:
        valid = _is_in_place(graph, assignment, op) and _is_in_place(graph, assignment, other)
    else:
        valid = _find_places(graph, assignment, op, other, here, there, low, high, bits)
    if valid and graph.choosy:
        valid = _admits(graph, assignment, there, op) and _admits(graph, assignment, here, other)
    if valid:
        _unlink(assignment, op, here)
        if other != NONE:
            _unlink(assignment, other, there)
            _link(assignment, other, here)
        _link(assignment, op, there)
        return True
    assignment.key[here], assignment.key[there] = keys
    assignment.station[op] = here
    if other != NONE:
        assignment.station[other] = there
    return False


@inner
def _is_in_place(graph: Graph, assignment: Assignment, op: int) -> bool:
    """R2 and R9 for an operation or NONE, where stations keep their numbers."""
    if op == NONE:
        return True
    station = assignment.station[op]
    for arc in range(graph.at[2 * op], graph.at[2 * op + 1]):
        if assignment.station[graph.arcs[arc]] > station:
            return False
    for arc in range(graph.at[2 * op + 1], graph.at[2 * op + 2]):
        if assignment.station[graph.arcs[arc]] < station:
            return False
    return bool(graph.earliest[op] <= assignment.number[station] <= graph.latest[op])


@inner
def _find_places(
    graph: Graph,
    assignment: Assignment,
    op: int,
    other: int,
    here: int,
    there: int,
    low: int,
    high: int,
    bits: int,
) -> bool:
    """Give the two stations of a trade random keys at which R2 holds, if there are any."""
    after, before = _window(graph, assignment, there, op, other, here, low, high)
    if before - after <= 1:
        return False
    assignment.key[there] = _between(after, before, bits >> 4 & 0xFFFF)
    after, before = _window(graph, assignment, here, other, op, NONE, low, high)
    if before - after <= 1:
        return False
    assignment.key[here] = _between(after, before, bits >> 37 & 0xFFFF)
    return True


@inner
def _window(
    graph: Graph,
    assignment: Assignment,
    station: int,
    coming: int,
    going: int,
    unsettled: int,
    after: int,
    before: int,
) -> tuple[int, int]:
    """The keys between which a station can stand after a trade, wherever `unsettled` may go."""
    op = assignment.head[station] if coming == NONE else coming
    while op != NONE and after < before:
        if op != going:
            for arc in range(graph.at[2 * op], graph.at[2 * op + 1]):
                at = assignment.station[graph.arcs[arc]]
                after = max(after, assignment.key[at] * ((at != station) & (at != unsettled)))
            for arc in range(graph.at[2 * op + 1], graph.at[2 * op + 2]):
                at = assignment.station[graph.arcs[arc]]
                ignored = (at == station) | (at == unsettled)
                before = min(before, assignment.key[at] + before * ignored)
        op = assignment.head[station] if op == coming else assignment.next[op]
    return after, before


@inner
def _admits(graph: Graph, assignment: Assignment, station: int, coming: int) -> bool:
    """R6 and R8: whether `coming`, which may be NONE, can share the station with all on it."""
    if coming == NONE:
        return True
    op = assignment.head[station]
    while op != NONE:
        if assignment.station[op] == station:
            first, last = min(op, coming), max(op, coming)
            if graph.flags[first] & graph.flags[last]:
                return False
            if len(graph.conflicts) and has(graph.conflicts[coming], op):
                return False
            if graph.flags[first] & CLOSES or graph.flags[last] & OPENS:
                for arc in range(graph.at[2 * last], graph.at[2 * last + 1]):
                    if graph.arcs[arc] == first:
                        return False
        op = assignment.next[op]
    return True


@inner
def _between(after: int, before: int, bits: int) -> int:
    return after + 1 + ((before - after - 1) >> 16) * bits


@inner
def _link(assignment: Assignment, op: int, station: int) -> None:
    assignment.next[op], assignment.head[station] = assignment.head[station], op


@inner
def _unlink(assignment: Assignment, op: int, station: int) -> None:
    previous = assignment.head[station]
    if previous == op:
        assignment.head[station] = assignment.next[op]
        return
    while assignment.next[previous] != op:
        previous = assignment.next[previous]
    assignment.next[previous] = assignment.next[op]
