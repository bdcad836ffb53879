"""The supervisor of child processes, with forked children and with spawned workers."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from ealb_core.processes import supervisor
from ealb_core.processes.supervisor import supervise
from ealb_core.processes.system import is_suspended
from tests.ealb_core import work
from tests.processes import is_alive, lines, wait_until


@pytest.fixture(params=["forked", "spawned"])
def _either(request, monkeypatch):
    if request.param == "spawned":
        monkeypatch.delattr(os, "fork")


@pytest.fixture(scope="module", autouse=True)
def _no_worker_is_left():
    yield
    while supervisor._idle_workers:
        supervisor._idle_workers.pop().end()


@pytest.mark.usefixtures("_either")
def test_news_arrives_in_order_and_output_and_files_stay_in_the_folder(tmp_path, capfd):
    news = []
    ended = supervise(work.chatter, listen=news.append, folder=tmp_path)
    assert (news, ended.answer, ended.failure) == ([1, b"x" * (1 << 20), None], "done", "")
    assert len(list(tmp_path.iterdir())) == 3
    assert (lines(tmp_path / "output.log"), capfd.readouterr()) == (["Python", "C"], ("", ""))


@pytest.mark.usefixtures("_either")
def test_interrupted_work_hands_in_its_answer_and_the_next_is_not_interrupted():
    news = []
    ended = supervise(work.until_told, listen=news.append, must_stop=lambda: bool(news), grace=60)
    assert (ended.answer, ended.stopped) == ("stopped", True)
    supervise(work.until_told, listen=news.append, must_stop=lambda: len(news) > 1, grace=60)
    assert news == [False, False]


@pytest.mark.usefixtures("_either")
def test_an_exception_or_a_death_is_given_with_its_cause(tmp_path):
    assert supervise(work.raises).failure == "KeyError: 'no luck'"
    assert supervise(work.dies, folder=tmp_path).failure == (
        "the process died with exit status 7: last words"
    )


@pytest.mark.usefixtures("_either")
def test_memory_is_measured_where_the_system_denies_the_full_figures(monkeypatch):
    def denied(process):
        raise psutil.AccessDenied(process.pid)

    monkeypatch.setattr(psutil.Process, "memory_full_info", denied)
    ended = supervise(work.starts_a_program_that_holds_memory, memory=60 << 20)
    assert ended.out_of_memory and ended.peak_memory > 60 << 20


def script(code, **how):
    preamble = "from ealb_core.processes.supervisor import *\nfrom tests.ealb_core.work import *\n"
    return subprocess.Popen([sys.executable, "-c", preamble + code], text=True, **how)


def test_a_thread_that_outlives_the_main_one_hears_of_an_exception():
    process = script("after_main(lambda: supervise(raises).failure)", stdout=subprocess.PIPE)
    assert process.communicate()[0] == "KeyError: 'no luck'\n"


def test_such_a_thread_can_import_and_use_both_back_ends():
    code = """
def solve():
    import ealb
    line = ealb.read("quick/plain-10")
    return [ealb.solve(line, solver).proved_by for solver in ("cpsat-paper", "mip-paper")]
after_main(solve)
"""
    assert script(code, stdout=subprocess.PIPE).communicate()[0] == "['back end', 'back end']\n"


@pytest.mark.parametrize(
    "code",
    [
        "supervise(sleeps_with_the_lock, must_stop=Path('polled').touch)",
        "after_main(lambda: supervise(sleeps, must_stop=Path('polled').touch))",
    ],
    ids=["main thread", "another thread"],
)
def test_ctrl_z_suspends_the_child_and_fg_resumes_it_and_the_watch_on_its_limits(tmp_path, code):
    polled = tmp_path / "polled"
    parent = script(code, cwd=tmp_path, process_group=0)
    try:
        # On a busy machine the child can be at work before the parent listens for Ctrl-Z.
        wait_until(lambda: lines(tmp_path / "pid") and polled.exists())
        child = int((tmp_path / "pid").read_text())
        for _ in range(2):
            os.killpg(parent.pid, signal.SIGTSTP)
            wait_until(lambda: is_suspended(parent.pid) and is_suspended(child))
            time.sleep(2 * supervisor._POLL_SECONDS)  # past the end of the parent's present wait
            polled.unlink()
            os.killpg(parent.pid, signal.SIGCONT)
            wait_until(lambda: not is_suspended(child) and polled.exists())
        os.kill(child, signal.SIGKILL)
        assert parent.wait() == 0
    finally:
        parent.kill()


def test_the_child_of_a_killed_parent_ends_and_removes_its_folder(tmp_path):
    (folder := tmp_path / "work").mkdir()
    parent = script(f"supervise(sleeps, folder=Path({str(folder)!r}))")
    wait_until(lambda: lines(folder / "pid"))
    child = (folder / "pid").read_text()
    parent.kill()
    parent.wait()
    wait_until(lambda: not is_alive(child))
    assert not folder.exists()


def test_the_module_resource_is_not_needed(monkeypatch):
    monkeypatch.setitem(sys.modules, "resource", None)
    assert supervise(work.holds_memory).peak_memory > 30 << 20
