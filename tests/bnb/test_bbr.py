"""The engine against the paper's algorithm, as a whole and part by part."""

import itertools
import random
import sys
from dataclasses import replace

import numpy as np
import pytest

import ealb
from bnb.bbr.bound import dual_feasible
from bnb.bbr.bound.packing_lp import BinPackingLP
from bnb.bbr.bound.root import RootBounds
from bnb.bbr.kernel.layout import FULL, STRADDLES
from bnb.bbr.reduce.reduction import reduce
from bnb.bbr.search.beam import Beam, Effort
from ealb import Enclave, Instance, Operation
from ealb_core.solving.problem import Problem
from instances.generator import Overlay, Shape, generate
from tests.cases import OBJECTIVES, feasible_instances, hard, line, sizes

BOUNDLESS = Effort(width=10**5, budget=10**9, memory=2**30)


def never():
    return False


def by_the_paper(instance, objective):
    return ealb.solve(instance, "bnb:remember=true", objective).value


def reduced(instance, timed):
    """With no sequencer, so that long enclaves reach the kernel member by member."""
    return reduce(Problem.of(instance), timed, lambda asked: [None] * len(asked))


@pytest.mark.parametrize("objective", OBJECTIVES)
@sizes(60, 600)
def test_matches_the_papers_algorithm(objective, count):
    for instance in feasible_instances(f"{objective}{count}", count, 11):
        result = ealb.solve(instance, "bbr", objective)
        assert (result.status, result.value) == ("optimal", by_the_paper(instance, objective)), (
            instance
        )


