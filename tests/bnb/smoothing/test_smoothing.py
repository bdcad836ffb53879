import csv
import itertools
import json
import os
import random
import signal
from dataclasses import replace

import numpy as np
import pytest

import ealb
from bnb import smoothing
from bnb.smoothing import spans as spans_module
from bnb.smoothing.annealing import anneal_window
from bnb.smoothing.search import WindowSearch
from bnb.smoothing.spans import Spans, choose_scale, integers, line_arrays
from bnb.smoothing.windows import solve_window
from ealb import Balance, Enclave, Instance, Operation, Result
from ealb_core.solving.assignment import arrange
from ealb_core.solving.problem import Problem
from instances.generator import Overlay, Shape, generate
from tests import oracle
from tests.bnb.smoothing import brute_force
from tests.bnb.smoothing.lines import tiny_lines
from tests.cases import line

LOPSIDED = line(10, [4, 4, 2, 2], {"b": "a", "c": "b", "d": "c"})
SWEEPS = [(1, 120, 5), pytest.param(2, 700, 6, marks=pytest.mark.soak)]


def starts(seed, count, most):
    """Tiny lines, each with a random balance. One in three has a station more than it needs."""
    rng = random.Random(seed)
    for k, instance in enumerate(tiny_lines(seed, count, most)):
        fewest = oracle.optimum(instance, "stations")
        if fewest and fewest < 5:
            found = list(
                itertools.islice(brute_force.balances(instance, fewest + (k % 3 == 0)), 50)
            )
            yield instance, Balance.from_starts(instance, rng.choice(found))


def result_of(instance, *stations):
    balance = Balance.from_stations(instance, stations)
    return Result("feasible", balance, stations=len(stations), cycle=instance.cycle)


def unproved():
    """A line whose least sum takes long to prove, and a balance of it."""
    instance = generate(Shape(120, 0.4, "bimodal", 1000), Overlay(8), random.Random(3))
    return instance, ealb.solve(instance, "bnb", time_limit=1e-6)


@pytest.mark.parametrize(("seed", "count", "most"), SWEEPS)
def test_tiny_lines_get_the_least_sum_with_a_proof(seed, count, most):
    lowered = 0
    for instance, balance in starts(seed, count, most):
        stations = balance.stations(instance.cycle)
        result = ealb.smooth(instance, Result("feasible", balance))
        least = brute_force.least_squares(instance, stations)
        assert (ealb.check(instance, result), result.balance.stations(instance.cycle)) == (
            [],
            stations,
        )
        assert result.smoothing.squares_after == pytest.approx(least), instance
        assert result.smoothing.least
        lowered += least < result.smoothing.squares_before
    assert lowered > count / 6


@pytest.mark.parametrize(("seed", "count", "most"), SWEEPS)
def test_each_method_keeps_the_rules_in_every_window(seed, count, most):
    """Alone, since on a tiny line the first whole window leaves nothing to the others."""
    changed = [0, 0]
    for instance, balance in starts(seed + 2, count, most):
        problem, state = Problem.of(instance), integers([seed])
        start = Spans.of(problem, balance)
        arrays = line_arrays(problem, start.stations, choose_scale(problem, start.stations)[0])
        for window in itertools.starmap(range, itertools.combinations(start.cuts(), 2)):
            if not (cost := int(start.costs(arrays)[window].sum())):
                continue
            solved = solve_window(arrays, start, window, cost + 1, 10**5, state, lambda _: False)
            annealed = anneal_window(arrays, start, window, 2000, 20.0, 0.5, state)
            for k, spans in enumerate((solved.spans, annealed)):
                found = arrange(instance, spans.assignment(problem))
                assert (found.violations, len(found.stations)) == ([], start.stations), instance
                assert spans.costs(arrays).sum() <= start.costs(arrays).sum()
                changed[k] += not np.array_equal(spans.first, start.first)
    assert min(changed) > count / 6


@pytest.mark.parametrize("forgotten", ["flags", "zone", "earliest", "together"])
def test_a_search_that_forgets_a_rule_is_caught_before_anyone_sees_it(monkeypatch, forgotten):
    def faulty(*arguments):
        arrays = line_arrays(*arguments)
        getattr(arrays, forgotten)[:] = -1 if forgotten == "together" else 0
        return arrays

    monkeypatch.setattr(smoothing, "line_arrays", faulty)
    with pytest.raises(AssertionError, match="broke a rule"):
        for instance, balance in starts(1, 300, 5):
            smoothing.smooth(instance, balance)


def test_scholls_small_lines_reach_their_known_least(data):
    if not (manifest := data / "scholl-even.csv").is_file():
        pytest.skip(f"the benchmark data has no {manifest.name}")
    with manifest.open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 20
    for row in rows[::4]:
        found = ealb.solve(ealb.read(data / row["file"], row["cycle"]), smooth=True).smoothing
        assert (found.squares_after, found.least) == (int(row["least_squares"]), True), row


