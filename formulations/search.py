"""The search over the number of stations, which has the back end solve one model after another.

A model for a fixed number of stations has narrow windows and little idle time to place, so it is
far easier to solve than one that minimises over a range. If the bound is 7 and the best balance has
10 stations, the models ask for 7, then 8, then 9. Each one without a solution raises the bound, and
the first with a solution has the optimum.

`pipeline.py` runs this in the back end's process. `replies.py` checks what comes back.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from ealb_core.model.numbers import ceil_div
from formulations.backend import Backend, BackendError, Call, Reply, Runner
from formulations.linear import Model, StoppedError
from formulations.models.catalog import build
from formulations.models.cuts import CapacityCut, capacity_cuts
from formulations.prepare.model_data import ModelData
from formulations.replies import BestSoFar, ReplyChecker
from formulations.settings import ModelSettings
from formulations.timing import round_up

# The time for models with fewer stations than the best balance. The rest goes to improving that.
_FEWER_STATIONS_SHARE = 0.8
_FEWER_STATIONS_SECONDS = 60.0  # without a time limit


@dataclass
class BoundSearch:
    """Raises the bound and improves the balance in `best`, with one back end."""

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
        """Whether the question is answered: the optimum is proved, or `enough` is decided."""
        if self.best.finishes is None:
            return self.infeasible or self.best.bound > (self.enough or math.inf)
        value = self.data.value(self._most_time())
        if self.enough is None:
            return self.best.bound >= value
        return value <= self.enough or self.best.bound > self.enough

    def run(
        self, runner: Runner, send: Callable[[BestSoFar], None], must_stop: Callable[[], bool]
    ) -> None:
        """Search until the answer, a limit or a fault, and `send` each change of `best`.

        A `BackendError` is not raised, but sent as `best.error`.
        """
        self._runner, self._send, self._must_stop = runner, send, must_stop
        try:
            self._search()
        except BackendError as error:
            self.best.error = str(error)
            send(self.best)

    def _search(self) -> None:
        cycle = self.data.problem.cycle
        if self.backend.proves_infeasibility and self.enough:  # one model answers the question
            self._solve((self.enough - 1) * cycle + 1, self.enough * cycle, self.deadline)
            return
        if self.backend.proves_infeasibility and self.settings.model != "paper":
            self._try_fewer_stations()
        if not (self.settled or self.best.faults):
            least = max(self._least_time(), ((self.enough or 1) - 1) * cycle + 1)
            self._solve(least, max(least, self._most_time()), self.deadline)

    def _try_fewer_stations(self) -> None:
        """Try each number of stations from the bound up, as long as it would beat the best balance.

        While there is no balance the steps double, since the line may have none.
        """
        problem, now = self.data.problem, time.monotonic()
        cycle = problem.cycle
        if self.deadline == math.inf:
            give_up = now + _FEWER_STATIONS_SECONDS
        else:
            give_up = now + _FEWER_STATIONS_SHARE * (self.deadline - now)
        # The sums only choose where to begin. Even that so few stations fail is left to prove.
        cuts = [CapacityCut(list(problem.times), cycle), *capacity_cuts(problem)]
        too_few = max(ceil_div(sum(cut.weights), cut.capacity) for cut in cuts) - 1
        unit, stride = self.data.unit, 0.25  # doubled and cut to 0, 1, 2, 4, … further stations
        while not self.best.faults:
            better = round_up(self._most_time(), unit) - unit
            least = max(self._least_time(), (too_few - 1) * cycle + 1)
            stride = 0 if self.best.finishes else 2 * stride
            most = min(better, round_up(least, cycle) + int(stride) * cycle)
            if least > most:
                return
            last_needed = most == better and self.best.finishes
            self._solve(least, most, self.deadline if last_needed else give_up)
            if self._least_time() <= most:  # the model was not refuted
                return

    def _least_time(self) -> int:
        """The earliest tick at which the bound allows a balance to end."""
        return max(0, self.best.bound - 1) * self.data.unit + 1

    def _most_time(self) -> int:
        """The tick at which the best balance ends, or without one the horizon."""
        return max(self.best.finishes) if self.best.finishes else self.data.most_time

    def _solve(self, least: int, most: int, deadline: float) -> None:
        """Build one model, of the balances that end by tick `most`, and have it minimised.

        A balance that ends before tick `least` counts in it as ending then.
        """
        best, counters = self.best, self.best.counters
        data = replace(self.data, start=best.finishes, least_time=least, most_time=most)
        model = Model(
            lambda: self._must_stop() or time.monotonic() > deadline,
            disjunctive=self.backend.disjunctive,
        )
        checker = ReplyChecker(self.backend, data, model, best)

        def take(reply: Reply) -> None:
            if reply.values is not None:
                checker.take_solution(formulation, reply.values)
            checker.take_bound(reply.bound)
            for name, count in reply.counters.items():
                counters[name] = counters.get(name, 0) + count
            best.timed_out = reply.timed_out
            self._send(best)

        try:
            formulation = build(model, data, self.settings)
            counters.update(variables=len(model.variables), rows=model.size)
            take(Reply(counters={"models": 1}))
            take(self._runner(model, Call(self.settings, deadline, self._must_stop, take)))
        except StoppedError:
            take(Reply(timed_out=True))
