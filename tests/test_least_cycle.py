"""Objective `cycle`, in all the solvers and in the loop that they share."""

import functools
import itertools
import random
import threading
from dataclasses import replace
from decimal import Decimal

import pytest

import ealb
from compare.solvers import execute, registry
from ealb import Balance, Enclave, Instance, Operation, Options, Result
from ealb_core.solving.run import attempt
from tests import oracle
from tests.cases import hard, line, restricted_instances

SOLVERS = ("bnb", "bbr", "cpsat", "mip")


def small_line(rng):
    """Any kinds and flags, long blocks, milestones, common divisors and odd steps."""
    size, unit = rng.randint(2, 5), rng.choice([1, 1, 1, 2, 3])
    homes = rng.choices("--ABC", k=size)
    enclaves = {}
    for home in sorted(set(homes) - {"-"}):
        block, before, after, straddle = (rng.random() < 0.6 for _ in range(4))
        members = [i for i in range(size) if homes[i] == home]
        kind = "indivisible" if block else "divisible"
        enclaves[home] = Enclave(home, kind, members, before, after, straddle and block)
    operations = []
    for i, home in enumerate(homes):
        longest = 14 if home != "-" and enclaves[home].kind == "indivisible" else 6
        after = rng.sample(range(i), min(i, rng.randint(0, 2)))
        operations.append(Operation(i, unit * rng.randint(i == 0, longest), after))
    rng.shuffle(operations)
    step = rng.choice([None, None, None, 2, 5, "0.5", "1.5"])
    return Instance(None, operations, enclaves.values(), "", rng.randint(1, 5), step)


@functools.cache
def known_optima(count):
    rng = random.Random("cycle")
    lines = [small_line(rng) for _ in range(count)]
    return [(instance, oracle.optimum(instance, "cycle")) for instance in lines]


def question(times, stations, after=None, enclaves=(), step=None):
    return replace(
        line(max(times), times, after, enclaves), cycle=None, stations=stations, step=step
    )


@functools.cache
def known_restricted_optima(count):
    lines = restricted_instances("cycle", count, 4)
    asked = [one.replace(cycle=None, stations=2 + k % 4) for k, one in enumerate(lines)]
    return [(one, oracle.optimum(one, "cycle")) for one in asked if one.cycle_step == 1]


