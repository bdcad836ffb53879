import json
import sys
from contextlib import ExitStack

import psutil
import pytest

import ealb
from compare.running.code import Code
from compare.storing.folder import Store
from tests.conftest import ROOT
from tests.processes import is_alive, lines, start, wait_until

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def cluster(tmp_path):
    """A scheduler's address, and a function that starts a worker in a folder."""
    contact = tmp_path / "scheduler.json"
    with ExitStack() as stack:

        def launch(*words, cwd=tmp_path):
            process = stack.enter_context(start(*words, *LOOPBACK, cwd=cwd))
            stack.callback(process.kill)
            return process

        launch("distributed.cli.dask_scheduler", "--port", 0, "--scheduler-file", contact)
        wait_until(lambda: lines(contact)[-1:] == ["}"])
        address = json.loads(contact.read_text())["address"]
        worker = ("distributed.cli.dask_worker", address, "--nthreads", 1, "--no-nanny")
        yield address, lambda folder=tmp_path: launch(*worker, cwd=folder)


@pytest.mark.soak
def test_a_lost_workers_runs_are_redone(cluster, tmp_path):
    address, add_worker = cluster
    victim, _ = add_worker(), add_worker()
    log = tmp_path / "log"
    solvers = ("--solver", f"tests.solvers.right:log={log},nap=0.2", "--solver", "bnb")
    study = start("ealb", "compare", "quick", *solvers, "--scheduler", address, cwd=tmp_path)

    def its_run():
        running = {str(child.pid) for child in psutil.Process(victim.pid).children(recursive=True)}
        return running & {text.split()[0] for text in lines(log)}

    try:
        wait_until(its_run)
        orphans = psutil.Process(victim.pid).children(recursive=True)
        victim.kill()
        assert study.wait(240) == 0
    finally:
        study.kill()
    plan, runs, _ = Store(tmp_path / "results").read()
    assert (
        len(runs)
        == len({run.slot.key for run in runs if run.result.proved})
        == 2 * len(plan.subjects)
    )
    wait_until(lambda: not any(is_alive(process.pid) for process in orphans))


@pytest.mark.soak
def test_a_worker_with_other_code_is_refused_and_one_with_the_same_certifies(
    cluster, cli, tmp_path, monkeypatch
):
    monkeypatch.setattr("sys.path", list(sys.path))
    address, add_worker = cluster
    code = "import ealb\ndef solve(*_): return ealb.Result('unknown', message='mine')\n"
    (far := tmp_path / "far").mkdir()
    (tmp_path / "bnb.py").write_text(code)
    (far / "bnb.py").write_text(code + "# an older copy\n")
    (far / "compare.py").write_text("raise SystemExit('not a part of ealb')")
    add_worker(far)
    words = ("compare", "quick/gearbox", "--scheduler", address, "--solver", "bnb.solve")

    status, _, err = cli(*words)
    assert (status, "worker tcp://127.0.0.1" in err, "source code is not" in err) == (2, True, True)
    assert Store(tmp_path / "results").runs() == []

    (far / "bnb.py").write_text(code)
    assert cli(*words, "--solver", "bbr", "--certify")[0] == 0
    [row] = ealb.report("results").rows
    assert (row.runs["bnb.solve"].result.message, row.certified) == ("mine", True)


def test_a_refusal_names_each_library_that_differs():
    there, here = Code("a", {"numba": "1", "pulp": "3"}), Code("a", {"numba": "2", "ortools": "9"})
    with pytest.raises(
        ealb.InputError, match=r"numba is 1 .* and 2 .*ortools is missing.*pulp is 3"
    ):
        there.must_match(here, "solver")


def test_a_bad_address_is_a_usage_error(cli):
    status, _, err = cli(
        "compare", "quick/plain-10", "--solver", "bnb", "--scheduler", "nonsense://127.0.0.1:1"
    )
    assert (status, "scheduler nonsense://127.0.0.1:1: cannot be reached" in err) == (2, True)


@pytest.mark.soak
def test_a_study_files_program_runs_on_a_worker(cluster, tmp_path):
    address, add_worker = cluster
    add_worker()
    options = {"sets": "quick/plain-16", "out": tmp_path / "out", "scheduler": address}
    comparison = ealb.study(ROOT / "examples/study.yaml", **options)
    assert (comparison.exit_status, comparison.missing) == (0, 0)
    assert comparison.rows[0].runs["heuristic"].result.balance
