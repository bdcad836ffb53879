"""Writing a model to a file, for other solvers and for reading. `ealb export` ends here."""

from pathlib import Path

from ealb_core.answers.result import Objective
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance
from ealb_core.solving.attempt import Attempt, Options, check_question
from ealb_core.solving.feasibility import why_infeasible
from formulations import pipeline
from formulations.linear import Model
from formulations.models.catalog import build

# The solver whose model a file of each ending holds.
SUFFIXES = {".lp": "mip", ".mps": "mip", ".pb": "cpsat", ".pbtxt": "cpsat", ".txt": "cpsat"}


def export(instance: Instance, options: Options, path: Path) -> None:
    """Write the one model that minimises the objective over the whole line.

    The ending of `path` must be in `SUFFIXES`. It chooses between `mip` and `cpsat`, and
    `options.params` are that solver's keys.

    Raises `InputError` for objective `cycle`, a plainly infeasible line or a bad key. A file that
    cannot be written raises `InputError` or `OSError`.
    """
    if options.objective is Objective.CYCLE:
        raise InputError(
            "objective cycle has no one model, as it is solved by a model for each cycle tried; "
            "export one of those with --cycle and --objective stations"
        )
    check_question(instance, options.objective)
    if reason := why_infeasible(instance):
        raise InputError(f"the instance is infeasible, so it has no model: {reason}")
    for_cpsat = SUFFIXES[path.suffix.lower()] == "cpsat"
    # Each library takes a while to import, and only one is needed.
    if for_cpsat:
        from formulations.backends.cpsat import settings, write
    else:
        from formulations.backends.mip import settings, write

    chosen = settings(options.params)
    model = Model(lambda: False, disjunctive=for_cpsat)
    model.exported = True
    build(model, pipeline.prepare(Attempt(instance, options), chosen), chosen)
    write(model, path)
