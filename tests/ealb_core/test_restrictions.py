"""Rules R7–R9 in the model, the checker, the timing of an order and the naming of a conflict."""

import itertools
import random

import pytest

import ealb
from ealb import Balance, Enclave, InputError, Instance, Operation, Options, Placement, Result
from ealb_core.solving import conflict
from ealb_core.solving.feasibility import why_infeasible
from ealb_core.solving.order import Order
from ealb_core.solving.problem import Problem
from tests import oracle
from tests.cases import line, restricted_instances

BLOCK = Enclave("e", "indivisible", ["a", "b"])


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: line(9, [1, 1]).replace(apart=[["a", "z"]]), "unknown id 'z'"),
        (lambda: line(9, [1, 1]).replace(apart=[["a", "a"]]), "'a' twice"),
        (lambda: line(9, [1, 1]).replace(apart=["a", "b"]), "list of lists"),
        (lambda: line(9, [1, 0]).replace(together=[["a", "b"]]), "milestone"),
        (lambda: line(9, [1, 1, 1], None, [BLOCK]).replace(together=[["a", "c"]]), "indivisible"),
        (lambda: Instance(9, [Operation("a", 1), Operation("b", 0, zone="x")]), "milestone"),
        (lambda: Operation("a", 1, min_station=3, max_station=2), "above its max_station"),
        (lambda: Operation("a", 1, max_station=0), "max_station of operation 'a'"),
    ],
)
def test_a_restriction_that_makes_no_sense_is_refused(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_a_copy_with_changes_keeps_every_other_field():
    given = line(9, [1, 2, 3]).replace(together=[["a", "b"]], apart=[["b", "c"]], stations=2)
    assert given.replace(cycle=5).replace(cycle=9) == given != given.replace(apart=[])


def test_the_checker_finds_just_the_rules_that_the_oracle_finds():
    rng, seen = random.Random(0), set()
    for instance in restricted_instances("checker", 400, 6):
        placements, now = [], 0
        for op in rng.sample(instance.operations, len(instance.operations)):
            if op.time:
                now += rng.choice([0, 0, -now % instance.cycle])
                placements.append(Placement(op.id, now, now := now + op.time))
        found = {v.rule for v in ealb.check(instance, Balance(placements))} & {"R7", "R8", "R9"}
        assert found == oracle.broken_restrictions(instance, {p.id: p.start for p in placements})
        seen |= found
    assert len(seen) == 3


def orders(problem):
    for sequence in itertools.permutations(range(len(problem.times))):
        groups = [g for g, _ in itertools.groupby(problem.group_of[n] for n in sequence)]
        ready = all(set(problem.before[n]) <= set(sequence[:k]) for k, n in enumerate(sequence))
        if ready and len(groups) == len(problem.groups):
            yield Order(problem, sequence)


def test_the_best_timed_order_is_the_optimum():
    outcomes = set()
    for instance in restricted_instances("orders", 120, 5):
        times = []
        if not why_infeasible(instance):
            problem = Problem.of(instance)
            for finishes in filter(None, (order.finishes() for order in orders(problem))):
                balance = problem.balance(finishes)
                assert not ealb.check(instance, balance)
                times.append(balance.time)
        assert min(times, default=None) == oracle.shortest_time(instance), instance
        outcomes.add(bool(times))
    assert outcomes == {False, True}


def brute_force(instance, _):
    return Result("infeasible" if oracle.shortest_time(instance) is None else "unknown")


def test_a_conflict_is_named_without_the_restrictions_that_play_no_part():
    operations = [
        Operation("a", 4, zone="weld"),
        Operation("b", 3, "a", zone="paint"),
        Operation("c", 3, "b", min_station=1),
        Operation("d", 3, zone="paint", max_station=5),
    ]
    instance = Instance(20, operations, together=[["a", "c"]], apart=[["a", "d"]])
    assert conflict.explain(instance, brute_force, Options()) == (
        "no balance at cycle 20 keeps these restrictions: "
        "'a' and 'c' together; 'a' in zone 'weld'; 'b' in zone 'paint'"
    )


def many_pairs(size):
    """Every pair of the line is apart, and each is a list of its own."""
    operations = [Operation(n, 1) for n in range(size)]
    return Instance(size, operations, apart=itertools.combinations(range(size), 2))


def test_more_than_ten_thousand_pairs_are_timed_and_checked():
    instance = many_pairs(150)
    problem = Problem.of(instance)
    balance = problem.balance(Order(problem, range(150)).finishes())
    assert (balance.stations(150), ealb.check(instance, balance)) == (150, [])
    crowded = Balance.from_stations(instance, [range(150)])
    assert len(ealb.check(instance, crowded)) == len(instance.apart) == 11_175


def test_the_search_for_a_conflict_ends_at_its_limit_however_many_restrictions_are_left():
    asked = []
    pieces = conflict.restrictions(many_pairs(30))
    assert conflict._fewest(pieces, asked.append, lambda: len(asked) == 3) == pieces
    assert len(asked) == 3


def test_a_long_conflict_is_cut_short_and_a_line_that_fails_anyway_has_none():
    def needs_every_pair(instance, _):
        return Result("infeasible" if len(instance.apart) == 15 else "unknown")

    assert conflict.explain(many_pairs(6), needs_every_pair, Options()).endswith("; and 3 more")
    assert conflict.explain(many_pairs(3), lambda *_: Result("infeasible"), Options()) == ""


@pytest.mark.parametrize(
    ("a", "b", "apart", "cause"),
    [
        ({}, {}, [["a", "b"]], "must be apart"),
        ({"zone": "x"}, {"zone": "y"}, [], "are of different zones"),
        ({"max_station": 1}, {"min_station": 2}, [], "have no allowed station in common"),
    ],
)
def test_restrictions_that_would_divide_a_block_are_named(a, b, apart, cause):
    instance = Instance(9, [Operation("a", 1, **a), Operation("b", 1, **b)], [BLOCK], apart=apart)
    assert oracle.shortest_time(instance) is None
    assert why_infeasible(instance) == (
        f"'a' and 'b' {cause}, but both are in the indivisible enclave 'e'"
    )


def test_of_many_operations_that_are_too_long_a_few_are_named():
    assert "as do 'b', 'c', 'd', 'e', 'f' and 2 more;" in why_infeasible(line(1, [2] * 8))
