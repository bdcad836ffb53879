"""Simulated annealing in a window of stations: one of the two methods that `search` chooses from.

This module sets up the arrays for `kernel.anneal`, which moves single operations. Enclaves,
multiple stations and the operations of a `together` list stay where they are.
"""

import numpy as np

from bnb.smoothing.kernel.anneal import AnnealingState, anneal
from bnb.smoothing.kernel.line import COMES_FIRST, COMES_LAST, NONE, Integers, LineArrays
from bnb.smoothing.spans import Spans

# Quantiles of the exponential distribution, so that the kernel needs no logarithm for each move.
_THRESHOLDS = -np.log((np.arange(1024) + 0.5) / 1024)


def anneal_window(
    line: LineArrays,
    spans: Spans,
    stations: range,
    steps: int,
    hot: float,
    cold: float,
    seed: Integers,
) -> Spans:
    """Try `steps` moves on these stations, and return the cheapest valid balance that was met.

    The temperature falls from `hot` to `cold`, which are in squared ticks. `seed` has one element,
    the state of the random numbers, and is advanced. `spans` is not changed.
    """
    inside = spans.operations_on(stations)
    low, high, closed = _limits(line, spans, stations, inside)
    head, following, previous = _rings(spans, inside)
    state = AnnealingState(
        movable=inside[low[inside] < high[inside]],
        low=low,
        high=high,
        closed=closed,
        station=spans.first.copy(),
        load=spans.loads(line),
        head=head,
        next=following,
        previous=previous,
        best=spans.first.copy(),
        thresholds=_THRESHOLDS,
        seed=seed,
    )
    if len(state.movable):
        anneal(line, state, steps, hot, cold)
    return Spans(state.best, state.best + spans.last - spans.first)


def _rings(spans: Spans, inside: Integers) -> tuple[Integers, Integers, Integers]:
    """Link each station's operations in a ring: the arrays `head`, `next` and `previous`."""
    head = np.full(spans.stations, NONE, np.int64)
    following, previous = np.empty_like(spans.first), np.empty_like(spans.first)
    order = inside[np.argsort(spans.first[inside], kind="stable")]
    begins = np.flatnonzero(np.diff(spans.first[order], prepend=NONE))  # of each station, in order
    ends = np.append(begins[1:], len(order)) - 1
    head[spans.first[order[begins]]] = order[begins]
    following[order[:-1]] = order[1:]
    following[order[ends]] = order[begins]
    previous[following[order]] = order
    return head, following, previous


def _limits(
    line: LineArrays, spans: Spans, stations: range, inside: Integers
) -> tuple[Integers, Integers, Integers]:
    """Each operation's first and last possible station, and the stations that take none."""
    low, high = np.maximum(line.earliest, stations[0]), np.minimum(line.latest, stations[-1])
    closed = np.zeros(spans.stations, np.int64)
    for enclave in set(line.enclave[inside].tolist()) - {NONE}:
        members = np.flatnonzero(line.enclave == enclave)
        first, last = int(spans.first[members].min()), int(spans.last[members].max())
        comes_first, comes_last = (
            bool(line.flags[members[0]] & flag) for flag in (COMES_FIRST, COMES_LAST)
        )
        multiple = spans.first[members[0]] < spans.last[members[0]]
        # An enclave has a station to itself where it must come both first and last.
        start = first if comes_first or multiple else first + 1
        stop = last + 1 if comes_last or multiple else last
        closed[start:stop] = 1
        latest_before = first - 1 if comes_first else first
        earliest_after = last + 1 if comes_last else last
        for j in members:
            earlier = line.before.values[line.before.at[j] : line.before.at[j + 1]]
            later = line.after.values[line.after.at[j] : line.after.at[j + 1]]
            high[earlier] = np.minimum(high[earlier], latest_before)
            low[later] = np.maximum(low[later], earliest_after)
    stays = (line.enclave != NONE) | (line.together != NONE) | (closed[spans.first] != 0)
    low[stays] = high[stays] = spans.first[stays]
    return low, high, closed
