"""`bnb:compiled=true` takes the same steps as the readable search, and keeps to the same limits."""

import os
import random
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ealb
from bnb import paper
from bnb.paper.compiled import CompiledSearch, advance, least_listed_bound, storage
from bnb.paper.limits import StepBudget
from bnb.paper.variants import RULES, Settings
from ealb_core.solving import attempt
from ealb_core.solving.attempt import Attempt
from instances.generator import Overlay, Shape, generate
from tests.cases import hard, line, sizes, small_instances


def random_keys(rng, most_steps):
    flags = (f"{key}={rng.random() < 0.6}" for key in ("dominance", "fathoming", "remember"))
    rule, ties = rng.choice(RULES), rng.choice(["fifo", "lifo"])
    steps = rng.choice([most_steps, most_steps, rng.randrange(most_steps), rng.randrange(8)])
    return f"rule={rule},ties={ties},steps={steps},{','.join(flags)}"


def outcome(instance, keys, objective, **question):
    reports = []
    result = ealb.solve(
        instance, f"bnb:{keys}", objective, progress=lambda *pair: reports.append(pair), **question
    )
    assert result.status != "error", result.message
    facts = result.status, result.counters, result.balance, result.lower_bound, result.message
    return *facts, reports


def assert_alike(instance, keys, objective, **question):
    compiled = outcome(instance, f"{keys},compiled=true", objective, **question)
    assert compiled == outcome(instance, keys, objective, **question), (keys, objective)


@settings(max_examples=250)
@given(small_instances(most=7), st.integers(), st.sampled_from(["stations", "time", "cycle"]))
def test_both_searches_have_the_same_counters_balance_and_bound(instance, seed, objective):
    rng = random.Random(seed)
    question = {"stations": rng.randint(1, 5)} if objective == "cycle" else {}
    assert_alike(instance, random_keys(rng, 500), objective, **question)


