"""The solver `mip`, which gives a model to HiGHS, or through PuLP to another MIP solver.

`solve` is its entry point. This module chooses the back end and says how far it is trusted, and
`pipeline.py` does the rest.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from ealb_core.answers.result import Result
from ealb_core.model.instance import Instance
from ealb_core.solving.attempt import Attempt, Options
from formulations import pipeline
from formulations.backend import Backend
from formulations.backends import highs, pulp_adapter
from formulations.backends.dialects import UNKNOWN
from formulations.linear import TRUSTED_TICKS, Model
from formulations.settings import ModelSettings

_GRACE_SECONDS = 1.0


def settings(pairs: Mapping[str, str]) -> ModelSettings:
    """The solver's settings from its keys.

    Raises `InputError` for a bad key or value, or a back end that is not installed.
    """
    chosen = ModelSettings.parse(pairs, ("station", "paper"), "backend")
    if chosen.backend != "highs":
        pulp_adapter.solver_class(chosen.backend)
    return chosen


def solve(instance: Instance, options: Options) -> Result:
    """Solve the line with a MIP solver. See `pipeline.solve` for the result and the errors.

    The result's message also names the settings that the back end could not be told.
    """
    chosen = settings(options.params)
    result = pipeline.solve(instance, options, chosen, partial(_backend, chosen=chosen))
    notes = filter(None, (result.message, _unsupported_keys(chosen)))
    return replace(result, message="; ".join(notes))


def _backend(run: Attempt, chosen: ModelSettings) -> Backend:
    """The back end for one cycle, with the claims that can be believed at that many ticks.

    Above `TRUSTED_TICKS`, no back end's "infeasible" is taken, and no bound but that of HiGHS. With
    ten times as many ticks, CBC calls about one answer in a thousand optimal that is not.
    """
    trusted = run.problem.cycle <= TRUSTED_TICKS
    if chosen.backend == "highs":
        runners = [partial(highs.run, presolve=presolve) for presolve in (True, False)]
        return Backend("HiGHS", runners, proves_infeasibility=trusted)
    kind = pulp_adapter.solver_class(chosen.backend)
    dialect = pulp_adapter.dialect_of(kind)
    exact = trusted and "gap" not in dialect.lacks
    return Backend(
        chosen.backend,
        [partial(pulp_adapter.run, kind=kind)],
        proves_infeasibility=exact and dialect.proves_infeasibility,
        proves_bounds=exact,
        grace=_GRACE_SECONDS,
    )


def _unsupported_keys(chosen: ModelSettings) -> str:
    """A message that names the settings which the back end cannot take; empty if there are none."""
    if chosen.backend == "highs":
        return ""
    dialect = pulp_adapter.dialect_of(pulp_adapter.solver_class(chosen.backend))
    # A setting that is left at its default is not missed, but an unknown solver may use threads.
    harmless = {"threads": chosen.threads == 1 and dialect is not UNKNOWN, "seed": not chosen.seed}
    lacking = [key for key in dialect.lacks if not harmless.get(key)]
    return f"{chosen.backend} cannot be told: {', '.join(lacking)}" if lacking else ""


def write(model: Model, path: Path) -> None:
    """Write the model as MPS if the name ends so, and otherwise as LP."""
    problem, _ = pulp_adapter.translate(model)
    if path.suffix.lower() == ".mps":
        problem.writeMPS(str(path))
    else:
        problem.writeLP(str(path), max_length=255)
