"""A study survives whatever a solver does, and leaves nothing behind."""

import os
import signal
import socket
import subprocess
import sys

import psutil
import pytest

import ealb
from compare.running import environment
from compare.running.local import pool_of, sharing_hosts
from compare.storing.folder import Store
from tests.cases import line
from tests.processes import is_alive, lines, start, wait_until

PAIR = line(10, [5, 5])


def run_before_bnb(solver, **limits):
    """The run of `solver`; the one after it has to go well."""
    [row] = ealb.compare(PAIR, [solver := f"tests.solvers.{solver}", "bnb"], **limits).rows
    assert row.runs["bnb"].result.status == "optimal"
    return row.runs[solver]


def test_a_solver_that_raises_or_dies_is_an_error_with_its_cause():
    causes = {
        "tests.solvers.raises": "ValueError: <b>[red]no luck",
        "tests.solvers.dies": "SIGKILL",
        "tests.solvers.exits": "exit status 3",
        "tests.solvers.returns_nonsense": "not a Result",
    }
    [row] = ealb.compare(PAIR, [*causes, "bnb"]).rows
    for solver, cause in causes.items():
        result = row.runs[solver].result
        assert (result.status, cause in result.message) == ("error", True)
    assert row.runs["bnb"].result.status == "optimal"


@pytest.mark.parametrize(
    ("solver", "limits", "outcome"),
    [
        ("hangs", {"time_limit": 0.5}, ("unknown", "stopped after the time limit")),
        (
            "child_hogs",
            {"memory_limit": 100, "time_limit": 60},
            ("unknown", "stopped at the memory limit"),
        ),
        ("leaves_a_child", {}, ("optimal", "")),
    ],
)
def test_limits_hold_for_child_processes_and_none_is_left(tmp_path, solver, limits, outcome):
    result = run_before_bnb(f"{solver}:log={tmp_path / 'pids'}", **limits).result
    assert (result.status, result.message) == outcome
    assert [is_alive(pid) for pid in (tmp_path / "pids").read_text().split()] == [False, False]


def test_a_solver_is_stopped_at_the_memory_limit():
    run = run_before_bnb("hogs", memory_limit=100, time_limit=60)
    assert (run.result.message, run.usage.peak_memory_mb > 100) == (
        "stopped at the memory limit",
        True,
    )


def test_a_killed_study_leaves_no_process(tmp_path):
    solver = f"tests.solvers.hangs:log={tmp_path / 'pids'}"
    study = start(
        "ealb", "compare", "quick/plain-10", "--solver", solver, "--time-limit", 500, cwd=tmp_path
    )
    wait_until(lambda: lines(tmp_path / "pids"))
    study.kill()
    study.wait()
    wait_until(lambda: not any(map(is_alive, (tmp_path / "pids").read_text().split())))


def test_ctrl_z_ends_the_run_under_way_and_fg_makes_it_again(tmp_path):
    words = ("compare", "quick/plain-10", "--solver", "tests.solvers.hangs:log=pids")
    study = start("ealb", *words, "--time-limit", 500, cwd=tmp_path, process_group=0)
    try:
        wait_until(lambda: lines(tmp_path / "pids"))
        first = (tmp_path / "pids").read_text().split()
        os.killpg(study.pid, signal.SIGTSTP)
        wait_until(lambda: not any(map(is_alive, first)))
        os.killpg(study.pid, signal.SIGCONT)
        wait_until(lambda: (tmp_path / "pids").read_text().split() not in (first, []))
        assert lines(tmp_path / "results" / "runs.jsonl") == []
    finally:
        study.kill()


@pytest.mark.usefixtures("new_hosts")
def test_each_run_has_a_process_of_its_own_and_its_costs_recorded(tmp_path):
    solver = f"tests.solvers.right:log={tmp_path / 'log'}"
    comparison = ealb.compare([PAIR, PAIR], solver, jobs=min(2, environment.cores()), repeat=3)
    pids = {text.split()[0] for text in lines(tmp_path / "log")}
    assert len(pids - {str(os.getpid())}) == 6
    run = comparison.rows[0].runs[solver]
    assert 0 < run.result.seconds <= run.usage.wall_seconds
    assert run.usage.cpu_seconds > 0
    assert run.result.counters["expanded"] == 2


