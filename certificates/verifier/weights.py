"""Rules 6 to 8: what a station can hold of given weights, and how late each unit can be.

`proof` checks each function's capacities here, and gets the deadlines that `states` needs.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from certificates.verifier.clock import Clock
from certificates.verifier.compiled import entry, inner
from certificates.verifier.fields import Flags, Integers
from certificates.verifier.line import ProofLine

HEAVIEST = 1 << 32  # of a weight or a capacity
STEPS = 300_000_000  # to check one capacity

_TABLE = 1 << 22  # cells of the knapsack table, unless four times as many need no rounding
_UNKNOWN, _APART, _TOGETHER = range(3)
_NONE_HEAVIER, _HEAVIER, _OUT_OF_STEPS = range(3)


class Pairs(NamedTuple):
    """What rule 6 needs, and what it has found so far."""

    size: Integers
    cycle: int
    before: Flags
    apart: Flags  # by flags or restrictions
    has_apart: Flags
    known: NDArray[np.int8]


class StationRoom:
    """Any one station of a line. Each unit counts on one station, with its `size`."""

    def __init__(self, line: ProofLine, clock: Clock) -> None:
        self._line, self._clock = line, clock
        self._size = line.size

    @cached_property
    def apart(self) -> Flags:
        """Rule 6: the pairs of units that R6, R8 or R9 keeps from touching one station."""
        line = self._line
        opens, closes = line.opens, line.closes
        apart = line.before & (closes[:, None] | opens) | (opens & closes)[:, None]
        apart |= opens[:, None] & opens | closes[:, None] & closes
        apart &= line.group[:, None] != line.group
        apart |= line.conflicts | (line.due[:, None] <= line.release)
        return np.ascontiguousarray(apart | apart.T)

    @cached_property
    def _pairs(self) -> Pairs:
        line, known = self._line, self.apart * np.int8(_APART)
        has_apart = np.logical_or.reduce(self.apart)
        return Pairs(self._size, line.cycle, line.before, self.apart, has_apart, known)

    def most(self, weight: Integers, room: int, claimed: int, steps: int = STEPS) -> int:
        """Rule 7: a weight that no units exceed if they fit in `room` and can share a station.

        It is above `claimed` only if that is false, or takes more than `steps` to show.
        """
        self._clock.check()
        size = self._size
        # The order only saves time: the heaviest for their size come first.
        units = np.argsort(size * 1024 // np.maximum(weight >> 6, 1), kind="stable")
        units = units[(weight[units] > 0) & (size[units] <= room)]
        cells = room * max(len(units), 1)
        grain = 1 if cells < 4 * _TABLE else cells // _TABLE + 1
        # best[k, r]: the most that units k, k + 1, … weigh in r grains, with sizes rounded down.
        best = np.zeros((len(units) + 1, room // grain + 1), np.int64)
        for k, u in reversed(list(enumerate(units))):
            grains, best[k] = size[u] // grain, best[k + 1]
            added = best[k + 1, : best.shape[1] - grains] + weight[u]
            np.maximum(best[k, grains:], added, out=best[k, grains:])
        most, stack = int(best[0, -1]), np.empty_like(units)
        for allowed in self._clock.tries(len(size), steps) if most > claimed and steps else ():
            found = _heavier(units, weight, room, claimed, best, grain, self._pairs, stack, allowed)
            if found != _OUT_OF_STEPS:
                return claimed if found == _NONE_HEAVIER else most
        return most

    def deadlines(self, weights: Integers, capacities: Integers) -> Integers:
        """Rule 8: for each unit, a time by which it has to finish. Predecessors come first."""
        line, cycle = self._line, self._line.cycle
        latest = np.zeros_like(line.time)
        for u in reversed(range(len(latest))):
            self._clock.check()
            later = np.flatnonzero(line.before[u])
            later = later[np.argsort(latest[later])]
            finish = (latest[later] - line.time[later].cumsum()).min(initial=line.target)
            beyond = later[self.apart[u, later]]
            finish = ((latest - line.time)[beyond] // cycle * cycle).min(initial=finish)
            needed = (-(-(weights[u] + weights[later].sum(axis=0)) // capacities[:, 0])).max(
                initial=1
            )
            end = (-(-line.target // cycle) - min(needed, len(latest)) + 1) * cycle
            finish = min(finish, line.due[u], end - 1 + line.time[u] if line.floats[u] else end)
            if finish % cycle < line.time[u] and not line.floats[u]:
                finish -= finish % cycle
            latest[u] = finish if finish >= max(line.release[u], 0) + line.time[u] else 0
        return latest


@entry
def _heavier(
    units: Integers,
    weight: Integers,
    room: int,
    capacity: int,
    best: Integers,
    grain: int,
    pairs: Pairs,
    stack: Integers,
    steps: int,
) -> int:
    """Seek a set of `units` that outweighs the capacity, among all that `best` leaves open."""
    size = pairs.size
    depth = k = total = 0
    for _ in range(steps):
        if total > capacity and _fit_with_all_between(units, stack[:depth], pairs):
            return _HEAVIER
        if total > capacity or total + best[k, room // grain] <= capacity:  # so past the last unit
            if not depth:
                return _NONE_HEAVIER
            depth -= 1
            k = stack[depth]
            room, total = room + size[units[k]], total - weight[units[k]]
        elif size[units[k]] <= room:
            d = 0
            while d < depth and not _apart(units[k], units[stack[d]], pairs):
                d += 1
            if d == depth:
                stack[depth] = k
                depth, room, total = depth + 1, room - size[units[k]], total + weight[units[k]]
        k += 1
    return _OUT_OF_STEPS


@inner
def _apart(u: int, v: int, pairs: Pairs) -> bool:
    """Rule 6: with all that lies between them, they are too long or hold two that are apart."""
    size, cycle, before, apart, has_apart, known = pairs
    if known[u, v] == _UNKNOWN:
        first, last = (u, v) if before[u, v] else (v, u)
        total, clash = 0, False
        for a in range(len(size) if before[first, last] else 0):
            if _from_to(before, first, a, last):
                total += size[a]
                for b in range(len(size) if has_apart[a] else 0):
                    clash |= apart[a, b] and _from_to(before, first, b, last)
        known[u, v] = known[v, u] = _APART if clash or total > cycle else _TOGETHER
    return bool(known[u, v] == _APART)


@inner
def _from_to(before: Flags, first: int, u: int, last: int) -> bool:
    return bool((u == first or before[first, u]) and (u == last or before[u, last]))


@inner
def _fit_with_all_between(units: Integers, chosen: Integers, pairs: Pairs) -> bool:
    """Rule 6 for a set: what comes after one of its units and before another is on its station."""
    size, cycle, before = pairs.size, pairs.cycle, pairs.before
    total = 0
    for other in range(len(size)):
        after_one = before_one = False
        for k in chosen:
            after_one |= units[k] == other or before[units[k], other]
            before_one |= units[k] == other or before[other, units[k]]
        total += size[other] * (after_one and before_one)
    return bool(total <= cycle)
