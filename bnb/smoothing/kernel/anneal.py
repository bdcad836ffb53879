"""Simulated annealing: move one operation to another station, or swap two.

A station may be overloaded on the way, at a price. All other rules hold at every step.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnb.smoothing.kernel.line import NONE, Integers, LineArrays, clash, draw, restricted
from ealb_core.jit import entry, inner

_STAGES = 256  # of the temperature
_PRICE_STEP = 1.12


class Walk(NamedTuple):
    """Where each operation is, and where it may go."""

    movable: Integers
    low: Integers  # an operation's first and last possible station; equal if it stays
    high: Integers
    closed: Integers  # for each station: whether it takes no operation
    station: Integers
    load: Integers
    head: Integers  # a station's operations form a ring, and this is one of them, or NONE
    next: Integers
    previous: Integers
    best: Integers  # `station` at the least squares without overload
    thresholds: NDArray[np.float64]  # quantiles of the exponential distribution
    seed: Integers


@entry
def anneal(line: LineArrays, walk: Walk, steps: int, hot: float, cold: float) -> None:
    """Cool from `hot` to `cold` in so many steps. `best` ends no worse than the start.

    The price of a tick of overload rises while there is any, and falls while there is none.
    """
    station, load, cycle = walk.station, walk.load, line.cycle
    squares = overload = least = 0  # squares count from the start
    price = 4 * hot**0.5
    for stage in range(_STAGES):
        temperature = hot * (cold / hot) ** (stage / (_STAGES - 1))
        price *= _PRICE_STEP if overload else 1 / _PRICE_STEP
        least += least == 0  # an equally good balance may give the next search a new start
        for _ in range(steps // _STAGES):
            i = walk.movable[draw(walk.seed, len(walk.movable))]
            low, high = _range(line, walk, i)
            if low == high:
                continue
            home, goal = station[i], low + draw(walk.seed, high - low)
            goal += goal >= home
            j, moved = walk.head[goal], line.time[i]
            if j != NONE and draw(walk.seed, 4):
                walk.head[goal] = walk.next[j]
                moved -= line.time[j]
            elif home == len(load) - 1 and load[home] == moved:  # the line would be shorter
                continue
            else:
                j = NONE
            rise = 2 * moved * (load[goal] - load[home] + moved)
            excess = max(0, load[goal] + moved - cycle) - max(0, load[goal] - cycle)
            excess += max(0, load[home] - moved - cycle) - max(0, load[home] - cycle)
            threshold = temperature * walk.thresholds[draw(walk.seed, len(walk.thresholds))]
            if rise + price * excess > threshold or not _allowed(line, walk, i, j, goal):
                continue
            _move(line, walk, i, goal)
            if j != NONE:
                _move(line, walk, j, home)
            squares += rise
            overload += excess
            if overload == 0 and squares < least:
                least = squares
                for k in walk.movable:
                    walk.best[k] = station[k]


@inner
def _range(line: LineArrays, walk: Walk, j: int) -> tuple[int, int]:
    low, high = walk.low[j], walk.high[j]
    for arc in range(line.before.at[j], line.before.at[j + 1]):
        low = max(low, walk.station[line.before.values[arc]])
    for arc in range(line.after.at[j], line.after.at[j + 1]):
        high = min(high, walk.station[line.after.values[arc]])
    return low, high


@inner
def _allowed(line: LineArrays, walk: Walk, i: int, j: int, goal: int) -> bool:
    """Whether `i` may go to the station `goal`, and `j`, unless it is NONE, take its place."""
    home = walk.station[i]
    if walk.closed[goal]:
        return False
    if j != NONE:
        walk.station[i] = goal
        low, high = _range(line, walk, j)
        walk.station[i] = home
        if not low <= home <= high or _clashes(line, walk, j, home, i):
            return False
    return not _clashes(line, walk, i, goal, j)


@inner
def _clashes(line: LineArrays, walk: Walk, j: int, station: int, leaving: int) -> bool:
    other = head = walk.head[station]
    while other != NONE and restricted(line, j):
        if other != leaving and clash(line, other, j):
            return True
        other = NONE if walk.next[other] == head else walk.next[other]
    return False


@inner
def _move(line: LineArrays, walk: Walk, j: int, goal: int) -> None:
    home, before, after = walk.station[j], walk.previous[j], walk.next[j]
    walk.next[before], walk.previous[after] = after, before
    walk.head[home] = NONE if after == j else after
    if walk.head[goal] == NONE:
        walk.head[goal] = walk.previous[j] = j
    before, after = walk.previous[walk.head[goal]], walk.head[goal]
    walk.previous[j], walk.next[j] = before, after
    walk.next[before] = walk.previous[after] = j
    walk.station[j] = goal
    walk.load[home] -= line.time[j]
    walk.load[goal] += line.time[j]
