"""For each pair of solvers, the ratio of their mean times, with a 95% confidence interval."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from compare.judging.comparison import Comparison
from compare.judging.summary import proof_seconds, shifted_logs, unshifted

CONFIDENCE = 0.95


class Ratio(NamedTuple):
    """An estimate, and its interval. One instance gives none: it is then 0 to infinity."""

    value: float
    low: float
    high: float

    @property
    def has_interval(self) -> bool:
        """Whether there were instances enough."""
        return self.high < math.inf

    @property
    def significant(self) -> bool:
        """Whether the interval leaves out 1, so that the difference is more than noise."""
        return not self.low <= 1 <= self.high


@dataclass(frozen=True)
class Pair:
    """`solver` takes `ratio` times as long as `baseline`."""

    solver: str
    baseline: str
    ratio: Ratio
    instances: int  # that both ran, and at least one proved
    at_limit: int  # those of them that only one proved, where the other counts as the limit

    def reversed(self) -> "Pair":
        """The same pair, with the other solver as the baseline."""
        value, low, high = self.ratio
        inverse = Ratio(1 / value, 1 / high, 1 / low if low else math.inf)
        return Pair(self.baseline, self.solver, inverse, self.instances, self.at_limit)


def ratio_of_means(seconds: Sequence[float], baseline: Sequence[float], shift: float) -> Ratio:
    """The ratio of the shifted geometric means of two solvers' times on the same instances.

    The interval is a t interval of the ratio's logarithm. Its standard error is the jackknife's,
    from the ratios that are left when each instance in turn is taken out. With no shift, that is
    exactly the paired t interval of the logarithms of the times.
    """
    logs, size = shifted_logs([seconds, baseline], shift), len(seconds)
    means = unshifted(logs.mean(axis=1), shift)
    value = float(means[0] / means[1])
    if size < 2:
        return Ratio(value, 0.0, math.inf)
    means_without_one = unshifted((logs.sum(axis=1, keepdims=True) - logs) / (size - 1), shift)
    log_ratios = np.log(means_without_one[0] / means_without_one[1])
    standard_error = math.sqrt((size - 1) * log_ratios.var())
    factor = math.exp(stdtrit(size - 1, (1 + CONFIDENCE) / 2) * standard_error)
    return Ratio(value, value / factor, value * factor)


def solver_pairs(comparison: Comparison) -> list[Pair]:
    """Each two solvers that were timed here and have an instance to compare on.

    The one that comes first in the study is the baseline.
    """
    seconds = {solver: _proof_times(comparison, solver) for solver in comparison.timed_solvers}
    found = []
    for baseline, solver in itertools.combinations(seconds, 2):
        # Joined studies may have two limits, and both solvers are held to the shorter.
        limit = min(comparison.time_limit_of(name) or math.inf for name in (solver, baseline))
        both = np.array([seconds[solver], seconds[baseline]])
        both = both[:, ~np.isnan(both).any(axis=0)]
        proofs = (np.isfinite(both) & (both <= limit)).sum(axis=0)
        # With no limit, there is no time to put in the place of a missing proof.
        usable = proofs >= (1 if limit < math.inf else 2)
        if usable.any():
            times, baseline_times = np.minimum(both[:, usable], limit)
            ratio = ratio_of_means(times, baseline_times, comparison.plan.shift)
            at_limit = int((proofs[usable] == 1).sum())
            found.append(Pair(solver, baseline, ratio, int(usable.sum()), at_limit))
    return found


def _proof_times(comparison: Comparison, solver: str) -> list[float]:
    """For each instance; infinite without a proof, and NaN without a run."""
    limit = comparison.time_limit_of(solver)
    return [
        proof_seconds(row, row.runs[solver], limit) if solver in row.runs else math.nan
        for row in comparison.rows
    ]
