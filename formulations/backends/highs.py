"""HiGHS, the default back end of `mip`.

It is called through its own interface and not through PuLP, because that gives its bound, and each
solution as it is found.
"""

import itertools
import math
import threading
from typing import Any

import highspy

from formulations.backend import BackendError, Call, Reply
from formulations.linear import Model

_ModelStatus = highspy.HighsModelStatus


def run(model: Model, call: Call, *, presolve: bool) -> Reply:
    """Solve `model`. Raises `BackendError` if HiGHS refuses it or ends in an error.

    HiGHS fixes its number of threads for each thread that calls it. So it is called on a new
    thread, where an earlier use of HiGHS by the caller's program cannot get in the way.
    """
    ended: list[Reply | Exception] = []

    def work() -> None:
        try:
            ended.append(_solve(model, call, presolve))
        except Exception as error:
            ended.append(error)

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    thread.join()
    if isinstance(ended[0], Exception):
        raise ended[0]
    return ended[0]


def _solve(model: Model, call: Call, presolve: bool) -> Reply:
    highs = highspy.Highs()
    # The tolerances stay as they are. With times in the millions they can cost a proof, but
    # tighter ones make HiGHS cut off true optima.
    highs.setOptionValue("output_flag", False)
    _load(highs, model)
    options = {
        "threads": call.settings.threads,
        "random_seed": call.settings.seed,
        "time_limit": call.seconds_left(),
        "mip_rel_gap": 0.0,
        "presolve": "choose" if presolve else "off",
    }
    if call.settings.model == "paper":  # its relaxation is too weak for strong branching to pay
        options["mip_pscost_minreliable"] = 0
    for option, value in options.items():
        if highs.setOptionValue(option, value) != highspy.HighsStatus.kOk:
            raise BackendError(f"it refuses {option}={value}")

    reported = -math.inf

    def watch(event: Any) -> None:
        nonlocal reported
        bound = _round_bound(event.data_out.mip_dual_bound)
        if reported < bound < math.inf:
            reported = bound
            call.found(Reply(bound=bound))
        event.interrupt(call.must_stop() or not call.seconds_left())

    highs.cbMipInterrupt.subscribe(watch)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: call.found(Reply(list(event.data_out.mip_solution)))
    )
    highs.run()

    status, info = highs.getModelStatus(), highs.getInfo()
    counters = {"nodes": max(0, info.mip_node_count)}
    if status == _ModelStatus.kInfeasible:
        return Reply(None, math.inf, counters)
    if status not in (_ModelStatus.kOptimal, _ModelStatus.kTimeLimit, _ModelStatus.kInterrupt):
        raise BackendError(f"it ended with {highs.modelStatusToString(status)!r}")
    solved = info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = highs.getSolution().col_value if solved else None
    bound = _round_bound(info.mip_dual_bound) if math.isfinite(info.mip_dual_bound) else -math.inf
    return Reply(values, bound, counters, status != _ModelStatus.kOptimal)


def _load(highs: Any, model: Model) -> None:
    """Pass the model to HiGHS as one sparse matrix, and the warm start if there is one."""
    variables, kinds = model.variables, highspy.HighsVarType
    rows = [model.unconditional(row) for row in model.rows]
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(variables), len(rows)
    lp.col_cost_ = [model.objective.terms.get(v, 0) for v in range(len(variables))]
    lp.col_lower_ = [variable.low for variable in variables]
    lp.col_upper_ = [variable.high for variable in variables]
    lp.integrality_ = [kinds.kContinuous if v.continuous else kinds.kInteger for v in variables]
    lp.row_lower_ = [-row.left.constant if row.equal else -math.inf for row in rows]
    lp.row_upper_ = [-row.left.constant for row in rows]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = [0, *itertools.accumulate(len(row.left.terms) for row in rows)]
    lp.a_matrix_.index_ = [v for row in rows for v in row.left.terms]
    lp.a_matrix_.value_ = [factor for row in rows for factor in row.left.terms.values()]
    if highs.passModel(lp) == highspy.HighsStatus.kError:
        raise BackendError("it refuses the model")
    if model.warm:
        highs.setSolution(len(variables), range(len(variables)), [v.start for v in variables])


def _round_bound(bound: float) -> float:
    """The objective is whole, so a bound rounds up, once float noise is taken off."""
    return math.ceil(bound - 1e-3) if math.isfinite(bound) else bound
