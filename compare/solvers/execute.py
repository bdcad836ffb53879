"""Calling a solver in this process, and checking its answer.

`solve` does both. A study calls `execute` in a run's own process, and `audit` outside it.
"""

import math
import signal
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import PurePath

from compare.solvers.registry import Solver
from ealb_core.answers.checker import check
from ealb_core.answers.result import Objective, Result, Status
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance
from ealb_core.model.numbers import plain
from ealb_core.solving import conflict
from ealb_core.solving.attempt import Options

_FAULTS_KEPT = 5


def execute(instance: Instance, solver: Solver, options: Options) -> Result:
    """Call the solver and time it. Whatever it raises becomes a result."""
    options = replace(options, params=solver.params)
    began = time.perf_counter()
    try:
        result = solver.function(instance, options)
        if not isinstance(result, Result):
            message = f"the solver returned {type(result).__name__}, not a Result"
            result = Result(Status.ERROR, message=message)
    except MemoryError:
        result = Result(Status.UNKNOWN, message="out of memory")
    except (Exception, SystemExit) as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{PurePath(frame.filename).name}, line {frame.lineno}"
        result = Result(Status.ERROR, message=f"{type(error).__name__}: {error} ({where})")
    seconds = time.perf_counter() - began
    # A plain Result, even if the solver gave one of a subclass of its own.
    return replace(
        Result(**{field.name: getattr(result, field.name) for field in fields(Result)}),
        seconds=seconds,
        instance=instance.name,
        solver=solver.spec,
        objective=options.objective,
        proved_by=result.proved_by if result.proved else "",
        step=instance.cycle_step if options.objective is Objective.CYCLE else None,
    )


def audit(instance: Instance, result: Result) -> tuple[Result, list[str]]:
    """The result with its balance's true measures, and each way in which it is not as claimed.

    An invalid balance is taken out, so that nobody sees it or counts it.
    """
    faults = []
    stations = finish = None
    seeks_cycle = result.objective is Objective.CYCLE
    cycle = result.cycle if seeks_cycle else instance.cycle
    if seeks_cycle:  # a solver is held to the default step too
        instance = instance.replace(step=instance.cycle_step)
    balance = result.balance
    claims_one = result.status in (Status.OPTIMAL, Status.FEASIBLE)
    if balance is None:
        if claims_one:
            faults.append(f"says {result.status} and gives no balance")
    elif cycle is None or cycle <= 0:
        faults.append("gives a balance without its cycle")
        balance = None
    elif violations := check(instance, balance, cycle if seeks_cycle else None):
        faults += [f"gives an invalid balance: {v}" for v in violations[:_FAULTS_KEPT]]
        if result.status is Status.OPTIMAL and result.lower_bound is None:  # it still claims one
            values = {"stations": balance.stations(cycle), "time": balance.time, "cycle": cycle}
            result = replace(result, lower_bound=values[result.objective])
        balance = None
    else:
        stations, finish = balance.stations(cycle), balance.time
        if not claims_one:
            faults.append(f"says {result.status} and gives a valid balance")
        for what, claim, truth in (
            ("stations", result.stations, stations),
            ("time", result.time, finish),
            ("cycle", result.cycle, cycle),
        ):
            if claim not in (None, truth):
                faults.append(f"states {what} {claim}, and its balance has {plain(truth)}")

    cycle = None if balance is None else cycle
    result = replace(result, balance=balance, stations=stations, time=finish, cycle=cycle)
    bound, value = result.lower_bound, result.value
    if result.status is Status.OPTIMAL and bound is None:
        bound = value
    if bound is not None and value is not None:
        if bound > value:
            faults.append(f"has the lower bound {plain(bound)} above its own {plain(value)}")
        elif bound < value and result.status is Status.OPTIMAL:
            faults.append(f"calls {plain(value)} optimal with a lower bound of {plain(bound)}")
    return replace(result, lower_bound=bound), faults


def solve(instance: Instance, solver: Solver, options: Options) -> Result:
    """A checked result, whose status is `error` if the audit finds a fault.

    Ctrl-C makes a built-in solver return the best that it has. Raises `InputError` if the solver
    does not take the instance.
    """
    if reason := solver.refusal(instance):
        raise InputError(reason)
    options = replace(options, stop=options.stop or threading.Event())
    with stop_on_interrupt(options.stop if solver.built_in else None):
        answer = execute(instance, solver, options)
        if solver.built_in and answer.status is Status.INFEASIBLE:
            answer = _with_conflict(instance, solver, options, answer)
    result, faults = audit(instance, answer)
    if not faults:
        return replace(result, failure=result.failure or "; ".join(result.faults))
    unsound = Result(
        Status.ERROR, message=f"the solver {'; '.join(faults)}", seconds=result.seconds
    )
    return replace(unsound, instance=instance.name, solver=solver.spec, objective=options.objective)


def _with_conflict(instance: Instance, solver: Solver, options: Options, answer: Result) -> Result:
    """The answer `infeasible`, with restrictions that conflict as its message, time permitting."""
    left = (options.time_limit or math.inf) - answer.seconds
    if left <= 0:
        return answer
    rest = replace(options, time_limit=left, params=solver.params)
    explanation = conflict.explain(instance, solver.function, rest)
    return replace(answer, message=explanation or answer.message)


@contextmanager
def stop_on_interrupt(stop: threading.Event | None) -> Iterator[None]:
    """The first Ctrl-C sets `stop`, and a second one interrupts as usual."""
    usual = signal.getsignal(signal.SIGINT)
    if stop is None or usual is None or threading.current_thread() is not threading.main_thread():
        yield
        return

    def handle(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, usual)

    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
