"""Any MIP solver that PuLP 3 or 4 can call. `mip.py` uses it for every back end but HiGHS.

PuLP gives a status and values, and no bound. So a run here proves an optimum, or that the model has
no solution, or else nothing. `dialects.py` has what each solver must be told.
"""

import math
import tempfile
import time
import warnings
from collections.abc import Mapping
from contextlib import chdir
from typing import Any, Literal

import pulp

from ealb_core.model.errors import InputError, quote, suggest
from formulations.backend import Call, Reply
from formulations.backends.dialects import DIALECTS, UNKNOWN, Dialect
from formulations.linear import Model, whole

_NEAR_THE_LIMIT = 0.9  # a solver may give up this early, by a clock of its own

_from_pairs = getattr(pulp, "lpSum_vars_coefs", pulp.LpAffineExpression)  # PuLP 4, or else 3


def solver_class(name: str) -> Any:
    """PuLP's class for a back end. `name` is PuLP's own in lower case, perhaps without `_cmd`.

    Raises `InputError` if there is no such back end, or it is not installed.
    """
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


def dialect_of(kind: Any) -> Dialect:
    """How a solver class, or else the nearest of its base classes, is given its settings."""
    known = (DIALECTS[base.__name__] for base in kind.__mro__ if base.__name__ in DIALECTS)
    return next(known, UNKNOWN)


def translate(model: Model) -> tuple[Any, list[Any]]:
    """The model as a PuLP problem, and its variables in the model's order.

    They hold the warm start, if there is one. Raises `StoppedError` if a limit comes first.
    """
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


def run(model: Model, call: Call, *, kind: Any) -> Reply:
    """Solve `model` with the solver class `kind`. What PuLP raises is passed on.

    This changes the current folder while the solver runs, so it belongs in a process of its own.
    """
    problem, variables = translate(model)
    dialect = dialect_of(kind)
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
            outcome = _outcome(problem, problem.solve(solver))
        except pulp.PulpSolverError:
            if time.monotonic() < late:
                raise
            return Reply(timed_out=True)  # CBC can die if the limit comes as it reads the start

    # A variable that is in no row gets no value.
    values = [
        own.low if variable.varValue is None else variable.varValue
        for own, variable in zip(model.variables, variables, strict=True)
    ]
    # A run that met its limit proves nothing, whatever PuLP calls it.
    timed_out = time.monotonic() >= late or call.must_stop()
    if outcome == "optimal" and not timed_out:
        return Reply(values, round(model.objective.at(values)))
    if outcome == "infeasible" and not timed_out:
        return Reply(bound=math.inf)
    # Nor does it claim a solution: PuLP may hand back a relaxation's values, or those of the start.
    solved = model.miss(whole(values)) <= model.tolerance()
    return Reply(values if solved else None, timed_out=timed_out)


def _outcome(problem: Any, answer: Any) -> Literal["optimal", "infeasible", "open"]:
    """What `problem.solve` claims with its `answer`: a number in PuLP 3, an object in PuLP 4."""
    if isinstance(answer, int):
        unproved = problem.sol_status == pulp.LpSolutionIntegerFeasible
        optimal = answer == pulp.LpStatusOptimal and not unproved
        infeasible = answer == pulp.LpStatusInfeasible
    else:
        optimal = answer.status == pulp.LpSolveStatus.Optimal
        infeasible = answer.status == pulp.LpSolveStatus.Infeasible
    if optimal:
        return "optimal"
    return "infeasible" if infeasible else "open"


def _create(kind: Any, **options: object) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # PuLP 3's own CBC goes in PuLP 4
        return kind(**options)