def check_both_directions(instance, objective, best):
    """With every rule in force, a full pass from either end finds the optimum and no better."""
    timed, cycle = objective == "time", instance.cycle // instance.tick
    reduction = reduced(instance, timed)
    target = (best // instance.tick if timed else best * cycle) - reduction.offset
    root = RootBounds(reduction.line, timed).deeper(never).deeper(never)
    assert root.bound <= target, instance
    for backward in (False, True):
        for aim, reachable in ((target, True), (target - (1 if timed else cycle), False)):
            if aim > 0:
                direction = root.direction(backward, aim)
                beam = Beam(direction, direction.guide(root.weights, 0), aim, BOUNDLESS, None)
                found = beam.run(never)
                assert (beam.exhaustive, found is not None) == (True, reachable), instance
                assert not found or max(reduction.finishes(found)) <= aim + reduction.offset


@pytest.mark.parametrize("objective", OBJECTIVES)
@sizes(70, 600)
def test_no_rule_cuts_off_the_optimum_in_either_direction(objective, count):
    for instance in feasible_instances(f"pass{objective}{count}", count, 10):
        check_both_directions(instance, objective, by_the_paper(instance, objective))


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("cycle", [30, 1000, 3_000_017])
@sizes(1, 6)
def test_sets_of_several_words_and_coarse_times(objective, cycle, count):
    for seed in range(count):
        shape = Shape(70 + 12 * seed, 0.93, ("bimodal", "uniform")[seed % 2], cycle)
        instance = generate(shape, Overlay(6), random.Random(seed))
        check_both_directions(instance, objective, by_the_paper(instance, objective))


def test_a_station_that_a_block_runs_into_may_stay_otherwise_empty():
    block = Enclave("block", "indivisible", ["b"], True, True, True)
    instance = line(10, [6, 9, 10], {"b": "a", "c": "b"}, [block])
    check_both_directions(instance, "time", 30)


def test_what_is_left_of_the_last_station_is_not_idle_time():
    check_both_directions(line(5, [1, 5]), "time", 6)


def test_weights_fit_every_station_of_an_optimal_balance():
    for instance in feasible_instances("weights", 80, 10):
        found = reduced(instance, timed=False).line
        apart = dual_feasible.conflicts(found, never)
        weights = dual_feasible.weight_functions(found)
        weights[:, 0] = BinPackingLP(found, apart, never).weights(
            np.ones(len(found)), weights[:, 0]
        )
        station = [-(-finish // found.cycle) for finish in found.finishes(range(len(found)))]
        for k in set(station):
            load = [
                op
                for op in range(len(found))
                if station[op] == k and not found.flags[op] & STRADDLES
            ]
            assert weights[load].sum(axis=0).max(initial=0) <= FULL
            assert not any(apart[a] >> b & 1 for a, b in itertools.combinations(load, 2))


def test_the_lp_sees_what_precedence_keeps_apart():
    # Any two short operations would fit together, but a long one lies between each pair.
    chain = [Operation(i, 8 if i % 2 else 3, [i - 1] if i else []) for i in range(9)]
    found = reduced(Instance(10, chain), timed=False).line
    weights = dual_feasible.weight_functions(found)
    lp = BinPackingLP(found, dual_feasible.conflicts(found, never), never)
    assert dual_feasible.stations_needed(weights) == 6
    assert dual_feasible.stations_needed(lp.weights(np.ones(9), weights[:, 0])[:, None]) == 9


def test_an_lp_that_runs_out_of_pivots_gives_up_with_valid_weights(monkeypatch):
    found = reduced(hard(100), timed=False).line
    start, apart = (
        dual_feasible.weight_functions(found)[:, 0],
        dual_feasible.conflicts(found, never),
    )
    whole = BinPackingLP(found, apart, never)
    best = whole.weights(np.ones(len(found)), start)
    monkeypatch.setattr("bnb.bbr.bound.packing_lp._PIVOTS_A_ROW", -100)
    short = BinPackingLP(found, apart, never)
    assert start.sum() <= short.weights(np.ones(len(found)), start).sum() < best.sum()
    assert (whole.gave_up, short.gave_up) == (False, True)


def test_an_exclusive_enclave_counts_for_whole_stations():
    reduction = reduced(line(10, [23, 4], enclaves=[Enclave("e", "indivisible", ["a"])]), False)
    assert (reduction.offset, reduction.line.times, reduction.line.flags) == (20, [10, 4], [0, 0])


@pytest.mark.parametrize(("before", "after"), list(itertools.product([False, True], repeat=2)))
def test_one_enclave_may_hold_the_whole_line(before, after):
    plain = generate(Shape(40, 0.6, "middle"), Overlay(), random.Random(2))
    whole = Enclave("all", "divisible", [op.id for op in plain.operations], before, after)
    result = ealb.solve(replace(plain, enclaves=[whole]))
    assert (result.status, result.stations) == ("optimal", ealb.solve(plain).stations)


def test_a_pass_that_gives_states_up_proves_nothing():
    found = reduced(hard(60), timed=False).line
    root = RootBounds(found, False)
    direction, target = root.directions[0], 60 * found.cycle
    for effort in (Effort(1, 10**9, 2**30), Effort(10**5, 1, 2**30), Effort(10**5, 10**9, 2**14)):
        beam = Beam(direction, direction.guide(root.weights, 0), target, effort, None)
        beam.run(never)
        assert not beam.exhaustive
    stopped = Beam(direction, direction.guide(root.weights, 0), target, BOUNDLESS, None)
    assert (stopped.run(lambda: True), stopped.exhaustive) == (None, False)


def test_progress_only_ever_improves():
    seen = []
    result = ealb.solve(hard(60), progress=lambda value, bound: seen.append((value, bound)))
    values, lower = zip(*seen, strict=True)
    assert (list(values), list(lower)) == (sorted(values, reverse=True), sorted(lower))
    assert values[0] > values[-1] == lower[-1] == result.stations


def test_no_solve_compiles_anything_after_the_warm_up():
    for instance in (hard(130), line(10, [6, 5, 4, 7])):
        ealb.solve(instance, "bbr:threads=2", time_limit=0.3)
    modules = [module for name, module in sys.modules.items() if name.startswith("bnb.bbr.kernel.")]
    entries = {
        function
        for module in modules
        for function in vars(module).values()
        if getattr(function, "targetoptions", {}).get("nogil")
    }
    assert len(entries) > 10
    assert [entry for entry in entries if len(entry.signatures) != 1] == []


@pytest.mark.soak
@pytest.mark.parametrize("name", ["scholl", "otto-50", "enclaves-large", "triplets"])
def test_matches_the_published_optima(published, name):
    for entry in published(name):
        result = ealb.solve(entry.instance, time_limit=0.5)
        assert result.lower_bound <= (entry.known.stations or result.stations) <= result.stations, (
            entry.name
        )
