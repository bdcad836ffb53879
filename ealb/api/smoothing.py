"""`ealb.smooth`, and the two steps of it that `ealb.solve(smooth=True)` runs round its solver.

The search itself is in bnb/smoothing. This module gives it its limits, and measures the gain.
"""

import math
import threading
import time
from dataclasses import replace

from compare.solvers.execute import stop_on_interrupt
from ealb import name_clash
from ealb.api.arguments import expect, valid_answer
from ealb.messages import say
from ealb_core.answers.measures import measure_stations, squared_loads
from ealb_core.answers.result import Objective, Result, Smoothing
from ealb_core.answers.stations import stations
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance
from ealb_core.solving.attempt import Options


def smooth(
    instance: Instance, result: Result, time_limit: float | None = None, *, seed: int = 0
) -> Result:
    """Make a result's loads even, at the same cycle and on as many stations.

    It lowers the sum of the squared loads. The first use compiles, which the limit does not count.

    Args:
        instance: The line that was solved.
        result: A result of objective `stations` or `cycle` that has a balance.
        time_limit: Seconds, after which the most even balance so far is returned, as on Ctrl-C.
            Without one, the search still ends after a fixed number of steps.
        seed: The same seed gives the same balance, unless the time limit or Ctrl-C comes first.

    Returns:
        The result with the new balance. Its status and lower bound still hold. Its `smoothing` has
        the figures before and after, and whether the sum is proved the least.

    Raises:
        InputError: The result has no valid balance of this line, its objective is `time`, or the
            time limit is not positive.
    """
    expect(result, Result, "ealb.solve gives one")
    expect(seed, int, "a seed is a whole number")
    prepare(result.objective)
    options = Options(result.objective, time_limit)
    return smooth_within(instance, result, options.time_limit or math.inf, threading.Event(), seed)


def prepare(objective: Objective) -> None:
    """Compile the search. Raises InputError for objective `time`, whose optimum it loses."""
    if objective is Objective.TIME:
        raise InputError(
            "--smooth is for objective stations or cycle; "
            "under objective time it would lose the optimum by loading the last station"
        )
    name_clash.require("bnb")
    from bnb import smoothing  # Numba is slow to import

    smoothing.warm_up(say)


def smooth_within(
    instance: Instance, result: Result, seconds: float, stop: threading.Event, seed: int = 0
) -> Result:
    """As `smooth`, after `prepare`. It ends after `seconds`, or when `stop` is set."""
    from bnb import smoothing

    began, reason = time.monotonic(), ""

    def must_stop() -> bool:
        nonlocal reason
        if stop.is_set() or time.monotonic() - began >= seconds:
            reason = "interrupted" if stop.is_set() else "time limit"
        return bool(reason)

    with stop_on_interrupt(stop):
        line, given = valid_answer(instance, result)
        balance, least, why_not = smoothing.smooth(line, given, seed, must_stop)
    before, after = stations(line, given), stations(line, balance)
    report = Smoothing(
        squares_before=squared_loads(before),
        squares_after=squared_loads(after),
        smoothness_index_before=measure_stations(before, line.cycle).smoothness_index,
        smoothness_index_after=measure_stations(after, line.cycle).smoothness_index,
        least=least,
        message="" if least else why_not or reason,
        seconds=round(time.monotonic() - began, 6),
    )
    return replace(result, balance=balance, time=balance.time, smoothing=report)
