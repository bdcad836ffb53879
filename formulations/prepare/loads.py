"""A few good loads for the next station of a partial balance, for the beam search of `start.py`.

This is Hoffmann's heuristic: a short depth-first search lists sets of groups that fill the station.
Here a load is better if it leaves little idle time and takes urgent work. An enclave is placed in
one step, even if it runs on over further stations. Restrictions are ignored.
"""

import heapq
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ealb_core.model.graph import successors
from ealb_core.solving.problem import Problem
from formulations.masks import members
from formulations.timing import earliest_start, round_up

_KEPT = 6  # loads that are returned for one station
_STEPS = 400  # of the search for them
_LOADS = 12  # about so many are tried, if the station must be filled
_DEPTH = 400  # groups on one station at one go; it keeps the recursion shallow
_SUM_BITS = 2**22  # for one station's tables of subset sums
_ANY_SUM = -1  # in place of such a table: all its bits are set
_SUCCESSOR_WEIGHT = 2  # the weight of the work of a group's successors, against its own length

Load = tuple[int, ...]  # groups, in the order of work


@dataclass(slots=True)
class PartialBalance:
    """A line that is filled up to tick `now`, which is a boundary unless an enclave crossed it."""

    now: int
    work: int  # of all that is placed; the idle time so far is `now - work`
    cost: float  # its idle time at a price, less its work, weighted by urgency
    placed: int  # the groups, as a bit mask
    load: Load  # what was added to `previous`
    previous: "PartialBalance | None"
    was_ready: list[int]  # the groups that were ready before `load` was placed

    def order(self) -> list[int]:
        """The groups that are placed, in the order in which they were."""
        loads = []
        partial: PartialBalance | None = self
        while partial:
            loads.append(partial.load)
            partial = partial.previous
        return [g for load in reversed(loads) for g in load]


