"""`ModelData`: all that a model is built from. `pipeline.py` makes it once for each cycle.

`search.py` then makes a copy for each model, with the range of end times that this one is to cover.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ealb_core.answers.result import Objective
from ealb_core.model.numbers import ceil_div
from ealb_core.solving.attempt import Attempt
from ealb_core.solving.problem import Problem
from formulations.prepare.dual_feasible import DualFeasibleBound
from formulations.prepare.start import starting_balance
from formulations.prepare.windows import heads_or_tails
from formulations.timing import finish_times, horizon

# The share of the time limit, and the most seconds, that preparation may take from the back end.
_SHARE = 0.35
_SECONDS = 10.0


@dataclass(frozen=True)
class ModelData:
    """A problem, a balance to start from, and what is known of every balance. All is in ticks.

    Attributes:
        problem: The line.
        objective: `stations` or `time`.
        start: The finish times of a valid balance. With restrictions, none may have been found.
        heads: For each operation, the time that must pass before it starts.
        tails: For each, the time that must pass from its finish to the end of the last station.
        least_time: A model counts a balance that ends earlier as ending then. As prepared, it is
            a lower bound.
        most_time: A model holds only the balances that end by then. As prepared, it is the end
            of `start`, or else the `horizon`.
    """

    problem: Problem
    objective: Objective
    start: list[int] | None
    heads: list[int]
    tails: list[int]
    least_time: int
    most_time: int

    @classmethod
    def loose(cls, attempt: Attempt) -> Self:
        """The data for `tighten=false`: the input order as the start, and no bounds."""
        problem = attempt.problem
        nothing = [0] * len(problem.times)
        start = finish_times(problem, problem.group_of)
        most_time = max(start) if start else horizon(problem)
        return cls(problem, attempt.options.objective, start, nothing, nothing, 1, most_time)

    @classmethod
    def tight(cls, attempt: Attempt) -> Self:
        """The data for `tighten=true`: windows, a lower bound and a good starting balance.

        If its share of the time runs out, these are weaker and still true.
        """
        problem, objective = attempt.problem, attempt.options.objective
        cycle = problem.cycle
        until = time.monotonic() + min(_SECONDS, _SHARE * attempt.seconds_left())

        def must_stop() -> bool:
            return time.monotonic() > until or attempt.must_stop()

        bins = DualFeasibleBound.of(problem)
        heads, least_time = heads_or_tails(problem, bins, must_stop, backward=False)
        tails, from_the_end = heads_or_tails(problem, bins, must_stop, backward=True)
        stations = max(
            bins.stations(np.ones(len(heads), np.bool_)),
            ceil_div(from_the_end, cycle),
            ceil_div(max(map(sum, zip(heads, problem.times, tails, strict=True))), cycle),
            # A station is opened by one enclave at most, and closed by one at most (R6).
            sum(not group.share_before for group in problem.groups),
            sum(not group.share_after for group in problem.groups),
            _stations_kept_apart(problem, bins),
        )
        least_time = max(least_time, (stations - 1) * cycle + 1)
        unit = cycle if objective is Objective.STATIONS else 1
        if attempt.enough is None:
            start = starting_balance(problem, unit, least_time, must_stop)
        elif stations > attempt.enough:  # the bound answers the question, so any start will do
            start = finish_times(problem, problem.group_of)
        else:
            start = starting_balance(problem, unit, least_time, must_stop, attempt.enough * cycle)
        most_time = max(start) if start else horizon(problem)
        return cls(problem, objective, start, heads, tails, least_time, most_time)

    @property
    def hint(self) -> Sequence[int]:
        """The finish times that variables start from. They mean nothing if there is no start."""
        return self.start or self.problem.times

    @property
    def unit(self) -> int:
        """The ticks in one unit of the objective."""
        return self.problem.cycle if self.objective is Objective.STATIONS else 1

    def value(self, finish: int) -> int:
        """The objective of a balance whose last operation ends at `finish`."""
        return ceil_div(finish, self.unit)

    @property
    def fewest_stations(self) -> int:
        """The number of stations that a model counts in any case."""
        return ceil_div(self.least_time, self.problem.cycle)

    @property
    def most_stations(self) -> int:
        """The number of stations that a model may use."""
        return ceil_div(self.most_time, self.problem.cycle)


def _stations_kept_apart(problem: Problem, bins: DualFeasibleBound) -> int:
    """A bound from R8: each operation of an `apart` list has its own stations, as has each zone."""
    if not (rules := problem.restrictions):
        return 0
    zone = np.array(rules.zone)
    by_zones = sum(max(1, bins.stations(zone == z)) for z in set(rules.zone) - {0})
    return max([by_zones, *map(len, rules.apart)])
