"""`ealb.solve`, `ealb.check` and `ealb.measure`: from a line to a checked balance."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace

from compare.solvers import execute, registry
from compare.solvers.question import needs_fewest, settle
from ealb import name_clash
from ealb.api import smoothing
from ealb.api.arguments import balance_of, expect, own_cycle, valid_answer, with_step
from ealb.messages import say
from ealb_core.answers import checker, measures
from ealb_core.answers.balance import Balance
from ealb_core.answers.checker import Violation
from ealb_core.answers.measures import Measures
from ealb_core.answers.result import Objective, Result, choice
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import Time, TimeLike, exact
from ealb_core.solving.attempt import DEFAULT_MEMORY_LIMIT, Options

# Of a time limit, the solver leaves this much for smoothing, but no more than these seconds.
_SMOOTHING_SHARE, _SMOOTHING_SECONDS = 0.2, 3.0


def solve(
    instance: Instance,
    solver: str = "bbr",
    objective: Objective | str | None = None,
    time_limit: float | None = None,
    *,
    stations: int | None = None,
    step: TimeLike | None = None,
    smooth: bool = False,
    memory_limit: float | None = DEFAULT_MEMORY_LIMIT,
    progress: Callable[[Time | None, Time], None] | None = None,
    trace: Callable[[str], None] | None = None,
) -> Result:
    """Solve in this process. Any balance in the result has passed the checker.

    The objective is `cycle` if `stations` is given or the line has no cycle, and else `stations`,
    unless one is named. Objective `cycle` looks among the multiples of `step`. With `smooth`, the
    loads are then made even, as by `ealb.smooth`.

    Limits are in seconds and MB. At a limit, or on Ctrl-C, the result has the best balance so far
    and a true lower bound. `progress` is called with those two values as they change, and `trace`
    with each row of the step-by-step account that `bnb` can give.

    A solver that fails gives a result of status `error`. `InputError` is raised for an unknown
    solver or key, a line that the solver does not take, or an objective that the line cannot have.
    """
    expect(instance, Instance, "ealb.read gives one")
    stop = threading.Event()
    options = Options(Objective.STATIONS, time_limit, memory_limit, {}, progress, trace, stop)
    name_clash.require_solvers([solver])
    loaded = registry.load(solver)
    loaded.warm_up(say)
    if two_steps := needs_fewest(instance, objective, stations):
        name_clash.require("bnb")
        registry.load("bbr").warm_up(say)
    if smooth:
        smoothing.prepare(choice(Objective, objective or Objective.STATIONS))

    began, limit = time.monotonic(), options.time_limit or math.inf
    solving = limit - (min(_SMOOTHING_SHARE * limit, _SMOOTHING_SECONDS) if smooth else 0)
    # Finding the number of stations, where that is needed, has up to half of the time.
    asked, objective = settle(instance, objective, stations, step, solving / 2, stop)
    if two_steps:
        solving = max(solving / 2, solving - (time.monotonic() - began))
    result = execute.solve(asked, loaded, replace(options, objective=objective, time_limit=solving))
    if not smooth or result.balance is None:
        return result
    return smoothing.smooth_within(asked, result, limit - (time.monotonic() - began), stop)


def check(
    instance: Instance, balance: Balance | Result, *, cycle: TimeLike | None = None
) -> list[Violation]:
    """The rules that the balance breaks. The list is empty exactly when it is valid.

    A result of objective `cycle` is checked at its own cycle, and a bare balance at `cycle` if that
    is given. Both must then keep to the line's `stations` and `step`, where it has them. If it has
    no step, such a result must keep to its own, or else to the default one.
    """
    expect(instance, Instance, "ealb.read gives one")
    if cycle is None and isinstance(balance, Result) and balance.objective is Objective.CYCLE:
        instance = with_step(instance, balance.step)
    own = own_cycle(instance, balance) if cycle is None else exact(cycle, "the cycle")
    return checker.check(instance, balance_of(balance), own)


def measure(instance: Instance, balance: Balance | Result) -> Measures:
    """The efficiency, the balance delay and the smoothness index of a valid balance."""
    return measures.measures(*valid_answer(instance, balance))