@pytest.mark.parametrize(
    ("solver", "count"),
    [
        *((solver, 30) for solver in (*SOLVERS, "bnb:rule=fifo")),
        ("cpsat:tighten=false", 5),
        *(pytest.param(solver, 250, marks=pytest.mark.soak) for solver in SOLVERS),
    ],
)
def test_matches_the_brute_force(solver, count):
    restricted = [] if solver.startswith("bnb") else known_restricted_optima(count // 3)
    for instance, best in [*known_optima(count), *restricted]:
        result = ealb.solve(instance, solver)
        assert (result.status, result.cycle) == ("optimal" if best else "infeasible", best), (
            instance
        )
        assert result.proved_by
        if best:
            parts = oracle.working(instance)
            starts = {p.id: p.start for p in result.balance if p.id in parts[0]}
            assert not oracle.broken_rules(best, parts, starts)
            assert result.time <= instance.stations * best


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_stop_before_the_first_step_still_gives_a_true_answer(solver):
    stop = threading.Event()
    stop.set()
    for instance, best in known_optima(30):
        result = execute.solve(instance, registry.load(solver), Options("cycle", stop=stop))
        if best is None:
            assert result.status in ("infeasible", "unknown")
        else:
            assert result.lower_bound <= best <= (result.cycle or best), instance


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_time_limit_leaves_a_cycle_and_a_bound(solver):
    result = ealb.solve(hard(), solver, stations=235, time_limit=0.3)
    assert (result.status, result.message) == ("feasible", "time limit")
    assert 0 < result.lower_bound < result.cycle == result.value


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_block_makes_the_cycle_no_multiple_of_the_times(solver):
    block = Enclave("block", "indivisible", "a")
    assert ealb.solve(question([30], 4, None, [block]), solver).cycle == 8
    assert ealb.solve(question([30], 4, None, [block]), solver, step=0.25).cycle == Decimal("7.5")
    assert ealb.solve(question([0.25], 3, None, [block]), solver).cycle == Decimal("0.09")


@pytest.mark.parametrize("solver", SOLVERS)
def test_no_cycle_serves_where_precedence_keeps_sharers_apart(solver):
    instance = question([1, 1, 1], 2, {"b": "a", "c": "b"}, [Enclave("e", "divisible", "b")])
    result = ealb.solve(instance, solver)
    assert (result.status, "no cycle serves 2 stations" in result.message) == ("infeasible", True)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_fine_step_costs_no_ticks_on_a_line_without_long_blocks(solver):
    instance = question([n * 10**9 for n in (5, 4, 3)], 2, {"b": "a", "c": "b"})
    result = ealb.solve(instance, solver)
    assert (result.status, result.cycle) == ("optimal", 7 * 10**9)


def test_past_the_tick_limit_there_is_a_balance_and_the_cause():
    instance = question([6_000_001, 7_000_000, 6_000_000], 2, {"b": "a", "c": "b"})
    result = ealb.solve(instance, "bnb")
    assert (result.status, "past the limit" in result.message) == ("feasible", True)
    assert result.lower_bound <= 13_000_000 <= result.cycle


def test_the_proof_is_the_solvers_even_where_the_work_bound_would_do():
    asked = []
    result = ealb.solve(question([3, 4, 4, 3], 2), "bnb", trace=asked.append)
    assert (result.cycle, result.proved_by) == (7, "search")
    assert "cycle 6: do 2 stations do?" in asked


def test_a_search_that_fails_is_not_asked_again_and_proves_nothing():
    cycles = []

    def search(run):
        cycles.append(run.problem.instance.cycle)
        return Result("unknown", failure="it broke")

    result = attempt(question([20, 31, 20, 9], 2), Options("cycle"), search)
    assert (result.status, result.cycle, result.lower_bound) == ("feasible", 51, 40)
    assert (result.failure, len(cycles)) == ("it broke", len(set(cycles)))


def test_a_search_that_rules_out_a_cycle_and_then_beats_it_proves_nothing():
    def search(run):
        if run.problem.instance.cycle < 52:
            return Result("unknown", lower_bound=3)
        stations = [["a", "d"], ["b", "c"]]
        return Result("feasible", Balance.from_stations(run.problem.instance, stations))

    result = attempt(question([20, 33, 10, 15], 2), Options("cycle"), search)
    assert (result.status, result.cycle, result.lower_bound) == ("feasible", 43, 39)
    assert result.faults == ("it ruled out a valid balance at cycle 43",)


def test_a_search_that_runs_out_of_memory_leaves_the_best_cycle():
    def search(_):
        raise MemoryError

    result = attempt(question([20, 31, 20, 9], 2), Options("cycle"), search)
    assert (result.status, result.cycle, result.message) == ("feasible", 51, "memory limit")


@pytest.mark.parametrize("hard_cycles", [range(0), range(40, 200), range(75, 90), range(85, 200)])
def test_the_answer_stays_true_whichever_cycles_the_search_cannot_decide(hard_cycles):
    instance = question([50, 45, 41, 37, 30, 22, 16], 3)
    best = ealb.solve(instance, "bnb").cycle

    def search(run):
        if run.problem.instance.cycle in hard_cycles:
            return Result("unknown", message="time limit")
        return ealb.solve(run.problem.instance, "bnb")

    stop, calls = threading.Event(), itertools.count()
    options = Options("cycle", stop=stop, progress=lambda *_: next(calls) > 60 and stop.set())
    result = attempt(instance, options, search)
    assert result.lower_bound <= best <= result.cycle
    assert result.proved == (best - 1 not in hard_cycles and best not in hard_cycles)


def test_enclaves_with_stations_of_their_own_leave_no_cycle_for_fewer():
    instance = question([1, 1, 1], 2, None, [Enclave(id, "divisible", id) for id in "abc"])
    result = ealb.solve(instance, "bnb")
    assert (result.status, result.proved_by) == ("infeasible", "feasibility test")
    assert result.message.endswith("make the line need at least 3")


@pytest.mark.parametrize(
    ("cycle", "starts", "fault"),
    [
        (None, (0, 4), "without its cycle"),
        (3, (0, 4), "R3"),
        (4, (0, 8), "takes 3 stations"),
        (Decimal("4.5"), (0, 4.5), "not a multiple of the step 1"),
    ],
)
def test_the_audit_holds_a_balance_to_its_cycle_the_stations_and_the_step(cycle, starts, fault):
    instance = question([4, 4], 2)
    balance = Balance.from_starts(instance.at(cycle or 4), dict(zip("ab", starts, strict=True)))
    result, faults = execute.audit(
        instance, Result("optimal", balance, objective="cycle", cycle=cycle)
    )
    assert (result.value, fault in faults[0]) == (None, True)


def test_what_is_asked_follows_from_what_is_given():
    instance = line(10, [6, 5, 3])
    asked = [
        ealb.solve(instance, "bnb"),
        ealb.solve(replace(instance, stations=3), "bnb"),
        ealb.solve(replace(instance, stations=3), "bnb", "cycle"),
        ealb.solve(instance, "bnb", "cycle"),
        ealb.solve(instance, "bnb", stations=1),
    ]
    assert [(result.objective, result.stations, result.cycle) for result in asked] == [
        ("stations", 2, 10),
        ("stations", 2, 10),
        ("cycle", 3, 6),
        ("cycle", 2, 8),
        ("cycle", 1, 14),
    ]
    assert not any(ealb.check(instance, result) for result in asked)


@pytest.mark.parametrize(
    ("instance", "arguments", "cause"),
    [
        (question([4], 1), {"objective": "time"}, "give --cycle"),
        (line(3, [4]), {"objective": "cycle"}, "needs --stations"),
        (line(5, [4]), {"objective": "time", "stations": 2}, "--stations is for objective cycle"),
        (line(5, [4]), {"stations": 0}, "whole number from 1"),
        (line(5, [4]), {"stations": 2, "step": 0}, "greater than 0"),
    ],
)
def test_a_question_that_cannot_be_asked_is_an_input_error(instance, arguments, cause):
    with pytest.raises(ealb.InputError, match=cause):
        ealb.solve(instance, "bnb", **arguments)
