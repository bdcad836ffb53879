"""The commands on a system such as Windows, which `as_on_windows/sitecustomize.py` imitates."""

import os
import subprocess
from pathlib import Path

import pytest

from ealb import compare
from tests.processes import is_alive, lines, start, wait_until


@pytest.fixture(autouse=True)
def _as_on_windows(monkeypatch, tmp_path, new_hosts):
    folder = Path(__file__).with_name("as_on_windows")
    monkeypatch.setenv("PYTHONPATH", f"{folder}{os.pathsep}{os.environ['PYTHONPATH']}")
    monkeypatch.chdir(tmp_path)


def ealb(*words, solvers=()):
    words += tuple(word for solver in solvers for word in ("--solver", solver))
    process = start("ealb", *words, stdout=subprocess.PIPE, text=True)
    return process.communicate()[0], process.returncode


def test_a_worker_serves_run_after_run_until_one_dies_or_meets_a_limit(tmp_path):
    names = ["right:log=log", "leaves_a_child:log=pids", "raises", "right:log=log,n=2"]
    names += ["exits", "hogs", "right:log=log,n=3"]
    solvers = [f"tests.solvers.{name}" for name in names]
    runs = list(compare("quick/plain-10", solvers, memory_limit=100).rows[0].runs.values())
    assert [run.result.message.partition(":")[0] for run in runs] == [
        *("", "", "ValueError", ""),
        *("the process died with exit status 3", "stopped at the memory limit", ""),
    ]
    assert 0 < runs[0].usage.cpu_seconds < runs[0].usage.wall_seconds + 0.05
    first, second, third = (text.split()[0] for text in lines(tmp_path / "log"))
    assert first == second != third
    wait_until(lambda: not any(map(is_alive, [third, *(tmp_path / "pids").read_text().split()])))


@pytest.mark.soak
def test_our_solvers_are_compared_certified_reported_and_fuzzed():
    out, status = ealb("compare", "quick/plain-10", "--certify", solvers=["paper", "bbr"])
    assert (status, "Certified: 1 of 1" in out, "agree on 1 of 1" in out) == (0, True, True)
    assert "agree on 1 of 1" in ealb("report", "results")[0]
    assert ealb("fuzz", "--count", 3, solvers=["bnb", "mip-paper"])[1] == 0


@pytest.mark.soak
def test_a_killed_study_leaves_no_process(tmp_path):
    solver = ("--solver", "tests.solvers.hangs:log=pids")
    study = start("ealb", "compare", "quick/plain-10", *solver, "--time-limit", 500)
    wait_until(lambda: lines(tmp_path / "pids"))
    study.kill()
    study.wait()
    wait_until(lambda: not any(map(is_alive, (tmp_path / "pids").read_text().split())))
