"""One run of `cpsat` or `mip`, from the preparation to the result.

The preparation runs in this process. The search over models runs in a child with the back end, and
sends each improvement here. So a back end that crashes or hangs costs no balance.
"""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ealb_core.answers.result import Result, Status
from ealb_core.model.instance import Instance
from ealb_core.processes.isolated_backend import run_isolated
from ealb_core.solving.attempt import Attempt, Options
from ealb_core.solving.run import attempt
from formulations.backend import Backend
from formulations.prepare.model_data import ModelData
from formulations.replies import BestSoFar
from formulations.search import BoundSearch
from formulations.settings import ModelSettings


def prepare(run: Attempt, settings: ModelSettings) -> ModelData:
    """What the models are built from: with bounds and a good start if `tighten` is set."""
    return ModelData.tight(run) if settings.tighten else ModelData.loose(run)


def solve(
    instance: Instance,
    options: Options,
    settings: ModelSettings,
    backend: Callable[[Attempt], Backend],
) -> Result:
    """Solve the line under any objective. `backend` gives the back end for each cycle tried.

    The result has the best valid balance and a true bound, whatever becomes of the back end. Its
    `failure` and `faults` say what went wrong. Raises `InputError` if the line lacks what the
    objective needs.
    """
    return attempt(instance, options, lambda run: _at_one_cycle(run, settings, backend(run)))


def _at_one_cycle(run: Attempt, settings: ModelSettings, backend: Backend) -> Result:
    """Prepare, and then search with each of the back end's runners until one does not fail."""
    began = time.perf_counter()
    data = prepare(run, settings)
    prepared, first_bound = time.perf_counter(), data.value(data.least_time)
    if not settings.tighten:  # even a line of one station is left for the back end to prove
        first_bound = min(first_bound, data.value(data.most_time) - 1)
    counters: dict[str, int | float] = {"variables": 0, "rows": 0, "models": 0}
    best = BestSoFar(data.start, first_bound, counters)
    search = BoundSearch(data, settings, backend, run.deadline, run.enough, best)

    def listen(best: BestSoFar) -> None:
        search.best = best
        if best.faults:  # none of this back end's bounds can be trusted
            best.bound = first_bound
        run.report(data.value(max(best.finishes)) if best.finishes else None, best.bound)

    listen(best)
    errors: list[str] = []
    for runner in backend.runners:
        if search.settled or search.best.faults or run.must_stop():
            break
        cause = run_isolated(partial(search.run, runner), listen, run, backend.grace)
        if not (cause := cause or search.best.error):
            errors.clear()
            break
        errors.append(f"{backend.name} failed: {cause}")
        # Its bounds go with it. Its balances were checked, and stay.
        search.best = replace(search.best, bound=first_bound, error="")

    failure = next(iter(search.best.faults + errors), "")
    bound_is_prepared = search.best.bound == first_bound and (settings.tighten or failure)
    result = _result(run, search, "preparation" if bound_is_prepared else "back end", failure)
    phases = {"preparation": prepared - began, "back end": time.perf_counter() - prepared}
    return replace(result, phases=phases)


def _result(run: Attempt, search: BoundSearch, proved_by: str, failure: str) -> Result:
    best = search.best
    if search.infeasible:
        message = "no balance keeps all the restrictions"
        return Result(
            Status.INFEASIBLE, counters=best.counters, message=message, proved_by=proved_by
        )
    result = run.result(best.finishes, best.bound, best.counters, proved_by)
    message = ""
    if result.status is not Status.OPTIMAL:
        run.must_stop()  # sets the reason
        limit = run.reason or ("time limit" if best.timed_out else "")
        message = failure or limit or "the back end gave no proof"
    return replace(result, message=message, failure=failure, faults=tuple(best.faults))
