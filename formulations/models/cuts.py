"""Further capacity rows for the station models: Chvátal–Gomory cuts of a station's capacity.

Three operations of 4 do not fit a cycle of 10, but the linear relaxation lets a station take two
and a half. Dividing 4x + 4y + 4z ≤ 10 by 4 and rounding down gives x + y + z ≤ 2, which does not.
"""

from dataclasses import dataclass

import numpy as np

from ealb_core.solving.problem import Problem

_PARTS = 12  # no divisor is less than this part of the cycle
_DIVISORS = 40  # the most times that are tried as divisors
_KEPT = 2


@dataclass(frozen=True)
class CapacityCut:
    """The `weights` of the operations that end on one station add up to no more than `capacity`."""

    weights: list[int]
    capacity: int


def capacity_cuts(problem: Problem) -> list[CapacityCut]:
    """The cuts, at most two, by which the whole line needs the most stations.

    Dividing Σ t·x ≤ c by any d > 0 and rounding down gives Σ ⌊t/d⌋·x ≤ ⌊c/d⌋. Here d is an
    operation's time, or a hair more than a half, a third, … of the cycle. A cut that asks for no
    more stations than the times themselves is left out. A block that may cross a boundary weighs
    nothing.
    """
    cycle = problem.cycle
    times = np.array(
        [
            0 if time > cycle or problem.group(n).straddle else time
            for n, time in enumerate(problem.times)
        ]
    )
    sizes = np.unique(times[times * _PARTS > cycle]).tolist()
    divisors = sizes[:: len(sizes) // _DIVISORS + 1]
    found = [(np.maximum(0, (k + 1) * times - 1) // cycle, k) for k in range(1, _PARTS)]
    found += [(times // d, cycle // d) for d in divisors]
    found.sort(key=lambda pair: -int(pair[0].sum()) / pair[1])
    kept: list[CapacityCut] = []
    for weights, capacity in found:
        cut = CapacityCut(weights.tolist(), capacity)
        if sum(cut.weights) * cycle > sum(problem.times) * capacity and cut not in kept:
            kept.append(cut)
    return kept[:_KEPT]
