"""The solver `cpsat`, which gives a model to OR-Tools CP-SAT.

`solve` is its entry point. `pipeline.py` does the rest, and calls `_run` here for each model.
"""

import math
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from ortools.sat.python import cp_model

from ealb_core.answers.result import Result
from ealb_core.model.errors import InputError
from ealb_core.model.instance import Instance
from ealb_core.solving.attempt import Options
from formulations import pipeline
from formulations.backend import Backend, BackendError, Call, Reply
from formulations.linear import Linear, Model
from formulations.settings import ModelSettings


def settings(pairs: Mapping[str, str]) -> ModelSettings:
    """The solver's settings from its keys. Raises `InputError` for a bad key or value."""
    return ModelSettings.parse(pairs, ("native", "station", "paper"))


def solve(instance: Instance, options: Options) -> Result:
    """Solve the line with CP-SAT. See `pipeline.solve` for the result and the errors."""
    chosen = settings(options.params)
    runners = [partial(_run, second_try=False), partial(_run, second_try=True)]
    backend = Backend("CP-SAT", runners, disjunctive=True, in_integers=True)
    return pipeline.solve(instance, options, chosen, lambda _: backend)


def write(model: Model, path: Path) -> None:
    """Write the model as a protocol buffer: text if the name ends in `txt`, and else binary.

    Raises `InputError` if the file cannot be written.
    """
    if not translate(model).export_to_file(str(path)):
        raise InputError("cannot be written", file=str(path))


def translate(model: Model) -> cp_model.CpModel:
    """The model for CP-SAT, with the warm start, if there is one, as a complete hint.

    Raises `StoppedError` if a limit comes first.
    """
    target = cp_model.CpModel()
    proto = target.proto  # filled directly, which is several times as fast as through expressions
    for variable in model.variables:
        added = proto.variables.add()
        added.name = variable.name
        added.domain.extend((variable.low, variable.high))
    if model.warm:
        proto.solution_hint.vars.extend(range(len(model.variables)))
        proto.solution_hint.values.extend([variable.start for variable in model.variables])
    for row in model.rows:
        model.poll()
        left, constraint = row.relation.left, proto.constraints.add()
        constraint.name = row.name
        constraint.linear.vars.extend(list(left.terms))
        constraint.linear.coeffs.extend(list(left.terms.values()))
        least = -left.constant if row.relation.equal else cp_model.INT_MIN
        constraint.linear.domain.extend((least, -left.constant))
        if row.when:
            [(v, sign)] = row.when.terms.items()
            constraint.enforcement_literal.append(v if sign > 0 else ~v)
    for clause in model.clauses:
        proto.constraints.add().bool_or.literals.extend(clause)

    def expression(linear: Linear) -> cp_model.LinearExpr:
        chosen = [target.get_int_var_from_proto_index(v) for v in linear.terms]
        terms = cp_model.LinearExpr.weighted_sum(chosen, list(linear.terms.values()))
        return terms + linear.constant

    if model.intervals:
        target.add_no_overlap(
            target.new_fixed_size_interval_var(expression(start), length, f"runs_{name}")
            for name, start, length in model.intervals
        ).with_name("R1")
    for chosen, which, value in (
        (model.decisions, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE),
        (model.least_first, cp_model.CHOOSE_LOWEST_MIN, cp_model.SELECT_MIN_VALUE),
    ):
        if chosen:
            target.add_decision_strategy(
                [target.get_int_var_from_proto_index(v) for v in chosen], which, value
            )
    target.minimize(expression(model.objective))
    return target


class _SolutionCallback(cp_model.CpSolverSolutionCallback):
    """Passes on each new solution."""

    def __init__(self, call: Call) -> None:
        super().__init__()
        self._call = call

    def on_solution_callback(self) -> None:
        self._call.found(Reply(list(self.response_proto.solution)))


def _run(model: Model, call: Call, *, second_try: bool) -> Reply:
    """Solve one model. Raises `BackendError` if CP-SAT calls it invalid."""
    target = translate(model)
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = call.settings.threads
    parameters.random_seed = call.settings.seed
    parameters.catch_sigint_signal = False
    parameters.absolute_gap_limit = 0
    # On the other models, presolve, probing, symmetries and the LP cost more than they save.
    search_only = call.settings.model != "station"
    if search_only:
        parameters.cp_model_probing_level = 0
        parameters.symmetry_level = 0
        parameters.linearization_level = 0
    # Presolve is where CP-SAT has been seen to fail, so a second try changes over to or from it.
    parameters.cp_model_presolve = search_only if second_try else not search_only
    if call.settings.model == "paper":
        parameters.search_branching = cp_model.FIXED_SEARCH
        parameters.max_size_to_create_precedence_literals_in_disjunctive = 0
    solver.best_bound_callback = lambda bound: call.found(Reply(bound=round(bound)))
    parameters.max_time_in_seconds = call.seconds_left()
    status = solver.solve(target, _SolutionCallback(call))

    counters = {"branches": solver.num_branches, "conflicts": solver.num_conflicts}
    if status == cp_model.INFEASIBLE:
        return Reply(None, math.inf, counters)
    if status == cp_model.UNKNOWN:
        return Reply(counters=counters, timed_out=True)
    if status == cp_model.MODEL_INVALID:
        raise BackendError(f"it calls the model invalid: {target.validate()}")
    values = list(solver.response_proto.solution)
    return Reply(values, round(solver.best_objective_bound), counters, status != cp_model.OPTIMAL)