class StationFiller:
    """Fills stations from the front of the line, or `backward` from its end.

    Backward, precedence is reversed, and so are each enclave's members and sharing flags.
    `must_stop` can cut the constructor's work short, which only makes the loads less good.
    """

    def __init__(self, problem: Problem, must_stop: Callable[[], bool], *, backward: bool) -> None:
        self.backward = backward
        self.cycle = cycle = problem.cycle
        self._problem = problem
        self._groups = problem.groups
        self._earlier = [list(group.before) for group in self._groups]
        self._after = successors(self._earlier)
        if backward:
            self._earlier, self._after = self._after, self._earlier
            self._groups = tuple(
                g._replace(
                    members=g.members[::-1],
                    share_before=g.share_after,
                    share_after=g.share_before,
                )
                for g in self._groups
            )
        self._before = [sum(1 << h for h in earlier) for earlier in self._earlier]
        self.times = [group.time for group in self._groups]
        self.work = sum(self.times)
        # Long work is hard to fit late, and work with many successors widens the choice once done.
        self._urgency = [
            min(1, time / cycle) + _SUCCESSOR_WEIGHT * waiting / self.work
            for time, waiting in zip(self.times, self._successor_work(must_stop), strict=True)
        ]

    def empty(self) -> PartialBalance:
        """The line with nothing placed."""
        ready = [g for g, earlier in enumerate(self._before) if not earlier]
        return PartialBalance(
            now=0, work=0, cost=0, placed=0, load=(), previous=None, was_ready=ready
        )

    def children(self, partial: PartialBalance, slack: int) -> list[PartialBalance]:
        """A few ways to fill the next station of `partial`, the cheapest first.

        `slack` is the idle time that the whole line may have. The list is empty if no load that was
        tried keeps within it.
        """
        cycle, times, groups, before = self.cycle, self.times, self._groups, self._before
        end = partial.now - partial.now % cycle + cycle
        freed = {h for g in partial.load for h in self._after[g]}
        placed = partial.placed
        ready = [g for g in partial.was_ready if not placed >> g & 1]
        ready += [g for g in freed if not placed >> g & 1 and before[g] & placed == before[g]]
        inside, enclaves = self._candidates(ready, placed, end - partial.now)
        must_fill = not enclaves and self.work - partial.work > end - partial.now
        sums = self._subset_sums(inside) if must_fill else [_ANY_SUM] * len(inside)
        items = [
            (i + 1, g, times[g], before[g], groups[g].share_before, sums[i])
            for i, g in enumerate(inside)
        ]
        spare = slack - partial.now + partial.work  # the idle time that is left to spend
        # A bit for each idle time from 0 to `spare`.
        idle_allowed = (2 << min(max(0, spare), cycle)) - 1 if sums and sums[0] != _ANY_SUM else 0
        price = 1 / max(1, min(slack, cycle))
        found: list[PartialBalance] = []
        budget = _STEPS

        def keep(now: int, work: int, placed: int, load: Load) -> None:
            """Note a finished load, unless it spends too much idle time."""
            nonlocal budget
            if now - work <= slack:
                idle = now - work - partial.now + partial.work
                urgent_work = sum(times[g] * self._urgency[g] for g in load) / cycle
                cost = partial.cost + price * idle - urgent_work
                found.append(PartialBalance(now, work, cost, placed, load, partial, ready))
                budget -= _STEPS // _LOADS if must_fill else 2

        def extend(first: int, now: int, work: int, placed: int, load: Load) -> None:
            """Add to `load` in each way that uses only `items[first:]`, until none of them fits."""
            nonlocal budget
            budget -= 1
            if work == self.work or len(load) == _DEPTH:
                keep(now, work, placed, load)
                return
            for g in enclaves:  # one that runs on, or keeps the station's end, is the last here
                if not placed >> g & 1 and before[g] & placed == before[g]:
                    finish = self._enclave_finish(g, now, end)
                    if finish and (finish > end or not groups[g].share_after):
                        stays_open = groups[g].share_after or work + times[g] == self.work
                        then = finish if stays_open else round_up(finish, cycle)
                        keep(then, work + times[g], placed | 1 << g, (*load, g))
            room, full = end - now, True
            for after, g, time, earlier, shares, later_sums in items[first:]:
                if time <= room and earlier & placed == earlier and (shares or room == cycle):
                    full = False
                    # What is left to try must be able to fill the station, but for `spare`.
                    short = room - time - spare
                    if short <= 0 or later_sums == _ANY_SUM or later_sums >> short & idle_allowed:
                        extend(after, now + time, work + time, placed | 1 << g, (*load, g))
                        if budget < 0:
                            return
            if full and room < cycle:
                keep(end, work, placed, load)

        extend(0, partial.now, partial.work, placed, ())
        return heapq.nsmallest(_KEPT, found, key=lambda child: child.cost)

    def _candidates(self, ready: list[int], placed: int, room: int) -> tuple[list[int], list[int]]:
        """The groups that may lie inside the station with more to follow, and enclaves to end it.

        The first list has predecessors first, and otherwise the most urgent first.
        """
        groups, times, before = self._groups, self.times, self._before
        queue = [(groups[g].share_before, -self._urgency[g], g, times[g]) for g in ready]
        heapq.heapify(queue)
        chain: dict[int, int] = {}  # the least work on this station up to a group's finish
        enclaves = []
        while queue:
            _, _, g, finish = heapq.heappop(queue)
            if groups[g].kind:
                enclaves.append(g)
            if finish <= room and groups[g].share_after:
                chain[g] = finish
                placed |= 1 << g
                for h in self._after[g]:
                    if before[h] & placed == before[h] and groups[h].share_before:
                        finish = times[h] + max([chain.get(e, 0) for e in self._earlier[h]])
                        heapq.heappush(queue, (True, -self._urgency[h], h, finish))
        return list(chain), enclaves

    def _subset_sums(self, groups: list[int]) -> list[int]:
        """For each position, the sums that the groups after it can make. Bit t stands for t."""
        if len(groups) * self.cycle > _SUM_BITS:
            return [_ANY_SUM] * len(groups)
        sums, within = [1], (2 << self.cycle) - 1
        for g in groups[:0:-1]:
            sums.append((sums[-1] | sums[-1] << self.times[g]) & within)
        return sums[::-1]

    def _enclave_finish(self, g: int, now: int, end: int) -> int | None:
        """When enclave `g` finishes if it begins at `now`; None if it cannot begin before `end`."""
        group, cycle = self._groups[g], self.cycle
        if now == end or (now % cycle and not group.share_before):
            return None
        for n in group.members:
            start = earliest_start(now, self._problem.times[n], group, cycle)
            if start == end and n == group.members[0]:
                return None
            now = start + self._problem.times[n]
        return now

    def _successor_work(self, must_stop: Callable[[], bool]) -> list[int]:
        """For each group, the work of all that must wait for it."""
        times, size = np.array(self.times), len(self.times)
        waiting, work = [0] * size, [0] * size
        for g in range(size) if self.backward else reversed(range(size)):
            if must_stop():
                break
            for h in self._after[g]:
                waiting[g] |= waiting[h] | 1 << h
            work[g] = int(times @ members(waiting[g], size))
        return work