def test_studies_share_a_host_until_one_is_broken_off_or_the_sharing_ends():
    def host_of_a_study():
        ealb.compare(PAIR, "bnb")
        [host] = set(psutil.Process().children()) - others
        return host

    others = set(psutil.Process().children())
    with sharing_hosts():
        assert (first := host_of_a_study()) == host_of_a_study()
        with pytest.raises(KeyboardInterrupt), pool_of(1):
            raise KeyboardInterrupt
        assert not first.is_running()
        second = host_of_a_study()
    assert not second.is_running()


@pytest.mark.usefixtures("new_hosts")
def test_a_path_object_in_sys_path_and_a_socket_timeout_do_not_matter(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [tmp_path, *sys.path])
    socket.setdefaulttimeout(0.001)
    try:
        assert run_before_bnb("right:nap=0.1").result.status == "optimal"
    finally:
        socket.setdefaulttimeout(None)


@pytest.mark.soak
def test_the_users_files_may_have_the_names_of_our_packages(tmp_path):
    names = ("bnb", "compare", "instances", "formulations")
    for name in names:
        (tmp_path / f"{name}.py").write_text(
            f"import ealb\ndef solve(*_): return ealb.Result('unknown', message='my {name}')"
        )
    solvers = [word for name in names for word in ("--solver", f"{name}.solve")]
    study = start("ealb", "compare", "quick/plain-10", *solvers, "--solver", "bbr", cwd=tmp_path)
    assert study.wait() == 0
    runs = Store(tmp_path / "results").runs()
    assert [run.result.message for run in runs] == [*(f"my {name}" for name in names), ""]
    assert (runs[-1].result.status, len({run.slot.code for run in runs})) == ("optimal", 5)

    words = ("solve", "quick/plain-10", "--solver", "bnb.solve", "--json")
    assert b"my bnb" in start("ealb", *words, cwd=tmp_path, stdout=subprocess.PIPE).communicate()[0]


@pytest.mark.parametrize(
    ("code", "cause"), [("1 / 0", "ZeroDivisionError"), ("", "has no function 'solve'")]
)
def test_a_fault_in_the_users_bnb_is_the_one_named(cli, tmp_path, monkeypatch, code, cause):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "bnb.py").write_text(code)
    status, _, err = cli("solve", "quick/plain-10", "--solver", "bnb.solve")
    assert (status, cause in err) == (2, True)


def test_a_failed_back_end_is_shown_and_its_balance_kept(cli, tmp_path):
    status, out, _ = cli(
        "compare", "quick/plain-10", "--solver", "tests.solvers.loses_its_back_end"
    )
    assert (status, "..6!" in out, "the back end failed: <b>no licence" in out) == (1, True, True)
    [run] = ealb.report(tmp_path / "results").errors
    assert (run.result.status, run.result.stations) == ("feasible", 6)
    assert "failed: &lt;b&gt;no licence" in (tmp_path / "results" / "report.html").read_text()


def test_solvers_without_keys_may_be_listed_with_commas():
    solvers = ealb.compare(PAIR, ["bnb,bbr", "bnb:rule=fifo,fathoming=true"]).plan.solvers
    assert list(solvers) == ["bnb", "bbr", "bnb:rule=fifo,fathoming=true"]


def test_more_threads_than_cores_bring_a_warning():
    with pytest.warns(ealb.InputWarning, match="exceed"):
        ealb.compare(PAIR, f"tests.solvers.right:threads={environment.cores() + 1}")


@pytest.mark.parametrize(("other", "expected"), [("bnb:rule=fifo", 2), ("tests.solvers.raises", 1)])
def test_an_unreadable_file_is_named_and_the_rest_still_run(cli, tmp_path, other, expected):
    (tmp_path / "bad.yaml").write_text("cycle: 5")
    status, out, err = cli(
        "compare", "bad.yaml", "quick/plain-10", "--solver", "bnb", "--solver", other
    )
    assert (status, "bad.yaml: line 1" in err, "plain-10" in out) == (expected, True, True)
