"""Annealing, threads, and what is kept from one cycle to the next."""

import itertools
import random
import threading
from collections import Counter
from dataclasses import replace

import pytest

import ealb
from bnb import bbr
from bnb.bbr.anneal.annealer import Annealer
from bnb.bbr.bound.root import RootBounds
from bnb.bbr.engine import Engine
from bnb.bbr.search.beam import Beam
from bnb.bbr.search.expander import Expander
from bnb.bbr.threads import ThreadPool
from compare.fuzzing.planted import plant
from ealb import Objective
from ealb_core.solving.attempt import Attempt, Options
from ealb_core.solving.problem import Problem
from tests.bnb.test_bbr import BOUNDLESS, never, reduced
from tests.bnb.test_bbr_soundness import halves
from tests.cases import OBJECTIVES, feasible_instances


def checked_stations(instance, reduction, annealer):
    balance = Problem.of(instance).balance(reduction.finishes(annealer.sequence()))
    assert ealb.check(instance, balance) == []
    return (max(reduction.line.finishes(annealer.sequence())) - 1) // reduction.line.cycle + 1


@pytest.mark.parametrize("squeeze", [False, True])
def test_annealing_keeps_every_rule_and_counts_its_stations_rightly(squeeze):
    rng, saved = random.Random(0), 0
    planted = [plant(rng, 60, Objective.STATIONS).line for _ in range(20)]
    for instance in [*feasible_instances("anneal", 100, 12), *planted]:
        reduction = reduced(instance, timed=False)
        annealer = Annealer(reduction.line, range(len(reduction.line)), squeeze)
        before = annealer.stations
        if squeeze and not annealer.merge(before - 1):
            continue
        functions = RootBounds(reduction.line, False).weights
        for _ in range(3):
            annealer.reweigh(functions)
            annealer.advance(ThreadPool(1), 1)
        if annealer.valid:
            assert checked_stations(instance, reduction, annealer) <= annealer.stations
            saved += annealer.stations < before
    assert saved > 20


def test_weights_empty_more_stations_than_times_do_in_as_many_moves():
    stations = Counter()
    for seed, weighed in itertools.product(range(3), (False, True)):
        line = reduced(halves(400, seed), timed=False).line
        annealer, root = Annealer(line, range(400), False), RootBounds(line, False)
        for _ in range(100):
            if weighed:
                annealer.reweigh(root.weights)
            annealer.advance(ThreadPool(1), 1)
        stations[weighed] += annealer.stations
    assert stations[True] < stations[False]


def test_threads_anneal_a_stretch_each():
    instance = halves(400, 0)
    reduction = reduced(instance, timed=False)
    annealer = Annealer(reduction.line, range(400), False)
    before = annealer.stations
    with ThreadPool(3) as pool:
        for _ in range(20):
            annealer.advance(pool, 3)
    assert checked_stations(instance, reduction, annealer) <= annealer.stations < 0.85 * before


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_threads_find_the_same_optima(monkeypatch, objective):
    names, run = set(), Beam.run

    def named_run(beam, must_stop):
        names.add(threading.current_thread().name)
        return run(beam, must_stop)

    monkeypatch.setattr(Beam, "run", named_run)
    for seed in range(4):
        one, three = (ealb.solve(halves(45, seed), s, objective) for s in ("bbr", "bbr:threads=3"))
        assert (three.status, three.value) == ("optimal", one.value)
    assert len({name for name in names if name.startswith("bbr")}) > 1


def test_without_any_new_thread_the_callers_own_does_the_work(monkeypatch):
    def refuse(thread):
        refused.append(thread)
        raise RuntimeError("can't start new thread")

    refused, alone = [], ealb.solve(halves(70, 0))
    monkeypatch.setattr(threading.Thread, "start", refuse)
    result = ealb.solve(halves(70, 0), "bbr:threads=3")
    assert (result.status, result.stations, bool(refused)) == ("optimal", alone.stations, True)


def test_an_error_in_another_thread_reaches_the_caller():
    with ThreadPool(2) as pool, pytest.raises(ZeroDivisionError):
        pool.submit(lambda: 1 / 0).result()


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_threads_that_share_each_layer_lose_no_state(monkeypatch, objective):
    monkeypatch.setattr("bnb.bbr.search.beam._LEAST_SHARED", 1)
    timed, helped, absorb = objective == "time", [], Expander.absorb

    def counted_absorb(leader, helper):
        helped.append(helper.status.steps)
        absorb(leader, helper)

    monkeypatch.setattr(Expander, "absorb", counted_absorb)
    with ThreadPool(3) as pool:
        for seed in range(3):
            instance = halves(32, seed)
            found, best = reduced(instance, timed).line, ealb.solve(instance, "bbr", objective)
            target, unit = (best.time, 1) if timed else (best.stations * 1000, 1000)
            root = RootBounds(found, timed)
            for direction, aim in itertools.product(root.directions, (target, target - unit)):
                alone, shared = (
                    Beam(direction, direction.guide(root.weights, 0), aim, BOUNDLESS, None, threads)
                    for threads in (None, pool)
                )
                assert [bool(beam.run(never)) for beam in (alone, shared)] == [aim == target] * 2
                assert (shared.exhaustive, shared.layers) == (True, alone.layers)
                assert shared.counts["expanded"] == alone.counts["expanded"]
    assert any(helped)


def test_a_shared_pass_that_gives_states_up_proves_nothing(monkeypatch):
    monkeypatch.setattr("bnb.bbr.search.beam._LEAST_SHARED", 1)
    root = RootBounds(reduced(halves(40, 0), timed=False).line, False)
    forward = root.directions[0]
    with ThreadPool(3) as pool:
        for width in (2, 5, 20):
            guide, effort = forward.guide(root.weights, 0), replace(BOUNDLESS, width=width)
            beam = Beam(forward, guide, 40_000, effort, None, pool)
            assert (bool(beam.run(never)), beam.exhaustive) == (True, False)


def test_one_thread_takes_the_same_steps_each_time():
    first, second = (ealb.solve(halves(70, 0)) for _ in range(2))
    assert (first.counters, first.balance) == (second.counters, second.balance)


def test_threads_end_when_the_run_is_interrupted():
    stop, most = threading.Event(), 0

    def progress(*_):
        nonlocal most
        most = max(most, sum(t.name.startswith("bbr") for t in threading.enumerate()))
        if most == 4:
            stop.set()

    options = Options(params={"threads": "4"}, progress=progress, stop=stop, time_limit=60)
    result = bbr.solve(halves(600, 1), options)
    assert (result.status, result.message, most) == ("feasible", "interrupted", 4)
    assert not any(thread.name.startswith("bbr") for thread in threading.enumerate())


def test_a_cycle_that_was_left_open_is_taken_up_where_it_stopped():
    instance = halves(70, 0)
    whole = ealb.solve(instance)
    engine, passes = Engine(ThreadPool(1)), 0

    def stop_at_once(*_):
        attempt.reason = "time limit"

    for _ in range(1000):
        attempt = Attempt(instance, Options(progress=stop_at_once))
        result = engine.answer(attempt)
        passes += result.counters["passes"]
        if result.proved:
            break
    assert (result.lower_bound, passes) == (whole.stations, whole.counters["passes"])
    assert passes > 2
