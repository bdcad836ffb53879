"""Checking what a back end replies, before `search.py` believes it.

A solution goes to the checker just as the back end gave it, and a bound must not rule out a balance
that we have. A wrong reply is recorded as a fault. `pipeline.py` then drops all of that back end's
bounds, and keeps the valid balances.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from ealb_core.answers.checker import check
from ealb_core.answers.result import Objective
from ealb_core.model.errors import quote
from ealb_core.model.numbers import plain
from formulations.backend import Backend, BackendError
from formulations.linear import Model, whole
from formulations.models.catalog import Formulation
from formulations.prepare.model_data import ModelData
from formulations.timing import earlier_of, finish_times

_FAULTS_KEPT = 5


@dataclass
class BestSoFar:
    """The best balance and lower bound so far, and what has gone wrong on the way.

    The back end's process sends a copy to the parent at each change, so a crash loses none of it.
    """

    finishes: list[int] | None  # of the best valid balance, in ticks
    bound: int  # in stations, or in ticks under objective `time`
    counters: dict[str, int | float] = field(default_factory=dict)
    timed_out: bool = False  # whether the last model ran out of time
    faults: list[str] = field(default_factory=list)  # the back end's wrong answers
    error: str = ""  # why the back end could not go on


@dataclass(frozen=True)
class ReplyChecker:
    """Takes into `best` what `backend` says of one `model`, which was built from `data`."""

    backend: Backend
    data: ModelData
    model: Model
    best: BestSoFar

    def take_solution(self, formulation: Formulation, raw: Sequence[float]) -> None:
        """Check the values of a solution. Only then time its order of work afresh, and keep that.

        An invalid solution is a fault, unless floating point explains it.
        """
        problem, model, values = self.data.problem, self.model, whole(raw)
        finishes = formulation.finishes(values)
        violations = check(problem.instance, problem.balance(finishes))
        faults = [f"gave an invalid solution: {violation}" for violation in violations]
        value, claimed = self.data.value(max(finishes)), round(model.objective.at(values))
        if value > claimed:
            last = quote(problem.name(finishes.index(max(finishes))))
            faults.append(
                f"gave a solution that its model's objective counts as {self._describe(claimed)}, "
                f"but {last} ends so late that it has {self._describe(value)}"
            )
        # Values that keep every row are the model's fault, however large its numbers are.
        if faults and not self.backend.in_integers and 0 < model.miss(values) <= model.tolerance():
            self.best.counters["repaired"] = self.best.counters.get("repaired", 0) + 1
        else:
            self._record(faults)
        self.best.finishes = earlier_of(self.best.finishes, finish_times(problem, finishes))

    def take_bound(self, bound: float) -> None:
        """Raise the lower bound by the model's, which is infinite if the model has no solution.

        A bound that rules out the best balance is a fault. From a back end whose bounds are not
        trusted anyway, it raises `BackendError` instead.
        """
        best, backend, data = self.best, self.backend, self.data
        trusted = backend.proves_infeasibility if bound == math.inf else backend.proves_bounds
        # The model counts no less than its least time, so a bound up to that says nothing.
        if bound > data.value(data.least_time) or bound == 1:
            # Nor does it speak of the balances that end after its most time.
            bound = int(min(bound, data.value(data.most_time) + 1))
            if trusted:
                best.bound = max(best.bound, bound)
        else:
            bound = 0
        if best.finishes and max(best.bound, bound) > (value := data.value(max(best.finishes))):
            fault = f"ruled out a valid balance with {self._describe(value)}"
            if not backend.proves_bounds:
                raise BackendError(f"it {fault}")
            self._record([fault])

    def _record(self, faults: list[str]) -> None:
        named = [f"{self.backend.name} {fault}" for fault in faults]
        self.best.faults = list(dict.fromkeys(self.best.faults + named))[:_FAULTS_KEPT]

    def _describe(self, value: int) -> str:
        if self.data.objective is Objective.TIME:
            return f"time {plain(value * self.data.problem.instance.tick)}"
        return "1 station" if value == 1 else f"{value} stations"
