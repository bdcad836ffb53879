"""What the libraries are told, and what is left when they misbehave."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import replace

import highspy
import psutil
import pulp
import pytest
from ortools.sat.python import cp_model

import ealb
from compare.solvers import execute, registry
from ealb import InputError, Options
from formulations.backends import dialects, highs, mip, pulp_adapter
from tests import oracle
from tests.cases import OBJECTIVES, feasible_instances, hard, line, sizes

OTHERS = ["cbc", "glpk", "scip", "cylp", "gurobi", "cplex", "xpress"]
LOOSE = line(10, [6, 6, 4, 4])  # 3 stations in the input order, and 2 at best


def spec(backend, keys="tighten=false"):
    try:
        mip.settings({"backend": backend})
    except InputError:
        pytest.skip(f"{backend} is not installed")
    return f"mip:backend={backend},{keys}"


@pytest.fixture
def no_litter(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", None)
    before = set(psutil.Process().children(recursive=True))
    yield
    assert not list(tmp_path.iterdir())
    assert set(psutil.Process().children(recursive=True)) <= before


@pytest.mark.parametrize("backend", OTHERS)
@sizes(2, 12)
def test_each_back_end_matches_the_brute_force_in_silence(backend, count, no_litter, capfd):
    solver = spec(backend, "tighten=false,seed=2147483647")
    for number, instance in enumerate(feasible_instances("others", count, 5)):
        objective = OBJECTIVES[number % 2]
        result = ealb.solve(instance, solver, objective, time_limit=20.5)
        best = oracle.optimum(instance, objective)
        assert (result.status, result.value, result.failure) == ("optimal", best, ""), instance
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("backend", OTHERS[:4])
def test_a_back_end_at_its_limit_leaves_a_balance_and_no_litter(backend, no_litter):
    result = ealb.solve(hard(60), spec(backend), time_limit=0.3)
    assert (result.status, result.message, result.failure) == ("feasible", "time limit", "")


@pytest.mark.parametrize("backend", OTHERS)
def test_the_temporary_folder_may_have_any_name(backend, tmp_path, monkeypatch):
    (folder := tmp_path / "Zoë's files; 50% $HOME").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", None)
    result = ealb.solve(LOOSE, spec(backend))
    assert (result.status, result.stations, result.failure) == ("optimal", 2, "")
    assert not list(folder.iterdir())


def test_cbc_is_told_what_a_warm_start_needs_on_windows():
    told = dialects.DIALECTS["COIN_CMD"].keywords(1, 0, None)
    assert told["warmStart"] and told["keepFiles"]


@pytest.mark.parametrize("model", ["station", "paper"])
def test_cbc_is_chosen_by_name(model):
    solver = spec("cbc", f"model={model},tighten=false")
    result = ealb.solve(ealb.read("quick/both-first"), solver, "time")
    assert (result.status, result.time) == ("optimal", 13)


@pytest.mark.parametrize(("tighten", "status"), [("true", "optimal"), ("false", "feasible")])
def test_cbc_alone_is_not_trusted_with_large_times(tighten, status):
    result = ealb.solve(line(10**6, [500_001, 500_000]), spec("cbc", f"tighten={tighten}"))
    assert (result.status, result.stations) == (status, 2)


def test_an_unknown_back_end_is_refused_with_a_hint():
    with pytest.raises(InputError, match="did you mean 'cbc'"):
        ealb.solve(line(10, [1]), "mip:backend=cbcc")


def test_scip_gets_the_gap_seed_and_limit_and_the_user_hears_of_the_threads(monkeypatch):
    solver = spec("scip_py", "tighten=false,seed=7,threads=2")

    def confess(_, problem, **__):
        names = ("limits/gap", "randomization/randomseedshift", "limits/time")
        gap, seed, limit = map(problem.solverModel.getParam, names)
        raise ValueError(gap, seed, 0 < limit <= 50)

    monkeypatch.setattr(pulp.SCIP_PY, "callSolver", confess)
    result = ealb.solve(LOOSE, solver, time_limit=50)
    assert result.failure.endswith("(0.0, 7, True)")
    assert result.message.endswith("scip_py cannot be told: threads")


@pytest.mark.parametrize("name", dialects.DIALECTS)
def test_a_dialect_passes_on_exactly_what_it_does_not_say_it_lacks(name):
    dialect = dialects.DIALECTS[name]
    told = str(dialect.keywords(17, 4242, 99))
    for key, value in {"threads": "17", "seed": "4242", "time limit": "99"}.items():
        assert (value in told) == (key not in dialect.lacks)


def test_xpress_gets_the_limit_that_it_obeys_and_cplex_a_seed_that_it_takes():
    assert "TIMELIMIT=9" in dialects.DIALECTS["XPRESS_PY"].keywords(1, 0, 9)["options"]
    assert dialects.DIALECTS["CPLEX_PY"].keywords(1, 2**31 - 1, None)["randomseed"] <= 2_100_000_000


def test_a_back_end_of_pulp_runs_on_the_main_thread_where_gurobi_hears_ctrl_c(monkeypatch):
    def confess(*_):
        raise ValueError(threading.current_thread() is threading.main_thread())

    monkeypatch.setattr(pulp.LpProblem, "solve", confess)
    assert ealb.solve(LOOSE, spec("cbc")).failure.endswith("ValueError: True")


def test_values_that_pulp_does_not_call_a_solution_are_no_fault(monkeypatch, in_process):
    solver, solve = spec("cbc"), pulp.LpProblem.solve

    def relaxed(problem, *arguments):
        answer = solve(problem, *arguments)
        for variable in problem.variables():
            variable.varValue = 0.5
        return answer

    monkeypatch.setattr(pulp.LpProblem, "solve", relaxed)
    assert ealb.solve(LOOSE, solver).faults
    monkeypatch.setattr(pulp_adapter, "_NEAR_THE_LIMIT", 0)
    result = ealb.solve(LOOSE, solver, time_limit=50)
    assert (result.stations, result.message, result.faults) == (3, "time limit", ())


def test_a_back_end_whose_gap_cannot_be_set_proves_nothing(monkeypatch):
    solver = spec("cbc")
    monkeypatch.setattr(pulp_adapter, "DIALECTS", {})
    result = ealb.solve(LOOSE, solver)
    assert (result.status, result.stations) == ("feasible", 2)
    assert "cannot be told: threads, gap" in result.message


def test_optimal_is_no_proof_from_a_run_that_used_up_its_time(monkeypatch):
    """As PuLP 3 says of glpsol, which gets less than what is left."""
    solver, solve = spec("cbc"), pulp.LpProblem.solve
    monkeypatch.setattr(dialects.Dialect, "seconds", lambda *_: 0.2)
    monkeypatch.setattr(pulp.LpProblem, "solve", lambda *a: (solve(*a), time.sleep(0.2))[0])
    result = ealb.solve(LOOSE, solver, time_limit=50)
    assert (result.status, result.message) == ("feasible", "time limit")


@pytest.mark.parametrize(("near_the_limit", "message"), [(0, "time limit"), (0.9, "no luck")])
def test_a_solver_that_dies_has_failed_unless_its_time_was_up(monkeypatch, near_the_limit, message):
    def dies(*_):
        raise pulp.PulpSolverError("no luck")

    solver = spec("cbc")
    monkeypatch.setattr(pulp.LpProblem, "solve", dies)
    monkeypatch.setattr(pulp_adapter, "_NEAR_THE_LIMIT", near_the_limit)
    result = ealb.solve(LOOSE, solver, time_limit=50)
    assert (result.stations, bool(result.failure)) == (3, message == "no luck")
    assert result.message.endswith(message)


@pytest.mark.parametrize(("backend", "status"), [("scip", "infeasible"), ("cbc", "unknown")])
def test_infeasible_through_pulp_counts_only_where_it_is_a_proof(backend, status, in_process):
    crowded = LOOSE.replace(together=[["a", "b"]])
    assert ealb.solve(crowded, spec(backend)).status == status


def test_a_false_claim_of_a_back_end_that_proves_nothing_is_a_failure_and_no_fault(monkeypatch):
    solver = spec("cbc")
    monkeypatch.setattr(pulp_adapter, "DIALECTS", {})
    monkeypatch.setattr(pulp_adapter, "_outcome", lambda *_: "infeasible")
    result = ealb.solve(LOOSE, solver)
    assert (result.status, result.stations, result.faults) == ("feasible", 3, ())
    assert result.failure == "cbc failed: it ruled out a valid balance with 3 stations"


def test_a_child_that_cannot_be_started_costs_no_balance(monkeypatch):
    def refuses():
        raise OSError("too many processes")

    monkeypatch.setattr(os, "fork", refuses)
    result = ealb.solve(LOOSE, "mip:tighten=false")
    assert (result.status, result.stations) == ("feasible", 3)
    assert result.failure == "HiGHS failed: its process could not be run: too many processes"


def test_a_line_on_which_the_presolve_of_cpsat_raises_is_solved(in_process):
    instance = line(2, [1, 2, 1, 1, 1, 1], {"c": "f", "d": "f", "e": "f", "f": "b"})
    for model in ("native", "station", "paper"):
        for tighten in ("true", "false"):
            result = ealb.solve(instance, f"cpsat:model={model},tighten={tighten}", "time")
            assert (result.status, result.time, result.failure) == ("optimal", 7, "")


def test_cpsat_is_tried_again_without_its_presolve(monkeypatch):
    solve = cp_model.CpSolver.solve

    def fragile(solver, *arguments):
        return os.abort() if solver.parameters.cp_model_presolve else solve(solver, *arguments)

    monkeypatch.setattr(cp_model.CpSolver, "solve", fragile)
    result = ealb.solve(LOOSE, "cpsat:model=station,tighten=false")
    assert (result.status, result.stations, result.failure) == ("optimal", 2, "")


def raises(*_, **__):
    raise IndexError("no such column")


def aborts(*_, **__):
    os.write(2, b"out of luck\n")
    os.abort()


@pytest.mark.parametrize("solver", ["cpsat", "mip"])
@pytest.mark.parametrize(
    ("fault", "cause"), [(raises, "IndexError: no such column"), (aborts, "): out of luck")]
)
def test_a_failure_costs_neither_balance_nor_bound(monkeypatch, no_litter, solver, fault, cause):
    monkeypatch.setattr(cp_model.CpSolver, "solve", fault)
    monkeypatch.setattr(highspy.Highs, "run", fault)
    result = ealb.solve(line(10, [2, 5, 5, 8, 6], {"c": "ab", "d": "b", "e": "abd"}), solver)
    assert (result.status, result.stations, result.lower_bound) == ("feasible", 4, 3)
    assert result.failure.endswith(cause)
    assert result.message == result.failure


def test_a_balance_found_before_a_crash_is_kept(monkeypatch):
    run = highs.run

    def dies_after_a_solution(model, call, **keys):
        def found(reply):
            call.found(reply)
            if reply.values:
                os.abort()

        return run(model, replace(call, found=found), **keys)

    monkeypatch.setattr(highs, "run", dies_after_a_solution)
    result = ealb.solve(LOOSE, "mip:tighten=false")
    assert result.stations == 2


@pytest.mark.parametrize("solver", ["cpsat", "mip"])
def test_an_interrupt_does_not_wait_for_a_deaf_back_end(monkeypatch, no_litter, solver):
    monkeypatch.setattr(cp_model.CpSolver, "solve", lambda *_: time.sleep(3600))
    monkeypatch.setattr(highspy.Highs, "run", lambda *_: time.sleep(3600))
    stop = threading.Event()
    threading.Timer(0.2, stop.set).start()
    result = execute.solve(LOOSE, registry.load(f"{solver}:tighten=false"), Options(stop=stop))
    assert (result.status, result.message, result.stations) == ("feasible", "interrupted", 3)


def test_the_memory_of_the_back_end_counts(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda *_: (b"x" * (200 << 20), time.sleep(3600)))
    result = ealb.solve(LOOSE, "mip:tighten=false", memory_limit=50)
    assert (result.status, result.message) == ("feasible", "memory limit")


@pytest.mark.soak
def test_the_callers_own_highs_keeps_its_threads():
    code = """
import ealb, highspy
def own():
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 2)
    highs.minimize(highs.addIntegral(1, 3))
    return highs.getObjectiveValue()
def ours():
    return ealb.solve(ealb.read("quick/plain-10"), "mip:tighten=false").status
print(ours(), own(), ours(), own())
"""
    said = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert said == "optimal 1.0 optimal 1.0\n"


@pytest.mark.soak
@pytest.mark.parametrize("solvers", [("cpsat", "mip"), ("mip", "cpsat")])
def test_ortools_and_highspy_load_in_either_order(solvers):
    code = f"""
import ealb
line = ealb.read("quick/plain-10")
print(*(ealb.solve(line, solver + ":tighten=false").status for solver in {solvers}))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "optimal optimal\n"
