"""The construction, annealing and dives: every balance has to pass the checker."""

import random
from dataclasses import replace

import pytest

import ealb
from benchmarks.packing_lines import triplets, with_relations
from bnb.bbr.anneal.annealer import Annealer
from bnb.bbr.bound.root import RootBounds
from bnb.bbr.construct.chains import chain_orders
from bnb.bbr.construct.construction import Construction
from bnb.bbr.dive.diver import Diver
from bnb.bbr.incumbent import Incumbent
from bnb.bbr.search.scheduler import Search
from bnb.bbr.search.workers import Diving
from bnb.bbr.threads import ThreadPool
from ealb_core.solving.problem import Problem
from instances.generator import Overlay, Shape, generate
from instances.generator.restrictions import RestrictionCounts
from tests import oracle
from tests.bnb.test_bbr import never, reduced
from tests.cases import feasible_instances, restricted_instances, sizes

KINDS = {
    "together": RestrictionCounts(together=12, longest_list=3),
    "apart": RestrictionCounts(apart=40, longest_list=3),
    "zones": RestrictionCounts(zones=3),
    "windows": RestrictionCounts(windows=8),
    "mixed": RestrictionCounts(together=8, apart=15, zones=2, windows=30),
}


def generated(kind, count):
    for seed in range(count):
        shape = Shape(80, (0.1, 0.5)[seed % 2], ("bimodal", "uniform", "bottom")[seed % 3], 20)
        overlay = Overlay(8, (1, 6), restrictions=KINDS[kind])
        yield generate(shape, overlay, random.Random(f"{kind}{seed}"))


def checked_stations(instance, reduction, sequence):
    balance = Problem.of(instance).balance(reduction.finishes(sequence))
    assert ealb.check(instance, balance) == [], instance
    return balance.stations(instance.cycle)


def any_balance(line):
    search = Search(Incumbent(line, False, line.horizon), 2**26, ThreadPool(1), construct=False)
    search.run(never, lambda: None)
    return search.incumbent.sequence


def constructed(line, rounds):
    """The order of work, or an empty one, and the rounds that it took."""
    if (orders := chain_orders(line, any_balance)) is None:
        return [], 0
    construction = Construction(line, orders)
    for taken in range(1, rounds + 1):
        if found := construction.advance():
            return found, taken
    return [], rounds


@sizes(150, 600)
def test_the_construction_balances_nearly_every_small_line_that_the_brute_force_does(count):
    feasible = balanced = 0
    for instance in restricted_instances(f"construct{count}", count, 6):
        best, reduction = oracle.optimum(instance, "stations"), None
        if not ealb.solve(instance).message:  # or else its enclaves rule it out before any search
            reduction = reduced(instance, timed=False)
        if reduction and reduction.line.restrictions:
            found, _ = constructed(reduction.line, 30)
            assert not found or checked_stations(instance, reduction, found) >= best
            feasible, balanced = feasible + bool(best), balanced + bool(found)
    assert balanced >= 0.97 * feasible > count / 3