def test_a_block_straddles_by_half_a_unit_if_nothing_else_evens_the_loads():
    instance = line(
        10, [9, 1, 2], {"b": "a", "c": "b"}, [Enclave("e", "indivisible", "b", *[True] * 3)]
    )
    result = ealb.smooth(instance, result_of(instance, "ab", "c"))
    assert (result.smoothing.squares_after, result.balance.operations[1].start) == (72, 9.5)


@pytest.mark.parametrize(
    ("instance", "flags", "given"),
    [
        # A block that comes first on its station is followed by operations that were passed over.
        (line(8, [1, 3, 6, 2], {"d": "b"}), (False, True, True), [0, 1, 10, 8]),
        (line(6, [2, 1, 4, 5], {"a": "c"}), (False, True, False), [6, 0, 1, 12]),
        # The work after a light straddling block costs less than it would alone.
        (line(10, [1, 2, 7], {"b": "a", "c": "b"}), (True, True, True), [0, 1, 10]),
    ],
)
def test_cases_that_random_lines_seldom_have(instance, flags, given):
    instance = instance.replace(enclaves=[Enclave("e", "indivisible", "a", *flags)])
    balance = Balance.from_starts(instance, dict(zip("abcd", given, strict=False)))
    least = brute_force.least_squares(instance, balance.stations(instance.cycle))
    assert ealb.smooth(instance, Result("feasible", balance)).smoothing.squares_after == least


def test_the_optimum_and_its_certificate_stand():
    gearbox = ealb.read("quick/gearbox")
    for question in ({}, {"stations": 12}):
        plain, even = (ealb.solve(gearbox, smooth=flag, **question) for flag in (False, True))
        same = ("status", "stations", "cycle", "lower_bound", "proved_by")
        assert [getattr(even, name) for name in same] == [getattr(plain, name) for name in same]
        assert (
            even.smoothing.smoothness_index_before == ealb.measure(gearbox, plain).smoothness_index
        )
        assert even.smoothing.smoothness_index_after == ealb.measure(gearbox, even).smoothness_index
        assert (even.time, ealb.check(gearbox, even)) == (even.balance.time, [])
    assert ealb.certify(gearbox, even, stations=12)["lower_bound"] == even.cycle


def test_a_seed_repeats_and_a_search_that_is_cut_short_claims_no_proof():
    instance, result = unproved()
    one, again, other = (
        smoothing.smooth(instance, result.balance, seed, steps=3_000_000) for seed in (1, 1, 2)
    )
    assert (one == again, one == other, one.least) == (True, False, False)


def test_the_time_limit_ends_it_with_a_valid_balance():
    instance, result = unproved()
    found = ealb.smooth(instance, result, 0.02)
    assert (found.smoothing.message, found.smoothing.least) == ("time limit", False)
    assert ealb.check(instance, found) == []


def test_ctrl_c_keeps_what_was_gained(monkeypatch):
    instance, result = unproved()
    take, calls = WindowSearch._take, itertools.count()

    def interrupted(search, spans):
        take(search, spans)
        if next(calls) == 10:
            os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr(WindowSearch, "_take", interrupted)
    found = ealb.smooth(instance, result).smoothing
    assert (found.message, next(calls)) == ("interrupted", 11)
    assert found.squares_after < found.squares_before


def test_costs_that_are_rounded_or_too_large_give_no_proof(monkeypatch):
    instance = line(10, [4, 4, 2, 11], enclaves=[Enclave("e", "indivisible", "d", True, True)])
    result = result_of(instance, "abc", "d")
    for largest, after, message in ((10**6, 148.5, ""), (400, 148.5, ""), (1, 160.5, "the cycle")):
        monkeypatch.setattr(spans_module, "_LARGEST_COST", largest)
        found = ealb.smooth(instance, result).smoothing
        assert (found.squares_after, found.least) == (after, largest == 10**6)
        assert found.message[:9] == message


def test_what_cannot_be_smoothed_is_refused():
    result = result_of(LOPSIDED, "abc", "d")
    for wrong, cause in (
        (replace(result, objective="time"), "objective stations or cycle"),
        (Result("infeasible"), "has no balance"),
        (result_of(LOPSIDED, "d", "abc"), "R2"),
        (result.balance, "expected Result"),
    ):
        with pytest.raises(ealb.InputError, match=cause):
            ealb.smooth(LOPSIDED, wrong)


def test_the_command_reports_before_and_after(cli, tmp_path):
    ealb.write(LOPSIDED, tmp_path / "t.yaml")
    solve = ("solve", "t.yaml", "--smooth", "--solver", "bnb")
    out = cli(*solve)[1]
    assert "smoothness index from 8.00 to 4.00" in out
    assert "sum of squared loads from 104 to 80, the least possible" in out
    printed = json.loads(cli(*solve, "--json")[1])
    assert (printed["smoothness_index"], printed["smoothing"]["least"]) == (4, True)
    assert cli(*solve, "--objective", "time")[0] == 2
    ealb.write(Instance(1, [Operation("a", 2)]), tmp_path / "t.yaml")
    assert cli(*solve)[0] == 1
