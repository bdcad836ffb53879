"""First fit under restrictions: each chain in turn goes to the earliest stations that can take it.

This is the serial schedule generation scheme of project scheduling. It keeps every rule but the
ends of the windows, and says by how much it misses those. `construct/` makes the chains and sets
their order. Stations count from 1 here, as in the windows.
"""

from typing import NamedTuple

from bnb.bbr.kernel.bits import Words, has
from bnb.bbr.kernel.layout import CLOSES, NONE, OPENS, STRADDLES, Arrays, Integers
from ealb_core.jit import entry, inner


class Chains(NamedTuple):
    """A line as chains of links. Nothing comes between the links of a chain.

    A link lies on one station, unless it straddles. Predecessors have lower numbers.
    """

    cycle: int
    links: Arrays
    start: Integers  # chain i has the links from start[i] up to start[i + 1]
    time: Integers  # of each chain
    arcs: Integers  # between chains, as in `Arrays`
    at: Integers


class Placing(NamedTuple):
    """Where the chains are. The arrays of the stations must begin as zeros."""

    first: Integers  # each chain's first station
    last: Integers
    late: Integers  # by how many stations it misses a window
    begins: Integers  # each link's first station
    ends: Integers
    load: Integers  # of each station
    taken: Integers  # OPENS if a chain has to be first on it, and CLOSES if one has to be last
    trial: Integers  # the time that the chain in hand would add
    barred: Words  # the links that conflict with its load


@entry
def carry_back(chains: Chains, latest_start: Integers) -> None:
    """Lower each chain's latest start so that its successors can keep theirs."""
    for chain in range(len(latest_start) - 1, -1, -1):
        for arc in range(chains.at[2 * chain + 1], chains.at[2 * chain + 2]):
            in_time = latest_start[chains.arcs[arc]] - chains.time[chain]
            latest_start[chain] = min(latest_start[chain], in_time)


@entry
def first_fit(chains: Chains, order: Integers, placing: Placing) -> int:
    """Place the chains in this order, which keeps precedence. Gives the stations tried."""
    links, tried = chains.links, 0
    for chain in order:
        head = chains.start[chain]
        needed = 1 if links.flags[head] & STRADDLES else links.time[head]
        first, last = _ready(chains, placing, chain) - 1, NONE
        while last == NONE:
            first += 1
            tried += 1
            if placing.load[first] + needed <= chains.cycle:
                last = _try(chains, placing, chain, first)
        _place(chains, placing, chain, first, last)
    return tried


@inner
def _ready(chains: Chains, placing: Placing, chain: int) -> int:
    """The first station that the chain's window and predecessors allow."""
    head = chains.start[chain]
    station = chains.links.earliest[head]
    for arc in range(chains.at[2 * chain], chains.at[2 * chain + 1]):
        other = chains.arcs[arc]
        closed = chains.links.flags[chains.start[other + 1] - 1] & CLOSES
        parted = closed or chains.links.flags[head] & OPENS
        station = max(station, placing.last[other] + (1 if parted else 0))
    return int(station)


@inner
def _try(chains: Chains, placing: Placing, chain: int, first: int) -> int:
    """The chain's last station if it can begin on `first`, or else NONE."""
    links, head, station = chains.links, chains.start[chain], first
    placing.trial[station] = 0
    for link in range(head, chains.start[chain + 1]):
        while not _may_begin(chains, placing, head, link, station):
            if link == head or not _has_room(chains, placing, chain, first, station, NONE):
                return NONE
            station += 1
            placing.trial[station] = 0
        placing.begins[link], left = station, links.time[link]
        room = chains.cycle - placing.load[station] - placing.trial[station]
        while left > room:  # it straddles
            placing.trial[station] += room
            if not _has_room(chains, placing, chain, first, station, NONE):
                return NONE
            station, left = station + 1, left - room
            placing.trial[station], room = 0, chains.cycle - placing.load[station]
            if has(placing.barred[station], link):
                return NONE
        placing.trial[station] += left
        placing.ends[link] = station
    return station if _has_room(chains, placing, chain, first, station, station) else NONE


@inner
def _may_begin(chains: Chains, placing: Placing, head: int, link: int, station: int) -> bool:
    """Whether the link can begin on the station, after those of its chain from `head` on."""
    links = chains.links
    room = chains.cycle - placing.load[station] - placing.trial[station]
    needed = 1 if links.flags[link] & STRADDLES else links.time[link]
    if needed > room or station < links.earliest[link] or has(placing.barred[station], link):
        return False
    other = link - 1
    while other >= head and placing.ends[other] == station:
        parted = links.flags[link] & OPENS or links.flags[other] & CLOSES
        if parted or has(links.conflicts[link], other):
            return False
        other -= 1
    return True


@inner
def _ends_needed(chains: Chains, chain: int, first: int, station: int, last: int) -> int:
    """OPENS if the chain has to be first on this one of its stations, and CLOSES if last."""
    flags = chains.links.flags
    opens = flags[chains.start[chain]] & OPENS if station == first else OPENS
    closes = flags[chains.start[chain + 1] - 1] & CLOSES if station == last else CLOSES
    return int(opens | closes)


@inner
def _has_room(
    chains: Chains, placing: Placing, chain: int, first: int, station: int, last: int
) -> bool:
    """Whether the ends that the chain needs of this station are free."""
    needed = _ends_needed(chains, chain, first, station, last)
    if needed == OPENS | CLOSES:
        return bool(placing.load[station] == 0)
    return not needed & placing.taken[station]


@inner
def _place(chains: Chains, placing: Placing, chain: int, first: int, last: int) -> None:
    """Put the chain where `_try` has just found room for it."""
    placing.first[chain], placing.last[chain], placing.late[chain] = first, last, 0
    for station in range(first, last + 1):
        needed = _ends_needed(chains, chain, first, station, last)
        placing.taken[station] |= needed
        placing.load[station] += placing.trial[station]
        if needed == OPENS | CLOSES:
            placing.load[station] = chains.cycle
    for link in range(chains.start[chain], chains.start[chain + 1]):
        late = placing.ends[link] - chains.links.latest[link]
        placing.late[chain] = max(placing.late[chain], late)
        for station in range(placing.begins[link], placing.ends[link] + 1):
            for w in range(placing.barred.shape[1]):
                placing.barred[station, w] |= chains.links.conflicts[link, w]
