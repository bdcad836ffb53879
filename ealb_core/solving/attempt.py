"""What a solver is told, and the limits and reporting that every built-in solver has in common."""

import math
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import psutil

from ealb_core.answers.result import Objective, Result, Status, choice
from ealb_core.model.errors import InputError, quote
from ealb_core.model.instance import Instance
from ealb_core.model.limits import MB
from ealb_core.model.numbers import Time, ceil_div
from ealb_core.solving.problem import Problem

DEFAULT_MEMORY_LIMIT = 2048
_MEMORY_CHECK_SECONDS = 0.02


@dataclass(frozen=True)
class Options:
    """The second argument of every solver."""

    objective: Objective = Objective.STATIONS
    time_limit: float | None = None  # seconds
    memory_limit: float | None = None  # MB above what the process held at the start
    params: Mapping[str, str] = field(default_factory=dict)  # the key=value pairs of the SPEC
    progress: Callable[[Time | None, Time], None] | None = None  # gets best value and bound
    trace: Callable[[str], None] | None = None  # gets a line for each step
    stop: threading.Event | None = None  # once set, the solver returns what it has

    def __post_init__(self) -> None:
        vars(self)["objective"] = choice(Objective, self.objective)
        for name in ("time_limit", "memory_limit"):
            limit = getattr(self, name)
            if limit is not None and not (isinstance(limit, int | float) and limit > 0):
                what = name.replace("_", " ")
                raise InputError(f"the {what} must be greater than 0, not {quote(limit)}")
            vars(self)[name] = None if limit in (None, math.inf) else float(limit)


class Attempt:
    """One solver at work on one feasible instance. Values and bounds here are in ticks.

    `enough` is set when the question is only whether so many stations do. The search may then stop
    at a balance on no more, or at a bound above; `must_stop` says so once it has reported either.
    """

    def __init__(
        self,
        instance: Instance,
        options: Options,
        enough: int | None = None,
        parent: "Attempt | None" = None,
    ) -> None:
        if options.objective is Objective.CYCLE:
            raise InputError(
                "objective cycle has no one model; give a cycle, and another objective"
            )
        check_question(instance, options.objective)
        self.options = options
        self.enough = enough
        self.deadline = time.monotonic() + (options.time_limit or math.inf)
        # A margin is left so that the solver stops itself before the harness has to.
        self.memory = int(0.85 * MB * (options.memory_limit or DEFAULT_MEMORY_LIMIT))
        self.reason = ""
        self._baseline: int = parent._baseline if parent else _memory_in_use()
        self._next_memory_check = time.monotonic() + _MEMORY_CHECK_SECONDS
        self.problem: Problem = (
            parent.problem.of_cycle(instance) if parent else Problem.of(instance)
        )

    def trial(self, instance: Instance, stations: int, seconds: float = math.inf) -> "Attempt":
        """An attempt at "do so many stations do?", for at most `seconds` and within our limits."""
        # A search reports only if someone listens, and its reports are what ends it early.
        options = replace(
            self.options,
            objective=Objective.STATIONS,
            time_limit=max(1e-9, min(seconds, self.seconds_left())),
            progress=lambda *_: None,
        )
        return Attempt(instance, options, stations, self)

    def seconds_left(self) -> float:
        """Infinite without a time limit."""
        return max(0.0, self.deadline - time.monotonic())

    def must_stop(self) -> bool:
        """Whether a limit or Ctrl-C has come; `reason` then says which. Cheap enough to poll."""
        now = time.monotonic()
        if now >= self.deadline:
            self.reason = "time limit"
        elif self.options.stop and self.options.stop.is_set():
            self.reason = "interrupted"
        elif now >= self._next_memory_check:
            self._next_memory_check = now + _MEMORY_CHECK_SECONDS
            if _memory_in_use() - self._baseline > self.memory:
                self.reason = "memory limit"
        return bool(self.reason)

    def value(self, finish: int) -> int:
        """The objective of a balance whose last operation ends at `finish`."""
        if self.options.objective is Objective.TIME:
            return finish
        return ceil_div(finish, self.problem.cycle)

    def report(self, value: int | None, bound: int) -> None:
        """Pass on the best value and bound so far."""
        if self.enough is not None and not bound <= self.enough < (value or math.inf):
            self.reason = self.reason or "decided"
        if self.options.progress:
            best = None if value is None else self._in_unit(value)
            self.options.progress(best, self._in_unit(bound))

    def result(
        self,
        finishes: Sequence[int] | None,
        bound: int | None,
        counters: Mapping[str, int | float],
        proved_by: str = "search",
    ) -> Result:
        """The answer, which is `optimal` exactly when the bound meets the balance."""
        lower = None if bound is None else self._in_unit(bound)
        result = Result(Status.UNKNOWN, None, lower, counters=counters, message=self.reason)
        if self.enough is not None and (bound or 0) > self.enough:
            result = replace(result, proved_by=proved_by)
        if finishes is None:
            return result
        balance, cycle = self.problem.balance(finishes), self.problem.instance.cycle
        result = replace(result, status=Status.FEASIBLE, balance=balance, cycle=cycle)
        if bound == self.value(max(finishes)):
            return replace(result, status=Status.OPTIMAL, message="", proved_by=proved_by)
        return result

    def _in_unit(self, value: int) -> Time:
        in_time = self.options.objective is Objective.TIME
        return value * self.problem.instance.tick if in_time else value


def _memory_in_use() -> int:
    return psutil.Process().memory_info().rss


def check_question(instance: Instance, objective: Objective) -> None:
    """Refuse an objective that needs what the line does not have."""
    if objective is Objective.CYCLE and instance.stations is None:
        raise InputError("objective cycle needs a number of stations; give --stations")
    if objective is not Objective.CYCLE and instance.cycle is None:
        raise InputError(
            f"objective {objective} needs a cycle, and the line has only a number of stations; "
            "give --cycle"
        )
