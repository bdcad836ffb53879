"""How the best value and the bound of a solver approach the best known value over time.

The primal gap of a value is (value − best known) / value, and 1 while there is no value. The primal
integral is the area under that gap up to the time limit (Berthold, 2013): small for a solver that
finds good balances early. The bound's gap is (best known − bound) / best known.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from compare.judging.answers import answer_of
from compare.judging.comparison import Comparison, ResultRow
from compare.storing.records import ProgressPoint, Run


class Curve(NamedTuple):
    """A gap that starts at 1, and falls by each of `drops` at the matching time of `seconds`."""

    seconds: np.ndarray  # ascending
    drops: np.ndarray

    def at(self, seconds: np.ndarray) -> np.ndarray:
        """The gap at each of these times."""
        gaps = 1 - np.concatenate([[0], np.cumsum(self.drops)])
        return np.asarray(gaps[np.searchsorted(self.seconds, seconds, side="right")])

    def integral(self, end: float) -> float:
        """The area under the gap from 0 to `end`, in seconds."""
        return max(0.0, end - float(self.drops @ np.maximum(end - self.seconds, 0)))


@dataclass(frozen=True)
class SolverProgress:
    """One solver's mean gaps, over all its runs on instances that have a best known value."""

    solver: str
    runs: int
    value: Curve
    bound: Curve


def horizon(comparison: Comparison) -> float:
    """Where the curves and integrals end: the shortest time limit, or else the longest run."""
    limits = filter(None, map(comparison.time_limit_of, comparison.timed_solvers))
    longest = max((run.result.seconds for run in comparison.all_runs()), default=0.0)
    return min(limits, default=longest)


def reporting_solvers(comparison: Comparison) -> list[str]:
    """Those that reported progress in any run."""
    reporting = {run.result.solver for run in comparison.all_runs() if run.progress}
    return [solver for solver in comparison.timed_solvers if solver in reporting]


def mean_progress(comparison: Comparison) -> list[SolverProgress]:
    """For each solver that reports progress."""
    found = []
    rows = [row for row in comparison.rows if row.best_known]
    for solver in reporting_solvers(comparison):
        if pairs := [(row, run) for row in rows for run in row.repeats.get(solver, ())]:
            value = _mean([value_curve(row, run) for row, run in pairs])
            bound = _mean([bound_curve(row, run) for row, run in pairs])
            found.append(SolverProgress(solver, len(pairs), value, bound))
    return found


def value_curve(row: ResultRow, run: Run) -> Curve:
    """The primal gap of one run, on a row that has a best known value.

    Nobody checks what a solver reports on the way. So a value counts only if it is no better than
    the run's last, or than the best known.
    """
    assert row.best_known
    best, lowest = float(row.best_known), max(row.best_known, answer_of(run).value or 0)
    return _curve(
        (seconds, 1 - best / float(value))
        for seconds, value, _ in _points(row, run)
        if value is not None and value >= lowest
    )


def bound_curve(row: ResultRow, run: Run) -> Curve:
    """The gap of one run's bound. A bound above the row's best known value does not count."""
    assert row.best_known
    return _curve(
        (seconds, 1 - float(bound) / float(row.best_known))
        for seconds, _, bound in _points(row, run)
        if bound is not None and bound <= row.best_known
    )


def _points(row: ResultRow, run: Run) -> list[ProgressPoint]:
    """What the run reported on the way, and its answer. Nothing counts if its solver is wrong."""
    if row.is_wrong(run):
        return []
    answer = answer_of(run)
    return [*run.progress, ProgressPoint(run.result.seconds, answer.value, answer.lower_bound)]


def _curve(gaps: Iterable[tuple[float, float]]) -> Curve:
    """The curve of the least gap so far, from pairs of seconds and gap."""
    least, times, drops = 1.0, [], []
    for seconds, gap in sorted(gaps):
        if gap < least:
            times.append(seconds)
            drops.append(least - gap)
            least = gap
    return Curve(np.array(times), np.array(drops))


def _mean(curves: Sequence[Curve]) -> Curve:
    seconds = np.concatenate([curve.seconds for curve in curves])
    drops = np.concatenate([curve.drops for curve in curves]) / len(curves)
    order = np.argsort(seconds, kind="stable")
    return Curve(seconds[order], drops[order])
