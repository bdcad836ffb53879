"""Choosing the objective, and for objective `cycle` the number of stations.

This comes between reading an instance and solving it, so that every solver is asked the same.
"""

import threading
import warnings

from compare.solvers import execute, registry
from ealb_core.answers.result import Objective, Status, choice
from ealb_core.model.errors import InputError, InputWarning
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import TimeLike, plain
from ealb_core.solving.attempt import Options, check_question


def settle(
    instance: Instance,
    objective: Objective | str | None = None,
    stations: int | str | None = None,
    step: TimeLike | None = None,
    time_limit: float | None = None,
    stop: threading.Event | None = None,
) -> tuple[Instance, Objective]:
    """The line with all that its objective needs, and that objective.

    `stations` implies objective `cycle`, as does a line with no cycle. Where no number is given,
    that objective takes the fewest stations at the line's cycle; `bbr` has `time_limit` for that.
    Raises `InputError` if the line lacks what the objective needs.
    """
    if objective is None:
        asks_cycle = stations is not None or instance.cycle is None
        objective = Objective.CYCLE if asks_cycle else Objective.STATIONS
    objective = choice(Objective, objective)
    given = {"stations": stations, "step": step}
    if given := {name: value for name, value in given.items() if value is not None}:
        if objective is not Objective.CYCLE:
            raise InputError(f"--{next(iter(given))} is for objective cycle, not {objective}")
        instance = instance.replace(**given)
    if needs_fewest(instance, objective, stations):
        options = Options(Objective.STATIONS, time_limit, stop=stop)
        instance = instance.replace(stations=_fewest_stations(instance, options))
    check_question(instance, objective)
    return instance, objective


def needs_fewest(instance: Instance, objective: object, stations: object) -> bool:
    """Whether `settle` will have to solve the line."""
    unstated = stations is None and instance.stations is None
    return unstated and str(objective).lower() == Objective.CYCLE


def _fewest_stations(instance: Instance, options: Options) -> int:
    # Always the same solver, so that all the solvers of a study are asked the same question.
    engine = registry.load("bbr")
    engine.warm_up()
    result = execute.solve(instance, engine, options)
    at = f"at cycle {plain(instance.cycle)}"
    if result.stations is None:
        cause = "the line has no balance" if result.proved else "no balance was found"
        raise InputError(f"objective cycle needs --stations, as {cause} {at}: {result.message}")
    if result.status is not Status.OPTIMAL:
        warnings.warn(
            f"taking {result.stations} stations, which are not proved the fewest {at} "
            f"({result.message}); --stations sets the number",
            InputWarning,
            stacklevel=2,
        )
    return result.stations
