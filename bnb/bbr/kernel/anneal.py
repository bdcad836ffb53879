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
    has_exclusions: bool  # whether any operation has a flag or a conflict
    has_windows: bool
    squeeze: bool
    thresholds: NDArray[np.float64]  # quantiles of the exponential distribution


class StationLists(NamedTuple):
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
    def of(cls, station: Integers, number: Integers, bonus: Integers) -> "StationLists":
        """With its own copy of `station`. The others have an entry beyond the last station."""
        by_op = np.empty((4, len(station)), np.int64)
        return cls(station.copy(), number, bonus, *by_op, *np.empty((5, len(number)), np.int64))


@entry
def anneal(
    graph: Graph,
    lists: StationLists,
    first: int,
    end: int,
    moves: int,
    temperature: float,
    seed: int,
) -> None:
    """Try `moves` among the stations from `first` up to `end`."""
    _lay_out(graph, lists, first, end)
    cycle, overload = graph.cycle, 0
    for station in range(len(lists.load)):
        overload += max(lists.load[station] - cycle, 0)
    low, high = first << _SPACING, (end + 1) << _SPACING
    lowest, count = lists.rank[first], lists.rank[end] - lists.rank[first]
    state = np.uint64(seed)
    for _ in range(moves):
        state ^= state << np.uint64(13)
        state ^= state >> np.uint64(7)
        state ^= state << np.uint64(17)
        bits = int(np.int64(state >> np.uint64(1)))
        pick, kind, far = bits & 0xFFFF, bits >> 16 & 15, bits >> 20 & 0xFFFF

        op = lists.ranked[lowest + (pick * count >> 16)]
        here = lists.station[op]
        if not kind and not graph.has_windows:
            after, before = _window(graph, lists, here, NONE, NONE, NONE, low, high)
            if before - after > 1:
                lists.key[here] = _between(after, before, far)
            continue
        partner = lists.ranked[lists.nearest[op] + (far * lists.partners[op] >> 16)]
        there, swap = lists.station[partner], kind >= _SHIFTS
        # Multiplying by `swap` spares the hottest loop a branch that cannot be predicted.
        moved = graph.time[op] - graph.time[partner] * swap
        left, filled = lists.load[here] - moved, lists.load[there] + moved
        carried = graph.weight[op] - graph.weight[partner] * swap
        if graph.squeeze:
            loss = max(left - cycle, 0) + max(filled - cycle, 0)
            loss -= max(lists.load[here] - cycle, 0) + max(lists.load[there] - cycle, 0)
            barred = left == 0
        else:
            # Half of what the squares fall by.
            loss = carried * (lists.weight[here] - lists.weight[there] - carried)
            barred = max(left, filled) > cycle
        if (
            barred
            | (here == there)
            | (loss > temperature * graph.thresholds[bits >> (63 - THRESHOLD_BITS)])
        ):
            continue
        if _trade(graph, lists, op, partner if swap else NONE, here, there, low, high, bits):
            lists.load[here], lists.load[there] = left, filled
            lists.weight[here] -= carried
            lists.weight[there] += carried
            overload += loss
            if graph.squeeze and not overload:
                break


@inner
def _lay_out(graph: Graph, lists: StationLists, first: int, end: int) -> None:
    """Fill the work space."""
    for station in range(len(lists.key)):
        lists.key[station] = (station + 1) << _SPACING
        lists.head[station] = NONE
        lists.load[station], lists.weight[station] = 0, lists.bonus[station]
    for op in range(len(lists.station)):
        lists.load[lists.station[op]] += graph.time[op]
        lists.weight[lists.station[op]] += graph.weight[op]
        _link(lists, op, lists.station[op])
    count = 0
    for station in range(len(lists.key)):
        lists.rank[station], op = count, lists.head[station]
        while op != NONE:
            lists.ranked[count], op = op, lists.next[op]
            count += 1
    for rank in range(lists.rank[first], lists.rank[end]):
        op, earliest, latest = lists.ranked[rank], first, end - 1
        reach = 0 if graph.has_windows else _REACH
        for arc in range(graph.at[2 * op], graph.at[2 * op + 1]):
            earliest = max(earliest, lists.station[graph.arcs[arc]] - reach)
        for arc in range(graph.at[2 * op + 1], graph.at[2 * op + 2]):
            latest = min(latest, lists.station[graph.arcs[arc]] + reach)
        lists.nearest[op] = lists.rank[earliest]
        lists.partners[op] = lists.rank[latest + 1] - lists.rank[earliest]


