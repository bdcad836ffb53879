"""The steps around every built-in search: the feasibility test, and the loop over cycles.

A solver's `solve(instance, options)` calls `attempt`. So its own search need only minimise stations
or time, at one cycle, on a line that has passed the test.
"""

from collections.abc import Callable
from dataclasses import replace

from ealb_core.answers.result import SHARED_TEST, Objective, Result, Status
from ealb_core.model.instance import Instance
from ealb_core.solving.attempt import Attempt, Options, check_question
from ealb_core.solving.cycle import CycleSearch
from ealb_core.solving.feasibility import why_infeasible


def attempt(instance: Instance, options: Options, search: Callable[[Attempt], Result]) -> Result:
    """Solve `instance` with `search`, or say why it is plainly infeasible.

    `search` gets an `Attempt`, and usually returns that attempt's `result(...)`. It is called once,
    or under objective `cycle` once for each cycle that is tried.

    Raises `InputError` if the line lacks the cycle or the number of stations that the objective
    needs.
    """
    check_question(instance, options.objective)
    stations = instance.stations if options.objective is Objective.CYCLE else None
    if stations:
        # At this cycle no operation is too long, and a tick is the times' own divisor.
        instance = instance.at(max(op.time for op in instance.operations))
        options = replace(options, objective=Objective.STATIONS)
    if reason := why_infeasible(instance):
        return Result(Status.INFEASIBLE, message=reason, proved_by=SHARED_TEST)
    run = Attempt(instance, options)
    return CycleSearch(run, stations, search).run() if stations else search(run)