@sizes(3, 12)
@pytest.mark.parametrize("size", [16, 63, 64, 127, 200])
def test_they_stay_alike_over_several_words_and_while_the_arrays_grow(size, count):
    rng = random.Random(size * count)
    for _ in range(count):
        shape = Shape(size, rng.choice([0.3, 0.6, 0.9]), "bimodal", 1000)
        instance = generate(shape, Overlay(size // 8, (1, 4)), rng)
        assert_alike(instance, random_keys(rng, 1500), rng.choice(["stations", "time"]))


def test_they_stay_alike_on_the_longest_line():
    chain = [ealb.Operation(i, 1 + i % 7, [i - 3] if i > 2 else []) for i in range(10_000)]
    assert_alike(ealb.Instance(20, chain), "rule=dfllb,dominance=true,steps=10500", "stations")


def test_two_sets_with_one_hash_are_told_apart(monkeypatch):
    monkeypatch.setattr(storage.random.Random, "getrandbits", lambda *_: 2**32 - 1)
    for rule in RULES:
        assert_alike(line(10, [6, 5, 4, 7, 3, 2, 8]), f"rule={rule},dominance=true", "time")
    chains = [ealb.Operation(i, 1 + i % 7, [i - 1] if i % 65 else []) for i in range(195)]
    assert_alike(ealb.Instance(20, chains), "steps=300", "time")  # sets that differ in one word


@pytest.mark.soak
def test_no_index_is_outside_its_array(tmp_path):
    """Machine code tests no index unless it is compiled to, so such a fault may go unseen."""
    script = (
        "from tests.bnb import test_paper_compiled as t\n"
        "for size in (8, 9, 10, 16, 64, 200):\n"
        "    t.test_they_stay_alike_over_several_words_and_while_the_arrays_grow(size, 40)\n"
    )
    checked = os.environ | {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run(
        [sys.executable, "-c", script], env=checked, cwd=Path(__file__).parents[2], check=True
    )


def test_the_warm_up_leaves_nothing_to_load_or_compile_in_a_run():
    for size in (3, 63, 64, 200):
        outcome(line(1000, range(1, size + 1)), "compiled=true,steps=3000", "time")
    entries = advance, least_listed_bound, storage.collect, storage.rebuild
    assert [len(entry.signatures) for entry in entries] == [1, 1, 1, 1]


def search(instance, keys, **options):
    run = Attempt(instance, ealb.Options(**options))
    chosen = Settings.parse(keys)
    return CompiledSearch(run, chosen, StepBudget(chosen.steps))


def assert_as_readable(stopped, instance, keys, objective):
    readable = ealb.solve(instance, f"bnb:{keys},steps={stopped.counters['expanded']}", objective)
    for fact in ("counters", "balance", "lower_bound"):
        assert getattr(stopped, fact) == getattr(readable, fact)


def test_a_depth_first_search_uses_its_rows_again():
    compiled = search(hard(40), {"rule": "lifo", "steps": "200000"})
    assert compiled.run().counters["expanded"] == 200_000
    assert compiled._search.row_limit < 10_000


def test_the_arrays_stay_within_the_memory_limit(monkeypatch):
    monkeypatch.setattr(Attempt, "must_stop", lambda _: False)  # which watches the whole process
    compiled = search(hard(100), {}, memory_limit=2)
    result = compiled.run()
    assert (result.status, result.message) == ("feasible", "memory limit")
    arrays, used = compiled._storage.arrays, compiled._search
    rows = arrays.states[: used.row_limit], arrays.parents.base[: used.parents_used], arrays.buckets
    assert 2**19 < sum(array.nbytes for array in rows) < 2**21


def test_a_refused_allocation_ends_the_search_with_its_answer(monkeypatch):
    def empty(count, dtype, real=np.empty):
        if count > 20_000:
            raise MemoryError
        return real(count, dtype)

    monkeypatch.setattr(storage.np, "empty", empty)
    result = search(hard(100), {}).run()
    assert (result.status, result.message) == ("feasible", "memory limit")


def test_it_goes_on_where_a_generous_array_is_refused(monkeypatch):
    def empty(count, dtype, real=np.empty):
        if count * np.dtype(dtype).itemsize > 2**24:
            refused.append(count)
            raise MemoryError
        return real(count, dtype)

    refused = []
    monkeypatch.setattr(storage.np, "empty", empty)
    assert search(hard(100), {"steps": "20000"}).run().message == "step limit"
    assert refused


@pytest.mark.parametrize("objective", ["stations", "time"])
@pytest.mark.parametrize("memory_limit", [0.01, 0.1, 0.5])
def test_at_the_memory_limit_it_answers_as_the_readable_search_does_after_as_many_steps(
    monkeypatch, memory_limit, objective
):
    monkeypatch.setattr(attempt, "_memory_in_use", lambda: 0)
    compiled = search(hard(40), {}, memory_limit=memory_limit, objective=objective).run()
    assert compiled.message == "memory limit"
    assert_as_readable(compiled, hard(40), "rule=llb", objective)


@pytest.mark.parametrize("keys", ["rule=llb", "rule=dfllb", "ties=lifo,remember=true"])
def test_wherever_ctrl_c_comes_it_answers_as_the_readable_search_does_after_as_many_steps(keys):
    class Stop:
        def __init__(self, looks):
            self.looks = looks

        def is_set(self):
            self.looks -= 1
            return self.looks < 0

    pairs = dict(pair.split("=") for pair in keys.split(","))
    for looks in range(30):  # most of them are taken while room is made
        compiled = search(hard(40), pairs, stop=Stop(looks)).run()
        assert compiled.message == "interrupted"
        assert_as_readable(compiled, hard(40), keys, "stations")


def test_ctrl_c_and_the_time_limit_end_it_with_a_balance_and_a_bound():
    stop, keys = threading.Event(), {"compiled": "true"}
    reports = []

    def interrupt(*report):
        reports.append(report)
        if len(reports) == 20:
            stop.set()

    for options, message in (
        (ealb.Options(params=keys, stop=stop, progress=interrupt), "interrupted"),
        (ealb.Options(params=keys, time_limit=0.05), "time limit"),
    ):
        result = paper.solve(hard(), options)
        assert (result.status, result.message) == ("feasible", message)
        assert not ealb.check(hard(), result.balance)
