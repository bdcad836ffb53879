"""The engine beside the user's own use of HiGHS and Numba."""

import os
import subprocess
import sys
from types import SimpleNamespace

import highspy
import numba
import numpy as np
import pytest

from bnb import bbr
from bnb.bbr.bound import dual_feasible
from bnb.bbr.bound.packing_lp import BinPackingLP
from bnb.bbr.kernel import memory
from ealb_core import jit
from tests.bnb.test_bbr import never, reduced
from tests.cases import hard

PLAIN_PYTHON = """
import random, warnings
import ealb
from instances.generator import Overlay, Shape, generate
from tests.cases import feasible_instances, restricted_instances

warnings.simplefilter("error", RuntimeWarning)
shapes = Shape(70, 0.9, "middle", 3_000_017), Shape(30, 0.5, "middle", 1000)
lines = [generate(shape, Overlay(2), random.Random(0)) for shape in shapes]
for line in [*lines, *feasible_instances("plain", 15, 8), *restricted_instances("plain", 15, 8)]:
    for objective in ("stations", "time"):
        result = ealb.solve(line, "bbr", objective)
        print(result.status, result.value, result.counters)
"""

AFTER_THE_MAIN_THREAD = """
import threading

def solve():
    threading.main_thread().join()
    import random, ealb
    from instances.generator import Overlay, Shape, generate

    line = generate(Shape(70, 0.4, "middle", 1000), Overlay(), random.Random(0))
    one, three = (ealb.solve(line, solver) for solver in ("bbr", "bbr:threads=3"))
    print(one.status, three.status, one.value == three.value, three.counters["passes"] > 2)

threading.Thread(target=solve).start()
"""

AFTER_A_FORK = """
import os, random, signal
import ealb, highspy
from instances.generator import Overlay, Shape, generate

line = generate(Shape(70, 0.4, "middle", 1000), Overlay(), random.Random(0))
before = ealb.solve(line)
model = highspy.Highs()
model.silent()
model.setOptionValue("threads", 4)
model.minimize(model.addIntegral(1, 3))
if os.fork() == 0:
    signal.alarm(120)  # only so that a failing test ends
    after = ealb.solve(line)
    print(after.status, after.counters == before.counters, flush=True)
    os._exit(0)
os.wait()
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
def test_it_solves_in_a_fork_of_a_program_whose_own_highs_has_threads():
    child = subprocess.run([sys.executable, "-c", AFTER_A_FORK], capture_output=True, text=True)
    assert child.stdout == "optimal True\n", child.stderr


def test_it_solves_in_a_thread_that_outlives_the_main_one():
    command = [sys.executable, "-c", AFTER_THE_MAIN_THREAD]
    child = subprocess.run(command, capture_output=True, text=True)
    assert child.stdout == "optimal optimal True True\n", child.stderr


@pytest.mark.parametrize("writable", [False, True])
def test_the_notice_says_done_once_only_if_the_code_can_be_kept(monkeypatch, tmp_path, writable):
    def no_room(**_):
        raise PermissionError

    def first_line(*_):
        numba.njit(lambda: 0)()
        raise KeyboardInterrupt

    if not writable:
        monkeypatch.setattr(jit.tempfile, "TemporaryFile", no_room)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(jit, "CACHE", jit._cache_folder.__wrapped__(tmp_path))
    monkeypatch.setattr("bnb.bbr.warmup.expand", SimpleNamespace(signatures=[]))
    monkeypatch.setattr("bnb.bbr.warmup.Line", first_line)
    said = []
    with pytest.raises(KeyboardInterrupt):
        bbr.warm_up(said.append)
    assert ["done once" in text for text in said] == [writable]


def test_the_users_own_highs_model_runs_before_and_after():
    def users_model():
        model = highspy.Highs()
        model.setOptionValue("output_flag", False)
        model.setOptionValue("threads", 2)
        model.addVariable(lb=1, ub=2, obj=1)
        return model.run()

    found = reduced(hard(30), timed=False).line
    lp = BinPackingLP(found, dual_feasible.conflicts(found, never), never)
    highspy.Highs.resetGlobalScheduler(True)
    for _ in range(2):
        assert users_model() == highspy.HighsStatus.kOk
        lp.weights(np.ones(len(found)), dual_feasible.weight_functions(found)[:, 0])
        assert not lp.gave_up


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_file_is_compiled_again(tmp_path, monkeypatch, suffix):
    def loaded_from_the_disk():
        rehash, slots = jit.entry(memory.rehash.py_func), np.zeros(2, np.int64)
        rehash(slots, np.array([1]))
        assert slots.tolist() == [1, 0]
        return bool(rehash.stats.cache_hits)

    monkeypatch.setattr(jit, "_cache_folder", lambda _: tmp_path)
    assert not loaded_from_the_disk()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(b"")
    assert [loaded_from_the_disk(), loaded_from_the_disk()] == [False, True]


@pytest.mark.soak
def test_the_kernel_takes_the_same_steps_as_plain_python(capsys):
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    plain = subprocess.run(
        [sys.executable, "-c", PLAIN_PYTHON], env=environment, capture_output=True, text=True
    )
    exec(PLAIN_PYTHON, {})
    assert (plain.stderr, plain.stdout) == ("", capsys.readouterr().out)
    assert plain.stdout.count("optimal") + plain.stdout.count("infeasible") == 64
