"""Bin-packing bounds as **weight functions**: weights of which one station holds at most FULL.

The weight that is still to place, over FULL, bounds the stations that are still needed. `root`
applies that to the whole line, and the kernel to every state. A new such bound goes in
`weight_functions`.
"""

from collections.abc import Callable

import numpy as np

from bnb.bbr.kernel.layout import CLOSES, FULL, MEMBER, OPENS, POOL, STRADDLES, Integers, Weights
from bnb.bbr.kernel.lifting import find_conflicts
from bnb.bbr.reduce.line import Line, as_masks
from bnb.bbr.reduce.restrictions import apart_lists

_PARTS = np.arange(1, 13)[:, None]  # the k of Fekete and Schepers' u(k)
_THRESHOLDS = 40  # the most that are tried with each
_CAPACITY_BITS = 10  # of a time, in the knapsack of `capacities`


def weight_functions(line: Line) -> Weights:
    """The dual feasible functions that weigh the whole line most, one in each column.

    Fekete and Schepers' u(k), after Martello and Toth's threshold. The three classic bounds are
    among them: no threshold with the plain times, with k = 1 and with k = 2.
    """
    cycle, flags = line.cycle, line.arrays.flags
    alone = flags & (OPENS | CLOSES | MEMBER) == OPENS | CLOSES
    # A straddling block can put as little of itself on a station as it likes.
    size = np.where(flags & STRADDLES, 0, np.where(alone, cycle, line.arrays.time))
    ranked = np.sort(size)
    small = np.unique(np.minimum(size, cycle - size + 1))
    small = small[2 * small <= cycle]
    least = np.append(0, small[:: -(len(small) // _THRESHOLDS) - 1])
    # A threshold rounds the sizes below it down to nothing, and those that leave less up to FULL.
    parts, over = np.divmod((_PARTS + 1) * ranked, cycle)
    plain = np.vstack([ranked * FULL // cycle, parts * FULL // (_PARTS + (over == 0))])
    sums = np.hstack([np.zeros((len(plain), 1), np.int64), plain.cumsum(axis=1)])
    low, high = ranked.searchsorted(least), ranked.searchsorted(cycle - least, "right")
    totals = (sums[:, high] - sums[:, low] + FULL * (len(size) - high)).ravel()
    # R6: a station has one first enclave at most, and one last. One member stands for each.
    leads = line.arrays.first == np.arange(len(line))
    one_a_station = [leads & (flags & side > 0) for side in (OPENS, CLOSES)]
    # R8: it has one operation of an `apart` list at most. A straddling block's pieces are one.
    for ops in sorted(apart_lists(line.restrictions), key=len)[-POOL:]:
        one_a_station.append(np.isin(np.arange(len(line)), ops) & (leads | (size > 0)))
    counting = np.where(one_a_station, FULL, 0)
    # The heaviest functions with distinct totals, repeated if there are too few to fill the pool.
    best = np.unique(-np.append(totals, counting.sum(axis=1)), return_index=True)[1]
    best = best[np.arange(POOL) % len(best)]
    k, threshold = np.divmod(best % len(totals), len(least))
    cut = least[threshold, None]
    found = np.where(
        size > cycle - cut, FULL, plain[k][:, ranked.searchsorted(size)] * (size >= cut)
    )
    found[best >= len(totals)] = counting[best[best >= len(totals)] - len(totals)]
    return np.ascontiguousarray(found.T, np.int32)


def stations_needed(weights: Weights) -> int:
    """The best of the bounds on the whole line."""
    return int(-(-weights.sum(axis=0).max() // FULL))


def capacities(cycle: int, time: Integers, weights: Weights) -> tuple[Weights, int]:
    """The most weight that fits in each part of a cycle, and the shift from a time to its row.

    A knapsack for each function. Times are rounded down, so no real load weighs more.
    """
    shift = max(0, cycle.bit_length() - _CAPACITY_BITS)
    table = np.zeros(((cycle >> shift) + 1, weights.shape[1]), np.int32)
    for size, weight in zip((time >> shift).tolist(), weights, strict=True):
        np.maximum(table[size:], table[: len(table) - size] + weight, out=table[size:])
    return np.minimum(table, FULL), shift


def time_needed(cycle: int, time: Integers, weights: Weights) -> int:
    """A bound on the last finish: the last station must hold the weight that the others cannot."""
    table, shift = capacities(cycle, time, weights)
    full, rest = np.divmod(weights.sum(axis=0) - 1, FULL)
    return int((full * cycle + np.minimum((table <= rest).sum(axis=0) << shift, cycle)).max())


def conflicts(line: Line, must_stop: Callable[[], bool]) -> list[int]:
    """For each operation, a mask of some that cannot be on its station. Straddling blocks aside."""
    found = np.zeros_like(line.closure.sets[0])
    found[: len(line.arrays.conflicts)] = line.arrays.conflicts
    if not must_stop():
        find_conflicts(line.arrays, line.cycle, line.closure.sets, found)
    return as_masks(found)
