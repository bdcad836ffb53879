"""The interface between the search and a solver library: what it is told, and what it replies."""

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
    """A back end's best solution, and the bound that it proved."""

    values: Sequence[float] | None = None
    bound: float = -math.inf  # whole, or infinite if the model has no solution
    counters: Mapping[str, int | float] = field(default_factory=dict)
    timed_out: bool = False  # by its own clock, which may be a little ahead of ours


@dataclass(frozen=True)
class Call:
    """What a back end is told beside the model."""

    settings: ModelSettings
    deadline: float
    must_stop: Callable[[], bool]
    found: Callable[[Reply], None]  # takes what it has in mid-run, which a crash cannot undo

    def seconds_left(self) -> float:
        """Infinite without a time limit."""
        return max(0.0, self.deadline - time.monotonic())


Runner = Callable[[Model, Call], Reply]


@dataclass(frozen=True)
class Backend:
    """A solver library. It must pickle, for systems that cannot fork."""

    name: str
    runners: Sequence[Runner]  # each is tried if the one before has failed
    disjunctive: bool = False
    in_integers: bool = False  # as against floating point
    proves_infeasibility: bool = True
    proves_bounds: bool = True
    grace: float = 0.0  # seconds that it needs to hand in a solution once it is interrupted