@inner
def _trade(
    graph: Graph,
    lists: StationLists,
    op: int,
    other: int,
    here: int,
    there: int,
    low: int,
    high: int,
    bits: int,
) -> bool:
    """Move `op` there, and `other` here unless it is NONE, if every rule then holds."""
    lists.station[op] = there
    if other != NONE:
        lists.station[other] = here
    keys = lists.key[here], lists.key[there]
    if graph.has_windows:
        valid = _is_in_place(graph, lists, op) and _is_in_place(graph, lists, other)
    else:
        valid = _find_places(graph, lists, op, other, here, there, low, high, bits)
    if valid and graph.has_exclusions:
        valid = _admits(graph, lists, there, op) and _admits(graph, lists, here, other)
    if valid:
        _unlink(lists, op, here)
        if other != NONE:
            _unlink(lists, other, there)
            _link(lists, other, here)
        _link(lists, op, there)
        return True
    lists.key[here], lists.key[there] = keys
    lists.station[op] = here
    if other != NONE:
        lists.station[other] = there
    return False


@inner
def _is_in_place(graph: Graph, lists: StationLists, op: int) -> bool:
    """R2 and R9 for an operation or NONE, where stations keep their numbers."""
    if op == NONE:
        return True
    station = lists.station[op]
    for arc in range(graph.at[2 * op], graph.at[2 * op + 1]):
        if lists.station[graph.arcs[arc]] > station:
            return False
    for arc in range(graph.at[2 * op + 1], graph.at[2 * op + 2]):
        if lists.station[graph.arcs[arc]] < station:
            return False
    return bool(graph.earliest[op] <= lists.number[station] <= graph.latest[op])


@inner
def _find_places(
    graph: Graph,
    lists: StationLists,
    op: int,
    other: int,
    here: int,
    there: int,
    low: int,
    high: int,
    bits: int,
) -> bool:
    """Give the two stations of a trade random keys at which R2 holds, if there are any."""
    after, before = _window(graph, lists, there, op, other, here, low, high)
    if before - after <= 1:
        return False
    lists.key[there] = _between(after, before, bits >> 4 & 0xFFFF)
    after, before = _window(graph, lists, here, other, op, NONE, low, high)
    if before - after <= 1:
        return False
    lists.key[here] = _between(after, before, bits >> 37 & 0xFFFF)
    return True


@inner
def _window(
    graph: Graph,
    lists: StationLists,
    station: int,
    coming: int,
    going: int,
    unsettled: int,
    after: int,
    before: int,
) -> tuple[int, int]:
    """The keys between which a station can stand after a trade, wherever `unsettled` may go."""
    op = lists.head[station] if coming == NONE else coming
    while op != NONE and after < before:
        if op != going:
            for arc in range(graph.at[2 * op], graph.at[2 * op + 1]):
                at = lists.station[graph.arcs[arc]]
                after = max(after, lists.key[at] * ((at != station) & (at != unsettled)))
            for arc in range(graph.at[2 * op + 1], graph.at[2 * op + 2]):
                at = lists.station[graph.arcs[arc]]
                ignored = (at == station) | (at == unsettled)
                before = min(before, lists.key[at] + before * ignored)
        op = lists.head[station] if op == coming else lists.next[op]
    return after, before


@inner
def _admits(graph: Graph, lists: StationLists, station: int, coming: int) -> bool:
    """R6 and R8: whether `coming`, which may be NONE, can share the station with all on it."""
    if coming == NONE:
        return True
    op = lists.head[station]
    while op != NONE:
        if lists.station[op] == station:
            first, last = min(op, coming), max(op, coming)
            if graph.flags[first] & graph.flags[last]:
                return False
            if len(graph.conflicts) and has(graph.conflicts[coming], op):
                return False
            if graph.flags[first] & CLOSES or graph.flags[last] & OPENS:
                for arc in range(graph.at[2 * last], graph.at[2 * last + 1]):
                    if graph.arcs[arc] == first:
                        return False
        op = lists.next[op]
    return True


@inner
def _between(after: int, before: int, bits: int) -> int:
    return after + 1 + ((before - after - 1) >> 16) * bits


@inner
def _link(lists: StationLists, op: int, station: int) -> None:
    lists.next[op], lists.head[station] = lists.head[station], op


@inner
def _unlink(lists: StationLists, op: int, station: int) -> None:
    previous = lists.head[station]
    if previous == op:
        lists.head[station] = lists.next[op]
        return
    while lists.next[previous] != op:
        previous = lists.next[previous]
    lists.next[previous] = lists.next[op]
