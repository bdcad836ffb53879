"""Models for a fixed number of stations, which may cut off balances, and who gives the proof."""

import math
import random
from dataclasses import replace

import pytest

import ealb
from ealb import Enclave, Instance, Operation, Options
from ealb_core.solving.attempt import Attempt
from ealb_core.solving.feasibility import why_infeasible
from ealb_core.solving.problem import Problem
from formulations.backend import Call
from formulations.backends import cpsat
from formulations.linear import Model
from formulations.models.catalog import MODELS
from formulations.models.cuts import capacity_cuts
from formulations.prepare import model_data
from formulations.prepare.dual_feasible import DualFeasibleBound
from tests import oracle
from tests.cases import feasible_instances, line, sizes

pytestmark = pytest.mark.usefixtures("in_process")


def crowded(count):
    """Lines with many equal times, and enclaves of every sort among free operations."""
    rng = random.Random("crowded")
    while count:
        cycle, size = rng.randint(3, 9), rng.randint(4, 6)
        times = [rng.randint(1, cycle) for _ in range(3)]
        ids = rng.sample(range(size), size)
        operations = [
            Operation(id, rng.choice(times), [e for e in ids[:i] if rng.random() < 0.3])
            for i, id in enumerate(ids)
        ]
        rng.shuffle(operations)
        flags = [[rng.random() < 0.6 for _ in range(3)] for _ in range(3)]
        enclaves = [
            Enclave("A", "indivisible", [0], *flags[0]),
            Enclave("B", "indivisible", [1, 2], *flags[1]),
            Enclave("C", "divisible", [3, size - 1][: size - 3], *flags[2][:2]),
        ]
        instance = Instance(cycle, operations, [e for e in enclaves if rng.random() < 0.3])
        if not why_infeasible(instance):
            count -= 1
            yield instance


def end_of_best_balance(instance, kind, most):
    """By the model that holds only the balances that end by `most`; None if it has no solution."""
    run = Attempt(instance, Options("time"))
    model = Model(lambda: False, disjunctive=True)
    model.warm = False
    formulation = MODELS[kind](model, replace(model_data.ModelData.loose(run), most_time=most))
    call = Call(cpsat.settings({}), math.inf, lambda: False, lambda _: None)
    values = cpsat._run(model, call, second_try=False).values
    return values and max(formulation.finishes(values))


@pytest.mark.parametrize("kind", ["native", "station"])
@sizes(20, 100)
def test_a_model_without_a_start_holds_the_optimum_and_nothing_better(kind, count):
    for instance in [*crowded(count), *feasible_instances("cold", count // 5, 5)]:
        best = int(oracle.shortest_time(instance) // instance.tick)
        assert end_of_best_balance(instance, kind, best) == best, instance
        if best > 1:
            assert end_of_best_balance(instance, kind, best - 1) is None, instance


def test_no_load_that_fits_breaks_a_rounded_capacity():
    rng, cuts = random.Random(1), 0
    for _ in range(200):
        cycle = rng.randint(4, 30)
        problem = Problem.of(line(cycle, [rng.randint(1, cycle) for _ in range(7)]))
        for cut in capacity_cuts(problem):
            cuts += 1
            loads = {(0, 0)}
            for time, weight in zip(problem.times, cut.weights, strict=True):
                loads |= {(t + time, w + weight) for t, w in loads if t + time <= problem.cycle}
            assert max(weight for _, weight in loads) <= cut.capacity
    assert cuts > 100


CHAIN = line(10, [6, 6, 4, 6, 4, 4], {"b": "a", "c": "b", "d": "c", "e": "d", "f": "e"})
# By its work and its windows it could have 3 stations, and only a search shows that it needs 4.
SEARCHED = line(10, [2, 5, 5, 8, 6], {"c": "ab", "d": "b", "e": "abd"})


@pytest.mark.parametrize("solver", ["cpsat", "mip"])
def test_the_result_says_who_proved_it(solver):
    closed = ealb.solve(line(10, [5, 5]), solver)
    assert (closed.proved_by, closed.counters["models"]) == ("preparation", 0)
    for spec, instance in ((f"{solver}:tighten=false", line(10, [5, 5])), (solver, SEARCHED)):
        result = ealb.solve(instance, spec)
        assert (result.status, result.proved_by) == ("optimal", "back end")
        assert set(result.phases) == {"preparation", "back end"}
        assert 0 < sum(result.phases.values()) <= result.seconds


@pytest.mark.parametrize("solver", ["cpsat", "mip"])
def test_a_wrong_bound_in_the_preparation_misleads_only_those_that_name_it(monkeypatch, solver):
    instance = line(10, [6, 6, 4, 4])
    monkeypatch.setattr(DualFeasibleBound, "stations", lambda _, chosen: 3 if chosen.all() else 1)
    misled = ealb.solve(instance, solver)
    assert (misled.stations, misled.proved_by) == (3, "preparation")
    monkeypatch.setattr(model_data, "heads_or_tails", lambda *_, **__: ([20] * 4, 30))
    alone = ealb.solve(instance, f"{solver}:tighten=false")
    assert (alone.status, alone.stations, alone.proved_by) == ("optimal", 2, "back end")


@pytest.mark.parametrize("solver", ["cpsat", "mip"])
def test_each_cycle_tried_takes_one_model(solver):
    result = ealb.solve(replace(CHAIN, stations=3), f"{solver}:tighten=false", "cycle")
    assert (result.status, result.cycle, result.proved_by) == ("optimal", 12, "back end")
    assert 0 < result.counters["models"] <= result.counters["cycles"]


@pytest.mark.parametrize("solver", ["cpsat", "cpsat:tighten=false"])
def test_straddling_blocks_take_no_search_tick_by_tick(solver):
    times = [47_001, 53_002, 33_003, 45_004, 52_005, 48_006, 50_007, 30_008]
    blocks = [Enclave(id.upper(), "indivisible", [id], True, id == "b", True) for id in "abdef"]
    instance = line(58_001, times, enclaves=blocks)
    result = ealb.solve(instance, solver, "time")
    assert (result.status, result.time) == ("optimal", ealb.solve(instance, "bnb", "time").time)
    assert result.counters["conflicts"] < 30_000
