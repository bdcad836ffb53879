"""The solver `mip`: a model on HiGHS, or through PuLP 3 or 4 on any of its back ends."""

import math
import tempfile
import time
import warnings
from collections.abc import Mapping
from contextlib import chdir
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pulp

from ealb_core.answers.result import Result
from ealb_core.model.errors import InputError, quote, suggest
from ealb_core.model.instance import Instance
from ealb_core.solving.attempt import Attempt, Options
from formulations import pipeline
from formulations.backend import Backend, Call, Reply
from formulations.backends import highs
from formulations.backends.dialects import DIALECTS, UNKNOWN, Dialect
from formulations.linear import TRUSTED_TICKS, Model, whole
from formulations.settings import ModelSettings

_GRACE_SECONDS = 1.0
_NEAR_THE_LIMIT = 0.9  # a solver may give up this early, by a clock of its own

_from_pairs = getattr(pulp, "lpSum_vars_coefs", pulp.LpAffineExpression)  # PuLP 4, or else 3


def settings(pairs: Mapping[str, str]) -> ModelSettings:
    """Read the SPEC's keys, and make sure that its back end is installed."""
    chosen = ModelSettings.parse(pairs, ("station", "paper"), "backend")
    if chosen.backend != "highs":
        _solver_class(chosen.backend)
    return chosen


def solve(instance: Instance, options: Options) -> Result:
    """The solver `mip`."""
    chosen = settings(options.params)
    result = pipeline.solve(instance, options, chosen, partial(_backend, chosen=chosen))
    notes = filter(None, (result.message, _unsupported_keys(chosen)))
    return replace(result, message="; ".join(notes))


def _backend(run: Attempt, chosen: ModelSettings) -> Backend:
    # With ten times as many ticks, CBC calls about one answer in a thousand optimal that is not.
    # Above the limit, no back end's "infeasible" is taken, and no bound but that of HiGHS.
    trusted = run.problem.cycle <= TRUSTED_TICKS
    if chosen.backend == "highs":
        runners = [partial(highs.run, presolve=presolve) for presolve in (True, False)]
        return Backend("HiGHS", runners, proves_infeasibility=trusted)
    kind = _solver_class(chosen.backend)
    dialect = _dialect(kind)
    exact = trusted and "gap" not in dialect.lacks
    return Backend(
        chosen.backend,
        [partial(_run, kind=kind)],
        proves_infeasibility=exact and dialect.proves_infeasibility,
        proves_bounds=exact,
        grace=_GRACE_SECONDS,
    )


def _unsupported_keys(chosen: ModelSettings) -> str:
    """A message that names the settings which the back end cannot take; empty if there are none."""
    if chosen.backend == "highs":
        return ""
    dialect = _dialect(_solver_class(chosen.backend))
    as_it_is = {"threads": chosen.threads == 1 and dialect is not UNKNOWN, "seed": not chosen.seed}
    lacking = [key for key in dialect.lacks if not as_it_is.get(key)]
    return f"{chosen.backend} cannot be told: {', '.join(lacking)}" if lacking else ""


def write(model: Model, path: Path) -> None:
    """Write the model as MPS if the name ends so, and otherwise as LP."""
    problem, _ = translate(model)
    if path.suffix.lower() == ".mps":
        problem.writeMPS(str(path))
    else:
        problem.writeLP(str(path), max_length=255)


def translate(model: Model) -> tuple[Any, list[Any]]:
    """The PuLP problem and its variables, which hold the starting balance if it is a solution."""
    problem = pulp.LpProblem("line_balancing", pulp.LpMinimize)
    variables = []
    for variable in model.variables:
        model.poll()
        kind = pulp.LpContinuous if variable.continuous else pulp.LpInteger
        variables.append(problem.add_variable(variable.name, variable.low, variable.high, kind))
        if model.warm:
            variables[-1].setInitialValue(variable.start)

    def expression(terms: Mapping[int, int]) -> Any:
        return _from_pairs([(variables[v], factor) for v, factor in terms.items()])

    problem += expression(model.objective.terms)
    for row in model.rows:
        model.poll()
        left = model.unconditional(row).left
        terms = expression(left.terms)
        problem += (
            (terms == -left.constant if row.relation.equal else terms <= -left.constant),
            row.name,
        )
    return problem, variables


def _run(model: Model, call: Call, *, kind: Any) -> Reply:
    """Through PuLP alone, which gives a status and no bound that can be trusted."""
    problem, variables = translate(model)
    dialect = _dialect(kind)
    seconds = dialect.seconds(call.seconds_left())
    keywords = dialect.keywords(call.settings.threads, call.settings.seed, seconds)
    if not model.warm:
        keywords.pop("warmStart", None)
    solver = _create(kind, msg=False, **keywords)
    late = time.monotonic() + _NEAR_THE_LIMIT * (seconds or math.inf)
    # PuLP splits command lines at spaces, or hands them to a shell. So its files get names
    # without a folder, whose own path may hold any character.
    solver.tmpDir = ""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, chdir(folder):
        try:
            answer = problem.solve(solver)
        except pulp.PulpSolverError:
            if time.monotonic() < late:
                raise
            return Reply(timed_out=True)  # CBC can die if the limit comes as it reads the start

    if not isinstance(answer, int):  # PuLP 4
        status = answer.status
        optimal, empty = (
            status == pulp.LpSolveStatus.Optimal,
            status == pulp.LpSolveStatus.Infeasible,
        )
    else:
        optimal = answer == pulp.LpStatusOptimal
        optimal &= problem.sol_status != pulp.LpSolutionIntegerFeasible
        empty = answer == pulp.LpStatusInfeasible
    # A variable that is in no row gets no value.
    values = [
        own.low if variable.varValue is None else variable.varValue
        for own, variable in zip(model.variables, variables, strict=True)
    ]
    # A run that met its limit proves nothing, whatever PuLP calls it.
    timed_out = time.monotonic() >= late or call.must_stop()
    if optimal and not timed_out:
        return Reply(values, round(model.objective.at(values)))
    if empty and not timed_out:
        return Reply(bound=math.inf)
    # Nor does it claim a solution: PuLP may hand back a relaxation's values, or those of the start.
    solved = model.miss(whole(values)) <= model.tolerance()
    return Reply(values if solved else None, timed_out=timed_out)


def _dialect(kind: Any) -> Dialect:
    known = (DIALECTS[base.__name__] for base in kind.__mro__ if base.__name__ in DIALECTS)
    return next(known, UNKNOWN)


def _solver_class(name: str) -> Any:
    """PuLP's class for a back end, named as PuLP does or without `_CMD`."""
    listed = pulp.listSolvers()  # by their own names, which are not always those of their classes
    kinds: list[Any] = [kind for kind in vars(pulp.apis).values() if isinstance(kind, type)]
    names = {kind.name.lower(): kind for kind in kinds if getattr(kind, "name", "") in listed}
    aliases = ("coin_cmd", "pulp_cbc_cmd") if name == "cbc" else (name, f"{name}_cmd", f"{name}_py")
    classes = [names[alias] for alias in aliases if alias in names]
    if not classes:
        raise InputError(f"unknown backend {quote(name)}; {suggest(name, ['cbc', *names])}")
    for kind in classes:
        if _create(kind, msg=False).available():
            return kind
    hint = '; `pip install "pulp[cbc]"` brings it' if name == "cbc" else ""
    raise InputError(f"the backend {quote(name)} is not installed{hint}")


def _create(kind: Any, **options: object) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # PuLP 3's own CBC goes in PuLP 4
        return kind(**options)
