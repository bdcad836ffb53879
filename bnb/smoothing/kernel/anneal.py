"""The inner loop of `annealing`: move one operation to another station, or swap two.

A station may be overloaded on the way, for a penalty. All other rules hold at every step.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnb.smoothing.kernel.line import (
    NONE,
    Integers,
    LineArrays,
    has_conflicts,
    must_be_apart,
    random_below,
)
from ealb_core.jit import entry, inner

_STAGES = 256  # of the temperature
_PENALTY_FACTOR = 1.12


class AnnealingState(NamedTuple):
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
def anneal(line: LineArrays, state: AnnealingState, steps: int, hot: float, cold: float) -> None:
    """Cool from `hot` to `cold` in so many moves. `state.best` ends no worse than the start.

    The penalty for a tick of overload rises while there is any, and falls while there is none.
    """
    station, load, cycle = state.station, state.load, line.cycle
    squares = overload = least = 0  # squares count from the start
    penalty = 4 * hot**0.5
    for stage in range(_STAGES):
        temperature = hot * (cold / hot) ** (stage / (_STAGES - 1))
        penalty *= _PENALTY_FACTOR if overload else 1 / _PENALTY_FACTOR
        if least == 0:  # an equally good balance may give the next search a new start
            least = 1
        for _ in range(steps // _STAGES):
            i = state.movable[random_below(state.seed, len(state.movable))]
            low, high = _range(line, state, i)
            if low == high:
                continue
            home, goal = station[i], low + random_below(state.seed, high - low)
            goal += goal >= home
            j, moved = state.head[goal], line.time[i]
            if j != NONE and random_below(state.seed, 4):  # three times in four, a swap
                state.head[goal] = state.next[j]
                moved -= line.time[j]
            elif home == len(load) - 1 and load[home] == moved:  # the line would be shorter
                continue
            else:
                j = NONE
            rise = 2 * moved * (load[goal] - load[home] + moved)
            excess = max(0, load[goal] + moved - cycle) - max(0, load[goal] - cycle)
            excess += max(0, load[home] - moved - cycle) - max(0, load[home] - cycle)
            threshold = (
                temperature * state.thresholds[random_below(state.seed, len(state.thresholds))]
            )
            if rise + penalty * excess > threshold or not _allowed(line, state, i, j, goal):
                continue
            _move(line, state, i, goal)
            if j != NONE:
                _move(line, state, j, home)
            squares += rise
            overload += excess
            if overload == 0 and squares < least:
                least = squares
                for k in state.movable:
                    state.best[k] = station[k]


@inner
def _range(line: LineArrays, state: AnnealingState, j: int) -> tuple[int, int]:
    """The first and last station that `j` can go to while all others stay."""
    low, high = state.low[j], state.high[j]
    for arc in range(line.before.at[j], line.before.at[j + 1]):
        low = max(low, state.station[line.before.values[arc]])
    for arc in range(line.after.at[j], line.after.at[j + 1]):
        high = min(high, state.station[line.after.values[arc]])
    return low, high


@inner
def _allowed(line: LineArrays, state: AnnealingState, i: int, j: int, goal: int) -> bool:
    """Whether `i` may go to the station `goal`, and `j`, unless it is NONE, take its place."""
    home = state.station[i]
    if state.closed[goal]:
        return False
    if j != NONE:
        state.station[i] = goal
        low, high = _range(line, state, j)
        state.station[i] = home
        if not low <= home <= high or _meets_conflict(line, state, j, home, i):
            return False
    return not _meets_conflict(line, state, i, goal, j)


@inner
def _meets_conflict(
    line: LineArrays, state: AnnealingState, j: int, station: int, leaving: int
) -> bool:
    """R8: whether the station has an operation, other than `leaving`, that `j` may not join."""
    other = head = state.head[station]
    while other != NONE and has_conflicts(line, j):
        if other != leaving and must_be_apart(line, other, j):
            return True
        other = NONE if state.next[other] == head else state.next[other]
    return False


@inner
def _move(line: LineArrays, state: AnnealingState, j: int, goal: int) -> None:
    """Take `j` out of its station's ring, and put it into that of `goal`."""
    home, before, after = state.station[j], state.previous[j], state.next[j]
    state.next[before], state.previous[after] = after, before
    state.head[home] = NONE if after == j else after
    if state.head[goal] == NONE:
        state.head[goal] = state.previous[j] = j
    before, after = state.previous[state.head[goal]], state.head[goal]
    state.previous[j], state.next[j] = before, after
    state.next[before] = state.previous[after] = j
    state.station[j] = goal
    state.load[home] -= line.time[j]
    state.load[goal] += line.time[j]
