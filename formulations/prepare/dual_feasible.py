"""Lower bounds on stations from bin packing, for `model_data.py` and `windows.py`.

A dual feasible function turns times into weights so that whatever fits on one station still weighs
no more than a capacity. For example, give weight 1 to each operation longer than half the cycle,
with capacity 1. Three operations of 6 at cycle 10 then need 3 stations, where their total time asks
for only 2.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ealb_core.model.instance import Kind
from ealb_core.solving.problem import Problem

Integers = NDArray[np.int64]

_PARTS = range(1, 21)  # the values of k in Fekete and Schepers' functions
_THRESHOLDS = 60  # the most thresholds that are tried in Martello and Toth's
_KEPT = 12  # functions


@dataclass(frozen=True)
class DualFeasibleBound:
    """A few dual feasible functions, the best first.

    Each has a row of `weights`, with an entry for each operation, and one of the `capacities`.
    """

    weights: Integers
    capacities: Integers

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """The functions that give the highest bounds on the whole line."""
        cycle = problem.cycle
        full, rest = np.divmod([_size(problem, n) for n in range(len(problem.times))], cycle)
        sizes = np.unique(rest[(rest > 0) & (2 * rest <= cycle)])
        thresholds = sizes[:: math.ceil(len(sizes) / _THRESHOLDS) or 1]
        found = []
        for least in [0, *thresholds]:
            # Martello and Toth: beside more than c − least, only less than `least` fits.
            size = np.where(rest < least, 0, np.where(rest > cycle - least, cycle, rest))
            found.append((size, cycle))
            for k in _PARTS:
                # Fekete and Schepers: a size counts for the (k+1)-ths of a station that it fills.
                parts, over = np.divmod((k + 1) * size, cycle)
                found.append((parts * np.where(over, k + 1, k), k * (k + 1)))
        capacities = np.array([capacity for _, capacity in found])
        weights = np.array([weight for weight, _ in found]) + np.outer(capacities, full)
        bounds = np.round(weights.sum(axis=1) / capacities, 9)
        best = np.unique(-bounds, return_index=True)[1][:_KEPT]
        return cls(weights[best], capacities[best])

    def stations(self, chosen: NDArray[np.bool_]) -> int:
        """A lower bound on the stations that the operations touch for which `chosen` is true."""
        rounded_up = -(-(self.weights @ chosen) // self.capacities)
        return int(rounded_up.max())


def _size(problem: Problem, n: int) -> int:
    """The ticks that operation `n` surely takes up: whole stations, and a rest within one more."""
    group, time, cycle = problem.group(n), problem.times[n], problem.cycle
    if len(group.members) == 1 and not (group.share_before or group.share_after):
        return time + -time % cycle
    if group.kind is Kind.INDIVISIBLE and group.straddle and group.share_before:
        return max(0, (time + 1) // cycle - 1) * cycle  # its two ends may be of any size
    return time
