"""What holds for all the solvers alike."""

import threading
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given, settings

import ealb
from compare.solvers import execute, registry
from ealb import Enclave, Options
from ealb_core.model import limits
from instances.drafts.reading import Reading
from instances.sets import read_set
from tests import oracle
from tests.cases import (
    OBJECTIVES,
    feasible_instances,
    hard,
    line,
    objectives,
    restricted_instances,
    sizes,
    small_instances,
)

MAIN = ("bnb", "bbr", "cpsat", "mip", "cpsat:model=paper", "mip:model=paper")
VARIANTS = (
    *(f"bnb:rule={rule}" for rule in ("fifo", "lifo", "dfllb")),
    "bnb:ties=lifo",
    "bnb:rule=dfllb,ties=lifo,dominance=true",
    "bnb:rule=lifo,remember=true",
    "bnb:rule=fifo,fathoming=true",
    "bnb:dominance=false,fathoming=false",
    # Without their preparation, the models alone have to get it right.
    *(
        f"{name}:model={model},tighten=false"
        for name in ("cpsat", "mip")
        for model in ("station", "paper")
    ),
    "benchmarks.didp.cabs",
)


def assert_is_the_optimum(solver, instance, objective):
    result = ealb.solve(instance, solver, objective)
    best = oracle.optimum(instance, objective)
    assert (result.status, result.value) == ("infeasible" if best is None else "optimal", best)
    assert not result.faults
    if result.balance:
        parts = oracle.working(instance)
        starts = {p.id: p.start for p in result.balance if p.id in parts[0]}
        assert not oracle.broken_rules(instance.cycle, parts, starts)
        assert not oracle.broken_restrictions(instance, starts)


@pytest.mark.parametrize("solver", MAIN + VARIANTS)
@sizes(15, 120)
def test_matches_the_brute_force(solver, count):
    @settings(max_examples=count)
    @given(instance=small_instances(), objective=objectives)
    def matches(instance, objective):
        assert_is_the_optimum(solver, instance, objective)

    matches()


@pytest.mark.parametrize("solver", MAIN[1:])
@sizes(8, 60)
def test_matches_the_brute_force_with_restrictions(solver, count):
    for k, instance in enumerate(restricted_instances("every solver", count, 5)):
        assert_is_the_optimum(solver, instance, OBJECTIVES[k % 2])


@settings(max_examples=40)
@given(instance=small_instances(most=4, longest_cycle=4))
def test_the_brute_force_loses_nothing_by_starting_early(instance):
    assert oracle.shortest_time(instance) == oracle.shortest_time(instance, every_start=True)


@pytest.mark.parametrize("solver", MAIN)
@pytest.mark.parametrize(("straddle", "stations", "time"), [(False, 3, 26), (True, 2, 20)])
def test_straddle_tells_the_papers_model_from_its_algorithm(solver, straddle, stations, time):
    block = Enclave("block", "indivisible", ["b"], True, True, straddle)
    result = ealb.solve(line(10, [4, 16], {"b": "a"}, [block]), solver, "time")
    assert (result.stations, result.time) == (stations, time)


@pytest.mark.parametrize("solver", MAIN)
def test_decimal_times_are_exact(solver):
    result = ealb.solve(line(0.3, [0.1, 0.2, 0.125], {"b": "a", "c": "b"}), solver, "time")
    assert (result.stations, result.time, result.lower_bound) == (
        2,
        Decimal("0.425"),
        Decimal("0.425"),
    )


@pytest.mark.parametrize("solver", ["bbr", "cpsat", "mip", "mip:model=paper", "mip:tighten=false"])
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("ticks", [10**6, limits.TICKS])
@sizes(3, 25)
def test_one_tick_decides_at_the_largest_times(solver, objective, ticks, count):
    for number, small in enumerate(feasible_instances("large", count, 6)):
        longest = max(small.cycle, *(op.time for op in small.operations))
        scale = (ticks - 1) // longest
        operations = [
            replace(op, time=op.time * scale + (op.time % small.cycle and (i + number) % 3 - 1))
            for i, op in enumerate(small.operations)
        ]
        instance = replace(small, cycle=small.cycle * scale, operations=operations)
        best = oracle.optimum(instance, objective)
        result = ealb.solve(instance, solver, objective)
        assert result.lower_bound <= best <= result.value, instance
        # In floating point, a MIP solver may be left without a proof at the very limit.
        assert result.proved or (solver.startswith("mip") and ticks == limits.TICKS), instance


@pytest.mark.parametrize("solver", MAIN)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_time_limit_leaves_a_balance_and_a_bound(solver, objective):
    result = ealb.solve(hard(), solver, objective, time_limit=0.2)
    assert (result.status, result.message) == ("feasible", "time limit")
    assert 0 < result.lower_bound < result.value


@pytest.mark.parametrize("solver", [*MAIN, "bnb:rule=fifo"])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_stop_before_the_first_step_still_gives_a_true_answer(solver, objective):
    stop = threading.Event()
    stop.set()
    for instance in feasible_instances("stop", 15, 6):
        result = execute.solve(instance, registry.load(solver), Options(objective, stop=stop))
        assert result.lower_bound <= oracle.optimum(instance, objective) <= result.value


@pytest.mark.parametrize("solver", ["bnb", "bbr"])
def test_a_memory_limit_leaves_a_balance_and_a_bound(solver):
    result = ealb.solve(hard(), solver, memory_limit=1)
    assert (result.status, result.message) == ("feasible", "memory limit")
    assert 0 < result.lower_bound < result.value


@pytest.mark.soak
@pytest.mark.parametrize("solver", ["bnb", "bbr", "cpsat", "mip"])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_matches_the_reference_optima(data, solver, objective):
    names = ["enclaves-small"] if solver == "bnb" else ["enclaves-small", "restricted-small"]
    entries = read_set([data / f"{name}.csv" for name in names], Reading()).entries
    assert {entry.instance.restricted for entry in entries} == {False, solver != "bnb"}
    for entry in entries:
        result = ealb.solve(entry.instance, solver, objective)
        assert result.proved
        known = getattr(entry.known, objective) or entry.known.stations
        assert (result.value or "infeasible") == known, entry.name
