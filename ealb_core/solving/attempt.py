"""`Options`, which every solver is called with, and `Attempt`, which a built-in search works on.

`run.py` makes the attempt. It gives the search its problem, watches the limits, and turns ticks
back into the user's unit. A search has this shape:

    def search(run: Attempt) -> Result:
        while not (finished or run.must_stop()):
            ...  # work on run.problem
            run.report(run.value(max(finishes)), bound)
        return run.result(finishes, bound, {"nodes": nodes})
"""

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

DEFAULT_MEMORY_LIMIT = 2048  # MB
_MEMORY_SHARE = 0.85  # of the limit, so that a solver stops itself before a study has to kill it
_MEMORY_CHECK_SECONDS = 0.02


@dataclass(frozen=True)
class Options:
    """What to minimise, and within which limits. It is the second argument of every solver.

    Raises `InputError` for an unknown objective, or a limit that is not above 0.

    Attributes:
        objective: An `Objective`, or its name.
        time_limit: In seconds, or None for no limit.
        memory_limit: In MB above what the process held at the start. The built-in solvers take
            None for `DEFAULT_MEMORY_LIMIT`.
        params: The solver's keys, which are the `key=value` pairs of its SPEC.
        progress: Is called with the best value so far (None without a balance) and the bound.
        trace: Is called with a line of text for each step of the search.
        stop: Once this is set, as by Ctrl-C, the solver returns what it has.
    """

    objective: Objective = Objective.STATIONS
    time_limit: float | None = None
    memory_limit: float | None = None
    params: Mapping[str, str] = field(default_factory=dict)
    progress: Callable[[Time | None, Time], None] | None = None
    trace: Callable[[str], None] | None = None
    stop: threading.Event | None = None

    def __post_init__(self) -> None:
        vars(self)["objective"] = choice(Objective, self.objective)
        for name in ("time_limit", "memory_limit"):
            limit = getattr(self, name)
            if limit is not None and not (isinstance(limit, int | float) and limit > 0):
                what = name.replace("_", " ")
                raise InputError(f"the {what} must be greater than 0, not {quote(limit)}")
            vars(self)[name] = None if limit in (None, math.inf) else float(limit)


class Attempt:
    """One search, at one cycle, on an instance that has passed `why_infeasible`.

    Values and bounds here are whole: stations under objective `stations`, and ticks under `time`.
    The constructor starts the clock. It raises `InputError` under objective `cycle`, or if the line
    has no cycle.

    Attributes:
        problem: The instance as solvers see it.
        options: What the solver was called with.
        enough: None if the optimum is wanted. Otherwise the question is only whether this many
            stations are enough. A balance on no more, or a bound above it, then answers it, and
            `must_stop` is true once either has been reported.
        deadline: When the time is up, by `time.monotonic`.
        memory: The bytes that the search may use.
        reason: Why it must stop: "time limit", "memory limit", "interrupted" or "decided".
            It is empty until then.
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
        self.memory = int(_MEMORY_SHARE * MB * (options.memory_limit or DEFAULT_MEMORY_LIMIT))
        self.reason = ""
        self._baseline: int = parent._baseline if parent else _memory_in_use()
        self._next_memory_check = time.monotonic() + _MEMORY_CHECK_SECONDS
        self.problem: Problem = (
            parent.problem.of_cycle(instance) if parent else Problem.of(instance)
        )

    def trial(self, instance: Instance, stations: int, seconds: float = math.inf) -> "Attempt":
        """A new attempt that only asks whether `stations` are enough for `instance`.

        `instance` is usually this line at another cycle. The trial ends after `seconds`, or at this
        attempt's own limits.
        """
        # A search reports only if someone listens, and its reports are what ends it early.
        options = replace(
            self.options,
            objective=Objective.STATIONS,
            time_limit=max(1e-9, min(seconds, self.seconds_left())),
            progress=lambda *_: None,
        )
        return Attempt(instance, options, stations, self)

    def seconds_left(self) -> float:
        """The time until the deadline, which is infinite without a time limit."""
        return max(0.0, self.deadline - time.monotonic())

    def must_stop(self) -> bool:
        """Whether the search must end now; `reason` then says why. It is cheap enough to poll."""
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
        """The objective value of a balance whose last operation ends at tick `finish`."""
        if self.options.objective is Objective.TIME:
            return finish
        return ceil_div(finish, self.problem.cycle)

    def report(self, value: int | None, bound: int) -> None:
        """Pass on the best value so far (None without a balance) and the lower bound."""
        if self.enough is not None and (bound > self.enough or (value or math.inf) <= self.enough):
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
        """The search's answer, in the user's unit.

        `finishes` has the finish tick of each of the problem's operations, or is None if no balance
        was found. The status is `optimal` exactly when `bound` equals their value. `proved_by`
        names the code that found the bound, and is kept only if the bound proves something.
        """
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
    """Raise `InputError` if the line lacks the cycle or the stations that the objective needs."""
    if objective is Objective.CYCLE and instance.stations is None:
        raise InputError("objective cycle needs a number of stations; give --stations")
    if objective is not Objective.CYCLE and instance.cycle is None:
        raise InputError(
            f"objective {objective} needs a cycle, and the line has only a number of stations; "
            "give --cycle"
        )
