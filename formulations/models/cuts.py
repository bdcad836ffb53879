"""Chvátal–Gomory cuts of a station's capacity row."""

from dataclasses import dataclass

import numpy as np

from ealb_core.solving.problem import Problem

_PARTS = 12
_DIVISORS = 40
_KEPT = 2


@dataclass(frozen=True)
class CapacityCut:
    """The operations that end on one station weigh no more than `capacity`."""

    weights: list[int]
    capacity: int


def capacity_cuts(problem: Problem) -> list[CapacityCut]:
    """The Chvátal–Gomory cuts of a capacity row that ask for the most stations.

    Dividing Σ t·x ≤ c by any d > 0 and rounding down gives Σ ⌊t/d⌋·x ≤ ⌊c/d⌋. Here d is a time,
    or a hair more than a half, a third, … of the cycle. A cut that asks for fewer stations than the
    times themselves is left out. A block that may cross a boundary weighs nothing.
    """
    cycle = problem.cycle
    times = np.array(
        [
            0 if time > cycle or problem.groups[g].straddle else time
            for time, g in zip(problem.times, problem.group_of, strict=True)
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