@pytest.mark.parametrize("kind", KINDS)
@sizes(12, 60)
def test_the_construction_balances_generated_lines_and_the_passes_the_few_others(kind, count):
    missed = 0
    for instance in generated(kind, count):
        reduction = reduced(instance, timed=False)
        found, _ = constructed(reduction.line, 300)
        missed += not found
        assert checked_stations(instance, reduction, found or any_balance(reduction.line))
    # Windows can defeat it. Of 150 lines it misses 2 with windows alone, and 12 of the mixed ones.
    assert missed <= {"windows": count // 30, "mixed": count // 7}.get(kind, 0)


def test_the_repair_balances_a_line_on_which_the_first_round_misses_windows():
    everything = RestrictionCounts(together=40, apart=80, zones=3, windows=400)
    instance = generate(Shape(400), Overlay(10, restrictions=everything), random.Random(0))
    reduction = reduced(instance, timed=False)
    found, rounds = constructed(reduction.line, 2000)
    assert rounds > 1
    assert checked_stations(instance, reduction, found)


def test_a_long_line_with_windows_has_a_balance_before_the_first_pass():
    overlay = Overlay(60, restrictions=RestrictionCounts(windows=150))
    instance = generate(Shape(3000), overlay, random.Random(0))
    reduction = reduced(instance, timed=False)
    search = Search(Incumbent(reduction.line, False), 2**28, ThreadPool(1))
    assert not search.incumbent.sequence
    while not search.incumbent.sequence:
        search.advance(never)
    assert search.counters["passes"] == 0
    assert checked_stations(instance, reduction, search.incumbent.sequence)


def anneal(instance, reduction, start, squeeze):
    """Check the balance after each slice, and give the stations that were saved."""
    line = reduction.line
    annealer, functions = Annealer(line, start, squeeze), RootBounds(line, False).weights
    before = annealer.stations
    assert before == Incumbent(line, False).finish_of(start) // line.cycle
    if squeeze and not annealer.merge(before - 1):
        return 0
    for _ in range(3):
        annealer.reweigh(functions)
        annealer.advance(ThreadPool(1), 1)
        if annealer.valid:
            stations = checked_stations(instance, reduction, annealer.sequence())
            assert stations <= annealer.stations + reduction.offset // line.cycle
    return before - annealer.stations if annealer.valid else 0


@pytest.mark.parametrize("kind", KINDS)
@sizes(10, 40)
def test_annealing_keeps_the_restrictions_and_saves_stations(kind, count):
    saved = 0
    for instance in generated(kind, count):
        reduction = reduced(instance, timed=False)
        start = any_balance(reduction.line)
        for squeeze in {False, not reduction.line.has_windows}:
            saved += anneal(instance, reduction, start, squeeze)
    assert saved


@pytest.mark.parametrize("kind", ["apart", "zones", "windows"])
def test_annealing_that_does_not_see_the_restrictions_is_caught(kind):
    def anneal_blindly():
        for instance in generated(kind, 6):
            reduction = reduced(instance, timed=False)
            start = any_balance(reduction.line)
            blind = Annealer(replace(reduction.line, restrictions=()), start, False)
            blind.advance(ThreadPool(1), 1)
            assert (
                0 < max(reduction.line.finishes(blind.sequence()), default=0) <= blind.stations * 20
            )

    with pytest.raises(AssertionError):
        anneal_blindly()


def dive(line, start, stations, slices=50):
    """An order of work on so many stations, or None; and the diver."""
    diver = Diver(line, start)
    for _ in range(slices):
        if (found := diver.advance(stations, never)) or diver.least > stations:
            break
    return found, diver


def check_dives(instances):
    """No dive beats the brute force or breaks a rule. Gives the share that reach the optimum."""
    reached = []
    for instance in instances:
        best = oracle.optimum(instance, "stations")
        reduction = best and reduced(instance, timed=False)
        if reduction and not (line := reduction.line).has_windows:
            start, optimum = any_balance(line), best - reduction.offset // line.cycle
            assert dive(line, start, optimum - 1, 3)[0] is None, instance
            found = dive(line, start, optimum, 10)[0]
            assert not found or checked_stations(instance, reduction, found) == best
            reached.append(bool(found))
    assert len(reached) > 10
    return sum(reached) / len(reached)


@sizes(60, 250)
def test_dives_match_a_brute_force(count):
    assert check_dives(feasible_instances(f"dive{count}", count, 6)) > 0.7
    assert check_dives(restricted_instances(f"dive{count}", 2 * count, 6)) > 0.7


def dive_on_generated_lines(kind, count):
    for instance in generated(kind, count):
        reduction = reduced(instance, timed=False)
        start = any_balance(reduction.line)
        stations = Incumbent(reduction.line, False).finish_of(start) // 20 + 2
        if found := dive(reduction.line, start, stations)[0]:
            assert reduction.line.finishes(found)
            yield checked_stations(instance, reduction, found) - reduction.offset // 20 <= stations


@pytest.mark.parametrize("kind", ["together", "apart", "zones"])
@sizes(4, 12)
def test_dives_keep_enclaves_and_restrictions(kind, count):
    kept_their_aim = list(dive_on_generated_lines(kind, count))
    assert all(kept_their_aim)
    assert len(kept_their_aim) >= count / 2


def test_a_dive_that_does_not_see_conflicts_is_caught(monkeypatch):
    monkeypatch.setattr("bnb.bbr.dive.diver._conflicts", lambda line: [0] * len(line))
    assert not all(dive_on_generated_lines("zones", 4))


@pytest.mark.parametrize("solver", ["bbr", "bbr:threads=2"])
@pytest.mark.parametrize("relations", [0, 240])
def test_triplets_that_fill_every_station_are_found(solver, relations):
    rng = random.Random(0)
    instance = with_relations(1000, triplets(240, rng), relations, rng)
    result = ealb.solve(instance, solver, time_limit=120)
    assert (result.status, result.stations) == ("optimal", 80)


@pytest.mark.parametrize(("memory", "dives"), [(2**24, True), (2**20, False)])
def test_there_are_no_dives_if_their_table_would_not_fit_in_the_memory(memory, dives):
    rng = random.Random(0)
    line = reduced(with_relations(1000, triplets(240, rng), 0, rng), timed=False).line
    assert (Diving(Incumbent(line, False), memory).turn is not None) == dives
