"""The engine under R7–R9: against a brute force, and with each unsafe shortcut planted."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

import ealb
from bnb.bbr import problem_search
from bnb.bbr.anneal.annealer import Annealer
from bnb.bbr.bound import dual_feasible
from bnb.bbr.bound.deeper import Lifted
from bnb.bbr.bound.root import RootBounds
from bnb.bbr.incumbent import Incumbent
from bnb.bbr.kernel import (
    bits,
    children,
    dominance,
    layers,
    loads,
    relations,
    restrictions,
    timing,
)
from bnb.bbr.reduce import reduction
from bnb.bbr.reduce.core import restricted_core
from bnb.bbr.reduce.restrictions import UNRESTRICTED
from bnb.bbr.search.workers import Passes
from bnb.bbr.threads import ThreadPool
from ealb import Enclave, Operation
from tests import oracle
from tests.bnb.test_bbr import BOUNDLESS, check_both_directions, never, reduced
from tests.cases import OBJECTIVES, hard, line, restricted_instances, sizes


def restricted(times, after=None, enclaves=(), together=(), apart=(), **fields):
    """As `line` at cycle 10. `fields` gives letters a zone, a `min_station` or a `max_station`."""
    plain = line(10, times, after, enclaves)
    operations = [
        replace(op, **{name: given[op.id] for name, given in fields.items() if op.id in given})
        for op in plain.operations
    ]
    lists = {"together": [*map(list, together)], "apart": [*map(list, apart)]}
    return plain.replace(operations=operations, **lists)


def block(id, straddle=True):
    return Enclave(id.upper(), "indivisible", [id], True, True, straddle)


def divisible(ids, share_before=True):
    return Enclave("E", "divisible", list(ids), share_before, True)


def check(instance):
    """Both objectives, by the whole engine and by one complete pass from each end."""
    time = oracle.optimum(instance, "time")
    for objective, best in ("stations", time and math.ceil(time / instance.cycle)), ("time", time):
        result = ealb.solve(instance, "bbr", objective)
        assert (result.status, result.value) == ("optimal" if time else "infeasible", best), (
            instance
        )
        if time:
            check_both_directions(instance, objective, best)


@sizes(40, 400)
def test_matches_a_brute_force(count):
    for instance in restricted_instances(count, count, 6):
        check(instance)


@sizes(15, 120)
def test_long_straddling_blocks_match_a_brute_force(count):
    rng = random.Random(count)
    for _ in range(count):
        enclaves = [
            Enclave(id.upper(), "indivisible", [id], True, rng.random() < 0.8, rng.random() < 0.8)
            for id in "abc"
        ]
        times = [rng.randint(1, most) for most in (35, 20, 10, 8, 8)]
        rules = {
            "apart": [rng.sample("abcde", 2) for _ in range(2)],
            "together": ["de"] * rng.randint(0, 1),
            "min_station": {rng.choice("abcde"): rng.choice([None, 2, 4])},
            "max_station": {rng.choice("abcde"): rng.choice([None, None, 4, 5])},
        }
        check(restricted(times, {"e": rng.sample("abcd", rng.randint(0, 1))}, enclaves, **rules))


@sizes(15, 100)
def test_the_least_cycle_matches_a_brute_force(count):
    for k, instance in enumerate(restricted_instances(f"cycle{count}", count, 4)):
        if instance.work <= 60:
            instance = instance.replace(stations=2 + k % 3)
            assert ealb.solve(instance, "bbr", "cycle").value == oracle.optimum(instance, "cycle")


def test_free_operations_of_interleaved_lists_merge_with_all_between_them():
    instance = restricted([1, 1, 1, 1, 2, 9], {"c": "a", "e": "d", "b": "e"}, together=["ab", "cd"])
    assert sorted(reduced(instance, timed=False).line.times) == [6, 9]
    check(instance)


def test_a_window_may_leave_thousands_of_stations_empty():
    result = ealb.solve(restricted([6, 6, 3], {"c": "b"}, min_station={"b": 20_000}), "bbr", "time")
    assert (result.status, result.time) == ("optimal", 199_999)


def test_an_apart_list_and_the_zones_bound_the_whole_line():
    listed = reduced(restricted([1] * 5, apart=["abcde"]), timed=False).line
    assert dual_feasible.stations_needed(dual_feasible.weight_functions(listed)) == 5
    zoned = restricted([1] * 4, zone=dict(zip("abcd", "wxyz", strict=True)))
    lifted = Lifted.of(reduced(zoned, timed=False).line, never)
    assert lifted.line.times == [10] * 4
    chain = restricted([1] * 4, {"b": "a", "c": "b", "d": "c"}, zone={"a": "x", "c": "y", "d": "x"})
    assert RootBounds(reduced(chain, timed=True).line, True).bound == 21


def late_conflict():
    """Two operations that are apart and fixed to one station, far into a hard line."""
    whole = hard(300).replace(enclaves=[])
    fixed = [Operation(id, 5, min_station=100, max_station=100) for id in "xy"]
    return whole.replace(operations=[*whole.operations, *fixed], apart=[["x", "y"]])


def test_a_conflict_far_into_a_large_line_is_proved():
    result = ealb.solve(late_conflict(), time_limit=60)
    assert (result.status, result.proved_by) == ("infeasible", "search")
    assert result.counters["expanded"] < 10_000


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_limit_that_comes_before_any_balance_gives_unknown(monkeypatch, objective):
    monkeypatch.setattr(problem_search, "restricted_core", lambda line, **_: line)
    result = ealb.solve(late_conflict(), "bbr", objective, time_limit=0.05)
    assert (result.status, result.balance, result.message) == ("unknown", None, "time limit")


@pytest.mark.parametrize("delay", [0, 1])
def test_the_late_core_keeps_the_optimum_unless_its_windows_are_planted_later(monkeypatch, delay):
    def core(line, late=False):
        found = restricted_core(line, late=late)
        tried.append(late and len(found) < len(line))
        rules = [r._replace(min_station=r.min_station + delay * late) for r in found.restrictions]
        return replace(found, restrictions=rules)

    def is_wrong(instance):
        try:
            return ealb.solve(instance).stations != oracle.optimum(instance, "stations")
        except AssertionError:
            return True

    tried = []
    monkeypatch.setattr(problem_search, "restricted_core", core)
    monkeypatch.setattr(problem_search, "_LATE_CORE_STEPS", (0, 10**9))
    assert any(map(is_wrong, restricted_instances("late", 200, 6))) == bool(delay)
    assert delay or sum(tried) > 5


@pytest.mark.parametrize(("cycle", "stations"), [(106, 41), (109, 40)])
def test_the_work_that_must_wait_proves_a_tight_line(data, tmp_path, cycle, stations):
    if not (file := data / f"restricted-large/barthol2-{cycle}.yaml").is_file():
        pytest.skip(f"the benchmark data has no {file.name}")
    instance = ealb.read(file)
    result = ealb.solve(instance, time_limit=60)
    assert (result.status, result.stations) == ("optimal", stations)
    ealb.certify(instance, result, tmp_path / "proof.json")
    assert ealb.verify(instance, tmp_path / "proof.json")


@pytest.mark.soak
@pytest.mark.parametrize("name", ["restricted-small", "restricted-large"])
def test_matches_the_known_optima(published, name):
    for entry in published(name):
        result, known = ealb.solve(entry.instance, time_limit=0.5), entry.known.stations
        assert (result.status == "infeasible") == (known == "infeasible"), entry.name
        if isinstance(known, int):
            assert result.lower_bound <= known <= result.stations, entry.name


# Each plant below is a shortcut as it is safe without restrictions, and gives a line that shows it.


def full_loads_whatever_is_barred(patch):
    yield restricted([3, 3], apart=["ab"])
    patch(dominance, "barred", lambda *_: 0)


def full_loads_of_members_whatever_is_barred(patch):
    yield restricted([3, 3], enclaves=[divisible("ab")], apart=["ab"])
    patch(dominance, "is_barred", lambda *_: False)


def full_loads_that_take_half_a_together_list(patch):
    yield restricted([3, 3, 8, 2], {"c": "a", "d": "c"}, [divisible("abc")], ["bd"])
    patch(dominance, "TIED", 0)


def loads_that_split_a_together_list(patch):
    yield restricted([6, 4, 6, 4], {"b": "a", "c": "b", "d": "c"}, [divisible("ab")], ["bc"])
    patch(children, "splits_a_list", lambda *_: False)


def jackson_whatever_the_windows(patch):
    yield restricted([5, 6], max_station={"a": 1})
    patch(relations, "_restrict_swaps", lambda *_: None)


def jackson_whatever_the_conflicts(patch):
    yield restricted([3, 5, 3, 3], {"c": "a"}, apart=["ab", "ad"])
    restrict = relations._restrict_swaps

    def by_windows_alone(line, op):
        restrict(line._replace(conflicts=np.zeros_like(line.conflicts)), op)

    patch(relations, "_restrict_swaps", by_windows_alone)


def twins_that_are_not_allowed_here(patch):
    yield restricted([5, 5, 5], min_station={"a": 2, "b": 2})

    def any_equal_dominator(line, frame, op):
        equal = [other for other in range(op) if line.time[other] == line.time[op]]
        return any(bits.has(frame.ready & line.dominators[op], other) for other in equal)

    patch(loads, "has_passed_twin", any_equal_dominator)


def same_set_whatever_block_runs_on(patch):
    yield restricted([6, 6, 4], {"c": "ab"}, [block("a"), block("b")], apart=["bc"])
    patch(children, "tag_of", lambda *_: 0)
    patch(restrictions, "tag_of", lambda *_: 0)


def larger_set_whatever_block_runs_on(patch):
    # Only b | c a | d e ends by 26. After a d | c b, which has d as well, b bars e.
    windows = {"min_station": {"c": 2, "e": 3}, "max_station": {"c": 2}}
    apart = ["ab", "bd", "be", "cd"]
    yield restricted([6, 6, 6, 2, 2], None, [block("a"), block("b")], apart=apart, **windows)

    def with_any_tag(line, frame, slots, memory, hash, value):
        tags = {0, *(restrictions.tag_of(line, op) for op in range(len(line.time)))}
        return any(
            dominance.has_larger_set(line, frame, slots, memory, hash ^ tag, value) for tag in tags
        )

    patch("bnb.bbr.kernel.expand.has_larger_set", with_any_tag)


def same_set_that_never_waits(patch):
    yield restricted([5], min_station={"a": 3})
    remember = layers._remember

    def from_the_start(arrays, status, *rest):
        status.released = 0
        remember(arrays, status, *rest)

    patch(layers, "_remember", from_the_start)


def lifting_as_if_no_zone_were_a_zone(patch):
    yield restricted([4, 6, 4, 6], zone={"a": "x", "c": "y"})
    conflicts = dual_feasible.conflicts

    def of_three_zones(line, must_stop):
        rules = [rule._replace(zone=rule.zone + 1) for rule in line.restrictions]
        return conflicts(replace(line, restrictions=rules), must_stop)

    patch(dual_feasible, "conflicts", of_three_zones)


def whole_cycles_cut_out_despite_windows(patch):
    yield restricted([25, 5], {"b": "a"}, [block("a", False)], min_station={"b": 3})
    pieces = reduction._pieces
    patch(reduction, "_pieces", lambda whole, *rest: pieces(replace(whole, restrictions=()), *rest))


def whole_cycles_cut_out_of_a_straddling_block(patch):
    yield restricted([2, 13, 2], {"b": "a", "c": "b"}, [block("b")], apart=["ac"])
    pieces = reduction._pieces
    patch(reduction, "_pieces", lambda whole, *rest: pieces(replace(whole, restrictions=()), *rest))


def a_block_made_of_restricted_members(patch):
    yield restricted([3, 3], enclaves=[divisible("ab", share_before=False)], apart=["ab"])
    blocks = reduction._blocks

    def of_any_members(whole, *rest):
        return blocks(replace(whole, restrictions=[UNRESTRICTED] * len(whole)), *rest)

    patch(reduction, "_blocks", of_any_members)


def windows_counted_from_the_end_when_read_backward(patch):
    yield restricted([6, 6], {"b": "a"}, max_station={"a": 1})
    patch("bnb.bbr.bound.direction.Direction.origin", lambda self, _: -1 if self.backward else 1)


def an_order_timed_without_conflicts(patch):
    yield restricted([3, 3], apart=["ab"])
    patch(timing, "has", lambda *_: False)


def an_order_timed_without_together_lists(patch):
    yield restricted([6, 4, 6], {"b": "a", "c": "b"}, [divisible("ab")], ["bc"])

    def untied(line, *rest):
        return timing.time_order(line._replace(partner=np.arange(len(line.time))), *rest)

    patch("bnb.bbr.reduce.line.time_order", untied)


def annealing_whatever_the_restrictions(patch):
    yield restricted([3, 3, 3], apart=["ab"])

    def annealed(incumbent, line, *rest):
        start(incumbent, line, *rest)
        annealer = Annealer(replace(line, restrictions=()), range(len(line)), False)
        incumbent.sequence, incumbent.finish = annealer.sequence(), annealer.stations * line.cycle

    start = Incumbent.__init__
    patch(Incumbent, "__init__", annealed)


@pytest.mark.parametrize(
    "plant",
    [
        full_loads_whatever_is_barred,
        full_loads_of_members_whatever_is_barred,
        full_loads_that_take_half_a_together_list,
        loads_that_split_a_together_list,
        jackson_whatever_the_windows,
        jackson_whatever_the_conflicts,
        twins_that_are_not_allowed_here,
        same_set_whatever_block_runs_on,
        larger_set_whatever_block_runs_on,
        same_set_that_never_waits,
        lifting_as_if_no_zone_were_a_zone,
        whole_cycles_cut_out_despite_windows,
        whole_cycles_cut_out_of_a_straddling_block,
        a_block_made_of_restricted_members,
        windows_counted_from_the_end_when_read_backward,
        an_order_timed_without_conflicts,
        an_order_timed_without_together_lists,
        annealing_whatever_the_restrictions,
    ],
)
def test_an_unsafe_shortcut_is_caught(patch, plant):
    planting = plant(patch)
    instance = next(planting)
    check(instance)
    next(planting, None)
    with pytest.raises(AssertionError):
        check(instance)


def test_a_backward_pass_under_windows_proves_only_its_own_target():
    instance = restricted([4, 2, 8, 5], {"d": "c"}, max_station={"d": 2})
    incumbent = Incumbent(reduced(instance, timed=False).line, False)
    passes = Passes(incumbent, 2**24, backward=True, at_bound=False)
    passes._effort = BOUNDLESS
    result = passes.work(RootBounds(incumbent.line, False), ThreadPool(1), never)
    assert incumbent.finish_of(result.sequence) == 30
    assert result.bound <= oracle.optimum(instance, "stations") * 10 == 20
