"""The interface between `search.py` and the back ends in `backends/`.

A back end is a solver library. To the search it is a function `runner(model, call) -> Reply`, and a
few facts about how far its claims can be trusted.
"""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from formulations.linear import Model
from formulations.settings import ModelSettings


class BackendError(Exception):
    """A back end could not solve a model, for a reason other than a limit."""


@dataclass(frozen=True)
class Reply:
    """What a back end has for one model: its best solution, and its bound on the objective."""

    values: Sequence[float] | None = None  # one for each variable of the model
    bound: float = -math.inf  # whole, or infinite if the model has no solution
    counters: Mapping[str, int | float] = field(default_factory=dict)
    timed_out: bool = False  # by its own clock, which may be a little ahead of ours


@dataclass(frozen=True)
class Call:
    """What a back end is told beside the model.

    Attributes:
        settings: The solver's keys, such as its threads and seed.
        deadline: When it must be done, by `time.monotonic`.
        must_stop: Says whether it has been interrupted.
        found: Takes each solution or bound as soon as there is one, so that a crash cannot lose it.
    """

    settings: ModelSettings
    deadline: float
    must_stop: Callable[[], bool]
    found: Callable[[Reply], None]

    def seconds_left(self) -> float:
        """The time until the deadline, which is infinite without a time limit."""
        return max(0.0, self.deadline - time.monotonic())


# One way to solve a model. It may raise `BackendError`, or `StoppedError` while it translates.
Runner = Callable[[Model, Call], Reply]


@dataclass(frozen=True)
class Backend:
    """A solver library. It must pickle, for systems that cannot fork.

    Attributes:
        name: What messages call it.
        runners: Ways to run it. A later one is tried if the one before has failed.
        disjunctive: Whether it takes intervals and clauses, as CP-SAT does. See `Model`.
        in_integers: Whether it is exact. If not, floating point may excuse an invalid solution.
        proves_infeasibility: Whether to believe it that a model has no solution.
        proves_bounds: Whether to believe its bounds, and so its "optimal".
        grace: The seconds that it needs to hand in a solution once it is interrupted.
    """

    name: str
    runners: Sequence[Runner]
    disjunctive: bool = False
    in_integers: bool = False
    proves_infeasibility: bool = True
    proves_bounds: bool = True
    grace: float = 0.0
