"""The search over the number of stations, which solves one model after another.

A model for a fixed number of stations has narrow windows and little idle time to place, so it is
far easier to solve than one that minimises over a range. One is built for each number from the
bound upwards, until the bound meets the best balance.
"""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from ealb_core.answers.checker import check
from ealb_core.answers.result import Objective
from ealb_core.model.errors import quote
from ealb_core.model.numbers import ceil_div, plain
from formulations.backend import Backend, BackendError, Call, Reply, Runner
from formulations.linear import Model, StoppedError, whole
from formulations.models.cuts import CapacityCut, capacity_cuts
from formulations.models.native import NativeModel
from formulations.models.paper import PaperModel
from formulations.models.station import StationModel
from formulations.prepare.model_data import ModelData
from formulations.settings import ModelSettings
from formulations.timing import earlier_of, finish_times, round_up

Formulation = PaperModel | StationModel
MODELS: dict[str, type[Formulation]] = {
    "native": NativeModel,
    "station": StationModel,
    "paper": PaperModel,
}

# What the models below the best balance may take, where there is also that balance to improve.
_SHARE = 0.8
_SECONDS = 60.0  # without a time limit
_FAULTS_KEPT = 5


@dataclass
class BestSoFar:
    """The best balance and lower bound so far, and what has gone wrong on the way."""

    finishes: list[int] | None
    bound: int  # in the objective's unit
    counters: dict[str, int | float] = field(default_factory=dict)
    timed_out: bool = False
    faults: list[str] = field(default_factory=list)  # the back end's wrong answers
    error: str = ""  # why the back end could not go on


def build(model: Model, data: ModelData, settings: ModelSettings) -> Formulation:
    """Fill `model` with the formulation that `settings` ask for."""
    model.warm = data.start is not None and max(data.start) <= data.most_time
    return MODELS[settings.model](model, data)


@dataclass
class BoundSearch:
    """Raises the bound and improves the balance with one back end, and checks its every reply."""

    data: ModelData
    settings: ModelSettings
    backend: Backend
    deadline: float
    enough: int | None  # as in `Attempt`: only whether so many stations do is asked
    best: BestSoFar

    @property
    def infeasible(self) -> bool:
        """Whether the bound has passed the horizon, within which a feasible line has a balance."""
        return self.best.finishes is None and self.best.bound > self.data.value(self._most_time())

    @property
    def settled(self) -> bool:
        """Whether the answer is there."""
        if self.best.finishes is None:
            return self.infeasible or self.best.bound > (self.enough or math.inf)
        value = self.data.value(self._most_time())
        if self.enough is None:
            return self.best.bound >= value
        return not self.best.bound <= self.enough < value

    def run(
        self, runner: Runner, tell: Callable[[BestSoFar], None], must_stop: Callable[[], bool]
    ) -> None:
        """Go on until the answer, a limit, or a fault. `tell` gets each change of `best`."""
        self._runner, self._tell, self._must_stop = runner, tell, must_stop
        try:
            self._search()
        except BackendError as error:
            self.best.error = str(error)
            tell(self.best)

    def _search(self) -> None:
        cycle = self.data.problem.cycle
        if self.backend.proves_infeasibility and self.enough:
            self._solve((self.enough - 1) * cycle + 1, self.enough * cycle, self.deadline)
            return
        if self.backend.proves_infeasibility and self.settings.model != "paper":
            self._climb()
        if not (self.settled or self.best.faults):
            least = max(self._least_time(), ((self.enough or 1) - 1) * cycle + 1)
            self._solve(least, max(least, self._most_time()), self.deadline)

    def _climb(self) -> None:
        """Try each number of stations that is fewer than the best balance has.

        While there is no balance the steps double, since the line may have none.
        """
        problem, now = self.data.problem, time.monotonic()
        cycle = problem.cycle
        pause = now + (_SECONDS if self.deadline == math.inf else _SHARE * (self.deadline - now))
        # The sums only choose where to begin. Even that so few stations fail is left to prove.
        cuts = [CapacityCut(list(problem.times), cycle), *capacity_cuts(problem)]
        too_few = max(ceil_div(sum(cut.weights), cut.capacity) for cut in cuts) - 1
        unit, stride = self.data.unit, 0.25
        while not self.best.faults:
            better = round_up(self._most_time(), unit) - unit
            least = max(self._least_time(), (too_few - 1) * cycle + 1)
            stride = 0 if self.best.finishes else 2 * stride
            most = min(better, round_up(least, cycle) + int(stride) * cycle)
            if least > most:
                return
            last_needed = most == better and self.best.finishes
            self._solve(least, most, self.deadline if last_needed else pause)
            if self._least_time() <= most:
                return

    def _least_time(self) -> int:
        """The earliest end that the bound allows."""
        return max(0, self.best.bound - 1) * self.data.unit + 1

    def _most_time(self) -> int:
        """The end of the best balance, or without one the horizon."""
        return max(self.best.finishes) if self.best.finishes else self.data.most_time

    def _solve(self, least: int, most: int, deadline: float) -> None:
        """Have the back end minimise over the balances that end by `most`."""
        best, counters = self.best, self.best.counters
        data = replace(self.data, start=best.finishes, least_time=least, most_time=most)
        model = Model(
            lambda: self._must_stop() or time.monotonic() > deadline,
            disjunctive=self.backend.disjunctive,
        )

        def take(reply: Reply) -> None:
            if reply.values is not None:
                self._take_solution(model, formulation, reply.values)
            self._take_bound(data, reply.bound)
            for name, count in reply.counters.items():
                counters[name] = counters.get(name, 0) + count
            best.timed_out = reply.timed_out
            self._tell(best)

        try:
            formulation = build(model, data, self.settings)
            counters.update(variables=len(model.variables), rows=model.size)
            take(Reply(counters={"models": 1}))
            take(self._runner(model, Call(self.settings, deadline, self._must_stop, take)))
        except StoppedError:
            take(Reply(timed_out=True))

    def _take_solution(self, model: Model, formulation: Formulation, raw: Sequence[float]) -> None:
        """Check the solution as it is. Only then is its order of work timed afresh."""
        problem, values = self.data.problem, whole(raw)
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
            self._blame(faults)
        self.best.finishes = earlier_of(self.best.finishes, finish_times(problem, finishes))

    def _take_bound(self, data: ModelData, bound: float) -> None:
        """`bound` is that of the model built from `data`."""
        best, backend = self.best, self.backend
        trusted = backend.proves_infeasibility if bound == math.inf else backend.proves_bounds
        # The model counts no less than its least time, so a bound up to that says nothing.
        if bound > data.value(data.least_time) or bound == 1:
            bound = int(min(bound, data.value(data.most_time) + 1))
            best.bound = max(best.bound, bound) if trusted else best.bound
        else:
            bound = 0
        if best.finishes and max(best.bound, bound) > (value := data.value(max(best.finishes))):
            fault = f"ruled out a valid balance with {self._describe(value)}"
            if not backend.proves_bounds:
                raise BackendError(f"it {fault}")
            self._blame([fault])

    def _blame(self, faults: list[str]) -> None:
        named = [f"{self.backend.name} {fault}" for fault in faults]
        self.best.faults = list(dict.fromkeys(self.best.faults + named))[:_FAULTS_KEPT]

    def _describe(self, value: int) -> str:
        if self.data.objective is Objective.TIME:
            return f"time {plain(value * self.data.problem.instance.tick)}"
        return f"{value} station{'s' * (value != 1)}"
