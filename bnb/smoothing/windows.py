"""Solving a window of consecutive stations anew: one of the two methods that `search` chooses from.

It is a dynamic program with a layer of states for each station, and `kernel.expand` makes each
layer from the last. With every state kept, the answer is the least possible for that window. With
too many states, only the most promising are kept, which makes it a beam search.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bnb.smoothing.kernel.expand import (
    BOUND,
    CARRIED,
    CHILDREN,
    CUT_SHORT,
    EXPANDED,
    LEFT,
    OPEN,
    PARENT,
    PLACED,
    STACK_COLUMNS,
    STEPS,
    TIE_BREAK,
    Expansion,
    Window,
    expand,
)
from bnb.smoothing.kernel.line import NONE, STRADDLES, Integers, LineArrays
from bnb.smoothing.spans import Spans

_CHILDREN_PER_STATE = 3  # that there is room for, before the worst are dropped
_STATE_STEPS = 300  # for the loads of each state, when a layer is full
_MOST_WORDS = 2**23  # in all the layers
_SLOTS_A_STEP = 16  # of the hash table, which each call clears
_CALL_STEPS = 4000  # what a call of the kernel costs beside its own steps


class WindowResult(NamedTuple):
    """What came of one window."""

    spans: Spans | None  # a cheaper balance of the whole line, if one was found
    least: bool  # nothing in this window is cheaper than that, or than what was there
    steps: int


def solve_window(
    line: LineArrays,
    spans: Spans,
    stations: range,
    cost: int,
    steps: int,
    seed: Integers,
    must_stop: Callable[[int], bool],
) -> WindowResult:
    """Look for a way to place the operations of these stations on them that costs less.

    Args:
        line: The line.
        spans: A valid balance, which is not changed.
        stations: The window. It begins and ends at `spans.cuts()`, and has some work.
        cost: What the window's stations must cost less than.
        steps: About the most to spend on each station. It sets the width of the beam.
        seed: The state of the random numbers, in one element, which is advanced.
        must_stop: Is told the steps taken so far, and ends the search by returning true.
    """
    window = _window(line, spans, stations, seed)
    layers = [_first_state(line, spans, stations.start, window)]
    affordable = steps // (_STATE_STEPS + len(window.operations))
    width = 1 + min(
        affordable, _MOST_WORDS // ((len(stations) + _CHILDREN_PER_STATE) * len(window.row))
    )
    children = np.empty((_CHILDREN_PER_STATE * width, len(window.row)), np.int64)
    slots = np.empty(1 << (2 * len(children)).bit_length(), np.int64)
    counters, least = np.zeros(4, np.int64), True
    for station in stations:
        parents, limit = layers[-1], (cost - 1, 2**63 - 1)
        counters[EXPANDED] = counters[CHILDREN] = 0
        while counters[EXPANDED] < len(parents):
            if must_stop(int(counters[STEPS])):
                return WindowResult(None, False, int(counters[STEPS]))
            step_limit = steps // len(parents)
            layer = Expansion(station, parents, children, slots, *limit, step_limit, counters)
            expand(line, window, layer)
            counters[STEPS] += _CALL_STEPS + len(slots) // _SLOTS_A_STEP
            found = children[: counters[CHILDREN]]
            kept = found[np.lexsort((found[:, TIE_BREAK], found[:, BOUND]))[:width]]
            if len(found) > width:
                least, limit = False, (int(kept[-1, BOUND]), int(kept[-1, TIE_BREAK]))
                children[:width], counters[CHILDREN] = kept, width
        if not len(kept):
            return WindowResult(None, least and not counters[CUT_SHORT], int(counters[STEPS]))
        layers.append(kept)
    better = _trace_back(spans, stations, window, layers)
    return WindowResult(better, least and not counters[CUT_SHORT], int(counters[STEPS]))


def _window(line: LineArrays, spans: Spans, stations: range, seed: Integers) -> Window:
    inside = spans.operations_on(stations)
    operations = inside[np.argsort(-line.time[inside], kind="stable")]
    size, bit = len(operations), np.full(len(line.time), NONE, np.int64)
    bit[operations] = np.arange(size)
    may_cross = (line.time[inside] > line.cycle) | (line.flags[inside] & STRADDLES != 0)
    return Window(
        operations=operations,
        end=stations.stop,
        ends_line=stations.stop == spans.stations,
        enclaves=bool((line.enclave[inside] != NONE).any()),
        shared=bool(may_cross.any()),
        bit=bit,
        waiting=np.zeros_like(bit),
        present=np.zeros_like(bit),
        ready=np.empty(size + 1, np.int64),
        stack=np.empty((size + 1, STACK_COLUMNS), np.int64),
        row=np.empty(PLACED + size // 64 + 1, np.int64),
        seed=seed,
    )


def _first_state(line: LineArrays, spans: Spans, station: int, window: Window) -> Integers:
    """Nothing is placed, but a divisible enclave may have begun before the window."""
    state = np.zeros((1, len(window.row)), np.int64)
    state[0, OPEN] = state[0, CARRIED] = NONE
    if window.enclaves:
        later = line.enclave[spans.first >= station]
        begun = np.intersect1d(line.enclave[spans.first < station], later)
        for enclave in begun[begun != NONE]:
            state[0, OPEN], state[0, LEFT] = enclave, np.count_nonzero(later == enclave)
    return state


def _trace_back(spans: Spans, stations: range, window: Window, layers: list[Integers]) -> Spans:
    """The balance on the way to the best state of the last layer."""
    first, last = spans.first.copy(), spans.last.copy()
    path = [layers[-1][0]]
    for layer in layers[-2::-1]:
        path.append(layer[path[-1][PARENT]])
    states = np.array(path[::-1])
    words = states[1:, PLACED:].astype("<i8").view(np.uint8)
    placed = np.unpackbits(words, axis=1, count=len(window.operations), bitorder="little")
    first[window.operations] = last[window.operations] = stations.start + placed.argmax(axis=0)
    for station, block in zip(stations, states[:-1, CARRIED], strict=True):
        if block != NONE:
            last[block] = station
    return Spans(first, last)
