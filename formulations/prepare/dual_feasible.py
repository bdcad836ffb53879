"""Bin-packing bounds from dual feasible functions."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ealb_core.model.instance import Kind
from ealb_core.solving.problem import Problem

Integers = NDArray[np.int64]

_PARTS = range(1, 21)
_THRESHOLDS = 60
_KEPT = 12


@dataclass(frozen=True)
class DualFeasibleBound:
    """One row of `weights` and one capacity for each dual feasible function, the best first.

    The weights of the operations on a station add up to no more than the capacity.
    """

    weights: Integers
    capacities: Integers

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """The functions that give the highest bounds on the whole line."""
        cycle = problem.cycle
        full, rest = np.divmod(
            np.array([_size(problem, n) for n in range(len(problem.times))]), cycle
        )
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
        """The fewest stations that the chosen operations can touch."""
        return int((-(-(self.weights @ chosen) // self.capacities)).max())


def _size(problem: Problem, n: int) -> int:
    """What operation `n` takes up: whole stations, and a rest that lies within one more."""
    group, time, cycle = problem.groups[problem.group_of[n]], problem.times[n], problem.cycle
    if len(group.members) == 1 and not (group.share_before or group.share_after):
        return time + -time % cycle
    if group.kind is Kind.INDIVISIBLE and group.straddle and group.share_before:
        return max(0, (time + 1) // cycle - 1) * cycle  # its two ends may be of any size
    return time
